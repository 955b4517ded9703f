"""Readings and problems: their files, and a student's way through them."""

import math
import re

import pytest
from markupsafe import Markup

from cwdcore import InputError
from dashboard.lessons.arithmetic import value_of
from dashboard.lessons.checking import check
from dashboard.lessons.givens import drawn
from dashboard.lessons.lesson import parse
from dashboard.session.session import Session
from tests.browser.driver import ROOT
from tests.classes import a_class, text
from tests.tabs import Browser

SOURCE = (ROOT / "tests/data/lesson-format-3.toml").read_text(encoding="utf-8")


def at_reading(source=SOURCE):
    tab = Browser().open().upload("load_lesson", "mine.toml", source.encode())
    assert not tab.session.messages
    return tab


def at_problem(source=SOURCE):
    return at_reading(source).press("Next")


def area(tab):
    """The answer, from the question alone."""
    return math.pi * float(re.search(r"radius of ([\d.]+)", text(tab, "lesson"))[1]) ** 2


def test_a_readings_numbers_follow_the_slider_until_they_would_be_false():
    tab = at_reading().set(radius=10)
    assert "314 m²" in text(tab, "lesson")
    assert "Go back" not in text(tab, "lesson")
    tab.set(method="hps")
    assert "78.5 m²" in text(tab, "lesson")
    assert tab.press("Go back to these numbers").session.state.scenario.method.name == "plot"


@pytest.mark.parametrize(
    "written",
    [
        lambda value: f"{value:.0f}",
        lambda value: f"± {value:,.0f}",
        lambda value: f"{value:.1f} m²".replace(".", ","),
        lambda value: f" {value:,.1f}m2 ".replace(",", " "),
        lambda value: f"{value * 1.009:.3e}",
    ],
)
def test_a_right_number_counts_however_it_is_written(written):
    tab = at_problem()
    assert "✓ Right" in text(tab.act("answer", written(area(tab))), "lesson")


def test_a_wrong_number_gets_the_hint_and_no_answer_until_that_is_asked_for():
    tab = at_problem()
    assert "Square the radius" not in text(tab, "lesson")
    tab.act("answer", f"{area(tab) * 1.011:.5f}")
    assert "Square the radius" in text(tab, "lesson")
    assert "The answer" not in text(tab, "lesson")
    assert "Zone" not in text(tab, "main")
    tab.press("Show the working")
    assert f"The answer: {area(tab):,.0f} m²" in text(tab, "lesson")
    assert "✗" in text(tab, "lesson")
    assert "Zone" in text(tab, "main")


def test_a_right_number_with_too_few_digits_costs_no_try():
    tab = at_problem(SOURCE.replace("from = 20, to = 30", "from = 20, to = 20"))
    assert "Give more digits" in tab.act("answer", "1300").session.slots["messages"]
    tab.act("answer", "1257").press("All lessons").press("Save my answers")
    assert b"<td>1257</td><td>right</td>" in tab.downloads["cwdlab-answers.html"]


def test_a_number_that_is_off_by_a_power_of_ten_is_told_so():
    tab = at_problem()
    assert "10,000 times too small" in text(tab.act("answer", f"{area(tab) / 1e4:.5f}"), "lesson")


@pytest.mark.parametrize("typed", ["", "about 3", "3 or 4", "nan", "<b>"])
def test_what_is_no_number_is_refused_and_costs_no_try(typed):
    tab = at_problem().act("answer", typed)
    assert "Type a number, in m²" in tab.session.slots["messages"]
    assert "Show the working" not in text(tab, "lesson")


def test_numbers_stay_through_a_reload_and_back_and_change_only_on_request():
    tab = at_problem()
    first = area(tab)
    assert area(tab.reload()) == area(tab.press("Back").press("Next")) == first
    tab.act("answer", "1").reload()
    assert "1 is not it" in text(tab, "lesson")
    others = set()
    for _ in range(3):
        others.add(area(tab.act("answer", f"{area(tab)}").press("Fresh numbers")))
        assert "The answer" not in text(tab, "lesson")
    assert others - {first}


def test_students_get_numbers_of_their_own_and_a_link_gives_the_same_ones():
    tabs = [Browser().open().act("lesson", "prism", 6) for _ in range(4)]
    assert len({text(tab, "lesson") for tab in tabs}) > 1
    assert text(Browser().open(tabs[0].address), "lesson") == text(tabs[0], "lesson")


def test_numbers_from_a_link_outlast_a_look_back_at_the_derivation():
    tab = Browser().open("lesson=prism&step=6")
    asked = text(tab, "lesson")
    assert text(tab.press("Back").press("Next"), "lesson") == asked


