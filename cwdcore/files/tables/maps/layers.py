"""A map's layer as a table: one row a feature, with its coordinates in the last columns."""

from collections.abc import Iterable, Iterator, Sequence
from math import dist, isfinite
from typing import Any, NamedTuple

import numpy as np

from cwdcore.arrays import Floats
from cwdcore.errors import Caution, InputError, rows_named
from cwdcore.files.headers import understand
from cwdcore.files.options import MAX_ROWS
from cwdcore.files.tables.book import Book, Mapped, text_of
from cwdcore.files.tables.cells import gather, too_long
from cwdcore.files.tables.header_row import Row
from cwdcore.files.tables.limits import MAX_COLUMNS, Allowance, too_wide
from cwdcore.files.tables.maps.systems import System, located

_SHAPES = {"Point": "points", "LineString": "lines", "Polygon": "polygons"}
_ENDS = ("butt_", "top_")
_AXES = ("x", "y", "longitude", "latitude")
_PLACES = {*_AXES, *(end + axis for end in _ENDS for axis in _AXES)}
_BENT = 1.02
_NOWHERE = (np.nan,) * 4


class MapLayer(NamedTuple):
    """The names of its `fields`, each feature's values and GeoJSON geometry, and its `system`."""

    fields: Sequence[str]
    features: Iterable[tuple[Sequence[object], Any]]
    system: System


class Map(Book):
    """A file of layers. For a boundary, `outlines` has each one's GeoJSON polygons and system."""

    what, noun = "map file", "layer"

    def __init__(self, allowance: Allowance) -> None:
        super().__init__(allowance, headed=True)
        self._systems: set[System] = set()
        self.outlines: dict[str, tuple[list[Any], System]] = {}

    def add_layer(self, name: str, layer: MapLayer) -> None:
        """Read a layer as a sheet, whose header is row 1."""
        if len(layer.fields) + 4 > MAX_COLUMNS:
            raise too_wide(1)
        if layer.system not in self._systems:
            self._systems.add(layer.system)
            self.allowance.spend("reference systems", 1)
        geometry = _Geometry()

        def attributes() -> Iterator[tuple[int, Row]]:
            for number, (values, shape) in enumerate(layer.features, 2):
                if number > MAX_ROWS + 1:
                    raise too_long()
                try:
                    geometry.add(number, shape)
                except InputError:
                    raise
                except (TypeError, ValueError, LookupError, AttributeError):
                    raise InputError(
                        f"Row {number} (feature {number - 1}) has no valid geometry."
                    ) from None
                # The last cell keeps a feature without values from passing for an empty row.
                yield number, [*map(text_of, values), "."]

        # The coordinates are transformed all at once, so the other values wait.
        waiting = gather(attributes(), self.allowance.scratch()).rows
        header, places, mapped = geometry.columns(layer.system)
        fields = _beside_geometry(layer.fields) if header else list(layer.fields)

        def rows() -> Iterator[tuple[int, Row]]:
            yield 1, [*(text_of(name) for name in fields), *header]
            for number, (row, place) in enumerate(zip(waiting, places, strict=True), 2):
                cells = (text_of(v) if isfinite(v) else "" for v in place.tolist())
                yield number, [*row[:-1], *cells]

        self.load(name := self.add(name, rows))
        self.mapped[name] = mapped
        if geometry.polygons:
            self.outlines[name] = geometry.polygons, layer.system


class _Geometry:
    """The first and last vertex of each feature."""

    def __init__(self) -> None:
        self._ends: list[float] = []
        self._first: dict[str, int] = {}
        self._bent: list[int] = []
        self.polygons: list[Any] = []

    def add(self, row: int, geometry: Any) -> None:
        if not geometry or not (geometry.get("coordinates") or geometry.get("geometries")):
            self._ends += _NOWHERE
            return
        kind, path = str(geometry["type"]), geometry.get("coordinates")
        if (shape := _SHAPES.get(kind.removeprefix("Multi"), "")) == "polygons":
            self.polygons.append(geometry)
            self._ends += _NOWHERE
        elif not shape or (kind.startswith("Multi") and len(path) > 1):
            raise InputError(
                f"Row {row} (feature {row - 1}) has several parts, so is not one stem. Split it "
                "into single parts in the GIS."
            )
        else:
            path = path[0] if kind.startswith("Multi") else path
            vertices = [(float(v[0]), float(v[1])) for v in ([path] if shape == "points" else path)]
            self._ends += (*vertices[0], *vertices[-1])
            chord = dist(vertices[0], vertices[-1])
            if sum(map(dist, vertices, vertices[1:])) > _BENT * chord:
                self._bent.append(row)
        self._first.setdefault(shape, row)

    def columns(self, system: System) -> tuple[Row, Floats, Mapped]:
        """The headers of the coordinates, and their values."""
        ends = np.array(self._ends).reshape(-1, 2, 2)
        shape = next(iter(self._first), "")
        if len(self._first) > 1:
            kinds = " and ".join(f"{kind} (row {row})" for kind, row in self._first.items())
            shape = f"{kinds} in one layer"
        if shape not in ("points", "lines"):
            return [], np.zeros((len(ends), 0)), Mapped(shape, 0)
        ends = ends[:, : 1 + (shape == "lines")]
        places, unit, notes = located(ends.reshape(-1, 2), system)
        axes = _AXES[2:] if unit == "degrees" else _AXES[:2]
        header = [end + axis for end in (_ENDS if shape == "lines" else [""]) for axis in axes]
        if self._bent:
            why = "the line bends, but the log was laid straight between its ends"
            notes.append(Caution(rows_named(self._bent), f": {why}, which makes it shorter."))
        return header, places.reshape(len(ends), -1), Mapped(shape, len(header), unit, tuple(notes))


def _beside_geometry(fields: Sequence[str]) -> Row:
    """The fields' names, with those that also give a position marked, so that they go unread."""
    roles = [understand(name).role for name in fields]
    polar = {"azimuth", "distance"} if "distance" in roles else set()
    return [
        f"{name} (attribute)" if role in _PLACES | polar else name
        for name, role in zip(fields, roles, strict=True)
    ]
