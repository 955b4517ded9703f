"""What the perpendicular methods share (Gove et al. 2012, 2013).

A log is tallied when the perpendicular from the point meets its needle, at l, and is no longer
than h(l). `proportional` and `distance_limited` say what h is.
"""

import numpy as np

from cwdcore.arrays import Floats, Indices, Real
from cwdcore.methods.base import LogMethod
from cwdcore.methods.layout import Layout, Probe
from cwdcore.methods.shapes import HAIR, Box, Ring, mirrored
from cwdcore.parameters import Number
from cwdcore.stems.log_wood import Cut
from cwdcore.stems.logs import Logs
from cwdcore.stems.traits import ANY_SHAPE

NO_PART = 1e-9
"""A part shorter than this share of its log is an artefact of rounding."""

K = Number(
    "Zone factor",
    50.0,
    "How far a log's thickness reaches: a larger K makes wider zones.",
    symbol="K",
    unit="1/m",
    limits=(1e-3, 1e6),
    span=(5, 200),
)
LIMIT = Number(
    "Distance limit",
    3.0,
    "No log is tallied from farther away than this.",
    symbol="D_l",
    unit="m",
    limits=(1e-3, 1e9),
    span=(0.5, 10),
    step=0.1,
)


class Perpendicular(LogMethod):
    """What the family shares: a zone that is symmetric about the needle and ends with it."""

    takes = ANY_SHAPE

    def half_width(self, diameter: Real) -> Floats:
        """h: the limiting distance where a round, lying log has that diameter."""
        raise NotImplementedError

    def half_width_at(self, cut: Cut) -> Real:
        """h where perpendiculars make that `cut`."""
        return self.half_width(cut.diameter) * cut.wood

    def widest(self, logs: Logs) -> Floats:
        """The greatest h of each log."""
        return self.half_width(logs.thickest)

    def transition(self, logs: Logs) -> Floats:
        """The share of each needle, gaps aside, that is part 2."""
        raise NotImplementedError

    def reach(self, layout: Layout[Logs]) -> Box:
        return Box(-layout.span / 2, layout.span / 2, self.widest(layout.stems))

    def outline(self, layout: Layout[Logs], detail: int) -> list[Ring]:
        return self._traced(layout, layout.stems.places(detail))

    def _traced(self, layout: Layout[Logs], t: Floats) -> list[Ring]:
        width = np.maximum(self.half_width_at(layout.stems.cut(t)), HAIR)
        return [mirrored((0.5 - t) * layout.span, width)]

    def shadow_ratio(self, length: Real, shadow: Floats) -> Floats:
        return shadow

    def follows_limbs(self, layout: Layout[Logs]) -> bool:
        return bool(layout.stems.bent.any())

    def _sight(self, layout: Layout[Logs], probe: Probe) -> tuple[Indices, Floats, Cut]:
        """The tallied pairs, and the place and the cut at the foot of each perpendicular."""
        along = probe.u / layout.span[probe.stem]
        t = 0.5 - along
        # At a pointed tip the zone has no width, and rounding must not lend it one to divide by.
        t[t < NO_PART] = 0
        cut = layout.stems.cut(np.minimum(t, 1), probe.stem)
        width = self.half_width_at(cut)
        hit = ((np.abs(along) <= 0.5) & (np.abs(probe.v) <= width) & (width > 0)).nonzero()[0]
        return hit, t[hit], cut.take(hit)