def test_an_answer_meant_for_earlier_numbers_is_dropped():
    tab = at_problem()
    about = re.search(r'data-about="([^"]*)"', tab.session.slots["lesson"])[1]
    tab.act("answer", f"{area(tab)}").press("Fresh numbers")
    tab.send({"act": "answer", "with": ["1"], "about": about})
    assert "is not it" not in text(tab, "lesson")


def test_the_first_try_is_handed_in_with_its_own_numbers_and_erase_forgets_it():
    tab = at_problem()
    question = re.search(r"radius of [\d.]+", text(tab, "lesson"))[0]
    tab.act("answer", "7").act("answer", f"{area(tab)}").press("Fresh numbers")
    tab.act("answer", f"{area(tab)}").press("All lessons")
    assert 'aria-label="2 of 2 steps done"' in tab.session.slots["lesson"]
    sheet = tab.press("Save my answers").downloads["cwdlab-answers.html"].decode()
    assert question in Markup(sheet).striptags()
    assert "<td>7</td><td>wrong</td>" in sheet
    tab.press("Erase").reload().act("lessons")
    assert "Save my answers" not in text(tab, "lesson")


def test_the_file_is_kept_back_until_the_problem_is_tried():
    tab = at_problem()
    assert not tab.press("File").downloads
    assert tab.act("answer", "1").press("File").downloads


def test_a_class_follows_a_reading_and_a_problem_that_the_teacher_has_rehearsed():
    teacher, _, (student,) = a_class("a")
    teacher.upload("load_lesson", "mine.toml", SOURCE.encode()).press("Next")
    teacher.act("answer", f"{area(teacher)}").press("Follow me")
    assert "The answer" not in text(student, "lesson")
    assert area(student) == area(teacher)
    teacher.act("answer", f"{area(teacher)}")
    assert "The answer" in text(student, "lesson")
    teacher.press("Back").set(radius=10)
    assert "314 m²" in text(student.act("vote", 1), "lesson")
    assert "have predicted" not in text(teacher, "lesson")


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("format = 3", "format = 2", "Step 1: .*needs format = 3"),
        ('answer = "pi * R ** 2"', "", "Step 2: answer is missing"),
        ('"pi * R ** 2"', '"pi * Q ** 2"', "Step 2: answer: Unknown number 'Q'"),
        ('"pi * R ** 2"', '"3 * R ** 2"', "The claim 'answer == zone' is false"),
        ('"pi * R ** 2"', '"1 / (R - R)"', "has no value"),
        ('"pi * R ** 2"', '"9 ** 9 ** 9"', "has no value"),
        ('"pi * R ** 2"', '"pi * R ^ 2"', r"Arithmetic takes .* \*\*"),
        ("to = 30", "to = 10", "given R: .*from must not be above to"),
        ("by = 0.01", "step = 1", "given R: Give a number"),
        ("{ R =", "{ pi = 3, R =", "cannot have the name 'pi'"),
        ("{ R =", '{ D = "2 * R", R =', "Unknown earlier name 'R'"),
        ("answer == zone", "R < 25", "with fresh numbers: The claim"),
        ('unit = "m²"', 'tolerance = "much"', "tolerance must be"),
        ('unit = "m²"', "tolerance = -1", "tolerance must be"),
        (r"\live{zone}", r"\live{zoen}", "Step 1: Unknown number 'zoen'"),
    ],
)
def test_a_faulty_reading_or_problem_is_refused_with_the_cause(old, new, cause):
    assert old in SOURCE
    with pytest.raises(InputError, match=cause):
        check(parse(SOURCE.replace(old, new, 1).encode()), Session.pages_of)


@pytest.mark.parametrize(
    ("typed", "right"), [("-2.5", True), ("−3", True), ("-3.01", False), ("2.5", False)]
)
def test_a_fixed_answer_may_be_negative_and_have_a_tolerance_in_its_unit(typed, right):
    problem = 'title = "T"\nquestion = "Q"\nanswer = -2.5\ntolerance = 0.5\nexplain = "E"'
    tab = at_reading(f'format = 3\ntitle = "T"\n[[step]]\n{problem}').act("answer", typed)
    assert ("✓ Right" in text(tab, "lesson")) == right
    assert "Fresh numbers" not in text(tab, "lesson")


def test_a_range_gives_each_of_its_values_and_no_other():
    rule = {"x": {"from": 0.1, "to": 0.7, "by": 0.2}}
    assert {drawn(rule, draw)["x"] for draw in range(1, 100)} == {0.1, 0.3, 0.5, 0.7}


@pytest.mark.parametrize(
    ("formula", "value"),
    [("round(t95(9), 3)", 2.262), ("ceil((2 * 10.5 / 3) ** 2)", 49), ("max(sin(30), 0.2)", 0.5)],
)
def test_the_functions_of_arithmetic(formula, value):
    assert value_of(formula, {}.get) == pytest.approx(value)
