"""The first page puts its views together."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property

import numpy as np
from markupsafe import Markup

from cwdcore.stems.attributes import ATTRIBUTES
from cwdcore.stems.editing import origin_of
from cwdcore.survey.point import PointTally
from cwdcore.survey.surface import Surface
from cwdcore.survey.zones import zone_area
from dashboard.pages.base import Reading, Screen
from dashboard.pages.explore import focus
from dashboard.pages.explore.closeup import LogCloseUp
from dashboard.pages.explore.crew_map import CrewMap
from dashboard.pages.explore.curves import CoverageView, DistributionView
from dashboard.pages.explore.estimator import estimator_card
from dashboard.pages.explore.hands import Hands
from dashboard.pages.explore.options import Options
from dashboard.pages.explore.presets import presets
from dashboard.pages.explore.sidebar import sidebar
from dashboard.pages.explore.solid import Solid
from dashboard.pages.explore.summary import Headline, headlines, strip
from dashboard.pages.explore.tree_closeup import TreeCloseUp
from dashboard.pages.services import Services, Settings
from dashboard.ui.controls import setter
from dashboard.ui.markup import box, grid, note, tag

_NOWHERE = {"at_x": "none", "at_y": "none", "stem": 0}


class Explore(Hands):
    """Zones, surface, distribution and coverage of one design."""

    Options = Options

    def __init__(self, visit: Services) -> None:
        super().__init__(visit)
        self._map, self._solid = CrewMap(self), Solid(self)
        self._distribution, self._coverage = DistributionView(self), CoverageView(self)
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
            grid(grid(*left, columns="1fr", rows="1fr auto"), grid(*right, columns="1fr")),
        )
        return Screen(sidebar(self), main)

    def _surface(
        self, surface: Surface, coarse: bool, tally: PointTally | None, stem: int | None
    ) -> Markup:
        badge = coarse and tag("span.badge", "coarse preview")
        if self.options.view == "3d":
            return self._solid.card(surface, [badge, setter("Map", {"view": "map"})])
        switch = setter("3D", {"view": "3d"}, help="See the surface in three dimensions.")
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

    def on_move_tip(self, _: int, x: float, y: float) -> None:
        self._edit(stem_length=y / self.scale("m"))

    def on_step(self, _: int, x: float, y: float) -> None:
        """Move the crew within the close-up of a log."""
        self.on_move_crew(0, *self._log.on_map(x, y) * self.scale("m"))

    def on_preset(self, key: str, name: str) -> None:
        if name in presets():
            self.visit.use(presets()[name].scenario)
            self.visit.change(**_NOWHERE)

    def on_new_population(self) -> None:
        seeds = np.setdiff1d(np.arange(1000), self.scenario.variation.seed)
        if (origin := origin_of(self.scenario.own)) and origin.recipe:
            self.visit.use(replace(self.scenario, source=origin.recipe))
        self.visit.change(**_NOWHERE, seed=int(np.random.default_rng().choice(seeds)))
