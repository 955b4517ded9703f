"""Where stems are on the map, from any of the ways in which crews record it."""

from typing import NamedTuple

import numpy as np

from cwdcore.arrays import Floats, Mask, as_seed
from cwdcore.errors import InputError, Note, listed, quoted, remedy
from cwdcore.files.build.columns import Columns
from cwdcore.files.describe.roles import ENDS_IN_DEGREES
from cwdcore.files.headers import words_of
from cwdcore.files.questions import Answer, Question
from cwdcore.stems.reference import LocalPlane
from cwdcore.survey.placing import placed
from cwdcore.survey.tract import Tract
from cwdcore.units import quantity

SCATTERED = "the area that any figure per unit area then assumes"
"""How the note on a file without positions ends."""


class Placed(NamedTuple):
    """Midpoints as complex numbers x + iy, directions in degrees, and lengths. NaN if unknown."""

    middle: Floats
    angle: Floats
    length: Floats


def pair(columns: Columns, x: str, y: str) -> Floats:
    """Two columns of coordinates as x + iy."""
    for role, other in ((x, y), (y, x)):
        if role in columns and other not in columns.places:
            text = f"Column {quoted(columns.header(role))} gives {role}, but none gives {other}."
            text += " Say which does" + remedy(columns={other: "HEADER"})
            raise InputError(text + ", or leave this one unread" + remedy(columns={role: ""}) + ".")
        columns.refuse(role, np.abs(columns[role]) > 1e8, "is too far away for a map")
    return columns[x] + 1j * columns[y]


def _degrees(columns: Columns, role: str) -> Floats:
    """A column of directions. Those that look like another unit than the assumed are refused."""
    values = columns[role]
    known = values[np.isfinite(values)]
    advice = "Give the angle unit" + remedy(angle_unit=...)
    if role in columns.units.assumed:
        if np.abs(known).max() <= 6.2832 and np.any(known % 1):
            if known.size >= 4:
                why = "is the largest: radians? " + advice
                columns.refuse(role, values == known.max(), why, examples=True)
            columns.note(np.isfinite(values), f"the {role} was read in degrees, but may be radians")
        if role != "angle" or known.max() <= 400:
            columns.refuse(role, values > 360, "is more than 360 degrees. " + advice)
    columns.refuse(role, np.abs(values) > 720, "is no direction")
    return values


def _from_north(columns: Columns, role: str) -> Floats:
    return (90 - _degrees(columns, role)) % 360


def towards(degrees: Floats) -> Floats:
    """Unit vectors, as x + iy."""
    return np.cos(np.radians(degrees)) + 1j * np.sin(np.radians(degrees))


def _polar_role(columns: Columns) -> str | None:
    """The column that goes with a distance, if there is one."""
    if "distance" in columns.places:
        return next((role for role in ("azimuth", "bearing") if role in columns.places), None)
    return None


def points(columns: Columns) -> Floats:
    """One place a row: from x and y, or azimuth and distance, or longitude and latitude."""
    place = pair(columns, "x", "y")
    known = place[np.isfinite(place)]
    if known.size:
        if "x" in columns.units.assumed:
            _check_for_degrees(columns, known)
        return place
    if (role := _polar_role(columns)) and role in columns:
        distance = columns["distance"]
        columns.refuse("distance", distance < 0, "is impossible: a distance cannot be negative")
        columns.notes.append(
            f"Positions are from a centre at (0, 0), with the {role} clockwise from north."
        )
        return distance * towards(_from_north(columns, role))
    return (
        _projected(columns, "")[0] if {"longitude", "latitude"} <= columns.places.keys() else place
    )


