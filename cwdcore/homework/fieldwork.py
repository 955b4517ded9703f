"""A simulated crew's cruise of one stand, written down as rounded readings."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from cwdcore.errors import InputError
from cwdcore.homework.rule import AT_CUT, CM_PER_M, DISTANCE, Rule
from cwdcore.homework.sheet import Row, StandMap
from cwdcore.stems.logs import Logs
from cwdcore.stems.traits import in_words
from cwdcore.survey.design import Design
from cwdcore.survey.point import PointTally, tally_at
from cwdcore.survey.scenario import Scenario
from cwdcore.survey.sighting import sight
from cwdcore.tallies.judging import gaps

Readings = dict[str, float]

LOOKED_AT = 1.3
"""The crew measures a stem that is up to this many times its limit away."""
_MOST_OUT = 2
"""Of the stems that are out at a point, only so many of the closest calls are written down."""
_CLEAR_METRES, _CLEAR_SHARE = 0.05, 0.01
"""A distance is clear of its limit by both: a limit rounded to 0.1 m, or worked out with three
significant figures, then gives the same call."""
_CLEAR_CM = 0.15
_LEAST_BLOCK = 30
"""In metres: the shortest side of a block that is worth cruising."""
_LEAST_SPACING = 0.08
"""Points are this share of the block's longer side apart, so their numbers can be read."""
_PLACES = 200
"""How many random places the crew tries."""
_SAME_SUM = 1e-6


class Fieldwork(NamedTuple):
    """The map of a cruise, and its readings."""

    stand: StandMap
    rows: tuple[Row, ...]


class _Visit(NamedTuple):
    """A point, and the readings of the stems that were checked from it."""

    x: float
    y: float
    readings: list[Readings]


class _Target(NamedTuple):
    """A `stem` by its index, the `distance` to it, and the map point that this is taped to."""

    stem: int
    distance: float
    aim: tuple[float, float]


def cruise(
    scenario: Scenario, rule: Rule, count: int, rng: np.random.Generator, with_empty: bool
) -> Fieldwork | None:
    """A cruise of `count` random points, one of them empty if `with_empty`.

    A point with a call too close to make is left for another. None if too few are found.
    """
    crew = _Crew(scenario, rule)
    visits: list[_Visit] = []
    for tally in crew.tallies(rng):
        if len(visits) == count - 1 and with_empty and tally.terms:
            continue
        if any(math.dist(visit[:2], (tally.x, tally.y)) < crew.spacing for visit in visits):
            continue
        readings = crew.readings(tally)
        if all(_is_clear(rule, each) for each in readings):
            visits.append(_Visit(tally.x, tally.y, readings))
            with_empty = with_empty and any(map(rule.is_in, readings))
        if len(visits) == count:
            visits.sort(key=lambda visit: visit.x)
            return Fieldwork(crew.stand_map(visits), _numbered(visits))
    return None


def closeness(rule: Rule, readings: Readings) -> float:
    """By what share a stem is in or out: the least change of a reading that would turn the call."""
    room = 1 - readings[DISTANCE] / rule.limit_for(readings)
    if rule.least_diameter:
        room = min(room, readings[AT_CUT] / rule.least_diameter - 1)
    return abs(room)


def _is_clear(rule: Rule, readings: Readings) -> bool:
    """Whether no sensible rounding could turn the call, and no size was rounded to nothing."""
    limit = rule.limit_for(readings)
    if rule.least_diameter and abs(readings[AT_CUT] - rule.least_diameter) < _CLEAR_CM:
        return False
    is_apart = abs(readings[DISTANCE] - limit) > _CLEAR_METRES + _CLEAR_SHARE * limit
    return is_apart and all(readings.values())


def _numbered(visits: list[_Visit]) -> tuple[Row, ...]:
    found = [(point, each) for point, visit in enumerate(visits, 1) for each in visit.readings]
    return tuple(Row(point, stem, each) for stem, (point, each) in enumerate(found, 1))


