"""A tally's result on the page: its headline figures, its plots and its tables."""

import math
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from markupsafe import Markup

from cwdcore.errors import worded
from cwdcore.stems.attributes import ATTRIBUTES
from cwdcore.tallies.estimates import TallyResult
from cwdcore.tallies.means import Estimate
from cwdcore.tallies.wording import label_of, piece_noun
from cwdcore.units import conversion, counted, figure, plain_percent
from dashboard.pages.base import Page
from dashboard.pages.field.options import Options
from dashboard.pages.field.tally_charts import GroupsChart, PointsChart, groups_table
from dashboard.pages.field.tally_design import TallyDesign
from dashboard.pages.shared.topics import interval_text
from dashboard.ui import controls
from dashboard.ui.elements import Columns
from dashboard.ui.markup import box, grid, join, stat, stats, table

_WHOLE = "All points"


def parts_of(result: TallyResult) -> dict[str, TallyResult]:
    """What can be shown: the whole, unless it has several visits; each group; each change."""
    changes = {f"Change, {name}": change for name, change in result.changes.items()}
    return ({_WHOLE: result} if result.estimates else {}) | dict(result.groups) | changes


def _cells(found: Estimate, factor: float) -> tuple[str, str, str]:
    mean = figure(found.mean * factor, 3)
    if math.isnan(found.se):
        return mean, "–", "–"
    ends = interval_text(found.low * factor, found.high * factor)
    return mean, figure(found.se * factor, 3), ends


class ResultCards:
    """Draws the `result` of a tally by `design`, with the figures of the part that is `shown`."""

    def __init__(
        self, page: Page[Options], design: TallyDesign, result: TallyResult, shown: str
    ) -> None:
        self._page, self._method, self._wanted = page, design.method, design.attribute
        self._attribute = self._wanted if self._wanted in result.attributes else result.leading
        self._result, self._part = result, parts_of(result)[shown]
        self._level = plain_percent(result.level)
        self._name = "" if self._part is result else shown[:40]
        self._period = next((name for name, p in result.changes.items() if p is self._part), "")
        """The visits that the part is the change between; empty if it is no change."""

    def _shortfall(self) -> str:
        """Why the figures are not of the attribute that was asked for, if they are not."""
        if self._attribute == self._wanted:
            return ""
        wanted = label_of(self._wanted, self._method).lower()
        if needs := worded(self._result.needs.get(self._wanted, "")):
            return f"Without each {piece_noun(self._method)}'s {needs}, it gives no {wanted}. "
        return f"It gives no {wanted}. "

    def answer(self) -> str:
        """The part's estimate, as a sentence."""
        found, (unit, factor) = self._part.estimates[self._attribute], self._unit(self._attribute)
        what = label_of(self._attribute, self._method).lower()
        if self._period:
            what = f"change in {what} ({self._period[:40]})"
        elif self._name:
            what += f" ({self._name})"
        says = f"{self._shortfall()}Read as “{self._method.title}”, it puts the {what}"
        says += f" at {figure(found.mean * factor)} {unit}"
        if math.isnan(found.se) or found.se <= 1e-9 * abs(found.mean):
            return f"{says}, but cannot tell how sure that is."
        margin = figure((found.high - found.mean) * factor, 3)
        return f"{says}, give or take {margin} {unit}, with {self._level} confidence."

    def draw(self, sheet: Markup) -> Markup:
        """All of it, with the file's `sheet`."""
        result, attribute, level = self._result, self._attribute, self._level
        found, (unit, factor) = self._part.estimates[attribute], self._unit(attribute)
        what = label_of(attribute, self._method)
        whose = f"{what} ({self._name})" if self._name else what
        top = [self._page.lazy(PointsChart).card(found, whose, unit, factor, level)]
        if result.groups:
            parts = parts_of(result).items()
            each = {name: p.estimates[attribute] for name, p in parts if p is not result}
            top.append(self._page.lazy(GroupsChart).card(each, what, unit, factor, level))
            if self._page.detailed:
                rows = [(name, *_cells(own, factor)) for name, own in each.items()]
                data = partial(groups_table, each, unit, factor, level)
                top.append(self._table("Each group", f"{what} ({unit})", rows[:200], data))
        elif self._page.detailed:
            top.append(self._all())
        return join(self._figures(found, unit, factor), grid(sheet, grid(top, columns="1fr")))

    def _unit(self, attribute: str) -> tuple[str, float]:
        unit = ATTRIBUTES[attribute].unit
        name, factor = conversion(f"{unit}/ha", self._page.units)
        return name if unit else self._method.kind + name, factor

    def _figures(self, found: Estimate, unit: str, factor: float) -> Markup:
        page, method, part, attribute = self._page, self._method, self._part, self._attribute
        _, se, ends = _cells(found, factor)
        tallied = part.pieces and not self._period and counted(part.pieces, piece_noun(method))
        weighted = abs(found.mean - found.values.mean()) > 1e-9 * abs(found.mean)
        about = self._name or ("weighted by the strata" if weighted else "the mean of the points")
        margin, needed = page.options.precision, None
        if not self._period and (page.detailed or margin != Options.precision.default):
            needed = found.points_for(margin / 100, part.level)
        more = needed and (f"{needed - part.points:,} more" if needed > part.points else "no more")
        whole = part.area and page.quantity(found.mean * part.area, ATTRIBUTES[attribute].unit)
        mean = f"{figure(found.mean * factor)} {unit}"
        goal, proviso = f"Points for ± {margin:g} %", "If further points vary as these do."
        return stats(
            stat("Points", f"{part.points:,}", f"{tallied} tallied" if tallied else ""),
            stat(label_of(attribute, method), mean, about, role="estimate"),
            page.detailed and stat("Standard error", f"{se} {unit}", "of that mean"),
            stat(f"{self._level} interval", ends, unit),
            part.area and stat("Total", whole, f"on {page.quantity(part.area, 'ha')}"),
            needed and stat(goal, more, f"about {needed:,} in all", help=proviso),
        )

    def _all(self) -> Markup:
        rows, method = [], self._method
        for name, found in self._part.estimates.items():
            unit, factor = self._unit(name)
            rows.append((f"{label_of(name, method)} ({unit})", *_cells(found, factor)))
        return self._table("All that it gives", "Attribute", rows, self._all_numbers)

    def _all_numbers(self) -> Columns:
        names, found = zip(*self._part.estimates.items(), strict=True)
        units, factors = zip(*map(self._unit, names), strict=True)
        mean, se, low, high = np.array([(e.mean, e.se, e.low, e.high) for e in found]).T * factors
        return {
            "attribute": [label_of(name, self._method) for name in names],
            "unit": units,
            "mean": mean,
            "standard error": se,
            f"{self._level} interval from": low,
            f"{self._level} interval to": high,
        }

    def _table(
        self, title: str, first: str, rows: Sequence[Sequence[str]], data: Callable[[], Columns]
    ) -> Markup:
        header = first, "Mean", "Standard error", f"{self._level} interval"
        save = controls.button("Save as CSV", "export", "estimates")
        css = "field-estimates.cwd-tally-estimates"
        return box(title, table(header, rows, "Estimates"), css=css, tools=save, data=data)
