"""Samples of points from a surface, each with its confidence interval.

Every sample comes from fixed uniforms of its own, so it is the same however many are drawn with
it, and its points stay where they are while a design changes beneath them.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from cwdcore.arrays import Floats, Indices, Mask, Seed, as_seed
from cwdcore.display.base import Tabular
from cwdcore.display.parts import (
    NamedValue,
    members,
)
from cwdcore.errors import InputError, check_limit
from cwdcore.inference.big_baf import BigBaf
from cwdcore.inference.coverage import LEVEL, REPLICATES, SIZE, holds, t_quantile
from cwdcore.inference.intervals import block_interval, bootstrap_interval, t_interval
from cwdcore.inference.patterns import ACROSS, START, UP, SamplingFrame, pattern_shape, unit_points
from cwdcore.inference.systematic import Variances, block_variance, independent_variance
from cwdcore.inference.toss_back import TossBack, Tossed
from cwdcore.parameters import Choice
from cwdcore.survey.draws import cell_uniforms
from cwdcore.survey.surface import Progress, Surface
from cwdcore.units import counted, plain_percent, quantity

MAX_POINTS = 10_000_000
MAX_BOOTSTRAP_SIZE = 5000
_BLOCK = 500_000

PATTERN = Choice(
    "Points",
    "random",
    "Scattered at random, or on a grid. Under toss-back the grid runs on beyond the edge.",
    key="points",
    choices={
        "random": "Random",
        "systematic": "Straight grid",
        "nonaligned": "Staggered grid",
        "tossback": "Grid with toss-back",
    },
)
INTERVAL = Choice(
    "Interval",
    "t",
    "Mean ± t standard errors, which on a grid can come from neighbours; or a bootstrap.",
    key="interval",
    choices={"t": "Student's t", "bootstrap": "Bootstrap", "blocks": "t, from neighbours"},
)
GRIDS = ("systematic", "nonaligned")
"""The patterns that have whole rows and columns."""


@dataclass(frozen=True, repr=False)
class Samples(Tabular):
    """Samples, one row each, as in their data frame. Values are tract totals.

    Attributes
    ----------
    cells, values
        Shape (samples, n): places in the surface's flattened values, and what is there.
    mean, low, high
        Each sample's estimate and interval.
    target
        The mean of the cells drawn from, which the intervals are meant to hold.
    tossed
        Each sample's grid, under toss-back. Samples then differ in size, and a short one is
        filled up with cells of −1 and values of NaN.
    shape
        The rows and columns of a grid, which each sample's points fill row by row.
    unmeasured
        Under Big BAF, which samples measured no tree, and so estimate 0. `values` are then those of
        `big_baf`.
    """

    surface: Surface
    cells: Indices
    values: Floats
    mean: Floats
    low: Floats
    high: Floats
    level: float
    target: float
    tossed: tuple[Tossed, ...] = ()
    shape: tuple[int, int] | None = None
    unmeasured: tuple[bool, ...] = ()

    def __len__(self) -> int:
        return len(self.cells)

    @property
    def n(self) -> int:
        """The points in each sample; under toss-back, in the largest."""
        return self.cells.shape[1]

    @property
    def hit(self) -> Mask:
        """Which intervals hold the target."""
        return holds(self.low, self.high, self.target)

    @property
    def below(self) -> Mask:
        """Which lie wholly below it."""
        return ~self.hit & (self.high < self.target)

    @property
    def above(self) -> Mask:
        """Which lie wholly above it."""
        return ~self.hit & (self.low > self.target)

    @property
    def holds_truth(self) -> Mask:
        """Which hold the true total."""
        return holds(self.low, self.high, self.surface.truth)

    @property
    def running_rate(self) -> Floats:
        """The share of hits so far, after each sample."""
        return np.cumsum(self.hit) / np.arange(1, len(self) + 1)

    def first(self, count: int) -> Samples:
        """The first `count` samples."""
        arrays = ("cells", "values", "mean", "low", "high", "tossed", "unmeasured")
        return replace(self, **{name: getattr(self, name)[:count] for name in arrays})

    def variances(self) -> Variances:
        """How much the means of these grids vary, and how much their own points suggest.

        Returns
        -------
        Variances
            The `true` variance of the means, and the averages of its estimates for `independent`
            points and from `neighbours`, all in the square of the surface's unit.

        Examples
        --------
        >>> import cwdcore as cwd
        >>> surface = cwd.Scenario.of().surface()
        >>> found = draw_samples(surface, n=25, points="systematic").variances()
        >>> round(found.true), round(found.independent)
        (70, 104)
        """
        if self.shape is None or len(self) < 2:
            raise InputError("Variances are compared for two or more straight or staggered grids.")
        blocks = block_variance(self.values.reshape(-1, *self.shape))
        plain = independent_variance(self.values)
        return Variances(float(self.mean.var(ddof=1)), float(plain.mean()), float(blocks.mean()))

    def points(self, index: int) -> tuple[Floats, Floats]:
        """The map positions of one sample's points.

        Parameters
        ----------
        index : int
            The sample's number, from 0.

        Returns
        -------
        x, y : ndarray
            In metres.

        Examples
        --------
        >>> import cwdcore as cwd
        >>> surface = cwd.Scenario.of().surface()
        >>> x, y = draw_samples(surface, n=20).points(0)
        >>> x.shape
        (20,)
        """
        return self.surface.grid.points(self.cells[index][self.cells[index] >= 0])

    def values_of(self, index: int) -> Floats:
        """The values at one sample's `points`."""
        return self.values[index][self.cells[index] >= 0]

    def _table(self) -> list[NamedValue]:
        units = dict.fromkeys(("mean", "low", "high"), self.surface.unit)
        return [
            NamedValue("sample", np.arange(len(self))),
            NamedValue("n", np.count_nonzero(self.cells >= 0, axis=1)),
            *members(self, {**units, "hit": "", "holds_truth": ""}),
        ]

    def _headline(self) -> str:
        most = "up to " if self.tossed else ""
        return (
            f"{counted(len(self), 'sample')} of {most}{self.n:,} points: "
            f"{np.count_nonzero(self.hit):,} of their {plain_percent(self.level)} intervals hold "
            f"{quantity(self.target, self.surface.unit)}"
        )


