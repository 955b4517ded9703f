"""The cells of an .xlsx workbook, Transitional or Strict.

Its XML is read here as a stream. openpyxl builds a row of any size before it can be refused, reads
no Strict file, and cannot tell a formula's result from a placeholder.
"""

import posixpath
import re
from collections.abc import Iterator
from functools import lru_cache, partial
from sys import getsizeof
from xml.etree.ElementTree import Element

from cwdcore.cache import cached_property
from cwdcore.files.tables import book
from cwdcore.files.tables.archive import Archive, local
from cwdcore.files.tables.header_row import Row
from cwdcore.files.tables.limits import MAX_COLUMNS, Allowance, too_wide

_BATCH = 1000
_TRUE = ("1", "true")
_SPAN = re.compile(r"([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})")
_ESCAPED = re.compile(r"_x(00[01][0-9A-Fa-f]|005[Ff])_")


def main_part(archive: Archive) -> str | None:
    """The path of the list of sheets, if the archive is such a workbook."""
    return next(
        (path for path in ("xl/workbook.xml", "workbook.xml") if path in archive.names), None
    )


class Xlsx(book.Book):
    """An Office Open XML workbook."""

    def __init__(self, archive: Archive, main: str, allowance: Allowance) -> None:
        super().__init__(allowance)
        self._archive = archive
        self._parts: dict[str, dict[str, str]] = {}
        folder = main.removesuffix("workbook.xml")
        for _, link in archive.elements(f"{folder}_rels/workbook.xml.rels", ["Relationship"]):
            path = posixpath.normpath(posixpath.join("/", folder, link.attrib["Target"]))[1:]
            kind = link.attrib["Type"].rpartition("/")[2]
            self._parts.setdefault(kind, {})[link.attrib["Id"]] = path
        settings: dict[str, str] = {}
        for _, element in archive.elements(main, ["sheet", "workbookPr", "calcPr"]):
            given = {local(name): value for name, value in element.items()}
            if local(element.tag) != "sheet":
                settings |= given
            elif part := self._parts.get("worksheet", {}).get(given.get("id", "")):
                hidden = given.get("state", "visible") != "visible"
                self.add(given.get("name", ""), partial(self._rows, part), hidden)
        self._since_1904 = settings.get("date1904") in _TRUE
        # A program that cannot compute asks the next one to, and stores 0 meanwhile.
        self._uncomputed = settings.get("fullCalcOnLoad") in _TRUE

    def _part(self, kind: str) -> list[str]:
        paths = self._parts.get(kind, {}).values()
        return [path for path in paths if path.lower() in self._archive.names][:1]

    @cached_property
    def _strings(self) -> list[str]:
        strings = []
        for part in self._part("sharedStrings"):
            for _, item in self._archive.elements(part, ["si"]):
                strings.append(_text(item) if len(item) else "")
                if len(strings) % _BATCH == 0:
                    self.allowance.hold(sum(map(getsizeof, strings[-_BATCH:])) + 24 * _BATCH)
        return strings

    @cached_property
    def _kinds(self) -> dict[str | None, str]:
        """The styles that show a number as a date, as per cent or with a unit."""
        codes: dict[int, str] = {}
        formats = []
        for part in self._part("styles"):
            for path, element in self._archive.elements(part, ["numFmt", "xf"]):
                within, number = local(path[-1].tag), int(element.get("numFmtId", 0))
                if within == "numFmts" and len(codes) < 2000:
                    codes[number] = element.get("formatCode", "")
                elif within == "cellXfs":
                    formats.append(number)
        kinds = {
            n: book.kind_of_format(codes[n]) if n in codes else book.kind_of_builtin(n)
            for n in set(formats)
        }
        return {str(i): kinds[n] for i, n in enumerate(formats) if kinds[n] != book.NUMBER}

    def _rows(self, part: str) -> Iterator[tuple[int, Row]]:
        number = 0
        for _, element in self._archive.elements(part, ["row", "mergeCell"]):
            if span := _SPAN.fullmatch(element.get("ref", "")):
                self.merge(int(span[2]), int(span[3]), _column(span[1]))
            number = max(int(float(element.get("r") or 0)), number + 1)
            if not len(element):
                continue
            value_tag = element.tag.removesuffix("row") + "v"
            row: Row = []
            column = -1
            for cell in element:
                place = cell.get("r")
                column = _column(place.rstrip("0123456789")) if place else column + 1
                if not (len(cell) and (text := self._cell(cell, cell.findtext(value_tag)))):
                    continue
                if column >= MAX_COLUMNS:
                    raise too_wide(number)
                if column == len(row):
                    row.append(text)
                else:
                    row += [""] * (column + 1 - len(row))
                    row[column] = text
            if row:
                yield number, row

    def _cell(self, cell: Element, value: str | None) -> str:
        """A cell's text. An error stays, and so does a formula without a result."""
        kind = cell.get("t", "n")
        if kind == "s" and value:
            return self._strings[int(value)]
        # Most cells have a value alone.
        parts = {} if value and len(cell) == 1 else {local(part.tag): part for part in cell}
        if "is" in parts:
            return _text(parts["is"])
        is_placeholder = self._uncomputed and value in ("0", "0.0")
        if "f" in parts and (is_placeholder or not (value or kind == "str")):
            return "=" + (parts["f"].text or "…")
        if not value:
            return ""
        if kind == "n":
            style = self._kinds.get(cell.get("s"))
            return book.shown(float(value), style, self._since_1904) if style else _number(value)
        if kind == "b":
            return str(value in _TRUE)
        return book.iso_text(value) if kind == "d" else value.strip()


@lru_cache(1 << 14)
def _number(value: str) -> str:
    return book.text_of(int(value) if value.isdecimal() and len(value) < 30 else float(value))


@lru_cache(1024)
def _column(letters: str) -> int:
    """From 0 for A."""
    if not (letters.isascii() and letters.isalpha() and len(letters) < 4):
        raise ValueError(letters)
    return sum((ord(c) - 64) * 26**i for i, c in enumerate(reversed(letters.upper()))) - 1


def _text(item: Element) -> str:
    """A string's runs, without the hints on how to pronounce them."""
    if len(item) == 1 and not len(item[0]):
        text = item[0].text or ""
    else:
        runs = (run for run in item if local(run.tag) != "rPh")
        text = "".join(t.text or "" for run in runs for t in run.iter() if local(t.tag) == "t")
    if "_x" in text:
        text = _ESCAPED.sub(lambda found: chr(int(found[1], 16)), text)
    return text.strip()
