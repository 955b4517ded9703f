"""An upload is a record: it is kept with its answers, has its own settings, and can be undone."""

import json
import math
import re
from html import unescape
from pathlib import Path
from unittest.mock import Mock

import pytest

from cwdcore.units import figure
from dashboard.pages.field import tally
from dashboard.pages.field.desk import MOST_EARLIER
from dashboard.paths import ASSETS
from tests.cwdcore.files.made_files import xlsx
from tests.tabs import Browser

TALLY = "page=field&topic=tally&method=lis2"
SURVEY = (ASSETS / "examples" / "two-visits.csv").read_bytes()
WORKBOOK = (Path(__file__).parents[3] / "data" / "inputs" / "workbook.xlsx").read_bytes()
LINES = b"point,diameter_cm\n1,20\n2,10\n3,30\n4,\n"
PLOTS = "'Plot' names plots, and each line in 'Line' has 20 m"
VISITS = "Estimate each visit, and the change"


def volume_of_lines(metres, points=4):
    """Van Wagner's formula for `LINES`, as the page writes it."""
    return f"at {figure(math.pi**2 * (20**2 + 10**2 + 30**2) / (8 * metres * points))} m³/ha"


def text(tab, slot="main"):
    return " ".join(unescape(re.sub("<[^>]+>", " ", str(tab.session.slots[slot]))).split())


def opened(tab, name="a.csv", data=LINES, method="lis2", **sizes):
    """`tab` with a tally, after the questions on its design."""
    tab.upload("tally_file", name, data).act("design", "method", method)
    for key, size in (sizes or {"transect": "10"}).items():
        tab.act("design", key, size)
    return tab


def answered_survey(browser):
    tab = browser.open(TALLY).upload("tally_file", "survey.csv", SURVEY)
    tab.act("design", "transect", "20")
    tab.press(PLOTS).press(VISITS).act("choose", "tally.shown", "2016")
    assert "2 visits × 12 plots × 3 lines of 20 m" in text(tab)
    return tab


def test_a_tally_and_its_answers_outlast_a_reload_a_restart_and_another_page():
    tab = answered_survey(browser := Browser())
    before = text(tab)
    assert text(tab.reload()) == before
    browser.restart_server()
    assert text(tab) == before
    tab.set(page="explore").set(method="pds").reload().set(page="field", topic="tally")
    assert text(tab) == before


def test_a_workbook_of_stems_outlasts_a_restart_and_can_then_be_used():
    tab = (browser := Browser()).open("page=field").upload("stems_file", "a.xlsx", WORKBOOK)
    before = text(tab)
    browser.restart_server()
    assert text(tab) == before
    assert tab.press("Use on every page").session.state.scenario.own is not None


def test_two_tabs_hold_different_files_and_both_outlast_the_browser():
    first = answered_survey(browser := Browser())
    survey = text(first)
    second = browser.open(TALLY).upload("tally_file", "lines.csv", LINES)
    second.act("design", "transect", "40")
    assert text(first.reload()) == survey
    first.close()
    second.close()
    browser.restart_server()
    assert text(browser.open(TALLY).press("survey.csv")) == survey
    assert volume_of_lines(40) in text(browser.open(TALLY).press("lines.csv"))


def test_only_the_last_few_files_are_offered_again_and_no_example_or_closed_one():
    tab = (browser := Browser()).open(TALLY)
    for number in range(MOST_EARLIER + 2):
        tab.upload("tally_file", f"{number}.csv", LINES + b"%d,5\n" % number)
    tab.press("Close").press("Example tally")
    offered = [c["label"] for c in browser.open(TALLY).controls() if c.get("data-act") == "reopen"]
    assert offered == ["5.csv", "4.csv", "3.csv", "2.csv"]


@pytest.mark.parametrize(
    "erase",
    [
        lambda tab: tab.press("Close"),
        lambda tab: tab.press("Answer again"),
        lambda tab: tab.act("reset"),
        lambda tab: tab.act("simulate"),
        lambda tab: tab.act("choose", "tally.sheet", "1"),
        lambda tab: tab.upload("tally_file", "lines.csv", LINES),
        lambda tab: tab.upload("tally_file", "survey.csv", SURVEY),
    ],
)
def test_whatever_replaces_or_closes_a_file_can_be_undone(erase):
    tab = answered_survey(Browser())
    before = text(tab)
    erase(tab)
    assert text(tab) != before
    assert text(tab.press("Undo")) == before


