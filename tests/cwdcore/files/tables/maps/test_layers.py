"""Points and lines from GeoJSON, shapefiles and GeoPackages."""

import csv
import io
import json
import math
import sys

import numpy as np
import pyproj
import pytest
from shapely import LineString, MultiLineString, Point, box

import cwdcore as cwd
from cwdcore.errors import InputError
from cwdcore.files.boundaries import read_boundary
from cwdcore.files.reading import read_logs, read_tally, read_trees
from dashboard.cli import main
from tests.cwdcore.files import made_files as made

maps = pytest.mark.parametrize("make", made.MAPS, ids=lambda make: make.__name__)
EARTH = pyproj.Geod(ellps="WGS84")
STARTS = [(15.0, 60.0), (15.0005, 60.0002), (14.9997, 60.0004)]
BEARINGS, LENGTHS = [90, 30, 200], [4.0, 6.5, 12.0]


def lines(crs):
    """Logs that were laid out on the ellipsoid."""
    into = pyproj.Transformer.from_crs(4326, crs, always_xy=True).transform
    return [
        ([f"L{i}", 30, 20], LineString([into(*start), into(*EARTH.fwd(*start, bearing, n)[:2])]))
        for i, (start, bearing, n) in enumerate(zip(STARTS, BEARINGS, LENGTHS, strict=True))
    ]


@maps
@pytest.mark.parametrize(
    ("code", "kept"), [(4326, "local:"), (32633, "EPSG:32633"), (3857, "local:")]
)
def test_lines_are_logs_of_their_length_on_the_ground(make, code, kept):
    logs = read_logs(make(["id", "butt", "top"], lines(code), code))
    assert logs.length == pytest.approx(LENGTHS, rel=5e-4)
    assert (90 - logs.angle) % 360 == pytest.approx(BEARINGS, abs=0.01)
    assert cwd.Tract.around(logs).crs.startswith(kept)


def test_a_projection_without_a_code():
    own = "+proj=tmerc +lon_0=14.3 +k=0.9 +datum=WGS84 +units=ft"
    logs = read_logs(made.zipped_shapefile(["id", "butt", "top"], lines(own), own))
    assert logs.length == pytest.approx(LENGTHS, rel=1e-4)


def test_ends_in_degrees_in_a_table_keep_their_length_far_from_the_centre():
    rows = [(15, lat, *EARTH.fwd(15, lat, 90, 10)[:2], 20) for lat in (59.0, 60.0, 61.0)]
    text = "lon1,lat1,lon2,lat2,diameter\n" + "\n".join(",".join(map(str, row)) for row in rows)
    assert read_logs(text.encode()).length == pytest.approx([10] * 3, rel=1e-5)


@maps
def test_a_maps_unit_is_that_of_its_positions_alone(make):
    features = [([10, 60, 1], Point(7_600_000 + 100 * i, 700_000)) for i in range(2)]
    trees = read_trees(make(["dbh", "height", "x"], features, 2913), units="us")
    assert np.diff(trees.x) == pytest.approx(30.48)
    assert trees.dbh == pytest.approx([0.254] * 2)
    features = [([10, 60], Point(500_000 + 100 * i, 6e6)) for i in range(2)]
    trees = read_trees(make(["dbh", "height"], features, 32633), units="us")
    assert (np.diff(trees.x)[0], trees.dbh[0]) == pytest.approx((100, 0.254))


@maps
def test_without_a_system_coordinates_may_be_local(make):
    features = [([30, 20], Point(x, y)) for x, y in [(26, 69), (40, 12), (71, 33)]]
    trees = read_trees(make(["dbh", "height"], [*features, ([25, 18], None)]))
    assert trees.x[:3].tolist() == [26, 40, 71]
    assert "read as lengths" in trees.notes[0]
    assert any("Row 5: no position" in note for note in trees.notes)


@maps
def test_a_tally_is_its_attributes(make):
    rows = [["A", 20], ["A", 30], ["B", 10]]
    features = [(row, Point(15 + i / 1e4, 60)) for i, row in enumerate(rows)]
    tally = read_tally(make(["plot", "diameter"], features, 4326), cwd.method("lis2", transect=25))
    assert tally.pieces["diameter"] == pytest.approx([0.2, 0.3, 0.1])
    assert list(tally.points) == ["A", "B"]


@maps
def test_bends_parts_and_polygons(make):
    def read(shape, reader=read_logs):
        return reader(make(["diameter"], [([20], shape)], 32633))

    x, y = 500_000, 6e6
    bent = LineString([(x, y), (x + 3, y + 2), (x + 6, y)])
    assert "Row 2: the line bends" in read(bent).notes[0]
    with pytest.raises(InputError, match=r"Row 2 .* several parts"):
        read(MultiLineString([bent, [(x, y + 9), (x + 2, y + 9)]]))
    with pytest.raises(InputError, match="has lines, but trees are points"):
        read(bent, read_trees)
    with pytest.raises(InputError, match="boundary"):
        read(box(x, y, x + 200, y + 50))
    tract = read(box(x, y, x + 200, y + 50), read_boundary).tract
    assert (tract.hectares, tract.crs) == (pytest.approx(1), "EPSG:32633")


