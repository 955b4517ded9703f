"""Critical height sampling and its importance forms: a height is measured on each tree.

Seen through an angle gauge, every diameter d of a stem is "in" out to 50 d/√F, which makes an
expanded stem. A vertical probe at the point leaves that solid at the critical height.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, ClassVar

import numpy as np

from cwdcore.arrays import Floats, Indices, Real
from cwdcore.methods import families
from cwdcore.methods.field import Condition, Measurement, Symbol, symbol
from cwdcore.methods.field.formula import Product
from cwdcore.methods.field.instructions import Instructions, Setup
from cwdcore.methods.field.protocol import FieldProtocol, Guess, Pieces, Staged, ValidationIssue
from cwdcore.methods.field.stem_protocols import HEIGHTS, filled, paraboloids
from cwdcore.methods.field.tree_cards import FROM_POINT, tree_card
from cwdcore.methods.layout import Layout, Probe
from cwdcore.methods.registry import register
from cwdcore.methods.sizes import limiting_distance
from cwdcore.methods.terms import BY_VOLUME, Factors, Term, to_attribute
from cwdcore.methods.upright import Gauged, Sighting
from cwdcore.parameters import Choice
from cwdcore.stems.trees import Trees
from cwdcore.units import HECTARE

_LEAST = 1e-18
"""Keeps the importance weights finite at the trunk and on the zone's rim."""
_BASE = Measurement("d_0", "its diameter at the ground", "cm", "Base diam.")
_CLOSENESS = "u is the share of the tree's zone that is nearer to the tree than the crew is."


class Expanded(Gauged):
    """The zone is the foot of the expanded stem."""

    family = families.UPPER_STEM
    attributes = BY_VOLUME

    def gauged(self, trees: Trees) -> Floats:
        return trees.thickest

    def profile(self, layout: Layout[Trees], detail: int) -> tuple[Floats, Floats]:
        trees = layout.stems
        t = trees.shape.places(detail)
        out = np.minimum(limiting_distance(trees.diameter(t), self.baf), self.radii(trees))
        up = (1 - t) * trees.height
        return np.vstack([out, 0 * out[-1]]), np.vstack([up, up[-1]])


class AtCriticalHeight(FieldProtocol):
    """A stand-in is seen from as far into its zone, and scaled by the measured heights."""

    measures: ClassVar[tuple[str, ...]] = ("critical_height",)
    optional: ClassVar[tuple[str, ...]] = ("butt_diameter",)
    method: Measured

    @property
    def _heights(self) -> list[str]:
        return [name for name in self.measures if name.endswith("height")]

    def _share(self, pieces: Pieces, guess: Guess) -> Floats:
        """The distance to each tree, as a share of its limit."""
        return np.zeros(pieces["count"].size)

    def stage(self, pieces: Pieces, guess: Guess) -> Staged:
        share, trees = self._share(pieces, guess), paraboloids(pieces)
        staged = Staged(self.method, trees, share * self.method.radii(trees))
        sightings = zip(self._heights, self.method.sightings(*staged.view()), strict=True)
        scales = [
            filled(pieces[name], HEIGHTS[guess[name]]) / own.height for name, own in sightings
        ]
        return staged._replace(scale=np.mean(scales, axis=0))

    def observed(self, layout: Layout[Any], probe: Probe, term: Term) -> dict[str, Floats]:
        sightings = zip(self._heights, self.method.sightings(layout, probe), strict=True)
        return {name: sighting.height[term.hit] for name, sighting in sightings}


class Measured(Expanded):
    """A height that the distance decides is measured on each tree that is in."""

    label: ClassVar[str]
    field_protocol: ClassVar[type[FieldProtocol]] = AtCriticalHeight
    symbols = {
        "h": Symbol("The height that is measured on the tree.", "m"),
        "2√(1−u)": Symbol(_CLOSENESS),
        "2√u": Symbol(_CLOSENESS),
    }

    def _height(self, trees: Trees, share: Floats, stem: Indices) -> Floats:
        """Where the cross-section is a `share` of the one that is gauged."""
        return trees.height_over(share, stem)

    def _measure(self, closeness: Floats) -> tuple[Floats, dict[str, Real]]:
        """The cross-section, as a share of the gauged one, whose height is measured at u =
        `closeness`, and what that height is divided by."""
        return closeness, {}

    def _factors(self, trees: Trees, closeness: Floats, stem: Indices) -> Factors:
        """The height that F is multiplied by, over its weight."""
        share, weights = self._measure(closeness)
        return {"h": self._height(trees, share, stem)}, weights

    def terms(self, layout: Layout[Trees], probe: Probe, attribute: str) -> Iterator[Term]:
        trees, closeness = layout.stems, self.closeness(layout, probe)
        hit = np.flatnonzero(closeness < 1)
        height, weights = self._factors(trees, closeness[hit], probe.stem[hit])
        over = {"F": self.baf, **height, **to_attribute(trees, attribute, probe.stem[hit])}
        yield Term(hit, over, {"10,000": HECTARE, **weights})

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
        if self.gauged_at == "ground":
            return trees.thickest
        return np.minimum(trees.dbh, trees.thickest)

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

    def field_card(self, setup: Setup) -> Instructions:
        borderline = symbol("s") / setup.gauged("d", self.baf).coefficient
        meaning = f"the height at which its diameter is {borderline}"
        height = Measurement("h", meaning, "m", "critical_height", ("s",))
        gauged = "d_0" if self.gauged_at == "ground" else "dbh"
        test = Condition("s", setup.gauged(gauged, self.baf))
        return tree_card(setup, [test], self.baf / HECTARE * symbol("h"), FROM_POINT, _BASE, height)


