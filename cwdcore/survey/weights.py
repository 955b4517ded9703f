"""The share of each stem's expected contribution that lies inside the tract.

It is the integral of the method's own terms over a lattice on the stem's reach, so it holds for
every method, whether or not the contribution is even across the zone.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from cwdcore.arrays import Floats, batches, runs
from cwdcore.methods.base import Method
from cwdcore.methods.layout import Layout
from cwdcore.survey.lattice import even_probe
from cwdcore.survey.pairs import CHUNK
from cwdcore.survey.tract import Tract

_FIBONACCI = np.round(((1 + 5**0.5) / 2) ** np.arange(14, 36) / 5**0.5).astype(np.int64)
"""From 377 up. A lattice with so many points is the evenest there is."""
_LEAST_POINTS = 600


def inside_shares(
    method: Method[Any], layout: Layout[Any], tract: Tract, progress: Callable[[float], None]
) -> Floats:
    """One share a stem. A lattice is at least as fine as the cell, so its error shrinks too."""
    polygon, corners = tract.polygon, method.reach(layout).ring(len(layout.stems))
    x, y = layout.to_map(*corners)
    shares = 1.0 * polygon.holds(x[0], y[0])
    near = np.flatnonzero(
        polygon.may_meet(x.min(axis=0), y.min(axis=0), x.max(axis=0), y.max(axis=0))
    )
    back, front, side = corners.u[0, near], corners.u[1, near], corners.v[2, near]
    cells = (front - back) * 2 * side / tract.cell**2
    rank = _FIBONACCI[:-1].searchsorted(np.maximum(cells, _LEAST_POINTS * (1 + 6 * method.random)))
    counts, steps = _FIBONACCI[rank], _FIBONACCI[rank - 1] / _FIBONACCI[rank]
    whole, inside = np.zeros((2, near.size))
    for part in batches(counts, CHUNK):
        progress(part.start / near.size)
        some, n = layout.take(near[part]), counts[part]
        stem, index = np.arange(n.size).repeat(n), runs(0 * n, n) + 0.5
        across = (index - 0.5) * steps[part].repeat(n) + (0.5 / n).repeat(n)
        u = back[part].repeat(n) + index * ((front - back)[part] / n).repeat(n)
        v = (2 * (across - np.floor(across)) - 1) * side[part].repeat(n)
        for term in method.terms(some, even_probe(stem, u, v, index), layout.attribute):
            hit, value = term.hit, term.value()
            held = polygon.holds(*some.to_map(u[hit], v[hit], stem[hit]))
            whole[part] += np.bincount(stem[hit], value, n.size)
            inside[part] += np.bincount(stem[hit], value * held, n.size)
    shares[near] = np.divide(inside, whole, out=np.ones_like(whole), where=whole != 0)
    return shares
