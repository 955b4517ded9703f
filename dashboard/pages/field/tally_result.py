"""A tally's result on the page: its headline figures, its plots and its tables."""

import math
from collections.abc import Sequence

from markupsafe import Markup

from cwdcore.errors import worded
from cwdcore.stems.attributes import ATTRIBUTES
from cwdcore.tallies.estimates import TallyResult
from cwdcore.tallies.means import Estimate
from cwdcore.tallies.wording import label_of, piece_noun
from cwdcore.units import conversion, counted, figure, plain_percent
from dashboard.pages.base import Page
from dashboard.pages.field import preview
from dashboard.pages.field.options import Options
from dashboard.pages.field.tally_charts import GroupsChart, PointsChart
from dashboard.pages.field.tally_design import TallyDesign
from dashboard.pages.shared.topics import interval_text
from dashboard.ui import controls
from dashboard.ui.markup import box, grid, join, stat, stats, table

_WHOLE = "All points"


def parts_of(result: TallyResult) -> dict[str, TallyResult]:
    """What can be shown: the whole, unless it has several visits; each group; each change."""
    changes = {f"Change, {name}": change for name, change in result.changes.items()}
    return ({_WHOLE: result} if result.estimates else {}) | dict(result.groups) | changes


def _period_of(part: TallyResult, result: TallyResult) -> str:
    """The visits that a part is the change between; empty if it is no change."""
    return next((name for name, change in result.changes.items() if change is part), "")


class ResultCards:
    """Draws the result of a tally by `design`."""

    def __init__(self, page: Page[Options], design: TallyDesign) -> None:
        self._page = page
        self._method, self._wanted = design.method, design.attribute

    def _attribute(self, result: TallyResult) -> str:
        return self._wanted if self._wanted in result.attributes else result.leading

    def _shortfall(self, result: TallyResult) -> str:
        """Why the figures are not of the attribute that was asked for, if they are not."""
        if self._wanted in result.attributes:
            return ""
        wanted = label_of(self._wanted, self._method).lower()
        if needs := worded(result.needs.get(self._wanted, "")):
            return f"Without each {piece_noun(self._method)}'s {needs}, it gives no {wanted}. "
        return f"It gives no {wanted}. "

    def answer(self, result: TallyResult, shown: str) -> str:
        """The estimate of the part that is `shown`, as a sentence."""
        attribute, part = self._attribute(result), parts_of(result)[shown]
        found, (unit, factor) = part.estimates[attribute], self._unit(attribute)
        what = label_of(attribute, self._method).lower()
        if period := _period_of(part, result):
            what = f"change in {what} ({period[:40]})"
        elif part is not result:
            what += f" ({shown[:40]})"
        mean = figure(found.mean * factor)
        says = f"{self._shortfall(result)}It puts the {what} at {mean} {unit}"
        if math.isnan(found.se) or found.se <= 1e-9 * abs(found.mean):
            return f"{says}, but cannot tell how sure that is."
        margin = figure((found.high - found.mean) * factor, 3)
        return f"{says}, give or take {margin} {unit}, with {plain_percent(part.level)} confidence."

    def draw(self, result: TallyResult, shown: str, sheet: Markup) -> Markup:
        """All of it, with the figures of the part that is `shown`, and the file's `sheet`."""
        attribute, parts = self._attribute(result), parts_of(result)
        part, level = parts[shown], plain_percent(result.level)
        unit, factor = self._unit(attribute)
        top = [self._page.lazy(PointsChart).card(part.estimates[attribute], unit, factor, level)]
        if result.groups:
            each = {name: p.estimates[attribute] for name, p in parts.items() if p is not result}
            top.append(self._page.lazy(GroupsChart).card(each, unit, factor, level))
            if self._page.detailed:
                rows = [(name, *self._cells(found, factor)) for name, found in each.items()]
                top.append(self._table("Each group", unit, rows[:200], level))
        elif self._page.detailed:
            top.append(self._all(part, level))
        above = grid(top, columns=" ".join("1fr" for _ in top))
        below = grid(sheet, preview.notes_box(result.notes), columns="3fr 1fr")
        name = "" if part is result else shown
        return join(
            preview.understood(f"{result.understood}. Method: {self._method.title}.", result.notes),
            self._figures(part, attribute, name, bool(_period_of(part, result))),
            grid(above, below, columns="1fr", rows="6fr 5fr"),
        )

    def _unit(self, attribute: str) -> tuple[str, float]:
        unit = ATTRIBUTES[attribute].unit
        name, factor = conversion(f"{unit}/ha", self._page.units)
        return name if unit else self._method.kind + name, factor

    def _figures(self, part: TallyResult, attribute: str, name: str, is_change: bool) -> Markup:
        page, found, (unit, factor) = self._page, part.estimates[attribute], self._unit(attribute)
        method, (_, se, ends) = self._method, self._cells(found, factor)
        tallied = part.pieces and not is_change and counted(part.pieces, piece_noun(method))
        weighted = abs(found.mean - found.values.mean()) > 1e-9 * abs(found.mean)
        about = name[:40] or ("weighted by the strata" if weighted else "the mean of the points")
        margin, needed = page.options.precision, None
        if not is_change and (page.detailed or margin != Options.precision.default):
            needed = found.points_for(margin / 100, part.level)
        more = needed and (f"{needed - part.points:,} more" if needed > part.points else "no more")
        whole = part.area and page.quantity(found.mean * part.area, ATTRIBUTES[attribute].unit)
        mean = f"{figure(found.mean * factor)} {unit}"
        goal, proviso = f"Points for ± {margin:g} %", "If further points vary as these do."
        return stats(
            stat("Points", f"{part.points:,}", f"{tallied} tallied" if tallied else ""),
            stat(label_of(attribute, method), mean, about, role="estimate"),
            page.detailed and stat("Standard error", f"{se} {unit}", "of that mean"),
            stat(f"{plain_percent(part.level)} interval", ends, unit),
            part.area and stat("Total", whole, f"on {page.quantity(part.area, 'ha')}"),
            needed and stat(goal, more, f"about {needed:,} in all", help=proviso),
        )

    def _cells(self, found: Estimate, factor: float) -> tuple[str, str, str]:
        mean = figure(found.mean * factor, 3)
        if math.isnan(found.se):
            return mean, "–", "–"
        ends = interval_text(found.low * factor, found.high * factor)
        return mean, figure(found.se * factor, 3), ends

    def _all(self, result: TallyResult, level: str) -> Markup:
        rows, method = [], self._method
        for name, found in result.estimates.items():
            unit, factor = self._unit(name)
            rows.append((f"{label_of(name, method)} ({unit})", *self._cells(found, factor)))
        return self._table("All that it gives", "Attribute", rows, level)

    def _table(self, title: str, first: str, rows: Sequence[Sequence[str]], level: str) -> Markup:
        header = first, "Mean", "Standard error", f"{level} interval"
        save = controls.button("Save as CSV", "export", "estimates")
        return box(title, table(header, rows, "Estimates"), css="field-estimates", tools=save)
