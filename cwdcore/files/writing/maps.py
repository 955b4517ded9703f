"""Results as files that GIS programs open. Large ones come in parts, to be streamed.

Where the tract's reference system is known, they land in place, whatever the units shown.
"""

import json
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from cwdcore.arrays import Floats
from cwdcore.errors import InputError
from cwdcore.survey.design import Design
from cwdcore.survey.surface import Surface
from cwdcore.survey.tract import Tract
from cwdcore.survey.zones import zone_batches
from cwdcore.units import conversion, convert, heading

_NO_DATA = -9999
_STRAYING = 1e-3
"""How far a written outline may stray from its zone, as a share of area ÷ perimeter."""

_Part = Sequence[Floats]
"""A polygon's closed outer ring, and then its holes."""


def surface_ascii_grid_parts(surface: Surface, units: str = "metric") -> Iterator[str]:
    """The surface as an ESRI ASCII grid (``.asc``), whose first row is the northernmost."""
    grid, reference = surface.grid, surface.design.tract.reference
    scale = 1 / reference.unit if reference else conversion("m", units)[1]
    west, south, cell = (scale * size for size in (*grid.bounds[:2], grid.cell))
    rows, columns = grid.shape
    yield f"ncols {columns}\nnrows {rows}\nxllcorner {west:.15g}\nyllcorner {south:.15g}\n"
    yield f"cellsize {cell:.15g}\nNODATA_value {_NO_DATA}\n"
    pattern = " ".join(["%.10g"] * columns) + "\n"
    for row in reversed(range(rows)):
        values = convert(surface.values[row], surface.unit, units)
        if grid.inside is not None:
            values = np.where(grid.inside[row], values, _NO_DATA)
        yield pattern % tuple(values.tolist())


def projection(tract: Tract) -> str:
    """The ``.prj`` file that puts an ASCII grid of the same name in its place."""
    if tract.reference is None:
        raise InputError("The tract's reference system is not known: set crs.")
    return tract.reference.wkt()


def zones_geojson_parts(surface: Surface, units: str = "metric") -> Iterator[str]:
    """Each stem's inclusion zone: in longitude and latitude if the tract's place is known, and
    otherwise in its own coordinates."""
    design, square = surface.design, conversion("m²", units)[1]
    amounts = convert(design.stems.amount(surface.attribute), surface.unit, units).tolist()
    keys = "id", heading(surface.attribute, surface.unit, units), heading("zone_area", "m²", units)
    stems = zip(design.stems.id.tolist(), amounts, _plain_zones(design), strict=True)
    features = (
        (dict(zip(keys, (name, amount, area * square), strict=True)), parts)
        for name, amount, (area, parts) in stems
    )
    return _collection(f"{design.method.name} zones", features, design.tract, units)


def boundary_geojson(tract: Tract, units: str = "metric") -> str:
    """The tract's outline, in the coordinates of `zones_geojson_parts`."""
    area = {heading("area", "ha", units): convert(tract.hectares, "ha", units)}
    return "".join(_collection("boundary", [(area, tract.polygon.parts())], tract, units))


def _plain_zones(design: Design) -> Iterator[tuple[float, list[_Part]]]:
    """Each zone's area, and its outline with no more corners than keep that area to 0.1 %."""
    import shapely

    for zones in zone_batches(design, 128):
        areas = shapely.area(zones)
        widths = areas / np.maximum(shapely.length(zones), 1e-9)
        parts, owners = shapely.get_parts(
            shapely.simplify(zones, _STRAYING * widths), return_index=True
        )
        outlines: list[list[_Part]] = [[] for _ in zones]
        for part, owner in zip(parts, owners, strict=True):
            if not part.is_empty:
                outlines[owner].append([*map(shapely.get_coordinates, shapely.get_rings(part))])
        yield from zip(areas.tolist(), outlines, strict=True)


def _collection(
    name: str, features: Iterable[tuple[dict[str, Any], Sequence[_Part]]], tract: Tract, units: str
) -> Iterator[str]:
    reference, scale = tract.reference, conversion("m", units)[1]

    def placed(ring: Floats, hole: bool) -> Any:
        # RFC 7946 has outer rings run anticlockwise, and holes clockwise.
        x, y = (ring - ring[0]).T
        ring = ring[::-1] if (x[:-1] @ y[1:] > x[1:] @ y[:-1]) == hole else ring
        if reference:
            return np.column_stack(reference.to_degrees(*ring.T)).round(10).tolist()
        return (ring * scale).round(6).tolist()

    yield f'{{"type":"FeatureCollection","name":{json.dumps(name)},"features":['
    for number, (properties, parts) in enumerate(features):
        polygons = [[placed(ring, i > 0) for i, ring in enumerate(part)] for part in parts]
        feature = {"type": "Feature", "properties": properties, "geometry": _geometry(polygons)}
        yield (",\n" if number else "\n") + json.dumps(feature, separators=(",", ":"))
    yield "\n]}\n"


def _geometry(polygons: list[Any]) -> dict[str, Any] | None:
    if len(polygons) == 1:
        return {"type": "Polygon", "coordinates": polygons[0]}
    return {"type": "MultiPolygon", "coordinates": polygons} if polygons else None
