"""Methods from outside, some of them with a planted fault."""

import numpy as np

from cwdcore.methods import METHODS
from cwdcore.methods.base import LogMethod, Term
from cwdcore.methods.shapes import Box
from cwdcore.parameters import Number


class Square(LogMethod):
    name, title, effort = "square", "Square plot", "side"
    rule = "Tally a log whose midpoint is in the square."
    side = Number("Side", 4.0, "The square's side.", unit="m", limits=(0.1, 100), span=(1, 20))
    excess = 1.0

    def reach(self, layout):
        return Box(-self.side / 2, self.side / 2, self.side / 2)

    def terms(self, layout, probe, attribute):
        hit = np.flatnonzero(np.maximum(abs(probe.u), abs(probe.v)) <= self.side / 2)
        yield self.whole_stem(layout, probe, attribute, hit, self.excess * self.side**2)


class LowSquare(Square):
    name, title, excess = "low", "Low square", 1.05


class Band(LogMethod):
    """Tallies within 2 m of the needle, square to it. It declares no `shadow_ratio`."""

    name, title, effort = "band", "Band", ""

    def reach(self, layout):
        return Box(-layout.span / 2, layout.span / 2, 2)

    def inside(self, layout, probe):
        return np.flatnonzero((abs(probe.u) <= layout.span[probe.stem] / 2) & (abs(probe.v) <= 2))

    def terms(self, layout, probe, attribute):
        hit = self.inside(layout, probe)
        yield self.whole_stem(layout, probe, attribute, hit, 4 * layout.stems.needle)


class OneSection(Band):
    """Reads each log's section where 15 % of its length is left to the top."""

    attributes = ("volume",)

    def terms(self, layout, probe, attribute):
        hit = self.inside(layout, probe)
        place = np.full(hit.size, 0.15)
        yield Term(hit, self.at_section(layout.stems, attribute, place, probe.stem[hit]), {"2D": 4})


def outside(name, **members):
    """A subclass of one of our methods, which is therefore not taken on trust."""
    return type("Outside", (METHODS[name],), {"__module__": __name__, **members})
