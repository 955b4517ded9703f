"""Our reading of well-known binary against shapely's writing."""

import json
import struct

import pytest
import shapely

from cwdcore.errors import InputError
from cwdcore.files.tables.maps import wkb

SHAPES = [
    "POINT Z (1 2 3)",
    "LINESTRING (0 0, 1.5 2, 3 1)",
    "POLYGON Z ((0 0 1, 9 0 1, 9 9 1, 0 0 1), (5 1 1, 8 1 1, 8 4 1, 5 1 1))",
    "MULTIPOINT (1 2, 3 4)",
    "MULTILINESTRING Z ((0 0 5, 1 1 6), (2 2 7, 3 3 8))",
    "MULTIPOLYGON (((0 0, 1 0, 1 1, 0 0)), ((5 5, 6 5, 6 6, 5 5)))",
]


@pytest.mark.parametrize("text", SHAPES)
@pytest.mark.parametrize(("order", "flavor"), [(0, "iso"), (1, "iso"), (1, "extended")])
def test_a_geometry_is_read_flat_and_a_cut_one_is_refused(text, order, flavor):
    shape = shapely.from_wkt(text)
    data = shapely.to_wkb(shape, byte_order=order, flavor=flavor)
    flat = json.loads(shapely.to_geojson(shapely.force_2d(shape)))
    assert json.loads(json.dumps(wkb.geometry(data))) == flat
    for size in range(len(data)):
        with pytest.raises(InputError, match="damaged"):
            wkb.geometry(data[:size])


@pytest.mark.parametrize("kind", ["POINT", "LINESTRING", "POLYGON", "MULTIPOLYGON"])
def test_an_empty_geometry_is_none(kind):
    assert wkb.geometry(shapely.to_wkb(shapely.from_wkt(f"{kind} EMPTY"))) is None


def of_parts(kind, *parts):
    return struct.pack("<BII", 1, kind, len(parts)) + b"".join(parts)


def test_curves_that_are_all_straight_are_lines():
    out, back = (shapely.LineString(p).wkb for p in ([(0, 0), (4, 0), (4, 3)], [(4, 3), (0, 0)]))
    ring = of_parts(9, out, back)
    assert shapely.geometry.shape(wkb.geometry(of_parts(11, ring))).length == 12
    assert shapely.geometry.shape(wkb.geometry(of_parts(12, of_parts(10, ring)))).area == 6
    arc = struct.pack("<BII6d", 1, 8, 3, 4, 3, 1, 2, 0, 0)
    with pytest.raises(InputError, match="curves"):
        wkb.geometry(of_parts(9, out, arc))
    with pytest.raises(InputError, match="damaged"):
        wkb.geometry(of_parts(9, ring))
