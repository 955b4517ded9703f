"""The visitor's stems stand on their own ground, and the exports say whose stems they hold."""

import json

import pytest

import cwdcore as cwd
from tests.dashboard.pages.field.test_upload import text
from tests.tabs import Browser

FIELD = "page=field&count=20&cell=2"
LOGS = b"x,y,angle,length,diameter\n20,20,0,4,30\n40,50,0,4,30\n80,50,0,4,30\n"
IN_UTM = b"x,y,angle,length,diameter\n500020,6651430,0,4,30\n500040,6651450,0,4,30\n"
CORNERS = [[15, 60], [15.002, 60], [15.002, 60.001], [15, 60.001], [15, 60]]
IN_DEGREES = json.dumps({"type": "Polygon", "coordinates": [CORNERS]}).encode()


def errors(tab):
    return [message for kind, message in tab.session.messages if kind == "error"]


def test_a_boundary_that_holds_none_of_the_logs_is_refused_in_either_order():
    tab = Browser().open(FIELD).upload("stems_file", "a.csv", IN_UTM).press("Use on every page")
    tab.upload("boundary_file", "stand.geojson", IN_DEGREES)
    (refusal,) = errors(tab)

    tab = Browser().open(FIELD).upload("boundary_file", "stand.geojson", IN_DEGREES)
    before = tab.session.state.scenario
    assert refusal in text(tab.set(topic="population").upload("stems_file", "a.csv", IN_UTM))
    assert errors(tab.press("Use on every page")) == [refusal]
    assert tab.session.state.scenario == before
    assert len(tab.press("Use them without the boundary").session.state.scenario.stems) == 2
    assert tab.press("Undo").session.state.scenario == before


def test_the_refusals_advice_leads_to_logs_in_utm_inside_a_boundary_in_degrees():
    tab = Browser().open(FIELD).upload("boundary_file", "stand.geojson", IN_DEGREES)
    tab.set(topic="population").upload("stems_file", "a.csv", IN_UTM)
    assert "set “Reference system” under More → Cells and coordinates" in text(tab)
    tab.press("Use them without the boundary").press("Your boundary").more()
    assert "Cells and coordinates" in text(tab, "sidebar")
    assert "Reference system" in text(tab, "sidebar")
    tab.set(crs="EPSG:32633").upload("boundary_file", "stand.geojson", IN_DEGREES)
    assert not errors(tab)
    assert "Logs inside 2 your own" in text(tab)


def test_made_up_logs_go_out_as_such_and_the_open_file_is_offered_in_their_place():
    tab = Browser().open(FIELD).upload("stems_file", "a.csv", b"length,diameter\n4,30\n5,20\n")
    tab.upload("boundary_file", "stand.geojson", IN_DEGREES)
    assert "'a.csv' is open, but not in use" in text(tab)
    assert "The files hold 20 made-up logs" in text(tab.set(topic="export"))
    assert list(tab.press("Logs as CSV").downloads) == ["made-up-logs.csv"]
    assert "The files hold 2 logs from 'a.csv'" in text(tab.press("Use the file's logs"))
    assert "not in use" not in text(tab)
    assert b"longitude" in tab.press("Logs as CSV").downloads["logs.csv"]


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ({"slope": "30"}, "Slope 30°"),
        ({"edge": "none"}, "Edge rule: None"),
        ({"visibility": "3"}, "Visibility 3 m"),
        ({"taper": "2"}, "Taper 2"),
        ({"tape_to_bark": "true"}, "bark"),
    ],
)
def test_a_demonstrations_setting_is_left_behind_and_a_later_one_is_named(setting, words):
    plain = cwd.Scenario.of(cwd.read_logs(LOGS), k=80)
    tab = Browser().open(f"{FIELD}&k=80").set(**setting).upload("stems_file", "a.csv", LOGS)
    assert tab.press("Use on every page").session.state.scenario == plain
    assert words in text(tab, "messages")
    assert words in text(tab.set(**setting))
    assert words in text(tab.set(topic="export"))
    assert tab.press("Clear these settings").session.state.scenario == plain


def test_logs_outside_a_narrowed_tract_are_left_out_and_each_screen_says_so():
    tab = Browser().open(FIELD).upload("stems_file", "a.csv", LOGS).press("Use on every page")
    said = "It has 2 logs on 0.6 ha, with 0.5655 m³ of wood. Left out: 1 log outside it."
    assert said in text(tab.set(tract_width="60"))
    assert said in text(tab.press("Close"))
    assert "2 logs from a file, without the 1 outside the tract" in text(tab.set(topic="export"))
