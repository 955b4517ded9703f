"""Downed logs."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from cwdcore.arrays import Floats, Real
from cwdcore.stems import slips
from cwdcore.stems import taper as curve
from cwdcore.stems.attributes import BULK_DENSITY, CARBON_FRACTION
from cwdcore.stems.base import EVERY, Stems, Which


class Logs(Stems):
    """Straight logs of circular section. Each argument is an array, or one number for all.

    Parameters
    ----------
    x, y
        The midpoint on the map, in metres.
    angle
        Degrees anticlockwise from +x, butt to top.
    length, butt_diameter, top_diameter
        Metres.
    taper
        The form r: below 2 a neiloid, 2 a cone, above 2 a paraboloid.
    bulk_density, carbon_fraction
        kg/m³, and kg of carbon per kg.

    Examples
    --------
    >>> cone = Logs(x=50, y=50, angle=0, length=6, butt_diameter=0.4, top_diameter=0)
    >>> round(cone.total("volume"), 4)
    0.2513
    """

    kind = "logs"
    noun = "log"
    attributes = (
        "volume", "density", "length", "coverage_area", "surface_area", "biomass", "carbon",
    )  # fmt: skip
    columns = (
        "x", "y", "angle", "length", "butt_diameter", "top_diameter", "taper",
        "bulk_density", "carbon_fraction",
    )  # fmt: skip

    def __init__(
        self,
        *,
        x: ArrayLike,
        y: ArrayLike,
        angle: ArrayLike,
        length: ArrayLike,
        butt_diameter: ArrayLike,
        top_diameter: ArrayLike,
        taper: ArrayLike = 2.0,
        bulk_density: ArrayLike = BULK_DENSITY,
        carbon_fraction: ArrayLike = CARBON_FRACTION,
        id: ArrayLike | None = None,
        notes: Sequence[str] = (),
    ) -> None:
        super().__init__(
            id, notes, x=x, y=y, angle=angle, length=length, butt_diameter=butt_diameter,
            top_diameter=top_diameter, taper=taper, bulk_density=bulk_density,
            carbon_fraction=carbon_fraction,
        )  # fmt: skip
        self._require("length", self.length >= 1e-6, "above 0")
        self._require("butt_diameter", self.butt_diameter >= 1e-6, "above 0")
        top = self.top_diameter
        self._require("top_diameter", (top >= 0) & (top <= self.butt_diameter), "0 to the butt's")
        slips.doubt_diameter("butt_diameter", self.butt_diameter, self.length)
        slips.doubt_length("length", self.length)

    def _law(self, attribute: str, which: Which) -> tuple[Real, int]:
        """Every g(l) is a coefficient times a power of the diameter."""
        self.check_attribute(attribute)
        match attribute:
            case "density":
                return 1 / self.length[which], 0
            case "length":
                return 1.0, 0
            case "coverage_area":
                return 1.0, 1
            case "surface_area":
                return np.pi, 1
        return np.pi / 4 * self.per_volume(attribute, which), 2

    def integrand(self, attribute: str, diameter: Floats, which: Which = EVERY) -> Floats:
        """g(l), the attribute per metre of log, where the logs have that `diameter`."""
        coefficient, power = self._law(attribute, which)
        return coefficient * diameter**power

    def above(self, attribute: str, t: Real, which: Which = EVERY) -> Floats:
        """∫ g dl from the tip down to where a share `t` of the length is left."""
        coefficient, power = self._law(attribute, which)
        return coefficient * self.moment(power, t, which)

    def amount(self, attribute: str) -> Floats:
        return self.above(attribute, 1.0)

    def assumed(self, attribute: str, model: str) -> Floats:
        """Each log's value if only its length and end diameters are known.

        Between the ends, d is linear in l for the `model` ``"cone"``, and d² for a
        ``"paraboloid"``, whose volume is Smalian's.
        """
        coefficient, power = self._law(attribute, EVERY)
        mean = curve.frustum(self.butt_diameter, self.top_diameter, model, power)
        return coefficient * self.length * mean

    def true_surface_area(self) -> Floats:
        """The curved surface of each log, which ∫c dl falls just short of, in m²."""
        return curve.true_surface(self.butt_diameter, self.top_diameter, self.taper, self.length)

    def shortfall(self) -> Floats:
        """The share of each log's true surface that ∫c dl leaves out."""
        return np.maximum(1 - self.amount("surface_area") / self.true_surface_area(), 0)

    def differential(self, t: Real) -> Floats:
        """Metres of bark per metre of axis, where a share `t` (above 0) is left to the top."""
        return curve.differential(self.butt_diameter, self.top_diameter, self.taper, self.length, t)

    def ends(self) -> Floats:
        heading = np.radians(self.angle)
        half = np.stack([np.cos(heading), np.sin(heading)], axis=-1) * self.length[:, None] / 2
        return super().ends() + np.stack([-half, half], axis=1)
