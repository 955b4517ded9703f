"""The bed of nails: a surface's area, from how often a grid of parallel lines crosses it."""

import math
from typing import ClassVar, NamedTuple

import numpy as np

from cwdcore.arrays import Floats, Indices
from cwdcore.parameters import Choice, Declared, Number
from cwdcore.stereology.repeats import Trials, repeat
from cwdcore.stereology.solids import Solid

SOLIDS = {
    "stem": Solid(length=2, butt=0.8, middle=0.54, top=0.4),
    "cylinder": Solid(length=2, butt=0.6, middle=0.6, top=0.6),
    "cone": Solid(length=2, butt=0.8, middle=0.4, top=0),
    "sphere": Solid(length=1.2, butt=0, middle=1.2, top=0),
}


class Nails(NamedTuple):
    """The lines that pass near a solid, one column each.

    The solid is round, so each sample is turned about its axis until the lines lie square to y.
    Seen along y, they then show their true angle to the axis.

    Attributes
    ----------
    sample
        The index of the sample that each line belongs to.
    points, directions
        A point on each line, and a unit vector along it, shape (3, lines).
    distances
        From that point to the line's crossings, as `Solid.crossings` gives them.
    """

    sample: Indices
    points: Floats
    directions: Floats
    distances: Floats

    @property
    def counts(self) -> Indices:
        """How often each line crosses the surface."""
        return np.count_nonzero(~np.isnan(self.distances), axis=0)

    def at(self, distances: Floats | float) -> Floats:
        """The points at those distances along the lines, shape (3, lines)."""
        return self.points + distances * self.directions

    def crossings(self) -> tuple[Floats, Floats]:
        """The points where lines go in, and where they next come out, each of shape (3, pairs)."""
        in_order = np.sort(self.distances, axis=0)
        entries = np.hstack([self.at(row) for row in in_order[0::2]])
        exits = np.hstack([self.at(row) for row in in_order[1::2]])
        found = ~np.isnan(entries[0])
        return entries[:, found], exits[:, found]


class BedOfNails(Declared):
    """Area = 2 a I, for I crossings by a square grid of lines that has one line for each area a.

    The lines' direction is uniform on the sphere. The grid is turned and shifted at random.

    Examples
    --------
    >>> trials = BedOfNails(solid="sphere", spacing=0.1).trials()
    >>> round(trials.truth, 2), round(trials.mean, 1)
    (4.52, 4.5)
    """

    title: ClassVar[str] = "Bed of nails"
    draws: ClassVar[int] = 4
    """How many uniforms one sample takes: the lines' tilt, the grid's turn, and its two shifts."""

    solid = Choice(
        "Shape",
        "stem",
        "The solid whose surface is estimated, ends included.",
        choices={
            "stem": "Tapered stem",
            "cylinder": "Cylinder",
            "cone": "Cone",
            "sphere": "Sphere",
        },
    )
    spacing = Number(
        "Spacing of lines",
        0.35,
        "The distance between neighbouring lines, measured across them.",
        unit="m",
        limits=(0.05, 10),
        span=(0.15, 0.6),
        step=0.01,
    )

    @property
    def _steps(self) -> Floats:
        """Whole numbers of spacings that cover the solid, after any shift of less than one."""
        most = math.ceil(SOLIDS[self.solid].reach / self.spacing)
        return np.arange(-most, most, dtype=float)

    def nails(self, uniforms: Floats) -> Nails:
        """The lines of the samples in `uniforms`, whose shape is (draws, samples)."""
        solid = SOLIDS[self.solid]
        tilt, turn, first_shift, second_shift = uniforms[:, :, None, None]
        first = self.spacing * (self._steps[:, None] + first_shift)
        second = self.spacing * (self._steps + second_shift)
        cos_turn, sin_turn = np.cos(2 * np.pi * turn), np.sin(2 * np.pi * turn)
        across = first * cos_turn - second * sin_turn
        depth = first * sin_turn + second * cos_turn

        # A direction is uniform on the sphere when its part along the axis is uniform.
        up = 2 * tilt - 1
        level = np.sqrt(1 - up**2)
        half_shadow = solid.length / 2 * level + solid.widest * np.abs(up)
        near = (np.abs(depth) < solid.widest) & (np.abs(across) < half_shadow)

        sample = np.nonzero(near)[0]
        across, up, level = across[near], up.ravel()[sample], level.ravel()[sample]
        points = np.array([across * up, depth[near], -across * level])
        directions = np.array([level, np.zeros_like(up), up])
        return Nails(sample, points, directions, solid.crossings(points, directions))

    def estimate(self, uniforms: Floats) -> Floats:
        """One estimate in m² for each column of `uniforms`."""
        nails = self.nails(uniforms)
        crossings = np.bincount(nails.sample, nails.counts, minlength=uniforms.shape[1])
        return 2 * self.spacing**2 * crossings

    def trials(self, replicates: int = 1000, seed: int = 0) -> Trials:
        """Estimate the area again and again. Trial i takes `uniforms_of(seed, i, draws)`."""
        estimates = repeat(self.estimate, self.draws, self._steps.size**2, replicates, seed)
        return Trials(estimates, SOLIDS[self.solid].area, unit="m²")
