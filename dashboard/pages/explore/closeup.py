"""One log and its inclusion zone, turned so that the log lies along the page."""

from dataclasses import replace
from typing import Any, cast

import numpy as np
from markupsafe import Markup

from cwdcore.arrays import Floats
from cwdcore.methods.base import LogMethod, Mark, Method
from cwdcore.methods.critical_length import Cls
from cwdcore.methods.layout import FLAT, Layout
from cwdcore.methods.lines import Crossing
from cwdcore.methods.perpendicular import Perpendicular
from cwdcore.methods.proportional import Proportional
from cwdcore.methods.shapes import Ring
from cwdcore.survey.crew_errors import Crew
from cwdcore.survey.design import Design
from cwdcore.survey.point import PointTally
from cwdcore.survey.sighting import Sight, sight
from cwdcore.survey.zones import ONE_ZONE_DETAIL, on_map, rings_of
from dashboard.pages.base import Page
from dashboard.pages.explore.closeup_parts import Frame, extent, facts, zone_facts
from dashboard.pages.explore.log_layers import LogLayers, shape_facts
from dashboard.pages.shared.crew_view import crew_view, in_words
from dashboard.pages.shared.tract_map import as_line
from dashboard.ui.axes import Steady, round_up
from dashboard.ui.chart import Span
from dashboard.ui.layers import joined
from dashboard.ui.markup import join
from dashboard.ui.plot_card import Key, icon

_NAMES = {"d": "d at join"}
_TOOLS = icon("branch", "Add a branch", "add_branch", "B")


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


def _reach(design: Design, stem: int, outline: Floats, unlimited: Floats | None) -> Floats:
    """How far along and across the log a close-up must show."""
    half = design.stems.needle[stem] / 2
    reach = np.fmax.reduce(np.abs(outline), axis=1)
    if design.method.stripe_axis is not None:
        # A stripe runs right across the tract: show only its stretch beside the log.
        side = np.broadcast_to(design.reach.side, len(design.stems))[stem]
        reach = np.minimum(reach, half + 1.2 * side)
    if unlimited is not None:
        # Leave room for some of the zone that the limit cuts off.
        reach[1] = np.clip(np.fmax.reduce(unlimited), reach[1], 1.25 * reach[1])
    return np.maximum(reach, (half, 0))


def _beside(wide: float, tall: float) -> float:
    """Where the butt's slider and the scale bar stand, left of a frame of that half size."""
    return -1.05 * wide - max(0.4 * tall, 0.25 * wide)


