"""A file, opened once, that can be read as a table in more than one way."""

import os
from collections.abc import Callable
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import IO, Any, TypeAlias

from cwdcore.budget import claim
from cwdcore.errors import InputError, listed, quoted
from cwdcore.files.headers import folded
from cwdcore.files.options import MAX_BYTES, Reading
from cwdcore.files.tables.decoding import decode
from cwdcore.files.tables.header_row import SAMPLE, Row, find_header
from cwdcore.files.tables.splitting import split
from cwdcore.files.tables.table import Table, gather, tabulate
from cwdcore.files.tables.workbook import Workbook

_SWELLING, _MOST_HELD = 25, 500 << 20
"""About how many times its own size a file takes as a table, and the most that any takes."""


class Document:
    """The bytes of a text file or a workbook. `sheets` is empty for text, and some are `shown`."""

    def __init__(self, data: bytes) -> None:
        if len(data) > MAX_BYTES:
            raise InputError(f"The file is larger than the limit of {MAX_BYTES >> 20} MB.")
        self._claim = claim(min(_SWELLING * len(data), _MOST_HELD), "Reading this file")
        self._data = data
        self._workbook = Workbook(data) if data.startswith(b"PK\x03\x04") else None
        self.sheets = self._workbook.sheets if self._workbook else []
        hidden = self._workbook.hidden if self._workbook else ()
        self.shown = [name for name in self.sheets if name not in hidden] or self.sheets
        self._latest: tuple[object, Table] | None = None

    def table(self, reading: Reading, suits: Callable[[Row], bool]) -> Table:
        """The table, before any filter. Among sheets, the one whose header `suits` is taken."""
        named = reading.names()
        sheet = self._sheet(reading, suits)
        key = sheet, reading.encoding, named
        latest = self._latest
        if latest is None or latest[0] != key:
            rows, separator, notes = self._rows(sheet, reading)
            table = tabulate(rows, separator, named)
            latest = self._latest = key, replace(table, notes=(*notes, *table.notes))
        return latest[1]

    def _rows(self, sheet: str | None, reading: Reading) -> tuple[list[Row], str, list[str]]:
        named = reading.names()
        if self._workbook and sheet:
            others = [name for name in self.sheets if name != sheet]
            notes = [f"Read the sheet {quoted(sheet)}, not {listed(others)}."] if others else []
            rows = gather(self._workbook.rows(sheet))
            if any(len(row) > 1 for row in rows):
                return rows, "", notes
            # Text that was pasted into the first column.
            text = "\n".join("".join(row) for row in rows)
        else:
            values = [value for some in reading.conditions().values() for value in some]
            text, notes = decode(self._data, reading.encoding, named + values)
        pieces, separator = split(text, named)
        return gather(pieces), separator, notes

    def _sheet(self, reading: Reading, suits: Callable[[Row], bool]) -> str | None:
        book, asked = self._workbook, reading.sheet
        if book is None:
            if asked is not None:
                raise InputError(f"This is a text file, so it has no sheet {quoted(asked)}.")
            return None
        if asked is not None:
            numbered = {str(i): name for i, name in enumerate(self.sheets, 1)}
            by_name = {folded(name): name for name in self.sheets if isinstance(asked, str)}
            if found := {**numbered, **by_name}.get(folded(str(asked))):
                return found
            raise InputError(f"No sheet is called {quoted(asked)}. Found: {listed(self.sheets)}.")
        shown = self.shown
        if len(shown) == 1:
            return shown[0]
        headers = {
            name: find_header(list(islice(book.rows(name), SAMPLE)), reading.names())
            for name in shown
        }
        fitting = [name for name, header in headers.items() if suits(header.names)]
        if len(fitting) > 1:
            raise InputError(
                f"The sheets {listed(fitting)} could each be meant. Choose one (--sheet)."
            )
        return fitting[0] if fitting else max(shown, key=lambda name: headers[name].score)


Source: TypeAlias = str | os.PathLike[str] | bytes | IO[Any] | Document
"""A path, a file's bytes, or an open file."""


def opened(source: Source) -> Document:
    """`source` as a document. No more than the size limit is ever read."""
    if isinstance(source, Document):
        return source
    if isinstance(source, str | os.PathLike):
        with Path(source).open("rb") as file:
            return Document(file.read(MAX_BYTES + 1))
    if not isinstance(source, bytes) and not hasattr(source, "read"):
        raise InputError(f"Expected a path, bytes or an open file, not {type(source).__name__}.")
    content = source if isinstance(source, bytes) else source.read(MAX_BYTES + 1)
    return Document(content.encode(errors="replace") if isinstance(content, str) else content)
