"""One cruise as a value: how its points are chosen, and the points and calls so far."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

from cwdcore.parameters import Setting
from cwdcore.survey.design import Design
from cwdcore.tallies.cruise import Point, route, sample_point
from dashboard.pages.cruise.options import CREW, MOST_POINTS, Options, Points

_BATCHES = 2**30


@dataclass(frozen=True)
class Record:
    """A cruise, but for its stand and design. The fields are as in `Options`.

    Attributes
    ----------
    way
        ``hand``, ``random`` or ``systematic``.
    visited
        The number of points, with one that is still being judged.
    picked, planned, batch
        What decides the points. Each is blank unless this way needs it.
    """

    way: str
    visited: int = 0
    picked: str = ""
    planned: int = 0
    batch: int = 0
    calls: str = ""
    scores: str = ""

    @property
    def right(self) -> int:
        """The number of right calls."""
        return self.scores.count("r")

    @property
    def judged(self) -> int:
        """The number of calls."""
        return self.right + self.scores.count("w")

    def route(self, design: Design) -> tuple[list[Point], list[Point]]:
        """The points that have been visited, and those that are still to come."""
        if self.way == "hand":
            picked = (sample_point(design, *point) for point in Points.read(self.picked))
            return [point for point in picked if point], []
        seed = design.seed + (self.batch + 1 << 32)
        points = route(design, self.way, self.planned or MOST_POINTS, seed)
        return points[: self.visited], points[self.visited :]

    def includes(self, other: Record) -> bool:
        """Whether this is `other`, or has grown from it."""
        return (
            (self.way, self.planned, self.batch) == (other.way, other.planned, other.batch)
            and self.visited >= other.visited
            and (not other.picked or f"{self.picked}_".startswith(f"{other.picked}_"))
            and self.scores.startswith(other.scores)
        )

    def with_pick(self, point: Point) -> Record:
        """With one more point by hand, which has yet to be judged."""
        picked = Points.written([*Points.read(self.picked), point])
        return replace(self, visited=self.visited + 1, picked=picked, calls="")

    def with_call(self, calls: str, right: bool) -> Record:
        """With the newest point's `calls`, of which the last is new and may be `right`."""
        begun = self.scores != self._earlier_scores()
        scores = f"{self.scores}{'' if begun else self.visited}{'r' if right else 'w'}"
        return replace(self, calls=calls, scores=scores)

    def without_last_pick(self) -> Record:
        """Without the newest point by hand, or the calls that were made there."""
        points = Points.read(self.picked)[:-1]
        shorter = replace(self, visited=len(points), picked=Points.written(points))
        return replace(shorter, calls=CREW if points else "", scores=self._earlier_scores())

    def begun_again(self) -> Record:
        """An empty cruise, with a new batch of random points."""
        batch = 0 if self.way == "hand" else (self.batch + 1) % _BATCHES
        return Record(self.way, planned=self.planned, batch=batch)

    def _earlier_scores(self) -> str:
        return re.sub(rf"(?<!\d){self.visited}[rw]+$", "", self.scores)


def records_in(options: Options) -> dict[str, Record]:
    """The cruise of each way of choosing points."""
    records = _by_default(options)
    for entry in filter(None, options.parked.split("_")):
        way, batch, calls, scores = entry.split("~")
        records[way] = replace(records[way], batch=int(batch) % _BATCHES)
        if records[way].visited:
            records[way] = replace(records[way], calls=calls, scores=scores)
    showing = records[options.points]
    if showing.visited:
        showing = replace(showing, calls=options.calls, scores=options.scores)
        if (showing.right, showing.judged) != (options.right, options.judged):
            # A released link has only the totals. They go when its newest point is taken back.
            letters = "r" * options.right + "w" * (options.judged - options.right)
            showing = replace(showing, scores=f"{showing.visited}{letters}" if letters else "")
    records[options.points] = showing
    if options.judge:
        return records
    return {way: _left_to_crew(record) for way, record in records.items()}


def options_for(records: Mapping[str, Record], way: str) -> dict[str, Setting]:
    """The options that hold `records`, with that `way` showing: the inverse of `records_in`."""
    hand, random, grid = records["hand"], records["random"], records["systematic"]
    showing = records[way]
    values: dict[str, Setting] = {
        "points": way,
        "picked": hand.picked,
        "drawn": random.visited,
        "planned": grid.planned,
        "walked": grid.visited,
        "batch": (grid if way == "systematic" else random).batch,
        "calls": showing.calls,
        "judged": showing.judged,
        "right": showing.right,
        "scores": showing.scores,
    }
    usual = _by_default(Options(**values))
    parked = (
        f"{other.way}~{other.batch}~{other.calls}~{other.scores}"
        for other in records.values()
        if other is not showing and other != usual[other.way]
    )
    return {**values, "parked": "_".join(parked)}


def _by_default(options: Options) -> dict[str, Record]:
    """The cruises that the options' points alone describe, with every call left to the crew."""
    records = (
        Record("hand", len(Points.read(options.picked)), options.picked),
        Record("random", options.drawn, batch=options.batch),
        Record("systematic", options.walked, planned=options.planned, batch=options.batch),
    )
    return {record.way: _left_to_crew(record) for record in records}


def _left_to_crew(record: Record) -> Record:
    return replace(record, calls=CREW) if record.visited else record
