"""Everything that a link holds, as one immutable value."""

from __future__ import annotations

from collections.abc import Mapping
from copy import copy
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any, TypeVar, cast

from cwdcore.cache import cached_property
from cwdcore.errors import unknown
from cwdcore.inference.field_time import Times
from cwdcore.parameters import Choice, Declared, Parameter, Setting, Switch, declared_on
from cwdcore.survey.design import Design
from cwdcore.survey.scenario import Scenario, all_parameters
from cwdcore.survey.tract import Tract
from cwdcore.units import SYSTEMS
from dashboard.state.catalogue import (
    OPENINGS,
    PAGES,
    UNLISTED,
    Destination,
    destination,
    page_class,
)
from dashboard.state.stand_code import stand_from

D = TypeVar("D", bound=Declared)


class Display(Declared):
    """Which page is showing, and how; and the crew's times, which belong to no one page."""

    page = Choice("Page", "explore", "The page that is showing.", choices=PAGES | UNLISTED)
    units = Choice("Units", "metric", "Metres and hectares, or feet and acres.", choices=SYSTEMS)
    theme = Choice(
        "Theme", "light", "Dark suits a dim room.", choices={"light": "Light", "dark": "Dark"}
    )
    projector = Switch("Projector mode", False, "Larger type and thicker lines.")
    hide_truth = Switch("Hide the truth", False, "Keep the true total back until all have guessed.")
    point_time = Times.point_time
    line_time = Times.line_time
    search_time = Times.search_time
    measure_time = Times.measure_time
    walk_time = Times.walk_time


def by_key(cls: type[Declared]) -> dict[str, Parameter[Any]]:
    """A class's parameters by their names in links."""
    return {p.key: p for p in declared_on(cls).values()}


