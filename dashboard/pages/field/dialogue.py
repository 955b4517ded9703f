"""What is said about a file: the page's questions and warnings, and the visitor's choices."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from markupsafe import Markup

from cwdcore.errors import MOST_WARNINGS, Caution, Note, warnings_first, worded
from cwdcore.files.describe.saved import MAX_DESCRIPTION_BYTES
from cwdcore.files.describe.sheets import ALL
from cwdcore.files.options import DECIMALS, MAX_BYTES, UNIT_CHOICES, VOLUME_RULES
from cwdcore.files.tables.document import SUFFIXES
from cwdcore.files.tables.splitting import SEPARATORS
from cwdcore.parameters import Choice, Parameter
from dashboard.pages.field.desk import Desk
from dashboard.ui import controls
from dashboard.ui.controls import button, control, folded, heading
from dashboard.ui.markup import join, tag

MOST_COLUMNS = 200
_ACCEPT = ",".join([*SUFFIXES, ".json", "text/plain"])
_ENCODINGS = {
    "utf-8": "UTF-8", "cp1252": "Western", "cp1250": "Central European", "cp1257": "Baltic",
    "cp1251": "Cyrillic", "cp1253": "Greek", "cp1254": "Turkish", "mac_roman": "Old Mac",
    "cp850": "DOS", "cp932": "Japanese", "gb18030": "Chinese",
}  # fmt: skip
_BREAST_HEIGHTS = {"1.3": "1.3 m", "1.3716": "4.5 ft", "1.4": "1.4 m"}
_SIGNS = {"!=": "It is not", ">=": "At least", ">": "Over", "<=": "At most", "<": "Under"}
_MENUS = {
    "sheet": ("Sheet", "Which sheet to read.", "Find it"),
    "column": ("Filter by", "Keep only some rows, by this column.", "Nothing"),
    "sign": ("Keep if", "The test.", "It is"),
    "value": ("Value", "Which rows.", "Choose"),
    "volume_rule": ("Volumes", "Your formula for a log's volume.", "By its shape"),
    "separator": ("Separator", "What stands between the cells.", "Find it"),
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
    "stratum_areas": ("Strata", "Each stratum's name and area: old=25 ha; young=10 ha"),
    "plot_below": ("Plot below", "Trees under this dbh, such as 12 cm, were tallied on a plot."),
    "table_rows": ("Table's rows", "From its header to its last row, such as 10-26 or 10-."),
    "size_class": (
        "Size classes",
        "Each class's header, mean diameter and length of line: 1hr=0.3@2; 10hr=1.4@2",
    ),
}
"""The label and the help of each choice that is typed."""
CHOICES = *_MENUS, *_ENTRIES, "big_baf", "side_by_side"
"""The options that an upload holds as choices."""


def menu(
    desk: Desk[Any], key: str, label: str, help: str, unset: str, choices: Mapping[str, str]
) -> Markup:
    """One of the upload's choices, among `choices` and a first that leaves it `unset`."""
    choice = Choice(label, "", help, key=f"{desk.name}.{key}", choices={"": unset, **choices})
    return control(choice, desk.choice(key), "metric", action="choose")


def entry(desk: Desk[Any], key: str, label: str = "") -> Markup:
    """One of the upload's choices, to be typed."""
    usual, help = _ENTRIES[key]
    field = Parameter(label or usual, "", help, key=f"{desk.name}.{key}")
    return control(field, desk.choice(key), "metric", action="choose")


def group_menu(desk: Desk[Any], help: str, by_visit: bool) -> Markup:
    """The menu of the column to group by. Without one, the file may still go `by_visit`."""
    return menu(desk, "by", "Group by", help, "Visit" if by_visit else "Nothing", _columns(desk))


def picker(desk: Desk[Any], label: str) -> Markup:
    """The button that opens a file on `desk`."""
    return controls.upload(label, f"{desk.name}_file", MAX_BYTES, _ACCEPT)


def description_picker(desk: Desk[Any]) -> Markup:
    """The button that reads the open file as a saved description says."""
    action = f"{desk.name}_description"
    return controls.upload("Open a description…", action, MAX_DESCRIPTION_BYTES, ".json")


def description_saver(desk: Desk[Any]) -> Markup | None:
    """The button for Share, once the file has a description."""
    help = "Its columns, units and method, with which to read next year's file."
    save = button("Your file's description", "save_description", desk.name, help=help)
    return save if desk.outcome.description else None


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


