"""Lines of prose among or below the rows of a table."""

import re
from collections.abc import Mapping
from functools import cache

from cwdcore.errors import quoted, rows_named
from cwdcore.files.tables.header_row import Row
from cwdcore.files.tables.numbers import is_missing, is_number
from cwdcore.files.tables.table import Table
from cwdcore.files.vocabulary import ROLES


def _shape(cell: str) -> str:
    """What P1 and P20 have in common."""
    return re.sub(r"\d+", "0", cell)


def without_remarks(table: Table, places: Mapping[str, int]) -> Table:
    """Drop the rows that are words alone, unless they can be the name of an empty point."""
    point = places.get("point")
    numeric = {i for role, i in places.items() if ROLES[role].kind != "text"}

    @cache
    def numbered() -> bool:
        full = (row for row in table.rows if row.count("") < len(row) - 1)
        names = set() if point is None else {row[point] for row in full} - {""}
        return bool(names) and all(name.isdigit() for name in names)

    @cache
    def usual(index: int) -> set[str]:
        return {_shape(row[index]) for row in table.rows if any(map(is_number, row))}

    def is_remark(row: Row) -> bool:
        filled = [i for i, cell in enumerate(row) if cell]
        if not filled:
            return True
        first, cell = filled[0], row[filled[0]]
        if any(map(is_number, row)) or is_missing(cell):
            return False
        if table.separator == " " and len(filled) > 1:
            return not is_missing(row[filled[-1]])
        if point in filled[1:] and any(_shape(row[i]) in usual(i) for i in (first, point)):
            return False
        if first == point and not any(map(str.isdigit, cell)) and numbered():
            return True
        if len(cell.split()) > 2 or ":" in cell:
            return True
        return len(filled) == 1 and first != point and (first == 0 or first not in numeric)

    probe = max(numeric, default=0)
    cells = table.column(probe) if probe else [""] * len(table.rows)
    kept = [cell[:1].isdigit() for cell in cells]
    doubtful = [i for i, sure in enumerate(kept) if not sure]
    for i, row in zip(doubtful, table.keep([not sure for sure in kept]).rows, strict=True):
        kept[i] = not is_remark(row)
    remarks = [n for n, keep in zip(table.numbers, kept, strict=True) if not keep]
    if not remarks:
        return table
    text = quoted(" ".join(filter(None, table.rows[kept.index(False)])))
    return table.keep(kept, rows_named(remarks) + f": skipped, as text alone, starting {text}.")
