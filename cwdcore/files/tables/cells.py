"""Rows of text, packed by column. As separate strings they would take ten times the memory."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, repeat, zip_longest
from typing import NamedTuple, TypeVar, overload

import numpy as np

from cwdcore.arrays import Indices
from cwdcore.cache import cached_property
from cwdcore.errors import InputError
from cwdcore.files.options import MAX_BYTES, MAX_ROWS
from cwdcore.files.tables.header_row import SAMPLE, Row
from cwdcore.files.tables.limits import MAX_COLUMNS, MAX_LINES, Allowance, too_wide
from cwdcore.files.tables.numbers import Exact

T = TypeVar("T")
Numbered = Iterable[tuple[int, Row]]
"""Rows, each with its number in the file. Empty ones may be left out."""
Span = tuple[int, int, int]
"""The numbers of the first and last row of a merged cell, and the index of its column."""

_BLOCK, _HEAD = 512, 3000
_A_ROW, _A_CELL = 1300, 12
"""The bytes that readers take for a row and for a cell, besides the text. See bench_reading."""


class _Block(NamedTuple):
    """Some rows: each column's `texts` in one piece, and which of them are `exact` numbers."""

    texts: list[bytes]
    exact: list[bytes]
    lengths: list[int]

    @staticmethod
    def of(rows: list[Row], typed: bool) -> _Block:
        texts, exact = [], []
        for column in zip_longest(*rows, fillvalue=""):
            text = "\0".join(column)
            if text.count("\0") >= len(column):
                text = "\0".join(cell.replace("\0", "\ufffd") for cell in column)
            flags = bytes(map(isinstance, column, repeat(Exact))) if typed else b""
            texts.append(text.encode(errors="replace"))
            exact.append(flags if 1 in flags else b"")
        return _Block(texts, exact, list(map(len, rows)))

    def column(self, index: int) -> Row:
        if index >= len(self.texts):
            return [""] * len(self.lengths)
        cells, exact = self.texts[index].decode().split("\0"), self.exact[index]
        if not exact:
            return cells
        if 0 not in exact:
            return list(map(Exact, cells))
        return [Exact(cell) if flag else cell for cell, flag in zip(cells, exact, strict=True)]

    def rows(self, width: int | None) -> list[Row]:
        columns = map(self.column, range(width or len(self.texts)))
        rows = list(map(list, zip(*columns, strict=True)))
        if width or min(self.lengths) == len(self.texts):
            return rows
        return [row[:length] for row, length in zip(rows, self.lengths, strict=True)]


class PackedRows(Sequence[Row]):
    """Some of a file's rows, in order: as long as they were, or else all of one `width`."""

    def __init__(self, blocks: list[_Block], chosen: Indices, width: int | None = None) -> None:
        self._blocks, self._chosen, self._width = blocks, chosen, width
        self._latest: tuple[int, list[Row]] = -1, []
        self._head: list[Row] = []

    def __len__(self) -> int:
        return self._chosen.size

    def __iter__(self) -> Iterator[Row]:
        for block, places in self._parts:
            yield from _picked(self._unpacked(block), places)

    @overload
    def __getitem__(self, index: int) -> Row: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Row]: ...
    def __getitem__(self, index: int | slice) -> Row | Sequence[Row]:
        if not isinstance(index, slice):
            block, place = divmod(int(self._chosen[index]), _BLOCK)
            return self._unpacked(block)[place]
        start, stop, step = index.indices(len(self))
        if stop > _HEAD:
            return self.take(np.arange(start, stop, step))
        if len(self._head) < stop:
            self._head = list(self.take(np.arange(stop)))
        return self._head[start:stop:step]

    def take(self, rows: Indices, width: int | None = None) -> PackedRows:
        """The rows at some rising places, perhaps cut or filled to a `width`."""
        return PackedRows(self._blocks, self._chosen[rows], width or self._width)

    def column(self, index: int) -> Row:
        """One cell of each row."""
        parts = (_picked(self._blocks[block].column(index), at) for block, at in self._parts)
        return list(chain.from_iterable(parts))

    def lengths(self) -> Indices:
        """How many cells each row came with."""
        every = chain.from_iterable(block.lengths for block in self._blocks)
        return np.fromiter(every, np.intp)[self._chosen]

    @cached_property
    def _parts(self) -> list[tuple[int, Indices]]:
        blocks, places = np.divmod(self._chosen, _BLOCK)
        used, starts = np.unique(blocks, return_index=True)
        return list(zip(used.tolist(), np.split(places, starts[1:]), strict=False))

    def _unpacked(self, block: int) -> list[Row]:
        latest = self._latest
        if latest[0] != block:
            latest = self._latest = block, self._blocks[block].rows(self._width)
        return latest[1]


def _picked(items: list[T], places: Indices) -> list[T]:
    return items if places.size == len(items) else [items[i] for i in places.tolist()]


class Sheet(NamedTuple):
    """The `rows` that have anything in them, their `numbers` in the file, and `merged` cells."""

    rows: PackedRows
    numbers: Indices
    merged: Sequence[Span] = ()


def gather(rows: Numbered, allowance: Allowance, typed: bool = True) -> Sheet:
    """All of `rows`, refused as soon as they pass a limit. `typed` ones may hold `Exact` cells."""
    blocks: list[_Block] = []
    numbers: list[int] = []
    batch: list[Row] = []
    width = counted = 0

    def pack() -> None:
        nonlocal width, counted
        # Every row will be as wide as the widest.
        width = max(width, *map(len, batch))
        cells = width * len(numbers) - counted
        counted += cells
        allowance.spend("cells", cells)
        allowance.check("bytes of text", sum(map(len, chain.from_iterable(batch))))
        if not blocks:
            filled = sum(len(row) - row.count("") for row in batch[:SAMPLE])
            allowance.spend("cells in the first rows of its sheets", filled)
        blocks.append(_Block.of(batch, typed))
        allowance.spend("bytes of text", size := sum(map(len, blocks[-1].texts)))
        allowance.hold(3 * size + _A_ROW * len(batch) + _A_CELL * cells)
        batch.clear()

    for number, row in rows:
        if not any(row):
            continue
        if len(row) > MAX_COLUMNS:
            if any(row[MAX_COLUMNS:]):
                raise too_wide(number)
            row = trimmed(row[:MAX_COLUMNS])
        # The slack is for titles and headers.
        if len(numbers) >= MAX_ROWS + 200 or number > MAX_LINES:
            raise too_long()
        numbers.append(number)
        batch.append(row)
        if len(batch) == _BLOCK:
            pack()
    if batch:
        pack()
    return Sheet(PackedRows(blocks, np.arange(len(numbers))), np.array(numbers, dtype=np.intp))


def packed(rows: Iterable[Row], width: int, size: int = MAX_BYTES) -> PackedRows:
    """Rows from a file of that `size` that have been through `gather`, none of them empty."""
    cells = gather(enumerate(rows, 1), Allowance(size)).rows
    return cells.take(np.arange(len(cells)), width)


def too_long() -> InputError:
    """The error for a table that has too many rows."""
    return InputError(f"The file has more rows than the limit of {MAX_ROWS:,}.")


def trimmed(row: Row) -> Row:
    """`row`, once its last empty cells are dropped."""
    while row and not row[-1]:
        row.pop()
    return row
