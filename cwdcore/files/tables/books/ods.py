"""The cells of an OpenDocument spreadsheet, which LibreOffice saves as .ods.

Its XML is read here as a stream: odfpy holds a whole document as objects, at kilobytes a cell.
"""

from collections.abc import Iterable, Iterator
from functools import partial
from itertools import groupby
from xml.etree.ElementTree import Element

from cwdcore.errors import InputError
from cwdcore.files.tables import book
from cwdcore.files.tables.archive import Archive, Found, local
from cwdcore.files.tables.header_row import Row
from cwdcore.files.tables.limits import MAX_COLUMNS, Allowance, too_wide

MAIN = "content.xml"
_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "style", "table", "text")
)
_COLUMNS, _ROWS = f"{_TABLE}number-columns-repeated", f"{_TABLE}number-rows-repeated"
_TYPE, _VALUE, _FORMULA = f"{_OFFICE}value-type", f"{_OFFICE}value", f"{_TABLE}formula"
_SPANNED = f"{_TABLE}number-rows-spanned"
_SPACES = {"s": " ", "tab": "\t", "line-break": "\n"}


class Ods(book.Book):
    """An OpenDocument spreadsheet. All sheets are in one part, so they are read at once."""

    def __init__(self, archive: Archive, allowance: Allowance) -> None:
        super().__init__(allowance)
        unseen = set()
        for table, found in groupby(archive.elements(MAIN, ["style", "table-row"]), _table):
            if table is None:
                unseen |= {style.get(f"{_STYLE}name") for _, style in found if _hides(style)}
                continue
            name, style = table.get(f"{_TABLE}name", ""), table.get(f"{_TABLE}style-name", "")
            self.load(self.add(name, partial(_rows, self._whole(found), self), style in unseen))
            if self._broken:
                raise self._broken
        if not self.sheets:
            raise InputError("This document is not a spreadsheet. Save the table as .ods or CSV.")

    _broken: Exception | None = None

    def _whole(self, found: Iterable[Found]) -> Iterator[Element]:
        """A sheet's rows. A fault in the XML ends the later sheets too, so is kept for the file."""
        try:
            yield from (row for _, row in found)
        except Exception as error:
            self._broken = error
            raise


def _table(found: Found) -> Element | None:
    path = found[0]
    return path[4] if len(path) > 4 and path[3].tag == f"{_OFFICE}spreadsheet" else None


def _hides(style: Element) -> bool:
    return any(part.get(f"{_TABLE}display") == "false" for part in style)


def _rows(elements: Iterable[Element], owner: Ods) -> Iterator[tuple[int, Row]]:
    number = 1
    for element in elements:
        row: Row = []
        column = 0
        for cell in element:
            times = max(int(cell.get(_COLUMNS, 1)), 1)
            if text := _cell(cell):
                if column + times > MAX_COLUMNS:
                    raise too_wide(number)
                row += [""] * (column - len(row)) + [text] * times
                owner.merge(number, number + int(cell.get(_SPANNED, 1)) - 1, column)
            column += times
        times = max(int(element.get(_ROWS, 1)), 1)
        if row:
            yield from ((number + i, row) for i in range(times))
        number += times


def _cell(cell: Element) -> str:
    """An error stays, and so does a formula without a result."""
    kind, value, formula = cell.get(_TYPE), cell.get(_VALUE), cell.get(_FORMULA)
    if formula is not None:
        if (text := _paragraphs(cell)).startswith(("#", "Err:")) and text.strip("#"):
            return text
        if not (value or len(cell) or kind in ("string", "date", "time", "boolean")):
            return "=" + formula.partition("=")[2]
    if value and kind == "percentage":
        return book.shown(float(value), book.PER_CENT)
    if value and kind in ("float", "currency"):
        is_bare = cell.findtext(f"{_TEXT}p", "")[-1:].isdigit() and not len(cell[-1])
        return book.shown(
            float(value), book.NUMBER if is_bare else book.unit_after(_paragraphs(cell))
        )
    if kind == "date":
        return book.iso_text(cell.get(f"{_OFFICE}date-value", ""))
    if kind == "boolean":
        return str(cell.get(f"{_OFFICE}boolean-value") == "true")
    text = _paragraphs(cell) if len(cell) else ""
    return text or cell.get(f"{_OFFICE}string-value", "").strip()


def _paragraphs(cell: Element) -> str:
    """A cell's own text, without its comments."""
    return "\n".join(_words(part) for part in cell if part.tag == f"{_TEXT}p").strip()


def _words(element: Element) -> str:
    inner = ((_SPACES.get(local(e.tag)) or _words(e)) + (e.tail or "") for e in element)
    return (element.text or "") + "".join(inner)
