"""A workbook's merged cells, each of which holds for every row that it spans."""

from collections.abc import Collection, Iterator
from dataclasses import replace

from cwdcore.errors import Caution, listed
from cwdcore.files.tables.cells import packed
from cwdcore.files.tables.header_row import Row
from cwdcore.files.tables.numbers import is_number
from cwdcore.files.tables.table import Table


def unmerged(table: Table, sums: Collection[int], size: int) -> Table:
    """The table with its merged cells repeated, but for those in the columns of `sums`.

    The limits for a file of that `size` hold.
    """
    starting: dict[int, list[tuple[int, int]]] = {}
    for first, last, column in table.merged:
        if column < len(table.header):
            starting.setdefault(first, []).append((column, last))
    columns = {column for number in table.numbers for column, _ in starting.get(number, ())}

    def rows() -> Iterator[Row]:
        spans: dict[int, tuple[int, str]] = {}
        for number, row in zip(table.numbers, table.rows, strict=True):
            held = {i: cell for i, (last, cell) in spans.items() if number <= last and not row[i]}
            # A row whose only numbers are merged ones is the piece above, continued.
            is_continued = any(map(is_number, held.values())) and not any(map(is_number, row))
            yield row if is_continued else [held.get(i, cell) for i, cell in enumerate(row)]
            spans |= {i: (last, row[i]) for i, last in starting.get(number, ()) if i not in sums}

    notes = table.notes
    if once := [table.header[i] for i in sums if i in columns]:
        notes += (Caution(f"A merged cell in {listed(once, 3)} counts once, in its first row."),)
    cells = packed(rows(), len(table.header), size) if columns else table.rows
    return replace(table, rows=cells, notes=notes, merged=())
