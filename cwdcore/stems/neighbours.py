"""A tree's volume from the most similar trees of a database (Lynch et al. 2018, 2.7.2)."""

from functools import lru_cache

import numpy as np

from cwdcore.arrays import Floats
from cwdcore.stems.synthetic import TreeRecipe
from cwdcore.stems.trees import Trees

DATABASE = TreeRecipe(count=1000, dbh_min=5, dbh_max=100, margin=0)
_SEED = 2018
_AT_ONCE = 200


@lru_cache(maxsize=8)
def synthetic_database(form: float | None = None) -> Trees:
    """The trees of `DATABASE`, of mixed forms or all of one `form`."""
    return DATABASE.build((0, 0, 100, 100), _SEED, form)


def nearest_volumes(trees: Trees, database: Trees, k: int) -> Floats:
    """For each tree, the mean volume of the `k` in `database` that are nearest in dbh and height.

    Both are compared as ratios, so that a tenth more of either is equally far.

    >>> known = Trees(x=0, y=0, dbh=[0.2, 0.3, 0.6], height=[15, 20, 30])
    >>> nearest_volumes(Trees(x=0, y=0, dbh=0.29, height=21), known, 1).round(3)
    array([0.756])
    """
    volumes, found = database.amount("volume"), np.empty(len(trees))
    own, others = (np.log([stems.dbh, stems.height]) for stems in (trees, database))
    for start in range(0, len(trees), _AT_ONCE):
        some = slice(start, start + _AT_ONCE)
        apart = np.square(own[:, some, None] - others[:, None]).sum(axis=0)
        found[some] = volumes[np.argpartition(apart, k - 1, axis=1)[:, :k]].mean(axis=1)
    return found
