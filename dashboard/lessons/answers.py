"""A student's answers. The browser stores them, as entries of text under keys."""

import json
import re
import zlib
from typing import NamedTuple

from dashboard.lessons.lesson import Lesson, Step

_NAME = "name"
_MOST_ENTRIES, _LONGEST = 2000, 100
_ANSWER = re.compile(r"([1-6]) ([0-6]) ([01])")


class Answer(NamedTuple):
    """The `first` prediction, the one that stands (0 for none), and whether the move was made."""

    first: int = 0
    guess: int = 0
    done: bool = False


def _key(lesson: Lesson, step: Step) -> str:
    """An answer belongs to its question, so a reworded one is asked afresh."""
    return f"{lesson.name} {zlib.crc32(repr((step.title, step.question, step.choices)).encode())}"


class Answers:
    """What this browser's student has answered."""

    def __init__(self) -> None:
        self._entries: dict[str, str] = {}
        self._changed: dict[str, str] = {}
        self._told = True

    def news(self) -> dict[str, str]:
        """All that has changed since the last recall, if the browser has yet to hear of some."""
        told, self._told = self._told, True
        return {} if told else dict(self._changed)

    def recall(self, text: str) -> None:
        """Take in what the browser had stored. Whatever cannot be read is passed over."""
        try:
            stored = dict(json.loads(text))
        except (TypeError, ValueError, RecursionError):
            return
        self._changed.clear()
        entries = list(stored.items())[-_MOST_ENTRIES:]
        self._entries |= {key: value[:_LONGEST] for key, value in entries if isinstance(value, str)}

    def _put(self, key: str, text: str) -> None:
        if self._entries.get(key) != text:
            self._entries[key] = self._changed[key] = text
            self._told = False

    @property
    def name(self) -> str:
        """The student's name, for the sheet that they hand in."""
        return self._entries.get(_NAME, "")

    @name.setter
    def name(self, text: str) -> None:
        self._put(_NAME, text.strip()[:_LONGEST])

    def to(self, lesson: Lesson, step: Step) -> Answer:
        """The answer to a step, which is blank if there is none."""
        found = _ANSWER.fullmatch(self._entries.get(_key(lesson, step), ""))
        first, guess, done = map(int, found.groups()) if found else (0, 0, 0)
        fits = max(first, guess) <= len(step.choices)
        return Answer(first, guess, bool(done)) if fits else Answer()

    def record(self, lesson: Lesson, step: Step, guess: int, done: bool = False) -> None:
        """Note a prediction. The first one, and a move once made, are never lost."""
        old = self.to(lesson, step)
        if first := old.first or guess:
            self._put(_key(lesson, step), f"{first} {guess} {int(done or old.done)}")

    def of(self, lesson: Lesson) -> list[Answer]:
        """The answer to each step of `lesson`."""
        return [self.to(lesson, step) for step in lesson.step]

    def next_step(self, lesson: Lesson) -> int:
        """The number of the first step that is not done, or 1 once they all are."""
        return next((n for n, answer in enumerate(self.of(lesson), 1) if not answer.done), 1)
