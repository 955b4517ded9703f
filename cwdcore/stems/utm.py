"""UTM, the commonest projection of field data, for hosts that have no pyproj.

Krüger's series to the third order (Karney 2011, eqs. 35 and 36) is good to a millimetre in a zone.
ETRS89 and NAD83 are taken as WGS 84, as PROJ takes them when it has no grids.
"""

import re
from typing import NamedTuple

import numpy as np

from cwdcore.arrays import Floats

_N = 1 / (2 * 298.257223563 - 1)
_ECCENTRICITY = 2 * _N**0.5 / (1 + _N)
_RADIUS = 0.9996 * 6_378_137 / (1 + _N) * (1 + _N**2 / 4 + _N**4 / 64)
_FORWARD = (
    _N / 2 - 2 * _N**2 / 3 + 5 * _N**3 / 16,
    13 * _N**2 / 48 - 3 * _N**3 / 5,
    61 * _N**3 / 240,
)
_BACK = _N / 2 - 2 * _N**2 / 3 + 37 * _N**3 / 96, _N**2 / 48 + _N**3 / 15, 17 * _N**3 / 480
_LATITUDE = 2 * _N - 2 * _N**2 / 3 - 2 * _N**3, 7 * _N**2 / 3 - 8 * _N**3 / 5, 56 * _N**3 / 15

_ZONES = {32600: range(1, 61), 32700: range(1, 61), 25800: range(28, 38), 26900: range(10, 20)}
"""A code is one of these plus the zone: WGS 84 north and south, ETRS89, and NAD83's main zones."""
_DATUMS = {"WGS": 32600, "ETRS": 25800, "NAD": 26900}
_NAME = re.compile(
    r'\s*PROJCS\["(?:(WGS)[_ ](?:19)?84|(ETRS)(?:_19)?89|(NAD)(?:_19)?83)(?:_| / )UTM[_ ]zone[_ ]'
    r'(\d\d?)([NS])".*UNIT\["met(?:er|re)"',
    re.IGNORECASE | re.DOTALL,
)


def _waves(sizes: tuple[float, ...], angle: Floats) -> Floats:
    return np.sum([size * np.sin(2 * j * angle) for j, size in enumerate(sizes, 1)], axis=0)


class UtmZone(NamedTuple):
    """A zone's central `meridian` in degrees, and the northing of the `equator` in metres."""

    meridian: float
    equator: float

    def from_degrees(self, longitude: Floats, latitude: Floats) -> tuple[Floats, Floats]:
        """Eastings and northings."""
        turn, sine = np.radians(longitude - self.meridian), np.sin(np.radians(latitude))
        with np.errstate(all="ignore"):
            t = np.sinh(np.arctanh(sine) - _ECCENTRICITY * np.arctanh(_ECCENTRICITY * sine))
            place = np.arctan2(t, np.cos(turn)) + 1j * np.arctanh(np.sin(turn) / np.hypot(1, t))
            place = _RADIUS * (place + _waves(_FORWARD, place))
        return 500_000 + place.imag, self.equator + place.real

    def to_degrees(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        """Longitude and latitude; NaN for a place that is nowhere near the zone."""
        place = np.asarray(y - self.equator + 1j * (x - 500_000)) / _RADIUS
        place = np.where((abs(place.real) <= np.pi / 2) & (abs(place.imag) < 1), place, np.nan)
        with np.errstate(invalid="ignore"):
            place = place - _waves(_BACK, place)
            conformal = np.arcsin(np.sin(place.real) / np.cosh(place.imag))
            turn = np.degrees(np.arctan2(np.sinh(place.imag), np.cos(place.real)))
            longitude = (self.meridian + turn + 180) % 360 - 180
        return longitude, np.degrees(conformal + _waves(_LATITUDE, conformal))


def zone_of(code: int) -> UtmZone | None:
    """The zone that an EPSG code stands for, if any.

    >>> zone_of(32733)
    UtmZone(meridian=15, equator=10000000)
    """
    family, number = code // 100 * 100, code % 100
    if number not in _ZONES.get(family, ()):
        return None
    return UtmZone(6 * number - 183, 10_000_000 if family == 32700 else 0)


def code_in(wkt: str) -> int | None:
    """The EPSG code of the zone that a ``.prj`` file names, if it is one of ours."""
    if not (found := _NAME.match(wkt)):
        return None
    family = _DATUMS[(found[1] or found[2] or found[3]).upper()]
    if found[5].upper() == "S":
        family = 32700 if family == 32600 else 0
    return code if zone_of(code := family + int(found[4])) else None