def test_a_shapefile_by_its_path_keeps_its_system_in_exports(tmp_path, capsys):
    for name, content in made.shapefile_parts(["id", "butt", "top"], lines(32633), 32633).items():
        (tmp_path / name).write_bytes(content)
    logs, zones = str(tmp_path / "stems.shp"), tmp_path / "zones.geojson"
    assert main(["surface", "--logs", logs, "--save", str(zones)]) == 0
    corner = np.array(json.loads(zones.read_text())["features"][0]["geometry"]["coordinates"])
    assert corner.reshape(-1, 2).mean(axis=0) == pytest.approx(STARTS[0], abs=1e-4)
    plain = tmp_path / "plain.csv"
    assert main(["logs", logs, "--save", str(plain)]) == 0
    first = next(csv.DictReader(io.StringIO(plain.read_text())))
    middle = EARTH.fwd(*STARTS[0], 90, 2)[:2]
    assert (float(first["longitude"]), float(first["latitude"])) == pytest.approx(middle, abs=1e-7)


def test_a_deleted_record_takes_its_shape_with_it():
    parts = made.shapefile_parts(["id", "butt", "top"], lines(32633), 32633)
    table = bytearray(parts["stems.dbf"])
    table[int.from_bytes(table[8:10], "little")] = ord("*")
    logs = read_logs(made.zipped(parts | {"stems.dbf": bytes(table)}))
    assert logs.length == pytest.approx(LENGTHS[1:], rel=5e-4)


def test_what_a_shapefile_lacks_is_named(monkeypatch):
    parts = made.shapefile_parts(["id", "butt", "top"], lines(4326), 4326)
    with pytest.raises(InputError, match=r"Zip it together with its \.dbf"):
        read_logs(parts["stems.shp"])
    with pytest.raises(InputError, match=r"lacks its \.dbf"):
        read_logs(made.zipped({"stems.shp": parts["stems.shp"]}))
    monkeypatch.setitem(sys.modules, "shapefile", None)
    with pytest.raises(InputError, match=r'pip install "cwdlab\[gis\]"'):
        read_logs(made.zipped(parts))


def test_the_layer_that_suits_is_found_and_views_are_not_run():
    more = """
        CREATE TABLE crews (name, size); INSERT INTO crews VALUES ('B', 2);
        CREATE VIEW endless AS WITH RECURSIVE n(i) AS (SELECT 1 UNION SELECT i + 1 FROM n)
        SELECT i FROM n ORDER BY -i;
        INSERT INTO gpkg_contents VALUES ('crews', 'attributes'), ('endless', 'attributes');
    """
    logs = read_logs(made.geopackage(["id", "butt", "top"], lines(4326), 4326, more))
    assert "Read the layer 'stems', not 'crews'." in logs.notes
    assert math.isclose(logs.length.sum(), sum(LENGTHS), rel_tol=1e-5)


def test_faults_in_geojson_are_placed():
    data = made.geojson(["dbh"], [([20], Point(15, 60)), ([30], Point(15.25, 60))])
    with pytest.raises(InputError, match=r"Row 3 \(feature 2\) has no valid geometry"):
        read_trees(data.replace(b"15.25", b"null"))
    with pytest.raises(InputError, match="JSON"):
        read_trees(b"// exported\n" + data)


@pytest.mark.parametrize(
    ("name", "crs"),
    [
        ("urn:ogc:def:crs,crs:EPSG::25833,crs:EPSG::5941", 25833),
        ("EPSG:25833+5941", 25833),
        ("EPSG:5973", 25833),
        ("http://www.opengis.net/def/crs/EPSG/0/3006", 3006),
        ("urn:ogc:def:crs:ESRI::102013", "ESRI:102013"),
        ("ESRI:54009", "ESRI:54009"),
        ("EPSG:6933", 6933),
    ],
)
def test_compound_esri_and_equal_area_systems(name, crs):
    document = json.loads(made.geojson(["id", "butt", "top"], lines(crs)))
    document["crs"] = {"type": "name", "properties": {"name": name}}
    logs = read_logs(json.dumps(document).encode())
    assert logs.length == pytest.approx(LENGTHS, rel=5e-4)
    assert "far outside" not in " ".join(logs.notes)


@maps
@pytest.mark.parametrize(("true", "named"), [(27572, 2154), (32633, 27700), (2154, 2056)])
def test_coordinates_outside_their_systems_area_are_warned_of(make, true, named):
    place = pyproj.Transformer.from_crs(4326, true, always_xy=True).transform(5, 47)
    features = [([30], Point(place)), ([20], Point(place[0] + 9, place[1]))]
    assert (
        f"outside the area of EPSG:{named}" in read_trees(make(["dbh"], features, named)).notes[0]
    )


def test_a_shapefiles_code_page_can_be_in_its_table():
    parts = made.shapefile_parts(["id", "dbh"], [(["D?b", 30], Point(5, 5))])
    table = parts["stems.dbf"].replace(b"D?b", "Dąb".encode("cp1250"))
    parts["stems.dbf"] = table[:29] + b"\xc8" + table[30:]
    assert list(read_trees(made.zipped(parts)).id) == ["Dąb"]
