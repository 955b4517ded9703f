"""The estimates of all points: the zeros as one bar, beside the zero-truncated distribution."""

from functools import partial

import numpy as np
from markupsafe import Markup

from cwdcore.arrays import Floats
from cwdcore.inference.distribution import Distribution, distribution
from cwdcore.survey.surface import Surface
from cwdcore.units import counted, figure
from dashboard.ui.axes import StickyLimit, axis_label, round_up
from dashboard.ui.elements import Columns
from dashboard.ui.pictures import stacked
from dashboard.ui.plot_card import Key
from dashboard.ui.scales import Scale, amount_scale
from dashboard.views.canvas import Canvas
from dashboard.views.prompt import check_not_hidden
from dashboard.views.settings import design_words
from dashboard.views.shares import share_of_points
from dashboard.views.tract_map import roomy_top

_BINS = 40
_BAR = np.array([(-1, -1, 1, 1, np.nan), (0, 1, 1, 0, np.nan)])
"""The corners of a bar, and the gap before the next."""
_TAIL = 0.1
"""The strip beyond the end of the axis, as a share of that axis."""
_BELOW, _ABOVE = -17, 110
"""The foot and the top of the chart, in per cent of the points. The pivot stands under the bars.

No axis says so, since it would be read against the enlarged copy as well.
"""
_FLOOR, _CEILING = 28, 76
"""Where the enlarged copy stands. It is left out once the true bars reach it."""


