"""Which points and pieces make each group of a tally, and which points pair between visits."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from cwdcore.arrays import Indices, Mask
from cwdcore.errors import check_limit, listed, within
from cwdcore.tallies.structure import Classes, SurveyStructure

MOST_GROUPS = 2000


class TallyGroup(NamedTuple):
    """A group's `name` in parts, and its `points` and `pieces`."""

    name: tuple[str, ...]
    points: Mask
    pieces: Mask


class Pairing(NamedTuple):
    """The same plots at two visits: the points `before` and `after`, and the `pieces` to count."""

    name: str
    before: Indices
    after: Indices
    pieces: Mask
    unpaired: int


def _combinations(columns: Sequence[Classes], size: int) -> tuple[list[tuple[str, ...]], Indices]:
    """Each combination of the `columns`' names that occurs, and which of them each row has."""
    if not columns:
        return [()], np.zeros(size, dtype=np.intp)
    found, inverse = np.unique([c.codes for c in columns], axis=1, return_inverse=True)
    _check_number(found.shape[1], columns)
    names = [
        tuple(column.names[code] for column, code in zip(columns, codes, strict=True))
        for codes in found.T.tolist()
    ]
    return names, inverse.ravel()


def _check_number(count: int, columns: Sequence[Classes]) -> None:
    with within(f"Grouping by {listed(column.title for column in columns)}"):
        check_limit(count, "groups", MOST_GROUPS)


def _crossed(
    of_points: Sequence[Classes], frame: SurveyStructure, points: int, pieces: int
) -> Iterator[TallyGroup]:
    """One group at a time, since each has masks as long as the whole tally."""
    point_names, point_codes = _combinations(of_points, points)
    piece_names, piece_codes = _combinations(frame.piece_groups, pieces)
    _check_number(len(point_names) * len(piece_names), [*of_points, *frame.piece_groups])
    for i, point_name in enumerate(point_names):
        for j, piece_name in enumerate(piece_names):
            yield TallyGroup(point_name + piece_name, point_codes == i, piece_codes == j)


def groups_of(frame: SurveyStructure, points: int, pieces: int) -> Iterator[TallyGroup]:
    """The groups of a tally that has so many `points` and `pieces`; none if it is not grouped."""
    of_points = [*([frame.visits] if frame.visits else []), *frame.point_groups]
    if of_points or frame.piece_groups:
        yield from _crossed(of_points, frame, points, pieces)


def pairings(frame: SurveyStructure, points: int, pieces: int) -> Iterator[Pairing]:
    """From each visit to the next that returned to its plots, within each of the other groups."""
    visits, plots = frame.visits, frame.plots
    if visits is None or plots is None:
        return
    for group in _crossed(frame.point_groups, frame, points, pieces):
        own = np.flatnonzero(group.points)
        own = own[np.lexsort((visits.codes[own], plots[own]))]
        steps = {
            (int(visits.codes[a]), int(visits.codes[b]))
            for a, b in pairwise(own.tolist())
            if plots[a] == plots[b]
        }
        for step in sorted(steps):
            first, second = (own[visits.codes[own] == visit] for visit in step)
            _, a, b = np.intersect1d(plots[first], plots[second], return_indices=True)
            skips = any(step[0] == start and stop < step[1] for start, stop in steps)
            if a.size > 1 and not skips:
                name = " / ".join([" to ".join(visits.names[v] for v in step), *group.name])
                alone = first.size + second.size - 2 * a.size
                yield Pairing(name, first[a], second[b], group.pieces, alone)