@dataclass(frozen=True, eq=False)
class State:
    """The scenario, the display, and the options of each page that has been set."""

    scenario: Scenario
    display: Display = field(default_factory=Display)
    options: Mapping[type[Declared], Declared] = field(default_factory=dict)

    @property
    def units(self) -> str:
        """``"metric"`` or ``"us"``."""
        return self.display.units

    @property
    def hide_truth(self) -> bool:
        """Whether the truth is to be kept from the class."""
        return self.display.hide_truth

    @cached_property
    def times(self) -> Times:
        """The crew's minutes for each kind of work."""
        return Times.from_settings(self.display.settings())

    def options_of(self, cls: type[D]) -> D:
        """A page's options."""
        return cast(D, self.options.get(cls) or cls())

    @cached_property
    def page_options(self) -> Declared:
        """The options of the page that is showing."""
        return self.options_of(page_class(self.display.page).Options)

    @property
    def destination(self) -> Destination:
        """The entry of the top bar that is showing."""
        return destination(self.display.page, getattr(self.page_options, "topic", None))

    @cached_property
    def design(self) -> Design:
        """The scenario laid out. Asking for it refuses one that is impossible or too large."""
        return self.scenario.design()

    @property
    def awaits_layout(self) -> bool:
        """Whether the scene is large and has no `design` yet, which a job should then make."""
        return "design" not in vars(self) and self.scenario.is_large

    def take_design(self, design: Design) -> None:
        """Keep the `design` that was made elsewhere for this scenario."""
        vars(self)["design"] = design

    def check(self) -> None:
        """Refuse a scene that is impossible or too large. A large one is not built for that."""
        if self.awaits_layout:
            self.scenario.check_price()
        else:
            self.design  # noqa: B018

    @cached_property
    def controls(self) -> dict[str, tuple[Parameter[Any], Setting]]:
        """The declaration and metric value of each setting that has an effect, by key."""
        return {**self.stored_controls, **page_class(self.display.page).derived(self)}

    @cached_property
    def stored_controls(self) -> dict[str, tuple[Parameter[Any], Setting]]:
        """`controls`, without those that are read off the stems and so need them built."""
        values = self.scenario.settings()
        scenario = {key: (p, values[key]) for key, p in self.scenario.parameters().items()}
        return {**_controls_of(self.display), **scenario, **_controls_of(self.page_options)}

    def change(self, changes: Mapping[str, object], units: str = "metric") -> State:
        """A copy with some settings changed. Options are those of the page that then shows.

        ``stand`` replaces the stems, and the page's derived settings are changed last.
        """
        rest = dict(changes)
        stand = rest.pop("stand", None)
        display = _changed(self.display, rest, units)
        cls = page_class(display.page).Options
        options = {**self.options, cls: _changed(self.options_of(cls), rest, units)}
        strange = rest.keys() - self.scenario.settings().keys()
        others = {key: rest.pop(key) for key in strange if key not in all_parameters()}
        scenario = self.scenario.change_in(units, rest) if rest else self.scenario
        if stand is not None:
            scenario = scenario.with_stems(stand_from(stand, scenario.kind))
        state = State(scenario, display, options)
        if scenario is self.scenario and "design" in vars(self):
            state.take_design(self.design)
        return state._edited(others, units) if others else state

    def _edited(self, changes: Mapping[str, object], units: str) -> State:
        page = page_class(self.display.page)
        # A misspelt key is no reason to build the stems.
        derived = page.derived(self) if changes.keys() & page.derived_keys else {}
        for key in changes.keys() - derived.keys():
            others = derived or sorted(page.derived_keys - {key})
            known = [*all_parameters(), *by_key(page.Options), *by_key(Display), *others]
            raise unknown("setting", key, known)
        metric = {key: derived[key][0].parse(value, units) for key, value in changes.items()}
        scenario, options = page.edited(self, metric)
        return self.with_scenario(scenario).change(options)

    def opened(self, page: object) -> State:
        """A copy that shows `page`: as it was left, or the first time as its tab opens it."""
        name = Display.page.parse(page)
        seen = page_class(name).Options in self.options
        return self.change({"page": name, **({} if seen else OPENINGS.get(name, {}))})

    def seen_as(self, other: State) -> State:
        """A copy in the units and the look of `other`."""
        kept = self.display.page, self.display.hide_truth
        return replace(self, display=other.display.replace(page=kept[0], hide_truth=kept[1]))

    def with_scenario(self, scenario: Scenario) -> State:
        """A copy with another scenario."""
        return replace(self, scenario=scenario)


@lru_cache(maxsize=256)
def _controls_of(part: Declared) -> Mapping[str, tuple[Parameter[Any], Setting]]:
    values = part.settings()
    return {p.key: (p, values[p.key]) for p in part.parameters()}


def _changed(values: Any, changes: dict[str, object], units: str) -> Any:
    """`values` with those of `changes` that it declares, which are taken out of `changes`."""
    own = {name: p for name, p in declared_on(type(values)).items() if p.key in changes}
    if not own:
        return values
    # One at a time on a draft, since a choice may decide what a later number means.
    draft = copy(values)
    for name, p in own.items():
        vars(draft)[name] = draft.adapt(p).parse(changes.pop(p.key), units)
    return draft.replace()


def fitted_to_grid(tract: Tract, changes: Mapping[str, object], units: str) -> dict[str, object]:
    """A control's `changes`, nudged so that the cell still divides the tract's sides."""
    sizes = {"tract_width": tract.width, "tract_height": tract.height, "cell": tract.cell}
    if tract.cornered or not sizes.keys() & changes.keys():
        return dict(changes)
    declared = by_key(Tract)
    sizes |= {
        key: declared[key].parse(changes[key], units) for key in sizes.keys() & changes.keys()
    }
    width, height, cell = sizes.values()
    if "cell" in changes:
        near = Tract.nearest_cell(width, height, cell)
        cell = near if abs(near / cell - 1) < 0.2 else cell
    whole = (max(1, round(side / cell)) * cell for side in (width, height))
    fitted = zip(sizes, (*whole, cell), strict=True)
    nudged = {key: declared[key].express(float(f"{v:.12g}"), units) for key, v in fitted}
    return {**changes, **nudged}
