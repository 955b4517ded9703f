"""Which of a table's columns hold what, and what is said of those that are left unused."""

from collections.abc import Collection, Sequence
from operator import ne
from typing import Any

from cwdcore.arrays import Mask
from cwdcore.cache import cached_property
from cwdcore.errors import Caution, InputError, Note, listed, quoted, remedy, warnings_first
from cwdcore.files.headers import folded, understand
from cwdcore.files.meaning.cells import DATE, Cells
from cwdcore.files.meaning.design_headers import design_of
from cwdcore.files.meaning.filters import filtered, filters_of
from cwdcore.files.meaning.hints import STATUS, hint, may_measure, name_states
from cwdcore.files.meaning.matching import match
from cwdcore.files.options import MAX_ROWS, ReadOptions
from cwdcore.files.tables import numbers
from cwdcore.files.tables.remarks import without_remarks
from cwdcore.files.tables.table import Table

_MANY = 5000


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


class Columns(Cells):
    """The columns of `table` that hold some of `roles`. Those `claimed` serve some other end."""

    def __init__(
        self,
        table: Table,
        roles: Sequence[str],
        reading: ReadOptions,
        skipped: Collection[int] = (),
        claimed: Collection[int] = (),
    ) -> None:
        self.claimed = {*claimed, *(each.column for each in filters_of(table, reading))}
        table = filtered(table, reading)
        places = match(table, roles, reading.columns, {*claimed, *table.explained})
        table = without_remarks(table, places)
        if skipped:
            table = table.keep([row not in skipped for row in table.numbers])
        if len(table.rows) > MAX_ROWS:
            raise InputError(f"The file has more rows than the limit of {MAX_ROWS:,}.")
        super().__init__(table, places, reading)

    def unread(self) -> list[str]:
        """The headers of unused columns of numbers, any of which may be a measurement."""
        found = []
        for i in sorted({*self._idle()} - {*self.places.values(), *self.table.explained}):
            header, cells = self.table.header[i], [row[i] for row in self.table.rows[:300]]
            cells = [cell for cell in cells if not numbers.is_missing(cell)]
            varied = len({*cells}) > 1 and not {*cells} <= {"0", "1", "2"}
            if may_measure(header) and varied and all(map(numbers.is_number, cells)):
                found.append(header)
        return found

    def lacks(self, role: str, where: Mask, text: str) -> None:
        """Note that rows have no `role`, unless an unused column could hold it: then warn."""
        if where.any() and role not in self.places and (unread := self.unread()):
            advice = f"If it is in {listed(unread, 6)}, say so" + remedy(columns={role: "HEADER"})
            self.warn(where, text + ". " + advice)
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
                found += [i] * (varied and not DATE.match(cells[0]))
        return set(found[2:])

    def _idle(self) -> list[int]:
        places = {i for role, i in self.places.items() if role in self.used} | self.claimed
        return [i for i in range(len(self.table.header)) if i not in places]

    def lacking(self, what: str, role: str) -> InputError:
        """The error for a table that has no column for something that it needs."""
        if not len(self):
            return InputError("The file has a header but no rows of data.")
        if role in self.places:
            return InputError(f"Column {quoted(self.header(role))} gives no row a {role}.")
        return InputError(
            f"No column gives {what}. Found: {listed(self.table.header, 40)}. "
            "Say which column holds what" + remedy(columns={role: "HEADER"}) + "."
        )

    def closing_notes(self) -> list[str]:
        """All the notes, led by how the columns were understood."""
        used = [role for role in self.places if role in self.used]
        renamed = [role for role in used if not _is_called(self.header(role), role)]
        notes: list[str] = []
        if renamed:
            pairs = ", ".join(f"{quoted(self.header(role))} as {role}" for role in renamed)
            notes.append(Note(f"Read {pairs}.", code="columns"))
        notes += self.units.notes(plain=not renamed and not self.table.notes)
        idle = self._idle()
        unused = [self.table.header[i] for i in idle if any(self.table.column(i))]
        self.units.check_elsewhere(self.table)
        notes += self.notes
        notes += [
            note for i in idle if i not in self.table.explained and (note := self._mixture(i))
        ]
        if unused:
            notes.append(Note(f"Not used: {listed(unused)}.", code="columns"))
        return warnings_first(notes)

    def stem_arguments(self) -> dict[str, Any]:
        """The `notes` of stems that are read from here, and the `crs` and `scattered` they give."""
        notes = self.closing_notes()
        facts = Note(*notes).facts
        return {"notes": notes} | {key: facts[key] for key in facts.keys() & {"crs", "scattered"}}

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
            "to leave some out" + remedy(where=...) + "."
        )


def _is_called(header: str, role: str) -> bool:
    name = folded(header).replace(" ", "_")
    return name == role or (name.startswith(role + "_") and understand(header).unit is not None)
