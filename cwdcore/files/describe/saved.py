"""A saved description, read back for another file. docs/file-formats.md has its format."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

from cwdcore.errors import Caution, InputError, listed, quoted, remedy, unknown
from cwdcore.files.describe.description import FORMAT, HEADER, VERSION, Description
from cwdcore.files.describe.roles import KINDS, UNUSED
from cwdcore.files.headers import folded
from cwdcore.files.options import ReadOptions
from cwdcore.files.questions import Answer
from cwdcore.files.tables.json_text import parsed
from cwdcore.files.tables.table import Table
from cwdcore.methods.base import Method
from cwdcore.methods.registry import method_class

MAX_DESCRIPTION_BYTES = 1 << 20

DescriptionSource: TypeAlias = Description | Mapping[str, Any] | str | os.PathLike[str] | bytes
"""A description, what its ``to_json`` gives, or the path or the bytes of its file."""


class SavedDescription(NamedTuple):
    """What a description says, apart from the table that it was made of.

    `columns` has each column's header, its role, and who said so.
    """

    kind: str
    method: Method[Any] | None
    options: dict[str, Any]
    columns: list[tuple[str, str, str]]

    def under(self, options: Mapping[str, Any]) -> dict[str, Any]:
        """The saved options, with any of `options` in their place.

        Columns add to the saved ones, and an empty text takes an option back.
        """
        merged = dict(self.options)
        for name, value in options.items():
            if name == "columns" and isinstance(value, Mapping):
                merged[name] = _columns_under(merged.get(name, {}), value)
            elif name in ("column_units", "stratum_areas") and isinstance(value, Mapping):
                merged[name] = {**merged.get(name, {}), **value}
            elif name == "assumed" or (value not in (None, (), []) and value is not False):
                merged[name] = value
        return {name: value for name, value in merged.items() if value != ""}

    def fitted(self, table: Table, options: ReadOptions) -> ReadOptions:
        """`options` without the unused columns that `table` lacks. Any other must be there."""
        present = set(map(folded, table.header))
        for header, role, _ in self.columns:
            if role not in ("", UNUSED) and folded(header) not in present:
                raise InputError(
                    f"The description does not fit this file: it reads column {quoted(header)} as "
                    f"the {role}, and there is none. Found: {listed(table.header, 40)}. "
                    "Give the column its old name, or read the file without the description."
                )
        gone = {folded(header) for header, _, _ in self.columns} - present
        unused = str(options.columns.get(UNUSED, "")).split("+")
        left = "+".join(name for name in unused if folded(name) not in gone)
        columns = {role: name for role, name in options.columns.items() if role != UNUSED}
        across = [name for name in options.listed("across") if folded(name) not in gone]
        return replace(options, columns=columns | ({UNUSED: left} if left else {}), across=across)

    def roles_by_header(self, table: Table) -> dict[int, str]:
        """By index, the roles that headers gave then. A later vocabulary cannot change them."""
        indices = {folded(header): i for i, header in reversed(list(enumerate(table.header)))}
        return {
            indices[folded(header)]: role
            for header, role, said_by in self.columns
            if said_by == HEADER and role != UNUSED
        }

    def warnings(self, table: Table, options: ReadOptions) -> list[Caution]:
        """What may have changed in `table` since the description was saved."""
        seen, found = {folded(header) for header, _, _ in self.columns}, []
        if new := [header for header in table.header if folded(header) not in seen]:
            text = f"New since the description was saved: {listed(new, 5)}. Such a column is left "
            found.append(Caution(text + "out, unless its header names a role."))
        if (options.points or 0) > 1 and options.points == self.options.get("points"):
            text = f"The description says that {options.points} points were visited. If that has "
            found.append(Caution(text + "changed, give the number", remedy(points=...), "."))
        return found


def _columns_under(saved: Mapping[str, str], given: Mapping[str, Any]) -> dict[str, Any]:
    """A column that is `given` a role loses its `saved` one. Unused columns add up."""
    named = {folded(part) for name in given.values() for part in str(name).split("+")} - {""}
    kept = {}
    for role, name in saved.items():
        if left := [part for part in str(name).split("+") if folded(part) not in named]:
            kept[role] = "+".join(left)
    return dict(Answer("", columns=given).added_to({"columns": kept})["columns"])


def load_description(source: DescriptionSource) -> SavedDescription:
    """Read a description. Anything else, or one of a later version, is refused."""
    if isinstance(source, str | os.PathLike):
        with Path(source).open("rb") as file:
            source = file.read(MAX_DESCRIPTION_BYTES + 1)
    saved: Any = source.to_json() if isinstance(source, Description) else source
    if isinstance(saved, bytes):
        if len(saved) > MAX_DESCRIPTION_BYTES:
            raise InputError(f"A description has at most {MAX_DESCRIPTION_BYTES >> 20} MB.")
        saved = parsed(saved, "This description is not valid JSON")
    if not isinstance(saved, Mapping) or saved.get("format") != FORMAT:
        raise InputError(f'This is not a description: it lacks "format": "{FORMAT}".')
    if saved.get("version") != VERSION:
        raise InputError(
            f"This description has version {quoted(saved.get('version'))}, but this cwdlab reads "
            f"version {VERSION}. A newer cwdlab may open it."
        )
    try:
        return _checked(saved)
    except (KeyError, TypeError, AttributeError) as error:
        raise InputError(f"This description is damaged: {error!r}.") from None


def _checked(saved: Mapping[str, Any]) -> SavedDescription:
    if saved["kind"] not in KINDS:
        raise unknown("kind of table", saved["kind"], KINDS)
    method = None
    if settings := saved["method"]:
        method = method_class(settings["name"]).from_settings(settings)
    options = {**saved["options"]}
    ReadOptions.of(options)
    columns = [(str(c["header"]), str(c["role"]), str(c["said_by"])) for c in saved["columns"]]
    return SavedDescription(saved["kind"], method, options, columns)
