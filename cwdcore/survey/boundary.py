"""A tract's boundary as a setting: the name of a shape, or corners written out as text."""

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from cwdcore.arrays import Floats, Indices
from cwdcore.errors import InputError, check_limit, quoted, unknown
from cwdcore.parameters import Choice
from cwdcore.stems.synthetic import Bounds
from cwdcore.survey.polygons import Polygon
from cwdcore.units import conversion

MAX_CORNERS = 10_000
MAX_RINGS = 500
_DECIMALS = 5


class PresetBoundary(NamedTuple):
    """A ready-made boundary, with its corners in hundredths of the tract's sides."""

    label: str
    corners: str


SHAPES = {
    "rectangle": PresetBoundary("Rectangle", "0,0_100,0_100,100_0,100"),
    "pond": PresetBoundary(
        "Stand with a pond",
        "0,12_44,0_92,6_100,48_74,60_84,92_46,100_8,84~30,38_44,32_52,44_44,58_32,54",
    ),
    "ell": PresetBoundary("L shape", "0,0_100,0_100,45_45,45_45,100_0,100"),
    "triangle": PresetBoundary("Triangle", "0,0_100,0_30,100"),
    "stream": PresetBoundary(
        "Streamside strip", "0,0_36,6_58,30_70,56_100,66_100,100_68,96_42,76_28,46_0,36"
    ),
}


def checked(rings: Sequence[Any], holes: Sequence[bool] | None = None) -> Polygon:
    """Rings of corners as a polygon. A refusal counts each ring's corners from 1, as given.

    `holes` says which rings are meant as holes, if that is known.
    """
    if not 0 < len(rings) <= MAX_RINGS:
        raise InputError(f"A boundary has from 1 to {MAX_RINGS} rings, not {len(rings):,}.")
    names = _names(holes or [False] * len(rings))
    cleaned = [_distinct(ring, name) for ring, name in zip(rings, names, strict=True)]
    count = sum(len(ring) for ring, _ in cleaned)
    check_limit(count, "corners", MAX_CORNERS, "Simplify the boundary.")
    polygon = Polygon([ring for ring, _ in cleaned])
    numbers = np.concatenate([numbers for _, numbers in cleaned])
    if sides := polygon.crossing():
        rings_met = polygon.ring_of[list(sides)]
        first, second = (
            f"the side from corner {numbers[side]} to corner {numbers[polygon.following[side]]}"
            + (f" of {names[ring]}" if len(rings) > 1 else "")
            for side, ring in zip(sides, rings_met, strict=True)
        )
        raise InputError(f"The boundary crosses itself: {first} meets {second}.")
    for name, meant, found in zip(names, holes or (), polygon.holes, strict=False):
        if meant != found:
            where = "outside the tract" if meant else "within another part of the tract"
            raise InputError(f"Corner 1 of {name} lies {where}.")
    return polygon


def _names(holes: Sequence[bool]) -> list[str]:
    if len(holes) - sum(holes) > 1:
        return [f"ring {number}" for number in range(1, len(holes) + 1)]
    return [f"hole {sum(holes[:i]) + 1}" if h else "the boundary" for i, h in enumerate(holes)]


def corners_of(ring: Any, name: str = "the boundary") -> Floats:
    """A ring's corners, shape (corners, 2), without any heights."""
    try:
        corners = np.array([corner[:2] for corner in ring], dtype=float).reshape(len(ring), 2)
    except (TypeError, ValueError, OverflowError, LookupError):
        raise InputError(f"Each corner of {name} must be two numbers, x and y.") from None
    for wild in np.flatnonzero(~(np.abs(corners) < 1e9).all(axis=1)):
        raise InputError(f"Corner {wild + 1} of {name} is not a place on a map.")
    if len(corners) < 3:
        raise InputError(f"{name.capitalize()} needs at least 3 corners, not {len(corners)}.")
    return corners


def _distinct(ring: Any, name: str) -> tuple[Floats, Indices]:
    """A ring's corners without those that repeat the one before, and their numbers."""
    corners = corners_of(ring, name).round(_DECIMALS) + 0.0
    kept = np.flatnonzero(np.diff(corners, axis=0, prepend=np.nan).any(axis=1))
    if kept.size > 1 and (corners[kept[-1]] == corners[0]).all():
        kept = kept[:-1]
    if kept.size < 3:
        raise InputError(
            f"{name.capitalize()} needs at least 3 different corners, not {kept.size}."
        )
    return corners[kept], kept + 1


