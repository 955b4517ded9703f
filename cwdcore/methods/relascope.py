"""Relascope sampling: a log is tallied when its length fills more than the gauge's angle."""

from collections.abc import Iterator

import numpy as np

from cwdcore.arrays import Floats, Indices, Real
from cwdcore.methods import families
from cwdcore.methods.base import LogMethod, Mark, Term
from cwdcore.methods.layout import Incline, Layout, Probe
from cwdcore.methods.registry import register
from cwdcore.methods.shapes import Box, Ring, mirrored
from cwdcore.methods.stripes import Stripes
from cwdcore.parameters import Choice, Number
from cwdcore.stems.logs import Logs
from cwdcore.stems.traits import ANY_SHAPE

ANGLE = Number(
    "Relascope angle",
    45.0,
    "A log that fills more than this angle is in; less reaches farther.",
    symbol="v",
    unit="°",
    limits=(0.5, 90),
    span=(15, 90),
)


@register
class Prs(LogMethod):
    """Gove et al. (1999): the zone is two circles that share the log as a chord."""

    name, title = "prs", "Gauge at a point (relascope)"
    rule = "Tally a log whose two ends, seen from the point, are more than the angle v apart."
    family = families.LOG_GAUGES
    effort = "angle"
    takes = ANY_SHAPE

    angle = ANGLE

    def _circles(self, span: Floats) -> tuple[Floats, Floats]:
        """Their radius, and how far their centres are from the needle."""
        v = np.radians(self.angle)
        return span / (2 * np.sin(v)), span / (2 * np.tan(v))

    def _area(self, span: Floats) -> Floats:
        v = np.radians(self.angle)
        return span**2 * (np.pi - v + np.sin(v) * np.cos(v)) / (2 * np.sin(v) ** 2)

    @property
    def phi(self) -> float:
        """A zone's area over the square of its log's length."""
        return float(self._area(np.ones(1))[0])

    def area(self, layout: Layout[Logs]) -> Floats:
        return self._area(layout.span)

    def reach(self, layout: Layout[Logs]) -> Box:
        radius, offset = self._circles(layout.span)
        return Box(-radius, radius, radius + offset)

    def outline(self, layout: Layout[Logs], detail: int) -> list[Ring]:
        radius, offset = self._circles(layout.span)
        turn = np.linspace(-1, 1, 2 * detail)[:, None] * np.radians(180 - self.angle)
        return [mirrored(radius * np.sin(turn), offset + radius * np.cos(turn))]

    def _inside(self, layout: Layout[Logs], probe: Probe) -> Indices:
        radius, offset = self._circles(layout.span[probe.stem])
        return np.flatnonzero(probe.u**2 + (np.abs(probe.v) - offset) ** 2 <= radius**2)

    def terms(self, layout: Layout[Logs], probe: Probe, attribute: str) -> Iterator[Term]:
        hit = self._inside(layout, probe)
        yield self.whole_stem(layout, probe, attribute, hit, self._area(layout.stems.needle))

    def shadow_ratio(self, length: Real, shadow: Floats) -> Floats:
        return shadow**2


@register
class Cprs(Prs):
    """Gove et al. (2005): the log is measured where it would just be borderline.

    The zone of the first l_c metres has the area φ l_c², so the critical point falls at l_c from
    an area of 2 φ l_c for each metre.
    """

    name, title = "cprs", "Gauge, one cut (critical point)"
    rule = "On a log that fills the angle v, aim one side at an end and measure at the other side."

    aim = Choice(
        "Aim at",
        "top",
        "The end on which one side of the gauge is held. From both, each reading counts half.",
        choices={"top": "The top", "butt": "The butt", "both": "Each end in turn"},
    )

    @property
    def ends(self) -> tuple[str, ...]:
        """The ends that are aimed at."""
        return ("top", "butt") if self.aim == "both" else (self.aim,)

    @property
    def terms_per_tally(self) -> int:
        return len(self.ends)

    @property
    def symmetric(self) -> bool:
        return False

    def _critical_share(self, end: str, span: Real, u: Real, v: Real) -> Floats:
        """l_c = l + p tan(v − atan2(l, p)), from that `end`, as a share of the needle."""
        along, angle = span / 2 + (u if end == "butt" else -u), np.radians(self.angle)
        across = np.maximum(along + np.abs(v) / np.tan(angle), 1e-12)
        return np.minimum((along**2 + v**2) / across / span, 1)

    def terms(self, layout: Layout[Logs], probe: Probe, attribute: str) -> Iterator[Term]:
        logs, inside = layout.stems, self._inside(layout, probe)
        for end in self.ends:
            span = layout.span[probe.stem[inside]]
            share = self._critical_share(end, span, probe.u[inside], probe.v[inside])
            # On the very end, rounding must not lend l_c a size to divide by.
            hit, share = inside[share > 1e-9], share[share > 1e-9]
            stem, twice = probe.stem[hit], 2 * len(self.ends)
            over = self.at_section(logs, attribute, share if end == "top" else 1 - share, stem)
            length = share * logs.needle[stem]
            yield Term(hit, over, {str(twice): twice, "φ": self.phi, f"l_{end[0]}": length})

    def critical(self, layout: Layout[Logs], u: float, v: float) -> list[Floats]:
        span, stretches = float(layout.span[0]), []
        for end in self.ends:
            start = span / 2 if end == "top" else -span / 2
            stop = start * (1 - 2 * float(self._critical_share(end, span, u, v)))
            stretches.append(np.array([[start, 0], [stop, 0]]))
        return stretches


@register
class Trs(Stripes[Logs], LogMethod):
    """Ståhl (1998): the line tallies every log whose point relascope zone it meets."""

    name, title = "trs", "Gauge on a line (relascope)"
    rule = "Tally a log that fills the angle v from anywhere on a line across the tract."
    family = families.LOG_GAUGES
    effort = "angle"
    takes = ANY_SHAPE

    angle = ANGLE

    def _width(self, direction: Real, line: Real) -> Floats:
        """h/L = 1/sin v + cot v cos w."""
        v = np.radians(self.angle)
        return 1 / np.sin(v) + np.abs(np.cos(direction - line)) / np.tan(v)

    def flat_width(self, stems: Logs) -> Floats:
        return stems.needle * self._width(np.radians(stems.angle), self.line)

    def line_ratio(self, direction: Real, line: Real, incline: Incline) -> Floats:
        if incline.procedure == "level":
            return incline.shadow(direction) * np.ones_like(line)
        v, gamma = np.radians(self.angle), incline.measured(direction)
        nx, ny = -np.sin(line), np.cos(line) * incline.squash
        centres = np.abs(nx * np.sin(gamma) - ny * np.cos(gamma))
        return (np.hypot(nx, ny) / np.sin(v) + centres / np.tan(v)) / self._width(direction, line)

    def guides(self, layout: Layout[Logs], detail: int) -> list[Ring]:
        point = Prs(angle=self.angle)
        own = point.lay_out(layout.stems, layout.incline, layout.bounds)
        return [Ring(*layout.to_frame(*own.to_map(*ring))) for ring in point.outline(own, detail)]

    def marks(self, layout: Layout[Logs]) -> list[Mark]:
        return []
