"""The Cruise page's own settings, which hold its three cruises, so that a link replays them."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass

from cwdcore.errors import InputError
from cwdcore.inference.coverage import LEVEL
from cwdcore.parameters import Declared, Integer, Parameter, Switch
from cwdcore.tallies.cruise import CHOOSING, Point

MOST_POINTS = 200
CREW = "crew"
"""In place of calls: the crew has judged the rest."""

_MOST_CALLS = 5000
_WAY = f"({'|'.join(CHOOSING.choices)})"
_CALLS = rf"([0-9a-f]{{1,4}}\.[io]{{0,9}}n?|{CREW})?"
_SCORES = rf"(\d{{1,3}}[rw]{{1,{_MOST_CALLS}}}){{0,{2 * MOST_POINTS}}}"
_PARKED = rf"{_WAY}~\d{{1,10}}~{_CALLS}~{_SCORES}"


class Points(Parameter[str]):
    """Map points in metres, written as ``x,y_x,y``."""

    def parse(self, value: object, units: str = "metric") -> str:
        try:
            points = self.read(str(value))
        except ValueError:
            points = [(math.nan, 0)]
        if len(points) > MOST_POINTS or not all(math.isfinite(x + y) for x, y in points):
            raise self.refusal(f"up to {MOST_POINTS} points, such as 10,20_35.5,60", value)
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


@dataclass(eq=False, kw_only=True)
class Written(Parameter[str]):
    """Text that only the page writes, and that must match a `pattern`."""

    pattern: str

    def parse(self, value: object, units: str = "metric") -> str:
        if not re.fullmatch(self.pattern, str(value), re.ASCII):
            raise self.refusal("as Cruise writes it", value)
        return str(value)


class Options(Declared):
    """Each way of choosing points has a cruise of its own: read them with `record.records_in`.

    `batch`, `calls` and the score are those of the way that is showing. The others' are `parked`.
    """

    points = CHOOSING
    picked = Points("Points picked", "", "The points that were chosen by hand, in metres.")
    drawn = Integer("Random points", 0, "How many have been visited.", limits=(0, MOST_POINTS))
    planned = Integer(
        "Points in the grid",
        20,
        "About so many: a grid needs whole rows and columns.",
        limits=(2, MOST_POINTS),
        span=(4, 100),
    )
    walked = Integer("Grid points", 0, "How many have been visited.", limits=(0, 2 * MOST_POINTS))
    batch = Integer("Cruise", 0, "Each has other random points.", limits=(0, 2**30))
    level = LEVEL
    judge = Switch(
        "I judge the stems", True, "Call the borderline stems in or out yourself, at each point."
    )
    calls = Written(
        "Calls",
        "",
        "The newest point's: a mark, i or o for each stem, and n on going to the next; or crew.",
        pattern=_CALLS,
    )
    judged = Integer("Calls made", 0, "How many stems have been judged.", limits=(0, _MOST_CALLS))
    right = Integer("Right calls", 0, "How many of them rightly.", limits=(0, _MOST_CALLS))
    scores = Written(
        "Score by point",
        "",
        "A point's number, then r or w for each right or wrong call there.",
        pattern=_SCORES,
    )
    parked = Written(
        "Other tabs",
        "",
        "The batch, calls and scores of the cruises that are not showing.",
        pattern=f"({_PARKED}(_{_PARKED})?)?",
    )
    revealed = Switch("Reveal", False, "Show the truth, the surface and the other cruises.")
    made_under = Written(
        "Made under",
        "",
        "The `Conditions` of these cruises. A link leaves them out, since it implies them.",
        pattern=rf"({_WAY} \d{{1,3}} [01] \S{{1,4000}})?",
        when=lambda options: False,
    )

    def check(self) -> None:
        if self.right > self.judged:
            raise InputError(f"right must be at most judged, which is {self.judged}.")
