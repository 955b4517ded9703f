"""The three tables of Ståhl et al. (2002), computed, with the printed figures under them."""

from collections.abc import Sequence
from functools import cache, partial

from markupsafe import Markup

from cwdcore.papers.printed import CheckedValue, Printed
from cwdcore.papers.stahl2002 import SLOPES, TABLES, entry
from cwdcore.survey.slope import grade
from cwdcore.units import percent
from dashboard.ui.elements import Columns
from dashboard.ui.markup import box, grid, join, note, table, tag
from dashboard.ui.pictures import stacked

_ENTRIES = (
    "Each entry is the mean estimate divided by the truth (R): first over all directions, then "
    "from the lowest to the highest."
)
_PAPER = "Ståhl, Ringvall, Gove and Ducey (2002), Forest Science 48:85–92."
SOURCE = f"{_ENTRIES} The printed figures are from {_PAPER}"
_NAMES = "cwd-slope-table", "cwd-slope-table.cwd-slope-table-2", "cwd-slope-table.cwd-slope-table-3"
"""All three have one style, and each has a name of its own."""


def _line(css: str, figures: Sequence[str]) -> Markup:
    mean, *ends = figures
    return tag(f"div.{css}", tag("b", mean), ends and tag("span", " ", "–".join(ends)))


def _cell(values: Sequence[CheckedValue]) -> Markup:
    differs = any(value.outside for value in values)
    return join(
        tag("span.unseen", "computed"),
        _line("computed", [f"{value.median:.4f}" for value in values]),
        tag("span.unseen", "printed"),
        _line("printed.differs" if differs else "printed", [value.text for value in values]),
    )


def _saved_rows(source: Printed) -> list[list[str]]:
    """The table with a row for what is computed, and under it one for what was printed."""

    def cell(mean: str, *ends: str) -> str:
        return f"{mean} ({'–'.join(ends)})" if ends else mean

    rows = [["Slope", "", *source.rows]]
    for slope in SLOPES:
        entries = [entry(source, group, slope) for group in source.rows]
        computed = (cell(*(f"{value.median:.4f}" for value in values)) for values in entries)
        printed = (cell(*(value.text for value in values)) for values in entries)
        rows.append([f"{slope}° ({percent(grade(slope), 0)})", "computed", *computed])
        rows.append(["", "printed", *printed])
    return rows


def _numbers(source: Printed) -> Columns:
    return stacked(
        [
            {
                "group": group,
                "slope (°)": slope,
                "statistic": value.key[-1],
                "computed": value.median,
                "printed": value.printed,
            }
            for group in source.rows
            for slope in SLOPES
            for value in entry(source, group, slope)
        ]
    )


def _box(source: Printed, css: str) -> Markup:
    rows = (
        [
            join(f"{slope}°", tag("div.printed", percent(grade(slope), 0))),
            *(_cell(entry(source, group, slope)) for group in source.rows),
        ]
        for slope in SLOPES
    )
    title = f"{source.name}. {source.title}"
    entries = table(["Slope", *source.rows], rows, title)
    data, saved_rows = partial(_numbers, source), partial(_saved_rows, source)
    return box(title, entries, css=css, data=data, rows=saved_rows)


@cache
def tables() -> Markup:
    """The three tables, filling the page."""
    first, second, third = map(_box, TABLES, _NAMES)
    return grid(grid(first, second, columns="3fr 2fr"), third, columns="1fr")


def key() -> Markup:
    """How to read the tables."""
    return tag(
        "div.cwd-slope-key",
        tag("p", tag("b.computed", "Computed here"), tag("br"), tag("span.printed", "As printed")),
        note(_ENTRIES),
        note(_PAPER),
    )
