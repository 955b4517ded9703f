"""What happens to the part of a zone that falls outside the tract."""

import numpy as np

from cwdcore.arrays import Floats, Indices
from cwdcore.parameters import Choice

EDGE = Choice(
    "Edge rule", "buffer", "What is done about zones that reach beyond the tract.",
    choices={
        "buffer": "Buffer: sample outside too",
        "none": "None: ignore the edge",
        "mirage": "Mirage: fold back",
        "walkthrough": "Walkthrough: count twice",
    },
)  # fmt: skip


def fold(index: Indices, count: int) -> Indices:
    """Row or column numbers reflected at both ends of ``range(count)`` until they are in it."""
    turn = index % (2 * count)
    return np.minimum(turn, 2 * count - 1 - turn)


def fold_coordinate(position: Floats, low: float, high: float) -> Floats:
    """Coordinates reflected at `low` and `high` until they lie between them."""
    return high - np.abs((position - low) % (2 * (high - low)) - (high - low))


def mirages(position: float, low: float, high: float, first: float, last: float) -> Floats:
    """The coordinates from `first` to `last` that fold onto `position`, with itself first."""
    period = 2 * (high - low)
    turns = np.arange(np.floor((first - high) / period), np.ceil((last - low) / period) + 1)
    images = np.concatenate(
        [position + period * turns[turns != 0], 2 * low - position + period * turns]
    )
    return np.append(position, images[(images >= first) & (images <= last)])
