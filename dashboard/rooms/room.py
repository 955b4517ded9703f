"""One room: its teacher, its students, its rounds and its polls. Any thread may call it."""

import math
import time
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import datetime
from itertools import count
from threading import Lock, RLock
from typing import Any, NamedTuple, Protocol
from weakref import WeakKeyDictionary

from cwdcore.errors import InputError
from cwdcore.methods.base import Method
from cwdcore.parameters import Setting
from cwdcore.survey.scenario import Scenario
from cwdcore.survey.surface import Surface
from dashboard.rooms.mirror import Mirror
from dashboard.rooms.nicknames import distinct, nickname
from dashboard.rooms.rounds import Round, StudentCruise

MOST_STUDENTS, MOST_ROUNDS = 200, 12
_MOST_ABSENT = 400
_MOST_POLLS = 300
_TEACHERS_PAUSE = 0.2
"""The least seconds between redraws of the teacher's screen, however fast points come in."""
_FOLLOWERS_PAUSE, _PAUSE_FOR_EACH = 0.08, 0.005
"""The same for followers' screens: a larger class is sent fewer frames."""

Later = Callable[[float, Callable[[], None]], None]
"""Calls something after so many seconds, in any thread."""


class Participant(Protocol):
    """A session that is in a room."""

    def wake(self) -> None:
        """Ask for a redraw, without waiting for it."""


class Student(NamedTuple):
    """`number` is never given twice in a room."""

    number: int
    name: str


@dataclass
class Poll:
    """The choice of each student, by their number, at one step of a lesson.

    Attributes
    ----------
    teachers_guess
        The teacher's choice in front of this class, or 0. A rehearsal does not count.
    explained
        Whether followers have been shown the answer.
    """

    votes: dict[int, int] = field(default_factory=dict)
    teachers_guess: int = 0
    uncovered: bool = False
    explained: bool = False

    @property
    def closed(self) -> bool:
        """Whether the votes are final."""
        return self.uncovered or self.explained


@dataclass
class NextRound:
    """The next round: its `scenario`, the Room page's `settings`, and other groups' `designs`."""

    scenario: Scenario | None = None
    settings: dict[str, Setting] = field(default_factory=dict)
    designs: list[Method[Any]] = field(default_factory=list)


def _stand_name(scenario: Scenario) -> Hashable:
    if scenario.own is not None:
        return scenario.own.digest
    return scenario.kind, scenario.variation.seed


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
    absent
        Those who have left or were removed. Each comes back as the same student.
    removed
        The tokens of those among them whom the teacher removed.
    closed
        Whether the teacher has closed it. It can be opened again while the server holds it.
    stage
        Goes up whenever every student is to look at the room: at a new round, and at a reveal.
    mirror
        The teacher's page, while the class is following it.
    """

    def __init__(self, code: str, teacher: str, later: Later) -> None:
        self.code, self.teacher, self.opened = code, teacher, time.monotonic()
        self.date = f"{datetime.now():%Y-%m-%d %H:%M:%S}"
        self.students: dict[str, Student] = {}
        self.absent: dict[str, Student] = {}
        self.removed: set[str] = set()
        self.plan = NextRound()
        self.rounds: list[Round] = []
        self.stage, self.mirror = 0, Mirror()
        self.following = self.closed = False
        self._seen_stands: set[Hashable] = set()
        self._polls: dict[str, Poll] = {}
        self._screens: WeakKeyDictionary[Participant, str] = WeakKeyDictionary()
        self._numbers, self._lock = count(1), RLock()
        self.tell_teacher = _Pulse(lambda: self._wake(True), later, lambda: _TEACHERS_PAUSE)
        self.tell_followers = _Pulse(self._show_followers, later, self._followers_pause)

    def watch(self, screen: Participant, token: str) -> None:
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

    @property
    def tokens(self) -> set[str]:
        """Every browser that is in the room, or was."""
        with self._lock:
            return {self.teacher, *self.students, *self.absent}

    def mark_seen(self, scenario: Scenario) -> None:
        """Note that the class has been shown that scenario's stand."""
        self._seen_stands.add(_stand_name(scenario))

    def has_seen(self, scenario: Scenario) -> bool:
        """Whether the class has been shown those stems, or synthetic ones of that seed."""
        return _stand_name(scenario) in self._seen_stands

    # For students

    def admit(self, token: str, name: object) -> None:
        """Let a browser in, with an entry in any round that is open."""
        with self._lock:
            if token in self.students:
                return
            crowded = token not in self.absent and len(self.absent) >= _MOST_ABSENT
            if crowded or len(self.students) >= MOST_STUDENTS:
                raise InputError(f"This room is full: it holds {MOST_STUDENTS} students.")
            student = self.absent.pop(token, None)
            if student is None:
                number = next(self._numbers)
                student = Student(number, f"Crew {number}")
            taken = (other.name for other in (self.students | self.absent).values())
            student = student._replace(name=distinct(nickname(name) or student.name, taken))
            if self.round and self.round.hidden:
                self.round.enter(*student)
            self.students[token] = student
            self.removed.discard(token)
        self.tell_teacher()

    def leave(self, token: str) -> None:
        """Give up a place, with its votes. The student's entries stay in their rounds."""
        with self._lock:
            if (student := self.students.pop(token, None)) is None:
                return
            self.absent[token] = student
            for poll in self._polls.values():
                poll.votes.pop(student.number, None)
        self._wake(False, token)
        self.tell_teacher()

    @contextmanager
    def cruising(self, student: Student) -> Iterator[StudentCruise]:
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

    def vote(self, student: Student, step: str, choice: int, replace: bool = True) -> bool:
        """Count a choice, and say whether the poll was open. It may `replace` an earlier one."""
        with self._lock:
            poll = self.poll(step)
            if poll.closed:
                return False
            before = poll.votes.get(student.number)
            if before is None or (replace and before != choice):
                poll.votes[student.number] = choice
                self.tell_teacher()
        return True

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
                self.mark_seen(which.groups[0].scenario)
                self.stage += 1
        self.tell_all()

    def remove(self, number: int) -> None:
        """Send a student out, and set their entry aside if a round is open."""
        with self._lock:
            if self.round and self.round.hidden:
                self.round.set_aside(number)
            tokens = [token for token, student in self.students.items() if student.number == number]
            self.removed.update(tokens)
        for token in tokens:
            self.leave(token)
        self.tell_teacher()

    def close(self) -> None:
        """Send everybody out, and keep all else as it is."""
        with self._lock:
            self.closed, self.following, self.mirror = True, False, Mirror()
        self.tell_all()

    def reopen(self) -> None:
        """Bring everybody back, to where they were."""
        with self._lock:
            self.closed = False
            self.stage += 1
        self.tell_all()

    def follow(self, on: bool) -> None:
        """Put the teacher's page on every screen, or let go."""
        with self._lock:
            if on and self.hidden:
                raise InputError("Reveal the round first: your page could show its truth.")
            if on and not self.following:
                for poll in self._polls.values():
                    if not poll.closed:
                        poll.teachers_guess = 0
            self.following, self.mirror = on, Mirror()
        self.tell_all()
