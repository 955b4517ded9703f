"""The first page puts its views together."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from markupsafe import Markup

from cwdcore.stems.attributes import ATTRIBUTES
from cwdcore.stems.bending import Skeleton
from cwdcore.stems.editing import origin_of
from cwdcore.stems.logs import Logs
from cwdcore.survey import bodies
from cwdcore.survey.point import PointTally
from cwdcore.survey.surface import Surface
from cwdcore.survey.zones import zone_areas
from dashboard.pages.base import Quantity, Screen
from dashboard.pages.explore import focus, layout, stand
from dashboard.pages.explore.edit_handlers import EditHandlers
from dashboard.pages.explore.last_move import Move, Moves
from dashboard.pages.explore.limb_settings import MOST_BRANCHES
from dashboard.pages.explore.options import Options
from dashboard.pages.explore.presets import presets, with_stand
from dashboard.pages.explore.sidebar import Sidebar
from dashboard.pages.explore.solid import solid_effect
from dashboard.pages.explore.summary import Headline, headlines, question, remarks, strip
from dashboard.pages.services import Services, Settings
from dashboard.pages.shared.error_controls import causes_note
from dashboard.pages.surfaces import quick_surface
from dashboard.ui.controls import button, setter
from dashboard.ui.markup import box, join, note, tag
from dashboard.views.explore.closeup import LogCloseUp
from dashboard.views.explore.coverage import CoverageView
from dashboard.views.explore.crew_map import GIVEN_BACK, CrewMap, MapStyle
from dashboard.views.explore.distribution import DistributionView
from dashboard.views.explore.estimator import arithmetic_card, formula_card
from dashboard.views.explore.solid import Solid
from dashboard.views.explore.stance import Example, Stance
from dashboard.views.explore.tree_closeup import TreeCloseUp

_NOWHERE = {"at_x": "none", "at_y": "none", "stem": 0}
_OPENING = "Foresters stand at random points and count only the wood nearby."
_INVITATION = "Move a slider, and read here what it did. "
_FIRST_LESSON = button("Start lesson 1", "lesson", "1", css="link")


class Explore(EditHandlers):
    """Zones, surface, distribution and coverage of one design."""

    Options = Options

    def __init__(self, session: Services) -> None:
        super().__init__(session)
        self._map, self._solid = CrewMap(self), Solid(self)
        self._distribution, self._coverage = DistributionView(self), CoverageView(self)
        self._sidebar, self._moves, self._example = Sidebar(self), Moves(self), Example()
        self._unpinned: list[Headline] = []
        self._front = "zone"

    def draw(self) -> Screen:
        surface, coarse = self.surface()
        tally, stem = focus.standing(self.session.state), focus.chosen_stem(self.session.state)
        move = self._moves.last(surface, coarse)
        cards = (
            self._close_up(stem, tally, move),
            self._surface(surface, coarse, tally, stem),
            self._distribution.card(surface, narrow=tally is not None),
            self._coverage.card(surface, self.options.level, self.options.zero_truncated),
            arithmetic_card(self, surface, tally) if tally else None,
        )
        main = (
            self._top(surface),
            remarks(surface),
            not self.hidden and causes_note(surface),
            layout.view_tabs(self._front, self.scenario.stems.noun),
            layout.arranged(cards, self.scenario.tract, self._front, self._editing),
            self._last_move(move),
        )
        waiting = self.detailed and not tally
        formula = formula_card(self, surface.design) if waiting else None
        return Screen(self._sidebar.html(formula), main)

    @property
    def _editing(self) -> bool:
        """Whether to offer the tools that edit a stand. An empty or edited one is being built."""
        scenario = self.scenario
        return self.detailed or not len(scenario.stems) or origin_of(scenario.own) is not None

    def _top(self, surface: Surface) -> Markup:
        """The question, its answer and the figures."""
        first, further = headlines(self, surface)
        if not self.pinned:
            self._unpinned = first + further
        earlier = self._unpinned if self.pinned else []
        figures = strip(first, earlier, self.hidden, "cwd-summary")
        return join(
            tag("div.top", question(self, surface), figures, data_id="top"),
            further and strip(further, earlier, self.hidden, "further"),
        )

    def _last_move(self, move: Move | None) -> Markup:
        """A screen reader says the sentence whenever it changes, once the slider is let go."""
        if move is None:
            words = _OPENING
            offer = tag("span.how-to", _INVITATION, not self.session.learning and _FIRST_LESSON)
        else:
            words, offer = move.sentence(), None
        said = tag("span", words, role="status", aria_busy=str(self.dragging).lower())
        return tag("p.last-move", said, " ", offer, data_id="last-move")

    def _surface(
        self, surface: Surface, coarse: bool, tally: PointTally | None, stem: int | None
    ) -> Markup:
        badge = coarse and tag("span.badge", "coarse preview")
        if self.options.view == "3d":
            tools = tag("span.note", "drag to turn"), badge, setter("Map", {"view": "map"})
            card = self._solid.card(surface, tools)
            self.session.effect("solid", **solid_effect(self._solid.relief, self.look))
            return card
        switch = None
        if not self.options.colours and not self.session.lesson_step:
            switch = setter("Colour it", {"colours": True}, help=Options.colours.help)
        elif self.options.colours and self.detailed:
            switch = setter("3D", {"view": "3d"}, help="See the surface in three dimensions.")
        options, noun = self.options, surface.design.stems.noun
        axes = options.axes or bool(self.lesson_step)
        style = MapStyle(options.colours, options.zones, axes, self._editing)
        can_undo, can_redo = self.session.can_undo(), self.session.can_undo(1)
        beside = layout.stand_tools(noun, stem is not None, can_undo, can_redo)
        return self._map.card(
            surface, tally, stem, self._unmended(), style, tools=[badge, switch], beside=beside
        )

    def _unmended(self) -> Surface | None:
        """The surface as it would be with no edge rule, if the rule gives anything back."""
        if self.scenario.rules.edge not in GIVEN_BACK:
            return None
        ignoring = self.scenario.change(edge="none")
        return quick_surface(ignoring, ignoring.design()).surface

    def _close_up(self, stem: int | None, tally: PointTally | None, move: Move | None) -> Markup:
        design = self.session.state.design
        if stem is None:
            return box("Close-up", note(f"There are no {design.stems.kind}."), css="cwd-zone")
        view = self.lazy(LogCloseUp) if design.stems.kind == "logs" else self.lazy(TreeCloseUp)
        stance = Stance.of(design, stem, tally) if tally else self._example.stance(design, stem)
        # A slope has the zone on flat ground to compare with.
        before = move.before.design if move and move.key not in ("", "slope") else None
        return view.card(design, stem, stance, before)

    def on_show_view(self, name: str) -> None:
        """Put a view beside the sliders, on a phone."""
        if name in layout.VIEWS:
            self._front = name

    @classmethod
    def readings(cls, state: Settings) -> Mapping[str, Quantity]:
        found: dict[str, Quantity] = {}
        design = state.design
        unit = ATTRIBUTES[design.rules.attribute].unit
        if (stem := focus.chosen_stem(state)) is not None:
            area, attribute = float(zone_areas(design)[stem]), design.rules.attribute
            found |= {
                "zone": Quantity(area, "m²"),
                "chance": Quantity(area / design.grid.area, "%"),
                "stem_amount": Quantity(float(design.stems.amount(attribute)[stem]), unit),
            }
        tally = focus.standing(state)
        terms = [term for term in tally.terms if term.times] if tally else []
        here = Quantity(tally.value if tally else 0.0, unit)
        return {**found, "here": here, "tallied": Quantity(len(terms))}

    def on_thicken(self, _: int, x: float, y: float) -> None:
        if self.scenario.kind == "logs":
            self._edit(stem_diameter=100 * self.lazy(LogCloseUp).diameter_at(y))
        else:
            self._edit(stem_diameter=100 * self.lazy(TreeCloseUp).dbh_at(x))

    def on_bend(self, _: int, x: float, y: float) -> None:
        if held := self._skeleton(x, y):
            self._edit(stem_bend=held[1].bend_for(held[2]))

    def on_move_branch(self, branch: int, x: float, y: float) -> None:
        if (held := self._skeleton(x, y)) and 0 <= branch < held[1].branches.stem.size:
            stem, skeleton, point = held
            self.session.use(stand.with_log(self.scenario, stem, skeleton.with_tip(branch, point)))
            self.session.change(stem=stem + 1)

    def on_add_branch(self) -> None:
        count = self.derived(self.session.state).get("stem_branches")
        if count and int(count[1]) < MOST_BRANCHES:
            self._edit(stem_branches=int(count[1]) + 1)
        elif count:
            self.session.say("This log has as many branches as a hand can give it.")

    def _skeleton(self, x: float, y: float) -> tuple[int, Skeleton, complex] | None:
        """The chosen log's index and skeleton, and a place in its close-up as a point of that."""
        design, stem = self.session.state.design, focus.chosen_stem(self.session.state)
        if stem is None or not isinstance(log := design.stems.take([stem]), Logs):
            return None
        view = self.lazy(LogCloseUp)
        view.held = True
        return stem, Skeleton(log), bodies.from_map(log, design.incline, *view.on_map(x, y))

    def on_move_tip(self, _: int, x: float, y: float) -> None:
        self._edit(stem_length=y / self.scale("m"))

    def on_step(self, _: int, x: float, y: float) -> None:
        """Move the crew within the close-up of a log."""
        self.on_move_crew(0, *self.lazy(LogCloseUp).on_map(x, y) * self.scale("m"))

    def forget(self) -> None:
        self._map.tract.chart.window = None

    def scene_replaced(self) -> None:
        self._moves.forget()

    def on_preset(self, key: str, name: str) -> None:
        if name in presets():
            self.session.use(with_stand(self.scenario, name))
            self.session.change(**_NOWHERE)
            self._map.tract.chart.window = None

    def on_new_population(self) -> None:
        seeds = np.setdiff1d(np.arange(1000), self.scenario.variation.seed)
        if (origin := origin_of(self.scenario.own)) and origin.recipe:
            self.session.use(replace(self.scenario, source=origin.recipe))
        self.session.change(**_NOWHERE, seed=int(np.random.default_rng().choice(seeds)))
