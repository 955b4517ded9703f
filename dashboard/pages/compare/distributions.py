"""What one point can give under each method, and what that does to intervals."""

from markupsafe import Markup

from cwdcore.inference.comparison import Comparison
from cwdcore.inference.coverage import SIZES
from cwdcore.inference.stages import stage
from cwdcore.survey.surface import Progress
from cwdcore.units import percent, plain_percent
from dashboard.pages.base import Page, Screen
from dashboard.pages.compare.options import Options
from dashboard.pages.compare.topic import Topic
from dashboard.ui import controls
from dashboard.ui.markup import grid, join, tag
from dashboard.views import coverage_names as names
from dashboard.views.compare.coverages import Coverages, Rates
from dashboard.views.compare.distributions import DistributionRows
from dashboard.views.compare.remarks import effort_warnings, footnote, named, warnings

_REPLICATES, _REPLICATES_IN_A_DRAG = 10_000, 1000
_NOTICEABLE = 0.05
"""A bias that is named under the curves."""
_QUOTED = 20
"""The sample size that the answer is about."""


def _zeros_left_out(page: Page[Options]) -> bool:
    """Whether that kind of coverage is the chosen one. The other kind would tell the truth."""
    return page.hidden or page.options.zero_truncated


def _switch(page: Page[Options], crew: str = names.CREW, papers: str = names.PAPERS) -> Markup:
    """The two buttons that choose a kind of coverage, under those names."""
    kinds = (crew, names.CREW_MEANING, False), (papers, names.PAPERS_MEANING, True)
    chosen = page.options.zero_truncated
    return controls.buttons(
        controls.setter(name, {"zero_truncated": on}, help=meaning, pressed=on == chosen)
        for name, meaning, on in kinds
    )


def _misses(comparison: Comparison) -> list[str]:
    biased = "; ".join(
        f"{entry.label} {percent(entry.surface.bias, signed=True)}"
        for entry in comparison.entries
        if abs(entry.surface.bias) > _NOTICEABLE
    )
    return [f"With a bias, a larger n makes a crew miss more often: {biased}."] if biased else []


class Distributions(Topic[Rates]):
    """The distributions beside the coverage of their intervals."""

    doing = "Drawing samples"

    def __init__(self, page: Page[Options]) -> None:
        super().__init__(page)
        self._rows, self._coverages = DistributionRows(page), Coverages(page)

    @classmethod
    def question(cls, page: Page[Options]) -> str:
        return f"How often is a {plain_percent(page.options.level)} interval right?"

    def sentence(self, rates: Rates) -> object:
        """The least and the greatest coverage of the chosen kind, for one small sample size."""
        papers = _zeros_left_out(self.page)
        column = rates.held[papers][:, SIZES.index(_QUOTED)]
        pairs = zip(rates.comparison.entries, column, strict=True)
        found = {entry.starred: round(rate) for entry, rate in pairs if entry.surface.covered}
        if not found:
            return "No method tallies anything here, so there are no intervals to judge."
        start = f"With {_QUOTED} points, it holds the truth"
        if papers:
            start = f"With {_QUOTED} points and zeros left out, it holds their mean (not the truth)"
        low, high = min(found.values()), max(found.values())
        # Chance in the simulation alone can part two methods by a point.
        if high - low <= 1:
            return f"{start} about {high} times in 100."
        worst = named([label for label, rate in found.items() if rate - low <= 1 and rate < high])
        return join(start, f" {low} to {high} times in 100, and least often for ", worst, ".")

    def draw(self) -> Screen:
        page, lineup, level = self.page, self.lineup, self.page.options.level
        replicates = _REPLICATES_IN_A_DRAG if page.dragging else _REPLICATES

        def work(progress: Progress) -> Rates:
            comparison = lineup.compare(stage(progress, 0, 2)).titled()
            return Rates.of(comparison, SIZES, level, replicates, progress=stage(progress, 1, 2))

        self.work.ask((lineup, level, replicates), work, page.dragging and lineup.quick(page))
        # Saved lessons take the switch's buttons from here, by the names that they had.
        former = not page.hidden and tag("div", _switch(page, "crew's", "papers'"), hidden=True)
        sidebar = self.lineup_controls(page.control("level"), former)
        return Screen(sidebar, self.work.frame(self._cards))

    def _cards(self, rates: Rates) -> object:
        page, comparison = self.page, rates.comparison
        papers = _zeros_left_out(page)
        coverages = self._coverages.card(rates, papers, None if page.hidden else _switch(page))
        return (
            grid(coverages, self._rows.card(comparison), columns="6fr 5fr"),
            effort_warnings(comparison, page.units),
            not page.hidden and warnings(_misses(comparison)),
            footnote(
                page.hidden and "The curves for all points are hidden with the truth.",
                not page.hidden and (page.detailed or not papers) and names.CREW_MEANING,
                (page.detailed or papers) and names.PAPERS_MEANING,
                page.detailed and f"Each curve has {rates.replicates:,} samples of each size.",
                comparison.buffer_note(page.units),
            ),
        )
