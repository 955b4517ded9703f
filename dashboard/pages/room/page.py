"""The Room page: the form to join, and a student's own cruise of the room's stand."""

from collections.abc import Iterator
from contextlib import contextmanager

from markupsafe import Markup

from cwdcore.errors import InputError
from cwdcore.tallies.cruise import sample_point, unit_of
from dashboard.pages.base import Screen
from dashboard.pages.cruise.judging import Judging
from dashboard.pages.cruise.options import CREW
from dashboard.pages.cruise.sheet import save_sheet, sheet_files
from dashboard.pages.cruise.views import CruiseViews, Walk
from dashboard.pages.room.class_views import round_words, share_held
from dashboard.pages.room.kept import kept_list
from dashboard.pages.room.options import Options
from dashboard.pages.room.teacher import Teaching
from dashboard.rooms.endings import Ending
from dashboard.rooms.nicknames import LONGEST_NAME
from dashboard.rooms.registry import CODE_LENGTH
from dashboard.rooms.results import kept_results
from dashboard.rooms.rounds import Round, StudentCruise
from dashboard.ui.controls import button, buttons, folded
from dashboard.ui.markup import box, note, stat, tag

_AT_ONCE = 5
_CAN_RETURN = Ending.LEFT, Ending.REMOVED, Ending.COOKIE_LOST
_FINISH_FIRST = "Finish this point first: answer its questions, or press “Skip”."
_TASKS = {
    "hand": "Tap {n} places on the map.",
    "random": "Visit {n} random points.",
    "systematic": "Visit the {n} points of your grid.",
}


def _waiting(title: str, text: str) -> Screen:
    return Screen(None, box(title, tag("p", text), css="cwd-lobby"))


