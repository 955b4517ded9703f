"""Results as text that spreadsheets and GIS programs open. Every function returns the file."""

import csv
import io
import json
import math
import re
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from cwdcore.stems.base import Stems
from cwdcore.stems.trees import Trees
from cwdcore.survey.surface import Surface
from cwdcore.units import conversion, convert

FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
"""How a cell starts if a spreadsheet would run it."""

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


def surface_csv(surface: Surface, units: str = "metric") -> str:
    """One row a cell: its centre, and its estimate of the tract's total. x runs fastest."""
    grid = surface.grid
    rows, columns = (np.arange(count) for count in grid.shape)
    centres = grid.centre(rows + grid.first_row, columns + grid.first_column)
    xs, ys = ([f"{v:.12g}" for v in convert(axis, "m", units)] for axis in centres)
    names = ("x", "m"), ("y", "m"), (surface.attribute, surface.unit)
    lines = [",".join(heading(*name, units) for name in names)]
    for y, values in zip(ys, convert(surface.values, surface.unit, units), strict=True):
        lines.append("\n".join(f"{x},{y},%.10g" for x in xs) % tuple(values.tolist()))
    return "\n".join(lines) + "\n"


def surface_ascii_grid(surface: Surface, units: str = "metric") -> str:
    """The surface as an ESRI ASCII grid (``.asc``), whose first row is the northernmost."""
    rows, columns = surface.grid.shape
    west, south, cell = (convert(v, "m", units) for v in (*surface.bounds[:2], surface.grid.cell))
    lines = [
        f"ncols {columns}", f"nrows {rows}", f"xllcorner {west:.15g}", f"yllcorner {south:.15g}",
        f"cellsize {cell:.15g}", "NODATA_value -9999",
    ]  # fmt: skip
    pattern = " ".join(["%.10g"] * columns)
    values = convert(surface.values, surface.unit, units)
    lines += [pattern % tuple(row.tolist()) for row in values[::-1]]
    return "\n".join(lines) + "\n"


def zones_geojson(surface: Surface, units: str = "metric") -> str:
    """Each stem's inclusion zone, in the tract's own coordinates, not longitude and latitude."""
    import shapely

    stems, scale = surface.design.stems, conversion("m", units)[1]
    amounts = convert(stems.amount(surface.attribute), surface.unit, units)
    features = []
    for name, amount, zone in zip(stems.id.tolist(), amounts, surface.zones(), strict=True):
        scaled = shapely.transform(zone, lambda points: np.round(points * scale, 6))
        properties = {
            "id": name,
            heading(surface.attribute, surface.unit, units): float(amount),
            heading("zone_area", "m²", units): scaled.area,
        }
        features.append({"type": "Feature", "properties": properties, "geometry": _shape(scaled)})
    collection = {"type": "FeatureCollection", "name": f"{surface.design.method.name} zones"}
    return json.dumps({**collection, "features": features}, separators=(",", ":")) + "\n"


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
