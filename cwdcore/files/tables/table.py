"""A table of text cells under one header, and what was left out to get there."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np

from cwdcore.arrays import Indices
from cwdcore.errors import Caution, InputError, listed, quoted, remedy, rows_named
from cwdcore.files.headers import folded, understand
from cwdcore.files.tables.book import Mapped
from cwdcore.files.tables.cells import PackedRows, Sheet, Span, packed
from cwdcore.files.tables.extents import TableRows
from cwdcore.files.tables.header_row import SAMPLE, Header, Row
from cwdcore.files.tables.numbers import is_missing, is_number
from cwdcore.files.vocabulary import MEANS, SPREADS, SUMS

_TOTAL = re.compile(
    rf"({SUMS})( .*)?\W*|.* ({SUMS})\W*|(.*\d )?({MEANS})( (dbh|diam|height|length|of ).*)?\W*",
    re.IGNORECASE,
)
_SUBTOTAL = re.compile(rf"(\w+ )?({SUMS})\W*", re.IGNORECASE)
_SPREAD = re.compile(rf"({SPREADS})( .*)?\W*", re.IGNORECASE)
_SUMMARY = "a total or mean"
_COMMENT = re.compile(r"#(?![A-Z/0]+[!?]$)")
_RULE = re.compile(r"[-=_+:|`~\s]*")


@dataclass(frozen=True)
class Table:
    """`rows` are as wide as `header`, and `numbers` says where each is in the file, from 1.

    A large table's rows are packed, so a `column` is far quicker than a pass over them.
    """

    header: Row
    rows: Sequence[Row]
    numbers: list[int]
    separator: str
    notes: tuple[str, ...]
    titles: tuple[str, ...]
    mapped: Mapped | None = None
    merged: Sequence[Span] = ()
    """Cells that span rows, and are still in their first alone."""
    explained: frozenset[int] = frozenset()
    """The columns that a published dictionary accounts for. Nothing is guessed about them."""

    def column(self, index: int) -> list[str]:
        """The cells under one header."""
        if isinstance(self.rows, PackedRows):
            return self.rows.column(index)
        return [row[index] for row in self.rows]

    def coordinates(self) -> range:
        """The columns that come from a map's geometry."""
        width = len(self.header)
        return range(width - (self.mapped.columns if self.mapped else 0), width)

    def without_coordinates(self) -> Table:
        """A map's attributes alone."""
        width = self.coordinates().start
        if not (width and self.coordinates() and isinstance(self.rows, PackedRows)):
            return self
        rows = self.rows.take(np.arange(len(self.rows)), width)
        return replace(self, header=self.header[:width], rows=rows, mapped=None)

    def with_column(self, header: str, cell: str) -> Table:
        """With one more column, the last, which has `cell` in every row."""
        rows = packed(([*row, cell] for row in self.rows), len(self.header) + 1)
        return replace(self, header=[*self.header, header], rows=rows)

    def find(self, name: str | int) -> int:
        """The index of the column with that header, or else with that number from 1."""
        text = str(name).strip()
        for same in (str.strip, folded):
            found = [i for i, header in enumerate(self.header) if same(header) == same(text)]
            if len(found) == 1 and isinstance(name, str):
                return found[0]
            if len(found) > 1:
                places = " and ".join(str(i + 1) for i in found)
                raise InputError(f"Columns {places} are all called {quoted(name)}: give a number.")
        if text.isdecimal() and len(text) < 9 and 1 <= int(text) <= len(self.header):
            return int(text) - 1
        if isinstance(name, int):
            raise InputError(f"Columns are numbered from 1 to {len(self.header)}, so not {text}.")
        raise InputError(f"No column is called {quoted(name)}. Found: {listed(self.header, 40)}.")

    def find_all(self, name: str | int) -> list[int]:
        """The same, or the indices of the columns of ``plot+line``. An empty name has none."""
        if "+" in str(name) and folded(str(name)) not in map(folded, self.header):
            return [self.find(part) for part in str(name).split("+")]
        return [self.find(name)] if name != "" else []

    def spelt(self, *places: int) -> str:
        """How an option names some columns: by header if that is safe, or else by number."""
        headers, names = [folded(header) for header in self.header], []
        for i in places:
            is_odd = headers.count(headers[i]) > 1 or re.search("^-|[+=<>!≤≥]", headers[i])
            names.append(str(i + 1) if is_odd else self.header[i])
        return "+".join(names)

    def keep(self, kept: Sequence[bool], *notes: str) -> Table:
        """Only some of the rows."""
        return replace(self.take(np.flatnonzero(kept)), notes=(*self.notes, *notes))

    def take(self, places: Indices) -> Table:
        """The rows at some rising places."""
        some = places.tolist()
        packed = self.rows.take(places) if isinstance(self.rows, PackedRows) else None
        rows = [self.rows[i] for i in some] if packed is None else packed
        return replace(self, rows=rows, numbers=[self.numbers[i] for i in some])


