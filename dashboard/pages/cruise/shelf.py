"""The cruises that a browser keeps, each under its design."""

from collections.abc import Mapping
from dataclasses import asdict, fields
from functools import lru_cache
from hashlib import sha256
from typing import Any, NamedTuple

from dashboard.pages.cruise.options import Options, Points
from dashboard.pages.cruise.record import Record
from dashboard.storage import Storage

MOST_KEPT = 30
_PREFIX = "cruise "


class Kept(NamedTuple):
    """A cruise in the browser. The one that was last worked on has the highest `order`."""

    order: int
    design: str
    record: Record

    @classmethod
    def parse(cls, value: Mapping[str, Any]) -> "Kept":
        """One as `Shelf.keep` stores it."""
        record = Record(**{field.name: value[field.name] for field in fields(Record)})
        return cls(int(value["order"]), str(value["design"]), _checked(record))


@lru_cache(maxsize=8 * MOST_KEPT)
def _checked(record: Record) -> Record:
    """A stored record, or a refusal if it is impossible. Every redraw asks about them all."""
    way, picked = Options.points.parse(record.way), Options.picked.parse(record.picked)
    counter = Options.drawn if way == "random" else Options.walked
    return Record(
        way,
        len(Points.read(picked)) if way == "hand" else counter.parse(record.visited),
        picked,
        Options.planned.parse(record.planned) if way == "systematic" else 0,
        Options.batch.parse(record.batch),
        Options.calls.parse(record.calls),
        Options.scores.parse(record.scores),
    )


class Shelf:
    """Stored cruises. One replaces only its own earlier versions, never another tab's."""

    def __init__(self, storage: Storage) -> None:
        self._storage = storage

    def cruises(self) -> dict[str, Kept]:
        """Every cruise by its name in the storage, the newest first."""
        found = self._storage.get_all(_PREFIX, Kept.parse)
        return dict(sorted(found.items(), key=lambda item: -item[1].order))

    def newest(self, design: str, way: str, planned: int = 0) -> Record:
        """The last cruise of that design and way, or else an empty one."""
        for kept in self.cruises().values():
            if (kept.design, kept.record.way, kept.record.planned) == (design, way, planned):
                return kept.record
        return Record(way, planned=planned)

    def keep(self, design: str, record: Record) -> None:
        """Store a cruise as the newest. Beyond `MOST_KEPT`, the oldest go."""
        cruises = self.cruises()
        order = 1 + max((kept.order for kept in cruises.values()), default=0)
        others = [
            name
            for name, kept in cruises.items()
            if kept.design != design or not record.includes(kept.record)
        ]
        for name in cruises.keys() - others[: MOST_KEPT - 1]:
            self._storage.remove(name)
        value = {"order": order, "design": design, **asdict(record)}
        self._storage.put(_name(design, record), value)

    def drop(self, design: str, record: Record) -> None:
        """Remove a cruise, if it is there."""
        self._storage.remove(_name(design, record))


def _name(design: str, record: Record) -> str:
    identity = asdict(record) | {"design": design, "calls": ""}
    return _PREFIX + sha256(repr(identity).encode()).hexdigest()[:16]
