"""Trying a lesson against the core and the pages, before anyone takes it."""

from collections.abc import Callable, Iterator

from markupsafe import Markup

from cwdcore.errors import InputError, quoted, within
from cwdcore.parameters import Bounded
from cwdcore.survey.surface import Progress
from cwdcore.units import quantity
from dashboard.lessons.focus import check_names
from dashboard.lessons.givens import FIRST_DRAW
from dashboard.lessons.lesson import Lesson
from dashboard.lessons.readings import Moments
from dashboard.lessons.steps import PredictionStep, ProblemStep, Step
from dashboard.state.state import Display, State

PagesOf = Callable[[list[State]], Markup]
"""Gives the HTML of the page of each state."""
_DRAWS_TRIED = 10


def check(lesson: Lesson, pages_of: PagesOf) -> None:
    """Refuse a lesson that is not fit to be given out: untitled, broken, or with a poor move."""
    if not lesson.title.strip():
        raise InputError("title is empty, so the lesson's link would show nothing.")
    check_that_it_runs(lesson, pages_of)
    for fault in poor_moves(lesson):
        raise InputError(fault)


def check_that_it_runs(
    lesson: Lesson, pages_of: PagesOf, progress: Progress = lambda share: None
) -> None:
    """Refuse a setting, a text, a claim, or a name of a page's part that does not work."""
    for number, step in enumerate(lesson.step, 1):
        progress((number - 1) / len(lesson.step))
        for place, display, draw in _cases(lesson, step):
            with within(f"Step {number}{place}"):
                _check_step(step, lesson.moments(step, display, draw))
        if step.views:
            moments = lesson.moments(step, Display())
            with within(f"Step {number}"):
                check_names(step, pages_of([moments.before.state, moments.target.state]))


def poor_moves(lesson: Lesson) -> list[str]:
    """A sentence for each step whose move changes nothing, or lies beyond its slider."""
    found = []
    for number, step in enumerate(lesson.step, 1):
        if not isinstance(step, PredictionStep):
            continue
        for _, display, _ in _cases(lesson, step):
            if fault := _fault_of_move(step, lesson.moments(step, display)):
                found.append(f"Step {number}: {fault}")
                break
    return found


def _cases(lesson: Lesson, step: Step) -> Iterator[tuple[str, Display, int]]:
    """The ways in which students will meet a step: the words for each, its display and its draw."""
    yield "", Display(), FIRST_DRAW
    if isinstance(step, ProblemStep):
        if step.varies:
            for draw in range(FIRST_DRAW + 1, FIRST_DRAW + _DRAWS_TRIED):
                yield ", with fresh numbers", Display(), draw
    elif lesson.us_setup or step.us_setup or (isinstance(step, PredictionStep) and step.us_move):
        yield ", in US units", Display(units="us"), FIRST_DRAW


def _check_step(step: Step, moments: Moments) -> None:
    moments.before.state.design, moments.target.state.design  # noqa: B018
    if isinstance(step, PredictionStep):
        for key in step.move.keys() - moments.target.state.controls.keys():
            raise InputError(f"{key} has no effect here, so it cannot be moved.")
    for text in (*step.asking, step.hint):
        moments.at_start.paragraphs(text)
    for text in step.explaining:
        moments.paragraphs(text)
    for text in step.figures:
        moments._replace(markdown=False).fill(text)
    for claim in step.false_claims(moments):
        when = " after the move" if isinstance(step, PredictionStep) else ""
        raise InputError(f"The claim {quoted(claim)} is false{when}.")


def _fault_of_move(step: PredictionStep, moments: Moments) -> str:
    """Why a student could not make the step's move by hand; empty if they can."""
    before, target = moments.before.state.controls, moments.target.state.controls
    if all(key in before and before[key][1] == target[key][1] for key in step.move):
        return "the move changes nothing, since the step starts with those settings."
    if step.anywhere:
        return ""
    for key in step.move:
        parameter, goal = target[key]
        if not isinstance(parameter, Bounded) or not parameter.span or isinstance(goal, str):
            continue
        if not parameter.span[0] <= goal <= parameter.span[1]:
            low, high, aim = (
                quantity(value, parameter.unit, moments.units) for value in (*parameter.span, goal)
            )
            return f"{key} is to be moved to {aim}, but its slider runs from {low} to {high}."
    return ""
