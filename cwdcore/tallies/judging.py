"""The stems near a point that are worth judging, and what a crew would measure to judge them."""

import math
from typing import NamedTuple, cast

import numpy as np

from cwdcore.arrays import Floats
from cwdcore.methods.base import LogMethod
from cwdcore.methods.field.instructions import Setup
from cwdcore.stems.logs import Logs
from cwdcore.survey.design import Design
from cwdcore.survey.point import PointTally
from cwdcore.survey.sighting import Sight, sight

_LOOKED_AT = 6
_MOST_IN = 3
_ONLY = np.array([0])


class Candidate(NamedTuple):
    """A stem to judge, by its index."""

    stem: int
    sight: Sight


class Call(NamedTuple):
    """The two numbers that decide a call, in metres or degrees as `unit` says.

    A stem is in up to a distance's `limit`, and from an angle's. `diameter`, in metres, is the one
    that sets the limit, if one alone does.
    """

    reading: float
    limit: float
    unit: str = "m"
    diameter: float | None = None


def gaps(design: Design, x: float, y: float) -> Floats:
    """How far a point is from the box around each stem's zone."""
    count = len(design.stems)
    corners, (u, v) = design.reach.ring(count), design.layout.to_frame(x, y, np.arange(count))
    along = np.maximum(np.maximum(corners.u[0] - u, u - corners.u[1]), 0)
    return np.hypot(along, np.maximum(np.abs(v) - corners.v[2], 0))


def _clearness(case: Candidate) -> float:
    """0 for a stem right on its limit, and 1 for one at e times or 1/e times it."""
    _, _, reading, limit, *_ = case.sight
    return abs(math.log(reading / limit)) if 0 < reading < math.inf and limit > 0 else 1.0


def cases(design: Design, tally: PointTally) -> list[Candidate]:
    """The closest calls: up to three stems that are in and two that are out, clockwise from north.

    Those that the crew overlooks, or that chance or a misreading decides, are left to the crew.
    """
    tallied = list(dict.fromkeys(term.stem for term in tally.terms))
    away = gaps(design, tally.x, tally.y)
    away[tallied] = np.inf
    nearest = [int(stem) for stem in np.argsort(away)[:_LOOKED_AT] if away[stem] < np.inf]
    found = [Candidate(stem, sight(design, tally, stem)) for stem in tallied[:_LOOKED_AT] + nearest]
    found = [case for case in found if case.sight.test or not design.random]
    inside = sorted((case for case in found if case.sight.verdict == "in"), key=_clearness)
    outside = [case for case in found if case.sight.verdict == "out"]
    close = [case for case in sorted(outside, key=_clearness) if _clearness(case) < 0.7]

    def bearing(case: Candidate) -> float:
        return math.atan2(*(case.sight.aim - (tally.x, tally.y))) % math.tau

    return sorted(inside[:_MOST_IN] + (close[:2] or outside[:1]), key=bearing)


def comparison(design: Design, tally: PointTally, case: Candidate) -> Call | None:
    """What settles a case. None if that is not two numbers, as when a line has to cross a log."""
    seen = case.sight
    if seen.test == "angle":
        return Call(seen.reading, seen.limit, "°")
    if seen.test == "beyond":
        return Call(math.dist(seen.origin, seen.aim), 0.0)
    if seen.test in ("tape", "gauge"):
        return Call(seen.reading, seen.limit, diameter=_limiting_diameter(design, case))
    if seen.test == "line" and design.method.facts.tape:
        return _along_ray(design, tally, case)
    return None


def _limiting_diameter(design: Design, case: Candidate) -> float | None:
    """The diameter from which the field card works out the limit, if it takes no more than one."""
    setup = Setup(design.rules.attribute, "metric", design.rules.procedure)
    card = design.method.field_card(setup)
    if not (card and card.tests):
        return None
    test, one = card.tests[0], design.layout.take(np.array([case.stem]))
    if list(test.limit.powers) not in (["d"], ["dbh"]):
        return None
    if isinstance(one.stems, Logs):
        along = one.to_frame(case.sight.aim[0], case.sight.aim[1], _ONLY)[0]
        diameter = float(one.stems.cut(one.place(along, _ONLY), _ONLY).diameter[0])
    else:
        diameter = float(one.stems.dbh[0])
    (name,) = test.limit.powers
    limit = min(float(test.limit.at({name: 100 * diameter})), test.cap)
    return diameter if math.isclose(limit, case.sight.limit, rel_tol=1e-6) else None


def _along_ray(design: Design, tally: PointTally, case: Candidate) -> Call | None:
    """How far along a ray the log is crossed, and the limit there.

    A log that no ray crosses is measured at its nearest place, or the want of numbers would tell.
    """
    one, crossed = design.layout.take(np.array([case.stem])), False

    def measured(along: float, u: float, v: float) -> Call:
        taped = cast(LogMethod, design.method).ray_reading(one, along, u, v)
        cut = one.stems.cut(one.place(np.array([along]), _ONLY), _ONLY)
        return Call(taped.value, taped.limit, diameter=float(cut.diameter[0]))

    for ray in tally.gear:
        (u0, u1), (v0, v1) = one.to_frame(ray[:, 0], ray[:, 1], np.zeros(2, np.intp))
        if v0 * v1 >= 0:
            continue
        along = u0 + (u1 - u0) * v0 / (v0 - v1)
        if abs(along) > one.span[0] / 2:
            continue
        crossed, found = True, measured(along, u0, v0)
        if (found.reading <= found.limit) == (case.sight.verdict == "in"):
            return found
    if crossed or case.sight.verdict == "in":
        return None
    u, v = (float(at[0]) for at in one.to_frame(tally.x, tally.y, _ONLY))
    return measured(float(np.clip(u, -one.span[0] / 2, one.span[0] / 2)), u, v)
