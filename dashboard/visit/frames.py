"""A frame on the wire: JSON, and one block of bytes that holds all of its arrays.

`unpack` in assets/js/exchange.js is the other half.
"""

import json
from collections.abc import Mapping
from typing import Any

import numpy as np

Packed = tuple[str, bytes]

_TYPES = {np.dtype(name): name for name in ("uint8", "float32", "float64")}
_FOLD, _FOLD_END = '<details class="folded"', "</details>"


def abridged(html: str, before: str) -> str:
    """`html`, with the folds at its end emptied and marked if `before` ended with the same.

    They are most of a sidebar, and seldom change. assets/js/morph.js leaves marked ones alone.
    """
    # A slice of Markup is Markup, which would escape what is added to it.
    html, end, marked = str(html), len(html), ""
    while html.endswith(_FOLD_END, 0, end) and (start := html.rfind(_FOLD, 0, end)) >= 0:
        if html.find(_FOLD_END, start) + len(_FOLD_END) != end or not before.endswith(html[start:]):
            break
        opening = html[start : html.index(">", start)]
        end, marked = start, f'{opening} data-unchanged="true">{_FOLD_END}{marked}'
    return html[:end] + marked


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
