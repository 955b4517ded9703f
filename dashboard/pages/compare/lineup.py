"""The methods being compared: the scenario's own, and then its rivals."""

from __future__ import annotations

from typing import Any, NamedTuple

from markupsafe import Markup

from cwdcore.cache import ByteCache
from cwdcore.inference.comparison import Comparison, able_methods, compare, with_method
from cwdcore.inference.distribution import robust_top
from cwdcore.inference.field_time import Times
from cwdcore.methods.base import Method
from cwdcore.methods.registry import METHODS, family_of
from cwdcore.parameters import Choice
from cwdcore.survey.pairs import count_pairs
from cwdcore.survey.scenario import Scenario
from cwdcore.survey.surface import Progress
from dashboard.pages.base import Page
from dashboard.pages.compare.options import Options, read_rivals
from dashboard.pages.services import Settings
from dashboard.pages.shared.design_controls import time_controls
from dashboard.ui import controls
from dashboard.ui.markup import join, note, tag
from dashboard.ui.plot_card import icon
from dashboard.views.compare.remarks import swatch

MOST_RIVALS = 5
_BLINK = 500_000
"""The stem-cell pairs that are tallied without a job."""


def _bytes(comparison: Comparison) -> int:
    surfaces = (entry.surface for entry in comparison.entries)
    return sum(2 * s.values.nbytes + 2 * s.design.stems.nbytes + 20_000 for s in surfaces)


_COMPARISONS: ByteCache[Comparison] = ByteCache(64 << 20, _bytes)


class Lineup(NamedTuple):
    """Everything that decides a comparison, so it keys caches.

    Attributes
    ----------
    rivals, places
        The other methods that take part, and where each is in the ``versus`` option.
    unable
        The names of those that are left out because they cannot estimate the attribute.
    """

    scenario: Scenario
    rivals: tuple[Method[Any], ...]
    places: tuple[int, ...] = ()
    unable: tuple[str, ...] = ()
    equal: str | None = None
    times: Times | None = None

    @classmethod
    def of(cls, state: Settings, options: Options) -> Lineup:
        """The scenario's method, and those of the options' that suit its stems."""
        scenario = state.scenario
        able, listed = able_methods(scenario), read_rivals(options.versus)
        names = [rival if isinstance(rival, str) else rival.name for rival in listed]
        places = [
            i
            for i, rival in enumerate(listed)
            if names[i] in able and rival != scenario.method.name
        ][:MOST_RIVALS]
        rivals = tuple(with_method(scenario, listed[place]).method for place in places)
        unable = tuple(n for n in names if n not in able and METHODS[n].kind == scenario.kind)
        equal = None if options.effort == "none" else options.effort
        times = state.times if equal == "time" else None
        return cls(scenario, rivals, tuple(places), unable, equal, times)

    def compare(self, progress: Progress | None = None) -> Comparison:
        """Compute the comparison, or find it ready."""

        def make() -> Comparison:
            methods = [self.scenario.method, *self.rivals]
            comparison = compare(
                self.scenario, methods, self.equal, times=self.times, progress=progress
            )
            # Surfaces keep what these work out, which would otherwise hold up the first redraw.
            for entry in comparison.entries:
                robust_top(entry.surface)
            comparison.rows()
            return comparison

        return _COMPARISONS.get(self, make)

    def quick(self, page: Page[Any]) -> bool:
        """Whether `compare` takes no more than a blink."""
        if self in _COMPARISONS:
            return True
        design = page.session.state.design
        methods = (method.fitted(design.stems) for method in (design.method, *self.rivals))
        laid = ((m, m.lay_out(design.stems, design.incline, design.grid.bounds)) for m in methods)
        pairs = sum(count_pairs(layout, m.reach(layout), design.grid.cell) for m, layout in laid)
        return not self.equal and pairs + (1 + len(self.rivals)) * design.grid.size / 4 <= _BLINK

    def controls(self, page: Page[Any]) -> Markup:
        """The rivals, a menu to add one, and equal effort."""
        rivals = (
            self._rival(page, method, place, index)
            for index, (method, place) in enumerate(zip(self.rivals, self.places, strict=True), 1)
        )
        names = {name: METHODS[name].title for name in able_methods(self.scenario)}
        menu = Choice(
            "Add",
            "",
            "Put another method beside these. The same one may be added twice.",
            key="add",
            choices={"": "a method…", **names},
            group=family_of,
        )
        unable = "; ".join(METHODS[name].title for name in self.unable)
        return join(
            controls.heading("Compared with"),
            rivals,
            len(self.rivals) < MOST_RIVALS and controls.control(menu, "", page.units, action="add"),
            unable and note(f"Cannot estimate this: {unable}."),
            controls.heading("Equal effort"),
            page.tabs("effort"),
            self.times and time_controls(page, walking=False),
        )

    def _rival(self, page: Page[Any], method: Method[Any], place: int, index: int) -> Markup:
        """A rival's name and a button to remove it. In detail, the name unfolds its parameters."""
        name = join(swatch(index), method.title)
        if page.detailed:
            entry = tag("details", tag("summary", name), self._parameters(page, method, place))
        else:
            entry = tag("p", name)
        remove = icon("close", f"Remove {method.title}", "remove").but(data_with=f"[{place}]")
        return tag("div.rival", entry, remove, data_id=f"rival-{method.name}-{index}")

    def _parameters(self, page: Page[Any], method: Method[Any], place: int) -> Markup:
        values, units = method.settings(), page.units
        own = (
            controls.control(p.but(key=f"{place}.{p.key}"), values[p.key], units, action="tune")
            for p in method.parameters()
            if not (self.equal and p.key == method.effort)
        )
        return tag("div", own, self.equal and note("Equal effort sets the size of its zones."))
