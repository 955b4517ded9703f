"""Tables in which each stem owns a run of rows, in the stems' order."""

import numpy as np

from cwdcore.arrays import Floats, Indices, runs


def starts(owner: Indices, count: int) -> Indices:
    """The first row of each of `count` stems, and then the number of rows."""
    return owner.searchsorted(np.arange(count + 1))


def rows_of(owner: Indices, index: Indices) -> tuple[Indices, Indices]:
    """The rows of the stems at `index`, and for each the place of its stem in `index`."""
    first = owner.searchsorted(index)
    counts = owner.searchsorted(index, "right") - first
    return runs(first, counts), np.arange(index.size).repeat(counts)


def greatest(owner: Indices, values: Floats, count: int) -> Floats:
    """The greatest of each stem's values, and never less than 0."""
    found = np.zeros(count)
    np.maximum.at(found, owner, values)
    return found


def padded(owner: Indices, values: Floats, count: int, fill: float = 0.0) -> Floats:
    """The values as one column a stem, shape (most rows, stems)."""
    rank = np.arange(owner.size) - starts(owner, count)[owner]
    table = np.full((rank.max(initial=0) + 1, count), fill, values.dtype)
    table[rank, owner] = values
    return table
