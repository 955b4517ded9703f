"""Reading a table without its few impossible rows, if the user asks for that."""

from collections.abc import Callable, Collection
from dataclasses import replace
from typing import TypeVar

from cwdcore.errors import Caution, InputError, rows_named
from cwdcore.files.meaning.columns import may_skip
from cwdcore.files.options import Reading
from cwdcore.files.questions import BadRows
from cwdcore.files.tables.table import Table

T = TypeVar("T")

_MOST_FAULTS = 40


def skipping(table: Table, reading: Reading, read: Callable[[Table, Collection[int]], T]) -> T:
    """`read` the table, which is given the numbers of the rows to skip, until it has no fault."""
    skipped: set[int] = set()
    for _ in range(_MOST_FAULTS):
        try:
            return read(table, skipped)
        except BadRows as fault:
            if not reading.skip_bad_rows:
                raise
            skipped.update(fault.rows)
            if not may_skip(len(skipped), len(table.rows)):
                raise InputError(f"Too many rows are impossible to skip. {fault.text}") from None
            note = Caution(f"{rows_named(fault.rows, 200)}: skipped, as asked. {fault.text}")
            table = replace(table, notes=(*table.notes, note))
    raise InputError(f"The file has more than {_MOST_FAULTS} kinds of fault. {table.notes[-1]}")
