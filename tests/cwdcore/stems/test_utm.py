"""Our UTM against PROJ's."""

import sys

import numpy as np
import pyproj
import pytest
from shapely import LineString

from cwdcore.files.reading import read_logs
from cwdcore.stems import reference, utm
from tests.cwdcore.files import made_files as made

LATITUDES = {32601: 60, 32633: 2, 32660: 80, 32719: -45, 25832: 52, 26910: 45, 26919: 44}


@pytest.mark.parametrize("code", LATITUDES)
def test_a_zone_is_projs_to_two_millimetres_and_is_known_by_its_prj(code):
    zone, crs = utm.zone_of(code), pyproj.CRS.from_epsg(code)
    east, north = np.random.default_rng(code).uniform(-2.9, 2.9, (2, 200))
    degrees = zone.meridian + east, LATITUDES[code] + north
    metres = pyproj.Transformer.from_crs(crs.geodetic_crs, crs, always_xy=True).transform(*degrees)
    assert np.array(zone.from_degrees(*degrees)) == pytest.approx(np.array(metres), abs=2e-3)
    assert np.array(zone.to_degrees(*metres)) == pytest.approx(np.array(degrees), abs=2e-8)
    assert utm.code_in(crs.to_wkt("WKT1_ESRI")) == utm.code_in(crs.to_wkt("WKT1_GDAL")) == code


@pytest.mark.parametrize("code", [26710, 3006, 2263, 32661, 3740])
def test_other_systems_are_left_to_proj(code):
    assert utm.zone_of(code) is None
    assert utm.code_in(pyproj.CRS.from_epsg(code).to_wkt("WKT1_ESRI")) is None


@pytest.mark.parametrize("make", made.MAPS, ids=lambda make: make.__name__)
def test_a_map_in_utm_is_read_without_pyproj(make, monkeypatch):
    line = LineString([(510_000, 6_650_000), (510_003, 6_650_004)])
    data = make(["id", "butt", "top"], [(["L1", 30, 20], line)], 32633)
    reference._looked_up.cache_clear()
    monkeypatch.setitem(sys.modules, "pyproj", None)
    assert read_logs(data).length == pytest.approx([5])
