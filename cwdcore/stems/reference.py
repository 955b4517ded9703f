"""Where the coordinates of stems or of a tract are on the Earth, when that is known."""

import re
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from cwdcore.arrays import Floats
from cwdcore.errors import InputError, Note, quoted, setting_name
from cwdcore.parameters import Parameter
from cwdcore.stems.utm import zone_of
from cwdcore.units import FOOT

UNKNOWN = "unknown"
_EQUATOR, _ECCENTRICITY_SQUARED = 6_378_137.0, 6.694_379_99e-3
_TRUE_TO_SCALE = 0.01
_NEAR = 2.0
"""Degrees by which a system is commonly used beyond its area."""
_LOCAL = re.compile(r"local:(-?\d+\.?\d*),(-?\d+\.?\d*)")


def _metres_a_radian(degrees_north: Any) -> tuple[Any, Any]:
    latitude = np.radians(degrees_north)
    w = 1 - _ECCENTRICITY_SQUARED * np.sin(latitude) ** 2
    return _EQUATOR * np.cos(latitude) / w**0.5, _EQUATOR * (1 - _ECCENTRICITY_SQUARED) / w**1.5


@dataclass(frozen=True)
class LocalPlane:
    """Metres east and north of a point on the WGS 84 ellipsoid, true to scale there.

    >>> LocalPlane(12.5, 60).name
    'local:12.5,60'
    """

    longitude: float
    latitude: float
    unit = 1.0
    """Metres in one unit of the system's own coordinates."""

    @property
    def name(self) -> str:
        """The value of the setting `crs`."""
        origin = self.longitude, self.latitude
        return "local:" + ",".join(np.format_float_positional(v, 8, trim="-") for v in origin)

    @property
    def note(self) -> str:
        """What a reader says of positions that it has put on this plane."""
        origin = f"{self.latitude:.8f}° N, {self.longitude:.8f}° E"
        return Note(f"Positions are east and north of {origin}.", crs=self.name)

    def east_scale(self, latitude: Floats) -> Floats:
        """Metres on the ground to one on this plane, going east at another latitude."""
        return _metres_a_radian(latitude)[0] / _metres_a_radian(self.latitude)[0]

    def from_degrees(self, longitude: Floats, latitude: Floats) -> tuple[Floats, Floats]:
        """Map coordinates in metres."""
        east, north = _metres_a_radian(self.latitude)
        turn = (longitude - self.longitude + 180) % 360 - 180
        return east * np.radians(turn), north * np.radians(latitude - self.latitude)

    def to_degrees(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        """Longitude and latitude."""
        east, north = _metres_a_radian(self.latitude)
        longitude = (self.longitude + 180) % 360 - 180
        return longitude + np.degrees(x / east), self.latitude + np.degrees(y / north)

    def wkt(self) -> str:
        """The text of a ``.prj`` file: a transverse Mercator, within 5 cm up to 500 m out."""
        return (
            'PROJCS["Local",GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984",'
            'SPHEROID["WGS_1984",6378137.0,298.257223563]],PRIMEM["Greenwich",0.0],'
            'UNIT["Degree",0.0174532925199433]],PROJECTION["Transverse_Mercator"],'
            'PARAMETER["False_Easting",0.0],PARAMETER["False_Northing",0.0],'
            f'PARAMETER["Central_Meridian",{self.longitude:.8f}],PARAMETER["Scale_Factor",1.0],'
            f'PARAMETER["Latitude_Of_Origin",{self.latitude:.8f}],UNIT["Meter",1.0]]'
        )


@dataclass(frozen=True)
class Registered:
    """A system with an EPSG code. One in feet has its coordinates turned into metres."""

    code: int

    @property
    def name(self) -> str:
        """The value of the setting `crs`."""
        return f"EPSG:{self.code}"

    @property
    def note(self) -> str:
        """What a reader says of positions in this system."""
        return Note(f"Positions are in {self.name}.", crs=self.name)

    @property
    def in_degrees(self) -> bool:
        """Whether its coordinates are longitude and latitude."""
        if zone_of(self.code):
            return False
        return self.code == 4326 or bool(_looked_up(self.code)[0].is_geographic)

    @property
    def unit(self) -> float:
        """Metres in one unit of its coordinates. Every kind of foot is read as 0.3048 m."""
        if self.in_degrees or zone_of(self.code):
            return 1.0
        metres = float(_looked_up(self.code)[0].axis_info[0].unit_conversion_factor)
        return FOOT if abs(metres / FOOT - 1) < 1e-4 else metres

    def from_degrees(self, longitude: Floats, latitude: Floats) -> tuple[Floats, Floats]:
        """Map coordinates in metres."""
        if zone := zone_of(self.code):
            return zone.from_degrees(longitude, latitude)
        x, y = _looked_up(self.code)[1].transform(longitude, latitude, direction="INVERSE")
        return x * self.unit, y * self.unit

    def to_degrees(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        """Longitude and latitude on WGS 84."""
        zone = zone_of(self.code)
        turn = zone.to_degrees if zone else _looked_up(self.code)[1].transform
        longitude, latitude = turn(x / self.unit, y / self.unit)
        if not np.isfinite(longitude + latitude).all():
            raise InputError(f"These coordinates are not on the Earth in {self.name}.")
        return longitude, latitude

    def is_true_to_scale(self, x: float, y: float) -> bool:
        """Whether areas, and lengths in any direction, are true around a map point, to 1 %."""
        if self.in_degrees:
            return False
        longitude, latitude = self.to_degrees(x + np.array([0, 1, 0]), y + np.array([0, 0, 1]))
        steps = LocalPlane(longitude[0], latitude[0]).from_degrees(longitude[1:], latitude[1:])
        scales = 1 / np.linalg.svd(np.array(steps), compute_uv=False)
        return bool((np.abs(np.append(scales, scales.prod()) - 1) < _TRUE_TO_SCALE).all())

    def is_meant_for(self, x: float, y: float) -> bool:
        """Whether a map point is in or near the system's area of use."""
        if zone_of(self.code):
            # Whole countries are mapped in one zone.
            return self.is_true_to_scale(x, y)
        west, south, east, north = _looked_up(self.code)[0].area_of_use.bounds
        longitude, latitude = self.to_degrees(np.array(x), np.array(y))
        width = east - west if east > west else east - west + 360
        is_between = (longitude - west + _NEAR) % 360 <= width + 2 * _NEAR
        return bool(is_between and south - _NEAR <= latitude <= north + _NEAR)

    def wkt(self) -> str:
        """The text of a ``.prj`` file."""
        crs = _looked_up(self.code)[0]
        return str(crs.to_wkt("WKT1_ESRI") or crs.to_wkt())


Reference = LocalPlane | Registered
DEGREES = Registered(4326)


@lru_cache(16)
def _looked_up(code: int) -> tuple[Any, Any]:
    """A system, and its transformation to longitude and latitude."""
    import pyproj

    try:
        crs = pyproj.CRS.from_epsg(code)
        if crs.is_projected or crs.is_geographic:
            return crs, pyproj.Transformer.from_crs(crs, 4326, always_xy=True)
    except pyproj.exceptions.ProjError:
        pass
    raise InputError(f"EPSG:{code} is not the code of a reference system for maps.")


def reference_of(crs: str) -> Reference | None:
    """The system that a `crs` setting names, or None if it is unknown."""
    text = crs.strip().lower()
    if text in (UNKNOWN, ""):
        return None
    if code := re.fullmatch(r"(?:epsg:? ?|urn:ogc:def:crs:epsg:[\d.]*:)?(\d{4,6})", text):
        return Registered(int(code[1]))
    if (at := _LOCAL.fullmatch(text)) and abs(float(at[1])) <= 360 and abs(float(at[2])) < 90:
        return LocalPlane(float(at[1]), float(at[2]))
    raise InputError(
        setting_name("crs")
        + f" must be a code such as EPSG:32633, or local:LONGITUDE,LATITUDE, not {quoted(crs)}."
    )


def crs_named(value: object) -> str:
    """The standard name of a system whose coordinates are lengths, or `UNKNOWN`."""
    if (reference := reference_of(str(value))) is None:
        return UNKNOWN
    # Without pyproj, as in a browser, a scenario still opens and keeps its code.
    with suppress(ImportError):
        if isinstance(reference, Registered) and reference.in_degrees:
            raise InputError(
                f"{reference.name} is in degrees, and a tract is in metres. Longitude and latitude "
                "in a file need no crs."
            )
    return reference.name


def reprojected(
    x: Floats, y: Floats, angle: Floats, source: Reference, target: Reference
) -> tuple[Floats, Floats, Floats]:
    """Places and directions on the map of `source`, as they are on that of `target`.

    Places so far away that `target` is no longer true to scale there are refused.
    """
    steps = np.array([[0], [1], [1j]])
    moved = target.from_degrees(*source.to_degrees(x + steps.real, y + steps.imag))
    place, *ahead = moved[0] + 1j * moved[1]
    east, north = ahead - place
    if not (np.abs(np.abs([east, north]) - 1) < _TRUE_TO_SCALE).all():
        raise InputError(
            f"Positions in {source.name} are too far away for a map in {target.name}, which "
            f"would stretch distances there by over {_TRUE_TO_SCALE * 100:g} %."
        )
    heading = east * np.cos(np.radians(angle)) + north * np.sin(np.radians(angle))
    return place.real, place.imag, np.angle(heading, deg=True) % 360


class Crs(Parameter[str]):
    """The name of a reference system whose coordinates are lengths."""

    def parse(self, value: object, units: str = "metric") -> str:
        return crs_named(value)
