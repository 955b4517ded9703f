"""Every method's surface on one colour scale, over the table that ranks them."""

from cwdcore.inference.comparison import Comparison
from cwdcore.units import percent
from dashboard.pages.base import Page, Screen
from dashboard.pages.compare.figures import brief
from dashboard.pages.compare.lineup import swatch
from dashboard.pages.compare.maps import Maps, lies_across
from dashboard.pages.compare.options import Options
from dashboard.pages.compare.remarks import best_sentence
from dashboard.pages.compare.topic import Topic
from dashboard.ui.elements import PagePart
from dashboard.ui.markup import join, tag
from dashboard.ui.scales import amount_scale

_ROOM = 3.4
"""About how many times wider than tall the space above the table is."""


class Surfaces(Topic[Comparison]):
    """The surfaces on one colour scale, over their figures."""

    def __init__(self, page: Page[Options]) -> None:
        super().__init__(page)
        self._maps = Maps(page, "map")

    @classmethod
    def question(cls, page: Page[Options]) -> str:
        if page.options.effort == "none":
            return "Which method comes closest, as each is set?"
        return "Which method is best for the same effort?"

    def sentence(self, comparison: Comparison) -> object:
        page = self.page
        return best_sentence(comparison.titled(), page.options.n, page.units, page.hidden)

    def draw(self) -> Screen:
        page, lineup = self.page, self.lineup
        self.work.ask(lineup, lineup.compare, lineup.quick(page))
        return Screen(self.lineup_controls(page.control("n")), self.work.frame(self._cards))

    def _cards(self, comparison: Comparison) -> object:
        page, comparison, cards = self.page, comparison.titled(), []
        self._maps.show([entry.surface for entry in comparison.entries])
        for index, entry in enumerate(comparison.entries):
            surface = entry.surface
            summary = (
                f"{entry.label} covers {percent(surface.covered / surface.grid.size)} of the "
                f"area, with an SD of {amount_scale(surface, page.units).text(surface.sd)}."
            )
            cards.append(self._maps.card(index, join(swatch(index), entry.label), summary))
        text = tag("div.card-text", brief(page, comparison), style=f"--methods:{len(cards)}")
        fills = "" if lies_across(page.scenario.tract) else ".fills"
        table = tag(f"section.card.box.cwd-figures{fills}", text).known_as(
            PagePart("view", "figures")
        )
        return self._maps.arranged(cards, _ROOM), table
