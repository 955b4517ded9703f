"""A table whose rows are grouped into stems, and the stations that those rows give."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from cwdcore.arrays import Floats, Indices, Mask
from cwdcore.errors import InputError, quoted, remedy, rows_named
from cwdcore.files.build import sizes
from cwdcore.files.build.columns import Columns
from cwdcore.files.build.stems import log_extras
from cwdcore.files.describe.roles import LOG_DIAMETERS
from cwdcore.files.describe.topics import topic_of
from cwdcore.files.tables.labels import (
    Labels,
    combined,
    first_rows,
    is_constant_within,
    n_unique,
    per_key,
    run_starts,
)
from cwdcore.files.tables.table import Table
from cwdcore.stems.measured import RowError, distinct
from cwdcore.units import counted


class Stations(NamedTuple):
    """One entry a station: the table's `row` that it comes from, and its `stem`."""

    row: Indices
    stem: Indices
    at: Floats
    diameter: Floats

    def take(self, which: Indices | Mask) -> "Stations":
        return Stations._make(column[which] for column in self)

    def with_more(self, where: Mask, at: Floats, diameter: Floats) -> "Stations":
        """With one more station on the stems `where`, of which all must have some already."""
        stem = np.flatnonzero(where)
        new = self.row[first_rows(self.stem)][stem], stem, at[stem], diameter[stem]
        every = Stations._make(map(np.concatenate, zip(self, new, strict=True)))
        return every.take(np.lexsort((every.at, every.stem)))

    def ends(self) -> tuple["Stations", "Stations"]:
        """The first and the last station of each stem."""
        return self.take(run_starts(self.stem)), self.take(np.diff(self.stem, append=-1) != 0)


def stem_codes(table: Table, key: int) -> Indices:
    """A number for each row's stem. A name that comes again in another plot is another stem's."""
    codes = Labels.of(table.column(key)).carried_down().codes
    for i, header in enumerate(table.header):
        if i != key and topic_of(header) in ("plot", "site", "line"):
            plots = Labels.of(table.column(i)).carried_down().codes
            if n_unique(combined(codes, plots)) < 0.7 * len(codes):
                codes = combined(codes, plots)
    runs = run_starts(codes).cumsum() - 1
    # Rows may be in the order of their stations, and not of their stems.
    in_runs = 2 * (runs.size - n_unique(runs)) >= runs.size - n_unique(codes)
    return runs if in_runs else combined(codes)


