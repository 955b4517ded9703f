import csv
import io
import json
import tracemalloc
from itertools import islice
from pathlib import Path

import numpy as np
import pytest
import shapely

import cwdcore as cwd
from cwdcore.files import scenario_file
from cwdcore.files.reading import read_logs, read_trees
from cwdcore.files.writing import exports, maps

FIXTURES = Path(__file__).parents[3] / "data" / "scenarios"
SURFACE = cwd.Scenario.of(
    method="pds", count=12, tract_width=40, tract_height=30, margin=0
).surface()


@pytest.mark.parametrize("units", ["metric", "us"])
@pytest.mark.parametrize(("kind", "read"), [("logs", read_logs), ("trees", read_trees)])
def test_a_population_reads_back_the_same_under_either_switch(kind, read, units):
    stems = cwd.Scenario.of(stems=kind, count=20).stems
    for switch in ("metric", "us"):
        back = read(exports.stems_csv(stems, units).encode(), units=switch)
        for name in (*stems.columns, "butt_diameter"):
            np.testing.assert_allclose(getattr(back, name), getattr(stems, name), rtol=1e-9)
        assert back.notes == ()


def test_formulas_stay_text_and_read_back():
    names = ["=1+1", "+A1", "-A1", "@SUM(A1)", 'a "b", c', "-5"]
    logs = cwd.Scenario.of(count=len(names)).stems.replace(id=names)
    text = exports.stems_csv(logs)
    written = [row[0] for row in csv.reader(io.StringIO(text))][1:]
    assert written[:6] == ["'=1+1", "'+A1", "'-A1", "'@SUM(A1)", 'a "b", c', "-5"]
    assert read_logs(text.encode()).id.tolist() == names


def test_the_csv_gives_each_point_its_own_tally():
    table = np.loadtxt(
        io.StringIO("".join(exports.surface_csv_parts(SURFACE))), delimiter=",", skiprows=1
    )
    assert len(table) == SURFACE.values.size
    for x, y, value in table[table[:, 2] > 0][::40]:
        assert SURFACE.tally_at(x, y).value == pytest.approx(value)


def test_the_ascii_grid_runs_from_the_north_in_the_units_asked_for():
    lines = "".join(maps.surface_ascii_grid_parts(SURFACE, "us")).splitlines()
    head = {key: float(value) for key, value in map(str.split, lines[:6])}
    values = np.loadtxt(lines[6:])
    assert values.shape == (head["nrows"], head["ncols"])
    for row, column in np.argwhere(values)[::40]:
        x = head["xllcorner"] + (column + 0.5) * head["cellsize"]
        y = head["yllcorner"] + (head["nrows"] - row - 0.5) * head["cellsize"]
        cubic_metres = SURFACE.tally_at(x * 0.3048, y * 0.3048).value
        assert values[row, column] == pytest.approx(cubic_metres / 0.3048**3)


def test_geojson_zones_have_the_area_that_pds_gives_them():
    features = json.loads("".join(maps.zones_geojson_parts(SURFACE)))["features"]
    assert len(features) == 12
    for feature in features:
        zone = shapely.geometry.shape(feature["geometry"])
        assert zone.exterior.is_ccw
        assert zone.area == pytest.approx(2 * 50 * feature["properties"]["volume_m3"], rel=1e-3)


@pytest.mark.parametrize("kind", ["logs", "trees"])
def test_a_scenario_reopens_with_its_own_population(kind):
    own = cwd.Scenario.of(stems=kind, count=5).stems.replace(notes=["Row 2: Föhre."])
    scenario = cwd.Scenario.of(own, slope=20, edge="mirage")
    saved = scenario_file.loads(scenario_file.dumps(scenario, "us").encode("utf-16"))
    assert saved == (scenario, "us")
    assert saved.scenario.own.notes == own.notes


@pytest.mark.parametrize("name", ["version-1-own-logs", "version-1-synthetic-trees"])
def test_kept_version_1_files_give_the_figures_they_were_saved_with(name):
    surface = scenario_file.loads((FIXTURES / f"{name}.json").read_bytes()).scenario.surface()
    for figure, value in json.loads((FIXTURES / "figures.json").read_text())[name].items():
        assert getattr(surface, figure) == pytest.approx(value, rel=1e-9)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"version": 1', '"version": 5', "version '5'"),
        ('"cwdlab scenario"', '"other"', "not a scenario"),
        ('"k":', '"kk":', "Unknown setting 'kk'"),
        ('"units": "us"', '"units": []', "Unknown units"),
        ('"length": [', '"length": [1,', "one length"),
        ('"length"', '"size"', "numeric columns"),
        ('"id": [', '"id": [3,', "list of texts"),
        ("}", "", "JSON"),
    ],
)
def test_a_damaged_scenario_is_refused(old, new, cause):
    text = (FIXTURES / "version-1-own-logs.json").read_text()
    assert old in text
    with pytest.raises(cwd.InputError, match=cause):
        scenario_file.loads(text.replace(old, new))


@pytest.mark.parametrize("name", ["dlpds", "sausage", "prs", "hps", "lis2"])
def test_written_outlines_are_short_and_keep_their_area(name):
    surface = cwd.Scenario.of(method=name, count=30).surface()
    features = json.loads("".join(maps.zones_geojson_parts(surface)))["features"]
    zones = [shapely.geometry.shape(feature["geometry"]) for feature in features]
    assert shapely.get_num_coordinates(zones).max() < 200
    assert shapely.is_valid(zones).all()
    exact = surface.design.method.area(surface.design.layout)
    np.testing.assert_allclose(shapely.area(zones), exact, rtol=1e-3)


@pytest.mark.parametrize(
    "write", [maps.zones_geojson_parts, exports.surface_csv_parts, maps.surface_ascii_grid_parts]
)
def test_the_start_of_a_large_export_takes_little_memory(write):
    surface = cwd.Scenario.of(method="pds", k=1, count=20_000, cell=0.1).surface()
    tracemalloc.start()
    parts = list(islice(write(surface), 5))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert len(parts) == 5
    assert peak < (20e6 if write is maps.zones_geojson_parts else 1e6)


@pytest.mark.parametrize("name", ["version-1-own-logs", "version-1-synthetic-trees"])
def test_a_scenario_that_needs_nothing_new_is_written_as_version_1(name):
    text = (FIXTURES / f"{name}.json").read_text()
    assert json.loads(scenario_file.dumps(*scenario_file.loads(text))) == json.loads(text)
