"""The three kinds of step: a reading, a prediction and a problem.

docs/lessons.md describes each field.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

from cwdcore.errors import InputError, quoted
from dashboard.lessons import arithmetic, givens
from dashboard.lessons.fields import from_table
from dashboard.lessons.former_names import present_name
from dashboard.lessons.readings import Moments

NEAR = 0.15
"""A slider is at its target when within this share of the way to it."""
_MOST_SHOWN = 8
_MOST_CLAIMS = 20
_PER_CENT = re.compile(r"\s*(\d+(?:\.\d+)?)\s*%\s*")


@dataclass(frozen=True, kw_only=True)
class Step:
    """Text beside a live scene. A step that is no more than this is a reading."""

    title: str
    intro: str = ""
    setup: dict[str, Any] = field(default_factory=dict)
    us_setup: dict[str, Any] = field(default_factory=dict)
    claims: list[str] = field(default_factory=list)
    figure: str = ""
    views: list[str] = field(default_factory=list)
    figures: list[str] = field(default_factory=list)
    controls: list[str] = field(default_factory=list)
    later: list[str] = field(default_factory=list)
    hint: str = ""

    @property
    def asking(self) -> list[str]:
        """The texts that a student reads before answering."""
        return [self.intro]

    @property
    def explaining(self) -> list[str]:
        """The texts that give the answer."""
        return []

    @property
    def wording(self) -> tuple[object, ...]:
        """What a stored answer belongs to, so that a reworded step is asked afresh."""
        return (self.title,)

    @property
    def own_controls(self) -> list[str]:
        """The keys of the controls that come without being named."""
        return []

    def due(self, names: Iterable[str], answered: bool) -> list[str]:
        """Those of `names` that may be shown yet."""
        return [name for name in dict.fromkeys(names) if answered or name not in self.later]

    def false_claims(self, moments: Moments) -> list[str]:
        """The claims that do not hold now."""
        return [claim for claim in self.claims if not arithmetic.holds(claim, moments.number)]

    def check_form(self) -> None:
        """Refuse fields that do not go together."""
        shown = [*self.views, *self.figures, *self.controls]
        if shown and not set(self.views) - set(self.later):
            raise InputError("views must name at least one view that shows from the start.")
        if max(map(len, (self.views, self.figures, self.controls))) > _MOST_SHOWN:
            raise InputError(
                f"views, figures and controls may each have up to {_MOST_SHOWN} names."
            )
        for name in self.later:
            if name not in shown:
                raise InputError(
                    f"later has {quoted(name)}, which is no view, figure or control here."
                )
        if len(self.claims) > _MOST_CLAIMS:
            raise InputError(f"A step may have up to {_MOST_CLAIMS} claims.")


@dataclass(frozen=True, kw_only=True)
class PredictionStep(Step):
    """Predict, move one thing, and read why."""

    question: str
    choices: list[str]
    answer: int
    move: dict[str, Any]
    do: str
    explain: str
    anywhere: bool = False
    us_move: dict[str, Any] = field(default_factory=dict)

    @property
    def asking(self) -> list[str]:
        return [self.intro, self.question, *self.choices, self.do]

    @property
    def explaining(self) -> list[str]:
        return [self.explain]

    @property
    def wording(self) -> tuple[object, ...]:
        return self.title, self.question, self.choices

    @property
    def own_controls(self) -> list[str]:
        # Several settings that may go anywhere are moved together, by a gesture on a map.
        return [] if self.anywhere and len(self.move) > 1 else list(self.move)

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

    def check_form(self) -> None:
        super().check_form()
        if not 2 <= len(self.choices) <= 6:
            raise InputError("choices must list from 2 to 6 predictions.")
        if not 1 <= self.answer <= len(self.choices):
            raise InputError(f"answer must be from 1 to {len(self.choices)}, not {self.answer}.")
        if not self.move:
            raise InputError("A step needs a setting in move.")


@dataclass(frozen=True, kw_only=True)
class ProblemStep(Step):
    """Work out a number, and read the working."""

    question: str
    answer: float | str
    explain: str
    given: dict[str, Any] = field(default_factory=dict)
    unit: str = ""
    tolerance: float | str = "1 %"

    @property
    def asking(self) -> list[str]:
        return [self.intro, self.question]

    @property
    def explaining(self) -> list[str]:
        return [self.explain]

    @property
    def wording(self) -> tuple[object, ...]:
        return self.title, self.question, self.given, self.answer

    @property
    def varies(self) -> bool:
        """Whether another draw can give other numbers."""
        return any(isinstance(rule, list | dict) for rule in self.given.values())

    def is_right(self, value: float, answer: float) -> bool:
        """Whether `value` is within the tolerance of `answer`."""
        if isinstance(self.tolerance, str):
            allowed = abs(answer) * float(self.tolerance.strip().rstrip("%")) / 100
        else:
            allowed = self.tolerance
        return abs(value - answer) <= allowed + 1e-9 * abs(answer)

    def check_form(self) -> None:
        super().check_form()
        if isinstance(self.tolerance, str):
            valid = bool(_PER_CENT.fullmatch(self.tolerance))
        else:
            valid = givens.is_number(self.tolerance) and self.tolerance >= 0
        if not valid:
            raise InputError('tolerance must be a number, as in 0.5, or a share, as in "2 %".')
        if self.us_setup:
            raise InputError("A problem is the same in all units, so it takes no us_setup.")
        givens.drawn(self.given, givens.FIRST_DRAW)


def _kind(table: dict[str, Any]) -> type[Step]:
    if table.keys() & {"choices", "move", "do"}:
        return PredictionStep
    if table.keys() & {"question", "answer", "explain", "given"}:
        return ProblemStep
    return Step


def read_step(table: object, version: int) -> Step:
    """The step in a table of a lesson file of that format. Before 3, each is a prediction."""
    if not isinstance(table, dict):
        raise InputError("Begin each step with [[step]].")
    if version < 3 and _kind(table) is not PredictionStep:
        raise InputError("choices is missing. A reading or a problem needs format = 3.")
    step = from_table(_kind(table), table)
    step.check_form()
    if not any(step.asking):
        raise InputError("A reading needs its text, in intro.")
    controls, later = ([present_name(name) for name in own] for own in (step.controls, step.later))
    return replace(step, controls=controls, later=later)
