"""Lessons as a student meets them."""

import json
import re
import shutil

import pytest

from dashboard.lessons.lesson import built_in
from tests.browser.driver import App
from tests.browser.static_host import publish
from tests.lesson_steps import PREDICTIONS, PROBLEMS, READINGS
from tests.released.observe import DATA

ON_SCREEN = """(selector) => [...document.querySelectorAll(selector)].map((element) => {
  const {left, top, right, bottom} = element.getBoundingClientRect();
  const frame = (element.closest(".lesson-body") ?? document.body).getBoundingClientRect();
  return bottom - top > 10 && left >= 0 && right <= innerWidth + 1
    && top >= Math.max(frame.top, 0) - 1 && bottom <= Math.min(frame.bottom, innerHeight) + 1;
})"""


def visited(app, steps):
    """Each of `steps` while it shows. The next of a lesson is reached as a student reaches it."""
    last = None
    for name, number in steps:
        if last == (name, number - 1):
            app.press("Next")
        else:
            app.open(f"lesson={name}&step={number}")
        last = name, number
        yield built_in()[name].step[number - 1]


def test_a_log_is_dragged_and_the_answer_outlasts_a_reload_and_is_handed_in(visitor):
    app = visitor("method=prs&angle=30").press("Lessons").press("Inclusion zones")
    app.press("Wherever the log is")
    app.page.mouse.move(*app.pixel("surface", 6.5, 12))
    app.page.mouse.down()
    app.page.mouse.move(*app.pixel("surface", 14, 7), steps=5)
    app.page.mouse.up()
    assert app.settle().stat("Logs tallied") == "1"
    assert "inclusion zone" in app.text(".explanation")
    app.page.reload()
    assert "You said: Wherever the log is" in app.settle().text("#lesson")
    assert "inclusion zone" in app.text(".explanation")
    app.press("All lessons")
    assert app.query() == {"method": "prs", "angle": "30"}
    assert app.page.get_by_role("img", name="1 of 4 steps done").count() == 1
    app.page.get_by_label("Your name").fill("A. Student")
    sheet = app.download("Save my answers").decode()
    assert "A. Student" in sheet
    assert "Wherever the log is" in sheet


@pytest.mark.parametrize(
    ("width", "height"), [(390, 664), (911, 480)], ids=["a phone", "a laptop at 150 %"]
)
@pytest.mark.one_host
@pytest.mark.parametrize("every", [False, True])
def test_a_steps_text_control_and_figure_are_on_screen_together(visitor, width, height, every):
    app = visitor(width=width, height=height, has_touch=True, wait=False)
    for step in visited(app, [one for one in PREDICTIONS if every or one[0] == "counting"]):
        for stage, action in (("question p", ".choices button"), ("task", "[data-act=make_move]")):
            wanted = f"[data-front] .plot, .{stage}, .step-controls:enabled"
            seen = app.page.evaluate(ON_SCREEN, wanted)
            assert len(seen) >= 2, step.title
            assert all(seen), (step.title, stage, seen)
            app.page.locator(action).first.click()
            app.settle()
        wanted = "[data-front] .plot, #lesson .verdict"
        assert all(app.page.evaluate(ON_SCREEN, wanted)), step.title


def test_a_derivation_follows_its_slider_and_a_problem_outlasts_a_reload(visitor):
    app = visitor("lesson=plots").set("radius", 10)
    assert "314 m²" in app.text(".reading math[display=block]")
    assert app.page.evaluate("[...document.fonts].some((font) => font.status === 'loaded')")
    for _ in range(5):
        app.press("Next")
    radius, _ = re.findall(r"\d[\d.,]*", app.text(".problem p"), re.ASCII)
    app.page.get_by_label("Your answer").fill("1")
    app.keys("Enter").page.reload()
    assert "1 is not it" in app.settle().text("#lesson")
    app.page.get_by_label("Your answer").fill(f"{5 * 3183.1 / float(radius) ** 2:.1f}")
    app.page.get_by_role("button", name="Check").dblclick()
    assert "✓ Right" in app.settle().text(".explanation")
    assert app.press("Fresh numbers").page.get_by_label("Your answer").input_value() == ""


@pytest.mark.one_host
def test_no_formula_of_the_course_is_wider_than_a_phone(visitor):
    app = visitor(width=360, height=664, has_touch=True, wait=False)
    for step in visited(app, sorted(READINGS + PROBLEMS)):
        if app.page.locator(".problem").count():
            assert all(app.page.evaluate(ON_SCREEN, "[data-front] .plot, .problem, form.typed"))
            app.page.get_by_label("Your answer").fill("0")
            app.keys("Enter").press("Show the working")
        spare = "(all) => all.map((each) => each.clientWidth - each.scrollWidth)"
        assert min(app.page.locator(".displayed, .lesson-body").evaluate_all(spare)) >= 0, (
            step.title
        )


@pytest.mark.one_host
def test_a_map_to_tap_is_large_on_a_phone(visitor):
    app = visitor("lesson=cruise&step=2", 390, 740, has_touch=True).press("Too high")
    assert app.pixel("stand", 100, 0)[0] - app.pixel("stand", 0, 0)[0] > 230


def test_a_released_versions_answers_count_stay_erased_and_are_left_for_other_sites(visitor):
    stored = json.loads((DATA / "59ebe44" / "answers.json").read_bytes())["cwdlab.answers"][
        "stored"
    ]
    app = visitor("lesson=limit")
    app.page.evaluate("(text) => localStorage.setItem('cwdlab.answers', text)", stored)
    app.page.reload()
    assert "You said: It rises above the truth" in app.settle().text("#lesson")
    app.press("All lessons").press("Erase")
    assert app.page.evaluate("localStorage.getItem('cwdlab.answers')") == stored
    app.page.reload()
    app.settle().press("Lessons")
    assert "Save my answers" not in app.text("#lesson")


@pytest.mark.one_host
def test_erase_on_one_site_leaves_the_answers_of_another_on_its_host(visitor, site, tmp_path):
    for course in ("spring", "autumn"):
        shutil.copytree(site.folder, tmp_path / course)
    with publish(tmp_path) as shared:
        spring = visitor("lesson=limit", url=f"{shared.url}spring/index.html")
        spring.press("It falls below the truth")
        autumn = App(spring.page, f"{shared.url}autumn/index.html").open("lesson=limit")
        autumn.press("It rises above the truth").press("All lessons").press("Erase")
        assert "You said: It falls below" in spring.open("lesson=limit").text("#lesson")


@pytest.mark.one_host
def test_a_double_click_on_a_lesson_in_the_list_predicts_nothing(visitor):
    app = visitor("").press("Lessons")
    for count, selector in ((1, ".contents button"), (2, ".choices button")):
        # The second click comes once the step is showing, and lands on one of its choices.
        app.page.locator(selector).first.hover()
        app.page.mouse.down(click_count=count)
        app.page.mouse.up(click_count=count)
        assert app.settle().query()["lesson"] == "zones"
    assert "You said" not in app.text("#lesson")
