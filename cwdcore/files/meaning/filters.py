"""Keeping some of a table's rows. A tally's point stays visited when its pieces are left out."""

import re
from collections.abc import Sequence
from dataclasses import replace

from cwdcore.errors import listed, quoted
from cwdcore.files.headers import folded, understand
from cwdcore.files.meaning.matching import match
from cwdcore.files.options import Reading
from cwdcore.files.tables.table import Table

STATUS = re.compile(r"status|^(in\W*(or\W*)?out|in|(a?live)?\W*(or\W*)?dead|a?live|type|kind)\W*$")
"""Headers of columns that sort stems into kinds."""


def filtered(table: Table, roles: Sequence[str], reading: Reading) -> Table:
    """The rows that meet `reading.where`."""
    conditions = list(reading.conditions().items())
    point = None
    if conditions and "point" in roles:
        point = match(table, ["point", *reading.columns], reading.columns).get("point")
    if point is None:
        for (name, wanted), values in conditions:
            table = table.where(name, values, wanted)
        return table

    named = table.carried_down(point)
    of_pieces = []
    for (name, wanted), values in conditions:
        if _tells_of_points(named, named.find(name), point):
            named = _keep_points(named, point, name, values, wanted)
        else:
            of_pieces.append((name, values, wanted))
    kept = named
    for name, values, wanted in of_pieces:
        kept = kept.where(name, values, wanted)
    return _with_emptied_points(kept, named, point)


def _tells_of_points(table: Table, index: int, point: int) -> bool:
    """Whether a column describes points, as a site does, and not pieces, as a species does."""
    header = table.header[index]
    role = understand(header).role
    if index == point or role in ("site", "point"):
        return True
    if role or STATUS.search(folded(header)):
        return False
    pairs = {(row[point], row[index]) for row in table.rows if row[index]}
    return len(pairs) == len({name for name, _ in pairs})


def _keep_points(table: Table, point: int, name: str, values: list[str], wanted: bool) -> Table:
    index = table.find(name)
    kept = table.carried_down(index, point).where(name, values, wanted)
    before, after = (dict.fromkeys(part.column(point)) for part in (table, kept))
    lost = [name for name in before if name not in after]
    if not lost or understand(table.header[index]).role or index == point:
        return kept
    note = (
        f"Column {quoted(table.header[index])} was taken to describe whole points, so "
        f"{listed(lost, 6)} are not counted. If they should count as 0, give the number of points "
        f"visited (--points {len(before)})."
    )
    return replace(kept, notes=(*kept.notes, note))


def _with_emptied_points(kept: Table, whole: Table, point: int) -> Table:
    """`kept`, and a row with its name alone for each point of `whole` that has lost all rows."""
    rows, present = dict(zip(kept.numbers, kept.rows, strict=True)), set(kept.column(point))
    for number, row in zip(whole.numbers, whole.rows, strict=True):
        if row[point] not in present:
            present.add(row[point])
            rows[number] = [cell if i == point else "" for i, cell in enumerate(row)]
    numbers = sorted(rows)
    return replace(kept, rows=[rows[number] for number in numbers], numbers=numbers)
