"""Reading a table without its few impossible rows, if the user asks for that."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import TypeVar

from cwdcore.errors import GRAVE, Caution, InputError, Note, rows_named
from cwdcore.files.options import ReadOptions
from cwdcore.files.questions import Answer, BadRows
from cwdcore.files.tables.table import Table

T = TypeVar("T")

_MOST_FAULTS = 40

Skipped = Mapping[int, bool]
"""The numbers of the rows to skip, and for each whether its fault is in a column of the design."""


def _may_skip(bad: int, rows: int) -> bool:
    """Whether so many `bad` rows are slips, and not a sign that a column is misread."""
    return bad < rows and bad <= max(2, rows / 5)


def refusal(text: str, rows: list[int], among: int, of_design: bool = False) -> InputError:
    """The error whose `text` is about the first of these `rows`. Only a few may be skipped."""
    if others := len(rows) - 1:
        text += f" {others:,} more {'rows are' if others > 1 else 'row is'} like it."
    if not _may_skip(len(rows), among):
        return InputError(text)
    skip = Answer(f"Skip {'these rows' if others else 'this row'}", skip_bad_rows=True)
    return BadRows(text, [skip], rows, of_design)


def skipping(table: Table, reading: ReadOptions, read: Callable[[Table, Skipped], T]) -> T:
    """`read` the table, which is given the numbers of the rows to skip, until it has no fault."""
    skipped: dict[int, bool] = {}
    notes = list(table.notes)
    for _ in range(_MOST_FAULTS):
        try:
            return read(table, skipped)
        except BadRows as fault:
            if not reading.skip_bad_rows:
                raise
            skipped |= dict.fromkeys(fault.rows, fault.of_design)
            if not _may_skip(len(skipped), len(table.rows)):
                raise InputError("Too many rows are impossible to skip. " + fault.text) from None
            notes.append(Note(rows_named(fault.rows, 200), ": skipped. ", fault.text))
            if fault.note.facts.get("gravity") == GRAVE:
                notes.append(Caution(fault.text))
            warning = rows_named(sorted(skipped), 5) + ": skipped, as asked. The notes say why."
            table = replace(table, notes=(*notes, Caution(warning)))
    raise InputError(f"The file has more than {_MOST_FAULTS} kinds of fault. " + notes[-1])
