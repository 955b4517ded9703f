"""The HTML of what a student is told, for a sheet and for a question bank alike.

It needs no style sheet or script, and holds no answer. With the prompts of the sheet's parts,
`story`, `rule`, `readings_table`, `t_table` and `accuracy` are all that full marks take.
"""

import math
from collections.abc import Callable, Sequence

from markupsafe import Markup

from cwdcore.homework.assignment import LEVELS, POINTS
from cwdcore.homework.questions import NEEDED_TOLERANCE, TOLERANCE
from cwdcore.homework.rule import AT_CUT, DISTANCE, Column
from cwdcore.homework.sheet import Row, Sheet
from cwdcore.homework.working import T_DECIMALS, table_t
from cwdcore.units import figure, plain_percent
from dashboard.ui.markup import join, tag, unbroken

_LEAST_DF = 3
"""Below any right row, so that a student who drops the empty points finds one too."""


def story(sheet: Sheet) -> Markup:
    """The teacher's paragraphs, and one on this student's design."""
    rule = sheet.rule
    design = (
        f"Your cruise has {len(sheet.points)} points. ",
        (tag("b", rule.setting), ". "),
        (f"{step} " for step in rule.steps),
        "The ground is level and the forest goes on beyond the block, so nothing needs correcting.",
    )
    paragraphs = [text for text in sheet.story.split("\n\n") if text.strip()]
    return join((tag("p", text) for text in paragraphs), tag("p", design))


def rule(sheet: Sheet) -> Markup:
    """When a stem is in, what it stands for, and what the symbols mean."""
    rule = sheet.rule
    # After a symbol, an m would be taken for another.
    unit = "" if rule.limit.powers else " m"
    test = tag("b.test", f"{DISTANCE} ≤ {rule.limit}{unit}")
    if rule.least_diameter:
        least = f"{AT_CUT} ≥ {figure(rule.least_diameter)} cm"
        test = join(test, " and ", tag("b.least", least))
    symbols = {*rule.limit.powers, *rule.adds.powers}
    in_cm = [each.symbol for each in rule.columns if each.unit == "cm" and each.symbol in symbols]
    return join(
        tag("p", f"A {rule.noun} is in if ", test, ". Otherwise it is out."),
        tag(
            "p",
            f"A {rule.noun} that is in stands for ",
            tag("b.adds", str(rule.adds)),
            f" {rule.unit}.",
        ),
        tag(
            "ul",
            (tag("li", tag("b", each.symbol), f" is {each.meaning}.") for each in rule.columns),
        ),
        (
            tag(
                "p", f"The formulas work in metres, but {name} was read in cm: convert it for them."
            )
            for name in in_cm
        ),
    )


def reading(row: Row, column: Column) -> str:
    """One reading as the crew wrote it."""
    return f"{row.readings[column.symbol]:.{column.decimals}f}"


def readings_table(
    sheet: Sheet,
    call: Callable[[Row], object] | None = None,
    points: Sequence[int] | None = None,
) -> Markup:
    """The readings at `points`, or at all. `call` gives a row's cell in a column "In or out"."""
    columns, noun = sheet.rule.columns, sheet.rule.noun
    header = ["Point", noun.capitalize(), *(f"{each.symbol} ({each.unit})" for each in columns)]
    if call:
        header.append("In or out")

    def cells(row: Row) -> Markup:
        texts = [row.point, row.stem, *(reading(row, column) for column in columns)]
        return join((tag("td", text) for text in texts), call and tag("td", call(row)))

    def group(point: int) -> Markup:
        nothing = tag("td", point), tag("td", f"no {noun} nearby", colspan=len(header) - 1)
        rows = [cells(row) for row in sheet.rows_at(point)] or [join(nothing)]
        return tag("tbody", (tag("tr", row) for row in rows))

    return tag("table.readings", _head(header), map(group, points or sheet.points))


def t_table() -> Markup:
    """Student's t, for every level and number of points that a sheet can have."""
    most = int(POINTS.limits[1])

    def row(df: float) -> Markup:
        values = (f"{table_t(level / 100, df):.{T_DECIMALS}f}" for level in LEVELS)
        name = tag("th", "∞" if math.isinf(df) else df, scope="row")
        return tag("tr", name, (tag("td", value) for value in values))

    return tag(
        "table.t",
        tag("caption", "Student's t"),
        _head(["Degrees of freedom", *(unbroken(f"{level} %") for level in LEVELS)]),
        tag("tbody", map(row, [*range(_LEAST_DF, most + 1), math.inf])),
    )


def accuracy() -> Markup:
    """How to round, and how close an answer has to be."""
    share, wider = (unbroken(plain_percent(each)) for each in (TOLERANCE, NEEDED_TOLERANCE))
    return tag(
        "p",
        f"Keep four significant figures as you work. An answer may be off by {share}, an end of "
        f"the interval by {share} of the mean, and the points needed by {wider} or one point. "
        "Copy t from the table.",
    )


def _head(header: Sequence[str]) -> Markup:
    return tag("thead", tag("tr", (tag("th", text, scope="col") for text in header)))
