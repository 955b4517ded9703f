"""The look-up tables that a crew carries: limiting distances, and factors for slope."""

import math
from typing import Any, NamedTuple

import numpy as np

from cwdcore.arrays import Floats
from cwdcore.methods.base import Method
from cwdcore.methods.field.formula import Product, symbol
from cwdcore.methods.field.instructions import Instructions, Measurement
from cwdcore.survey.slope import SlopeRatio, slope_ratio

TYPICAL_LENGTH = 5.5
"""The log, in metres, for which slope factors are given where they depend on its length."""

BLOCKS = 4
"""A table has a multiple of this many rows, so that it folds evenly."""

_DIAMETERS = {
    "metric": [*range(6, 66, 2), *range(70, 130, 10)],
    "us": [*range(2, 32), *range(32, 56, 4)],
}
_HEIGHTS = {"metric": list(range(4, 40)), "us": list(range(10, 190, 5))}


class Lookup(NamedTuple):
    """A formula's `values` at round `sizes` of one measure, in the crew's units.

    If it is `capped`, the last value holds for all larger sizes too.
    """

    by: Measurement
    sizes: Floats
    values: Floats
    capped: bool = False


def _lookup(card: Instructions, formula: Product, units: str) -> Lookup | None:
    by = [measure for measure in card.vocabulary if [measure.symbol] == list(formula.powers)]
    if not by or not (by[0].unit == "cm" or by[0].symbol == "H"):
        return None
    sizes = np.array((_DIAMETERS if by[0].unit == "cm" else _HEIGHTS)[units], dtype=float)
    return Lookup(by[0], sizes, np.asarray(formula.at({by[0].symbol: sizes})))


def limiting_distances(card: Instructions, units: str) -> Lookup | None:
    """How far away each size is still tallied, if one size decides that from every direction."""
    test = card.tests[0]
    limit, cap = test.limit, test.cap
    if test.left != symbol("s") or not (table := _lookup(card, limit, units)):
        return None
    if table.values[-1] < cap:
        return table
    # Beyond the transition every limit is the same, so the rows go to finer steps below it.
    transition = (cap / limit.coefficient) ** (1 / limit.powers[table.by.symbol])
    step = next(s for s in (0.5, 1, 2, 5) if s * table.sizes.size >= transition)
    sizes = step * np.arange(1.0, BLOCKS * math.ceil(transition / step / BLOCKS) + 1)
    return Lookup(table.by, sizes, np.minimum(limit.at({table.by.symbol: sizes}), cap), True)


def contributions(card: Instructions, units: str) -> Lookup | None:
    """What a stem without tilt adds, if one size decides that."""
    if len(card.contributions) > 1:
        return None
    adds = card.contributions[0].adds
    level = {name: power for name, power in adds.powers.items() if name != "cos(t)"}
    return _lookup(card, Product(adds.coefficient, level), units)


def slope_factors(
    method: Method[Any], slope: float, procedure: str, length: float = TYPICAL_LENGTH
) -> SlopeRatio:
    """1/R: what a point's estimate is multiplied by on that slope, and its range over stems."""
    fixed: dict[str, Any] = {k: v for k, v in method.settings().items() if k == "direction"}
    ratio = slope_ratio(method, slope, procedure, length=length, **fixed)
    return SlopeRatio(1 / ratio.mean, 1 / ratio.max, 1 / ratio.min)
