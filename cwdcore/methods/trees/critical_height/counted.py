"""Volume from a count of the trees that are in at a height drawn at random."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import prod
from typing import Any, ClassVar, Self

import numpy as np

from cwdcore.arrays import Floats, Mask, Real
from cwdcore.errors import InputError
from cwdcore.methods import families
from cwdcore.methods.field.formula import Product, number, symbol
from cwdcore.methods.field.instructions import Condition, Instructions, Measurement, Setup
from cwdcore.methods.field.protocol import FieldProtocol, Guess, Pieces, Staged
from cwdcore.methods.field.stem_protocols import filled, paraboloids
from cwdcore.methods.field.tree_cards import FROM_POINT, tree_card
from cwdcore.methods.layout import Layout, Probe
from cwdcore.methods.registry import register
from cwdcore.methods.sizes import limiting_distance
from cwdcore.methods.terms import BY_VOLUME, Factor, Term, to_attribute
from cwdcore.methods.trees.critical_height.measured import Expanded
from cwdcore.methods.upright import Gauged, Sighting
from cwdcore.parameters import Number, NumberOr, Switch
from cwdcore.stems.trees import Trees
from cwdcore.units import HECTARE, convert


class AtDrawnHeight(FieldProtocol):
    """A row is one drawn height that was in, and nothing about its tree matters."""

    optional = ("drawn_height", "sighted_diameter")
    idle = ("b0",)

    def stage(self, pieces: Pieces, guess: Guess) -> Staged:
        # A staged draw is at the ground, and the stand-in is too short to hold its mirror.
        trees = paraboloids(pieces, 0.001, self.method.max_height / 2)
        return Staged(self.method, trees)


class _Counted(Gauged):
    """A point in space, at a height drawn for each tree at each point, is in a solid or not."""

    family = families.COUNTS
    attributes = BY_VOLUME
    random = True
    draws_again = True
    field_protocol: ClassVar[type[FieldProtocol]] = AtDrawnHeight

    max_height = Number(
        "Greatest height",
        35.0,
        "Heights are drawn up to this, which must clear every tree.",
        symbol="H_m",
        unit="m",
        limits=(0.1, 1000),
        span=(10, 60),
    )
    antithetic = Switch(
        "Mirrored pairs (antithetic)", False, "Also use the mirror image of each drawn height."
    )

    @property
    def highest_sighting(self) -> float:
        return self.max_height

    def holds(self, layout: Layout[Trees], probe: Probe, height: Floats) -> Mask:
        """Whether the solid holds each pair's point, raised to that `height`."""
        raise NotImplementedError

    def scale(self) -> dict[str, float]:
        """The factors of what one hit stands for, per hectare."""
        return {"F": self.baf, "H_m": self.max_height}

    def factor(self) -> Factor | None:
        return Factor("volume", prod(self.scale().values()) / (1 + self.antithetic))

    def sightings(self, layout: Layout[Trees], probe: Probe) -> list[Sighting]:
        heights = {"drawn height": probe.draw(0, True) * self.max_height}
        if self.antithetic:
            heights["its mirror"] = self.max_height - heights["drawn height"]
        return [Sighting(name, at, self.holds(layout, probe, at)) for name, at in heights.items()]

    def terms(self, layout: Layout[Trees], probe: Probe, attribute: str) -> Iterator[Term]:
        under: dict[str, Real] = {"10,000": HECTARE}
        if self.antithetic:
            under["2"] = 2
        for sighting in self.sightings(layout, probe):
            hit = np.flatnonzero(np.asarray(sighting.held))
            weights = to_attribute(layout.stems, attribute, probe.stem[hit])
            yield Term(hit, {**self.scale(), **weights}, under)

    def _card(
        self, setup: Setup, tests: Sequence[Condition], form: float, *own: Measurement
    ) -> Instructions:
        """The card for a solid that has that `form` factor."""
        top, steps = setup.length(self.max_height), []
        meaning = f"a height drawn afresh for each tree, evenly from 0 to {number(top)}"
        drawn = Measurement("z", meaning, "m", "drawn_height")
        density = Product(form * self.baf / HECTARE * top)
        if self.antithetic:
            density /= 2
            steps.append(
                f"Test each tree again with {number(top)} − z in place of z. Each pass gets a row."
            )
        return tree_card(setup, tests, density, FROM_POINT, drawn, *own, steps=steps)


