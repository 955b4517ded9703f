"""A room's results as a table."""

from collections.abc import Iterable, Iterator

from cwdcore.files.writing.exports import table_csv
from cwdcore.tallies.cruise import held, unit_of
from cwdcore.units import conversion
from dashboard.rooms.rounds import Round

_HEADER = (
    *("round", "crew", "nickname", "group", "method", "chosen", "attribute", "unit", "points"),
    *("estimate", "se", "low", "high", "level", "truth", "holds_truth"),
)


def _rows(one: Round, units: str) -> Iterator[list[object]]:
    for entry, result in one.summary().entries:
        design, found, points = entry.group.design, result.estimate, len(result.points)
        unit, factor = conversion(unit_of(design), units)
        truth = None if one.truth is None else factor * one.truth
        holds = None if one.truth is None or points < 2 else int(held(found, one.truth))
        yield [
            *(one.number, entry.number, entry.name, entry.group.label, design.method.name),
            *(entry.group.pattern, design.rules.attribute, unit, points),
            *(factor * value for value in (found.mean, found.se, found.low, found.high)),
            *(one.level, truth, holds),
        ]


def results_csv(rounds: Iterable[Round], units: str) -> str:
    """A row for each entry in each round. A round that is still hidden has no truth."""
    return table_csv(_HEADER, (row for one in rounds for row in _rows(one, units)))
