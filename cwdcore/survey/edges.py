"""What happens to the part of a zone that falls outside the tract."""

import numpy as np

from cwdcore.arrays import Floats, Indices, runs
from cwdcore.parameters import Choice

EDGE = Choice(
    "Edge rule",
    "buffer",
    "What is done about zones that reach beyond the tract.",
    choices={
        "buffer": "Buffer: sample outside too",
        "none": "None: ignore the edge",
        "mirage": "Mirage: fold back",
        "walkthrough": "Walkthrough: count twice",
        "weights": "Weights: divide by the share inside",
    },
)


def fold(index: Indices, count: int) -> Indices:
    """Row or column numbers reflected at both ends of ``range(count)`` until they are in it."""
    turn = index % (2 * count)
    return np.minimum(turn, 2 * count - 1 - turn)


def mirages(
    position: float, low: float, high: float, first: Floats, last: Floats
) -> tuple[Indices, Floats]:
    """The coordinates that fold onto `position`: one in each mirrored copy of `low` to `high`
    that a range from `first` to `last` touches. Also, which range each belongs to."""
    size = high - low
    start, stop = (np.floor((end - low) / size).astype(np.int64) for end in (first, last))
    counts = stop - start + 1
    copy = runs(start, counts)
    images = np.where(copy % 2, 2 * low - position + (copy + 1) * size, position + copy * size)
    return np.arange(counts.size).repeat(counts), images