class AtSampledHeight(AtCriticalHeight):
    """The height is weighted by the distance, so that and the base are measured too."""

    measures: ClassVar[tuple[str, ...]] = ("distance", "butt_diameter", "critical_height")

    def _limit(self, base: Floats) -> Floats:
        return limiting_distance(base, self.method.baf)

    def _share(self, pieces: Pieces, guess: Guess) -> Floats:
        distance, base = pieces["distance"], pieces["butt_diameter"]
        guessed = 0.2 + 0.25 * guess["distance"] * np.isnan(distance)
        guessed += 0.08 * guess["butt_diameter"] * np.isnan(base)
        return filled(distance / self._limit(base), guessed).clip(1e-8, 1 - 1e-12)

    def issues(self, pieces: Pieces) -> list[ValidationIssue]:
        beyond = pieces["distance"] >= self._limit(pieces["butt_diameter"])
        why = "is not within the limit of that base diameter, so the tree is out"
        return [ValidationIssue(beyond, why, "distance")]

    def observed(self, layout: Layout[Any], probe: Probe, term: Term) -> dict[str, Floats]:
        return super().observed(layout, probe, term) | {
            "distance": np.hypot(probe.u, probe.v)[term.hit],
            "butt_diameter": layout.stems.thickest[probe.stem[term.hit]],
        }


def _sampled_height(name: str, root: Product, column: str = "Sampled height") -> Measurement:
    """The height at which the cross-section is 1 − `root` of the base's."""
    meaning = f"the height at which its diameter is d_0 × √(1 − {root})"
    return Measurement(name, meaning, "m", column, tuple(root.inside))


@register
class Ichs(Measured):
    """Lynch and Gove (2013): the height is sampled in proportion to a paraboloid's."""

    name, title = "ichs", "Chosen height (importance)"
    rule = "On each tree that is in, measure a height chosen by importance sampling."
    label = "sampled height"
    field_protocol = AtSampledHeight
    root = symbol("√(1 − u)", "u")

    def _measure(self, closeness: Floats) -> tuple[Floats, dict[str, Real]]:
        root = np.sqrt(np.maximum(1 - closeness, _LEAST))
        return 1 - root, {"2√(1−u)": 2 * root}

    def _card(self, setup: Setup, height: Product, *own: Measurement) -> Instructions:
        """The card on which a tree adds F times that weighted `height`."""
        reach = setup.gauged("d_0", self.baf)
        closeness = Measurement("u", f"(s ÷ ({reach}))²", needs=("s", "d_0"))
        shared = FROM_POINT._replace(column="Distance"), _BASE, closeness
        return tree_card(setup, [Condition("s", reach)], self.baf / HECTARE * height, *shared, *own)

    def field_card(self, setup: Setup) -> Instructions:
        return self._card(setup, symbol("h") / (2 * self.root), _sampled_height("h", self.root))


@register
class Aichs(Ichs):
    """Lynch and Gove (2013): near trees are measured low down, where they can be seen."""

    name, title = "aichs", "Mirrored height (antithetic)"
    rule = "As importance critical height, but nearer trees are measured lower on the stem."
    root = symbol("√(u)", "u")

    def _measure(self, closeness: Floats) -> tuple[Floats, dict[str, Real]]:
        root = np.sqrt(np.maximum(closeness, _LEAST))
        return 1 - root, {"2√u": 2 * root}


class AtPairedHeights(AtSampledHeight):
    """A row has both heights."""

    measures = (*AtSampledHeight.measures, "paired_height")


@register
class Paichs(Ichs):
    """Lynch and Gove (2013): the mean of two importance estimates that mirror each other."""

    name, title = "paichs", "Two heights (paired)"
    rule = "On each tree that is in, measure two heights that mirror each other, and average."
    field_protocol = AtPairedHeights
    symbols = {
        "h_1/√(1−q) + h_2/√q": Symbol(
            "The two measured heights, each over its weight. q is u + ½, less 1 if that is over 1, "
            f"and {_CLOSENESS}",
            "m",
        )
    }

    def _pair(self, trees: Trees, closeness: Floats, stem: Indices) -> list[tuple[Floats, Floats]]:
        """Each height with the root that weights it, at q = (u + ½) mod 1 and at 1 − q."""
        q = (closeness + 0.5) % 1
        roots = (np.sqrt(np.maximum(square, _LEAST)) for square in (1 - q, q))
        return [(self._height(trees, 1 - root, stem), root) for root in roots]

    def _factors(self, trees: Trees, closeness: Floats, stem: Indices) -> Factors:
        both = sum(height / root for height, root in self._pair(trees, closeness, stem))
        return {"h_1/√(1−q) + h_2/√q": both}, {"4": 4}

    def sightings(self, layout: Layout[Trees], probe: Probe) -> list[Sighting]:
        pair = self._pair(layout.stems, self.closeness(layout, probe), probe.stem)
        return [Sighting(f"h_{i}", height) for i, (height, _) in enumerate(pair, 1)]

    def field_card(self, setup: Setup) -> Instructions:
        return self._card(
            setup,
            symbol("(h_1 ÷ √(1 − q) + h_2 ÷ √(q))", "h_1", "h_2") / 4,
            Measurement("q", "u + 0.5, less 1 if that is 1 or more", needs=("u",)),
            _sampled_height("h_1", symbol("√(1 − q)", "q")),
            _sampled_height("h_2", symbol("√(q)", "q"), "paired_height"),
        )
