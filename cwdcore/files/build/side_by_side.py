"""Tables in which several columns each hold a piece, a visit or a stratum."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import chain

from cwdcore.errors import InputError, check_limit, listed
from cwdcore.files.describe.description import USER, Description
from cwdcore.files.describe.roles import can_stand_side_by_side
from cwdcore.files.options import MAX_ROWS
from cwdcore.files.tables.cells import packed
from cwdcore.files.tables.header_row import Row
from cwdcore.files.tables.numbers import is_missing, number
from cwdcore.files.tables.table import Table
from cwdcore.files.vocabulary import ROLES

_YEAR = re.compile(r"(?<!\d)(?:19|20)\d\d(?!\d)")


def name_years(headers: Iterable[str]) -> bool:
    """Whether each header has a year of its own, as those of censuses do."""
    years = [_YEAR.search(header) for header in headers]
    return all(years) and len({year[0] for year in years if year}) == len(years)


def _wide_roles(description: Description) -> dict[str, tuple[int, ...]]:
    given = {role: at for role, at in description.places.items() if role in description.given}
    return {role: at for role, at in given.items() if len(at) > 1 and can_stand_side_by_side(role)}


def stacked(table: Table, description: Description) -> tuple[Table, Description]:
    """The table with a row for each cell of the columns that stand side by side, and its
    description. The first of those columns takes the cells, and the table's last their headers."""
    if not (wide := _wide_roles(description)):
        return table, description
    headers = [table.header[i] for i in next(iter(wide.values()))]
    own_units = dict(description.own_units)
    for at in wide.values():
        units = {description.units[index] for index in at if index in description.units}
        if len(at) != len(headers) or len(units) > 1:
            names = listed(table.header[i] for at in wide.values() for i in at)
            raise InputError(f"Side by side, {names} need one unit, and as many for each role.")
        if units and at[0] not in description.units:
            own_units[at[0]] = units.pop()
    options = description.options
    each = options.side_by_side or ("visits" if name_years(headers) else "pieces")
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
