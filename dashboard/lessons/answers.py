"""A student's answers. Each step's is a record of its own, so that two tabs add to one sheet."""

import json
import re
import zlib
from typing import Any, NamedTuple

from cwdcore.errors import InputError
from dashboard.lessons.lesson import Lesson, Step, built_in, is_own
from dashboard.storage import Storage

_PREFIX = "answer "
_NAME = "student's name"
_BEGUN = "answers begun"
"""This record outlasts Erase. Once it is there, a released version's answers are not taken in."""
_LONGEST_NAME = 100
_MOST_RELEASED = 2000
_RELEASED_KEY = re.compile(r"(\S{1,80}) \d{1,10}")
_RELEASED_ANSWER = re.compile(r"([1-6]) ([0-6]) ([01])")


class Prediction(NamedTuple):
    """The `first` prediction, the one that stands (0 for none), and whether the move was made."""

    first: int = 0
    guess: int = 0
    done: bool = False


def _record_name(lesson: Lesson, step: Step) -> str:
    """An answer belongs to its question, so a reworded one is asked afresh."""
    wording = zlib.crc32(repr((step.title, step.question, step.choices)).encode())
    return f"{_PREFIX}{lesson.name} {wording}"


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

    def to(self, lesson: Lesson, step: Step) -> Prediction:
        """The answer to a step, which is blank if there is none."""
        name, choices = _record_name(lesson, step), len(step.choices)
        return self._storage.get(name, lambda value: _parse_answer(value, choices)) or Prediction()

    def record(self, lesson: Lesson, step: Step, guess: int, done: bool = False) -> None:
        """Note a prediction. The first one, and a move once made, are never lost."""
        old = self.to(lesson, step)
        if first := old.first or guess:
            self._put(_record_name(lesson, step), Prediction(first, guess, done or old.done))

    def record_vote(self, lesson: Lesson, step: Step, choice: int) -> None:
        """As `record`, but a vote may be changed until the step has been explained."""
        old = self.to(lesson, step)
        first = old.first if old.done else choice
        self._put(_record_name(lesson, step), Prediction(first, choice, old.done))

    def mark_done(self, lesson: Lesson, step: Step) -> None:
        """Note that a step has been explained, if it has a prediction."""
        if guess := self.to(lesson, step).guess:
            self.record(lesson, step, guess, done=True)

    def of(self, lesson: Lesson) -> list[Prediction]:
        """The answer to each step of `lesson`."""
        return [self.to(lesson, step) for step in lesson.step]

    def next_step(self, lesson: Lesson) -> int:
        """The number of the first step that is not done, or 1 once they all are."""
        return next((n for n, answer in enumerate(self.of(lesson), 1) if not answer.done), 1)

    def lessons_begun(self) -> set[str]:
        """The names of the lessons that have an answer, whether or not their files are here."""
        records = self._storage.names(_PREFIX)
        return {name.removeprefix(_PREFIX).rpartition(" ")[0] for name in records}

    def erase(self) -> None:
        """Remove every answer, and the name."""
        self._storage.put(_BEGUN, True)
        for name in (_NAME, *self._storage.names(_PREFIX)):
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
