"""The Field page, driven as a browser would drive it."""

import json
import re
from pathlib import Path

import pytest

from cwdcore.files import scenario_file
from cwdcore.files.reading import read_tally
from cwdcore.methods import METHODS
from cwdcore.tallies.estimates import estimate_tally
from cwdcore.units import figure
from dashboard.pages.field.takeaway import EXPORTS
from dashboard.session.session import Session
from tests import leaks

DATA = Path(__file__).parents[3] / "data"


def act(session, name, *arguments):
    session.handle([{"act": name, "with": list(arguments)}])
    session.settle()
    return session.slots["main"]


def upload(session, name, action="stems_file"):
    return act(session, action, name, (DATA / "inputs" / name).read_bytes())


def download(session, what):
    act(session, "export", what)
    return session.effects.pop()["data"]


@pytest.fixture
def session():
    return Session({"page": "field", "method": "pds", "k": "80"})


def test_a_refused_file_can_be_put_right_with_a_unit_and_a_filter(session):
    assert "too small for a diameter in cm" in upload(session, "end-points.csv")
    assert "--diameter-unit" not in session.slots["main"]
    assert "diameter_unit=" not in session.slots["main"]
    act(session, "use")
    assert session.state.scenario.own is None
    for key, value in (("diameter_unit", "m"), ("column", "1"), ("value", "A")):
        act(session, "choose", f"stems.{key}", value)
    act(session, "use")
    scenario = session.state.scenario
    assert (scenario.own.total("length"), scenario.method.k) == (27, 80)


def test_a_bad_file_leaves_the_population_in_use_and_shows_its_row(session):
    upload(session, "workbook.xlsx")
    act(session, "use")
    before = session.state.scenario
    assert '<tr data-faulty=""><th scope="row">3<' in upload(session, "negative.csv")
    act(session, "use")
    assert "a PDF" in act(session, "stems_file", "logs.pdf", b"%PDF")
    act(session, "stems_file", "cut.xlsx", b"PK\x03\x04")
    assert "cut.xlsx" in session.messages[0][1]
    assert session.state.scenario == before
    act(session, "synthetic")
    assert session.state.scenario.own is None


def test_the_answer_is_the_files_total_unless_the_truth_is_hidden(session):
    page = act(session, "stems_file", "a.csv", b"length,diameter\n4,30\n")
    assert "It has 1 log on 1 ha, with 0.2827 m³ of wood. That area is only assumed." in page
    session.handle([{"set": {"hide_truth": "true"}}])
    assert "0.2827" not in session.slots["main"]


def test_columns_get_menus_on_request_and_keep_those_that_settled_a_refusal(session):
    assert "<select" not in act(session, "example", "logs")
    assert "<select" in act(session, "edit_columns", "stems")
    assert "<select" in act(session, "stems_file", "a.csv", b"how far,diameter\n4,30\n")
    assert "<select" in act(session, "choose", "stems.1", "length")
    assert "<select" not in act(session, "edit_columns", "stems")


@pytest.mark.parametrize(
    ("topic", "action"),
    [("population", "stems_file"), ("boundary", "boundary_file"), ("tally", "tally_file")],
)
def test_no_file_brings_a_flag_or_a_methods_code_to_the_screen(topic, action):
    for path in sorted((DATA / "inputs").iterdir()):
        session = Session({"page": "field", "topic": topic, "count": "5", "cell": "5"})
        upload(session, path.name, action)
        said = " ".join([*leaks.texts(session), session.slots["messages"]])
        assert not re.search(r"(?<![\w-])--[a-z]|\b(dlpds|lis2|hps)\b", said), path.name


def test_only_the_saved_card_has_the_command():
    session = Session({"page": "field", "topic": "card"})
    assert "cwdlab tally" not in session.slots["main"]
    assert b"cwdlab tally" in download(session, "card")


