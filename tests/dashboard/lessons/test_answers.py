"""Answers, own lessons and the visitor's own scene outlast a lesson, a reload and the server."""

import json

import numpy as np
import pytest
from markupsafe import Markup

import cwdcore as cwd
from dashboard.lessons import own_lessons
from dashboard.lessons.lesson import built_in
from dashboard.ui.chart import Chart
from tests.dashboard.lessons.test_lessons import OWN
from tests.released.observe import DATA
from tests.tabs import Browser

LOGS = cwd.Logs(x=[5, 9], y=5, angle=0, length=4, butt_diameter=0.3, top_diameter=0.2)
TOO_MANY_FOR_A_LINK = cwd.Scenario.of(count=400).stems
WRONG, RIGHT = built_in()["limit"].step[0].choices[:2]
RELEASED = json.loads((DATA / "59ebe44" / "answers.json").read_bytes())["cwdlab.answers"]["stored"]


def words(html):
    return Markup(str(html).replace("><", "> <")).striptags()


def panel(tab):
    return words(tab.session.slots["lesson"])


def sheet(tab):
    tab.act("lessons").press("Save my answers")
    return words(tab.downloads["cwdlab-answers.html"].decode())


def load(tab, source=OWN):
    return tab.act("lessons").upload("load_lesson", "mine.toml", source.encode())


def with_released(tab, text=RELEASED):
    """Load the page in a browser that has a released version's answers, as answers.js does."""
    return tab.reload().send({"act": "released_answers", "with": [text], "unasked": True})


def test_a_prediction_and_its_explanation_outlast_a_reload():
    tab = Browser().open("lesson=limit").press(WRONG)
    assert f"You said: {WRONG}" in panel(tab.reload())
    assert f"The answer: {RIGHT}" in panel(tab.press("Do it for me").reload())
    assert "You said" in panel(tab.press("Next").press("Back"))
    assert "You said" not in panel(tab.press("Predict again"))
    assert "You said" not in panel(tab.reload())


def test_the_list_shows_progress_and_resumes_and_the_sheet_has_first_predictions():
    browser = Browser()
    tab = browser.open("lesson=limit")
    for label in (WRONG, "Predict again", RIGHT, "Do it for me"):
        tab.press(label)
    tab.act("lesson", "limit", 3).act("guess", 1).act("sign", "student", "<b>Ann</b>").close()
    tab = browser.open().act("lessons")
    assert tab.session.slots["lesson"].count("1 of 3 steps done") == 1
    assert tab.button("The distance limit")["with"] == ["limit", 2]
    saved = sheet(tab)
    assert "Name: <b>Ann</b>" in saved
    assert f"{WRONG} wrong yes" in saved
    assert "none yet no" in saved
    assert "Shrink it no" in saved
    assert "Slope" not in saved


def test_two_tabs_of_one_lesson_fill_one_sheet_and_the_first_prediction_stands():
    browser = Browser()
    one, other = browser.open("lesson=limit"), browser.open("lesson=limit")
    one.press(WRONG).press("Do it for me")
    other.act("guess", 2).act("lesson", "limit", 3).act("guess", 1)
    saved = sheet(one)
    assert f"{WRONG} wrong yes" in saved
    assert "Shrink it no" in saved


def test_a_choice_counts_only_for_the_step_that_offered_it():
    tab = Browser().open("lesson=limit")
    late = tab.button(WRONG)
    assert "You said" not in panel(tab.press("Next").send(late))
    assert not tab.browser.local


def test_a_second_press_on_a_lesson_in_the_list_does_not_restart_it():
    tab = Browser().open().act("lessons")
    start = tab.button("The distance limit")
    tab.send(start).set(limit=7).send(start)
    assert tab.session.state.scenario.method.limit == 7


def test_erase_takes_all_that_is_the_students_and_can_be_undone():
    tab = load(Browser().open()).act("guess", 2).act("sign", "student", "Ann")
    before = sheet(tab)
    tab.press("Erase")
    assert "Save my answers" not in panel(tab)
    assert not any(word in str(tab.browser.local) for word in ("Ann", "own-"))
    assert sheet(tab.press("Undo").reload()) == before


def test_an_own_lesson_and_its_answers_outlast_the_server_and_are_in_the_sheet():
    tab = load(Browser().open()).press("Raise it")
    tab.browser.restart_server()
    assert "You said: Raise it" in panel(tab)
    tab.act("close_lesson").browser.restart_server()
    saved = sheet(tab)
    assert "Bigger plots: 0 of 1 steps done" in saved
    assert "Raise it" in saved
    assert not tab.session.messages


def test_answers_to_a_lesson_whose_file_is_gone_are_not_left_out_in_silence():
    tab = load(Browser().open()).press("Raise it").act("close_lesson")
    tab.browser.files.clear()
    tab.browser.restart_server()
    assert "Answers to “Bigger plots” are left out" in sheet(tab)
    assert "Answers to “Bigger plots” are left out" in tab.session.slots["messages"]
    assert "Raise it" in sheet(load(tab))


