"""Workbooks that have a sheet for each plot, site or visit."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from cwdcore.budget import OverBudgetError
from cwdcore.errors import Caution, InputError, Note, listed
from cwdcore.files.headers import folded
from cwdcore.files.meaning.matching import candidates
from cwdcore.files.options import MAX_ROWS, ReadOptions
from cwdcore.files.questions import Answer, Question
from cwdcore.files.tables.cells import packed
from cwdcore.files.tables.document import Document
from cwdcore.files.tables.header_row import Row
from cwdcore.files.tables.limits import TooLargeError
from cwdcore.files.tables.table import Table

ALL = "all"


def tally_table(document: Document, reading: ReadOptions, suits: Callable[[Row], bool]) -> Table:
    """One sheet's table, or those that are alike one below the other, with the sheet's name."""
    wants_all = reading.sheet == ALL and ALL not in map(folded, document.sheets)
    if len(document.sheets) < 2 or not (wants_all or reading.sheet is None):
        return document.table(replace(reading, sheet=None) if wants_all else reading, suits)
    tables, others = _alike(document, reading, suits)
    if len(tables) < 2:
        return document.table(replace(reading, sheet=None), suits)
    header = next(iter(tables.values())).header
    has_points = bool(candidates(header, ["point"]) or reading.columns.get("point"))
    if has_points and not wants_all:
        some = [Answer(f"Read only '{name}'", sheet=name) for name in list(tables)[:3]]
        raise Question(
            f"The sheets {listed(tables)} could each be meant.",
            [Answer("Read them all, with a column 'sheet' that names them", sheet=ALL), *some],
        )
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
    for name in document.shown:
        try:
            table = document.table(replace(reading, sheet=name), suits).without_coordinates()
        except (TooLargeError, OverBudgetError):
            raise
        except InputError:
            continue
        if suits(["point", *table.header]):
            by_header.setdefault(tuple(sorted(table.header)), {})[name] = table
    tables = max(by_header.values(), key=len, default={})
    return tables, [name for name in document.shown if name not in tables]
