"""The frames of the straight parts that a line can cross: logs, or the limbs of pieces."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from cwdcore.arrays import Floats, Indices, Real
from cwdcore.cache import cached_property
from cwdcore.methods.layout import Layout, Probe
from cwdcore.methods.shapes import Ring
from cwdcore.stems import ragged
from cwdcore.stems.logs import Logs


class Aimed(NamedTuple):
    """Lines that may cross parts: the point and the line's direction in each part's frame.

    `pair` leads back to the probe, unless every pair is here in its order.
    """

    pair: Indices | None
    part: Indices
    u: Floats
    v: Floats
    cos: Floats
    sin: Floats

    def reversed(self) -> Aimed:
        """The same lines, walked the other way."""
        return self._replace(cos=-self.cos, sin=-self.sin)


class NeedleFrames:
    """Each stem is one part, its needle, so the parts' frames are the stems' own."""

    def __init__(self, layout: Layout[Logs]) -> None:
        self.layout = layout
        self.owner: Indices = np.arange(len(layout.stems))

    def aim(self, probe: Probe, bearing: Floats) -> Aimed:
        """Lines through the probe's points, at one `bearing` or at one for each."""
        if np.ndim(bearing):
            turn = bearing - self.layout.heading[probe.stem]
            return Aimed(None, probe.stem, probe.u, probe.v, np.cos(turn), np.sin(turn))
        turn = bearing - self.layout.heading
        cos, sin = np.cos(turn)[probe.stem], np.sin(turn)[probe.stem]
        return Aimed(None, probe.stem, probe.u, probe.v, cos, sin)

    def beside(self, probe: Probe) -> tuple[Indices, Indices, Floats, Floats]:
        """Every part of each pair's piece: the pair, the part, and u and v in the part's frame."""
        return np.arange(probe.stem.size), probe.stem, probe.u, probe.v

    def in_piece(self, along: Floats, part: Indices) -> tuple[Floats, Real]:
        """Places `along` parts, as u and v of their pieces."""
        return along, 0.0

    def rings(self, ring: Ring) -> list[Ring]:
        """An outline for each part, as so many for each piece."""
        return [ring]

    def summed(self, values: Real) -> Real:
        """The parts' values, added up for each piece."""
        return values

    def greatest(self, values: Floats) -> Floats:
        """The greatest of the parts' values for each piece."""
        return values

    @property
    def aside(self) -> Real:
        """How far each piece reaches to the side of its needle."""
        return 0.0


class LimbFrames(NeedleFrames):
    """A piece that the slope shortens on the map is shortened alike in every limb."""

    def __init__(self, layout: Layout[Logs]) -> None:
        parts, self.owner = layout.stems.straight_parts
        scale = (layout.span / layout.stems.needle)[self.owner]
        self._pieces, self._count = layout, len(layout.stems)
        self._centre = (parts.x + 1j * parts.y) * scale
        self._turn = np.exp(1j * np.radians(parts.angle))
        x, y = layout.to_map(self._centre.real, self._centre.imag, self.owner)
        heading = layout.heading[self.owner] + np.radians(parts.angle)
        self.layout = replace(
            layout, stems=parts, x=x, y=y, heading=heading, span=parts.needle * scale
        )
        self._ends = self._centre + np.array([[-0.5], [0.5]]) * self.layout.span * self._turn
        self._first = ragged.starts(self.owner, self._count)

    @cached_property
    def _ranked(self) -> Floats:
        """Both ends of each piece's first part, its second and so on; NaN where it has no more."""
        ends = [ragged.padded(self.owner, end, self._count, np.nan) for end in self._ends]
        return np.stack(ends, axis=1)

    def aim(self, probe: Probe, bearing: Floats) -> Aimed:
        stem, found = probe.stem, []
        if np.ndim(bearing):
            turn = bearing - self._pieces.heading[stem]
            cos, sin = np.cos(turn), np.sin(turn)
            own = probe.v * cos - probe.u * sin
            for ends in self._ranked:
                a, b = (end.imag[stem] * cos - end.real[stem] * sin > own for end in ends)
                found.append(np.flatnonzero(a != b))
        else:
            turn = bearing - self._pieces.heading
            cos, sin = np.cos(turn)[stem], np.sin(turn)[stem]
            own = probe.v * cos - probe.u * sin
            across = (self._ranked * np.exp(-1j * turn)).imag
            low, high = across.min(axis=1), across.max(axis=1)
            # Most of a reach lies beside its piece, where no line meets any limb.
            near = np.flatnonzero(
                (np.nanmin(low, 0)[stem] <= own) & (own < np.nanmax(high, 0)[stem])
            )
            some, own = stem[near], own[near]
            found = [
                near[(a[some] <= own) & (own < b[some])] for a, b in zip(low, high, strict=True)
            ]
        pair = np.concatenate(found)
        part = self._first[stem[pair]] + np.arange(len(found)).repeat([f.size for f in found])
        c, s = self._turn.real[part], self._turn.imag[part]
        u, v = probe.u[pair] - self._centre.real[part], probe.v[pair] - self._centre.imag[part]
        cos, sin = cos[pair], sin[pair]
        return Aimed(pair, part, c * u + s * v, c * v - s * u, c * cos + s * sin, c * sin - s * cos)

    def beside(self, probe: Probe) -> tuple[Indices, Indices, Floats, Floats]:
        part, pair = ragged.rows_of(self.owner, probe.stem)
        points = ((probe.u + 1j * probe.v)[pair] - self._centre[part]) * self._turn[part].conj()
        return pair, part, points.real, points.imag

    def in_piece(self, along: Floats, part: Indices) -> tuple[Floats, Real]:
        points = self._centre[part] + along * self._turn[part]
        return points.real, points.imag

    def rings(self, ring: Ring) -> list[Ring]:
        points = self._centre + (ring.u + 1j * ring.v) * self._turn
        counts, rings = np.diff(self._first), []
        for rank in range(counts.max()):
            # A piece that has no more parts gets a ring of no size.
            own = np.where(rank < counts, points[:, self._first[:-1] + rank % counts], 0)
            rings.append(Ring(own.real, own.imag))
        return rings

    def summed(self, values: Real) -> Real:
        return np.bincount(self.owner, values + np.zeros(self.owner.size), self._count)

    def greatest(self, values: Floats) -> Floats:
        return ragged.greatest(self.owner, values, self._count)

    @property
    def aside(self) -> Real:
        return self.greatest(np.abs(self._ends.imag).max(axis=0))


def crossable(layout: Layout[Logs], attribute: str | None = None) -> NeedleFrames:
    """What lines cross to estimate `attribute`: limbs, but needles to count pieces."""
    if (attribute or layout.attribute) == "density" or not layout.stems.bent.any():
        return NeedleFrames(layout)
    return layout.cached("limb_frames", lambda: LimbFrames(layout))
