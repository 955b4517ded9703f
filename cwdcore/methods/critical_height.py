"""Volume from the expanded stem: critical height, and its counting forms (Lynch et al. 2018).

Seen through an angle gauge, every diameter d of a stem is "in" out to 50 d/√F, which makes an
expanded stem. A vertical probe at the point leaves that solid at the critical height.
"""

from collections.abc import Iterator
from typing import ClassVar, Self

import numpy as np

from cwdcore.arrays import Floats, Indices, Mask, Real
from cwdcore.errors import InputError
from cwdcore.methods import families
from cwdcore.methods.base import Factor, Term
from cwdcore.methods.gauge import BAF, limiting_distance
from cwdcore.methods.layout import Layout, Probe
from cwdcore.methods.registry import register
from cwdcore.methods.upright import BY_VOLUME, Disc, Sighting, to_attribute
from cwdcore.parameters import Choice, Number, NumberOr, Switch
from cwdcore.stems.traits import ANY_SHAPE
from cwdcore.stems.trees import Trees
from cwdcore.units import HECTARE

_LEAST = 1e-18
"""Keeps the importance weights finite at the trunk and on the zone's rim."""


class _Gauged(Disc):
    attributes = BY_VOLUME
    effort = "baf"
    takes = ANY_SHAPE

    baf = BAF


class _Expanded(_Gauged):
    """The zone is the foot of the expanded stem."""

    family = families.UPPER_STEM

    def gauged(self, trees: Trees) -> Floats:
        """The diameter that decides whether a tree is in."""
        return trees.thickest

    def radii(self, trees: Trees) -> Floats:
        return limiting_distance(self.gauged(trees), self.baf)

    def profile(self, layout: Layout[Trees], detail: int) -> tuple[Floats, Floats]:
        trees = layout.stems
        t = trees.shape.places(detail)
        out = np.minimum(limiting_distance(trees.diameter(t), self.baf), self.radii(trees))
        up = (1 - t) * trees.height
        return np.vstack([out, 0 * out[-1]]), np.vstack([up, up[-1]])

    def critical_height(self, layout: Layout[Trees], probe: Probe) -> Floats:
        """Where the stem is exactly borderline; 0 outside the zone."""
        return layout.stems.height_over(self.closeness(layout, probe), probe.stem)


class Measured(_Expanded):
    """A height that the distance decides is measured on each tree that is in."""

    label: ClassVar[str]

    def _height(self, trees: Trees, share: Floats, stem: Indices) -> Floats:
        """Where the cross-section is a `share` of the one that is gauged."""
        return trees.height_over(share, stem)

    def _measure(self, closeness: Floats) -> tuple[Floats, dict[str, Real]]:
        """The cross-section, as a share of the gauged one, whose height is measured at u =
        `closeness`, and what that height is divided by."""
        return closeness, {}

    def terms(self, layout: Layout[Trees], probe: Probe, attribute: str) -> Iterator[Term]:
        trees, closeness = layout.stems, self.closeness(layout, probe)
        hit = np.flatnonzero(closeness < 1)
        stem, (share, weights) = probe.stem[hit], self._measure(closeness[hit])
        over: dict[str, Real] = {"F": self.baf, "h": self._height(trees, share, stem)}
        yield Term(hit, over | to_attribute(trees, attribute, stem), {"10,000": HECTARE, **weights})

    def sightings(self, layout: Layout[Trees], probe: Probe) -> list[Sighting]:
        share, _ = self._measure(self.closeness(layout, probe))
        return [Sighting(self.label, self._height(layout.stems, share, probe.stem))]