def tabulate(sheet: Sheet, extent: TableRows, separator: str, mapped: Mapped | None) -> Table:
    """One of a sheet's tables, without titles, empty rows, comments, totals or repeated headers."""
    if not sheet.numbers.size:
        raise InputError("The file is empty.")
    if not extent.last:
        raise InputError("There is nothing in the rows that were given as the table.")
    found = extent.header
    start, stop, end = np.searchsorted(
        sheet.numbers, [found.start, found.stop, extent.last], side="right"
    ).tolist()
    titles, heads = sheet.rows[: min(start, SAMPLE)], sheet.rows[start:stop]
    body, numbers = sheet.rows.take(np.arange(stop, end)), sheet.numbers[stop:end]
    skipped = {} if mapped else _skipped(body, numbers, list(heads), found.stop)
    kept = np.flatnonzero(~np.isin(numbers, [n for some in skipped.values() for n in some]))
    if titles:
        title = quoted(" ".join(filter(None, titles[0])))
        skipped = {f"above the table, starting {title}": sheet.numbers[:start].tolist(), **skipped}
    notes: list[str] = [rows_named(some) + f": skipped, as {why}." for why, some in skipped.items()]
    if extent.last + 1 in sheet.numbers[end : end + 1] and any(map(is_number, sheet.rows[end])):
        text = f"The table goes on below row {extent.last}, but was read only that far"
        notes.append(Caution(text, remedy(table_rows=...), "."))
    header = _fitted_header(found, Sheet(body.take(kept), numbers[kept]), separator, notes)
    above = tuple(" ".join(row)[:300] for row in titles)
    rows = body.take(kept, len(header))
    places = numbers[kept].tolist()
    return Table(header, rows, places, separator, tuple(notes), above, mapped, sheet.merged)


def _skipped(
    body: PackedRows, numbers: Indices, heads: list[Row], above: int
) -> dict[str, list[int]]:
    """The numbers of the rows below the first `above` that hold no data, by the reason."""
    firsts, heads = body.column(0), [[cell.casefold() for cell in row] for row in heads]
    comments = sum(cell.startswith("#") for cell in firsts) < len(body) / 2
    # Most rows start with a number, and need no second look.
    doubtful = np.flatnonzero([not cell[:1].isdigit() or " " in cell for cell in firsts])
    gaps = np.setdiff1d(np.arange(above + 1, numbers.max(initial=0)), numbers, assume_unique=True)
    skipped: dict[str, list[int]] = {"empty": gaps.tolist(), _SUMMARY: []}
    for n, row in zip(numbers[doubtful].tolist(), body.take(doubtful), strict=True):
        if reason := _no_data(row, heads, comments):
            skipped.setdefault(reason, []).append(n)
    kept = np.flatnonzero(~np.isin(numbers, [n for some in skipped.values() for n in some]))
    skipped[_SUMMARY] += _further_summaries(
        Sheet(body.take(kept), numbers[kept]), skipped[_SUMMARY]
    )
    found = [(why, sorted(some)) for why, some in skipped.items() if some]
    return dict(sorted(found, key=lambda item: item[1][0]))


