"""The outline of a person, to stand in a close-up."""

import numpy as np

from cwdcore.arrays import Floats
from dashboard.ui.layers import joined

# The figure is 1 tall, with the origin between its feet. These go up its right side.
_LEG = [(0.0, 0.36), (0.03, 0.0), (0.12, 0.0), (0.1, 0.42), (0.1, 0.62)]
_ARM_DOWN = [(0.16, 0.4), (0.22, 0.42), (0.15, 0.72), (0.1, 0.76)]
_ARM_OUT = [(0.1, 0.68), (0.42, 0.76), (0.42, 0.83), (0.1, 0.76)]
HAND = (-0.46, 0.85)
"""Where a figure that points to its left holds its gauge."""
_AROUND = np.linspace(0, 2 * np.pi, 17)
_HEAD = np.column_stack([0.105 * np.cos(_AROUND), 0.89 + 0.105 * np.sin(_AROUND)])


def _figure(left_arm: list[tuple[float, float]]) -> Floats:
    left = np.array([*_LEG, *left_arm])[::-1] * [-1, 1]
    return joined([np.vstack([_LEG, _ARM_DOWN, left]), _HEAD])


_STANDING, _POINTING = _figure(_ARM_DOWN), _figure(_ARM_OUT)


def person(x: float, y: float, width: float, height: float, pointing: bool = False) -> Floats:
    """The x and y of a figure that stands at (x, y), for an area layer.

    `height` is in the units of y, and `width` is the same length on screen in the units of x.
    """
    figure = _POINTING if pointing else _STANDING
    return figure * [[width], [height]] + [[x], [y]]
