"""Logs and trees from tables in which a stem may take several rows."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from cwdcore.arrays import Floats, Indices, Mask
from cwdcore.errors import InputError, quoted
from cwdcore.files.meaning import log_extras, populations, positions, sizes
from cwdcore.files.meaning.columns import Columns
from cwdcore.files.meaning.labels import Labels, combined, firsts, per_key, starts, steady
from cwdcore.files.meaning.stem_rows import Grouping, grouping, stem_codes
from cwdcore.stems.limbs import Limbs
from cwdcore.stems.logs import Logs
from cwdcore.stems.measured import RowError, distinct
from cwdcore.stems.trees import Trees
from cwdcore.units import counted

_SECTIONS = ("length", *populations.LOG_DIAMETERS, "section", "section_from", "section_to")


class _Stations(NamedTuple):
    """One entry a station: the table's `row` that it comes from, and its `stem`."""

    row: Indices
    stem: Indices
    at: Floats
    diameter: Floats

    def take(self, which: Indices | Mask) -> "_Stations":
        return _Stations._make(column[which] for column in self)

    def with_more(self, where: Mask, at: Floats, diameter: Floats) -> "_Stations":
        """With one more station on the stems `where`, of which all must have some already."""
        stem = np.flatnonzero(where)
        new = self.row[firsts(self.stem)][stem], stem, at[stem], diameter[stem]
        every = _Stations._make(map(np.concatenate, zip(self, new, strict=True)))
        return every.take(np.lexsort((every.at, every.stem)))

    def ends(self) -> tuple["_Stations", "_Stations"]:
        """The first and the last station of each stem."""
        return self.take(starts(self.stem)), self.take(np.diff(self.stem, append=-1) != 0)


def _with_roles(columns: Columns, roles: Sequence[str], found: Mapping[str, int]) -> Columns:
    given = {**columns.reading.columns, **{role: i + 1 for role, i in found.items()}}
    reading = replace(columns.reading, columns=given, where=())
    return Columns(
        columns.table, [*dict.fromkeys([*roles, *found])], reading, claimed=columns.claimed
    )


