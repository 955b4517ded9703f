"""A file, opened once, that can be read as a table in more than one way."""

import os
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import IO, Any, NamedTuple, TypeAlias, cast

from cwdcore.errors import InputError, listed, quoted, remedy
from cwdcore.files.options import MAX_BYTES, ReadOptions
from cwdcore.files.tables import frames
from cwdcore.files.tables.archive import Archive
from cwdcore.files.tables.book import Book, reading
from cwdcore.files.tables.books import ods, xls, xlsx
from cwdcore.files.tables.cells import Sheet, gather
from cwdcore.files.tables.decoding import decode
from cwdcore.files.tables.extents import TableRows, chosen, extents_of
from cwdcore.files.tables.header_row import SAMPLE, Header, Row, find_header
from cwdcore.files.tables.limits import Allowance
from cwdcore.files.tables.maps import geojson, geopackage, shapefiles
from cwdcore.files.tables.splitting import split
from cwdcore.files.tables.table import Table, tabulate

SUFFIXES = (
    *(".csv", ".tsv", ".txt", ".dat", ".prn", ".tab", ".xlsx", ".xlsm", ".xls", ".ods"),
    *(".geojson", ".gpkg", ".shp", ".zip"),
)
_ZIP = b"PK\x03\x04"


def is_text(data: bytes) -> bool:
    """Whether a file is not one of the binary formats, which unfold to more than their size."""
    return not data.startswith((_ZIP, xls.START, geopackage.START))


def _book(data: bytes | frames.DataFrame, allowance: Allowance) -> Book | None:
    """The file's sheets or layers, going by its content and not its name. None for a text table."""
    if not isinstance(data, bytes):
        return frames.read(data, allowance)
    if data.startswith(shapefiles.START):
        raise InputError(
            "A .shp file has the shapes alone. Zip it together with its .dbf, .shx and .prj."
        )
    with reading("map file"):
        if data.startswith(geopackage.START):
            return geopackage.read(data, allowance)
        if content := geojson.document_in(data, allowance):
            return geojson.read(content, allowance)
    with reading("workbook"):
        if data.startswith(xls.START):
            return xls.Xls(data, allowance)
        if not data.startswith(_ZIP):
            return None
        archive = Archive(data, allowance)
        if main := xlsx.main_part(archive):
            return xlsx.Xlsx(archive, main, allowance)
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


class _Loaded(NamedTuple):
    """A sheet, or the text: where its tables are, and those of them that were made, by rows."""

    cells: Sheet
    separator: str
    notes: list[str]
    extents: list[TableRows]
    tables: dict[str, Table]


