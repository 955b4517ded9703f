"""One log and its inclusion zone, turned so that the log lies along the page."""

from typing import Any

import numpy as np
from markupsafe import Markup

from cwdcore.arrays import Floats
from cwdcore.methods.base import Mark
from cwdcore.methods.layout import FLAT, Layout
from cwdcore.methods.shapes import Ring
from cwdcore.survey.design import Design
from cwdcore.survey.point import PointTally
from cwdcore.survey.zones import on_map, zone_area
from cwdcore.units import figure, percent
from dashboard.pages.base import Page
from dashboard.pages.explore.crew_map import sight_lines
from dashboard.pages.shared.tract_map import as_line
from dashboard.ui.axes import Steady, round_up
from dashboard.ui.layers import joined
from dashboard.ui.markup import join, rich, tag
from dashboard.ui.plot_card import Key

_DETAIL = 48
_NAMES = {"d": "d at join"}


def zone_facts(page: Page[Any], design: Design, stem: int) -> dict[str, str]:
    """The area of a stem's zone on the map, and the chance that it gives.

    A random draw makes the zone vary. Without a buffer, some of it may lie where no point falls.
    """
    area = zone_area(design, stem)
    size = "mean zone" if design.method.random else "zone"
    share = "chance" if design.rules.edge == "buffer" else "zone ÷ |A|"
    return {size: page.quantity(area, "m²", 3), share: percent(area / design.grid.area, 2)}


def facts(entries: dict[str, str]) -> Markup:
    """Short figures to stand beside a close-up."""
    return join(
        tag("span", rich(name), " ", tag("b", value), " ") for name, value in entries.items()
    )


