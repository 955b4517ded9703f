"""All that one student is given. The questions and their key follow from it: see `questions`."""

from dataclasses import dataclass
from typing import NamedTuple

from cwdcore.homework.rule import Rule

PARTS = {
    "calls": "In or out",
    "values": "The value at each point",
    "mean": "The mean",
    "se": "The standard error",
    "interval": "The confidence interval",
    "needed": "The points needed",
}
"""The titles of a sheet's parts, by id and in order."""


class Row(NamedTuple):
    """A `stem` that the crew checked from a `point`. Both are numbered from 1.

    `readings` are by the symbols of the rule's columns, in their units, and rounded as printed.
    """

    point: int
    stem: int
    readings: dict[str, float]


class StandMap(NamedTuple):
    """The cruised block, in metres from its south-west corner.

    `points` are x and y. Each of `stems` is a tree's x and y, or those of both ends of a log.
    """

    width: float
    height: float
    points: list[list[float]]
    stems: list[list[float]]


@dataclass(frozen=True)
class Sheet:
    """One cruise to work up. It holds neither its seed nor whose it is.

    Attributes
    ----------
    name, title, story
        The assignment's. `story` is plain text, with blank lines between paragraphs.
    rows
        In the order of the points. A point may have none.
    level, margin
        The interval's confidence, and the half-width that is wanted as a share of the mean.
    marks
        What each of the `PARTS` is worth, by id.
    """

    name: str
    title: str
    story: str
    rule: Rule
    stand: StandMap
    rows: tuple[Row, ...]
    level: float
    margin: float
    marks: dict[str, float]

    @property
    def points(self) -> range:
        """The points' numbers."""
        return range(1, len(self.stand.points) + 1)

    def rows_at(self, point: int) -> list[Row]:
        """The stems that were checked from a point."""
        return [row for row in self.rows if row.point == point]
