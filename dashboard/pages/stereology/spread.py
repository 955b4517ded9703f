"""Many samples: one row of bars for each estimator, all on one axis."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np
from markupsafe import Markup

from cwdcore.arrays import Floats
from cwdcore.units import counted
from dashboard.pages.base import Page
from dashboard.pages.stereology.results import Run, worded
from dashboard.ui.axes import StickyLimit, axis_label
from dashboard.ui.elements import Columns
from dashboard.ui.pictures import stacked
from dashboard.ui.plot_card import Key
from dashboard.views.prompt import check_not_hidden

_ERROR = "error (% of the truth)"
_BINS = 60
_THINNEST = 0.25
"""The least share of a bin that a spike may take. A thinner one could hardly be seen."""
_TALLEST = 0.72
"""The tallest bar's share of its row, which leaves room for the row's name."""


def _bars(values: Floats, drawn: int, low: float, high: float) -> Floats:
    """Left, right and height of the first `drawn` values. Few distinct values stand as spikes."""
    width = (high - low) / _BINS
    rounded = np.round(values / width, 6) * width
    distinct = np.unique(rounded)
    closest = np.diff(distinct).min(initial=width)
    if distinct.size <= 2 * _BINS and closest >= _THINNEST * width:
        middles, counts = np.unique(rounded[:drawn], return_counts=True)
        width = closest
    else:
        counts, edges = np.histogram(values[:drawn], _BINS, (low, high))
        middles = edges[:-1] + width / 2
    heights = counts / max(counts.max(), 5)
    return np.array([middles - 0.45 * width, middles + 0.45 * width, heights])[:, counts > 0]


class Spread:
    """Errors in per cent; or, while the truth is hidden, the estimates themselves."""

    def __init__(self, page: Page[Any], name: str) -> None:
        self._page, self._reach = page, StickyLimit()
        self._chart = chart = page.chart(name, axes="x", grid="")
        self._floors = chart.rule("ghost", "y", 1, "solid")
        self._others, self._chosen = chart.bars("ghost", 0.7), chart.bars("estimate")
        self._truth = chart.rule("truth", "x", 2)
        self._means = chart.dots("ink", 10)
        self._last = chart.segments("probe", 3.5)
        self._names = chart.text("ink", "left", "top", (4, 0), 16)
        self._figures = chart.text("muted", "left", "top", (4, 24))
        # A printed row may be too low for them, so there they stand in the note.
        chart.screen_only(self._figures)

    def _axis(self, runs: list[Run]) -> tuple[list[Floats], float, float]:
        """Each run's values as plotted, and the ends of the axis."""
        page, first = self._page, runs[0]
        subject = page.hidden, page.units, first.unit
        if page.hidden:
            values = [run.whole.estimates * page.scale(run.unit) for run in runs]
            top = max(float(np.quantile(row, 0.995)) for row in values)
            self._chart.labels(axis_label("estimate", first.unit, page.units))
            return values, 0.0, page.fit(self._reach, 1.1 * top, subject)
        values = [100 * (run.whole.estimates / run.whole.truth - 1) for run in runs]
        farthest = max(float(np.quantile(np.abs(row), 0.995)) for row in values)
        reach = page.fit(self._reach, max(1.1 * farthest, 0.1), subject)
        self._chart.labels(_ERROR)
        negative = any(row.min() < -105 for row in values)
        return values, -reach if negative else max(-reach, -105.0), reach

    def card(self, rows: Mapping[str, Run], chosen: str) -> Markup:
        """The rows by name, from the top down. The `chosen` one holds the sample in the picture."""
        hidden, runs, index = self._page.hidden, list(rows.values()), list(rows).index(chosen)
        values, low, high = self._axis(runs)
        drawn, floors = runs[0].drawn.estimates.size, np.arange(len(rows))[::-1]
        boxes = []
        for floor, row in zip(floors, values, strict=True):
            left, right, height = _bars(row, drawn, low, high)
            boxes.append(np.array([left, right, 0 * height + floor, floor + _TALLEST * height]))
        self._chosen.show(*boxes.pop(index))
        self._others.show(*np.hstack([np.empty((4, 0)), *boxes]))
        self._floors.show(floors)
        self._truth.show([] if hidden else [0])
        self._means.show([np.nan if hidden else row[:drawn].mean() for row in values], floors)
        last = values[index][drawn - 1]
        self._last.show(last, floors[index], last, floors[index] + _TALLEST + 0.04)
        biases = [[] if run.unbiased else [f"bias {worded(run.bias, True)}"] for run in runs]
        lines = [[*b, f"typical error {worded(r.rmse)}"] for b, r in zip(biases, runs, strict=True)]
        figures, in_lines = ([gap.join(each) for each in lines] for gap in (", ", "\n"))
        self._names.show(low, floors + 0.94, list(rows))
        self._figures.show(low, floors + 0.94, [""] if hidden or len(rows) == 1 else in_lines)
        self._chart.limits((low, high), (-0.03 * len(rows), len(rows) - 0.04))

        if hidden:
            figures = [f"SD {self._page.quantity(run.drawn.sd, run.unit, 3)}" for run in runs]
        summary = " ".join(f"{name}: {text}." for name, text in zip(rows, figures, strict=True))
        beyond = sum(int(np.sum((row[:drawn] < low) | (row[:drawn] > high))) for row in values)
        if beyond:
            summary += f" Estimates beyond the axis: {beyond:,}."
        legend = [Key("this sample", "probe")]
        if not hidden:
            legend += Key("mean", "ink", "dot"), Key("truth", "truth", "dash")
        note = f"Bars count samples. {summary}"
        data = partial(self._table, rows, hidden)
        return self._chart.card(counted(drawn, "sample"), summary, legend, note=note, data=data)

    def _table(self, rows: Mapping[str, Run], hidden: bool) -> Columns:
        """Every sample that the bars count."""
        check_not_hidden(hidden)
        page = self._page
        return stacked(
            [
                {
                    "estimator": name,
                    "sample": np.arange(1, drawn.estimates.size + 1),
                    axis_label("estimate", unit, page.units): page.scale(unit) * drawn.estimates,
                    _ERROR: 100 * (drawn.estimates / drawn.truth - 1),
                }
                for name, (drawn, _, unit, _) in rows.items()
            ]
        )
