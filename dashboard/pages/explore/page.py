"""The first page puts its views together."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np
from markupsafe import Markup

from cwdcore.cache import cached_property
from cwdcore.stems.attributes import ATTRIBUTES
from cwdcore.stems.bending import Skeleton
from cwdcore.stems.editing import origin_of
from cwdcore.stems.logs import Logs
from cwdcore.survey import bodies
from cwdcore.survey.point import PointTally
from cwdcore.survey.surface import Surface
from cwdcore.survey.tract import Tract
from cwdcore.survey.zones import zone_area
from dashboard.pages.base import Reading, Screen
from dashboard.pages.explore import focus, stand
from dashboard.pages.explore.closeup import LogCloseUp
from dashboard.pages.explore.crew_map import CrewMap
from dashboard.pages.explore.curves import CoverageView, DistributionView
from dashboard.pages.explore.estimator import estimator_card
from dashboard.pages.explore.hands import Hands
from dashboard.pages.explore.limb_settings import MOST_BRANCHES
from dashboard.pages.explore.options import Options
from dashboard.pages.explore.presets import presets
from dashboard.pages.explore.sidebar import Sidebar
from dashboard.pages.explore.solid import Solid
from dashboard.pages.explore.summary import Headline, headlines, strip
from dashboard.pages.explore.tree_closeup import TreeCloseUp
from dashboard.pages.services import Services, Settings
from dashboard.pages.shared.error_controls import causes_note
from dashboard.ui.controls import setter
from dashboard.ui.markup import box, grid, note, tag

_NOWHERE = {"at_x": "none", "at_y": "none", "stem": 0}


def _arranged(tract: Tract, surface: Markup, estimator: Markup, rest: Iterable[Markup]) -> Markup:
    """The cards, with room for the map in about the shape of the tract."""
    shape = tract.width / tract.height
    if shape > 2.5:
        rows = f"{min(max(5 / shape, 1.15), 1.6):.2f}fr 1fr 1fr"
        zone, *curves = rest
        return grid(surface, grid(estimator, zone), grid(*curves), columns="1fr", rows=rows)
    if shape < 0.4:
        zone, *curves = rest
        others = grid(zone, grid(*curves), estimator, columns="1fr", rows="1fr 1fr auto")
        return grid(surface, others, columns="1fr 1.9fr")
    return grid(
        grid(surface, estimator, columns="1fr", rows="1fr auto"), grid(*rest, columns="1fr")
    )


class Explore(Hands):
    """Zones, surface, distribution and coverage of one design."""

    Options = Options

    def __init__(self, visit: Services) -> None:
        super().__init__(visit)
        self._map, self._solid = CrewMap(self), Solid(self)
        self._distribution, self._coverage = DistributionView(self), CoverageView(self)
        self._sidebar = Sidebar(self)
        self._unpinned: list[Headline] = []

    @cached_property
    def _log(self) -> LogCloseUp:
        return LogCloseUp(self)

    @cached_property
    def _tree(self) -> TreeCloseUp:
        return TreeCloseUp(self)

    def draw(self) -> Screen:
        surface, coarse = self.surface()
        tally, stem = focus.standing(self.visit.state), focus.chosen_stem(self.visit.state)
        left = self._surface(surface, coarse, tally, stem), estimator_card(self, surface, tally)
        right = (
            self._close_up(stem, tally),
            self._distribution.card(surface),
            self._coverage.card(surface),
        )
        figures = headlines(self, surface)
        if not self.pinned:
            self._unpinned = figures
        main = (
            strip(figures, self._unpinned if self.pinned else [], self.hidden),
            [note(text) for text in surface.notes],
            not self.hidden and causes_note(surface),
            _arranged(self.scenario.tract, *left, right),
        )
        return Screen(self._sidebar.html(), main)

    def _surface(
        self, surface: Surface, coarse: bool, tally: PointTally | None, stem: int | None
    ) -> Markup:
        badge = coarse and tag("span.badge", "coarse preview")
        if self.options.view == "3d":
            return self._solid.card(surface, [badge, setter("Map", {"view": "map"})])
        switch = setter("3D", {"view": "3d"}, help="See the surface in three dimensions.")
        if not self.options.colours:
            colour = setter("Colour it", {"colours": True}, help=Options.colours.help)
            switch = Markup() if self.visit.lesson_step else colour
        return self._map.card(surface, tally, stem, [badge, switch])

    def _close_up(self, stem: int | None, tally: PointTally | None) -> Markup:
        design = self.visit.state.design
        if stem is None:
            return box("Close-up", note(f"There are no {design.stems.kind}."), css="cwd-zone")
        return (self._log if design.stems.kind == "logs" else self._tree).card(design, stem, tally)

    @classmethod
    def readings(cls, state: Settings) -> Mapping[str, Reading]:
        found: dict[str, Reading] = {}
        design = state.design
        unit = ATTRIBUTES[design.rules.attribute].unit
        if (stem := focus.chosen_stem(state)) is not None:
            area, attribute = zone_area(design, stem), design.rules.attribute
            found |= {
                "zone": Reading(area, "m²"),
                "chance": Reading(area / design.grid.area, "%"),
                "stem_amount": Reading(float(design.stems.amount(attribute)[stem]), unit),
            }
        tally = focus.standing(state)
        terms = [term for term in tally.terms if term.times] if tally else []
        here = Reading(tally.value if tally else 0.0, unit)
        return {**found, "here": here, "tallied": Reading(len(terms))}

    def on_thicken(self, _: int, x: float, y: float) -> None:
        diameter = (
            self._log.diameter_at(y) if self.scenario.kind == "logs" else self._tree.dbh_at(x)
        )
        self._edit(stem_diameter=100 * diameter)

    def on_bend(self, _: int, x: float, y: float) -> None:
        if held := self._skeleton(x, y):
            self._edit(stem_bend=held[1].bend_for(held[2]))

    def on_move_branch(self, branch: int, x: float, y: float) -> None:
        if (held := self._skeleton(x, y)) and 0 <= branch < held[1].branches.stem.size:
            stem, skeleton, point = held
            self.visit.use(stand.with_log(self.scenario, stem, skeleton.with_tip(branch, point)))
            self.visit.change(stem=stem + 1)

    def on_add_branch(self) -> None:
        count = self.derived(self.visit.state).get("stem_branches")
        if count and int(count[1]) < MOST_BRANCHES:
            self._edit(stem_branches=int(count[1]) + 1)
        elif count:
            self.visit.say("This log has as many branches as a hand can give it.")

    def _skeleton(self, x: float, y: float) -> tuple[int, Skeleton, complex] | None:
        """The chosen log's index and skeleton, and a place in its close-up as a point of that."""
        design, stem = self.visit.state.design, focus.chosen_stem(self.visit.state)
        if stem is None or not isinstance(log := design.stems.take([stem]), Logs):
            return None
        self._log.held = True
        return stem, Skeleton(log), bodies.from_map(log, design.incline, *self._log.on_map(x, y))

    def on_move_tip(self, _: int, x: float, y: float) -> None:
        self._edit(stem_length=y / self.scale("m"))

    def on_step(self, _: int, x: float, y: float) -> None:
        """Move the crew within the close-up of a log."""
        self.on_move_crew(0, *self._log.on_map(x, y) * self.scale("m"))

    def forget(self) -> None:
        self._map.tract.chart.window = None

    def on_preset(self, key: str, name: str) -> None:
        if name in presets():
            self.visit.use(presets()[name].scenario)
            self.visit.change(**_NOWHERE)
            self.forget()

    def on_new_population(self) -> None:
        seeds = np.setdiff1d(np.arange(1000), self.scenario.variation.seed)
        if (origin := origin_of(self.scenario.own)) and origin.recipe:
            self.visit.use(replace(self.scenario, source=origin.recipe))
        self.visit.change(**_NOWHERE, seed=int(np.random.default_rng().choice(seeds)))
