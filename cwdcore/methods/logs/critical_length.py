"""Critical length sampling (Ståhl et al. 2010): a prism swept along each log.

Every place on a log is "in" from within 50 d/√F, as a tree is. Each limb of a crooked or branched
piece is gauged as a log of its own.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from cwdcore.arrays import Floats, Indices, Real
from cwdcore.methods import families
from cwdcore.methods.base import LogMethod
from cwdcore.methods.field import Condition, Measurement, Reading, Selection, Symbol, symbol
from cwdcore.methods.field.instructions import Instructions, Setup
from cwdcore.methods.field.log_cards import log_card
from cwdcore.methods.field.protocol import FieldProtocol, Guess, Pieces, Staged
from cwdcore.methods.field.stem_protocols import LENGTHS, cylinders, filled
from cwdcore.methods.layout import Layout, Probe
from cwdcore.methods.limb_frames import crossable
from cwdcore.methods.registry import register
from cwdcore.methods.shapes import HAIR, Box, Ring, mirrored
from cwdcore.methods.sizes import BAF, limiting_distance
from cwdcore.methods.terms import BY_VOLUME, Term, to_attribute
from cwdcore.stems import ragged
from cwdcore.stems.base import EVERY, Which
from cwdcore.stems.logs import Logs
from cwdcore.stems.traits import ANY_SHAPE
from cwdcore.units import HECTARE

_KNOTS = 11
_NODES = 192
"""Places across which a zone's area is summed."""
_AT_ONCE = 500
_SLACK = 1e-3


class _ExpandedLogs(NamedTuple):
    """Straight logs as the gauge sees them, in stretches: shape (stretches, logs).

    A share s along a stretch, the squared limiting distance is a s² + b s + c. That is exact
    between measured diameters, and follows a taper curve closely.
    """

    start: Floats
    length: Floats
    a: Floats
    b: Floats
    c: Floats

    @classmethod
    def of(cls, layout: Layout[Logs], baf: float) -> _ExpandedLogs:
        logs = layout.stems
        t = logs.places(_KNOTS) + np.zeros(len(logs))
        # On a cone, such as a limb, one stretch is exact.
        t[1:, (logs.taper == 2) & ~logs.limbs.owners(len(logs))] = 0
        stem, row = np.nonzero((t[:-1] - t[1:]).T > 1e-7)
        high, low, span = t[row, stem], t[row + 1, stem], layout.span[stem]
        first, middle, last = (
            limiting_distance(logs.diameter(at, stem), baf) ** 2
            for at in (high, (high + low) / 2, low)
        )
        a = 2 * (first + last - 2 * middle)
        columns = (0.5 - high) * span, (high - low) * span, a, last - first - a, first
        return cls(*(ragged.padded(stem, column, len(logs)) for column in columns))

    def take(self, which: Which) -> _ExpandedLogs:
        return _ExpandedLogs(*(column[:, which] for column in self))

    def _margin(self, row: int, u: Floats, which: Which = EVERY) -> tuple[Floats, ...]:
        """One stretch's length, and its a, b and c less the squared distance from `u`."""
        start, length, a, b, c = (column[row] for column in self)
        beyond, long = u - start[which], length[which]
        return long, (a - length**2)[which], b[which] + 2 * long * beyond, c[which] - beyond**2

    def length_in(self, u: Floats, v: Floats, which: Indices) -> Floats:
        """How much of each needle is in from (u, v)."""
        total, aside = np.zeros(u.size), v**2
        for row in range(len(self.start)):
            real = self.length[row] > 0
            some = EVERY if real.all() else np.flatnonzero(real[which])
            length, a, b, c = self._margin(row, u[some], which[some])
            total[some] += length * _positive_share(a, b, c - aside[some])
        return total

    def half_width(self, u: Floats) -> Floats:
        """How far each zone reaches to the side at `u`, shape (places, logs)."""
        square = np.zeros_like(u)
        for row in range(len(self.start)):
            _, a, b, c = self._margin(row, u)
            s = np.divide(b, -2 * a, out=1.0 * (a + b > 0), where=a < 0).clip(0, 1)
            np.maximum(square, (a * s + b) * s + c, out=square)
        return np.sqrt(square)

    def samples(self, count: int) -> tuple[Floats, Floats]:
        """`count` places on each stretch, and their limiting distances: (places, logs)."""
        s = np.linspace(0, 1, count)[:, None, None]
        radius = np.sqrt(np.maximum((self.a * s + self.b) * s + self.c, 0))
        shape = count * len(self.start), -1 if self.start.size else 0
        return (self.start + s * self.length).reshape(shape), radius.reshape(shape)

    def box(self) -> tuple[Floats, Floats, Floats]:
        """Each zone's back, front and side."""
        u, radius = self.samples(7)
        return (u - radius).min(axis=0), (u + radius).max(axis=0), radius.max(axis=0)

    def traced(self, turn: Floats) -> tuple[Floats, Floats]:
        """The upper half of each outline, at angles from 0 to π as if it were a circle."""
        back, front, _ = self.box()
        u = (back + front) / 2 - (front - back) / 2 * np.cos(turn)[:, None]
        return u, self.half_width(u)

    def area(self) -> Floats:
        turn = (np.arange(_NODES) + 0.5) * np.pi / _NODES
        u, width = self.traced(turn)
        return np.asarray(np.sin(turn) @ width * (u[-1] - u[0]) / np.cos(turn[0]) * np.pi / _NODES)


