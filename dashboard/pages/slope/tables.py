"""The three tables of Ståhl et al. (2002), computed, with the printed figures under them."""

from collections.abc import Sequence
from functools import cache

from markupsafe import Markup

from cwdcore.papers.printed import CheckedValue, Printed
from cwdcore.papers.stahl2002 import SLOPES, TABLES, entry
from cwdcore.survey.slope import grade
from cwdcore.units import percent
from dashboard.ui.markup import box, grid, join, note, table, tag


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


def _box(source: Printed) -> Markup:
    rows = (
        [
            join(f"{slope}°", tag("div.printed", percent(grade(slope), 0))),
            *(_cell(entry(source, group, slope)) for group in source.rows),
        ]
        for slope in SLOPES
    )
    title = f"{source.name}. {source.title}"
    return box(title, table(["Slope", *source.rows], rows, title), css="cwd-slope-table")


@cache
def tables() -> Markup:
    """The three tables, filling the page."""
    first, second, third = map(_box, TABLES)
    return grid(grid(first, second, columns="3fr 2fr"), third, columns="1fr")


def key() -> Markup:
    """How to read the tables."""
    return tag(
        "div.cwd-slope-key",
        tag("p", tag("b.computed", "Computed here"), tag("br"), tag("span.printed", "As printed")),
        note(
            "Each entry is the mean estimate divided by the truth (R): first over all directions, "
            "then from the lowest to the highest."
        ),
        note("Ståhl, Ringvall, Gove and Ducey (2002), Forest Science 48:85–92."),
    )
