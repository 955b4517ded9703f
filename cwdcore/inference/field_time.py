"""What a survey costs in minutes: at each point, and on the way between points."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from cwdcore.display.parts import (
    NamedValue,
    Overview,
)
from cwdcore.parameters import Declared, NumberOr, declared_on
from cwdcore.survey.surface import Surface
from cwdcore.units import quantity

ASSUMED = "assumed"


def _time(label: str, usual: float, unit: str, most: float, help: str) -> NumberOr:
    return NumberOr(
        label,
        ASSUMED,
        help,
        unit=unit,
        limits=(0, 10_000),
        span=(0, most),
        step=most / 100,
        word=ASSUMED,
        word_label="Assumed",
        resting=usual,
    )


class Work(NamedTuple):
    """What a crew does at an average point.

    Attributes
    ----------
    line
        Metres of line that it walks.
    searched
        Square metres that it looks over: all the ground within the longest search of its point or
        its line, since it cannot know that no large stem lies out there. A line that only has to
        be crossed needs no search.
    tally
        Stems that it measures.
    """

    line: float
    searched: float
    tally: float

    @classmethod
    def of(cls, surface: Surface) -> Work:
        """The work of the surface's design."""
        method, layout = surface.design.method, surface.design.layout
        legs = (path[1] - path[0] for path in method.gear(layout, 0, 0, 0) if len(path) == 2)
        line = sum(float(np.hypot(dx, dy / layout.squash)) for dx, dy in legs)
        if line and not method.from_line:
            return cls(line, 0.0, surface.tally)
        reach = surface.longest_search
        searched = 2 * reach * line if method.from_line else math.pi * reach**2
        return cls(line, searched, surface.tally)


class Times(Declared):
    """A crew's minutes for each kind of work.

    The papers give none, so any that you leave out is assumed, and `assumed` names it.

    Parameters
    ----------
    point_time : float
        Minutes to find a point and set up on it.
    line_time, walk_time : float
        Minutes a metre, to lay out a line and to walk between points.
    search_time : float
        Minutes to look over a square metre for stems.
    measure_time : float
        Minutes to measure and record one tallied stem.

    Examples
    --------
    >>> times = Times(point_time=5, line_time=0.2, search_time=0, measure_time=2)
    >>> times.at_point(Work(line=20, searched=0, tally=1.5))
    12.0
    >>> times.assumed
    ['walk_time']
    """

    point_time = _time("A point", 3.0, "min", 25, "Minutes to find a point and set up on it.")
    line_time = _time("Line", 0.15, "min/m", 1, "Minutes to lay out and walk a length of line.")
    search_time = _time(
        "Searching", 0.02, "min/m²", 0.1, "Minutes to look over an area of ground for stems."
    )
    measure_time = _time(
        "Measuring",
        1.5,
        "min",
        10,
        "Minutes to measure and record one tallied stem, by any method.",
    )
    walk_time = _time(
        "Walking", 0.03, "min/m", 0.2, "Minutes to walk a length of the way between points."
    )

    def minutes(self, key: str) -> float:
        """The time that is given for `key`, or else the assumed one."""
        value = getattr(self, key)
        return float(getattr(Times, key).resting if value == ASSUMED else value)

    @property
    def assumed(self) -> list[str]:
        """The keys of the times that were not given."""
        return [key for key, value in self.settings().items() if value == ASSUMED]

    def _on_site(self, work: Work) -> dict[str, float]:
        amounts = {"point": 1, "line": work.line, "search": work.searched, "measure": work.tally}
        return {task: amount * self.minutes(f"{task}_time") for task, amount in amounts.items()}

    def at_point(self, work: Work) -> float:
        """Minutes at one point, without the walk to it."""
        return sum(self._on_site(work).values())

    def hours(self, work: Work, n: int, area: float) -> dict[str, float]:
        """The hours of each task for `n` points on `area` m², which lie √(area/n) apart."""
        walk = math.sqrt(area / n) * self.minutes("walk_time")
        return {task: n * each / 60 for task, each in {**self._on_site(work), "walk": walk}.items()}

    def caveat(self, units: str = "metric", walking: bool = True) -> str:
        """A sentence that gives the assumed times, if there are any."""
        declared = declared_on(Times)
        listed = ", ".join(
            f"{declared[key].label.lower()} "
            f"{quantity(self.minutes(key), declared[key].unit, units, 2)}"
            for key in self.assumed
            if walking or key != "walk_time"
        )
        return listed and f"Assumed times, not measured ones: {listed}."

    def _overview(self) -> Overview:
        facts = [NamedValue(p.key, self.minutes(p.key), p.unit) for p in self.parameters()]
        assumed = ", ".join(self.assumed)
        return Overview(facts, notes=[f"Assumed, not measured: {assumed}."] if assumed else [])