@register
class Ueno(_Counted, Expanded):
    """Ueno (1979): count the trees whose expanded stem holds a random point in space."""

    name, title = "ueno", "Count at a drawn height (Ueno)"
    rule = "Tally a tree that is still in at a height drawn at random for it."
    bias_cause = "trees above the greatest height"

    def holds(self, layout: Layout[Trees], probe: Probe, height: Floats) -> Mask:
        t = 1 - height / layout.stems.height[probe.stem]
        near = np.flatnonzero((t > 0) & (self.closeness(layout, probe) < 1))
        reach = limiting_distance(layout.stems.diameter(t[near], probe.stem[near]), self.baf)
        held = np.zeros(t.size, bool)
        held[near] = probe.u[near] ** 2 + probe.v[near] ** 2 < reach**2
        return held

    def design_ratio(self, layout: Layout[Trees], attribute: str) -> Real:
        trees = layout.stems
        beyond = np.maximum(1 - self.max_height / trees.height, 0)
        return 1 - trees.moment(2, beyond) / trees.moment(2)

    def area(self, layout: Layout[Trees]) -> Floats:
        reached = layout.stems.amount("volume") * self.design_ratio(layout, "volume")
        return HECTARE * reached / (self.baf * self.max_height)

    def field_card(self, setup: Setup) -> Instructions:
        there = Measurement("d", "its diameter at a height of z", "cm", "Diam. there", ("z",))
        return self._card(setup, [Condition("s", setup.gauged("d", self.baf))], 1.0, there)


class InCylinder(AtDrawnHeight):
    """A slope b1 that was fitted to a stand has to come with the sheet."""

    measures = ("form_factor",)
    method: Cylinder

    def stage(self, pieces: Pieces, guess: Guess) -> Staged:
        b1 = self.method.b1
        usual = (0.3, 0.5, 0.7)[guess["form_factor"]] if isinstance(b1, str) else b1
        method, scale = self.method.replace(b0=0, b1=1), filled(pieces["form_factor"], usual)
        return super().stage(pieces, guess)._replace(method=method, scale=scale)

    def observed(self, layout: Layout[Any], probe: Probe, term: Term) -> dict[str, Floats]:
        return {"form_factor": np.full(term.hit.size, term.over["b_1"])}


@register
class Cylinder(_Counted):
    """Lynch (1995): count cylinders whose volumes follow the equation v = b0 + b1 b H.

    The second cylinder, for b0, has the same base as the first and is set on its top, or cut
    from its top where b0 < 0.
    """

    name, title = "cylinder", "Count of tall trees (cylinder)"
    rule = "Tally a tree that is in by its dbh and taller than a height drawn for it."
    bias_cause = "the volume equation or the greatest height"
    field_protocol = InCylinder

    b0 = Number(
        "Equation's constant",
        0.0,
        "The constant in the volume equation v = b0 + b1 b H.",
        symbol="b_0",
        unit="m³",
        limits=(-10, 10),
        span=(-0.1, 0.1),
        step=0.005,
    )
    b1 = NumberOr(
        "Equation's slope",
        "fitted",
        "The form factor; a fitted one gives the stand's true total.",
        symbol="b_1",
        limits=(1e-3, 1e3),
        span=(0.2, 0.8),
        step=0.01,
        word="fitted",
        word_label="Fitted to the stand",
        resting=0.5,
    )

    def fitted(self, stems: Trees) -> Self:
        if self.b1 != "fitted":
            return self
        if not len(stems):
            return self.replace(b1=Cylinder.b1.resting)
        left = stems.total("volume") - self.b0 * len(stems)
        if left <= 0:
            raise InputError(f"b0 = {self.b0:g} m³ is more than the mean volume of these trees.")
        return self.replace(b1=left / float(stems.amount("basal_area") @ stems.height))

    def _tops(self, trees: Trees) -> Floats:
        return np.maximum(trees.height + self.b0 / (float(self.b1) * trees.amount("basal_area")), 0)

    def holds(self, layout: Layout[Trees], probe: Probe, height: Floats) -> Mask:
        inside = self.closeness(layout, probe) <= 1
        return inside & (height < self._tops(layout.stems)[probe.stem])

    def scale(self) -> dict[str, float]:
        return {"b_1": float(self.b1), **super().scale()}

    def profile(self, layout: Layout[Trees], detail: int) -> tuple[Floats, Floats]:
        distance, height = super().profile(layout, detail)
        return distance, height / layout.stems.height * self._tops(layout.stems)

    def area(self, layout: Layout[Trees]) -> Floats:
        return super().area(layout) * np.minimum(self._tops(layout.stems) / self.max_height, 1)

    def design_ratio(self, layout: Layout[Trees], attribute: str) -> Real:
        per_hit = prod(self.scale().values()) / HECTARE
        return self.area(layout) * per_hit / layout.stems.amount("volume")

    def factor(self) -> Factor | None:
        return None if isinstance(self.b1, str) else super().factor()

    def field_card(self, setup: Setup) -> Instructions:
        b0, b1, top = convert(self.b0, "m³", setup.units), float(self.b1), symbol("H")
        if b0:
            second = abs(b0) / (b1 * setup.section("dbh"))
            top = symbol(f"H {'+' if b0 > 0 else '−'} {second}", "H", "dbh")
        tests = [Condition("s", setup.gauged("dbh", self.baf)), Condition("z", top)]
        return self._card(setup, tests, b1)
