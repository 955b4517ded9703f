"""Why a browser is no longer in its room, and the note by which it knows that it was in one."""

from __future__ import annotations

import time
import zlib
from enum import Enum
from typing import Any, NamedTuple

from dashboard.rooms.results import record_name
from dashboard.rooms.room import Room

HOURS = 6
"""The age at which a room ends."""
_TICKET_SECONDS = 24 * 3600


class Ending(Enum):
    """Each value is a sentence about the room with a `code`."""

    CLOSED = "The teacher has closed room {code}."
    EXPIRED = f"Room {{code}} has ended, {HOURS} hours after it began."
    UNUSED = "Room {code} was unused, and has made way for another."
    REMOVED = "The teacher has removed you from room {code}."
    LEFT = "You have left room {code}. If you join it again, your results are still there."
    RESTARTED = "Room {code} ended when the server stopped."
    COOKIE_LOST = "Room {code} no longer knows this browser, which has not kept its cookie."


def _fingerprint(token: str) -> int:
    return zlib.crc32(token.encode())


class Ticket(NamedTuple):
    """A browser's own note of the room that it entered, which outlasts the server.

    `dismissed` names an `Ending` that the visitor has read.
    """

    date: str
    code: str
    teacher: bool
    cookie: int
    issued: float
    dismissed: str = ""

    @classmethod
    def of(cls, room: Room, token: str) -> Ticket:
        """The ticket of a browser that enters `room` now."""
        return cls(room.date, room.code, token == room.teacher, _fingerprint(token), time.time())

    @classmethod
    def parse(cls, value: Any) -> Ticket:
        """The ticket that a browser has kept."""
        date, code, teacher, cookie, issued, dismissed = value
        return cls(str(date), str(code)[:9], bool(teacher), int(cookie), float(issued), dismissed)

    @property
    def is_recent(self) -> bool:
        """Whether the room's end would still be news."""
        return time.time() - self.issued < _TICKET_SECONDS

    @property
    def results_name(self) -> str:
        """What the room's results are kept under, in its teacher's browser."""
        return record_name(self.date, self.code)

    def is_for(self, token: str) -> bool:
        """Whether the browser still has the cookie with which it entered."""
        return self.cookie == _fingerprint(token)


class Farewell(NamedTuple):
    """What a browser is told of the room that it is no longer in."""

    ticket: Ticket
    ending: Ending
    has_results: bool
    can_reopen: bool

    @property
    def text(self) -> str:
        """What happened, and what that means for this visitor."""
        happened = self.ending.value.format(code=self.ticket.code)
        if not self.ticket.teacher:
            if self.ending is Ending.RESTARTED:
                return f"{happened} Ask your teacher for a new code."
            return happened
        if self.ending is Ending.CLOSED:
            happened = f"You have closed room {self.ticket.code}."
        if not self.has_results:
            return happened
        return f"{happened} This browser has its results."
