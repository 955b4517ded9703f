"""A tally's table, with its columns as names and numbers whatever their headers say."""

from collections.abc import Collection, Sequence
from copy import copy
from dataclasses import replace
from typing import Any

import numpy as np

from cwdcore.files.describe.description import Description
from cwdcore.files.describe.roles import design_roles, piece_roles
from cwdcore.arrays import Floats, Indices, Mask
from cwdcore.errors import Caution, InputError, quoted, rows_named, unknown
from cwdcore.files.headers import folded
from cwdcore.files.build.columns import Columns
from cwdcore.files.describe.design_headers import NAMES, TOTALS, design_of
from cwdcore.files.describe.topics import FINE_FUEL, topic_of
from cwdcore.files.tables.labels import Labels
from cwdcore.files.describe.matching import candidates
from cwdcore.files.build.skipping import Skipped, refusal
from cwdcore.files.options import ReadOptions
from cwdcore.files.tables import numbers
from cwdcore.files.tables.table import Table
from cwdcore.methods.base import Method

SUMS = ("sum_squares", *TOTALS)


class Survey:
    """The `columns` that describe pieces, and the `places` of those that describe the design.

    Attributes
    ----------
    given
        The roles that the user has named or ruled out.
    rivals
        The columns whose headers could each name the point, if there are several.
    across, filtered
        The columns whose rows the user wants added up, and those by which points were left out.
    summed
        Whether the design's size is that of a plot's lines together.
    """

    def __init__(
        self, table: Table, description: Description, method: Method[Any], skipped: Skipped
    ) -> None:
        reading, of_design = description.options, design_roles(method)
        self.method, self.reading, self.given = method, reading, description.given
        self.places = {r: list(at) for r, at in description.places.items() if at and r in ("point", *of_design) and (r in self.given or r == "point")}
        self.rivals: list[int] = []
        if "point" not in self.given and len(self.places.get("point", ())) > 1:
            self.rivals, self.places["point"] = self.places["point"], self.places["point"][-1:]
        unfiltered = replace(description, options=replace(reading, where=()))
        self.columns = Columns(table, unfiltered, piece_roles(method))
        self.columns.claimed.update(self.rivals, (i for i, use in description.uses.items() if use == "size class"))
        self.columns.used.update({"point"} & self.columns.places.keys())
        self.design_roles, self.summed = of_design, False
        self.across = {i for name in reading.listed("across") for i in table.find_all(name)}
        self.filtered: set[int] = set()
        self._labels: dict[int, Labels] = {}
        self._skipped = skipped

    def __len__(self) -> int:
        return len(self.columns)

    def described(self) -> Description:
        described = self.columns.described()
        return replace(described, places={**described.places, **{r: tuple(at) for r, at in self.places.items()}})

    def header(self, index: int) -> str:
        """One column's header."""
        return self.columns.table.header[index]

    def title(self, *places: int) -> str:
        """Some columns' headers, as a message names them."""
        return quoted("+".join(map(self.header, places)))

    def spelt(self, *places: int) -> str:
        """The same, as an option names them."""
        return self.columns.table.spelt(*places)

    def labels(self, index: int) -> Labels:
        """One column's cells."""
        if index not in self._labels:
            self._labels[index] = Labels.of(self.columns.table.column(index))
        return self._labels[index]

    def carry_down(self, index: int, within: Indices | None = None) -> Labels:
        """From now on, a column's blanks hold what is above them."""
        self._labels[index] = self.labels(index).carried_down(within)
        return self._labels[index]

    def filled(self, index: int, key: Indices) -> Labels:
        """A column of names in which a blank may mean "as above", as under a merged cell."""
        labels = self.labels(index)
        written = labels.codes[labels.codes >= 0]
        if written.size in (0, len(self)):
            return labels
        once = labels.codes[0] >= 0 and np.diff(written).all()
        return labels.carried_down(None if once else key)

    def narrow(self, kept: Mask) -> None:
        """Go on with only some of the rows."""
        if not kept.all():
            self.columns.narrow(kept)
            self._labels = {i: labels.take(kept) for i, labels in self._labels.items()}

    def without(self, gone: Mask, key: Indices) -> None:
        """Go on without some rows, but hand down the names that were written on them alone."""
        for index in range(len(self.columns.table.header)):
            named = any(index in self.places.get(role, []) for role in NAMES)
            if named or topic_of(self.header(index)) == "site" or index in self.called("stratum"):
                self._labels[index] = self.filled(index, key)
        self.narrow(~gone)

    def part(self, kept: Mask) -> "Survey":
        """A view of some of the rows, whose notes go to the whole."""
        part = copy(self)
        part.columns = copy(self.columns)
        part.narrow(kept)
        return part

    def unit_in_cells(self, index: int) -> str:
        """The unit that a column's numbers carry, if they carry one."""
        cells = (numbers.number(name, ".") for name in self.labels(index).names[:200])
        if len(units := {found[1] for found in cells if found and found[1]}) > 1:
            raise InputError(f"Column {self.title(index)} has several units in its cells.")
        return units.pop() if units else ""

    def use(self, role: str, *places: int) -> None:
        """Take columns for `role`."""
        self.places[role] = list(places)
        self.columns.claimed.update(places)

    def idle(self, but: Collection[str] = ()) -> list[int]:
        """The columns that hold nothing yet, or only one of the roles of `but`."""
        busy = {i for role, i in self.columns.places.items() if role not in but}
        busy |= self.columns.claimed | self.columns.passed_over | self.columns.table.explained
        return [i for i in range(len(self.columns.table.header)) if i not in busy]

    def is_sum(self, index: int) -> bool:
        """Whether a column is called like a total, or a fuel sheet's counts or summed squares."""
        header = self.header(index)
        named = FINE_FUEL.search(folded(header)) or design_of(header).role in SUMS
        return bool(named) and self.labels(index).numeric

    def called(self, role: str) -> list[int]:
        """The columns that the user gives for `role`, or else whose headers name it."""
        if role in self.given or role in self.places or role not in self.design_roles:
            return self.places.get(role, [])
        found = (i for i in self.idle() if design_of(self.header(i)).role == role)
        return [i for i in found if role in NAMES or self.labels(i).mostly_numeric]

    def numbers(self, index: int) -> Floats:
        """A column of plain numbers that are not negative, with NaN for the missing."""
        labels, codes = self.labels(index), self.reading.listed("missing")
        amounts = np.where([name in codes for name in labels.names], np.nan, labels.amounts)
        marks, doubtful = numbers.decimal_marks(labels.names)
        if doubtful and not marks:
            mark = self.columns.decimal_mark(doubtful, self.header(index))
            amounts[:] = [(numbers.number(name, mark) or (np.nan,))[0] for name in labels.names]
        for i in np.flatnonzero(np.isnan(amounts)).tolist():
            name = labels.names[i]
            if not (numbers.is_missing(name) or numbers.is_number(name) or name in codes):
                self.refuse(index, labels.codes == i, "is not a number")
        values = np.append(amounts, np.nan)[labels.codes]
        self.refuse(index, np.abs(values) > 1e12, "is too large")
        return values

    def refuse(self, index: int, where: Mask, why: str, skippable: bool = True) -> None:
        """Refuse the file at the first row of `where`, if there is one."""
        if where.any():
            row = int(np.argmax(where))
            cell = quoted(self.columns.table.rows[row][index])
            rows = self.columns.rows[where].tolist()
            text = rows_named(rows[:1]) + f", column {self.title(index)}: {cell} " + why + "."
            raise refusal(text, rows, self.columns.all_rows * skippable, of_design=True)

    def skipped(self, of_design: bool) -> Mask:
        """The rows that are skipped for a fault in a column of the design, or else in a piece's."""
        rows = [row for row, kind in self._skipped.items() if kind == of_design]
        return np.isin(self.columns.rows, rows)

    def say(self, text: str) -> None:
        """Add a routine note."""
        self.columns.notes.append(text)

    def warn(self, text: str, first: bool = False) -> None:
        """Add a note on something that can change the figure, `first` if it may do so greatly."""
        self.columns.notes.insert(0 if first else len(self.columns.notes), Caution(text))
