"""Big BAF: count trees with one gauge, and measure only those that are in with a larger one."""

import numpy as np

from cwdcore.arrays import Floats, Indices, Mask
from cwdcore.errors import InputError
from cwdcore.methods.registry import titles
from cwdcore.methods.sizes import BAF
from cwdcore.survey.design import Design
from cwdcore.survey.surface import Surface

BIG_BAF = BAF.but(key="big_baf", us_values={})


def big_baf(counted: Floats, measured: Floats, amount: Floats) -> Floats:
    """The counted basal area times the measured trees' amount per basal area, along the last axis.

    Returns one value a point, such that their mean is the estimate, and their SD over √n its
    standard error. They can stand in for the values of a plain sample. With no tree measured there
    is no ratio, and the estimate is 0.

    Parameters
    ----------
    counted
        The basal area at each point, by the counting gauge.
    measured, amount
        The basal area and the volume (or other attribute) at each point, by the larger gauge.

    Examples
    --------
    >>> measured = np.full(3, 20.0)
    >>> float(big_baf(4 * np.array([5.0, 7, 6]), measured, measured * [10, 11, 12]).mean())
    264.0
    """
    basal = measured.mean(axis=-1, keepdims=True)
    basal = np.where(basal > 0, basal, np.inf)
    ratio = amount.mean(axis=-1, keepdims=True) / basal
    values = ratio * counted
    values += counted.mean(axis=-1, keepdims=True) / basal * (amount - ratio * measured)
    return values


def suits_big_baf(design: Design) -> bool:
    """Whether the design counts with a gauge, and has more to measure than the count gives."""
    return design.method.allows_big_baf and design.rules.attribute != "basal_area"


class BigBaf:
    """A ratio of means has no surface of its own, so a crew samples three at the same points."""

    def __init__(self, surface: Surface, factor: float) -> None:
        design, factor = surface.design, BIG_BAF.parse(factor)
        if not suits_big_baf(design):
            able = titles(lambda cls: cls.allows_big_baf)
            raise InputError(f"Big BAF needs {able}, and an attribute other than basal area.")
        counting = float(design.method.settings()[BAF.key])
        if factor < counting:
            raise InputError("The measuring gauge's factor must be at least the counting gauge's.")

        def by(baf: float, attribute: str) -> Floats:
            method = design.method.replace(baf=baf)
            rules = design.rules.replace(attribute=attribute)
            laid = Design(design.stems, design.tract, method, rules, design.seed, surface.grid, 0)
            return Surface(laid).values

        self._counted = by(counting, "basal_area")
        self._measured, self._amount = by(factor, "basal_area"), by(factor, surface.attribute)

    def values(self, cells: Indices) -> Floats:
        """For samples of `cells`, one a row: their values by `big_baf`."""
        surfaces = self._counted, self._measured, self._amount
        return big_baf(*(values.take(cells) for values in surfaces))

    def unmeasured(self, cells: Indices) -> Mask:
        """Which samples measure no tree."""
        return self._measured.take(cells).sum(axis=-1) == 0
