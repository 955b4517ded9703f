"""Tables in which several columns each hold a piece, a visit or a stratum."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain

from cwdcore.errors import InputError, check_limit, listed, quoted
from cwdcore.files.describe.description import USER, Description
from cwdcore.files.describe.roles import can_stand_side_by_side
from cwdcore.files.describe.topics import numbers_stems
from cwdcore.files.options import MAX_ROWS
from cwdcore.files.questions import Answer, Question
from cwdcore.files.tables.cells import packed
from cwdcore.files.tables.header_row import Row
from cwdcore.files.tables.numbers import is_missing, number
from cwdcore.files.tables.table import Table
from cwdcore.files.vocabulary import ROLES

_YEAR = re.compile(r"(?<!\d)(?:19|20)\d\d(?!\d)")


def _years(headers: Iterable[str]) -> list[str]:
    return [found[0] for header in headers if (found := _YEAR.search(header))]


def name_years(headers: Sequence[str]) -> bool:
    """Whether each header has a year of its own, as those of censuses do."""
    return len(set(_years(headers))) == len(headers)


def _wide_roles(description: Description) -> dict[str, tuple[int, ...]]:
    given = {role: at for role, at in description.places.items() if role in description.given}
    return {role: at for role, at in given.items() if len(at) > 1 and can_stand_side_by_side(role)}


def stacked(table: Table, description: Description) -> tuple[Table, Description]:
    """The table with a row for each cell of the columns that stand side by side, and its
    description. The first of those columns takes the cells, and the table's last their headers."""
    if not (wide := _wide_roles(description)):
        return table, description
    headers = [table.header[i] for i in next(iter(wide.values()))]
    own_units = {**description.own_units, **_shared_units(table, description, wide)}
    _check_years(table, wide)
    options = description.options
    each = options.side_by_side or ("visits" if name_years(headers) else "pieces")
    if each == "pieces" and not options.side_by_side:
        _refuse_named_stems(table, description, wide)
    rows: list[Row] = []
    numbers = []
    for row_number, row in _long_rows(table, description, wide, each):
        check_limit(len(rows) + 1, "cells side by side", MAX_ROWS)
        rows.append(row)
        numbers.append(row_number)
    note = f"The columns {listed(headers, 6)} were read as {each}, side by side."
    cells = packed(rows, len(table.header))
    table = replace(table, rows=cells, numbers=numbers, notes=(*table.notes, note))

    label, places = len(table.header) - 1, dict(description.places)
    places |= {role: at[:1] for role, at in wide.items()}
    if description.kind == "tally":
        for role in {"visits": ["visit"], "strata": ["stratum", "site"]}.get(each, []):
            places[role] = (*places.get(role, ()), label)
    # A row's name is now that of several pieces, which are no sections of one.
    options = replace(options, side_by_side=each, rows=options.rows or "pieces")
    if each == "pieces":
        options = replace(options, across=[*options.listed("across"), label + 1])
    said_by = {**description.said_by, label: USER}
    return table, replace(
        description, places=places, said_by=said_by, own_units=own_units, options=options
    )


def _check_years(table: Table, wide: dict[str, tuple[int, ...]]) -> None:
    """Refuse roles whose columns would pair one year's measurement with another's."""
    series = [[table.header[i] for i in at] for at in wide.values()]
    dated = list(filter(name_years, series))
    for headers in dated[1:]:
        if _years(headers) != _years(dated[0]):
            raise InputError(
                f"Columns pair up in their order, but {listed(dated[0])} and {listed(headers)} "
                "differ in their years."
            )


def _shared_units(
    table: Table, description: Description, wide: dict[str, tuple[int, ...]]
) -> dict[int, str]:
    """By index, the unit that a role's first column takes from its others."""
    found, count = {}, len(next(iter(wide.values())))
    for at in wide.values():
        units = {description.units[index] for index in at if index in description.units}
        if len(at) != count or len(units) > 1:
            names = listed(table.header[i] for at in wide.values() for i in at)
            raise InputError(f"Side by side, {names} need one unit, and as many for each role.")
        if units and at[0] not in description.units:
            found[at[0]] = units.pop()
    return found


def _refuse_named_stems(
    table: Table, description: Description, wide: dict[str, tuple[int, ...]]
) -> None:
    """Where a header says that each row is one stem, its columns are hardly several."""
    ids = [table.header[i] for i in description.places.get("id", ())]
    if not any(map(numbers_stems, ids)):
        return
    places = next(iter(wide.values()))
    headers = [table.header[i] for i in places]
    first = {role: table.spelt(at[0]) for role, at in wide.items()}
    raise Question(
        f"Column {quoted(ids[0])} names one stem in each row, so {listed(headers, 6)} may be "
        "readings of that stem. To use their mean, put it in a column of its own.",
        [
            Answer(f"Take {quoted(headers[0])}", columns=first),
            Answer("Each is another stem", unlikely=True, side_by_side="pieces"),
            Answer("Each is a visit", unlikely=True, side_by_side="visits"),
        ],
        [index + 1 for index in places],
    )


def _long_rows(
    table: Table, description: Description, wide: dict[str, tuple[int, ...]], each: str
) -> Iterator[tuple[int, Row]]:
    """Each new row, after the number of the one that it comes from.

    A blank cell is no piece. Its point may have no other row, so a tally keeps the point's name.
    """
    codes = {code.casefold() for code in description.options.listed("missing")}
    of_pieces = [i for role, at in description.places.items() if _is_of_a_piece(role) for i in at]
    series = list(zip(*wide.values(), strict=True))
    keeps_points = description.kind == "tally" and each != "strata"
    for row_number, row in zip(table.numbers, table.rows, strict=True):
        filled = [any(map(partial(_is_filled, row, codes), wide, columns)) for columns in series]
        for columns, is_filled in zip(series, filled, strict=True):
            stands_for_point = each == "visits" or (columns is series[0] and not any(filled))
            if is_filled:
                yield row_number, _moved(row, series, columns, table.header)
            elif keeps_points and stands_for_point:
                bare = ["" if i in of_pieces else cell for i, cell in enumerate(row)]
                yield row_number, _moved(bare, series, columns, table.header)


def _is_filled(row: Row, codes: set[str], role: str, index: int) -> bool:
    """Whether a cell holds something. A count or a total of 0 does, but a size of 0 does not."""
    cell = row[index]
    if role not in ROLES or role == "count":
        return not is_missing(cell)
    is_zero = (number(cell, ".") or (1,))[0] == 0
    return not (is_zero or is_missing(cell) or cell.casefold() in codes)


def _moved(row: Row, series: list[tuple[int, ...]], columns: tuple[int, ...], header: Row) -> Row:
    """`row` with the cells of `columns` in the first of their `series`, and their header last."""
    moved = [*row[:-1], header[columns[0]]]
    for index in chain.from_iterable(series):
        moved[index] = ""
    for first, index in zip(series[0], columns, strict=True):
        moved[first] = row[index]
    return moved


def _is_of_a_piece(role: str) -> bool:
    return role in ROLES and role not in ("point", "site", "line_length")


def unstacked(applied: Description, original: Description) -> Description:
    """The description of a `stacked` table, with all the columns of the `original` in it again."""
    wide, assumed = _wide_roles(original), dict(applied.assumed_units)
    for at in wide.values():
        if at[0] in assumed:
            assumed |= dict.fromkeys(at, assumed[at[0]])
    units = {**applied.units, **applied.own_units}
    units |= {index: units[at[0]] for at in wide.values() if at[0] in units for index in at}
    return replace(applied, places={**applied.places, **wide}, units=units, assumed_units=assumed)
