"""A map file's reference system, and its coordinates as metres or as degrees."""

import re
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from cwdcore.arrays import Floats
from cwdcore.errors import Caution, InputError
from cwdcore.stems import utm
from cwdcore.stems.reference import DEGREES, Registered, reference_of

_NEIGHBOURS = 0.05
"""Stems in degrees are nearer than this to the one before them, and stems in metres are not."""


class System(NamedTuple):
    """An EPSG `code`, or else in `wkt` a definition or ESRI's code, or else no system."""

    code: int | None = None
    wkt: str = ""

    def registered(self) -> Registered | None:
        """The system, if it has a code or its definition is that of one."""
        if self.code:
            return Registered(self.code)
        if re.match(r'\s*GEOGCS\["(GCS_)?WGS[_ ](19)?84"', self.wkt):
            return DEGREES
        code = utm.code_in(self.wkt) or (_code_of(self.wkt) if self.wkt else None)
        return Registered(code) if code else None

    def in_degrees(self, places: Floats) -> Floats | None:
        """Longitudes and latitudes by `wkt` alone, if it says where on the Earth they are."""
        if not self.wkt or _defined(self.wkt) is None:
            return None
        return np.column_stack(_to_degrees(self.wkt).transform(*places.T))


@lru_cache(16)
def _defined(wkt: str) -> Any:
    """pyproj's system, unless it is one that has no place on the Earth."""
    import pyproj

    try:
        is_code = re.fullmatch(r"ESRI:\d+", wkt)
        crs = pyproj.CRS.from_string(wkt) if is_code else pyproj.CRS.from_wkt(wkt.strip())
    except pyproj.exceptions.ProjError:
        raise InputError(
            "The file's reference system cannot be read. Save the layer again in the GIS."
        ) from None
    crs = crs.sub_crs_list[0] if crs.is_compound else crs
    return crs if crs.is_projected or crs.is_geographic else None


@lru_cache(16)
def _code_of(wkt: str) -> int | None:
    return None if (crs := _defined(wkt)) is None else crs.to_epsg()


@lru_cache(16)
def _to_degrees(wkt: str) -> Any:
    import pyproj

    return pyproj.Transformer.from_crs(_defined(wkt), DEGREES.code, always_xy=True)


def named_in(document: object) -> System:
    """The system of GeoJSON's ``crs``, which GIS programs still write for a projection."""
    if not isinstance(document, dict) or not document.get("crs"):
        return System()
    try:
        name = str(document["crs"]["properties"]["name"])
    except (TypeError, KeyError):
        raise InputError('The file\'s "crs" has no name, such as EPSG:32633.') from None
    # A compound system names that of the map first, and then that of the heights.
    if code := re.search(r"(EPSG|ESRI)(?::[\d.]*:|/[\d.]+/|:)(\d{4,6})\b", name.upper()):
        return System(int(code[2])) if code[1] == "EPSG" else System(wkt=f"ESRI:{code[2]}")
    found = DEGREES if name.upper().endswith(("CRS84", "CRS84H")) else reference_of(name)
    return System(found.code) if isinstance(found, Registered) else System()


def located(places: Floats, system: System) -> tuple[Floats, str, list[str]]:
    """`places` on a map that is true to scale, or in degrees; their unit if known; and notes."""
    known = np.isfinite(places).all(axis=1)
    if not known.any():
        return places, "", []
    moved, given = np.full_like(places, np.nan), places[known]
    if (reference := system.registered()) == DEGREES:
        return places, "degrees", []
    if reference:
        given = given * reference.unit
        middle, notes = np.median(given, axis=0), []
        if not reference.is_meant_for(*middle):
            text = (
                f"The coordinates lie far outside the area of {reference.name}. If the file names "
                "the wrong system, its places and distances are wrong."
            )
            notes.append(Caution(text))
        if reference.is_true_to_scale(*middle):
            return places * reference.unit, "m", [*notes, reference.note]
        moved[known] = np.column_stack(reference.to_degrees(*given.T))
        return moved, "degrees", [*notes]
    if (degrees := system.in_degrees(given)) is not None:
        if not np.isfinite(degrees).all():
            raise InputError("These coordinates are not on the Earth in the file's own system.")
        moved[known] = degrees
        return moved, "degrees", []
    if not (np.abs(given) <= (360, 90)).all():
        return places, "", ["The file names no reference system."]
    steps = np.hypot(*np.diff(given, axis=0).T)
    if not steps.any() or np.quantile(steps[steps > 0], 0.25) < _NEIGHBOURS:
        return places, "degrees", []
    text = (
        "The file names no reference system. Its stems are too far apart for longitude and "
        "latitude, so the coordinates were read as lengths."
    )
    return places, "", [Caution(text)]