def _check_for_degrees(columns: Columns, known: Floats) -> None:
    """Refuse x and y whose stems would stand inside each other, if those were metres."""
    east, north = np.abs(known.real).max(), np.abs(known.imag).max()
    spread, places = max(np.ptp(known.real), np.ptp(known.imag)), np.unique(known)
    decimals = 1 if spread < 1.5 and places.size > 2 else 3
    fine = np.mean(np.abs(places - np.round(places, decimals)) > 1e-9) > 0.7
    huddled = 2 * np.unique(np.round(places, 1)).size <= places.size + 1 > 2
    far = spread < 3 and min(east, north) > 2 * spread
    on_earth = max(east, north) <= 360 and min(east, north) <= 90
    if not (0 < spread < 0.05 or (on_earth and fine and spread > 0 and (huddled or far))):
        return
    x, y = (columns.table.spelt(columns.places[role]) for role in "xy")
    if north > 90:
        x, y = y, x
    raise Question(
        f"The positions in {listed(map(columns.header, 'xy'))} are too close together for metres, "
        "and look like degrees of longitude and latitude.",
        [
            Answer(f"{quoted(x)} is longitude", columns={"longitude": x, "latitude": y}),
            Answer("They are metres", unlikely=True, position_unit="m"),
        ],
    )


def _projected(columns: Columns, *ends: str) -> Floats:
    """Metres east and north of the stems' centre, on a plane that touches the WGS 84 ellipsoid.

    There is a row of places for each of `ends`, with which the roles start.
    """
    for end in ends:
        for axis, most in (("longitude", 360), ("latitude", 90)):
            columns.refuse(end + axis, np.abs(columns[end + axis]) > most, f"is no {axis}")
    longitude, latitude = (
        np.array([columns[end + axis] for end in ends]) for axis in ("longitude", "latitude")
    )
    known = np.isfinite(longitude + latitude)
    if not known.any():
        return longitude + 1j * latitude
    plane = LocalPlane(float(np.median(longitude[known])), float(np.median(latitude[known])))
    columns.notes.append(plane.note)
    x, y = plane.from_degrees(longitude, latitude)
    # Far north or south of the centre, the plane would stretch a log that lies east to west.
    return np.where(known[0], x[0] + (x - x[0]) * plane.east_scale(latitude[0]), x) + 1j * y


def needles(columns: Columns, length: Floats) -> Placed:
    """Logs' places and directions, from the first end to the second. Two ends give the length."""
    butt, top = _ends(columns, length)
    both, angle = np.isfinite(top - butt), np.degrees(np.angle(top - butt))
    middle, length = (butt + top) / 2, np.where(both, np.abs(top - butt), length)
    if both.all():
        return Placed(middle, angle, length)
    has_xy, polar = "x" in columns, _polar_role(columns)
    located = has_xy or bool(np.isfinite(butt).any()) or "butt_x" in columns
    angle = np.where(both, angle, _directions(columns, polar, located))
    centre = points(columns) if has_xy or not located else np.full(len(columns), np.nan + 0j)
    if (
        polar
        and not located
        and any("butt" in words_of(columns.header(r)) for r in (polar, "distance"))
    ):
        butt, centre = centre, centre + np.nan
    if np.isfinite(centre).any() and not (has_xy and "angle" in columns.used):
        columns.notes.append("Positions were taken for the logs' midpoints.")
    aimless = np.isnan(angle) & np.isfinite(length) & np.isfinite([butt, top, centre]).any(axis=0)
    columns.note(aimless, "no direction, so one was drawn at random")
    draws = np.random.default_rng([as_seed(columns.reading.rng), 3]).random(len(columns))
    angle = np.where(np.isnan(angle), 360 * draws, angle)
    half = towards(angle) * length / 2
    for other in (butt + half, top - half, centre):
        middle = np.where(np.isfinite(middle), middle, other)
    return Placed(middle, angle, length)


