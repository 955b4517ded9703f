"""Our reading of well-known binary against shapely's writing."""

import json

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
