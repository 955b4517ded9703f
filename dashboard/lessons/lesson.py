"""The lesson file: reading it, and checking it against the core."""

import hashlib
import re
import tomllib
from collections.abc import Iterable, Mapping
from dataclasses import MISSING, dataclass, field, fields, replace
from functools import cache
from typing import Any, TypeVar, get_origin

from cwdcore.errors import InputError, quoted, unknown, within
from cwdcore.files.tables.decoding import unicode_text
from cwdcore.parameters import Bounded
from cwdcore.survey.scenario import Scenario
from cwdcore.survey.surface import Progress
from cwdcore.units import quantity
from dashboard.lessons import claims
from dashboard.lessons.former_names import present_name
from dashboard.lessons.readings import Moments, Readings
from dashboard.paths import ASSETS
from dashboard.state.state import Display, State

FORMAT = 2
"""The newest. It only adds fields, so files of format 1 are read in the same way."""
MAX_BYTES = 100_000
MAX_STEPS = 20
_MOST_SHOWN = 8
_OWN = "own-"
NEAR = 0.15
"""A slider is at its target when within this share of the way to it."""

T = TypeVar("T")


@dataclass(frozen=True)
class Step:
    """Predict, move one thing, and read why. docs/lessons.md describes each field."""

    title: str
    question: str
    choices: list[str]
    answer: int
    move: dict[str, Any]
    do: str
    explain: str
    intro: str = ""
    setup: dict[str, Any] = field(default_factory=dict)
    claims: list[str] = field(default_factory=list)
    anywhere: bool = False
    figure: str = ""
    views: list[str] = field(default_factory=list)
    figures: list[str] = field(default_factory=list)
    controls: list[str] = field(default_factory=list)
    later: list[str] = field(default_factory=list)
    hint: str = ""
    us_setup: dict[str, Any] = field(default_factory=dict)
    us_move: dict[str, Any] = field(default_factory=dict)

    @property
    def asking(self) -> list[str]:
        """The texts that a student reads before making the move."""
        return [self.intro, self.question, *self.choices, self.do]

    def due(self, names: Iterable[str], predicted: bool) -> list[str]:
        """Those of `names` that may be shown yet."""
        return [name for name in dict.fromkeys(names) if predicted or name not in self.later]

    def is_done(self, moments: Moments) -> bool:
        """Whether the student has made the move."""
        now, before, target = (readings.state.controls for readings in moments[:3])
        if self.move.keys() - now.keys():
            return False
        if self.anywhere:
            return any(key not in before or now[key][1] != before[key][1] for key in self.move)
        for key in self.move:
            value, goal = now[key][1], target[key][1]
            start = before[key][1] if key in before else None
            if isinstance(value, str | bool) or isinstance(goal, str):
                made = value == goal
            else:
                way = goal if start is None or isinstance(start, str) else goal - start
                made = abs(value - goal) <= NEAR * abs(way)
            if not made:
                return False
        return True

    def false_claims(self, moments: Moments) -> list[str]:
        """The claims that do not hold now."""
        return [claim for claim in self.claims if not claims.holds(claim, moments.number)]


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
    format: int = FORMAT

    def moments(self, step: Step, display: Display) -> Moments:
        """A step with its move made, in the visitor's own units and look."""
        start = State(Scenario.of(), display.replace(page="explore", hide_truth=False))
        before = start.change({**self.setup, **step.setup})
        us = display.units == "us"
        if us:
            usual = self.us_setup.keys() & before.controls.keys() - step.setup.keys()
            before = before.change({key: self.us_setup[key] for key in usual} | step.us_setup, "us")
        after = before.change(step.move)
        target = Readings(after.change(step.us_move, "us") if us else after)
        return Moments(target, Readings(before), target, display.units)

    def check(self, progress: Progress = lambda share: None) -> None:
        """Refuse a lesson with a setting, a number or a claim that does not work."""
        for number, step in enumerate(self.step, 1):
            progress((number - 1) / len(self.step))
            with within(f"Step {number}"):
                _check(step, self.moments(step, Display()))
            if self.us_setup or step.us_setup or step.us_move:
                with within(f"Step {number}, in US units"):
                    _check(step, self.moments(step, Display(units="us")))

    def poor_moves(self) -> list[str]:
        """A sentence for each step whose move changes nothing, or lies beyond its slider."""
        found = []
        for number, step in enumerate(self.step, 1):
            fault = _fault_of_move(step, self.moments(step, Display()))
            if not fault and (self.us_setup or step.us_setup or step.us_move):
                fault = _fault_of_move(step, self.moments(step, Display(units="us")))
            if fault:
                found.append(f"Step {number}: {fault}")
        return found