def _ends(columns: Columns, length: Floats) -> tuple[Floats, Floats]:
    """Logs' first and second ends, with a note where they are not `length` apart."""
    butt, top = pair(columns, "butt_x", "butt_y"), pair(columns, "top_x", "top_y")
    second = "top_x"
    if second not in columns and set(ENDS_IN_DEGREES) <= columns.places.keys():
        (butt, top), second = _projected(columns, "butt_", "top_"), "top_longitude"
    if "x" in columns and "top_x" in columns and "butt_x" not in columns:
        columns.notes.append("x and y were taken for the first end, as the other end is given.")
        butt = points(columns)
    span = np.abs(top - butt)
    columns.refuse(second, span < 1e-5, "puts both ends of the log in one place")
    columns.refuse(second, span > 150, "puts the two ends more than 150 m apart")
    differs = np.abs(span - length) > np.maximum(0.02 * span, 0.05)
    if differs.any():
        worst = int(np.argmax(np.where(differs, np.abs(span - length), 0)))
        said, found = (quantity(v[worst], "m", columns.reading.units) for v in (length, span))
        text = f"the length disagrees with the end points, which were used ({said} against {found} "
        columns.note(differs, text + f"in row {columns.rows[worst]})")
    return butt, top


def _directions(columns: Columns, polar: str | None, located: bool) -> Floats:
    """Logs' directions, from a column other than the `polar` one that says where they are."""
    if "angle" in columns:
        return _degrees(columns, "angle")
    for role in ("bearing", "azimuth"):
        if role in columns and (role != polar or (role == "bearing" and located)):
            columns.notes.append(
                f"Column {quoted(columns.header(role))} was taken for the direction from butt to "
                "top, clockwise from north."
            )
            return _from_north(columns, role)
    return np.full(len(columns), np.nan)


def scattered(columns: Columns, place: Floats, reach: Floats, wanted: Mask) -> Floats:
    """`place`, with the unmapped scattered: among the mapped, or else over the tract.

    `reach` is how far each stem extends from its place, as x + iy.
    """
    lost, mapped = wanted & ~np.isfinite(place), place[wanted & np.isfinite(place)]
    if mapped.size > 2:
        away = np.abs(place - np.median(mapped.real) - 1j * np.median(mapped.imag))
        astray = wanted & (away > max(500, 20 * np.nanmedian(away[wanted])))
        columns.note(astray, "very far from the others, which stretches the tract")
    if not lost.any():
        return place
    seed, tract = as_seed(columns.reading.rng), columns.reading.tract or Tract()
    shares = np.random.default_rng([seed, 4]).random((int(lost.sum()), 2)).T
    if mapped.size > 1:
        corners = np.array([mapped.real, mapped.imag])
        low, high = corners.min(axis=1, keepdims=True), corners.max(axis=1, keepdims=True)
        where = "among the others"
    elif tract.bounded:
        low, high = np.array(tract.polygon.bounds).reshape(2, 2, 1)
        size = quantity(tract.hectares, "ha", columns.reading.units)
        where = f"on the {size} inside the boundary, {SCATTERED}"
    else:
        low, high = np.array(tract.bounds).reshape(2, 2, 1)
        if mapped.size and not tract.holds(mapped.real, mapped.imag).all():
            shift = np.array([mapped.real, mapped.imag]) - (low + high) / 2
            low, high = low + shift, high + shift
        clear = np.maximum(np.abs([reach[lost].real, reach[lost].imag]), (high - low) / 10)
        clear = np.minimum(clear, (high - low) / 2)
        low, high = low + clear, high - clear
        sides = (quantity(side, "m", columns.reading.units) for side in (tract.width, tract.height))
        where = "on {} × {}, {}".format(*sides, SCATTERED)
    x, y = low + (high - low) * shares
    if tract.bounded and mapped.size <= 1:
        arm = np.column_stack([reach[lost].real, reach[lost].imag])
        x, y = placed(tract.polygon, np.column_stack([x, y]), np.stack([-arm, arm], 1), 0, seed).T
    role = "butt_x" if "butt_x" in columns.places else "distance" if _polar_role(columns) else "x"
    text = f"no position, so scattered at random with seed {seed} {where}"
    if mapped.size <= 1:
        text = Note(text, code="scattered", scattered=True)
    columns.note(lost, text)
    if role not in columns.places and columns.unread():
        columns.lacks(role, lost, "no position, so scattered at random")
    place = place.copy()
    place[lost] = x + 1j * y
    return place