class LogCloseUp:
    """The view keeps its scale during a drag, so that a zone is seen to grow."""

    def __init__(self, page: Page[Any]) -> None:
        self._page = page
        self._chart = chart = page.chart("zone", equal=True, axes="")
        self._limited, self._free = chart.area("limited", 0.25), chart.area("zone", 0.2)
        self._flat = chart.line("ghost", 2, "dotted")
        self._guide = chart.line("zone", 1.5, "dashed")
        self._outline = chart.line("zone", 2, pin=True)
        self._body, self._needle = chart.area("stem", 1), chart.line("stem", 1.5)
        self._ruler = chart.line("ink", 1.2)
        self._sights, self._crew = chart.line("probe", 2), chart.dots("ink", 9, hollow=True)
        self._labels = chart.text(offset=(0, -7))
        self._below = chart.text(baseline="top", offset=(0, 3), size=13)
        self._wide, self._tall = Steady(rounded=False), Steady(rounded=False)

    def card(self, design: Design, stem: int, tally: PointTally | None) -> Markup:
        """Draw the log with index `stem`, and return its card."""
        page, method, one = self._page, design.method, design.layout.take(np.array([stem]))
        log, self._turn = one.stems, np.radians(one.stems.angle[0])
        self._centre = np.array([log.x[0], log.y[0]])
        half = float(log.length[0] * design.incline.shadow(self._turn)) / 2
        rings, marks = method.outline(one, _DETAIL), method.marks(one)
        outline, guide = self._line(one, rings), self._line(one, method.guides(one, _DETAIL))
        parts = [mark for mark in marks if mark.symbol.startswith("L_")]
        self._fill(one, rings, parts[0].end if parts else -np.inf)
        self._outline.show(*outline)
        beyond = guide.size > 0 and (not parts or parts[0].size > 0)
        self._guide.show(*(guide if beyond else ([], [])))
        sloping = design.incline.slope > 0
        flat = method.lay_out(log, FLAT, one.bounds) if sloping else one
        self._flat.show(*self._line(flat, method.outline(flat, _DETAIL) if sloping else []))
        t = np.linspace(1, 0, 25) ** 2
        along, radius = half * (1 - 2 * t), log.diameter(t[:, None])[:, 0] / 2
        self._body.show(np.append(along, along[::-1]), np.append(radius, -radius[::-1]))
        self._needle.show([-half, half], [0, 0])
        seen = sight_lines(design, tally, stem) if tally else []
        gear = tally.gear if tally and seen else []
        self._sights.show(*joined([self._turned(path) for path in (*seen, *gear)]))
        self._crew.show(*self._turned(np.reshape([path[0] for path in seen], (-1, 2))).T)

        # A stripe runs right across the tract: show only its stretch beside the log.
        most = half + 1.2 * np.abs(rings[0].v).max() if method.stripe_axis is not None else np.inf
        reach = np.minimum(np.fmax.reduce(np.abs(outline), axis=1), most)
        if parts:
            # Leave room for some of the zone that the limit cuts off.
            reach[1] = np.clip(np.fmax.reduce(guide[1]), reach[1], 1.4 * reach[1])
        subject = stem, method.name
        wide = page.fit(self._wide, 1.05 * max(reach[0], half), subject)
        tall = page.fit(self._tall, max(1.15 * reach[1], wide / 4), subject)
        self._annotate(marks, half / max(float(one.span[0]) / 2, 1e-12), wide, tall)

        entries = {_NAMES.get(m.symbol, m.symbol): page.quantity(m.size, m.unit, 3) for m in marks}
        entries = entries or {"L": page.quantity(log.length[0], "m", 3)}
        if len(entries) < 3:
            entries["butt"] = page.quantity(100 * log.butt_diameter[0], "cm", 3)
        entries |= {"r": figure(log.taper[0], 2), **zone_facts(page, design, stem)}
        legend = (
            Key("limit holds", "limited", "fill") if parts and parts[0].size else None,
            Key("no limit" if parts else "from a point", "zone", "dash") if beyond else None,
            Key("may be hit from here", "zone", "fill") if method.random else None,
            Key("if flat", "ghost", "dotted") if sloping else None,
        )
        summary = f"{method.rule} " + ", ".join(f"{k} {v}" for k, v in entries.items()) + "."
        title = join("Zone of log ", str(log.id[0])[:24])
        return self._chart.card(title, summary, legend, caption=facts(entries))

    def _turned(self, points: Floats) -> Floats:
        cos, sin = np.cos(self._turn), np.sin(self._turn)
        return (points - self._centre) @ np.array([[cos, -sin], [sin, cos]])

    def _line(self, layout: Layout[Any], rings: list[Ring]) -> Floats:
        return as_line([self._turned(path) for path in on_map(layout, rings)])

    def _fill(self, layout: Layout[Any], rings: list[Ring], split: float) -> None:
        """Tint the zone, in another colour on the butt's side of `split`."""
        butt = [Ring(np.minimum(u, split), v) for u, v in rings if split > u.min()]
        self._limited.show(*self._line(layout, butt))
        self._free.show(*self._line(layout, [Ring(np.maximum(u, split), v) for u, v in rings]))

    def _annotate(self, marks: list[Mark], shrink: float, wide: float, tall: float) -> None:
        """Name the parts, mark the transition, and lay a scale bar in the corner."""
        page = self._page
        spans = [m for m in marks if (m.end - m.start) * shrink > wide / 20]
        middles = [shrink * (m.start + m.end) / 2 for m in spans]
        self._labels.show(middles, 0, [m.symbol for m in spans])
        bar = round_up(max(wide, tall) * page.scale("m") / 5, (1, 2, 5, 10)) / page.scale("m")
        left, foot = -wide - max(bar, 0.4 * tall), -0.76 * tall
        cuts = [mark for mark in marks if mark.start == mark.end and mark.size > 0]
        at = [shrink * mark.start for mark in cuts]
        lines = [
            [[left - bar / 2, foot], [left + bar / 2, foot]],
            *([[u, 0], [u, foot]] for u in at),
        ]
        self._ruler.show(*joined(np.array(lines)))
        self._below.show([left, *at], foot, [page.quantity(bar, "m"), *(m.symbol for m in cuts)])
        self._chart.limits((left - max(bar, 0.3 * tall), wide), (-tall, tall))
