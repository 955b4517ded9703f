"""A file as it was understood, with the controls that settle what it leaves open."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from markupsafe import Markup

from cwdcore.files.options import DECIMALS, UNIT_CHOICES
from cwdcore.files.vocabulary import ROLES
from cwdcore.parameters import Choice, Parameter
from dashboard.pages.field.upload import Desk, without_flags
from dashboard.ui.controls import control, folded, heading
from dashboard.ui.markup import box, join, note, tag

MOST_COLUMNS = 80
ACCEPT = ".csv,.tsv,.txt,.dat,.prn,.tab,.xlsx,.xlsm,.xls,.json,text/plain"
_ENCODINGS = {
    "utf-8": "UTF-8", "cp1252": "Western", "cp1250": "Central European", "cp1257": "Baltic",
    "cp1251": "Cyrillic", "cp1253": "Greek", "cp1254": "Turkish", "mac_roman": "Old Mac",
    "cp850": "DOS", "cp932": "Japanese", "gb18030": "Chinese",
}  # fmt: skip
_LONG_DECIMALS = re.compile(r"^(-?\d+[.,]\d{3})\d{5,}$")
_BREAST_HEIGHTS = {"1.3": "1.3 m", "1.3716": "4.5 ft", "1.4": "1.4 m"}
_UNIT_LABELS = {
    "diameter": "Diameters",
    "length": "Lengths",
    "position": "Positions",
    "angle": "Angles",
}


def reading_controls(desk: Desk[Any], stems: str, kinds: Iterable[str] = UNIT_CHOICES) -> Markup:
    """Sheet, units, filter and the rarer choices: those of the command line's flags."""
    upload, outcome = desk.upload, desk.outcome
    if upload is None:
        return Markup()

    def menu(key: str, label: str, help: str, unset: str, choices: Mapping[str, str]) -> Markup:
        choice = Choice(label, "", help, key=f"{desk.name}.{key}", choices={"": unset, **choices})
        return control(choice, upload.choice(key), "metric", action="choose")

    def same(names: Iterable[str]) -> dict[str, str]:
        return {name: name[:60] for name in names}

    sheets, columns = upload.document.sheets, outcome.header[:MOST_COLUMNS]
    codes = Parameter(
        "Missing", "", "More codes for a missing value, with spaces between them.",
        key=f"{desk.name}.missing",
    )  # fmt: skip
    return join(
        len(sheets) > 1 and menu("sheet", "Sheet", "Which sheet to read.", "Find it", same(sheets)),
        heading("Units in the file"),
        (
            menu(
                f"{kind}_unit", _UNIT_LABELS[kind], f"The unit of every {kind} in the file.",
                "As headers say", same(UNIT_CHOICES[kind]),
            )
            for kind in kinds
        ),
        heading("Rows"),
        menu(
            "column", "Filter by", "Keep only the rows with one value in this column.", "Nothing",
            {str(number): name[:60] for number, name in enumerate(columns, 1)},
        ),
        upload.choice("column")
        and menu("value", "Keep", "The value of the rows to keep.", "All", same(outcome.values)),
        folded(
            "More about the file",
            menu("decimal", "Decimals", "The decimal mark.", "Find it", same(DECIMALS)),
            not sheets and menu("encoding", "Letters", "The encoding.", "Find it", _ENCODINGS),
            stems == "trees"
            and menu("breast_height", "Dbh at", "Breast height.", "As is usual", _BREAST_HEIGHTS),
            control(codes, upload.choice("missing"), "metric", action="choose"),
        ),
    )  # fmt: skip


def _short(cell: str) -> str:
    return _LONG_DECIMALS.sub(r"\1…", cell[:80])


def preview(desk: Desk[Any], roles: Sequence[str]) -> Markup:
    """The first rows, under a menu for each column."""
    outcome, name = desk.outcome, desk.upload.name if desk.upload else ""
    numbers = range(1, min(len(outcome.header), MOST_COLUMNS) + 1)

    def head(number: int) -> Markup:
        header, held = outcome.header[number - 1][:80], outcome.roles.get(number, "")
        labels = {"": "Not used", **{role: ROLES[role].label for role in roles}}
        options = (
            tag("option", labels[role], value=role, selected=role == held) for role in labels
        )
        menu = tag(
            "select",
            options,
            data_key=f"{desk.name}.{number}", data_act="choose", data_value=held,
            data_read=bool(held), aria_label=f"What {header} holds",
        )  # fmt: skip
        return tag("th", menu, header, scope="col", title=header)

    body = (
        tag(
            "tr",
            tag("th", row, scope="row"),
            (tag("td", _short(cells[n - 1]), data_unread=n not in outcome.roles) for n in numbers),
            data_faulty=row == outcome.faulty,
        )
        for row, cells in outcome.rows.items()
    )
    top = tag("tr", tag("th", "Row", scope="col"), map(head, numbers))
    table = tag("table", tag("thead", top), tag("tbody", body))
    region = tag("div.table.field-preview", table, role="region", aria_label="Preview", tabindex=0)
    some = f"{len(outcome.rows)} of " * (len(outcome.rows) < outcome.count)
    count = outcome.header and tag("p.note.field-count", f"{some}{outcome.count:,} rows")
    return box(join(name[:80]), outcome.header and region, tools=count)


def refusal(desk: Desk[Any], consequence: str = "") -> Markup | None:
    """Why the file cannot be used as it stands."""
    text = desk.outcome.refusal
    return tag("p.field-refusal", f"{text} {consequence}", role="alert") if text else None


def notes_box(notes: Sequence[str]) -> Markup:
    """All that was assumed or skipped."""
    # The preview's menus already show how the columns were read.
    notes = [text for text in notes if not text.startswith(("Read '", "Not used: "))]
    items = tag("ul.field-notes", (tag("li", without_flags(text)) for text in notes))
    scroller = tag("div.field-scroll", items, role="region", aria_label="Notes", tabindex=0)
    title = f"Notes ({len(notes)})" if notes else "Notes"
    return box(title, scroller if notes else note("Nothing had to be assumed or skipped."))
