"""What one point can give under each method."""

from functools import partial

import numpy as np
from markupsafe import Markup

from cwdcore.arrays import Floats
from cwdcore.inference.comparison import Comparison
from cwdcore.inference.distribution import Distribution, distribution, robust_top
from cwdcore.units import percent
from dashboard.ui.axes import StickyLimit
from dashboard.ui.elements import Columns
from dashboard.ui.pens import SERIES, series_pens
from dashboard.ui.pictures import stacked
from dashboard.ui.scales import Scale, amount_name, amount_scale
from dashboard.views.canvas import Canvas
from dashboard.views.explore.distribution import shares_table
from dashboard.views.settings import comparison_words

_ROW = 0.85
"""The height of a distribution's tallest bar, as a share of its row."""


def _outline(shape: Distribution, top: float) -> tuple[Floats, Floats]:
    """Bars or spikes as one path that starts and ends at 0, with the tallest at 1."""
    half = shape.width / 2 or top / 200
    heights = shape.shares / max(shape.shares.max(initial=0), 1e-12)
    x = np.add.outer(shape.values, [-half, -half, half, half])
    y = np.outer(heights, [0, 1, 1, 0])
    if shape.width:
        y[1:, 0], y[:-1, 3] = heights[1:], heights[:-1]
    return x.ravel(), y.ravel()


class DistributionRows:
    """Each method's non-zero estimates on a row of its own, for up to `most` methods."""

    def __init__(self, canvas: Canvas, most: int = len(SERIES)) -> None:
        self._canvas, self._wide = canvas, StickyLimit()
        self._chart = chart = canvas.chart("distributions", axes="x", grid="")
        self._floors = chart.rule("grid", "y", dash="solid")
        self._shapes = [chart.area(pen.role, 0.55, edge=1.5, pin=True) for pen in series_pens(most)]
        self._names = [chart.text(pen.role, "right", "top", (-2, 5)) for pen in series_pens(most)]
        self._labels: list[str] = []

    def card(self, comparison: Comparison, top: float | None = None) -> Markup:
        """The card of the rows. `top` fixes the end of their axis, in the units shown."""
        canvas, chart, entries = self._canvas, self._chart, comparison.entries
        first, labels = entries[0].surface, [entry.label for entry in entries]
        scale = amount_scale(first, canvas.units)
        needed = 1.02 * scale.factor * max(robust_top(entry.surface) for entry in entries)
        top = top or canvas.fit(self._wide, needed, (first.attribute, scale))
        if labels[1:] != self._labels[1:]:
            chart.pin(False)
        self._labels, floors = labels, -1.0 - np.arange(len(entries))
        for layer in (*self._shapes[len(entries) :], *self._names[len(entries) :]):
            layer.clear()
        shapes = {}
        for index, (entry, floor) in enumerate(zip(entries, floors, strict=True)):
            shape = shapes[entry.label] = distribution(entry.surface, top / scale.factor)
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
        return chart.card(
            "What one point says, if not 0",
            summary,
            note="Each row is scaled to its own tallest bar.",
            data=partial(_table, shapes, scale, canvas.hidden),
            settings=partial(comparison_words, canvas, comparison),
        )


def _table(shapes: dict[str, Distribution], scale: Scale, hidden: bool) -> Columns:
    tables = ({"method": label, **shares_table(s, scale, hidden)} for label, s in shapes.items())
    return stacked(list(tables))
