"""From text to rows of cells: separators, quotes and aligned columns."""

import csv
import re
from collections.abc import Callable, Collection, Iterable, Iterator
from functools import partial
from itertools import accumulate, chain, islice
from typing import NamedTuple

import numpy as np

from cwdcore.errors import InputError, quoted
from cwdcore.files.options import MAX_ROWS
from cwdcore.files.tables.cells import too_long
from cwdcore.files.tables.extents import row_range
from cwdcore.files.tables.header_row import SAMPLE, Row, find_header
from cwdcore.files.tables.limits import MAX_COLUMNS, MAX_LINES
from cwdcore.files.tables.numbers import is_number

SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "space": " ", "pipe": "|", "colon": ":"}
_LONGEST, _SAMPLED = 1_000_000, 60_000
_WIDEST_ALIGNED = 2000
"""Longer lines than this are not a table that was laid out to be read."""
_DECLARED = re.compile(r'"?sep=([^"])"?[,;\t]*$', re.IGNORECASE)
_WORD = re.compile(r'"([^"]*)"|(\S+(?: [(\[][^\s()\[\]]{1,9}[)\]])?)')
_MARKUP = re.compile(r"[ \t]*({|\[\s*[{\[]|<\?xml|<html|<!DOCTYPE)|(```|//|/\*).*\n{")
_GAP = re.compile(r"\s{2,}|\t")
_RULE = re.compile(r"[-=_+|:\s]*")

Splitter = Callable[[list[str]], Iterable[Row]]


class _Merit(NamedTuple):
    """How good a table a splitter makes: its header's score, then minus the number of rows that
    do not fit it, then how many numbers it has."""

    known: int
    filled: int
    misfit: int
    numbers: int

    @property
    def fits(self) -> bool:
        """Whether there is a header, and every row has its width."""
        return self.filled >= 2 and self.misfit == 0


def _lines(text: str) -> list[str]:
    """The lines of `text`, which is refused if it is too large or is not meant as a table."""
    if text.count("\n") > MAX_LINES:
        raise too_long()
    lines = text.split("\n")
    if _MARKUP.match(text):
        raise InputError("This is JSON or markup, not a table or GeoJSON. Save it as CSV.")
    if max(map(len, lines)) > _LONGEST:
        number = next(n for n, line in enumerate(lines, 1) if len(line) > _LONGEST)
        raise InputError(
            f"Row {number} is longer than the limit of {_LONGEST:,} characters. A table can have "
            f"{MAX_COLUMNS} columns."
        )
    return lines


def split(
    text: str, named: Collection[str], separator: str | None, rows: str | None
) -> tuple[Iterable[Row], str]:
    """The rows of `text`, and their separator: that given, or else the one that makes the best
    table of the `rows` that are given, or of all."""
    lines = _lines(text)
    given = None if separator is None else _separator_named(separator)
    if declared := _DECLARED.match(lines[0]):
        lines[0], given = "", given or declared[1]
    first, last = (1, len(lines)) if rows is None else row_range(rows)
    way, separator = _best_way(_sample(lines[first - 1 : last]), named, given)
    # One row more shows whether the table goes on.
    table = lines[first - 1 : last + 1]
    if way is None:
        return islice(_separated(separator, lines, check=True), last + 1), separator
    if sum(1 for line in table if line.strip()) > MAX_ROWS + 200:
        raise too_long()
    return chain(([line.strip()] for line in lines[: first - 1]), way(table)), separator


def _separator_named(given: str) -> str:
    """The character that the option ``separator`` is, or names."""
    sign = SEPARATORS.get(str(given).lower().removesuffix("s"), str(given).replace("\\t", "\t"))
    if len(sign) != 1 or sign.isalnum() or sign in '".\n\r\0':
        raise InputError(
            f"A separator is one of {', '.join(SEPARATORS)}, or a sign other than a quote or a "
            f"point, not {quoted(given)}."
        )
    return sign


def _best_way(
    sample: list[str], named: Collection[str], given: str | None
) -> tuple[Splitter | None, str]:
    """How to cut the lines up, unless that is simply at each separator; and the separator."""
    if given and given != " ":
        return None, given
    merits = {s: _merit(partial(_separated, s), sample, named, True) for s in "\t;,|"}
    separator = max(merits, key=merits.__getitem__)
    if merits[separator].fits and not given:
        return None, separator
    spaced: list[Splitter] = [_by_gaps, partial(_by_gutters, named), _by_words]
    ways = [(way, " ") for way in spaced]
    if not given and sum(line[:1] == '"' == line.rstrip(",;")[-1:] for line in sample) > 1:
        ways += [(partial(_wrapped, s), s) for s in merits]
    others = [_merit(way, sample, named) for way, _ in ways]
    fitting = [merit for merit in others if merit.fits]
    other = max(fitting, key=lambda merit: merit.numbers) if fitting else max(others)
    return ways[others.index(other)] if given or other > merits[separator] else (None, separator)