def test_a_column_can_be_moved_and_unread(session):
    act(session, "more", True)
    act(session, "stems_file", "a.csv", b"length,diameter,other\n4,30,5\n")
    assert "4 m" in session.slots["main"]
    assert "5 m" in act(session, "choose", "stems.3", "length")
    assert "No column gives the length" in act(session, "choose", "stems.3", "")


def test_unmapped_logs_are_scattered_over_the_area_that_is_given(session):
    upload(session, "three-diameters.csv")
    for key, value in (("width", "20"), ("height", "30"), ("seed", "4"), ("width", "900000")):
        act(session, "choose", f"stems.{key}", value)
    assert "limit" in session.messages[0][1]
    act(session, "use")
    scenario = session.state.scenario
    assert scenario.tract.area == 600
    assert scenario.tract.holds(*scenario.stems.ends().T).all()


def test_trees_are_recognised_and_bring_a_method_for_trees(session):
    upload(session, "polar-trees.csv")
    act(session, "choose", "stems.breast_height", "1.3716")
    act(session, "use")
    scenario = session.state.scenario
    assert (scenario.method.name, scenario.own.breast_height) == ("hps", 1.3716)


def test_flipping_the_switch_changes_what_is_shown_and_not_the_logs(session):
    act(session, "more", True)
    act(session, "stems_file", "a.csv", b"length,diameter\n3.048,30\n")
    session.handle([{"set": {"units": "us"}}])
    assert "10 ft" in session.slots["main"]


@pytest.mark.parametrize("what", ["logs", "trees", "tally"])
def test_the_examples_read(what):
    session = Session({"page": "field", "topic": "tally" if what == "tally" else "population"})
    assert 'data-stat="Volume"' in act(session, "example", what)
    assert not session.messages


def test_a_tally_follows_the_method_and_the_number_of_points():
    session = Session({"page": "field", "topic": "tally", "method": "lis2", "transect": "20"})
    upload(session, "line-tally.csv", "tally_file")
    act(session, "design", "transect", "40")
    act(session, "design", "points", "5")
    assert "27.69" in session.slots["main"]
    tally = read_tally(DATA / "inputs" / "line-tally.csv", METHODS["lis2"](transect=40))
    volume = estimate_tally(tally, 5).estimates["volume"]
    margin = figure(volume.high - volume.mean, 3)
    assert f"the volume at 27.69 m³/ha, give or take {margin} m³/ha," in session.slots["main"]
    assert "Your tally&#x27;s estimates" in session.slots["header"]
    assert b"volume_m3_per_ha,27.6875" in download(session, "estimates")
    act(session, "design", "method", "trs")
    assert "gives no estimate" in act(session, "design", "angle", "45")


def test_big_baf_is_chosen_beside_the_file():
    session = Session({"page": "field", "topic": "tally", "method": "hps", "baf": "5"})
    sheet = b"point,count,dbh,height\n1,4,,\n1,1,30,21.3\n2,7,,"
    assert "estimate by Big BAF" in act(session, "tally_file", "cruise.csv", sheet)
    act(session, "choose", "tally.big_baf", "yes")
    # 30 m²/ha, times the one measured paraboloid's volume per basal area.
    assert f"volume_m3_per_ha,{30 * 21.3**2 / 40:.4f}".encode() in download(session, "estimates")


@pytest.mark.parametrize("name", METHODS)
def test_every_method_simulates_a_sheet_that_the_page_reads(name):
    query = {"page": "field", "topic": "tally", "method": name, "count": "400", "cell": "2"}
    session = Session(query)
    act(session, "simulate")
    assert b"volume_m3_per_ha," in download(session, "estimates")


def test_two_columns_can_name_the_point_together():
    session = Session({"page": "field", "topic": "tally", "method": "lis2", "transect": "20"})
    sheet = b"plot,transect,diameter\nA,1,20\nA,2,20\nB,1,20\n"
    assert "could each be the point" in act(session, "tally_file", "t.csv", sheet)
    act(session, "choose", "tally.1", "point")
    assert "3 points" in act(session, "choose", "tally.2", "point")


