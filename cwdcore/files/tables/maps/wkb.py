"""Well-known binary as GeoJSON geometry. Shapely reads it too, but a browser has no shapely."""

import struct
from collections.abc import Collection
from io import BytesIO
from itertools import chain
from math import isnan
from typing import Any

from cwdcore.errors import InputError

_POINT, _LINE, _POLYGON, _COLLECTION, _ARCS, _COMPOUND, _CURVED_POLYGON = 1, 2, 3, 7, 8, 9, 10
_SIMPLE = {_POINT: "Point", _LINE: "LineString", _POLYGON: "Polygon"}
_LINES = (_LINE, _COMPOUND)
_OF_PARTS = {
    4: ("MultiPoint", (_POINT,)),
    5: ("MultiLineString", (_LINE,)),
    6: ("MultiPolygon", (_POLYGON,)),
    _COMPOUND: ("LineString", (_LINE,)),
    _CURVED_POLYGON: ("Polygon", _LINES),
    11: ("MultiLineString", _LINES),
    12: ("MultiPolygon", (_POLYGON, _CURVED_POLYGON)),
}
"""What each kind that is made of other geometries is read as, and the kinds of its parts."""


def geometry(data: bytes) -> dict[str, Any] | None:
    """The geometry in x and y alone, or None if it is empty.

    >>> geometry(struct.pack("<BI3d", 1, 1001, 3, 4, 99))
    {'type': 'Point', 'coordinates': (3.0, 4.0)}
    """
    try:
        return _geometry(BytesIO(data), range(1, 20))
    except struct.error:
        raise InputError("A geometry in this layer is damaged. Save it again in the GIS.") from None


def _geometry(stream: BytesIO, allowed: Collection[int]) -> dict[str, Any] | None:
    order = "<" if stream.read(1) == b"\1" else ">"

    def number() -> int:
        return struct.unpack(f"{order}I", stream.read(4))[0]

    # Heights and measures are told by the thousands (ISO), or by the two highest bits.
    flags, code = divmod(number(), 1 << 30)
    thousands, kind = divmod(code, 1000)
    vertex = struct.Struct(f"{order}{2 + (flags or thousands % 4).bit_count()}d")

    def point() -> tuple[float, ...]:
        return vertex.unpack(stream.read(vertex.size))[:2]

    def path() -> list[tuple[float, ...]]:
        return [point() for _ in range(number())]

    if kind == _ARCS or kind > max(_OF_PARTS):
        raise InputError("This layer has curves. Turn them into lines in the GIS.")
    if kind not in allowed:
        raise struct.error
    if kind == _COLLECTION:
        # Nothing reads a collection's members, so it is enough to tell that there are some.
        return {"type": "GeometryCollection", "geometries": [{}]} if number() else None
    coordinates: Any
    name, kinds = _OF_PARTS.get(kind) or (_SIMPLE[kind], ())
    if kind == _POINT:
        coordinates = None if isnan((place := point())[0]) else place
    elif kind in _SIMPLE:
        coordinates = path() if kind == _LINE else [path() for _ in range(number())]
    else:
        parts = filter(None, (_geometry(stream, kinds) for _ in range(number())))
        coordinates = [part["coordinates"] for part in parts]
    if kind == _COMPOUND:
        coordinates = list(chain.from_iterable(coordinates))
    return {"type": name, "coordinates": coordinates} if coordinates else None
