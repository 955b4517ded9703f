"""The teacher's screen: the invitation, the next round's settings, the roster and the results."""

from functools import partial
from typing import Any

from markupsafe import Markup

from cwdcore.budget import OverBudgetError
from cwdcore.errors import InputError
from cwdcore.methods.base import Method
from cwdcore.survey.scenario import Variation
from cwdcore.survey.surface import Progress, Surface
from cwdcore.units import counted
from dashboard.pages.base import Page, Screen
from dashboard.pages.room.class_views import ClassViews, round_lead
from dashboard.pages.room.kept import kept_list
from dashboard.pages.room.options import Options
from dashboard.pages.room.plan import design_name, planned
from dashboard.pages.shared.design_controls import further_design_controls, scenario_fold
from dashboard.pages.shared.topics import topic_bar
from dashboard.pages.surfaces import quick_surface
from dashboard.rooms.results import RoomResults, keep_results, kept_results, record_name
from dashboard.rooms.room import Room
from dashboard.rooms.rounds import MOST_GROUPS, Round, StudentGroup
from dashboard.ui.controls import button, folded, heading, more
from dashboard.ui.markup import box, join, lead, note, tag

_DOOR = -1
"""In place of a round's number: the invitation, at full size."""


def _remove(label: str, action: str, number: int) -> Markup:
    wiring = {"data_act": action, "data_with": f"[{number}]"}
    return tag("button.icon.close", type="button", aria_label=f"Remove {label}", **wiring)


def _save_button(label: str, room: Room) -> Markup:
    return button(label, "save_results", disabled=not room.rounds, help="All rounds, as CSV.")


