"""The straight limbs of measured stems. A profile is limbs that all lie along the needle."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from cwdcore.arrays import Floats, Indices, Mask, Real
from cwdcore.errors import InputError, check_limit
from cwdcore.stems import ragged
from cwdcore.stems.piecewise import Spans

STEEPEST = 80.0
"""Degrees from the needle. A steeper limb is measured as if it lay at this angle."""
MOST_IN_A_STEM = 500
MAX_LIMBS = 1_000_000
ROW = ("start_u", "start_v", "end_u", "end_v", "first", "last", "branch")


class Limbs(NamedTuple):
    """One entry a limb, in the stems' order. A stem's first limb starts at its butt.

    In a population they have no size of their own, so they move, turn and grow with their stems.

    Attributes
    ----------
    stem
        The index of the limb's stem. A stem that has no limbs follows its taper curve.
    start, end
        Complex points: the needle runs from 0 to 1.
    first, last
        The diameters there, as multiples of a log's butt diameter or of a tree's dbh.
    branch
        Whether the limb is off the way from the butt to the farthest tip.
    """

    stem: Indices
    start: Floats
    end: Floats
    first: Floats
    last: Floats
    branch: Mask

    def rows(self, which: Indices | Mask) -> Limbs:
        """Some of the limbs."""
        return Limbs._make(column[which] for column in self)

    def take(self, index: Indices) -> Limbs:
        """The limbs of the stems at `index`, numbered by their places in it."""
        if not self.stem.size:
            return self
        rows, stem = ragged.rows_of(self.stem, index)
        return self.rows(rows)._replace(stem=stem)

    def moved(self, origin: Real, axis: Real, girth: Real) -> Limbs:
        """With points multiplied by `axis` and moved to `origin`, and diameters by `girth`."""
        points = origin + axis * self.start, origin + axis * self.end
        return Limbs(self.stem, *points, girth * self.first, girth * self.last, self.branch)

    @staticmethod
    def joined(parts: Sequence[Limbs]) -> Limbs:
        """All of `parts`, put in the stems' order."""
        limbs = Limbs(*(np.concatenate(columns) for columns in zip(NONE, *parts, strict=True)))
        return limbs.rows(np.argsort(limbs.stem, kind="stable"))

    def owners(self, count: int, which: Mask | slice = slice(None)) -> Mask:
        """Which of `count` stems own any of the limbs `which`."""
        return np.bincount(self.stem[which], minlength=count) > 0

    @property
    def aside(self) -> Mask:
        """Which limbs do not lie along their needles."""
        return (self.start.imag != 0) | (self.end.imag != 0)

    def spans(self, girth: Floats) -> Spans:
        """The limbs along their needles, on stems whose butt diameters or dbh are `girth`.

        A limb that is square to the needle would have a zone of no width and no end. Past
        `STEEPEST` its wood is spread over the stretch that it would span at that angle.
        """
        start, end = 1 - self.start.real, 1 - self.end.real
        length = np.abs(self.end - self.start)
        width = np.clip(np.abs(start - end), length * np.cos(np.radians(STEEPEST)), 1)
        low = np.clip((start + end - width) / 2, 0, 1 - width)
        ends = girth[self.stem] * np.array([self.last, self.first])
        at_low, at_high = np.where(start >= end, ends, ends[::-1])
        return Spans(self.stem, low, low + width, at_low, at_high, length)

    def as_lists(self, count: int) -> list[list[list[float]] | None]:
        """For each of `count` stems, None or a row of `ROW` for each limb."""
        points = self.start.real, self.start.imag, self.end.real, self.end.imag
        rows = np.column_stack([*points, self.first, self.last, self.branch]).tolist()
        return [rows[a:b] or None for a, b in pairwise(ragged.starts(self.stem, count).tolist())]

    @staticmethod
    def checked(limbs: Limbs | Sequence[Any] | None, count: int) -> Limbs:
        """The limbs of a population of `count`, refused if they cannot be."""
        if limbs is None or limbs is NONE:
            return NONE
        if not isinstance(limbs, Limbs):
            limbs = _from_lists(limbs, count)
        if not limbs.stem.size:
            return NONE
        check_limit(limbs.stem.size, "limbs", MAX_LIMBS)
        if np.any(np.diff(limbs.stem, prepend=0, append=count - 1) < 0):
            raise InputError(f"Limbs must be in their stems' order, numbered 0 to {count - 1}.")
        if np.bincount(limbs.stem).max(initial=0) > MOST_IN_A_STEM:
            raise InputError(f"A stem can have at most {MOST_IN_A_STEM} limbs or sections.")
        points, ends = np.array([limbs.start, limbs.end]), np.array([limbs.first, limbs.last])
        if not ((np.abs(points.real - 0.5) <= 0.5 + 1e-6) & (np.abs(points.imag) < 1e3)).all():
            raise InputError("A limb must lie abreast of its needle, which runs from 0 to 1.")
        sized = (ends >= 0) & (ends < 1e6) & (ends.max(axis=0) > 0)
        if not (sized & (np.abs(limbs.end - limbs.start) > 1e-9)).all():
            raise InputError("Every limb needs a length, and a diameter above 0.")
        limbs = Limbs._make(column.copy() for column in limbs)
        for column in limbs:
            column.flags.writeable = False
        return limbs


def _from_lists(lists: Sequence[Any], count: int) -> Limbs:
    try:
        stem = np.arange(count).repeat([len(rows or ()) for rows in lists])
        table = np.array([row for rows in lists for row in rows or ()], float)
        table = table.reshape(stem.size, len(ROW))
    except (TypeError, ValueError, OverflowError):
        table = np.array(np.nan)
    if not (np.abs(table) < 1e9).all():
        raise InputError(f"For each stem, limbs needs nothing, or rows of {', '.join(ROW)}.")
    u0, v0, u1, v1, first, last, branch = table.T
    return Limbs(stem, u0 + 1j * v0, u1 + 1j * v1, first, last, branch > 0)


NONE = Limbs(*(np.zeros(0, kind) for kind in (np.intp, complex, complex, float, float, bool)))
