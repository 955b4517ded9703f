"""The Compare page picks a topic, and answers its buttons and clicks."""

from collections.abc import Mapping
from typing import TypeVar, cast

from markupsafe import Markup

from cwdcore.errors import InputError
from cwdcore.inference.comparison import with_method
from cwdcore.stems.attributes import ATTRIBUTES
from dashboard.pages.base import Page, Reading, Screen
from dashboard.pages.compare import missed
from dashboard.pages.compare.heat_map import HeatMap
from dashboard.pages.compare.lineup import MOST_RIVALS, Lineup
from dashboard.pages.compare.methods import Distributions, Surfaces
from dashboard.pages.compare.options import Options, Rival, read_rivals, write_rivals
from dashboard.pages.compare.split import Split
from dashboard.pages.compare.sweeping import Sweeps
from dashboard.pages.compare.table import Table
from dashboard.pages.compare.topic import Topic
from dashboard.pages.services import Services, Settings
from dashboard.pages.shared.design_controls import design_controls, scenario_fold
from dashboard.pages.shared.topics import topic_bar
from dashboard.ui import controls
from dashboard.ui.markup import join

T = TypeVar("T", bound=Topic)

_TOPICS: dict[str, type[Topic]] = {
    "surfaces": Surfaces,
    "distributions": Distributions,
    "table": Table,
    "sweep": Sweeps,
    "heat_map": HeatMap,
    "split": Split,
    "missed": missed.Missed,
}


class Compare(Page[Options]):
    """The scenario's method against others, and against itself with other settings."""

    Options = Options

    def __init__(self, visit: Services) -> None:
        super().__init__(visit)
        self._topics: dict[type[Topic], Topic] = {}

    def _topic(self, cls: type[T]) -> T:
        if cls not in self._topics:
            self._topics[cls] = cls(self)
        return cast(T, self._topics[cls])

    @property
    def lineup(self) -> Lineup:
        """The methods being compared."""
        return Lineup.of(self.scenario, self.options)

    def draw(self) -> Screen:
        topic, kind = self.options.topic, self.scenario.kind
        sidebar, main = self._topic(_TOPICS[topic]).draw()
        choices = {**Options.topic.choices, "missed": f"Missed {kind}"}
        if kind != "logs" and topic != "split":
            del choices["split"]
        tabs = controls.tabs(Options.topic.but(choices=choices), topic)
        return Screen(sidebar, (topic_bar(tabs), main))

    def lineup_controls(self, more: object = None, shown: str = "") -> Markup:
        """The first method, its rivals, any `more`, and the scenario's fold."""
        return join(
            design_controls(self), self.lineup.controls(self), more, scenario_fold(self, shown)
        )

    @classmethod
    def readings(cls, state: Settings) -> Mapping[str, Reading]:
        """For the rival at place i, from 1: ``sd_i``, ``covered_i``, ``re_i`` and ``points_i``.
        With the ``missed`` topic, ``best`` and ``least_rmse``."""
        options = cast(Options, state.options_of(Options))
        if options.topic == "missed":
            scenario = missed.obscured(state.scenario)
            result = missed.errors(scenario, missed.varied(scenario, options.vary), state.units)
            (best,) = result.least_rmse(options.n)
            share = result.rmse(options.n)[best] / (result.truth[best] or 1)
            value = Reading(result.values[0][best], result.parameters[0].unit)
            return {"best": value, "least_rmse": Reading(share, "%")}
        unit = ATTRIBUTES[state.scenario.rules.attribute].unit
        found: dict[str, Reading] = {}
        for i, entry in enumerate(Lineup.of(state.scenario, options).compare().entries[1:], 1):
            found |= {
                f"sd_{i}": Reading(entry.surface.sd, unit),
                f"covered_{i}": Reading(entry.surface.covered / entry.surface.grid.size, "%"),
                f"re_{i}": Reading(entry.relative_efficiency or 0.0),
                f"points_{i}": Reading(entry.points or 0.0),
            }
        return found

    def _relist(self, place: int, *entries: Rival) -> None:
        rivals = read_rivals(self.options.versus)
        rivals[place : place + 1] = entries
        self.visit.change(versus=write_rivals(rivals))

    def on_add(self, key: str, name: str) -> None:
        """Add a rival. One that is there already comes as a copy with parameters of its own."""
        lineup = self.lineup
        if not name:
            return
        if len(lineup.rivals) >= MOST_RIVALS:
            raise InputError(f"At most {MOST_RIVALS + 1} methods fit: remove one first.")
        method = with_method(self.scenario, name).method
        taken = method.name in (m.name for m in (self.scenario.method, *lineup.rivals))
        self._relist(len(read_rivals(self.options.versus)), method if taken else method.name)

    def on_remove(self, place: int) -> None:
        """Take a rival out."""
        if place in self.lineup.places:
            self._relist(place)

    def on_tune(self, key: str, value: str) -> None:
        """Set a parameter of the rival at a place, given as ``place.key``."""
        lineup, (place, _, key) = self.lineup, key.partition(".")
        rivals = dict(zip(map(str, lineup.places), lineup.rivals, strict=True))
        if place in rivals:
            scenario = with_method(self.scenario, rivals[place])
            self._relist(int(place), scenario.change_in(self.units, {key: value}).method)

    def on_save_table(self) -> None:
        """Save the full table."""
        if text := self._topic(Table).csv():
            self.visit.download("cwdlab-comparison.csv", text)

    def on_pick(self, x: float, y: float, pixel: float) -> None:
        """Open a cell of the heat map on the first page."""
        if settings := self._topic(HeatMap).settings_at(x, y):
            self.visit.change(page="explore", **settings)

    def on_limit(self, x: float, y: float, pixel: float) -> None:
        """Set the distance limit where the spikes' chart was clicked."""
        if limit := self._topic(Split).nearest(x):
            self.visit.change(limit=limit)

    def on_spike(self) -> None:
        """Set the distance limit that makes the tallest spike."""
        if limit := self._topic(Split).tallest():
            self.visit.change(limit=limit)

    def on_use_best(self) -> None:
        """Take the setting with the least RMSE."""
        if settings := self._topic(missed.Missed).best():
            self.visit.change(**settings)
