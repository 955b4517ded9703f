"""The corners of a boundary, as handles on a map."""

import numpy as np

from cwdcore.survey.polygons import Polygon
from dashboard.ui.chart import Chart
from dashboard.ui.layers import Layer

_MOST_BY_KEY = 40
"""With more corners, Tab would take too long to pass them, and sides are too short to split."""
_MOST = 1000


class Corners:
    """Handles on a chart's `border`, for a page that is `MovesCorners`."""

    def __init__(self, chart: Chart, border: Layer) -> None:
        self._dots = chart.dots("ink", 3.5)
        chart.screen_only(self._dots)
        self._corners = chart.handles("corner", follow=[border], motion="vertex")
        self._sides = chart.handles("side", role="ghost")

    def show(self, polygon: Polygon | None, metre: float, sides: bool = False) -> None:
        """Offer the polygon's corners, and perhaps the middles of its `sides` as new ones."""
        for part in (self._dots, self._corners, self._sides):
            part.clear()
        if polygon is None or (count := len(polygon.corners)) > _MOST:
            return
        corners = polygon.corners * metre
        if count > _MOST_BY_KEY:
            self._dots.show(*corners.T)
            self._corners.show_paths(self._dots, count)
            return
        numbers = np.arange(count) - polygon.ring_of.searchsorted(polygon.ring_of) + 1
        names = [f"corner {number}" for number in numbers]
        if len(polygon.rings) > 1:
            names = [f"{n} of ring {i + 1}" for n, i in zip(names, polygon.ring_of, strict=True)]
        self._corners.show(corners, [f"Move {name}" for name in names])
        if sides:
            middles = (corners + corners[polygon.following]) / 2
            self._sides.show(middles, [f"Add a corner after {name}" for name in names])
