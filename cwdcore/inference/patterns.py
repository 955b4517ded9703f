"""Where a sample's points fall: at random, or on a straight or a staggered grid."""

import math

import numpy as np

from cwdcore.arrays import Floats, Indices
from cwdcore.survey.draws import cell_uniforms
from cwdcore.survey.grid import Grid

ACROSS, UP, START, _ORDER = 101, 102, 103, 104
"""Streams of draws, clear of those that methods use."""
_STRETCH = 2.5
"""A grid's blocks are at most this many times longer than wide."""


def grid_shape(n: int, aspect: float = 1.0) -> tuple[int, int]:
    """Rows and columns of about `n` blocks, none very long, on land `aspect` times wider than deep.

    >>> grid_shape(20), grid_shape(23), grid_shape(20, aspect=5)
    ((4, 5), (4, 6), (2, 10))
    """

    def fault(shape: tuple[int, int]) -> tuple[float, ...]:
        stretch = round(abs(math.log(aspect * shape[0] / shape[1])), 9)
        return max(stretch, math.log(_STRETCH) + 1e-6), abs(math.prod(shape) - n), stretch, shape[0]

    square = min(math.sqrt(n / aspect), n)
    shapes = [
        (rows, columns)
        for rows in range(max(1, int(square / 2)), min(n, int(2 * square) + 1) + 1)
        for columns in (n // rows, -(-n // rows))
        if rows * columns >= 2
    ]
    return min(shapes, key=fault)


def pattern_shape(pattern: str, n: int, grid: Grid) -> tuple[int, int]:
    """The rows and columns of a sample of about `n` points. Random ones make one row."""
    return (1, n) if pattern == "random" else grid_shape(n, grid.shape[1] / grid.shape[0])


def unit_points(
    pattern: str, shape: tuple[int, int], sample: Indices, seed: int
) -> tuple[Floats, Floats]:
    """Points in the unit square, one row for each of `sample`."""
    point = np.arange(math.prod(shape))

    def draw(stream: int, which: Indices) -> Floats:
        return cell_uniforms(seed, stream, sample[:, None], which)

    if pattern == "random":
        return draw(ACROSS, point), draw(UP, point)
    row, column = np.divmod(point, shape[1])
    # Quenouille's non-aligned grid: a row shares its offset in x, and a column its offset in y.
    staggered = int(pattern == "nonaligned")
    across, up = draw(ACROSS, row * staggered), draw(UP, column * staggered)
    return (column + across) / shape[1], (row + up) / shape[0]


class SamplingFrame:
    """The cells that can be drawn, with a map from the unit square that favours none of them."""

    def __init__(self, grid: Grid, covered: Floats | None = None, by_value: bool = False) -> None:
        self.shape, self.by_value = grid.shape, by_value and covered is not None
        drawn_from = grid.inside if covered is None else covered
        self.cells = None if drawn_from is None else np.flatnonzero(drawn_from)
        if self.cells is not None and covered is not None and by_value:
            self.cells = self.cells[np.argsort(covered.flat[self.cells], kind="stable")]
        elif self.cells is not None:
            self.starts = np.searchsorted(self.cells, np.arange(self.shape[0] + 1) * self.shape[1])

    def pick(self, across: Floats, up: Floats) -> Indices:
        """The cells at points of the unit square."""
        if self.cells is None:
            return _share(up, self.shape[0]) * self.shape[1] + _share(across, self.shape[1])
        cells = self.cells[_share(up, self.cells.size)]
        if self.by_value:
            return cells
        # `up` picks a row in proportion to its cells, and `across` one of those.
        row = cells // self.shape[1]
        first = self.starts[row]
        return self.cells[first + _share(across, self.starts[row + 1] - first)]


def _share(uniforms: Floats, count: Indices | int) -> Indices:
    return np.minimum((uniforms * count).astype(np.intp), count - 1)


def routes(grid: Grid, n: int, count: int, pattern: str, seed: int) -> Indices:
    """The cells of `count` samples, a row each, in the order in which a crew visits them.

    A grid is visited in random order, so that a crew that stops early has no bias either.
    """
    shape, sample = pattern_shape(pattern, n, grid), np.arange(count)
    cells = SamplingFrame(grid).pick(*unit_points(pattern, shape, sample, seed))
    if pattern == "random":
        return cells
    order = cell_uniforms(seed, _ORDER, sample[:, None], np.arange(cells.shape[1]))
    return np.take_along_axis(cells, order.argsort(axis=1), axis=1)
