"""A saved description, turned into an upload's own choices, so that each can be corrected."""

from dataclasses import replace
from typing import Any

from cwdcore.errors import InputError
from cwdcore.files.describe.roles import UNUSED
from cwdcore.files.describe.saved import load_description
from cwdcore.files.describe.sheets import table_of
from cwdcore.files.headers import folded
from cwdcore.files.options import ReadOptions
from cwdcore.files.questions import Answer
from cwdcore.files.tables.document import Document
from cwdcore.files.tables.filters import filters_of
from dashboard.pages.field.dialogue import CHOICES
from dashboard.pages.field.tally_design import TallyDesign
from dashboard.pages.field.upload import SCATTER, Upload


def described(upload: Upload, document: Document, data: bytes) -> Upload:
    """`upload` as the description in `data` has it read. One that does not fit is refused."""
    saved = load_description(data)
    if (saved.kind == "tally") != (upload.kind == "tally"):
        topic = "Your tally" if saved.kind == "tally" else "Your stems"
        raise InputError(f"This description is for a file that is opened under {topic}.")
    options = ReadOptions.of(saved.options)
    table = table_of(document, saved.kind, saved.method, options)
    saved.check_fits(table)
    rest: dict[str, Any] = {**saved.options}
    for name in ("column_units", "file_units", "assumed", "points", "units", "rng", "tract"):
        rest.pop(name, None)
    # Next year's file may lack a column that was not used.
    present = set(map(folded, table.header))
    parts = str(options.columns.get(UNUSED, "")).split("+")
    unused = "+".join(part for part in parts if part.isdecimal() or folded(part) in present)
    rest["columns"] = {**options.columns, UNUSED: unused}
    choices = {key: upload.choice(key) for key in SCATTER}
    choices |= {key: _typed(key, rest.pop(key)) for key in CHOICES if key in rest}
    if len(filters := filters_of(table, options)) == 1 and len(filters[0].values) == 1:
        column, sign, (value,) = filters[0]
        choices |= {"column": str(column + 1), "sign": "" if sign == "=" else sign, "value": value}
        del rest["where"]
    if len(by := [i for name in options.listed("by") for i in table.find_all(name)]) == 1:
        choices["by"] = str(by[0] + 1)
        del rest["by"]
    design = None
    if saved.method:
        stated = frozenset(saved.method.settings()) - set(options.assumed or ())
        design = TallyDesign.of(saved.method, options.points or 0, stated)
    units = {table.find(name) + 1: unit for name, unit in options.column_units.items()}
    upload = Upload(
        upload.name, upload.file, options.assumed_units, saved.kind, design,
        choices={key: value for key, value in choices.items() if value}, made_up=upload.made_up,
    ).answering(Answer("As the description says", **rest), table.header)  # fmt: skip
    return replace(upload, column_units=units)


def _typed(key: str, value: Any) -> str:
    """An option as a visitor would type it."""
    if isinstance(value, dict):
        value = [f"{name}={each}" for name, each in value.items()]
    if isinstance(value, list | tuple):
        return (" " if key == "missing" else "; ").join(map(str, value))
    return "yes" if value is True else str(value or "")