def reading_controls(desk: Desk[Any], stems: str, design: object = None) -> Markup:
    """Sheet, filter and the rarer choices, among them some about a tally's `design`."""

    def choose(key: str, choices: Mapping[str, str]) -> Markup:
        label, help, unset = _MENUS[key]
        return menu(desk, key, label, help, unset, choices)

    sheets = _same(desk.sheets)
    if desk.name == "tally" and len(sheets) > 1:
        sheets.setdefault(ALL, "All that are alike")
    # Each column has its own menu of units. These come with a description or an earlier record.
    kinds = [kind for kind in UNIT_CHOICES if desk.choice(f"{kind}_unit")]
    keep = entry(desk, "value")
    if desk.choice("sign") in ("", "!="):
        keep = choose("value", _same(desk.outcome.values))
    rules = {rule: f"{rule.title()}'s rule" for rule in VOLUME_RULES}
    return join(
        len(sheets) > 1 and choose("sheet", sheets),
        heading("Rows"),
        choose("column", _columns(desk)),
        desk.choice("column") and (choose("sign", _SIGNS), keep),
        (choose(f"{kind}_unit", _same(UNIT_CHOICES[kind])) for kind in kinds),
        design and folded("More about the design", design),
        folded(
            "More about the file",
            entry(desk, "table_rows"),
            not sheets and choose("separator", _same(SEPARATORS)),
            stems == "logs" and choose("volume_rule", rules),
            choose("decimal", _same(DECIMALS)),
            not sheets and choose("encoding", _ENCODINGS),
            stems == "trees" and choose("breast_height", _BREAST_HEIGHTS),
            entry(desk, "missing"),
        ),
        description_picker(desk),
    )


def region(name: str, label: str, content: object) -> Markup:
    """An element that scrolls, and that the keyboard can reach."""
    return tag(name, content, role="region", aria_label=label, tabindex=0)


def unread(desk: Desk[Any]) -> str:
    """The page's answer while a file gives no result."""
    if not desk.outcome.refusal:
        return "Your file is being read."
    if desk.outcome.doubted:
        return "Your file leaves a question open: say below what the marked columns hold."
    if desk.outcome.answers:
        return "Your file leaves a question open: choose an answer below."
    return "Your file cannot be used yet: see why below. Change its columns, or look under More."


def refusal(desk: Desk[Any], consequence: str = "") -> Markup | None:
    """Why the file cannot be used as it stands, with a button for each way to settle that."""
    if not (text := desk.outcome.refusal):
        return None
    answers = []
    for i, answer in enumerate(desk.outcome.answers):
        css = "field-unlikely" if answer.unlikely else ""
        answers.append(button(Markup.escape(answer.label), "answer", desk.name, i, css=css))
    return question(f"{text} {consequence}", answers, desk.upload.identity if desk.upload else None)


def question(text: str, answers: Sequence[object], about: str | None = None) -> Markup:
    """Something in the visitor's way, with the buttons that settle it."""
    choice = answers and tag("div.field-answers", answers, role="group", aria_label="Answers")
    return tag("div.field-refusal", tag("p", text, role="alert"), choice, data_about=about)


def _on_the_page(text: str) -> Markup:
    """A reader's note without its remedies, since the page has controls for them."""
    words = worded(text)
    if isinstance(text, Note) and text.code == "assumed_size":
        words = f"Check the design beside the file: the estimate assumes {text.facts['size']}."
    return join(isinstance(text, Caution) and tag("b", "Warning: "), words)


def _is_shown(place: int, text: str) -> bool:
    """Whether the note at that place in `warnings_first` is in view as a warning."""
    return isinstance(text, Caution) and place < MOST_WARNINGS


def warnings(notes: Iterable[str]) -> Markup | None:
    """The gravest warnings among a file's `notes`."""
    shown = [text for i, text in enumerate(warnings_first(notes)) if _is_shown(i, text)]
    return tag("div.field-warnings", (tag("p", _on_the_page(t)) for t in shown)) if shown else None


def folded_notes(notes: Iterable[str]) -> Markup | None:
    """The other warnings, and the routine notes on what was assumed or skipped."""
    rest = [text for i, text in enumerate(warnings_first(notes)) if not _is_shown(i, text)]
    # The table already shows how the columns were read.
    items = [tag("li", _on_the_page(text)) for text in rest if Note(text).code != "columns"]
    title = "More warnings, and notes" if rest and isinstance(rest[0], Caution) else "Notes"
    return folded(f"{title} ({len(items)})", tag("ul.field-notes", items)) if items else None
