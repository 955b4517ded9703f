"""The Compare page shows one topic at a time, and keeps the list of methods that they share."""

from collections.abc import Callable, Mapping

from markupsafe import Markup

from cwdcore.errors import InputError
from cwdcore.inference.comparison import with_method
from dashboard.pages.base import Page, Quantity, Screen
from dashboard.pages.compare.distributions import Distributions
from dashboard.pages.compare.errors import CrewErrors
from dashboard.pages.compare.heat_map import HeatMap
from dashboard.pages.compare.lineup import MOST_RIVALS, Lineup
from dashboard.pages.compare.missed import Missed
from dashboard.pages.compare.options import Options, Rival, read_rivals, write_rivals
from dashboard.pages.compare.split import Split
from dashboard.pages.compare.surfaces import Surfaces
from dashboard.pages.compare.sweeping import Sweeps
from dashboard.pages.compare.table import TableTopic
from dashboard.pages.compare.topic import Topic
from dashboard.pages.services import Settings
from dashboard.pages.shared.topics import empty_note, topic_bar
from dashboard.ui.controls import setter
from dashboard.ui.elements import PagePart
from dashboard.ui.markup import lead, tag

_TOPICS: dict[str, type[Topic]] = {
    "surfaces": Surfaces,
    "distributions": Distributions,
    "table": TableTopic,
    "sweep": Sweeps,
    "heat_map": HeatMap,
    "split": Split,
    "missed": Missed,
    "errors": CrewErrors,
}
"""A class for each of the choices of `Options.topic`."""


class Compare(Page[Options]):
    """The scenario's method against others, and against itself with other settings."""

    Options = Options

    @property
    def topic(self) -> Topic:
        """The topic that is showing."""
        return self.lazy(_TOPICS[self.options.topic])

    @property
    def lineup(self) -> Lineup:
        """The methods being compared."""
        return self.topic.lineup

    def __getattr__(self, name: str) -> Callable[..., None]:
        """The topic answers the actions that the page does not."""
        if not name.startswith("on_"):
            raise AttributeError(name)
        return getattr(self.topic, name)

    def draw(self) -> Screen:
        topic = self.topic
        sidebar, main, files = topic.draw()
        top = lead(topic.question(self), topic.answer()), topic_bar(self._menu()), empty_note(self)
        return Screen(sidebar, (top, main), files)

    def _menu(self) -> Markup:
        """The menu that leads from one of the page's questions to the others."""
        chosen, kind = self.options.topic, self.scenario.kind
        names = {**Options.topic.choices, "missed": f"Missed {kind}"}
        if kind != "logs" and chosen != "split":
            del names["split"]
        # Lessons know a button by its name, so the style sheet shows the question from its tooltip.
        buttons = (
            setter(name, {"topic": key}, help=_TOPICS[key].question(self), pressed=key == chosen)
            for key, name in names.items()
        )
        tabs = tag("div.tabs", buttons, role="group", aria_label="Topic")
        menu = tag("div.control.cwd-topic", tabs, data_id="topic")
        inside = tag("div", menu.known_as(PagePart("control", "topic")))
        summary = tag("summary.button", "Other questions")
        return tag("details.menu.questions", summary, inside, data_id="questions")

    @classmethod
    def readings(cls, state: Settings) -> Mapping[str, Quantity]:
        """Those of the topic that `state` names."""
        options = state.options_of(Options)
        return _TOPICS[options.topic].readings(state, options)

    def _relist(self, place: int, *entries: Rival) -> None:
        rivals = read_rivals(self.options.versus)
        rivals[place : place + 1] = entries
        self.session.change(versus=write_rivals(rivals))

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