class Document:
    """The bytes of a text file, a workbook or a map file; or a data frame.

    `sheets`, of which some are `shown`, are a workbook's sheets or a map's layers. Text has none.
    """

    def __init__(self, source: bytes | frames.DataFrame) -> None:
        data = source if isinstance(source, bytes) else b""
        if len(data) > MAX_BYTES:
            raise InputError(f"The file is larger than the limit of {MAX_BYTES >> 20} MB.")
        self.size = len(data) if data is source else MAX_BYTES
        self._allowance = Allowance(self.size)
        self._allowance.hold(len(data))
        self.book = _book(source, self._allowance)
        if self.book and not self.book.sheets:
            raise InputError("This workbook has no sheet of cells.")
        self._data = b"" if self.book else data
        # Text is decoded and cut into lines, at up to four bytes a letter.
        self._allowance.hold((2 if self._data.isascii() else 5) * len(self._data))
        self.sheets = self.book.sheets if self.book else []
        hidden = self.book.hidden if self.book else ()
        self.shown = [name for name in self.sheets if name not in hidden] or self.sheets
        self._latest: tuple[object, _Loaded] | None = None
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
        """The table, before any filter. Among several, the one whose header `suits` is taken."""
        sheet = self._sheet(reading, suits)
        key = sheet, reading.encoding, reading.separator, reading.table_rows, reading.names()
        latest = self._latest
        if latest is None or latest[0] != key:
            cells, separator, notes = self._cells(sheet, reading)
            loaded = _Loaded(cells, separator, notes, self._extents(cells, reading), {})
            latest = self._latest = key, loaded
        cells, separator, notes, extents, tables = latest[1]
        extent = chosen(extents, suits)
        if extent.rows not in tables:
            if len(extents) > 1:
                which = f"Read rows {extent.rows}, which are one of {len(extents)} tables"
                notes = [*notes, which + remedy(table_rows=...) + "."]
            mapped = self.book.mapped.get(sheet or "") if self.book else None
            table = tabulate(cells, extent, separator, mapped)
            tables[extent.rows] = replace(table, notes=(*notes, *table.notes))
        return tables[extent.rows]

    def _extents(self, cells: Sheet, reading: ReadOptions) -> list[TableRows]:
        rows = reading.table_rows
        if self.book and self.book.headed and cells.rows and (rows is None or self.book.mapped):
            score = find_header(cells.rows[:SAMPLE], reading.names()).score
            return [TableRows(Header(cells.rows[0], 0, 1, score), int(cells.numbers[-1]))]
        return extents_of(cells, reading.names(), rows)

    def _cells(self, sheet: str | None, reading: ReadOptions) -> tuple[Sheet, str, list[str]]:
        named = reading.names()
        if self.book and sheet:
            others = [name for name in self.sheets if name != sheet]
            read = f"Read the {self.book.noun} {quoted(sheet)}, not {listed(others)}."
            notes = [read] if others else []
            cells = self.book.sheet(sheet)
            if self.book.headed or cells.rows.lengths().max(initial=0) != 1:
                return cells, "", notes
            # Text that was pasted into the first column.
            lines = dict(zip(cells.numbers.tolist(), cells.rows.column(0), strict=True))
            text = "\n".join(lines.get(n + 1, "") for n in range(max(lines)))
        else:
            values = [value for some in reading.conditions().values() for value in some]
            text, notes = decode(self._data, reading.encoding, named + values)
        rows, separator = split(text, named, reading.separator, reading.table_rows)
        del text
        self._latest, self._of_text = None, self._allowance.scratch()
        return gather(enumerate(rows, 1), self._of_text, typed=False), separator, notes

    def _sheet(self, reading: ReadOptions, suits: Callable[[Row], bool]) -> str | None:
        book, asked = self.book, reading.sheet
        if book is None:
            if asked is not None:
                raise InputError(f"This is a text file, so it has no sheet {quoted(asked)}.")
            return None
        if asked is not None:
            return book.find(asked)
        if len(self.shown) == 1:
            return self.shown[0]
        loaded = {name: book.load(name) for name in self.shown}
        headers = {
            name: [extent.header for extent in self._extents(cells, reading)]
            for name, cells in loaded.items()
            if isinstance(cells, Sheet)
        }
        fitting = [name for name, some in headers.items() if any(suits(h.names) for h in some)]
        if len(fitting) > 1:
            doubt = f"The {book.noun}s {listed(fitting)} could each be meant."
            raise InputError(f"{doubt} Choose one" + remedy(sheet=...) + ".")
        refused = [name for name in loaded if name not in headers]
        by_score = sorted(
            headers, key=lambda name: max(h.score for h in headers[name]), reverse=True
        )
        return [*fitting, *refused, *by_score][0]


Source: TypeAlias = str | os.PathLike[str] | bytes | IO[Any] | frames.DataFrame | Document
"""A path, a file's bytes, an open file, or a data frame."""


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
    if isinstance(source, bytes) or frames.is_frame(source):
        return Document(source)
    if not hasattr(source, "read"):
        raise InputError(
            f"Expected a path, bytes, an open file or a data frame, not {type(source).__name__}."
        )
    content = cast(IO[Any], source).read(MAX_BYTES + 1)
    return Document(content.encode(errors="replace") if isinstance(content, str) else content)
