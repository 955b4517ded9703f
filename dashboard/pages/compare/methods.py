"""The topics that put methods side by side: their surfaces, and their distributions."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

from cwdcore.inference.comparison import Comparison
from cwdcore.inference.coverage import SIZES, coverage
from cwdcore.inference.stages import stage
from cwdcore.survey.surface import Progress
from cwdcore.units import percent
from dashboard import figures
from dashboard.pages.base import Screen
from dashboard.pages.compare.lineup import legend, swatch
from dashboard.pages.compare.maps import Maps
from dashboard.pages.compare.table import brief, shortfalls
from dashboard.pages.compare.topic import Topic, hang, rendered
from dashboard.pages.shared.latest import Latest
from dashboard.ui.markup import grid, join, tag
from dashboard.ui.plot_card import Key
from dashboard.ui.scales import amount_scale, shared_top

if TYPE_CHECKING:
    from dashboard.pages.compare.page import Compare

_REPLICATES = 10_000


class Surfaces(Topic):
    """The surfaces on one colour scale, over their figures."""

    def __init__(self, page: Compare) -> None:
        super().__init__(page)
        self._maps = Maps(page, "map")
        self._work: Latest[Comparison] = Latest(page, "surfaces", "Comparing")

    def draw(self) -> Screen:
        page, lineup = self.page, self.page.lineup
        self._work.ask(lineup, lineup.compare, lineup.quick(page))
        return Screen(page.lineup_controls(), self._work.frame(self._cards))

    def _cards(self, comparison: Comparison) -> object:
        page, entries = self.page, comparison.entries
        key, cards = self._maps.show([entry.surface for entry in entries]), []
        for index, entry in enumerate(entries):
            surface, method = entry.surface, entry.scenario.method
            summary = (
                f"{method.title} covers {percent(surface.covered / surface.grid.size)} of the "
                f"area, with an SD of {amount_scale(surface, page.units).text(surface.sd)}."
            )
            title = join(swatch(index), entry.label)
            cards.append(self._maps.card(index, title, summary, method.title))
        return (
            grid(*cards, columns=" ".join(["1fr"] * len(cards))),
            key,
            tag("section.card.box.cwd-figures", tag("div.card-text", brief(page, comparison))),
        )


class _Spread(NamedTuple):
    comparison: Comparison
    roots: list[Any]
    rates: str
    top: float
    level: float
    zero_truncated: bool


class Distributions(Topic):
    """What one point can give, and what that does to intervals."""

    def __init__(self, page: Compare) -> None:
        super().__init__(page)
        self._figures = page.figure("distributions"), page.figure("coverages")
        self._work: Latest[_Spread] = Latest(page, "distributions", "Drawing samples")

    def draw(self) -> Screen:
        page = self.page
        lineup, units, look = page.lineup, page.units, page.visit.look
        level, truncated = page.options.level, page.options.zero_truncated
        held = self._work.value.top if page.dragging and self._work.value else None

        def work(progress: Progress) -> _Spread:
            comparison = lineup.compare(stage(progress, 0, 2))
            seed, rates = lineup.scenario.variation.seed, []
            for entry in comparison.entries:
                rate = coverage(entry.surface, SIZES, level, _REPLICATES, truncated, seed).rate
                rates.append(f"{entry.label} {percent(rate[0], 0)} and {percent(rate[-1], 0)}")
            progress(0.6)
            top = held or shared_top(comparison, units)
            how = {"level": level, "replicates": _REPLICATES, "zero_truncated": truncated}
            roots = [
                rendered(lambda: figures.distributions(comparison, units, look, top=top)),
                rendered(lambda: figures.coverage_curves(comparison, look, **how)),
            ]
            return _Spread(comparison, roots, "; ".join(rates), top, level, truncated)

        self._work.ask((lineup, units, look, level, truncated, held), work)
        sidebar = page.lineup_controls(page.controls(("zero_truncated", "level")))
        return Screen(sidebar, self._work.frame(self._cards))

    def _cards(self, spread: _Spread) -> object:
        for figure, root in zip(self._figures, spread.roots, strict=True):
            hang(self.page, figure, root)
        comparison, units = spread.comparison, self.page.units
        zeros = ", ".join(
            f"{entry.label} {percent(1 - entry.surface.covered / entry.surface.grid.size, 0)}"
            for entry in comparison.entries
        )
        largest = ", ".join(
            f"{entry.label} {amount_scale(entry.surface, units).text(entry.surface.max, 3)}"
            for entry in comparison.entries
        )
        left = self._figures[0].card(
            "Non-zero estimates",
            f"One distribution for each method. The largest values are {largest}.",
            caption=f"Zeros, not drawn: {zeros}.",
        )
        cells = "covered cells only" if spread.zero_truncated else "all points"
        right = self._figures[1].card(
            "Interval coverage",
            f"Coverage at n = {SIZES[0]} and n = {SIZES[-1]}: {spread.rates}.",
            [*legend(comparison), Key(f"nominal {100 * spread.level:g} %", "truth", "dash")],
            caption=f"{_REPLICATES:,} samples of each size, from {cells}.",
        )
        return grid(left, right), shortfalls(comparison.notes(units))
