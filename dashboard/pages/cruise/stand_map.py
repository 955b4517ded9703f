"""The map of a hidden stand: its stems, the points visited, and at last its surface."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from cwdcore.arrays import Floats
from cwdcore.survey import bodies
from cwdcore.survey.design import Design
from cwdcore.survey.surface import Surface
from cwdcore.tallies.cruise import Point, unit_of
from cwdcore.units import conversion
from dashboard.pages.base import Page
from dashboard.pages.cruise.remembered import remembered
from dashboard.ui.axes import round_up
from dashboard.ui.elements import Columns
from dashboard.ui.layers import Layer, joined, thinned
from dashboard.ui.pictures import series_table, stacked
from dashboard.ui.plot_card import Key
from dashboard.ui.scales import Scale
from dashboard.views.tract_map import MOST_STEMS, colour_ticks, roomy_top, surface_table

_WIDTHS, _SIZES = (1.3, 2.4, 4), (3, 5, 7.5)
"""Pixels for the thinnest third of the stems, the middle one and the thickest."""


def _picture(surface: Surface, units: str) -> tuple[Floats, float, bool]:
    """The cells as they are painted, the top of their colours, and whether any exceeds it."""
    factor = conversion(unit_of(surface.design), units)[1] / surface.design.tract.hectares
    values, top = thinned(surface.values, 480), round_up(roomy_top(surface) * factor)
    picture = np.where(values == 0, np.nan, values * factor).astype(np.float32)
    return picture, top, surface.max * factor > top * (1 + 1e-9)


def show_points(layer: Layer, points: Iterable[Point], metre: float) -> None:
    """Feed a layer of dots."""
    layer.show(*np.reshape(list(points), (-1, 2)).T * metre)


class StandMap:
    """A map that sends the browser only each stem's position and tercile of thickness.

    Layers that are added to `chart` afterwards are drawn on top.
    """

    def __init__(self, page: Page[Any], tap: str = "") -> None:
        self._page = page
        self.chart = chart = page.chart("stand", equal=True, tap=tap, zoom=True)
        self._buffer = chart.area("ghost", 0.3)
        self._buffer.renderer.update(level="image")
        self._image = chart.image()
        self._border = chart.line("ghost", 1.5)
        self._logs = [chart.line("stem", width) for width in _WIDTHS]
        self._trees = [chart.dots("stem", size) for size in _SIZES]
        self._stand: object = None
        self._painted: object = ()

    def show(self, design: Design, surface: Surface | None) -> list[Key]:
        """Draw the stand, and return the keys to what needs one."""
        length, metre = conversion("m", self._page.units)
        if self._stand != (design, metre):
            self._stand = design, metre
            self._show_stand(design, metre)
        if self._painted != (surface, metre):
            self._painted = surface, metre
            self._paint(surface, metre)
        self.chart.labels(f"x ({length}) · uphill ↑" if design.incline.slope else f"x ({length})")
        return [Key("buffer", "ghost", "wash")] if design.buffered else []

    def note(self, design: Design, surface: Surface | None) -> str:
        """How to read a saved picture of the map."""
        stems = design.stems
        words = f"The {stems.kind} are drawn in three classes of thickness."
        if len(stems) > MOST_STEMS:
            words += f" Only the {MOST_STEMS:,} thickest are drawn."
        if surface:
            words += " Shading is each point's estimate, and blank points say 0."
        if surface and surface.grid.cell != design.grid.cell:
            words += " It is a coarse preview."
        return words

    def table(
        self,
        design: Design,
        surface: Surface | None,
        visits: Mapping[str, tuple[Sequence[Point], Floats]],
    ) -> Columns:
        """The points of `visits` with their estimates, by name, and then the ground.

        The stems would give the truth away, so they come only with the `surface`.
        """
        units = self._page.units
        (length, metre), scale = conversion("m", units), Scale(*conversion(unit_of(design), units))
        x, y, estimate = f"x ({length})", f"y ({length})", scale.label("estimate")
        parts: list[Mapping[str, Any]] = []
        for name, (points, values) in visits.items():
            xs, ys = np.reshape(points, (-1, 2)).T * metre
            parts.append({"series": name, x: xs, y: ys, estimate: scale.factor * values})
        series = {"boundary": self._border}
        if surface:
            layers = self._logs if design.stems.kind == "logs" else self._trees
            names = (f"{third} {design.stems.noun}" for third in ("thin", "middling", "thick"))
            series |= dict(zip(names, layers, strict=True))
        parts.append(series_table(series, x, y))
        if surface:
            per_area = scale._replace(factor=scale.factor / surface.design.tract.hectares)
            parts.append({"series": "surface", **surface_table(surface, units, False, per_area)})
        return stacked(parts)

    def _show_stand(self, design: Design, metre: float) -> None:
        stems, bounds = design.stems, design.grid.bounds
        self._border.show(*design.tract.outline() * metre)
        self._buffer.show(*design.tract.polygon.around(bounds) * metre if design.buffered else [[]])
        thickest = np.argsort(-stems.girth, kind="stable")[:MOST_STEMS]
        axes = bodies.axes(stems, design.incline)
        thirds = np.array_split(thickest, 3)[::-1]
        for log, tree, third in zip(self._logs, self._trees, thirds, strict=True):
            ends = axes.of(third).points * metre
            log.show(*joined(ends if stems.kind == "logs" else []))
            tree.show(*(ends[:, 0].T if stems.kind == "trees" else [[]]))
        west, south, east, north = (edge * metre for edge in bounds)
        if self.chart.window and not self._page.dragging:
            self.chart.window = None
        self.chart.limits((west, east), (south, north))

    def _paint(self, surface: Surface | None, metre: float) -> None:
        self.chart.update(self._image.bar, visible=surface is not None)
        if surface is None:
            self._image.clear()
            return
        values, top, exceeded = remembered(_picture, surface, self._page.units)
        west, south, east, north = (edge * metre for edge in surface.bounds)
        ticks = colour_ticks(top, exceeded)
        self._image.paint(values, (west, south, east, north), top, ticks=ticks)