@register
class Chs(Measured):
    """Kitamura (1962): F times the sum of critical heights."""

    name, title = "chs", "Borderline (critical) height"
    rule = "On each tree that is in, measure the height at which the stem becomes borderline."
    label = "critical height"
    bias_cause = "wood outside the dbh"

    gauged_at = Choice(
        "Gauged at",
        "ground",
        "Where the gauge decides that a tree is in. Breast height is easier, but misses some wood.",
        choices={"ground": "The ground", "breast": "Breast height"},
    )

    def gauged(self, trees: Trees) -> Floats:
        return (
            trees.thickest if self.gauged_at == "ground" else np.minimum(trees.dbh, trees.thickest)
        )

    def design_ratio(self, layout: Layout[Trees], attribute: str) -> Real:
        if self.gauged_at == "ground":
            return 1.0
        shape, level = layout.stems.shape, self.gauged(layout.stems) ** 2
        thin = shape.thin(2, level)
        return (thin.moment(2) + level * (1 - thin.moment(0))) / shape.moment(2)

    def _height(self, trees: Trees, share: Floats, stem: Indices) -> Floats:
        if self.gauged_at != "ground":
            share = share * ((self.gauged(trees) / trees.thickest) ** 2)[stem]
        return trees.height_over(share, stem)


@register
class Ichs(Measured):
    """Lynch and Gove (2013): the height is sampled in proportion to a paraboloid's."""

    name, title = "ichs", "Chosen height (importance)"
    rule = "On each tree that is in, measure a height chosen by importance sampling."
    label = "sampled height"

    def _measure(self, closeness: Floats) -> tuple[Floats, dict[str, Real]]:
        root = np.sqrt(np.maximum(1 - closeness, _LEAST))
        return 1 - root, {"2√(1−u)": 2 * root}


@register
class Aichs(Ichs):
    """Lynch and Gove (2013): near trees are measured low down, where they can be seen."""

    name, title = "aichs", "Mirrored height (antithetic)"
    rule = "As importance critical height, but nearer trees are measured lower on the stem."

    def _measure(self, closeness: Floats) -> tuple[Floats, dict[str, Real]]:
        root = np.sqrt(np.maximum(closeness, _LEAST))
        return 1 - root, {"2√u": 2 * root}


@register
class Paichs(Ichs):
    """Lynch and Gove (2013): the mean of two importance estimates that mirror each other."""

    name, title = "paichs", "Two heights (paired)"
    rule = "On each tree that is in, measure two heights that mirror each other, and average."

    def _pair(self, trees: Trees, closeness: Floats, stem: Indices) -> list[tuple[Floats, Floats]]:
        """Each height with the root that weights it, at q = (u + ½) mod 1 and at 1 − q."""
        q = (closeness + 0.5) % 1
        roots = (np.sqrt(np.maximum(square, _LEAST)) for square in (1 - q, q))
        return [(self._height(trees, 1 - root, stem), root) for root in roots]

    def terms(self, layout: Layout[Trees], probe: Probe, attribute: str) -> Iterator[Term]:
        trees, closeness = layout.stems, self.closeness(layout, probe)
        hit = np.flatnonzero(closeness < 1)
        stem = probe.stem[hit]
        both = sum(height / root for height, root in self._pair(trees, closeness[hit], stem))
        over: dict[str, Real] = {"F": self.baf, "h_1/√(1−q) + h_2/√q": both}
        yield Term(hit, over | to_attribute(trees, attribute, stem), {"10,000": HECTARE, "4": 4})

    def sightings(self, layout: Layout[Trees], probe: Probe) -> list[Sighting]:
        pair = self._pair(layout.stems, self.closeness(layout, probe), probe.stem)
        return [Sighting(f"h_{i}", height) for i, (height, _) in enumerate(pair, 1)]


class _Counted(_Gauged):
    """A point in space, at a height drawn for each tree at each point, is in a solid or not."""

    family = families.COUNTS
    draws_again = True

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
    def random(self) -> bool:
        return True

    def ceiling(self, layout: Layout[Trees], probe: Probe) -> Floats:
        """The top of the solid above each pair's point; 0 outside the zone."""
        raise NotImplementedError

    def holds(self, layout: Layout[Trees], probe: Probe, height: Floats) -> Mask:
        """Whether the solid holds each pair's point, raised to that `height`."""
        return height < self.ceiling(layout, probe)

    def scale(self) -> dict[str, Real]:
        """The factors of what one hit stands for, per hectare."""
        return {"F": self.baf, "H_m": self.max_height}

    def sightings(self, layout: Layout[Trees], probe: Probe) -> list[Sighting]:
        drawn = probe.draw(0, True) * self.max_height
        mirror = [Sighting("its mirror", self.max_height - drawn)] if self.antithetic else []
        return [Sighting("drawn height", drawn), *mirror]

    def terms(self, layout: Layout[Trees], probe: Probe, attribute: str) -> Iterator[Term]:
        under: dict[str, Real] = {"10,000": HECTARE}
        if self.antithetic:
            under["2"] = 2
        for sighting in self.sightings(layout, probe):
            hit = np.flatnonzero(self.holds(layout, probe, sighting.height))
            weights = to_attribute(layout.stems, attribute, probe.stem[hit])
            yield Term(hit, self.scale() | weights, under)


