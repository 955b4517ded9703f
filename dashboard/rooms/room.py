"""One room: its teacher, its students, its rounds and its polls. Any thread may call it."""

import math
import time
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import count
from threading import Lock, RLock
from typing import NamedTuple, Protocol
from weakref import WeakKeyDictionary

from cwdcore.errors import InputError
from cwdcore.survey.surface import Surface
from dashboard.rooms.mirror import Mirror
from dashboard.rooms.rounds import Entry, Round

MOST_STUDENTS, MOST_ROUNDS, LONGEST_NAME = 200, 12, 16
_MOST_POLLS = 300
_TEACHERS_PAUSE = 0.2
"""The least seconds between redraws of the teacher's screen, however fast points come in."""
_FOLLOWERS_PAUSE, _PAUSE_FOR_EACH = 0.08, 0.005
"""The same for followers' screens: a larger class is sent fewer frames."""

Later = Callable[[float, Callable[[], None]], None]
"""Calls something after so many seconds, in any thread."""


class Screen(Protocol):
    """A visit that is in a room."""

    def wake(self) -> None:
        """Ask for a redraw, without waiting for it."""


class Student(NamedTuple):
    """`number` is never given twice in a room."""

    number: int
    name: str


@dataclass
class Poll:
    """The choice of each student, by their number, at one step of a lesson."""

    votes: dict[int, int] = field(default_factory=dict)
    uncovered: bool = False


def nickname(text: object) -> str:
    """A short line, without characters that are unseen or that turn other text around.

    >>> nickname("  Ana\\n\\u202eLee, who has a long name")
    'Ana Lee, who has'
    """
    letters = (" " if c.isspace() else c for c in unicodedata.normalize("NFC", str(text)[:200]))
    seen = "".join(c for c in letters if unicodedata.category(c)[0] != "C")
    return " ".join(seen.split())[:LONGEST_NAME].strip()


class _Pulse:
    """Does `action` soon after each call, but no sooner than `pause` after the last time."""

    def __init__(
        self, action: Callable[[], None], later: Later, pause: Callable[[], float]
    ) -> None:
        self._action, self._later, self._pause = action, later, pause
        self._due, self._last = Lock(), -math.inf

    def __call__(self) -> None:
        if self._due.acquire(blocking=False):
            self._later(max(self._last + self._pause() - time.monotonic(), 0), self._fire)

    def _fire(self) -> None:
        self._last = time.monotonic()
        self._due.release()
        self._action()


