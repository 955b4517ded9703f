"""A table of text cells under one header, and what was left out to get there."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace

from cwdcore.errors import InputError, listed, quoted, rows_named
from cwdcore.files.headers import folded, understand
from cwdcore.files.options import MAX_CELLS, MAX_ROWS
from cwdcore.files.tables.header_row import Header, Row, find_header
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
    """`rows` are as wide as `header`, and `numbers` says where each is in the file, from 1."""

    header: Row
    rows: list[Row]
    numbers: list[int]
    separator: str
    notes: tuple[str, ...]
    titles: tuple[str, ...]

    def column(self, index: int) -> list[str]:
        """The cells under one header."""
        return [row[index] for row in self.rows]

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
        raise InputError(f"No column is called {quoted(name)}. Found: {listed(self.header, 40)}.")

    def keep(self, kept: Sequence[bool], *notes: str) -> Table:
        """Only some of the rows."""
        rows = [row for row, keep in zip(self.rows, kept, strict=True) if keep]
        numbers = [n for n, keep in zip(self.numbers, kept, strict=True) if keep]
        return replace(self, rows=rows, numbers=numbers, notes=(*self.notes, *notes))


def gather(rows: Iterable[Row]) -> list[Row]:
    """All of `rows`, refused as soon as they pass the limits."""
    kept, filled, cells = [], 0, 0
    for row in rows:
        kept.append(row)
        filled += any(row)
        cells += len(row) + 1
        # The slack is for titles and headers.
        if filled > MAX_ROWS + 200:
            raise InputError(f"The file has more rows than the limit of {MAX_ROWS:,}.")
        if cells > MAX_CELLS or len(kept) > 10 * MAX_ROWS:
            raise InputError(f"The file has more cells than the limit of {MAX_CELLS:,}.")
    return kept


def tabulate(rows: list[Row], separator: str, named: Collection[str] = ()) -> Table:
    """Find the header, and drop titles, empty rows, comments, totals and repeated headers."""
    blank = next((i for i, row in enumerate(rows) if any(row)), None)
    if blank is None:
        raise InputError("The file is empty.")
    found = find_header(rows[blank:], named)
    found = found._replace(start=found.start + blank, stop=found.stop + blank)
    skipped: dict[str, list[int]] = {}
    if titles := [n for n, row in enumerate(rows[: found.start], 1) if any(row)]:
        title = quoted(" ".join(filter(None, rows[titles[0] - 1])))
        skipped[f"above the table, starting {title}"] = titles
    body = list(enumerate(rows[found.stop :], found.stop + 1))
    last = next((n for n, row in reversed(body) if any(row)), 0)
    comments = sum(row[0].startswith("#") for _, row in body if row) < len(body) / 2
    heads = rows[found.start : found.stop]
    kept = []
    for n, row in body[: max(last - found.stop, 0)]:
        if reason := _no_data(row, heads, comments):
            skipped.setdefault(reason, []).append(n)
        else:
            kept.append((n, row))
    if more := _further_summaries(kept, skipped.get(_SUMMARY, [])):
        skipped[_SUMMARY] = sorted({*skipped.get(_SUMMARY, []), *more})
        kept = [(n, row) for n, row in kept if n not in more]
    notes = [f"{rows_named(numbers)}: skipped, as {why}." for why, numbers in skipped.items()]
    header = _fitted_header(found, kept, separator, notes)
    width = len(header)
    if width * len(kept) > MAX_CELLS:
        raise InputError(f"The file has more cells than the limit of {MAX_CELLS:,}.")
    above = tuple(" ".join(row)[:300] for row in rows[blank : found.start])
    cells = [row if len(row) == width else (row + [""] * width)[:width] for _, row in kept]
    return Table(header, cells, [n for n, _ in kept], separator, tuple(notes), above)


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
    return "the header again" if row in heads else ""


def _further_summaries(rows: list[tuple[int, Row]], known: list[int]) -> set[int]:
    """Subtotals whose label follows a plot's name, and other statistics beside a closing mean.

    Elsewhere those words may be data: "total" as a kind of height, or "Max" as a name.
    """
    found = {
        n for n, row in rows for cell in row[1:3]
        if cell[:1].isalpha() and _SUBTOTAL.fullmatch(cell)
    }  # fmt: skip
    found = found if 2 * len(found) <= len(rows) else set()
    end = len(rows)
    while end and _SPREAD.fullmatch(next(filter(None, rows[end - 1][1]))):
        end -= 1
    if end and known and known[-1] > rows[end - 1][0]:
        found.update(n for n, _ in rows[end:])
    return found


def _fitted_header(
    found: Header, kept: list[tuple[int, Row]], separator: str, notes: list[str]
) -> Row:
    """One name for each column of the rows. Rows that cannot be matched to it are refused."""
    names = [" ".join(name.split()) for name in found.names]
    even = all(len(row) == len(names) for _, row in kept)
    data = [] if even else [(n, r) for n, r in kept if len(r) > 1 and any(map(is_number, r))]
    widest = max((len(row) for _, row in kept), default=0)
    if not names:
        notes.append("The file has no header, so its columns go by their numbers.")
        widest = max((len(row) for _, row in data), default=widest)
    if not names or not separator:
        names += [""] * (widest - len(names))
    elif _has_row_names(names, [row for _, row in data], separator):
        notes.append("The first column has no header, and was taken for R's row names.")
        names.insert(0, "")
    short = []
    for n, row in data if separator else ():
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
    if short:
        notes.append(
            f"{rows_named(short)}: fewer cells than headers; the last were taken as empty."
        )
    return [name.rstrip(",;") or f"column {i}" for i, name in enumerate(names, 1)]


def _has_row_names(names: Row, rows: list[Row], separator: str) -> bool:
    """Whether this is R's ``write.table``, which gives the row names no header."""
    if not rows or not names[0] or any(len(row) != len(names) + 1 or not row[-1] for row in rows):
        return False
    first = [row[0] for row in rows]
    counted = first == [str(n) for n in range(1, len(rows) + 1)]
    # A header that starts with an id may as well lack its last name as its first.
    doubt = understand(names[0]).role in ("id", "point") and separator != " "
    if separator == ",":
        # Unquoted decimal commas also make rows too long, but then no number has a point.
        doubt = doubt or not any("." in cell for row in rows for cell in row)
    return len(set(first)) == len(rows) and (counted or separator == " ") and not doubt