def _sample(lines: list[str]) -> list[str]:
    """The first lines: fewer if they are long, as each is cut up in a dozen ways."""
    sample = [line[:20_000] for line in lines[:SAMPLE]]
    sizes = accumulate(len(line.strip(",;\t ")) for line in sample)
    return sample[: max(sum(size <= _SAMPLED for size in sizes), 4)]


def _merit(
    way: Splitter, sample: list[str], named: Collection[str], separated: bool = False
) -> _Merit:
    try:
        rows = list(way(sample))
    except InputError:
        return _Merit(-1, 0, 0, 0)
    header = find_header(rows, named)
    body = [row for row in rows[header.stop :] if any(row)]
    width = len(header.names) or max(map(len, body), default=0)
    numbers = sum(is_number(cell) for row in body for cell in row[: min(width, MAX_COLUMNS)])
    # Between real separators, a row that stops early has only lost its last, empty cells.
    least = 0 if separated and all(header.names) else width
    ragged = sum(not least <= len(r) <= width for r in body if any(map(is_number, r[:MAX_COLUMNS])))
    return _Merit(*header.score, -ragged if header.names else 0, numbers)


def _separated(separator: str, lines: list[str], check: bool = False) -> Iterator[Row]:
    number = done = 0

    def fed() -> Iterator[str]:
        size = 0
        for index, line in enumerate(lines):
            # Quotes can join any number of lines into one row.
            size = len(line) + (size if index > done else 0)
            if size > _LONGEST:
                raise csv.Error
            yield f"{line}\n"

    reader = csv.reader(fed(), delimiter=separator, skipinitialspace=True)
    try:
        for number, row in enumerate(reader, 1):
            if check and reader.line_num > done + 1:
                _check_quotes(row, separator, number)
            done = reader.line_num
            yield list(map(str.strip, row)) if any(row) else []
    except csv.Error:
        raise InputError(
            f"Row {number + 1} has a cell that is too long, or a quote that is never closed."
        ) from None


def _check_quotes(row: Row, separator: str, number: int) -> None:
    """Refuse a cell of several lines that is really rows, swallowed by a stray quote."""
    for cell in row:
        pieces = cell.replace("\n", separator).split(separator)
        if "\n" in cell and len(pieces) > len(row) and sum(map(is_number, pieces[:200])) > 1:
            raise InputError(f"Row {number} opens a quote that swallows the rows below it.")


def _wrapped(separator: str, lines: list[str]) -> Iterator[Row]:
    """Rows that a spreadsheet took for one cell each, and saved in quotes."""
    inner = [line.rstrip(",;") for line in lines]
    inner = [line[1:-1].replace('""', '"') if line[:1] == '"' else line for line in inner]
    return _separated(separator, inner)


def _by_words(lines: list[str]) -> Iterator[Row]:
    started = False
    for line in lines:
        row = [inner or bare for inner, bare in _WORD.findall(line)]
        started = started or (bool(row) and all(map(is_number, row[:3])))
        # A header written as a comment: "# x y length".
        yield row[1:] if row[:1] == ["#"] and not started else row


def _by_gaps(lines: list[str]) -> Iterator[Row]:
    return (_GAP.split(line.strip()) for line in lines)


def _by_gutters(named: Collection[str], lines: list[str]) -> Iterator[Row]:
    """Fixed-width columns, in which cells may be blank: cut where the whole table is white."""
    lines = [line.expandtabs().rstrip() for line in lines]
    start = find_header(list(_by_gaps(_sample(lines))), named).start
    body = [line for line in lines[start:] if not _RULE.fullmatch(line)]
    # Lines of prose, above or below, would fill the gutters.
    table = body[:1] + [line for line in body[1:] if sum(map(is_number, line.split()[:9])) > 1]
    cuts = _column_starts(table)
    spans = list(zip(cuts, [*cuts[1:], None], strict=True))
    for line in lines:
        crosses = any(0 < a < len(line) and line[a - 1] != " " for a in cuts)
        yield [line.strip()] if crosses else [line[a:b].strip() for a, b in spans]


def _column_starts(table: list[str]) -> list[int]:
    """Where the fixed-width columns of some lines start. The first line is the header."""
    width = max(map(len, table), default=0)
    if len(table) < 2 or width > _WIDEST_ALIGNED:
        raise InputError("The columns of this text do not line up.")
    inked = np.zeros(width, dtype=bool)
    for line in table:
        inked[: len(line)] |= np.frombuffer(line.encode("utf-32-le"), np.uint32) != ord(" ")
    starts = np.flatnonzero(inked & ~np.append(False, inked[:-1])).tolist()
    spans = list(zip(starts, [*starts[1:], None], strict=True))
    # A header of two words can have a gutter between them, with nothing under one of the two.
    used = [any(line[a:b].strip() for line in table[1:]) for a, b in spans]
    joined = [table[0][a - 2 : a].strip() != "" and table[0][a : a + 1] != " " for a in starts]
    cuts, filled = [0], used[0]
    for a, has_data, close in list(zip(starts, used, joined, strict=True))[1:]:
        if close and not (has_data and filled):
            filled = filled or has_data
        else:
            cuts.append(a)
            filled = has_data
    return cuts
