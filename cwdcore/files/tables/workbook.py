"""The cells of an Excel workbook."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import datetime, time
from itertools import islice
from typing import Any

from cwdcore.errors import InputError
from cwdcore.files.tables.header_row import Row
from cwdcore.files.tables.numbers import Exact

MAX_UNPACKED = 250 << 20
_UNCOMPUTED = re.compile(rb"<c (?![^>]*t=\"str\")[^>]*><f[^>]*>[^<]*</f>(<v\s*/>|<v></v>)?</c>")


@contextmanager
def _reading() -> Iterator[None]:
    """Turn the many errors of a damaged file into one, and hush remarks on its styles."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        try:
            yield
        except InputError:
            raise
        except Exception as error:
            raise InputError(
                f"This workbook is damaged ({type(error).__name__}). Save it again, or as CSV."
            ) from None


class Workbook:
    """An .xlsx file. `sheets` are the names of its sheets, and `hidden` those not on show."""

    def __init__(self, data: bytes) -> None:
        from openpyxl import load_workbook

        with _reading(), zipfile.ZipFile(io.BytesIO(data)) as archive:
            names = archive.namelist()
            if "xl/workbook.xml" not in names:
                raise InputError(
                    "This is a zip archive or a document, but not an .xlsx workbook. Save the "
                    "table as .xlsx or CSV."
                )
            if sum(entry.file_size for entry in archive.infolist()) > MAX_UNPACKED:
                raise InputError(
                    f"This workbook unpacks to more than the limit of {MAX_UNPACKED >> 20} MB."
                )
            self._values = load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            pages = (archive.read(name) for name in names if name.startswith("xl/worksheets/"))
            uncomputed = any(b"</f>" in page and _UNCOMPUTED.search(page) for page in pages)
            # A formula that was saved without its result must not pass for an empty cell.
            self._formulas = load_workbook(io.BytesIO(data), read_only=True) if uncomputed else None
        self.sheets: list[str] = [sheet.title for sheet in self._values.worksheets]
        self.hidden = {s.title for s in self._values.worksheets if s.sheet_state != "visible"}
        if not self.sheets:
            raise InputError("This workbook has no sheet of cells.")

    def rows(self, sheet: str) -> Iterator[Row]:
        """The rows of a sheet as text, from its first."""
        values = _cells(self._values[sheet])
        if self._formulas:
            values = map(_with_formulas, values, _cells(self._formulas[sheet]))
        while True:
            with _reading():
                batch = list(islice(values, 100))
            if not batch:
                return
            for row in batch:
                cells = list(map(_text, row))
                while cells and not cells[-1]:
                    cells.pop()
                yield cells


def _with_formulas(values: Iterable[object], formulas: Iterable[object]) -> list[object]:
    return [f if v is None else v for v, f in zip(values, formulas, strict=True)]


def _cells(sheet: Any) -> Iterator[Any]:
    # Some programs declare a smaller sheet than they write.
    sheet.reset_dimensions()
    return iter(sheet.iter_rows(values_only=True))


def _text(value: object) -> str:
    if type(value) is float or type(value) is int:
        return Exact(repr(value).removesuffix(".0"))
    if isinstance(value, datetime) and value.time() == time():
        return value.date().isoformat()
    return "" if value is None else str(value).strip()
