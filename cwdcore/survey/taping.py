"""What a wrong distance does to a stem's zone.

A crew that reads every distance s times too long sees the stem's whole frame enlarged s times,
and so tallies from a smaller zone than the one that it divides by.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from cwdcore.arrays import Floats, Indices, Real
from cwdcore.cache import cached_property
from cwdcore.methods.base import Method
from cwdcore.methods.layout import Layout, Probe
from cwdcore.methods.shapes import Box
from cwdcore.stems.base import EVERY

_STATIONS = 20_000
"""Places along all needles together at which the bark's strip is summed."""


@dataclass(frozen=True)
class CrewView:
    """The stems as the crew has them in one of its readings.

    Attributes
    ----------
    true, read
        The frames of the stems as they are, and as they are measured.
    stretch
        For each stem, a distance as read over the true one.
    to_bark
        Whether the tape stops at the bark.
    """

    method: Method[Any]
    true: Layout[Any]
    read: Layout[Any]
    stretch: Floats
    to_bark: bool

    @cached_property
    def along(self) -> Floats:
        """`stretch` along `u`. A line that stems are sighted from keeps its length."""
        return np.ones_like(self.stretch) if self.method.from_line else self.stretch

    @cached_property
    def layout(self) -> Layout[Any]:
        """The frames in which the method is asked."""
        return replace(self.read, span=self.read.span * self.along)

    def take(self, which: Indices | slice) -> CrewView:
        """The view of some stems."""
        some = {name: getattr(self, name).take(which) for name in ("true", "read")}
        return replace(self, **some, stretch=self.stretch[which])

    def _radius(self, u: Floats, stem: Indices) -> Floats:
        """Half the true diameter abreast of `u`, or at breast height."""
        stems = self.true.stems
        if stems.kind == "trees":
            return np.asarray(stems.girth[stem] / 2)
        return np.asarray(stems.diameter(self.true.place(u, stem), stem) / 2)

    def misread(self, probe: Probe) -> Probe:
        """Where the crew takes itself to be, in `layout`."""
        stem, u, v = probe.stem, probe.u, probe.v
        if self.to_bark:
            half = self.true.span[stem] / 2
            round_ends = not (self.method.from_line or self.method.facts.perpendicular)
            foot = u.clip(-half, half) if round_ends else u
            kept = np.maximum(
                1 - self._radius(u, stem) / np.maximum(np.hypot(u - foot, v), 1e-12), 0
            )
            u, v = foot + (u - foot) * kept, v * kept
        return replace(probe, u=u * self.along[stem], v=v * self.stretch[stem])

    @property
    def margin(self) -> Real:
        """How much farther than its tape says the crew can be."""
        return self.true.stems.thickest / 2 if self.to_bark else 0.0

    def reach(self) -> Box:
        """A rectangle in the true frame that holds each zone."""
        back, front, side = self.method.reach(self.layout)
        ends = 0.0 if self.method.from_line else self.margin
        return Box(
            back / self.along - ends, front / self.along + ends, side / self.stretch + self.margin
        )

    def extent(self, detail: int) -> Floats:
        """Map points, shape (2, points), whose bounds hold every zone."""
        rings = self.method.outline(self.layout, detail)
        points = np.hstack([self.true.to_map(u / self.along, v / self.stretch) for u, v in rings])
        return np.hstack([points - self.margin, points + self.margin]).reshape(2, -1)

    def expected(self) -> Floats:
        """Each stem's expected estimate, slope and edges aside."""
        method, attribute = self.method, self.read.attribute
        sound = self.read.stems.amount(attribute) * method.design_ratio(self.read, attribute)
        ratio = 1 / (self.along * self.stretch)
        if not method.facts.by_stretch:
            meant = method.area(self.read)
            ratio *= np.divide(
                method.area(self.layout), meant, out=np.ones_like(ratio), where=meant > 0
            )
        return np.asarray(sound * ratio + (self._from_the_bark(sound) if self.to_bark else 0))

    def _from_the_bark(self, sound: Floats) -> Floats:
        """What the strip between the needle and the bark adds."""
        method, true = self.method, self.true
        side = method.reach(self.read).side
        if method.from_line:
            return np.asarray(sound * true.stems.girth / 2 / side)
        # The strip is the same however distances are read.
        strip = self.read.cached("bark", lambda: self._strip(sound))
        if method.facts.perpendicular:
            return strip
        ends = (self._radius(sign * true.span / 2, np.arange(sound.size)) for sign in (-1, 1))
        caps = sum(np.pi / 2 * r * (2 * side / self.stretch + r) for r in ends)
        return np.asarray(strip + sound * caps / method.area(self.read))

    def _strip(self, sound: Floats) -> Floats:
        """∫ d dl along each needle, times what a point beside it gets."""
        count, span = sound.size, self.true.span
        n = int(np.clip(_STATIONS // count, 16, 400))
        stem = np.arange(count).repeat(n)
        u = np.tile((np.arange(n) + 0.5) / n - 0.5, count) * span[stem]
        areas = 2 * self._radius(u, stem) * span[stem] / n
        if not self.method.facts.perpendicular:
            return np.asarray(sound * np.bincount(stem, areas, count) / self.method.area(self.read))
        probe = Probe(stem, u, 0 * u, lambda stream, each_stem, pairs=EVERY: 0.5 + 0 * u[pairs])
        added = np.zeros(count)
        for term in self.method.terms(self.read, probe, self.read.attribute):
            added += np.bincount(stem[term.hit], term.value() * areas[term.hit], count)
        return np.asarray(added * self.true.stems.needle / span)