class StemTable:
    """A table whose rows are of one `kind`: the stations, sections or limbs of stems."""

    def __init__(self, columns: Columns, kind: str) -> None:
        self.columns, self.kind, key = columns, kind, columns.places["id"]
        self.stem = combined(stem_codes(columns.table, key))
        self.first = first_rows(self.stem)
        self.alone = np.bincount(self.stem)[self.stem] == 1
        names = Labels.of(columns.table.column(key)).carried_down().at(self.first)
        self.names = np.array(distinct(names))
        columns.used.add("id")
        columns.notes.insert(
            0,
            f"Rows with the same {quoted(columns.header('id'))} are the {self.kind} of one stem: "
            f"{len(columns):,} rows make {counted(self.first.size, 'stem')}"
            + remedy(rows=...)
            + ".",
        )

    def each(self, values: Floats) -> Floats:
        """The first of each stem's `values` that is there."""
        return per_key(self.stem, values)

    def note(self, stems: Mask, text: str) -> None:
        """A note on the first rows of some stems."""
        self.columns.note(np.isin(np.arange(len(self.columns)), self.first[stems]), text)

    def narrow(self) -> Mask:
        """Go on with the first row of each stem, all of which are wanted."""
        self.columns.narrow(np.isin(np.arange(len(self.columns)), self.first))
        return np.ones(self.first.size, bool)

    @contextmanager
    def naming(self, rows: Indices) -> Iterator[None]:
        """Turn a refusal of one of some `rows` into one that has the file's number for it."""
        try:
            yield
        except RowError as error:
            row = rows_named([self.columns.rows[rows[error.index]]])
            raise InputError(row + f": {error.why}.") from None

    def stations(self) -> Stations:
        """Each stem's stations in their order. A stem on one row may have none."""
        if self.kind == "sections":
            return self._of_sections()
        columns = self.columns
        at, diameter = (sizes.size(columns, r, zero=True) for r in ("station", "station_diameter"))
        longest = np.zeros(self.first.size)
        np.fmax.at(longest, self.stem, at)
        sizes.check_diameter_unit(columns, "station_diameter", longest[self.stem], stoutest=5)
        whole = np.isfinite(at + diameter)
        columns.warn(~whole & ~self.alone, "no station or no diameter, so the volume is without it")
        row = np.flatnonzero(whole)[np.argsort(self.stem[whole], kind="stable")]
        back = np.zeros(len(columns), bool)
        back[row[1:]] = (np.diff(self.stem[row]) == 0) & (np.diff(at[row]) < 0)
        columns.refuse("station", back, "is out of order: stations must rise from the butt")
        return Stations(row, self.stem[row], at[row], diameter[row])

    def end_diameters(self) -> tuple[Floats, Floats, sizes.LogShapes]:
        """Each row's first and second diameter, and its shape as a log of its own."""
        columns = self.columns
        shape = sizes.log_shapes(columns, self.alone, sizes.size(columns, "diameter"))
        given = sum(np.isfinite(columns[role]).astype(int) for role in LOG_DIAMETERS)
        columns.refuse("id", np.isnan(shape.butt), f"has one of its {self.kind} without a diameter")
        columns.note((given == 1) & ~self.alone, "one diameter only, so taken as a cylinder")
        first, second = np.where(shape.turned, [shape.top, shape.butt], [shape.butt, shape.top])
        return first, second, shape

    def _of_sections(self) -> Stations:
        columns, order = self.columns, self.columns["section"]
        length = sizes.size(columns, "length")
        if "length" not in columns:
            order, end = (sizes.size(columns, f"section_{e}", zero=True) for e in ("from", "to"))
            columns.refuse("section_to", end <= order, "is not beyond the start of its section")
            length = end - order
        columns.refuse("id", np.isnan(length), "has a section without a length")
        sizes.check_log_units(columns, np.bincount(self.stem, length)[self.stem])
        first, second, _ = self.end_diameters()
        middle = np.where(
            np.isnan(columns["mid_diameter"]), (first + second) / 2, columns["mid_diameter"]
        )
        squares = log_extras.ruled_squares(columns, np.isfinite(length), columns["diameter"])
        ruled = log_extras.fitted_middles(first, second, squares)
        diameters = np.where(np.isnan(squares), [first, middle, second], ruled)
        row = np.lexsort((np.nan_to_num(order), self.stem))
        # A sheet that lists a log from its top down has the same log in it.
        stem = self.stem[row]
        starts = run_starts(stem)
        thicker = np.bincount(stem[1:], np.diff(middle[row]) * ~starts[1:], self.first.size)
        downwards = (thicker > 0) & (np.bincount(self.stem, first - second) >= 0)
        row = row[np.lexsort((np.where(downwards[stem], -1, 1) * np.arange(row.size), stem))]
        reached = length[row].cumsum()
        reached -= (reached - length[row])[starts][stem]
        at = np.round(reached[:, None] - length[row, None] * np.array([1, 0.5, 0]), 9).clip(0)
        at[1:, 0] = np.where(starts[1:], 0, at[:-1, 2])
        straight = np.isclose(diameters[1], diameters[::2].mean(axis=0), 1e-12, 0)[row]
        needed = np.column_stack([np.ones_like(straight), ~straight, np.ones_like(straight)])
        every = row.repeat(3), stem.repeat(3), at.ravel(), diameters.T[row].ravel()
        return Stations(*every).take(needed.ravel())

    def extras(self, width: Floats) -> dict[str, Floats]:
        """The optional columns of `Logs`, as the mean over each log's rows."""
        rows = log_extras.extras(self.columns, np.isfinite(width), width)
        counts = np.bincount(self.stem)
        return {
            name: self.each(v)
            if name == "tilt" or is_constant_within(self.stem, v)
            else np.bincount(self.stem, v) / counts
            for name, v in rows.items()
        }
