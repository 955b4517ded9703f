"""Well-known binary as GeoJSON geometry. Shapely reads it too, but a browser has no shapely."""

import struct
from io import BytesIO
from math import isnan
from typing import Any

from cwdcore.errors import InputError

_KINDS = dict(enumerate(("Point", "LineString", "Polygon"), 1))
_COLLECTION = 7


def geometry(data: bytes) -> dict[str, Any] | None:
    """The geometry in x and y alone, or None if it is empty.

    >>> geometry(struct.pack("<BI3d", 1, 1001, 3, 4, 99))
    {'type': 'Point', 'coordinates': (3.0, 4.0)}
    """
    try:
        return _geometry(BytesIO(data), whole=True)
    except struct.error:
        raise InputError("A geometry in this layer is damaged. Save it again in the GIS.") from None


def _geometry(stream: BytesIO, whole: bool) -> dict[str, Any] | None:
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

    coordinates: Any
    if kind == 1:
        coordinates = None if isnan((place := point())[0]) else place
    elif kind in _KINDS:
        coordinates = path() if kind == 2 else [path() for _ in range(number())]
    elif not 0 < kind <= _COLLECTION:
        raise InputError("This layer has curves. Turn them into lines in the GIS.")
    elif kind == _COLLECTION or not whole:
        # Nothing reads a collection's members, so it is enough to tell that there are some.
        return {"type": "GeometryCollection", "geometries": [{}]} if number() else None
    else:
        name = _KINDS[kind - 3]
        parts = [part for _ in range(number()) if (part := _geometry(stream, whole=False))]
        if any(part["type"] != name for part in parts):
            raise struct.error
        coordinates = [part["coordinates"] for part in parts]
        return {"type": f"Multi{name}", "coordinates": coordinates} if parts else None
    return {"type": _KINDS[kind], "coordinates": coordinates} if coordinates else None