class Teaching(Page[Options]):
    """Every action here reaches the room through `steered`, which refuses all but the teacher."""

    _number = _address = 0
    """The round that is showing, 0 for the newest, and which of the server's addresses is."""

    def forget(self) -> None:
        self._number = self._address = 0

    def _shown(self, room: Room) -> Round | None:
        if self._number == _DOOR:
            return None
        return room.rounds[self._number - 1] if 0 < self._number <= len(room.rounds) else room.round

    def teachers_screen(self) -> Screen:
        """The invitation until there is a round, and then the round."""
        room = self.session.classroom.steered()
        shown = self._shown(room)
        roster = self._roster(room, shown)
        if shown is None:
            top = lead("How do I join?", "Scan the square with your phone, or type the address.")
            cards = box("Join this room", self._invitation(room), roster, css="cwd-door")
        else:
            top = round_lead(self, shown)
            cards = self.lazy(ClassViews).cards(shown, list(room.rounds))
        if room.hidden:
            dropping = more(note("Press × to drop a student. If they join again, they go on."))
            sidebar = join(shown and (self._invitation(room), roster), dropping)
        elif shown:
            explore = button("Explore this stand", "explore_stand", help="Open it on Explore.")
            sidebar = join(explore, self._settings(room, entries=folded("Entries", roster)))
        else:
            sidebar = join(self._settings(room))
        stage = f"room {room.code} {room.stage}"
        main = top, topic_bar(self._tabs(room, shown), self._actions(room), about=stage), cards
        return Screen(sidebar, main, files=_save_button("The class's results", room))

    def _tabs(self, room: Room, shown: Round | None) -> Markup:
        word = "Round " if len(room.rounds) < 4 else ""
        rounds = (
            button(f"{word}{one.number}", "show_round", one.number, pressed=one is shown)
            for one in list(room.rounds)
        )
        door = button("Join", "show_round", _DOOR, pressed=shown is None)
        return tag("div.tabs", door, rounds, role="group", aria_label="Rounds")

    def _actions(self, room: Room) -> Markup:
        save = _save_button("Download", room)
        if room.hidden:
            first = button("Reveal", "reveal_round", css="primary", help="On every screen.")
        else:
            first = button(f"Start round {len(room.rounds) + 1}", "start_round", css="primary")
        close = button("Close room", "close_room", help="For everybody. You can reopen it.")
        return join(first, self.detailed and save, close)

    def _invitation(self, room: Room) -> Markup:
        found = self.session.classroom.invitation(self._address)
        words = (
            tag("b.code", room.code),
            tag("span.link", found.link.removeprefix("http://")),
            found.others > 1 and button("Try another address", "next_address"),
            found.warning and tag("span.warning", found.warning),
        )
        return tag("div.door", Markup(found.picture), tag("p", words), data_id="door")

    def _roster(self, room: Room, shown: Round | None) -> Markup:
        rows = [(*student, "") for student in list(room.students.values())]
        if shown:
            entries = shown.summary().entries
            rows = [(e.number, e.name, f"{len(done.points)}/{e.size}") for e, done in entries]
        removable = self.detailed and (shown is None or shown.hidden)
        items = []
        for number, name, done in rows:
            remove = removable and _remove(name, "remove", number)
            items.append(tag("li", tag("bdi", name), tag("i", done), remove, data_id=number))
        count = heading(counted(len(rows), "student")) if rows else note("Nobody has joined yet.")
        return join(count, tag("ul.roster", items, data_id="roster"))

    def _kept_designs(self, room: Room) -> list[Method[Any]]:
        return [method for method in room.plan.designs if method.kind == self.scenario.kind]

    def _stand_warning(self, room: Room) -> str:
        """What the teacher may not expect of the next round's stand, or nothing."""
        scenario, ground = self.scenario, self.options.ground
        if ground == "secret" and scenario.own is not None:
            return f"To keep it secret, synthetic {scenario.kind} take the place of your own."
        if ground == "shown" and room.has_seen(scenario):
            return "The class has seen this stand."
        usual = scenario.own is None and scenario.variation.seed == Variation.seed.default
        if ground == "shown" and usual:
            return "Anybody can read this stand's truth on Explore."
        return ""

    def _settings(self, room: Room, entries: Markup | None = None) -> Markup:
        """The next round's controls, with the last one's `entries` under More."""
        choices = dict(Options.ground.choices)
        if not room.rounds:
            del choices["same"]
        warning, designs = self._stand_warning(room), self._kept_designs(room)
        among = [*designs, self.scenario.method]
        names = enumerate(design_name(method, among, self.units) for method in designs)
        kept = (tag("li", tag("span", name), _remove(name, "drop_design", i)) for i, name in names)
        about = "Give part of the class this method. Then change it or its sliders for the rest."
        is_kept = self.scenario.method in designs
        split = button("Split: keep this design", "keep_design", help=about, disabled=is_kept)
        return join(
            heading(f"Round {len(room.rounds) + 1}"),
            self.controls(("each", "ways")),
            self.control("method", help=self.scenario.method.rule),
            designs
            and (note("Against:"), tag("ul.roster", kept, data_about=f"{len(designs)} kept")),
            warning and note(warning, " Choose the stand under More."),
            more(
                self.control(self.scenario.method.effort),
                split,
                self.control("ground", choices=choices),
                self.control("judge", label=f"Students judge {self.scenario.kind}"),
                self.control("level"),
                further_design_controls(self),
                entries,
                self.detailed and self._earlier_rooms(room),
                scenario_fold(self),
            ),
        )

    def _earlier_rooms(self, room: Room) -> Markup | None:
        kept = kept_results(self.session.local_storage)
        kept.pop(record_name(room.date, room.code), None)
        return folded("Earlier rooms", kept_list(kept)) if kept else None

    def on_keep_design(self) -> None:
        """Keep the present design for one group."""
        room = self.session.classroom.steered()
        if len(designs := self._kept_designs(room)) >= MOST_GROUPS:
            raise InputError(f"A round has at most {MOST_GROUPS} groups.")
        room.plan.designs = list(dict.fromkeys([*designs, self.scenario.method]))
        self.session.say(
            "Kept for one group. Now change the method or a slider for the next group."
        )

    def on_drop_design(self, index: int) -> None:
        """Forget a design that was kept."""
        room = self.session.classroom.steered()
        room.plan.designs = [m for i, m in enumerate(self._kept_designs(room)) if i != index]

    def on_start_round(self) -> None:
        """Start the next round for the whole class."""
        room = self.session.classroom.steered()
        designs = self._kept_designs(room)
        plan = partial(planned, self.scenario, designs, self.options, room.round, self.units)
        if self.scenario.is_large:
            self.session.errand("Laying out the stems", lambda _: plan(), room.start)
        else:
            room.start(plan())
        self._number = 0

    def on_reveal_round(self) -> None:
        """Work out the surfaces, and then show the truth on every screen."""
        room = self.session.classroom.steered()
        if not ((which := room.round) and which.hidden):
            return

        def exact(group: StudentGroup, progress: Progress) -> Surface:
            try:
                return Surface(group.design, progress)
            except OverBudgetError:
                return quick_surface(group.scenario, group.design).surface

        def work(progress: Progress) -> list[Surface]:
            one_each = {group.scenario: group for group in which.groups}
            made = {scenario: exact(group, progress) for scenario, group in one_each.items()}
            return [made[group.scenario] for group in which.groups]

        def reveal(surfaces: list[Surface]) -> None:
            room.reveal(which, surfaces)
            keep_results(room, self.session.local_storage)

        self._number = 0
        self.session.errand("Working out the truth", work, reveal)
        if self.scenario.own is None:
            self.session.change(ground="secret")

    def on_show_round(self, number: int) -> None:
        """Look at an earlier round, or at the invitation."""
        self._number = int(number)

    def on_remove(self, number: int) -> None:
        """Send a student out of the room. Finished rounds keep their entries."""
        self.session.classroom.steered().remove(number)

    def on_explore_stand(self) -> None:
        """Take a revealed round's scenario to the first page."""
        room = self.session.classroom.steered()
        if (shown := self._shown(room)) and not room.hidden:
            self.session.use(shown.groups[-1].scenario)
            self.session.change(page="explore")

    def on_save_results(self) -> None:
        """Download every round's entries."""
        room = self.session.classroom.steered()
        self.session.download(*RoomResults.of(room).file(self.units))

    def on_next_address(self) -> None:
        """Show the address on another of this computer's networks."""
        self._address += 1

    def on_erase_kept_results(self, name: str) -> None:
        """Drop an earlier room's results from this browser."""
        if results := kept_results(self.session.local_storage).get(name):
            self.session.local_storage.remove(name)
            self.session.offer_undo(f"The results of room {results.code} were erased.")
