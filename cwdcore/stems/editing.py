"""A stand changed by hand, one stem at a time.

Edits work on a population's constructor `arguments`, so they keep every column of either kind.
"""

from typing import Any, NamedTuple, TypeVar

import numpy as np

from cwdcore.stems.base import Stems
from cwdcore.stems.synthetic import Bounds, Recipe

S = TypeVar("S", bound=Stems)


class Origin(NamedTuple):
    """The synthetic stand that an edited one began as, if it did. A link need not repeat it."""

    recipe: Recipe | None = None
    bounds: Bounds = (0, 0, 0, 0)
    seed: int = 0
    boundary: str = "rectangle"
    form: float | None = None


def origin_of(stems: Stems | None) -> Origin | None:
    """Where edited stems came from; None if they have not been edited."""
    return getattr(stems, "origin", None)


def marked(stems: S, origin: Origin | None) -> S:
    """Mark `stems` as edited, in place, and return them. They must not be shared yet."""
    vars(stems)["origin"] = origin or Origin()
    return stems


def by_stem(stems: Stems) -> dict[str, list[Any]]:
    """Those of the constructor's arguments that have an entry for each stem, as lists."""
    return {
        name: column.tolist() if isinstance(column, np.ndarray) else list(column)
        for name, column in stems.arguments().items()
        if name != "notes" and isinstance(column, np.ndarray | list | tuple)
    }


def changed(stems: S, index: int, **values: Any) -> S:
    """A copy in which one stem has other values in some columns.

    >>> from cwdcore import Trees
    >>> changed(Trees(x=[1, 2], y=0, dbh=0.3, height=20), 1, x=5).x
    array([1., 5.])
    """
    columns = {}
    for name, value in values.items():
        column = stems.arguments().get(name, [None] * len(stems))
        columns[name] = column.copy() if isinstance(column, np.ndarray) else list(column)
        columns[name][index] = value
    return marked(stems.replace(**columns), origin_of(stems))


def without(stems: S, index: int) -> S:
    """A copy without one stem. The others keep their ids."""
    return marked(stems.take(np.delete(np.arange(len(stems)), index)), origin_of(stems))


def added(stems: S, one: S) -> S:
    """A copy with the single stem of `one` at its end, under the next free number."""
    numbers = (int(name) for name in stems.id.tolist() if name.isdecimal() and len(name) < 16)
    one = one.replace(
        id=[str(max(numbers, default=0) + 1)], crs=stems.crs, scattered=stems.scattered
    )
    return marked(stems.joined([stems, one]), origin_of(stems))


def swapped(stems: S, index: int, one: S) -> S:
    """A copy with the single stem of `one` in the place of another."""
    parts = stems.take(slice(index)), one, stems.take(slice(index + 1, None))
    return marked(stems.joined(parts), origin_of(stems))
