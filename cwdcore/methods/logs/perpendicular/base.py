"""What the perpendicular methods share (Gove et al. 2012, 2013).

A log is tallied when the perpendicular from the point meets its needle, at l, and is no longer
than h(l). `proportional` and `distance_limited` say what h is.
"""

import math
from typing import ClassVar

import numpy as np

from cwdcore.arrays import Floats, Indices, Real
from cwdcore.methods.base import LogMethod
from cwdcore.methods.field import AtCut, Condition, Measurement, Reading, Selection
from cwdcore.methods.field.instructions import Contribution, Instructions, Setup
from cwdcore.methods.field.log_cards import vocabulary_of
from cwdcore.methods.field.protocol import FieldProtocol
from cwdcore.methods.layout import Layout, Probe
from cwdcore.methods.shapes import HAIR, Box, Ring, mirrored
from cwdcore.parameters import Number
from cwdcore.stems.log_wood import Cut
from cwdcore.stems.logs import Logs
from cwdcore.stems.traits import ANY_SHAPE

NO_PART = 1e-9
"""A part shorter than this share of its log is an artefact of rounding."""

LIMIT = Number(
    "Distance limit",
    3.0,
    "No log is tallied from farther away than this.",
    symbol="D_l",
    unit="m",
    limits=(1e-3, 1e9),
    span=(0.5, 10),
    step=0.1,
    us_values={"5 ft": 5, "10 ft": 10, "20 ft": 20},
)


class Perpendicular(LogMethod):
    """What the family shares: a zone that is symmetric about the needle and ends with it."""

    takes = ANY_SHAPE
    decided_by = Selection(tape=True, to_side=True, perpendicular=True, at_cut=True)
    field_protocol: ClassVar[type[FieldProtocol]] = AtCut

    def half_width(self, cut: Cut) -> Real:
        """h: the limiting distance where perpendiculars make that `cut`."""
        raise NotImplementedError

    def widest(self, logs: Logs) -> Floats:
        """The greatest h of each log."""
        raise NotImplementedError

    def reach(self, layout: Layout[Logs]) -> Box:
        return Box(-layout.span / 2, layout.span / 2, self.widest(layout.stems))

    def fills_reach(self, stems: Logs) -> bool:
        # A plain log's zone is as wide as its reach, at the butt.
        return not stems.traits

    def _traced(self, layout: Layout[Logs], t: Floats) -> list[Ring]:
        """`outline`, through the places `t`."""
        width = np.maximum(self.half_width(layout.stems.cut(t)), HAIR)
        return [mirrored((0.5 - t) * layout.span, width)]

    def shadow_ratio(self, length: Real, shadow: Floats) -> Floats:
        return shadow

    def follows_limbs(self, layout: Layout[Logs]) -> bool:
        return bool(layout.stems.bent.any())

    def _sight(self, layout: Layout[Logs], probe: Probe) -> tuple[Indices, Cut]:
        """The tallied pairs, and the cut at the foot of each perpendicular."""
        along = probe.u / layout.span[probe.stem]
        t = 0.5 - along
        # At a pointed tip the zone has no width, and rounding must not lend it one to divide by.
        t[t < NO_PART] = 0
        cut = layout.stems.cut(np.minimum(t, 1), probe.stem)
        width = self.half_width(cut)
        hit = ((np.abs(along) <= 0.5) & (np.abs(probe.v) <= width) & (width > 0)).nonzero()[0]
        return hit, cut.take(hit)

    def crew_reading(self, layout: Layout[Logs], u: float, v: float) -> Reading:
        half, first = float(layout.span[0]) / 2, np.array([0])
        if abs(u) > half:
            return Reading("beyond", aim=(math.copysign(half, u), 0.0))
        cut = layout.stems.cut(layout.place(np.array([u]), first), first)
        return self.by_distance(abs(v), float(np.ravel(self.half_width(cut))[0]), u)

    def _card(
        self, setup: Setup, test: Condition, adds: list[Contribution], *own: Measurement
    ) -> Instructions:
        to_axis = "from the point to the log's axis, at right angles (none: it is out)"
        at_foot = (
            Measurement("s", to_axis, "m"),
            Measurement("d", "the diameter at the perpendicular", "cm", "diameter"),
        )
        vocabulary = vocabulary_of(setup, *at_foot, *own)
        return Instructions([test], adds, vocabulary, "the foot of the perpendicular")
