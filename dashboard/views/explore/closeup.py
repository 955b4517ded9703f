"""One log and its inclusion zone, turned so that the log lies along the page."""

from dataclasses import replace
from functools import partial
from typing import Any, cast

import numpy as np
from markupsafe import Markup

from cwdcore.arrays import Floats
from cwdcore.methods.base import LogMethod, Mark, Method
from cwdcore.methods.layout import FLAT, Layout
from cwdcore.methods.shapes import Ring
from cwdcore.survey.crew_errors import Crew
from cwdcore.survey.design import Design
from cwdcore.survey.sighting import Sight
from cwdcore.survey.zones import ONE_ZONE_DETAIL, on_map, rings_of
from dashboard.ui.axes import StickyLimit, axis_label, round_up
from dashboard.ui.elements import Columns
from dashboard.ui.layers import joined
from dashboard.ui.markup import join
from dashboard.ui.pictures import series_table
from dashboard.ui.plot_card import Key, icon
from dashboard.views.canvas import Canvas
from dashboard.views.crew_view import in_words
from dashboard.views.explore.closeup_crew import LogCrew
from dashboard.views.explore.closeup_parts import (
    EarlierZone,
    Extent,
    caption,
    extent,
    printed_note,
    zone_facts,
)
from dashboard.views.explore.log_layers import LogLayers, shape_facts
from dashboard.views.explore.stance import Stance
from dashboard.views.settings import design_words
from dashboard.views.tract_map import as_line

_TOOLS = icon("branch", "Add a branch", "add_branch", "B")
_LONGEST = 1.6
"""The picture is at most this many times as wide as tall, so that the person has room."""
_NO_LINE = np.empty((2, 0))


def _as_mistaken(design: Design, one: Layout[Any]) -> list[Ring]:
    """One log's zone as a crew has it that mistakes its shape, if that is another zone."""
    if not design.crew.keys:
        return []
    method = design.method
    read = replace(one, stems=Crew(method, one, design.rules.errors).mistaken())
    if read.stems is one.stems or np.allclose(method.area(read), method.area(one)):
        return []
    return method.outline(read, ONE_ZONE_DETAIL)


def _turned(points: Floats, turn: float) -> Floats:
    cos, sin = np.cos(turn), np.sin(turn)
    return points @ np.array([[cos, -sin], [sin, cos]])


def _width(outline: Floats) -> float:
    """How far an outline goes to one side of the log."""
    return float(np.fmax.reduce(outline[1], initial=0))


def _reach(design: Design, stem: int, outline: Floats) -> Floats:
    """How far along and across the log a close-up must show."""
    half = design.stems.needle[stem] / 2
    reach = np.fmax.reduce(np.abs(outline), axis=1)
    if design.method.stripe_axis is not None:
        # A stripe runs right across the tract: show only its stretch beside the log.
        side = np.broadcast_to(design.reach.side, len(design.stems))[stem]
        reach = np.minimum(reach, half + 1.2 * side)
    return np.maximum(reach, (half, 0))


