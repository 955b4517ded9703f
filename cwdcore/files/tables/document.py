"""A file, opened once, that can be read as a table in more than one way."""

import os
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import IO, Any, TypeAlias

from cwdcore.errors import InputError, listed, quoted, remedy
from cwdcore.files.headers import folded
from cwdcore.files.options import MAX_BYTES, ReadOptions
from cwdcore.files.tables.archive import Archive
from cwdcore.files.tables.book import Book, reading
from cwdcore.files.tables.books import ods, xls, xlsx
from cwdcore.files.tables.cells import Sheet, gather
from cwdcore.files.tables.decoding import decode
from cwdcore.files.tables.header_row import Row
from cwdcore.files.tables.limits import Allowance
from cwdcore.files.tables.maps import geojson, geopackage, shapefiles
from cwdcore.files.tables.splitting import split
from cwdcore.files.tables.table import Table, header_of, tabulate

SUFFIXES = (
    *(".csv", ".tsv", ".txt", ".dat", ".prn", ".tab", ".xlsx", ".xlsm", ".xls", ".ods"),
    *(".geojson", ".gpkg", ".shp", ".zip"),
)
_ZIP = b"PK\x03\x04"


def is_text(data: bytes) -> bool:
    """Whether a file is not one of the binary formats, which unfold to more than their size."""
    return not data.startswith((_ZIP, xls.START, geopackage.START))


def _book(data: bytes, allowance: Allowance) -> Book | None:
    """The file's sheets or layers, going by its content and not its name. None for a text table."""
    if data.startswith(shapefiles.START):
        raise InputError(
            "A .shp file has the shapes alone. Zip it together with its .dbf, .shx and .prj."
        )
    with reading("map file"):
        if data.startswith(geopackage.START):
            return geopackage.read(data, allowance)
        if geojson.is_geojson(data):
            return geojson.read(data, allowance)
    with reading("workbook"):
        if data.startswith(xls.START):
            return xls.Xls(data, allowance)
        if not data.startswith(_ZIP):
            return None
        archive = Archive(data, allowance)
        if xlsx.MAIN in archive.names:
            return xlsx.Xlsx(archive, allowance)
        if ods.MAIN in archive.names:
            return ods.Ods(archive, allowance)
    if shapefiles.layers_in(archive):
        with reading("shapefile"):
            return shapefiles.read(archive, allowance)
    if "xl/workbook.bin" in archive.names:
        raise InputError("This is a binary workbook (.xlsb). Save the table as .xlsx or CSV.")
    raise InputError(
        "This is a zip archive or a document, but neither a workbook nor a shapefile. Unpack it, "
        "or save the table as .xlsx or CSV."
    )


