"""The table of columns: what each is read as and who said so, with the menus that correct it."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from markupsafe import Markup

from cwdcore.files.describe.description import HEADER, INVENTORY, USER, VALUES, Column
from cwdcore.files.describe.roles import (
    UNUSED,
    can_stand_side_by_side,
    label_of_role,
    roles_on_offer,
    units_on_offer,
)
from cwdcore.units import counted
from dashboard.pages.field import dialogue
from dashboard.pages.field.outcome import ReadResult
from dashboard.pages.field.upload import Upload
from dashboard.ui.controls import button, folded
from dashboard.ui.markup import box, join, tag

_WIDE = 15
"""A file with more columns folds away those that a header or an inventory shows to be unused."""
_MOST_ASKED = 6
"""How many menus and answers a question has, before the visitor asks for all of the menus."""
_SAID_BY = {HEADER: "its header", INVENTORY: "the inventory", USER: "you", VALUES: "its values"}
_BESIDE = {"pieces": "another piece", "visits": "another visit", "strata": "another stratum"}


def columns_card(
    outcome: ReadResult[Any], upload: Upload, effect: str = "", notes: Sequence[str] = ()
) -> Markup:
    """The table under the `effect` of reading the file so. Its rows and `notes` are folded."""
    shown: list[Column] = []
    unused = []
    for column in outcome.columns:
        is_plain = column.role == UNUSED and column.said_by != USER
        if is_plain and len(outcome.columns) > _WIDE and column.number not in outcome.doubted:
            unused.append(column)
        elif column.role or column.number in outcome.doubted or len(shown) < dialogue.MOST_COLUMNS:
            shown.append(column)
    title = f"{counted(len(unused), 'column')} not used"
    content = (
        shown and _table(outcome, upload, shown),
        unused and folded(title, _table(outcome, upload, unused[: dialogue.MOST_COLUMNS])),
        shown and _rows(outcome),
        dialogue.folded_notes(notes),
    )
    said = "Your answers: " + "; ".join(answer.label for answer in upload.answers)
    tools = (
        bool(upload.answers) and button("Answer again", "answer", upload.desk, -1, help=said),
        shown
        and button("Done" if upload.editing else "Change columns", "edit_columns", upload.desk),
    )
    menus = ".field-menus" if upload.editing else ""
    scroller = dialogue.region(f"div.field-scroll{menus}", "Columns", content)
    css = "field-file" if effect and not upload.editing else "field-file.field-first"
    return box(
        join(upload.name[:80]), tag("p.field-effect", effect), scroller, css=css, tools=tools
    )


def _asked(outcome: ReadResult[Any]) -> Sequence[int]:
    """The numbers of the few columns whose menus are likeliest to settle a refusal."""
    if outcome.doubted or outcome.answers or not outcome.refusal:
        return outcome.doubted[: max(_MOST_ASKED - len(outcome.answers), 1)]
    if outcome.faulty:
        # Each of these has two menus.
        return [c.number for c in outcome.columns if can_stand_side_by_side(c.role)][
            : _MOST_ASKED // 2
        ]
    return [c.number for c in outcome.columns if c.role in ("", UNUSED)][:_MOST_ASKED]


def _table(outcome: ReadResult[Any], upload: Upload, columns: Sequence[Column]) -> Markup:
    asked = _asked(outcome)

    def row(column: Column) -> Markup:
        in_doubt = column.number in outcome.doubted
        key, name = f"{upload.desk}.{column.number}", column.header[:80]
        role: object = label_of_role(column.role) if column.role else "?"
        unit: object = column.unit
        if upload.editing or column.number in asked:
            role = _menu(key, f"What {name} holds", column.role, _roles(outcome, upload, column))
            if units := units_on_offer(column.role):
                # An assumed unit can be confirmed by choosing it.
                guess, chosen = (column.unit, "") if column.unit_is_assumed else ("", column.unit)
                choices = {each: each or f"{guess}?" for each in ("", *units, chosen)}
                unit = _menu(f"{key}.unit", f"The unit of {name}", chosen, {"": choices})
        return tag(
            "tr",
            tag("th", name, tag("small", column.values), scope="row"),
            tag("td.field-role", role, column.use and tag("small", column.use)),
            tag("td", unit, column.unit_is_assumed and tag("small", "assumed")),
            tag("td", tag("b", "in doubt") if in_doubt else _SAID_BY.get(column.said_by, "nobody")),
            data_id=column.number,
            data_read=column.role not in ("", UNUSED),
            data_doubt=in_doubt,
        )

    names = "Column", "Read as", "Unit", "Said by"
    head = tag("thead", tag("tr", (tag("th", name, scope="col") for name in names)))
    return tag("table.field-columns", head, tag("tbody", map(row, columns)), data_about=upload.file)


def _roles(outcome: ReadResult[Any], upload: Upload, column: Column) -> dict[str, dict[str, str]]:
    """The labels of a column's possible roles, in groups. The likeliest come first."""
    roles = {role: label_of_role(role) for role in roles_on_offer(upload.kind, upload.method)}
    likely = outcome.likely if column.number in outcome.doubted else ()
    taken = dict.fromkeys(c.role for c in outcome.columns if c.number != column.number)
    groups = {
        "Likely": {role: roles.pop(role) for role in likely if role in roles},
        "": {"": "?", **{role: roles.pop(role) for role in {UNUSED} & roles.keys()}},
        **_beside(role for role in taken if role in upload.mapping),
        "Read as": dict(sorted(roles.items(), key=lambda each: each[1])),
    }
    return groups | _beside(taken)


def _beside(roles: Iterable[str]) -> dict[str, dict[str, str]]:
    """For each measurement among `roles`, the ways in which another column can hold it too."""
    groups = {}
    for role in filter(can_stand_side_by_side, roles):
        label = label_of_role(role)
        beside = {f"{role}+{kind}": f"{label} of {what}" for kind, what in _BESIDE.items()}
        groups[f"Beside the other {label.lower()}"] = beside
    return groups


def _menu(key: str, label: str, chosen: str, groups: Mapping[str, Mapping[str, str]]) -> Markup:
    parts: list[object] = []
    for title, choices in groups.items():
        own = [tag("option", text, value=v, selected=v == chosen) for v, text in choices.items()]
        parts.append(tag("optgroup", own, label=title) if title and own else own)
    return tag(
        "select", parts, data_key=key, data_act="choose", data_value=chosen, aria_label=label
    )


def _rows(outcome: ReadResult[Any]) -> Markup:
    """The first rows, or those from just above the one that a refusal names."""
    most = dialogue.MOST_COLUMNS
    names = "Row", *(name[:80] for name in outcome.header[:most])
    head = tag("thead", tag("tr", (tag("th", name, scope="col") for name in names)))
    body = (
        tag(
            "tr",
            tag("th", number, scope="row"),
            (tag("td", cell[:80]) for cell in cells[:most]),
            data_faulty=number == outcome.faulty,
        )
        for number, cells in outcome.rows.items()
    )
    title = f"Rows ({len(outcome.rows)} of {outcome.count:,})"
    if outcome.faulty in outcome.rows:
        title = f"Row {outcome.faulty}, and those around it"
    rows = dialogue.region("div.table.field-rows", "Rows", tag("table", head, tag("tbody", body)))
    return folded(title, rows)
