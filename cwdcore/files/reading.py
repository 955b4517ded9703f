"""Read logs, standing trees and field tallies from people's own tables. See docs/your-data.md."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

from cwdcore.errors import InputError, quoted, remedy, within
from cwdcore.files.headers import folded
from cwdcore.files.meaning import inventories, populations, tallies, whole_stems
from cwdcore.files.meaning.columns import Columns
from cwdcore.files.meaning.design_headers import design_of
from cwdcore.files.meaning.dictionaries import layout_of
from cwdcore.files.meaning.matching import candidates
from cwdcore.files.meaning.mixtures import check_visits, grouped
from cwdcore.files.meaning.sheets import tally_table
from cwdcore.files.meaning.skipping import Skipped, skipping
from cwdcore.files.meaning.survey import SUMS, Survey
from cwdcore.files.options import ReadOptions
from cwdcore.files.tables.document import Source, opened
from cwdcore.files.tables.header_row import Row
from cwdcore.files.tables.table import Table
from cwdcore.files.vocabulary import ROLES
from cwdcore.methods.base import Method
from cwdcore.stems.base import Stems
from cwdcore.stems.logs import Logs
from cwdcore.stems.trees import Trees
from cwdcore.tallies.tally import Tally

T = TypeVar("T")

_FOR_TALLIES = ("by", "lines", "area", "area_unit", "stand_area", "size_class")
_ESSENTIAL: dict[str, list[tuple[str, ...]]] = {
    "logs": [("length", "top_x", "top_longitude"), populations.LOG_DIAMETERS],
    "trees": [("dbh",)],
    "tally": [("point",), (*populations.LOG_DIAMETERS, "dbh", "length", "count")],
}
"""A sheet can be meant if it has a column from each group."""


def table_of(source: Source, kind: str, roles: Sequence[str], reading: ReadOptions) -> Table:
    """The cells that a reader of `kind` starts from, as a preview shows them."""

    def suits(header: Row) -> bool:
        if layout_of(header):
            return True
        present = {folded(name) for name in header}
        found = set(candidates(header, [role for role in roles if role in ROLES]))
        found |= {role for role, name in reading.columns.items() if folded(str(name)) in present}
        if kind == "tally" and any(design_of(name).role in SUMS for name in header):
            found.add("count")
        if kind == "trees" and "length" in candidates(header, ["length"]) and "height" not in found:
            return False
        return all(found.intersection(group) for group in _ESSENTIAL[kind])

    document = opened(source)
    if kind == "tally":
        return tally_table(document, reading, suits).without_coordinates()
    table = document.table(reading, suits)
    shape = table.mapped.shape if table.mapped else ""
    if shape not in ("", "points", "lines" if kind == "logs" else ""):
        wanted = "points or lines" if kind == "logs" else "points"
        text = f"This map has {shape}, but {kind} are {wanted}."
        if "polygons" in shape:
            text += " Polygons can be the tract's boundary" + remedy(boundary=...) + "."
        raise InputError(text)
    return table


def _read(
    source: Source,
    kind: str,
    roles: Sequence[str],
    options: dict[str, Any],
    make: Callable[[Columns], T],
) -> T:
    reading = ReadOptions.of(options)
    for name in _FOR_TALLIES:
        if getattr(reading, name):
            raise InputError(f"The option {name} is for tallies, not for {kind}.")
    return _from_table(table_of(source, kind, roles, reading), roles, reading, make)


def _from_table(
    table: Table, roles: Sequence[str], reading: ReadOptions, make: Callable[[Columns], T]
) -> T:
    table, reading = inventories.for_stems(table, roles, reading)

    def read(table: Table, skipped: Skipped) -> T:
        columns = Columns(table, roles, reading, skipped)
        check_visits(columns, one_row_each=False)
        return make(columns)

    return skipping(table, reading, read)


def read_groups(
    source: Source, kind: str, breast_height: float | None = None, **options: Any
) -> dict[str, Stems]:
    """Logs or trees, by `kind`, for each value of the columns in the option ``by``."""
    reading = ReadOptions.of(options)
    roles = populations.LOG_ROLES if kind == "logs" else populations.TREE_ROLES
    make: Callable[[Columns], Stems] = whole_stems.logs_from
    whole, found = table_of(source, kind, roles, reading), {}
    if kind == "trees":
        heights, fill = None, partial(populations.heights_by_row, breast_height=breast_height)
        # Visits are refused as a whole, and then each has its own curve of heights.
        with suppress(InputError):
            heights = _from_table(whole, roles, reading, fill)
        make = partial(whole_stems.trees_from, breast_height=breast_height, heights=heights)
    for name, table in grouped(whole, reading).items():
        with within(quoted(name)):
            found[name] = _from_table(table, roles, replace(reading, where=()), make)
    return found


def read_logs(source: Source, **options: Any) -> Logs:
    """Read downed logs from a text table, a workbook, or the points or lines of a map file.

    The plain format is ``id,x,y,angle,length,butt_diameter,top_diameter,taper``, in metres,
    degrees and, for diameters, centimetres. Other headers, units and layouts are understood too,
    and so are several rows to a log: its stations, sections or limbs.
    Whatever was assumed or skipped is in the result's `notes`.

    Parameters
    ----------
    source
        A path, a file's bytes, or an open file.
    **options
        ``columns``, ``where``, ``sheet``, ``diameter_unit``, ``length_unit``, ``position_unit``,
        ``angle_unit``, ``units``, ``decimal``, ``encoding``, ``missing``, ``rng`` and ``tract``:
        see `cwdcore.files.options.ReadOptions`.

    Raises
    ------
    InputError
        If the file is ambiguous or impossible. The message names the row, column and value.

    Examples
    --------
    >>> logs = read_logs(b"Length (m);Mid diameter (mm)\\n4,5;300")
    >>> round(logs.total("volume"), 3)
    0.318
    >>> logs.notes[0]
    'Row 2: one diameter only, so taken as a cylinder.'
    """
    return _read(source, "logs", populations.LOG_ROLES, options, whole_stems.logs_from)


def read_trees(source: Source, breast_height: float | None = None, **options: Any) -> Trees:
    """Read standing trees, whose plain format is ``id,x,y,dbh,height,taper``.

    `breast_height` is in metres. It is 1.3 unless given, or 4.5 ft for a file in US units. The
    rest is as for `read_logs`.
    """
    make = partial(whole_stems.trees_from, breast_height=breast_height)
    return _read(source, "trees", populations.TREE_ROLES, options, make)


def read_tally(
    source: Source, method: Method[Any], breast_height: float | None = None, **options: Any
) -> Tally:
    """Read a field tally by `method`, with one row a piece, for `estimate_tally`.

    The rest is as for `read_logs` and `read_trees`. `cwdcore.files.options.ReadOptions` has the
    options for a survey's structure. Where the data leave that open, the `InputError` is a
    `Question`, each of whose ``answers`` has the ``options`` that settle it.
    """
    reading = ReadOptions.of(options)
    roles = tallies.tally_roles(method), tallies.design_roles(method)
    table = table_of(source, "tally", roles[0], reading)
    table, method, reading = inventories.for_tally(table, method, roles[0], reading)

    def read(table: Table, skipped: Skipped) -> Tally:
        return tallies.tally_from(Survey(table, method, roles, reading, skipped), breast_height)

    return skipping(table, reading, read)
