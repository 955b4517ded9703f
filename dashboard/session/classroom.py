"""One session's place in a room, as its teacher or as a student.

A room's stand is never part of a student's state, so nothing that they set, open or export holds
it. They see it only as the Room page draws it.
"""

import time
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import Any

from markupsafe import Markup

from dashboard.lessons.focus import with_front
from dashboard.lessons.poll import Passage, PollQuestion, ballot, followed_passage, teachers_poll
from dashboard.rooms.mirror import Scene, for_followers
from dashboard.rooms.results import keep_results
from dashboard.rooms.room import Room, Student
from dashboard.session.header import farewell_bar, room_bar
from dashboard.session.membership import Membership
from dashboard.ui.layers import View

_WHILE_FOLLOWING = "vote", "front", "leave_room", "dismiss", "more", "released_answers", "save_view"


class Classroom(Membership):
    """What goes on in the room: Follow me, predictions, and news of its rounds.

    Attributes
    ----------
    scene
        The teacher's page, while this student is following it.
    """

    scene: Scene | None = None

    def greet(self, here: str) -> None:
        """The browser has connected, from the address `here`."""
        super().greet(here)
        self.lead()

    # Events

    def on_follow(self, on: object) -> None:
        """Put the teacher's page on every screen, or let go."""
        room, course = self.steered(), self._session.course
        rehearsed = course.guess
        room.follow(bool(on))
        self.lead()
        if not on:
            return
        # The class is about to see this stand, so the next round needs another.
        room.plan.settings["ground"] = "secret"
        page = self._session.state.display.page
        self._session.change(page="room", ground="secret")
        self._session.change(page="explore" if page == "room" else page)
        if course.lesson and (course.is_solved or (rehearsed and not course.guess)):
            course.on_lesson(course.lesson.name, course.number)

    def on_uncover(self, on: object) -> None:
        """Show the class's predictions, or take more."""
        if question := self._session.course.question:
            poll = self.steered().poll(question.key)
            poll.uncovered, poll.explained = bool(on), False

    def on_vote(self, choice: int) -> None:
        """Predict, at the step that the teacher is showing. It counts as the student's answer."""
        question, room, student = self.scene and self.scene.step, self.room, self.student
        if not (isinstance(question, PollQuestion) and room and student):
            return
        if choice not in range(1, len(question.choices) + 1):
            return
        if room.vote(student, question.key, int(choice)):
            self._session.course.record_vote(question.lesson, question.step, int(choice))
        else:
            self._session.say("The vote had already closed.")

    def admits(self, event: Mapping[str, Any]) -> bool:
        """Whether an event has any effect. Most have none while following."""
        return self.scene is None or event.get("act") in _WHILE_FOLLOWING

    # Redraws

    def attend(self) -> None:
        """Catch up with the room, before a redraw."""
        if self.waiting and time.monotonic() >= self._mistakes.until:
            self.waiting = False
            self._session.say("No room was found. Check the code, and try again.", "error")
        room, student, seen = self.room, self.student, self._seen
        self.scene = room.mirror.scene if room and student and not room.hidden else None
        if room is None:
            return
        self._seen = room, room.stage
        room.watch(self, self._token)
        if self.teaching and room.hidden:
            # The server may stop in mid-round.
            keep_results(room, self._session.local_storage)
        if student and seen and seen != self._seen:
            self.on_to_room()
            if room.round:
                self._session.change(units=room.round.units)
        if student:
            self._share_answers(room, student)
        elif self._session.state.display.page == "room":
            self._share_plan(room, arriving=seen is None)

    def _share_answers(self, room: Room, student: Student) -> None:
        """A student's own prediction is their vote, and the teacher's move completes their step."""
        course = self._session.course
        if self.scene:
            if isinstance(shown := self.scene.step, PollQuestion) and shown.explanation:
                course.answers.mark_done(shown.lesson, shown.step)
        elif (question := course.question) and question.first:
            room.vote(student, question.key, question.first, replace=False)

    def _share_plan(self, room: Room, arriving: bool) -> None:
        """The room holds its next round's settings, for a window that arrives without any."""
        options = self._session.state.page_options
        if arriving and options.replace(room="") == type(options)():
            self.on_to_room()
        elif room.mirror.leader in (self, None):
            room.plan.settings = options.settings()
            # A fresh copy, without the stems that the scenario has built.
            room.plan.scenario = replace(self._session.state.scenario)
        self._has_planned = True

    def bar(self) -> Markup:
        """The line under the header."""
        if room := self.room:
            inside = self._session.state.display.page == "room"
            return room_bar(room, self.student, inside, self.scene is not None)
        return farewell_bar(farewell) if (farewell := self.farewell) else Markup()

    def poll(self) -> Markup:
        """For the foot of the teacher's lesson."""
        if not (self.teaching and (question := self._session.course.question)):
            return Markup()
        room = self.steered()
        return teachers_poll(question, room.poll(question.key), len(room.students))

    def followed(self, scene: Scene) -> dict[str, Markup]:
        """A follower's slots: the teacher's page, with a ballot and a front view of their own."""
        step: PollQuestion | Passage | None = scene.step
        room, student = self.room, self.student
        if not (step and room and student):
            return {**scene.slots, "lesson": Markup()}
        if isinstance(step, Passage):
            lesson = followed_passage(step)
        else:
            poll = room.poll(step.key)
            lesson = ballot(step, poll, poll.votes.get(student.number, 0))
        main = with_front(scene.slots["main"], self._session.course.front)
        return {"sidebar": scene.slots["sidebar"], "main": main, "lesson": lesson}

    def lead(self) -> None:
        """Of the teacher's windows, the class follows the one that was last used."""
        if self.teaching and (mirror := self.steered().mirror).leader is not self:
            mirror.leader = self
            mirror.blank()

    def publish(
        self,
        slots: Mapping[str, Markup],
        data: Mapping[str, str],
        views: Iterable[View],
        effects: list[dict[str, Any]],
        settings: Callable[[], str],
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
            shown = {name: for_followers(slots[name]) for name in ("sidebar", "main")}
            course = self._session.course
            if step := course.question or course.passage:
                step = step._replace(controls=for_followers(step.controls))
            if isinstance(step, PollQuestion) and step.explanation and room.students:
                room.poll(step.key).explained = True
            if not self._session.dragging:
                room.mark_seen(self._session.state.scenario)
            solids = [effect for effect in effects if effect["effect"] == "solid"]
            mirror.record(shown, data, views, solids, step, settings)
        room.tell_followers()