def test_an_answer_that_comes_twice_does_not_answer_the_next_question():
    tab = Browser().open(TALLY).press("Example with two visits")
    answer = tab.button(PLOTS)
    assert "are visits" in text(tab.send(answer, answer))
    assert "are visits" in text(tab.send(answer))


def test_a_file_that_the_browser_has_lost_says_so_and_can_be_opened_again():
    tab = (browser := Browser()).open(TALLY).upload("tally_file", "lines.csv", LINES)
    browser.files.clear()
    browser.restart_server()
    assert "no longer has that file" in text(tab)
    assert volume_of_lines(10) in text(opened(tab, "lines.csv"))


def test_a_first_row_without_a_point_is_refused_with_its_number():
    tab = opened(Browser().open(TALLY), data=LINES.replace(b"1,20", b",20"))
    assert re.search("Row 2.* names no point", text(tab))


def test_a_file_that_the_reader_fails_on_can_still_be_closed(monkeypatch):
    monkeypatch.setattr(tally, "read", Mock(side_effect=IndexError))
    tab = Browser().open(TALLY).upload("tally_file", "a.csv", LINES).reload()
    assert "a fault in cwdlab" in text(tab)
    assert "Estimate from your tally" in text(tab.press("Close"))


@pytest.mark.parametrize(
    "damage",
    [
        {"kind": "logs"},
        {"units": "cubits"},
        {"design": None, "strict": False},
        {"column_units": {"x": "cm"}},
        {"mapping": {"point": "x"}},
        {"choices": {"colour": "red"}},
        {"choices": {"column": "x"}},
        {"answers": [["?", {"where": 5}]]},
    ],
)
def test_a_damaged_record_gets_a_message_and_the_page_opens(damage):
    tab = opened(Browser().open(TALLY), "lines.csv")
    record = json.loads(tab.session_storage["field.tally"])
    record["value"] |= damage
    tab.session_storage["field.tally"] = json.dumps(record)
    assert "is damaged" in text(tab.reload(), "messages")
    assert volume_of_lines(10) in text(tab.press("lines.csv"))


@pytest.mark.parametrize("between", [lambda t: t.press("Close"), lambda t: t.reload(), lambda t: t])
def test_a_new_tally_takes_nothing_from_the_example_or_the_file_before(between):
    tab = Browser().open(TALLY).press("Example tally").act("design", "points", "12")
    assert "How was it tallied?" in text(between(tab).upload("tally_file", "lines.csv", LINES))
    tab.act("design", "method", "lis2").act("design", "transect", "10")
    assert volume_of_lines(10) in text(tab)


def test_a_links_points_and_size_hold_for_one_file_and_a_lessons_for_the_open_one():
    tab = Browser().open(f"{TALLY}&transect=40&points=12")
    assert "Points visited" in text(tab, "sidebar")
    assert volume_of_lines(40, 12) in text(tab.upload("tally_file", "a.csv", LINES).reload())
    assert volume_of_lines(40, 6) in text(tab.set(points="6"))
    assert "How was it tallied?" in text(tab.upload("tally_file", "b.csv", LINES))
    assert volume_of_lines(40) in text(opened(tab, "b.csv", transect="40"))


@pytest.mark.parametrize(
    "arrive",
    [
        lambda b: b.open("page=field&topic=tally"),
        lambda b: b.open("page=field&topic=tally&method=dlpds"),
        lambda b: b.open("method=lis2&transect=25").set(page="field").press("Your tally"),
        lambda b: b.open("method=lis2&transect=25").set(page="field").press("Your tally").reload(),
        lambda b: b.open(TALLY).set(page="explore", transect="25").set(page="field").reload(),
    ],
)
def test_a_new_tally_has_no_figure_until_its_method_and_its_size_are_said(arrive):
    tab = arrive(Browser()).upload("tally_file", "a.csv", LINES)
    assert "How was it tallied?" in text(tab.reload())
    assert "/ha" not in text(tab)
    assert "What sizes did your crew use?" in text(tab.act("design", "method", "lis2"))
    assert "/ha" not in text(tab)
    assert next(c for c in tab.controls() if c.get("data-key") == "transect")["data-value"] == ""
    tab.act("design", "transect", "60")
    assert f"Read as “Line, at the crossing”, it puts the volume {volume_of_lines(60)}" in text(tab)
    tab.set(page="explore", transect="5").set(method="hps").set(page="field", topic="tally")
    assert volume_of_lines(60) in text(tab)


