"""How a crew measures standing trees."""

from typing import Any, ClassVar

import numpy as np

from cwdcore.arrays import Floats
from cwdcore.methods import critical_height, cruising
from cwdcore.methods.base import Term
from cwdcore.methods.gauge import limiting_distance
from cwdcore.methods.layout import Layout, Probe
from cwdcore.parameters import Parameter
from cwdcore.stems.trees import Trees
from cwdcore.tallies.protocol import (
    DIAMETERS,
    Guess,
    Pieces,
    Protocol,
    RightAcross,
    Staged,
    ValidationIssue,
    filled,
)

_HEIGHTS = (9.0, 21.0, 43.0)


class Standing(Protocol):
    """A tree's volume comes from its dbh, height and form."""

    measures: ClassVar[tuple[str, ...]] = ("dbh", "height")

    def stage(self, pieces: Pieces, guess: Guess) -> Staged:
        trees = Trees(
            x=0,
            y=0,
            dbh=filled(pieces["dbh"], (0.11, 0.37, 0.9)[guess["dbh"]]),
            height=filled(pieces["height"], _HEIGHTS[guess["height"]]),
            taper=filled(pieces["taper"], 4.0),
            bulk_density=pieces["bulk_density"],
            carbon_fraction=pieces["carbon_fraction"],
            breast_height=np.nanmax(pieces["breast_height"], initial=0),
        )
        zeros = np.zeros(len(trees))
        return Staged(self.method, trees, zeros, zeros)


class AtPoint(Standing):
    """A sheet holds no cuts, so the only subsample that it can follow is of similar trees."""

    method: cruising.Hps

    def parameters(self) -> list[Parameter[Any]]:
        nearest = self.method.subsample == "nearest"
        return self.method.parameters() if nearest else super().parameters()

    def stage(self, pieces: Pieces, guess: Guess) -> Staged:
        staged = super().stage(pieces, guess)
        if self.method.subsample == "nearest":
            return staged
        return staged._replace(method=self.method.replace(subsample="none"))


class InStrip(RightAcross, Standing):
    measures = ("dbh", "height", "line_length")


def _stand_ins(pieces: Pieces, base: float = 0.3, height: float = 20.0) -> Trees:
    """Paraboloids of the pieces' wood, for methods that need no tree's own shape."""
    return Trees(
        x=0,
        y=0,
        dbh=base,
        height=height,
        breast_height=0,
        taper=4,
        bulk_density=pieces["bulk_density"],
        carbon_fraction=pieces["carbon_fraction"],
    )


class AtSightLine(Protocol):
    """Only the diameter that the line of sight meets counts, so it is staged at a tree's foot."""

    measures = ("sighted_diameter",)

    def stage(self, pieces: Pieces, guess: Guess) -> Staged:
        diameter = filled(pieces["sighted_diameter"], DIAMETERS[guess["sighted_diameter"]])
        zeros = np.zeros(diameter.size)
        return Staged(self.method, _stand_ins(pieces, 0.3), zeros, zeros, (diameter / 0.3) ** 2)

    def observed(self, layout: Layout[Any], probe: Probe, term: Term) -> dict[str, Floats]:
        return {"sighted_diameter": np.sqrt(4 / np.pi * np.asarray(term.over["x(h)"]))}


class AtCriticalHeight(Protocol):
    """A stand-in is seen from as far into its zone, and scaled by the measured heights."""

    measures: ClassVar[tuple[str, ...]] = ("critical_height",)
    optional: ClassVar[tuple[str, ...]] = ("butt_diameter",)
    method: critical_height.Measured

    @property
    def _heights(self) -> list[str]:
        return [name for name in self.measures if name.endswith("height")]

    def _share(self, pieces: Pieces, guess: Guess) -> Floats:
        """The distance to each tree, as a share of its limit."""
        return np.zeros(pieces["count"].size)

    def stage(self, pieces: Pieces, guess: Guess) -> Staged:
        share, trees = self._share(pieces, guess), _stand_ins(pieces)
        staged = Staged(self.method, trees, share * self.method.radii(trees), 0 * share)
        sightings = zip(self._heights, self.method.sightings(*staged.view()), strict=True)
        scales = [
            filled(pieces[name], _HEIGHTS[guess[name]]) / own.height for name, own in sightings
        ]
        return staged._replace(scale=np.mean(scales, axis=0))

    def observed(self, layout: Layout[Any], probe: Probe, term: Term) -> dict[str, Floats]:
        sightings = zip(self._heights, self.method.sightings(layout, probe), strict=True)
        return {name: sighting.height[term.hit] for name, sighting in sightings}


class AtSampledHeight(AtCriticalHeight):
    measures: ClassVar[tuple[str, ...]] = ("distance", "butt_diameter", "critical_height")

    def _limit(self, base: Floats) -> Floats:
        return limiting_distance(base, self.method.baf)

    def _share(self, pieces: Pieces, guess: Guess) -> Floats:
        distance, base = pieces["distance"], pieces["butt_diameter"]
        guessed = 0.2 + 0.25 * guess["distance"] * np.isnan(distance)
        guessed += 0.08 * guess["butt_diameter"] * np.isnan(base)
        return filled(distance / self._limit(base), guessed).clip(1e-8, 1 - 1e-12)

    def doubts(self, pieces: Pieces) -> list[ValidationIssue]:
        beyond = pieces["distance"] >= self._limit(pieces["butt_diameter"])
        why = "is not within the limit of that base diameter, so the tree is out"
        return [ValidationIssue(beyond, why, "distance")]

    def observed(self, layout: Layout[Any], probe: Probe, term: Term) -> dict[str, Floats]:
        return super().observed(layout, probe, term) | {
            "distance": np.hypot(probe.u, probe.v)[term.hit],
            "butt_diameter": layout.stems.thickest[probe.stem[term.hit]],
        }


class AtPairedHeights(AtSampledHeight):
    measures = (*AtSampledHeight.measures, "paired_height")


class AtDrawnHeight(Protocol):
    """A row is one drawn height that was in, and nothing about its tree matters."""

    measures: ClassVar[tuple[str, ...]] = ()
    optional = ("drawn_height", "sighted_diameter")
    method: critical_height.Ueno | critical_height.Cylinder

    def parameters(self) -> list[Parameter[Any]]:
        return [p for p in self.method.parameters() if p.key != "b0"]

    def stage(self, pieces: Pieces, guess: Guess) -> Staged:
        # A staged draw is at the ground, and the stand-in is too short to hold its mirror.
        trees = _stand_ins(pieces, 0.001, self.method.max_height / 2)
        return Staged(self.method, trees, np.zeros(len(trees)), np.zeros(len(trees)))


class InCylinder(AtDrawnHeight):
    """A slope b1 that was fitted to a stand has to come with the sheet."""

    measures = ("form_factor",)
    method: critical_height.Cylinder

    def stage(self, pieces: Pieces, guess: Guess) -> Staged:
        b1 = self.method.b1
        usual = (0.3, 0.5, 0.7)[guess["form_factor"]] if isinstance(b1, str) else b1
        method, scale = self.method.replace(b0=0, b1=1), filled(pieces["form_factor"], usual)
        return super().stage(pieces, guess)._replace(method=method, scale=scale)

    def observed(self, layout: Layout[Any], probe: Probe, term: Term) -> dict[str, Floats]:
        return {"form_factor": np.full(term.hit.size, term.over["b_1"])}
