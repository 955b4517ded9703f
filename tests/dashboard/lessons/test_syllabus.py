"""The course: its order, its derivations, and its problems against the core and by hand."""

import math
import re
from statistics import mean, stdev

import pytest
from markupsafe import Markup
from scipy import stats

from dashboard.cli import main
from dashboard.lessons import syllabus
from dashboard.lessons.lesson import built_in
from dashboard.lessons.steps import ProblemStep, Step
from dashboard.session.session import Session
from dashboard.state.state import Display
from tests import leaks
from tests.classes import text
from tests.lesson_steps import PROBLEMS, READINGS
from tests.tabs import Browser

COURSE = [name for week in syllabus.sections()[:-1] for name in week.lessons]
DERIVING = ["plots", "prism", "needle", "perpendicular", "precision"]


def disc(radius):
    return math.pi * radius**2


BY_HAND = {
    ("plots", 5): lambda w, h, radius, volume: volume * w * h / disc(radius),
    ("plots", 6): lambda radius, hectare: 5 * hectare / disc(radius),
    ("plots", 7): lambda r, big: 1e4 * (3 / disc(r) + 2 / disc(big)),
    ("prism", 6): lambda baf, dbh: dbh / 2 / math.sqrt(baf),
    ("prism", 7): lambda baf, *counts: baf * mean(counts),
    ("prism", 8): lambda dbh, baf: baf / disc(dbh / 200),
    ("needle", 5): lambda log, w, h, line: 200 * log * line / (math.pi * w * h),
    ("needle", 6): lambda line: 5000 * math.pi * 4 / line,
    ("needle", 7): lambda line, *ds: 1.2337 * sum(d * d for d in ds) / line,
    ("perpendicular", 4): lambda k, thick: k * disc(thick / 200),
    ("perpendicular", 5): lambda k, *counts: 5000 / k * mean(counts),
    ("perpendicular", 6): lambda limit, length, volume: 5000 * volume / (limit * length),
    ("precision", 4): lambda *values: stdev(values) / 2,
    ("precision", 5): lambda n, s, *_: stats.t.ppf(0.975, n - 1) * s / math.sqrt(n),
    ("precision", 6): lambda s, margin, t: math.ceil(round((t * s / margin) ** 2, 6)),
}
"""Each problem's answer, from the numbers in its question, in their order."""


def test_every_lesson_is_listed_once_and_next_walks_the_course():
    listed = [name for section in syllabus.sections() for name in section.lessons]
    assert sorted(listed) == sorted(built_in())
    assert len(syllabus.sections()) == 3 + 1
    tab, walked = Browser().open(f"lesson={COURSE[0]}"), []
    while lesson := tab.session.course.lesson:
        walked.append(lesson.name)
        tab.act("lesson", lesson.name, len(lesson.step)).act("onward")
    assert walked == COURSE


@pytest.mark.parametrize("name", DERIVING)
def test_a_unit_derives_beside_a_picture_and_ends_in_problems(name):
    steps = built_in()[name].step
    assert name in COURSE
    assert any(type(step) is Step and "$$" in step.intro and step.views for step in steps)
    assert all(isinstance(step, ProblemStep) and step.varies for step in steps[-3:])


@pytest.mark.parametrize("units", ["metric", "us"])
@pytest.mark.parametrize(("name", "number"), READINGS)
def test_a_reading_shows_its_views_and_controls_with_live_numbers(name, number, units):
    session = Session({"lesson": name, "step": str(number), "units": units})
    session.settle()
    step = built_in()[name].step[number - 1]
    assert not session.messages
    assert all(f"cwd-{view}" in session.slots["main"] for view in step.views)
    assert all(f'data-id="{key}"' in session.slots["lesson"] for key in step.controls)
    assert "Go back" not in session.slots["lesson"]
    assert not re.search(r"[$\\{}]", Markup(session.slots["lesson"]).striptags())


def test_crews_means_are_seen_to_gather_on_one_scale():
    tab = Browser().open("lesson=precision")
    axis = next(view for view in tab.session.views if view.name == "intervals").root.x_range
    ends = axis.start, axis.end
    tab.set(n=200)
    assert (axis.start, axis.end) == ends


def test_a_reading_says_when_a_zone_has_left_the_tract():
    tab = Browser().open("lesson=plots&step=2").set(stem_x=1)
    assert "outside the tract" in text(tab, "lesson")
    assert "outside the tract" not in text(tab.press("Go back to these numbers"), "lesson")


@pytest.mark.parametrize(("name", "number"), PROBLEMS)
def test_a_problem_is_solved_from_its_question_alone_and_agrees_with_the_core(name, number):
    lesson = built_in()[name]
    step = lesson.step[number - 1]
    for draw in range(100, 125):
        moments = lesson.moments(step, Display(), draw)
        question = Markup(moments.fill(step.question)).striptags().replace("10,000", "10000")
        numbers = map(float, re.findall(r"\d+(?:\.\d+)?", question, re.ASCII))
        solved = BY_HAND[name, number](*numbers)
        assert moments.given["answer"] == pytest.approx(solved, rel=1e-3)
        if draw < 105:
            assert not step.false_claims(moments)
    tab = Browser().open(f"lesson={name}&step={number}-{draw}&units=us")
    assert "✓ Right" in text(tab.act("answer", f"{float(f'{solved:.3g}')}"), "lesson")


@pytest.mark.parametrize(("name", "number"), PROBLEMS)
def test_a_problem_does_not_show_its_answer(name, number):
    lesson = built_in()[name]
    step, session = lesson.step[number - 1], Session({"lesson": name, "step": str(number)})
    session.settle()
    answer = next(leaks.amounts(lesson.moments(step, Display()).written("{answer} " + step.unit)))
    assert not leaks.written(session, {"the answer": answer})


@pytest.mark.parametrize("key", [True, False])
def test_a_handout_has_formulas_and_their_font_and_a_key_unless_it_is_left_out(key, tmp_path):
    flags = [] if key else ["--no-key"]
    assert main(["handout", "needle", "--save", str(tmp_path / "h.html"), *flags]) == 0
    html = (tmp_path / "h.html").read_text(encoding="utf-8")
    page = html[html.index("<main>") : html.index("</main>")]
    assert "<mfrac>" in page
    assert "font/woff2" in html
    assert "What volume per hectare does it estimate?" in page
    for part_of_key in ("Answers", "B. The same", "The two cancel", "216.6"):
        assert (part_of_key in page) == key