class _Crew:
    """Measures the stems around points of a block, which no zone from beyond the tract reaches."""

    def __init__(self, scenario: Scenario, rule: Rule) -> None:
        if rule.least_diameter:
            # The crew has to meet the thin wood to leave it out.
            scenario = scenario.change(least_diameter=0)
        self.rule, self.design = rule, scenario.design()
        if traits := self.design.stems.traits:
            raise InputError(f"A sheet has no readings for {in_words(traits)}.")
        if not len(self.design.stems):
            raise InputError("The stand has no stems: raise count.")
        self.longer_line = _with_longer_line(scenario) if scenario.method.facts.crossing else None
        corners = self.design.reach.ring(len(self.design.stems))
        self.inset = math.ceil(np.hypot(*corners).max())
        west, south, east, north = scenario.tract.bounds
        self.corner = west + self.inset, south + self.inset
        self.size = east - west - 2 * self.inset, north - south - 2 * self.inset
        self.spacing = _LEAST_SPACING * max(self.size)
        if min(self.size) < _LEAST_BLOCK:
            raise InputError(
                f"Points must keep {self.inset} m from the edge, which leaves too little of the "
                f"tract. Raise tract_width and tract_height to {2 * self.inset + 60}, and count."
            )

    def tallies(self, rng: np.random.Generator) -> Iterator[PointTally]:
        """The simulation's own tally at one random place after another."""
        for x, y in (self.corner + rng.random((_PLACES, 2)) * self.size).tolist():
            yield tally_at(self.design, x, y)

    def readings(self, tally: PointTally) -> list[Readings]:
        """The stems that are in and the closest that are out, rounded, in no telling order."""
        rule = self.rule
        exact = [self._measured(target) for target in sorted(self._targets(tally))]
        self._check_against(tally, exact)
        rounded = [
            {column.symbol: round(each[column.symbol], column.decimals) for column in rule.columns}
            for each in exact
        ]
        near = [each for each in rounded if each[DISTANCE] < LOOKED_AT * rule.limit_for(each)]
        out = [each for each in near if not rule.is_in(each)]
        left_out = sorted(out, key=lambda each: closeness(rule, each))[_MOST_OUT:]
        return [each for each in near if each not in left_out]

    def _targets(self, tally: PointTally) -> Iterator[_Target]:
        if self.longer_line:
            for term in tally_at(self.longer_line, tally.x, tally.y).terms:
                yield _Target(term.stem, math.dist(term.origin, term.foot), term.foot)
            return
        beyond_zone = (LOOKED_AT - 1) * self.design.reach.side
        for stem in np.flatnonzero(gaps(self.design, tally.x, tally.y) <= beyond_zone).tolist():
            seen = sight(self.design, tally, stem)
            if seen.test in ("tape", "gauge"):
                yield _Target(stem, seen.reading, (seen.aim[0], seen.aim[1]))

    def _measured(self, target: _Target) -> Readings:
        """Everything that a rule can ask for, unrounded."""
        layout, stems, which = self.design.layout, self.design.stems, np.array([target.stem])
        sizes = {"V": stems.amount("volume")[which]}
        if isinstance(stems, Logs):
            along = layout.to_frame(*target.aim, which)[0]
            diameter = stems.diameter(layout.place(along, which), which)
            sizes |= {AT_CUT: CM_PER_M * diameter, "L": stems.length[which]}
        else:
            trees = layout.stems
            sizes |= {"dbh": CM_PER_M * trees.dbh[which], "H": trees.height[which]}
        return {DISTANCE: target.distance} | {name: size.item() for name, size in sizes.items()}

    def _check_against(self, tally: PointTally, exact: list[Readings]) -> None:
        """Refuse a design whose card needs more than these readings to get the point's value."""
        rule = self.rule
        within_reach = (each for each in exact if each[DISTANCE] <= rule.limit_for(each))
        by_card = sum(map(rule.added_by, within_reach))
        if not math.isclose(by_card, tally.value / self.design.tract.hectares, rel_tol=_SAME_SUM):
            raise InputError(
                f"With these settings, “{rule.method}” needs more than a sheet's readings hold. "
                "Leave its choices at their defaults."
            )

    def stand_map(self, visits: list[_Visit]) -> StandMap:
        """The block, with the points and the stems whose middles are in it."""
        stems = self.design.stems
        middles = np.column_stack([stems.x, stems.y]) - self.corner
        places = middles
        if isinstance(stems, Logs):
            half = self.design.layout.span / 2
            ends = [self.design.layout.to_map(along, 0.0) for along in (-half, half)]
            places = np.hstack([np.column_stack(end) - self.corner for end in ends])
        inside = ((middles >= 0) & (middles <= self.size)).all(axis=1)
        points = np.array([visit[:2] for visit in visits]) - self.corner
        # Whole metres are too coarse for any call to be measured off the map.
        return StandMap(*self.size, points.round(1).tolist(), places[inside].round().tolist())


def _with_longer_line(scenario: Scenario) -> Design:
    """The same design, with lines that also cross the logs just past their ends."""
    key = scenario.method.effort
    return scenario.change(**{key: LOOKED_AT * float(scenario.settings()[key])}).design()
