"""The tract, and the grid of sample points laid over it."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from cwdcore.arrays import Floats, Indices, Mask, Real
from cwdcore.errors import InputError
from cwdcore.parameters import Declared, Number
from cwdcore.stems.base import Stems
from cwdcore.stems.synthetic import Bounds
from cwdcore.units import HECTARE

MAX_CELLS = 16_000_000


class Tract(Declared):
    """A rectangle on the map with its south-west corner at (`x`, `y`), cut into square cells.

    All in metres, but `slope`: the degrees at which the ground rises along +y.

    Examples
    --------
    >>> Tract(100, 50, cell=0.5).grid.shape
    (100, 200)
    """

    width = Number(
        "Tract width", 100.0, "The tract's size from west to east.",
        unit="m", key="tract_width", limits=(0.01, 1e6), span=(30, 500), step=10,
    )  # fmt: skip
    height = width.but(
        label="Tract depth", help="The tract's size from south to north.", key="tract_height"
    )
    cell = Number(
        "Cell size", 0.5, "The spacing of sample points: finer cells shrink the grid error.",
        unit="m", limits=(1e-4, 1e4), span=(0.1, 2), step=0.05,
    )  # fmt: skip
    slope = Number(
        "Slope", 0.0, "How steeply the ground rises towards the top of the map.",
        symbol="β", unit="°", limits=(0, 85), span=(0, 45),
    )  # fmt: skip
    x = Number(
        "West edge", 0.0, "The x coordinate of the tract's west side.",
        unit="m", key="tract_x", limits=(-1e9, 1e9),
    )  # fmt: skip
    y = x.but(label="South edge", help="The y coordinate of the tract's south side.", key="tract_y")

    def __init__(
        self,
        width: float = 100.0,
        height: float = 100.0,
        cell: float = 0.5,
        slope: float = 0.0,
        *,
        x: float = 0.0,
        y: float = 0.0,
    ) -> None:
        super().__init__(width=width, height=height, cell=cell, slope=slope, x=x, y=y)

    def check(self) -> None:
        check_cells(self.width * self.height / self.cell**2)
        for side in (self.width, self.height):
            cells = side / self.cell
            if abs(cells - round(cells)) > 1e-6 * cells:
                raise InputError(
                    f"A cell of {self.cell:g} m does not divide a side of {side:g} m evenly. "
                    f"Try a cell of {self.nearest_cell(self.width, self.height, self.cell):.8g} m."
                )

    @staticmethod
    def nearest_cell(width: float, height: float, cell: float) -> float:
        """The cell size nearest to `cell` that divides both sides."""
        common = math.gcd(round(width * 1e4), round(height * 1e4)) / 1e4
        return common / max(1, round(common / cell))

    @classmethod
    def around(cls, stems: Stems) -> Tract:
        """A tract for mapped stems: the standard hectare if they lie in it, or else the
        smallest rectangle on a round grid that holds them, with at most a million cells."""
        points = stems.ends().reshape(-1, 2)
        if ((points >= 0) & (points <= 100)).all():
            return cls()
        low, high = points.min(axis=0), points.max(axis=0)
        sizes = (round(step * 10.0**power, 1) for power in range(8) for step in (0.5, 1, 2))
        cell = next(s for s in sizes if np.prod(high - low + 40 * s) <= 1e6 * s * s)
        block = 20 * cell
        low = np.floor(low / block) * block
        width, height = np.maximum(np.ceil(high / block) * block - low, block)
        return cls(width, height, cell, x=low[0], y=low[1])

    @property
    def area(self) -> float:
        """Square metres on the map."""
        return self.width * self.height

    @property
    def hectares(self) -> float:
        """What a total is divided by to give a figure per hectare."""
        return self.area / HECTARE

    @property
    def bounds(self) -> Bounds:
        """West, south, east and north."""
        return self.x, self.y, self.x + self.width, self.y + self.height

    @property
    def grid(self) -> Grid:
        """The tract's own cells."""
        shape = round(self.height / self.cell), round(self.width / self.cell)
        return Grid(self.x, self.y, self.cell, 0, 0, shape)

    def holds(self, x: Real, y: Real) -> Mask:
        """Which points are on the tract, counting those that only rounding puts outside."""
        west, south, east, north = np.add(self.bounds, (-1e-8, -1e-8, 1e-8, 1e-8))
        return np.asarray((x >= west) & (x <= east) & (y >= south) & (y <= north))


def check_cells(cells: float, advice: str = "Use a larger cell or a smaller tract.") -> None:
    """Refuse a grid that is over the limit."""
    if cells > MAX_CELLS + 0.5:
        raise InputError(f"{cells:,.0f} cells are more than the limit of {MAX_CELLS:,}. {advice}")


@dataclass(frozen=True)
class Grid:
    """The cells whose centres are sample points: the tract's, and any buffer around them.

    Rows and columns are counted from the tract's corner (`x`, `y`), so a buffer's are negative to
    the south and west, and a cell keeps its number, and its random draws, when the buffer grows.
    """

    x: float
    y: float
    cell: float
    first_row: int
    first_column: int
    shape: tuple[int, int]

    @property
    def size(self) -> int:
        """m: the number of sample points."""
        return self.shape[0] * self.shape[1]

    @property
    def area(self) -> float:
        """|A|: the area in which points fall, in m²."""
        return self.size * self.cell**2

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
        """Which cells are part of the grid."""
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
        """The entries of a surface's flattened values that are nearest to map points."""
        west, south, east, north = self.bounds
        half = self.cell / 2
        inside = np.clip(x, west + half, east - half), np.clip(y, south + half, north - half)
        return self.flat(*self.locate(*inside))

    def grown(self, bounds: Bounds) -> Grid:
        """This grid with as few whole cells added as make it hold `bounds`."""
        own, sign = np.array(self.bounds), np.array([-1, -1, 1, 1])
        extra = np.maximum(np.ceil(sign * (np.array(bounds) - own) / self.cell - 1e-6), 0)
        west, south, east, north = (int(cells) for cells in extra)
        shape = self.shape[0] + south + north, self.shape[1] + west + east
        check_cells(
            shape[0] * shape[1],
            "The grid grew to hold every zone: use smaller zones, a larger cell or another edge "
            "rule, and check that the stems lie on the tract.",
        )
        return Grid(
            self.x, self.y, self.cell, self.first_row - south, self.first_column - west, shape
        )
