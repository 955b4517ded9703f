"""Array types and seeds, shared by the whole core."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from cwdcore.errors import InputError, quoted

Floats: TypeAlias = NDArray[Any]
Indices: TypeAlias = NDArray[np.integer[Any]]
Mask: TypeAlias = NDArray[np.bool_]
Real: TypeAlias = Floats | float
"""One number, or an array that broadcasts against its neighbours."""
Seed: TypeAlias = int | np.random.Generator | None


def as_seed(rng: Seed) -> int:
    """A whole-number seed: `rng` itself, or one drawn from a generator (a fresh one for None)."""
    if rng is None or isinstance(rng, np.random.Generator):
        return int(np.random.default_rng(rng).integers(2**63))
    if isinstance(rng, int | np.integer) and rng >= 0:
        return int(rng)
    raise InputError(f"A seed is a whole number from 0 up, not {quoted(rng)}.")