class _Rows:
    """A table whose rows are the stations, sections or limbs of stems."""

    def __init__(self, columns: Columns, roles: Sequence[str], found: Grouping) -> None:
        self.columns = columns = _with_roles(columns, roles, found.roles)
        self.kind, key = found.rows, found.roles["id"]
        self.stem = combined(stem_codes(columns, key))
        self.first = firsts(self.stem)
        self.alone = np.bincount(self.stem)[self.stem] == 1
        names = Labels.of(columns.table.column(key)).carried_down().at(self.first)
        self.names = np.array(distinct(names))
        columns.notes.insert(
            0,
            f"Rows with the same {quoted(columns.header('id'))} are the {self.kind} of one stem: "
            f"{len(columns):,} rows make {counted(self.first.size, 'stem')} (--rows).",
        )

    def each(self, values: Floats) -> Floats:
        """The first of each stem's `values` that is there."""
        return per_key(self.stem, values)

    def note(self, stems: Mask, text: str) -> None:
        """A note on the first rows of some stems."""
        self.columns.note(np.isin(np.arange(len(self.columns)), self.first[stems]), text)

    def narrow(self) -> Mask:
        """Go on with the first row of each stem, all of which are wanted."""
        self.columns.narrow(np.isin(np.arange(len(self.columns)), self.first))
        return np.ones(self.first.size, bool)

    @contextmanager
    def naming(self, rows: Indices) -> Iterator[None]:
        """Turn a refusal of one of some `rows` into one that has the file's number for it."""
        try:
            yield
        except RowError as error:
            raise InputError(f"Row {self.columns.rows[rows[error.index]]}: {error.why}.") from None

    def stations(self) -> _Stations:
        """Each stem's stations in their order. A stem on one row may have none."""
        if self.kind == "sections":
            return self._of_sections()
        columns = self.columns
        at, diameter = (sizes.size(columns, r, zero=True) for r in ("station", "station_diameter"))
        longest = np.zeros(self.first.size)
        np.fmax.at(longest, self.stem, at)
        sizes.check_diameter_unit(columns, "station_diameter", longest[self.stem], stoutest=5)
        whole = np.isfinite(at + diameter)
        columns.note(~whole & ~self.alone, "no station or no diameter, so skipped")
        row = np.flatnonzero(whole)[np.argsort(self.stem[whole], kind="stable")]
        back = np.zeros(len(columns), bool)
        back[row[1:]] = (np.diff(self.stem[row]) == 0) & (np.diff(at[row]) < 0)
        columns.refuse("station", back, "is out of order: stations must rise from the butt")
        return _Stations(row, self.stem[row], at[row], diameter[row])

    def end_diameters(self) -> tuple[Floats, Floats, sizes.Shape]:
        """Each row's first and second diameter, and its shape as a log of its own."""
        columns = self.columns
        shape = sizes.log_shapes(columns, self.alone, sizes.size(columns, "diameter"))
        given = sum(np.isfinite(columns[role]).astype(int) for role in populations.LOG_DIAMETERS)
        columns.refuse("id", np.isnan(shape.butt), f"has one of its {self.kind} without a diameter")
        columns.note((given == 1) & ~self.alone, "one diameter only, so taken as a cylinder")
        first, second = np.where(shape.turned, [shape.top, shape.butt], [shape.butt, shape.top])
        return first, second, shape

    def _of_sections(self) -> _Stations:
        columns, order = self.columns, self.columns["section"]
        length = sizes.size(columns, "length")
        if "length" not in columns:
            order, end = (sizes.size(columns, f"section_{e}", zero=True) for e in ("from", "to"))
            columns.refuse("section_to", end <= order, "is not beyond the start of its section")
            length = end - order
        columns.refuse("id", np.isnan(length), "has a section without a length")
        for role in populations.LOG_DIAMETERS:
            if role in columns and role != "top_diameter":
                whole = np.bincount(self.stem, length)[self.stem]
                sizes.check_diameter_unit(columns, role, whole, stoutest=5)
        first, second, _ = self.end_diameters()
        middle = np.where(
            np.isnan(columns["mid_diameter"]), (first + second) / 2, columns["mid_diameter"]
        )
        squares = log_extras.ruled_squares(columns, np.isfinite(length), columns["diameter"])
        ruled = log_extras.fitted_middles(first, second, squares)
        diameters = np.where(np.isnan(squares), [first, middle, second], ruled)
        row = np.lexsort((np.nan_to_num(order), self.stem))
        # A sheet that lists a log from its top down has the same log in it.
        thicker = np.bincount(
            self.stem[row][1:], np.diff(middle[row]) * ~starts(self.stem[row])[1:], self.first.size
        )
        downwards = (thicker > 0) & (np.bincount(self.stem, first - second) >= 0)
        row = row[
            np.lexsort(
                (np.where(downwards[self.stem[row]], -1, 1) * np.arange(row.size), self.stem[row])
            )
        ]
        reached = length[row].cumsum()
        reached -= (reached - length[row])[starts(self.stem[row])][self.stem[row]]
        at = np.round(reached[:, None] - length[row, None] * [1, 0.5, 0], 9).clip(0)
        at[1:, 0] = np.where(starts(self.stem[row])[1:], 0, at[:-1, 2])
        straight = np.isclose(diameters[1], diameters[::2].mean(axis=0), 1e-12, 0)[row]
        needed = np.column_stack([np.ones_like(straight), ~straight, np.ones_like(straight)])
        every = row.repeat(3), self.stem[row].repeat(3), at.ravel(), diameters.T[row].ravel()
        return _Stations(*every).take(needed.ravel())

    def extras(self, width: Floats) -> dict[str, Floats]:
        """The optional columns of `Logs`, as the mean over each log's rows."""
        rows = log_extras.extras(self.columns, np.isfinite(width), width)
        counts = np.bincount(self.stem)
        return {
            name: self.each(v)
            if name == "tilt" or steady(self.stem, v)
            else np.bincount(self.stem, v) / counts
            for name, v in rows.items()
        }


def logs_from(columns: Columns) -> Logs:
    """One log for each row, or for each stem's stations, sections or limbs."""
    if sides := log_extras.width_and_depth(columns):
        lone = (
            {}
            if columns.places.keys() & set(populations.LOG_DIAMETERS)
            else {"diameter": sides["width"]}
        )
        columns = _with_roles(columns, populations.LOG_ROLES, {"depth": sides["depth"], **lone})
    if (found := grouping(columns, "logs")) is None:
        return populations.logs_from(columns)
    rows = _Rows(columns, populations.LOG_ROLES, found)
    logs = _from_limbs(rows) if rows.kind == "limbs" else _from_stations(rows)
    arrays, _ = populations.finish(rows.columns, np.ones(len(logs), bool), logs.x + 1j * logs.y, {})
    return logs.replace(**arrays, notes=rows.columns.closing_notes())


