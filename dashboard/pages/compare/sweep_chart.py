"""Curves against a swept setting, with an upright line at the setting's present value."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from cwdcore.arrays import Floats
from cwdcore.inference.sweeps import Sweep
from dashboard.pages.base import Page
from dashboard.ui.axes import StickyLimit
from dashboard.ui.chart import Chart
from dashboard.ui.pens import SERIES, Pen
from dashboard.ui.scales import log_ticks, logarithmic, setting_axis


class _Drawing:
    def __init__(self, chart: Chart, pens: Sequence[Pen]) -> None:
        self.chart, self.present = chart, chart.rule("ghost", "x", dash="solid")
        self.curves = [chart.line(p.role, p.width, p.dash, pin=p.pin) for p in pens]
        self.spot = chart.dots("probe", 15)


class SweepChart:
    """Its x axis is logarithmic wherever the setting's range calls for that."""

    def __init__(
        self, page: Page[Any], name: str, pens: Sequence[Pen] = SERIES, tap: str = ""
    ) -> None:
        self._page, self._name, self._pens, self._tap = page, name, pens, tap
        self._drawings: dict[bool, _Drawing] = {}
        self._below, self._above = StickyLimit(), StickyLimit()

    def show(
        self,
        sweep: Sweep,
        curves: Sequence[Floats],
        label: str,
        span: tuple[float, float],
        present: object = None,
        spot: tuple[int, float] | None = None,
    ) -> Chart:
        """Draw a curve with each pen in turn, and return the chart.

        Parameters
        ----------
        curves
            Heights at the values of `sweep`, in the units shown. One height is a level line.
        label, span
            The y axis's name, and how far it must reach below 0 and above it.
        present
            The metric value to draw a line at, if not the scenario's. A word gets no line.
        spot
            The index of one of the values, and a height there to mark.
        """
        page, (parameter,) = self._page, sweep.parameters
        factor = page.scale(parameter.unit)
        x = sweep.values[0] * factor
        drawing = self._drawing(log := logarithmic(x))
        for index, layer in enumerate(drawing.curves):
            layer.show(x, curves[index] if index < len(curves) else [])
        if present is None:
            present = page.scenario.settings().get(parameter.key)
        drawing.present.show(present * factor if isinstance(present, int | float) else [])
        drawing.spot.show(*((x[spot[0]], spot[1]) if spot else ([], [])))
        drawing.chart.labels(setting_axis(parameter, page.units), label)
        if log:
            drawing.chart.ticks("x", log_ticks(x.min(), x.max()))
        room = 0.06 * x if log else np.ptp(x) / 50
        ends = (x - room).min(), (x + room).max()
        drawing.chart.limits(ends, self._heights(span, (parameter.key, label)))
        return drawing.chart

    def _drawing(self, log: bool) -> _Drawing:
        if log not in self._drawings:
            chart = self._page.chart(self._name, log="x" if log else "", tap=self._tap)
            self._drawings[log] = _Drawing(chart, self._pens)
        if other := self._drawings.get(not log):
            other.chart.pin(False)
        return self._drawings[log]

    def _heights(self, span: tuple[float, float], subject: Hashable) -> tuple[float, float]:
        low = -self._page.fit(self._below, span[0], subject) if span[0] else 0.0
        high = self._page.fit(self._above, span[1], subject)
        slack = 0.02 * (high - low)
        return low - slack, high + slack
