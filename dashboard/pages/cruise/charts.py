"""A cruise's estimate as it grows, and among the estimates of simulated cruises."""

from functools import partial
from typing import Any

import numpy as np
from markupsafe import Markup

from cwdcore.tallies.cruise import Cruise, Others, held, truth_of, unit_of
from cwdcore.units import conversion, percent
from dashboard.pages.base import Page
from dashboard.ui.axes import round_up
from dashboard.ui.elements import Columns
from dashboard.ui.pictures import stacked
from dashboard.ui.plot_card import Key
from dashboard.views.prompt import Prompt

TRUTH = Key("truth", "truth", "dash")
_BINS = 40


class RunningMean:
    """Each point's value, and the mean and interval after it."""

    def __init__(self, page: Page[Any]) -> None:
        self._page = page
        self._chart = chart = page.chart("running")
        self._band, self._truth = chart.area("estimate", 0.2), chart.rule("truth", "y")
        self._values, self._mean = chart.dots("probe", 6), chart.line("estimate", 3)
        self._prompt = Prompt(chart)

    def card(self, cruise: Cruise, revealed: bool) -> Markup:
        """Draw the cruise so far. The axes do not depend on the truth until it is `revealed`."""
        unit, factor = conversion(unit_of(cruise.design), self._page.units)
        mean, low, high = (factor * part for part in cruise.running())
        n, values = np.arange(1, len(cruise) + 1), factor * cruise.values
        truth = [factor * truth_of(cruise.design)] if revealed else []
        # The first few intervals are so wide that they would flatten all the rest.
        later = np.nan_to_num(high[max(4, n.size // 3) :])
        top = round_up(1.05 * max([*values, *truth, *later, 0]))
        last = max(10, int(round_up(n.size, (1, 2, 3, 5, 10))))
        self._chart.limits((0.5, last + 0.5), (-0.06 * top, top))
        self._chart.labels("points visited", unit)
        self._band.show([*n[1:], *n[:0:-1]], [*high[1:], *low[:0:-1]])
        self._values.show(n, values)
        self._mean.show(n, mean)
        self._truth.show(truth)
        self._prompt.show((last + 1) / 2, top / 2, "" if cruise else "One dot for each point")
        legend = (
            Key("point", "probe", "dot"),
            Key("mean", "estimate"),
            Key("interval", "estimate", "wash"),
            TRUTH if revealed else None,
        )
        summary = "The mean of the points so far, and its interval, after each point."
        columns = {
            "point": n,
            f"estimate ({unit})": values,
            f"mean so far ({unit})": mean,
            f"interval from ({unit})": low,
            f"interval to ({unit})": high,
        }
        if revealed:
            columns[f"truth ({unit})"] = np.full(n.size, truth[0])
        return self._chart.card("Estimate so far", summary, legend, note=summary, data=columns.copy)


class Among:
    """The histogram of other cruises' estimates, with this one's interval."""

    def __init__(self, page: Page[Any]) -> None:
        self._page = page
        self._chart = chart = page.chart("among", axes="x", grid="")
        self._bars, self._truth = chart.bars("ghost", 0.6), chart.rule("truth", "x")
        self._own = {
            role: (chart.segments(role, 4), chart.dots(role, 13, "diamond"))
            for role in ("estimate", "miss")
        }

    def card(self, cruise: Cruise, others: Others, pattern: str, covered: float) -> Markup:
        """`covered` is the share of all points that tally something."""
        unit, factor = conversion(unit_of(cruise.design), self._page.units)
        own, truth = cruise.estimate, truth_of(cruise.design)
        top = factor * max(1.1 * np.quantile(others.means, 0.998), 1.1 * own.mean, 1.3 * truth) or 1
        counts, edges = np.histogram(factor * others.means, _BINS, (0, top))
        self._bars.show(edges[:-1], edges[1:], 0, counts / max(counts.max(), 1))
        self._truth.show(factor * truth)
        role = "estimate" if held(own, truth) else "miss"
        for name, (bar, dot) in self._own.items():
            bar.show(factor * own.low if name == role else [], 1.12, factor * own.high, 1.12)
            dot.show(factor * own.mean if name == role else [], 1.12)
        right = max(top, min(1.02 * factor * own.high, 1.5 * top))
        self._chart.limits((-0.02 * top, right), (0, 1.3))
        self._chart.labels(f"estimate ({unit})")
        kind = "grids" if pattern == "systematic" else "random cruises"
        words = _verdict(cruise, others, pattern, covered)
        legend = Key(f"other {kind}", "ghost", "fill"), Key("yours", role), TRUTH
        data = partial(_among_table, cruise, others, unit, factor)
        return self._chart.card("What might have been", words, legend, caption=words, data=data)


def _among_table(cruise: Cruise, others: Others, unit: str, factor: float) -> Columns:
    """This cruise, the truth, and every cruise that the bars count."""
    own, estimate = cruise.estimate, f"estimate ({unit})"
    ends = {f"interval from ({unit})": factor * own.low, f"interval to ({unit})": factor * own.high}
    return stacked(
        [
            {"series": "yours", estimate: factor * own.mean, **ends},
            {"series": "truth", estimate: factor * truth_of(cruise.design)},
            {"series": "other cruise", estimate: factor * others.means},
        ]
    )


def _verdict(cruise: Cruise, others: Others, pattern: str, covered: float) -> str:
    lower, higher = others.shares(cruise.estimate.mean)
    share, way = max((lower, "higher"), (higher, "lower"))
    most = "all" if share == 1 else percent(share, 1 if share > 0.99 else 0) + " of"
    rank = f"Yours is {way} than {most} {others.means.size:,} others of {len(cruise)} points."
    if not share:
        rank = "Every cruise gives the same estimate here."
    if pattern != "hand":
        return f"{rank} Of their intervals, {percent(others.coverage, 0)} hold the truth."
    found = percent(float(np.mean(cruise.values > 0)), 0)
    if share >= 0.975:
        return (
            f"{rank} Chance hardly does that: it is the bias of picking by eye. {found} of your "
            f"points tally something, against {percent(covered, 0)} of all points."
        )
    return f"{rank} Chance could do that, but only random points are right on average."