def _limbs(rows: _Rows, row: Indices, ends: Floats, girths: Floats, extras: dict[str, Any]) -> Logs:
    (start, end), stem = ends, rows.stem[row]
    with rows.naming(row):
        return Logs.from_limbs(
            butt_x=start.real,
            butt_y=start.imag,
            top_x=end.real,
            top_y=end.imag,
            butt_diameter=girths[0],
            top_diameter=girths[1],
            id=rows.names[stem],
            **{name: values[stem] for name, values in extras.items()},
        )


def _from_limbs(rows: _Rows) -> Logs:
    columns = rows.columns
    if not any(role in columns for role in populations.LOG_DIAMETERS):
        raise columns.lacking("a diameter", "diameter")
    ends = np.array([positions.pair(columns, f"{at}_x", f"{at}_y") for at in ("butt", "top")])
    columns.refuse("id", np.isnan(ends).any(axis=0), "has a limb without both its end points")
    for role in ("butt_diameter", "mid_diameter", "diameter"):
        whole = np.bincount(rows.stem, np.abs(ends[1] - ends[0]))[rows.stem]
        sizes.check_diameter_unit(columns, role, whole, stoutest=5)
    first, second, shape = rows.end_diameters()
    squares = log_extras.ruled_squares(columns, first + second > 0, columns["diameter"])
    straight = np.maximum((first**2 + first * second + second**2) / 3, 1e-20)
    scale = np.where(np.isnan(squares), 1, np.sqrt(squares / straight))
    every, extras = np.arange(len(columns)), rows.extras((first + second) / 2)
    logs = _limbs(rows, every, ends, scale * [first, second], extras)
    # A piece of one limb is a plain log, and keeps its form.
    plain = (rows.alone & np.isnan(squares))[rows.first]
    rows.narrow()
    return logs.replace(
        limbs=logs.limbs.rows(~plain[logs.limbs.stem]), taper=shape.taper[rows.first]
    )


def _from_stations(rows: _Rows) -> Logs:
    columns, stations = rows.columns, rows.stations()
    bare = np.bincount(stations.stem, minlength=rows.first.size)[rows.stem] == 0
    columns.refuse("id", bare, "has no station with a diameter")
    width = per_key(np.append(stations.row, len(columns) - 1), np.append(stations.diameter, np.nan))
    extras, place = rows.extras(width), positions.pair(columns, "x", "y")
    if rows.kind == "stations":
        stations = _by_rule(columns, stations)
        if np.isfinite(place).all() and not (
            steady(rows.stem, place.real) and steady(rows.stem, place.imag)
        ):
            return _along_its_stations(rows, stations, place[stations.row], extras)
        stations = _to_the_ends(rows, stations, rows.each(sizes.size(columns, "length")))
    with rows.naming(stations.row):
        logs = Logs.from_profiles(
            x=0,
            y=0,
            angle=0,
            distance=stations.at,
            diameter=stations.diameter,
            id=rows.names[stations.stem],
        ).replace(**extras)
    rows.note(
        np.bincount(rows.stem, np.abs(place - place[rows.first][rows.stem]) > 0) > 0,
        "its rows have different positions, of which the first was taken for its middle",
    )
    kept = rows.narrow()
    placed = positions.needles(columns, logs.needle)
    reach = positions.towards(placed.angle) * placed.length / 2
    middle = positions.scattered(columns, placed.middle, reach, kept)
    length = logs.length * (placed.length / logs.needle)
    return logs.replace(x=middle.real, y=middle.imag, angle=placed.angle, length=length)


def _by_rule(columns: Columns, stations: _Stations) -> _Stations:
    """With a station between each two, that gives their section Smalian's volume if asked."""
    if not (rule := columns.reading.volume_rule):
        return stations
    if rule != "smalian":
        raise InputError(
            f"{rule.title()}'s rule needs the middle of each section, and stations give only "
            "their ends. Use Smalian's rule, or none for straight lines between the stations."
        )
    upper = np.flatnonzero(~starts(stations.stem))
    low, high = stations.take(upper - 1), stations.take(upper)
    squares = (low.diameter**2 + high.diameter**2) / 2
    middle = log_extras.fitted_middles(low.diameter, high.diameter, squares)[1]
    between = high._replace(at=(low.at + high.at) / 2, diameter=middle)
    columns.notes.append("Each section was fitted to the volume that Smalian's rule gives.")
    return _Stations._make(
        np.insert(old, upper, new) for old, new in zip(stations, between, strict=True)
    )


