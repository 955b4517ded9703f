"""Lines of prose among or below the rows of a table."""

from collections.abc import Mapping

from cwdcore.cache import cached_property
from cwdcore.errors import quoted, rows_named
from cwdcore.files.tables.header_row import Row
from cwdcore.files.tables.numbers import is_missing, is_number, shape_of
from cwdcore.files.tables.table import Table
from cwdcore.files.vocabulary import ROLES


class _Remarks:
    """Tells a table's remarks from its data, given the `places` of its roles."""

    def __init__(self, table: Table, places: Mapping[str, int]) -> None:
        self._table, self._point = table, places.get("point")
        self.numeric = {i for role, i in places.items() if ROLES[role].kind != "text"}
        self._shapes: dict[int, set[str]] = {}

    @cached_property
    def _points_are_numbered(self) -> bool:
        full = (row for row in self._table.rows if row.count("") < len(row) - 1)
        names = set() if self._point is None else {row[self._point] for row in full} - {""}
        return bool(names) and all(name.isdigit() for name in names)

    def _is_usual(self, row: Row, index: int) -> bool:
        """Whether a cell looks like one that a row with numbers has in the same column."""
        if index not in self._shapes:
            data = (other for other in self._table.rows if any(map(is_number, other)))
            self._shapes[index] = {shape_of(other[index]) for other in data}
        return shape_of(row[index]) in self._shapes[index]

    def __contains__(self, row: Row) -> bool:
        filled, point = [i for i, cell in enumerate(row) if cell], self._point
        if not filled:
            return True
        first, cell = filled[0], row[filled[0]]
        if any(map(is_number, row)) or is_missing(cell):
            return False
        if self._table.separator == " " and len(filled) > 1:
            return not is_missing(row[filled[-1]])
        if point in filled[1:] and any(self._is_usual(row, i) for i in (first, point)):
            return False
        if first == point and not any(map(str.isdigit, cell)) and self._points_are_numbered:
            return True
        if len(cell.split()) > 2 or ":" in cell:
            return True
        return len(filled) == 1 and first != point and (first == 0 or first not in self.numeric)


def without_remarks(table: Table, places: Mapping[str, int]) -> Table:
    """Drop the rows that are words alone, unless they can be the name of an empty point."""
    prose = _Remarks(table, places)
    probe = max(prose.numeric, default=0)
    cells = table.column(probe) if probe else [""] * len(table.rows)
    kept = [cell[:1].isdigit() for cell in cells]
    doubtful = [i for i, sure in enumerate(kept) if not sure]
    for i, row in zip(doubtful, table.keep([not sure for sure in kept]).rows, strict=True):
        kept[i] = row not in prose
    remarks = [n for n, keep in zip(table.numbers, kept, strict=True) if not keep]
    if not remarks:
        return table
    text = quoted(" ".join(filter(None, table.rows[kept.index(False)])))
    return table.keep(kept, rows_named(remarks) + f": skipped, as text alone, starting {text}.")
