"""A saved description, turned into an upload's own choices, so that each can be corrected."""

from dataclasses import replace
from typing import Any

from cwdcore.errors import InputError
from cwdcore.files.describe.added_columns import with_added_columns
from cwdcore.files.describe.saved import SavedDescription, load_description
from cwdcore.files.describe.sheets import table_of
from cwdcore.files.headers import folded
from cwdcore.files.options import ReadOptions
from cwdcore.files.questions import Answer
from cwdcore.files.tables.document import Document
from cwdcore.files.tables.filters import filters_of
from cwdcore.files.tables.table import Table
from dashboard.pages.field.dialogue import CHOICES
from dashboard.pages.field.tally_design import TallyDesign
from dashboard.pages.field.upload import SCATTER, Upload

_HELD_ELSEWHERE = "columns", "column_units", "file_units", "assumed", "points", "units", "rng"
"""Options that are neither choices nor answers."""


def described(upload: Upload, document: Document, data: bytes) -> Upload:
    """`upload` as the description in `data` has it read. One that does not fit is refused."""
    saved = load_description(data)
    if (saved.kind == "tally") != (upload.kind == "tally"):
        topic = "Your tally" if saved.kind == "tally" else "Your stems"
        raise InputError(f"This description is for a file that is opened under {topic}.")
    options = ReadOptions.of(saved.options)
    table = with_added_columns(table_of(document, saved.kind, saved.method, options), options)
    options = saved.fitted(table, options)
    choices = {key: upload.choice(key) for key in SCATTER} | _choices(saved, options, table)
    choices = {key: value for key, value in choices.items() if value}
    held = {*choices, *_HELD_ELSEWHERE, "where" if "column" in choices else ""}
    rest = {name: value for name, value in saved.options.items() if name not in held}
    answer = Answer("As the description says", columns=_columns(saved, options, table), **rest)
    design = None
    if saved.method:
        stated = frozenset(saved.method.settings()) - set(options.assumed or ())
        design = TallyDesign.of(saved.method, options.points or 0, stated)
    fresh = Upload(upload.name, upload.file, options.assumed_units, saved.kind, design)
    units = {table.find(name) + 1: unit for name, unit in options.column_units.items()}
    fresh = fresh.answering(answer, table.header)
    return replace(fresh, column_units=units, choices=choices, made_up=upload.made_up)


def _choices(saved: SavedDescription, options: ReadOptions, table: Table) -> dict[str, str]:
    """The options that the page has controls for, among them one filter and one grouping."""
    choices = {key: _typed(key, saved.options[key]) for key in CHOICES if key in saved.options}
    if len(filters := filters_of(table, options)) == 1 and len(filters[0].values) == 1:
        column, sign, (value,) = filters[0]
        if value:
            choices |= {"column": str(column + 1), "sign": sign, "value": value}
    if len(by := [i for name in options.listed("by") for i in table.find_all(name)]) == 1:
        choices["by"] = str(by[0] + 1)
    return {key: value for key, value in choices.items() if (key, value) != ("sign", "=")}


def _columns(saved: SavedDescription, options: ReadOptions, table: Table) -> dict[str, str | int]:
    """The option ``columns``, with the role of each column that has a unit of its own."""
    with_units = {folded(table.header[table.find(name)]) for name in options.column_units}
    columns = {role: name for name, role, _ in saved.columns if folded(name) in with_units}
    return {**columns, **options.columns}


def _typed(key: str, value: Any) -> str:
    """An option as a visitor would type it."""
    if isinstance(value, dict):
        value = [f"{name}={each}" for name, each in value.items()]
    if isinstance(value, list | tuple):
        return (" " if key == "missing" else "; ").join(map(str, value))
    return "yes" if value is True else str(value or "")
