"""Polygons with holes, in numpy alone, so that they work in a browser too.

A point is inside when a ray from it crosses the rings an odd number of times. So a ring within
another is a hole, and a ring by itself is another part.
"""

from collections.abc import Callable, Sequence

import numpy as np

from cwdcore.arrays import Floats, Indices, Mask, Real, batches, runs
from cwdcore.cache import cached_property
from cwdcore.stems.synthetic import Bounds

_SQUARES = 128
"""A polygon is cut into this many squares each way, to settle most points by looking them up."""
_BLOCK = 32_768
_ROUNDING = 1e-6


def _side(start: Floats, end: Floats, point: Floats) -> Floats:
    """1 where `point` is to the left of the line from `start` to `end`, −1 to the right, or 0."""
    along, offset = end - start, point - start
    turn = along.real * offset.imag - along.imag * offset.real
    return np.sign(turn) * (np.abs(turn) > 1e-9 * np.abs(along))


def _meet(a: Floats, b: Floats, c: Floats, d: Floats) -> Mask:
    """Where the segments ab and cd have a point in common."""
    meet = (_side(a, b, c) * _side(a, b, d) <= 0) & (_side(c, d, a) * _side(c, d, b) <= 0)
    for part in (np.real, np.imag):
        meet &= np.minimum(part(a), part(b)) <= np.maximum(part(c), part(d))
        meet &= np.minimum(part(c), part(d)) <= np.maximum(part(a), part(b))
    return np.asarray(meet)


