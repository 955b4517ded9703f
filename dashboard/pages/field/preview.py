"""A file as it was understood, with the controls that settle what it leaves open."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from markupsafe import Markup

from cwdcore.errors import Caution, Note, worded
from cwdcore.files.describe.design_headers import LABELS
from cwdcore.files.describe.sheets import ALL
from cwdcore.files.options import DECIMALS, MAX_BYTES, UNIT_CHOICES, VOLUME_RULES
from cwdcore.files.tables.document import SUFFIXES
from cwdcore.files.vocabulary import ROLES
from cwdcore.parameters import Choice, Parameter
from cwdcore.units import counted
from dashboard.pages.field.desk import Desk
from dashboard.pages.field.upload import Upload
from dashboard.ui import controls
from dashboard.ui.controls import button, control, folded, heading
from dashboard.ui.markup import box, join, note, tag

MOST_COLUMNS = 80
_ACCEPT = ",".join([*SUFFIXES, ".json", "text/plain"])
_ENCODINGS = {
    "utf-8": "UTF-8", "cp1252": "Western", "cp1250": "Central European", "cp1257": "Baltic",
    "cp1251": "Cyrillic", "cp1253": "Greek", "cp1254": "Turkish", "mac_roman": "Old Mac",
    "cp850": "DOS", "cp932": "Japanese", "gb18030": "Chinese",
}  # fmt: skip
_LONG_DECIMALS = re.compile(r"^(-?\d+[.,]\d{3})\d{5,}$")
_BREAST_HEIGHTS = {"1.3": "1.3 m", "1.3716": "4.5 ft", "1.4": "1.4 m"}
_SIGNS = {"!=": "It is not", ">=": "At least", ">": "Over", "<=": "At most", "<": "Under"}
_LABELS = {name: role.label for name, role in ROLES.items()} | LABELS
_MENUS = {
    "sheet": ("Sheet", "Which sheet to read.", "Find it"),
    "column": ("Filter by", "Keep only some rows, by this column.", "Nothing"),
    "sign": ("Keep if", "The test.", "It is"),
    "value": ("Value", "Which rows.", "Choose"),
    "volume_rule": ("Volumes", "Your formula for a log's volume.", "By its shape"),
    "decimal": ("Decimals", "The decimal mark.", "Find it"),
    "encoding": ("Letters", "The encoding.", "Find it"),
    "breast_height": ("Dbh at", "Breast height.", "As is usual"),
} | {
    f"{kind}_unit": (f"{kind.title()}s", f"The unit of every {kind} in the file.", "As headers say")
    for kind in UNIT_CHOICES
}
"""The label, the help and the first choice of each menu about reading a file."""
_ENTRIES = {
    "value": ("Number", "In the column's own unit, or a date such as 2021-07-02."),
    "missing": ("Missing", "More codes for a missing value, with spaces between them."),
    "area": ("Plot area", "For a plot of any shape, such as 400 m2 or 0.1 acre."),
    "stand_area": ("Stand area", "For totals, such as 25 ha or 60 acre."),
    "size_class": (
        "Size classes",
        "Each class's header, mean diameter and length of line: 1hr=0.3@2; 10hr=1.4@2",
    ),
}
"""The label and the help of each choice that is typed."""


def menu(
    desk: Desk[Any], key: str, label: str, help: str, unset: str, choices: Mapping[str, str]
) -> Markup:
    """One of the upload's choices, among `choices` and a first that leaves it `unset`."""
    choice = Choice(label, "", help, key=f"{desk.name}.{key}", choices={"": unset, **choices})
    return control(choice, desk.choice(key), "metric", action="choose")


def entry(desk: Desk[Any], key: str) -> Markup:
    """One of the upload's choices, to be typed."""
    label, help = _ENTRIES[key]
    field = Parameter(label, "", help, key=f"{desk.name}.{key}")
    return control(field, desk.choice(key), "metric", action="choose")


def group_menu(desk: Desk[Any], help: str, by_visit: bool) -> Markup:
    """The menu of the column to group by. Without one, the file may still go `by_visit`."""
    return menu(desk, "by", "Group by", help, "Visit" if by_visit else "Nothing", _columns(desk))


def picker(desk: Desk[Any], label: str) -> Markup:
    """The button that opens a file on `desk`."""
    return controls.upload(label, f"{desk.name}_file", MAX_BYTES, _ACCEPT)


def file_buttons(desk: Desk[Any], label: str) -> Markup:
    """The `picker`, with Close beside it; or else with the earlier files that the browser has."""
    if desk.upload:
        close = button("Close", "close_file", desk.name)
        return tag("div.buttons", picker(desk, label), close, data_about=desk.upload.file)
    earlier, help = [], "Open it again, with your answers."
    for each in desk.earlier():
        name = Markup.escape(each.name[:80])
        earlier.append(button(name, "reopen", desk.name, each.file, help=help, css="field-earlier"))
    offer = earlier and (heading("Open again"), earlier, heading("Or try"))
    return join(picker(desk, label), offer)


def _columns(desk: Desk[Any]) -> dict[str, str]:
    """The file's columns, by their numbers, for a `menu`."""
    return {str(n): name[:60] for n, name in enumerate(desk.outcome.header[:MOST_COLUMNS], 1)}


def _same(names: Iterable[str]) -> dict[str, str]:
    return {name: name[:60] for name in names}


