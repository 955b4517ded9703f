"""All the rooms of one server. They live in its memory."""

import secrets
import time
from collections.abc import Callable
from threading import RLock
from typing import NamedTuple

from cwdcore.errors import InputError
from dashboard.rooms.endings import HOURS, Ending
from dashboard.rooms.room import Later, Room

MOST_ROOMS = 40
CODE_LENGTH = 5
_LETTERS = "BCDFGHJKLMNPQRSTVWXZ"
"""Without vowels, a code spells no word and has no O or I to mistake."""
_FIRST_WAIT, _LONGEST_WAIT = 2.0, 30.0
_MOST_MISTAKEN = _MOST_ENDINGS = 5000

NEEDS_A_SERVER = (
    "A room needs a server that the whole class reaches. A teacher starts one on their own "
    "computer, as the manual says under Rooms."
)


class Invitation(NamedTuple):
    """How to reach a room: a `link`, and its QR code as SVG.

    `others` counts the addresses to choose from. A `warning` says why phones cannot come in.
    """

    link: str
    picture: str
    others: int = 1
    warning: str = ""


class Mistakes(NamedTuple):
    """How long the last wrong code was kept waiting, and when that wait ends."""

    wait: float = 0.0
    until: float = 0.0


def _ending_in(room: Room, token: str) -> Ending | None:
    if token in room.removed:
        return Ending.REMOVED
    if token in room.absent:
        return Ending.LEFT
    return Ending.CLOSED if room.closed else None


class Rooms:
    """A browser is in one room at most, as its teacher or as a student.

    Parameters
    ----------
    invite
        Given a code, the address that the teacher's browser is at, and which of several addresses
        is wanted.
    """

    def __init__(self, later: Later, invite: Callable[[str, str, int], Invitation]) -> None:
        self.later, self.invite = later, invite
        self._rooms: dict[str, Room] = {}
        self._mistakes: dict[str, Mistakes] = {}
        self._endings: dict[str, Ending] = {}
        """By token, for the members of rooms that are no longer held."""
        self._lock = RLock()

    def _held(self) -> list[Room]:
        """The rooms, the oldest first. Closed ones are among them."""
        with self._lock:
            rooms = list(self._rooms.values())
        for room in [room for room in rooms if time.monotonic() - room.opened > 3600 * HOURS]:
            self._discard(room, Ending.EXPIRED)
            rooms.remove(room)
        return rooms

    def _open_rooms(self) -> list[Room]:
        return [room for room in self._held() if not room.closed]

    def _discard(self, room: Room, why: Ending) -> None:
        with self._lock:
            if self._rooms.get(room.code) is not room:
                return
            del self._rooms[room.code]
            for token in room.tokens:
                self._endings[token] = _ending_in(room, token) or why
            for token in list(self._endings)[:-_MOST_ENDINGS]:
                del self._endings[token]
        room.tell_all()

    def of(self, token: str) -> Room | None:
        """The open room that a browser is in."""
        rooms = self._open_rooms()
        return next((r for r in rooms if token == r.teacher or token in r.students), None)

    def knows(self, token: str) -> bool:
        """Whether a browser is in one of this server's rooms, or was."""
        return any(token in room.tokens for room in self._held()) or token in self._endings

    def ending(self, token: str, code: str) -> Ending:
        """Why a browser that entered the room with that code is no longer in it."""
        for room in self._held():
            if room.code == code and token in room.tokens:
                return _ending_in(room, token) or Ending.CLOSED
        return self._endings.get(token, Ending.RESTARTED)

    def closed_by(self, token: str) -> Room | None:
        """The room that a browser has closed, if it can still be opened again."""
        return next((room for room in self._held() if room.closed and room.teacher == token), None)

    def admit(self, room: Room, token: str, name: object) -> None:
        """Let a browser into `room` as a student, and out of any other."""
        room.admit(token, name)
        self._leave_others(token, room)

    def _leave_others(self, token: str, kept: Room | None = None) -> None:
        for room in self._held():
            if room.teacher == token:
                self._discard(room, Ending.CLOSED)
            elif room is not kept:
                room.leave(token)

    def open(self, token: str) -> Room:
        """A new room. If there are too many, the oldest that is closed or unused makes way."""
        with self._lock:
            self._leave_others(token)
            if len(rooms := self._held()) >= MOST_ROOMS:
                spare = [r for r in rooms if r.closed or not (r.students or r.rounds)]
                if not spare:
                    raise InputError(f"This server has its limit of {MOST_ROOMS} rooms open.")
                self._discard(spare[0], Ending.UNUSED)
            code = ""
            while not code or code in self._rooms:
                code = "".join(secrets.choice(_LETTERS) for _ in range(CODE_LENGTH))
            self._rooms[code] = room = Room(code, token, self.later)
        return room

    def find(self, code: str, token: str, own: Mistakes) -> Room | Mistakes:
        """The room with that code, or else the wait before a browser is told that there is none.

        Each wrong code doubles the wait, and during it no code is looked up. It holds both for
        the browser's `token` and for the connection, whose `own` mistakes those are.
        """
        with self._lock:
            now = time.monotonic()
            last = max(own, self._mistakes.get(token, own), key=lambda m: m.until)
            if now < last.until:
                return last
            self._mistakes.pop(token, None)
            if room := next((r for r in self._open_rooms() if r.code == code), None):
                return room
            if len(self._mistakes) >= _MOST_MISTAKEN:
                del self._mistakes[next(iter(self._mistakes))]
            wait = min(max(2 * last.wait, _FIRST_WAIT), _LONGEST_WAIT)
            self._mistakes[token] = Mistakes(wait, now + wait)
            return self._mistakes[token]
