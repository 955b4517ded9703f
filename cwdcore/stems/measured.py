"""From rows of stations or of limbs to whole stems."""

from collections import Counter
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from cwdcore.arrays import Floats, Indices, Mask
from cwdcore.errors import InputError, quoted
from cwdcore.stems import ragged
from cwdcore.stems.limbs import MOST_IN_A_STEM, Limbs

SLACK = 0.05
"""Metres by which the bark of two limbs may miss, and the limbs still meet."""


class RowError(InputError):
    """The row at `index` is impossible, and `why`. A reader names the row as its file does."""

    def __init__(self, index: int, why: str) -> None:
        super().__init__(index, why)
        self.index, self.why = index, why

    def __str__(self) -> str:
        return f"Row {self.index + 1}: {self.why}."


def distinct(names: Iterable[str]) -> list[str]:
    """`names`, with a number after any that came before, so that each can name one stem's rows.

    >>> distinct(["a", "b", "a"])
    ['a', 'b', 'a (2)']
    """
    seen: Counter[str] = Counter()
    found = []
    for name in names:
        seen[name] += 1
        found.append(name if seen[name] == 1 else f"{name} ({seen[name]})")
    return found


class Rows:
    """Columns of numbers, with the rows of each stem brought together in their order."""

    def __init__(self, id: ArrayLike | None, **columns: ArrayLike) -> None:
        try:
            given = [np.array(c, float, ndmin=1) for c in columns.values()]
            names, *arrays = np.broadcast_arrays(np.array("1" if id is None else id, str), *given)
        except (TypeError, ValueError) as error:
            raise InputError(f"Each column must be numbers, all of one length: {error}") from None
        if names.ndim > 1:
            raise InputError("Each column must be a flat list of numbers.")
        numbers: dict[str, int] = {}
        stem = np.array([numbers.setdefault(n, len(numbers)) for n in names.tolist()], np.intp)
        self.ids, self.row = list(numbers), np.argsort(stem, kind="stable")
        self.stem = stem[self.row]
        self.starts = ragged.starts(self.stem, len(self.ids))
        self.columns = {name: a[self.row] for name, a in zip(columns, arrays, strict=True)}
        for name, values in self.columns.items():
            self.refuse(~(np.abs(values) < 1e9), f"has a {name} that is not a finite number")
            if name.endswith("diameter"):
                self.refuse(values < 0, "has a negative diameter")
        rank = np.arange(stem.size) - self.starts[self.stem]
        self.refuse(rank >= MOST_IN_A_STEM, f"has more than the limit of {MOST_IN_A_STEM} rows")

    def refuse(self, bad: Mask, what: str) -> None:
        """Name the first `bad` row, and say `what` of its stem."""
        if bad.any():
            at = np.flatnonzero(bad)[np.argmin(self.row[bad])]
            raise RowError(int(self.row[at]), f"{quoted(self.ids[self.stem[at]])} {what}")

    def each_stem(self, *names: str) -> dict[str, Any]:
        """The ids, and those columns from the first row of each stem."""
        return {"id": self.ids} | {name: self.columns[name][self.starts[:-1]] for name in names}


def sections(rows: Rows, place: str) -> Limbs:
    """The sections between stations, in metres. Two stations at one `place` make a step."""
    at, diameter = rows.columns[place], rows.columns["diameter"]
    follows = np.diff(rows.stem, prepend=-1) == 0
    step = np.diff(at, prepend=0)
    rows.refuse(follows & (step < 0), f"has stations out of order: its {place}s must rise")
    upper = np.flatnonzero(follows & (step > 1e-6))
    ends = at[upper - 1] + 0j, at[upper] + 0j, diameter[upper - 1], diameter[upper]
    return _wooden(rows, Limbs(rows.stem[upper], *ends, np.zeros(upper.size, bool)), "two stations")


def _wooden(rows: Rows, limbs: Limbs, needs: str) -> Limbs:
    limbs = limbs.rows(np.maximum(limbs.first, limbs.last) >= 1e-6)
    empty = ~limbs.owners(len(rows.ids))[rows.stem]
    rows.refuse(empty, f"has no wood: it needs {needs}, and a diameter above 0")
    return limbs


def pieces(rows: Rows) -> Limbs:
    """Limbs on the map, each piece's led by the one at its butt and all pointing away from it."""
    c = rows.columns
    points = np.array([c["butt_x"] + 1j * c["butt_y"], c["top_x"] + 1j * c["top_y"]])
    girths = np.array([c["butt_diameter"], c["top_diameter"]])
    rows.refuse(np.abs(points[1] - points[0]) < 1e-6, "has a limb whose two ends are one point")
    order, turned = np.arange(rows.stem.size), girths[1] > girths[0]
    branch, loose = np.zeros((2, order.size), bool)
    for first, stop in zip(rows.starts[:-1].tolist(), rows.starts[1:].tolist(), strict=True):
        if stop - first > 1:
            own = slice(first, stop)
            root, turned[own], branch[own], loose[own] = _traced(points[:, own], girths[:, own])
            order[first : first + root + 1] = np.roll(order[first : first + root + 1], 1)
    rows.refuse(loose, "has a limb that does not meet the rest of the piece")
    start, end = np.where(turned, points[::-1], points)
    first_girth, last_girth = np.where(turned, girths[::-1], girths)
    limbs = Limbs(rows.stem, start, end, first_girth, last_girth, branch)
    return _wooden(rows, limbs.rows(order), "a limb")


