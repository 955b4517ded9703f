"""A design's bias, measured from its method's terms, for a method that is not taken on trust."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from cwdcore.arrays import Floats, Indices, Real
from cwdcore.methods.layout import Layout
from cwdcore.survey.crew_errors import CAUSES, Crew
from cwdcore.survey.design import Design
from cwdcore.survey.lattice import REPLICATES, Hits, Lattice, margin

ITSELF = "the method itself"
"""The cause of a bias on flat ground, where the method names none."""
_CLOSE_ENOUGH = 0.01
"""No bias, to within this share of the truth, needs no second and closer look."""
_CLEAR = 3
"""Nor does a bias that is so many times its error."""
_CLOSER = 8
"""A closer look takes so many times the points."""


class MeasuredBias(NamedTuple):
    """Expected estimate over truth, how far that may be off, and each cause's factor in it.

    A bias that is within that `error` has no `causes`.
    """

    ratio: float
    error: float
    causes: dict[str, float]


def measure_bias(design: Design) -> MeasuredBias:
    """The bias of a design that has something to estimate."""
    names, levels = _levels(design, 1)
    bias, error = abs(levels[-1].mean() - 1), float(margin(levels[-1]))
    if not (bias <= error <= _CLOSE_ENOUGH or bias > _CLEAR * error):
        names, levels = _levels(design, _CLOSER)
    ratio, error = float(levels[-1].mean()), float(margin(levels[-1]))
    return MeasuredBias(ratio, error, _causes(names, levels) if abs(ratio - 1) > error else {})


def _causes(names: list[str], levels: Floats) -> dict[str, float]:
    """The steps between `levels` that stand out from their own errors, or else the clearest.

    The others are counted with a neighbour, so that the product is the last level.
    """
    steps = np.diff(levels, axis=0, prepend=1)
    clarity = np.abs(steps.mean(axis=1)) / margin(steps)
    named = np.flatnonzero(clarity >= min(1, clarity.max()))
    after = levels[[*named[:-1], -1]].mean(axis=1)
    before = np.append(1, after[:-1])
    ratios = np.divide(after, before, out=np.ones_like(after), where=before != 0)
    return {names[i]: float(ratio) for i, ratio in zip(named, ratios, strict=True)}


def _levels(design: Design, lattices: int) -> tuple[list[str], Floats]:
    """The causes, and expected over truth as each is added, shape (causes, replicates)."""
    parts = [list(_stages(design, some)) for some in np.split(REPLICATES, lattices)]
    levels = np.hstack([np.vstack([level for _, level in part]) for part in parts])
    return [cause for cause, _ in parts[0]], levels


def _stages(design: Design, replicates: Indices) -> Iterator[tuple[str, Floats]]:
    method, rules = design.method, design.rules
    lattice = Lattice(design.stems.amount(rules.attribute), replicates)
    layout = design.layout.take(lattice.chosen)
    hits = lattice.hits(method, layout)
    divisor = design.divisor[lattice.chosen]
    if design.incline.slope:
        flat_hits = lattice.flat_hits(method, layout)
        yield method.bias_cause or ITSELF, lattice.means(flat_hits, flat_hits.ratio)
        yield "slope", lattice.means(hits, hits.ratio / divisor[hits.stem])
    else:
        yield method.bias_cause or ITSELF, lattice.means(hits, hits.ratio)
    for count, key in enumerate(design.crew.keys, 1):
        crew = Crew(method, layout, rules.errors.keeping(*design.crew.keys[:count]))
        hits = lattice.hits(method, layout, crew)
        yield CAUSES[key], lattice.means(hits, hits.ratio / divisor[hits.stem])
    ratio = hits.ratio / divisor[hits.stem] * _edge_share(design, layout, lattice.chosen, hits)
    yield "the edge", lattice.means(hits, ratio)
    if rules.visibility != "clear":
        seen = design.chance_seen(layout, hits.u, hits.v, hits.stem)
        yield f"missed {design.stems.kind}", lattice.means(hits, ratio * seen)


def _edge_share(design: Design, layout: Layout[Any], chosen: Indices, hits: Hits) -> Real:
    """How often each tally counts under the edge rule, with cells of no size."""
    edge, tract = design.rules.edge, design.tract
    if edge == "mirage":
        return 1.0
    if edge == "weights" and not design.crew.keys:
        # Weights are this same integral, so they give back every stem that can be tallied at all.
        return 1.0 * (design.inside_share[chosen] > 0)[hits.stem]
    x, y = layout.to_map(hits.u, hits.v, hits.stem)
    if edge == "buffer":
        return 1.0 * design.grid.holds(*design.grid.locate(x, y))
    share = tract.holds(x, y) / design.weight[chosen][hits.stem]
    if edge == "walkthrough":
        mirror = layout.to_map(2 * hits.foot - hits.u, 2 * hits.aside - hits.v, hits.stem)
        share *= 2.0 - tract.holds(*mirror)
    return share
