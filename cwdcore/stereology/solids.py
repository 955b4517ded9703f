"""Round solids with flat ends: their surface area, and where straight lines cross that surface."""

from dataclasses import dataclass

import numpy as np

from cwdcore.arrays import Floats
from cwdcore.stems.taper import cross_section

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(32)


@dataclass(frozen=True)
class Solid:
    """A solid whose cross-section is a quadratic in height, through three diameters. In metres.

    That takes in a cylinder, a cone, a paraboloid, a stem that flares at its base, and a sphere.
    Its axis is the z axis, with z = 0 halfway up.

    Examples
    --------
    >>> round(Solid(length=2, butt=0, middle=2, top=0).area / np.pi, 9)
    4.0
    """

    length: float
    butt: float
    middle: float
    top: float

    @property
    def _coefficients(self) -> tuple[float, float, float]:
        """a, b and c of radius² = a z² + b z + c."""
        butt, middle, top = ((d / 2) ** 2 for d in (self.butt, self.middle, self.top))
        return 2 * (butt + top - 2 * middle) / self.length**2, (top - butt) / self.length, middle

    def radius(self, z: Floats) -> Floats:
        """The radius at each height between the ends."""
        return np.sqrt(np.maximum(np.polyval(self._coefficients, z), 0))

    @property
    def widest(self) -> float:
        """The greatest radius."""
        a, b, _ = self._coefficients
        half = self.length / 2
        bulge = np.clip(-b / (2 * a), -half, half) if a < 0 else 0.0
        return float(self.radius(np.array([-half, bulge, half])).max())

    @property
    def reach(self) -> float:
        """The radius of a ball about the origin that holds the solid."""
        return float(np.hypot(self.length / 2, self.widest))

    @property
    def area(self) -> float:
        """The whole surface in m²: 2π ∫ r √(1 + r′²) dz for the side, and both ends."""
        a, b, _ = self._coefficients
        z = _NODES * self.length / 2
        radius_times_slope = a * z + b / 2
        side = np.pi * self.length * (_WEIGHTS @ np.hypot(self.radius(z), radius_times_slope))
        return float(side + cross_section(self.butt) + cross_section(self.top))

    def crossings(self, points: Floats, directions: Floats) -> Floats:
        """How far from `points` along unit `directions`, both (3, lines), the surface is crossed.

        The result has shape (4, lines): twice for the side, and once for each end. NaN is a miss.
        """
        # A line that misses has no real root, and one that is level never reaches an end.
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.vstack([self._side(points, directions), self._ends(points, directions)])

    def _side(self, points: Floats, directions: Floats) -> Floats:
        """The roots s of x² + y² = radius² along the lines, where they lie between the ends."""
        (x, y, z), (dx, dy, dz) = points, directions
        a, b, c = self._coefficients
        squared = dx * dx + dy * dy - a * dz * dz
        half_linear = x * dx + y * dy - (a * z + b / 2) * dz
        constant = x * x + y * y - (a * z + b) * z - c
        # This form of the roots still holds for a line that is parallel to a cone's side.
        q = -half_linear - np.copysign(np.sqrt(half_linear**2 - squared * constant), half_linear)
        roots = np.array([q / squared, constant / q])
        return np.where(np.abs(z + roots * dz) < self.length / 2, roots, np.nan)

    def _ends(self, points: Floats, directions: Floats) -> Floats:
        """The distances to the planes of the butt and the top, where those are met within them."""
        (x, y, z), (dx, dy, dz) = points, directions
        heights = np.array([[-self.length], [self.length]]) / 2
        radii = np.array([[self.butt], [self.top]]) / 2
        along = (heights - z) / dz
        return np.where((x + along * dx) ** 2 + (y + along * dy) ** 2 < radii**2, along, np.nan)
