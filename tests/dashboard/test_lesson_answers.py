"""Answers and the visitor's own scene outlast a lesson, and a reload."""

import json
from urllib.parse import parse_qsl

import pytest
from markupsafe import Markup

import cwdcore as cwd
from dashboard.visit.visit import Visit
from tests.dashboard.test_lessons import act

LOGS = cwd.Logs(x=[5, 9], y=5, angle=0, length=4, butt_diameter=0.3, top_diameter=0.2)


class Browser:
    """A stand-in for assets/js/answers.js."""

    def __init__(self, **query):
        self.answers, self.scene, self.saved, self.token = {}, "", None, "b" * 32
        self.open(query)

    def open(self, query):
        self.visit = Visit(query, self.token)
        return self.do("dismiss")

    def reload(self):
        return self.open(dict(parse_qsl(self.visit.window()["query"])))

    def do(self, action, *arguments):
        panel = act(self.visit, action, *arguments)
        effects, self.visit.effects = self.visit.effects, []
        for effect in effects:
            match effect["effect"]:
                case "remember":
                    self.answers |= effect["answers"]
                case "forget_answers":
                    self.answers = {}
                case "keep_scene":
                    self.scene = effect["query"]
                case "download":
                    self.saved = effect["data"].decode()
        if any(effect["effect"] == "recall" for effect in effects):
            return self.do("recall", json.dumps(self.answers), self.scene)
        return panel


def test_a_prediction_and_its_explanation_outlast_a_reload():
    browser = Browser(lesson="limit")
    browser.do("guess", 1)
    assert "You said: It falls below the truth" in browser.reload()
    browser.do("make_move")
    assert "The answer: It stays at the truth" in browser.reload()
    browser.do("lesson", "limit", 2)
    assert "You said" in browser.do("lesson", "limit", 1)
    assert "You said" not in browser.do("predict_again")
    assert "You said" not in browser.reload()


def test_the_list_shows_progress_and_resumes_and_the_sheet_has_first_predictions():
    browser = Browser(lesson="limit")
    for move in (("guess", 1), ("predict_again",), ("guess", 2), ("make_move",)):
        browser.do(*move)
    browser.do("lesson", "limit", 3)
    browser.do("guess", 1)
    browser.do("sign", "student", "<b>Ann</b>")
    browser.open({})
    browser.do("lessons")
    panel = browser.visit.slots["lesson"]
    assert panel.count("1 of 3 steps done") == 1
    assert "[&quot;limit&quot;, 2]" in panel
    browser.do("save_answers")
    sheet = Markup(browser.saved.replace("><", "> <")).striptags()
    assert "Name: <b>Ann</b>" in sheet
    assert "It falls below the truth wrong yes" in sheet
    assert "none yet no" in sheet
    assert "Shrink it no" in sheet
    assert "Slope" not in sheet


def test_answers_are_erased_only_after_a_second_press():
    browser = Browser(lesson="limit")
    browser.do("guess", 1)
    browser.do("lessons")
    assert "Erase your answers" in browser.do("forget_answers", False)
    assert browser.answers
    assert "Save my answers" not in browser.do("forget_answers", True)
    assert not browser.answers


@pytest.mark.parametrize("stored", ["", "[1]", "null", '{"name": 3}', "{" * 5000, "wrong"])
def test_damaged_storage_is_passed_over(stored):
    browser = Browser(lesson="limit")
    browser.do("guess", 1)
    if stored == "wrong":
        stored = json.dumps(dict.fromkeys(browser.answers, "6 6 1"))
    visit = Visit({"lesson": "limit"})
    assert "You said" not in act(visit, "recall", stored)
    assert not visit.messages


def test_recalling_leaves_a_links_message_standing():
    visit = Visit({"lesson": "1", "step": "19"})
    visit.handle([{"act": "recall", "with": ["{}"], "unasked": True}])
    assert "starts at the first" in visit.slots["messages"]


@pytest.mark.parametrize("leave", ["close_lesson", "lessons"])
@pytest.mark.parametrize("between", ["nothing", "reload", "back"])
def test_the_scene_and_its_upload_come_back_after_a_lesson(between, leave):
    browser = Browser(page="intervals", n="33")
    browser.visit.use(scenario := cwd.Scenario.of(LOGS, method="sausage", radius=7))
    browser.do("lesson", "slope")
    first = browser.visit.window()["query"]
    browser.do("lesson", "slope", 2)
    if between == "reload":
        browser.reload()
    elif between == "back":
        browser.visit.handle([{"open": first}])
    browser.visit.handle([{"set": {"theme": "dark"}}])
    browser.do(leave)
    state = browser.visit.state
    assert (state.scenario, state.page_options.n, state.display.theme) == (scenario, 33, "dark")
    assert browser.scene == ""


def test_logs_that_were_set_aside_for_trees_come_back_too():
    visit = Visit()
    visit.use(cwd.Scenario.of(LOGS))
    visit.handle([{"set": {"stems": "trees"}}])
    act(visit, "lesson", "1")
    act(visit, "close_lesson")
    visit.handle([{"set": {"stems": "logs"}}])
    assert visit.state.scenario.own is LOGS
