"""Your tally: each point's estimate, and then their mean with its interval."""

from functools import cached_property, partial
from typing import Any

import numpy as np
from markupsafe import Markup

from cwdcore.files.meaning.tallies import tally_roles
from cwdcore.files.options import MAX_BYTES
from cwdcore.files.reading import read_tally
from cwdcore.files.tables.document import Document
from cwdcore.files.writing.tally_exports import template_csv
from cwdcore.methods.registry import METHODS
from cwdcore.stems.attributes import ATTRIBUTES
from cwdcore.tallies.estimates import Estimate, TallyResult, estimate_tally
from cwdcore.tallies.protocols import protocol, tally_methods
from cwdcore.units import conversion, figure
from dashboard.pages.base import Page, Screen
from dashboard.pages.field import preview
from dashboard.pages.field.options import Options
from dashboard.pages.field.upload import Desk, read
from dashboard.pages.shared.design_controls import method_controls
from dashboard.pages.shared.topics import interval_text
from dashboard.ui import controls
from dashboard.ui.axes import round_up
from dashboard.ui.markup import box, grid, join, note, rich, stat, stats, table, tag
from dashboard.ui.plot_card import Key

SIMULATED_POINTS = 20
_MOST_DOTS = 5000


def _per_area(attribute: str, page: Page[Any]) -> tuple[str, float]:
    unit = ATTRIBUTES[attribute].unit
    name, factor = conversion(f"{unit}/ha", page.units)
    return name if unit else page.scenario.kind + name, factor


class PointsChart:
    """One dot a point, over the interval for their mean."""

    def __init__(self, page: Page[Any]) -> None:
        self._chart = chart = page.chart("tally-points")
        self._band, self._mean = chart.bars("estimate", 0.18), chart.line("estimate", 2.5)
        self._dots = chart.dots("probe", 9)

    def card(self, found: Estimate, unit: str, factor: float, level: str) -> Markup:
        """The chart, with values multiplied by `factor` into `unit`."""
        step, count = found.values.size // _MOST_DOTS + 1, found.values.size
        low, mean, high = found.low * factor, found.mean * factor, found.high * factor
        self._dots.show(np.arange(1, count + 1)[::step], found.values[::step] * factor)
        self._band.show(0.5, count + 0.5, low, high)
        self._mean.show([0.5, count + 0.5], [mean, mean])
        top = round_up(1.04 * max(found.values.max() * factor, high))
        self._chart.limits((0.5, count + 0.5), (min(low, 0) - 0.04 * top, top))
        stride = round_up(max(count / 7, 1), (1, 2, 5, 10))
        self._chart.ticks("x", np.arange(stride, count + 1, stride).tolist())
        self._chart.labels("point, in the file's order", f"estimate ({unit})")
        summary = (
            f"{count:,} points, of which {np.count_nonzero(found.values):,} are above 0, have a "
            f"mean of {figure(mean)} {unit}."
        )
        legend = Key("mean", "estimate"), Key(f"{level} interval", "estimate", "fill")
        return self._chart.card("Each point's estimate", summary, legend)


