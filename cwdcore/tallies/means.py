"""The mean of points' values with its interval, for a simple or a stratified random sample."""

import math
from dataclasses import dataclass

import numpy as np

from cwdcore.arrays import Floats, Indices, Mask
from cwdcore.display.base import Shown
from cwdcore.display.parts import (
    Overview,
    members,
)
from cwdcore.inference.intervals import t_multiplier
from cwdcore.inference.planner import size_for_margin
from cwdcore.inference.systematic import independent_variance
from cwdcore.units import figure, quantity

_ROUNDING = 1e-14
"""An SE under this share of its mean comes from rounding alone."""


@dataclass(frozen=True, repr=False)
class Estimate(Shown):
    """One attribute per hectare: each point's value, their mean, its SE and Student's interval.

    A single point has no SE, so that and the interval are then NaN. `freedom` is the interval's
    degrees of freedom.
    """

    values: Floats
    mean: float
    se: float
    low: float
    high: float
    freedom: float = math.nan
    unit: str = ""

    def points_for(self, margin: float, level: float) -> int | None:
        """How many points in all would narrow the interval to ± `margin`, a share of the mean.

        They are taken to vary as these do, and to be shared among any strata as these are.

        >>> simple_mean(np.array([0.0, 10.0, 20.0]), 0.95).points_for(0.2, 0.95)
        99
        """
        if not (self.mean > 0 and self.se > 0):
            return None
        n = self.values.size
        variation = self.se * math.sqrt(n) / self.mean
        return size_for_margin(variation, margin, level, self.freedom / (n - 1))

    def _headline(self) -> str:
        error = "no SE" if math.isnan(self.se) else f"SE {figure(self.se)}"
        return f"Estimate of {quantity(self.mean, self.unit)}, with {error}"

    def _overview(self) -> Overview:
        return Overview(members(self, dict.fromkeys(("mean", "se", "low", "high"), self.unit)))


class SparseEstimate(Estimate):
    """An `Estimate` that stores only the values that are not 0, and fills in the rest when asked.

    Each group of pieces has a value at every point, so thousands of groups would otherwise take
    far more memory than the tally's rows do.
    """

    @property
    def values(self) -> Floats:
        size, points, nonzero = vars(self)["_sparse"]
        values = np.zeros(size)
        values[points] = nonzero
        return values

    @values.setter
    def values(self, values: Floats) -> None:
        points = np.flatnonzero(values != 0)
        vars(self)["_sparse"] = values.size, points, values[points]


def _around(values: Floats, mean: float, se: float, df: float, level: float) -> Estimate:
    if se < _ROUNDING * abs(mean):
        se = 0.0
    half = t_multiplier(level, df + 1) * se if se > 0 else se
    return Estimate(values, mean, se, mean - half, mean + half, df)


def simple_mean(values: Floats, level: float) -> Estimate:
    """Every point has the same weight. With none, the mean is NaN too."""
    if not values.size:
        return Estimate(values, math.nan, math.nan, math.nan, math.nan)
    se = math.sqrt(independent_variance(values)) if values.size > 1 else math.nan
    return _around(values, float(values.mean()), se, values.size - 1, level)


def stratified_mean(
    values: Floats, stratum: Indices, areas: Floats, chosen: Mask, level: float
) -> tuple[Estimate, float]:
    """The mean over the ground that the `chosen` points stand for, and that ground's area.

    For whole strata, SE² = Σ W² s²/n, with Satterthwaite's degrees of freedom. Points that cut
    across strata give a ratio of two such totals, whose SE comes from its residuals.
    """
    counts = np.bincount(stratum, minlength=areas.size)
    weights = np.where(chosen, areas[stratum] / counts[stratum], 0)
    area = float(weights.sum())
    mean = float(weights @ values) / area
    shares = weights * (values - mean) / area
    shares -= np.bincount(stratum, shares)[stratum] / counts[stratum]
    sampled = np.unique(stratum[chosen])
    if counts[sampled].min() < 2 or chosen.sum() < 2:
        return _around(values[chosen], mean, math.nan, 0, level), area
    df = counts[sampled] - 1
    parts = np.bincount(stratum, shares**2)[sampled] * counts[sampled] / df
    variance = float(parts.sum())
    effective_df = 1 / float(((parts / variance) ** 2 / df).sum()) if variance else 1
    return _around(values[chosen], mean, math.sqrt(variance), effective_df, level), area
