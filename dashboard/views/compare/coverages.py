"""How often each method's intervals hold their target, against the size of the sample."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
from markupsafe import Markup

from cwdcore.arrays import Floats
from cwdcore.inference.comparison import Comparison
from cwdcore.inference.coverage import coverage
from cwdcore.survey.surface import Progress
from dashboard.ui.axes import StickyLimit
from dashboard.ui.pens import SERIES, series_pens
from dashboard.ui.plot_card import Key
from dashboard.views import coverage_names as names
from dashboard.views.canvas import Canvas
from dashboard.views.settings import comparison_words

_KINDS = {False: names.CREW_KEY, True: names.PAPERS_KEY}
"""The name of each kind of coverage, by whether it leaves out the zeros."""


class Rates(NamedTuple):
    """Per cent of intervals that hold their target.

    Attributes
    ----------
    held
        By whether zeros are left out: a row for each method, and a column for each of `sizes`.
    """

    comparison: Comparison
    sizes: Sequence[int]
    held: dict[bool, Floats]
    level: float
    replicates: int

    @classmethod
    def of(
        cls,
        comparison: Comparison,
        sizes: Sequence[int],
        level: float,
        replicates: int,
        kinds: Sequence[bool] = (False, True),
        progress: Progress | None = None,
    ) -> "Rates":
        """Simulate the `kinds` of coverage: whether each leaves out the zeros."""
        rows: dict[bool, list[Floats]] = {papers: [] for papers in kinds}
        for index, entry in enumerate(comparison.entries):
            if progress:
                progress(index / len(comparison.entries))
            seed = entry.scenario.variation.seed
            for papers in kinds:
                found = coverage(entry.surface, sizes, level, replicates, papers, seed)
                rows[papers].append(found.rate if found.truth_rate is None else found.truth_rate)
        held = {papers: 100 * np.array(rates) for papers, rates in rows.items()}
        return cls(comparison, found.sizes.tolist(), held, level, replicates)


class Coverages:
    """Each method's curve of the chosen kind, and in detail a thin one of the other kind."""

    def __init__(self, canvas: Canvas, most: int = len(SERIES)) -> None:
        self._canvas, self._deep, self._pens = canvas, StickyLimit(), series_pens(most)
        self._chart = chart = canvas.chart("coverages", log="x")
        self._nominal = chart.rule("truth", "y", dash="dotted")
        self._curves = {
            (papers, bold): [
                chart.line(pen.role, 3.5 if bold else 1.6, dash, 1 if bold else 0.7, pin=bold)
                for pen in self._pens
            ]
            for bold in (False, True)
            for papers, dash in ((True, "dashed"), (False, "solid"))
        }
        self._hidden = False

    def card(self, rates: Rates, chosen: bool, tools: object = None) -> Markup:
        """The card of the curves. `chosen` is whether the bold ones leave out the zeros."""
        canvas, chart, entries = self._canvas, self._chart, rates.comparison.entries
        if canvas.hidden and not self._hidden:
            chart.pin(False)
        self._hidden = canvas.hidden
        kinds = list(rates.held) if canvas.detailed and not canvas.hidden else [chosen]
        series = {}
        for (papers, bold), layers in self._curves.items():
            rows = rates.held[papers] if papers in kinds and bold == (papers == chosen) else ()
            for index, layer in enumerate(layers):
                if index < len(rows) and entries[index].surface.covered:
                    layer.show(rates.sizes, rows[index])
                    series[f"{entries[index].starred}, {_KINDS[papers]}"] = layer
                else:
                    layer.clear()
        level = 100 * rates.level
        self._nominal.show(level)
        lowest = min(level - 9, *(rates.held[papers].min() for papers in kinds))
        deep = min(canvas.fit(self._deep, 100 - lowest, canvas.hidden), 100)
        ends = 0.9 * min(rates.sizes), 1.1 * max(rates.sizes)
        chart.limits(ends, (100 - 1.02 * deep, 100 + deep / 50))
        chart.ticks("x", rates.sizes)
        chart.labels("points in the sample, n", "intervals that hold their target (%)")
        legend = (
            *(Key(_KINDS[papers], "ink", "dash" if papers else "line") for papers in kinds),
            Key(f"aim: {level:g} %", "truth", "dotted"),
            *(
                Key(e.starred, pen.role, "fill")
                for e, pen in zip(entries, self._pens, strict=False)
            ),
        )
        return chart.card(
            "Intervals that hold (coverage)",
            " ".join(_in_words(rates, papers) for papers in kinds),
            legend,
            tools=tools,
            note=f"Each curve has {rates.replicates:,} samples of each size.",
            series=series,
            settings=partial(comparison_words, canvas, rates.comparison),
        )


def _in_words(rates: Rates, papers: bool) -> str:
    rows = zip(rates.comparison.entries, rates.held[papers], strict=True)
    ends = "; ".join(f"{entry.label} {row[0]:.0f} % and {row[-1]:.0f} %" for entry, row in rows)
    first, last = rates.sizes[0], rates.sizes[-1]
    return f"{_KINDS[papers].capitalize()}, at n = {first} and n = {last}: {ends}."
