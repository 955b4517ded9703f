"""A table's columns as checked numbers in metres and degrees, with notes on what was assumed."""

import re
from collections.abc import Collection, Sequence
from functools import cached_property
from operator import ne

import numpy as np

from cwdcore.arrays import Floats, Mask
from cwdcore.errors import Caution, InputError, listed, quoted, rows_named, warnings_first
from cwdcore.files.headers import folded, understand
from cwdcore.files.meaning.column_units import Units
from cwdcore.files.meaning.design_headers import design_of
from cwdcore.files.meaning.filters import filtered, filters_of
from cwdcore.files.meaning.hints import STATUS, hint, may_measure, name_states
from cwdcore.files.meaning.matching import match
from cwdcore.files.meaning.skipping import refusal
from cwdcore.files.options import DECIMALS, MAX_ROWS, SCALES, Reading
from cwdcore.files.questions import Answer, Question
from cwdcore.files.tables import numbers
from cwdcore.files.tables.remarks import without_remarks
from cwdcore.files.tables.table import Table
from cwdcore.files.vocabulary import FORMULA, GEOGRAPHIC, ROLES

_DATE = re.compile(r"\d{1,4}[-./]\d\d?[-./]\d{1,4}|\d\d?[-. ]+[^\W\d]{3}|[^\W\d]{3}[-. ]+\d\d?$")
_MANY = 5000
_SIGNED = ("position", "angle")
_MAY_BE_ZERO = ("top_diameter", "count", "inside_from")


def places_of(table: Table, name: str | int) -> list[int]:
    """The column with that header or number, or the columns of ``plot+line``."""
    if "+" in str(name) and folded(str(name)) not in map(folded, table.header):
        return [table.find(part) for part in str(name).split("+")]
    return [table.find(name)] if name != "" else []


def spelt(table: Table, *places: int) -> str:
    """How a flag names columns: by header if that is safe, or else by number."""
    headers, names = [folded(header) for header in table.header], []
    for i in places:
        odd = headers.count(headers[i]) > 1 or any(c in headers[i] for c in "+=<>!")
        names.append(str(i + 1) if odd or headers[i].startswith("-") else table.header[i])
    return "+".join(names)


