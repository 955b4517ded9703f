"""The tally at one sample point, with its arithmetic."""

import numbers
from dataclasses import dataclass

import numpy as np

from cwdcore.arrays import Floats, Indices, Real
from cwdcore.display.base import Shown, Tabular
from cwdcore.display.parts import (
    NamedValue,
    Overview,
    columns_of,
    members,
)
from cwdcore.errors import InputError, expect
from cwdcore.stems.attributes import ATTRIBUTES
from cwdcore.survey.design import Design
from cwdcore.survey.draws import cell_uniforms
from cwdcore.survey.edges import mirages
from cwdcore.survey.pairs import Pairs
from cwdcore.units import quantity

Form = tuple[tuple[str, ...], tuple[str, ...]]
"""The symbols over and under the line in one kind of term."""
_SHARE = "s_in"


@dataclass(frozen=True, repr=False)
class Tallied(Shown):
    """One term of a point's estimate: value = |A| × times × Π over / Π under.

    Attributes
    ----------
    stem
        The index of the stem in its population.
    over, under
        The estimator's factors by symbol, in metres. A slope correction is `under` as ``R``,
        and the edge's weight as ``s_in``.
    times
        2 where the walkthrough rule doubles the stem, 0 where the crew misses it, else 1.
    origin, foot
        Map points: where the stem is sighted from (a mirage point, perhaps), and where it is
        measured.
    """

    stem: int
    over: dict[str, float]
    under: dict[str, float]
    times: int
    value: float
    origin: tuple[float, float]
    foot: tuple[float, float]
    unit: str = ""

    def _headline(self) -> str:
        return f"Stem {self.stem} adds {quantity(self.value, self.unit)}"

    def _overview(self) -> Overview:
        return Overview(members(self, {"stem": "", "times": "", "value": self.unit}))


@dataclass(frozen=True, repr=False)
class PointTally(Tabular):
    """Everything tallied at (`x`, `y`). In its data frame, a row is one of the `terms`.

    `gear` holds map polylines of the plot or transect.
    """

    x: float
    y: float
    area: float
    terms: list[Tallied]
    gear: list[Floats]
    unit: str = ""

    @property
    def value(self) -> float:
        """The point's estimate of the tract's total."""
        return float(sum(term.value for term in self.terms))

    def _headline(self) -> str:
        count, value = len(self.terms), quantity(self.value, self.unit)
        return f"Tally at ({self.x:.10g}, {self.y:.10g}): {count:,} tallied, for {value}"

    def _table(self) -> list[NamedValue]:
        units = {"stem": "", "times": "", "value": self.unit}
        return columns_of([vars(term) for term in self.terms], units)


def pairs_at(design: Design, x: float, y: float) -> Pairs:
    """The point, and under the mirage rule its mirror images, paired with each stem in reach."""
    count = len(design.stems)
    corners = design.reach.ring(count)
    stem: Indices = np.arange(count)
    xs, ys = np.full(count, float(x)), np.full(count, float(y))
    if design.rules.edge == "mirage":
        west, south, east, north = design.tract.bounds
        far_x, far_y = design.layout.to_map(*corners)
        stem, xs = mirages(x, west, east, far_x.min(axis=0), far_x.max(axis=0))
        image, ys = mirages(y, south, north, far_y.min(axis=0)[stem], far_y.max(axis=0)[stem])
        stem, xs = stem[image], xs[image]
    u, v = design.layout.to_frame(xs, ys, stem)
    back, front, side = corners.u[0, stem], corners.u[1, stem], corners.v[2, stem]
    near = (u >= back - 1e-6) & (u <= front + 1e-6) & (np.abs(v) <= side + 1e-6)
    # Beside a boundary, a point can be inside although the centre of its cell is not.
    cell = None
    if design.grid.within is not None:
        cell = design.grid.nearest(xs[:1], ys[:1]).repeat(near.sum())
    return Pairs(stem[near], *design.grid.locate(xs[near], ys[near]), u[near], v[near], cell)


def estimator_forms(design: Design) -> list[Form]:
    """The forms that terms take in this design, found by probing beside both ends of stems."""
    stem = np.arange(min(len(design.stems), 500)).repeat(2)
    sign = np.tile([-1.0, 1.0], stem.size // 2)
    cell = np.zeros_like(stem)
    pairs = Pairs(stem, cell, cell, 0.4999 * sign * design.layout.span[stem], 1e-9 * sign)
    terms = design.method.terms(design.layout, design.probe(pairs), design.rules.attribute)
    corrected: tuple[str, ...] = ("R",) if (design.divisor != 1).any() else ()
    corrected += (_SHARE,) if (design.weight != 1).any() else ()
    return list(dict.fromkeys((tuple(term.over), (*term.under, *corrected)) for term in terms))


def _entry(values: Real, index: int) -> float:
    return float(values[index] if isinstance(values, np.ndarray) and values.ndim else values)


def tally_at(design: Design, x: float, y: float) -> PointTally:
    """Stand at a map point and tally. Random draws are those of the cell that holds it."""
    for coordinate in (x, y):
        expect(coordinate, numbers.Real, "one number for each of x and y")
    west, south, east, north = design.grid.bounds
    if not (west <= x < east and south <= y < north):
        raise InputError(
            f"({x:g}, {y:g}) is outside the sampled area, which runs from "
            f"({west:g}, {south:g}) to ({east:g}, {north:g})."
        )
    if not design.grid.admits(x, y):
        raise InputError(f"({x:g}, {y:g}) is outside the boundary, where no points fall.")
    layout, pairs, terms = design.layout, pairs_at(design, x, y), []
    unit = ATTRIBUTES[design.rules.attribute].unit
    for counted in design.count(pairs):
        term, stem = counted.term, pairs.stem[counted.term.hit]
        origin = np.transpose(layout.to_map(pairs.u[term.hit], pairs.v[term.hit], stem))
        if layout.span.any():
            foot = np.transpose(layout.to_map(term.foot, term.aside, stem))
        else:
            foot = np.column_stack([design.stems.x[stem], design.stems.y[stem]])
        for i, index in enumerate(stem.tolist()):
            over = {symbol: _entry(factor, i) for symbol, factor in term.over.items()}
            under = {symbol: _entry(factor, i) for symbol, factor in term.under.items()}
            if design.divisor[index] != 1:
                under["R"] = float(design.divisor[index])
            if design.weight[index] != 1:
                under[_SHARE] = float(design.weight[index])
            times = int(_entry(counted.times, i))
            value = times * float(counted.value[i])
            ends = tuple(origin[i].tolist()), tuple(foot[i].tolist())
            terms.append(Tallied(index, over, under, times, value, *ends, unit))
    draw = cell_uniforms(design.seed, 0, *design.grid.locate(np.array([x]), np.array([y])))
    gear = design.method.gear(layout, x, y, float(draw[0]))
    terms.sort(key=lambda term: term.stem)
    return PointTally(x, y, design.grid.area, terms, gear, unit)
