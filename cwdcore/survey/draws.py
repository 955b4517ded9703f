"""Random draws that belong to cells.

A draw is a hash of the seed, the cell and a stream number, so one point's tally meets the same
chance as the whole surface, whatever order or chunks the cells are visited in.
"""

import numpy as np
from numpy.typing import NDArray

from cwdcore.arrays import Floats, Indices

_GOLDEN = 0x9E3779B97F4A7C15


def _mix(z: NDArray[np.uint64]) -> NDArray[np.uint64]:
    """The SplitMix64 finaliser (Steele, Lea and Flood 2014)."""
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return z ^ (z >> np.uint64(31))


def cell_uniforms(
    seed: int, stream: int, row: Indices, column: Indices, stem: Indices | None = None
) -> Floats:
    """One uniform in [0, 1) for each cell, or for each cell and stem."""
    key = _mix(np.array([(seed * _GOLDEN + stream) % 2**64], dtype=np.uint64))
    cell = (row.astype(np.int64) * 2**32 + column).astype(np.uint64)
    state = _mix(cell * np.uint64(_GOLDEN) + key)
    if stem is not None:
        state = _mix(state + (stem + 1).astype(np.uint64) * np.uint64(_GOLDEN))
    return (state >> np.uint64(11)) * 2.0**-53
