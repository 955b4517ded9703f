"""From a table's columns to a field tally."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from cwdcore.arrays import Floats, Mask
from cwdcore.errors import InputError, listed, quoted
from cwdcore.files.headers import folded, understand, words_of
from cwdcore.files.meaning import populations, sizes
from cwdcore.files.meaning.columns import Columns
from cwdcore.files.options import Reading
from cwdcore.files.tables.numbers import is_missing
from cwdcore.files.tables.table import Table
from cwdcore.files.vocabulary import DITTOS, ROLES
from cwdcore.methods.base import Method
from cwdcore.parameters import described
from cwdcore.stems.attributes import BULK_DENSITY, CARBON_FRACTION
from cwdcore.tallies.estimates import Tally, completed
from cwdcore.tallies.protocol import Protocol
from cwdcore.tallies.protocols import protocol
from cwdcore.units import figure, quantity

_DESIGN = re.compile(
    r"(transect|line).*len|len.*(transect|line)|radius|\bbaf|^k$|plot.?(size|area)"
)


def tally_roles(method: Method[Any]) -> tuple[str, ...]:
    """The columns that a tally by `method` can have."""
    crew = protocol(method)
    own: tuple[str, ...] = ("diameter", "length", *sizes.ENDS)
    if method.kind == "trees":
        own = ("dbh", "height", "breast_height")
    named = ("point", *own, *crew.measures, *crew.extras, "count", "correction", "taper")
    return tuple(dict.fromkeys((*named, *sizes.WOOD, "id", "species")))


def with_joined_points(table: Table, reading: Reading) -> Table:
    """Add the column ``plot+line``, if the user names points by two headers like that."""
    name = str(reading.columns.get("point", ""))
    if "+" not in name or folded(name) in map(folded, table.header):
        return table
    places = [table.find(part) for part in name.split("+")]
    parts = zip(*(table.carried_down(i).column(i) for i in places), strict=True)
    rows = [
        [*row, "" if all(row[i] in DITTOS for i in places) else " / ".join(names)]
        for row, names in zip(table.rows, parts, strict=True)
    ]
    return replace(table, header=[*table.header, name], rows=rows)


def tally_from(columns: Columns, method: Method[Any], breast_height: float | None) -> Tally:
    """One piece for each row that has a measurement, an id, a species or a count."""
    crew = protocol(method)
    if "point" not in columns.places or not len(columns):
        raise columns.lacking("the point or plot at which each piece was tallied", "point")
    columns.narrow(~columns.summing_row(["count"]))
    names, point = _points(columns)
    measures = [role for role in columns.places if ROLES[role].kind in ("diameter", "length")]
    if not (measures or {"count", "id", "species"} & columns.places.keys()):
        first = crew.measures[0]
        raise columns.lacking(f"the pieces' {first}, or a count of them", first)
    _check_counting(columns, method, measured=bool(measures))
    tallied, count = _tallied(columns, [role for role in measures if role != "breast_height"])
    alone = ~tallied & (np.bincount(point[tallied], minlength=len(names))[point] == 0)
    empty = listed((names[i] for i in np.unique(point[alone])), 6)
    columns.note(alone, f"nothing was tallied at {empty}, which counts as 0")
    columns.note(~tallied & ~alone, "no diameter or other measurement, so left out")

    columns.narrow(tallied)
    every = np.ones(len(columns), dtype=bool)
    pieces = _trees(columns, breast_height) if method.kind == "trees" else _logs(columns, crew)
    pieces |= sizes.wood(columns, every) | {"count": count[tallied]} | _weights(columns)
    for doubt in crew.doubts(completed(pieces, len(columns))):
        if doubt.to_blame:
            columns.refuse(doubt.to_blame, doubt.which, doubt.why)
        columns.note(doubt.which, doubt.why)
    _note_idle_columns(columns, crew)
    usual = {
        "bulk_density": f"{quantity(BULK_DENSITY, 'kg/m³', columns.reading.units)} of dry wood",
        "carbon_fraction": f"a carbon fraction of {CARBON_FRACTION}",
    }
    if assumed := [text for role, text in usual.items() if role not in columns.places]:
        columns.notes.append(f"Masses assume {' and '.join(assumed)}.")
    return Tally(
        method, names, point[tallied], columns.rows, pieces, tuple(columns.closing_notes())
    )


def _note_idle_columns(columns: Columns, crew: Protocol) -> None:
    """Point out columns that look as if they should change the estimate, and do not."""
    for i, header in enumerate(columns.table.header):
        if i in columns.places.values():
            continue
        name, advice = folded(header), ""
        if understand(header).role in ("angle", "tilt"):
            advice = f"{crew.method.name} takes no tilt"
            if "tilt" in crew.extras:
                advice = "if it is the pieces' tilt, say so (--column tilt=HEADER)"
        elif "slope" in name:
            advice = "for sloping ground, give the field card's factor in a column 'slope factor'"
        elif _DESIGN.search(name):
            held = listed(dict.fromkeys(filter(None, columns.table.column(i))), 5) or "nothing"
            advice = f"it holds {held}, but every point is taken to have {_design(crew, columns)}"
        if advice:
            columns.notes.append(f"Column {quoted(header)} changes nothing: {advice}.")


def _design(crew: Protocol, columns: Columns) -> str:
    """The method's settings that the estimate rests on."""
    return described(crew.method, crew.parameters(), columns.reading.units) or "the same design"