@register
class Ueno(_Counted, _Expanded):
    """Ueno (1979): count the trees whose expanded stem holds a random point in space."""

    name, title = "ueno", "Count at a drawn height (Ueno)"
    rule = "Tally a tree that is still in at a height drawn at random for it."
    bias_cause = "trees above the greatest height"

    def ceiling(self, layout: Layout[Trees], probe: Probe) -> Floats:
        return self.critical_height(layout, probe)

    def holds(self, layout: Layout[Trees], probe: Probe, height: Floats) -> Mask:
        t = 1 - height / layout.stems.height[probe.stem]
        near = np.flatnonzero((t > 0) & (self.closeness(layout, probe) < 1))
        reach = limiting_distance(layout.stems.diameter(t[near], probe.stem[near]), self.baf)
        held = np.zeros(t.size, bool)
        held[near] = probe.u[near] ** 2 + probe.v[near] ** 2 < reach**2
        return held

    def design_ratio(self, layout: Layout[Trees], attribute: str) -> Real:
        trees = layout.stems
        return 1 - trees.moment(
            2, np.maximum(1 - self.max_height / trees.height, 0)
        ) / trees.moment(2)

    def area(self, layout: Layout[Trees]) -> Floats:
        reached = layout.stems.amount("volume") * self.design_ratio(layout, "volume")
        return HECTARE * reached / (self.baf * self.max_height)

    def factor(self) -> Factor:
        return Factor("volume", self.baf * self.max_height / (1 + self.antithetic))


@register
class Cylinder(_Counted):
    """Lynch (1995): count cylinders whose volumes follow the equation v = b0 + b1 b H.

    The second cylinder, for b0, has the same base as the first and is set on its top, or cut
    from its top where b0 < 0.
    """

    name, title = "cylinder", "Count of tall trees (cylinder)"
    rule = "Tally a tree that is in by its dbh and taller than a height drawn for it."
    bias_cause = "the volume equation or the greatest height"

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

    def radii(self, trees: Trees) -> Floats:
        return limiting_distance(trees.dbh, self.baf)

    def _tops(self, trees: Trees) -> Floats:
        return np.maximum(trees.height + self.b0 / (float(self.b1) * trees.amount("basal_area")), 0)

    def ceiling(self, layout: Layout[Trees], probe: Probe) -> Floats:
        return self._tops(layout.stems)[probe.stem] * (self.closeness(layout, probe) <= 1)

    def scale(self) -> dict[str, Real]:
        return {"b_1": float(self.b1), **super().scale()}

    def profile(self, layout: Layout[Trees], detail: int) -> tuple[Floats, Floats]:
        distance, height = super().profile(layout, detail)
        return distance, height / layout.stems.height * self._tops(layout.stems)

    def area(self, layout: Layout[Trees]) -> Floats:
        return super().area(layout) * np.minimum(self._tops(layout.stems) / self.max_height, 1)

    def design_ratio(self, layout: Layout[Trees], attribute: str) -> Real:
        per_hit = float(self.b1) * self.baf * self.max_height / HECTARE
        return self.area(layout) * per_hit / layout.stems.amount("volume")

    def factor(self) -> Factor | None:
        if isinstance(self.b1, str):
            return None
        return Factor("volume", self.b1 * self.baf * self.max_height / (1 + self.antithetic))
