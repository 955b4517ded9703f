"""How often Student's t interval holds its target (Gove et al. 2012, section 2.3.2)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from cwdcore.arrays import Floats, Indices, Mask, Real, Seed, as_seed
from cwdcore.cache import ByteCache
from cwdcore.display.base import Tabular
from cwdcore.display.parts import (
    SHARE,
    NamedValue,
    members,
)
from cwdcore.errors import InputError, check_limit, expect
from cwdcore.parameters import Integer, Number, Switch
from cwdcore.special import stdtrit
from cwdcore.survey.surface import Progress, Surface
from cwdcore.units import percent, plain_percent

SIZES = (10, 20, 30, 50, 100, 250)
MAX_DRAWS = 500_000_000
_BLOCK = 2_000_000
_PIECE = 30_000
"""So many draws fit in a processor's cache."""
_MOSTLY = 0.7
"""The share of empty cells from which it is quicker to look at the other draws alone."""

LEVEL = Number(
    "Confidence level",
    0.95,
    "The share of intervals that are meant to hold their target.",
    key="level",
    limits=(0.01, 0.9999),
    span=(0.5, 0.99),
    step=0.01,
)
SIZE = Integer(
    "Sample size",
    20,
    "How many points make one sample.",
    symbol="n",
    key="n",
    limits=(2, 100_000),
    span=(2, 250),
)
REPLICATES = Integer(
    "Replicates",
    1000,
    "How many samples are drawn at each size.",
    key="replicates",
    limits=(1, 10_000_000),
    span=(100, 10_000),
    step=100,
)
ZERO_TRUNCATED = Switch(
    "Zero-truncated",
    True,
    "Draw only from the cells that tally something, as the papers do.",
    key="zero_truncated",
)

_UNIFORMS: ByteCache[Floats] = ByteCache(32 << 20, lambda block: block.nbytes)


@dataclass(frozen=True, repr=False)
class Coverage(Tabular):
    """Shares of intervals, one entry for each of `sizes`.

    In its data frame, a row is a size.

    Attributes
    ----------
    rate, error
        The share that hold `target`, the mean of the cells drawn from, and its Monte Carlo
        standard error.
    truth_rate
        The share that hold the true total; None for a zero-truncated surface, which aims higher.
    below, above
        The shares that lie wholly below and wholly above the target.
    """

    sizes: Indices
    level: float
    target: float
    rate: Floats
    error: Floats
    truth_rate: Floats | None
    below: Floats
    above: Floats

    def _table(self) -> list[NamedValue]:
        shares = ["rate", "error", "below", "above"]
        if self.truth_rate is not None:
            shares.append("truth_rate")
        return [NamedValue("n", self.sizes), *members(self, dict.fromkeys(shares, SHARE))]

    def _headline(self) -> str:
        ends = dict.fromkeys((self.sizes.argmin(), self.sizes.argmax()))
        rates = ", ".join(f"{percent(self.rate[i])} at n = {self.sizes[i]:,}" for i in ends)
        kind = "zero-truncated " if self.truth_rate is None else ""
        return f"Coverage of {plain_percent(self.level)} intervals on the {kind}surface: {rates}"


def t_quantile(level: float, n: Real | Indices) -> Floats:
    """The multiplier of the standard error in a two-sided interval from `n` points."""
    return np.asarray(stdtrit(np.asarray(n) - 1, (1 + level) / 2))


def share_error(share: Floats, replicates: int) -> Floats:
    """The Monte Carlo standard error of a share of so many replicates."""
    return np.sqrt(share * (1 - share) / replicates)


def holds(low: Real, high: Real, target: float) -> Mask:
    """Which intervals hold `target`. One of no width does if only rounding keeps it off."""
    slack = 1e-9 * abs(target)
    return np.asarray((low - slack <= target) & (target <= high + slack))


