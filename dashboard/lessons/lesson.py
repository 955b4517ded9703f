"""The lesson file, and the scenes that its steps set."""

import hashlib
import re
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from cwdcore.errors import InputError, quoted, unknown, within
from cwdcore.files.tables.decoding import unicode_text
from cwdcore.files.toml import toml_table
from cwdcore.survey.scenario import Scenario
from dashboard.lessons import givens
from dashboard.lessons.arithmetic import value_of
from dashboard.lessons.fields import from_table
from dashboard.lessons.readings import Moments, Readings
from dashboard.lessons.steps import PredictionStep, ProblemStep, Step, read_step
from dashboard.paths import ASSETS
from dashboard.state.state import Display, State

FORMATS = 1, 2, 3
"""Each only adds to the one before, but for this: the texts of format 3 are Markdown."""
MAX_BYTES = 100_000
MAX_STEPS = 20
_UNSTATED_FORMAT = 2
_OWN = "own-"


@dataclass(frozen=True)
class Lesson:
    """`name` is its name in links, and `source` the text of its file."""

    name: str
    source: str
    title: str
    step: list[Step]
    about: str = ""
    setup: dict[str, Any] = field(default_factory=dict)
    us_setup: dict[str, Any] = field(default_factory=dict)
    format: int = _UNSTATED_FORMAT

    def moments(self, step: Step, display: Display, draw: int = givens.FIRST_DRAW) -> Moments:
        """A step with any move made, in the visitor's own units and look.

        A problem has the numbers of that `draw`, and its ``answer`` among them.
        """
        start = State(Scenario.of(), display.replace(page="explore", hide_truth=False))
        if isinstance(step, ProblemStep):
            return self._problem(step, start, draw)
        before = start.change({**self.setup, **step.setup})
        us = display.units == "us"
        if us:
            usual = self.us_setup.keys() & before.controls.keys() - step.setup.keys()
            before = before.change({key: self.us_setup[key] for key in usual} | step.us_setup, "us")
        at_start = target = Readings(before)
        if isinstance(step, PredictionStep):
            after = before.change(step.move)
            target = Readings(after.change(step.us_move, "us") if us else after)
        return Moments(target, at_start, target, display.units, markdown=self.format >= 3)

    def _problem(self, step: ProblemStep, start: State, draw: int) -> Moments:
        """Its text is metric for everyone, since its arithmetic is."""
        given = givens.drawn(step.given, draw)
        scene = Readings(start.change({**self.setup, **givens.filled_in(step.setup, given)}))
        moments = Moments(scene, scene, scene, "metric", markdown=True, given=given)
        with within("answer"):
            answer = value_of(str(step.answer), moments.number)
        return moments._replace(given={**given, "answer": answer})


def parse(data: bytes, name: str = "") -> Lesson:
    """Read a lesson file's form. `checking.py` tests its content."""
    if len(data) > MAX_BYTES:
        raise InputError(f"A lesson file may hold up to {MAX_BYTES:,} bytes.")
    source, table = unicode_text(data), toml_table(data)
    version = table.get("format", _UNSTATED_FORMAT)
    if type(version) is not int:
        raise InputError("format must be a whole number.")
    if version not in FORMATS:
        raise InputError(f"It has format {quoted(version)}; this cwdlab reads 1 to {FORMATS[-1]}.")
    tables = table.pop("step", None)
    if not isinstance(tables, list) or not 1 <= len(tables) <= MAX_STEPS:
        raise InputError(f"A lesson needs from 1 to {MAX_STEPS} steps, each under [[step]].")
    steps = []
    for number, each in enumerate(tables, 1):
        with within(f"Step {number}"):
            steps.append(read_step(each, version))
    name = name or f"{_OWN}{hashlib.sha256(data).hexdigest()[:12]}"
    return from_table(Lesson, table, name=name, source=source, step=steps)


def is_own(name: str) -> bool:
    """Whether `name` is that of a lesson which a visitor loaded from a file."""
    return name.startswith(_OWN)


@cache
def built_in() -> dict[str, Lesson]:
    """The lessons that come with cwdlab or a site. ``03-taper.toml`` is called ``taper``.

    Released links number them in this order, a site's own included. So a new file has no number,
    and comes last.
    """
    paths = sorted((ASSETS / "lessons").glob("*.toml"))
    lessons = (parse(path.read_bytes(), re.sub(r"^\d+-", "", path.stem)) for path in paths)
    return {lesson.name: lesson for lesson in lessons}


def find(name: str) -> Lesson:
    """A built-in lesson by name or by number."""
    lessons = built_in()
    numbered = {str(number): lesson for number, lesson in enumerate(lessons.values(), 1)}
    if name not in lessons and name not in numbered:
        raise unknown("lesson", name, lessons)
    return lessons.get(name) or numbered[name]
