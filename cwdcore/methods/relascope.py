"""Relascope sampling: a log is tallied when its length fills more than the gauge's angle."""

from collections.abc import Iterator

import numpy as np

from cwdcore.arrays import Floats, Real
from cwdcore.methods.base import LogMethod, Mark, Term
from cwdcore.methods.layout import Incline, Layout, Probe
from cwdcore.methods.registry import register
from cwdcore.methods.shapes import Box, Ring, mirrored
from cwdcore.methods.stripes import Stripes
from cwdcore.parameters import Number
from cwdcore.stems.logs import Logs
from cwdcore.stems.traits import ANY_SHAPE

ANGLE = Number(
    "Relascope angle", 45.0, "A log that fills more than this angle is in; less reaches farther.",
    symbol="v", unit="°", limits=(0.5, 90), span=(15, 90),
)  # fmt: skip


@register
class Prs(LogMethod):
    """Gove et al. (1999): the zone is two circles that share the log as a chord."""

    name, title = "prs", "Point relascope"
    rule = "Tally a log whose two ends, seen from the point, are more than the angle v apart."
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

    def area(self, layout: Layout[Logs]) -> Floats:
        return self._area(layout.span)

    def reach(self, layout: Layout[Logs]) -> Box:
        radius, offset = self._circles(layout.span)
        return Box(-radius, radius, radius + offset)

    def outline(self, layout: Layout[Logs], detail: int) -> list[Ring]:
        radius, offset = self._circles(layout.span)
        turn = np.linspace(-1, 1, 2 * detail)[:, None] * np.radians(180 - self.angle)
        return [mirrored(radius * np.sin(turn), offset + radius * np.cos(turn))]

    def terms(self, layout: Layout[Logs], probe: Probe, attribute: str) -> Iterator[Term]:
        radius, offset = self._circles(layout.span[probe.stem])
        hit = np.flatnonzero(probe.u**2 + (np.abs(probe.v) - offset) ** 2 <= radius**2)
        yield self.whole_stem(layout, probe, attribute, hit, self._area(layout.stems.needle))

    def shadow_ratio(self, length: Real, shadow: Floats) -> Floats:
        return shadow**2


@register
class Trs(Stripes[Logs], LogMethod):
    """Ståhl (1998): the line tallies every log whose point relascope zone it meets."""

    name, title = "trs", "Transect relascope"
    rule = "Tally a log that fills the angle v from anywhere on a line across the tract."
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
