"""How many points a survey needs: enough for the margin, and for an honest interval."""

from __future__ import annotations

from bisect import bisect_left
from dataclasses import dataclass

import numpy as np

from cwdcore.arrays import Floats, Indices, Real, Seed, as_seed
from cwdcore.errors import InputError
from cwdcore.inference.coverage import LEVEL, SIZE, Coverage, coverage, t_quantile
from cwdcore.parameters import Number
from cwdcore.survey.surface import Progress, Surface
from cwdcore.units import figure

MOST_POINTS = int(SIZE.limits[1])
SHORTFALL = 0.03
"""Gove et al. (2013) accept 92 % from intervals that promise 95 %."""
_EVERY_SIZE_TO = 400

MARGIN = Number(
    "Margin of error", 0.2, "Half the interval's width, as a share of the estimate.",
    key="margin", limits=(1e-4, 10),
)  # fmt: skip
_THRESHOLD = Number(
    "Threshold", 0.92, "The least coverage that will do.", key="threshold", limits=(0, 1)
)


@dataclass(frozen=True)
class Plan:
    """The points that a survey of the whole surface needs.

    Attributes
    ----------
    for_margin
        The least n whose interval is no wider than ± `margin`, with the surface's own SD.
    for_coverage
        The least n from which coverage stays at or above `threshold`, at every size tried.
        None if it has not settled by 100,000 points.
    flattering
        What `for_margin` would be on the zero-truncated surface, which no crew can sample.
    curve
        Coverage at the sizes tried.
    variation
        The surface's SD over its mean.
    """

    margin: float
    threshold: float
    for_margin: int
    for_coverage: int | None
    flattering: int
    curve: Coverage
    variation: float
    notes: tuple[str, ...]

    @property
    def n(self) -> int | None:
        """The points that meet both conditions."""
        return None if self.for_coverage is None else max(self.for_margin, self.for_coverage)

    def margin_at(self, n: Real | Indices) -> Floats:
        """The margin of error that `n` points give, as a share of the estimate."""
        return _margin(self.variation, self.curve.level, n)


def _margin(variation: float, level: float, n: Real | Indices) -> Floats:
    return t_quantile(level, n) * variation / np.sqrt(n)


def size_for_margin(variation: float, margin: float, level: float = 0.95) -> int:
    """The least n with t(n − 1) · `variation`/√n ≤ `margin`; both are shares of the mean.

    >>> size_for_margin(1.0, 0.2)
    99
    """
    sizes = range(2, 2**62)
    return sizes[bisect_left(sizes, -margin, key=lambda n: -float(_margin(variation, level, n)))]


def _sizes(horizon: int, also: int) -> Indices:
    """Every size while a count estimator's saw-tooth is sharp, and then steps of 1 %."""
    steps = np.arange(np.log(horizon / _EVERY_SIZE_TO) / np.log(1.01))
    sparse = np.round(_EVERY_SIZE_TO * 1.01**steps).astype(np.intp)
    return np.unique([*range(2, _EVERY_SIZE_TO + 1), *sparse, horizon, min(also, horizon)])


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
    still pull it down.

    Parameters
    ----------
    margin
        Half the interval's width, as a share of the estimate: 0.2 is ± 20 %.
    threshold
        The least coverage that will do; 0.03 under `level` unless given.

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
            f"threshold ({threshold:g}) must be below the confidence level ({level:g}), "
            "which coverage only approaches."
        )
    if not surface.covered:
        raise InputError("No point tallies anything, so there is no survey to plan.")

    variation, covered = surface.sd / surface.mean, surface.nonzero
    for_margin = size_for_margin(variation, margin, level)
    flattering = size_for_margin(float(covered.std() / covered.mean()), margin, level)
    horizon = max(_EVERY_SIZE_TO, 1.5 * for_margin, 25 * _skewness(surface) ** 2)
    furthest = 0.0

    def report(share: float) -> None:
        nonlocal furthest
        furthest = max(furthest, share)
        if progress:
            progress(furthest)

    while True:
        horizon = min(int(horizon), MOST_POINTS)
        sizes = _sizes(horizon, for_margin)
        curve = coverage(surface, sizes.tolist(), level, replicates, False, seed, progress=report)
        short = np.flatnonzero(curve.rate < threshold)
        last = int(sizes[short[-1]]) if short.size else 0
        if 2 * last <= horizon or horizon == MOST_POINTS:
            break
        horizon *= 3
    settled = None if 2 * last > horizon else int(sizes[short[-1] + 1]) if short.size else 2
    notes = _notes(surface, curve, for_margin, settled)
    return Plan(margin, threshold, for_margin, settled, flattering, curve, variation, notes)


def _skewness(surface: Surface) -> float:
    if surface.sd <= 1e-9 * surface.mean:
        return 0.0
    zeros = surface.grid.size - surface.covered
    cubes = ((surface.nonzero - surface.mean) ** 3).sum() - zeros * surface.mean**3
    return float(cubes / surface.grid.size / surface.sd**3)


def _notes(
    surface: Surface, curve: Coverage, for_margin: int, settled: int | None
) -> tuple[str, ...]:
    notes = []
    if settled is None:
        notes.append(
            f"Coverage has not settled above the threshold by {MOST_POINTS:,} points. "
            "Use larger zones, or accept a lower threshold."
        )
    elif for_margin > MOST_POINTS:
        notes.append(f"Coverage was checked up to {MOST_POINTS:,} points only.")
    if abs(surface.bias) >= 0.0005 and curve.truth_rate is not None:
        at = int(np.abs(curve.sizes - max(for_margin, settled or 0)).argmin())
        notes.append(
            f"This design is {figure(abs(100 * surface.bias), 2)} % too "
            f"{'high' if surface.bias > 0 else 'low'}, which no number of points mends: at n = "
            f"{curve.sizes[at]:,}, {100 * curve.truth_rate[at]:.0f} % of intervals hold the truth."
        )
    return tuple(notes)
