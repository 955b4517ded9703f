"""What a topic of the Compare page is."""

from collections.abc import Mapping
from typing import Any, Generic, TypeVar

from markupsafe import Markup

from cwdcore.parameters import Bounded
from cwdcore.stems.attributes import ATTRIBUTES
from dashboard.pages.base import Page, Quantity, Screen
from dashboard.pages.compare.lineup import Lineup
from dashboard.pages.compare.options import Options
from dashboard.pages.services import Settings
from dashboard.pages.shared.design_controls import method_controls, scenario_fold
from dashboard.pages.shared.latest import Latest
from dashboard.ui import controls
from dashboard.ui.markup import join, plain
from dashboard.ui.scales import setting_name

T = TypeVar("T")


class Topic(Generic[T]):
    """One screen of the page, made when it is first shown.

    To add one, subclass this, and name it in `Options.topic` and in the page's table of topics.
    While it is showing, its ``on_<action>`` methods answer buttons and clicks.
    """

    doing = "Comparing"
    """What the progress bar says during the topic's `work`."""

    def __init__(self, page: Page[Options]) -> None:
        self.page, self.work = page, Latest[T](page, page.options.topic, self.doing)

    @classmethod
    def question(cls, page: Page[Options]) -> str:
        """What the topic asks, at the top of the page and in its menu."""
        raise NotImplementedError

    def draw(self) -> Screen:
        """The topic's controls and cards."""
        raise NotImplementedError

    def answer(self) -> object:
        """One sentence that answers the question, from what `draw` has just shown."""
        return self.work.sentence(self.sentence)

    def sentence(self, result: T) -> object:
        """That answer, once `work` has a result."""
        raise NotImplementedError

    @classmethod
    def readings(cls, state: Settings, options: Options) -> Mapping[str, Quantity]:
        """For the rival at place i, from 1: ``sd_i``, ``covered_i``, ``re_i``, ``points_i``,
        ``rmse_i`` and ``rank_i``. The first method is at place 0."""
        unit = ATTRIBUTES[state.scenario.rules.attribute].unit
        comparison = Lineup.of(state, options).compare()
        found: dict[str, Quantity] = {}
        ranks = comparison.ranks(options.n)
        for i, entry in enumerate(comparison.entries):
            found |= {
                f"sd_{i}": Quantity(entry.surface.sd, unit),
                f"covered_{i}": Quantity(entry.surface.covered / entry.surface.grid.size, "%"),
                f"re_{i}": Quantity(entry.relative_efficiency or 0.0),
                f"points_{i}": Quantity(entry.points or 0.0),
                f"rmse_{i}": Quantity(entry.rmse(options.n) or 0.0, unit),
                f"rank_{i}": Quantity(ranks[i] or 0),
            }
        return found

    @property
    def lineup(self) -> Lineup:
        """The methods being compared."""
        return Lineup.of(self.page.session.state, self.page.options)

    def method_menu(self) -> Markup:
        """The control that picks the first method."""
        return self.page.control("method", help=self.page.scenario.method.rule)

    def lineup_controls(self, *further: object) -> Markup:
        """The size of the first method's zones, that method and its rivals, and then More."""
        page, size = self.page, self.page.scenario.method.effort
        return join(
            page.control(size),
            self.method_menu(),
            self.lineup.controls(page),
            self.more(*further, shown=(size,)),
        )

    def more(self, *further: object, shown: tuple[str, ...] = ()) -> Markup:
        """More: `further` controls, and then the scenario's, but for those `shown` already.

        Of the crew's rules, only the first of `shown` is left out.
        """
        page = self.page
        unused = () if page.scenario.rules.attribute == "density" else ("split",)
        return controls.more(
            further,
            page.control("attribute"),
            method_controls(page, leave_out=(*shown, *unused)),
            scenario_fold(page, shown[0] if shown else ""),
        )

    def setting_menu(self, key: str, chosen: str, among: dict[str, Bounded[Any]]) -> Markup:
        """The control of an option that picks one of the scenario's numeric settings."""
        choices = {name: plain(setting_name(parameter)) for name, parameter in among.items()}
        parameter = self.page.session.state.controls[key][0].but(choices=choices)
        return controls.control(parameter, chosen, self.page.units)