class Document:
    """The bytes of a text file, a workbook or a map file.

    `sheets`, of which some are `shown`, are a workbook's sheets or a map's layers. Text has none.
    """

    def __init__(self, data: bytes) -> None:
        if len(data) > MAX_BYTES:
            raise InputError(f"The file is larger than the limit of {MAX_BYTES >> 20} MB.")
        self._allowance = Allowance(len(data))
        self._allowance.hold(len(data))
        self.book = _book(data, self._allowance)
        if self.book and not self.book.sheets:
            raise InputError("This workbook has no sheet of cells.")
        self._data = b"" if self.book else data
        # Text is decoded and cut into lines, at up to four bytes a letter.
        self._allowance.hold((2 if self._data.isascii() else 5) * len(self._data))
        self.sheets = self.book.sheets if self.book else []
        hidden = self.book.hidden if self.book else ()
        self.shown = [name for name in self.sheets if name not in hidden] or self.sheets
        self._latest: tuple[object, Table] | None = None
        self._of_text: Allowance | None = None

    @property
    def claimed(self) -> int:
        """The bytes of memory that reading the file is reckoned to take."""
        return self._allowance.held + (self._of_text.held if self._of_text else 0)

    @property
    def is_outline(self) -> bool:
        """Whether this is a map of polygons alone: a boundary, and not stems."""
        mapped = self.book.mapped.values() if self.book else ()
        return {layer.shape for layer in mapped} == {"polygons"}

    def table(self, reading: ReadOptions, suits: Callable[[Row], bool]) -> Table:
        """The table, before any filter. Among sheets, the one whose header `suits` is taken."""
        named = reading.names()
        sheet = self._sheet(reading, suits)
        key = sheet, reading.encoding, named
        latest = self._latest
        if latest is None or latest[0] != key:
            cells, separator, notes = self._cells(sheet, reading)
            mapped = self.book.mapped.get(sheet or "") if self.book else None
            table = tabulate(cells, separator, named, headed=mapped is not None)
            table = replace(table, notes=(*notes, *table.notes), mapped=mapped)
            latest = self._latest = key, table
        return latest[1]

    def _cells(self, sheet: str | None, reading: ReadOptions) -> tuple[Sheet, str, list[str]]:
        named = reading.names()
        if self.book and sheet:
            others = [name for name in self.sheets if name != sheet]
            noun = "layer" if self.book.mapped else "sheet"
            notes = [f"Read the {noun} {quoted(sheet)}, not {listed(others)}."] if others else []
            cells = self.book.sheet(sheet)
            if self.book.mapped or cells.rows.lengths().max(initial=0) != 1:
                return cells, "", notes
            # Text that was pasted into the first column.
            lines = dict(zip(cells.numbers.tolist(), cells.rows.column(0), strict=True))
            text = "\n".join(lines.get(n + 1, "") for n in range(max(lines)))
        else:
            values = [value for some in reading.conditions().values() for value in some]
            text, notes = decode(self._data, reading.encoding, named + values)
        rows, separator = split(text, named)
        del text
        self._latest, self._of_text = None, self._allowance.scratch()
        return gather(enumerate(rows, 1), self._of_text, typed=False), separator, notes

    def _sheet(self, reading: ReadOptions, suits: Callable[[Row], bool]) -> str | None:
        book, asked = self.book, reading.sheet
        if book is None:
            if asked is not None:
                raise InputError(f"This is a text file, so it has no sheet {quoted(asked)}.")
            return None
        noun = "layer" if book.mapped else "sheet"
        if asked is not None:
            if asked in self.sheets:
                return str(asked)
            numbered = {str(i): name for i, name in enumerate(self.sheets, 1)}
            by_name = {folded(name): name for name in self.sheets if isinstance(asked, str)}
            if found := {**numbered, **by_name}.get(folded(str(asked))):
                return found
            raise InputError(f"No {noun} is called {quoted(asked)}. Found: {listed(self.sheets)}.")
        if len(self.shown) == 1:
            return self.shown[0]
        loaded = {name: book.load(name) for name in self.shown}
        headers = {
            name: header_of(cells, reading.names(), headed=bool(book.mapped))
            for name, cells in loaded.items()
            if isinstance(cells, Sheet)
        }
        fitting = [name for name, header in headers.items() if suits(header.names)]
        if len(fitting) > 1:
            doubt = f"The {noun}s {listed(fitting)} could each be meant."
            raise InputError(f"{doubt} Choose one" + remedy(sheet=...) + ".")
        refused = [name for name in loaded if name not in headers]
        by_score = sorted(headers, key=lambda name: headers[name].score, reverse=True)
        return [*fitting, *refused, *by_score][0]


Source: TypeAlias = str | os.PathLike[str] | bytes | IO[Any] | Document
"""A path, a file's bytes, or an open file."""


def content_of(path: Path, most: int = MAX_BYTES) -> bytes:
    """A file's bytes, up to one more than the `most`. A shapefile comes with its neighbours."""
    with path.open("rb") as file:
        data = file.read(most + 1)
    return shapefiles.bundled(path) if data.startswith(shapefiles.START) else data


def opened(source: Source) -> Document:
    """`source` as a document. No more than the size limit is ever read."""
    if isinstance(source, Document):
        return source
    if isinstance(source, str | os.PathLike):
        return Document(content_of(Path(source)))
    if not isinstance(source, bytes) and not hasattr(source, "read"):
        raise InputError(f"Expected a path, bytes or an open file, not {type(source).__name__}.")
    content = source if isinstance(source, bytes) else source.read(MAX_BYTES + 1)
    return Document(content.encode(errors="replace") if isinstance(content, str) else content)
