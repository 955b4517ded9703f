"""How often the interval from a survey of n points holds the truth."""

from functools import partial

import numpy as np
from markupsafe import Markup

from cwdcore.arrays import Floats
from cwdcore.inference.coverage import REPLICATES, SIZES, coverage, share_error
from cwdcore.survey.surface import Surface
from dashboard.ui.axes import StickyLimit
from dashboard.ui.plot_card import Key
from dashboard.views import coverage_names as names
from dashboard.views.bias import SLIGHT_BIAS
from dashboard.views.canvas import Canvas
from dashboard.views.settings import design_words

_ENDS = 0.9 * SIZES[0], 1.1 * SIZES[-1]


class CoverageView:
    """A detailed page adds the curve's own error, and the papers' curve without the zeros."""

    def __init__(self, canvas: Canvas) -> None:
        self._canvas = canvas
        self._chart = chart = canvas.chart("coverage", log="x")
        chart.ticks("x", SIZES)
        self._band = chart.area("estimate", 0.18)
        self._nominal = chart.line("ink", 1.2, "dashed")
        self._papers = chart.line("muted", 2, "dashed", pin=True)
        self._curve, self._dots = chart.line("estimate", 2.5, pin=True), chart.dots("estimate", 7)
        self._aim = chart.text("ink", "left", "bottom", (4, -2))
        self._deep = StickyLimit()

    def card(self, surface: Surface, share: float, zero_truncated: bool) -> Markup:
        """The card of intervals that aim to hold in this `share` of surveys.

        In detail, `zero_truncated` adds the papers' curve.
        """
        canvas = self._canvas
        level, sizes = 100 * share, np.array(SIZES if surface.covered else ())
        whole = coverage(surface, level=share, zero_truncated=False)
        # A curve that falls away from the truth would show the bias.
        secret = canvas.hidden or whole.truth_rate is None
        crews = 100 * np.asarray(whole.rate if secret else whole.truth_rate)[: sizes.size]
        papers = crews[:0]
        if canvas.detailed and zero_truncated:
            papers = 100 * coverage(surface, level=share).rate[: sizes.size]
        error = 200 * share_error(crews / 100, REPLICATES.default)
        low, high = crews - error, crews + error
        if canvas.detailed:
            self._band.show(np.append(sizes, sizes[::-1]), np.append(low, high[::-1]))
        else:
            self._band.clear()
        self._curve.show(sizes, crews)
        self._dots.show(sizes, crews)
        self._papers.show(sizes, papers)
        self._nominal.show(_ENDS, level)
        self._aim.show(_ENDS[0], level, f"aim: {level:g} %")
        # A plain page starts deep enough for most moves, so that its axis seldom changes.
        lowest = min([*low.tolist(), *papers.tolist(), level - (9 if canvas.detailed else 45)])
        deep = canvas.fit(self._deep, 100 - lowest, canvas.detailed)
        self._chart.limits(_ENDS, (max(100 - deep, -3), max(100 + deep / 20, level + deep / 7)))
        self._chart.labels("points in one survey, n", "% of surveys")

        target = "the mean estimate" if secret else "the truth"
        summary = f"Of a crew's {level:g} % intervals, these hold {target}: {_listed(crews)}."
        if papers.size:
            summary += f" With the zeros left out, these hold their own mean: {_listed(papers)}."
        caption = None if canvas.detailed else _caption(surface, canvas.hidden)
        title = f"How often a survey's interval holds {target}"
        band = "The band is two standard errors of the simulation, either way."
        return self._chart.card(
            title,
            summary,
            self._legend(zero_truncated),
            caption=caption,
            note=(caption or band) if surface.covered else "No point counts anything.",
            series={f"{names.CREW}: holds {target}": self._curve, names.PAPERS_KEY: self._papers},
            settings=partial(design_words, canvas, surface.design),
        )

    def _legend(self, zero_truncated: bool) -> list[Key]:
        if not self._canvas.detailed:
            return []
        switch = "zero_truncated", zero_truncated
        return [
            Key(names.CREW, "estimate", help=names.CREW_MEANING),
            Key(names.PAPERS_KEY, "muted", "dash", names.PAPERS_MEANING, switch),
        ]


def _caption(surface: Surface, hidden: bool) -> str:
    if abs(surface.bias) >= SLIGHT_BIAS and not hidden:
        return "With a bias, more points only narrow the interval around a wrong answer."
    return "An interval is the mean of n points, ± a margin. This is its coverage curve."


def _listed(rates: Floats) -> str:
    pairs = zip(SIZES, rates.tolist(), strict=False)
    return ", ".join(f"{r:.1f} % at n = {n}" for n, r in pairs) or "none"
