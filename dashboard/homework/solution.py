"""A student's worked solution: the arithmetic with their numbers, beside their own answers."""

import math
from collections.abc import Iterable, Sequence

from markupsafe import Markup

from cwdcore.homework import working
from cwdcore.homework.marking import MarkedField, MarkedPart, MarkedSheet
from cwdcore.homework.questions import Field
from cwdcore.homework.record import Issued
from cwdcore.homework.rule import AT_CUT, DISTANCE
from cwdcore.homework.sheet import Row, Sheet
from cwdcore.methods.field.formula import Product
from cwdcore.units import figure, plain_percent
from dashboard.homework import statement
from dashboard.homework.document import document, marks_in_words
from dashboard.ui.markup import tag

SLIPS = {
    working.CM_FOR_M: (
        "It looks as if diameters went into a formula in centimetres. It takes metres, so divide "
        "each by 100 first."
    ),
    working.ZEROS_DROPPED: (
        "You left out the points whose value is 0. They are part of the sample: they stand for "
        "the ground that has nothing on it, and without them the mean is too high."
    ),
    working.N_FOR_N_MINUS_1: (
        "You divided by n in the SD. A sample's SD divides by n − 1, since the mean was taken "
        "from the same values."
    ),
    working.SD_FOR_SE: (
        "You used the SD in place of the SE. The SD says how much single points vary. Their mean "
        "varies less: SE = SD ÷ √n."
    ),
    working.Z_FOR_T: (
        "You used z, from the table's last row, in place of t. That suits only a large sample. "
        "Take the row with n − 1 degrees of freedom."
    ),
}
_VERDICTS = {
    "right": "✓ right",
    "carried": "✓ follows from your earlier work",
    "wrong": "✗ wrong",
    "blank": "no answer",
    "unreadable": "✗ could not be read",
}
_CARRIED = (
    "An error costs you once. A later answer that follows from it earns its marks, although it is "
    "not the right number. The right ones are in bold."
)
_MAX_SHOWN = 40


def solution_page(issued: Issued, marked: MarkedSheet) -> str:
    """The whole file."""
    sheet = issued.sheet
    out_of = marks_in_words(sum(sheet.marks.values()))
    steps = worked_steps(sheet)
    fields = [field for part in marked.parts for field in part.fields]
    return document(
        issued,
        f"{sheet.title}: worked solution",
        tag("p.total", f"You have {figure(marked.total, 6)} of {out_of}."),
        (tag("p.warning", tag("b", f"A slip: {slip}. "), SLIPS[slip]) for slip in marked.slips),
        any(field.verdict == "carried" for field in fields) and tag("p", _CARRIED),
        tag("section.rule", tag("h2", "The rule"), statement.rule(sheet)),
        (_part(number, part, steps) for number, part in enumerate(marked.parts, 1)),
    )


def _part(number: int, marked: MarkedPart, steps: dict[str, str]) -> Markup:
    part = marked.part
    earned = f"{figure(marked.marks, 6)} of {marks_in_words(part.marks)}"
    rows = (_row(field, steps[field.field.id]) for field in marked.fields)
    header = (tag("th", text, scope="col") for text in ("Step", "Working", "Your answer"))
    return tag(
        "section.worked",
        tag("h2", f"{number}. {part.title} ", tag("small", earned)),
        tag("p", part.prompt),
        tag("table", tag("thead", tag("tr", header)), tag("tbody", rows)),
    )


def right_answer(field: Field) -> str:
    """Either "in" or "out", or the number with its unit."""
    if field.is_call:
        return "in" if field.answer == working.IN else "out"
    return f"{figure(field.answer)} {field.unit}".strip()


def _row(marked: MarkedField, arithmetic: str) -> Markup:
    field = marked.field
    return tag(
        "tr" if marked.earns else "tr.lost",
        tag("th", field.label, scope="row"),
        tag("td", arithmetic, " ", tag("b", right_answer(field))),
        tag("td", tag("bdi", marked.typed[:_MAX_SHOWN]), " ", tag("i", _verdict(marked))),
    )


def _verdict(marked: MarkedField) -> str:
    if marked.verdict == "slip":
        return f"✗ {marked.slip}"
    field = marked.field
    if marked.verdict == "wrong" and abs(marked.follows - field.answer) > field.tolerance:
        return f"✗ wrong: your earlier answers lead to {figure(marked.follows)}"
    return _VERDICTS[marked.verdict]


def worked_steps(sheet: Sheet) -> dict[str, str]:
    """The arithmetic that leads up to each right answer, by field id."""
    right = working.Working(sheet, working.worked_answers(sheet))
    steps = {working.call_id(row): _call(sheet, row) for row in sheet.rows}
    for point in sheet.points:
        steps[working.value_id(point)] = _value(sheet, right.tallied(point))
    return steps | _summary(right)


def _filled(formula: Product, sheet: Sheet, row: Row) -> str:
    """A formula with a stem's readings, in metres, in place of its symbols."""
    readings = sheet.rule.in_metres(row.readings)
    words = [str(Product(formula.coefficient))]
    for name, power in sorted(formula.powers.items(), key=lambda item: item[1] < 0):
        factor = str(Product(1.0, {figure(readings[name], 6): abs(power)}))
        words += ["×" if power > 0 else "÷", factor]
    return " ".join(words)


def _call(sheet: Sheet, row: Row) -> str:
    rule = sheet.rule
    if rule.is_too_thin(row.readings):
        return f"{figure(row.readings[AT_CUT])} cm is under {figure(rule.least_diameter)} cm, so"
    limit = f"{rule.limit_for(row.readings):.2f} m"
    if rule.limit.powers:
        limit = f"{_filled(rule.limit, sheet, row)} = {limit}"
    where = "within" if rule.is_in(row.readings) else "beyond"
    return f"{row.readings[DISTANCE]:.2f} m is {where} {limit}, so"


def _value(sheet: Sheet, tallied: Sequence[Row]) -> str:
    rule = sheet.rule
    if not tallied:
        return f"No {rule.noun} is in, so"
    if not rule.adds.powers:
        return f"{len(tallied)} × {rule.adds} ="
    terms = " + ".join(_filled(rule.adds, sheet, row) for row in tallied)
    if len(tallied) == 1:
        return f"{terms} ="
    return f"{terms} = {_sum(rule.added_by(row.readings) for row in tallied)} ="


def _sum(numbers: Iterable[float]) -> str:
    return " + ".join(map(figure, numbers))


def _summary(right: working.Working) -> dict[str, str]:
    sheet, key, values = right.sheet, right.answers, right.sample().tolist()
    mean, sd, se, t = (figure(key[step]) for step in ("mean", "sd", "se", "t"))
    n, squares = len(values), [(value - key["mean"]) ** 2 for value in values]
    wanted = figure(sheet.margin * key["mean"])
    return {
        "mean": f"({_sum(values)}) ÷ {n} =",
        "sd": (
            f"The squares of (value − {mean}) are {_sum(squares)} = {figure(math.fsum(squares))}. "
            f"√({figure(math.fsum(squares))} ÷ {n - 1}) ="
        ),
        "se": f"{sd} ÷ √{n} =",
        "t": f"For {plain_percent(sheet.level)} and {n} − 1 = {n - 1} degrees of freedom, t =",
        "low": f"{mean} − {t} × {se} =",
        "high": f"{mean} + {t} × {se} =",
        "needed": (
            f"E = {figure(sheet.margin)} × {mean} = {wanted}. ({t} × {sd} ÷ {wanted})² = "
            f"{right.unrounded_need():,.2f}, which rounds up to"
        ),
    }
