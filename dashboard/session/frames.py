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


def _same_end(html: str, before: str) -> int:
    """About how many characters both end with; never too many."""
    same, step = 0, 1 << 14
    while step >= 1 << 6:
        part = html[-same - step : -same or None]
        if len(part) == step and before.endswith(part, 0, len(before) - same):
            same += step
        else:
            step //= 4
    return same


def edits(html: str, before: str) -> Edits | None:
    """The pieces of `html`, split at each ``<``, that are new; None if their number is.

    A move mostly changes numbers alone, which assets/js/slots.js then sets in place.

    >>> edits("<b>2</b> logs", "<b>3</b> logs")
    [(1, 'b>2')]
    """
    # Markup's own methods would make Markup of every piece.
    html, before = str.__str__(html), str.__str__(before)
    # Most of a sidebar is the folds at its end, which seldom change and need no splitting.
    start = html.find("<", len(html) - _same_end(html, before))
    rest = len(html) - start if start >= 0 else 0
    new, old = (text[: len(text) - rest].split("<") for text in (html, before))
    if len(new) != len(old):
        return None
    return [(i, new[i]) for i in compress(count(), map(ne, new, old))]


def pack(frame: Mapping[str, Any]) -> Packed:
    """The frame's JSON, in which arrays and bytes are places in the block, and the block."""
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
