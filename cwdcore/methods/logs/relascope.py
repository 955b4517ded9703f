"""Relascope sampling: a log is tallied when its length fills more than the gauge's angle."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any, ClassVar

import numpy as np

from cwdcore.arrays import Floats, Indices, Real
from cwdcore.methods import families
from cwdcore.methods.base import LogMethod, Mark, Term
from cwdcore.methods.field import Condition, Reading, Selection, Symbol, symbol, whole_log_card
from cwdcore.methods.field.formula import Product, number
from cwdcore.methods.field.instructions import LINE_LENGTH, Instructions, Measurement, Setup
from cwdcore.methods.field.log_cards import LENGTH, amount_of, log_card, section_of, span_of
from cwdcore.methods.field.protocol import FieldProtocol, Guess, Pieces, Staged, ValidationIssue
from cwdcore.methods.field.stem_protocols import DIAMETERS, WholeLog, cylinders, filled
from cwdcore.methods.layout import Incline, Layout, Probe
from cwdcore.methods.registry import register
from cwdcore.methods.shapes import Box, Ring, mirrored
from cwdcore.methods.sizes import ANGLE
from cwdcore.methods.stripes import RightAcross, Stripes
from cwdcore.parameters import Choice
from cwdcore.stems.logs import Logs
from cwdcore.stems.traits import ANY_SHAPE

_ENDS = (
    Measurement("a", "from the point to the centre of the butt", "m"),
    Measurement("b", "from the point to the centre of the top", "m"),
)


@register
class Prs(LogMethod):
    """Gove et al. (1999): the zone is two circles that share the log as a chord."""

    name, title = "prs", "Gauge at a point (relascope)"
    rule = "Tally a log whose two ends, seen from the point, are more than the angle v apart."
    family = families.LOG_GAUGES
    effort = "angle"
    takes = ANY_SHAPE
    decided_by = Selection(angle=True)
    field_protocol: ClassVar[type[FieldProtocol]] = WholeLog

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

    def crew_reading(self, layout: Layout[Logs], u: float, v: float) -> Reading:
        half = float(layout.span[0]) / 2
        filled_angle = np.arctan2(2 * half * abs(v), u**2 + v**2 - half**2)
        return Reading("angle", float(np.degrees(filled_angle)), self.angle)

    def _fills_the_angle(self, setup: Setup) -> Condition:
        # The law of cosines. A narrow angle makes this a small difference of large numbers, so it
        # is written around a − b.
        left = f"(a − b)² + {number(2 - 2 * math.cos(math.radians(self.angle)))} × a × b"
        return Condition(symbol(left, "a", "b"), symbol(span_of(setup)) ** 2)

    def field_card(self, setup: Setup) -> Instructions:
        return whole_log_card(setup, self._fills_the_angle(setup), self.phi * LENGTH**2, *_ENDS)


class AtCriticalPoint(FieldProtocol):
    """A row is one reading. It is staged at the middle of a cylinder, and scaled to its own l_c."""

    measures = ("diameter", "critical_length", "length")
    place = "at the critical point"
    method: Cprs

    def stage(self, pieces: Pieces, guess: Guess) -> Staged:
        diameter = filled(pieces["diameter"], DIAMETERS[guess["diameter"]])
        share = (0.2, 0.5, 0.9)[guess["critical_length"]]
        critical = filled(pieces["critical_length"], share * filled(pieces["length"], 4.0))
        length = filled(pieces["length"], critical * (1.1, 2.3, 7.0)[guess["length"]])
        logs = cylinders(pieces, diameter, length)
        scale = length / 2 / critical / len(self.method.ends)
        return Staged(self.method.replace(aim="top"), logs, scale=scale)

    def issues(self, pieces: Pieces) -> list[ValidationIssue]:
        critical, role = pieces["critical_length"], "critical_length"
        too_long, zero = critical > pieces["length"] * 1.001, critical == 0
        return [
            ValidationIssue(too_long, "is more than the log's length", role),
            ValidationIssue(zero, "must be above 0, since the estimate divides by it", role),
        ]

    def observed(self, layout: Layout[Any], probe: Probe, term: Term) -> dict[str, Floats]:
        stem, from_top = probe.stem[term.hit], "l_t" in term.under
        length = np.asarray(term.under["l_t" if from_top else "l_b"])
        share = length / layout.stems.needle[stem]
        diameter = layout.stems.diameter(share if from_top else 1 - share, stem)
        return {"critical_length": length, "diameter": diameter}


@register
class Cprs(Prs):
    """Gove et al. (2005): the log is measured where it would just be borderline.

    The zone of the first l_c metres has the area φ l_c², so the critical point falls at l_c from
    an area of 2 φ l_c for each metre.
    """

    name, title = "cprs", "Gauge, one cut (critical point)"
    rule = "On a log that fills the angle v, aim one side at an end and measure at the other side."
    symmetric = False
    decided_by = Selection(angle=True, at_cut=True)
    field_protocol = AtCriticalPoint
    symbols = {
        "l_t": Symbol(
            "From the top, where one side of the gauge is held, to where the other meets the log.",
            "m",
        ),
        "l_b": Symbol(
            "From the butt, where one side of the gauge is held, to where the other meets it.", "m"
        ),
        "φ": Symbol(
            "The area of a log's zone over the square of its length. The angle v decides it."
        ),
    }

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

    def field_card(self, setup: Setup) -> Instructions:
        step = (
            f"On a log that is in, hold one side of the {number(self.angle)}° angle on the "
            f"{' and then on the '.join(self.ends)}. The other side meets the log at the critical "
            "point."
        )
        if len(self.ends) > 1:
            step += " Each end gets a row."
        critical = "along the log, from that end to the critical point"
        return log_card(
            setup,
            self._fills_the_angle(setup),
            section_of(setup.measured, setup) / (2 * len(self.ends) * self.phi * symbol("l_c")),
            *_ENDS,
            Measurement("d", "the diameter at the critical point", "cm", "diameter"),
            Measurement("l_c", critical, "m", "critical_length"),
            steps=[step],
        )


class BesideLine(RightAcross, WholeLog):
    """The whole log is measured, and its angle to the line."""

    measures = ("length", "butt_diameter", "line_angle", "line_length")
    method: Trs

    def stage(self, pieces: Pieces, guess: Guess) -> Staged:
        staged = super().stage(pieces, guess)
        angle = filled(pieces["line_angle"], (90, 50, 0)[guess["line_angle"]])
        return staged._replace(stems=staged.stems.replace(angle=angle))

    def observed(self, layout: Layout[Any], probe: Probe, term: Term) -> dict[str, Floats]:
        turn = layout.stems.angle[probe.stem[term.hit]] - np.degrees(self.method.line)
        angle = np.abs((turn + 90) % 180 - 90)
        return {**super().observed(layout, probe, term), "line_angle": angle}


@register
class Trs(Stripes[Logs], LogMethod):
    """Ståhl (1998): the line tallies every log whose point relascope zone it meets."""

    name, title = "trs", "Gauge on a line (relascope)"
    rule = "Tally a log that fills the angle v from anywhere on a line across the tract."
    family = families.LOG_GAUGES
    effort = "angle"
    takes = ANY_SHAPE
    decided_by = Selection()
    field_protocol = BesideLine
    guide_label = "from a point"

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

    def field_card(self, setup: Setup) -> Instructions:
        v = math.radians(self.angle)

        def half_width(length: str, angle: str) -> Product:
            """h/2 = L (1/sin v + cot v cos w)/2."""
            circle, offset = 0.5 / math.sin(v), round(0.5 / math.tan(v), 12)
            bracket = f"({number(circle)} + {number(offset)} × cos({angle}))"
            return symbol(length) * (symbol(bracket, angle) if offset else circle)

        seen = half_width(span_of(setup), "w" if setup.procedure == "level" else "w_g")
        return log_card(
            setup,
            Condition("s", seen),
            amount_of(setup.measured) / (2 * half_width("L", "w") * symbol("T")),
            Measurement(
                "s", "from the line, at right angles, to the log's axis at mid-length", "m"
            ),
            Measurement("w", "the acute angle between log and line, by compass", "°", "line_angle"),
            Measurement("w_g", "that angle along the ground, which on level ground is w", "°"),
            LINE_LENGTH,
            steps=[self.laying_out],
        )
