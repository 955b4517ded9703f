"""A student's answers. Each step's is a record of its own, so that two tabs add to one sheet."""

import json
import re
import zlib
from typing import Any, NamedTuple

from cwdcore.errors import InputError
from dashboard.lessons.givens import FIRST_DRAW, LAST_DRAW
from dashboard.lessons.lesson import Lesson, built_in, is_own
from dashboard.lessons.steps import PredictionStep, ProblemStep, Step
from dashboard.storage import Storage

_PREFIX = "answer "
"""A prediction, or the first try at a problem."""
_TRY = "try "
_READ = "read "
_NAME = "student's name"
_BEGUN = "answers begun"
"""This record outlasts Erase. Once it is there, a released version's answers are not taken in."""
_LONGEST_NAME = 100
LONGEST_TYPED = 40
_MOST_RELEASED = 2000
_RELEASED_KEY = re.compile(r"(\S{1,80}) \d{1,10}")
_RELEASED_ANSWER = re.compile(r"([1-6]) ([0-6]) ([01])")


class Prediction(NamedTuple):
    """The `first` prediction, the one that stands (0 for none), and whether the move was made."""

    first: int = 0
    guess: int = 0
    done: bool = False


class Try(NamedTuple):
    """What was `typed` for the numbers of a `draw`, and whether the working has been shown."""

    typed: str = ""
    draw: int = FIRST_DRAW
    done: bool = False


def _record_name(lesson: Lesson, step: Step, prefix: str = _PREFIX) -> str:
    return f"{prefix}{lesson.name} {zlib.crc32(repr(step.wording).encode())}"


def _parse_try(value: Any) -> Try:
    typed, draw, done = value
    if draw not in range(FIRST_DRAW, LAST_DRAW + 1):
        raise ValueError("There is no such draw.")
    return Try(typed.strip()[:LONGEST_TYPED], int(draw), bool(done))


def _parse_answer(value: Any, choices: int) -> Prediction:
    first, guess, done = value
    if first not in range(1, choices + 1) or guess not in range(choices + 1):
        raise ValueError("The step has no such choice.")
    return Prediction(int(first), int(guess), bool(done))


class Answers:
    """What this browser's student has answered on this site."""

    def __init__(self, storage: Storage) -> None:
        self._storage = storage

    def _put(self, name: str, value: object) -> None:
        self._storage.put(_BEGUN, True)
        self._storage.put(name, value)

    @property
    def name(self) -> str:
        """The student's name, for the sheet that they hand in."""
        return self._storage.get(_NAME, lambda text: text.strip()[:_LONGEST_NAME]) or ""

    @name.setter
    def name(self, text: str) -> None:
        self._put(_NAME, text.strip()[:_LONGEST_NAME])

    def to(self, lesson: Lesson, step: PredictionStep) -> Prediction:
        """The answer to a step, which is blank if there is none."""
        name, choices = _record_name(lesson, step), len(step.choices)
        return self._storage.get(name, lambda value: _parse_answer(value, choices)) or Prediction()

    def record(self, lesson: Lesson, step: PredictionStep, guess: int, done: bool = False) -> None:
        """Note a prediction. The first one, and a move once made, are never lost."""
        old = self.to(lesson, step)
        if first := old.first or guess:
            self._put(_record_name(lesson, step), Prediction(first, guess, done or old.done))

    def record_vote(self, lesson: Lesson, step: PredictionStep, choice: int) -> None:
        """As `record`, but a vote may be changed until the step has been explained."""
        old = self.to(lesson, step)
        first = old.first if old.done else choice
        self._put(_record_name(lesson, step), Prediction(first, choice, old.done))

    def mark_done(self, lesson: Lesson, step: PredictionStep) -> None:
        """Note that a step has been explained, if it has a prediction."""
        if guess := self.to(lesson, step).guess:
            self.record(lesson, step, guess, done=True)

    def first_try(self, lesson: Lesson, step: ProblemStep) -> Try | None:
        """The try that is handed in. It is `done` once any try's working has been shown."""
        return self._storage.get(_record_name(lesson, step), _parse_try)

    def last_try(self, lesson: Lesson, step: ProblemStep) -> Try | None:
        """The numbers that the student last had for a problem, and how far they came."""
        return self._storage.get(_record_name(lesson, step, _TRY), _parse_try)

    def record_try(self, lesson: Lesson, step: ProblemStep, last: Try) -> None:
        """Note how far a problem has come. The first number typed for it is never lost."""
        self._put(_record_name(lesson, step, _TRY), last)
        if last.typed:
            first = self.first_try(lesson, step) or last
            self._put(_record_name(lesson, step), first._replace(done=first.done or last.done))

    def mark_read(self, lesson: Lesson, step: Step) -> None:
        """Note that the student has gone on from a reading."""
        self._put(_record_name(lesson, step, _READ), True)

    def is_answered(self, lesson: Lesson, step: Step) -> bool:
        """Whether a step has had a prediction or a number. A reading never has."""
        if isinstance(step, PredictionStep):
            return self.to(lesson, step).first > 0
        return isinstance(step, ProblemStep) and self.first_try(lesson, step) is not None

    def _is_done(self, lesson: Lesson, step: Step) -> bool:
        if isinstance(step, PredictionStep):
            return self.to(lesson, step).done
        if isinstance(step, ProblemStep):
            return (self.first_try(lesson, step) or Try()).done
        return bool(self._storage.get(_record_name(lesson, step, _READ), bool))

    def progress(self, lesson: Lesson) -> list[bool]:
        """Whether each step of `lesson` is done."""
        return [self._is_done(lesson, step) for step in lesson.step]

    def _records(self) -> list[str]:
        return [name for prefix in (_PREFIX, _TRY, _READ) for name in self._storage.names(prefix)]

    def lessons_begun(self) -> set[str]:
        """The names of the lessons that have a record, whether or not their files are here."""
        return {name.partition(" ")[2].rpartition(" ")[0] for name in self._records()}

    def erase(self) -> None:
        """Remove every answer, and the name."""
        self._storage.put(_BEGUN, True)
        for name in (_NAME, *self._records()):
            self._storage.remove(name)

    def take_in_released(self, text: str) -> None:
        """Copy the answers that a released version kept for the whole host, the first time only.

        Those to a lesson that only another site has are left out.
        """
        if self._storage.names(_BEGUN):
            return
        self._storage.put(_BEGUN, True)
        try:
            entries = list(json.loads(text).items())[-_MOST_RELEASED:]
        except (AttributeError, TypeError, ValueError, RecursionError):
            raise InputError(
                "The answers that an earlier cwdlab kept in this browser are damaged, "
                "and were left out."
            ) from None
        for key, value in entries:
            if isinstance(value, str):
                self._take_in_entry(key, value)

    def _take_in_entry(self, key: str, value: str) -> None:
        lesson, answer = _RELEASED_KEY.fullmatch(key), _RELEASED_ANSWER.fullmatch(value)
        if key == "name":
            self.name = value
        elif lesson and answer and (lesson[1] in built_in() or is_own(lesson[1])):
            first, guess, done = map(int, answer.groups())
            self._put(_PREFIX + key, Prediction(first, guess, bool(done)))
