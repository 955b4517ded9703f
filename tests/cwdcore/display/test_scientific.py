"""Results as pandas, numpy, xarray and shapely objects."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import shapely

import cwdcore as cwd
from cwdcore.studies import read_study, run_study
from tests.cwdcore.display.results import POND, SCENARIO, result

STATIONS = {
    "id": list("aaabb"),
    "x": [5, 5, 5, 9, 9],
    "y": 7,
    "diameter": [0.4, 0.3, 0.2, 0.3, 0.1],
}
ALONG = [0, 2, 5, 0, 6]
POPULATIONS = {
    "logs": lambda: result("logs"),
    "thin logs": lambda: result("logs").replace(butt_diameter=0.02, top_diameter=0.01),
    "trees": lambda: result("trees").replace(breast_height=1.37),
    "limbs": lambda: result("limbs"),
    "weathered": lambda: (
        cwd.Scenario.of(hollow=0.4, sunken=0.4, elevated=0.4, least_diameter=9).stems
    ),
    "log profiles": lambda: cwd.Logs.from_profiles(**STATIONS, angle=30, distance=ALONG),
    "tree profiles": lambda: cwd.Trees.from_profiles(**STATIONS, height=ALONG),
    "mixed logs": lambda: cwd.Logs.joined([result("logs"), result("limbs")]),
    "mixed trees": lambda: cwd.Trees.joined([result("trees"), POPULATIONS["tree profiles"]()]),
    "joined logs": lambda: cwd.Logs.joined([result("logs"), cwd.Scenario.of(seed=1).stems]),
}


@pytest.mark.parametrize("saved", [False, True])
@pytest.mark.parametrize("name", POPULATIONS)
def test_a_population_reads_back_from_its_frame_and_from_that_as_csv(name, saved):
    stems = POPULATIONS[name]()
    frame = stems.to_dataframe()
    read = cwd.read_logs if stems.kind == "logs" else cwd.read_trees
    again = read(frame.to_csv(index=False).encode() if saved else frame)
    assert again.ends() == pytest.approx(stems.ends(), abs=1e-6)
    assert again.butt_diameter == pytest.approx(stems.butt_diameter)
    for attribute in stems.attributes:
        assert again.amount(attribute) == pytest.approx(stems.amount(attribute))


def test_a_frame_is_a_copy_with_its_units_in_its_names():
    logs = result("logs")
    frame = logs.to_dataframe()
    assert frame["butt_diameter_m"].tolist() == logs.butt_diameter.tolist()
    assert frame.attrs["units"]["bulk_density_kg_per_m3"] == "kg/m³"
    frame.loc[0, "x_m"] = -1
    assert logs.x[0] != -1
    assert list(result("no logs").to_dataframe()) == list(frame)


@pytest.mark.parametrize(
    ("name", "column", "wanted"),
    [
        ("comparison", "sd_m3", lambda r: [entry.surface.sd for entry in r.entries]),
        ("sweep", "search_m", lambda r: r.search),
        ("coverage", "truth_rate", lambda r: r.truth_rate),
        ("samples", "high_m3", lambda r: r.high),
        ("samples", "n", lambda r: [r.points(i)[0].size for i in range(len(r))]),
        ("plan", "rate", lambda r: r.curve.rate),
        ("shortlist", "hours", lambda r: [offer.hours for offer in r.offers]),
        ("stem trials", "estimate_m3", lambda r: r.estimates),
        ("probe trials", "estimate_m", lambda r: r.estimates),
        ("point", "value_m3", lambda r: [term.value for term in r.terms]),
        (
            "reproduction",
            "median",
            lambda r: [e.median for t in r.paper.tables for e in r.compare(t)],
        ),
        ("description", "role", lambda r: [column.role for column in r.columns]),
    ],
)
def test_a_column_holds_the_results_own_figures(name, column, wanted):
    assert result(name).to_dataframe()[column].tolist() == list(wanted(result(name)))


def test_each_row_of_a_heat_map_is_the_surface_of_its_settings():
    frame = result("heat map").to_dataframe()
    assert len(frame) == 6
    for row in frame.itertuples():
        assert row.sd_m3 == SCENARIO.change(k=row.k_per_m, limit=row.limit_m).surface().sd


def test_estimates_have_a_row_for_each_group_change_and_attribute():
    found = result("estimates")
    frame = found.to_dataframe().set_index(["group", "attribute"])
    assert frame.loc[("2021", "volume"), "mean"] == found.groups["2021"].estimates["volume"].mean
    change = found.changes["2016 to 2021"].estimates["length"]
    assert frame.loc[("change, 2016 to 2021", "length"), ["se", "unit"]].tolist() == [
        change.se,
        "m/ha",
    ]


def test_a_tallys_frame_keeps_its_empty_points_and_reads_back():
    sheet = b"point,diameter (cm),species\nA,20,oak\nB,,\nC,30,ash\nA,10,ash"
    tally = cwd.read_tally(sheet, "lis2", by="species")
    frame = tally.to_dataframe()
    assert frame.groupby("point")["count"].sum().to_dict() == {"A": 2, "B": 0, "C": 1}
    assert frame[frame.species == "ash"].diameter_m.tolist() == [0.1, 0.3]
    first, again = (cwd.estimate_tally(t) for t in (tally, cwd.read_tally(frame, "lis2")))
    assert again.estimates["volume"].values == pytest.approx(first.estimates["volume"].values)


def test_a_studys_frame_is_its_file_with_units(tmp_path):
    text = '[settings]\ncount = 5\n[[methods]]\nmethod = "sausage"\nradius = [2, 4]\n'
    (tmp_path / "study.toml").write_text(text, encoding="utf-8")
    outcome = run_study(tmp_path / "study.toml", tmp_path / "rows.csv", workers=1)
    frame, file = outcome.to_dataframe(), pd.read_csv(outcome.path)
    for ours, theirs in {"radius_m": "radius", "sd_m3": "sd", "area_ha": "area"}.items():
        assert frame[ours].tolist() == pytest.approx(file[theirs].tolist())
    assert repr(outcome) == "<Study of 2 rows in rows.csv, 0 refused>"
    assert repr(read_study(tmp_path / "study.toml")) == "<Study of 2 surfaces, for 2 rows>"
    assert "rows.csv" in outcome._repr_html_()


def test_a_surface_is_an_array_that_cannot_be_changed():
    surface = result("surface")
    view = np.asarray(surface)
    assert np.shares_memory(view, surface.values)
    with pytest.raises(ValueError, match="WRITEABLE"):
        view.setflags(write=True)
    np.array(surface)[:] = -1
    assert surface.values.min() == 0
    assert np.asarray(surface, np.float32).dtype == np.float32
    with pytest.raises(ValueError, match="copy"):
        np.asarray(surface, np.float32, copy=False)


def test_numpys_functions_take_a_surface():
    surface = result("surface")
    assert (np.mean(surface), np.max(a=surface)) == pytest.approx((surface.mean, surface.max))
    assert np.stack([surface, surface]).shape == (2, *surface.values.shape)


@pytest.mark.parametrize("edge", ["buffer", "weights"])
def test_an_xarray_has_cell_centres_and_the_surfaces_statistics(edge):
    surface = cwd.sampling_surface(result("logs"), result("tract"), "sausage", edge=edge)
    array = surface.to_xarray()
    assert (array.mean(), array.std(ddof=1)) == pytest.approx((surface.mean, surface.sd))
    peak = array.isel(array.argmax(...))
    assert surface.tally_at(float(peak.x), float(peak.y)).value == pytest.approx(surface.max)
    assert float(array.x[0]) == surface.bounds[0] + 0.25
    assert (array.units, array.x.units) == ("m³", "m")


def test_without_xarray_the_message_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "xarray", None)
    with pytest.raises(ImportError, match="pip install xarray"):
        result("surface").to_xarray()


def test_a_tract_is_a_geometry_with_its_holes_and_parts():
    assert shapely.geometry.shape(cwd.Tract(30, 20, x=5)).equals(shapely.box(5, 0, 35, 20))
    holed = shapely.Polygon([(0, 0), (0, 80), (100, 0)], [POND])
    several = shapely.MultiPolygon(
        [holed, shapely.box(12, 12, 15, 15), shapely.box(90, 50, 99, 60)]
    )
    for polygon in (holed, several):
        found = shapely.geometry.shape(cwd.Tract.within(polygon))
        assert found.is_valid
        assert found.equals(polygon)
        assert all(part.exterior.is_ccw for part in shapely.get_parts(found))


def test_pandas_and_xarray_are_imported_only_when_asked_for():
    program = """
import sys, cwdcore as cwd
def loaded(): return {"pandas", "xarray", "matplotlib", "holoviews"} & set(sys.modules)
surface = cwd.Scenario.of(count=3).surface()
surface._repr_html_(), surface.design.stems._repr_html_()
assert not loaded()
surface.design.stems.to_dataframe()
assert loaded() == {"pandas"}
"""
    root = Path(__file__).parents[3]
    done = subprocess.run([sys.executable, "-c", program], cwd=root, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
