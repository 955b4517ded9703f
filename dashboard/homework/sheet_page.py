"""A student's sheet: a page to print or to type into. It holds no answer."""

import re
from collections.abc import Sequence

from markupsafe import Markup

from cwdcore.homework.questions import Field, Part, parts_of
from cwdcore.homework.record import Issued
from cwdcore.homework.sheet import Row, Sheet
from cwdcore.homework.working import call_id
from dashboard.homework import statement
from dashboard.homework.document import asset, document, marks_in_words
from dashboard.homework.stand_map import stand_map
from dashboard.ui.markup import tag, unbroken

_MAX_TYPED = 40
_OPERATOR = re.compile(r" [×÷±−] ")
_CARRIED = (
    "A wrong answer costs you once: each later one is also marked against your own earlier ones."
)
_CSV = (
    "Your CSV file has the same readings. If you use it, write 1 for in or 0 for out under count."
)
_NO_SCRIPT = (
    "This viewer cannot keep or save your answers. Download the sheet, and open it in a browser."
)


def sheet_page(issued: Issued) -> str:
    """The whole file."""
    sheet = issued.sheet
    form = tag(
        "form",
        (_part(sheet, number, part) for number, part in enumerate(parts_of(sheet), 1)),
        _hand_in(),
        autocomplete="off",
        data_assignment=sheet.name,
        data_student=issued.student.id,
        data_sheet=issued.code,
        data_file=f"{issued.file_name}-answers.json",
    )
    return document(
        issued,
        sheet.title,
        tag("noscript", tag("p.warning", _NO_SCRIPT)),
        tag("p.warning", id="storage", role="alert", hidden=True),
        tag("div.beside", tag("div", statement.story(sheet)), stand_map(sheet)),
        tag("section.rule", tag("h2", "The rule"), statement.rule(sheet)),
        tag("section", tag("h2", "Your answers"), statement.accuracy(), tag("p", _CARRIED)),
        form,
        tag("script", asset("js/homework-sheet.js"), type="module"),
    )


def _part(sheet: Sheet, number: int, part: Part) -> Markup:
    heading = tag("h2", f"{number}. {part.title} ", tag("small", marks_in_words(part.marks)))
    prompt = tag("p", _OPERATOR.sub(lambda found: unbroken(found[0]), part.prompt))
    if part.id == "calls":
        tables = (_calls(sheet, points) for points in _halves(sheet))
        return tag("section.calls", heading, prompt, tag("div.halves", tables), tag("p", _CSV))
    boxes = tag("div.boxes", map(_box, part.fields))
    if part.id == "interval":
        return tag("section.beside", tag("div", heading, prompt, boxes), statement.t_table())
    return tag("section", heading, prompt, boxes)


def _halves(sheet: Sheet) -> list[Sequence[int]]:
    """The points in two runs, with about as many rows each."""
    lines = [max(len(sheet.rows_at(point)), 1) for point in sheet.points]
    cut = min(range(1, len(lines)), key=lambda cut: abs(sum(lines[:cut]) - sum(lines[cut:])))
    return [sheet.points[:cut], sheet.points[cut:]]


def _calls(sheet: Sheet, points: Sequence[int]) -> Markup:
    def choices(row: Row) -> Markup:
        labels = (
            tag("label", tag("input", type="radio", name=call_id(row), value=call), call)
            for call in ("in", "out")
        )
        return tag("span", labels, role="radiogroup", aria_label=f"{sheet.rule.noun} {row.stem}")

    return statement.readings_table(sheet, choices, points)


def _box(field: Field) -> Markup:
    # A phone's pad of digits has no minus sign, which a lower end may need.
    keys = None if field.id == "low" else "decimal"
    box = tag("input", type="text", name=field.id, inputmode=keys, maxlength=_MAX_TYPED)
    return tag("label", tag("span", field.label), box, tag("span.unit", field.unit))


def _hand_in() -> Markup:
    return tag(
        "section",
        tag("h2", "Hand it in"),
        tag(
            "p",
            "Type one number in each box. Then save your answers, and hand in the small file "
            "that this gives, not the sheet. If you hand in several, the last saved counts.",
        ),
        tag("button", "Save my answers", type="button", id="save"),
        tag("p", id="saved", role="status"),
    )
