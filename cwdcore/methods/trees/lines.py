"""Standing trees sampled from a line: strips, and horizontal and vertical line sampling."""

from collections.abc import Iterator
from typing import Any, ClassVar

import numpy as np

from cwdcore.arrays import Floats, Indices, Real
from cwdcore.methods import families
from cwdcore.methods.field import Condition, Measurement, Selection, Symbol, WholeTree, symbol
from cwdcore.methods.field.formula import Product, number
from cwdcore.methods.field.instructions import LINE_LENGTH, Instructions, Setup, compass
from cwdcore.methods.field.protocol import FieldProtocol, Guess, Pieces, Staged
from cwdcore.methods.field.stem_protocols import DIAMETERS, filled, paraboloids
from cwdcore.methods.field.tree_cards import tree_card, whole_tree_card
from cwdcore.methods.layout import Incline, Layout, Probe
from cwdcore.methods.registry import register
from cwdcore.methods.shapes import Box
from cwdcore.methods.sizes import BAF, TRANSECT, limiting_distance
from cwdcore.methods.stripes import RightAcross, Stripes
from cwdcore.methods.terms import BY_VOLUME, Factor, Term, to_attribute
from cwdcore.methods.upright import Sighting, TreeMethod
from cwdcore.parameters import Number
from cwdcore.stems.taper import cross_section
from cwdcore.stems.traits import ANY_SHAPE
from cwdcore.stems.trees import Trees
from cwdcore.units import HECTARE, quantity

_FROM_LINE = Measurement(
    "s", "from the line, at right angles, to the tree's centre (none: out)", "m"
)


class InStrip(RightAcross, WholeTree):
    """Each tree is measured, and the length of the strip."""

    measures = ("dbh", "height", "line_length")


@register
class Strip(Stripes[Trees], TreeMethod):
    """A strip of fixed width right across the tract."""

    name, title = "strip", "Strip cruise"
    rule = "Tally a tree that stands in a strip across the tract."
    family = families.TREE_PLOTS
    effort = "width"
    takes = ANY_SHAPE
    decided_by = Selection(tape=True, to_side=True)
    field_protocol = InStrip

    width = Number(
        "Strip width",
        5.0,
        "The full width of the strip, half on each side of the line.",
        symbol="h",
        unit="m",
        limits=(1e-2, 1e4),
        span=(0.5, 20),
        step=0.5,
        us_values={"¼ chain": 16.5, "½ chain": 33, "1 chain": 66},
    )

    def flat_width(self, stems: Trees) -> Floats:
        return np.full(len(stems), self.width)

    def line_ratio(self, direction: Real, line: Real, incline: Incline) -> Floats:
        return np.hypot(np.sin(line), np.cos(line) * incline.squash)

    def field_card(self, setup: Setup) -> Instructions:
        width, steps = setup.length(self.width), [self.laying_out]
        test, area = Condition("s", width / 2), width * symbol("T")
        return whole_tree_card(setup, test, area, _FROM_LINE, LINE_LENGTH, steps=steps)


class _Beside(TreeMethod):
    """Trees are sighted at right angles to a line of fixed length, on both sides of it."""

    family = families.TREE_GAUGES
    from_line = True
    takes = ANY_SHAPE
    field_protocol: ClassVar[type[FieldProtocol]] = WholeTree

    transect = TRANSECT
    direction = Number(
        "Line direction",
        0.0,
        "The direction of every line, anticlockwise from east.",
        symbol="θ",
        unit="°",
        limits=(-360, 360),
        span=(0, 180),
    )

    @property
    def bearing(self) -> float:
        return float(np.radians(self.direction))

    def sides(self, trees: Trees) -> Floats:
        """How far from the line each tree can stand and be tallied."""
        raise NotImplementedError

    def side_on_card(self, setup: Setup) -> Product:
        """`sides`, as a crew works it out."""
        raise NotImplementedError

    def reach(self, layout: Layout[Trees]) -> Box:
        return Box(-self.transect / 2, self.transect / 2, self.sides(layout.stems))

    def _inside(self, layout: Layout[Trees], probe: Probe) -> Indices:
        near = np.abs(probe.v) <= self.sides(layout.stems)[probe.stem]
        return np.flatnonzero(near & (np.abs(probe.u) <= self.transect / 2))

    def terms(self, layout: Layout[Trees], probe: Probe, attribute: str) -> Iterator[Term]:
        hit = self._inside(layout, probe)
        yield self.whole_stem(layout, probe, attribute, hit, self.area(layout))

    def gear(self, layout: Layout[Trees], x: float, y: float, draw: float) -> list[Floats]:
        heading = layout.incline.measured(self.bearing)
        half = np.array([np.cos(heading), np.sin(heading) * layout.squash]) * self.transect / 2
        return [np.array([-half, half]) + np.array([x, y])]

    def _laying_out(self, setup: Setup) -> str:
        return (
            f"Run a line of {quantity(self.transect, 'm', setup.units, 5)}, centred on the point, "
            f"on compass bearing {compass(self.direction)}. Look to both sides."
        )

    def field_card(self, setup: Setup) -> Instructions:
        side, steps = self.side_on_card(setup), [self._laying_out(setup)]
        area = 2 * setup.length(self.transect) * side
        return whole_tree_card(setup, Condition("s", side), area, _FROM_LINE, steps=steps)


