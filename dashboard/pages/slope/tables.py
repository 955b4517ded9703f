"""The three tables of Ståhl et al. (2002), computed, with the printed figures under them."""

from collections.abc import Sequence
from functools import cache

from markupsafe import Markup

from cwdcore.papers.stahl2002 import DECIMALS, SLOPES, TABLES, SlopeEntry, SlopeTable
from cwdcore.survey.slope import grade
from cwdcore.units import percent
from dashboard.ui.markup import box, grid, join, note, table, tag


def _line(css: str, figures: Sequence[float], decimals: int) -> Markup:
    mean, *ends = (f"{figure:.{decimals}f}" for figure in figures)
    return tag(f"div.{css}", tag("b", mean), ends and tag("span", " ", "–".join(ends)))


def _cell(entry: SlopeEntry) -> Markup:
    return join(
        tag("span.unseen", "computed"),
        _line("computed", entry.figures, DECIMALS + 2),
        tag("span.unseen", "printed"),
        _line("printed" if entry.agrees else "printed.differs", entry.printed, DECIMALS),
    )


def _box(source: SlopeTable) -> Markup:
    columns = range(len(source.columns))
    rows = (
        [
            join(f"{slope}°", tag("div.printed", percent(grade(slope), 0))),
            *(_cell(source.entry(slope, column)) for column in columns),
        ]
        for slope in SLOPES
    )
    header = ["Slope", *(column.label for column in source.columns)]
    title = f"Table {source.number}. {source.title}"
    return box(title, table(header, rows, title), css="cwd-slope-table")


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
