"""Array types, seeds and runs of indices, shared by the whole core."""

from collections.abc import Iterator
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


def runs(first: Indices, counts: Indices) -> Indices:
    """The ranges that start at `first` and have lengths `counts`, concatenated."""
    numbers = (first + counts - counts.cumsum()).repeat(counts)
    numbers += np.arange(numbers.size)
    return numbers


def batches(counts: Indices, size: int) -> Iterator[slice]:
    """Consecutive slices of `counts` that add up to about `size` each."""
    ends = counts.cumsum()
    total = int(ends[-1]) if ends.size else 0
    if 0 < total <= size:
        yield slice(0, len(counts))
        return
    cuts = ends.searchsorted(np.arange(0, total, size), side="right").tolist()
    for start, stop in zip(cuts, [*cuts[1:], len(counts)], strict=False):
        if start < stop:
            yield slice(start, stop)
