"""Which of a table's rows meet the user's conditions."""

import operator
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from cwdcore.arrays import Floats, Mask
from cwdcore.errors import Caution, InputError, listed, quoted, rows_named
from cwdcore.files.options import ReadOptions
from cwdcore.files.questions import Answer, Question
from cwdcore.files.tables import dates
from cwdcore.files.tables.labels import Labels, name_key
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

    def meets(self, labels: Labels, header: str, options: ReadOptions) -> Mask:
        """Which rows are kept."""
        if self.sign in _COMPARE:
            return np.append(self._compared(labels, header, options), False)[labels.codes]
        chosen = np.zeros(len(labels.names) + 1, dtype=bool)
        for value in self.values:
            chosen |= (found := _equal(labels, value, options))
            if not found.any() and self.sign == "=":
                raise InputError(
                    f"No row has {quoted(value)} in column {quoted(header)}, which holds "
                    f"{listed(labels.names)}."
                )
        return chosen[labels.codes] == (self.sign == "=")

    def _compared(self, labels: Labels, header: str, options: ReadOptions) -> Mask:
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
        codes = options.listed("missing")
        gaps = np.array([name in codes for name in labels.names], dtype=bool)
        if (words := _words(labels) & ~gaps).any() and not (
            options.skip_bad_rows and labels.numeric
        ):
            word = labels.names[int(np.argmax(words))]
            skip = [Answer("Skip such rows", skip_bad_rows=True)] if labels.numeric else []
            raise Question(f"Column {quoted(header)} holds {quoted(word)}, not a number.", skip)
        return _COMPARE[sign](labels.amounts, found[0]) & ~gaps

    def notes(self, table: Table, labels: Labels, kept: Mask, matter: Mask) -> list[str]:
        """What was kept, and which rows that `matter` went only for having nothing to test."""
        title = quoted(table.header[self.column])
        test = f"{self.sign} {self.values[0]}"
        if self.sign not in _COMPARE:
            test = f"{'is' if self.sign == '=' else 'is not'} {listed(self.values)}"
        notes = [f"Kept the {kept.sum():,} of {kept.size:,} rows where {title} {test}."]
        blank = matter & (labels.known().codes < 0)
        if self.sign in _COMPARE and labels.numeric:
            blank |= np.append(_words(labels), False)[labels.codes]
        if (lost := blank & ~kept).any() and self.sign != "!=":
            rows = rows_named(np.array(table.numbers)[lost], 4)
            notes.append(Caution(rows, f": nothing to test in column {title}, so left out."))
        return notes


def _words(labels: Labels) -> Mask:
    """Which names are neither numbers nor codes for a missing value."""
    found = np.zeros(len(labels.names), dtype=bool)
    for i in np.flatnonzero(np.isnan(labels.amounts)).tolist():
        found[i] = not (is_missing(labels.names[i]) or is_number(labels.names[i]))
    return found


def _equal(labels: Labels, value: str, options: ReadOptions) -> Mask:
    """Which names, and lastly the blank, are `value`. A year or month stands for its dates."""
    key = str if options.alike == "different" else name_key
    found = np.array([*(key(name) == key(value) for name in labels.names), value in ("", "-")])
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
        kept = condition.meets(labels, table.header[condition.column], reading)
        notes = condition.notes(table, labels, kept, np.ones(kept.size, dtype=bool))
        table = table.keep(kept.tolist(), *notes)
        if not table.rows:
            raise InputError("No row is left. " + table.notes[-1])
    return table