def _fault_of_move(step: Step, moments: Moments) -> str:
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


def _check(step: Step, moments: Moments) -> None:
    moments.before.state.design, moments.target.state.design  # noqa: B018
    for key in step.move.keys() - moments.target.state.controls.keys():
        raise InputError(f"{key} has no effect here, so it cannot be moved.")
    for text in (*step.asking, step.hint):
        moments.at_start.fill(text)
    for text in (step.explain, *step.figures):
        moments.fill(text)
    for claim in step.false_claims(moments):
        raise InputError(f"The claim {quoted(claim)} is false after the move.")


_KINDS = {
    str: "text in quotes",
    int: "a whole number",
    bool: "true or false",
    list: "a list",
    dict: "a table",
}


def _filled(cls: type[T], table: Mapping[str, Any], **given: Any) -> T:
    wanted = {f.name: f for f in fields(cls) if f.name not in given}  # type: ignore[arg-type]
    for key in table.keys() - wanted.keys():
        raise unknown("field", key, wanted)
    for key, spec in wanted.items():
        kind: Any = get_origin(spec.type) or spec.type
        if key in table and type(table[key]) is not kind:
            raise InputError(f"{key} must be {_KINDS[kind]}.")
        if key not in table and spec.default is spec.default_factory is MISSING:
            raise InputError(f"{key} is missing.")
    return cls(**given, **table)


def _check_shown(step: Step) -> None:
    shown = [*step.views, *step.figures, *step.controls]
    if shown and not set(step.views) - set(step.later):
        raise InputError("views must name at least one view that shows from the start.")
    if max(map(len, (step.views, step.figures, step.controls))) > _MOST_SHOWN:
        raise InputError(f"views, figures and controls may each have up to {_MOST_SHOWN} names.")
    for name in step.later:
        if name not in shown:
            raise InputError(f"later has {quoted(name)}, which is no view, figure or control here.")


def _step(number: int, table: object) -> Step:
    with within(f"Step {number}"):
        if not isinstance(table, dict):
            raise InputError("Begin each step with [[step]].")
        step = _filled(Step, table)
        for key, value in table.items():
            if isinstance(value, list) and not all(isinstance(text, str) for text in value):
                raise InputError(f"{key} must be a list of text in quotes.")
        _check_shown(step)
        if not 2 <= len(step.choices) <= 6:
            raise InputError("choices must list from 2 to 6 predictions.")
        if not 1 <= step.answer <= len(step.choices):
            raise InputError(f"answer must be from 1 to {len(step.choices)}, not {step.answer}.")
        if not step.move or len(step.claims) > 20:
            raise InputError("A step needs a setting in move, and may have up to 20 claims.")
    controls, later = ([present_name(name) for name in own] for own in (step.controls, step.later))
    return replace(step, controls=controls, later=later)


def parse(data: bytes, name: str = "") -> Lesson:
    """Read a lesson file's form. `Lesson.check` tests its content."""
    if len(data) > MAX_BYTES:
        raise InputError(f"A lesson file may hold up to {MAX_BYTES:,} bytes.")
    source = unicode_text(data)
    try:
        table = tomllib.loads(source)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(f"The file is not valid TOML: {error}") from None
    if isinstance(version := table.get("format", FORMAT), int) and version not in (1, FORMAT):
        raise InputError(f"It has format {quoted(version)}; this cwdlab reads 1 and {FORMAT}.")
    steps = table.pop("step", None)
    if not isinstance(steps, list) or not 1 <= len(steps) <= MAX_STEPS:
        raise InputError(f"A lesson needs from 1 to {MAX_STEPS} steps, each under [[step]].")
    name = name or f"{_OWN}{hashlib.sha256(data).hexdigest()[:12]}"
    parsed = [_step(number, step) for number, step in enumerate(steps, 1)]
    return _filled(Lesson, table, name=name, source=source, step=parsed)


def is_own(name: str) -> bool:
    """Whether `name` is that of a lesson which a visitor loaded from a file."""
    return name.startswith(_OWN)


@cache
def built_in() -> dict[str, Lesson]:
    """The lessons that come with cwdlab, in order. ``03-taper.toml`` is called ``taper``."""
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
