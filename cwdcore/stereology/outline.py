"""A cross-section that is not round, as its radius at each azimuth from an inner point."""

from dataclasses import dataclass

import numpy as np

from cwdcore.arrays import Floats
from cwdcore.parameters import Number

LOBES = Number(
    "Out of round",
    0.0,
    "How oval and lobed the outline is; 0 has no lobes.",
    limits=(0, 1),
    step=0.05,
)
OFFSET = Number(
    "Off centre",
    0.0,
    "How far the inner point is from the middle; 0 is central.",
    limits=(0, 1),
    step=0.05,
)

_ORDERS = (1, 2, 3, 5)
_AMPLITUDES = np.array([0.45, 0.27, 0.15, 0.08])
"""They add up to less than 1, so every radius is positive and the outline is star-shaped."""
_PHASES = (0.5, 1.9, 0.3, 4.0)


@dataclass(frozen=True)
class Outline:
    """r(θ) ∝ 1 + Σ a_k cos(kθ − φ_k), scaled to the area of the unit circle.

    Examples
    --------
    >>> radii = Outline(lobes=1, offset=0.5).radius(np.arange(360) * np.pi / 180)
    >>> round(float(np.mean(radii**2)), 12)
    1.0
    """

    lobes: float = 0.0
    offset: float = 0.0

    def radius(self, azimuth: Floats) -> Floats:
        """The radius at each azimuth, in radians anticlockwise from +x."""
        amplitudes = _AMPLITUDES * [self.offset if k == 1 else self.lobes for k in _ORDERS]
        radius = np.ones_like(azimuth)
        for order, amplitude, phase in zip(_ORDERS, amplitudes.tolist(), _PHASES, strict=True):
            if amplitude:
                radius += amplitude * np.cos(order * azimuth - phase)
        return radius / float(np.sqrt(1 + amplitudes @ amplitudes / 2))

    def ring(self, detail: int = 181) -> Floats:
        """The closed outline, shape (detail, 2)."""
        azimuth = np.linspace(0, 2 * np.pi, detail)
        return polar(self.radius(azimuth), azimuth)


def polar(radius: Floats | float, azimuth: Floats) -> Floats:
    """Points from polar coordinates, with x and y on a new last axis."""
    return np.stack([radius * np.cos(azimuth), radius * np.sin(azimuth)], axis=-1)