class DistributionView:
    """All bars share one scale, so they balance on the mean estimate.

    On that scale the estimates other than 0 are often too low to read, so an enlarged copy stands
    above them: spikes for a count estimator, and a histogram for the rest. Values too rare for a
    bar get a dot. Those beyond the axis are squeezed into a strip at its end.
    """

    def __init__(self, canvas: Canvas) -> None:
        self._canvas = canvas
        self._chart = chart = canvas.chart("distribution", axes="x")
        self._strip, self._inset = chart.area("miss", 0.1), chart.area("grid", 0.45)
        self._zeros, self._bars = chart.area("ghost", 1), chart.area("estimate", 1)
        self._enlarged = chart.area("estimate", 0.35)
        self._steps = chart.line("estimate", 1.5, pin=True)
        self._beam = chart.line("ink", 2)
        self._rare, self._far = chart.dots("estimate", 4), chart.dots("miss", 9, "triangle")
        self._nonzero_mean = chart.line("estimate", 2, "dashed")
        self._truth = chart.line("truth", 2, "dotted")
        self._pivot = chart.area("estimate", 1)
        self._labels = chart.text("ink", "left", "middle", (0, 0))
        self._beyond = chart.text("miss", "right", "bottom", (-2, -14))
        self._wide, self._tallest = StickyLimit(), StickyLimit(rounded=False)
        self._axis_end = 0.0

    def card(self, surface: Surface, narrow: bool = False) -> Markup:
        """Draw the distribution, and return its card. A `narrow` one has shorter labels."""
        canvas, scale = self._canvas, self._canvas.scale(surface.unit)
        top = roomy_top(surface)
        if surface.max < 1.5 * top:
            top = max(top, surface.max)
        wide = canvas.fit(self._wide, 1.02 * top * scale, (surface.attribute, canvas.units))
        shape = distribution(surface, wide / scale, _BINS)
        enlarged = self._show_bars(shape, scale, wide)
        self._show_axes(surface, wide)
        labels = self._show_balance(surface, wide, narrow)
        zeros = f"{share_of_points(shape.zeros, 0)} of points say 0"
        pale, dark = ("pale", "dark") if canvas.look.grey else ("grey", "blue")
        if shape.zeros:
            labels.append((-0.4 * wide / _BINS, _ABOVE - 7, f"{pale}: {zeros}"))
        if enlarged:
            label = f"{dark} bars, magnified" if narrow else f"the {dark} bars below, magnified"
            labels.append((wide * 0.25, _CEILING + 7, label))
        self._labels.show(*zip(*labels, strict=True) if labels else ([], [], []))
        far = self._show_tail(surface, round(shape.beyond * surface.covered), wide)

        told = surface.covered > 0 and not canvas.hidden
        mean = canvas.quantity(shape.mean, surface.unit, 3) if told else "?"
        marked = told and canvas.detailed
        self._nonzero_mean.show(shape.mean * scale, [0, _CEILING] if marked else [])
        legend = (
            Key("truth", "truth", "dotted") if not canvas.hidden else None,
            Key(f"mean without zeros, {mean}", "estimate", "dash") if marked else None,
        )
        form = "a spread of values" if shape.width else counted(shape.values.size, "distinct value")
        summary = f"{zeros}. The others take {form}, with a mean of {mean}."
        if far:
            summary += f" There {far}."
        key = f"{dark.title()}: estimates above 0 (zero-truncated distribution). Dots: rare ones."
        return self._chart.card(
            "How the estimates are spread",
            summary,
            legend,
            caption=None if canvas.detailed else key,
            note=key,
            data=partial(shares_table, shape, amount_scale(surface, canvas.units), canvas.hidden),
            settings=partial(design_words, canvas, surface.design),
        )

    def _show_axes(self, surface: Surface, wide: float) -> None:
        label = axis_label("estimate from one point", surface.unit, self._canvas.units)
        self._chart.labels(label)
        if wide == self._axis_end:
            return
        self._axis_end = wide
        ends = -wide / _BINS, (1 + _TAIL) * wide
        self._chart.limits(ends, (_BELOW, _ABOVE))
        self._beam.show(ends, 0)
        step = round_up(wide / 5, (1, 2, 2.5, 5, 10))
        ticks = step * np.arange(wide // (step * 0.999) + 1)
        self._chart.ticks("x", {at: figure(at) for at in ticks.tolist()})

    def _show_bars(self, shape: Distribution, scale: float, wide: float) -> bool:
        """Draw the zeros and the others. Returns whether there is an enlarged copy."""
        half, values = wide / _BINS / 2, shape.values * scale
        zeros = _bars(np.zeros(1), half, 0, np.array([100 * shape.zeros]))
        self._zeros.show(*zeros)
        if not shape.width:
            half /= 2
        heights = 100 * (1 - shape.zeros) * shape.shares
        bars = _bars(values, half, 0, heights)
        self._bars.show(*bars)
        tallest = self._canvas.fit(self._tallest, float(shape.shares.max(initial=0)))
        if not 0 < heights.max(initial=0) < _FLOOR - 2:
            self._inset.clear()
            self._enlarged.clear()
            self._steps.show(*bars)
            self._rare.show(values[(heights > 0) & (heights < 0.4)], 2)
            return False
        raised = np.minimum(shape.shares / tallest, 1) * (_CEILING - _FLOOR)
        copy = _bars(values, half, _FLOOR, raised)
        left, right, roof = wide / _BINS * 0.75, wide, _CEILING + 15
        self._inset.show([left, right, right, left], [_FLOOR, _FLOOR, roof, roof])
        self._enlarged.show(*copy)
        self._steps.show(*copy)
        self._rare.show(values[(raised > 0) & (raised < 0.4)], _FLOOR + 1)
        return True

    def _show_balance(
        self, surface: Surface, wide: float, narrow: bool
    ) -> list[tuple[float, float, str]]:
        """Mark the truth, and set the pivot at the mean. Returns the x, y and text of its label."""
        canvas, scale = self._canvas, self._canvas.scale(surface.unit)
        if canvas.hidden:
            self._truth.clear()
            self._pivot.clear()
            return []
        self._truth.show(surface.truth * scale, [0, _ABOVE - 15])
        mean, half = surface.mean * scale, wide / _BINS
        self._pivot.show([mean - half, mean, mean + half], [_BELOW + 3, 0, _BELOW + 3])
        label = f"mean, {canvas.quantity(surface.mean, surface.unit, 3)}"
        if not narrow:
            label += ": the balance point"
        return [(mean + 1.5 * half, _BELOW / 2, label)]

    def _show_tail(self, surface: Surface, count: int, wide: float) -> str:
        """Mark the `count` highest values, on a scale of ratios, and say what they are."""
        if not count:
            for layer in (self._strip, self._far, self._beyond):
                layer.clear()
            return ""
        canvas, end = self._canvas, (1 + _TAIL) * wide
        ratios = np.log(surface.nonzero[-count:] * canvas.scale(surface.unit) / wide)
        places = np.unique((ratios / max(ratios[-1], np.log(10))).round(1))
        self._strip.show([wide, end, end, wide], [0, 0, _ABOVE, _ABOVE])
        self._far.show(wide * (1 + _TAIL * (0.12 + 0.76 * places)), 5)
        highest = canvas.quantity(surface.max, surface.unit, 3)
        self._beyond.show(end, 0, f"{count:,} higher, up to {highest}")
        return f"{'is' if count == 1 else 'are'} {count:,} beyond the axis, up to {highest}"


def shares_table(shape: Distribution, scale: Scale, hidden: bool) -> Columns:
    """The zeros, each bar, and what lies beyond the last, with their shares of all points."""
    check_not_hidden(hidden)
    low, high = (scale.factor * (shape.values + side * shape.width / 2) for side in (-1, 1))
    start, end = scale.label("from estimate"), scale.label("to estimate")
    share, others = "points (%)", 100 * (1 - shape.zeros)
    parts: list[Columns] = [
        {start: 0.0, end: 0.0, share: 100 * shape.zeros},
        {start: low, end: high, share: others * shape.shares},
    ]
    if shape.beyond:
        parts.append({start: high.max(initial=0), share: others * shape.beyond})
    return stacked(parts)


def _bars(middles: Floats, half: float, floor: float, heights: Floats) -> Floats:
    """The outlines of the bars that have any height, as one x and one y."""
    filled = heights > 0
    x = middles[filled, None] + half * _BAR[0]
    y = floor + heights[filled, None] * _BAR[1]
    return np.array([x.ravel(), y.ravel()])
