"""The stems near a point that are worth judging, and what a crew would measure to judge them."""

import math
from typing import NamedTuple

import numpy as np

from cwdcore.arrays import Floats
from cwdcore.stems.logs import Logs
from cwdcore.survey.design import Design
from cwdcore.survey.point import PointTally
from cwdcore.survey.sighting import Sight, sight
from cwdcore.tallies.instructions import Setup, instructions
from cwdcore.tallies.instructions.formula import Product
from cwdcore.units import convert

_LOOKED_AT = 6
_MOST_IN = 3


class Case(NamedTuple):
    """A stem to judge, by its index."""

    stem: int
    sight: Sight


class Rule(NamedTuple):
    """A field card's test, and the diameter in it: its symbol and its size in metres."""

    test: str
    symbol: str
    diameter: float


def gaps(design: Design, x: float, y: float) -> Floats:
    """How far a point is from the box around each stem's zone."""
    count = len(design.stems)
    corners, (u, v) = design.reach.ring(count), design.layout.to_frame(x, y, np.arange(count))
    along = np.maximum(np.maximum(corners.u[0] - u, u - corners.u[1]), 0)
    return np.hypot(along, np.maximum(np.abs(v) - corners.v[2], 0))


def _clearness(case: Case) -> float:
    """0 for a stem right on its limit, and 1 for one at e times or 1/e times it."""
    _, _, reading, limit, *_ = case.sight
    return abs(math.log(reading / limit)) if 0 < reading < math.inf and limit > 0 else 1.0


def cases(design: Design, tally: PointTally) -> list[Case]:
    """The closest calls: up to three stems that are in and two that are out, clockwise from north.

    Those that the crew overlooks, or that chance or a misreading decides, are left to the crew.
    """
    tallied = list(dict.fromkeys(term.stem for term in tally.terms))
    away = gaps(design, tally.x, tally.y)
    away[tallied] = np.inf
    nearest = [int(stem) for stem in np.argsort(away)[:_LOOKED_AT] if away[stem] < np.inf]
    found = [Case(stem, sight(design, tally, stem)) for stem in tallied[:_LOOKED_AT] + nearest]
    found = [case for case in found if case.sight.test or not design.random]
    inside = sorted((case for case in found if case.sight.verdict == "in"), key=_clearness)
    outside = [case for case in found if case.sight.verdict == "out"]
    close = [case for case in sorted(outside, key=_clearness) if _clearness(case) < 0.7]

    def bearing(case: Case) -> float:
        return math.atan2(*(case.sight.aim - (tally.x, tally.y))) % math.tau

    return sorted(inside[:_MOST_IN] + (close[:2] or outside[:1]), key=bearing)


def rule_for(design: Design, case: Case, units: str) -> Rule | None:
    """The field card's test, if one diameter in it is all that it takes to work out the limit."""
    one = design.layout.take(np.array([case.stem]))
    told = instructions(design.method, Setup(design.rules.attribute, units, design.rules.procedure))
    if not (told and told.tests and case.sight.test in ("tape", "gauge")):
        return None
    test, only = told.tests[0], np.array([0])
    if not isinstance(test.limit, Product) or list(test.limit.powers) not in (["d"], ["dbh"]):
        return None
    if isinstance(one.stems, Logs):
        along = one.to_frame(case.sight.aim[0], case.sight.aim[1], only)[0]
        diameter = float(one.stems.cut(one.place(along, only), only).diameter[0])
    else:
        diameter = float(one.stems.dbh[0])
    (name,) = test.limit.powers
    limit = min(float(test.limit.at({name: convert(100 * diameter, "cm", units)})), test.cap)
    agrees = math.isclose(limit, convert(case.sight.limit, "m", units), rel_tol=1e-6)
    return Rule(str(test), name, diameter) if agrees else None
