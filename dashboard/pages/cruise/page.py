"""The Cruise page: choose points in a stand whose truth is hidden, judge stems, and reveal."""

from collections.abc import Mapping
from typing import cast

import numpy as np
from markupsafe import Markup

from cwdcore.errors import InputError
from cwdcore.survey.design import Design
from cwdcore.survey.surface import Surface
from cwdcore.tallies.cruise import (
    Cruise,
    Others,
    Point,
    held,
    route,
    sample_point,
    truth_of,
    unit_of,
)
from dashboard.pages.base import Page, Reading, Screen
from dashboard.pages.cruise.judging import Judging
from dashboard.pages.cruise.options import CREW, MOST_POINTS, Options, Points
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

_ROOM = "Have the whole class cruise this scenario on their phones."
_BLANK = {"picked": "", "drawn": 0, "walked": 0, "calls": "", "judged": 0, "right": 0}


def _route(design: Design, options: Options) -> tuple[list[Point], list[Point]]:
    """The points that have been visited, and those that are still to come."""
    if options.points == "hand":
        picked = (sample_point(design, *point) for point in Points.read(options.picked))
        return [point for point in picked if point], []
    random = options.points == "random"
    size, visited = (MOST_POINTS, options.drawn) if random else (options.planned, options.walked)
    points = route(design, options.points, size, design.seed + (options.batch + 1 << 32))
    return points[:visited], points[visited:]


def _walk(known: Cruise, options: Options) -> Walk:
    visited, ahead = _route(known.design, options)
    cruise = Cruise(known.design, known.tallies, options.level).along(visited)
    judging = Judging.of(cruise, options.calls if options.judge else CREW)
    return Walk(cruise, judging, options.points, options.planned, ahead)


