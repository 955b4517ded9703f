"""How many points a survey needs: enough for the margin, and for an honest interval."""

from __future__ import annotations

import itertools
import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from cwdcore.arrays import Floats, Indices, Real, Seed, as_seed
from cwdcore.cache import cached_property
from cwdcore.display.base import Tabular
from cwdcore.display.parts import (
    SHARE,
    NamedValue,
    Overview,
    members,
)
from cwdcore.errors import InputError, setting_name
from cwdcore.inference.coverage import LEVEL, SIZE, Coverage, coverage, t_quantile
from cwdcore.inference.intervals import t_multiplier
from cwdcore.inference.stages import open_stage
from cwdcore.parameters import Number
from cwdcore.special import ndtr, ndtri
from cwdcore.survey.surface import Progress, Surface
from cwdcore.units import percent, plain_percent

MOST_POINTS = int(SIZE.limits[1])
SHORTFALL = 0.03
"""Gove et al. (2013) accept 92 % from intervals that promise 95 %."""
_EVERY_SIZE_TO = 400
_LEAST_HORIZON = 1000
_SHARPENING = 10_000_000
"""Draws that are spent on the sizes that decide the answer."""

MARGIN = Number(
    "Margin of error",
    0.2,
    "Half the interval's width, as a share of the estimate.",
    key="margin",
    limits=(1e-4, 10),
)
ERROR = MARGIN.but(key="error", default=20.0, unit="%", limits=(0.1, 500), span=(2, 60))
"""The margin in per cent, as links and flags have it."""
_THRESHOLD = Number(
    "Threshold", 0.92, "The least coverage that will do.", key="threshold", limits=(0, 1)
)


@dataclass(frozen=True, repr=False)
class Plan(Tabular):
    """The points that a survey of the whole surface needs.

    In its data frame, a row is a size of the `curve`, with the margin that it gives.

    Attributes
    ----------
    for_coverage
        The least n from which coverage stays at or above `threshold`, at every size tried.
        None if it has not settled by 100,000 points.
    curve
        Coverage at the sizes tried.
    variation, truncated_variation
        The SD over the mean, of the whole surface and of its covered cells.
    bias
        The design's bias, as a share of the truth.
    """

    margin: float
    threshold: float
    for_coverage: int | None
    curve: Coverage
    variation: float
    truncated_variation: float
    bias: float

    @cached_property
    def for_margin(self) -> int:
        """The least n whose interval is no wider than ± `margin`, with the surface's own SD."""
        return size_for_margin(self.variation, self.margin, self.curve.level)

    @property
    def flattering(self) -> int:
        """What `for_margin` would be on the zero-truncated surface, which no crew can sample."""
        return size_for_margin(self.truncated_variation, self.margin, self.curve.level)

    @property
    def n(self) -> int | None:
        """The points that meet both conditions."""
        return None if self.for_coverage is None else max(self.for_margin, self.for_coverage)

    def with_margin(self, margin: float) -> Plan:
        """The plan for another margin of error. Nothing has to be simulated again."""
        return replace(self, margin=MARGIN.parse(margin))

    def margin_at(self, n: Real | Indices) -> Floats:
        """The margin of error that `n` points give, as a share of the estimate."""
        return t_quantile(self.curve.level, n) * self.variation / np.sqrt(n)

    def truth_rate(self, n: int) -> float:
        """About how often `n` points' interval holds the truth, by the normal approximation."""
        z = ndtri((1 + self.curve.level) / 2)
        shift = self.bias / (1 + self.bias) * math.sqrt(n) / max(self.variation, 1e-12)
        return float(ndtr(z - shift) - ndtr(-z - shift))

    @property
    def notes(self) -> list[str]:
        """What keeps the plan from being the whole answer."""
        if self.n is None:
            return [
                f"Coverage has not settled above the threshold by {MOST_POINTS:,} points. "
                "Use larger zones, or accept a lower threshold."
            ]
        if abs(self.bias) < 0.0005:
            return []
        return [
            f"This design is {percent(abs(self.bias))} too {'high' if self.bias > 0 else 'low'}, "
            f"which no number of points mends: at n = {self.n:,}, about "
            f"{percent(self.truth_rate(self.n), 0)} of intervals hold the truth."
        ]

    def _table(self) -> list[NamedValue]:
        sizes, *rates = self.curve._table()
        return [sizes, NamedValue("margin", self.margin_at(self.curve.sizes), SHARE), *rates]

    def _headline(self) -> str:
        points = f"over {MOST_POINTS:,}" if self.n is None else f"{self.n:,}"
        level = plain_percent(self.curve.level)
        return f"Plan: {points} points for ± {plain_percent(self.margin)} at {level} confidence"

    def _overview(self) -> Overview:
        units = {"n": "", "for_margin": "", "for_coverage": "", "threshold": SHARE, "bias": SHARE}
        return Overview(members(self, units), notes=self.notes)


