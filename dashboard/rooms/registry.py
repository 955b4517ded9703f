"""All the rooms of one server. They live in its memory."""

import secrets
import time
from collections.abc import Callable
from threading import RLock
from typing import NamedTuple

from cwdcore.errors import InputError
from dashboard.rooms.room import Later, Room

MOST_ROOMS, HOURS = 40, 6
CODE_LENGTH = 5
_LETTERS = "BCDFGHJKLMNPQRSTVWXZ"
"""Without vowels, a code spells no word and has no O or I to mistake."""
_FIRST_WAIT, _LONGEST_WAIT = 2.0, 30.0
_MOST_MISTAKEN = 5000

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
        self._lock = RLock()

    def _open_rooms(self) -> list[Room]:
        with self._lock:
            rooms = list(self._rooms.values())
        for room in [room for room in rooms if time.monotonic() - room.opened > 3600 * HOURS]:
            self.close(room)
            rooms.remove(room)
        return rooms

    def of(self, token: str) -> Room | None:
        """The room that a browser is in."""
        rooms = self._open_rooms()
        return next((r for r in rooms if token == r.teacher or token in r.students), None)

    def open(self, token: str) -> Room:
        """A new room. If there are too many, the oldest that nobody has used makes way."""
        with self._lock:
            if len(rooms := self._open_rooms()) >= MOST_ROOMS:
                unused = [room for room in rooms if not (room.students or room.rounds)]
                if not unused:
                    raise InputError(f"This server has its limit of {MOST_ROOMS} rooms open.")
                self.close(unused[0])
            while (
                code := "".join(secrets.choice(_LETTERS) for _ in range(CODE_LENGTH))
            ) in self._rooms:
                pass
            self._rooms[code] = room = Room(code, token, self.later)
        return room

    def close(self, room: Room) -> None:
        """End a room for everybody."""
        with self._lock:
            if self._rooms.get(room.code) is not room:
                return
            del self._rooms[room.code]
        room.tell_all()

    def find(self, code: str, token: str, own: Mistakes) -> Room | Mistakes:
        """The room with that code, or else the wait before a browser is told that there is none.

        Each wrong code doubles the wait, and during it no code is looked up. It holds both for
        the browser's `token` and for the connection, whose `own` mistakes those are.
        """
        with self._lock:
            now, last = (
                time.monotonic(),
                max(own, self._mistakes.get(token, own), key=lambda m: m.until),
            )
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
