"""A student's answers as one small HTML file, to hand in or to print."""

from collections.abc import Iterable
from datetime import date

from markupsafe import Markup

from dashboard.lessons.answers import Prediction
from dashboard.lessons.lesson import Lesson
from dashboard.state.state import Display
from dashboard.ui.markup import join, table, tag

_STYLE = Markup(
    "body { font: 15px/1.4 system-ui, sans-serif; max-width: 50rem; margin: 2rem auto; }"
    "table { width: 100%; border-collapse: collapse; } tr { break-inside: avoid; }"
    "th, td { padding: .35rem .5rem; border-bottom: 1px solid #ccc; text-align: left;"
    " vertical-align: top; }"
)
_COLUMNS = "Step", "Question", "First prediction", "Result", "Tried"


def _section(lesson: Lesson, given: list[Prediction], units: str) -> Markup:
    rows = []
    for number, (step, answer) in enumerate(zip(lesson.step, given, strict=True), 1):
        fill = lesson.moments(step, Display(units=units)).at_start.fill
        said = fill(step.choices[answer.first - 1]) if answer.first else "none yet"
        result = "" if not answer.done else "right" if answer.first == step.answer else "wrong"
        tried = "yes" if answer.done else "no"
        rows.append([f"{number}. {step.title}", fill(step.question), said, result, tried])
    done = sum(answer.done for answer in given)
    heading = tag("h2", f"{lesson.title}: {done} of {len(given)} steps done")
    return join(heading, table(_COLUMNS, rows, lesson.title))


def answer_sheet(
    name: str, given: Iterable[tuple[Lesson, list[Prediction]]], omissions: str, units: str
) -> str:
    """The HTML of each lesson that was begun. A prediction is marked only once it was tried."""
    title = "Answers to cwdlab lessons"
    head = tag("head", Markup('<meta charset="utf-8">'), tag("title", title), tag("style", _STYLE))
    signed = tag("p", "Name: ", tag("b", name or "_" * 30), f" · saved on {date.today()}")
    sections = (
        _section(lesson, answers, units)
        for lesson, answers in given
        if any(answer.first for answer in answers)
    )
    body = tag("body", tag("h1", title), signed, omissions and tag("p", omissions), sections)
    return f"<!DOCTYPE html>{tag('html', head, body, lang='en')}"
