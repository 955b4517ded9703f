"""Lessons as a student meets them."""

import json
import shutil

import pytest

from dashboard.lessons.lesson import built_in
from tests.browser.driver import App
from tests.browser.static_host import publish
from tests.released.observe import DATA

ON_SCREEN = """(selector) => [...document.querySelectorAll(selector)].map((element) => {
  const {left, top, right, bottom} = element.getBoundingClientRect();
  const frame = (element.closest(".lesson-body") ?? document.body).getBoundingClientRect();
  return bottom - top > 10 && left >= 0 && right <= innerWidth + 1
    && top >= Math.max(frame.top, 0) - 1 && bottom <= Math.min(frame.bottom, innerHeight) + 1;
})"""


def test_a_log_is_dragged_and_the_answer_outlasts_a_reload_and_is_handed_in(visitor):
    app = visitor("method=prs&angle=30").press("Lessons").press("1. Inclusion zones")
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
    app = visitor(f"lesson={1 if every else 2}", width=width, height=height, has_touch=True)
    lessons = list(built_in().values()) if every else [built_in()["counting"]]
    for step in (step for lesson in lessons for step in lesson.step):
        for stage, action in (("question p", ".choices button"), ("task", "[data-act=make_move]")):
            wanted = f"[data-front] .plot, .{stage}, .step-controls:enabled"
            seen = app.page.evaluate(ON_SCREEN, wanted)
            assert len(seen) >= 2, step.title
            assert all(seen), (step.title, stage, seen)
            app.page.locator(action).first.click()
            app.settle()
        wanted = "[data-front] .plot, #lesson .verdict"
        assert all(app.page.evaluate(ON_SCREEN, wanted)), step.title
        app.page.locator(".lesson-foot button").last.click()
        app.settle()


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
