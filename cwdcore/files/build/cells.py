"""A table's cells as checked numbers in metres and degrees, with notes and refusals by row."""

import re
from collections.abc import Sequence

import numpy as np

from cwdcore.arrays import Floats, Mask
from cwdcore.errors import Caution, InputError, quoted, remedy, rows_named
from cwdcore.files.build.column_units import Units
from cwdcore.files.build.skipping import refusal
from cwdcore.files.describe.description import Description
from cwdcore.files.headers import folded
from cwdcore.files.options import DECIMALS, SCALES
from cwdcore.files.questions import Answer, Question
from cwdcore.files.tables import numbers
from cwdcore.files.tables.table import Table
from cwdcore.files.vocabulary import FORMULA, GEOGRAPHIC, ROLES

DATE = re.compile(r"\d{1,4}[-./]\d\d?[-./]\d{1,4}|\d\d?[-. ]+[^\W\d]{3}|[^\W\d]{3}[-. ]+\d\d?$")
_BY_DECIMAL = remedy(decimal=...) + "."
_SIGNED = ("position", "angle")
_MAY_BE_ZERO = ("top_diameter", "count", "inside_from")


class Cells:
    """The rows of `table`, whose columns at `places` hold one role each.

    ``cells[role]`` has one number a row, NaN where the cell is missing or there is no such
    column; ``role in cells`` says whether any row has one.
    """

    def __init__(self, table: Table, places: dict[str, int], description: Description) -> None:
        self.table, self.places, self.reading = table, places, description.options
        self.rows = np.array(self.table.numbers, dtype=np.intp)
        self.all_rows, self._muted = len(self), np.zeros(len(self), dtype=bool)
        self.notes = list(self.table.notes)
        first = {role: [row[i] for row in self.table.rows[:200]] for role, i in self.places.items()}
        self.units = Units(description, places, first)
        self.used: set[str] = set()
        self._values: dict[str, Floats] = {}
        self._marks = {
            role: numbers.decimal_marks(self.table.column(i))
            for role, i in self.places.items()
            if ROLES[role].kind != "text"
        }

    def __len__(self) -> int:
        return len(self.table.rows)

    def __contains__(self, role: str) -> bool:
        return role in self.places and bool(np.isfinite(self[role]).any())

    def __getitem__(self, role: str) -> Floats:
        if role not in self.places:
            return np.full(len(self), np.nan)
        if role not in self._values:
            self.used.add(role)
            self._values[role] = self._read(role)
        return self._values[role].copy()

    def narrow(self, kept: Mask) -> None:
        """Go on with only some of the rows."""
        self.table, self.rows = self.table.keep(kept.tolist()), self.rows[kept]
        self._muted = self._muted[kept]
        self._values = {role: values[kept] for role, values in self._values.items()}

    def mute(self, rows: Mask) -> None:
        """From now on, read these rows' numbers as missing, whatever they are."""
        if rows.any():
            self._muted, self._values = rows, {}

    def decimal_mark(self, doubtful: str, header: str) -> str:
        """The mark in a cell such as ``1,234``, in a column that has no other clue."""
        if self.reading.decimal:
            return DECIMALS[self.reading.decimal]
        proven = set().union(*(marks for marks, _ in self._marks.values()))
        if len(proven) == 1 or (not proven and "." in doubtful and self.table.separator != ";"):
            return next(iter(proven), ".")
        raise Question(
            f"{quoted(doubtful)} in column {quoted(header)} could have decimals or thousands.",
            (Answer(f"The decimal mark is a {name}", decimal=name) for name in DECIMALS),
        )

    def header(self, role: str) -> str:
        """The header of the column that holds `role`."""
        return self.table.header[self.places[role]]

    def text(self, role: str) -> list[str]:
        """A column's cells as they are, but for the apostrophe that guards a formula."""
        if role not in self.places:
            return [""] * len(self)
        self.used.add(role)
        cells = self.table.column(self.places[role])
        return [c[1:] if c[:1] == "'" and FORMULA.match(c[1:]) else str(c) for c in cells]

    def note(self, where: Mask, text: str) -> None:
        """Add a note on some rows, if there are any."""
        if where.any():
            self.notes.append(rows_named(self.rows[where]) + ": " + text + ".")

    def warn(self, where: Mask, text: str, gravity: int = 0) -> None:
        """The same, for something that can change the figure. It names fewer rows, to be short."""
        if where.any():
            self.notes.append(
                Caution(rows_named(self.rows[where], 5), ": ", text, ".", gravity=gravity)
            )

    def refuse(self, role: str, where: Mask, why: str, examples: bool = False) -> None:
        """Refuse the file at the first row of `where`, if there is one.

        The user may skip a few such rows, unless they are `examples` of a whole column's fault.
        """
        if where.any():
            text = self._about(role, int(np.argmax(where)), why + ".")
            raise refusal(text, self.rows[where].tolist(), 0 if examples else self.all_rows)

    def summing_row(self, roles: Sequence[str]) -> Mask:
        """A last row that sums the others and leaves a cell blank that they fill. It is noted."""
        rows, last = self.table.rows, np.arange(len(self)) == len(self) - 1
        values = [self[role] for role in roles if role in self]
        last &= (
            len(rows) > 2
            and bool(values)
            and all(np.isclose(v[-1], np.nansum(v[:-1]), rtol=1e-3) for v in values)
            and any(
                not cell and all(row[i] for row in rows[:-1]) for i, cell in enumerate(rows[-1])
            )
        )
        self.note(last, "skipped, as the sum of the rows above")
        return last

    def _about(self, role: str, index: int, why: str) -> str:
        header, cell = self.header(role), self.table.rows[index][self.places[role]]
        meaning = "" if role in folded(header).replace(" ", "_") else f" ({role})"
        row = rows_named([self.rows[index]])
        return row + f", column {quoted(header)}{meaning}: {quoted(cell)} " + why

    def _read(self, role: str) -> Floats:
        cells, kind = self.table.column(self.places[role]), ROLES[role].kind
        if (mapped := self.table.mapped) and self.places[role] in self.table.coordinates():
            self.notes += [note for note in mapped.notes if note not in self.notes]
            if mapped.unit:
                return np.array([float(cell or "nan") for cell in cells])
        for i in np.flatnonzero(self._muted).tolist():
            cells[i] = ""
        mark = self._mark(role, cells)
        values, own_scale = self._parsed(role, cells, mark)
        if (coded := self._are_codes(role, values, mark)).any():
            code = quoted(cells[int(np.argmax(coded))])
            self.note(coded, f"{code} in column {quoted(self.header(role))} was taken as missing")
        values[coded] = np.nan
        self.refuse(role, np.abs(values) > 1e12, "is too large")
        bare = np.isnan(own_scale) & ~np.isnan(values)
        if bare.any():
            unit, title = self.units.unit(role, values[bare]), quoted(self.header(role))
            if np.isfinite(own_scale).any():
                self.note(bare, f"no unit in the cell of {title}, so read in {unit}")
            own_scale[bare] = SCALES[kind][unit]
        return values * own_scale / self.units.girth(role)

    def _parsed(self, role: str, cells: list[str], mark: str) -> tuple[Floats, Floats]:
        """Each cell's number, and the size of any unit that it carries. Words are refused."""
        kind, codes = ROLES[role].kind, set(map(str.casefold, self.reading.listed("missing")))
        values = np.array(numbers.plain_numbers(cells, mark), dtype=float)
        own_scale, words = np.full(len(self), np.nan), np.zeros(len(self), dtype=bool)
        scales = SCALES["share" if kind == "number" and role != "count" else kind]
        for i in np.flatnonzero(np.isnan(values)).tolist():
            cell = cells[i]
            if numbers.is_missing(cell.strip(",;")) or cell.casefold() in codes:
                continue
            found = numbers.number(cell, mark)
            if not found and role in ("bearing", "azimuth") and numbers.compass(cell) is not None:
                found = numbers.compass(cell) or 0.0, "degrees"
            if not found:
                words[i] = True
                continue
            values[i], unit = found
            if unit:
                if unit not in scales:
                    why = f"is in {unit}, which is no unit of {kind}"
                    self.refuse(role, np.arange(len(self)) == i, why)
                own_scale[i] = scales[unit]
        if words.any():
            self.refuse(role, words, "is not a number. " + _advice(cells[int(np.argmax(words))]))
        return values, own_scale

    def _are_codes(self, role: str, values: Floats, mark: str) -> Mask:
        """Which `values` stand for a missing one, such as -99. Among negative places it is one."""
        kind = ROLES[role].kind
        signed = kind in _SIGNED and bool((values[~np.isin(values, numbers.SENTINELS)] < 0).any())
        signed |= role in GEOGRAPHIC
        sentinels = [s for s in numbers.SENTINELS if not signed or s <= -999]
        if kind == "position" and np.nanmedian(np.append(values, 0)) < -300:
            sentinels = []
        codes = (numbers.number(code, mark) for code in self.reading.listed("missing"))
        zero_is_real = kind in _SIGNED or role in _MAY_BE_ZERO
        given = [code[0] for code in codes if code and (code[0] or not zero_is_real)]
        return np.isin(values, [*sentinels, *given])

    def _mark(self, role: str, cells: list[str]) -> str:
        """The column's decimal mark: by the user's word, its own cells, or those of the others."""
        if self.reading.decimal:
            return DECIMALS[self.reading.decimal]
        proven, doubtful = self._marks[role]
        title = quoted(self.header(role))
        if len(proven) == 2 and not doubtful:
            self.notes.append(f"Column {title} has both decimal points and decimal commas.")
        if not doubtful or doubtful not in cells:
            return "," if proven == {","} else "."
        return self._mark_in_doubt(role, cells, doubtful)

    def _mark_in_doubt(self, role: str, cells: list[str], doubtful: str) -> str:
        """The mark of a column in which the `doubtful` cell could have decimals or thousands."""
        proven, title = self._marks[role][0], quoted(self.header(role))
        own = "," if "," in doubtful else "."
        anywhere = set().union(*(marks for marks, _ in self._marks.values()))
        alone, proven = not proven, proven or anywhere
        if not proven and own == ("," if self.table.separator == ";" else "."):
            proven = {own}
        kind = ROLES[role].kind
        unlikely = own in anywhere or kind in ("angle", "number") or (alone and kind == "position")
        if len(proven) != 1 or (
            own not in proven and (unlikely or not numbers.looks_grouped(doubtful, cells))
        ):
            why = "could have decimals or grouped thousands. Give the decimal mark"
            raise InputError(self._about(role, cells.index(doubtful), why) + _BY_DECIMAL)
        if own not in proven:
            self.notes.append(
                f"Row {self.rows[cells.index(doubtful)]}: {quoted(doubtful)} and the like in "
                f"{title} were read as thousands, as the decimal mark is another" + _BY_DECIMAL
            )
        return next(iter(proven))


def _advice(cell: str) -> str:
    if cell.startswith("="):
        return "It is a formula without its result: open the file in a spreadsheet and save it"
    if DATE.match(cell):
        return "A spreadsheet may have turned it into a date"
    return "Correct it, or name it as a code for a missing value" + remedy(missing=...)
