"""A method's own terms, integrated over each stem's reach by randomised quasi-Monte Carlo.

Each replicate is a Kronecker sequence with a start of its own, and their spread gives the error.
The starts are always the same, so a result can be repeated.
"""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from cwdcore.arrays import Floats, Indices, Real
from cwdcore.errors import InputError
from cwdcore.methods.base import Method
from cwdcore.methods.layout import FLAT, Layout, Probe
from cwdcore.methods.shapes import Box
from cwdcore.stems.base import EVERY, Which
from cwdcore.survey.crew_errors import Crew
from cwdcore.survey.draws import cell_uniforms

REPLICATES = np.arange(16)
POINTS = 65_536
"""In one lattice, over all its replicates."""
_T = 4.07
"""Student's t that 16 replicates exceed once in 1,000 times."""
_ROUNDING = 1e-9
_PLANE_STEPS = 1.324717957244746 ** -np.array([1, 2])
"""Powers of the plastic number, which spread a sequence evenly over a square."""
_ROOTS = np.sqrt([2, 3, 7, 11, 13, 17, 19, 23]) % 1


def margin(replicates: Floats) -> Floats:
    """How far the mean over the last axis may be from the integral, with 99.9 % confidence."""
    return _T * replicates.std(axis=-1, ddof=1) / REPLICATES.size**0.5 + _ROUNDING


def even_probe(stem: Indices, u: Floats, v: Floats, index: Floats) -> Probe:
    """The points of a sequence, by their `index` in it, with draws that are spread evenly too."""

    def draw(stream: int, each_stem: bool, pairs: Which = EVERY) -> Floats:
        turn, root = divmod(stream, _ROOTS.size)
        return _fraction(index[pairs] * (_ROOTS[root] * (1 + turn * np.pi)))

    return Probe(stem, u, v, draw)


def _fraction(numbers: Floats) -> Floats:
    return np.asarray(numbers - np.floor(numbers))


class Hits(NamedTuple):
    """A method's terms on a lattice, with one entry a tally.

    Attributes
    ----------
    point, stem, u, v, foot, aside
        The lattice's point, its place in the frame of a chosen stem, and as in `Term`.
    area
        The area of the stem's reach, as that point estimates it.
    ratio
        The stem's expected estimate over its true value, likewise.
    """

    point: Indices
    stem: Indices
    u: Floats
    v: Floats
    foot: Floats
    aside: Floats
    area: Floats
    ratio: Floats


class Lattice:
    """`POINTS` points for some `replicates`, dealt to stems in proportion to their `amounts`.

    Its methods take layouts of the `chosen` stems alone, so their work is bounded.
    """

    def __init__(self, amounts: Floats, replicates: Indices = REPLICATES) -> None:
        self._shape = POINTS // replicates.size, replicates.size
        offsets, starts = (cell_uniforms(0, stream, replicates, replicates) for stream in (0, 1))
        index, ends = np.arange(self._shape[0])[:, None], amounts.cumsum()
        # With the offsets sorted, points come in the stems' order, as they do from a grid.
        shares = (index + np.sort(offsets)).ravel() / index.size
        counts = np.diff(shares.searchsorted(ends / ends[-1]), prepend=0)
        self.chosen = np.flatnonzero(counts)
        self._stem = np.arange(self.chosen.size).repeat(counts[self.chosen])
        self._amounts = amounts[self.chosen]
        self._index = (index + 1e6 * starts).ravel()
        self._along, across = (_fraction(self._index * step) for step in _PLANE_STEPS)
        # Points crowd towards the needle, where a narrow zone can hold very large values.
        spacing = np.abs(2 * across - 1).reshape(self._shape)
        self._across = (2 * across - 1) * spacing.ravel()
        self._weight = (spacing / spacing.mean(axis=0)).ravel()

    def hits(
        self,
        method: Method[Any],
        layout: Layout[Any],
        crew: Crew | None = None,
        reach: Box | None = None,
    ) -> Hits:
        """What `method` tallies, or a `crew` that errs, within its own reach or another."""
        stem = self._stem
        corners = (reach or (crew.reach() if crew else method.reach(layout))).ring(self.chosen.size)
        back, length, side = corners.u[0], corners.u[1] - corners.u[0], corners.v[2]
        u, v = back[stem] + length[stem] * self._along, side[stem] * self._across
        probe = even_probe(stem, u, v, self._index)
        if crew:
            terms = [term for term, _ in crew.terms(probe, EVERY)]
        else:
            terms = list(method.terms(layout, probe, layout.attribute))
        every = np.arange(POINTS)
        parts = [np.broadcast_arrays(every[t.hit], t.foot, t.aside, t.value()) for t in terms]
        point, foot, aside, value = np.hstack([np.empty((4, 0)), *parts])
        if not np.isfinite(value).all():
            raise InputError(f"“{method.title}” gives a term that is not a finite number.")
        point = point.astype(np.intp)
        stem = stem[point]
        area = (2 * length * side)[stem] * self._weight[point]
        ratio = value * area * layout.squash / self._amounts[stem]
        return Hits(point, stem, u[point], v[point], foot, aside, area, ratio)

    def flat_hits(self, method: Method[Any], sloped: Layout[Any]) -> Hits:
        """`hits` on flat ground, to set beside those on a slope.

        A slope also turns logs against a fixed line. That belongs to `design_ratio`, and not to
        R, so it is taken over from the slope.
        """
        attribute = sloped.attribute
        flat = replace(method.lay_out(sloped.stems, FLAT, sloped.bounds), attribute=attribute)
        hits, ones = self.hits(method, flat), np.ones(self.chosen.size)
        after, before = (method.design_ratio(each, attribute) * ones for each in (sloped, flat))
        turned = np.divide(after, before, out=ones, where=before != 0)
        return hits._replace(ratio=hits.ratio * turned[hits.stem])

    def means(self, hits: Hits, values: Real, groups: int = 1) -> Floats:
        """The mean of `values`, which are 0 where nothing is tallied, in each replicate.

        The shape is (groups, replicates), for `groups` equal runs of points.
        """
        sums = np.bincount(hits.point, values, POINTS)
        return np.asarray(sums.reshape(groups, -1, self._shape[1]).mean(axis=1))
