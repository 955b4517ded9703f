"""One log and its zone, seen on the hillside and on the map."""

from functools import partial
from typing import Any

import numpy as np
from markupsafe import Markup

from cwdcore.arrays import Floats
from cwdcore.survey.slope import grade
from cwdcore.survey.tilt import TiltedLog
from cwdcore.units import quantity
from dashboard.pages.base import Page
from dashboard.ui.axes import StickyLimit, axis_label
from dashboard.ui.chart import Chart
from dashboard.ui.elements import Columns
from dashboard.ui.layers import joined
from dashboard.ui.pictures import stacked
from dashboard.ui.plot_card import Key
from dashboard.views.prompt import Prompt

_SQUARE = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1], [-1, -1]])
_TURN, _RISE = np.radians([52, 21])
_CAMERA = np.array(
    [
        [np.cos(_TURN), np.sin(_TURN), 0],
        [-np.sin(_TURN) * np.sin(_RISE), np.cos(_TURN) * np.sin(_RISE), np.cos(_RISE)],
    ]
)
"""Looks uphill from the south-east, so that both the zone and the wedge of the slope show."""
_ZONE, _LOG = Key("zone", "zone", "wash"), Key("log", "stem")
_STRIPE = Key("lines that tally the log", "probe", "fill")
_OUTERMOST = Key("outermost lines that tally the log", "probe")


def _half_side(page: Page[Any], extent: StickyLimit, log: TiltedLog) -> float:
    """Half the side of a square that holds the flat zone and the log, however they are turned."""
    reach = np.hypot(*np.vstack([log.flat.outline, log.flat.needle]).T).max()
    return page.fit(extent, 1.05 * reach, log.method.name)


def _plan_chart(page: Page[Any], name: str) -> Chart:
    chart = page.chart(name, equal=True)
    # Equal scales settle the ticks after the margins, so leave room for the widest.
    chart.root.min_border_left = 58
    return chart


def _frame(page: Page[Any], chart: Chart, half: float, log: TiltedLog) -> None:
    """One frame for the ground and the map. A zone measured level is longer on the ground."""
    if log.incline.procedure == "level" or page.session.lesson_step:
        half /= np.cos(np.radians(max(log.incline.slope, 40)))
    ends = -half * page.scale("m"), half * page.scale("m")
    chart.limits(ends, ends)
    chart.labels(*(axis_label(name, "m", page.units) for name in ("sideways", "uphill")))


def _stripe(log: TiltedLog, half_length: float) -> Floats:
    """The two sides of the stripe in which a line tallies the log, shape (2, 2, 2)."""
    along = log.across[::-1] * [half_length, -half_length]
    sides = np.array([log.across, -log.across]) * log.size / 2
    return sides[:, None] + np.array([-along, along])


def size_of(page: Page[Any], log: TiltedLog) -> str:
    """The zone's area or width, with its unit."""
    return page.quantity(log.size, "m" if log.striped else "m²", 3)


class Hillside:
    """The ground as a tilted board, with the map below it."""

    def __init__(self, page: Page[Any]) -> None:
        self._page, self._extent = page, StickyLimit()
        self._chart = chart = page.chart("hillside", equal=True, axes="")
        self._sheet, self._board = chart.area("ghost", 0.14), chart.area("stem", 0.13)
        self._contours, self._edges = chart.line("stem", 1, alpha=0.3), chart.line("ghost", 1.5)
        self._plumbs, self._angle = chart.line("ghost", 1.5, "dotted"), chart.line("ink", 1.5)
        self._zone, self._lines = chart.area("zone", edge=2.5), chart.line("probe", 2)
        self._log, self._shadow = chart.line("stem", 7), chart.line("stem", 4)
        self._names = chart.text("muted", "right", "bottom", (-2, -8), size=16)
        self._beta = chart.text("ink", "left", "top", (6, 2), size=16)
        self._prompt = Prompt(chart)

    def card(self, log: TiltedLog) -> Markup:
        """Draw `log`, and return the card."""
        half = _half_side(self._page, self._extent, log)
        slope, square = log.incline.slope, half * _SQUARE

        def below(points: Floats) -> Floats:
            return points @ _CAMERA[:, :2].T

        def above(points: Floats, tilted: bool = True) -> Floats:
            rise = tilted * (log.height(points) - log.height(square[0]))
            return below(points) + (1.05 * half + rise)[..., None] * _CAMERA[:, 2]

        def both(paths: Floats) -> Floats:
            return joined([*above(paths), *below(paths)])

        self._sheet.show(*below(square).T)
        self._board.show(*above(square).T)
        self._edges.show(*both(square[None]))
        contours = [[[-half, y], [half, y]] for y in np.linspace(-half, half, 7)[1:-1]]
        self._contours.show(*joined(above(np.array(contours))))
        hanging = np.vstack([square[:3], log.needle])
        self._plumbs.show(*joined(np.stack([above(hanging), below(hanging)], axis=1)))
        self._zone.show(*both(log.outline[None]))
        self._lines.show(*(both(_stripe(log, 0.75 * half)) if log.striped else ([], [])))
        self._log.show(*above(log.needle).T)
        self._shadow.show(*below(log.needle).T)
        west = square[3] * [1, -0.15]
        self._names.show(*np.array([above(west), below(west)]).T, ["Ground", "Map"])

        # The angle stands in the vertical plane of the board's east side.
        hinge, level = above(square[1:3], tilted=False)
        turn = np.radians(np.linspace(0, slope, 16))[:, None]
        arc = hinge + 0.8 * half * (np.cos(turn) * _CAMERA[:, 1] + np.sin(turn) * _CAMERA[:, 2])
        self._angle.show(*joined([np.array([hinge, level]), arc]))
        self._beta.show(*arc[0], quantity(slope, "°"))
        top = half * (1.55 + 1.9 * grade(max(slope, 45)))
        self._chart.limits((-1.45 * half, 1.45 * half), (-0.55 * half, top))
        invitation = "The ground is flat.\nTilt it, and watch the map."
        self._prompt.show(0, 2.5 * half, "" if slope else invitation)

        if not slope:
            caption = "On flat ground the two zones are the same."
        elif log.incline.procedure == "ground":
            caption = "Seen from above, the zone is squeezed."
        else:
            caption = "Held level, the zone is that of the log's shadow."
        summary = (
            f"A log inclined at {log.inclination:.0f}° on a slope of {quantity(slope, '°')}, "
            f"with its zone on the ground and on the map below. {caption}"
        )
        return self._chart.card(
            "On the hillside",
            summary,
            caption=caption,
            saved_keys=(_ZONE, _LOG, _OUTERMOST) if log.striped else (_ZONE, _LOG),
            data=partial(self._table, log, half),
        )

    def _table(self, log: TiltedLog, half: float) -> Columns:
        """The places that are drawn in perspective, measured from the log's midpoint."""
        paths = {"zone": log.outline, "log": log.needle, "ground": half * _SQUARE}
        if log.striped:
            sides = enumerate(_stripe(log, 0.75 * half), 1)
            paths |= {f"outermost line {number}": side for number, side in sides}
        page, metre = self._page, self._page.scale("m")
        x, y, z = (axis_label(name, "m", page.units) for name in ("sideways", "uphill", "height"))
        return stacked(
            [
                {
                    "series": name,
                    x: metre * at[:, 0],
                    y: metre * at[:, 1],
                    z: metre * log.height(at),
                }
                for name, at in paths.items()
            ]
        )