def reading_controls(
    desk: Desk[Any], stems: str, kinds: Iterable[str] = UNIT_CHOICES, more: object = None
) -> Markup:
    """Sheet, filter, units and the rarer choices: those of the command line's flags."""

    def choose(key: str, choices: Mapping[str, str]) -> Markup:
        label, help, unset = _MENUS[key]
        return menu(desk, key, label, help, unset, choices)

    sheets = _same(desk.sheets)
    if desk.name == "tally" and len(sheets) > 1:
        sheets.setdefault(ALL, "All that are alike")
    units = (choose(f"{kind}_unit", _same(UNIT_CHOICES[kind])) for kind in kinds)
    keep = entry(desk, "value")
    if desk.choice("sign") in ("", "!="):
        keep = choose("value", _same(desk.outcome.values))
    rules = {rule: f"{rule.title()}'s rule" for rule in VOLUME_RULES}
    return join(
        len(sheets) > 1 and choose("sheet", sheets),
        heading("Rows"),
        choose("column", _columns(desk)),
        desk.choice("column") and (choose("sign", _SIGNS), keep),
        folded("Units in the file", units) if more else (heading("Units in the file"), units),
        folded(
            "More about the file",
            more,
            stems == "logs" and choose("volume_rule", rules),
            choose("decimal", _same(DECIMALS)),
            not sheets and choose("encoding", _ENCODINGS),
            stems == "trees" and choose("breast_height", _BREAST_HEIGHTS),
            entry(desk, "missing"),
        ),
    )


def region(name: str, label: str, content: object) -> Markup:
    """An element that scrolls, and that the keyboard can reach."""
    return tag(name, content, role="region", aria_label=label, tabindex=0)


def _short(cell: str) -> str:
    return _LONG_DECIMALS.sub(r"\1…", cell[:80])


def preview(desk: Desk[Any], upload: Upload, roles: Sequence[str]) -> Markup:
    """The first rows, under what each column is read as."""
    outcome = desk.outcome
    numbers = range(1, min(len(outcome.header), MOST_COLUMNS) + 1)
    labels = {"": "Not used", **{role: _LABELS[role] for role in roles}}

    def head(number: int) -> Markup:
        header, held = outcome.header[number - 1][:80], outcome.roles.get(number, "")
        if not desk.has_menus:
            role = tag("span.field-role", labels.get(held, "Not used"), data_read=bool(held))
            return tag("th", role, header, scope="col", title=header)
        options = (tag("option", text, value=r, selected=r == held) for r, text in labels.items())
        menu = tag(
            "select",
            options,
            data_key=f"{desk.name}.{number}",
            data_act="choose",
            data_value=held,
            data_read=bool(held),
            aria_label=f"What {header} holds",
        )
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
    width = f"--columns:{len(numbers) + 1}"
    table = tag("table", tag("thead", top), tag("tbody", body), style=width, data_about=upload.file)
    scroller = region("div.table.field-preview", "Preview", table)
    rows = counted(outcome.count, "row")
    if len(outcome.rows) < outcome.count:
        rows = f"{len(outcome.rows)} of {rows}"
    said = "Your answers: " + "; ".join(answer.label for answer in upload.answers)
    undo = bool(upload.answers) and button("Answer again", "answer", desk.name, -1, help=said)
    change = not desk.has_menus and button(
        "Change columns", "edit_columns", desk.name, help="Say what each column holds."
    )
    tools = (undo or tag("p.note.field-count", rows), change) if outcome.header else undo
    return box(join(upload.name[:80]), outcome.header and scroller, css="field-file", tools=tools)


def unread(desk: Desk[Any]) -> str:
    """The page's answer while a file gives no result."""
    if not desk.outcome.refusal:
        return "Your file is being read."
    if desk.outcome.answers:
        return "Your file leaves a question open: choose an answer below."
    return "Your file cannot be used yet: see why below, and find units and filters under More."


def refusal(desk: Desk[Any], consequence: str = "") -> Markup | None:
    """Why the file cannot be used as it stands, with a button for each way to settle that."""
    if not (text := desk.outcome.refusal):
        return None
    answers = []
    for i, answer in enumerate(desk.outcome.answers):
        css = "field-unlikely" if answer.unlikely else ""
        answers.append(button(Markup.escape(answer.label), "answer", desk.name, i, css=css))
    return question(f"{text} {consequence}", answers, desk.upload.identity if desk.upload else None)


def question(text: str, answers: Sequence[Markup], about: str | None = None) -> Markup:
    """Something in the visitor's way, with the buttons that settle it."""
    choice = answers and tag("div.field-answers", answers, role="group", aria_label="Answers")
    return tag("div.field-refusal", tag("p", text, role="alert"), choice, data_about=about)


def _on_the_page(text: str) -> str:
    """A reader's note without its remedies, since the page has controls for them."""
    if isinstance(text, Note) and text.code == "assumed_size":
        return f"Check the design beside the file: the estimate assumes {text.facts['size']}."
    return worded(text)


def understood(text: str, notes: Sequence[str]) -> Markup | None:
    """What the file was taken to be, and the warnings among its `notes`."""
    cautions = (_on_the_page(each) for each in notes if isinstance(each, Caution))
    items = [tag("p", tag("b", "Warning: "), words) for words in cautions]
    warnings = items and region("div.field-warnings", "Warnings", items)
    return tag("div.field-understood", text and tag("p", text), warnings) if text or items else None


def notes_box(notes: Sequence[str]) -> Markup:
    """The routine notes on what was assumed or skipped."""
    # The preview's menus already show how the columns were read.
    notes = [text for text in notes if Note(text).code != "columns"]
    notes = [text for text in notes if not isinstance(text, Caution)]
    items = tag("ul.field-notes", (tag("li", _on_the_page(text)) for text in notes))
    scroller = region("div.field-scroll", "Notes", items)
    title = f"Notes ({len(notes)})" if notes else "Notes"
    return box(title, scroller if notes else note("None."))
