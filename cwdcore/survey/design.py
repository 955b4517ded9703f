"""A survey design, ready to be evaluated: stems, tract, method and the crew's rules."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any
from weakref import WeakValueDictionary

import numpy as np

from cwdcore.arrays import Floats, Indices, Mask, Real
from cwdcore.budget import SMALL, Claim, claim
from cwdcore.cache import cached_property
from cwdcore.errors import InputError
from cwdcore.methods.base import Method, Term
from cwdcore.methods.layout import Incline, Layout, Probe
from cwdcore.stems.base import EVERY, Stems, Which
from cwdcore.survey import slope
from cwdcore.survey.crew_errors import CAUSES, Crew, CrewTerm, immunity, is_unknown, lacking
from cwdcore.survey.draws import cell_uniforms
from cwdcore.survey.edges import fold
from cwdcore.survey.grid import Grid
from cwdcore.survey.pairs import Pairs, check_pairs, count_pairs, nearby_cells
from cwdcore.survey.placing import on_tract
from cwdcore.survey.rules import Rules, check_fit
from cwdcore.survey.tract import Tract
from cwdcore.survey.weights import inside_shares
from cwdcore.units import counted

_SEEN = -1
"""The stream of draws that decides whether a stem is noticed."""
_FEW_STEMS = 1000
LAYOUT_COPIES = 4
"""A design takes about this multiple of its stems' own memory."""
_FIRST_CLAIMS: WeakValueDictionary[int, Claim] = WeakValueDictionary()
"""By the `id` of the stems. A design that holds one of these holds those stems too."""


@dataclass(frozen=True)
class Counted:
    """A method's term after the engine's rules. Arrays have one entry a tallied pair.

    Attributes
    ----------
    cell
        The place in a surface's flattened values; meaningless where `times` is 0.
    value
        The contribution to the tract's total, with the slope correction and the edge's weight.
    times
        How often it counts: 0 if lost over the edge or missed, 2 if doubled.
    at_edge
        `times` if nothing were missed.
    edge_share, seen_share
        How much of it is expected to outlast the edge, and the chance that it is seen.
    reading
        The term among the stems as the crew measures them.
    """

    term: Term
    cell: Indices
    value: Floats
    times: Real
    at_edge: Real
    edge_share: Real
    seen_share: Real
    reading: CrewTerm


def _room_for(stems: Stems) -> list[Claim]:
    """What a design of `stems` must hold of the budget.

    Most of that memory is worked out from the stems alone, so further designs of the same stems,
    such as a coarse preview or the next move of a slider, share the first one's claim.
    """
    if LAYOUT_COPIES * stems.nbytes < SMALL:
        return []
    what = f"Laying out {len(stems):,} {stems.kind}"
    if first := _FIRST_CLAIMS.get(id(stems)):
        return [first, claim(stems.nbytes, what)]
    first = _FIRST_CLAIMS[id(stems)] = claim(LAYOUT_COPIES * stems.nbytes, what)
    return [first]