def _points(columns: Columns) -> tuple[list[str], Floats]:
    """The points' names, which stay text, and each row's index into them."""
    cells = ["" if cell in DITTOS else cell for cell in columns.text("point")]
    blank = np.array([not cell for cell in cells], dtype=bool)
    columns.refuse("point", blank & (np.arange(len(cells)) == 0), "leaves the first point unnamed")
    columns.note(blank, "no point is named, so taken to be that of the row above")
    codes = np.array([cell in ("NA", "#N/A", "NaN", "nan", "NULL") for cell in cells], dtype=bool)
    columns.refuse("point", codes, "leaves the point unknown")
    index: dict[str, int] = {}
    point = np.zeros(len(cells), dtype=np.intp)
    for i, cell in enumerate(cells):
        point[i] = index.setdefault(cell, len(index)) if cell else point[i - 1]
    again = (np.diff(point, prepend=0) != 0) & (
        np.diff(np.maximum.accumulate(point), prepend=0) == 0
    )
    columns.note(again, "the point was named further up too, and is taken to be the same")
    alike: dict[str, list[str]] = {}
    for name in index:
        alike.setdefault(folded(name).replace(" ", "").lstrip("0").removesuffix(".0"), []).append(
            name
        )
    if twins := [name for names in alike.values() if len(names) > 1 for name in names]:
        columns.notes.append(f"The points {listed(twins)} look alike, but were kept apart.")
    for i, header in enumerate(columns.table.header):
        if understand(header).role == "site" and i not in columns.places.values():
            visits = {
                (p, c)
                for p, c in zip(point.tolist(), columns.table.column(i), strict=True)
                if c not in DITTOS
            }
            if len(visits) > len({p for p, _ in visits}):
                joined = quoted(f"point={header}+{columns.header('point')}")
                raise InputError(
                    f"The same point's name comes with different values of {quoted(header)}. Keep "
                    f"one of them, or name points by both (--where, --column {joined})."
                )
    return list(index), point


def _check_counting(columns: Columns, method: Method[Any], measured: bool) -> None:
    """Refuse headers that mean a count to some crews and something else to others."""
    guessed = columns.places.keys() - columns.reading.columns.keys()
    if "id" in guessed and not measured and "count" not in columns.places:
        header = columns.header("id")
        if words_of(header) & {"number", "id", "tag", "log", "tree"} == {"number"}:
            raise InputError(
                f"Column {quoted(header)} could count the pieces, or name them. Say which "
                f"(--column {quoted(f'count={header}')}, --column {quoted(f'id={header}')})."
            )
    if "count" in guessed and method.kind == "trees":
        header = columns.header("count")
        if "logs" in folded(header):
            raise InputError(
                f"Column {quoted(header)} could count trees, or be their height in logs. Say that "
                f"it counts, or leave it unread (--column {quoted(f'count={header}')}, "
                "--column count=)."
            )


