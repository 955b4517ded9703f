"""The base class of probes in the plane: a scene with a known total, an estimator and a picture."""

from dataclasses import dataclass, field
from typing import ClassVar

import numpy as np

from cwdcore.arrays import Floats
from cwdcore.parameters import Declared, Integer
from cwdcore.stereology.draws import DRAW
from cwdcore.stereology.repeats import Trials, repeat

REACH = 50.0
"""Every scene but a stem's cross-section lies within this many metres of its centre."""
SCENE_SEED = 2018
"""Scenes are part of the examples, and the same for every seed of the draws."""


@dataclass(frozen=True)
class ProbePicture:
    """One sample on its scene. Every array is (..., 2) map points about the centre, in metres.

    Attributes
    ----------
    tally
        What was found, in a few words.
    regions, curves, trees
        What is sampled: closed outlines, open lines, and points.
    probes, wedges, dots, guides
        What is laid out: open lines, closed outlines, points, and the bounds that they keep to.
    measured, counted
        What goes into the estimate: lines, and points.
    """

    tally: str
    regions: list[Floats] = field(default_factory=list)
    curves: list[Floats] = field(default_factory=list)
    trees: Floats = field(default_factory=lambda: np.empty((0, 2)))
    probes: list[Floats] = field(default_factory=list)
    wedges: list[Floats] = field(default_factory=list)
    dots: Floats = field(default_factory=lambda: np.empty((0, 2)))
    guides: list[Floats] = field(default_factory=list)
    measured: list[Floats] = field(default_factory=list)
    counted: Floats = field(default_factory=lambda: np.empty((0, 2)))


class PlaneProbe(Declared):
    """A design-unbiased estimator of a total in the plane, with the scene that it samples."""

    name: ClassVar[str]
    title: ClassVar[str]
    rule: ClassVar[str]
    formula: ClassVar[str]
    counts: ClassVar[str] = "Rays"
    """What n is the number of."""
    quantity: ClassVar[str]
    """What is estimated, in `unit`."""
    unit: ClassVar[str]
    reach: ClassVar[float] = REACH
    """Half the side of a square that holds the scene, in metres."""

    draw = DRAW
    n = Integer(
        "Probes",
        4,
        "How many rays, sectors or lines make a sample; a dot grid is n by n.",
        symbol="n",
        limits=(1, 50),
        span=(1, 16),
    )

    @property
    def draws(self) -> int:
        """How many uniforms one sample takes."""
        return self.n

    @property
    def truth(self) -> float:
        """The scene's true total."""
        raise NotImplementedError

    def estimate(self, uniforms: Floats) -> Floats:
        """One estimate for each column of `uniforms`, whose shape is (draws, samples)."""
        raise NotImplementedError

    def picture(self, uniforms: Floats) -> ProbePicture:
        """The sample that `estimate` takes from a single column of uniforms."""
        raise NotImplementedError

    def trials(self, replicates: int = 1000, seed: int = 0) -> Trials:
        """Sample again and again. Trial i takes `uniforms_of(seed, i, draws)`."""
        estimates = repeat(self.estimate, self.draws, self.draws, replicates, seed)
        return Trials(estimates, self.truth, unit=self.unit)
