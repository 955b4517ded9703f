"""A class's students, from a course site's export or a plain list."""

import re
from dataclasses import dataclass, field

from cwdcore.errors import InputError, listed, quoted, remedy, rows_named, within
from cwdcore.files.tables.header_row import Row
from cwdcore.files.tables.numbers import Exact
from cwdcore.files.tables.table import Table
from cwdcore.homework.roster_table import (
    FIRST_NAMES,
    FULL_NAMES,
    ID_HEADERS,
    LAST_NAMES,
    RosterTable,
    column_of,
    is_known,
    roster_table,
)

MAX_STUDENTS = 1000
MAX_ROSTER_BYTES = 5 << 20
MAX_ID_LENGTH = 254
"""That of the longest e-mail address."""

_EXACT_DIGITS = 15
"""A spreadsheet keeps no more digits of a number than this."""
_SCIENTIFIC = re.compile(r"\d([.,]\d+e\+?|e\+)\d+", re.IGNORECASE)
_WHOLE_WITH_POINT = re.compile(r"(\d+)[.,]0")
_KEPT_AS_TEXT = re.compile(r'="(.*)"')
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")
_TEST_NAMES = ("Student, Test", "Test Student")
_TEST_LOGIN = re.compile(r"[0-9a-f]{40}")
_OTHER_COLUMN = "or choose another column of ids" + remedy(id_column=...) + "."


@dataclass(frozen=True)
class Student:
    """One row of a roster. `name` is empty if the roster has none.

    `columns` are the row's cells that say who the student is, by header and in the roster's order,
    the id among them. A course site can import a gradebook that starts with them.
    """

    id: str
    name: str
    columns: dict[str, str] = field(default_factory=dict, compare=False)


@dataclass(frozen=True)
class Roster:
    """The `students` in the file's order. Their ids differ in more than case.

    `id_header` is the column of the ids, or "id" if the file has no header. The first of the
    `notes` says so, and the others say what was skipped or guessed.
    """

    students: tuple[Student, ...]
    id_header: str
    notes: tuple[str, ...]


def read_roster(
    data: bytes, name: str, id_column: str | None = None, encoding: str | None = None
) -> Roster:
    """The roster in the file called `name`, whose bytes are `data`.

    `id_column` is a header, or a number from 1. Without it the headers alone choose the column,
    never the cells, so a later export with more students has the same ids.

    >>> read_roster(b"id,name\\n007,Student 1", "class.csv").students[0].id
    '007'
    """
    with within(name):
        if len(data) > MAX_ROSTER_BYTES:
            raise InputError(f"A roster can have at most {MAX_ROSTER_BYTES >> 20} MB.")
        table = roster_table(data, id_column, encoding)
        if not table.header:
            table = _with_header(table, id_column)
        return _roster(table, _id_place(table.header, id_column))


def _with_header(table: RosterTable, id_column: str | None) -> RosterTable:
    """A table that has no known header, under its first row or else under one made up for it."""
    if not table.rows:
        raise InputError("The roster is empty.")
    number, first = table.rows[0]
    filled = [place for place, cell in enumerate(first) if cell]
    if id_column is None and len(filled) > 1:
        raise _no_ids(first)
    place = filled[0] if id_column is None else _find(first, id_column)
    below = ["".join(row[place : place + 1]) for _, row in table.rows[1:]]
    if below and not _is_like_an_id(first[place]) and all(map(_is_like_an_id, below)):
        return RosterTable(first, table.rows[1:], table.notes)
    header = ["id" if i == place else "" for i in range(len(first))]
    note = f"No header was found, so row {number}, {quoted(first[place])}, is the first student."
    return RosterTable(header, table.rows, [*table.notes, note])


def _is_like_an_id(cell: str) -> bool:
    return "@" in cell or any(map(str.isdigit, cell))


def _id_place(header: Row, id_column: str | None) -> int:
    """The index of the column of ids. A table of one column has no other."""
    if id_column is not None:
        return _find(header, id_column)
    if (place := column_of(header, ID_HEADERS)) is not None:
        return _find(header, header[place])
    filled = [place for place, cell in enumerate(header) if cell]
    if len(filled) > 1:
        raise _no_ids(header)
    return filled[0]


def _find(header: Row, column: str) -> int:
    return Table(header, [], [], "", (), ()).find(column)


