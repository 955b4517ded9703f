"""Probes that turn about one point (Lynch et al. 2018, section 2.4)."""

from functools import cache

import numpy as np

from cwdcore.arrays import Floats
from cwdcore.parameters import Number
from cwdcore.stems.trees import Trees
from cwdcore.stereology.draws import around
from cwdcore.stereology.outline import LOBES, OFFSET, Outline, polar
from cwdcore.stereology.plane import REACH, SCENE_SEED, PlaneProbe, ProbePicture
from cwdcore.units import counted

TURN = 2 * np.pi


def _spokes(start: Floats | float, end: Floats | float, azimuth: Floats) -> list[Floats]:
    """Stretches of rays, from one distance to another."""
    return list(np.stack([polar(start, azimuth), polar(end, azimuth)], axis=1))


class Matern(PlaneProbe):
    """Eq. 22, on a cross-section with the area of a circle 40 cm across."""

    name, title = "matern", "Rays to the bark (Matérn)"
    rule = "From a point inside the stem, measure to the bark in random directions."
    formula = "π × mean r²"
    quantity, unit = "Cross-section", "m²"
    reach = 0.3
    radius = 0.2
    truth = np.pi * radius**2

    lobes = LOBES.but(default=0.5)
    offset = OFFSET.but(default=0.6)

    @property
    def outline(self) -> Outline:
        """The cross-section, in units of `radius`."""
        return Outline(self.lobes, self.offset)

    def estimate(self, uniforms: Floats) -> Floats:
        radii = self.radius * self.outline.radius(around(self.draw, uniforms))
        return np.pi * np.mean(radii**2, axis=0)

    def picture(self, uniforms: Floats) -> ProbePicture:
        azimuth = around(self.draw, uniforms)[:, 0]
        radii = self.radius * self.outline.radius(azimuth)
        return ProbePicture(
            counted(self.n, "ray"),
            regions=[self.radius * self.outline.ring()],
            measured=_spokes(0.0, radii, azimuth),
            counted=polar(radii, azimuth),
        )


@cache
def grove() -> Trees:
    """120 trees in a patch that reaches farther on one side of the pivot than on the other."""
    rng = np.random.default_rng(SCENE_SEED)
    x, y = rng.uniform(-REACH, REACH, (2, 1000))
    edge = 0.63 * REACH * Outline(lobes=0.4, offset=0.9).radius(np.arctan2(y, x))
    kept = np.flatnonzero(np.hypot(x, y) < edge)[:120]
    dbh = rng.uniform(0.2, 0.5, kept.size)
    return Trees(x=x[kept], y=y[kept], dbh=dbh, height=8 + 40 * dbh)


class Sector(PlaneProbe):
    """Eq. 23 (Iles and Smith 2006). A tree in two sectors counts twice."""

    name, title = "sector", "Wedges (sector sampling)"
    rule = "Measure every tree in sectors that point in random directions."
    formula = "(π/α) × mean Σy"
    counts = "Sectors"
    quantity, unit = "Volume", "m³"

    sector_angle = Number(
        "Sector's angle",
        20.0,
        "The full angle of each sector.",
        symbol="2α",
        unit="°",
        limits=(0.1, 360),
        span=(5, 90),
        step=5,
    )

    @property
    def _half(self) -> float:
        return float(np.radians(self.sector_angle)) / 2

    @property
    def truth(self) -> float:
        return grove().total("volume")

    def estimate(self, uniforms: Floats) -> Floats:
        trees = grove()
        bearing = np.arctan2(trees.y, trees.x) % TURN
        order = np.argsort(bearing)
        # Three turns, so that a sector can lie across the azimuth 0.
        bearings = (bearing[order] + TURN * np.array([[-1], [0], [1]])).ravel()
        running = np.r_[0, np.cumsum(np.tile(trees.amount("volume")[order], 3))]
        azimuth = around(self.draw, uniforms)
        first, last = (np.searchsorted(bearings, azimuth + side * self._half) for side in (-1, 1))
        return np.pi / self._half * np.mean(running[last] - running[first], axis=0)

    def picture(self, uniforms: Floats) -> ProbePicture:
        trees, azimuth = grove(), around(self.draw, uniforms)
        points = np.column_stack([trees.x, trees.y])
        inside = np.cos(np.arctan2(trees.y, trees.x) - azimuth) > np.cos(self._half)
        arcs = polar(REACH, azimuth + np.linspace(-self._half, self._half, 25))
        return ProbePicture(
            counted(inside.sum(), "tree"),
            trees=points,
            wedges=[np.vstack([(0, 0), arc, (0, 0)]) for arc in arcs],
            counted=points[np.nonzero(inside)[1]],
        )


@cache
def clumps() -> Floats:
    """x, y and radius of round clumps that do not touch, shape (3, clumps)."""
    rng = np.random.default_rng(SCENE_SEED)
    kept: list[tuple[float, float, float]] = []
    while len(kept) < 14:
        x, y, radius = rng.uniform((-REACH, -REACH, 4), (REACH, REACH, 12))
        apart = all(np.hypot(x - a, y - b) > radius + r + 1 for a, b, r in kept)
        if apart and radius + 1 < np.hypot(x, y) < REACH - radius:
            kept.append((x, y, radius))
    return np.transpose(kept)


class RadialCover(PlaneProbe):
    """Eqs 24 and 25 (Lynch 2008)."""

    name, title = "radial_cover", "Rays over clumps (radial cover)"
    rule = "Along random rays, measure how far out each clump begins and ends."
    formula = "π × mean Σ(exit² − entry²)"
    quantity, unit = "Cover", "m²"

    @property
    def truth(self) -> float:
        return float(np.pi * np.sum(clumps()[2] ** 2))

    def _crossings(self, azimuth: Floats) -> tuple[Floats, Floats]:
        """Entry and exit distances, with clumps on a new last axis; equal where a ray misses."""
        x, y, radius = clumps()
        cos, sin = np.cos(azimuth)[..., None], np.sin(azimuth)[..., None]
        nearest = x * cos + y * sin
        half = np.sqrt(np.maximum(radius**2 - (y * cos - x * sin) ** 2, 0))
        return np.maximum(nearest - half, 0), np.maximum(nearest + half, 0)

    def estimate(self, uniforms: Floats) -> Floats:
        entry, leave = self._crossings(around(self.draw, uniforms))
        return np.pi * np.sum(leave**2 - entry**2, axis=-1).mean(axis=0)

    def picture(self, uniforms: Floats) -> ProbePicture:
        azimuth = around(self.draw, uniforms)[:, 0]
        entry, leave = self._crossings(azimuth)
        crossed = leave > entry
        circle = Outline().ring(61)
        return ProbePicture(
            counted(crossed.sum(), "crossing"),
            regions=[radius * circle + (x, y) for x, y, radius in clumps().T],
            probes=_spokes(0.0, REACH, azimuth),
            measured=_spokes(entry[crossed], leave[crossed], azimuth[np.nonzero(crossed)[0]]),
        )
