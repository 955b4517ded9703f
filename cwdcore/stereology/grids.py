"""Probes that are laid over a map: dots for area, and parallel lines for length."""

from functools import cache

import numpy as np

from cwdcore.arrays import Floats, Mask
from cwdcore.stereology.draws import IN_CELLS, along, over
from cwdcore.stereology.outline import Outline, polar
from cwdcore.stereology.plane import REACH, SCENE_SEED, PlaneProbe, ProbePicture
from cwdcore.units import counted

_EDGE = Outline(lobes=0.9, offset=0.5)
_RADIUS = 0.58 * REACH


class DotGrid(PlaneProbe):
    """n by n dots on a square of 1 ha that holds a stand. A cell is the square over n²."""

    name, title = "dot_grid", "Dot grid"
    rule = "Count the dots that fall on the stand."
    formula = "hits × cell area"
    counts = "Dots a side"
    quantity, unit = "Area", "m²"
    truth = np.pi * _RADIUS**2

    @property
    def draws(self) -> int:
        return 2 * self.n**2

    def _dots(self, uniforms: Floats) -> tuple[Floats, Floats, Mask]:
        # Single precision makes the cosines several times quicker, and is good to 0.01 mm.
        x, y = (REACH * (2 * u - 1) for u in over(self.draw, uniforms.astype(np.float32), self.n))
        edge = _RADIUS * _EDGE.radius(np.arctan2(y, x, dtype=np.float32))
        return x, y, x * x + y * y < edge * edge

    def estimate(self, uniforms: Floats) -> Floats:
        return self._dots(uniforms)[2].sum(axis=0) * (2 * REACH / self.n) ** 2

    def picture(self, uniforms: Floats) -> ProbePicture:
        x, y, hit = self._dots(uniforms)
        dots = np.hstack([x, y])
        cells = self.n if self.draw in IN_CELLS else 1
        rules = np.array(
            [[(at, -REACH), (at, REACH)] for at in np.linspace(-REACH, REACH, cells + 1)]
        )
        return ProbePicture(
            f"{counted(hit.sum(), 'hit')} of {hit.size}",
            regions=[_RADIUS * _EDGE.ring()],
            dots=dots,
            guides=[*rules, *rules[..., ::-1]],
            counted=dots[hit[:, 0]],
        )


@cache
def trails() -> Floats:
    """Winding lines that keep apart, within `REACH` of the centre, shape (trails, vertices, 2)."""
    rng = np.random.default_rng(SCENE_SEED)
    kept: list[Floats] = []
    while len(kept) < 6:
        bends = np.cumsum(rng.normal(0, 0.1, 20))
        line = np.cumsum(
            polar(2.8, rng.uniform(0, np.pi) + np.cumsum(bends - bends.mean())), axis=0
        )
        line += rng.uniform(-0.8 * REACH, 0.8 * REACH, 2) - line.mean(axis=0)
        apart = all(np.linalg.norm(line[:, None] - other, axis=-1).min() > 5 for other in kept)
        if apart and np.hypot(*line.T).max() < 0.98 * REACH:
            kept.append(line)
    return np.array(kept)


class LineSurvey(PlaneProbe):
    """Matérn (1964): n parallel lines across a circle, in a direction drawn for each sample.

    The kind of draw sets their offsets, and the spacing is the circle's diameter over n.
    """

    name, title = "line_survey", "Line survey"
    rule = "Count where parallel lines, turned at random, cross the trails."
    formula = "(π/2) × crossings × spacing"
    counts = "Lines"
    quantity, unit = "Length", "m"

    @property
    def draws(self) -> int:
        return self.n + 1

    @property
    def truth(self) -> float:
        return float(np.linalg.norm(np.diff(trails(), axis=1), axis=-1).sum())

    def _lines(self, uniforms: Floats) -> tuple[Floats, Floats]:
        """Unit normals, shape (samples, 2), and offsets along them, shape (n, samples)."""
        return polar(1.0, np.pi * uniforms[0]), REACH * (2 * along(self.draw, uniforms[1:]) - 1)

    def estimate(self, uniforms: Floats) -> Floats:
        normal, offsets = self._lines(uniforms)
        across = np.einsum("tvk,sk->tvs", trails(), normal)
        crossings = np.zeros(len(normal))
        for offset in offsets:
            crossings += np.diff(across > offset, axis=1).sum(axis=(0, 1))
        return np.pi / 2 * crossings * 2 * REACH / self.n

    def picture(self, uniforms: Floats) -> ProbePicture:
        (normal,), offsets = self._lines(uniforms)
        beyond = trails() @ normal - offsets[..., None]
        line, trail, step = np.nonzero(np.diff(beyond > 0))
        before, after = beyond[line, trail, step], beyond[line, trail, step + 1]
        start, end = trails()[trail, step], trails()[trail, step + 1]
        middles, half = offsets * normal, np.sqrt(REACH**2 - offsets**2) * normal[::-1] * (-1, 1)
        return ProbePicture(
            counted(line.size, "crossing"),
            curves=list(trails()),
            guides=[REACH * Outline().ring()],
            probes=list(np.stack([middles - half, middles + half], axis=1)),
            counted=start + (end - start) * (before / (before - after))[:, None],
        )
