"""A tract's boundary from a map file or a table of corners. See docs/boundaries.md."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from cwdcore.arrays import Floats
from cwdcore.errors import InputError, listed, quoted, within
from cwdcore.files.build.columns import Columns
from cwdcore.files.describe.describing import describe_table
from cwdcore.files.describe.matching import candidates
from cwdcore.files.describe.roles import CORNER_ROLES
from cwdcore.files.headers import folded, words_of
from cwdcore.files.options import ReadOptions
from cwdcore.files.questions import BadRows
from cwdcore.files.tables.document import Document, content_of
from cwdcore.files.tables.json_text import parsed
from cwdcore.files.tables.maps.layers import Map
from cwdcore.files.tables.maps.systems import System, named_in
from cwdcore.files.vocabulary import DITTOS
from cwdcore.stems.reference import (
    DEGREES,
    UNKNOWN,
    LocalPlane,
    Reference,
    Registered,
    reference_of,
)
from cwdcore.survey.boundary import SHAPES, are_corners, checked, corners_of, rings_of, written
from cwdcore.survey.polygons import Polygon
from cwdcore.survey.tract import Tract
from cwdcore.units import conversion

MAX_BYTES = 4 << 20
_RING_WORDS = {"ring", "part", "hole", "polygon"}


class BoundaryFile(NamedTuple):
    """The `tract` that a file outlines, and what was assumed on the way."""

    tract: Tract
    notes: tuple[str, ...]


class _Outline(NamedTuple):
    """A file's rings: in its `system`'s own unit, or else in a unit of `metres`."""

    rings: list[Any]
    holes: list[bool] | None
    system: Reference | None
    metres: float
    notes: list[str]


def read_boundary(
    source: str | Path | bytes, crs: str = UNKNOWN, units: str = "metric"
) -> BoundaryFile:
    """Read a boundary from a path or from a file's bytes.

    Parameters
    ----------
    crs
        The reference system of the stems that it goes with. A boundary whose own system is known
        is brought into that one.
    units
        ``"metric"`` or ``"us"``: what to assume when nothing gives a unit.

    Examples
    --------
    >>> read_boundary(b"x,y\\n0,0\\n200,0\\n0,100").tract.hectares
    1.0
    """
    if not isinstance(source, bytes):
        source = content_of(Path(source), MAX_BYTES)
    if len(source) > MAX_BYTES:
        raise InputError(f"A boundary's file can be at most {MAX_BYTES >> 20} MB: simplify it.")
    target = reference_of(Tract.crs.parse(crs))
    start = source[:200].translate(None, b"\xef\xbb\xbf\xff\xfe\0").lstrip()
    if start.startswith(b"<"):
        raise InputError(
            "Save this boundary as GeoJSON, which any GIS can, or as a table of corners."
        )
    if start[:1] in (b"{", b"["):
        document = parsed(source, "This is not valid GeoJSON")
        found = _of_map(document, named_in(document), units, target)
    else:
        found = _of_document(Document(source), units, target)
    rings, system, notes = [corners_of(ring) for ring in found.rings], found.system, found.notes
    corners = np.concatenate(rings)
    if system is None and _look_like_degrees(corners):
        system = DEGREES
        notes.append("The corners were read as longitude and latitude.")
    if isinstance(system, Registered):
        rings, target = _projected(rings, system, target, notes)
    else:
        rings = [ring * found.metres for ring in rings]
    polygon = _joined(rings, found.holes, notes)
    name = target.name if target else UNKNOWN
    tract = Tract(cell=Tract.cell_for(polygon), boundary=written(polygon.rings), crs=name)
    return BoundaryFile(tract, tuple(notes))


def names_a_file(boundary: object) -> bool:
    """Whether a `boundary` setting is neither a shape nor corners."""
    text = str(boundary).strip()
    return text.lower() not in SHAPES and not are_corners(text)


def with_boundary_read(
    settings: Mapping[str, object], folder: Path, crs: str, units: str
) -> tuple[dict[str, object], tuple[str, ...]]:
    """`settings` with the corners of the file that their `boundary` names, if it does, and notes.

    `crs` is that of the stems, unless the settings give one.
    """
    if not names_a_file(name := settings.get("boundary", "rectangle")):
        return dict(settings), ()
    if not (str(name).isprintable() and (path := folder / str(name)).is_file()):
        raise InputError(
            f"The boundary {quoted(name)} is neither a file, nor corners such as 0,0_90,0_40,70, "
            f"nor one of {', '.join(SHAPES)}."
        )
    with within(path.name):
        tract, notes = read_boundary(path, str(settings.get("crs", crs)), units)
    outline = {"boundary": Tract.boundary.express(tract.boundary, units), "crs": tract.crs}
    return {"cell": Tract.cell.express(tract.cell, units), **settings, **outline}, notes


def _of_map(geometry: Any, system: System, units: str, target: Reference | None) -> _Outline:
    rings, holes = rings_of(geometry)
    if (known := system.registered()) is None and system.wkt:
        moved = [system.in_degrees(corners_of(ring)) for ring in rings]
        rings, known = (rings, None) if moved[0] is None else (list(moved), DEGREES)
    metres = target.unit if target else 1 / conversion("m", units)[1]
    return _Outline(rings, holes, known, metres, [])


def _of_document(document: Document, units: str, target: Reference | None) -> _Outline:
    if not isinstance(document.book, Map):
        try:
            return _table(document, units)
        except BadRows as error:
            # A corner cannot be skipped.
            raise InputError(error.text) from None
    if len(layers := document.book.outlines) != 1:
        found = f"{len(layers)} layers of polygons: {listed(layers)}" if layers else "no polygons"
        raise InputError(f"A boundary is one layer of polygons, but this file has {found}.")
    ((polygons, system),) = layers.values()
    return _of_map({"type": "GeometryCollection", "geometries": polygons}, system, units, target)


def _table(document: Document, units: str) -> _Outline:
    table = document.table(options := ReadOptions(units=units), lambda header: True)
    if len(table.header) == 2 and not candidates(table.header, CORNER_ROLES):
        options = ReadOptions(units=units, columns={"x": 1, "y": 2})
    columns = Columns(*describe_table(table, "corners", None, options), CORNER_ROLES)
    pair = next(
        (p for p in (CORNER_ROLES[:2], CORNER_ROLES[2:]) if all(r in columns for r in p)), None
    )
    if pair is None:
        raise InputError(
            "A table of corners needs numbers in the columns x and y, or longitude and latitude. "
            f"Found: {listed(table.header)}."
        )
    for role in pair:
        columns.refuse(role, np.isnan(columns[role]), "leaves a corner without a place", True)
    corners = np.column_stack([columns[role] for role in pair])
    metres = 1 / conversion("m", units)[1] if pair[0] in columns.units.assumed else 1.0
    rings = [ring for rows in _labelled(columns) for ring in _closed(corners[rows] / metres)]
    system = DEGREES if pair[0] == "longitude" else None
    return _Outline(rings, None, system, metres, list(columns.notes))


def _labelled(columns: Columns) -> list[list[int]]:
    """The rows in runs that share a ring's name. An empty name continues the run."""
    named = [i for i, h in enumerate(columns.table.header) if _RING_WORDS & set(words_of(h))]
    runs: list[list[int]] = []
    last: dict[int, str] = {}
    for index, row in enumerate(columns.table.rows):
        names = last | {i: folded(row[i]) for i in named if row[i] not in DITTOS}
        if not runs or (last and names != last):
            runs.append([])
        runs[-1].append(index)
        last = names
    for short in (run for run in runs if len(run) < 3 and len(runs) > 1):
        raise InputError(
            f"Row {columns.rows[short[0]]} starts a ring that has fewer than 3 corners. Check the "
            f"column {quoted(columns.table.header[named[0]])}."
        )
    return runs