def test_a_new_draft_replaces_an_earlier_one_unless_that_was_answered():
    tab = load(Browser().open())
    load(tab, f"{OWN}# second").act("guess", 1)
    load(tab, f"{OWN}# third")
    assert panel(tab.act("lessons")).count("Bigger plots") == 2


def test_no_lesson_is_dropped_to_make_room(monkeypatch):
    monkeypatch.setattr(own_lessons, "MOST_LESSONS", 1)
    tab = load(load(Browser().open()), OWN.replace("Bigger plots", "Another"))
    assert "keeps up to 1 lessons" in tab.session.slots["messages"]
    assert "Bigger plots" in panel(tab)


def test_released_answers_count_once_and_stay_erased():
    tab = with_released(Browser().open("lesson=limit"))
    assert "You said" in panel(tab)
    assert "You said" not in panel(with_released(tab.press("Predict again")))
    assert "Åsa Ståhl" in sheet(tab)
    tab.press("Erase")
    assert "Save my answers" not in panel(with_released(tab).act("lessons"))


def test_what_another_site_on_the_host_has_stored_is_not_taken_in():
    tab = with_released(Browser().open(), json.dumps({"their-lesson 1": "1 1 1"}))
    assert "their-lesson" not in str(tab.browser.local)
    tab = Browser().open("lesson=limit").press(WRONG)
    assert "Åsa" not in sheet(with_released(tab))


@pytest.mark.parametrize("text", ["wrong", "[1]", "null", "{" * 5000], ids=lambda text: text[:5])
def test_damaged_released_answers_get_one_message(text):
    tab = with_released(Browser().open("lesson=limit"), text)
    assert "damaged" in tab.session.slots["messages"]
    assert not with_released(tab, text).session.messages


@pytest.mark.parametrize("value", [[6, 6, True], [0, 1, False], "1 1 1", None, [1]])
def test_a_damaged_answer_gets_a_message_and_the_step_is_asked_again(value):
    tab = Browser().open("lesson=limit").press(WRONG)
    (name,) = tab.session.local_storage.names("answer ")
    tab.browser.local[name] = json.dumps({"version": 1, "value": value})
    assert "You said" not in panel(tab.reload())
    assert "damaged" in tab.session.slots["messages"]
    assert f"You said: {RIGHT}" in panel(tab.press(RIGHT).reload())


def test_taking_answers_in_leaves_a_links_message_standing():
    tab = Browser().open("lesson=1&step=19")
    tab.send({"act": "released_answers", "with": [RELEASED], "unasked": True})
    assert "starts at the first" in tab.session.slots["messages"]


@pytest.mark.parametrize("leave", ["close_lesson", "lessons"])
@pytest.mark.parametrize("between", ["nothing", "reload", "back", "restart"])
def test_the_scene_and_its_upload_come_back_after_a_lesson(between, leave):
    tab = Browser().open("page=slope").set(log_angle=11).set(page="intervals").set(n=33)
    logs = TOO_MANY_FOR_A_LINK if between == "restart" else LOGS
    tab.session.use(scenario := cwd.Scenario.of(logs, method="sausage", radius=2))
    tab.act("lesson", "slope").act("lesson", "slope", 2)
    if between == "reload":
        tab.reload()
    elif between == "back":
        tab.back()
    elif between == "restart":
        tab.browser.restart_server()
    state = tab.set(theme="dark").act(leave).session.state
    assert (state.scenario, state.page_options.n, state.display.theme) == (scenario, 33, "dark")
    assert tab.set(page="slope").session.state.page_options.log_angle == 11
    assert not tab.session.session_storage.names("scene")


def test_going_back_into_a_lesson_puts_the_scene_aside_too():
    tab = Browser().open("lesson=limit").act("close_lesson")
    tab.session.use(cwd.Scenario.of(LOGS))
    assert tab.act("dismiss").back().session.lesson_step
    assert tab.act("close_lesson").session.state.scenario.own == LOGS


def test_logs_that_were_set_aside_for_trees_come_back_too():
    tab = Browser().open()
    tab.session.use(cwd.Scenario.of(LOGS))
    tab.set(stems="trees").act("lesson", "1").act("close_lesson").set(stems="logs")
    assert tab.session.state.scenario.own == LOGS


def grey_curves(tab):
    """What the ghosts of the step's views hold, and whether a legend names them."""
    charts = [view for view in tab.session.views if isinstance(view, Chart) and view.shown]
    ghosts = {chart.name: chart._ghost.data for chart in charts if chart.pinned}
    return ghosts, tab.session.slots["main"].count("before</li>")


@pytest.mark.parametrize("reload_first", [False, True])
def test_the_grey_curves_of_a_step_outlast_a_reload(reload_first):
    plain, reloaded = (Browser().open("lesson=counting&step=2").act("guess", 1) for _ in range(2))
    if reload_first:
        np.testing.assert_equal(grey_curves(reloaded.reload()), grey_curves(plain))
    plain.press("Do it for me")
    reloaded.press("Do it for me")
    if not reload_first:
        reloaded.reload()
    assert all(grey_curves(plain))
    np.testing.assert_equal(grey_curves(reloaded), grey_curves(plain))