def test_the_simulated_tally_on_the_page_is_the_one_that_is_saved():
    session = Session({"page": "field", "topic": "tally", "method": "odlpds"})
    saved = estimate_tally(read_tally(download(session, "sample"), session.state.scenario.method))
    assert f">{figure(saved.estimates['volume'].mean)} m³/ha<" in act(session, "simulate")


@pytest.mark.parametrize("name", METHODS)
def test_every_topic_draws_for_every_method(name):
    session = Session(
        {"page": "field", "method": name, "count": "5", "units": "us", "topic": "card"}
    )
    for topic in ("tally", "export"):
        session.handle([{"set": {"topic": topic}}])
        assert not session.messages


def test_every_export_is_offered_and_large_ones_are_refused(session):
    session.change(crs="local:15,60")
    assert all(download(session, what) for what in EXPORTS)
    session.change(count=6000)
    act(session, "export", "zones")
    assert "limit of 5,000" in session.messages[0][1]


def test_a_scenario_reopens_with_its_units_and_saves_again_the_same(session):
    kept = (DATA / "scenarios" / "version-1-own-logs.json").read_bytes()
    act(session, "scenario_file", "kept.json", kept)
    assert (session.state.scenario, session.state.display.units) == scenario_file.loads(kept)
    act(session, "save_scenario")
    assert json.loads(session.effects.pop()["data"])["population"] == json.loads(kept)["population"]


def test_questions_are_answered_with_buttons_and_can_be_answered_again():
    session = Session({"page": "field", "topic": "tally"})
    assert "together have 20 m" in act(session, "example", "survey")
    assert "are visits" in act(session, "answer", "tally", 0)
    page = act(session, "answer", "tally", 0)
    assert "2 visits × 12 plots × 3 lines of 20 m each" in page
    assert "Change, 2016 to 2021" in page
    assert "the change in volume (2016 to 2021) at" in act(
        session, "choose", "tally.shown", "Change, 2016 to 2021"
    )
    assert "2021 / beech" in act(session, "choose", "tally.by", "4")
    assert "could each be the point" in act(session, "answer", "tally", -1)
    assert [kind for kind, _ in session.messages] == ["erased"]


def test_a_size_in_the_file_takes_the_sliders_place_and_trees_are_trees():
    session = Session({"page": "field", "topic": "tally", "method": "hps", "baf": "2"})
    page = act(session, "tally_file", "t.csv", b"point,BAF,dbh_cm\n1,5,20\n1,5,30\n2,5,8\n")
    assert "BAF 5 m²/ha; 3 trees" in page
    assert "piece" not in page
    assert "cwd-baf" not in session.slots["sidebar"]
    for key, value in (("column", "3"), ("sign", ">="), ("value", "10")):
        page = act(session, "choose", f"tally.{key}", value)
    assert "2 trees; 1 empty point" in page


def test_a_bad_row_can_be_skipped_with_a_button(session):
    assert "Skip this row" in upload(session, "negative.csv")
    assert "skipped, as asked" in act(session, "answer", "stems", 0)


def test_stems_have_totals_by_group_even_if_their_visits_are_no_one_population(session):
    rows = [f"{t},{'ab'[t > 1]},{y},{t * (1 + y / 100)},20" for y in (0, 10) for t in (1, 2, 4)]
    sheet = "\n".join(["log,species,year,length,diameter", *rows]).encode()
    assert "Give each visit its own totals" in act(session, "stems_file", "t.csv", sheet)
    page = act(session, "answer", "stems", 0)
    assert re.search(">0</th><td>3</td><td>0.2199</td><td>7<.*>10</th><td>3<.*<td>7.7<", page)
    assert "Give each visit its own totals<" not in page
    act(session, "answer", "stems", -1)
    act(session, "answer", "stems", 1)
    assert re.search(">b</th><td>2<.*<td>6.6<", act(session, "choose", "stems.by", "2"))
    act(session, "use")
    assert len(session.state.scenario.own) == 3
