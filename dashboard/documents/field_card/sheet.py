"""The card's blank tally sheet, and the command that reads it back."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from markupsafe import Markup

from cwdcore.files.vocabulary import ROLES
from cwdcore.methods.base import Method
from cwdcore.methods.field.instructions import LINE_LENGTH, Measurement, Setup
from cwdcore.methods.plugins import LOADED
from cwdcore.methods.registry import METHODS, protocol, tally_methods
from cwdcore.shell import shell_word
from cwdcore.stems.trees import BREAST_HEIGHT
from cwdcore.units import conversion
from dashboard.documents.field_card.tables import row
from dashboard.ui.markup import join, rich, tag

_ROWS = 18


def _heading(measure: Measurement, units: str) -> str:
    name = ROLES[measure.column].label if measure.column in ROLES else measure.column
    return f"{name} ({conversion(measure.unit, units)[0]})" if measure.unit else name


def blank_sheet(measures: Sequence[Measurement], extras: Sequence[str], units: str) -> Markup:
    """Rows under the headers that `cwdlab tally` reads, each with its symbol."""
    written = {_heading(m, units): m.symbol for m in measures if m.column}
    if not any(m.column and m.unit in ("m", "cm") and m != LINE_LENGTH for m in measures):
        # Something has to tell a tallied stem from an empty point.
        written = {"Tag": "", **written}
    columns = {"Point": "", **written, **dict.fromkeys(extras, "")}
    if len(columns) < 7:
        columns["Remarks"] = ""
    head = [tag("tr", (tag("th", text, scope="col") for text in columns))]
    if any(columns.values()):
        head.append(tag("tr.symbols", (tag("td", rich(name)) for name in columns.values())))
    table = "table.crowded" if len(columns) > 7 else "table"
    return join(
        tag("p.blanks", (tag("span", name) for name in ("Site", "Date", "Crew"))),
        tag(table, tag("thead", head), tag("tbody", [row([""] * len(columns))] * _ROWS)),
    )


def tally_flags(options: Mapping[str, object], digits: int) -> list[str]:
    """Each option of `cwdlab tally` with its value, and any plug-in that their method needs."""
    flags = []
    for key, value in options.items():
        text = f"{value:.{digits}g}" if isinstance(value, float) else value
        flags.append(f"--{key.replace('_', '-')} {text}")
    for plugin, methods in LOADED.items():
        if METHODS.get(str(options.get("method"))) in methods and not plugin.package:
            flags.append(f"--plugin {shell_word(Path(plugin.path).name)}")
    return flags


def reading_command(method: Method[Any], setup: Setup) -> Markup | None:
    """The command that does the sums from a typed-in sheet, if there is one."""
    if method.name not in tally_methods():
        return None
    values = method.settings()
    given = {p.key: p.express(values[p.key], setup.units) for p in protocol(method).parameters()}
    if method.kind == "trees":
        given["breast_height"] = BREAST_HEIGHT.express(setup.breast_height, setup.units)
    given = {"method": method.name, **({"units": "us"} if setup.units == "us" else {}), **given}
    flags = tally_flags(given, digits=5)
    command = tag("code", "cwdlab tally sheet.csv", ((" ", tag("span", flag)) for flag in flags))
    return tag("p.command", "Or type the sheet in, and run ", command)
