"""The shape of any population, as a table of stretches of needle.

Needles are divided wherever a limb starts or ends. Within a stretch every diameter is linear in
one variable s, so each sum is a quadratic in s, whose integrals and roots are exact. On straight
limbs s runs evenly along the stretch. A stem with a taper curve is one stretch, with s = q^(2/r).
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from cwdcore.arrays import Floats, Indices, Real, runs
from cwdcore.cache import cached_property
from cwdcore.errors import InputError
from cwdcore.stems import ragged
from cwdcore.stems.shape import EVERY, WOOD, Which, crowded

_GRAIN = 2.0**-32
"""Places are multiples of this, so that adding a stem's index to one rounds nothing."""
_TERMS = {WOOD: slice(0, 1), 0: slice(1, 2), 1: slice(2, 4), 2: slice(4, 7)}
_THICKEST = slice(7, 9)
_NOTHING = 1e-15
_MOST_OVERLAPS = 5_000_000


class Spans(NamedTuple):
    """Limbs as they lie along needles: from place `low`, where the diameter is `at_low`, to
    `high`. `length` is each one's own, as a share of its needle's."""

    stem: Indices
    low: Floats
    high: Floats
    at_low: Floats
    at_high: Floats
    length: Floats


@dataclass(frozen=True)
class Piecewise:
    """One column a stretch, from tip to butt of each stem in turn. It is a `Shape`.

    Attributes
    ----------
    low, high
        The stretch's ends.
    q, exponent
        s = q^exponent, where q runs evenly from this value at `low` to 1 at `high`.
    terms
        The coefficients of 1, s and s² in each sum, and in the thickest limb's diameter.
    """

    count: int
    stem: Indices
    low: Floats
    high: Floats
    q: Floats
    exponent: Floats
    terms: Floats
    _sums: dict[int, tuple[Floats, Floats]] = field(default_factory=dict, repr=False)

    @classmethod
    def of(cls, spans: Spans, exponent: Floats, q: Floats) -> Piecewise:
        """Overlay `spans`. `exponent` and `q` are each stem's: 1 and 0 unless it is one curve."""
        count = exponent.size
        low, high = (2.0 * spans.stem + np.round(t / _GRAIN) * _GRAIN for t in spans[1:3])
        tips = 2.0 * np.arange(count)
        knots = np.unique(np.concatenate([low, high, tips, tips + 1]))
        inner = np.flatnonzero(knots % 2 < 1)
        start, stop = knots[inner], knots[inner + 1]
        first = start.searchsorted(low)
        counts = start.searchsorted(high) - first
        if counts.sum(dtype=float) > _MOST_OVERLAPS:
            raise InputError("Too many limbs lie abreast of each other. Use fewer pieces or limbs.")
        cell, span = runs(first, counts), np.arange(low.size).repeat(counts)

        width = (high - low)[span]
        rise = (spans.at_high - spans.at_low)[span] / width
        a, b = spans.at_low[span] + rise * (start[cell] - low[span]), rise * (stop - start)[cell]
        stretch = spans.length[span] / width
        terms = np.zeros((9, start.size))
        for row, term in enumerate((1.0, a, b, a * a, 2 * a * b, b * b), 1):
            terms[row] = np.bincount(cell, stretch * term, start.size)
        terms[0, cell] = 1
        order = np.lexsort((a + b / 2, cell))
        thickest = order[np.diff(cell[order], append=-1) != 0]
        terms[_THICKEST, cell[thickest]] = a[thickest], b[thickest]
        stem = (start // 2).astype(np.intp)
        return cls(count, stem, start % 2, stop - 2 * stem, q[stem], exponent[stem], terms)

    def take(self, index: Indices) -> Piecewise:
        """The shapes of some stems."""
        rows, stem = ragged.rows_of(self.stem, index)
        columns = (a[..., rows] for a in (self.low, self.high, self.q, self.exponent, self.terms))
        low, high, q, exponent, terms = columns
        return Piecewise(index.size, stem, low, high, q, exponent, terms)

    @cached_property
    def _keys(self) -> Floats:
        return (2.0 * self.stem + self.low)[1:]

    @cached_property
    def _rate(self) -> Floats:
        return (1 - self.q) / (self.high - self.low)

    @cached_property
    def _curved(self) -> bool:
        return bool((self.exponent != 1).any() or self.q.any())

    def _locate(self, t: Real, which: Which) -> tuple[Indices, Floats, Floats]:
        """The stretch that holds each place, and q and s there."""
        stem = np.arange(self.count)[which] if isinstance(which, slice) else which
        cell = self._keys.searchsorted(2.0 * stem + t, "right")
        q = (t - self.low[cell]) * self._rate[cell]
        if not self._curved:
            return cell, q, q
        q = np.maximum(q + self.q[cell], 0)
        return cell, q, q ** self.exponent[cell]

    def at(self, t: Real, which: Which = EVERY) -> _Met:
        cell, _, s = self._locate(t, which)
        return _Met(self.terms, cell, s)

    def _antiderivative(self, power: int, cell: Which, q: Real, s: Real) -> Floats:
        exponent = self.exponent[cell] if self._curved else 1.0
        total: Real = 0.0
        for k, row in reversed(list(enumerate(self.terms[_TERMS[power]]))):
            total = total * s + row[cell] / (k * exponent + 1)
        return np.asarray(total * q / self._rate[cell])

    def _between(self, power: int, first: Floats, last: Real) -> Floats:
        """The integral over each stretch, between two values of q."""
        ends = (self._antiderivative(power, EVERY, q, q**self.exponent) for q in (first, last))
        return -next(ends) + next(ends)

    def _totals(self, power: int) -> tuple[Floats, Floats]:
        """Each stem's integral, and what to add to an antiderivative to reach back to the tip."""
        if power not in self._sums:
            whole = self._between(power, self.q, 1.0)
            before = whole.cumsum() - whole
            before -= before[ragged.starts(self.stem, self.count)[self.stem]]
            before -= self._antiderivative(power, EVERY, self.q, self.q**self.exponent)
            self._sums[power] = np.bincount(self.stem, whole, self.count), before
        return self._sums[power]

    def moment(self, power: int, t: Real = 1.0, which: Which = EVERY) -> Floats:
        totals, before = self._totals(power)
        if isinstance(t, float) and t == 1:
            return totals[which]
        cell, q, s = self._locate(t, which)
        return before[cell] + self._antiderivative(power, cell, q, s)

    def peak(self, power: int) -> Floats:
        # Every sum is convex in s, so it is greatest at an end of some stretch.
        ends = np.array([self.q**self.exponent, np.ones(self.q.size)])
        sums = _Met(self.terms, np.arange(self.q.size), ends).sum(power) + 0 * ends
        return ragged.greatest(self.stem, sums.max(axis=0), self.count)

    def thin(self, power: int, level: Real) -> _Thin:
        c, b, *square = self.terms[_TERMS[power]]
        a = square[0] if square else np.zeros_like(b)
        c = c - np.minimum(level + np.zeros(self.count), 1e100)[self.stem]
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            # This form of the roots keeps its precision as the quadratic becomes a line.
            half = -(b + np.copysign(np.sqrt(b * b - 4 * a * c), b)) / 2
            roots = np.sort([half / np.abs(a), c / half], axis=0)
        flat = (a == 0) & (b == 0)
        roots = np.where(flat, [0 * c, 1.0 * (c <= 0)], np.where(np.isnan(roots[1]), 0, roots))
        first, last = np.maximum(roots.clip(0, 1) ** (1 / self.exponent), self.q)
        return _Thin(self, first, last)

    def places(self, detail: int, power: int = 1, level: Real = np.inf) -> Floats:
        shares = np.linspace(0, 1, 2 + detail // 24)[:, None]
        t = [*(self.low + _GRAIN / 2 + shares * (self.high - self.low - _GRAIN))]
        stem = [self.stem] * len(t)
        if not np.all(level == np.inf):
            for q in self.thin(power, level)[1:]:
                crosses = np.flatnonzero((q > self.q) & (q < 1))
                t.append((self.low + (q - self.q) / self._rate)[crosses])
                stem.append(self.stem[crosses])
        long = np.flatnonzero(self.high - self.low == 1)
        t.append(np.tile(crowded(max(detail, 2)), long.size))
        stem.append(self.stem[long].repeat(max(detail, 2)))
        places, owner = np.concatenate(t), np.concatenate(stem)
        order = np.argsort(2.0 * owner - places, kind="stable")
        return ragged.padded(owner[order], places[order], self.count)


class _Met(NamedTuple):
    terms: Floats
    cell: Indices
    s: Floats

    def _polynomial(self, rows: slice) -> Floats:
        *lower, highest = self.terms[rows]
        total = highest[self.cell]
        for row in lower[::-1]:
            total = total * self.s
            total += row[self.cell]
        if lower:
            total[total < _NOTHING] = 0
        return total

    @property
    def diameter(self) -> Floats:
        return self._polynomial(_THICKEST)

    def sum(self, power: int) -> Floats:
        return self._polynomial(_TERMS[power])

    def take(self, some: Indices) -> _Met:
        return _Met(self.terms, self.cell[some], self.s[some])


class _Thin(NamedTuple):
    shape: Piecewise
    first: Floats
    last: Floats

    def moment(self, power: int) -> Floats:
        parts = self.shape._between(power, self.first, self.last)
        return np.bincount(self.shape.stem, parts, self.shape.count)
