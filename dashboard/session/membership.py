"""How a session enters a room, as its teacher or as a student, and how it comes to be out again."""

import re
import time
from collections.abc import Callable
from typing import Protocol

from cwdcore.errors import InputError
from cwdcore.survey.scenario import Scenario, Variation
from dashboard.lessons.course import Course
from dashboard.lessons.services import LessonServices
from dashboard.rooms.endings import Ending, Farewell, Ticket
from dashboard.rooms.registry import CODE_LENGTH, Invitation, Mistakes, Rooms
from dashboard.rooms.results import RoomResults, keep_results
from dashboard.rooms.room import NextRound, Room, Student
from dashboard.session.uploads import Uploads

_ADDRESS = re.compile(r"https?://([\w.-]+|\[[0-9a-f:]+\])(:\d+)?/[!-~]{0,200}", re.ASCII)
_TICKET = "room-ticket"


class Member(LessonServices, Protocol):
    """What a room needs of a session."""

    course: Course

    @property
    def uploads(self) -> Uploads: ...


class Membership:
    """It is the pages' `Attendance`. `rooms` are the host's, or else say why it has none."""

    def __init__(self, session: Member, rooms: Rooms | str, wake: Callable[[bool], None]) -> None:
        self._session, self._rooms, self._wake = session, rooms, wake
        self._here = ""
        self.waiting = False
        self._mistakes = Mistakes()
        self._seen: tuple[Room, int] | None = None
        self._has_planned = False

    def wake(self) -> None:
        """There is news in the room."""
        self._wake(True)

    def greet(self, here: str) -> None:
        """The browser has connected, from the address `here`."""
        self._here = here if _ADDRESS.fullmatch(here) else ""
        if self.teaching:
            # The frame of a reveal may have been lost with the last connection.
            keep_results(self.steered(), self._session.local_storage)

    @property
    def lack(self) -> str:
        """What a room would need, if there can be none."""
        return self._rooms if isinstance(self._rooms, str) else ""

    @property
    def room(self) -> Room | None:
        """The room that this browser is in."""
        return None if isinstance(self._rooms, str) else self._rooms.of(self._token)

    @property
    def _token(self) -> str:
        return self._session.uploads.token

    @property
    def student(self) -> Student | None:
        """Who this browser is in that room, unless it is the teacher."""
        return room.students.get(self._token) if (room := self.room) else None

    @property
    def teaching(self) -> bool:
        """Whether this browser opened it."""
        return (room := self.room) is not None and room.teacher == self._token

    def steered(self) -> Room:
        """The room, for its teacher alone."""
        if (room := self.room) is None or room.teacher != self._token:
            raise InputError("Only the browser that opened a room can steer it.")
        return room

    def _host(self) -> Rooms:
        if isinstance(self._rooms, str):
            raise InputError(self._rooms)
        return self._rooms

    def invitation(self, choice: int) -> Invitation:
        """How students reach the teacher's room."""
        return self._host().invite(self.steered().code, self._here, choice)

    @property
    def farewell(self) -> Farewell | None:
        """Why this browser is out of the room that it entered, until the visitor has read that."""
        if isinstance(self._rooms, str) or self.room:
            return None
        storage = self._session.local_storage
        ticket = storage.get(_TICKET, Ticket.parse)
        if ticket is None or not ticket.is_recent:
            return None
        if ticket.is_for(self._token):
            ending = self._rooms.ending(self._token, ticket.code)
        else:
            ending = Ending.COOKIE_LOST
        if ending.name == ticket.dismissed:
            return None
        has_results = bool(storage.names(ticket.results_name))
        return Farewell(ticket, ending, has_results, bool(self._rooms.closed_by(self._token)))

    def _take_ticket(self, room: Room) -> None:
        self._session.local_storage.put(_TICKET, Ticket.of(room, self._token))

    # Events

    def on_start_room(self) -> None:
        """Open a room on the present scenario, or go back to the one that this browser is in."""
        if self.room is None:
            room, scenario = self._host().open(self._token), self._session.state.scenario
            self._take_ticket(room)
            # Anybody can read the truth of the usual seed on the first page.
            usual = scenario.own is None and scenario.variation.seed == Variation.seed.default
            room.plan.settings["ground"] = "secret" if usual else "shown"
        self.on_to_room()

    def on_to_room(self) -> None:
        """Show the room, or the form to join one."""
        self._host()
        self._session.course.on_close_lesson()
        plan = self.steered().plan if self.teaching else NextRound()
        is_new_window = not self._has_planned and self._session.state.scenario == Scenario.of()
        if plan.scenario and is_new_window:
            self._session.use(plan.scenario)
        code = room.code if (room := self.room) else ""
        self._session.change(**{**plan.settings, "page": "room", "room": code})

    def on_join(self, code: object, name: object = "") -> None:
        """Come in as a student."""
        if self.teaching:
            raise InputError("This browser is a room's teacher. Close that room to join another.")
        typed = "".join(str(code)[:40].split()).upper()
        if len(typed) != CODE_LENGTH:
            raise InputError(f"A room's code has {CODE_LENGTH} letters.")
        found = self._host().find(typed, self._token, self._mistakes)
        if isinstance(found, Mistakes):
            if not self.waiting:
                self._host().later(found.until - time.monotonic() + 0.02, self.wake)
            self._mistakes, self.waiting = found, True
            return
        self.waiting = False
        self._host().admit(found, self._token, name)
        self._take_ticket(found)
        self._seen = found, -1

    def on_leave_room(self) -> None:
        """Give up a student's place."""
        if self.student and (room := self.room):
            room.leave(self._token)

    def on_close_room(self) -> None:
        """End the room for everybody. Its results stay in this browser."""
        room = self.steered()
        room.close()
        keep_results(room, self._session.local_storage)
        self._take_ticket(room)

    def on_reopen_room(self) -> None:
        """Take Close room back."""
        if room := self._host().closed_by(self._token):
            room.reopen()
            self.on_to_room()

    def on_read_farewell(self) -> None:
        """Put away the word on why the room has gone."""
        if farewell := self.farewell:
            ticket = farewell.ticket._replace(dismissed=farewell.ending.name)
            self._session.local_storage.put(_TICKET, ticket)

    def on_save_kept_results(self, name: str) -> None:
        """Download the results of a room that this browser has kept."""
        results = self._session.local_storage.get(name, RoomResults.parse)
        if results is None:
            raise InputError("This browser no longer has those results.")
        self._session.download(*results.file(self._session.state.units))