def _positive_share(a: Floats, b: Floats, c: Floats) -> Floats:
    """The share of s from 0 to 1 in which a s² + b s + c is above 0."""
    a = np.where(np.abs(a) < 1e-30, -1e-30, a)
    # This form of the roots keeps its precision as the quadratic becomes a line.
    square = b * b - 4 * a * c
    half = -(b + np.copysign(np.sqrt(np.maximum(square, 1e-200)), b)) / 2
    between = np.abs((half / a).clip(0, 1) - (c / half).clip(0, 1)) * (square > 0)
    return np.where(a < 0, between, 1 - between)


class AlongGauge(FieldProtocol):
    """A stand-in that is wholly in is scaled to the critical length."""

    measures = ("critical_length",)
    method: Cls

    def stage(self, pieces: Pieces, guess: Guess) -> Staged:
        within = float(limiting_distance(0.01, self.method.baf))
        logs = cylinders(pieces, 0.01, within)
        length = filled(pieces["critical_length"], LENGTHS[guess["critical_length"]])
        return Staged(self.method, logs, scale=length / within)

    def observed(self, layout: Layout[Any], probe: Probe, term: Term) -> dict[str, Floats]:
        return {"critical_length": np.asarray(term.over["L_c"])}


@register
class Cls(LogMethod):
    """Ståhl et al. (2010): volume per hectare is F times the summed length that is in."""

    name, title = "cls", "Prism, wide part (critical length)"
    rule = "Measure the length of each log along which it looks wider than the prism's angle."
    family = families.LOG_GAUGES
    attributes = BY_VOLUME
    effort = "baf"
    takes = ANY_SHAPE
    symmetric = False
    decided_by = Selection(gauge=True, each_limb=True, by_stretch=True)
    field_protocol = AlongGauge
    symbols = {
        "L_c": Symbol(
            "The critical length: how much of the log looks wider than the gauge's angle.", "m"
        ),
        "solid": Symbol(
            "The log's cross-section, as a share of a round, solid one of the same width."
        ),
    }

    baf = BAF

    def _expanded(self, layout: Layout[Logs]) -> _ExpandedLogs:
        return layout.cached(
            ("expanded", self.baf), lambda: _ExpandedLogs.of(crossable(layout).layout, self.baf)
        )

    def reach(self, layout: Layout[Logs]) -> Box:
        parts, (back, front, side) = crossable(layout), self._expanded(layout).box()
        side = parts.greatest(side) * (1 + _SLACK)
        if parts.layout is not layout:
            back, front = -layout.span / 2 - side, layout.span / 2 + side
        return Box(back - _SLACK * side, front + _SLACK * side, side + parts.aside)

    def outline(self, layout: Layout[Logs], detail: int) -> list[Ring]:
        u, width = self._expanded(layout).traced(np.linspace(0, np.pi, 2 * detail))
        return crossable(layout).rings(mirrored(u, np.maximum(width, HAIR)))

    def area(self, layout: Layout[Logs]) -> Floats:
        parts, expanded = crossable(layout), self._expanded(layout)
        starts = range(0, max(parts.owner.size, 1), _AT_ONCE)
        areas = [expanded.take(slice(start, start + _AT_ONCE)).area() for start in starts]
        return np.asarray(parts.summed(np.concatenate(areas)))

    def terms(self, layout: Layout[Logs], probe: Probe, attribute: str) -> Iterator[Term]:
        parts, expanded = crossable(layout), self._expanded(layout)
        own, (pair, part, u, v) = parts.layout, parts.beside(probe)
        beyond = np.maximum(np.abs(u) - own.span[part] / 2, 0)
        farthest = limiting_distance(own.stems.thickest, self.baf) * (1 + _SLACK)
        near = np.flatnonzero(beyond**2 + v**2 < (farthest**2)[part])
        seen = expanded.length_in(u[near], v[near], part[near])
        # On the very rim of a zone, rounding alone makes a length of up to a micrometre.
        found = seen > 1e-6
        logs, hit, part = own.stems, pair[near[found]], part[near[found]]
        over: dict[str, Real] = {"F": self.baf, "L_c": seen[found] * (logs.length / own.span)[part]}
        if "section" in layout.stems.traits:
            over["solid"] = (logs.depth_ratio - logs.bore_ratio**2)[part]
        yield Term(hit, over | to_attribute(logs, attribute, part), {"10,000": HECTARE})

    def crew_reading(self, layout: Layout[Logs], u: float, v: float) -> Reading | None:
        """The place at which a straight log looks widest decides."""
        if layout.stems.bent[0]:
            return None
        places, radii = (column[:, 0] for column in self._expanded(layout).samples(200))
        distances = np.hypot(places - u, v)
        best = np.argmax(radii / np.maximum(distances, 1e-9))
        return self.by_distance(float(distances[best]), float(radii[best]), float(places[best]))

    def gauged_size(self, layout: Layout[Logs]) -> Real:
        return layout.stems.girth

    def field_card(self, setup: Setup) -> Instructions:
        test = Condition("s", setup.gauged("d", self.baf))
        critical = f"the length of all places on the log at which {test}"
        return log_card(
            setup,
            test,
            self.baf / HECTARE * symbol("L_c"),
            Measurement(
                "s", "from the point to the place on the log's axis that looks widest", "m"
            ),
            Measurement("d", "the diameter at that place", "cm"),
            Measurement("L_c", critical, "m", "critical_length"),
        )

    def critical(self, layout: Layout[Logs], u: float, v: float) -> list[Floats]:
        parts, stretches = crossable(layout), []
        places, radii = self._expanded(layout).samples(60)
        for part in np.flatnonzero(parts.owner == 0):
            order = np.argsort(places[:, part])
            order = order[radii[order, part] > 0]
            at, aside = parts.in_piece(places[order, part], np.full(order.size, part))
            points = np.column_stack([at, aside + 0 * at])
            held = np.hypot(*(points - (u, v)).T) < radii[order, part]
            ends = np.flatnonzero(np.diff(held, prepend=False, append=False))
            stretches += [points[[first, stop - 1]] for first, stop in ends.reshape(-1, 2)]
        return stretches
