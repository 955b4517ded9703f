"""From a table, its headers and what the user says to a `Description`."""

from dataclasses import replace
from typing import Any

from cwdcore.errors import InputError, quoted, unknown
from cwdcore.files.describe import inventories
from cwdcore.files.describe.description import HEADER, INVENTORY, USER, Description
from cwdcore.files.describe.design_headers import LABELS, design_of
from cwdcore.files.describe.matching import candidates, width_and_depth
from cwdcore.files.describe.roles import (
    GIRTHS,
    LOG_DIAMETERS,
    UNUSED,
    design_roles,
    roles_of,
    roles_on_offer,
    units_on_offer,
)
from cwdcore.files.describe.saved import SavedDescription
from cwdcore.files.describe.topics import is_known_header
from cwdcore.files.headers import folded, understand, unit_named
from cwdcore.files.options import ReadOptions
from cwdcore.files.tables.filters import filters_of
from cwdcore.files.tables.labels import Labels
from cwdcore.files.tables.numbers import is_number
from cwdcore.files.tables.table import Table
from cwdcore.files.vocabulary import ROLES
from cwdcore.methods.base import Method

_ONLY_WHEN_NAMED = ("site", "line", "visit", "slope")
"""A header cannot say that names restart, that lines share a plot, or that a tape sloped."""
_ROWS_SHOWN, _VALUES_SHOWN, _LETTERS_SHOWN = 200, 3, 14


def describe_table(
    table: Table,
    kind: str,
    method: Method[Any] | None,
    options: ReadOptions,
    saved: SavedDescription | None = None,
) -> tuple[Table, Description]:
    """The table as any inventory has it read, and its description.

    The user's word comes first, then a published inventory's, then the headers'.
    """
    if saved:
        table = replace(table, notes=(*table.notes, *saved.warnings(table, options)))
    own = set(options.columns)
    table, method, options = inventories.applied(table, kind, method, options)
    draft = _Draft(table, kind, method)
    for role, name in options.columns.items():
        draft.name(role, name, USER if role in own else INVENTORY)
    draft.take_size_classes(options)
    for index in table.explained:
        draft.said_by.setdefault(index, INVENTORY)
    for index, role in saved.roles_by_header(table).items() if saved else ():
        if index not in draft.said_by and role in draft.on_offer:
            draft.give(role, [index], HEADER)
    draft.read_headers()
    if kind == "logs":
        draft.read_width_and_depth()
    draft.note_uses(options)
    own_units = draft.own_units(options)
    return table, Description(
        kind=kind,
        method=method,
        options=options,
        header=tuple(table.header),
        first_values=first_values(table),
        places=draft.places,
        said_by=draft.said_by,
        units=draft.stated_units(options) | own_units,
        own_units=own_units,
        uses=draft.uses,
        girths=frozenset(draft.girths),
    )


def first_values(table: Table) -> tuple[str, ...]:
    """Each column's first few different values, such as "K1, K2, K3 …"."""
    found = []
    for index in range(len(table.header)):
        cells = dict.fromkeys(row[index] for row in table.rows[:_ROWS_SHOWN] if row[index])
        some = [" ".join(cell.split()) for cell in list(cells)[:_VALUES_SHOWN]]
        some = [c if len(c) <= _LETTERS_SHOWN else c[: _LETTERS_SHOWN - 1] + "…" for c in some]
        text = ("; " if "," in "".join(some) else ", ").join(some)
        found.append(f"{text} …" if len(cells) > _VALUES_SHOWN else text)
    return tuple(found)


def by_header(options: ReadOptions, table: Table) -> ReadOptions:
    """`options` in plain lists, with columns named by header, so that they suit another file."""

    def spelt(name: str | int) -> str:
        return table.spelt(*table.find_all(name))

    return replace(
        options,
        columns={role: spelt(name) for role, name in options.columns.items()},
        column_units={spelt(name): unit for name, unit in options.column_units.items()},
        where=tuple(
            f"{table.spelt(each.column)}{each.sign}{value}"
            for each in filters_of(table, options)
            for value in each.values
        ),
        by=tuple(map(spelt, options.listed("by"))),
        across=tuple(map(spelt, options.listed("across"))),
        missing=tuple(options.listed("missing")),
        size_class=tuple(options.listed("size_class")),
        assumed=None if options.assumed is None else tuple(options.assumed),
    )


