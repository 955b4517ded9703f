"""Plots and Bitterlich's horizontal point sampling, for standing trees."""

from collections.abc import Callable, Iterator

import numpy as np

from cwdcore.arrays import Floats, Indices, Real
from cwdcore.methods.base import Factor, Term
from cwdcore.methods.gauge import BAF, limiting_distance
from cwdcore.methods.layout import Layout, Probe
from cwdcore.methods.plots import RADIUS
from cwdcore.methods.registry import register
from cwdcore.methods.shapes import circle_on_map
from cwdcore.methods.upright import BY_VOLUME, Disc, Sighting, to_attribute
from cwdcore.parameters import Choice, declared_on
from cwdcore.stems.sections import ANTITHETIC, CUTS, ESTIMATORS, PROXY_TAPER, Estimator
from cwdcore.stems.taper import cross_section
from cwdcore.stems.traits import ANY_SHAPE
from cwdcore.stems.trees import Trees
from cwdcore.units import HECTARE


@register
class Plot(Disc):
    """Every tree has the same zone, of area πR²."""

    name, title = "plot", "Circular plot"
    rule = "Tally a tree that stands in the plot."
    effort = "radius"
    takes = ANY_SHAPE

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


def _subsample_takes(name: str) -> Callable[["Hps"], bool]:
    return lambda hps: name in hps.subsample_parameters()


@register
class Hps(Disc):
    """Bitterlich (1948): a zone's area is proportional to the tree's basal area.

    With a `subsample`, each tallied tree's volume, and so its biomass and carbon, is estimated
    from a few cuts, drawn afresh at every point. A proxy has the tree's dbh and height.
    """

    name, title = "hps", "Bitterlich point"
    rule = "Tally a tree whose dbh looks wider than the gauge's angle."
    effort = "baf"
    takes = ANY_SHAPE
    bias_cause = "the sectional formula"

    baf = BAF
    subsample = Choice(
        "Tree's volume", "none", "How the volume of each tallied tree is found.",
        choices={"none": "Known exactly"} | {name: e.title for name, e in ESTIMATORS.items()},
    )  # fmt: skip
    cuts = CUTS.but(key="cuts", default=2, limits=(1, 20), span=(1, 8), when=_subsample_takes("n"))
    antithetic = ANTITHETIC.but(when=_subsample_takes("antithetic"))
    proxy_taper = PROXY_TAPER.but(when=_subsample_takes("proxy_taper"))

    def subsample_parameters(self) -> list[str]:
        """The names of the one-stem estimator's parameters."""
        return [] if self.subsample == "none" else list(declared_on(ESTIMATORS[self.subsample]))

    def estimator(self, attribute: str = "volume") -> Estimator | None:
        """The one-stem estimator that `attribute` rests on, if any."""
        if self.subsample == "none" or attribute not in BY_VOLUME:
            return None
        options = {"n": self.cuts, "antithetic": self.antithetic, "proxy_taper": self.proxy_taper}
        return ESTIMATORS[self.subsample].from_settings(options)

    def refusal(self, stems: Trees) -> str:
        if self.subsample != "none" and stems.traits:
            return (
                "hps cannot subsample measured profiles, only taper curves: set subsample to none."
            )
        return super().refusal(stems)

    @property
    def random(self) -> bool:
        estimator = self.estimator()
        return estimator is not None and estimator.draws > 0

    def radii(self, trees: Trees) -> Floats:
        return limiting_distance(trees.dbh, self.baf)

    def terms(self, layout: Layout[Trees], probe: Probe, attribute: str) -> Iterator[Term]:
        hit, trees = self.inside(layout, probe), layout.stems
        if attribute == "basal_area":
            yield Term(hit, {"F": self.baf}, {"10,000": HECTARE})
        elif estimator := self.estimator(attribute):
            stem = probe.stem[hit]
            over: dict[str, Real] = {"V̂": self._volumes(estimator, trees, probe, hit)}
            over |= to_attribute(trees, attribute, stem)
            yield Term(hit, over, {"a": self.area(layout)[stem]})
        else:
            yield self.whole_stem(layout, probe, attribute, hit, self.area(layout))

    def _volumes(self, estimator: Estimator, trees: Trees, probe: Probe, hit: Indices) -> Floats:
        """The estimated volume of the tree in each tallied pair."""
        stem = probe.stem[hit]
        if not estimator.draws:
            return (trees.amount("volume") * estimator.expected_ratio(trees.taper))[stem]
        cylinder = cross_section(trees.butt_diameter) * trees.height
        above_breast = 1 - trees.breast_height / trees.height
        proxy_base = above_breast ** (4 / trees.taper - 4 / self.proxy_taper)
        uniforms = _uniforms(estimator, probe, hit)
        return cylinder[stem] * estimator.form_factor(trees.taper[stem], uniforms, proxy_base[stem])

    def design_ratio(self, layout: Layout[Trees], attribute: str) -> Real:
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


def _uniforms(estimator: Estimator, probe: Probe, pairs: Indices) -> Floats:
    """Each pair's own draws, shape (draws, pairs)."""
    rows = [probe.draw(stream, True, pairs) for stream in range(estimator.draws)]
    return np.reshape(rows, (estimator.draws, pairs.size))
