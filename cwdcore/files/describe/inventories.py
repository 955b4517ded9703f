"""Reading a published table as its dictionary says, wherever the user has not said otherwise."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, cast

from cwdcore.errors import Caution, InputError, Note, listed, remedy, rows_named
from cwdcore.files.describe import dictionaries
from cwdcore.files.describe.dictionaries import Layout, layout_of
from cwdcore.files.describe.roles import piece_roles, roles_of
from cwdcore.files.headers import squashed
from cwdcore.files.options import ReadOptions
from cwdcore.files.tables.filters import filtered
from cwdcore.files.tables.numbers import is_missing, number
from cwdcore.files.tables.table import Table
from cwdcore.methods.base import Factor, Method
from cwdcore.methods.registry import METHODS

_NO_ROW: str = (
    "A plot without pieces has no row in it, so count all of the plots" + remedy(points=...) + "."
)
_WORDS = {"in": "inches", "ft": "feet", "m": "metres"}


def _place(table: Table, header: str) -> int | None:
    return next(
        (i for i, name in enumerate(table.header) if squashed(name) == squashed(header)), None
    )


def _filled(table: Table, columns: Mapping[str, str]) -> dict[str, str]:
    """Those of `columns` that are there and hold something, as the table spells them."""
    places = {role: _place(table, header) for role, header in columns.items()}
    return {
        role: table.header[i]
        for role, i in places.items()
        if i is not None and not all(map(is_missing, table.column(i)))
    }


def _applied(
    table: Table, reading: ReadOptions, layout: Layout, columns: Mapping[str, str], *notes: str
) -> tuple[Table, ReadOptions]:
    """`reading` with the layout's units, and with its `columns` but for those that the user has."""
    taken = {i for name in reading.columns.values() for i in table.find_all(name)}
    own = {role: name for role, name in columns.items() if table.find(name) not in taken}
    diameter, length = layout.units
    reading = replace(
        reading,
        columns={**own, **reading.columns},
        diameter_unit=reading.diameter_unit or diameter,
        length_unit=reading.length_unit or length,
    )
    thick, long = (_WORDS.get(u, u) for u in map(str, (reading.diameter_unit, reading.length_unit)))
    said = f"This is {layout.title}, with diameters in {thick} and lengths in {long}."
    return replace(table, notes=(said, *table.notes, *notes)), reading


def _explained(table: Table, layout: Layout) -> Table:
    """`table` with all but the layout's open columns set aside."""
    groups = ([_place(table, name) for name in group] for group in layout.open)
    open_ = {next((i for i in places if i is not None), -1) for places in groups}
    return replace(table, explained=frozenset(range(len(table.header))) - open_)


def applied(
    table: Table, kind: str, method: Method[Any] | None, reading: ReadOptions
) -> tuple[Table, Method[Any] | None, ReadOptions]:
    """The table, the method and the options, with what a published dictionary adds to them."""
    if kind != "tally":
        table, reading = for_stems(table, roles_of(kind), reading)
    elif method is not None:
        return for_tally(table, method, piece_roles(method), reading)
    return table, method, reading


def for_stems(
    table: Table, roles: Sequence[str], reading: ReadOptions
) -> tuple[Table, ReadOptions]:
    """The table and the options with which logs or trees are read."""
    if (layout := layout_of(table.header)) is None:
        return table, reading
    sizes = _filled(table, {role: name for role, name in layout.sizes.items() if role in roles})
    sample = Caution(
        "The rows are a sample, in which stems had unequal chances. For figures per unit area, "
        "read the file as a tally."
    )
    return _applied(_explained(table, layout), reading, layout, sizes, sample)


