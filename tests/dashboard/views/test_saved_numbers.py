"""The CSV of each view of Explore, Compare and Intervals holds the core's own numbers."""

import io

import numpy as np
import pandas as pd
import pytest
import shapely

import cwdcore as cwd
from cwdcore.units import FOOT
from tests.pictures import pictures
from tests.sessions import act, in_detail, open_page

STAND = {"count": "30", "tract_width": "50", "tract_height": "50"}
SCENARIO = cwd.Scenario.of(count=30, tract_width=50, tract_height=50)


def saved(session, name):
    act(session, "save_view", name, "csv")
    (file,) = (effect for effect in session.effects if effect["effect"] == "download")
    session.effects.clear()
    assert file["name"] == f"cwdlab-{name}.csv"
    return pd.read_csv(io.BytesIO(file["data"]))


def test_a_map_gives_every_sample_point_in_the_units_shown():
    session = open_page({"units": "us", "boundary": "pond"})
    surface = session.state.scenario.surface()
    table = saved(session, "surface")
    assert list(table) == ["x (ft)", "y (ft)", "estimate (ft³)"]
    assert table["estimate (ft³)"].mean() * FOOT**3 == pytest.approx(surface.mean)
    assert table["estimate (ft³)"].std() * FOOT**3 == pytest.approx(surface.sd)
    for x, y, value in table[table["estimate (ft³)"] > 0].to_numpy()[::500]:
        assert surface.tally_at(x * FOOT, y * FOOT).value == pytest.approx(value * FOOT**3)


@pytest.mark.parametrize("method", ["dlpds", "sausage", "prs"])
def test_a_zones_outline_has_the_area_of_the_zone(method):
    session = open_page(STAND | {"method": method, "stem": "4"})
    table = saved(session, "zone")
    outline = table[table.series == "zone"][["along the log (m)", "across it (m)"]]
    zone = session.state.scenario.surface().zones()[3]
    assert shapely.Polygon(outline).area == pytest.approx(zone.area, rel=0.005)


@pytest.mark.parametrize("method", ["dlpds", "pds", "lis2"])
def test_each_bar_of_a_distribution_is_a_share_of_the_points(method):
    session = open_page(STAND | {"method": method})
    values = session.state.scenario.surface().sampled
    table = saved(session, "distribution")
    assert table["points (%)"].sum() == pytest.approx(100)
    for low, high, share in table.fillna(np.inf).to_numpy():
        surely = (low + 1e-9 < values) & (values < high - 1e-9)
        perhaps = (low - 1e-9 <= values) & (values <= high + 1e-9)
        assert 100 * surely.mean() - 1e-9 <= share <= 100 * perhaps.mean() + 1e-9
    assert table["points (%)"][0] == pytest.approx(100 * np.mean(values == 0))


def test_coverage_gives_both_curves():
    table = saved(in_detail(open_page(STAND)), "coverage")
    crews, papers = (rows["% of surveys"] / 100 for _, rows in table.groupby("series"))
    surface = SCENARIO.surface()
    assert crews.tolist() == pytest.approx(cwd.coverage(surface, zero_truncated=False).truth_rate)
    assert papers.tolist() == pytest.approx(cwd.coverage(surface).rate)


def test_a_comparisons_maps_and_rows_are_each_methods():
    query = STAND | {"page": "compare", "versus": "sausage"}
    entries = cwd.compare(SCENARIO, ["dlpds", "sausage"]).titled().entries
    rows = saved(open_page(query | {"topic": "distributions"}), "distributions")
    for index, entry in enumerate(entries):
        values = saved(open_page(query), f"map-{index}")["estimate (m³)"]
        assert values.to_numpy() == pytest.approx(entry.surface.sampled)
        shares = rows[rows.method == entry.label]["points (%)"]
        assert shares.iloc[0] == pytest.approx(100 * np.mean(values == 0))


