"""Plots and Bitterlich's horizontal point sampling, for standing trees."""

from collections.abc import Iterator

import numpy as np

from cwdcore.arrays import Floats
from cwdcore.methods.base import Factor, Term
from cwdcore.methods.gauge import BAF, limiting_distance
from cwdcore.methods.layout import Layout, Probe
from cwdcore.methods.plots import RADIUS
from cwdcore.methods.registry import register
from cwdcore.methods.shapes import circle_on_map
from cwdcore.methods.upright import Disc
from cwdcore.stems.trees import Trees
from cwdcore.units import HECTARE


@register
class Plot(Disc):
    """Every tree has the same zone, of area πR²."""

    name, title = "plot", "Circular plot"
    rule = "Tally a tree that stands in the plot."
    effort = "radius"

    radius = RADIUS.but(default=5.0)

    def radii(self, trees: Trees) -> Floats:
        return np.full(len(trees), self.radius)

    def terms(self, layout: Layout[Trees], probe: Probe, attribute: str) -> Iterator[Term]:
        hit = self.inside(layout, probe)
        yield self.whole_stem(layout, probe, attribute, hit, self.area(layout))

    def factor(self) -> Factor:
        return Factor("density", HECTARE / (np.pi * self.radius**2))

    def gear(self, layout: Layout[Trees], x: float, y: float, draw: float) -> list[Floats]:
        return [circle_on_map(x, y, self.radius, layout.squash)]


@register
class Hps(Disc):
    """Bitterlich (1948): a zone's area is proportional to the tree's basal area."""

    name, title = "hps", "Bitterlich point"
    rule = "Tally a tree whose dbh looks wider than the gauge's angle."
    effort = "baf"

    baf = BAF

    def radii(self, trees: Trees) -> Floats:
        return limiting_distance(trees.dbh, self.baf)

    def terms(self, layout: Layout[Trees], probe: Probe, attribute: str) -> Iterator[Term]:
        hit = self.inside(layout, probe)
        if attribute == "basal_area":
            yield Term(hit, {"F": self.baf}, {"10,000": HECTARE})
        else:
            yield self.whole_stem(layout, probe, attribute, hit, self.area(layout))

    def factor(self) -> Factor:
        return Factor("basal_area", self.baf)