def for_tally(
    table: Table, method: Method[Any], roles: Sequence[str], reading: ReadOptions
) -> tuple[Table, Method[Any], ReadOptions]:
    """The table, the method and the options with which a tally is read."""
    if (layout := layout_of(table.header)) is None:
        return table, method, reading
    sizes = _filled(table, {role: name for role, name in layout.sizes.items() if role in roles})
    design = _filled(table, layout.design)
    point = table.find_all(reading.columns.get("point", design.get("point", "")))
    own_units = "line" in reading.columns or point != [_place(table, layout.design["point"])]
    if own_units or (layout is dictionaries.FIA_TREES and "expansion" not in design):
        # The published factors are for whole plots.
        factors = _filled(table, {"expansion": "TPA_UNADJ"}).values()
        table = replace(table, explained=frozenset(map(table.find, factors)))
        table, reading = _applied(table, reading, layout, sizes)
        return table, method, reading
    if method.name not in layout.methods:
        right = METHODS[layout.methods[0]]
        raise InputError(
            f"This is {layout.title}, which was not sampled by “{method.title}”. Choose "
            f"“{right.title}” as the method" + remedy(method=right.name) + "."
        )
    columns, notes = sizes | design, [_NO_ROW]
    if layout is dictionaries.NEON_TALLY:
        return _neon(table, method, reading, columns)
    if layout is dictionaries.FIA_FINE:
        notes = _uncounted_classes(reading)
    elif layout is dictionaries.FIA_COARSE:
        amounts = _filled(table, dictionaries.FIA_PER_ACRE)
        if "volume" in amounts and not _stated(method, reading, "transect"):
            columns = design | amounts
            notes.append(
                f"The figures are FIA's own, from {listed(amounts.values())}. To use the "
                "diameters, give the length of all of a plot's transects together"
                + Note(remedy(transect=...), ".")
            )
        else:
            notes.append(
                "The line's length is that of all of a plot's transects together, such as 192 ft "
                "for two of 24 ft on each of four subplots" + remedy(transect=...) + "."
            )
    table, reading = _applied(_explained(table, layout), reading, layout, columns, *notes)
    return table, method, reading


def _uncounted_classes(reading: ReadOptions) -> list[str]:
    """A warning on FIA's classes of fine debris that have no mean diameter. Some must have one."""
    given = {squashed(size.name) for size in reading.size_classes()}
    lacking = [name.upper() for name in dictionaries.FIA_LINES if name not in given]
    if not lacking:
        return []
    text = (
        f"The counts in {listed(lacking)} cannot be included without each class's mean diameter"
        + Note(remedy(size_class=f"{lacking[0]}=DIAMETER"), ".")
    )
    if not given:
        raise InputError(text)
    return [Caution(text)]


def _stated(method: Method[Any], reading: ReadOptions, key: str) -> bool:
    if reading.assumed is None:
        return bool(method.settings()[key] != type(method)().settings()[key])
    return key not in reading.assumed


def _searched(table: Table) -> Table:
    """Without the rays that were not searched, and the empty rays of plots that have logs."""
    if (index := _place(table, "targetTaxaPresent")) is None:
        return table
    found = [cell.upper() for cell in table.column(index)]
    names = (*dictionaries.NEON_TALLY.open[0], "plotID")
    places = [i for name in names if (i := _place(table, name)) is not None]
    visits = list(zip(table.column(places[0]), table.column(places[-1]), strict=True))
    with_logs = {visit for visit, cell in zip(visits, found, strict=True) if cell == "Y"}
    unknown = [n for n, cell in zip(table.numbers, found, strict=True) if is_missing(cell)]
    kept = [
        not is_missing(cell) and (cell != "N" or visit not in with_logs)
        for visit, cell in zip(visits, found, strict=True)
    ]
    if not any(kept):
        return table
    text = unknown and f"{rows_named(unknown)}: no 'targetTaxaPresent', so taken as not searched."
    return table.keep(kept, *([Caution(text)] if text else []))


def _neon(
    table: Table, method: Method[Any], reading: ReadOptions, columns: dict[str, str]
) -> tuple[Table, Method[Any], ReadOptions]:
    """Each log stands for its volume factor, in m³/ha, on whichever of a plot's rays it lies."""
    table = _searched(table)
    index = list(map(squashed, table.header)).index("volumefactor")
    cells = [cell for cell in set(filtered(table, reading).column(index)) if not is_missing(cell)]
    factors = sorted({(number(cell, ".") or (math.nan,))[0] for cell in cells})
    if not factors or not all(0.01 <= factor <= 1000 for factor in factors):
        raise InputError(f"Column 'volumeFactor' holds {listed(cells)}, which is no volume factor.")
    ends = dict.fromkeys(f"{factor:g}" for factor in (factors[0], factors[-1]))
    said = f"Each log stands for its 'volumeFactor', {' to '.join(ends)} m³/ha."
    if _stated(method, reading, "k"):
        said = Caution("K was given, so it is used in place of 'volumeFactor'.")
    else:
        each = factors[0] if len(factors) == 1 else 1.0
        method = method.replace(k=_k_for(method, each))
        assumed = reading.assumed and [key for key in reading.assumed if key != "k"]
        reading = replace(reading, assumed=assumed)
        columns |= {"correction": table.header[index]} if len(factors) > 1 else {}
    layout = dictionaries.NEON_TALLY
    table, reading = _applied(_explained(table, layout), reading, layout, columns, said)
    return table, method, reading


def _k_for(method: Method[Any], per_hectare: float) -> float:
    """The K at which each tallied log stands for so many m³/ha."""
    return float(method.settings()["k"]) * cast(Factor, method.factor()).per_hectare / per_hectare
