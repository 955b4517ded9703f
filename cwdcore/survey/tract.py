"""The tract: its sides, its cell and its slope."""

from __future__ import annotations

import math
from collections.abc import Mapping

import numpy as np

from cwdcore.arrays import Mask, Real
from cwdcore.errors import InputError, expect
from cwdcore.parameters import Declared, Number, declared_on
from cwdcore.stems.base import Stems
from cwdcore.stems.synthetic import Bounds
from cwdcore.survey.grid import Grid, check_cells
from cwdcore.units import HECTARE, conversion, quantity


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
        _check_division(self.width, self.height, self.cell)

    def changed(self, settings: Mapping[str, object], units: str = "metric") -> Tract:
        """A copy with those of `settings` that belong to a tract, which are in `units`.

        No round number of feet divides a metric size, so in US units the sizes that are not given
        make way: the cell shifts to fit the given sides, and other sides grow to whole cells.

        >>> Tract().changed({"cell": 1}, "us").grid.shape
        (329, 329)
        """
        given = _parsed(settings, units)
        if units == "metric" or not given.keys() & {"width", "height", "cell"}:
            return self.replace(**given)
        sides = [given[name] for name in ("width", "height") if name in given]
        if "cell" not in given and not all(_divides(self.cell, side) for side in sides):
            near = self.nearest_cell(sides[0], sides[-1], self.cell)
            given["cell"] = near if near > self.cell / 5 else self.cell
        cell = given.setdefault("cell", self.cell)
        for name, side in (("width", self.width), ("height", self.height)):
            whole = side if _divides(cell, side) else math.ceil(side / cell) * cell
            given.setdefault(name, float(f"{whole:.12g}"))
        _check_division(given["width"], given["height"], cell, units)
        return self.replace(**given)

    @classmethod
    def outlined(cls, settings: Mapping[str, object], units: str = "metric") -> Tract | None:
        """The rectangle that `settings` give, to a tenth of a unit, for scattering stems over.

        None if they give neither a side nor a corner.
        """
        given = _parsed(settings, units)
        if not given.keys() & {"width", "height", "x", "y"}:
            return None
        tenth = 0.1 / conversion("m", units)[1]
        width, height = (
            round(max(1, round(given.get(name, 100.0) / tenth)) * tenth, 5)
            for name in ("width", "height")
        )
        cell = cls.nearest_cell(width, height, 1e4)
        return cls(width, height, cell, x=given.get("x", 0.0), y=given.get("y", 0.0))

    @staticmethod
    def nearest_cell(width: float, height: float, cell: float) -> float:
        """The cell size nearest to `cell` that divides both sides."""
        common = math.gcd(round(width * 1e5), round(height * 1e5)) / 1e5
        return common / max(1, round(common / cell))

    @classmethod
    def around(cls, stems: Stems) -> Tract:
        """A tract for mapped stems: the standard hectare if they lie in it, or else the
        smallest rectangle on a round grid that holds them, with at most a million cells."""
        expect(stems, Stems, "Logs or Trees")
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
        west, south, east, north = self.bounds
        across = (x >= west - 1e-8) & (x <= east + 1e-8)
        return np.asarray(across & (y >= south - 1e-8) & (y <= north + 1e-8))


def _parsed(settings: Mapping[str, object], units: str) -> dict[str, float]:
    """The tract's own among `settings`, in metres, by attribute name."""
    declared = declared_on(Tract).items()
    return {name: p.parse(settings[p.key], units) for name, p in declared if p.key in settings}


def _divides(cell: float, side: float) -> bool:
    cells = side / cell
    return abs(cells - round(cells)) <= 1e-6 * cells


def _check_division(width: float, height: float, cell: float, units: str = "metric") -> None:
    for side in (width, height):
        if not _divides(cell, side):
            sizes = cell, side, Tract.nearest_cell(width, height, cell)
            given, long, near = (quantity(size, "m", units, 8) for size in sizes)
            raise InputError(
                f"A cell of {given} does not divide a side of {long} evenly. Try a cell of {near}."
            )
