"""The map of a tract: its sampling surface, its stems and their zones."""

from typing import Any

import numpy as np

from cwdcore.arrays import Floats
from cwdcore.inference.distribution import robust_top
from cwdcore.survey.design import Design
from cwdcore.survey.surface import Surface
from cwdcore.survey.zones import needles, on_map
from cwdcore.units import conversion
from dashboard.pages.base import Page
from dashboard.ui.axes import Steady
from dashboard.ui.layers import joined, thinned

MOST_OUTLINES = 1500
MOST_STEMS = 5000
"""Beyond these, outlines and then stems would only hide the surface."""
_PIXELS = 720
_PIXELS_IN_A_DRAG = 260


def roomy_top(surface: Surface) -> float:
    """An upper end for colours and axes, which leaves the values of a flat surface mid-scale."""
    typical = surface.mean * surface.grid.size / max(surface.covered, 1)
    return max(robust_top(surface), 2.4 * typical)


def outlines(design: Design, layout: Any = None) -> list[Floats]:
    """Zones as map paths, of the stems of `layout` or of all, as finely as a screen can show."""
    layout = design.layout if layout is None else layout
    detail = int(np.clip(900 // max(len(layout.stems), 1), 7, 48))
    return on_map(layout, design.method.outline(layout, detail))


def can_outline(design: Design) -> bool:
    """Whether zones are few enough to be told apart. Stripes soon merge."""
    return len(design.stems) <= (20 if design.method.stripe_axis is not None else MOST_OUTLINES)


def as_line(paths: list[Floats]) -> Floats:
    """Groups of equally long paths as one x and one y, parted by NaN."""
    return np.concatenate([joined(group) for group in paths] or [np.empty((2, 0))], axis=1)


class TractMap:
    """Layers that a page adds to `chart` afterwards are drawn on top.

    Attributes
    ----------
    top : float
        The upper end of the colour scale, in the units shown.
    """

    def __init__(self, page: Page[Any], name: str = "surface", tap: str = "") -> None:
        self._page = page
        self.chart = chart = page.chart(name, equal=True, tap=tap)
        self._image = chart.image()
        self._border = chart.line("ghost", 1.5)
        self._zones = chart.line("zone", 0.8, alpha=0.8)
        self._logs = chart.line("stem", 2.2)
        self._trees = chart.dots("stem", 4.5)
        self._top = Steady()
        self._framed = False
        self.top = 1.0

    def show(self, surface: Surface, zones: bool = True) -> None:
        """Draw `surface`. The frame and the colour scale hold still during a drag."""
        page, design = self._page, surface.design
        (length, metre), (unit, factor) = (conversion(u, page.units) for u in ("m", surface.unit))
        subject = surface.attribute, page.units
        self.top = page.fit(self._top, roomy_top(surface) * factor, subject)
        values = thinned(surface.values, _PIXELS_IN_A_DRAG if page.dragging else _PIXELS)
        picture = (values * factor).astype(np.float32)
        picture[values == 0] = np.nan
        west, south, east, north = (edge * metre for edge in surface.bounds)
        self._image.paint(picture, (west, south, east, north), self.top)
        self.unit = unit or design.stems.kind
        self.length_unit = length

        x0, y0, x1, y1 = (edge * metre for edge in design.tract.bounds)
        self._border.show([x0, x1, x1, x0, x0], [y0, y0, y1, y1, y0])
        x, y = as_line(outlines(design) if zones and can_outline(design) else []) * metre
        self._zones.show(x, y)
        self._show_stems(design, metre)
        if not (page.dragging and self._framed):
            self._framed = True
            self.chart.limits(_widened(west, east, x), _widened(south, north, y))

    def _show_stems(self, design: Design, metre: float) -> None:
        stems = design.stems
        shown = stems.kind if len(stems) <= MOST_STEMS else None
        self._logs.show(*(joined(needles(design)) * metre if shown == "logs" else ([], [])))
        self._trees.show(*((stems.x * metre, stems.y * metre) if shown == "trees" else ([], [])))


def _widened(low: float, high: float, points: Floats) -> tuple[float, float]:
    """A range that also shows zones beyond the edge, up to a fifth of its length either way."""
    if not points.size:
        return low, high
    room = (high - low) / 5
    least, most = np.fmin.reduce(points), np.fmax.reduce(points)
    return float(np.clip(least, low - room, low)), float(np.clip(most, high, high + room))
