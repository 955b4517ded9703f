"""Which of a file's tables is meant: one sheet, or all that hold a plot, site or visit each."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from cwdcore.budget import OverBudgetError
from cwdcore.errors import Caution, InputError, Note, listed, remedy
from cwdcore.files.describe.design_headers import TOTALS, design_of
from cwdcore.files.describe.dictionaries import layout_of
from cwdcore.files.describe.matching import candidates
from cwdcore.files.describe.roles import GIRTHS, KINDS, LOG_DIAMETERS, piece_roles, roles_of
from cwdcore.files.headers import folded, understand, words_of
from cwdcore.files.options import MAX_ROWS, ReadOptions
from cwdcore.files.questions import Answer, Question
from cwdcore.files.tables.cells import packed
from cwdcore.files.tables.document import Document
from cwdcore.files.tables.header_row import Row
from cwdcore.files.tables.limits import TooLargeError
from cwdcore.files.tables.merged import unmerged
from cwdcore.files.tables.table import Table
from cwdcore.files.vocabulary import ROLES
from cwdcore.methods.base import Method

ALL = "all"
_SUMS = {"count", "sum_squares", *TOTALS}
_ESSENTIAL: dict[str, list[tuple[str, ...]]] = {
    "logs": [("length", "top_x", "top_longitude"), LOG_DIAMETERS],
    "trees": [("dbh",)],
    "tally": [("point",), (*LOG_DIAMETERS, "dbh", "length", "count")],
}
"""A table can be meant if it has a column from each group."""


def table_of(
    document: Document, kind: str, method: Method[Any] | None, reading: ReadOptions
) -> Table:
    """The cells that a reader of that `kind` starts from."""
    roles = piece_roles(method) if kind == "tally" and method else roles_of(kind)
    suits = partial(_suits, kind, roles, reading)
    if kind == "tally":
        return _tally_table(document, reading, suits).without_coordinates()
    table = _table(document, reading, suits)
    shape = table.mapped.shape if table.mapped else ""
    if shape not in ("", "points", "lines" if kind == "logs" else ""):
        wanted = "points or lines" if kind == "logs" else "points"
        text = f"This map has {shape}, but {kind} are {wanted}."
        if "polygons" in shape:
            text += " Polygons can be the tract's boundary" + remedy(boundary=...) + "."
        raise InputError(text)
    return table


def kind_of(document: Document, reading: ReadOptions) -> str:
    """Logs or trees if the headers suit those, unless they name points and give no places."""
    tests = {kind: partial(_suits, kind, roles_of(kind), reading) for kind in KINDS}
    header = document.table(reading, lambda names: any(t(names) for t in tests.values())).header
    if candidates(header, ["point", "x", "butt_x", "distance", "longitude"]).keys() == {"point"}:
        return "tally"
    return next((kind for kind, suits in tests.items() if suits(header)), "tally")


def _suits(kind: str, roles: Sequence[str], reading: ReadOptions, header: Row) -> bool:
    if layout := layout_of(header):
        return kind in (layout.kind, "tally")
    present = {folded(name) for name in header}
    found = set(candidates(header, [role for role in roles if role in ROLES]))
    for role, name in reading.columns.items():
        if folded(str(name).partition("+")[0]) in present or folded(str(name)) in present:
            found |= {role, *(diameter for diameter, girth in GIRTHS.items() if girth == role)}
    if kind == "tally" and any(design_of(name).role in ("sum_squares", *TOTALS) for name in header):
        found.add("count")
    if kind == "trees" and "length" in candidates(header, ["length"]) and "height" not in found:
        return False
    return all(found.intersection(group) for group in _ESSENTIAL[kind])


def _table(document: Document, reading: ReadOptions, suits: Callable[[Row], bool]) -> Table:
    """One sheet's table. Merged cells are repeated, unless they would then be added up twice."""
    table = document.table(reading, suits)
    if not table.merged:
        return table
    named = [name for role, name in reading.columns.items() if role in _SUMS]
    sums = {index for name in named for index in table.find_all(name)}
    classes = {folded(size.name) for size in reading.size_classes()}
    for index, header in enumerate(table.header):
        role = understand(header).role or design_of(header).role
        if role in _SUMS or "count" in words_of(header) or folded(header) in classes:
            sums.add(index)
    return unmerged(table, sorted(sums), document.size)


def _tally_table(document: Document, reading: ReadOptions, suits: Callable[[Row], bool]) -> Table:
    """One sheet's table, or those that are alike one below the other, with the sheet's name."""
    wants_all = reading.sheet == ALL and ALL not in map(folded, document.sheets)
    if len(document.sheets) < 2 or not (wants_all or reading.sheet is None):
        return _table(document, replace(reading, sheet=None) if wants_all else reading, suits)
    tables, others = _alike(document, reading, suits)
    if len(tables) < 2:
        return _table(document, replace(reading, sheet=None), suits)
    header = next(iter(tables.values())).header
    has_points = bool(candidates(header, ["point"]) or reading.columns.get("point"))
    if has_points and not wants_all:
        some = [Answer(f"Read only '{name}'", sheet=name) for name in list(tables)[:3]]
        raise Question(
            f"The sheets {listed(tables)} could each be meant.",
            [Answer("Read them all, with a column 'sheet' that names them", sheet=ALL), *some],
        )
    return _joined(tables, others, has_points)


def _joined(tables: dict[str, Table], others: list[str], has_points: bool) -> Table:
    """Some sheets' `tables` as one. The `others` are named in a warning."""
    header = next(iter(tables.values())).header
    numbers: list[int] = []
    notes = [f"Read the sheets {listed(tables)}, and numbered their rows straight through."]
    for name, table in tables.items():
        if not has_points and not table.rows:
            table = tables[name] = replace(table, rows=[[""] * len(header)], numbers=[2])
        before = numbers[-1] if numbers else 0
        numbers += [before + number for number in table.numbers]
        if len(numbers) > MAX_ROWS:
            raise InputError(f"The file has more rows than the limit of {MAX_ROWS:,}.")
        on_rows = [f"In '{name}': {note}" for note in table.notes if "rows" in Note(note).facts]
        notes += on_rows[:2] if len(notes) < 9 else []
    if others:
        notes.append(
            Caution(
                f"The sheets {listed(others)} are empty or have other headers, and were not read."
            )
        )

    def rows() -> Iterator[Row]:
        for name, table in tables.items():
            order = [table.header.index(h) for h in header] if table.header != header else None
            yield from ([name, *([row[i] for i in order] if order else row)] for row in table.rows)

    titles = tuple(title for table in tables.values() for title in table.titles)
    first = "sheet" if has_points else "plot"
    return Table(
        [first, *header], packed(rows(), len(header) + 1), numbers, "", tuple(notes), titles
    )


def _alike(
    document: Document, reading: ReadOptions, suits: Callable[[Row], bool]
) -> tuple[dict[str, Table], list[str]]:
    """The largest set of sheets that share a tally's header, and the names of the rest."""
    by_header: dict[tuple[str, ...], dict[str, Table]] = {}

    def suits_a_plot(header: Row) -> bool:
        return suits(["point", *header])

    for name in document.shown:
        try:
            table = _table(
                document, replace(reading, sheet=name), suits_a_plot
            ).without_coordinates()
        except (TooLargeError, OverBudgetError):
            raise
        except InputError:
            continue
        if suits_a_plot(table.header):
            by_header.setdefault(tuple(sorted(table.header)), {})[name] = table
    tables = max(by_header.values(), key=len, default={})
    return tables, [name for name in document.shown if name not in tables]
