"""The grid of sample points that is laid over a tract."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from cwdcore.arrays import Floats, Indices, Mask, Real
from cwdcore.cache import cached_property
from cwdcore.errors import check_limit
from cwdcore.stems.synthetic import Bounds
from cwdcore.survey.polygons import Polygon

MAX_CELLS = 16_000_000
_GREW = (
    "The grid grew to hold every zone: use smaller zones, a larger cell or another edge rule, and "
    "check that the stems lie on the tract."
)


@dataclass(frozen=True)
class Grid:
    """The cells whose centres are sample points: the tract's, and any buffer around them.

    Rows and columns are counted from the tract's corner (`x`, `y`), so a buffer's are negative to
    the south and west, and a cell keeps its number, and its random draws, when the buffer grows.
    If points fall only `within` a polygon, the other cells of the rectangle are no sample points.
    """

    x: float
    y: float
    cell: float
    first_row: int
    first_column: int
    shape: tuple[int, int]
    within: Polygon | None = None

    @cached_property
    def inside(self) -> Mask | None:
        """Which cells are sample points, as ``[row, column]``; None if all are."""
        if self.within is None:
            return None
        return self.within.mask(*self.bounds[:2], self.cell, self.shape)

    @cached_property
    def _sampled(self) -> Indices | None:
        return None if self.inside is None else np.flatnonzero(self.inside)

    def sample_cells(self, numbers: Indices) -> Indices:
        """Where the sample points with `numbers` below `size` are in a surface's flat values."""
        return numbers if self._sampled is None else self._sampled[numbers]

    @cached_property
    def size(self) -> int:
        """m: the number of sample points."""
        if self.inside is None:
            return self.shape[0] * self.shape[1]
        return int(np.count_nonzero(self.inside))

    @property
    def area(self) -> float:
        """|A|: the area in which points fall, in m²."""
        return self.size * self.cell**2 if self.within is None else self.within.area

    @property
    def bounds(self) -> Bounds:
        """West, south, east and north."""
        west, south = self.x + self.first_column * self.cell, self.y + self.first_row * self.cell
        return west, south, west + self.shape[1] * self.cell, south + self.shape[0] * self.cell

    def centre(self, row: Indices, column: Indices) -> tuple[Floats, Floats]:
        """The map position of cells."""
        return self.x + (column + 0.5) * self.cell, self.y + (row + 0.5) * self.cell

    def locate(self, x: Real, y: Real) -> tuple[Indices, Indices]:
        """The row and column that hold map points."""
        row, column = np.floor((y - self.y) / self.cell), np.floor((x - self.x) / self.cell)
        return row.astype(np.int64), column.astype(np.int64)

    def holds(self, row: Indices, column: Indices) -> Mask:
        """Which cells are in the grid's rectangle."""
        rows = (row >= self.first_row) & (row < self.first_row + self.shape[0])
        return rows & (column >= self.first_column) & (column < self.first_column + self.shape[1])

    def flat(self, row: Indices, column: Indices) -> Indices:
        """Where cells are in a surface's flattened values."""
        return (row - self.first_row) * self.shape[1] + (column - self.first_column)

    def points(self, flat: Indices) -> tuple[Floats, Floats]:
        """The map position of entries of a surface's flattened values."""
        row, column = np.divmod(flat, self.shape[1])
        return self.centre(row + self.first_row, column + self.first_column)

    def nearest(self, x: Real, y: Real) -> Indices:
        """The sample points that are nearest to map points, as entries of flattened values."""
        west, south, east, north = self.bounds
        half = self.cell / 2
        inside = np.clip(x, west + half, east - half), np.clip(y, south + half, north - half)
        cells = self.flat(*self.locate(*inside))
        if self.inside is None or self._sampled is None or self.inside.take(cells).all():
            return cells
        cells, (xs, ys) = np.array(cells), self.points(self._sampled)
        for i in np.flatnonzero(~self.inside.take(cells)):
            at_x, at_y = (np.broadcast_to(axis, cells.shape).flat[i] for axis in inside)
            cells.flat[i] = self._sampled[np.argmin((xs - at_x) ** 2 + (ys - at_y) ** 2)]
        return cells

    def admits(self, x: float, y: float) -> bool:
        """Whether a crew can stand at a map point."""
        west, south, east, north = self.bounds
        if not (west <= x < east and south <= y < north):
            return False
        return self.within is None or bool(self.within.covers(x, y))

    def grown(self, bounds: Bounds) -> Grid:
        """This grid with as few whole cells added as make it hold `bounds`."""
        own, sign = np.array(self.bounds), np.array([-1, -1, 1, 1])
        extra = np.maximum(np.ceil(sign * (np.array(bounds) - own) / self.cell - 1e-6), 0)
        west, south, east, north = (int(cells) for cells in extra)
        if not extra.any():
            return self
        shape = self.shape[0] + south + north, self.shape[1] + west + east
        check_limit(shape[0] * shape[1], "cells", MAX_CELLS, _GREW)
        return Grid(
            self.x, self.y, self.cell, self.first_row - south, self.first_column - west, shape
        )
