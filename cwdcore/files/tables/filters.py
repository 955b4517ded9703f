"""Which of a table's rows meet the user's conditions."""

import operator
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from cwdcore.arrays import Floats, Mask
from cwdcore.errors import Caution, InputError, listed, quoted, rows_named
from cwdcore.files.headers import folded
from cwdcore.files.options import ReadOptions
from cwdcore.files.tables import dates
from cwdcore.files.tables.labels import Labels
from cwdcore.files.tables.numbers import is_missing, is_number, number
from cwdcore.files.tables.table import Table

_COMPARE: dict[str, Callable[[Floats, float], Mask]] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


class Filter(NamedTuple):
    """A column by its index, a `sign` such as ``=`` or ``>=``, and the `values` after it."""

    column: int
    sign: str
    values: list[str]

    def meets(self, labels: Labels, header: str, codes: list[str]) -> Mask:
        """Which rows are kept. `codes` are the user's own for a missing value."""
        if self.sign in _COMPARE:
            return np.append(self._compared(labels, header, codes), False)[labels.codes]
        chosen = np.zeros(len(labels.names) + 1, dtype=bool)
        for value in self.values:
            chosen |= (found := _equal(labels, value))
            if not found.any() and self.sign == "=":
                raise InputError(
                    f"No row has {quoted(value)} in column {quoted(header)}, which holds "
                    f"{listed(labels.names)}."
                )
        return chosen[labels.codes] == (self.sign == "=")

    def _compared(self, labels: Labels, header: str, codes: list[str]) -> Mask:
        text, sign = self.values[0], self.sign
        if (days := dates.days_of(labels.names)) is not None:
            if len(text) == 4 and text.isdecimal():
                text += "-12-31" if sign in ("<=", ">") else "-01-01"
            if np.isnan(limit := dates.day_of(text)):
                raise InputError(f"Compare {quoted(header)} with a date such as 2021-07-02.")
            return _COMPARE[sign](days, limit)
        if not (found := number(text, ".")) or found[1]:
            raise InputError(
                f"Compare {quoted(header)} with a plain number in that column's own unit, not "
                f"with {quoted(text)}."
            )
        gaps = np.array([name in codes for name in labels.names], dtype=bool)
        for i in np.flatnonzero(np.isnan(labels.amounts) & ~gaps).tolist():
            if not (is_missing(name := labels.names[i]) or is_number(name)):
                raise InputError(f"Column {quoted(header)} holds {quoted(name)}, not a number.")
        return _COMPARE[sign](labels.amounts, found[0]) & ~gaps

    def notes(self, table: Table, kept: Mask, blank: Mask) -> list[str]:
        """What was kept, and which rows went only because they are `blank`."""
        title = quoted(table.header[self.column])
        test = f"{self.sign} {self.values[0]}"
        if self.sign not in _COMPARE:
            test = f"is {'not ' * (self.sign == '!=')}{listed(self.values)}"
        notes = [f"Kept the {kept.sum():,} of {kept.size:,} rows where {title} {test}."]
        if (lost := blank & ~kept).any() and self.sign != "!=":
            rows = rows_named(np.array(table.numbers)[lost])
            notes.append(Caution(rows, f": nothing in column {title}, so left out."))
        return notes


def _equal(labels: Labels, value: str) -> Mask:
    """Which names, and lastly the blank, are `value`. A year or month stands for its dates."""
    wanted = folded(value)
    found = np.array([*(folded(name) == wanted for name in labels.names), value in ("", "-")])
    if not found.any() and (amount := number(value, ".")):
        found[:-1] = labels.amounts == amount[0]
    if not found.any() and len(value) > 3 and (days := dates.days_of(labels.names)) is not None:
        found[:-1] = [day > 0 and dates.written(day).startswith(value) for day in days]
    return found


def filters_of(table: Table, reading: ReadOptions) -> list[Filter]:
    """`reading.where`, on the columns of `table`."""
    equal = reading.conditions().items()
    return [
        *(Filter(table.find(name), "=" if kept else "!=", some) for (name, kept), some in equal),
        *(Filter(table.find(name), sign, [value]) for name, sign, value in reading.comparisons()),
    ]


def filtered(table: Table, reading: ReadOptions) -> Table:
    """The rows that meet `reading.where`."""
    for condition in filters_of(table, reading):
        labels = Labels.of(table.column(condition.column))
        kept = condition.meets(labels, table.header[condition.column], reading.listed("missing"))
        table = table.keep(kept.tolist(), *condition.notes(table, kept, labels.codes < 0))
        if not table.rows:
            raise InputError("No row is left. " + table.notes[-1])
    return table
