"""What a table is taken to hold: a value that is shown, corrected, saved and used again."""

import json
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import Any, NamedTuple, Self

from cwdcore.disk import write_file
from cwdcore.display.base import Tabular
from cwdcore.display.parts import (
    NamedValue,
    Overview,
    columns_of,
)
from cwdcore.files.describe.roles import GIRTHS, UNUSED
from cwdcore.files.headers import understand
from cwdcore.files.options import ReadOptions
from cwdcore.methods.base import Method

FORMAT, VERSION = "cwdlab description", 1

HEADER, INVENTORY, USER = "header", "inventory", "user"
"""Who can give a column its role."""
VALUES = "values"
"""Rows that plainly are the stations or sections of a stem are read as such under any header."""

_NOT_SAVED = ("units", "rng", "tract", "strict")
"""Options that belong to one reading, and not to the file."""


class Column(NamedTuple):
    """One row of the table of columns. Its `role` is empty if nobody has said what it holds.

    Attributes
    ----------
    number
        Its place in the file, from 1.
    values
        Its first different values, as they are written.
    said_by
        ``"header"``, ``"inventory"``, ``"user"`` or ``"values"``.
    unit_is_assumed
        Whether neither the file nor the user gave the `unit`.
    use
        What else the column serves for, such as ``"filter"`` or ``"groups"``.
    """

    number: int
    header: str
    values: str
    role: str = ""
    unit: str = ""
    said_by: str = ""
    unit_is_assumed: bool = False
    use: str = ""

    @property
    def read_as(self) -> str:
        """Such as "diameter, cm (assumed)", or a question mark."""
        unit = f"{self.unit} (assumed)" if self.unit_is_assumed else self.unit
        role = "" if self.use and self.role == UNUSED else self.role
        return ", ".join(filter(None, (role, unit, self.use))) or "?"


@dataclass(frozen=True, repr=False)
class Description(Tabular):
    """How a table is read. `columns` is what a user sees of it, and ``print`` shows that.

    In its data frame, a row is one of the `columns`.

    Attributes
    ----------
    kind, method, options
        ``"logs"``, ``"trees"`` or ``"tally"``; how a tally was made; and all that the user said.
    places
        The indices of each role's columns. A role that the user has ruled out has none.
    said_by
        By index, who gave a column its role. One that is here and in no place is unused.
    units, own_units, assumed_units
        By index: the units that are stated; those of them that the user gave the column itself;
        and those that nothing states.
    uses
        By index, `Column.use`.
    girths
        The indices of the diameters that were measured round the stem.
    effect
        What the table gives when it is read so, such as "16 plots; 412 trees".
    questions
        What is still open, led by any reason why the table gives nothing yet.
    """

    kind: str
    method: Method[Any] | None
    options: ReadOptions
    header: tuple[str, ...]
    first_values: tuple[str, ...]
    places: Mapping[str, tuple[int, ...]]
    said_by: Mapping[int, str]
    units: Mapping[int, str] = field(default_factory=dict)
    own_units: Mapping[int, str] = field(default_factory=dict)
    assumed_units: Mapping[int, str] = field(default_factory=dict)
    uses: Mapping[int, str] = field(default_factory=dict)
    girths: frozenset[int] = frozenset()
    effect: str = ""
    questions: tuple[str, ...] = ()

    @property
    def columns(self) -> tuple[Column, ...]:
        """Each column, with what it is read as and who said so."""
        return tuple(map(self._column, range(len(self.header))))

    def _column(self, index: int) -> Column:
        said_by = self.said_by.get(index, "")
        role = next((role for role, at in self.places.items() if index in at), "")
        if index in self.girths:
            role = GIRTHS.get(role, role)
        unit = self.units.get(index) or self.assumed_units.get(index, "")
        return Column(
            number=index + 1,
            header=self.header[index],
            values=self.first_values[index],
            role=role or (UNUSED if said_by else ""),
            unit=unit if role else "",
            said_by=said_by,
            unit_is_assumed=bool(role and unit) and index not in self.units,
            use=self.uses.get(index, ""),
        )

    @property
    def given(self) -> set[str]:
        """The roles that the user or an inventory has named or ruled out."""
        said = (USER, INVENTORY)
        return {role for role, at in self.places.items() if not at or self.said_by[at[0]] in said}

    def with_roles(self, roles: Mapping[str, int], said_by: str) -> Self:
        """A copy in which some columns, by their indices, have these roles and no others."""
        moved, places = set(roles.values()), {}
        for role, at in self.places.items():
            left = tuple(index for index in at if index not in moved)
            if left or not at:
                places[role] = left
        places |= {role: (index,) for role, index in roles.items()}
        changed = {i: said_by for role, i in roles.items() if i not in self.places.get(role, ())}
        headings = {i: understand(self.header[i]) for i in changed}
        return replace(
            self,
            places=places,
            said_by={**self.said_by, **changed},
            units={i: each.unit for i, each in headings.items() if each.unit} | dict(self.units),
            girths=self.girths | {i for i, each in headings.items() if each.girth},
        )

    def to_json(self) -> dict[str, Any]:
        """What `save` writes. Of the table's cells, it holds none but the headers."""
        usual = ReadOptions()
        options = {
            each.name: getattr(self.options, each.name)
            for each in fields(usual)
            if each.name not in _NOT_SAVED
            and getattr(self.options, each.name) != getattr(usual, each.name)
        }
        shown = ("header", "role", "unit", "said_by")
        return {
            "format": FORMAT,
            "version": VERSION,
            "kind": self.kind,
            "method": self.method and {"name": self.method.name, **self.method.settings()},
            "options": options | {"file_units": self.options.assumed_units},
            "columns": [{key: getattr(each, key) for key in shown} for each in self.columns],
        }

    def dumps(self) -> str:
        """The text of the file that `save` writes."""
        return json.dumps(self.to_json(), indent=2, ensure_ascii=False) + "\n"

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the description as JSON, for the option ``description`` of any reader.

        Parameters
        ----------
        path : str or path
            The file, which is replaced if it is there.

        Examples
        --------
        >>> import cwdcore as cwd
        >>> from tempfile import TemporaryDirectory
        >>> sheet = b"tag,round (cm)\\n1,94\\n2,63"
        >>> with TemporaryDirectory() as folder:
        ...     cwd.describe(sheet, kind="trees", columns={"girth": 2}).save(f"{folder}/mine.json")
        ...     len(cwd.read_trees(sheet, description=f"{folder}/mine.json"))
        2
        """
        write_file(Path(path), self.dumps().encode())

    def table(self, columns: Sequence[Column] = ()) -> list[str]:
        """The table of all columns, or of some `columns`, as aligned lines of text."""
        rows = [("column", "values", "read as", "said by")]
        rows += [(c.header[:30], c.values, c.read_as, c.said_by) for c in columns or self.columns]
        widths = [max(map(len, cells)) for cells in zip(*rows, strict=True)]
        return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]

    def __str__(self) -> str:
        return "\n\n".join(filter(None, ("\n".join(self.table()), self.effect, *self.questions)))

    def _table(self) -> list[NamedValue]:
        rows = [column._asdict() for column in self.columns]
        return columns_of(rows, dict.fromkeys(Column._fields, ""))

    def _headline(self) -> str:
        return f"Description of {self.kind}: {self.effect or 'with open questions'}"

    def _overview(self) -> Overview:
        columns, names = self.columns, ("header", "values", "read_as", "said_by")
        shown = [NamedValue(name, [getattr(column, name) for column in columns]) for name in names]
        return Overview(columns=shown, notes=self.questions)