class Tallies:
    """The topic. `ready` is the estimate of the file as it is now set up."""

    def __init__(self, page: Page[Options]) -> None:
        self._page = page
        self.desk: Desk[TallyResult] = Desk(page, "tally")
        self.ready: TallyResult | None = None

    @cached_property
    def _points(self) -> PointsChart:
        return PointsChart(self._page)

    def draw(self) -> Screen:
        """The file's estimates under the scenario's method."""
        desk, method, options = self.desk, self._page.scenario.method, self._page.options
        self.ready = None
        if method.name not in tally_methods():
            text = f"Tallies cannot be read for this method, {method.title}. Choose another."
            return Screen(self._design(), box("Estimate from your tally", tag("p", text)))

        def estimate(document: Document, **reading: Any) -> TallyResult:
            tally = read_tally(document, method, **reading)
            return estimate_tally(tally, options.points, options.level)

        roles, context = tally_roles(method), (method, options.points, options.level)
        if desk.refresh(context, partial(read, kind="tally", roles=roles, reader=estimate)):
            self.ready = desk.outcome.result
        if desk.upload is None:
            return Screen(self._sidebar(), grid(self._invitation(), columns="1fr"))
        sheet = preview.preview(desk, roles)
        if (result := desk.outcome.result) is None:
            return Screen(self._sidebar(), (preview.refusal(desk), grid(sheet, columns="1fr")))
        wanted = self._page.scenario.rules.attribute
        attribute = wanted if wanted in result.estimates else result.leading
        found, (unit, factor) = result.estimates[attribute], _per_area(attribute, self._page)
        level = f"{100 * result.level:g} %"
        ends = interval_text(found.low * factor, found.high * factor)
        mean = f"{figure(found.mean * factor)} {unit}"
        figures = stats(
            stat("Points", f"{result.points:,}", f"{result.pieces:,} pieces tallied"),
            stat(ATTRIBUTES[attribute].label, mean, "the mean of the points", role="estimate"),
            stat("Standard error", f"{figure(found.se * factor, 3)} {unit}", "of that mean"),
            stat(f"{level} interval", ends, unit),
        )
        chart = self._points.card(found, unit, factor, level)
        below = grid(preview.notes_box(result.notes), self._all(result, level), columns="2fr 3fr")
        return Screen(self._sidebar(), (figures, grid(grid(sheet, chart), below, columns="1fr")))

    def _all(self, result: TallyResult, level: str) -> Markup:
        rows = []
        for name, found in result.estimates.items():
            unit, factor = _per_area(name, self._page)
            mean, se = (figure(value * factor, 3) for value in (found.mean, found.se))
            ends = interval_text(found.low * factor, found.high * factor)
            rows.append((f"{ATTRIBUTES[name].label} ({unit})", mean, se, ends))
        everything = table(("Attribute", "Mean", "SE", f"{level} interval"), rows, "Estimates")
        save = controls.button("Save as CSV", "export", "estimates")
        return box("All that it gives", everything, css="field-estimates", tools=save)

    def _design(self) -> Markup:
        page, method = self._page, self._page.scenario.method
        readable = [name for name in tally_methods() if METHODS[name].kind == method.kind]
        titles = {name: METHODS[name].title for name in (*readable, method.name)}
        menu = page.control("method", help=method.rule, label="Tallied by", choices=titles)
        if method.name not in readable:
            return join(page.tabs("stems"), menu)
        idle = set(method.settings()) - {p.key for p in protocol(method).parameters()}
        return join(page.tabs("stems"), menu, method_controls(page, leave_out=tuple(idle)))

    def _sidebar(self) -> Markup:
        page, has_file = self._page, self.desk.upload is not None
        picker = controls.upload("Open a tally…", "tally_file", MAX_BYTES, preview.ACCEPT)
        if not has_file:
            return join(
                picker, controls.button("Example tally", "example", "tally"), self._design()
            )
        result, hint = self.desk.outcome.result, "Raise it if empty points have no row."
        visited = page.options.points or (result.points if result else 0)
        return join(
            controls.buttons(picker, controls.button("Close", "close_file", "tally")),
            self._design(),
            controls.control(Options.points, visited, page.units, hint=hint),
            page.controls(("attribute", "level")),
            preview.reading_controls(
                self.desk, page.scenario.kind, ("diameter", "length", "angle")
            ),
        )

    def _invitation(self) -> Markup:
        page, method = self._page, self._page.scenario.method
        header = template_csv(method, page.units).strip().split(",")
        place = protocol(method).place
        habits = (
            "One row for each tallied piece, or a count for each point.",
            "Give an empty point a row with its name alone: it counts as 0.",
            any(name.startswith("diameter") for name in header)
            and f"Measure the diameter {place}.",
            "Leave out what you did not measure. You are told which estimates that rules out.",
        )
        actions = controls.buttons(
            controls.button("Save this blank sheet", "export", "template"),
            controls.button(f"Simulate {SIMULATED_POINTS} points", "simulate"),
        )
        return box(
            "Estimate from your tally",
            tag("p", tag("b", f"{method.title}. "), rich(method.rule)),
            table(header, [[name] + [""] * (len(header) - 1) for name in "112"], "Blank sheet"),
            tag("ul", (tag("li", text) for text in habits if text)),
            controls.upload("Open your tally…", "tally_file", MAX_BYTES, preview.ACCEPT),
            actions,
            note("Estimates come from the same formulas as the sampling surface."),
            css="field-intro",
        )
