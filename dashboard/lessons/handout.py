"""A lesson as one HTML file to print, with the app's own pictures and perhaps an answer key."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, Protocol

from markupsafe import Markup

from cwdcore.survey.surface import Progress
from dashboard.lessons.focus import figure_strip
from dashboard.lessons.lesson import Lesson, built_in
from dashboard.lessons.problem_panel import answer_with_unit, tolerance_in_words
from dashboard.lessons.readings import Moments
from dashboard.lessons.services import LessonServices
from dashboard.lessons.steps import PredictionStep, ProblemStep, Step
from dashboard.lessons.words import words_in
from dashboard.paths import ASSETS
from dashboard.state import links
from dashboard.state.state import Display, State
from dashboard.ui.elements import parts
from dashboard.ui.layers import View
from dashboard.ui.look import style_sheet
from dashboard.ui.markup import join, rich
from dashboard.ui.offline import bokeh_json, bokeh_script


class Drawer(LessonServices, Protocol):
    """What a handout needs of a session: to draw a state, and give up its pictures."""

    @property
    def views(self) -> Sequence[View]: ...

    @property
    def slots(self) -> Mapping[str, str]: ...

    def settle(self) -> None: ...


def _picture(session: Drawer, step: Step, moments: Moments, plots: list[Any]) -> Markup:
    """The step's figures and first view, at its start or after its move, as `moments` have it."""
    moved = moments.now is not moments.before
    session.adopt(moments.before.state)
    session.settle()
    if moved:
        # Pinned, the answer keeps the question's scales, and its curves as ghosts.
        session.on_pin(bool(step.views))
        session.adopt(moments.now.state)
        session.settle()
    found = parts(session.slots["main"])
    shown = {view.name: view for view in session.views if view.shown and view.name in found["view"]}
    names = [name for name in step.due([step.figure, *step.views], moved) if name in shown]
    figures = figure_strip(step.due(step.figures, moved), found["figure"], moments)
    if not shown or (step.views and not names):
        return figures
    view = shown[(names or list(shown))[0]]
    plots.append(view.item())
    return join(figures, found["view"][view.name])


def _link(lesson: Lesson, number: int, start: State) -> str:
    """The query that opens a step, or only its scene if the lesson is a teacher's own."""
    if built_in().get(lesson.name) is not lesson:
        return links.to_query(start)
    units = "&units=us" if start.units == "us" else ""
    return f"lesson={lesson.name}&step={number}{units}"


def _texts(step: Step, after: Moments) -> dict[str, object]:
    """What the template writes of a step. A problem has the numbers of the first draw."""
    before = after.at_start
    texts: dict[str, object] = {"title": step.title, "intro": before.paragraphs(step.intro)}
    if isinstance(step, PredictionStep):
        choices = [before.fill(choice) for choice in step.choices]
        texts |= {"kind": "prediction", "choices": choices, "do": before.fill(step.do)}
        texts["question"] = before.fill(step.question)
        texts["answer"] = join(f"{'ABCDEF'[step.answer - 1]}. ", choices[step.answer - 1])
        texts["explain"] = after.paragraphs(step.explain)
    elif isinstance(step, ProblemStep):
        texts |= {"kind": "problem", "unit": rich(step.unit), "tolerance": tolerance_in_words(step)}
        texts["question"] = before.paragraphs(step.question)
        texts["answer"] = answer_with_unit(step, after)
        texts["explain"] = after.paragraphs(step.explain)
    return texts


def handout(
    lesson: Lesson,
    new_session: Callable[[], Drawer],
    units: str = "metric",
    progress: Progress = lambda share: None,
    *,
    key: bool = True,
) -> str:
    """The questions with the picture before each move. A `key` adds the answers and theirs."""
    plots: list[Any] = []
    steps: list[dict[str, object]] = []
    for number, step in enumerate(lesson.step, 1):
        progress(len(steps) / len(lesson.step))
        after = lesson.moments(step, Display(units=units))
        entry = _texts(step, after) | {"link": _link(lesson, number, after.before.state)}
        entry["before"] = _picture(new_session(), step, after.at_start, plots)
        if key and isinstance(step, PredictionStep):
            entry["after"] = _picture(new_session(), step, after, plots)
        steps.append(entry)
    # Imported late, so that a site starts without it.
    from jinja2 import Environment

    source = (ASSETS / "handout.html").read_text(encoding="utf-8")
    environment = Environment(autoescape=True)
    # Bokeh's JSON defines a model where it first appears, so keys must keep their order.
    environment.policies["json.dumps_kwargs"] = {"default": bokeh_json}
    texts = [text for step in lesson.step for text in step.asking]
    if key:
        texts += [text for step in lesson.step for text in step.explaining]
    words = [(rich(term), rich(meaning)) for term, meaning in words_in(" ".join(texts))]
    values = {"lesson": lesson, "steps": steps, "words": words, "plots": plots, "key": key}
    return environment.from_string(source).render(
        values, bokeh=bokeh_script(), styles=Markup(style_sheet())
    )
