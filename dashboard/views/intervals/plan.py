"""The two conditions on the size of a survey, each as a curve."""

from functools import partial

import numpy as np
from markupsafe import Markup

from cwdcore.inference.coverage import Coverage
from cwdcore.inference.planner import Plan
from cwdcore.survey.surface import Surface
from cwdcore.units import percent, plain_percent
from dashboard.ui.axes import StickyLimit
from dashboard.ui.chart import Span
from dashboard.ui.plot_card import Key
from dashboard.ui.scales import log_ticks
from dashboard.views.bias import is_visible
from dashboard.views.canvas import Canvas
from dashboard.views.settings import design_words

_HOW = "Student's t on random points, simulated at each size. Small wiggles are chance."
_MARGIN, _COVERAGE = range(2)
_ENOUGH = Key("enough", "zone", "fill")


def _zigzags(curve: Coverage) -> bool:
    """Whether one more point ever lowers coverage by far more than the simulation's noise."""
    noise = np.hypot(curve.error[:-1], curve.error[1:])
    return bool((-np.diff(curve.rate) > 5 * noise).any())


class PlanCurves:
    """The margin of error, and coverage, against the number of points."""

    def __init__(self, canvas: Canvas) -> None:
        self._canvas = canvas
        self._charts = [canvas.chart(name, log="x") for name in ("margin", "coverage")]
        self._enough = [chart.bars("zone", 0.12) for chart in self._charts]
        self._goals = [chart.rule("zone", "y", 2, "dotted") for chart in self._charts]
        self._nominal = self._charts[_COVERAGE].rule("truth", "y")
        self._curves = [chart.line("estimate", 2.5, pin=True) for chart in self._charts]
        self._truth = self._charts[_COVERAGE].line("miss", 2.5)
        self._labels = [
            chart.text("zone", "center", "bottom", (0, -3), 16) for chart in self._charts
        ]
        self._wide = StickyLimit()

    def cards(self, found: Plan, surface: Surface | None = None) -> tuple[Markup, Markup]:
        """The cards of the margin and of coverage. A plan does not remember its `surface`."""
        most = max(found.curve.sizes[-1], 3 * (found.n or found.for_margin))
        wide = self._wide.fit(most, self._canvas.dragging)
        return self._margin_card(found, wide, surface), self._coverage_card(found, wide, surface)

    def _settings(self, found: Plan, surface: Surface | None) -> str:
        goal = f"± {plain_percent(found.margin)} at {plain_percent(found.curve.level)} confidence"
        words = f"For {goal}, " + (
            f"{found.n:,} points are needed." if found.n else "no size will do."
        )
        return f"{words} {design_words(self._canvas, surface.design)}" if surface else words

    def _draw(self, index: int, goal: float, n: int | None, wide: float, ends: Span) -> None:
        """Frame a chart, and mark its `goal`, a share, and the sizes from `n` on that meet it."""
        chart, start = self._charts[index], [] if n is None else [n]
        chart.limits((2, wide), ends)
        chart.ticks("x", log_ticks(2, wide))
        chart.labels("points in the sample, n", ("margin (± %)", "intervals that hold (%)")[index])
        self._goals[index].show(100 * goal)
        self._enough[index].show(start, wide, *ends)
        self._labels[index].show(start, ends[0], f"{n or 0:,}")

    def _margin_card(self, found: Plan, wide: float, surface: Surface | None) -> Markup:
        canvas, margin = self._canvas, f"± {plain_percent(found.margin)}"
        sizes, ends = np.geomspace(2, wide, 120), (0, max(100.0, 200 * found.margin))
        self._draw(_MARGIN, found.margin, found.for_margin, wide, ends)
        self._curves[_MARGIN].show(sizes, 100 * found.margin_at(sizes))
        variation = f"One point's spread (SD) is {percent(found.variation, 0)} of the mean."
        return self._charts[_MARGIN].card(
            "More points, a smaller margin",
            f"The margin falls to {margin} at n = {found.for_margin:,}.",
            [Key(f"wanted: {margin}", "zone", "dotted"), _ENOUGH],
            caption=variation if canvas.detailed and not canvas.hidden else None,
            series={"margin": self._curves[_MARGIN]},
            settings=partial(self._settings, found, surface),
        )

    def _coverage_card(self, found: Plan, wide: float, surface: Surface | None) -> Markup:
        canvas, curve, n = self._canvas, found.curve, found.for_coverage
        level, least = 100 * curve.level, plain_percent(found.threshold)
        floor = max(10 * np.floor(min(100 * found.threshold - 15, level - 20) / 10), 0)
        truth = curve.truth_rate if is_visible(found.bias) and not canvas.hidden else None
        if truth is not None and truth[-1] < floor / 100:
            floor = 0
        self._draw(_COVERAGE, found.threshold, n, wide, (floor, 100))
        self._curves[_COVERAGE].show(curve.sizes, 100 * curve.rate)
        self._truth.show(curve.sizes, [] if truth is None else 100 * truth)
        self._nominal.show(level)
        off = truth is not None or canvas.hidden or surface is None or surface.needs_finer_cells
        aim = "the mean estimate" if off else "the truth"
        settles = f"has not settled at {least}"
        if n is not None:
            settles = f"stays at or above {least} from n = {n:,} on"
        kind = surface.design.stems.kind if surface else "stems"
        zigzag = f"The zigzag is real: {kind} come in whole numbers."
        legend = (
            Key(f"hold {aim}", "estimate"),
            None if truth is None else Key("hold the truth", "miss"),
            Key(f"aim: {level:g} %", "truth", "dash"),
            Key(f"accepted: {least}", "zone", "dotted"),
            _ENOUGH,
        )
        biased = {} if truth is None else {"hold the truth": self._truth}
        remarks = _zigzags(curve) and zigzag, canvas.detailed and _HOW
        return self._charts[_COVERAGE].card(
            "Intervals that hold (coverage)",
            f"The share of intervals that hold {aim} {settles}.",
            legend,
            caption=" ".join(remark for remark in remarks if remark),
            series={f"hold {aim}": self._curves[_COVERAGE], **biased},
            settings=partial(self._settings, found, surface),
        )
