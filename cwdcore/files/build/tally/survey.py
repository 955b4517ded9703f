"""A tally's table, with its columns as names and numbers."""

from copy import copy
from dataclasses import replace
from typing import Any

import numpy as np

from cwdcore.arrays import Floats, Indices, Mask
from cwdcore.errors import Caution, InputError, quoted, rows_named
from cwdcore.files.build.columns import Columns
from cwdcore.files.build.skipping import Skipped, refusal
from cwdcore.files.describe.description import Description
from cwdcore.files.describe.design_headers import NAMES, DesignHeading, design_of
from cwdcore.files.describe.roles import design_roles, piece_roles
from cwdcore.files.describe.topics import topic_of
from cwdcore.files.tables import numbers
from cwdcore.files.tables.labels import Labels
from cwdcore.files.tables.table import Table
from cwdcore.files.vocabulary import ROLES
from cwdcore.methods.base import Method
from cwdcore.methods.registry import protocol


class Survey:
    """The `columns` that describe pieces, and the `places` of those that describe the design.

    Attributes
    ----------
    given
        The roles that the user or an inventory has named or ruled out.
    measures
        The roles of the columns in which pieces were measured.
    said_by, assumed_units
        Those of the description, as far as they are known by now.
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
        self.description, self.method = description, method
        self.reading, self.given = description.options, description.given
        self.design_roles, self.said_by = design_roles(method), dict(description.said_by)
        unfiltered = replace(description, options=replace(self.reading, where=()))
        self.columns = Columns(table, unfiltered, piece_roles(method))
        self.columns.used.update({"point"} & self.columns.places.keys())
        self.measures = [
            role
            for role in self.columns.places
            if ROLES[role].kind in ("diameter", "length")
            and role not in ("breast_height", "line_length")
        ]
        for role in self.measures:
            if (index := self.columns.places[role]) in description.places.get("point", ()):
                raise InputError(f"Column {self.title(index)} cannot be both point and {role}.")
        self.places: dict[str, list[int]] = {}
        for role in self.given.intersection(self.design_roles):
            self._take_given(role)
        points = self.called("point")
        self.rivals = points if len(points) > 1 and "point" not in self.given else []
        if points:
            sites = [index for index in self.called("site") if index not in points]
            self.use("point", *sites, *(points[-1:] if self.rivals else points))
        classes = (index for index, use in description.uses.items() if use == "size class")
        self.columns.claimed.update(self.rivals, classes)
        self.across = {i for name in self.reading.listed("across") for i in table.find_all(name)}
        self.filtered: set[int] = set()
        self.summed = False
        self._labels: dict[int, Labels] = {}
        self.assumed_units: dict[int, str] = {}
        self._skipped = skipped

    def _take_given(self, role: str) -> None:
        places = self.description.places[role]
        if len(places) > 1 and role not in (*NAMES, "sum_squares"):
            raise InputError(f"Only one column can hold the {role}.")
        if places:
            self.use(role, *places)

    def __len__(self) -> int:
        return len(self.columns)

    def described(self) -> Description:
        """The description as it was applied: with the units assumed, and only the roles used."""
        applied, sites = self.columns.described(), self.places.get("site", ())
        places = {**applied.places, **{role: tuple(at) for role, at in self.places.items()}}
        places["point"] = tuple(i for i in self.places["point"] if i not in sites)
        assumed = {**applied.assumed_units, **self.assumed_units}
        return replace(applied, places=places, said_by=self.said_by, assumed_units=assumed)

    def states(self, key: str) -> bool:
        """Whether the user gave one of the method's settings."""
        return self.reading.states(self.method, key)

    def called(self, role: str) -> list[int]:
        """The columns that have `role`. One that only its header names may yet go unused."""
        return self.places.get(role) or list(self.description.places.get(role, ()))

    def use(self, role: str, *places: int) -> None:
        """Take columns for `role`."""
        self.places[role] = list(places)
        self.columns.claimed.update(places)

    def idle(self) -> list[int]:
        """The columns that have no use so far, and that neither user nor inventory accounts for."""
        columns = self.columns
        busy = {*columns.places.values(), *columns.claimed, *columns.table.explained}
        busy |= columns.passed_over
        return [i for i in range(len(columns.table.header)) if i not in busy]

    def header(self, index: int) -> str:
        """One column's header."""
        return self.columns.table.header[index]

    def topic(self, index: int) -> str:
        """What a column's header is about."""
        return topic_of(self.header(index))

    def title(self, *places: int) -> str:
        """Some columns' headers, as a message names them."""
        return quoted("+".join(map(self.header, places)))

    def spelt(self, *places: int) -> str:
        """The same, as an option names them."""
        return self.columns.table.spelt(*places)

    def unit_of(self, index: int, of_its_kind: str | None = None) -> DesignHeading:
        """A column's unit: the user's for it, or for all `of_its_kind`, or else its header's."""
        role = next((role for role, at in self.description.places.items() if index in at), "")
        design = design_of(self.header(index)).in_role(role)
        if own := self.description.own_units.get(index):
            return design.in_unit(own)
        return design._replace(unit=of_its_kind) if of_its_kind else design

    def assume_unit(self, index: int, unit: str) -> None:
        """Warn that nothing gives a column its `unit`."""
        self.assumed_units[index] = unit
        written = unit.replace("/", " per ").strip()
        self.warn(f"Column {self.title(index)} does not give its unit, so was read as {written}.")

    @property
    def measurable(self) -> list[str]:
        """The roles of the sizes that the method asks for, the most needed first."""
        measures = protocol(self.method).measures
        return [role for role in measures if ROLES[role].kind in ("diameter", "length")]

    @property
    def in_us_units(self) -> bool:
        """Whether a number without a unit is in inches, feet and acres."""
        return self.columns.units.system == "us"

    def labels(self, index: int) -> Labels:
        """One column's cells."""
        if index not in self._labels:
            labels = Labels.of(self.columns.table.column(index))
            self._labels[index] = labels.merged() if self.reading.alike == "same" else labels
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
        named = {index for role in NAMES for index in self.called(role)}
        for index in range(len(self.columns.table.header)):
            if index in named or self.topic(index) == "site":
                self._labels[index] = self.filled(index, key)
        self.narrow(~gone)

    def part(self, kept: Mask) -> "Survey":
        """A view of some of the rows, whose notes go to the whole."""
        part = copy(self)
        part.columns = copy(self.columns)
        part.narrow(kept)
        return part

    def written(self, role: str) -> Floats:
        """What the column of a piece's `role` says, whatever its unit. NaN where it is silent."""
        if role not in self.columns.places:
            return np.full(len(self), np.nan)
        return self.labels(self.columns.places[role]).values

    def unit_in_cells(self, index: int) -> str:
        """The unit that a column's numbers carry, if they carry one."""
        cells = (numbers.number(name, ".") for name in self.labels(index).names[:200])
        if len(units := {found[1] for found in cells if found and found[1]}) > 1:
            raise InputError(f"Column {self.title(index)} has several units in its cells.")
        return units.pop() if units else ""

    def numbers(self, index: int) -> Floats:
        """A column of plain numbers, with NaN for the missing. Words are refused."""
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
            raise refusal(text, rows, self.columns.all_rows if skippable else 0, of_design=True)

    def skipped(self, of_design: bool) -> Mask:
        """The rows that are skipped for a fault in a column of the design, or else in a piece's."""
        rows = [row for row, kind in self._skipped.items() if kind == of_design]
        return np.isin(self.columns.rows, rows)

    def say(self, text: str) -> None:
        """Add a routine note."""
        self.columns.notes.append(text)

    def warn(self, text: str, gravity: int = 0) -> None:
        """Add a note on something that can change the figure."""
        self.columns.notes.append(Caution(text, gravity=gravity))
