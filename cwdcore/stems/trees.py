"""Standing trees."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from cwdcore.arrays import Floats
from cwdcore.parameters import Number
from cwdcore.stems import slips
from cwdcore.stems.attributes import BULK_DENSITY, CARBON_FRACTION
from cwdcore.stems.base import Stems
from cwdcore.stems.taper import cross_section

BREAST_HEIGHT = Number(
    "Breast height", 1.3, "The height at which dbh is measured: 1.3 m, or 4.5 ft in the US.",
    unit="m", key="breast_height", limits=(0, 5), span=(1, 1.5), step=0.01,
)  # fmt: skip


class Trees(Stems):
    """Upright stems that taper to a point, through `dbh` at `breast_height`. All in metres.

    Each argument is an array, or one number for all; see `Logs` for those they share.

    Examples
    --------
    >>> tree = Trees(x=50, y=50, dbh=0.3, height=20, taper=4)
    >>> round(tree.total("basal_area"), 4), round(tree.total("volume"), 3)
    (0.0707, 0.756)
    """

    kind = "trees"
    noun = "tree"
    attributes = ("volume", "density", "basal_area", "height", "biomass", "carbon")
    columns = ("x", "y", "dbh", "height", "taper", "bulk_density", "carbon_fraction")

    dbh: Floats
    height: Floats

    def __init__(
        self,
        *,
        x: ArrayLike,
        y: ArrayLike,
        dbh: ArrayLike,
        height: ArrayLike,
        taper: ArrayLike = 4.0,
        bulk_density: ArrayLike = BULK_DENSITY,
        carbon_fraction: ArrayLike = CARBON_FRACTION,
        breast_height: float = BREAST_HEIGHT.default,
        id: ArrayLike | None = None,
        notes: Sequence[str] = (),
    ) -> None:
        super().__init__(
            id, notes, x=x, y=y, dbh=dbh, height=height, taper=taper, bulk_density=bulk_density,
            carbon_fraction=carbon_fraction,
        )  # fmt: skip
        self.breast_height = BREAST_HEIGHT.parse(breast_height)
        self._require("dbh", self.dbh >= 1e-6, "above 0")
        tall_enough = self.height > self.breast_height + 1e-6
        self._require("height", tall_enough, f"above breast height ({self.breast_height:g} m)")
        self.length = self.height
        self.angle = self.top_diameter = np.zeros(len(self))
        self.butt_diameter = self.dbh / (1 - self.breast_height / self.height) ** (2 / self.taper)
        self.angle.flags.writeable = self.butt_diameter.flags.writeable = False
        self._require("height", self.butt_diameter < 1e9, "greater for a tree of that taper")
        slips.doubt_diameter("dbh", self.dbh, self.height)
        slips.doubt_length("height", self.height)

    def arguments(self) -> dict[str, Any]:
        return {**super().arguments(), "breast_height": self.breast_height}

    def amount(self, attribute: str) -> Floats:
        self.check_attribute(attribute)
        match attribute:
            case "density":
                return np.ones(len(self))
            case "basal_area":
                return cross_section(self.dbh)
            case "height":
                return self.height
        return np.pi / 4 * self.moment(2) * self.per_volume(attribute)
