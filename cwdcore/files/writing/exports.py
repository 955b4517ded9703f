"""Results as text that spreadsheets and GIS programs open: whole, or in parts to be streamed."""

import csv
import io
import json
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from cwdcore.files.vocabulary import FORMULA
from cwdcore.stems.base import Stems
from cwdcore.stems.trees import Trees
from cwdcore.survey.design import Design
from cwdcore.survey.surface import Surface
from cwdcore.survey.zones import zone_batches
from cwdcore.units import conversion, convert

_STRAYING = 1e-3
"""How far a written outline may stray from its zone, as a share of area ÷ perimeter."""
_PLAIN_NUMBER = re.compile(r"[+-]?\d+(\.\d*)?([eE][+-]?\d+)?")
_SPELLING = str.maketrans({"²": "2", "³": "3", "/": "_per_", "°": "deg"})
_STEM_UNITS = {
    "x": "m", "y": "m", "angle": "°", "length": "m", "height": "m", "breast_height": "m",
    "butt_diameter": "cm", "top_diameter": "cm", "dbh": "cm", "bulk_density": "kg/m³",
}  # fmt: skip


def heading(name: str, unit: str, units: str = "metric") -> str:
    """A column's name with its unit in plain letters, given the metric `unit`.

    >>> heading("volume", "m³/ha", "us"), heading("taper", "")
    ('volume_ft3_per_acre', 'taper')
    """
    spelled = conversion(unit, units)[0].translate(_SPELLING).lstrip("_")
    return f"{name}_{spelled}" if spelled else name


def _cell(value: object) -> object:
    if isinstance(value, float | np.floating):
        return "" if math.isnan(value) else f"{value:.15g}"
    if isinstance(value, str) and FORMULA.match(value) and not _PLAIN_NUMBER.fullmatch(value):
        return f"'{value}"
    return value


def table_csv(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Any table. None and NaN are left empty; text that looks like a formula stays text.

    >>> print(table_csv(["id", "x"], [["=1+1", -2.5], ["oak, old", None]]), end="")
    id,x
    '=1+1,-2.5
    "oak, old",
    """
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(_cell, header))
    writer.writerows(map(_cell, row) for row in rows)
    return text.getvalue()


def stems_csv(stems: Stems, units: str = "metric") -> str:
    """A population, with units in the headers, so that it reads back the same anywhere."""
    names = [*stems.columns, *(["breast_height"] if isinstance(stems, Trees) else [])]
    header, columns = ["id"], [stems.id.tolist()]
    for name in names:
        unit = _STEM_UNITS.get(name, "")
        values = np.broadcast_to(getattr(stems, name), len(stems)) * (100 if unit == "cm" else 1)
        header.append(heading(name, unit, units))
        columns.append(convert(values, unit, units).tolist())
    return table_csv(header, zip(*columns, strict=True))


def surface_csv_parts(surface: Surface, units: str = "metric") -> Iterator[str]:
    """`surface_csv`, a row of cells at a time."""
    grid = surface.grid
    rows, columns = (np.arange(count) for count in grid.shape)
    centres = grid.centre(rows + grid.first_row, columns + grid.first_column)
    xs, ys = ([f"{v:.12g}" for v in convert(axis, "m", units)] for axis in centres)
    names = ("x", "m"), ("y", "m"), (surface.attribute, surface.unit)
    yield ",".join(heading(*name, units) for name in names) + "\n"
    for y, row in zip(ys, surface.values, strict=True):
        values = convert(row, surface.unit, units)
        yield "".join(f"{x},{y},%.10g\n" for x in xs) % tuple(values.tolist())


def surface_csv(surface: Surface, units: str = "metric") -> str:
    """One row a cell: its centre, and its estimate of the tract's total. x runs fastest."""
    return "".join(surface_csv_parts(surface, units))


def surface_ascii_grid_parts(surface: Surface, units: str = "metric") -> Iterator[str]:
    """`surface_ascii_grid`, a row of cells at a time."""
    rows, columns = surface.grid.shape
    west, south, cell = (convert(v, "m", units) for v in (*surface.bounds[:2], surface.grid.cell))
    yield f"ncols {columns}\nnrows {rows}\nxllcorner {west:.15g}\nyllcorner {south:.15g}\n"
    yield f"cellsize {cell:.15g}\nNODATA_value -9999\n"
    pattern = " ".join(["%.10g"] * columns) + "\n"
    for row in surface.values[::-1]:
        yield pattern % tuple(convert(row, surface.unit, units).tolist())


def surface_ascii_grid(surface: Surface, units: str = "metric") -> str:
    """The surface as an ESRI ASCII grid (``.asc``), whose first row is the northernmost."""
    return "".join(surface_ascii_grid_parts(surface, units))


def zones_geojson_parts(surface: Surface, units: str = "metric") -> Iterator[str]:
    """`zones_geojson`, a zone at a time."""
    stems = surface.design.stems
    amounts = convert(stems.amount(surface.attribute), surface.unit, units).tolist()
    keys = "id", heading(surface.attribute, surface.unit, units), heading("zone_area", "m²", units)
    zones = _plain_zones(surface.design, conversion("m", units)[1])
    name = json.dumps(f"{surface.design.method.name} zones")
    yield f'{{"type":"FeatureCollection","name":{name},"features":['
    comma = ""
    for stem, amount, (area, zone) in zip(stems.id.tolist(), amounts, zones, strict=True):
        properties = dict(zip(keys, (stem, amount, area), strict=True))
        feature = {"type": "Feature", "properties": properties, "geometry": _shape(zone)}
        yield f"{comma}\n{json.dumps(feature, separators=(',', ':'))}"
        comma = ","
    yield "\n]}\n"


def zones_geojson(surface: Surface, units: str = "metric") -> str:
    """Each stem's inclusion zone, in the tract's own coordinates, not longitude and latitude."""
    return "".join(zones_geojson_parts(surface, units))


def _plain_zones(design: Design, scale: float) -> Iterator[tuple[float, Any]]:
    """Each zone's area, and its outline with no more corners than keep that area to 0.1 %."""
    import shapely

    for zones in zone_batches(design, 128):
        areas = shapely.area(zones)
        widths = areas / np.maximum(shapely.length(zones), 1e-9)
        plain = shapely.simplify(zones, _STRAYING * widths)
        plain = shapely.transform(plain, lambda points: np.round(points * scale, 6))
        yield from zip((areas * scale**2).tolist(), plain, strict=True)


def _shape(zone: Any) -> dict[str, Any] | None:
    """A GeoJSON geometry, whose outer rings run anticlockwise as RFC 7946 asks."""
    import shapely
    from shapely.geometry.polygon import orient

    if zone.is_empty:
        return None
    polygons = [
        [shapely.get_coordinates(ring).tolist() for ring in shapely.get_rings(orient(part))]
        for part in shapely.get_parts(zone)
    ]
    if len(polygons) == 1:
        return {"type": "Polygon", "coordinates": polygons[0]}
    return {"type": "MultiPolygon", "coordinates": polygons}