class Room:
    """Browsers are known by their tokens. Whoever hands out a room checks who is asking.

    Attributes
    ----------
    stage
        Goes up whenever every student is to look at the room: at a new round, and at a reveal.
    mirror
        The teacher's page, while the class is following it.
    """

    def __init__(self, code: str, teacher: str, later: Later) -> None:
        self.code, self.teacher, self.opened = code, teacher, time.monotonic()
        self.students: dict[str, Student] = {}
        self.rounds: list[Round] = []
        self.stage, self.mirror = 0, Mirror()
        self.following = False
        self._polls: dict[str, Poll] = {}
        self._screens: WeakKeyDictionary[Screen, str] = WeakKeyDictionary()
        self._numbers, self._lock = count(1), RLock()
        self.tell_teacher = _Pulse(lambda: self._wake(True), later, lambda: _TEACHERS_PAUSE)
        self.tell_followers = _Pulse(self._show_followers, later, self._followers_pause)

    def watch(self, screen: Screen, token: str) -> None:
        """Have `screen` woken when there is news for that browser."""
        with self._lock:
            self._screens[screen] = token

    def _wake(self, teacher: bool, only: str = "") -> None:
        with self._lock:
            screens = list(self._screens.items())
        for screen, token in screens:
            if (token == self.teacher) == teacher and only in ("", token):
                screen.wake()

    def tell_all(self) -> None:
        """Redraw every screen."""
        self._wake(False)
        self.tell_teacher()

    def _followers_pause(self) -> float:
        return max(_FOLLOWERS_PAUSE, _PAUSE_FOR_EACH * len(self.students))

    def _show_followers(self) -> None:
        if self.mirror.release():
            self._wake(False)

    @property
    def round(self) -> Round | None:
        """The newest."""
        return self.rounds[-1] if self.rounds else None

    @property
    def hidden(self) -> bool:
        """Whether a round is open, whose truth is to be kept from the class."""
        return self.round is not None and self.round.hidden

    # For students

    def admit(self, token: str, name: object) -> None:
        """Let a browser in, with an entry in any round that is open."""
        with self._lock:
            if token in self.students:
                return
            if len(self.students) >= MOST_STUDENTS:
                raise InputError(f"This room is full: it holds {MOST_STUDENTS} students.")
            number = next(self._numbers)
            student = Student(number, nickname(name) or f"Crew {number}")
            if self.round and self.round.hidden:
                self.round.enter(*student)
            self.students[token] = student
        self.tell_teacher()

    def leave(self, token: str) -> None:
        """Give up a place, with its votes and its entry in any round that is open."""
        with self._lock:
            if student := self.students.pop(token, None):
                if self.round and self.round.hidden:
                    self.round.remove(student.number)
                for poll in self._polls.values():
                    poll.votes.pop(student.number, None)
        self._wake(False, token)
        self.tell_teacher()

    @contextmanager
    def cruising(self, student: Student) -> Iterator[Entry]:
        """The student's entry, to change. No reveal can come in between."""
        with self._lock:
            if not (self.round and self.round.hidden and student.number in self.round.entries):
                raise InputError("No round is open, so no more points count.")
            yield self.round.entries[student.number]
        self.tell_teacher()

    def poll(self, step: str) -> Poll:
        """The votes at a step of a lesson."""
        with self._lock:
            if len(self._polls) >= _MOST_POLLS:
                return self._polls.get(step, Poll())
            return self._polls.setdefault(step, Poll())

    def vote(self, student: Student, step: str, choice: int) -> None:
        """A vote can be changed until the poll is uncovered."""
        with self._lock:
            poll = self.poll(step)
            if poll.uncovered or poll.votes.get(student.number) == choice:
                return
            poll.votes[student.number] = choice
        self.tell_teacher()

    # For the teacher

    def start(self, new: Round) -> None:
        """Open a round. The class stops following, since the teacher's page may hold its truth."""
        with self._lock:
            if self.hidden:
                raise InputError("Reveal this round before you start another.")
            if len(self.rounds) >= MOST_ROUNDS:
                raise InputError(f"A room has at most {MOST_ROUNDS} rounds. Start another room.")
            new.number = len(self.rounds) + 1
            for student in self.students.values():
                new.enter(*student)
            self.following, self.mirror = False, Mirror()
            self.rounds.append(new)
            if len(self.rounds) > 1:
                self.rounds[-2].archive()
            self.stage += 1
        self.tell_all()

    def reveal(self, which: Round, surfaces: Sequence[Surface]) -> None:
        """Show the truth on every screen."""
        with self._lock:
            if which.hidden:
                which.reveal(surfaces)
                self.stage += 1
        self.tell_all()

    def remove(self, number: int, which: Round | None) -> None:
        """Drop an entry. Unless its round is an earlier one, the student must join again."""
        with self._lock:
            if which:
                which.remove(number)
            tokens = [token for token, student in self.students.items() if student.number == number]
        for token in tokens if which is self.round else ():
            self.leave(token)
        self.tell_teacher() if self.hidden else self.tell_all()

    def follow(self, on: bool) -> None:
        """Put the teacher's page on every screen, or let go."""
        with self._lock:
            if on and self.hidden:
                raise InputError("Reveal the round first: your page could show its truth.")
            self.following, self.mirror = on, Mirror()
        self.tell_all()