class Polygon:
    """Rings of corners, each of shape (corners, 2); a ring's last corner joins its first.

    Corners are numbered from 0 through all rings, and a side has the number of its first corner.

    >>> frame = Polygon([[(0, 0), (4, 0), (4, 4), (0, 4)], [(1, 1), (3, 1), (3, 3), (1, 3)]])
    >>> frame.area, frame.holds(np.array([0.5, 2, 5]), 2).tolist()
    (12.0, [True, False, False])
    """

    def __init__(self, rings: Sequence[Floats | Sequence[Sequence[float]]]) -> None:
        self.rings = tuple(np.array(ring, dtype=float) for ring in rings)
        self.corners: Floats = np.concatenate(self.rings)
        sizes = np.array([len(ring) for ring in self.rings])
        self.ring_of: Indices = np.arange(sizes.size).repeat(sizes)
        self.following: Indices = np.arange(1, len(self.corners) + 1)
        self.following[sizes.cumsum() - 1] -= sizes
        low, high = self.corners.min(axis=0).tolist(), self.corners.max(axis=0).tolist()
        self.bounds: Bounds = low[0], low[1], high[0], high[1]
        # As x + iy from the south-west corner, so that a map's large coordinates lose no digits.
        self._start = self._local(*self.corners.T)
        self._end = self._start[self.following]
        self._key = sizes.tobytes(), self.corners.tobytes()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Polygon) and other._key == self._key

    def __hash__(self) -> int:
        return hash(self._key)

    def __repr__(self) -> str:
        return f"<Polygon of {len(self.corners):,} corners, {self.area:.6g} m²>"

    def _local(self, x: Real, y: Real) -> Floats:
        return np.asarray(x - self.bounds[0] + 1j * (y - self.bounds[1]))

    # Measures

    @cached_property
    def enclosing(self) -> list[list[int]]:
        """For each ring, the rings that it lies within."""
        found, sides = [], np.arange(self._start.size)
        for number in range(len(self.rings)):
            first = self._start[self.ring_of.searchsorted(number)]
            crossings = np.bincount(self.ring_of[self._crossed(first, sides)])
            found.append([r for r in np.flatnonzero(crossings % 2).tolist() if r != number])
        return found

    @property
    def holes(self) -> list[bool]:
        """Which rings are holes."""
        return [len(around) % 2 == 1 for around in self.enclosing]

    @cached_property
    def _signed_areas(self) -> Floats:
        return np.bincount(self.ring_of, (self._start.conj() * self._end).imag) / 2

    @cached_property
    def area(self) -> float:
        """The area, less that of the holes."""
        return float(np.where(self.holes, -1, 1) @ np.abs(self._signed_areas))

    def parts(self) -> list[list[Floats]]:
        """Each part's closed rings: the outer one anticlockwise, and then its holes clockwise."""
        rings, around = [], self.enclosing
        for ring, area, hole in zip(self.rings, self._signed_areas, self.holes, strict=True):
            closed = np.vstack([ring, ring[:1]])
            rings.append(closed[::-1] if (area > 0) == hole else closed)
        parts = []
        for i in np.flatnonzero(np.logical_not(self.holes)):
            holes = [r for r, its in zip(rings, around, strict=True) if set(its) == {i, *around[i]}]
            parts.append([rings[i], *holes])
        return parts

    def around(self, bounds: Bounds) -> Floats:
        """x and y of one path that, when filled, covers `bounds` but not the polygon."""
        west, south, east, north = bounds
        frame = np.array(
            [(west, south), (west, north), (east, north), (east, south), (west, south)]
        )
        path = [frame]
        for ring, area, hole in zip(self.rings, self._signed_areas, self.holes, strict=True):
            turned = ring[::-1] if (area > 0) == hole else ring
            path += [turned, turned[:1], frame[:1]]
        return np.concatenate(path).T

    @property
    def perimeter(self) -> float:
        """The length of all rings."""
        return float(np.abs(self._end - self._start).sum())

    def crossing(self) -> tuple[int, int] | None:
        """Two sides that cross, touch or double back on each other, if there are any."""
        start, end = self._start, self._end
        onward = end[self.following]
        backwards = ((end - start).conj() * (onward - end)).real < 0
        for side in np.flatnonzero(backwards & (_side(start, end, onward) == 0)).tolist():
            return side, int(self.following[side])
        west, east = np.minimum(start.real, end.real), np.maximum(start.real, end.real)
        order = np.argsort(west, kind="stable")
        rank = np.arange(order.size)
        counts = west[order].searchsorted(east[order], side="right") - rank - 1
        for part in batches(counts, _BLOCK):
            one, other = order[part].repeat(counts[part]), order[runs(rank[part] + 1, counts[part])]
            apart = (self.following[one] != other) & (self.following[other] != one)
            for i in np.flatnonzero(apart & _meet(start[one], end[one], start[other], end[other])):
                return int(min(one[i], other[i])), int(max(one[i], other[i]))
        return None

    # What is inside

    def _crossed(self, point: Floats, side: Indices) -> Mask:
        """Where a ray to the west from each point crosses the side that it is paired with."""
        start, along = self._start[side], (self._end - self._start)[side]
        spans = (start.imag <= point.imag) != (self._end.imag[side] <= point.imag)
        offset = point - start
        turn = along.real * offset.imag - along.imag * offset.real
        return np.asarray(spans & (turn * along.imag <= 0))

    def mask(self, west: float, south: float, cell: float, shape: tuple[int, int]) -> Mask:
        """Which centres of a grid of square cells are inside, as ``[row, column]``."""
        corner = self._local(west + cell / 2, south + cell / 2)
        start, end = (self._start - corner) / cell, (self._end - corner) / cell
        rows = np.ceil([start.imag, end.imag]).clip(0, shape[0]).astype(np.intp)
        first, counts = rows.min(axis=0), np.abs(rows[1] - rows[0])
        flips = np.zeros((shape[0], shape[1] + 1), dtype=np.uint8)
        for part in batches(counts, _BLOCK):
            row = runs(first[part], counts[part])
            a, b = start[part].repeat(counts[part]), end[part].repeat(counts[part])
            x = a.real + (row - a.imag) * (b - a).real / (b - a).imag
            column = np.ceil(x - 1e-9).clip(0, shape[1]).astype(np.intp)
            np.bitwise_xor.at(flips, (row, column), 1)
        return np.bitwise_xor.accumulate(flips[:, :-1], axis=1).view(bool)

    @cached_property
    def _size(self) -> float:
        west, south, east, north = self.bounds
        return max(east - west, north - south) / (_SQUARES - 5)

    def _square(self, coordinate: Real) -> Indices:
        """The row or column of squares at a local coordinate. The outer two are all outside."""
        return np.asarray(np.clip(coordinate / self._size + 2, 0, _SQUARES - 1)).astype(np.intp)

    @cached_property
    def _squares(self) -> tuple[Mask, Mask]:
        """Which squares a side may run through, and which have their centre inside."""
        along = self._end - self._start
        counts = (np.abs(along) / self._size).astype(np.intp) + 1
        share = (runs(0 * counts, counts) + 0.5) / counts.repeat(counts)
        points = self._start.repeat(counts) + share * along.repeat(counts)
        near, half = np.zeros((_SQUARES, _SQUARES), dtype=bool), 0.5 * self._size
        rows, columns = (
            self._square(np.array([v - half, v + half])) for v in (points.imag, points.real)
        )
        near[rows[:, None], columns[None]] = True
        west, south = (edge - 2 * self._size for edge in self.bounds[:2])
        return near, self.mask(west, south, self._size, near.shape)

    @cached_property
    def _sides_by_row(self) -> tuple[Indices, Indices]:
        """The sides that run through each row of squares, row after row, and where each starts."""
        rows = self._square(np.array([self._start.imag, self._end.imag]))
        first, counts = rows.min(axis=0), np.abs(rows[1] - rows[0]) + 1
        row = runs(first, counts)
        order = row.argsort(kind="stable")
        sides = np.arange(counts.size).repeat(counts)
        return sides[order], row[order].searchsorted(np.arange(_SQUARES + 1))

    def holds(self, x: Real, y: Real) -> Mask:
        """Which points are inside. One that is exactly on a side may go either way."""
        local = self._local(x, y)
        points = local.ravel()
        row = self._square(points.imag)
        square = row * _SQUARES + self._square(points.real)
        near, inside = (table.take(square) for table in self._squares)
        unsure, (sides, starts) = np.flatnonzero(near), self._sides_by_row
        first = starts[row[unsure]]
        counts = starts[row[unsure] + 1] - first
        inside[unsure] = False
        for part in batches(counts, _BLOCK):
            which, n = unsure[part], counts[part]
            crossed = self._crossed(points[which].repeat(n), sides[runs(first[part], n)])
            inside[which] = np.bincount(np.arange(n.size).repeat(n), crossed, n.size) % 2
        return inside.reshape(local.shape)

    def covers(self, x: Real, y: Real) -> Mask:
        """Which points are inside, on a side, or outside by rounding alone."""
        xs, ys = (np.ravel(axis) for axis in np.broadcast_arrays(x, y))
        inside = self.holds(xs, ys)
        outside = np.flatnonzero(~inside)
        inside[outside] = ~self.clear(xs[outside], ys[outside], _ROUNDING)
        return inside.reshape(np.broadcast(x, y).shape)

    # What is near a side

    @cached_property
    def _near_so_far(self) -> Indices:
        sums = np.zeros((_SQUARES + 1, _SQUARES + 1), dtype=np.intp)
        sums[1:, 1:] = self._squares[0].cumsum(axis=0).cumsum(axis=1)
        return sums

    def may_meet(self, west: Floats, south: Floats, east: Floats, north: Floats) -> Mask:
        """Which rectangles a side may run through. The rest are all inside or all outside."""
        low, high, sums = self._local(west, south), self._local(east, north), self._near_so_far
        r0, c0 = self._square(low.imag), self._square(low.real)
        r1, c1 = self._square(high.imag) + 1, self._square(high.real) + 1
        return np.asarray(sums[r1, c1] - sums[r0, c1] - sums[r1, c0] + sums[r0, c0] > 0)

    def _paired(
        self, box: tuple[Floats, ...], test: Callable[[Indices, Floats, Floats], Mask]
    ) -> Mask:
        """Which rectangles have a side running near them that passes a `test` on that pair."""
        found = np.zeros(box[0].size, dtype=bool)
        low, high = self._local(*box[:2]), self._local(*box[2:])
        start, end = self._start, self._end
        west, east = np.minimum(start.real, end.real), np.maximum(start.real, end.real)
        south, north = np.minimum(start.imag, end.imag), np.maximum(start.imag, end.imag)
        near, step = np.flatnonzero(self.may_meet(*box)), max(1, _BLOCK // start.size)
        for first in range(0, near.size, step):
            some = near[first : first + step]
            a, b = low[some, None], high[some, None]
            overlap = (a.real <= east) & (b.real >= west) & (a.imag <= north) & (b.imag >= south)
            item, side = np.divmod(np.flatnonzero(overlap), start.size)
            found[some[item][test(some[item], start[side], end[side])]] = True
        return found

    def clear(self, x: Floats, y: Floats, distance: float) -> Mask:
        """Which points are at least `distance` from every side."""
        points = self._local(x, y)

        def close(which: Indices, start: Floats, end: Floats) -> Mask:
            offset, along = points[which] - start, end - start
            return np.asarray(np.abs(offset - (offset / along).real.clip(0, 1) * along) < distance)

        return ~self._paired((x - distance, y - distance, x + distance, y + distance), close)

    def cuts(self, segments: Floats) -> Mask:
        """Which segments, of shape (segments, 2, 2), meet a side."""
        a, b = self._local(segments[..., 0], segments[..., 1]).T
        box = *segments.min(axis=1).T, *segments.max(axis=1).T
        return self._paired(box, lambda which, start, end: _meet(a[which], b[which], start, end))
