"""Circular plots for standing trees, single or nested."""

import math

import numpy as np

from cwdcore.arrays import Floats
from cwdcore.methods import families
from cwdcore.methods.base import Factor
from cwdcore.methods.field import Condition, Measurement, Selection, WholeTree, symbol
from cwdcore.methods.field.instructions import Instructions, Setup
from cwdcore.methods.field.tree_cards import FROM_POINT, whole_tree_card
from cwdcore.methods.layout import Layout
from cwdcore.methods.registry import register
from cwdcore.methods.shapes import circle_on_map
from cwdcore.methods.sizes import RADIUS, acre_plots
from cwdcore.methods.upright import Disc
from cwdcore.parameters import Number
from cwdcore.stems.traits import ANY_SHAPE
from cwdcore.stems.trees import Trees
from cwdcore.units import HECTARE, quantity


class InPlot(WholeTree):
    """Each tree in the plot is measured."""

    by_plot_area = True


@register
class Plot(Disc):
    """Every tree has the same zone, of area πR²."""

    name, title = "plot", "Circular plot"
    rule = "Tally a tree that stands in the plot."
    family = families.TREE_PLOTS
    effort = "radius"
    takes = ANY_SHAPE
    decided_by = Selection(tape=True, to_side=True)
    field_protocol = InPlot

    radius = RADIUS.but(default=5.0, us_values=acre_plots(20, 10, 5))

    def radii(self, trees: Trees) -> Floats:
        return np.full(len(trees), self.radius)

    def factor(self) -> Factor:
        return Factor("density", HECTARE / (np.pi * self.radius**2))

    def gear(self, layout: Layout[Trees], x: float, y: float, draw: float) -> list[Floats]:
        return [circle_on_map(x, y, self.radius, layout.squash)]

    def field_card(self, setup: Setup) -> Instructions:
        radius = setup.length(self.radius)
        return whole_tree_card(setup, Condition("s", radius), math.pi * radius**2, FROM_POINT)


@register
class Nested(Disc):
    """Concentric plots: a zone's radius is a step function of dbh."""

    name, title = "nested", "Nested plots"
    rule = "Tally a tree that stands in the plot for its dbh: thicker trees have wider plots."
    family = families.TREE_PLOTS
    effort = "outer_radius"
    takes = ANY_SHAPE
    decided_by = Selection(tape=True, to_side=True)
    field_protocol = WholeTree

    outer_radius = Number(
        "Outer radius",
        8.0,
        "The radius of the plot for the thickest trees.",
        symbol="R_3",
        unit="m",
        limits=RADIUS.limits,
        span=(1, 25),
        step=0.1,
    )
    middle_radius = outer_radius.but(
        label="Middle radius",
        default=6.0,
        symbol="R_2",
        help="The radius for trees of middling dbh. It stops at the outer one.",
    )
    inner_radius = outer_radius.but(
        label="Inner radius",
        default=4.0,
        symbol="R_1",
        help="The radius for the thinnest trees. It stops at the middle one.",
    )
    outer_dbh = Number(
        "Outer plot from dbh",
        30.0,
        "Trees at least this thick are tallied in the outer plot.",
        unit="cm",
        limits=(0, 1000),
        span=(5, 80),
    )
    middle_dbh = outer_dbh.but(
        label="Middle plot from dbh",
        default=20.0,
        help="Thinner trees than this are tallied in the inner plot alone.",
    )

    @property
    def steps(self) -> list[tuple[float, float]]:
        """From the inner plot outwards: the least dbh, in metres, and the radius."""
        middle = min(self.middle_radius, self.outer_radius)
        return [
            (0.0, min(self.inner_radius, middle)),
            (min(self.middle_dbh, self.outer_dbh) / 100, middle),
            (self.outer_dbh / 100, self.outer_radius),
        ]

    def radii(self, trees: Trees) -> Floats:
        least, radius = np.transpose(self.steps)
        # A dbh that is written as the limit stays in its class through a change of units.
        return np.asarray(radius[least.searchsorted(trees.dbh * (1 + 1e-9), "right") - 1])

    def gear(self, layout: Layout[Trees], x: float, y: float, draw: float) -> list[Floats]:
        return [circle_on_map(x, y, radius, layout.squash) for _, radius in self.steps]

    def field_card(self, setup: Setup) -> Instructions:
        inner, middle, outer = (quantity(radius, "m", setup.units, 5) for _, radius in self.steps)
        _, thin, thick = (quantity(100 * least, "cm", setup.units, 5) for least, _ in self.steps)
        meaning = f"{inner} if dbh is under {thin}, {middle} if under {thick}, or else {outer}"
        radius, own = symbol("R"), Measurement("R", meaning, "m", needs=("dbh",))
        return whole_tree_card(setup, Condition("s", radius), math.pi * radius**2, FROM_POINT, own)
