"""One visit's place in a room, as its teacher or as a student.

A room's stand is never part of a student's state, so nothing that they set, open or export holds
it. They see it only as the Room page draws it.
"""

import re
import time
from collections.abc import Callable, Mapping
from typing import Any, Protocol

from markupsafe import Markup

from cwdcore.errors import InputError
from cwdcore.survey.scenario import Variation
from dashboard.lessons.course import Course
from dashboard.lessons.poll import Question, ballot, teachers_poll
from dashboard.rooms.mirror import Scene
from dashboard.rooms.registry import CODE_LENGTH, Invitation, Mistakes, Rooms
from dashboard.rooms.room import Room, Student
from dashboard.state.state import State
from dashboard.ui.plot_card import View
from dashboard.visit.header import room_bar
from dashboard.visit.uploads import Uploads

_ADDRESS = re.compile(r"https?://([\w.-]+|\[[0-9a-f:]+\])(:\d+)?/[!-~]{0,200}", re.ASCII)
_WHILE_FOLLOWING = "vote", "leave_room", "dismiss", "more", "released_answers"


class _Visit(Protocol):
    state: State
    course: Course

    @property
    def uploads(self) -> Uploads: ...

    def change(self, **changes: object) -> None: ...

    def say(self, text: str, kind: str = "note") -> None: ...


class Classroom:
    """It is the pages' `Attendance`. `rooms` are the host's, or else say why it has none.

    Attributes
    ----------
    scene
        The teacher's page, while this student is following it.
    """

    def __init__(self, visit: _Visit, rooms: Rooms | str, wake: Callable[[bool], None]) -> None:
        self._visit, self._rooms, self._wake = visit, rooms, wake
        self._here = ""
        self.scene: Scene | None = None
        self.waiting = False
        self._mistakes = Mistakes()
        self._seen: tuple[Room, int] | None = None

    def wake(self) -> None:
        """There is news in the room."""
        self._wake(True)

    def greet(self, here: str) -> None:
        """The browser has connected, from the address `here`."""
        self._here = here if _ADDRESS.fullmatch(here) else ""
        self.lead()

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
        return self._visit.uploads.token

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

    # Events

    def on_start_room(self) -> None:
        """Open a room on the present scenario, or go back to the one that this browser is in."""
        if self.room is None:
            self._host().open(self._token)
        self.on_to_room()
        scenario = self._visit.state.scenario
        if self.teaching and scenario.own is None:
            # Anybody can read the truth of the usual seed on the first page.
            usual = scenario.variation.seed == Variation.seed.default
            self._visit.change(ground="secret" if usual else "shown")

    def on_to_room(self) -> None:
        """Show the room, or the form to join one."""
        self._host()
        self._visit.course.on_close_lesson()
        self._visit.change(page="room", room=room.code if (room := self.room) else "")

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
        before, self.waiting = self.room, False
        found.admit(self._token, name)
        if before not in (None, found):
            before.leave(self._token)
        self._seen = found, -1

    def on_leave_room(self) -> None:
        """Give up a student's place."""
        if self.student and (room := self.room):
            self._seen = None
            room.leave(self._token)

    def on_close_room(self) -> None:
        """End the room for everybody."""
        self._host().close(self.steered())
        self._seen = None
        self._visit.change(page="cruise")

    def on_follow(self, on: object) -> None:
        """Put the teacher's page on every screen, or let go."""
        self.steered().follow(bool(on))
        self.lead()
        if on:
            page = self._visit.state.display.page
            # The class is about to see this stand, so the next round needs another.
            self._visit.change(page="room", ground="secret")
            self._visit.change(page="explore" if page == "room" else page)

    def on_uncover(self, on: object) -> None:
        """Show the class's predictions, or take more."""
        if question := self._visit.course.question:
            self.steered().poll(question.key).uncovered = bool(on)

    def on_vote(self, choice: int) -> None:
        """Predict, at the step that the teacher is showing."""
        question, room, student = self.scene and self.scene.step, self.room, self.student
        if question and room and student and choice in range(1, len(question.choices) + 1):
            room.vote(student, question.key, int(choice))

    def admits(self, event: Mapping[str, Any]) -> bool:
        """Whether an event has any effect. Most have none while following."""
        return self.scene is None or event.get("act") in _WHILE_FOLLOWING

    # Redraws

    def attend(self) -> None:
        """Catch up with the room, before a redraw."""
        if self.waiting and time.monotonic() >= self._mistakes.until:
            self.waiting = False
            self._visit.say("No room was found. Check the code, and try again.", "error")
        room, student, seen = self.room, self.student, self._seen
        self._seen = (room, room.stage) if room else None
        self.scene = room.mirror.scene if room and student and not room.hidden else None
        if room is None:
            if seen:
                self._visit.say("The room has closed, or you are no longer in it.")
            return
        room.watch(self, self._token)
        if student and seen and seen != self._seen:
            self.on_to_room()
            if room.round:
                self._visit.change(units=room.round.units)
        question = student and not self.scene and self._visit.course.question
        if student and question and question.guess:
            room.vote(student, question.key, question.guess)

    def bar(self) -> Markup:
        """The line under the header."""
        room, page = self.room, self._visit.state.display.page
        return (
            room_bar(room, self.student, page == "room", self.scene is not None)
            if room
            else Markup()
        )

    def poll(self) -> Markup:
        """For the foot of the teacher's lesson."""
        if not (self.teaching and (question := self._visit.course.question)):
            return Markup()
        room = self.steered()
        return teachers_poll(question, room.poll(question.key), len(room.students))

    def followed(self, scene: Scene) -> dict[str, str]:
        """A follower's slots. They have a ballot of their own until the teacher goes on."""
        question: Question | None = scene.step
        room, student = self.room, self.student
        if not (question and room and student):
            return {**scene.slots, "lesson": ""}
        poll = room.poll(question.key)
        if question.explained or (question.guess and poll.uncovered):
            return dict(scene.slots)
        return {**scene.slots, "lesson": ballot(question, poll, poll.votes.get(student.number, 0))}

    def lead(self) -> None:
        """Of the teacher's windows, the class follows the one that was last used."""
        if self.teaching and (mirror := self.steered().mirror).leader is not self:
            mirror.leader = self
            mirror.blank()

    def publish(
        self,
        slots: Mapping[str, str],
        data: Mapping[str, str],
        views: list[View],
        effects: list[dict[str, Any]],
    ) -> None:
        """Pass a redraw on to the class, if it is following this window."""
        if (room := self.room) is None or room.teacher != self._token:
            return
        mirror = room.mirror
        if room.hidden or not room.following or mirror.leader is not self:
            return
        if data["page"] == "room":
            mirror.blank()
        else:
            # Only the teacher's browser keeps time for an animation.
            main = str(slots["main"]).replace(" data-tick=", " data-followed-tick=")
            question = self._visit.course.question
            shown = {
                "sidebar": slots["sidebar"],
                "main": main,
                "lesson": slots["lesson"] if question else "",
            }
            solids = [effect for effect in effects if effect["effect"] == "solid"]
            mirror.record(shown, data, views, solids, question)
        room.tell_followers()