def _no_data(row: Row, heads: list[Row], comments: bool) -> str:
    """Why a row holds no data, if it holds none."""
    first = next(filter(None, row), "")
    if first[:1].isdigit() and " " not in first:
        return ""
    if _RULE.fullmatch("".join(row)):
        return "empty"
    if comments and _COMMENT.match(row[0]) and not is_missing(row[0]):
        return "a comment"
    if len(first) < 60 and _TOTAL.fullmatch(first):
        return _SUMMARY
    is_like = any(row[0].casefold() == head[0] for head in heads)
    return "the header again" if is_like and list(map(str.casefold, row)) in heads else ""


def _further_summaries(sheet: Sheet, known: list[int]) -> set[int]:
    """Subtotals whose label follows a plot's name, and other statistics beside a closing mean.

    Elsewhere those words may be data: "total" as a kind of height, or "Max" as a name.
    """
    rows, numbers = sheet.rows, sheet.numbers.tolist()
    found: set[int] = set()
    for cells in map(rows.column, (1, 2)):
        labels = {cell for cell in set(cells) if cell[:1].isalpha() and _SUBTOTAL.fullmatch(cell)}
        found.update(compress(numbers, map(labels.__contains__, cells)) if labels else ())
    found = found if 2 * len(found) <= len(rows) else set()
    end = len(rows)
    while end and _SPREAD.fullmatch(next(filter(None, rows[end - 1]))):
        end -= 1
    if end and known and known[-1] > numbers[end - 1]:
        found.update(numbers[end:])
    return found


def _fitted_header(found: Header, kept: Sheet, separator: str, notes: list[str]) -> Row:
    """One name for each column of the rows. Rows that cannot be matched to it are refused."""
    names = [" ".join(name.split()) for name in found.names]
    lengths = kept.rows.lengths()
    data = Sheet(kept.rows.take(lengths[:0]), lengths[:0])
    if (separator or not names) and (lengths != len(names)).any():
        numeric = np.flatnonzero([len(row) > 1 and any(map(is_number, row)) for row in kept.rows])
        data = Sheet(kept.rows.take(numeric), kept.numbers[numeric])
    widest = int(lengths.max(initial=0))
    if not names:
        notes.append("The file has no header, so its columns go by their numbers.")
        widest = int(data.rows.lengths().max(initial=0)) or widest
    if not names or not separator:
        names += [""] * (widest - len(names))
    elif _has_row_names(names, data.rows, separator):
        notes.append("The first column has no header, and was taken for R's row names.")
        names.insert(0, "")
    if separator and (short := _short_rows(data, names, separator)):
        why = "fewer cells than headers; the last were taken as empty"
        notes.append(rows_named(short) + f": {why}.")
    return [name.rstrip(",;") or f"column {i}" for i, name in enumerate(names, 1)]


def _short_rows(data: Sheet, names: Row, separator: str) -> list[int]:
    """The numbers of the rows that stop before the header does. Other misfits are refused."""
    short = []
    for n, row in zip(data.numbers.tolist(), data.rows, strict=True):
        extra = [cell for cell in row[len(names) :] if cell.strip(",;")]
        if extra or (separator == " " and len(row) < len(names)):
            advice = {
                ",": "Put decimal commas, and text with commas, in quotes.",
                " ": "Write NA in empty cells, and put text with spaces in quotes.",
            }.get(separator, f"One of them is {quoted(row[-1])}.")
            raise InputError(
                f"Row {n} has {len(row)} cells, but the table has {len(names)} columns. {advice}"
            )
        if any(names[len(row) :]):
            short.append(n)
    return short


def _has_row_names(names: Row, rows: PackedRows, separator: str) -> bool:
    """Whether this is R's ``write.table``, which gives the row names no header."""
    if not rows or not names[0] or any(len(row) != len(names) + 1 or not row[-1] for row in rows):
        return False
    first = rows.column(0)
    counted = first == [str(n) for n in range(1, len(rows) + 1)]
    # A header that starts with an id may as well lack its last name as its first.
    doubt = understand(names[0]).role in ("id", "point") and separator != " "
    if separator == ",":
        # Unquoted decimal commas also make rows too long, but then no number has a point.
        doubt = doubt or not any("." in cell for row in rows for cell in row)
    return len(set(first)) == len(rows) and (counted or separator == " ") and not doubt