class _Draft:
    """The parts of a `Description`, while its columns are being given their roles."""

    def __init__(self, table: Table, kind: str, method: Method[Any] | None) -> None:
        self.table, self.roles = table, roles_of(kind, method)
        self.on_offer = roles_on_offer(kind, method)
        self.of_design = design_roles(method) if kind == "tally" and method else ()
        self.lacks_method = kind == "tally" and method is None
        self.places: dict[str, tuple[int, ...]] = {}
        self.said_by: dict[int, str] = {}
        self.uses: dict[int, str] = {}
        self.girths: set[int] = set()

    def name(self, role: str, name: str | int, said_by: str) -> None:
        """Give `role` to the columns of that `name`. No name rules the role out."""
        if role not in self.on_offer:
            raise unknown("quantity", role, self.on_offer)
        self.give(role, self.table.find_all(name), said_by)

    def give(self, role: str, indices: list[int], said_by: str) -> None:
        self.said_by |= dict.fromkeys(indices, said_by)
        if role == UNUSED:
            return
        if role in GIRTHS.values():
            self.girths.update(indices)
            role = next(each for each in self.roles if GIRTHS.get(each) == role)
        elif role in ROLES and ROLES[role].kind == "diameter":
            self.girths.update(i for i in indices if understand(self.table.header[i]).girth)
        if said_by == HEADER and self._is_given(role):
            for index in indices:
                del self.said_by[index]
        else:
            earlier = self.places.get(role, ()) if said_by == HEADER else ()
            self.places[role] = (*earlier, *indices)

    def _is_given(self, role: str) -> bool:
        at = self.places.get(role)
        return at is not None and (not at or self.said_by[at[0]] != HEADER)

    def take_size_classes(self, options: ReadOptions) -> None:
        """A size class is a column of counts, or else a value in a column of classes."""
        headers = list(map(folded, self.table.header))
        for size in options.size_classes():
            found = {i for i, header in enumerate(headers) if header == folded(size.name)}
            if not found and not is_number(size.name):
                cells = (each for row in self.table.rows[:500] for each in enumerate(row))
                found = {i for i, cell in cells if cell.casefold() == size.name.casefold()}
            self.said_by |= dict.fromkeys(found, USER)
            self.uses |= dict.fromkeys(found, "size class")

    def read_headers(self) -> None:
        """Give each role that is still free to the columns whose headers name it.

        Where several do, all have it, and building asks which is meant.
        """
        self._read_headers_of_pieces()
        every = range(len(self.table.header))
        for role in (each for each in self.of_design if each not in _ONLY_WHEN_NAMED):
            found = [i for i in every if i not in self.said_by and self._names(i, role)]
            if found and role not in self.places:
                self.give(role, found, HEADER)
        for index in every:
            awaits_method = self.lacks_method and design_of(self.table.header[index]).role
            if is_known_header(self.table.header, index) and not awaits_method:
                self.said_by.setdefault(index, HEADER)

    def _read_headers_of_pieces(self) -> None:
        roles = [role for role in self.roles if role in ROLES and role not in self.of_design]
        for role, found in candidates(self.table.header, roles).items():
            found = [i for i in found if i not in self.said_by]
            if role == "point":
                found = [i for i in found if any(self.table.column(i))]
            if found and role not in self.places:
                self.give(role, found[:1] if role in ("id", "species") else found, HEADER)

    def read_width_and_depth(self) -> None:
        """A width and a depth make a sunken log. The width is its diameter, if it has no other."""
        if sides := width_and_depth(self.table.header):
            width, depth = sides
            if self._is_given("depth") or self.said_by.get(depth, HEADER) != HEADER:
                return
            self.places["depth"], self.said_by[depth] = (depth,), HEADER
            if width not in self.said_by and not any(map(self.places.get, LOG_DIAMETERS)):
                self.give("diameter", [width], HEADER)

    def _names(self, index: int, role: str) -> bool:
        """Whether a header names that part of the design. A size must have numbers below it."""
        header = self.table.header[index]
        named = understand(header).role if role == "distance" else design_of(header).role
        if named != role:
            return False
        return role == "stratum" or Labels.of(self.table.column(index)).mostly_numeric

    def note_uses(self, options: ReadOptions) -> None:
        """Columns that the user filters by, groups by or adds across are known to the user."""
        table = self.table
        uses = {each.column: "filter" for each in filters_of(table, options)}
        for option, use in (("by", "groups"), ("across", "added across")):
            uses |= {i: use for name in options.listed(option) for i in table.find_all(name)}
        self.uses |= uses
        in_roles = {index for at in self.places.values() for index in at}
        self.said_by |= dict.fromkeys(uses.keys() - in_roles, USER)

    def stated_units(self, options: ReadOptions) -> dict[int, str]:
        """By index, the unit that the user gives all columns of a kind, or else the header's."""
        found = {}
        for role, at in self.places.items():
            for index in at if units_on_offer(role) else ():
                header = self.table.header[index]
                if role in LABELS:
                    found[index] = design_of(header).in_role(role).written
                elif given := getattr(options, f"{ROLES[role].kind}_unit", None):
                    found[index] = unit_named(str(given)) or ""
                else:
                    found[index] = understand(header).unit or ""
        return {index: unit for index, unit in found.items() if unit}

    def own_units(self, options: ReadOptions) -> dict[int, str]:
        """`column_units` by index. A unit that does not suit its column's role is refused."""
        roles = {index: role for role, at in self.places.items() for index in at}
        found = {}
        for name, unit in options.column_units.items():
            for index in self.table.find_all(name):
                title = quoted(self.table.header[index])
                if not (choices := units_on_offer(roles.get(index, ""))):
                    raise InputError(f"Column {title} has no role that takes a unit.")
                spelt = str(unit).strip()
                found[index] = spelt if spelt in choices else unit_named(spelt) or spelt
                if found[index] not in choices:
                    raise unknown(f"unit for {title}", unit, choices)
        return found
