"""Finds the table in a roster's file, and what its headers mean.

The reader of field data finds a header by the numbers below it, and drops rows that start with
"Sum" or "Mean". A roster may have no numbers, and those can be names, so only its cells are used.
"""

from typing import NamedTuple

from cwdcore.errors import InputError, listed, quoted
from cwdcore.files.headers import squashed
from cwdcore.files.tables.decoding import decode
from cwdcore.files.tables.document import Document
from cwdcore.files.tables.header_row import Row
from cwdcore.files.tables.splitting import split

# Moodle's "ID number" is often blank, and its "Identifier" holds for one assignment alone. All of
# its exports have the e-mail address. Canvas's "ID" and "Student ID" are the same number.
ID_HEADERS = (
    *("id", "student id", "student number", "student no", "matrikelnummer"),
    *("email address", "email", "mail", "e-mail-adresse", "adresse de courriel"),
    *("dirección de correo", "username", "login", "login id", "user id", "netid"),
    *("id number", "sis user id", "student sis id", "sis login id", "sis id", "identifier"),
)
"""The best first."""
FIRST_NAMES = ("first name", "given name", "forename", "vorname", "prénom", "nombre")
LAST_NAMES = (
    *("last name", "surname", "family name"),
    *("nachname", "nom", "nom de famille", "apellidos"),
)
FULL_NAMES = ("full name", "student name", "name", "student", "vollständiger name", "nom complet")
OTHER_HEADERS = ("integration id", "root account", "section")
"""Canvas wants these too in a gradebook that it imports."""

_KNOWN = frozenset(
    map(squashed, (*ID_HEADERS, *FIRST_NAMES, *LAST_NAMES, *FULL_NAMES, *OTHER_HEADERS))
)
_SEPARATORS = ",;\t|"
_TITLE_ROWS = 20
"""How many rows are searched for the header."""

NumberedRow = tuple[int, Row]


class RosterTable(NamedTuple):
    """The `header`, empty if no row has a known one, and the `rows` below it with their numbers."""

    header: Row
    rows: list[NumberedRow]
    notes: list[str]


def is_known(header: str) -> bool:
    """Whether a header is one of those that say who a student is."""
    return squashed(header) in _KNOWN


def column_of(header: Row, names: tuple[str, ...]) -> int | None:
    """The index of the first of `names` that is in `header`, if any is."""
    plain = [squashed(cell) for cell in header]
    return next((plain.index(name) for name in map(squashed, names) if name in plain), None)


def roster_table(data: bytes, id_column: str | None, encoding: str | None) -> RosterTable:
    """The table of a text file, or that of a workbook's sheet which has the most known headers."""
    document = Document(data)
    if document.book is None:
        text, notes = decode(data, encoding, [*ID_HEADERS, *FIRST_NAMES, *FULL_NAMES])
        table = _from_text(text, id_column)
        return table._replace(notes=[*notes, *table.notes])
    tables = {}
    for name in document.shown:
        cells = document.book.sheet(name)
        rows = list(zip(cells.numbers.tolist(), cells.rows, strict=True))
        tables[name] = _from_cells(rows, id_column)
    best = max(tables, key=lambda name: _merit(tables[name], id_column))
    if others := [name for name in tables if name != best and tables[name].rows]:
        tables[best].notes.append(f"Read the sheet {quoted(best)}, not {listed(others)}.")
    return tables[best]


def _from_text(text: str, id_column: str | None) -> RosterTable:
    """The table under whichever separator makes the best one."""
    tables, refusals = [], []
    for separator in _SEPARATORS:
        try:
            rows = enumerate(split(text, [], separator, None)[0], 1)
            tables.append(_headed([(n, row) for n, row in rows if any(row)], id_column))
        except InputError as error:
            refusals.append(error)
    if refusals and not any(table.header for table in tables):
        raise refusals[0]
    return max(tables, key=lambda table: _merit(table, id_column))


def _from_cells(rows: list[NumberedRow], id_column: str | None) -> RosterTable:
    """The table of a sheet. A spreadsheet may have put each line of a CSV file in one cell."""
    if rows and not any(any(row[1:]) for _, row in rows):
        lines = {number: row[0] for number, row in rows}
        text = "\n".join(lines.get(number + 1, "") for number in range(max(lines)))
        return _from_text(text, id_column)
    return _headed(rows, id_column)


def _headed(rows: list[NumberedRow], id_column: str | None) -> RosterTable:
    """`rows` from their header on. Any rows above it are titles."""
    counts = [_count_known(row, id_column) for _, row in rows[:_TITLE_ROWS]]
    if not any(counts):
        return RosterTable([], rows, [])
    place = counts.index(max(counts))
    number, header = rows[place]
    notes = [f"The header is in row {number}, and what is above it was skipped."] if place else []
    return RosterTable(header, rows[place + 1 :], notes)


def _count_known(row: Row, id_column: str | None) -> int:
    """How many of a row's cells are known headers, or the header that the user has named."""
    named = {id_column.casefold()} if id_column and not id_column.isdecimal() else set()
    return sum(is_known(cell) or cell.casefold() in named for cell in row)


def _merit(table: RosterTable, id_column: str | None) -> tuple[int, int]:
    """How many headers are known, and then how many cells the first row has."""
    first = table.header or (table.rows[0][1] if table.rows else [])
    return _count_known(table.header, id_column), len(first)
