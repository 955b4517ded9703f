"""A standing stem seen from the side, with its width stretched to fill the card."""

from typing import Any

import numpy as np

from cwdcore.arrays import Floats
from cwdcore.stereology.trials import Stem
from dashboard.pages.base import Page
from dashboard.ui.axes import axis_label

_PLACES = np.linspace(1, 0, 80) ** 3
CM = 100


class Upright:
    """The chart and the stem's silhouette. Further layers go on `chart`."""

    def __init__(self, page: Page[Any], name: str) -> None:
        self._page = page
        self.chart = page.chart(name, grid="")
        self.wood = self.chart.area("stem", edge=2)

    def point(self, stem: Stem, across: Floats, t: Floats) -> tuple[Floats, Floats]:
        """The chart's coordinates of points that are `across` metres right of the axis."""
        page = self._page
        return across * CM * page.scale("cm"), (1 - t) * stem.length * page.scale("m")

    def outline(self, stem: Stem, left: float = -1, right: float = 1) -> tuple[Floats, Floats]:
        """Up one side and down the other, at those multiples of the radius."""
        radius = stem.diameter(_PLACES) / 2
        across = np.r_[left * radius, right * radius[::-1]]
        return self.point(stem, across, np.r_[_PLACES, _PLACES[::-1]])

    def show(self, stem: Stem, left: float = -1, right: float = 1, room: float = 1.25) -> None:
        """Draw the stem, with `room` times its base's radius on each side of the axis."""
        units = self._page.units
        self.wood.show(*self.outline(stem, left, right))
        (side,), (top,) = self.point(stem, np.array([room * stem.butt_diameter / 2]), np.zeros(1))
        self.chart.limits((-side, side), (-0.01 * top, 1.02 * top))
        self.chart.labels(axis_label("radius", "cm", units), axis_label("height", "m", units))