def _no_ids(header: Row) -> InputError:
    return InputError(
        f"No column of ids was found among {listed(filter(None, header))}. Head one with 'id', "
        "or choose one" + remedy(id_column=...) + "."
    )


def _roster(table: RosterTable, place: int) -> Roster:
    header = table.header
    notes = [f"The ids are from the column {quoted(header[place])}.", *table.notes]
    students: list[Student] = []
    rows_by_id: dict[str, int] = {}
    for number, cells in table.rows:
        row = _fitted(cells, number, len(header))
        if reason := _not_a_student(header, row):
            notes.append(rows_named([number]) + f": skipped, as {reason}.")
            continue
        student = _student(header, row, place, number)
        first = rows_by_id.setdefault(student.id.casefold(), number)
        if first != number:
            text = f"Rows {first} and {number} have the same id, {quoted(student.id)}. Delete one, "
            raise InputError(text + _OTHER_COLUMN)
        if len(students) == MAX_STUDENTS:
            raise InputError(
                f"Row {number} is past the limit of {MAX_STUDENTS:,} students. Split the class."
            )
        students.append(student)
    if not students:
        raise InputError("The roster has a header, but no students.")
    return Roster(tuple(students), header[place], tuple(notes))


def _fitted(row: Row, number: int, width: int) -> Row:
    """A row of the header's `width`. In a longer one, the cells may have slipped along."""
    if any(row[width:]):
        raise InputError(
            f"Row {number} has more cells than the header, such as {quoted(row[-1])}. Put a name "
            "that has a comma in quotes."
        )
    return row[:width] + [""] * (width - len(row))


def _not_a_student(header: Row, row: Row) -> str:
    """Why a row is no student's, if it is not."""
    if row == header:
        return "the header again"
    if not any(map(str.isalnum, "".join(row))):
        return "it has no letter or digit"
    login = column_of(header, ("sis login id",))
    if login is None:
        return ""
    # Canvas's gradebook has a row of points, and may have one of muted or unposted assignments.
    who = [cell for cell, name in zip(row, header, strict=True) if cell and is_known(name)]
    if who in ([], ["Points Possible"]):
        return "one of Canvas's rows about assignments"
    if _name(header, row) in _TEST_NAMES or _TEST_LOGIN.fullmatch(row[login]):
        return "Canvas's test student"
    return ""


def _student(header: Row, row: Row, place: int, number: int) -> Student:
    cells = [_plain(cell) for cell in row]
    name = _name(header, cells)
    cells[place] = _id(row[place], f"Row {number}", header[place])
    columns = {header[i]: cells[i] for i in range(len(header)) if i == place or is_known(header[i])}
    return Student(cells[place], name, columns)


def _plain(cell: str) -> str:
    """A cell on one line, and without the ``="..."`` that keeps it text in a spreadsheet."""
    text = " ".join(_CONTROL.sub(" ", cell).split())
    kept = _KEPT_AS_TEXT.fullmatch(text)
    return kept[1] if kept else text


def _name(header: Row, cells: Row) -> str:
    first, last = column_of(header, FIRST_NAMES), column_of(header, LAST_NAMES)
    full = column_of(header, FULL_NAMES)
    if first is not None and last is not None:
        places = [first, last]
    else:
        # Beside a first name, "Name" is the last one.
        places = [place for place in (first, last if full is None else full) if place is not None]
    return " ".join(cells[place] for place in places).strip()


def _id(cell: str, row: str, header: str) -> str:
    """A cell as an id. One that is blank, or that a spreadsheet has rounded, is refused."""
    text = _plain(cell)
    if not text:
        raise InputError(f"{row} has no id under {quoted(header)}. Fill it in, " + _OTHER_COLUMN)
    if len(text) > MAX_ID_LENGTH:
        raise InputError(f"{row} has an id of more than {MAX_ID_LENGTH} characters.")
    if _SCIENTIFIC.fullmatch(text) or (isinstance(cell, Exact) and len(text) > _EXACT_DIGITS):
        raise InputError(
            f"{row} has the id {quoted(text)}, which a spreadsheet has rounded as a number. "
            "Export the roster again and use it without saving it from a spreadsheet, "
            + _OTHER_COLUMN
        )
    whole = _WHOLE_WITH_POINT.fullmatch(text)
    return whole[1] if whole else text
