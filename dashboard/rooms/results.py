"""A room's results as a table, and the copies of them that the teacher's browser keeps."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

from cwdcore.files.writing.exports import csv_bytes, table_csv
from cwdcore.tallies.cruise import held, unit_of
from cwdcore.units import conversion
from dashboard.rooms.room import Room
from dashboard.rooms.rounds import Round
from dashboard.storage import Storage

MOST_KEPT = 10
_PREFIX = "room-results/"
_MEASURES = "estimate", "se", "low", "high", "truth"


class Row(NamedTuple):
    """One entry of one round, in metric. None stands for a figure that is not known."""

    round: int
    crew: int
    nickname: str
    group: str
    method: str
    chosen: str
    attribute: str
    unit: str
    points: int
    estimate: float | None
    se: float | None
    low: float | None
    high: float | None
    level: float
    truth: float | None
    holds_truth: int | None

    def converted(self, units: str) -> Row:
        """A copy in those units."""
        unit, factor = conversion(self.unit, units)
        values = self._asdict()
        scaled = {key: factor * values[key] for key in _MEASURES if values[key] is not None}
        return self._replace(unit=unit, **scaled)


def _rows(one: Round) -> Iterator[Row]:
    for entry, result in one.summary().entries:
        design, found, points = entry.group.design, result.estimate, len(result.points)
        mean, se, low, high = (
            None if math.isnan(value) else float(value)
            for value in (found.mean, found.se, found.low, found.high)
        )
        yield Row(
            round=one.number,
            crew=entry.number,
            nickname=entry.name,
            group=entry.group.label,
            method=design.method.name,
            chosen=entry.group.pattern,
            attribute=design.rules.attribute,
            unit=unit_of(design),
            points=points,
            estimate=mean,
            se=se,
            low=low,
            high=high,
            level=one.level,
            truth=one.truth,
            holds_truth=None if one.truth is None or points < 2 else int(held(found, one.truth)),
        )


def _parse_row(values: Any) -> Row:
    row = Row(*values)
    if not all(isinstance(value, str | int | float | None) for value in row):
        raise TypeError("A result holds only words and numbers.")
    row.converted("us")  # Refuses a measure that is no number.
    return row


class RoomResults(NamedTuple):
    """A row for each entry in each round of the room that was opened at `date`."""

    date: str
    code: str
    rows: list[Row]

    @classmethod
    def of(cls, room: Room) -> RoomResults:
        """The results of its rounds as they stand. One that is hidden has no truth."""
        return cls(room.date, room.code, [row for one in list(room.rounds) for row in _rows(one)])

    @classmethod
    def parse(cls, value: Any) -> RoomResults:
        """The results that a browser has kept."""
        date, code, rows = value
        if not (isinstance(date, str) and code.isalpha()):
            raise ValueError("A room has a date and a code.")
        return cls(date, code, [_parse_row(row) for row in rows])

    def file(self, units: str) -> tuple[str, bytes]:
        """The name and the bytes of a CSV file."""
        table = table_csv(Row._fields, (row.converted(units) for row in self.rows))
        return f"room-{self.code}.csv", csv_bytes(table)


def record_name(date: str, code: str) -> str:
    """The name under which a browser keeps the results of that room. Names sort by date."""
    return f"{_PREFIX}{date} {code}"


def keep_results(room: Room, storage: Storage) -> None:
    """Put the room's results so far in the browser, beside those of its newest other rooms."""
    results, own = RoomResults.of(room), record_name(room.date, room.code)
    if results.rows:
        others = [name for name in storage.names(_PREFIX) if name != own]
        for name in others[: 1 - MOST_KEPT]:
            storage.remove(name)
        storage.put(own, results)


def kept_results(storage: Storage) -> dict[str, RoomResults]:
    """The results that the browser holds, by name, the newest first."""
    return dict(reversed(storage.get_all(_PREFIX, RoomResults.parse).items()))