def _to_the_ends(rows: _Rows, stations: _Stations, length: Floats) -> _Stations:
    first, last = stations.ends()
    short, long = first.at > 1e-6, length > last.at + 1e-6
    rows.note(short | long, "taken as a cylinder from its outermost station to its end")
    rows.note(last.at > 1.02 * length, "has stations beyond its length, and the stations were used")
    stations = stations.with_more(short, np.zeros(short.size), first.diameter)
    return stations.with_more(long, length, last.diameter)


def _along_its_stations(
    rows: _Rows, stations: _Stations, place: Floats, extras: dict[str, Any]
) -> Logs:
    """Each station has its own position, so the log is as crooked as they say."""
    if rows.columns.reading.volume_rule:
        raise InputError("A volume rule does not apply to stations that each have a position.")
    upper = np.flatnonzero(~starts(stations.stem) & (np.abs(np.diff(place, prepend=0)) > 1e-6))
    lone = np.bincount(stations.stem[upper], minlength=rows.first.size)[rows.stem] == 0
    rows.columns.refuse("id", lone, "needs two stations in different places")
    both = np.array([upper - 1, upper])
    logs = _limbs(rows, stations.row[upper], place[both], stations.diameter[both], extras)
    rows.columns.notes.append("Each station has its own position, and the logs run through them.")
    rows.narrow()
    return logs


def trees_from(columns: Columns, breast_height: float | None) -> Trees:
    """One tree for each row, or for each stem's stations or sections."""
    if columns.reading.volume_rule:
        raise InputError("A volume rule is for logs, not for standing trees.")
    if (found := grouping(columns, "trees")) is None:
        return populations.trees_from(columns, breast_height)
    more = _SECTIONS if found.rows == "sections" else ()
    rows = _Rows(columns, (*populations.TREE_ROLES, *more), found)
    columns, stations = rows.columns, rows.stations()
    level = populations.breast_height_of(columns, breast_height)
    dbh, height = (rows.each(sizes.size(columns, role)) for role in ("dbh", "height"))
    measured = np.bincount(stations.stem, minlength=dbh.size) > 1
    unknown = ~measured & np.isnan(dbh + height)
    columns.refuse("id", unknown[rows.stem], "needs two stations, or else a dbh and a height")
    some = np.flatnonzero(measured)
    stations = stations.take(measured[stations.stem])
    stations = stations._replace(stem=some.searchsorted(stations.stem))
    gap = np.full(some.size, np.inf)
    np.minimum.at(gap, stations.stem, np.abs(stations.at - level))
    last = stations.ends()[1]
    pointed, broken = np.zeros((2, dbh.size), bool)
    pointed[some] = height[some] > last.at + 1e-6
    broken[some] = ~pointed[some] & (last.diameter > 0)
    rows.note(pointed, "taken as a cone from its last station to its height")
    rows.note(broken, "ends at its last station, as with a broken top")
    stations = stations.with_more(pointed[some], height[some], np.zeros(some.size))
    stations = stations.with_more(
        (gap > 0.1) & (dbh[some] > 0), np.full(some.size, level), dbh[some]
    )
    with rows.naming(stations.row):
        trees = Trees.from_profiles(
            x=0,
            y=0,
            height=stations.at,
            diameter=stations.diameter,
            id=rows.names[some][stations.stem],
            breast_height=level,
        )
    height[some], dbh[some] = trees.height, np.where(dbh[some] > 0, dbh[some], trees.dbh)
    limbs: Limbs = trees.limbs.moved(0, 1, (trees.dbh / dbh[some])[trees.limbs.stem])
    kept = rows.narrow()
    populations.check_heights(columns, dbh, np.where(measured, np.nan, height), level)
    place = positions.scattered(columns, positions.points(columns), np.zeros(dbh.size), kept)
    values = {"dbh": dbh, "height": height, "taper": populations.tree_forms(columns, ~measured)}
    arrays, ids = populations.finish(columns, kept, place, values)
    limbs = limbs._replace(stem=some[limbs.stem])
    return Trees(**arrays, breast_height=level, id=ids, notes=columns.closing_notes(), limbs=limbs)