def size_for_margin(variation: float, margin: float, level: float = 0.95, gain: float = 1) -> int:
    """The least n with t(n − 1) · `variation`/√n ≤ `margin`; both are shares of the mean.

    Among strata, the `gain` in degrees of freedom with each point is less than 1.

    >>> size_for_margin(1.0, 0.2)
    99
    """
    # Not by `bisect`, whose lengths have 32 bits in a browser.
    too_few, enough = 1, 2**62
    while enough - too_few > 1:
        n = (too_few + enough) // 2
        t = t_multiplier(level, 1 + max(gain * (n - 1), 1))
        too_few, enough = (n, enough) if t * variation / math.sqrt(n) > margin else (too_few, n)
    return enough


def _sizes(horizon: int) -> Indices:
    """Every size while a count estimator's saw-tooth is sharp, and then steps of 1 %."""
    steps = np.arange(np.log(horizon / _EVERY_SIZE_TO) / np.log(1.01))
    sparse = np.round(_EVERY_SIZE_TO * 1.01**steps).astype(np.intp)
    return np.unique([*range(2, _EVERY_SIZE_TO + 1), *sparse, horizon])


def plan(
    surface: Surface,
    margin: float = 0.2,
    level: float = 0.95,
    threshold: float | None = None,
    *,
    replicates: int = 5000,
    rng: Seed = 0,
    progress: Progress | None = None,
) -> Plan:
    """Find the n that reaches a margin of error, and keeps coverage up from there on.

    Coverage is that of the t interval on random points, simulated to at least twice the last
    size that falls short. It also runs past Cochran's 25 × skewness², where a rare spike could
    still pull it down. The sizes that decide the answer get up to ten times the `replicates`.

    Parameters
    ----------
    surface : Surface
        The design's surface.
    margin : float
        Half the interval's width, as a share of the estimate: 0.2 is ± 20 %.
    level : float
        The confidence level of the intervals.
    threshold : float, optional
        The least coverage that will do; 0.03 under `level` unless given.
    replicates : int
        How many samples are drawn at each size.
    rng : int or numpy.random.Generator
        Seeds the draws.
    progress : callable, optional
        Told the share that is done. It may raise to stop the work.

    Returns
    -------
    Plan
        With the points `for_margin` and `for_coverage`, and `n`, the greater of those.

    Examples
    --------
    >>> import cwdcore as cwd
    >>> result = plan(cwd.Scenario.of().surface(), margin=0.25)
    >>> result.n > 10 * result.flattering
    True
    """
    margin, level, seed = MARGIN.parse(margin), LEVEL.parse(level), as_seed(rng)
    threshold = _THRESHOLD.parse(max(level - SHORTFALL, 0) if threshold is None else threshold)
    if threshold >= level:
        raise InputError(
            setting_name("threshold")
            + f" ({threshold:g}) must be below the confidence level ({level:g}), "
            "which coverage only approaches."
        )
    if surface.mean <= 0:
        raise InputError("No point tallies anything, so there is no survey to plan.")

    turns = itertools.count()

    def simulate(sizes: Indices, count: int) -> Coverage:
        report = open_stage(progress, next(turns), 0.3)
        return coverage(surface, sizes.tolist(), level, count, False, seed, progress=report)

    horizon = int(min(max(_LEAST_HORIZON, 25 * _skewness(surface) ** 2), MOST_POINTS))
    curve = simulate(_sizes(horizon), replicates)
    while 2 * _last_short(curve, threshold) > horizon and horizon < MOST_POINTS:
        horizon = min(3 * horizon, MOST_POINTS)
        curve = simulate(_sizes(horizon), replicates)
    # The curve is shallow where it meets the threshold, so a little noise moves n a long way.
    deciding = curve.sizes[curve.sizes <= max(2.5 * _last_short(curve, threshold), 20)]
    if (more := min(10 * replicates, _SHARPENING // int(deciding[-1]))) > replicates:
        curve = _spliced(simulate(deciding, more), curve)
    last, settled = _last_short(curve, threshold), None
    if 2 * last <= MOST_POINTS and last != horizon:
        settled = int(curve.sizes[curve.sizes > last][0])
    variations = surface.sd / surface.mean, float(surface.nonzero.std() / surface.nonzero.mean())
    return Plan(margin, threshold, settled, curve, *variations, surface.bias)


def _last_short(curve: Coverage, threshold: float) -> int:
    return int(curve.sizes[curve.rate < threshold].max(initial=0))


def _spliced(start: Coverage, whole: Coverage) -> Coverage:
    """`whole`, with its first sizes replaced by those of `start`."""
    arrays: dict[str, Any] = {
        name: np.append(getattr(start, name), getattr(whole, name)[start.sizes.size :])
        for name in ("rate", "error", "truth_rate", "below", "above")
    }
    return replace(whole, **arrays)


def _skewness(surface: Surface) -> float:
    if surface.constant:
        return 0.0
    zeros = surface.grid.size - surface.covered
    cubes = ((surface.nonzero - surface.mean) ** 3).sum() - zeros * surface.mean**3
    return float(cubes / surface.grid.size / surface.sd**3)