def _uniforms(seed: int, points: int, replicates: int) -> Iterator[Floats]:
    """Blocks of shape (points, some replicates). A larger sample extends a smaller one."""
    width = max(1, min(1000, _BLOCK // points))
    for start in range(0, replicates, width):
        shape = points, min(width, replicates - start)

        def make(start: int = start, shape: tuple[int, int] = shape) -> Floats:
            return np.random.default_rng([seed, start]).random(shape)

        yield _UNIFORMS.get((seed, start, shape), make) if start == 0 else make()


def coverage(
    surface: Surface,
    sizes: Sequence[int] = SIZES,
    level: float = 0.95,
    replicates: int = 1000,
    zero_truncated: bool = True,
    rng: Seed = 0,
    *,
    progress: Progress | None = None,
) -> Coverage:
    """Draw samples of cells with replacement, and count the intervals that hold their target.

    The interval is mean ± t(n − 1) s/√n. Fixed uniforms index the sorted surface, so with one
    seed the rates move smoothly as a design changes. A surface that covers no cell has nothing
    to draw from when zero-truncated: its rates are 0.

    Parameters
    ----------
    surface : Surface
        The cells to draw from.
    sizes : sequence of int
        The numbers of points in a sample.
    level : float
        The confidence level of the intervals.
    replicates : int
        How many samples are drawn at each size.
    zero_truncated : bool
        Draw only from the cells that tally something, as the papers do.
    rng : int or numpy.random.Generator
        Seeds the draws.
    progress : callable, optional
        Told the share that is done. It may raise to stop the work.

    Returns
    -------
    Coverage
        For each size, the `rate` at which intervals hold the `target`, and its Monte Carlo `error`.

    Examples
    --------
    >>> import cwdcore as cwd
    >>> result = coverage(cwd.Scenario.of().surface(), sizes=[10, 250])
    >>> bool(result.rate[0] < result.rate[1])
    True
    """
    expect(surface, Surface, "a Surface")
    zero_truncated = ZERO_TRUNCATED.parse(zero_truncated)
    level, replicates, seed = LEVEL.parse(level), REPLICATES.parse(replicates), as_seed(rng)
    wanted = np.array([SIZE.parse(size) for size in np.ravel(sizes)], dtype=np.intp)
    if not wanted.size:
        raise InputError("sizes must hold at least one sample size.")
    steps = np.array(sorted(set(wanted.tolist())), dtype=np.intp)
    check_limit(int(steps[-1]) * replicates, "draws", MAX_DRAWS)

    zeros = 0 if zero_truncated else surface.grid.size - surface.covered
    cells = zeros + surface.covered
    target = float(surface.nonzero.sum() / max(cells, 1))
    n, multiplier = steps[:, None], t_quantile(level, steps)[:, None]
    counts, done = np.zeros((4, steps.size)), 0
    # Live pages ask for the same draws at every redraw, so ranking those once pays.
    usual = (seed, replicates, steps.tolist()) == (0, REPLICATES.default, list(SIZES))
    for uniforms in _uniforms(seed, int(steps[-1]), replicates if cells else 0):
        if usual and zeros > _MOSTLY * cells:
            sums, squares = _sparse_sums(surface.nonzero, zeros, target)
        else:
            sums, squares = _running_sums(surface.nonzero, zeros, target, uniforms, steps)
        spread = squares - sums**2 / n
        # A sample of equal values has no spread at all, whatever the subtraction leaves.
        spread[spread < 1e-12 * squares] = 0
        middle, half = target + sums / n, multiplier * np.sqrt(spread / (n * (n - 1)))
        low, high = middle - half, middle + half
        hit = holds(low, high, target)
        true = hit if zero_truncated else holds(low, high, surface.truth)
        kinds = hit, true, ~hit & (sums < 0), ~hit & (sums > 0)
        counts += np.add.reduce(kinds, axis=2, dtype=np.uint16)
        done += uniforms.shape[1]
        if progress:
            progress(done / replicates)
    rate, truth_rate, below, above = counts[:, steps.searchsorted(wanted)] / replicates
    error = share_error(rate, replicates)
    return Coverage(
        wanted, level, target, rate, error, None if zero_truncated else truth_rate, below, above
    )


def _running_sums(
    nonzero: Floats, zeros: int, target: float, uniforms: Floats, steps: Indices
) -> Floats:
    """The sum and the sum of squares of the first n draws, shape (2, steps, replicates).

    Each draw is taken less the `target`, which keeps the sums small.
    """
    parts = np.zeros((2, steps.size, uniforms.shape[1]))
    cells, rows = zeros + nonzero.size, max(1, _PIECE // uniforms.shape[1])
    for i, (start, stop) in enumerate(zip([0, *steps[:-1]], steps, strict=True)):
        for first in range(start, stop, rows):
            places = uniforms[first : min(first + rows, stop)] * cells
            drawn = _at(nonzero, zeros, places)
            drawn -= target
            parts[0, i] += drawn.sum(axis=0)
            parts[1, i] += np.einsum("ij,ij->j", drawn, drawn)
    return _accumulated(parts)


def _at(nonzero: Floats, zeros: int, places: Floats) -> Floats:
    """The values at `places` in the sorted surface, whose empty cells come first."""
    if not nonzero.size:
        return np.zeros_like(places)
    # Processors convert to 32 bits several at a time, and no grid has more cells than those count.
    index = places.astype(np.int32)
    if not zeros:
        return nonzero.take(index, mode="clip")
    index -= zeros
    drawn = nonzero.take(index, mode="clip")
    drawn *= index >= 0
    return drawn


def _accumulated(parts: Floats) -> Floats:
    """``cumsum`` along the steps, in place. numpy's own is slow across a short, outer axis."""
    for step in range(1, parts.shape[1]):
        parts[:, step] += parts[:, step - 1]
    return parts


@cache
def _ranked() -> tuple[Floats, Indices]:
    """The highest of the usual uniforms, sorted, and the step and replicate of each as one bin."""
    uniforms = next(_uniforms(0, SIZES[-1], REPLICATES.default))
    point, replicate = np.nonzero(uniforms >= _MOSTLY - 1e-9)
    high = uniforms[point, replicate]
    bins = np.searchsorted(SIZES, point, side="right") * REPLICATES.default + replicate
    order = np.argsort(high)
    return high[order], bins[order]


def _sparse_sums(nonzero: Floats, zeros: int, target: float) -> Floats:
    """`_running_sums` of the usual draws: as if all were empty, plus what the others add."""
    (high, bins), cells = _ranked(), zeros + nonzero.size
    first = np.searchsorted(high, zeros / cells - 1e-9)
    drawn, n = _at(nonzero, zeros, high[first:] * cells), np.array(SIZES)[:, None]
    size = n.size * REPLICATES.default
    binned = [np.bincount(bins[first:], more, size) for more in (drawn, drawn * drawn)]
    sums, squares = parts = _accumulated(np.array(binned, float).reshape(2, n.size, -1))
    squares += target * (n * target - 2 * sums)
    sums -= n * target
    return parts
