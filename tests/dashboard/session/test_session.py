"""A visitor's state, driven without a browser."""

import threading

import pytest

import cwdcore as cwd
from cwdcore.survey.scenario import all_parameters
from dashboard.pages.explore.page import Explore
from dashboard.session.session import Session
from dashboard.state.catalogue import PAGES, page_class
from dashboard.state.state import Display, by_key

LARGE = {"count": "10000", "tract_width": "1000", "tract_height": "1000"}


def move(session, dragging=False, **changes):
    session.handle([{"set": changes, "dragging": dragging}])
    return session


@pytest.mark.parametrize("page", PAGES)
def test_option_keys_are_free_and_every_control_has_help(page):
    options = by_key(page_class(page).Options)
    assert not options.keys() & {*all_parameters(), *by_key(Display), "own", "lesson", "step"}
    session = Session({"page": page})
    session.settle()
    assert not session.messages
    assert all(parameter.help.endswith(".") for parameter, _ in session.state.controls.values())


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"k": "-1"}, "“Zone factor” must be a number"),
        ({"k": ""}, "“Zone factor” must be a number"),
        ({"cell": "0.01"}, "cells are more than the limit"),
        ({"count": "999999"}, "“How many” must be"),
        ({"method": "pds", "k": "100000"}, "more than the limit"),
        ({"length_max": "150"}, "lower “Longest log”"),
        ({"no_such": "1"}, "Unknown setting"),
    ],
)
def test_a_refused_change_keeps_the_last_good_picture(changes, cause):
    session = Session({"k": "80"})
    before = session.state.scenario, session.slots["main"]
    move(session, **changes)
    assert cause in session.slots["messages"]
    assert (session.state.scenario, session.slots["main"]) == before
    assert not move(session, k="60").slots["messages"]


def test_each_selection_keeps_its_own_k():
    session = move(Session(), k="80")
    assert move(session, selection="coverage_area").state.scenario.method.k == 12
    move(session, k="20")
    assert move(session, selection="volume").state.scenario.method.k == 80
    assert move(session, selection="coverage_area").state.scenario.method.k == 20


def test_a_limit_comes_back_with_a_method_that_has_one():
    session = move(move(Session(), limit="5"), method="pds")
    assert move(session, method="odlpds").state.scenario.method.limit == 5


def test_controls_speak_the_units_shown():
    session = move(move(Session(), units="us"), limit="10")
    assert session.state.scenario.method.limit == pytest.approx(3.048)
    assert "ft³" in session.slots["main"]
    assert move(session, units="metric").state.scenario.method.limit == pytest.approx(3.048)


@pytest.mark.parametrize("units", ["metric", "us"])
@pytest.mark.parametrize("changes", [{"cell": "0.7"}, {"tract_width": "333.3"}, {"cell": "1.85"}])
def test_a_control_never_leaves_a_cell_that_does_not_divide_the_tract(units, changes):
    session = move(Session({"units": units}), **changes)
    assert not session.messages
    ((key, wanted),) = changes.items()
    parameter, value = session.state.controls[key]
    assert parameter.express(value, units) == pytest.approx(float(wanted), rel=0.2)


def test_a_fault_in_a_page_is_reported_and_undone(monkeypatch, caplog):
    session, draw = Session(), Explore.draw
    monkeypatch.setattr(Explore, "draw", lambda p: 1 / 0 if p.scenario.method.k == 70 else draw(p))
    move(session, k="70")
    assert "fault in cwdlab" in session.slots["messages"]
    assert "ZeroDivisionError" in caplog.text
    assert session.state.scenario.method.k == 50


def test_a_large_scene_is_coarse_in_a_drag_and_exact_after_it():
    session = move(Session(), dragging=True, k="61", **LARGE)
    assert "coarse preview" in session.slots["main"]
    assert not session.jobs.running
    move(session, k="61").settle()
    assert "coarse preview" not in session.slots["main"]
    session.handle([{"act": "more", "with": [True]}])
    assert f"{session.state.scenario.surface().covered:,} cells" in session.slots["main"]
    picture = next(view for view in session.views if view.name == "surface")
    (image,) = next(r for r in picture.root.renderers if r.glyph.kind == "Image").data_source.data[
        "image"
    ]
    assert image.shape == (667, 667)


def test_a_job_reports_progress_and_stops_when_cancelled():
    session, started, ended = Session(), threading.Event(), threading.Event()

    def endless(progress):
        try:
            while True:
                progress(0.5)
                started.set()
        finally:
            ended.set()

    session.errand("Waiting", endless, pytest.fail)
    session.redraw()
    assert started.wait(30)
    session.report()
    assert "Waiting" in session.slots["progress"]
    assert 'value="0.50"' in session.slots["progress"]
    session.handle([{"act": "cancel"}])
    assert ended.wait(30)
    assert not session.slots["progress"]


def test_an_errand_that_is_refused_says_why_once():
    session, results = Session(), []
    session.errand("Reading", lambda progress: cwd.Tract(-1), results.append)
    session.errand("Adding", lambda progress: 1 + 1, results.append)
    session.settle()
    assert [text[:16] for _, text in session.messages] == ["tract_width must"]
    assert results == [2]


def test_reset_starts_over_in_the_same_look():
    session = Session({"k": "80", "theme": "dark", "at_x": "5", "at_y": "5", "hide_truth": "true"})
    session.handle([{"act": "reset"}])
    assert session.window()["query"] == "theme=dark&hide_truth=true&method=dlpds"


def test_own_stems_come_back_after_a_look_at_the_other_kind():
    logs = cwd.Logs(x=505, y=5, angle=0, length=4, butt_diameter=0.3, top_diameter=0.2)
    session = Session()
    session.use(own := cwd.Scenario.of(logs))
    assert "come back" in move(session, stems="trees").slots["messages"]
    assert session.state.scenario.tract == cwd.Tract()
    back = move(session, stems="logs").state.scenario
    assert (back.own, back.tract) == (logs, own.tract)
    move(session, stems="trees").handle([{"act": "reset"}])
    assert move(move(session, stems="trees"), stems="logs").state.scenario.own is None


def test_a_large_first_scene_can_wait_for_the_connection():
    session = Session(LARGE, draw_if_large=False)
    assert not session.drawn
    session.settle()
    assert "cwd-summary" in session.slots["main"]
