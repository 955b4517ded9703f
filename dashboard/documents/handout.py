"""A lesson as one HTML file to print, with the app's own pictures and an answer key."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, Protocol

from jinja2 import Environment
from markupsafe import Markup

from cwdcore.survey.surface import Progress
from dashboard.lessons.lesson import Lesson
from dashboard.paths import ASSETS
from dashboard.state import links
from dashboard.state.state import Display, State
from dashboard.ui.look import style_sheet
from dashboard.ui.offline import bokeh_json, bokeh_script
from dashboard.ui.plot_card import View


class Drawer(Protocol):
    """What a handout needs of a visit: to draw a state, and give up its pictures."""

    @property
    def views(self) -> list[View]: ...

    def adopt(self, state: State) -> None: ...

    def settle(self) -> None: ...


def _picture(visit: Drawer, state: State, name: str, plots: list[Any]) -> Markup:
    """The card called `name` as the app shows it in `state`, or else the page's first."""
    visit.adopt(state)
    visit.settle()
    shown = [view for view in visit.views if view.shown]
    if not shown:
        return Markup()
    view = next((view for view in shown if view.name == name), shown[0])
    plots.append(view.item())
    return view.html


def handout(
    lesson: Lesson,
    new_visit: Callable[[], Drawer],
    units: str = "metric",
    progress: Progress = lambda share: None,
) -> str:
    """The questions with the picture before each move, and then the answers with the one after."""
    plots: list[Any] = []
    steps: list[dict[str, object]] = []
    for step in lesson.step:
        progress(len(steps) / len(lesson.step))
        after = lesson.moments(step, Display(units=units))
        ask = after._replace(now=after.before).fill
        steps.append(
            {
                "title": step.title,
                "intro": ask(step.intro),
                "question": ask(step.question),
                "choices": [ask(choice) for choice in step.choices],
                "answer": step.answer,
                "do": ask(step.do),
                "link": links.to_query(after.before.state),
                "explain": after.fill(step.explain),
                "before": _picture(new_visit(), after.before.state, step.figure, plots),
                "after": _picture(new_visit(), after.target.state, step.figure, plots),
            }
        )
    source = (ASSETS / "handout.html").read_text(encoding="utf-8")
    environment = Environment(autoescape=True)
    # Bokeh's JSON defines a model where it first appears, so keys must keep their order.
    environment.policies["json.dumps_kwargs"] = {"default": bokeh_json}
    values = {"lesson": lesson, "steps": steps, "plots": plots, "bokeh": bokeh_script()}
    return environment.from_string(source).render(values, styles=Markup(style_sheet()))
