"""The zero-truncated distribution of a surface, ready to draw."""

from dataclasses import dataclass

import numpy as np

from cwdcore.arrays import Floats, Indices
from cwdcore.survey.surface import Surface

_MOST_SPIKES = 40


@dataclass(frozen=True)
class Distribution:
    """Shares of the covered cells, by value.

    Attributes
    ----------
    values, shares
        The distinct values of a count estimator, or else the middles of bins `width` wide.
    width
        0 for a count estimator.
    beyond
        The share of covered cells above the last bin.
    mean, zeros
        The mean of the covered cells, and the share of all cells that are not covered.
    """

    values: Floats
    shares: Floats
    width: float
    beyond: float
    mean: float
    zeros: float


def robust_top(surface: Surface) -> float:
    """An upper end for axes and colours that a spike in a few cells does not stretch."""
    if not surface.covered:
        return 1.0
    return min(surface.max, 1.5 * float(surface.nonzero[int(0.99 * (surface.covered - 1))]))


def _steps(values: Floats) -> Indices:
    """Where sorted `values` rise by more than rounding."""
    rises = values.copy()
    rises[1:] -= values[:-1]
    return np.flatnonzero(rises > 1e-9 * values)


def distribution(surface: Surface, top: float | None = None, bins: int = 40) -> Distribution:
    """Spikes if the surface takes few values, or else a histogram from 0 to `top`."""
    values, count = surface.nonzero, max(surface.covered, 1)
    top = (robust_top(surface) if top is None else top) * (1 + 1e-9)
    shown = values[: np.searchsorted(values, top, side="right")]
    rest = (values.size - shown.size) / count, float(values.sum() / count)
    zeros = 1 - surface.covered / surface.grid.size
    # A thinned copy is enough to show that there are many values.
    starts = _steps(values[:: 1 + values.size // 4096])
    if starts.size <= _MOST_SPIKES:
        starts = _steps(values)
    if starts.size <= _MOST_SPIKES:
        starts = starts[starts < shown.size]
        shares = np.diff(starts, append=shown.size) / count
        return Distribution(values[starts], shares, 0, *rest, zeros)
    edges = np.linspace(0, top, bins + 1)
    # The first bin also takes the rare negative estimates of a control variate.
    shares = np.diff(np.searchsorted(shown, edges[1:], side="right"), prepend=0) / count
    return Distribution((edges[1:] + edges[:-1]) / 2, shares, top / bins, *rest, zeros)