class Columns:
    """The columns of `table` that hold some of `roles`.

    ``columns[role]`` has one number a row, NaN where the cell is missing or there is no such
    column; ``role in columns`` says whether any row has one. `claimed` are the columns that serve
    some other end.
    """

    def __init__(
        self,
        table: Table,
        roles: Sequence[str],
        reading: Reading,
        skipped: Collection[int] = (),
        claimed: Collection[int] = (),
    ) -> None:
        self.claimed = {*claimed, *(each.column for each in filters_of(table, reading))}
        table = filtered(table, reading)
        self.reading = reading
        self.places = match(table, roles, reading.columns, {*claimed, *table.explained})
        self.table = without_remarks(table, self.places)
        if skipped:
            self.table = self.table.keep([row not in skipped for row in self.table.numbers])
        if len(self) > MAX_ROWS:
            raise InputError(f"The file has more rows than the limit of {MAX_ROWS:,}.")
        self.rows = np.array(self.table.numbers, dtype=np.intp)
        self.all_rows, self._muted = len(self), np.zeros(0, dtype=np.intp)
        self.notes = list(self.table.notes)
        first = {role: [row[i] for row in self.table.rows[:200]] for role, i in self.places.items()}
        self.units = Units({role: self.header(role) for role in self.places}, first, reading)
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
        self._values = {role: values[kept] for role, values in self._values.items()}

    def mute(self, rows: Mask) -> None:
        """From now on, read these rows' numbers as missing, whatever they are."""
        if rows.any():
            self._muted, self._values = self.rows[rows], {}

    def unread(self) -> list[str]:
        """The headers of unused columns of numbers, any of which may be a measurement."""
        found = []
        for i in sorted({*self._idle()} - {*self.places.values(), *self.table.explained}):
            header, cells = self.table.header[i], [row[i] for row in self.table.rows[:300]]
            cells = [cell for cell in cells if not numbers.is_missing(cell)]
            if may_measure(header) and len({*cells}) > 1 and all(map(numbers.is_number, cells)):
                found.append(header)
        return found

    def lacks(self, role: str, where: Mask, text: str) -> None:
        """Note that rows have no `role`, unless an unused column could hold it: then warn."""
        if where.any() and role not in self.places and (unread := self.unread()):
            advice = f"If it is in {listed(unread, 6)}, say so (--column {role}=HEADER)"
            self.warn(where, f"{text}. {advice}")
        else:
            self.note(where, text)

    @cached_property
    def passed_over(self) -> set[int]:
        """Unused columns of a large table in which nearly every row has a value of its own.

        They name no plots or visits. The first few are still looked into, which takes long.
        """
        found = []
        for i in self._idle() if len(self) > _MANY else ():
            header = self.table.header[i]
            known = i in self.places.values() or i in self.table.explained or design_of(header).role
            if not known and hint(header) not in ("time", "plot", "site", "line"):
                cells = self.table.column(i)
                runs = sum(map(ne, cells, cells[1:]))
                varied = runs > 0.9 * len(cells) and len(set(cells)) > max(_MANY, len(cells) / 3)
                found += [i] * (varied and not _DATE.match(cells[0]))
        return set(found[2:])

    def _idle(self) -> list[int]:
        places = {i for role, i in self.places.items() if role in self.used} | self.claimed
        return [i for i in range(len(self.table.header)) if i not in places]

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
            self.notes.append(f"{rows_named(self.rows[where])}: {text}.")

    def warn(self, where: Mask, text: str) -> None:
        """The same, for something that can change the figure."""
        if where.any():
            self.notes.append(Caution(f"{rows_named(self.rows[where])}: {text}."))

    def refuse(self, role: str, where: Mask, why: str, examples: bool = False) -> None:
        """Refuse the file at the first row of `where`, if there is one.

        The user may skip a few such rows, unless they are `examples` of a whole column's fault.
        """
        if where.any():
            text = self._about(role, int(np.argmax(where)), f"{why}.")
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
        return f"Row {self.rows[index]}, column {quoted(header)}{meaning}: {quoted(cell)} {why}"

    def lacking(self, what: str, role: str) -> InputError:
        """The error for a table that has no column for something that it needs."""
        if not len(self):
            return InputError("The file has a header but no rows of data.")
        if role in self.places:
            return InputError(f"Column {quoted(self.header(role))} gives no row a {role}.")
        return InputError(
            f"No column gives {what}. Found: {listed(self.table.header, 40)}. "
            f"Say which column holds what (--column '{role}=HEADER')."
        )

    def _read(self, role: str) -> Floats:
        cells, kind = self.table.column(self.places[role]), ROLES[role].kind
        if (mapped := self.table.mapped) and self.places[role] in self.table.coordinates():
            self.notes += [note for note in mapped.notes if note not in self.notes]
            if mapped.unit:
                return np.array([float(cell or "nan") for cell in cells])
        for i in np.flatnonzero(np.isin(self.rows, self._muted)).tolist():
            cells[i] = ""
        mark, codes = self._mark(role, cells), {code.casefold() for code in self.reading.codes()}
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
            values[i] = found[0]
            if found[1]:
                if found[1] not in scales:
                    why = f"is in {found[1]}, which is no unit of {kind}"
                    self.refuse(role, np.arange(len(self)) == i, why)
                own_scale[i] = scales[found[1]]
        if words.any():
            self.refuse(role, words, f"is not a number. {_advice(cells[int(np.argmax(words))])}")
        signed = kind in _SIGNED and bool((values[~np.isin(values, numbers.SENTINELS)] < 0).any())
        signed |= role in GEOGRAPHIC
        sentinels = [s for s in numbers.SENTINELS if not signed or s <= -999]
        if kind == "position" and np.nanmedian(np.append(values, 0)) < -300:
            sentinels = []
        given = [found[0] for code in codes if (found := numbers.number(code, mark))]
        zero_is_real = kind in _SIGNED or role in _MAY_BE_ZERO
        coded = np.isin(values, [*sentinels, *(v for v in given if v or not zero_is_real)])
        if coded.any():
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
            why = "could have decimals or grouped thousands. Give the decimal mark (--decimal)."
            raise InputError(self._about(role, cells.index(doubtful), why))
        if own not in proven:
            self.notes.append(
                f"Row {self.rows[cells.index(doubtful)]}: {quoted(doubtful)} and the like in "
                f"{title} were read as thousands, as the decimal mark is another (--decimal)."
            )
        return next(iter(proven))

    def closing_notes(self) -> list[str]:
        """All the notes, led by how the columns were understood."""
        used = [role for role in self.places if role in self.used]
        renamed = [role for role in used if not _is_called(self.header(role), role)]
        notes = []
        if renamed:
            pairs = ", ".join(f"{quoted(self.header(role))} as {role}" for role in renamed)
            notes.append(f"Read {pairs}.")
        notes += self.units.notes(plain=not renamed and not self.table.notes)
        idle = self._idle()
        unused = [self.table.header[i] for i in idle if any(self.table.column(i))]
        self.units.check_elsewhere(self.table)
        notes += self.notes
        notes += [
            note for i in idle if i not in self.table.explained and (note := self._mixture(i))
        ]
        return warnings_first(notes + ([f"Not used: {listed(unused)}."] if unused else []))

    def _mixture(self, index: int) -> str:
        """A note on a column that sorts the rows into kinds, such as live and dead."""
        header = self.table.header[index]
        some = {row[index] for row in self.table.rows[:2000]} - {""}
        if not (STATUS.search(folded(header)) or name_states(list(some))):
            return ""
        kinds = list(dict.fromkeys(filter(None, self.table.column(index))))
        if len(kinds) < 2 or (len(kinds) > 5 and sum(map(numbers.is_number, kinds[:50])) > 5):
            return ""
        return Caution(
            f"Column {quoted(header)} holds {listed(kinds, 5)}, which all count. Filter the rows "
            "to leave some out (--where)."
        )


def _is_called(header: str, role: str) -> bool:
    name = folded(header).replace(" ", "_")
    return name == role or (name.startswith(role + "_") and understand(header).unit is not None)


def _advice(cell: str) -> str:
    if cell.startswith("="):
        return "It is a formula without its result: open the file in a spreadsheet and save it"
    if _DATE.match(cell):
        return "A spreadsheet may have turned it into a date"
    return "Correct it, or name it as a code for a missing value (--missing)"
