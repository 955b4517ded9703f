"""Every method's surface on one colour scale, over the table that ranks them."""

from cwdcore.inference.comparison import Comparison
from dashboard.pages.base import Page, Screen
from dashboard.pages.compare.options import Options
from dashboard.pages.compare.topic import Topic
from dashboard.views.compare.maps import Maps
from dashboard.views.compare.remarks import best_sentence
from dashboard.views.compare.tables import brief_card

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
        page, comparison = self.page, comparison.titled()
        table = brief_card(page, comparison, page.options.n, page.options.effort == "covered")
        return self._maps.arranged(self._maps.cards(comparison), _ROOM), table
