"""Logs and trees from tables in which a stem may take several rows."""

from typing import Any

import numpy as np

from cwdcore.arrays import Floats, Indices
from cwdcore.errors import InputError
from cwdcore.files.build import sizes
from cwdcore.files.build.columns import Columns
from cwdcore.files.build.stems import log_extras, populations, positions
from cwdcore.files.build.stems.stem_table import Stations, StemTable
from cwdcore.files.describe.roles import LOG_DIAMETERS
from cwdcore.files.tables.labels import is_constant_within, per_key, run_starts
from cwdcore.stems.logs import Logs
from cwdcore.stems.trees import Trees


def logs_from(rows: StemTable) -> Logs:
    """One log for each stem's stations, sections or limbs."""
    logs = _from_limbs(rows) if rows.kind == "limbs" else _from_stations(rows)
    return logs.replace(**sizes.wood(rows.columns, np.ones(len(logs), bool)))


def _limbs(
    rows: StemTable, row: Indices, ends: Floats, girths: Floats, extras: dict[str, Any]
) -> Logs:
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


def _from_limbs(rows: StemTable) -> Logs:
    columns = rows.columns
    if not any(role in columns for role in LOG_DIAMETERS):
        raise columns.lacking("a diameter", "diameter")
    ends = np.array([positions.pair(columns, f"{at}_x", f"{at}_y") for at in ("butt", "top")])
    columns.refuse("id", np.isnan(ends).any(axis=0), "has a limb without both its end points")
    sizes.check_log_units(columns, np.bincount(rows.stem, np.abs(ends[1] - ends[0]))[rows.stem])
    first, second, shape = rows.end_diameters()
    squares = log_extras.ruled_squares(columns, first + second > 0, columns["diameter"])
    straight = np.maximum((first**2 + first * second + second**2) / 3, 1e-20)
    scale = np.where(np.isnan(squares), 1, np.sqrt(squares / straight))
    every, extras = np.arange(len(columns)), rows.extras((first + second) / 2)
    logs = _limbs(rows, every, ends, scale * np.array([first, second]), extras)
    # A piece of one limb is a plain log, and keeps its form.
    plain = (rows.alone & np.isnan(squares))[rows.first]
    rows.narrow()
    return logs.replace(
        limbs=logs.limbs.rows(~plain[logs.limbs.stem]), taper=shape.taper[rows.first]
    )


def _from_stations(rows: StemTable) -> Logs:
    columns, stations = rows.columns, rows.stations()
    bare = np.bincount(stations.stem, minlength=rows.first.size)[rows.stem] == 0
    columns.refuse("id", bare, "has no station with a diameter")
    width = per_key(np.append(stations.row, len(columns) - 1), np.append(stations.diameter, np.nan))
    extras, place = rows.extras(width), positions.pair(columns, "x", "y")
    if rows.kind == "stations":
        stations = _by_rule(columns, stations)
        if np.isfinite(place).all() and not (
            is_constant_within(rows.stem, place.real) and is_constant_within(rows.stem, place.imag)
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


def _by_rule(columns: Columns, stations: Stations) -> Stations:
    """With a station between each two, that gives their section Smalian's volume if asked."""
    if not (rule := columns.reading.volume_rule):
        return stations
    if rule != "smalian":
        raise InputError(
            f"{rule.title()}'s rule needs the middle of each section, and stations give only "
            "their ends. Use Smalian's rule, or none for straight lines between the stations."
        )
    upper = np.flatnonzero(~run_starts(stations.stem))
    low, high = stations.take(upper - 1), stations.take(upper)
    squares = (low.diameter**2 + high.diameter**2) / 2
    middle = log_extras.fitted_middles(low.diameter, high.diameter, squares)[1]
    between = high._replace(at=(low.at + high.at) / 2, diameter=middle)
    columns.notes.append("Each section was fitted to the volume that Smalian's rule gives.")
    return Stations._make(
        np.insert(old, upper, new) for old, new in zip(stations, between, strict=True)
    )


def _to_the_ends(rows: StemTable, stations: Stations, length: Floats) -> Stations:
    first, last = stations.ends()
    short, long = first.at > 1e-6, length > last.at + 1e-6
    rows.note(short | long, "taken as a cylinder from its outermost station to its end")
    rows.note(last.at > 1.02 * length, "has stations beyond its length, and the stations were used")
    stations = stations.with_more(short, np.zeros(short.size), first.diameter)
    return stations.with_more(long, length, last.diameter)


def _along_its_stations(
    rows: StemTable, stations: Stations, place: Floats, extras: dict[str, Any]
) -> Logs:
    """Each station has its own position, so the log is as crooked as they say."""
    if rows.columns.reading.volume_rule:
        raise InputError("A volume rule does not apply to stations that each have a position.")
    upper = np.flatnonzero(~run_starts(stations.stem) & (np.abs(np.diff(place, prepend=0)) > 1e-6))
    lone = np.bincount(stations.stem[upper], minlength=rows.first.size)[rows.stem] == 0
    rows.columns.refuse("id", lone, "needs two stations in different places")
    both = np.array([upper - 1, upper])
    logs = _limbs(rows, stations.row[upper], place[both], stations.diameter[both], extras)
    rows.columns.notes.append("Each station has its own position, and the logs run through them.")
    rows.narrow()
    return logs


def trees_from(rows: StemTable) -> Trees:
    """One tree for each stem's stations or sections."""
    columns, stations = rows.columns, rows.stations()
    level = populations.breast_height_of(columns, columns.reading.breast_height)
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
    limbs = trees.limbs.moved(0, 1, (trees.dbh / dbh[some])[trees.limbs.stem])
    kept = rows.narrow()
    populations.check_heights(columns, dbh, np.where(measured, np.nan, height), level)
    place = positions.scattered(columns, positions.points(columns), np.zeros(dbh.size), kept)
    values = {"dbh": dbh, "height": height, "taper": populations.tree_forms(columns, ~measured)}
    limbs = limbs._replace(stem=some[limbs.stem])
    return Trees(
        **populations.finish(columns, kept, place, values), breast_height=level, limbs=limbs
    )
