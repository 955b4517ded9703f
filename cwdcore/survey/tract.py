"""The tract: its sides or boundary, its cell and its slope."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from cwdcore.arrays import Floats, Mask, Real
from cwdcore.display.parts import (
    Overview,
    Sketch,
    members,
)
from cwdcore.errors import InputError, check_limit, expect
from cwdcore.parameters import Declared, Number, declared_on
from cwdcore.stems.base import Stems
from cwdcore.stems.reference import UNKNOWN, Crs, Reference, reference_of
from cwdcore.stems.synthetic import Bounds
from cwdcore.survey.boundary import SHAPES, BoundaryChoice, checked, polygon_of, rings_of, written
from cwdcore.survey.grid import MAX_CELLS, Grid
from cwdcore.survey.polygons import Polygon
from cwdcore.units import (
    HECTARE,
    conversion,
    quantity,
)


class Tract(Declared):
    """A rectangle on the map, cut into square cells whose centres are the sample points.

    For a polygon of your own, see `Tract.within`. Any tract has ``__geo_interface__``.

    Parameters
    ----------
    width, height : float
        Its sides along x and y, in metres. Each is a whole number of cells.
    cell : float
        The spacing of sample points, in metres.
    slope : float
        The degrees at which the ground rises along +y.
    x, y : float
        Its south-west corner, in metres.
    boundary : str
        The name of a shape that fills the rectangle.
    crs : str
        The reference system of the coordinates, such as ``"EPSG:32633"``.

    Examples
    --------
    >>> Tract(100, 50, cell=0.5).grid.shape
    (100, 200)
    """

    width = Number(
        "Tract width",
        100.0,
        "The tract's size from west to east.",
        unit="m",
        key="tract_width",
        limits=(0.01, 1e6),
        span=(30, 500),
        step=10,
        when=lambda tract: not tract.cornered,
    )
    height = width.but(
        label="Tract depth", help="The tract's size from south to north.", key="tract_height"
    )
    cell = Number(
        "Cell size",
        0.5,
        "The spacing of sample points: finer cells shrink the grid error.",
        unit="m",
        limits=(1e-4, 1e4),
        span=(0.1, 2),
        step=0.05,
    )
    slope = Number(
        "Slope",
        0.0,
        "How steeply the ground rises towards the top of the map.",
        symbol="β",
        unit="°",
        limits=(0, 85),
        span=(0, 45),
    )
    x = Number(
        "West edge",
        0.0,
        "The x coordinate of the tract's west side.",
        unit="m",
        key="tract_x",
        limits=(-1e9, 1e9),
        when=lambda tract: not tract.cornered,
    )
    y = x.but(label="South edge", help="The y coordinate of the tract's south side.", key="tract_y")
    boundary = BoundaryChoice(
        "Boundary",
        "rectangle",
        "The tract's outline: a ready-made shape, or corners of your own.",
        unit="m",
        choices={name: shape.label for name, shape in SHAPES.items()},
    )
    crs = Crs(
        "Reference system",
        UNKNOWN,
        "What the coordinates are in, such as EPSG:32633, so that exports land in place in a GIS.",
    )

    def __init__(
        self,
        width: float = 100.0,
        height: float = 100.0,
        cell: float = 0.5,
        slope: float = 0.0,
        *,
        x: float = 0.0,
        y: float = 0.0,
        boundary: str = "rectangle",
        crs: str = UNKNOWN,
    ) -> None:
        super().__init__(
            width=width, height=height, cell=cell, slope=slope, x=x, y=y, boundary=boundary, crs=crs
        )

    @classmethod
    def within(
        cls,
        polygon: Any,
        cell: float = 0.5,
        slope: float = 0.0,
        *,
        holes: Sequence[Any] = (),
        crs: str = UNKNOWN,
    ) -> Tract:
        """The tract inside a polygon, in metres.

        Parameters
        ----------
        polygon
            A shapely polygon or multipolygon, the same as GeoJSON, or a list of corners (x, y).
        cell : float
            The spacing of sample points, in metres.
        slope : float
            The degrees at which the ground rises along +y.
        holes : sequence
            More holes, each a list of corners.
        crs : str
            The reference system of the coordinates, such as ``"EPSG:32633"``.

        Returns
        -------
        Tract
            With that boundary.

        Examples
        --------
        >>> pond = [(10, 10), (30, 10), (10, 30)]
        >>> Tract.within([(0, 0), (100, 0), (0, 80)], holes=[pond]).hectares
        0.38
        """
        rings, are_holes = rings_of(polygon)
        valid = checked([*rings, *holes], are_holes + [True] * len(holes))
        return cls(cell=cell, slope=slope, boundary=written(valid.rings), crs=crs)

    def check(self) -> None:
        if self.cornered:
            west, south, east, north = self.polygon.bounds
            width, height = (_whole(side, self.cell) for side in (east - west, north - south))
            if max(width, height) > 1e6:
                raise InputError("This boundary is more than 1,000 km across: check its corners.")
            vars(self).update(x=west, y=south, width=width, height=height)
        cells = round(self.width * self.height / self.cell**2)
        check_limit(cells, "cells", MAX_CELLS, "Use a larger cell or a smaller tract.")
        _check_division(self.width, self.height, self.cell)

    def with_cell(self, cell: float) -> Tract:
        """The same ground in other cells. A rectangle grows to a whole number of them."""
        width, height = (_whole(side, cell) for side in (self.width, self.height))
        boundary = written(self.polygon.rings) if self.bounded else self.boundary
        return self.replace(width=width, height=height, cell=cell, boundary=boundary)

    def changed(self, settings: Mapping[str, object], units: str = "metric") -> Tract:
        """A copy with those of `settings` that belong to a tract, which are in `units`.

        No round number of feet divides a metric size, so in US units the sizes that are not given
        make way: the cell shifts to fit the given sides, and other sides grow to whole cells.

        >>> Tract().changed({"cell": 1}, "us").grid.shape
        (329, 329)
        """
        given = _parsed(settings, units)
        cornered = given.get("boundary", self.boundary) not in SHAPES
        if units == "metric" or cornered or not given.keys() & {"width", "height", "cell"}:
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

        None if they give neither a side, a corner nor a boundary.
        """
        given = _parsed(settings, units)
        if not given.keys() & {"width", "height", "x", "y", "boundary"}:
            return None
        tenth = 0.1 / conversion("m", units)[1]
        width, height = (
            round(max(1, round(given.get(name, 100.0) / tenth)) * tenth, 5)
            for name in ("width", "height")
        )
        cell = cls.nearest_cell(width, height, 1e4)
        boundary = given.get("boundary", "rectangle")
        if boundary not in SHAPES:
            cell = cls.cell_for(polygon_of(boundary, (0, 0, 0, 0)))
        x, y = given.get("x", 0.0), given.get("y", 0.0)
        return cls(width, height, cell, x=x, y=y, boundary=boundary)

    @staticmethod
    def cell_for(polygon: Polygon) -> float:
        """The standard cell, or a larger round one that cuts `polygon` into at most a million."""
        return _round_cell(np.ptp(polygon.corners, axis=0))

    @staticmethod
    def nearest_cell(width: float, height: float, cell: float) -> float:
        """The cell size nearest to `cell` that divides both sides."""
        common = math.gcd(round(width * 1e5), round(height * 1e5)) / 1e5
        return common / max(1, round(common / cell))

    @classmethod
    def around(cls, stems: Stems) -> Tract:
        """A tract that holds mapped stems.

        Parameters
        ----------
        stems : Logs or Trees
            The population.

        Returns
        -------
        Tract
            The standard hectare if they lie in it, or else the smallest rectangle on a round grid
            that holds them, with at most a million cells.

        Examples
        --------
        >>> import cwdcore as cwd
        >>> Tract.around(cwd.Trees(x=[205, 238], y=[12, 31], dbh=0.3, height=20)).bounds
        (200.0, 10.0, 240.0, 40.0)
        """
        expect(stems, Stems, "Logs or Trees")
        points = stems.extremes().reshape(-1, 2)
        if ((points >= 0) & (points <= 100)).all():
            return cls(crs=stems.crs)
        low, high = points.min(axis=0), points.max(axis=0)
        cell = _round_cell(high - low)
        block = 20 * cell
        low = np.floor(low / block) * block
        width, height = np.maximum(np.ceil(high / block) * block - low, block)
        return cls(width, height, cell, x=low[0], y=low[1], crs=stems.crs)

    @property
    def bounded(self) -> bool:
        """Whether a boundary takes the place of the plain rectangle."""
        return self.boundary != "rectangle"

    @property
    def cornered(self) -> bool:
        """Whether corners decide the tract's place and size, and not its own settings."""
        return self.boundary not in SHAPES

    @property
    def polygon(self) -> Polygon:
        """The tract's outline, also for a plain rectangle."""
        return polygon_of(self.boundary, self.bounds)

    def outline(self) -> Floats:
        """x and y of the closed rings, each followed by a NaN, ready to draw as one line."""
        gap = [[np.nan, np.nan]]
        return np.vstack([part for ring in self.polygon.rings for part in (ring, ring[:1], gap)]).T

    @property
    def reference(self) -> Reference | None:
        """What ties the coordinates to the Earth, if that is known."""
        return reference_of(self.crs)

    @property
    def rectangular(self) -> bool:
        """Whether the tract fills its `bounds`."""
        return self.area > self.width * self.height * (1 - 1e-9)

    @property
    def area(self) -> float:
        """Square metres on the map."""
        return self.polygon.area if self.bounded else self.width * self.height

    @property
    def hectares(self) -> float:
        """What a total is divided by to give a figure per hectare."""
        return self.area / HECTARE

    @property
    def bounds(self) -> Bounds:
        """West, south, east and north of the rectangle of whole cells that holds the tract."""
        return self.x, self.y, self.x + self.width, self.y + self.height

    @property
    def grid(self) -> Grid:
        """The cells of the tract's `bounds`."""
        shape = round(self.height / self.cell), round(self.width / self.cell)
        return Grid(self.x, self.y, self.cell, 0, 0, shape)

    @property
    def inner_grid(self) -> Grid:
        """`grid`, with sample points on the tract alone."""
        return self.grid if self.rectangular else replace(self.grid, within=self.polygon)

    def holds(self, x: Real, y: Real) -> Mask:
        """Which points are on the tract, counting those that only rounding puts outside."""
        return self.polygon.covers(x, y) if self.bounded else self.frames(x, y)

    def frames(self, x: Real, y: Real) -> Mask:
        """Which points are within the tract's `bounds`."""
        west, south, east, north = self.bounds
        across = (x >= west - 1e-8) & (x <= east + 1e-8)
        return np.asarray(across & (y >= south - 1e-8) & (y <= north + 1e-8))

    @property
    def __geo_interface__(self) -> dict[str, Any]:
        """The outline as a GeoJSON geometry, in the tract's own coordinates, in metres."""
        parts = [[ring.tolist() for ring in part] for part in self.polygon.parts()]
        if len(parts) == 1:
            return {"type": "Polygon", "coordinates": parts[0]}
        return {"type": "MultiPolygon", "coordinates": parts}

    def _headline(self) -> str:
        return f"Tract of {quantity(self.hectares, 'ha')}"

    def _overview(self) -> Overview:
        units = {
            "x": "m",
            "y": "m",
            "width": "m",
            "height": "m",
            "cell": "m",
            "slope": "°",
            "crs": "",
        }
        return Overview(members(self, units), picture=Sketch(self.polygon.rings, filled=True))


def _parsed(settings: Mapping[str, object], units: str) -> dict[str, Any]:
    """The tract's own among `settings`, in metres, by attribute name."""
    declared = declared_on(Tract).items()
    return {name: p.parse(settings[p.key], units) for name, p in declared if p.key in settings}


def _whole(side: float, cell: float) -> float:
    return float(f"{max(1, math.ceil(side / cell - 1e-6)) * cell:.12g}")


def _round_cell(sides: Floats) -> float:
    sizes = (round(step * 10.0**power, 1) for power in range(10) for step in (0.5, 1, 2))
    return next(s for s in sizes if np.prod(sides + 40 * s) <= 1e6 * s * s)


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
