"""The true variance of a Cavalieri estimate, and two estimators of that variance."""

import math

import numpy as np

from cwdcore.inference.systematic import Variances, cavalieri_variance, independent_variance
from cwdcore.stems.sections import Cavalieri, CavalieriArea
from cwdcore.stereology.exact import accuracy
from cwdcore.stereology.trials import Stem

_STARTS = 2000


def cavalieri_variances(stem: Stem, estimator: Cavalieri) -> Variances:
    """In m⁶, with the estimators averaged over every start. One cut has no `independent` variance.

    >>> found = cavalieri_variances(Stem(taper=4), Cavalieri(n=15))
    >>> round(found.neighbours / found.true, 2), round(found.independent / found.true)
    (1.0, 16)
    """
    starts = (np.arange(_STARTS)[None] + 0.5) / _STARTS
    t = estimator.places(stem.taper, starts).T
    shares = 1 - t if isinstance(estimator, CavalieriArea) else t ** (4 / stem.taper)
    volumes = stem.cylinder * shares
    return Variances(
        (accuracy(estimator, stem.taper).rmse * stem.volume) ** 2,
        float(independent_variance(volumes).mean()) if estimator.n > 1 else math.nan,
        float(cavalieri_variance(volumes, 1 / estimator.n).mean()),
    )
