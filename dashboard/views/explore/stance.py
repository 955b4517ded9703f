"""Which stem a close-up shows, and where its person stands: at a given point, or an example."""

import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from cwdcore.arrays import Floats
from cwdcore.stems.base import Stems
from cwdcore.survey.design import Design
from cwdcore.survey.point import PointTally, tally_at
from cwdcore.survey.sighting import Sight, measured_sight, sight
from cwdcore.survey.zones import rings_of

_ALONG = (-0.25, 0.0, 0.25, -0.5)
"""The places that are tried along a log, as shares of its length from its middle."""
_ACROSS = (0.65, 0.4)
"""The same to its side, as shares of the zone's reach."""


def showpiece(stems: Stems) -> int:
    """The index of a long stem that tapers strongly, which shows both parts of a limited zone."""
    girth = getattr(stems, "dbh", stems.butt_diameter)
    return int(np.argmax(stems.length * girth**2 * (1.2 * girth - stems.top_diameter)))


def cell_centre(design: Design, x: float, y: float) -> tuple[float, float] | None:
    """The sample point nearest to (x, y), or None if that is outside the sampled area."""
    west, south, east, north = design.grid.bounds
    if not (west <= x <= east and south <= y <= north):
        return None
    if design.grid.within is not None and not design.grid.within.covers(x, y):
        return None
    xs, ys = design.grid.points(design.grid.nearest(np.array([x]), np.array([y])))
    return float(xs[0]), float(ys[0])


class Stance(NamedTuple):
    """A point of the map, what is seen of one stem from it, and the plot or line laid out there."""

    x: float
    y: float
    seen: Sight
    gear: list[Floats]

    @classmethod
    def of(cls, design: Design, stem: int, tally: PointTally) -> "Stance":
        """At the point of `tally`."""
        return cls(tally.x, tally.y, sight(design, tally, stem), tally.gear)


class Example:
    """A point in one stem's zone. It stays put while sliders move, so the zone can pass over it."""

    def __init__(self) -> None:
        self._subject: object = None
        self._grid: object = None
        self._point: tuple[float, float] | None = None

    def stance(self, design: Design, stem: int) -> Stance | None:
        """At the point, unless there is no place for it on the tract."""
        stems = design.stems
        subject = design.method.name, stem, stems.x[stem], stems.y[stem], stems.length[stem]
        if self._point and self._grid != design.grid:
            self._point = cell_centre(design, *self._point)
        if subject != self._subject or self._point is None:
            self._point = _in_zone(design, stem)
        self._subject, self._grid = subject, design.grid
        return _stance(design, stem, *self._point) if self._point else None


def _stance(design: Design, stem: int, x: float, y: float) -> Stance:
    if seen := measured_sight(design, stem, x, y):
        return Stance(x, y, seen, design.method.gear(design.layout, x, y, 0.0))
    return Stance.of(design, stem, tally_at(design, x, y))


def _places(design: Design, stem: int) -> Iterator[tuple[float, float]]:
    """The u and v to try: beside the stem, and for a lopsided zone, halfway in from its outline."""
    span = float(design.layout.span[stem])
    side = float(np.broadcast_to(design.reach.side, len(design.stems))[stem])
    for across, along in itertools.product(_ACROSS, _ALONG):
        yield along * span, across * side
    u, v = (np.ravel(axis) for axis in rings_of(design, stem)[0])
    for vertex in np.linspace(0, u.size - 1, 8).astype(int):
        yield (u[vertex] + u.mean()) / 2, (v[vertex] + v.mean()) / 2


def _in_zone(design: Design, stem: int) -> tuple[float, float] | None:
    """The first point tried that tallies the stem, or else the first that is on the tract."""
    one, first = design.layout.alone(stem), None
    for u, v in _places(design, stem):
        x, y = one.to_map(u, v)
        point = cell_centre(design, float(x[0]), float(y[0]))
        if point and _stance(design, stem, *point).seen.verdict == "in":
            return point
        first = first or point
    return first