class LogCloseUp:
    """The view keeps its scale during a drag, so that a zone is seen to grow."""

    held = False
    """Whether the view stays as it was, though the needle turns: a branch is being dragged."""

    def __init__(self, page: Page[Any]) -> None:
        self._page = page
        self._chart = chart = page.chart("zone", equal=True, axes="")
        self._limited, self._free = chart.area("limited", 0.25), chart.area("zone", 0.2)
        self._flat = chart.line("ghost", 2, "dotted")
        self._guide = chart.line("zone", 1.5, "dashed")
        self._outline = chart.line("zone", 2, pin=True)
        self._mistaken = chart.line("miss", 2, "dashed")
        self._wood = LogLayers(page, chart)
        self._critical, self._sights = chart.line("probe", 5), chart.line("probe", 1.5, "dashed")
        self._ruler = chart.line("ink", 1.2)
        self._gear, self._tape = chart.line("probe", 2), chart.line("probe", 2.5)
        self._too_far, self._crew = chart.line("muted", 2, "dotted"), chart.dots("ink", 5)
        self._pin = chart.handles("step", follow=[self._gear, self._crew])
        self._track, self._caliper = chart.line("grid", 4), chart.line("estimate", 4)
        self._knob = chart.handles("thicken", role="estimate", along="y")
        self._girth = chart.text(offset=(0, -4), size=13)
        self._thickest = Steady()
        self._labels = chart.text(offset=(0, -9))
        self._below = chart.text(baseline="top", offset=(0, 3), size=13)
        self._frame = Frame(page)

    def card(self, design: Design, stem: int, tally: PointTally | None) -> Markup:
        """Draw the log with index `stem`, and return its card."""
        page, method, one = self._page, design.method, design.layout.alone(stem)
        log, self.held = one.stems, self.held and page.dragging
        turn, centre = np.radians(log.angle[0]), np.array([log.x[0], log.y[0]])
        if not self.held:
            self._turn, self._centre = turn, centre
        half = float(log.needle[0] * design.incline.shadow(turn)) / 2
        rings, marks = rings_of(design, stem), method.marks(one)
        outline, guide = (
            self._along(one, rings),
            self._along(one, method.guides(one, ONE_ZONE_DETAIL)),
        )
        parts = [mark for mark in marks if mark.symbol in ("L_1", "L_2")]
        self._fill(method, one, rings)
        self._outline.show(*outline)
        beyond = guide.size > 0 and (not parts or parts[0].size > 0)
        self._guide.show(*(guide if beyond else ([], [])))
        sloping = design.incline.slope > 0
        flat = (
            replace(method.lay_out(log, FLAT, one.bounds), attribute=one.attribute)
            if sloping
            else one
        )
        self._flat.show(
            *self._along(flat, method.outline(flat, ONE_ZONE_DETAIL) if sloping else [])
        )
        mistaken = self._along(one, _as_mistaken(design, one))
        self._mistaken.show(*mistaken)
        tips = self._wood.show(log, design.incline, self._turned)

        def reach_in(other: Design) -> Floats:
            if other is design:
                return _reach(
                    design, stem, np.hstack([outline, mistaken]), guide[1] if parts else None
                )
            alone = other.layout.alone(stem)
            zone = self._along(alone, other.method.outline(alone, 12), own=True)
            return _reach(other, stem, zone, None)

        reach = np.max([*extent(page, design, stem, reach_in), *np.abs(tips)], axis=0)
        wide, tall = self._frame.fit((1.05 * reach[0], max(1.25 * reach[1], reach[0] / 4)), stem)
        self._annotate(
            [] if self.held else marks, half / max(float(one.span[0]) / 2, 1e-12), wide, tall
        )
        self._show_caliper(float(log.butt_diameter[0]), wide, tall, stem)
        seen = self._show_crew(design, stem, tally, half, (wide, tall))
        critical = self._show_critical(design, one, seen)

        entries = {_NAMES.get(m.symbol, m.symbol): page.quantity(m.size, m.unit, 3) for m in marks}
        entries = entries or {log.needle_symbol: page.quantity(log.needle[0], "m", 3)}
        entries |= {**shape_facts(log), **zone_facts(page, design, stem)}
        cuts = self._wood.show_cuts(self._cut_at(design, one, seen))
        if cuts:
            more = f" and {len(cuts) - 2} more" * (len(cuts) > 3)
            told = {"cuts": ", ".join(cuts[: 2 if more else 3]) + more}
            entries = dict([*entries.items()][:-1]) | told if seen else entries
        legend = (
            Key("limit holds", "limited", "fill") if parts and parts[0].size else None,
            Key("no limit" if parts else "from a point", "zone", "dash") if beyond else None,
            Key("may be hit from here", "zone", "fill") if method.random else None,
            Key("if flat", "ghost", "dotted") if sloping else None,
            Key("as the crew has it", "miss", "dash") if mistaken.size else None,
            Key("needle", "ink", "dash") if log.bent[0] else None,
            Key("cuts", "probe", "dot") if cuts else None,
            Key("critical length", "probe") if critical else None,
            Key("line", "probe") if isinstance(method, Crossing) else None,
        )
        summary = f"{method.rule} " + ", ".join(f"{k} {v}" for k, v in entries.items()) + "."
        summary += f" {in_words(page, seen)}." if seen else ""
        title = join("Zone of log ", str(log.id[0])[:24])
        caption = facts(entries, seen and crew_view(page, seen))
        return self._chart.card(title, summary, legend, caption=caption, beside=_TOOLS)

    def _cut_at(self, design: Design, one: Layout[Any], seen: Sight | None) -> float | None:
        """Where to cut a piece: at the crew's perpendicular, or else where it has most wood."""
        if not isinstance(design.method, Perpendicular) or not one.stems.bent[0]:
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
            return np.empty((2, 0))
        paths = on_map(one, rings)
        if not own:
            return as_line([self._turned(path) for path in paths])
        centre, turn = (one.stems.x[0], one.stems.y[0]), np.radians(one.stems.angle[0])
        return as_line([_turned(path - centre, turn) for path in paths])

    def on_map(self, x: float, y: float) -> Floats:
        """A place in the close-up as a point of the map, in metres."""
        cos, sin = np.cos(self._turn), np.sin(self._turn)
        return self._centre + np.array([x * cos - y * sin, x * sin + y * cos])

    def diameter_at(self, y: float) -> float:
        """The butt diameter, in metres, for which the caliper's knob is at `y`."""
        foot, per_metre = self._caliper_scale
        return (y - foot) / per_metre

    def _show_caliper(self, diameter: float, wide: float, tall: float, stem: int) -> None:
        """A slider for the butt, whose true edges would be too close together to take hold of."""
        page, x, foot = self._page, _beside(wide, tall), -0.55 * tall
        thickest = page.fit(self._thickest, max(0.8, 1.25 * diameter), stem)
        self._caliper_scale = foot, 0.95 * tall / thickest
        knob = foot + diameter * self._caliper_scale[1]
        self._track.show(x, [foot, 0.4 * tall])
        self._caliper.show(x, [foot, knob])
        size = page.quantity(100 * diameter, "cm", 3)
        self._knob.show((x, knob), [f"Thicken the log, whose butt is {size}"])
        self._girth.show(x, 0.4 * tall, f"butt\n{size}")

    def _show_crew(
        self, design: Design, stem: int, tally: PointTally | None, half: float, frame: Span
    ) -> Sight | None:
        """The tape, the rays or the line from the crew to the log, if the crew is near it."""
        seen, gear, rays, rest = sight(design, tally, stem) if tally else None, [], [], []
        crew, aim = self._turned(np.array([seen.origin, seen.aim])) if seen else np.zeros((2, 2))
        if seen and seen.verdict == "out" and (np.abs(crew) > 1.6 * np.array(frame)).any():
            seen = None
        if seen and tally:
            shift = 0 if design.method.from_line else seen.origin - (tally.x, tally.y)
            gear = [path + shift for path in tally.gear]
            if seen.test == "angle":
                rays = [np.array([(-half, 0), crew, (half, 0)])]
            elif seen.test in ("tape", "gauge"):
                # The tape is drawn in full as far as the limit, and dotted beyond it.
                end = aim + (crew - aim) * min(1, seen.limit / max(seen.reading, 1e-12))
                rays, rest = [np.array([aim, end])], [np.array([end, crew])]
            self._pin.show(crew, ["The crew"])
        else:
            self._pin.clear()
            if isinstance(design.method, Crossing):
                gear = design.method.gear(design.layout, self._centre[0], self._centre[1], 0.15)
                gear = [path - 0.4 * (gear[0][1] - gear[0][0]) for path in gear]
        self._crew.show(*(crew if seen else ([], [])))
        self._gear.show(*joined([self._turned(path) for path in gear]))
        self._tape.show(*joined(rays))
        self._too_far.show(*joined(rest))
        return seen

    def _show_critical(self, design: Design, one: Layout[Any], seen: Sight | None) -> bool:
        """What a gauge marks off on the log, with the lines of sight to its ends, if anything."""
        stretches, sights = [], []
        if seen and seen.verdict != "out":
            u, v = (float(at[0]) for at in one.to_frame(seen.origin[0], seen.origin[1]))
            for ends in cast(LogMethod, design.method).critical(one, u, v):
                first, last = self._turned(np.column_stack(one.to_map(*ends.T)))
                stretches.append(np.array([first, last]))
                sights.append(np.array([first, self._turned(seen.origin), last]))
        self._critical.show(*joined(stretches))
        self._sights.show(*joined(sights))
        if stretches:
            self._tape.clear()
        return bool(stretches)

    def _turned(self, points: Floats) -> Floats:
        return _turned(points - self._centre, self._turn)

    def _fill(self, method: Method[Any], layout: Layout[Any], rings: list[Ring]) -> None:
        """Tint the zone, in another colour along the stretches where the limit holds."""
        if isinstance(method, Cls) and len(rings) > 1:
            # Limbs' zones lie within each other, and a tint would leave their overlaps white.
            rings = []
        stretches = method.stretches(layout) if isinstance(method, Proportional) else None
        for layer, wanted in ((self._limited, True), (self._free, False)):
            own = [s[1:] for s in stretches or [(False, -np.inf, np.inf)] if s[0] == wanted]
            parts = [Ring(u.clip(*ends), v) for u, v in rings for ends in own]
            layer.show(*self._along(layout, parts))

    def _annotate(self, marks: list[Mark], shrink: float, wide: float, tall: float) -> None:
        """Name the parts, mark the transition, and lay a scale bar in the corner."""
        page = self._page
        spans = [m for m in marks if (m.end - m.start) * shrink > wide / 20 and m.symbol != "L_n"]
        middles = [shrink * (m.start + m.end) / 2 for m in spans]
        self._labels.show(middles, 0, [m.symbol for m in spans])
        bar = round_up(max(wide, tall) * page.scale("m") / 5, (1, 2, 5, 10)) / page.scale("m")
        left, foot = _beside(wide, tall), -0.76 * tall
        cuts = [mark for mark in marks if mark.start == mark.end and mark.size > 0]
        at = [shrink * mark.start for mark in cuts]
        lines = [
            [[left - bar / 2, foot], [left + bar / 2, foot]],
            *([[u, 0], [u, foot]] for u in at),
        ]
        self._ruler.show(*joined(np.array(lines)))
        self._below.show([left, *at], foot, [page.quantity(bar, "m"), *(m.symbol for m in cuts)])
        self._chart.limits((left - max(0.5 * tall, 0.42 * wide), wide), (-tall, tall))
