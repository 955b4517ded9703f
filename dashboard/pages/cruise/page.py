"""The Cruise page: choose points in a stand whose truth is hidden, judge stems, and reveal."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from markupsafe import Markup

from cwdcore.errors import InputError
from cwdcore.survey.surface import Surface
from cwdcore.tallies.cruise import Cruise, Others, held, sample_point, truth_of, unit_of
from cwdcore.units import counted, plain_percent
from dashboard.pages.base import Page, Quantity, Screen
from dashboard.pages.cruise.fieldwork import Fieldwork
from dashboard.pages.cruise.judging import Judging
from dashboard.pages.cruise.logbook import Logbook
from dashboard.pages.cruise.options import CREW, MOST_POINTS, Options
from dashboard.pages.cruise.record import records_in
from dashboard.pages.cruise.sheet import save_sheet, sheet_files
from dashboard.pages.cruise.views import CruiseViews, Walk
from dashboard.pages.services import Services, Settings
from dashboard.pages.shared.design_controls import (
    further_design_controls,
    main_design_controls,
    scenario_fold,
)
from dashboard.pages.shared.topics import empty_note, topic_bar
from dashboard.ui.controls import button, buttons, heading, more
from dashboard.ui.markup import join, note, stat
from dashboard.views.settings import design_words

_ROOM = "Have the whole class cruise this scenario on their phones."


class CruisePage(Page[Options]):
    """The stems show. The zones, the surface and the truth do not, until Reveal."""

    Options = Options

    def __init__(self, session: Services) -> None:
        super().__init__(session)
        self._views = CruiseViews(self)
        self._logbook, self._fieldwork = Logbook(session), Fieldwork(self)

    def catch_up(self) -> None:
        self._logbook.catch_up()

    def _walk(self) -> Walk:
        options, record = self.options, self._logbook.record
        visited, ahead = record.route(self.session.state.design)
        cruise = self._fieldwork.cruise(visited, options.level)
        awaited = len(visited) - len(cruise)
        judging = Judging.of(cruise, CREW if awaited else record.calls)
        return Walk(cruise, judging, record.way, options.planned, ahead, awaited=awaited)

    def draw(self) -> Screen:
        options, record, walk, coarse = self.options, self._logbook.record, self._walk(), False
        actions = self._actions(walk)
        if options.revealed and not self.hidden:
            surface, coarse = self.surface()
            walk = walk._replace(surface=surface)
        on_grid = options.points == "systematic"
        walk = walk if on_grid else walk._replace(ahead=())
        calls = stat("Right calls", f"{record.right} of {record.judged}")
        whole = len(walk.cruise) + walk.awaited + len(walk.ahead) if on_grid else 0
        newest = f"{record.way} cruise {record.batch}, point {record.visited}"
        main = (
            self._views.lead(walk),
            topic_bar(self.tabs("points"), actions, about=newest),
            empty_note(self),
            self._views.figures(walk, record.judged > 0 and calls, out_of=whole),
            self._views.cards(walk, with_sheet=self.detailed),
            coarse and note("The surface and the other cruises are from a coarse preview."),
        )
        sidebar = self._sidebar(revealed=walk.surface is not None)
        return Screen(sidebar, main, files=sheet_files(self, walk.recorded))

    def settings(self) -> str:
        design = design_words(self, self.scenario, secret=self.hidden or not self.options.revealed)
        return (
            f"{design} {self.in_words(['points'])}; {plain_percent(self.options.level)} intervals."
        )

    def _sidebar(self, revealed: bool) -> Markup:
        """The controls. New stand is under More until this stand's truth is `revealed`."""
        another = None
        if self.scenario.own is None:
            another = button("New stand", "new_stand", help="Other stems, with another truth.")
        rooms = button("Start a room", "start_room", help=_ROOM), button("Join", "to_room")
        return join(
            main_design_controls(self),
            self.control("judge", label=f"I judge the {self.scenario.kind}"),
            self._logbook.menu(),
            revealed and another,
            more(
                not revealed and another,
                self.options.points == "systematic" and self.control("planned"),
                self.control("level"),
                heading("As a class"),
                buttons(rooms),
                heading("Design"),
                further_design_controls(self),
                scenario_fold(self),
            ),
        )

    def _actions(self, walk: Walk) -> Markup:
        record = self._logbook.record
        if walk.pattern == "hand":
            onward = [button("Take back", "take_back", disabled=not record.visited)]
        else:
            onward = [
                button("Next point", "go_on", 1, css="primary", disabled=not walk.ahead),
                button("10 more", "go_on", 10, disabled=not walk.ahead, help="The crew judges."),
            ]
        shown = self.options.revealed and not self.hidden
        early = len(walk.cruise) < 2 and not shown
        about = Options.revealed.help
        return join(
            onward,
            button("Start again", "start_again", disabled=not (record.visited or shown)),
            button("Reveal", "reveal", not shown, pressed=shown, disabled=early, help=about),
        )

    @classmethod
    def readings(cls, state: Settings) -> Mapping[str, Quantity]:
        """Per hectare. Those that need more points than there are, are 0."""
        options, design = state.options_of(Options), state.design
        record, unit, truth = records_in(options)[options.points], unit_of(design), truth_of(design)
        cruise = Cruise(design, level=options.level).along(record.route(design)[0])
        walk = Walk(cruise, Judging.of(cruise, record.calls), record.way, options.planned)
        cruise, own = walk.recorded, walk.recorded.estimate
        lower = 0.0
        if len(cruise) > 1:
            others = Others.of(Surface(design), record.way, walk.planned, len(cruise), cruise.level)
            lower = others.shares(own.mean)[0]
        amounts = {"estimate": own.mean, "low": own.low, "high": own.high, "true_amount": truth}
        amounts["half_width"] = own.high - own.mean
        return {name: Quantity(float(np.nan_to_num(v)), unit) for name, v in amounts.items()} | {
            "visited": Quantity(len(cruise)),
            "empty": Quantity(int((cruise.values == 0).sum())),
            "holds": Quantity(held(own, truth)),
            "lower_cruises": Quantity(lower, "%"),
        }

    def on_pick(self, x: float, y: float, pixel: float) -> None:
        """Send the crew to the place that was clicked."""
        if self.options.points != "hand":
            self.session.say(
                "Here chance picks the points: press “Next point”, or choose “By hand”."
            )
            return
        design, record, metre = self.session.state.design, self._logbook.record, self.scale("m")
        if record.visited >= MOST_POINTS:
            raise InputError(f"A cruise has at most {MOST_POINTS} points.")
        point = sample_point(design, x / metre, y / metre)
        if point is None:
            self.session.say("No crew stands there. Pick a place on the tract.")
        elif [point] != record.route(design)[0][-1:]:
            self._logbook.write(record.with_pick(point))

    def on_take_back(self) -> None:
        """Drop the last point that was picked, and its calls."""
        record = self._logbook.record
        if record.picked:
            self._logbook.write(record.without_last_pick())
            self.session.offer_undo(f"Point {record.visited} was taken back.")

    def on_go_on(self, count: int) -> None:
        """Visit more of the points that chance has chosen."""
        record = self._logbook.record
        if added := len(record.route(self.session.state.design)[1][:count]):
            calls = "" if count == 1 else CREW
            self._logbook.write(replace(record, visited=record.visited + added, calls=calls))

    def on_call(self, inside: bool) -> None:
        """Judge the stem that is being asked about."""
        if (judging := self._walk().judging).asking:
            self._logbook.write(self._logbook.record.with_call(*judging.after(inside)))

    def on_next_stem(self) -> None:
        """Go on from an explanation to the next question."""
        if (judging := self._walk().judging).pending:
            self._logbook.write(replace(self._logbook.record, calls=judging.onward()))

    def on_leave_to_crew(self) -> None:
        """Have the crew finish the point."""
        if (record := self._logbook.record).visited:
            self._logbook.write(replace(record, calls=CREW))

    def on_reveal(self, shown: bool) -> None:
        """Show the truth, or hide it again."""
        self.on_leave_to_crew()
        self.session.change(revealed=shown, **({"hide_truth": False} if shown else {}))

    def on_start_again(self) -> None:
        """Clear this tab's sheet. Chance then gives other points."""
        record = self._logbook.record
        self._logbook.write(record.begun_again())
        self.session.change(revealed=False)
        if record.visited:
            size = counted(record.visited, "point")
            self.session.offer_undo(f"Your cruise of {size} was cleared.")

    def on_new_stand(self) -> None:
        """Go to other synthetic stems, which have cruises of their own."""
        seeds = np.setdiff1d(np.arange(1000), self.scenario.variation.seed)
        self.session.change(revealed=False, seed=int(np.random.default_rng().choice(seeds)))
        self.session.offer_undo("This is a new stand.")

    def on_resume_cruise(self, key: str, name: str) -> None:
        """Go back to an earlier cruise."""
        self._logbook.resume(name)

    def on_save_sheet(self, what: str = "sheet") -> None:
        """Download the tally sheet, or the command for it."""
        save_sheet(self, self._walk().recorded, what)
