"""Which of a table's columns hold what, and what is said of those that are left unused."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from operator import ne
from typing import Any

from cwdcore.arrays import Mask
from cwdcore.cache import cached_property
from cwdcore.errors import Caution, InputError, Note, listed, quoted, remedy, warnings_first
from cwdcore.files.build.cells import DATE, Cells
from cwdcore.files.build.side_by_side import name_years
from cwdcore.files.describe.description import USER, Description
from cwdcore.files.describe.design_headers import design_of
from cwdcore.files.describe.roles import GIRTHS, UNUSED, can_stand_side_by_side
from cwdcore.files.describe.topics import STATUS, may_measure, name_states, topic_of
from cwdcore.files.headers import folded, understand
from cwdcore.files.options import MAX_ROWS
from cwdcore.files.questions import Answer, Question
from cwdcore.files.tables import numbers
from cwdcore.files.tables.filters import filtered, filters_of
from cwdcore.files.tables.remarks import without_remarks
from cwdcore.files.tables.table import Table

_MANY = 5000
_NAMES = {"id", "species", "point"}


class Columns(Cells):
    """The columns to which a `description` gives one of `roles`, in the rows that it keeps.

    Attributes
    ----------
    given
        The roles that the user or an inventory has named or ruled out.
    claimed
        The columns that serve some other end, or that the user has called unused.
    """

    def __init__(
        self,
        table: Table,
        description: Description,
        roles: Sequence[str],
        skipped: Collection[int] = (),
    ) -> None:
        self.description, self.given = description, description.given
        table = filtered(table, description.options)
        named = (role for role in roles if description.places.get(role))
        places = {role: _one_column(table, description, role) for role in named}
        said = {i for i, said_by in description.said_by.items() if said_by == USER}
        self.claimed = {i for i in said - {*places.values()} if i not in description.uses}
        self.claimed |= {each.column for each in filters_of(table, description.options)}
        table = without_remarks(table, places)
        if skipped:
            table = table.keep([row not in skipped for row in table.numbers])
        if len(table.rows) > MAX_ROWS:
            raise InputError(f"The file has more rows than the limit of {MAX_ROWS:,}.")
        super().__init__(table, places, description)

    def described(self) -> Description:
        """The description as it was applied: with the units assumed, and only the roles used."""
        places = {role: at for role, at in self.description.places.items() if role in self.given}
        places = {r: (i,) for r, i in self.places.items() if r in self.used | _NAMES} | places
        assumed = {self.places[role]: unit for role, unit in self.units.assumed.items()}
        carried = {self.places[role]: unit for role, unit in self.units.carried.items()}
        units = carried | dict(self.description.units)
        return replace(self.description, places=places, units=units, assumed_units=assumed)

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
            if not known and topic_of(header) not in ("time", "plot", "site", "line"):
                cells = self.table.column(i)
                runs = sum(map(ne, cells, cells[1:]))
                varied = runs > 0.9 * len(cells) and len(set(cells)) > max(_MANY, len(cells) / 3)
                if varied and not DATE.match(cells[0]):
                    found.append(i)
        return set(found[2:])

    def _idle(self) -> list[int]:
        places = {i for role, i in self.places.items() if role in self.used} | self.claimed
        return [i for i in range(len(self.table.header)) if i not in places]

    def lacking(self, what: str, role: str) -> InputError:
        """The error for a table that has no column for something that it needs."""
        separator = self.description.options.separator
        if separator and len(self.table.header) == 1:
            return InputError(f"The separator {quoted(separator)} parts no row into columns.")
        if not len(self):
            return InputError("The file has a header but no rows of data.")
        if role in self.places:
            return InputError(f"Column {quoted(self.header(role))} gives no row a {role}.")
        text = f"No column gives {what}. Found: {listed(self.table.header, 40)}. "
        text += "Say which column holds what" + remedy(columns={role: "HEADER"})
        if role in GIRTHS:
            text += ", or that it is a girth" + remedy(columns={GIRTHS[role]: "HEADER"})
        return Question(text + ".", role=role)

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


def _one_column(table: Table, description: Description, role: str) -> int:
    """The column of `role`. Several that headers name must agree, unless they are empty."""
    places = description.places[role]
    if len(places) == 1 or role == "point":
        return places[-1]
    if role in description.given:
        raise InputError(f"Only one column can hold the {role}.")
    filled = [i for i in places if not all(map(numbers.is_missing, table.column(i)))]
    if all(table.column(i) == table.column(filled[0]) for i in filled[1:]):
        return (filled or places)[0]
    headers = [table.header[i] for i in filled]
    answers = [
        Answer(f"Take {quoted(table.header[i])}", columns={role: table.spelt(i)})
        for i in filled[:8]
    ]
    if description.kind == "tally" and can_stand_side_by_side(role) and name_years(headers):
        answers.insert(0, Answer("Each is a visit", columns={role: table.spelt(*filled)}))
    text = f"The columns {listed(headers)} could each be the {role}."
    raise Question(text, answers, [index + 1 for index in filled], [role, UNUSED])
