"""The cells of an .xls workbook, as Excel wrote them until 2003."""

import io
from collections.abc import Iterator
from functools import partial
from typing import Any

from cwdcore.errors import InputError
from cwdcore.files.tables import book
from cwdcore.files.tables.cells import trimmed
from cwdcore.files.tables.header_row import Row
from cwdcore.files.tables.limits import Allowance

START = b"\xd0\xcf\x11\xe0"
_PASSWORD = "This workbook has a password. Save it without one."
_SWELLING = 12


class Xls(book.Book):
    """A workbook in Excel's binary format, read by xlrd."""

    def __init__(self, data: bytes, allowance: Allowance) -> None:
        import xlrd

        super().__init__(allowance)
        allowance.hold(_SWELLING * len(data))
        _check_container(data)
        try:
            self._book = xlrd.open_workbook(
                file_contents=data,
                logfile=io.StringIO(),
                formatting_info=True,
                on_demand=True,
                ragged_rows=True,
            )
        except xlrd.XLRDError as error:
            if "encrypted" in str(error):
                raise InputError(_PASSWORD) from None
            raise
        for index, name in enumerate(self._book.sheet_names()):
            # xlrd tells whether a sheet is hidden only once it has loaded the sheet.
            self.add(name, partial(self._rows, index), bool(self._book._sheet_visibility[index]))

    def _kind(self, style: int) -> str:
        number = self._book.xf_list[style].format_key
        found = self._book.format_map.get(number)
        if number < 164 and (kind := book.kind_of_builtin(number)) != book.NUMBER:
            return kind
        return book.kind_of_format(found.format_str or "") if found else book.NUMBER

    def _rows(self, index: int) -> Iterator[tuple[int, Row]]:
        import xlrd

        self.allowance.check("tags", 1)
        sheet, since_1904 = self._book.sheet_by_index(index), bool(self._book.datemode)
        self._book.unload_sheet(index)
        self.allowance.spend("tags", sum(map(sheet.row_len, range(sheet.nrows))) + sheet.nrows)
        for above, last, column, _ in sheet.merged_cells:
            self.merge(above + 1, last, column)
        kinds = [self._kind(style) for style in range(len(self._book.xf_list))]

        def text(kind: int, value: Any, row: int, column: int) -> str:
            if kind in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
                return book.shown(value, kinds[sheet.cell_xf_index(row, column)], since_1904)
            if kind == xlrd.XL_CELL_ERROR:
                return xlrd.error_text_from_code.get(value, "#VALUE!")
            return book.text_of(bool(value) if kind == xlrd.XL_CELL_BOOLEAN else value)

        for row in range(sheet.nrows):
            cells = enumerate(zip(sheet.row_types(row), sheet.row_values(row), strict=True))
            texts = [text(kind, value, row, i) if kind else "" for i, (kind, value) in cells]
            yield row + 1, trimmed(texts)


def _check_container(data: bytes) -> None:
    """Name the other files that start alike, and keep xlrd from following a circle of sectors."""
    from xlrd.compdoc import CompDoc

    container = CompDoc(data, logfile=io.StringIO())
    if any(entry.name.lower() == "encryptedpackage" for entry in container.dirlist):
        raise InputError(_PASSWORD)
    books = [entry for entry in container.dirlist if entry.name.lower() in ("workbook", "book")]
    if not books:
        raise InputError("This is an Office document, but not a workbook. Save the table as CSV.")
    if len(books) > 50:
        raise ValueError("too many workbooks")
    for entry in books:
        sector, steps = entry.first_SID, 0
        while entry.tot_size < container.min_size_std_stream and sector >= 0:
            sector, steps = container.SSAT[sector], steps + 1
            if steps > len(container.SSAT):
                raise ValueError("a circle of sectors")