def _closed(corners: Floats) -> list[Floats]:
    """Corners as rings: a new one starts once a ring has come back to its first corner."""
    rings, start, places = [], 0, corners.tolist()
    for i, place in enumerate(places):
        if i >= start + 3 and place == places[start] and len(places) - i > 3:
            rings.append(corners[start : i + 1])
            start = i + 1
    return [*rings, corners[start:]]


def _look_like_degrees(corners: Floats) -> bool:
    """No tract is under a metre across, and none is over a degree."""
    x, y = corners.T
    return bool(max(np.ptp((x - x[0] + 180) % 360), np.ptp(y)) < 1 and np.abs(corners).max() <= 360)


def _projected(
    rings: list[Floats], system: Registered, target: Reference | None, notes: list[str]
) -> tuple[list[Floats], Reference]:
    """The rings in metres: on the `target`, in their own system if it is true to scale, or else
    around their own middle."""
    if system != DEGREES:
        rings = [ring * system.unit for ring in rings]
        middle = np.concatenate(rings).mean(axis=0)
        fit = system.is_true_to_scale(*middle)
        if target == system or (target is None and fit):
            return rings, system
        rings = [np.column_stack(system.to_degrees(*ring.T)) for ring in rings]
    for ring in rings:
        for wild in np.flatnonzero(~(np.abs(ring) <= (360, 90)).all(axis=1)):
            raise InputError(
                f"Corner {wild + 1}, at ({ring[wild, 0]:g}, {ring[wild, 1]:g}), is no longitude "
                "and latitude, in that order."
            )
    if target is None:
        corners = np.concatenate(rings)
        offsets = (corners - corners[0] + 180) % 360 - 180
        middle = corners[0] + (offsets.min(axis=0) + offsets.max(axis=0)) / 2
        target = LocalPlane(*middle.round(6).tolist())
        notes.append(target.note)
    return [np.column_stack(target.from_degrees(*ring.T)) for ring in rings], target


def _joined(rings: list[Floats], holes: list[bool] | None, notes: list[str]) -> Polygon:
    """The polygon. Sound parts that touch, as neighbouring stands do, are merged."""
    starts = [i for i, hole in enumerate(holes or ()) if not hole]
    if holes is None or len(starts) < 2:
        return checked(rings, holes)
    notes.append(f"The tract is all {len(starts):,} polygons of the file together.")
    try:
        return checked(rings, holes)
    except InputError:
        import shapely

        parts = []
        for number, (start, stop) in enumerate(zip(starts, [*starts[1:], None], strict=True), 1):
            with within(f"Polygon {number}"):
                shell, *inner = checked(rings[start:stop], holes[start:stop]).rings
            parts.append(shapely.Polygon(shell, inner))
        return checked(*rings_of(shapely.union_all(parts, grid_size=1e-3)))
