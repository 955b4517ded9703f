"""The Cruise page's own settings, which hold a whole cruise, so that a link replays it."""

import math
import re
from collections.abc import Iterable

from cwdcore.errors import InputError, quoted
from cwdcore.inference.coverage import LEVEL
from cwdcore.parameters import Declared, Integer, Parameter, Switch
from cwdcore.tallies.cruise import CHOOSING, Point

MOST_POINTS = 200
CREW = "crew"
"""In place of calls: the crew has judged the rest."""


class Points(Parameter[str]):
    """Map points in metres, written as ``x,y_x,y``."""

    def parse(self, value: object, units: str = "metric") -> str:
        try:
            points = self.read(str(value))
        except ValueError:
            points = [(math.nan, 0)]
        if len(points) > MOST_POINTS or not all(math.isfinite(x + y) for x, y in points):
            raise InputError(
                f"{self.key} must be up to {MOST_POINTS} points, such as 10,20_35.5,60, "
                f"not {quoted(value)}."
            )
        return self.written(points)

    @staticmethod
    def read(text: str) -> list[Point]:
        """The points in a value."""
        pairs = (pair.split(",") for pair in text.split("_") if pair)
        return [(float(x), float(y)) for x, y in pairs]

    @staticmethod
    def written(points: Iterable[Point]) -> str:
        """The value that holds `points`."""
        return "_".join(f"{x:.10g},{y:.10g}" for x, y in points)


class Calls(Parameter[str]):
    """`CREW`; or a mark, ``i`` or ``o`` for each stem judged, and ``n`` on going to the next."""

    def parse(self, value: object, units: str = "metric") -> str:
        if not re.fullmatch(rf"([0-9a-f]{{1,4}}\.[io]{{0,9}}n?|{CREW})?", str(value)):
            raise InputError(f"{self.key} must be as Cruise writes it, not {quoted(value)}.")
        return str(value)


class Options(Declared):
    """Each way of choosing points keeps a cruise of its own."""

    points = CHOOSING
    picked = Points("Points picked", "", "The points that were chosen by hand, in metres.")
    drawn = Integer("Random points", 0, "How many have been visited.", limits=(0, MOST_POINTS))
    planned = Integer(
        "Points in the grid",
        20,
        "About so many: a grid needs whole rows and columns.",
        limits=(2, MOST_POINTS),
        span=(4, 100),
        when=lambda options: options.points == "systematic",
    )
    walked = Integer("Grid points", 0, "How many have been visited.", limits=(0, 2 * MOST_POINTS))
    batch = Integer("Cruise", 0, "Each has other random points.", limits=(0, 2**30))
    level = LEVEL
    judge = Switch(
        "I judge the stems", True, "Call the borderline stems in or out yourself, at each point."
    )
    calls = Calls("Calls", "", "How the stems at the newest point have been judged.")
    judged = Integer("Calls made", 0, "How many stems have been judged.", limits=(0, 10**6))
    right = Integer("Right calls", 0, "How many of them rightly.", limits=(0, 10**6))
    revealed = Switch("Reveal", False, "Show the truth, the surface and the other cruises.")