def _tallied(columns: Columns, measures: list[str]) -> tuple[Mask, Floats]:
    """Which rows are pieces, and how many each stands for."""
    count = columns["count"]
    whole = np.isnan(count) | ((count >= 0) & (2 * count % 1 == 0))
    columns.refuse("count", ~whole, "is no count: give whole pieces, or halves for borderline ones")
    if "count" in columns:
        title = quoted(columns.header("count"))
        columns.note(count > 1, f"each stands for as many pieces as {title} says")
    values = np.array([columns[role] for role in measures]).reshape(len(measures), len(columns))
    zeros = (values == 0).any(axis=0) & ~(np.abs(values) > 0).any(axis=0)
    labelled = [
        _is_label(name) or _is_label(species)
        for name, species in zip(columns.text("id"), columns.text("species"), strict=True)
    ]
    if measures and "id" in columns.places and all(columns.text("id")):
        # An id on every row may be a mere row number, which empty points have too.
        labelled = [_is_label(species) for species in columns.text("species")]
    measured = (np.abs(values) > 0).any(axis=0) | (np.array(labelled, dtype=bool) & ~zeros)
    if "count" in columns and not (np.abs(values) > 0).any():
        columns.note(measured & np.isnan(count), "no count, so taken as 0")
        measured &= ~np.isnan(count)
    tallied = np.where(np.isnan(count), measured, count > 0)
    columns.note(measured & (count == 0), "measured, but with a count of 0")
    return tallied, np.where(np.isnan(count), 1, count)


def _is_label(cell: str) -> bool:
    return cell != "0" and not is_missing(cell)


def _logs(columns: Columns, crew: Protocol) -> dict[str, Floats]:
    length, diameter = sizes.size(columns, "length"), sizes.size(columns, "diameter")
    for role in ("diameter", "butt_diameter", "mid_diameter"):
        sizes.check_diameter_unit(columns, role, length, stoutest=5)
    every = np.ones(len(columns), dtype=bool)
    shape = sizes.log_shapes(columns, every, None if crew.place else diameter)
    pieces = {"length": length, "butt_diameter": shape.butt, "top_diameter": shape.top}
    pieces |= {"taper": shape.taper, "mid_diameter": columns["mid_diameter"]}
    if crew.place:
        pieces["diameter"] = diameter
        outside = (diameter > shape.butt * 1.000001) | (diameter < shape.top * 0.999999)
        columns.note(outside, f"the diameter {crew.place} is not between those of the two ends")
    for role in ("inside_from", "inside_to"):
        pieces[role] = sizes.size(columns, role, zero=True)
    angle = pieces["crossing_angle"] = columns["crossing_angle"]
    columns.refuse(
        "crossing_angle", (angle < 1e-6) | (angle > 180 - 1e-6), "is not between 0 and 180°"
    )
    return pieces


def _trees(columns: Columns, breast_height: float | None) -> dict[str, Floats]:
    dbh, height = sizes.size(columns, "dbh"), sizes.size(columns, "height")
    level = populations.breast_height_of(columns, breast_height)
    sizes.check_diameter_unit(columns, "dbh", height, stoutest=12)
    populations.check_heights(columns, np.ones_like(dbh), height, level)
    if "height" in columns:
        height = sizes.filled_heights(columns, dbh, height, level)
    taper = populations.tree_forms(columns, np.isfinite(height))
    return {"dbh": dbh, "height": height, "taper": taper, "breast_height": np.full(len(dbh), level)}


def _weights(columns: Columns) -> dict[str, Floats]:
    tilt, correction = columns["tilt"], columns["correction"]
    columns.refuse("tilt", np.abs(tilt) >= 89.5, "is upright: give the tilt from the horizontal")
    columns.note(np.abs(tilt) > 70, "the tilt is so steep that the piece counts 3 times or more")
    if "tilt" in columns:
        columns.note(np.isnan(tilt), "no tilt, so taken as level")
    columns.refuse("correction", correction <= 0, "is no factor above 0")
    if "correction" in columns:
        ends = dict.fromkeys(figure(end(correction)) for end in (np.nanmin, np.nanmax))
        text = f"multiplied by {' to '.join(ends)}, as {quoted(columns.header('correction'))} says"
        columns.note(np.abs(correction - 1) > 1e-9, text)
        columns.note(np.isnan(correction), "no correction, so taken as 1")
    return {"tilt": np.nan_to_num(tilt), "correction": np.nan_to_num(correction, nan=1.0)}
