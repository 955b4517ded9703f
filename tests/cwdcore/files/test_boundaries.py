"""Boundaries from files, and exports in their place on the Earth, held to pyproj."""

import csv
import io
import json

import numpy as np
import pyproj
import pytest
import shapely

import cwdcore as cwd
from cwdcore.files.boundaries import read_boundary
from cwdcore.files.writing import exports, maps
from cwdcore.studies import read_study
from dashboard.cli import main

SHELL = [(15.0, 60.0), (15.002, 60.0), (15.002, 60.001), (15.001, 60.0006), (15.0, 60.001)]
POND = [(15.0003, 60.0002), (15.0006, 60.0002), (15.0004, 60.0004)]
STAND = shapely.Polygon(SHELL, [POND])
GEOD = pyproj.Geod(ellps="WGS84")
AREA = sum(
    s * abs(GEOD.polygon_area_perimeter(*np.transpose(r))[0]) for s, r in [(1, SHELL), (-1, POND)]
)
TREES = np.array([(15.0002, 60.0007), (15.0015, 60.0003), (15.0011, 60.0001), (15.001, 60.0009)])
"""The last stands in the bay, outside the stand."""


def in_system(code, points):
    transformer = pyproj.Transformer.from_crs(4326, code, always_xy=True)
    return np.column_stack(transformer.transform(*np.transpose(points)))


def geojson(*shapes, code=None):
    if code:
        shapes = shapely.transform(shapes, lambda points: in_system(code, points))
    features = [{"type": "Feature", "geometry": shape.__geo_interface__} for shape in shapes]
    crs = {"type": "name", "properties": {"name": f"urn:ogc:def:crs:EPSG::{code}"}}
    return json.dumps(
        {"type": "FeatureCollection", "features": features, "crs": code and crs}
    ).encode()


def table(header, rows):
    return "\n".join([header, *(",".join(map(str, row)) for row in rows)]).encode()


@pytest.mark.parametrize(
    ("data", "crs", "within"),
    [
        (geojson(STAND), "local:15.001,60.0005", 1e-4),
        (geojson(STAND).decode().encode("utf-16"), "local:15.001,60.0005", 1e-4),
        (geojson(STAND, code=32633), "EPSG:32633", 1e-3),
        (geojson(STAND, code=3857), "local:15.001,60.0005", 1e-4),
        (geojson(STAND, code=4258), "local:15.001,60.0005", 1e-4),
        (table("lon,lat", [*SHELL, SHELL[0], *POND]), "local:15.001,60.0005", 1e-4),
        (
            table("Lat,Long,Ring", [(y, x, "ab"[i > 4]) for i, (x, y) in enumerate(SHELL + POND)]),
            "local:15.001,60.0005",
            1e-4,
        ),
        (table("x,y", [*SHELL, SHELL[0], *POND]), "local:15.001,60.0005", 1e-4),
    ],
    ids=lambda value: "" if isinstance(value, bytes) else None,
)
def test_every_form_of_one_stand_has_its_area_on_the_ellipsoid(data, crs, within):
    tract = read_boundary(data).tract
    assert (tract.crs, tract.polygon.holes) == (crs, [False, True])
    assert tract.area == pytest.approx(AREA, rel=within)
    back = shapely.from_geojson(maps.boundary_geojson(tract)).geoms[0]
    assert shapely.hausdorff_distance(back, STAND) < 1e-8
    assert (back.exterior.is_ccw, back.interiors[0].is_ccw) == (True, False)


