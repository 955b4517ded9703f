"""Random draws that belong to cells.

A draw is a hash of the seed, the cell and a stream number, so one point's tally gets the same
draws as the whole surface, whatever order or chunks the cells are visited in.
"""

import numpy as np
from numpy.typing import NDArray

from cwdcore.arrays import Floats, Indices

_GOLDEN = 0x9E3779B97F4A7C15


def _mix(z: NDArray[np.uint64]) -> NDArray[np.uint64]:
    """The SplitMix64 finaliser (Steele, Lea and Flood 2014), in place."""
    z ^= z >> 30
    z *= 0xBF58476D1CE4E5B9
    z ^= z >> 27
    z *= 0x94D049BB133111EB
    z ^= z >> 31
    return z


def _spread(numbers: Indices) -> NDArray[np.uint64]:
    """Multiply by the golden ratio modulo 2⁶⁴, which scatters consecutive integers."""
    return numbers.astype(np.int64, copy=False).view(np.uint64) * _GOLDEN


def cell_uniforms(
    seed: int, stream: int, row: Indices, column: Indices, stem: Indices | None = None
) -> Floats:
    """One uniform in [0, 1) for each cell, or for each cell and stem."""
    key = _mix(np.array([(seed * _GOLDEN + stream) % 2**64], dtype=np.uint64))
    state = _spread((row.astype(np.int64, copy=False) << 32) + column)
    state += key
    _mix(state)
    if stem is not None:
        state += _spread(stem + 1)
        _mix(state)
    state >>= 11
    # Signed integers turn into floats several times faster.
    return state.view(np.int64) * 2.0**-53