class RoomPage(Teaching):
    """A student sends only places and calls. Every estimate is worked out here."""

    Options = Options

    def draw(self) -> Screen:
        classroom = self.session.classroom
        room, student = classroom.room, classroom.student
        if classroom.lack:
            return _waiting("Rooms", classroom.lack)
        if classroom.teaching:
            return self.teachers_screen()
        if not (room and student) or self.options.room not in ("", room.code):
            return Screen(None, self._outside())
        if (one := room.round) is None or (entry := one.entries.get(student.number)) is None:
            text = "Your cruise begins when the teacher starts a round."
            if one and one.truth is not None:
                truth = self.quantity(one.truth, unit_of(one.groups[0].design))
                text = f"The last truth was {truth}. Wait for the next round."
            return _waiting("You are in", text)
        return self._cruise(one, entry)

    def settings(self) -> str:
        """Those of the round that is showing, and for a student, of their own group."""
        classroom = self.session.classroom
        room, student = classroom.room, classroom.student
        if room and classroom.teaching and (shown := self._shown(room)):
            return round_words(self, shown, shown.groups)
        if room and student and room.round and (entry := room.round.entries.get(student.number)):
            return round_words(self, room.round, [entry.group])
        return ""

    def _outside(self) -> Markup:
        """The form to join; or for a teacher whose room has gone, its results and a new start."""
        farewell, code = self.session.classroom.farewell, self.options.room
        kept = kept_results(self.session.local_storage)
        if farewell and code in ("", farewell.ticket.code):
            if farewell.ticket.teacher:
                again = button("Start a new room", "start_room", css="primary")
                return box("Your rooms", kept and kept_list(kept), again, css="cwd-lobby")
            code = farewell.ticket.code if farewell.ending in _CAN_RETURN else ""
        return self._form(code, kept and folded("Your earlier rooms", kept_list(kept)))

    def _form(self, room_code: str, below: object) -> Markup:
        waiting, typing = self.session.classroom.waiting, {"type": "text", "autocomplete": "off"}
        code = tag(
            "input.code",
            value=room_code,
            maxlength=CODE_LENGTH,
            required=True,
            autocapitalize="characters",
            spellcheck="false",
            **typing,
        )
        fields = (
            tag("label", "The code on the projector", code),
            tag("label", "A nickname, if you like", tag("input", maxlength=LONGEST_NAME, **typing)),
            tag("button.primary", "Looking…" if waiting else "Join", disabled=waiting),
            note("The class sees your nickname and your estimate."),
        )
        return box("Join a room", tag("form", fields, data_submit="join"), below, css="cwd-lobby")

    def _walk(self, one: Round, entry: StudentCruise) -> Walk:
        cruise, pattern, hidden = entry.cruise, entry.group.pattern, one.hidden
        judging = Judging.of(cruise, entry.calls if one.judge and hidden else CREW)
        ahead = entry.ahead[len(cruise) :] if pattern == "systematic" else []
        surface = None if hidden else one.surfaces.get(entry.group)
        return Walk(cruise, judging, pattern, one.size, ahead, surface)

    def _cruise(self, one: Round, entry: StudentCruise) -> Screen:
        walk, pattern = self._walk(one, entry), entry.group.pattern
        task = "Done. Wait for the reveal." if entry.finished else _TASKS[pattern]
        task = task.format(n=entry.size) if one.hidden else "Here is the truth."
        held_up = entry.finished or walk.judging.pending
        onward = (
            button("Next point", "go_on", 1, css="primary", disabled=held_up),
            not one.judge and button(f"{_AT_ONCE} more", "go_on", _AT_ONCE, disabled=held_up),
        )
        designs = len({group.scenario for group in one.groups})
        method = entry.group.label if designs > 1 else entry.group.design.method.title
        words = tag("p", tag("b", f"Round {one.number}. {task}"), " ", tag("span.note", method))
        ways_on = one.hidden and pattern != "hand" and buttons(onward)
        about = f"round {one.number}"
        name = "div.task-bar.cruising" if one.hidden else "div.task-bar"
        top = tag(name, words, ways_on, data_about=about)
        together = not one.hidden and stat("Class intervals that hit", *share_held(*one.verdict))
        views = self.lazy(CruiseViews)
        figures = views.figures(walk, last=together, out_of=entry.size)
        cards = tag("div.round-cards", views.cards(walk, with_sheet=True), data_about=about)
        main = views.lead(walk), top, figures, cards
        return Screen(None, main, files=sheet_files(self, walk.recorded))

    @contextmanager
    def _cruising(self) -> Iterator[StudentCruise]:
        """The student's entry, to change. The projector then counts what their own screen does."""
        room, student = self.session.classroom.room, self.session.classroom.student
        if not (room and student):
            raise InputError("Join a room first.")
        with room.cruising(student) as entry:
            yield entry
            entry.record(self._is_judging(entry))

    def _is_judging(self, entry: StudentCruise) -> bool:
        room = self.session.classroom.room
        return bool(room and room.round and self._walk(room.round, entry).judging.pending)

    def on_pick(self, x: float, y: float, pixel: float = 0) -> None:
        """Send the crew to the place that was tapped, if this student picks by hand."""
        metre = self.scale("m")
        with self._cruising() as entry:
            if entry.group.pattern != "hand":
                self.session.say("Chance picks your points: press “Next point”.")
            elif self._is_judging(entry):
                self.session.say(_FINISH_FIRST)
            elif entry.finished:
                self.session.say("You have all of your points.")
            elif point := sample_point(entry.group.design, x / metre, y / metre):
                entry.visit([point])
            else:
                self.session.say("No crew stands there. Pick a place on the tract.")

    def on_go_on(self, count: int) -> None:
        """Visit the next point that chance has chosen, or the next few."""
        with self._cruising() as entry:
            if self._is_judging(entry):
                self.session.say(_FINISH_FIRST)
            elif points := entry.ahead[len(entry.cruise) :][: 1 if count == 1 else _AT_ONCE]:
                entry.visit(points)

    def on_call(self, inside: bool) -> None:
        """Judge the stem that is being asked about."""
        with self._cruising() as entry:
            if (judging := Judging.of(entry.cruise, entry.calls)).asking:
                entry.calls = judging.after(inside)[0]

    def on_next_stem(self) -> None:
        """Go on from an explanation to the next question."""
        with self._cruising() as entry:
            entry.calls = Judging.of(entry.cruise, entry.calls).onward()

    def on_leave_to_crew(self) -> None:
        """Have the crew finish the point."""
        with self._cruising() as entry:
            entry.calls = CREW

    def on_save_sheet(self, what: str = "sheet") -> None:
        """Download this student's own tally sheet, or the command for it."""
        room, student = self.session.classroom.room, self.session.classroom.student
        if room and student and room.round and (entry := room.round.entries.get(student.number)):
            save_sheet(self, self._walk(room.round, entry).recorded, what)
