"""Curves against a swept setting, with an upright line at the setting's present value."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
from markupsafe import Markup

from cwdcore.arrays import Floats
from cwdcore.inference.sweeps import Sweep
from dashboard.ui.axes import StickyLimit
from dashboard.ui.chart import Chart
from dashboard.ui.pens import Pen
from dashboard.ui.scales import log_ticks, logarithmic, setting_axis
from dashboard.views.canvas import Canvas
from dashboard.views.settings import sweep_words


class Curve(NamedTuple):
    """Heights at the values of a sweep, in the units shown. One height is a level line."""

    label: str
    sweep: Sweep
    heights: Floats


class _Drawing:
    def __init__(self, chart: Chart, pens: Sequence[Pen]) -> None:
        self.chart, self.present = chart, chart.rule("ghost", "x", dash="solid")
        self.curves = [chart.line(p.role, p.width, p.dash, pin=p.pin) for p in pens]
        self.spot = chart.dots("probe", 15)


class SweepChart:
    """Its x axis is logarithmic wherever the setting's range calls for that."""

    def __init__(self, canvas: Canvas, name: str, pens: Sequence[Pen], tap: str = "") -> None:
        self._canvas, self._name, self._pens, self._tap = canvas, name, pens, tap
        self._drawings: dict[bool, _Drawing] = {}
        self._below, self._above = StickyLimit(), StickyLimit()

    def show(
        self,
        curves: Sequence[Curve],
        label: str,
        span: tuple[float, float],
        present: object,
        spot: tuple[int, float] | None = None,
    ) -> Callable[..., Markup]:
        """Draw a curve with each pen in turn. Returns the chart's `card`, which knows them.

        Parameters
        ----------
        label, span
            The y axis's name, and how far it must reach below 0 and above it.
        present
            The metric value to draw a line at. A word, or None, gets no line.
        spot
            The index of one of the values, and a height there to mark.
        """
        canvas, sweep = self._canvas, longest(curve.sweep for curve in curves)
        (parameter,) = sweep.parameters
        factor = canvas.scale(parameter.unit)
        x = sweep.values[0] * factor
        drawing = self._drawing(log := logarithmic(x))
        series = {}
        for layer, (name, own, heights) in zip(drawing.curves, curves, strict=False):
            layer.show(x if heights.size == 1 else own.values[0] * factor, heights)
            series[name] = layer
        for layer in drawing.curves[len(curves) :]:
            layer.clear()
        drawing.present.show(present * factor if isinstance(present, int | float) else [])
        drawing.spot.show(*((x[spot[0]], spot[1]) if spot else ([], [])))
        drawing.chart.labels(setting_axis(parameter, canvas.units), label)
        if log:
            drawing.chart.ticks("x", log_ticks(x.min(), x.max()))
        room = 0.06 * x if log else np.ptp(x) / 50
        ends = (x - room).min(), (x + room).max()
        drawing.chart.limits(ends, self._heights(span, (parameter.key, label)))
        settings = partial(sweep_words, canvas, [curve.sweep for curve in curves])
        return partial(drawing.chart.card, series=series, settings=settings)

    def _drawing(self, log: bool) -> _Drawing:
        if log not in self._drawings:
            chart = self._canvas.chart(self._name, log="x" if log else "", tap=self._tap)
            self._drawings[log] = _Drawing(chart, self._pens)
        if other := self._drawings.get(not log):
            other.chart.pin(False)
        return self._drawings[log]

    def _heights(self, span: tuple[float, float], subject: Hashable) -> tuple[float, float]:
        low = -self._canvas.fit(self._below, span[0], subject) if span[0] else 0.0
        high = self._canvas.fit(self._above, span[1], subject)
        slack = 0.02 * (high - low)
        return low - slack, high + slack


def longest(sweeps: Iterable[Sweep]) -> Sweep:
    """The first of those with most values, which sets the axis."""
    return max(sweeps, key=lambda sweep: sweep.sd.size)