def test_a_record_of_an_earlier_version_gives_its_figure_unasked():
    sheet = b"plot,what,thick,other\n1,a,200,7\n1,a,9,3\n2,b,100,2\n3,c,300,1\n3,c,8,5\n4,d,,\n"
    tab = Browser().open(TALLY).upload("tally_file", "a.csv", sheet)
    record = json.loads(tab.session_storage["field.tally"])
    record["value"] = {
        "name": "a.csv", "file": record["value"]["file"], "units": "metric", "kind": "tally",
        "design": {
            "method": "lis2", "settings": {"transect": 60.0}, "attribute": "volume", "points": 6,
            "stated": [],
        },
        "mapping": {"diameter": [3], "length": []},
        "choices": {"diameter_unit": "mm", "column": "3", "sign": ">=", "value": "50"},
        "answers": [], "made_up": False, "shown": "", "editing": False,
    }  # fmt: skip
    tab.session_storage["field.tally"] = json.dumps(record)
    assert volume_of_lines(60, 6) in text(tab.reload())
    assert "assumes transect 60 m" in text(tab)
    assert "assumes transect" not in text(tab.press("Yes, that is how I tallied"))
    assert any(control.get("data-key") == "tally.diameter_unit" for control in tab.controls())


def test_a_tallys_design_leaves_the_other_pages_alone():
    tab = Browser().open("page=field&topic=tally")
    before = tab.session.state.scenario
    tab.press("Example tally").act("design", "stems", "trees").act("design", "baf", "3")
    assert "One tree = 3 m²/ha" in text(tab, "sidebar")
    assert tab.session.state.scenario == before


def test_a_tally_is_worded_in_the_units_shown_and_its_bare_numbers_keep_theirs():
    tab = opened(Browser().open(TALLY), data=LINES.replace(b"_cm", b""))
    tab.act("choose", "tally.stand_area", "25").set(units="us")
    assert "with 32.81 ft of line" in text(tab)
    assert "on 61.78 acre" in text(tab)
    assert not re.search(r"\d m\b|kg/m³", text(tab))
    assert volume_of_lines(15.24) in text(tab.press("50 ft").set(units="metric"))


@pytest.mark.parametrize(("method", "gauge"), [("vls", "angle 70°"), ("hls", "BAF 4 m²/ha")])
def test_a_line_with_a_gauge_is_worded_with_each_size_named(method, gauge):
    tab = Browser().open(f"page=field&topic=tally&method={method}")
    size = {"angle": "70"} if method == "vls" else {"baf": "4"}
    opened(
        tab, "a.csv", b"point,dbh_cm,height_m\n1,30,20\n2,25,18\n", method, transect="10", **size
    )
    assert f"2 points with transect 10 m, {gauge}; 2 trees" in text(tab)
    lengths = b"point,transect_m,dbh_cm,height_m\n1,20,30,20\n2,20,25,18\n"
    opened(tab, "b.csv", lengths, method, **size)
    assert f"with transect 20 m, {gauge}; 2 trees" in text(tab)


def test_an_attribute_that_the_tally_cannot_give_is_answered_with_what_it_needs():
    tab = opened(Browser().open(TALLY))
    tab.act("design", "attribute", "density")
    assert "Without each piece's length, it gives no number of pieces. Read as" in text(tab)


def test_a_workbook_of_several_sheets_is_read_as_the_command_reads_it():
    rows = [line.split(",") for line in LINES.decode().split()]
    tab = opened(Browser().open(TALLY), "a.xlsx", xlsx({"Tally": rows, "Empty": []}))
    assert volume_of_lines(10) in text(tab)
    opened(tab, "b.xlsx", xlsx({"North": rows, "South": rows[:2], "Empty": []}))
    assert volume_of_lines(10) in text(tab.press("Read only 'North'"))
    menu = next(c for c in tab.controls() if c.get("data-key") == "tally.sheet")
    assert menu["options"] == ["", "North", "South", "Empty", "all"]
    assert "South" in text(tab.act("choose", "tally.sheet", "all"))


def test_reset_closes_a_file_from_another_page_after_a_reload():
    tab = answered_survey(Browser())
    before = text(tab)
    tab.set(page="explore").reload().press("Reset")
    assert "2 visits" not in text(tab.copy().set(page="field", topic="tally"))
    assert text(tab.press("Undo").set(page="field")) == before