class FaceOn:
    """The zone as it lies on the ground, seen square to the slope."""

    def __init__(self, page: Page[Any]) -> None:
        self._page, self._extent = page, StickyLimit()
        self._chart = chart = _plan_chart(page, "ground")
        self._zone, self._log = chart.area("zone", edge=2.5, pin=True), chart.line("stem", 5)

    def card(self, log: TiltedLog) -> Markup:
        """Draw `log`, and return the card."""
        page, metre = self._page, self._page.scale("m")
        outline = metre * log.face_on(log.outline).T
        self._zone.show(*outline)
        self._log.show(*metre * log.face_on(log.needle).T)
        _frame(page, self._chart, _half_side(page, self._extent, log), log)
        wide, long = (page.quantity(size / metre, "m", 3) for size in np.ptp(outline, axis=1))
        summary = f"On the ground the zone is {wide} along the contours and {long} up the slope."
        series = {"zone": self._zone, "log": self._log}
        return self._chart.card(
            "On the ground", summary, note=summary, saved_keys=(_ZONE, _LOG), series=series
        )


class MapView:
    """The zone from straight above, beside the one that the estimator assumes."""

    def __init__(self, page: Page[Any]) -> None:
        self._page, self._extent = page, StickyLimit()
        self._chart = chart = _plan_chart(page, "plan")
        self._stripe, self._flat = chart.area("probe", 0.1), chart.line("ghost", 2, "dashed")
        self._zone, self._sides = chart.area("zone", edge=2.5, pin=True), chart.line("probe", 2)
        self._log = chart.line("stem", 5)

    def card(self, log: TiltedLog, explain: bool = False) -> Markup:
        """Draw `log`, and return the card. With `explain`, its legend has room for the stripe."""
        page, metre = self._page, self._page.scale("m")
        half = _half_side(page, self._extent, log)
        flat, sides = [log.flat.outline], np.empty((0, 2, 2))
        if log.striped:
            flat, sides = [*flat, *_stripe(log.flat, 6 * half)], _stripe(log, 6 * half)
        self._stripe.show(*metre * np.vstack([*sides[:1], *sides[1:, ::-1], np.empty((0, 2))]).T)
        self._sides.show(*metre * joined(sides))
        self._flat.show(*metre * joined(flat))
        self._zone.show(*metre * log.outline.T)
        self._log.show(*metre * log.needle.T)
        _frame(page, self._chart, half, log)
        legend, saved_keys = [_ZONE, Key("if flat", "ghost", "dash")], [_LOG]
        if log.striped:
            (legend if explain else saved_keys).append(_STRIPE)
        what = "width across the line" if log.striped else "area"
        summary = (
            f"On the map the zone's {what} is {size_of(page, log)}, "
            f"against {size_of(page, log.flat)} on flat ground."
        )
        series = {
            "zone": self._zone,
            "if flat": self._flat,
            "log": self._log,
            "outermost lines": self._sides,
        }
        return self._chart.card(
            "On the map", summary, legend, note=summary, saved_keys=tuple(saved_keys), series=series
        )
