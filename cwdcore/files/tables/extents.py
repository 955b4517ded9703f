"""Which rows of a sheet are a table: those that the user gives, or each of several in a stack."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from cwdcore.errors import InputError, listed, quoted
from cwdcore.files.headers import understand
from cwdcore.files.questions import Answer, Question
from cwdcore.files.tables.cells import PackedRows, Sheet
from cwdcore.files.tables.header_row import SAMPLE, Header, Row, find_header, is_diameter
from cwdcore.files.tables.limits import MAX_LINES
from cwdcore.files.tables.numbers import is_missing, is_number, shape_of

_MOST_TRIED = 100
"""How many rows of words are looked at closely."""
_WORDY = 3
"""Units or empty points may put the first numbers this many rows below a header."""
_NEAR = 20
"""How many rows on each side of a header show which columns hold numbers."""


class TableRows(NamedTuple):
    """A table's `header`, which counts the file's rows from 0, and the number of its `last` row."""

    header: Header
    last: int

    @property
    def rows(self) -> str:
        """As the option ``table_rows`` says it."""
        return f"{self.header.start + 1}-{self.last}"


def row_range(text: str) -> tuple[int, int]:
    """The first and last row of the option ``table_rows``.

    >>> row_range("10-26")
    (10, 26)
    """
    found = re.fullmatch(r"([1-9]\d{0,6})(?: ?[-–:] ?(\d{1,7})?)?", str(text).strip())
    if not found or int(found[1]) >= (last := int(found[2] or MAX_LINES)):
        raise InputError(
            f"Give the table's rows from its header on, such as 10-26 or 10-, not {quoted(text)}."
        )
    return int(found[1]), last


def extents_of(sheet: Sheet, named: Collection[str], rows: str | None) -> list[TableRows]:
    """The table in those `rows`, or else each that the sheet has. There is at least one."""
    if rows is not None:
        first, last = row_range(rows)
        start, stop = np.searchsorted(sheet.numbers, [first, last + 1]).tolist()
        return [_extent(sheet, start, stop, named, headed=True)]
    cuts = [0, *_later_tables(sheet), len(sheet.rows)]
    found = [_extent(sheet, start, stop, named) for start, stop in pairwise(cuts)]
    return [extent for extent in found if extent.header.names] or found[-1:]


def chosen(extents: list[TableRows], suits: Callable[[Row], bool]) -> TableRows:
    """The table whose header `suits`, or else the one with the most known names."""
    fitting = [each for each in extents if suits(each.header.names)]
    # A form's list of lines has names and lengths too.
    fitting = [each for each in fitting if any(map(is_diameter, each.header.names))] or fitting
    if len(fitting) > 1:
        answers = [
            Answer(
                f"Read rows {each.rows}, with {listed(filter(None, each.header.names), 5)}",
                table_rows=each.rows,
            )
            for each in fitting[:3]
        ]
        raise Question(f"{len(fitting)} tables, one below the other, could each be meant.", answers)
    return max(fitting or extents, key=lambda each: each.header.score)


def _extent(
    sheet: Sheet, start: int, stop: int, named: Collection[str], headed: bool = False
) -> TableRows:
    """The table among the sheet's rows from `start` to just before `stop`."""
    if start == stop:
        return TableRows(Header([], 0, 0, (0, 0)), 0)
    places = np.arange(start, min(stop, start + SAMPLE))
    numbers = sheet.numbers[places].tolist()
    by_number = dict(zip(numbers, sheet.rows.take(places), strict=True))
    sample = [by_number.get(n, []) for n in range(numbers[0], numbers[-1] + 1)[:SAMPLE]]
    found, above = find_header(sample, named, headed), numbers[0] - 1
    header = found._replace(start=found.start + above, stop=found.stop + above)
    return TableRows(header, int(sheet.numbers[stop - 1]))


def _later_tables(sheet: Sheet) -> Iterator[int]:
    """The places of the rows, a title or a header, with which the tables after the first begin."""
    rows = sheet.rows
    probe = min(_numeric(rows[:SAMPLE][-_NEAR:]), default=0)
    # Most rows have a number in that column, and need no second look.
    doubtful = np.flatnonzero([not cell[:1].isdigit() for cell in rows.column(probe)[:-1]])
    seen: set[str] = set()
    begun = tried = 0
    for place, row in zip(doubtful.tolist(), rows.take(doubtful), strict=True):
        if (shape := shape_of("\0".join(row).rstrip("\0").casefold())) in seen:
            continue
        seen.add(shape)
        words = set(row) - {""}
        is_words = not any(is_number(cell) or is_missing(cell) for cell in words)
        if len(words) < 2 or not is_words or not _heads_numbers(rows, place):
            continue
        if (tried := tried + 1) > _MOST_TRIED:
            return
        if start := _start_of_table(sheet, max(begun, place - _NEAR), place):
            seen, begun = {shape}, place
            yield start


def _numeric(rows: Iterable[Row]) -> set[int]:
    return {i for row in rows for i, cell in enumerate(row) if is_number(cell)}


def _heads_numbers(rows: PackedRows, place: int) -> bool:
    """Whether a row has a word over each of the next numbers, and starts unlike their row."""
    row = rows[place]
    for below in map(rows.__getitem__, range(place + 1, len(rows))[:_WORDY]):
        if numeric := _numeric([below]):
            is_covered = all(i < len(row) and row[i] for i in numeric)
            return is_covered and not (row[0] and shape_of(row[0]) == shape_of(below[0]))
    return False


def _start_of_table(sheet: Sheet, since: int, place: int) -> int | None:
    """The place of the first title over the row of words at `place`, if that is a new header.

    It takes two signs to tell one from a remark or a bad row: each known name, a title or an empty
    row above it, and other columns of numbers below it than there are `since` that place.
    """
    rows, start = sheet.rows, place
    above = [rows[i] for i in range(since, place)]
    # A row that starts as those with numbers do, such as with P7, belongs with them.
    names = {shape_of(row[0]) for row in above if row[0] and _numeric([row])}
    while start > since and not _numeric([row := rows[start - 1]]):
        if shape_of(row[0]) in names:
            break
        start -= 1
    if not _numeric(above) or shape_of(rows[place][0]) in names:
        return None
    below = [rows[i] for i in range(place + 1, min(place + _NEAR, len(rows)))]
    known = sum(len(name) > 1 and bool(understand(name).role) for name in rows[place])
    is_apart = int(sheet.numbers[place] - sheet.numbers[start - 1]) > 1
    differs = _numeric(below[:1]) - _numeric(above) or _numeric([rows[start - 1]]) - _numeric(below)
    return start if known + is_apart + bool(differs) >= 2 else None