def _traced(points: Floats, girths: Floats) -> tuple[int, Mask, Mask, Mask]:
    """One piece: its limb at the butt, and which limbs point backwards, branch off or are loose.

    `points` and `girths` have shape (2, limbs).
    """
    count, axis = points.shape[1], points[1] - points[0]
    # Entry [end, limb, other]: where on the other that end is nearest, and how near.
    along = ((points[:, :, None] - points[0]) / axis).real.clip(0, 1)
    gap = np.abs(points[:, :, None] - points[0] - along * axis)
    gap[:, np.arange(count), np.arange(count)] = np.inf
    near = girths[:, :, None] / 2 + girths.max(axis=0) / 2 + SLACK
    gap[gap > near] = np.inf
    meets = np.isfinite(gap)

    # The butt is the rows' common starting point, unless a free end is clearly thicker.
    free = ~meets.any(axis=2)
    end, root = divmod(int(np.argmax(girths * free if free.any() else girths)), count)
    exact = (gap[0] < 1e-6).any(axis=1).sum() >= count - 1
    joints = (gap[0] < 1e-6) & (along[0] > 1e-6) if exact else meets[0] & (along[0] > 0.02)
    heads = np.flatnonzero(~joints.any(axis=1))
    if heads.size and (np.abs(points[0, heads] - points[0, heads[0]]) <= near.max()).all():
        head = int(heads[np.argmax(girths[0, heads])])
        if (1.5 if heads.size == 1 else 1) * girths[0, head] >= girths[end, root]:
            end, root = 0, head

    # Prim's algorithm: join limbs to the butt's, always the nearest unjoined one next.
    link = np.minimum(gap.min(axis=0), gap.min(axis=0).T)
    parent, nearest, loose = np.full(count, root), link[root].copy(), np.arange(count) != root
    while np.isfinite((left := np.where(loose, nearest, np.inf)).min()):
        limb = int(np.argmin(left))
        loose[limb] = False
        closer = loose & (link[limb] < nearest)
        parent[closer], nearest[closer] = limb, link[limb, closer]
    to_parent = gap[:, np.arange(count), parent]
    turned = to_parent[1] < to_parent[0]
    turned[root] = bool(end)
    branch, limb = np.ones(count, bool), int(np.abs(points - points[end, root]).max(0).argmax())
    while branch[limb]:
        branch[limb], limb = False, int(parent[limb])
    return root, turned, branch, loose


class Needles(NamedTuple):
    """Where pieces lie, and their limbs in coordinates relative to each needle.

    `back` is where each needle starts and `axis` leads from there to its other end.
    """

    stem: Indices
    back: Floats
    axis: Floats
    butt: Floats
    limbs: Limbs

    @classmethod
    def of(cls, limbs: Limbs) -> "Needles":
        """Each needle runs from the butt to the farthest tip, and on past any limb beyond."""
        stem, lead, own = np.unique(limbs.stem, return_index=True, return_inverse=True)
        butt = limbs.start[lead]
        points = np.column_stack([limbs.start, limbs.end]).ravel() - butt[own].repeat(2)
        owner = own.repeat(2)
        order = np.lexsort((np.abs(points), owner))
        tip = points[order[np.diff(owner[order], append=-1) != 0]]
        behind = ragged.greatest(owner, -(points / tip[owner]).real, stem.size)
        back, axis = butt - behind * tip, tip * (1 + behind)
        framed = (points + (behind * tip)[owner]) / axis[owner]
        framed.imag[np.abs(framed.imag) < 1e-7] = 0
        girth = np.where(limbs.first >= 1e-6, limbs.first, limbs.last)[lead]
        shares = limbs.first / girth[own], limbs.last / girth[own]
        own_frame = Limbs(limbs.stem, framed[::2], framed[1::2], *shares, limbs.branch)
        return cls(stem, back, axis, girth, own_frame)

    def columns(self) -> dict[str, Any]:
        """The arguments of `Logs`, for pieces whose limbs were on the map."""
        middle = self.back + self.axis / 2
        return {
            "x": middle.real,
            "y": middle.imag,
            "angle": np.angle(self.axis, deg=True) % 360,
            "length": np.abs(self.axis),
            "butt_diameter": self.butt,
            "top_diameter": 0.0,
            "limbs": self.limbs,
        }
