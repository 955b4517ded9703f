"""Where a table starts, among titles and remarks."""

from collections.abc import Collection, Sequence
from itertools import zip_longest
from typing import NamedTuple

from cwdcore.files.headers import folded, understand, unit_named
from cwdcore.files.tables.limits import MAX_COLUMNS
from cwdcore.files.tables.numbers import is_missing, is_number
from cwdcore.files.vocabulary import ROLES

Row = list[str]
SAMPLE = 150
"""How many rows are looked at to find the header and the separator."""
_MOST_TRIED = 2000
"""A header is not looked for below this many cells of words."""


class Header(NamedTuple):
    """The column names, which take up the rows from `start` to just before `stop`.

    `score` counts the known names, and then all names, that have numbers below them. A table
    without a header has no names, and `start` equal to `stop`.
    """

    names: Row
    start: int
    stop: int
    score: tuple[int, int]


def find_header(rows: Sequence[Row], named: Collection[str] = (), headed: bool = False) -> Header:
    """The likeliest header in the first rows, or the one that `headed` rows start with.

    `named` are headers that the user has given.
    """
    rows = [row[:MAX_COLUMNS] for row in rows[:SAMPLE]]
    wanted = {folded(name) for name in named}
    numeric = [{i for i, cell in enumerate(row) if is_number(cell)} for row in rows]
    first = next((i for i, found in enumerate(numeric) if found), 0)
    best = Header([], first, first, (0, 0))
    if headed:
        best = Header(rows[0], 0, 1, (0, 0))
    tried = 0
    for index, row in enumerate(rows[:1] if headed else rows):
        if tried > _MOST_TRIED:
            break
        words = _count_words(row, numeric[index])
        if words <= len(numeric[index]):
            continue
        tried += words
        below = set().union(*numeric[index + 1 :])
        for names, start, stop in _readings(rows, numeric, index):
            found = Header(names, start, stop, _score(names, below, wanted))
            if found.score > best.score or _adds_units(found, best, rows[stop - 1]):
                best = found
        begun = best.start == index and best.score[0] > 1 and any(numeric[best.stop :][:1])
        if begun and any(map(is_diameter, row)):
            # The table has begun. A later header belongs to another one.
            break
    return best


def _count_words(row: Row, numeric: set[int]) -> int:
    return sum(i not in numeric and not is_missing(cell) for i, cell in enumerate(row))


def is_diameter(name: str) -> bool:
    """Whether a header names a diameter of any kind."""
    return understand(name).role.endswith(("diameter", "dbh"))


def _adds_units(found: Header, best: Header, last: Row) -> bool:
    """Whether a header of two rows is as good as the `best`, takes it in, and gives it units."""
    extends = found.start <= best.start < found.stop and found.stop > found.start + 1
    if found.score != best.score or not extends:
        return False
    return _units(found.names) > _units(best.names) or any(map(unit_named, last))


def _readings(rows: list[Row], numeric: list[set[int]], i: int) -> list[tuple[Row, int, int]]:
    """Row `i` as a header by itself, and together with a row of words below it."""
    found = [(rows[i], i, i + 1)]
    has_words_below = i + 1 < len(rows) and any(rows[i + 1]) and not numeric[i + 1]
    if has_words_below and sum(map(bool, rows[i])) > 1:
        names, above = [], ""
        for upper, lower in zip_longest(rows[i], rows[i + 1], fillvalue=""):
            # A merged cell leaves its text in the first of its columns.
            above = upper or above
            if unit := unit_named(lower):
                repeated = understand(upper).unit == unit
                names.append(upper if repeated else f"{upper} ({lower.strip('()[]')})")
            else:
                names.append(upper if is_missing(lower) else f"{above} {lower}".strip())
        found.append((names, i, i + 2))
    return found


def _score(names: Row, numeric: set[int], wanted: set[str]) -> tuple[int, int]:
    known = filled = 0
    for i, name in enumerate(names):
        if is_missing(name) or is_number(name) or not any(map(str.isalpha, name)):
            continue
        role = ROLES.get(understand(name).role)
        is_text = role is not None and role.kind == "text"
        filled += i in numeric
        known += folded(name) in wanted or (role is not None and (is_text or i in numeric))
    return known, filled


def _units(names: Row) -> int:
    return sum(understand(name).unit is not None for name in names)
