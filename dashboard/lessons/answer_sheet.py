"""A student's answers as one small HTML file, to hand in or to print."""

from collections.abc import Iterable, Sequence
from datetime import date
from typing import NamedTuple

from markupsafe import Markup

from dashboard.lessons import feedback
from dashboard.lessons.answers import Answers, Prediction, Try
from dashboard.lessons.lesson import Lesson
from dashboard.lessons.steps import PredictionStep, ProblemStep
from dashboard.state.state import Display
from dashboard.ui.look import maths_style
from dashboard.ui.markup import join, table, tag

_STYLE = Markup(
    "body { font: 15px/1.4 system-ui, sans-serif; max-width: 50rem; margin: 2rem auto; }"
    "table { width: 100%; border-collapse: collapse; } tr { break-inside: avoid; }"
    "th, td { padding: .35rem .5rem; border-bottom: 1px solid #ccc; text-align: left;"
    " vertical-align: top; } td p { margin: 0 0 .3rem; }"
)
_COLUMNS = "Step", "Question", "First answer", "Result", "Tried"


class Answered(NamedTuple):
    """A lesson with the first answers to its `predictions` and `problems`, by the step's number."""

    lesson: Lesson
    predictions: dict[int, tuple[PredictionStep, Prediction]]
    problems: dict[int, tuple[ProblemStep, Try]]
    done: int


def answered(lessons: Iterable[Lesson], answers: Answers) -> list[Answered]:
    """A copy of the answers to each lesson that has any, for a job to write out."""
    found = []
    for lesson in lessons:
        if not any(answers.is_answered(lesson, step) for step in lesson.step):
            continue
        one = Answered(lesson, {}, {}, sum(answers.progress(lesson)))
        for number, step in enumerate(lesson.step, 1):
            if isinstance(step, PredictionStep):
                one.predictions[number] = step, answers.to(lesson, step)
            elif isinstance(step, ProblemStep):
                one.problems[number] = step, answers.first_try(lesson, step) or Try()
        found.append(one)
    return found


def _prediction_cells(
    lesson: Lesson, step: PredictionStep, answer: Prediction, units: str
) -> list[object]:
    moments = lesson.moments(step, Display(units=units)).at_start
    said = moments.fill(step.choices[answer.first - 1]) if answer.first else "none yet"
    result = ""
    if answer.done:
        result = "right" if answer.first == step.answer else "wrong"
    return [moments.fill(step.question), said, result, "yes" if answer.done else "no"]


def _problem_cells(lesson: Lesson, step: ProblemStep, first: Try) -> list[object]:
    if not first.typed:
        return ["", "none yet", "", "no"]
    moments = lesson.moments(step, Display(), first.draw)
    result = "right" if feedback.is_right(step, moments, first.typed) else "wrong"
    return [[*map(moments.paragraphs, step.asking)], first.typed, result, "yes"]


def _section(given: Answered, units: str) -> Markup:
    lesson, cells = given.lesson, {}
    for number, (prediction, answer) in given.predictions.items():
        cells[number] = _prediction_cells(lesson, prediction, answer, units)
    for number, (problem, first) in given.problems.items():
        cells[number] = _problem_cells(lesson, problem, first)
    rows = ([f"{n}. {lesson.step[n - 1].title}", *cells[n]] for n in sorted(cells))
    heading = tag("h2", f"{lesson.title}: {given.done} of {len(lesson.step)} steps done")
    return join(heading, table(_COLUMNS, rows, lesson.title))


def answer_sheet(name: str, given: Sequence[Answered], omissions: str, units: str) -> str:
    """The HTML of the sheet. A prediction is marked only once it was tried."""
    title = "Answers to cwdlab lessons"
    signed = tag("p", "Name: ", tag("b", name or "_" * 30), f" · saved on {date.today()}")
    sections = [_section(one, units) for one in given]
    has_formulas = any(one.lesson.format >= 3 for one in given)
    style = tag("style", _STYLE, has_formulas and Markup(maths_style()))
    head = tag("head", Markup('<meta charset="utf-8">'), tag("title", title), style)
    body = tag("body", tag("h1", title), signed, omissions and tag("p", omissions), sections)
    return f"<!DOCTYPE html>{tag('html', head, body, lang='en')}"
