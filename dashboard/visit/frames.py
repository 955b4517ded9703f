"""A frame on the wire: JSON, and one block of bytes that holds all of its arrays.

`unpack` in assets/js/exchange.js is the other half.
"""

import json
from collections.abc import Mapping
from typing import Any

import numpy as np

Packed = tuple[str, bytes]

_TYPES = {np.dtype(name): name for name in ("uint8", "float32", "float64")}


def pack(frame: Mapping[str, Any]) -> Packed:
    """The frame's JSON, in which arrays and bytes are places in the block, and the block.

    A picture is mostly blank, so it travels as one bit a cell and the values that are not NaN.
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
        return {**placed(value[filled]), "shape": value.shape, "filled": np.packbits(filled)}

    return json.dumps(frame, default=placed, allow_nan=False), bytes(block)
