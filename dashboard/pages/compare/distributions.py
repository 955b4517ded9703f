"""What one point can give under each method, and what that does to intervals."""

from typing import NamedTuple

import numpy as np
from markupsafe import Markup

from cwdcore.arrays import Floats
from cwdcore.inference.comparison import Comparison
from cwdcore.inference.coverage import SIZES, coverage
from cwdcore.inference.distribution import Distribution, distribution, robust_top
from cwdcore.inference.stages import stage
from cwdcore.survey.surface import Progress
from cwdcore.units import percent, plain_percent
from dashboard.pages.base import Page, Screen
from dashboard.pages.compare.lineup import Lineup
from dashboard.pages.compare.options import Options
from dashboard.pages.compare.remarks import effort_warnings, footnote, named, warnings
from dashboard.pages.compare.topic import Topic
from dashboard.pages.shared import coverage_names as names
from dashboard.ui import controls
from dashboard.ui.axes import StickyLimit
from dashboard.ui.markup import grid, join, tag
from dashboard.ui.pens import SERIES
from dashboard.ui.plot_card import Key
from dashboard.ui.scales import amount_name, amount_scale

_REPLICATES, _REPLICATES_IN_A_DRAG = 10_000, 1000
_NOTICEABLE = 0.05
"""A bias that is named under the curves."""
_QUOTED = 20
"""The sample size that the answer is about."""
_ROW = 0.85
"""The height of a distribution's tallest bar, as a share of its row."""


class _Rates(NamedTuple):
    """Per cent of intervals that hold their target: a row for each method, a column for each n."""

    comparison: Comparison
    crew: Floats
    papers: Floats
    level: float
    replicates: int

    @classmethod
    def of(cls, lineup: Lineup, level: float, replicates: int, progress: Progress) -> "_Rates":
        comparison = lineup.compare(stage(progress, 0, 2)).titled()
        seed, crew, papers = lineup.scenario.variation.seed, [], []
        for index, entry in enumerate(comparison.entries):
            progress(0.5 + 0.5 * index / len(comparison.entries))
            crew.append(coverage(entry.surface, SIZES, level, replicates, False, seed).truth_rate)
            papers.append(coverage(entry.surface, SIZES, level, replicates, True, seed).rate)
        return cls(comparison, 100 * np.array(crew), 100 * np.array(papers), level, replicates)


def _outline(shape: Distribution, top: float) -> tuple[Floats, Floats]:
    """Bars or spikes as one path that starts and ends at 0, with the tallest at 1."""
    half = shape.width / 2 or top / 200
    heights = shape.shares / max(shape.shares.max(initial=0), 1e-12)
    x = np.add.outer(shape.values, [-half, -half, half, half])
    y = np.outer(heights, [0, 1, 1, 0])
    if shape.width:
        y[1:, 0], y[:-1, 3] = heights[1:], heights[:-1]
    return x.ravel(), y.ravel()


class _Rows:
    """Each method's non-zero estimates on a row of its own."""

    def __init__(self, page: Page[Options]) -> None:
        self._page, self._wide = page, StickyLimit()
        self._chart = chart = page.chart("distributions", axes="x", grid="")
        self._floors = chart.rule("grid", "y", dash="solid")
        self._shapes = [chart.area(pen.role, 0.55, edge=1.5, pin=True) for pen in SERIES]
        self._names = [chart.text(pen.role, "right", "top", (-2, 5)) for pen in SERIES]
        self._labels: list[str] = []

    def card(self, comparison: Comparison) -> Markup:
        page, chart, entries = self._page, self._chart, comparison.entries
        first, labels = entries[0].surface, [entry.label for entry in entries]
        scale = amount_scale(first, page.units)
        needed = 1.02 * scale.factor * max(robust_top(entry.surface) for entry in entries)
        top = page.fit(self._wide, needed, (first.attribute, scale))
        if labels[1:] != self._labels[1:]:
            chart.pin(False)
        self._labels, floors = labels, -1.0 - np.arange(len(entries))
        for layer in (*self._shapes[len(entries) :], *self._names[len(entries) :]):
            layer.clear()
        for index, (entry, floor) in enumerate(zip(entries, floors, strict=True)):
            shape = distribution(entry.surface, top / scale.factor)
            x, y = _outline(shape, top / scale.factor)
            self._shapes[index].show(scale.factor * x, floor + _ROW * y)
            higher = round(shape.beyond * entry.surface.covered)
            remark = f"{percent(shape.zeros, 0)} of points say 0"
            if higher:
                remark += f", {higher:,} lie further →"
            self._names[index].show(top, floor + 1, f"{entry.starred}\n{remark}")
        self._floors.show(floors)
        chart.limits((0, top), (floors[-1], 0))
        chart.labels(scale.axis(f"{amount_name(first)} from one point"))
        largest = "; ".join(f"{e.label} {scale.text(e.surface.max, 3)}" for e in entries)
        summary = f"One distribution for each method. The largest values: {largest}."
        return chart.card("What one point says, if not 0", summary)