@pytest.mark.slow
def test_a_sweep_and_a_heat_map_give_settings_and_not_places():
    query = STAND | {"page": "compare", "versus": "", "cell": "1"}
    scenario = SCENARIO.change(cell=1)
    _, k, sd = saved(open_page(query | {"topic": "sweep"}), "sweep-sd").to_numpy().T
    assert sd.tolist() == pytest.approx(cwd.sweep(scenario, "k", k.tolist()).sd)
    table = saved(open_page(query | {"topic": "heat_map"}), "heat-map")
    assert list(table) == ["zone factor K (1/m)", "distance limit Dₗ (m)", "spread (SD, m³)"]
    for k, limit, sd in table.to_numpy()[::37]:
        assert sd == pytest.approx(scenario.change(k=k, limit=limit).surface().sd)


def test_intervals_are_those_of_their_own_points():
    session = in_detail(open_page(STAND | {"page": "intervals", "drawn": "30", "sample": "7"}))
    intervals, points = saved(session, "intervals"), saved(session, "surface")
    surface = SCENARIO.surface()
    values = [surface.tally_at(x, y).value for x, y, _ in points.to_numpy()]
    assert points["estimate (m³)"].tolist() == pytest.approx(values)
    # 2.093 is Student's t for 20 points.
    half = 2.093 * np.std(values, ddof=1) / 20**0.5
    ends = intervals.loc[6, ["from (m³)", "mean (m³)", "to (m³)"]].tolist()
    assert ends == pytest.approx(np.mean(values) + np.array([-half, 0, half]), abs=1e-4 * half)
    held = (intervals["from (m³)"] <= surface.truth) & (surface.truth <= intervals["to (m³)"])
    assert (intervals["holds the truth"] == "yes").tolist() == held.tolist()
    assert saved(session, "rate")["hits (%)"].iloc[-1] == pytest.approx(100 * held.mean())


@pytest.mark.parametrize("name", ["surface", "distribution"])
def test_numbers_whose_mean_is_a_hidden_truth_are_refused(name):
    session = open_page({"hide_truth": "true"})
    act(session, "save_view", name, "csv")
    assert not session.effects
    assert "hidden truth" in session.messages[0][1]


def test_a_view_that_has_gone_is_refused():
    session = open_page({})
    act(session, "save_view", "heat-map", "svg")
    assert not session.effects
    assert "no longer showing" in session.messages[0][1]


def test_tables_have_all_their_digits():
    table = saved(open_page(STAND | {"page": "compare", "versus": "lis2"}), "figures")
    entries = cwd.compare(SCENARIO, ["dlpds", "lis2"]).entries
    assert table.sd.tolist() == pytest.approx([entry.surface.sd for entry in entries])
    assert table.rmse.tolist() == pytest.approx([entry.rmse(200) for entry in entries])


def test_a_points_terms_multiply_out_and_add_up_to_its_estimate():
    surface = SCENARIO.surface()
    (x,), (y,) = surface.grid.points(np.array([surface.values.argmax()]))
    table = saved(open_page(STAND | {"at_x": str(x), "at_y": str(y)}), "estimator")
    over, under = (table.filter(like=sign).prod(axis=1) for sign in "×÷")
    assert (table["|A| (m²)"] * over / under).tolist() == pytest.approx(table["stands for (m³)"])
    assert table["stands for (m³)"].sum() == pytest.approx(surface.max)


def test_a_result_that_is_being_replaced_is_not_saved():
    session = open_page(STAND | {"page": "compare", "topic": "table"})
    session.handle([{"set": {"n": "35"}}])
    session.handle([{"act": "save_view", "with": ["figures", "svg"]}])
    assert not session.effects
    assert "still being worked out" in session.messages[0][1]


def test_a_saved_picture_explains_pinned_curves_and_a_zoom():
    session = open_page({})
    act(session, "pin", True)
    act(session, "zoom", "surface", [[10, 40], [20, 45]])
    found = pictures(session)
    assert "pinned" in found["coverage"].legend[-1].label
    assert "about 30 by 25 m" in found["surface"].note
