"""A frame on the wire: JSON, and one block of bytes that holds all of its arrays.

`unpack` in assets/js/frames.js is the other half.
"""

import json
from collections.abc import Mapping
from itertools import compress, count
from operator import ne
from typing import Any

import numpy as np

Packed = tuple[str, bytes]
Edits = list[tuple[int, str]]

_TYPES = {np.dtype(name): name for name in ("uint8", "float32", "float64")}


def edits(pieces: list[str], before: list[str]) -> Edits | None:
    """The pieces of some HTML, split at each ``<``, that differ; None if their number does.

    A move mostly changes numbers alone, which assets/js/slots.js then sets in place.

    >>> edits("<b>2</b> logs".split("<"), "<b>3</b> logs".split("<"))
    [(1, 'b>2')]
    """
    if len(pieces) != len(before):
        return None
    return [(i, pieces[i]) for i in compress(count(), map(ne, pieces, before))]


def pack(frame: Mapping[str, Any]) -> Packed:
    """The frame's JSON, in which arrays and bytes are places in the block, and the block.

    A picture is mostly blank, and many zones are flat. So it travels as one bit a cell for
    whether it is filled, one bit a filled cell for whether its value is new, and the new values.
    """
    block = bytearray()

    def store(data: bytes) -> list[int]:
        start = len(block)
        # A browser can view doubles only at multiples of eight bytes.
        block.extend(data + bytes(-len(data) % 8))
        return [start, len(data)]

    def placed(value: Any) -> Any:
        if isinstance(value, bytes):
            return {"$": "uint8", "at": store(value)}
        if isinstance(value, np.generic):
            return value.item()
        if value.ndim < 2:
            return {"$": _TYPES[value.dtype], "at": store(value.tobytes())}
        filled = ~np.isnan(value)
        values = value[filled]
        new = np.ones(values.size, bool)
        new[1:] = values[1:] != values[:-1]
        bits = {"filled": np.packbits(filled), "fresh": np.packbits(new)}
        return {**placed(values[new]), "shape": value.shape, **bits}

    return json.dumps(frame, default=placed, allow_nan=False), bytes(block)