def draw_samples(
    surface: Surface,
    n: int = 20,
    count: int = 100,
    level: float = 0.95,
    *,
    zero_truncated: bool = False,
    points: str = "random",
    interval: str = "t",
    big_baf: float | None = None,
    rng: Seed = 0,
    progress: Progress | None = None,
) -> Samples:
    """Draw `count` samples of `n` points, and give each its interval.

    Parameters
    ----------
    surface : Surface
        The cells to draw from.
    n, count : int
        The points in a sample, and the number of samples.
    level : float
        The confidence level of the intervals.
    zero_truncated : bool
        Draw only from the cells that tally something. A grid then bends to follow them, as it does
        to stay inside a boundary.
    points : str
        ``"random"``, ``"systematic"`` or ``"nonaligned"``. The last two need whole rows and
        columns, so they take the nearest n that has them. ``"tossback"`` is a square grid with
        about n points inside the tract, and takes the place of the surface's edge rule.
    interval : str
        ``"t"`` or ``"bootstrap"``. Both treat the points as independent, as crews do. ``"blocks"``
        takes a grid's standard error from 2 × 2 blocks of neighbours.
    big_baf : float, optional
        For a surface by ``hps``: count with its gauge, but measure only the trees that are in with
        this larger one, in m²/ha.
    rng : int or numpy.random.Generator
        Seeds the draws.
    progress : callable, optional
        Told the share that is done. It may raise to stop the work.

    Returns
    -------
    Samples
        With each sample's `values`, its `mean`, its interval from `low` to `high`, and whether that
        is a `hit`.

    Examples
    --------
    >>> import cwdcore as cwd
    >>> samples = draw_samples(cwd.Scenario.of().surface(), n=23, count=5, points="systematic")
    >>> samples.values.shape
    (5, 24)
    """
    n, level, seed = SIZE.parse(n), LEVEL.parse(level), as_seed(rng)
    count = REPLICATES.but(key="count").parse(count)
    points, interval = PATTERN.parse(points), INTERVAL.parse(interval)
    check_limit(n * count, "points", MAX_POINTS)
    if interval == "bootstrap" and n > MAX_BOOTSTRAP_SIZE:
        raise InputError(f"A bootstrap takes samples of at most {MAX_BOOTSTRAP_SIZE:,} points.")
    if zero_truncated and not surface.covered:
        raise InputError("No point tallies anything, so the zero-truncated surface is empty.")

    if interval == "blocks" and points not in GRIDS:
        raise InputError("An interval from neighbours needs a straight or a staggered grid.")

    if points == "tossback":
        if big_baf is not None:
            raise InputError("Big BAF does not go with toss-back: choose other points.")
        if zero_truncated:
            raise InputError("Toss-back lays a whole grid, so it cannot keep to covered cells.")
        return _tossed_back(TossBack(surface, n), count, level, interval, seed, progress)

    shape = pattern_shape(points, n, surface.grid)
    covered = surface.values if zero_truncated else None
    frame = SamplingFrame(surface.grid, covered, by_value=points == "random")
    gauges = None if big_baf is None else BigBaf(surface, big_baf)
    step, blocks = max(1, min(500, 4 * _BLOCK // n)), []
    for start in range(0, count, step):
        sample = np.arange(start, min(start + step, count))
        cells = frame.pick(*unit_points(points, shape, sample, seed))
        values = gauges.values(cells) if gauges else surface.values.take(cells)
        if interval == "blocks":
            low, high = block_interval(values, shape, level)
        else:
            low, high = _interval(interval, values, level, seed)
        blocks.append((cells, values, values.mean(axis=1), low, high))
        if progress:
            progress((sample[-1] + 1) / count)
    cells, values, mean, low, high = (np.concatenate(part) for part in zip(*blocks, strict=True))
    target = float(surface.nonzero.mean()) if zero_truncated else surface.mean
    drawn = Samples(surface, cells, values, mean, low, high, level, target)
    unmeasured = tuple(gauges.unmeasured(cells).tolist()) if gauges else ()
    return replace(drawn, shape=shape if points in GRIDS else None, unmeasured=unmeasured)


def _interval(kind: str, values: Floats, level: float, seed: int) -> tuple[Floats, Floats]:
    return t_interval(values, level) if kind == "t" else bootstrap_interval(values, level, seed)


def _tossed_back(
    grids: TossBack, count: int, level: float, interval: str, seed: int, progress: Progress | None
) -> Samples:
    surface, tossed, number = grids.surface, [], np.arange(count)
    check_limit(grids.points * count, "points", MAX_POINTS)
    starts = (cell_uniforms(seed, stream, number, 0 * number) for stream in (START, ACROSS, UP))
    for start in zip(*starts, strict=True):
        tossed.append(grids.laid(*start))
        if progress and len(tossed) % 20 == 0:
            progress(len(tossed) / count)
    sizes = np.array([grid.cells.size for grid in tossed])
    filled = np.arange(sizes.max()) < sizes[:, None]
    cells, values = np.full(filled.shape, -1), np.full(filled.shape, np.nan)
    cells[filled] = np.concatenate([grid.cells for grid in tossed])
    values[filled] = np.concatenate([grid.values for grid in tossed])
    mean = np.nanmean(values, axis=1)
    # A grid with one point inside shows no spread of its own.
    low, high = mean.copy(), mean.copy()
    for size in np.unique(sizes[sizes > 1]):
        alike = sizes == size
        low[alike], high[alike] = _interval(interval, values[alike, :size], level, seed)
    counting = t_quantile(level, np.maximum(sizes, 2)) * mean * math.sqrt(grids.count_variance)
    low, high = mean - np.hypot(mean - low, counting), mean + np.hypot(high - mean, counting)
    return Samples(surface, cells, values, mean, low, high, level, surface.mean, tuple(tossed))