class CruisePage(Page[Options]):
    """The stems show. The zones, the surface and the truth do not, until Reveal."""

    Options = Options

    def __init__(self, visit: Services) -> None:
        super().__init__(visit)
        self._views = CruiseViews(self)
        self._known: Cruise | None = None

    def _walk(self) -> Walk:
        design = self.visit.state.design
        known = self._known if self._known and self._known.design is design else Cruise(design)
        walk = _walk(known, self.options)
        self._known = walk.cruise
        return walk

    def draw(self) -> Screen:
        options, walk, coarse = self.options, self._walk(), False
        actions = self._actions(walk)
        if options.revealed and not self.hidden:
            surface, coarse = self.surface()
            walk = walk._replace(surface=surface)
        on_grid = options.points == "systematic"
        walk = walk if on_grid else walk._replace(ahead=())
        calls = stat("Right calls", f"{options.right} of {options.judged}")
        whole = len(walk.cruise) + len(walk.ahead) if on_grid else 0
        main = (
            self._views.lead(walk),
            topic_bar(self.tabs("points"), actions),
            empty_note(self),
            self._views.figures(walk, options.judged > 0 and calls, out_of=whole),
            self._views.cards(walk, with_sheet=self.detailed),
            coarse and note("The surface and the other cruises are from a coarse preview."),
        )
        sidebar = self._sidebar(revealed=walk.surface is not None)
        return Screen(sidebar, main, files=sheet_files(self, walk.recorded))

    def _sidebar(self, revealed: bool) -> Markup:
        """New stand comes out from under More once this stand's truth is known."""
        another = None
        if self.scenario.own is None:
            another = button("New stand", "new_stand", help="Other stems, with another truth.")
        rooms = button("Start a room", "start_room", help=_ROOM), button("Join", "to_room")
        return join(
            main_design_controls(self),
            self.control("judge", label=f"I judge the {self.scenario.kind}"),
            revealed and another,
            more(
                not revealed and another,
                self.controls(("planned", "level")),
                heading("As a class"),
                buttons(rooms),
                heading("Design"),
                further_design_controls(self),
                scenario_fold(self),
            ),
        )

    def _actions(self, walk: Walk) -> Markup:
        if walk.pattern == "hand":
            onward = [button("Take back", "take_back", disabled=not walk.cruise)]
        else:
            onward = [
                button("Next point", "go_on", 1, css="primary", disabled=not walk.ahead),
                button("10 more", "go_on", 10, disabled=not walk.ahead, help="The crew judges."),
            ]
        shown = self.options.revealed and not self.hidden
        early = len(walk.cruise) < 2 and not shown
        return join(
            onward,
            button("Start again", "start_again", disabled=not (walk.cruise or shown)),
            button(
                "Reveal",
                "reveal",
                not shown,
                pressed=shown,
                disabled=early,
                help=Options.revealed.help,
            ),
        )

    @classmethod
    def readings(cls, state: Settings) -> Mapping[str, Reading]:
        """Per hectare. Those that need more points than there are, are 0."""
        options, design = cast(Options, state.options_of(Options)), state.design
        walk, unit, truth = _walk(Cruise(design), options), unit_of(design), truth_of(design)
        cruise, own = walk.recorded, walk.recorded.estimate
        lower = 0.0
        if len(cruise) > 1:
            others = Others.of(
                Surface(design), walk.pattern, walk.planned, len(cruise), cruise.level
            )
            lower = others.shares(own.mean)[0]
        amounts = {"estimate": own.mean, "low": own.low, "high": own.high, "true_amount": truth}
        amounts["half_width"] = own.high - own.mean
        return {name: Reading(float(np.nan_to_num(v)), unit) for name, v in amounts.items()} | {
            "visited": Reading(len(cruise)),
            "empty": Reading(int((cruise.values == 0).sum())),
            "holds": Reading(held(own, truth)),
            "lower_cruises": Reading(lower, "%"),
        }

    def on_pick(self, x: float, y: float, pixel: float) -> None:
        """Send the crew to the place that was clicked."""
        if self.options.points != "hand":
            self.visit.say("Here chance picks the points: press “Next point”, or choose “By hand”.")
            return
        metre, picked = self.scale("m"), Points.read(self.options.picked)
        if len(picked) >= MOST_POINTS:
            raise InputError(f"A cruise has at most {MOST_POINTS} points.")
        if point := sample_point(self.visit.state.design, x / metre, y / metre):
            self.visit.change(picked=Points.written([*picked, point]), calls="")
        else:
            self.visit.say("No crew stands there. Pick a place on the tract.")

    def on_take_back(self) -> None:
        """Drop the last point that was picked."""
        self.visit.change(picked=Points.written(Points.read(self.options.picked)[:-1]), calls=CREW)

    def on_go_on(self, count: int) -> None:
        """Visit more of the points that chance has chosen."""
        visited, ahead = _route(self.visit.state.design, self.options)
        if ahead:
            key = "drawn" if self.options.points == "random" else "walked"
            calls = "" if count == 1 else CREW
            self.visit.change(**{key: len(visited) + min(count, len(ahead))}, calls=calls)

    def on_call(self, inside: bool) -> None:
        """Judge the stem that is being asked about."""
        if (judging := self._walk().judging).asking:
            (calls, right), options = judging.after(inside), self.options
            self.visit.change(calls=calls, judged=options.judged + 1, right=options.right + right)

    def on_next_stem(self) -> None:
        """Go on from an explanation to the next question."""
        self.visit.change(calls=self._walk().judging.onward())

    def on_leave_to_crew(self) -> None:
        """Have the crew finish the point."""
        self.visit.change(calls=CREW)

    def on_reveal(self, shown: bool) -> None:
        """Show the truth, or hide it again."""
        self.visit.change(revealed=shown, calls=CREW, **({"hide_truth": False} if shown else {}))

    def on_start_again(self) -> None:
        """Clear the sheet. Chance then gives other points."""
        self.visit.change(**_BLANK, revealed=False, batch=(self.options.batch + 1) % 2**30)

    def on_new_stand(self) -> None:
        """Start again in other synthetic stems."""
        seeds = np.setdiff1d(np.arange(1000), self.scenario.variation.seed)
        self.visit.change(**_BLANK, revealed=False, seed=int(np.random.default_rng().choice(seeds)))

    def on_save_sheet(self, what: str = "sheet") -> None:
        """Download the tally sheet, or the command for it."""
        save_sheet(self, self._walk().recorded, what)