class _Coverages:
    """Each method's curve of the chosen kind, and in detail a thin one of the other kind."""

    def __init__(self, page: Page[Options]) -> None:
        self._page, self._deep = page, StickyLimit()
        self._chart = chart = page.chart("coverages", log="x")
        chart.ticks("x", SIZES)
        self._nominal = chart.rule("truth", "y", dash="dotted")
        self._curves = {
            (papers, bold): [
                chart.line(pen.role, 3.5 if bold else 1.6, dash, 1 if bold else 0.7, pin=bold)
                for pen in SERIES
            ]
            for bold in (False, True)
            for papers, dash in ((True, "dashed"), (False, "solid"))
        }
        self._hidden = False

    def card(self, rates: _Rates) -> Markup:
        page, chart, entries = self._page, self._chart, rates.comparison.entries
        if page.hidden and not self._hidden:
            chart.pin(False)
        self._hidden, chosen = page.hidden, _zeros_left_out(page)
        kinds = (False, True) if page.detailed and not page.hidden else (chosen,)
        shown = {papers: rates.papers if papers else rates.crew for papers in kinds}
        for (papers, bold), layers in self._curves.items():
            rows = shown.get(papers, ()) if bold == (papers == chosen) else ()
            for index, layer in enumerate(layers):
                drawn = index < len(rows) and entries[index].surface.covered
                layer.show(SIZES, rows[index] if drawn else [])
        level = 100 * rates.level
        self._nominal.show(level)
        lowest = min(level - 9, *(rows.min() for rows in shown.values()))
        deep = min(page.fit(self._deep, 100 - lowest, page.hidden), 100)
        chart.limits((0.9 * SIZES[0], 1.1 * SIZES[-1]), (100 - 1.02 * deep, 100 + deep / 50))
        chart.labels("points in the sample, n", "intervals that hold their target (%)")
        legend = (
            Key(names.CREW_KEY, "ink") if False in kinds else None,
            Key(names.PAPERS_KEY, "ink", "dash") if True in kinds else None,
            Key(f"aim: {level:g} %", "truth", "dotted"),
            *(Key(e.starred, pen.role, "fill") for e, pen in zip(entries, SERIES, strict=False)),
        )
        summary = " ".join(_in_words(rates, papers) for papers in shown)
        tools = None if page.hidden else _switch(page)
        return chart.card("Intervals that hold (coverage)", summary, legend, tools=tools)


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


def _in_words(rates: _Rates, papers: bool) -> str:
    rows = zip(rates.comparison.entries, rates.papers if papers else rates.crew, strict=True)
    ends = "; ".join(f"{entry.label} {row[0]:.0f} % and {row[-1]:.0f} %" for entry, row in rows)
    name = names.PAPERS_KEY if papers else names.CREW_KEY
    return f"{name.capitalize()}, at n = {SIZES[0]} and n = {SIZES[-1]}: {ends}."


def _misses(comparison: Comparison) -> list[str]:
    biased = "; ".join(
        f"{entry.label} {percent(entry.surface.bias, signed=True)}"
        for entry in comparison.entries
        if abs(entry.surface.bias) > _NOTICEABLE
    )
    return [f"With a bias, a larger n makes a crew miss more often: {biased}."] if biased else []


class Distributions(Topic[_Rates]):
    """The distributions beside the coverage of their intervals."""

    doing = "Drawing samples"

    def __init__(self, page: Page[Options]) -> None:
        super().__init__(page)
        self._rows, self._coverages = _Rows(page), _Coverages(page)

    @classmethod
    def question(cls, page: Page[Options]) -> str:
        return f"How often is a {plain_percent(page.options.level)} interval right?"

    def sentence(self, rates: _Rates) -> object:
        """The least and the greatest coverage of the chosen kind, for one small sample size."""
        papers = _zeros_left_out(self.page)
        column = (rates.papers if papers else rates.crew)[:, SIZES.index(_QUOTED)]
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
        self.work.ask(
            (lineup, level, replicates),
            lambda progress: _Rates.of(lineup, level, replicates, progress),
            page.dragging and lineup.quick(page),
        )
        # Saved lessons take the switch's buttons from here, by the names that they had.
        former = not page.hidden and tag("div", _switch(page, "crew's", "papers'"), hidden=True)
        sidebar = self.lineup_controls(page.control("level"), former)
        return Screen(sidebar, self.work.frame(self._cards))

    def _cards(self, rates: _Rates) -> object:
        page, comparison = self.page, rates.comparison
        papers = _zeros_left_out(page)
        return (
            grid(self._coverages.card(rates), self._rows.card(comparison), columns="6fr 5fr"),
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
