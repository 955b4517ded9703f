"""A tally's plots: each point's estimate, and each group's interval."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
from markupsafe import Markup

from cwdcore.tallies.means import Estimate
from cwdcore.units import figure
from dashboard.pages.base import Page
from dashboard.ui.axes import round_up
from dashboard.ui.elements import Columns
from dashboard.ui.plot_card import Key

MOST_GROUPS = 12
_MOST_DOTS = 5000


class PointsChart:
    """One dot a point, over the interval for their mean."""

    def __init__(self, page: Page[Any]) -> None:
        self._chart = chart = page.chart("tally-points")
        self._band, self._mean = chart.bars("estimate", 0.18), chart.line("estimate", 2.5)
        self._dots = chart.dots("probe", 9)

    def card(self, found: Estimate, what: str, unit: str, factor: float, level: str) -> Markup:
        """The chart of `what` is estimated, with values multiplied by `factor` into `unit`."""
        step, count = found.values.size // _MOST_DOTS + 1, found.values.size
        low, mean, high = _ends(found) * factor
        values = found.values * factor
        self._dots.show(np.arange(1, count + 1)[::step], values[::step])
        self._band.show(0.5, count + 0.5, low, high)
        self._mean.show([0.5, count + 0.5], [mean, mean])
        self._chart.limits(
            (0.5, count + 0.5), _span(min(values.min(), low), max(values.max(), high))
        )
        stride = round_up(max(count / 7, 1), (1, 2, 5, 10))
        self._chart.ticks("x", np.arange(stride, count + 1, stride).tolist())
        self._chart.labels("point, in the file's order", unit)
        summary = (
            f"{count:,} points, of which {np.count_nonzero(values):,} are not 0, have a mean of "
            f"{figure(mean)} {unit}."
        )
        legend = Key("mean", "estimate"), Key(f"{level} interval", "estimate", "fill")
        note = f"{what}. {summary}" + (f" One in {step} is drawn." if step > 1 else "")
        columns = {"point": np.arange(1, count + 1), f"estimate ({unit})": values}
        return self._chart.card(
            "Each point's estimate",
            summary,
            legend,
            note=note,
            data=lambda: {**columns, **estimates_table([found], unit, factor, level)},
        )


class GroupsChart:
    """One mean and interval a group, one below the other."""

    def __init__(self, page: Page[Any]) -> None:
        self._chart = chart = page.chart("tally-groups")
        self._zero = chart.rule("ghost", "x")
        self._bars, self._means = chart.segments("estimate", 3), chart.dots("estimate", 11)

    def card(
        self, groups: Mapping[str, Estimate], what: str, unit: str, factor: float, level: str
    ) -> Markup:
        """The chart. Of very many groups, it shows those with the largest means."""
        largest = set(sorted(groups, key=lambda name: -groups[name].mean)[:MOST_GROUPS])
        names = [name for name in groups if name in largest]
        low, mean, high = np.array([_ends(groups[name]) for name in names]).T * factor
        y = np.arange(len(names), 0, -1)
        self._zero.show([0])
        self._bars.show(low, y, high, y)
        self._means.show(mean, y)
        self._chart.limits(_span(low.min(), high.max()), (0.4, len(names) + 0.6))
        short = (Markup.escape(name if len(name) < 24 else f"{name[:22]}…") for name in names)
        self._chart.ticks("y", dict(sorted(zip(y.tolist(), short, strict=True))))
        self._chart.labels(unit, "")
        means = "; ".join(f"{name}: {figure(m, 3)}" for name, m in zip(names, mean, strict=True))
        some = len(names) < len(groups) and f"The largest {len(names)} of {len(groups):,}."
        title = f"Each group's {level} interval"
        return self._chart.card(
            title,
            f"Means in {unit}. {means}.",
            caption=some,
            note=f"{what}: each dot is a group's mean. {some or ''}",
            data=partial(groups_table, {name: groups[name] for name in names}, unit, factor, level),
        )


def estimates_table(found: Sequence[Estimate], unit: str, factor: float, level: str) -> Columns:
    """A row for each estimate, multiplied by `factor` into `unit`."""
    return {
        f"mean ({unit})": [factor * each.mean for each in found],
        f"standard error ({unit})": [factor * each.se for each in found],
        f"{level} interval from ({unit})": [factor * each.low for each in found],
        f"{level} interval to ({unit})": [factor * each.high for each in found],
    }


def groups_table(groups: Mapping[str, Estimate], unit: str, factor: float, level: str) -> Columns:
    """The same, with each group's name."""
    return {"group": list(groups), **estimates_table(list(groups.values()), unit, factor, level)}


def _ends(found: Estimate) -> np.ndarray:
    """Low, mean and high. A lone point has no interval."""
    return np.nan_to_num([found.low, found.mean, found.high], nan=found.mean)


def _span(low: float, high: float) -> tuple[float, float]:
    low, high = min(low, 0), round_up(1.04 * high) if high > 0 else 0
    margin = 0.04 * (high - low) or 1
    return low - margin, high + margin * (high == 0)