@register
class Hls(_Beside):
    """Strand (1957): a zone's area is proportional to the tree's dbh."""

    name, title = "hls", "Prism line (horizontal)"
    rule = "Tally a tree whose dbh, seen square from the line, is wider than the gauge's angle."
    effort = "transect"
    decided_by = Selection(gauge=True)

    baf = BAF

    def sides(self, trees: Trees) -> Floats:
        return limiting_distance(trees.dbh, self.baf)

    def side_on_card(self, setup: Setup) -> Product:
        return setup.gauged("dbh", self.baf)


@register
class Vls(_Beside):
    """Strand (1957): a zone's area is proportional to the tree's height."""

    name, title = "vls", "Treetop line (vertical)"
    rule = "Tally a tree whose top, seen square from the line, is above the gauge's angle."
    effort = "transect"
    feels_slope = False
    decided_by = Selection()

    angle = Number(
        "Vertical angle",
        70.0,
        "The angle of sight above the horizontal; less reaches farther.",
        symbol="v",
        unit="°",
        limits=(1, 89),
        span=(40, 85),
    )

    @property
    def _rise(self) -> float:
        return float(np.tan(np.radians(self.angle)))

    def sides(self, trees: Trees) -> Floats:
        return trees.height / self._rise

    def side_on_card(self, setup: Setup) -> Product:
        return symbol("H") / self._rise

    def factor(self) -> Factor | None:
        return Factor("height", HECTARE * self._rise / (2 * self.transect))

    def sightings(self, layout: Layout[Trees], probe: Probe) -> list[Sighting]:
        return [Sighting("sighted height", np.abs(probe.v) * self._rise)]


class AtSightLine(FieldProtocol):
    """Only the diameter that the line of sight meets counts, so it is staged at a tree's foot."""

    measures = ("sighted_diameter",)

    def stage(self, pieces: Pieces, guess: Guess) -> Staged:
        diameter = filled(pieces["sighted_diameter"], DIAMETERS[guess["sighted_diameter"]])
        return Staged(self.method, paraboloids(pieces, base=0.3), scale=(diameter / 0.3) ** 2)

    def observed(self, layout: Layout[Any], probe: Probe, term: Term) -> dict[str, Floats]:
        return {"sighted_diameter": np.sqrt(4 / np.pi * np.asarray(term.over["x(h)"]))}


@register
class Minowa(Vls):
    """Minowa (1976): the diameter where the line of sight meets the stem gives its volume."""

    name, title = "minowa", "Upper diameter line (Minowa)"
    rule = "Measure the diameter where the vertical angle, square from the line, meets the stem."
    family = families.UPPER_STEM
    attributes = BY_VOLUME
    field_protocol = AtSightLine
    symbols = {
        "x(h)": Symbol("The tree's cross-section where the line of sight meets it.", "m²"),
        "tan v": Symbol("v is the angle of sight above the horizontal."),
    }

    def factor(self) -> None:
        return None

    def terms(self, layout: Layout[Trees], probe: Probe, attribute: str) -> Iterator[Term]:
        trees, hit = layout.stems, self._inside(layout, probe)
        stem = probe.stem[hit]
        t = np.maximum(1 - np.abs(probe.v[hit]) * self._rise / trees.height[stem], 0)
        section = cross_section(trees.diameter(t, stem))
        over: dict[str, Real] = {"x(h)": section, "tan v": self._rise}
        yield Term(hit, over | to_attribute(trees, attribute, stem), {"2": 2, "T": self.transect})

    def field_card(self, setup: Setup) -> Instructions:
        meaning = f"its diameter at a height of {number(self._rise)} × s"
        return tree_card(
            setup,
            [Condition("s", self.side_on_card(setup))],
            setup.section("d") * self._rise / (2 * setup.length(self.transect)),
            _FROM_LINE,
            Measurement("d", meaning, "cm", "sighted_diameter", ("s",)),
            steps=[self._laying_out(setup)],
        )
