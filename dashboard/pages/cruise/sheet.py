"""A cruise's tally sheet, on the page and as files."""

from functools import partial
from typing import Any

from markupsafe import Markup

from cwdcore.files.writing import cruise_sheet
from cwdcore.files.writing.exports import csv_bytes
from cwdcore.tallies.cruise import Cruise, times_counted, unit_of
from cwdcore.units import conversion, figure
from dashboard.documents.field_card.sheet import tally_flags
from dashboard.pages.base import Page
from dashboard.pages.cruise.words import tallied
from dashboard.ui.controls import button
from dashboard.ui.elements import Columns
from dashboard.ui.markup import box, join, table

_MOST_NAMED = 6


def sheet_card(cruise: Cruise, units: str) -> Markup:
    """A row for each point, the newest first."""
    design = cruise.design
    (unit, factor), (length, metre) = conversion(unit_of(design), units), conversion("m", units)
    rows = []
    for number, (tally, value) in enumerate(zip(cruise.tallies, cruise.values, strict=True), 1):
        names = [
            f"#{design.stems.id[stem]!s:.12}{f' ×{times}' if times > 1 else ''}"
            for stem, times in times_counted(tally).items()
        ]
        named = ", ".join(names) or "none"
        if len(names) > _MOST_NAMED:
            named = tallied(design, tally)
        where = f"{tally.x * metre:.1f}, {tally.y * metre:.1f}"
        rows.append((number, where, named, figure(factor * value, 4)))
    header = "Point", f"At ({length})", f"{design.stems.kind.capitalize()} tallied", unit
    sheet = table(header, rows[::-1], "Tally sheet, newest point first")
    save, data = _save_button("Download", cruise), partial(_numbers, cruise, units)
    return box("Tally sheet", sheet, css="cwd-sheet", tools=save, data=data)


def _numbers(cruise: Cruise, units: str) -> Columns:
    """The card's rows in full. A stem that counts twice is named twice."""
    design = cruise.design
    (unit, factor), (length, metre) = conversion(unit_of(design), units), conversion("m", units)
    stems = (times_counted(tally).elements() for tally in cruise.tallies)
    return {
        "point": list(range(1, len(cruise) + 1)),
        f"x ({length})": [metre * x for x, _ in cruise.points],
        f"y ({length})": [metre * y for _, y in cruise.points],
        f"{design.stems.kind} tallied": [
            ", ".join(f"#{design.stems.id[stem]}" for stem in each) for each in stems
        ],
        f"estimate ({unit})": factor * cruise.values,
    }


def _save_button(label: str, cruise: Cruise) -> Markup:
    each = "point's total"
    if cruise_sheet.itemised(cruise.design):
        each = f"tallied {cruise.design.stems.noun}'s measurements"
    about = f"A CSV file with each {each}. It takes two points."
    return button(label, "save_sheet", disabled=len(cruise) < 2, help=about)


def sheet_files(page: Page[Any], cruise: Cruise) -> Markup:
    """The buttons for Share, which call the page's ``on_save_sheet``."""
    command = None
    if page.detailed and len(cruise) > 1 and cruise_sheet.tally_options(cruise, page.units):
        about = "A text file with the command that gives this estimate from the saved sheet."
        command = button("How to check that sheet", "save_sheet", "command", help=about)
    return join(_save_button("Your tally sheet", cruise), command)


def tally_command(cruise: Cruise, units: str = "metric") -> str:
    """The command that gives the cruise's estimate from its saved sheet."""
    flags = tally_flags(cruise_sheet.tally_options(cruise, units), digits=12)
    return " ".join(["cwdlab tally", cruise_sheet.NAME, *flags])


def save_sheet(page: Page[Any], cruise: Cruise, what: str) -> None:
    """Download the ``sheet``, or the ``command`` that gives its estimate."""
    if what == "command":
        command = tally_command(cruise, page.units)
        page.session.download("cruise-command.txt", f"{command}\n".encode())
    else:
        units, save = page.units, partial(page.session.download, cruise_sheet.NAME)
        page.session.errand(
            "Writing the sheet", lambda _: csv_bytes(cruise_sheet.sheet_csv(cruise, units)), save
        )
