"""Work outlasts a reload and the server, and whatever replaces it can be undone."""

import json

import numpy as np
import pytest

import cwdcore as cwd
from cwdcore.files import scenario_file
from tests.tabs import Browser

ANGLES = np.linspace(0, 2 * np.pi, 200, endpoint=False)
CIRCLE = np.column_stack([50 + 40 * np.cos(ANGLES), 50 + 40 * np.sin(ANGLES)]).round(3)


def uploaded(count=40):
    rng = np.random.default_rng(count)
    x, y = rng.uniform(500, 560, (2, count))
    return cwd.Logs(x=x, y=y, angle=0, length=4, butt_diameter=0.3, top_diameter=0.2)


def with_scenario(scenario):
    tab = Browser().open()
    tab.session.use(scenario)
    return tab.refresh()


def hand_built(query=""):
    tab = Browser().open(query).act("add_stem")
    assert tab.session.state.scenario.own is not None
    return tab


def said(tab):
    return " ".join(text for _, text in tab.session.messages)


@pytest.mark.parametrize("count", [40, 1200])
def test_uploaded_stems_outlast_the_server(count):
    scenario = cwd.Scenario.of(uploaded(count), k=70)
    tab = with_scenario(scenario)
    tab.browser.restart_server()
    assert tab.session.state.scenario == scenario
    assert not tab.session.messages


def test_a_boundary_of_many_corners_outlasts_the_server():
    corners = " ".join(f"{x},{y}" for x, y in CIRCLE)
    scenario = cwd.Scenario.of(boundary=corners)
    tab = with_scenario(scenario)
    assert "own_boundary=" in tab.address
    tab.browser.restart_server()
    assert tab.session.state.scenario == scenario


@pytest.mark.parametrize("damage", [lambda data: data[:200], lambda data: b""])
def test_damaged_stems_get_a_message_and_the_rest_of_the_link_opens(damage):
    tab = with_scenario(cwd.Scenario.of(uploaded(), k=70))
    tab.browser.files = {name: damage(data) for name, data in tab.browser.files.items()}
    tab.browser.restart_server()
    assert "not in this browser" in said(tab)
    assert tab.session.state.scenario.method.k == 70


def test_kept_stems_are_a_scenario_file_with_its_version():
    tab = with_scenario(cwd.Scenario.of(logs := uploaded()))
    (data,) = tab.browser.files.values()
    assert json.loads(data)["version"] in (1, 2)
    assert scenario_file.loads(data).scenario.own == logs


@pytest.mark.parametrize("query", ["", "lesson"])
def test_undo_brings_back_the_stand_that_reset_erased(query):
    tab = hand_built("k=80")
    scenario = tab.session.state.scenario
    if query:
        tab.act("lesson", next(iter(tab.session.course._lessons())))
    assert tab.press("Reset").session.state.scenario == cwd.Scenario.of()
    assert tab.press("Undo").session.state.scenario == scenario
    assert tab.act("redo").session.state.scenario == cwd.Scenario.of()


def test_reset_pressed_twice_is_still_one_undo_away():
    tab = hand_built()
    scenario = tab.session.state.scenario
    assert tab.press("Reset").press("Reset").press("Undo").session.state.scenario == scenario


def test_replacing_own_stems_offers_undo_and_editing_them_does_not():
    tab = hand_built().act("add_stem")
    assert not tab.session.messages
    built = tab.session.state.scenario
    tab.session.use(cwd.Scenario.of(uploaded()))
    assert "Your own logs were replaced" in said(tab.refresh())
    assert tab.press("Undo").session.state.scenario == built
    assert not tab.session.messages


@pytest.mark.parametrize("make", [hand_built, lambda: with_scenario(cwd.Scenario.of(uploaded()))])
def test_own_logs_wait_through_a_look_at_trees_and_a_restart(make):
    tab = make()
    before = tab.session.state.scenario
    tab.set(stems="trees").browser.restart_server()
    after = tab.set(stems="logs").session.state.scenario
    assert (after.own, after.tract) == (before.own, before.tract)


@pytest.mark.parametrize("boundary", ["stream", "0,0 15,0 15,15 0,15"])
def test_trees_stand_inside_the_boundary_of_edited_logs(boundary):
    tab = hand_built(f"boundary={boundary}&margin=0&count=5")
    tract = tab.session.state.scenario.tract
    after = tab.set(stems="trees").session.state.scenario
    assert (after.kind, after.tract) == ("trees", tract)


def test_a_page_that_is_not_showing_keeps_its_options_through_a_reload():
    tab = Browser().open("page=intervals").set(level=0.9).set(page="explore").reload()
    assert "level=0.9" in tab.set(page="intervals").address
    assert "level" not in tab.browser.open("").set(page="intervals").address
    assert (
        "level" not in tab.press("Reset").set(page="explore").reload().set(page="intervals").address
    )


@pytest.mark.parametrize("step", [lambda tab: tab.back(), lambda tab: tab.press("Reset")])
def test_the_display_stays_through_back_and_reset(step):
    tab = Browser().open().set(page="slope")
    tab.set(hide_truth=True, theme="dark", projector=True, units="us")
    display = step(tab).session.state.display
    assert (display.hide_truth, display.projector) == (True, True)
    assert (display.theme, display.units) == ("dark", "us")


def test_back_to_a_page_without_the_stand_offers_it_again():
    tab = Browser().open("page=slope").set(page="explore").act("add_stem")
    built = tab.session.state.scenario
    assert tab.back().session.state.scenario.own is None
    assert tab.press("Undo").session.state.scenario == built
    assert tab.session.state.display.page == "explore"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('{"version": 1, "val', "damaged"),
        ("[]", "damaged"),
        ('{"version": 1, "value": {"level": "many"}}', "damaged"),
        ('{"version": 99, "value": {}}', "newer cwdlab"),
    ],
)
def test_a_record_that_cannot_be_read_gets_one_message_and_the_app_opens(text, cause):
    tab = Browser().open()
    tab.session_storage["options of intervals"] = text
    assert cause in said(tab.reload())
    assert not tab.set(page="intervals").session.messages


def test_a_button_that_has_left_the_screen_does_nothing():
    tab = hand_built().act("undo")
    redoing = tab.button("Redo")
    assert tab.send({"set": {"page": "slope"}}, redoing).session.state.scenario.own is None
    assert tab.send({"set": {"page": "explore"}}, redoing).session.state.scenario.own is not None


def test_an_action_about_something_that_has_gone_leaves_even_the_messages():
    tab = hand_built().press("Reset")
    tab.send({"act": "add_stem", "about": "point 3"})
    assert tab.session.state.scenario.own is None
    assert tab.session.messages