@pytest.mark.parametrize(
    ("data", "units", "area"),
    [
        (b"Easting;Northing\n0;0\n10,5;0\n0;20", "metric", 105),
        (b"x (ft),y (ft)\n0,0\n100,0\n0,200", "metric", 929.0304),
        (b"x,y\n0,0\n100,0\n0,200", "us", 929.0304),
        (b"x,y\n0,0\n360,0\n0,360", "metric", 64_800),
        (b"ring,x,y\nA,0,0\na,10,0\n,0,20\nB,1,1\n,3,1\n,1,3", "metric", 98),
        (b"0,0\n10,0\n0,20", "metric", 100),
        (b"[[0,0],[10,0],[0,20]]", "metric", 100),
        (geojson(shapely.box(0, 0, 10, 10), shapely.box(10, 0, 30, 5)), "metric", 200),
        (geojson(shapely.box(0, 0, 10, 10), shapely.box(20, 0, 30, 5)), "metric", 150),
    ],
)
def test_plain_coordinates(data, units, area):
    tract = read_boundary(data, units=units).tract
    assert (tract.area, tract.crs) == (pytest.approx(area), "unknown")


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"x,y\n0,0\n9,9\n9,0\n0,9", "corner 1 to corner 2 meets"),
        (b"x,y\n0,0\n9,\n9,0\n0,9", "Row 3, column 'y'"),
        (b"x,y\n0,0\n9,nine\n9,0\n0,9", "Row 3, column 'y'"),
        (b"x,y\n0,0\n9,9", "at least 3 corners"),
        (b"ring,x,y\na,0,0\na,9,0\na,0,9\nb,1,1", "Row 5 starts a ring"),
        (b"a,b,c\n1,2,3", "the columns x and y"),
        (b"lon,lat\n45,120\n45.1,120\n45,120.1", "Corner 1, at .45, 120., is no longitude"),
        (b'{"type": "Point", "coordinates": [1, 2]}', "no polygon"),
        (b'{"type": "Polygon", "coordinates": 3}', "not laid out"),
        (b'{"type": "Polygon", "coordinates": [[[0,0],[9,0],[0,9]]], "crs": 5}', "has no name"),
        (b'{"type": "Polygon"', "not valid GeoJSON"),
        (b"<kml></kml>", "Save this boundary as GeoJSON"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(data, cause):
    with pytest.raises(cwd.InputError, match=cause):
        read_boundary(data)


@pytest.mark.parametrize(
    ("crs", "cause"), [("EPSG:4326", "in degrees"), ("99999", "not the code"), ("utm", "such as")]
)
def test_a_bad_reference_system_is_refused(crs, cause):
    with pytest.raises(cwd.InputError, match=cause):
        cwd.Tract(crs=crs)


@pytest.mark.parametrize("units", ["metric", "us"])
@pytest.mark.parametrize("code", [None, 32633])
def test_a_mapped_stands_exports_land_on_its_trees(tmp_path, capsys, code, units):
    places = in_system(code, TREES) if code else TREES
    header = "x (m),y (m)" if code else "lon,lat"
    (tmp_path / "trees.csv").write_bytes(
        table(f"{header},dbh (cm),height (m)", [(*p, 30, 20) for p in places])
    )
    (tmp_path / "stand.geojson").write_bytes(geojson(STAND))
    flags = ["--trees", tmp_path / "trees.csv", "--boundary", tmp_path / "stand.geojson", "--json"]
    flags += ["--edge", "weights", "--method", "plot", "--units", units]
    flags += [f"--save={tmp_path}/out.{ending}" for ending in ("geojson", "asc", "csv")]
    main(["surface", *map(str, flags), *(["--crs", str(code)] if code else [])])
    result = json.loads(capsys.readouterr().out)
    assert (result["count"], result["notes"][-1]) == (3, "Left out: 1 tree outside the boundary.")
    assert result["area"] * (4046.8564 if units == "us" else 1e4) == pytest.approx(AREA, rel=1e-3)

    zones = shapely.from_geojson((tmp_path / "out.geojson").read_text()).geoms
    centres = shapely.get_coordinates(shapely.centroid(zones))
    assert GEOD.inv(*centres.T, *TREES[:3].T)[2].max() < 0.01

    lines = (tmp_path / "out.asc").read_text().splitlines()
    head = {key: float(value) for key, value in map(str.split, lines[:6])}
    values = np.loadtxt(lines[6:])[::-1]
    x, y = in_system(pyproj.CRS((tmp_path / "out.prj").read_text()), TREES).T
    cells = np.array([y - head["yllcorner"], x - head["xllcorner"]]) / head["cellsize"]
    assert (values[tuple(cells.astype(int))] > 0).tolist() == [True, True, True, False]
    assert values[tuple(cells[:, 3].astype(int))] == head["NODATA_value"]

    points = np.loadtxt(tmp_path / "out.csv", delimiter=",", skiprows=1)
    assert len(points) == result["cells"]
    assert points[:, 2].mean() == pytest.approx(result["mean"])
    assert shapely.contains_xy(STAND.buffer(1e-7), *points[:, 3:].T).all()


def test_a_system_in_feet_keeps_its_own_coordinates():
    stand = shapely.box(-123.0, 44.5, -122.999, 44.501)
    tract = read_boundary(geojson(stand, code=2285)).tract
    assert tract.area == pytest.approx(abs(GEOD.geometry_area_perimeter(stand)[0]), rel=0.01)
    surface = cwd.Scenario.of(**tract.settings(), count=3).surface()
    west = float("".join(maps.surface_ascii_grid_parts(surface)).splitlines()[2].split()[1])
    assert west == pytest.approx(in_system(2285, stand.exterior.coords)[:, 0].min(), abs=0.001)
    text = exports.stems_csv(surface.design.stems, "metric", tract.reference)
    for row in csv.DictReader(io.StringIO(text)):
        assert shapely.contains_xy(stand, float(row["longitude"]), float(row["latitude"]))


def test_unmapped_logs_are_scattered_inside_the_boundary():
    tract = read_boundary(geojson(STAND)).tract
    logs = cwd.read_logs(table("length,diameter", [(9, 30)] * 200), tract=tract)
    assert tract.holds(*logs.ends().T).all()


def test_a_study_takes_files_and_shapes_as_boundaries(tmp_path):
    (tmp_path / "stand.geojson").write_bytes(geojson(STAND))
    (tmp_path / "study.toml").write_text(
        '[settings]\nboundary = ["stand.geojson", "ell"]\nedge = "weights"\n'
        '[[methods]]\nmethod = "pds"'
    )
    study = read_study(tmp_path / "study.toml")
    rows = [dict(zip(study.columns, *study.rows(i, [{}]).values(), strict=True)) for i in (0, 1)]
    assert [row["boundary"] for row in rows] == ["stand.geojson", "ell"]
    assert [row["area"] for row in rows] == pytest.approx([AREA / 1e4, 0.6975], rel=1e-4)
    (tmp_path / "stand.geojson").write_bytes(geojson(shapely.Polygon(SHELL)))
    assert read_study(tmp_path / "study.toml").fingerprint != study.fingerprint
