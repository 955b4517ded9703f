"""Bitterlich's horizontal point sampling, for standing trees."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from cwdcore.arrays import Floats, Indices, Real
from cwdcore.methods import families
from cwdcore.methods.field import Condition, Measurement, Symbol, WholeTree, whole_tree_card
from cwdcore.methods.field.instructions import Instructions, Setup
from cwdcore.methods.field.protocol import Guess, Pieces, Staged
from cwdcore.methods.field.tree_cards import FROM_POINT
from cwdcore.methods.layout import Layout, Probe
from cwdcore.methods.registry import register
from cwdcore.methods.terms import BY_VOLUME, Factor, Term, to_attribute
from cwdcore.methods.upright import Gauged, Sighting
from cwdcore.parameters import Choice, Integer, NumberOr, Parameter, declared_on
from cwdcore.stems.base import TAPER_LIMITS
from cwdcore.stems.neighbours import nearest_volumes, synthetic_database
from cwdcore.stems.sections import ANTITHETIC, CUTS, ESTIMATORS, PROXY_TAPER, Estimator
from cwdcore.stems.taper import cross_section
from cwdcore.stems.trees import Trees
from cwdcore.units import HECTARE


def _subsample_takes(name: str) -> Callable[[Hps], bool]:
    """A test of whether the one-stem estimator has a parameter of that `name`."""
    able = [key for key, estimator in ESTIMATORS.items() if name in declared_on(estimator)]
    return lambda hps: hps.subsample in able


class AtPoint(WholeTree):
    """A sheet holds no cuts, so the only subsample that it can follow is of similar trees."""

    idle = ("subsample", "cuts", "antithetic", "proxy_taper")
    method: Hps

    @property
    def has_cuts(self) -> bool:
        return self.method.estimator() is not None

    def parameters(self) -> list[Parameter[Any]]:
        nearest = self.method.subsample == "nearest"
        return self.method.parameters() if nearest else super().parameters()

    def stage(self, pieces: Pieces, guess: Guess) -> Staged:
        staged = super().stage(pieces, guess)
        if self.method.subsample == "nearest":
            return staged
        return staged._replace(method=self.method.replace(subsample="none"))


@register
class Hps(Gauged):
    """Bitterlich (1948): a zone's area is proportional to the tree's basal area.

    With a `subsample`, each tallied tree's volume, and so its biomass and carbon, is estimated
    from a few cuts, drawn afresh at every point. A proxy has the tree's dbh and height. With
    ``nearest`` it is the mean of the most similar trees in a database.
    """

    name, title = "hps", "Prism point (Bitterlich)"
    rule = "Tally a tree whose dbh looks wider than the gauge's angle."
    family = families.TREE_GAUGES
    field_protocol = AtPoint
    allows_big_baf = True
    symbols = {
        "V̂": Symbol("The tree's volume, as estimated from a few cuts or from similar trees.", "m³")
    }

    subsample = Choice(
        "Tree's volume",
        "none",
        "How the volume of each tallied tree is found.",
        choices={"none": "Known exactly"}
        | {name: e.title for name, e in ESTIMATORS.items()}
        | {"nearest": "Nearest neighbours"},
    )
    cuts = CUTS.but(key="cuts", default=2, limits=(1, 20), span=(1, 8), when=_subsample_takes("n"))
    antithetic = ANTITHETIC.but(when=_subsample_takes("antithetic"))
    proxy_taper = PROXY_TAPER.but(when=_subsample_takes("proxy_taper"))
    neighbours = Integer(
        "Neighbours",
        5,
        "How many trees of a synthetic database are averaged.",
        symbol="k",
        limits=(1, 200),
        span=(1, 50),
        when=lambda hps: hps.subsample == "nearest",
    )
    database_taper = NumberOr(
        "Database's taper",
        "mixed",
        "The form of the database's trees: one unlike the stand's gives a bias.",
        symbol="r_d",
        limits=TAPER_LIMITS,
        span=(1, 10),
        step=0.1,
        word="mixed",
        word_label="Mixed forms, 2 to 6",
        resting=4.0,
        when=lambda hps: hps.subsample == "nearest",
    )

    @property
    def bias_cause(self) -> str:
        return "the database's trees" if self.subsample == "nearest" else "the sectional formula"

    def estimator(self, attribute: str = "volume") -> Estimator | None:
        """The one-stem estimator that `attribute` rests on, if any."""
        if self.subsample not in ESTIMATORS or attribute not in BY_VOLUME:
            return None
        options = {"n": self.cuts, "antithetic": self.antithetic, "proxy_taper": self.proxy_taper}
        return ESTIMATORS[self.subsample].from_settings(options)

    def refusal(self, stems: Trees) -> str:
        if self.subsample in ESTIMATORS and stems.traits:
            return (
                f"“{self.title}” cannot subsample measured profiles, only taper curves: "
                "take each tree's volume as known exactly."
            )
        return super().refusal(stems)

    @property
    def random(self) -> bool:
        estimator = self.estimator()
        return estimator is not None and estimator.draws > 0

    def terms(self, layout: Layout[Trees], probe: Probe, attribute: str) -> Iterator[Term]:
        if attribute == "basal_area":
            yield Term(self.inside(layout, probe), {"F": self.baf}, {"10,000": HECTARE})
        elif self.subsample != "none" and attribute in BY_VOLUME:
            hit = self.inside(layout, probe)
            stem = probe.stem[hit]
            over: dict[str, Real] = {"V̂": self._volumes(layout, probe, hit)}
            over |= to_attribute(layout.stems, attribute, stem)
            yield Term(hit, over, {"a": self.area(layout)[stem]})
        else:
            yield from super().terms(layout, probe, attribute)

    def _borrowed(self, layout: Layout[Trees]) -> Floats:
        """The mean volume of each tree's neighbours."""
        form = None if isinstance(self.database_taper, str) else self.database_taper
        return layout.cached(
            ("nearest", self.neighbours, form),
            lambda: nearest_volumes(layout.stems, synthetic_database(form), self.neighbours),
        )

    def _volumes(self, layout: Layout[Trees], probe: Probe, hit: Indices) -> Floats:
        """The estimated volume of the tree in each tallied pair."""
        trees, stem, estimator = layout.stems, probe.stem[hit], self.estimator()
        if estimator is None:
            return self._borrowed(layout)[stem]
        if not estimator.draws:
            return (trees.amount("volume") * estimator.expected_ratio(trees.taper))[stem]
        cylinder = cross_section(trees.butt_diameter) * trees.height
        above_breast = 1 - trees.breast_height / trees.height
        proxy_base = above_breast ** (4 / trees.taper - 4 / self.proxy_taper)
        uniforms = _uniforms(estimator, probe, hit)
        return cylinder[stem] * estimator.form_factor(trees.taper[stem], uniforms, proxy_base[stem])

    def design_ratio(self, layout: Layout[Trees], attribute: str) -> Real:
        if self.subsample == "nearest" and attribute in BY_VOLUME:
            return self._borrowed(layout) / layout.stems.amount("volume")
        estimator = self.estimator(attribute)
        return estimator.expected_ratio(layout.stems.taper) if estimator else 1.0

    def sightings(self, layout: Layout[Trees], probe: Probe) -> list[Sighting]:
        if not (estimator := self.estimator()):
            return []
        trees, every = layout.stems, np.arange(probe.stem.size)
        places = estimator.places(trees.taper[probe.stem], _uniforms(estimator, probe, every))
        heights = (1 - places) * trees.height[probe.stem]
        return [Sighting(f"cut {i}", height) for i, height in enumerate(heights, 1)]

    def factor(self) -> Factor:
        return Factor("basal_area", self.baf)

    def field_card(self, setup: Setup) -> Instructions:
        reach, own, steps = setup.gauged("dbh", self.baf), [FROM_POINT], []
        if self.subsample == "nearest":
            similar = (
                f"the mean volume of the {self.neighbours} database trees nearest in dbh and H"
            )
            own.append(Measurement("V", similar, "m³", needs=("dbh", "H")))
        if self.estimator(setup.attribute):
            steps.append(
                "The sheet has no columns for cuts: "
                "this card is for the design without a subsample."
            )
        return whole_tree_card(setup, Condition("s", reach), math.pi * reach**2, *own, steps=steps)


def _uniforms(estimator: Estimator, probe: Probe, pairs: Indices) -> Floats:
    """Each pair's own draws, shape (draws, pairs)."""
    rows = [probe.draw(stream, True, pairs) for stream in range(estimator.draws)]
    return np.reshape(rows, (estimator.draws, pairs.size))