class Design:
    """The one place where a method meets the grid, the slope and the edges.

    Making one is quick, and refuses at once what is impossible or too large. A buffer starts
    from `shared`, if that is given, so that several designs can sample one area. Stems outside
    a boundary are left out; `left_out` counts those that the caller has left out already.
    In a sample that prices a larger scene, each stem `stands_for` several.
    """

    def __init__(
        self,
        stems: Stems,
        tract: Tract,
        method: Method[Any],
        rules: Rules,
        seed: int = 0,
        shared: Grid | None = None,
        left_out: int | None = None,
        stands_for: float = 1,
    ) -> None:
        check_fit(stems, tract, method, rules)
        if left_out is None and tract.bounded:
            given, stems = len(stems), on_tract(stems, tract)
            left_out = given - len(stems)
        self.left_out, self._stands_for = left_out or 0, stands_for
        self._claims = _room_for(stems)
        self.stems, self.tract, self.rules, self.seed = stems, tract, rules, seed
        self.method = method.fitted(stems)
        self.incline = Incline(tract.slope * method.feels_slope, rules.procedure)
        self._lay_out((shared or tract.grid) if rules.edge == "buffer" else tract.inner_grid)
        if not self.grid.size:
            raise InputError("No cell has its centre inside this boundary: use a smaller cell.")
        if rules.edge == "buffer" and (grown := self._buffered()) != self.grid:
            self._lay_out(grown)

    def _lay_out(self, grid: Grid) -> None:
        self.grid = grid
        layout = self.method.lay_out(self.stems, self.incline, grid.bounds)
        self.layout: Layout[Any] = replace(layout, attribute=self.rules.attribute)
        self.crew = Crew(self.method, self.layout, self.rules.errors)
        self.reach = self.crew.reach() if self.crew.keys else self.method.reach(self.layout)
        self._corners = self.layout.to_map(*self.reach.ring(len(self.stems)))
        # Stripes are probed in the first cell of each line alone, if its cells are all alike.
        alike = self.rules.visibility == "clear" and grid.within is None and not self.crew.random
        self.stripe_axis = self.method.stripe_axis if alike else None
        self.probed = self.reach
        if self.stripe_axis is not None:
            self.probed = self.reach._replace(front=self.reach.back + grid.cell)
        self.pairs = count_pairs(self.layout, self.probed, grid.cell)
        check_pairs(self.pairs, self.stems, self._stands_for)

    def nearby(self) -> Iterator[Pairs]:
        """Every pair that a surface has to probe, in chunks."""
        corners = self._corners
        if self.probed is not self.reach:
            corners = self.layout.to_map(*self.probed.ring(len(self.stems)))
        return nearby_cells(self.layout, self.probed, corners[1], self.grid)

    def _buffered(self) -> Grid:
        near = np.flatnonzero(~self.tract.frames(*self._corners).all(axis=0))
        if not near.size:
            return self.grid
        layout = self.layout.take(near)
        detail = 64 if near.size < 2000 else 16
        rings = [layout.to_map(*ring) for ring in self.method.outline(layout, detail)]
        x, y = (np.concatenate(axis).ravel() for axis in zip(*rings, strict=True))
        if self.crew.keys:
            x, y = np.hstack([[x, y], self.crew.extent(near, detail)])
        return self.grid.grown((x.min(), y.min(), x.max(), y.max()))

    @property
    def buffered(self) -> bool:
        """Whether points fall beyond the tract too."""
        return self.grid.area > self.tract.area * (1 + 1e-9)

    @property
    def random(self) -> bool:
        """Whether chance at each point helps to decide its estimate."""
        return self.method.random or self.crew.random or self.rules.visibility != "clear"

    @cached_property
    def slope_ratio(self) -> Floats:
        """Each stem's R before correction."""
        if not self.incline.slope:
            return np.ones(len(self.stems))
        direction = np.radians(self.stems.angle)
        return self.method.slope_ratio(self.stems.needle, direction, self.incline)

    @cached_property
    def divisor(self) -> Floats:
        """What the slope correction divides each stem's contribution by."""
        own = self.slope_ratio
        by = slope.divisor(self.rules.correction, self.method, self.stems.needle, own, self.incline)
        return by * np.ones_like(own)

    @cached_property
    def inside_share(self) -> Floats:
        """The share of each stem's expected contribution that lies on the tract."""
        return inside_shares(self.method, self.layout, self.tract, lambda share: None)

    @property
    def weighed(self) -> bool:
        """Whether `weight` is at hand. Working it out can take seconds."""
        return self.rules.edge != "weights" or "inside_share" in vars(self)

    def weigh(self, progress: Callable[[float], None]) -> None:
        """Work out `weight` now, reporting `progress`."""
        if not self.weighed:
            self.inside_share = inside_shares(self.method, self.layout, self.tract, progress)

    @cached_property
    def weight(self) -> Floats:
        """What the edge rule divides each stem's contribution by."""
        if self.rules.edge != "weights":
            return np.ones(len(self.stems))
        return np.where(self.inside_share > 0, self.inside_share, 1)

    def probe(self, pairs: Pairs) -> Probe:
        """The pairs as a method sees them, with the draws of their cells."""
        stems, rows, columns = pairs.stem, pairs.row, pairs.column

        def draw(stream: int, each_stem: bool, pairs: Which = EVERY) -> Floats:
            row, column = rows[pairs], columns[pairs]
            if stream == _SEEN or not self.method.draws_again:
                row, column = self._folded(row, column)
            stem = stems[pairs] if each_stem else None
            return cell_uniforms(self.seed, stream, row, column, stem)

        return Probe(pairs.stem, pairs.u, pairs.v, draw)

    def _folded(self, row: Indices, column: Indices) -> tuple[Indices, Indices]:
        if self.rules.edge != "mirage":
            return row, column
        return fold(row, self.grid.shape[0]), fold(column, self.grid.shape[1])

    def count(self, pairs: Pairs) -> Iterator[Counted]:
        """Tally `pairs`. A cell's value is the sum of its `value` × `times`."""
        window, layout, probe = self._window(self.probe(pairs))
        for term, reading in self._terms(window, layout, probe):
            hit = term.hit
            cell, inside = self._cells(pairs, hit)
            at_edge, edge_share = self._at_edge(term, pairs, inside)
            times = at_edge
            seen_share: Real = 1.0
            if self.rules.visibility != "clear":
                seen_share = self.chance_seen(layout, probe.u[hit], probe.v[hit], probe.stem[hit])
                times = times * (probe.draw(_SEEN, True, hit) < seen_share)
            value = term.value() * self.grid.area
            if self.incline.slope and self.rules.correction != "none":
                value /= self.divisor[pairs.stem[hit]]
            if self.rules.edge == "weights":
                value /= self.weight[pairs.stem[hit]]
            yield Counted(term, cell, value, times, at_edge, edge_share, seen_share, reading)

    def chance_seen(self, layout: Layout[Any], u: Floats, v: Floats, stem: Indices) -> Floats:
        """The chance of noticing each stem from (u, v), where stems can be missed."""
        distance = self.method.distance(layout, u, v, stem)
        return np.exp(-0.5 * (distance / float(self.rules.visibility)) ** 2)

    def _terms(
        self, window: slice, layout: Layout[Any], probe: Probe
    ) -> Iterator[tuple[Term, CrewTerm]]:
        if self.crew.keys:
            return self.crew.terms(probe, window)
        terms = self.method.terms(layout, probe, self.rules.attribute)
        return ((term, CrewTerm(layout, probe, term)) for term in terms)

    def _window(self, probe: Probe) -> tuple[slice, Layout[Any], Probe]:
        """Only the stems that `probe` spans, so a chunk's cost is free of the population's size."""
        if len(self.stems) <= _FEW_STEMS or not probe.stem.size:
            return EVERY, self.layout, probe
        window = slice(int(probe.stem.min()), int(probe.stem.max()) + 1)
        return window, self.layout.take(window), replace(probe, stem=probe.stem - window.start)

    def _cells(self, pairs: Pairs, hit: Indices) -> tuple[Indices, Mask | bool]:
        """The cell that each tallied pair adds to, and whether that is a sample point."""
        inside: Mask | bool = True
        if pairs.cell is not None:
            cell = pairs.cell[hit]
        else:
            row, column = self._folded(pairs.row[hit], pairs.column[hit])
            cell, inside = self.grid.flat(row, column), self.grid.holds(row, column)
        if self.grid.inside is not None:
            inside = inside & self.grid.inside.take(cell, mode="clip")
        return cell, inside

    def _at_edge(self, term: Term, pairs: Pairs, inside: Mask | bool) -> tuple[Real, Real]:
        """How often each tallied pair counts, and the share of it that is expected to."""
        if self.rules.edge != "walkthrough":
            times = 1.0 if inside is True or np.all(inside) else 1.0 * inside
            if self.rules.edge == "weights" and self.crew.keys:
                # The weights are those of the zones as they should be, not as the crew has them.
                return times, times / self.weight[pairs.stem[term.hit]]
            if self.rules.edge == "weights":
                # Weights give back all but the stems that no point inside can tally.
                return times, 1.0 * (self.inside_share > 0)[pairs.stem[term.hit]]
            return times, (times if self.rules.edge == "none" else 1.0)
        hit = term.hit
        mirror = self.layout.to_map(
            2 * term.foot - pairs.u[hit], 2 * term.aside - pairs.v[hit], pairs.stem[hit]
        )
        mirror_inside = (self.tract.polygon if self.grid.within else self.tract).holds(*mirror)
        times = inside * (2.0 - mirror_inside)
        # In a symmetric zone a point is lost only if its mirror is outside too. Counting those
        # keeps the grid's error out of the figure for bias.
        return times, (1.0 * (inside | mirror_inside) if self.method.symmetric else times)

    def notes(self) -> list[str]:
        """What the user should know about rules that do less here than their names suggest."""
        notes, rules, method = [], self.rules, self.method
        if self.tract.slope and (on_slope := self._slope_note()):
            notes.append(on_slope)
        if rules.edge == "walkthrough" and not method.symmetric:
            exact = "mirage" if self.tract.rectangular else "weights"
            notes.append(
                f"This tally is lopsided, so walkthrough is only approximate: use {exact}."
            )
        if method.stripe_axis is not None and self.grid.within and rules.edge != "weights":
            notes.append(
                "This boundary cuts the lines short, and only weights or a buffer allow for it."
            )
        for key in rules.errors.made():
            why = lacking(key, self.stems)
            if not why and is_unknown(key, method):
                notes.append(f"Any bias from {CAUSES[key]} is left out: {immunity(key, method)}.")
            elif why := why or immunity(key, method):
                notes.append(f"There is no bias from {CAUSES[key]} here: {why}.")
        return notes + self._stray_notes()

    def _slope_note(self) -> str:
        method = self.method
        if not method.feels_slope:
            return f"“{method.title}” sights against the vertical, so slope is left out."
        if self.rules.procedure == "level" and method.follows_limbs(self.layout):
            return (
                "Every limb is given its needle's tilt here. Held level, a real crew meets limbs "
                "at other tilts, and its bias from slope will differ."
            )
        # A method from outside may only have left its R undeclared.
        if method.built_in and len(self.stems) and np.allclose(self.slope_ratio, 1, 0, 1e-12):
            return "Measured this way, no zone changes its area: slope needs no correction."
        return ""

    def _stray_notes(self) -> list[str]:
        """Notes on stems that lie outside the tract, wholly or in part."""
        notes, rules, noun = [], self.rules, self.stems.noun
        if self.left_out:
            outline = "boundary" if self.tract.bounded else "tract"
            notes.append(f"Left out: {counted(self.left_out, noun)} outside the {outline}.")
        if rules.edge == "buffer":
            if astray := int((~self.tract.holds(self.stems.x, self.stems.y)).sum()):
                notes.append(
                    f"The truth includes {counted(astray, noun)} outside the tract, so figures "
                    "per unit area are too high. Enlarge the tract, or move its west and south "
                    "edges."
                )
        else:
            ends = self.stems.extremes()
            outside = int((~self.tract.holds(ends[..., 0], ends[..., 1]).all(axis=1)).sum())
            if outside and rules.edge == "walkthrough":
                notes.append(f"Walkthrough needs stems inside the tract; {outside:,} are not.")
            elif outside:
                notes.append(f"The truth includes {counted(outside, noun)} reaching off the tract.")
        return notes
