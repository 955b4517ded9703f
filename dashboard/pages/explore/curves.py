"""The zero-truncated distribution of a surface, and the coverage of intervals drawn from it."""

from typing import Any

import numpy as np
from markupsafe import Markup

from cwdcore.inference.coverage import SIZES, coverage
from cwdcore.inference.distribution import distribution
from cwdcore.survey.surface import Surface
from cwdcore.units import percent
from dashboard.pages.base import Page
from dashboard.pages.shared.tract_map import roomy_top
from dashboard.ui.axes import Steady, axis_label
from dashboard.ui.layers import joined
from dashboard.ui.plot_card import Key


class DistributionView:
    """Spikes for a count estimator, and a histogram for the rest."""

    def __init__(self, page: Page[Any]) -> None:
        self._page = page
        self._chart = chart = page.chart("distribution")
        self._bars = chart.area("estimate", 0.45)
        self._steps = chart.line("estimate", 1.5, pin=True)
        self._spikes = chart.line("estimate", 5, pin=True)
        self._mean = chart.line("estimate", 2, "dashed")
        self._truth = chart.line("truth", 2, "dotted")
        self._remarks = chart.text("ink", "right", "top", (-2, 1))
        self._wide, self._tall = Steady(), Steady()

    def card(self, surface: Surface) -> Markup:
        """Draw the distribution, and return its card."""
        page, scale = self._page, self._page.scale(surface.unit)
        subject = surface.attribute, page.units
        wide = page.fit(self._wide, 1.02 * roomy_top(surface) * scale, subject)
        shape = distribution(surface, wide / scale)
        values, shares = shape.values * scale, 100 * shape.shares
        if shape.width:
            edges = np.append(values, values[-1] + shape.width * scale) - shape.width * scale / 2
            steps, spikes = np.array([edges.repeat(2), np.pad(shares.repeat(2), 1)]), joined([])
        else:
            feet, tips = np.column_stack([values, 0 * shares]), np.column_stack([values, shares])
            steps, spikes = joined([]), joined(np.stack([feet, tips], axis=1))
        self._bars.show(*steps)
        self._steps.show(*steps)
        self._spikes.show(*spikes)
        tall = page.fit(self._tall, float(shares.max(initial=0)))
        self._chart.limits((0, wide), (0, tall))
        self._chart.labels(axis_label("estimate from one point", surface.unit, page.units), "%")
        self._mean.show(shape.mean * scale, [0, tall] if surface.covered else [])
        self._truth.show(surface.truth * scale, [] if page.hidden else [0, tall])
        remarks = [f"{percent(shape.zeros)} of points are 0"]
        if shape.beyond:
            remarks.append(f"{round(shape.beyond * surface.covered):,} higher →")
        self._remarks.show(wide, tall, "\n".join(remarks))
        mean = "?" if page.hidden else page.quantity(shape.mean, surface.unit, 3)
        legend = (
            Key(f"mean {mean}", "estimate", "dash") if surface.covered else None,
            None if page.hidden else Key("truth", "truth", "dotted"),
        )
        form = "a spread of values" if shape.width else f"{shape.values.size} distinct values"
        summary = f"{remarks[0]}. The others take {form}, with a mean of {mean}."
        return self._chart.card("Non-zero estimates", summary, legend)


class CoverageView:
    """The share of intervals that hold their target, with its Monte Carlo error as a band."""

    def __init__(self, page: Page[Any]) -> None:
        self._page = page
        self._chart = chart = page.chart("coverage", log="x")
        chart.ticks("x", SIZES)
        self._band = chart.area("estimate", 0.18)
        self._nominal = chart.line("truth", 1.5, "dashed")
        self._truth = chart.line("miss", 2.5, "dotted")
        self._curve, self._dots = chart.line("estimate", 2.5, pin=True), chart.dots("estimate", 7)
        self._deep = Steady()

    def card(self, surface: Surface) -> Markup:
        """Draw the curve, and return its card."""
        page, options = self._page, self._page.options
        result = coverage(surface, level=options.level, zero_truncated=options.zero_truncated)
        sizes = result.sizes[: len(SIZES) if surface.covered else 0]
        rate, error = 100 * result.rate[: sizes.size], 100 * result.error[: sizes.size]
        band = np.append(rate - 2 * error, (rate + 2 * error)[::-1])
        self._band.show(np.append(sizes, sizes[::-1]), band)
        self._curve.show(sizes, rate)
        self._dots.show(sizes, rate)
        truth = result.truth_rate if abs(surface.bias) > 5e-4 and not page.hidden else None
        self._truth.show(*(([], []) if truth is None else (result.sizes, 100 * truth)))
        ends, level = (0.9 * SIZES[0], 1.1 * SIZES[-1]), 100 * options.level
        self._nominal.show(ends, level)
        lowest = min(band.min(initial=level - 9), 100 if truth is None else 100 * truth.min())
        deep = page.fit(self._deep, 100 - lowest)
        self._chart.limits(ends, (max(100 - deep, 0), 100 + deep / 20))
        self._chart.labels("points in the sample, n", "%")
        legend = (
            Key("nominal", "truth", "dash"),
            Key("non-zero only" if options.zero_truncated else "all points", "estimate"),
            None if truth is None else Key("hold the truth", "miss", "dotted"),
        )
        rates = ", ".join(f"{r:.1f} % at n = {n}" for n, r in zip(sizes, rate, strict=True))
        summary = (
            f"Of {level:g} % intervals, the share that hold their target is {rates or 'none'}."
        )
        return self._chart.card("Interval coverage", summary, legend)
