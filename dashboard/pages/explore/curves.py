"""The zero-truncated distribution of a surface, and the coverage of intervals drawn from it."""

from typing import Any

import numpy as np
from markupsafe import Markup

from cwdcore.arrays import Floats
from cwdcore.inference.coverage import REPLICATES, SIZES, coverage, share_error
from cwdcore.inference.distribution import Distribution, distribution
from cwdcore.survey.surface import Surface
from cwdcore.units import counted, figure
from dashboard.pages.base import Page
from dashboard.pages.explore.summary import share_of_points
from dashboard.pages.shared import coverage_names as names
from dashboard.pages.shared.tract_map import roomy_top
from dashboard.ui.axes import Steady, axis_label, round_up
from dashboard.ui.layers import joined
from dashboard.ui.plot_card import Key

_TAIL = 0.14
"""The strip beyond the end of the distribution's axis, as a share of that axis."""


class DistributionView:
    """Spikes for a count estimator, and a histogram for the rest.

    Values too rare for a bar get a dot. Those beyond the axis are squeezed into a strip at its end.
    """

    def __init__(self, page: Page[Any]) -> None:
        self._page = page
        self._chart = chart = page.chart("distribution")
        self._strip = chart.area("miss", 0.1)
        self._bars = chart.area("estimate", 0.45)
        self._steps = chart.line("estimate", 1.5, pin=True)
        self._spikes = chart.line("estimate", 5, pin=True)
        self._rare, self._far = chart.dots("estimate", 4), chart.dots("miss", 9, "triangle")
        self._mean = chart.line("estimate", 2, "dashed")
        self._truth = chart.line("truth", 2, "dotted")
        self._zeros = chart.text("ink", "right", "top", (-2, 1))
        self._beyond = chart.text("miss", "right", "bottom", (-2, -14))
        self._wide, self._tall = Steady(), Steady()

    def card(self, surface: Surface) -> Markup:
        """Draw the distribution, and return its card."""
        page, scale = self._page, self._page.scale(surface.unit)
        subject = surface.attribute, page.units
        top = roomy_top(surface)
        top = max(top, surface.max) if surface.max < 1.5 * top else top
        wide = page.fit(self._wide, 1.02 * top * scale, subject)
        shape = distribution(surface, wide / scale)
        tall = page.fit(self._tall, 100 * float(shape.shares.max(initial=0)))
        self._show_shape(shape, scale, tall)
        self._chart.limits((0, (1 + _TAIL) * wide), (0, tall))
        step = round_up(wide / 5, (1, 2, 2.5, 5, 10))
        ticks = step * np.arange(wide // (step * 0.999) + 1)
        self._chart.ticks("x", {at: figure(at) for at in ticks.tolist()})
        self._chart.labels(axis_label("estimate from one point", surface.unit, page.units), "%")
        told = not page.hidden
        self._mean.show(shape.mean * scale, [0, tall] if surface.covered and told else [])
        self._truth.show(surface.truth * scale, [0, tall] if told else [])
        zeros = f"{share_of_points(shape.zeros)} of points are 0"
        self._zeros.show((1 + _TAIL) * wide, tall, zeros)
        far = self._show_tail(surface, round(shape.beyond * surface.covered), wide, tall)
        mean = page.quantity(shape.mean, surface.unit, 3) if told else "?"
        legend = (
            Key(f"mean of non-zero {mean}", "estimate", "dash")
            if surface.covered and told
            else None,
            Key("truth", "truth", "dotted") if told else None,
        )
        form = "a spread of values" if shape.width else counted(shape.values.size, "distinct value")
        summary = f"{zeros}. The others take {form}, with a mean of {mean}."
        return self._chart.card("Non-zero estimates", summary + (far and f" There {far}."), legend)

    def _show_shape(self, shape: Distribution, scale: float, tall: float) -> None:
        values, shares = shape.values * scale, 100 * shape.shares
        if shape.width:
            edges = np.append(values, values[-1] + shape.width * scale) - shape.width * scale / 2
            heights = np.concatenate([[0], shares.repeat(2), [0]])
            steps, spikes = np.array([edges.repeat(2), heights]), joined([])
        else:
            feet, tips = np.column_stack([values, 0 * shares]), np.column_stack([values, shares])
            steps, spikes = joined([]), joined(np.stack([feet, tips], axis=1))
        self._bars.show(*steps)
        self._steps.show(*steps)
        self._spikes.show(*spikes)
        rare = (shares > 0) & (shares < tall / 250)
        self._rare.show(values[rare], tall / 60)

    def _show_tail(self, surface: Surface, count: int, wide: float, tall: float) -> str:
        """Mark the `count` highest values, on a scale of ratios, and say what they are."""
        if not count:
            for layer in (self._strip, self._far, self._beyond):
                layer.clear()
            return ""
        page, end = self._page, (1 + _TAIL) * wide
        ratios = np.log(surface.nonzero[-count:] * page.scale(surface.unit) / wide)
        places = np.unique((ratios / max(ratios[-1], np.log(10))).round(1))
        self._strip.show([wide, end, end, wide], [0, 0, tall, tall])
        self._far.show(wide * (1 + _TAIL * (0.12 + 0.76 * places)), tall / 20)
        highest = page.quantity(surface.max, surface.unit, 3)
        self._beyond.show(end, 0, f"{count:,} higher, up to {highest}")
        return f"{'is' if count == 1 else 'are'} {count:,} beyond the axis, up to {highest}"


class CoverageView:
    """The share of a crew's intervals that hold the truth, and the papers' curve beside it."""

    def __init__(self, page: Page[Any]) -> None:
        self._page = page
        self._chart = chart = page.chart("coverage", log="x")
        chart.ticks("x", SIZES)
        self._band = chart.area("estimate", 0.18)
        self._nominal = chart.line("truth", 1, "dotted")
        self._papers = chart.line("muted", 2, "dashed", pin=True)
        self._curve, self._dots = chart.line("estimate", 2.5, pin=True), chart.dots("estimate", 7)
        self._deep = Steady()

    def card(self, surface: Surface) -> Markup:
        """Draw the curves, and return their card."""
        page, options = self._page, self._page.options
        sizes = np.array(SIZES if surface.covered else ())
        whole = coverage(surface, level=options.level, zero_truncated=False)
        # A curve that falls away from the truth would show the bias.
        secret = page.hidden or whole.truth_rate is None
        crews = 100 * np.asarray(whole.rate if secret else whole.truth_rate)[: sizes.size]
        papers = crews[:0]
        if options.zero_truncated:
            papers = 100 * coverage(surface, level=options.level).rate[: sizes.size]
        error = 200 * share_error(crews / 100, REPLICATES.default)
        band = np.append(crews - error, (crews + error)[::-1])
        self._band.show(np.append(sizes, sizes[::-1]), band)
        self._curve.show(sizes, crews)
        self._dots.show(sizes, crews)
        self._papers.show(sizes, papers)
        ends, level = (0.9 * SIZES[0], 1.1 * SIZES[-1]), 100 * options.level
        self._nominal.show(ends, level)
        deep = page.fit(self._deep, 100 - np.append(band, papers).min(initial=level - 9))
        self._chart.limits(ends, (max(100 - deep, -3), 100 + deep / 20))
        self._chart.labels("points in the sample, n", "coverage (%)")
        target = "their own mean" if secret else "the truth"
        crew_key = f"{names.CREW}: hold own mean" if secret else names.CREW_KEY
        legend = (
            Key(crew_key, "estimate", help=names.CREW_MEANING),
            Key(
                names.PAPERS_KEY,
                "muted",
                "dash",
                names.PAPERS_MEANING,
                switch=("zero_truncated", options.zero_truncated),
            ),
        )
        summary = f"Of a crew's {level:g} % intervals, these hold {target}: {_listed(crews)}."
        if papers.size:
            summary += f" Of the papers', these hold the mean of non-zero: {_listed(papers)}."
        return self._chart.card(f"{level:g} % intervals", summary, legend)


def _listed(rates: Floats) -> str:
    return ", ".join(f"{r:.1f} % at n = {n}" for n, r in zip(SIZES, rates, strict=False)) or "none"