def rings_of(geometry: Any) -> tuple[list[Any], list[bool]]:
    """The rings of a shapely or GeoJSON polygon or of a list of corners, and which are holes."""
    if isinstance(geometry, Polygon):
        return list(geometry.rings), geometry.holes
    geometry = getattr(geometry, "__geo_interface__", geometry)
    if isinstance(geometry, list | tuple | np.ndarray):
        return [geometry], [False]
    if not isinstance(geometry, Mapping):
        raise InputError(f"Expected a polygon or a list of corners, not {type(geometry).__name__}.")
    try:
        parts = list(_parts(geometry))
        rings = [(ring, place > 0) for part in parts for place, ring in enumerate(part)]
    except (TypeError, KeyError, AttributeError, RecursionError):
        raise InputError("This is not laid out as GeoJSON is.") from None
    if not rings:
        raise InputError("There is no polygon here. A boundary is a Polygon or a MultiPolygon.")
    return [ring for ring, _ in rings], [hole for _, hole in rings]


def _parts(item: Mapping[str, Any]) -> Iterator[Any]:
    if item.get("type") == "Polygon":
        yield item["coordinates"]
    elif item.get("type") == "MultiPolygon":
        yield from item["coordinates"]
    for member in (*item.get("features", ()), *item.get("geometries", ()), item.get("geometry")):
        if member:
            yield from _parts(member)


def written(rings: Sequence[Floats], scale: float = 1.0) -> str:
    """Corners as text that a link carries as it is: ``_`` parts corners, and ``~`` rings.

    >>> written([np.array([[0, 0], [30.5, 0], [0, 20]])])
    '0,0_30.5,0_0,20'
    """
    rounded = ((np.round(ring * scale, _DECIMALS) + 0.0).tolist() for ring in rings)
    return "~".join("_".join(f"{x:.15g},{y:.15g}" for x, y in ring) for ring in rounded)


@lru_cache(32)
def _read(text: str, scale: float) -> tuple[Polygon, str]:
    """The polygon in a text whose unit is `scale` to the metre, and the text that stands for it."""
    rings = []
    for ring in re.split(r"[~|]", re.sub(r"\s*,\s*", ",", text)):
        corners = []
        for number, corner in enumerate(re.findall(r"[^_;\s]+", ring), 1):
            try:
                x, y = map(float, corner.split(","))
            except ValueError:
                raise InputError(
                    f"Corner {number} of the boundary must be x,y, not {quoted(corner)}."
                ) from None
            corners.append((x / scale, y / scale))
        rings.append(corners)
    polygon = checked(rings)
    return polygon, written(polygon.rings)


@lru_cache(32)
def _fitted(name: str, frame: Bounds) -> Polygon:
    low, high = np.reshape(frame, (2, 2))
    rings = _read(SHAPES[name].corners, 1.0)[0].rings
    return Polygon([low + (high - low) * ring / 100 for ring in rings])


def polygon_of(boundary: str, frame: Bounds) -> Polygon:
    """The polygon of a boundary setting. A named shape is stretched to fill the `frame`."""
    return _fitted(boundary, frame) if boundary in SHAPES else _read(boundary, 1.0)[0]


def are_corners(text: str) -> bool:
    """Whether a text is meant as corners, and not as the name of a shape or of a file."""
    return "," in text and not re.search(r"\.[a-z]+$", text, re.IGNORECASE)


class BoundaryChoice(Choice):
    """One of `SHAPES`, or corners as `written` gives them."""

    def parse(self, value: object, units: str = "metric") -> str:
        text = str(value).strip()
        if are_corners(text):
            return _read(text, conversion("m", units)[1])[1]
        if text.lower() not in SHAPES:
            raise InputError(f"{unknown(self.key, value, SHAPES)} Or give corners: 0,0_90,0_40,70.")
        return text.lower()

    def express(self, value: str, units: str = "metric") -> str:
        if units == "metric" or not are_corners(value):
            return value
        return written(_read(value, 1.0)[0].rings, conversion("m", units)[1])