class LogCloseUp:
    """A detailed page adds the log's parts and sizes, and handles to shape it."""

    held = False
    """Whether the view stays as it was, though the needle turns: a branch is being dragged."""

    def __init__(self, canvas: Canvas) -> None:
        self._canvas = canvas
        self._chart = chart = canvas.chart("zone", equal=True, axes="")
        self._limited, self._free = chart.area("limited", 0.25), chart.area("zone", 0.2)
        self._flat, self._earlier = chart.line("ghost", 2, "dotted"), EarlierZone(canvas, chart)
        self._guide = chart.line("zone", 1.5, "dashed")
        self._wood = LogLayers(canvas, chart)
        self._outline = chart.line("zone", 2.5, pin=True)
        self._mistaken = chart.line("miss", 2, "dashed")
        self._ruler, self._crew = chart.line("ink", 1.2), LogCrew(chart)
        self._track, self._caliper = chart.line("grid", 4), chart.line("estimate", 4)
        self._knob = chart.handles("thicken", role="estimate", along="y")
        self._girth = chart.text(offset=(0, -4), size=13)
        self._labels = chart.text(baseline="top", offset=(0, 14))
        self._below = chart.text(baseline="top", offset=(0, 3), size=13)
        chart.screen_only(self._track, self._caliper, self._girth)
        self._width, self._height, self._thickest = Extent(canvas), Extent(canvas), StickyLimit()

    def card(
        self, design: Design, stem: int, stance: Stance | None, before: Design | None = None
    ) -> Markup:
        """The card of one log, with a person at the `stance`, and its zone as it was `before`."""
        canvas, method, one = self._canvas, design.method, design.layout.alone(stem)
        log, self.held = one.stems, self.held and canvas.dragging
        turn = np.radians(log.angle[0])
        if not self.held:
            self._turn, self._centre = turn, np.array([log.x[0], log.y[0]])
        half = float(log.needle[0] * design.incline.shadow(turn)) / 2
        marks = method.marks(one) if canvas.detailed else []
        outline, guide, zone_keys = self._show_zone(design, stem, before)
        mistaken = self._along(one, _as_mistaken(design, one))
        self._mistaken.show(*mistaken)
        tips = self._wood.show(log, design.incline, self._turned)

        wide, tall = self._frame(design, stem, np.hstack([outline, mistaken]), guide, tips)
        left = -wide - (0.35 if canvas.detailed else 0.1) * tall
        shrink = half / max(float(one.span[0]) / 2, 1e-12)
        self._annotate([] if self.held else marks, shrink, left, tall)
        self._show_caliper(float(log.butt_diameter[0]), left, tall, stem)
        self._chart.limits((left - 0.25 * tall, wide), (-tall, tall))
        seen = self._crew.show(design, stem, stance, half, (wide, tall), self._turned)
        cuts = self._wood.show_cuts(self._cut_at(design, one, seen))

        entries = self._sizes(one, marks) if canvas.detailed else {}
        entries |= zone_facts(canvas, design, stem)
        if cuts and seen and canvas.detailed:
            more = f" and {len(cuts) - 2} more" if len(cuts) > 3 else ""
            entries["cuts"] = ", ".join(cuts[: 2 if more else 3]) + more
        legend = (
            self._crew.key,
            *zone_keys,
            Key("as the crew has it", "miss", "dash") if mistaken.size else None,
            Key("needle", "ink", "dash") if log.bent[0] else None,
            Key("cuts", "probe", "dot") if cuts else None,
        )
        summary = f"{method.rule} " + ", ".join(f"{k} {v}" for k, v in entries.items()) + "."
        verdict = in_words(canvas, seen) if seen else ""
        thickened = not log.bent[0]
        return self._chart.card(
            join("Log ", str(log.id[0])[:24], " and its zone"),
            f"{summary} {verdict}." if seen else summary,
            legend,
            caption=caption(canvas, design, entries, seen, thickened),
            table=entries,
            beside=_TOOLS,
            note=printed_note(design, verdict, thickened),
            data=partial(self._outlines, method.guide_label),
            settings=partial(design_words, canvas, design),
        )

    def _outlines(self, guide: str) -> Columns:
        """Those of the zones, from the log's middle. The log itself is not drawn to scale."""
        series = {
            "zone": self._outline,
            guide: self._guide,
            "zone if flat": self._flat,
            "zone as the crew has it": self._mistaken,
        }
        x, y = (axis_label(way, "m", self._canvas.units) for way in ("along the log", "across it"))
        return series_table(series, x, y, self._canvas.scale("m"))

    def _show_zone(
        self, design: Design, stem: int, before: Design | None
    ) -> tuple[Floats, Floats, list[Key]]:
        """Draw the zone, and those that it is compared with.

        Returns its outline, the outline that it would have without a limit, and the keys.
        """
        method, one, keys = design.method, design.layout.alone(stem), []
        rings = rings_of(design, stem)
        outline = self._along(one, rings)
        self._outline.show(*outline)
        if self._fill(method, one, rings, outline):
            keys.append(Key("limit holds", "limited", "fill"))

        guide = self._along(one, method.guides(one, ONE_ZONE_DETAIL))
        self._guide.show(*guide)
        if guide.size:
            keys.append(Key(method.guide_label, "zone", "dash"))

        flat = _NO_LINE
        if design.incline.slope:
            level = replace(method.lay_out(one.stems, FLAT, one.bounds), attribute=one.attribute)
            flat = self._along(level, method.outline(level, ONE_ZONE_DETAIL))
            keys.append(Key("if flat", "ghost", "dotted"))
        self._flat.show(*flat)
        return outline, guide, keys + self._earlier.show(outline, stem, design, before)

    def _frame(
        self, design: Design, stem: int, outline: Floats, guide: Floats, tips: Floats
    ) -> tuple[float, float]:
        """Half the picture's width and height, for a zone's `outline` and the `tips` of limbs."""

        def reach_in(other: Design) -> Floats:
            if other is design:
                return _reach(design, stem, outline)
            alone = other.layout.alone(stem)
            zone = self._along(alone, other.method.outline(alone, 12), own=True)
            return _reach(other, stem, zone)

        along, across = np.max(
            [*extent(self._canvas, design, stem, reach_in), *np.abs(tips)], axis=0
        )
        wide = self._width.fit(along, 1.15 * along, stem)
        needed = max(along / _LONGEST, across)
        roomy = 1.15 * needed
        if not self._canvas.lesson_step:
            # Leave room to grow, and if there is a limit, for much of what it cuts off.
            roomy = max(roomy, np.clip(1.02 * _width(guide), 1.4 * across, 1.8 * across))
        tall = self._height.fit(needed, roomy, stem)
        return max(wide, tall / 2), tall

    def _sizes(self, one: Layout[Any], marks: list[Mark]) -> dict[str, str]:
        """The lengths that the method marks, or else the needle's, and the log's shape."""
        canvas, log = self._canvas, one.stems
        sizes = {m.name or m.symbol: canvas.quantity(m.size, m.unit, 3) for m in marks}
        sizes = sizes or {log.needle_symbol: canvas.quantity(log.needle[0], "m", 3)}
        return sizes | shape_facts(log)

    def _cut_at(self, design: Design, one: Layout[Any], seen: Sight | None) -> float | None:
        """Where to cut a piece: at the crew's perpendicular, or else where it has most wood."""
        if not design.method.facts.perpendicular or not one.stems.bent[0]:
            return None
        if seen:
            u = one.to_frame(seen.aim[0], seen.aim[1])[0]
            return float(one.place(u, np.array([0]))[0]) if seen.test == "tape" else None
        t = np.linspace(0.05, 0.95, 19)
        wood = np.ravel(one.stems.cut(t[:, None]).of("length"))
        return float(np.median(t[wood > 0.97 * wood.max()][:5]))

    def _along(self, one: Layout[Any], rings: list[Ring], own: bool = False) -> Floats:
        """Rings of a layout of one log as one x and one y: in this view, or in the log's `own`."""
        if not rings:
            return _NO_LINE
        paths = on_map(one, rings)
        if not own:
            return as_line([self._turned(path) for path in paths])
        centre, turn = (one.stems.x[0], one.stems.y[0]), np.radians(one.stems.angle[0])
        return as_line([_turned(path - centre, turn) for path in paths])

    def on_map(self, x: float, y: float) -> Floats:
        """A place in the close-up as a point of the map, in metres."""
        return self._centre + _turned(np.array([x, y]), -self._turn)

    def diameter_at(self, y: float) -> float:
        """The butt diameter, in metres, for which the caliper's knob is at `y`."""
        foot, per_metre = self._caliper_scale
        return (y - foot) / per_metre

    def _show_caliper(self, diameter: float, x: float, tall: float, stem: int) -> None:
        """A slider for the butt, whose true edges would be too close together to take hold of."""
        canvas, foot = self._canvas, -0.55 * tall
        thickest = canvas.fit(self._thickest, max(0.8, 1.25 * diameter), stem)
        self._caliper_scale = foot, 0.95 * tall / thickest
        if not canvas.detailed:
            for part in (self._track, self._caliper, self._knob, self._girth):
                part.clear()
            return
        knob = foot + diameter * self._caliper_scale[1]
        self._track.show(x, [foot, 0.4 * tall])
        self._caliper.show(x, [foot, knob])
        size = canvas.quantity(100 * diameter, "cm", 3)
        self._knob.show((x, knob), [f"Thicken the log, whose butt is {size}"])
        self._girth.show(x, 0.4 * tall, f"butt\n{size}")

    def _turned(self, points: Floats) -> Floats:
        return _turned(points - self._centre, self._turn)

    def _fill(
        self, method: Method[Any], one: Layout[Any], rings: list[Ring], outline: Floats
    ) -> bool:
        """Tint the zone. Returns whether a stretch where the limit holds has its own colour."""
        stretches = cast(LogMethod, method).limited_stretches(one) if self._canvas.detailed else []
        if not stretches:
            # Gauged limbs' zones lie within each other, and a tint would leave overlaps white.
            nested = method.facts.gauge and len(rings) > 1
            self._free.show(*(_NO_LINE if nested else outline))
            self._limited.clear()
            return False
        for layer, wanted in ((self._limited, True), (self._free, False)):
            own = [(start, end) for limited, start, end in stretches if limited == wanted]
            parts = [Ring(u.clip(start, end), v) for u, v in rings for start, end in own]
            layer.show(*self._along(one, parts))
        return any(limited for limited, _, _ in stretches)

    def _annotate(self, marks: list[Mark], shrink: float, left: float, tall: float) -> None:
        """Name the parts, mark the transition, and lay a scale bar in the corner."""
        canvas = self._canvas
        spans = [m for m in marks if (m.end - m.start) * shrink > tall / 14 and m.symbol != "L_n"]
        middles = [shrink * (m.start + m.end) / 2 for m in spans]
        self._labels.show(middles, 0, [m.symbol for m in spans])
        bar = round_up(tall * canvas.scale("m") / 5, (1, 2, 5, 10)) / canvas.scale("m")
        foot = -0.8 * tall
        cuts = [mark for mark in marks if mark.start == mark.end and mark.size > 0]
        at = [shrink * mark.start for mark in cuts]
        ruler = np.array([(left - bar / 2, foot), (left + bar / 2, foot)])
        self._ruler.show(*joined([ruler, *(np.array([(x, 0), (x, foot)]) for x in at)]))
        self._below.show([left, *at], foot, [canvas.quantity(bar, "m"), *(m.symbol for m in cuts)])
