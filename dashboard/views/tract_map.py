"""The map of a tract: its sampling surface, its stems and their zones."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any, Literal

import numpy as np

from cwdcore.arrays import Floats, Indices
from cwdcore.errors import check_limit
from cwdcore.inference.distribution import robust_top
from cwdcore.methods.layout import Incline
from cwdcore.stems.base import Stems
from cwdcore.stems.logs import Logs
from cwdcore.survey import bodies
from cwdcore.survey.design import Design
from cwdcore.survey.surface import Surface
from cwdcore.survey.tract import Tract
from cwdcore.survey.zones import on_map
from cwdcore.units import conversion, figure
from dashboard.ui.axes import StickyLimit, round_up
from dashboard.ui.chart import Chart
from dashboard.ui.elements import Columns
from dashboard.ui.layers import joined, thinned
from dashboard.ui.scales import Scale, amount_scale
from dashboard.views.canvas import Canvas
from dashboard.views.corners import Corners
from dashboard.views.prompt import check_not_hidden

MOST_OUTLINES = 1500
MOST_STEMS = 5000
"""Beyond these, outlines and then stems would only hide the surface."""
MOST_CELLS = 2_000_000
"""A file with more is left to the command line, so that no visitor can fill a server's memory."""
FOR_LARGER_FILES = "For larger files, save the scenario, and see “Your own data” in the manual."
HOW_TO_READ = "Colour is a point's estimate of the tract's total, and blank points say 0."
_MOST_BODIES, _CLOSE = 300, 60.0
"""Up to so many stems, on a map of up to so many metres, are drawn at their true thickness."""
_PIXELS = 720
_PIXELS_IN_A_DRAG = 260


def roomy_top(surface: Surface) -> float:
    """An upper end for colours and axes, which leaves the values of a flat surface mid-scale."""
    typical = surface.mean * surface.grid.size / max(surface.covered, 1)
    return max(robust_top(surface), 2.4 * typical)


def outlines(design: Design, layout: Any = None) -> list[Floats]:
    """Zones as map paths, of the stems of `layout` or of all, as finely as a screen can show."""
    layout = design.layout if layout is None else layout
    detail = min(max(900 // max(len(layout.stems), 1), 7), 48)
    return on_map(layout, design.method.outline(layout, detail))


def can_outline(design: Design, count: int) -> bool:
    """Whether so many zones can be told apart. Stripes soon merge."""
    return count <= (20 if design.method.stripe_axis is not None else MOST_OUTLINES)


def as_line(paths: list[Floats]) -> Floats:
    """Groups of equally long paths as one x and one y, parted by NaN."""
    return np.concatenate([joined(group) for group in paths] or [np.empty((2, 0))], axis=1)


_outline = lru_cache(maxsize=16)(Tract.outline)


class Bodies:
    """Stems at their true thickness."""

    def __init__(self, chart: Chart) -> None:
        self._layer = chart.shapes("stem")

    def show(
        self, stems: Stems, incline: Incline, placed: Callable[[Floats], Floats], detail: int = 13
    ) -> None:
        """Draw `stems`, with their map points `placed` on the chart."""
        if not len(stems):
            self._layer.clear()
        elif isinstance(stems, Logs):
            self._layer.fill(placed(bodies.outlines(stems, incline, detail).points))
        else:
            turn = np.linspace(0, 2 * np.pi, 25)[:, None]
            circle = np.hstack([np.cos(turn), np.sin(turn)]) * stems.girth[:, None, None] / 2
            self._layer.fill(placed(stems.ends()[:, :1] + circle))


class TractMap:
    """Layers that a page adds to `chart` afterwards are drawn on top.

    With `zoom`, a window shows all of its cells, and as much of its stems as can be told apart.
    On a page that is `MovesCorners`, `corners` offers those of any ``boundary``, or ``all``: also
    a plain rectangle's, and new ones.

    Attributes
    ----------
    top : float
        The upper end of the colour scale, in the units shown.
    zones, logs, trees : Layer
        For `Handles` to follow: each path's owner is the index of its stem.
    buffered, outlined : bool
        Whether a buffer, and the outlines of zones, are showing.
    """

    def __init__(
        self,
        canvas: Canvas,
        name: str = "surface",
        tap: str = "",
        zoom: bool = False,
        corners: Literal["", "boundary", "all"] = "",
    ) -> None:
        self._canvas = canvas
        self.chart = chart = canvas.chart(name, equal=True, tap=tap, zoom=zoom)
        self._buffer = chart.area("ghost", 0.3)
        self._buffer.renderer.update(level="image")
        self._image, self._covered = chart.image(), chart.wash("zone", 0.3)
        self._border = chart.line("ghost", 1.5)
        self.zones = chart.line("zone", 0.8, alpha=0.8)
        self._bodies = Bodies(chart)
        self.logs = chart.line("stem", 2.2)
        self.trees = chart.dots("stem", 4.5)
        self._offered = corners
        self._corners = Corners(chart, self._border) if corners else None
        self._top = StickyLimit()
        self._framed: object = None
        self._picture: object = None
        self._coloured = True
        self.top = 1.0
        self.buffered = self.outlined = False

    def show(self, surface: Surface, zones: bool = True, colours: bool = True) -> None:
        """Draw `surface`. The frame and the colour scale hold still during a drag.

        Without `colours`, every cell that tallies something has the same tint.
        """
        canvas, design = self._canvas, surface.design
        (length, metre), (unit, factor) = (conversion(u, canvas.units) for u in ("m", surface.unit))
        self.unit, self.length_unit = unit or design.stems.kind, length
        tract = canvas.tract_of(surface)
        ground = tract.polygon.bounds, metre, canvas.lesson_step
        if canvas.dragging and tract.cornered and self._framed:
            # The map must hold still under a corner that is being dragged.
            self._framed = ground
        gripped = self._offered == "all" or (self._offered == "boundary" and tract.bounded)
        if self._corners:
            self._corners.show(tract.polygon if gripped else None, metre, self._offered == "all")
        if ground != self._framed:
            self.chart.window = None
        near = self._near(metre)
        self._show_cells(surface, near, metre, factor, colours)
        self._show_ground(surface, metre)
        x, y = self._show_stems(design, near, zones, metre)
        if ground != self._framed or not (canvas.dragging or self.chart.window):
            self._framed = ground
            west, south, east, north = (edge * metre for edge in surface.bounds)
            if gripped:
                room = 0.03 * max(east - west, north - south)
                west, south, east, north = west - room, south - room, east + room, north + room
            self.chart.limits(_widened(west, east, x), _widened(south, north, y))

    def _near(self, metre: float) -> Floats | None:
        """The ranges of x and y to draw, in metres: the window, and some more to pan into."""
        if self.chart.window is None:
            return None
        window = np.array(self.chart.window, float) / metre
        return window + np.ptp(window, axis=1)[:, None] * [-0.2, 0.2]

    def _show_cells(
        self, surface: Surface, near: Floats | None, metre: float, factor: float, colours: bool
    ) -> None:
        canvas, values, cell = self._canvas, surface.values, surface.grid.cell
        subject = surface.attribute, canvas.units
        self.top = canvas.fit(self._top, roomy_top(surface) * factor, subject, still=True)
        west, south, east, north = surface.bounds
        if near is not None:
            steps, size = (near - [[west], [south]]) / cell, np.array(values.shape[::-1])
            left, low = np.clip(np.floor(steps[:, 0]), 0, size - 1).astype(int)
            right, high = np.clip(np.ceil(steps[:, 1]), (left + 1, low + 1), size).astype(int)
            values = values[low:high, left:right]
            west, east = west + left * cell, west + right * cell
            south, north = south + low * cell, south + high * cell
        values = thinned(values, _PIXELS_IN_A_DRAG if canvas.dragging else _PIXELS)
        picture = (values if factor == 1 else values * factor).astype(np.float32)
        picture[values == 0] = np.nan
        bounds = west * metre, south * metre, east * metre, north * metre
        ticks = colour_ticks(self.top, surface.max * factor > self.top * (1 + 1e-9))
        if colours != self._coloured:
            self._coloured = colours
            self.chart.update(self._image.bar, visible=colours)
        if colours:
            self._image.paint(picture, bounds, self.top, ticks=ticks)
            self._covered.clear()
        else:
            self._covered.paint(picture, bounds, 1)
            self._image.clear()

    def _show_ground(self, surface: Surface, metre: float) -> None:
        tract = surface.design.tract
        self._border.show(*_outline(tract) * metre)
        self.buffered = surface.design.buffered
        if self.buffered:
            self._buffer.show(*tract.polygon.around(surface.bounds) * metre)
        else:
            self._buffer.clear()

    def _show_stems(self, design: Design, near: Floats | None, zones: bool, metre: float) -> Floats:
        """Draw the stems that reach into `near`, or all, and return the outlines of their zones."""
        stems, layout, which = design.stems, design.layout, np.arange(len(design.stems))
        if near is not None:
            corners = np.array(layout.to_map(*design.reach.ring(len(stems))))
            reaching = (corners.max(axis=1) >= near[:, :1]) & (corners.min(axis=1) <= near[:, 1:])
            which = np.flatnonzero(reaching.all(axis=0))
            layout = layout.take(which)
        few = which.size <= MOST_STEMS
        self.zones.owners = which.tolist() if near is not None and few else None
        self.outlined = zones and can_outline(design, which.size)
        lines = as_line(outlines(design, layout) if self.outlined and which.size else []) * metre
        self.zones.show(*lines)
        # Most sliders leave the stems themselves alone. Their id spares comparing two populations.
        picture = id(stems), stems, design.incline, design.tract.bounds, metre
        if near is not None or picture != self._picture:
            self._show_wood(design, near, which, metre)
        self._picture = picture if near is None else None
        return lines

    def _show_wood(self, design: Design, near: Floats | None, which: Indices, metre: float) -> None:
        stems, shown = design.stems, design.stems.kind if which.size <= MOST_STEMS else None
        for layer in (self.logs, self.trees):
            layer.owners = self.zones.owners
        axes = bodies.axes(stems if shown else stems.take([]), design.incline)
        axes = axes if near is None else axes.of(which)
        if "limbs" in stems.traits:
            self.logs.owners = axes.owner.tolist()
        ends = axes.points * metre
        self.logs.show(*joined(ends if shown == "logs" else []))
        self.trees.show(*(ends[:, 0].T if shown == "trees" else ([], [])))
        sides = np.ptp(np.reshape(design.tract.bounds, (2, 2)).T if near is None else near, axis=1)
        close = 0 < which.size <= _MOST_BODIES and sides.max() <= _CLOSE
        self._bodies.show(stems.take(which if close else []), design.incline, lambda at: at * metre)


def surface_table(
    surface: Surface, units: str, hidden: bool, scale: Scale | None = None
) -> Columns:
    """Each sample point's place and estimate, which is of the tract's total unless on a `scale`."""
    check_not_hidden(hidden)
    grid, scale = surface.grid, scale or amount_scale(surface, units)
    check_limit(surface.values.size, "cells", MOST_CELLS, FOR_LARGER_FILES)
    cells = np.arange(surface.values.size) if grid.inside is None else np.flatnonzero(grid.inside)
    (x, y), (length, metre) = grid.points(cells), conversion("m", units)
    return {
        f"x ({length})": metre * x,
        f"y ({length})": metre * y,
        scale.label("estimate"): scale.factor * surface.sampled,
    }


@lru_cache(maxsize=64)
def colour_ticks(top: float, exceeded: bool) -> dict[float, str]:
    """The colour bar's ticks. It starts above 0, which is blank, and may stop below the maximum."""
    step = round_up(top / 5, (1, 2, 2.5, 5, 10))
    inner = {float(at): figure(at) for at in np.arange(step, top - step / 2.1, step)}
    return {0.0: "> 0", **inner, top: f"{figure(top)}+" if exceeded else figure(top)}


def _widened(low: float, high: float, points: Floats) -> tuple[float, float]:
    """A range that also shows zones beyond the edge, up to a fifth of its length either way."""
    if not points.size:
        return low, high
    room = (high - low) / 5
    least, most = np.fmin.reduce(points), np.fmax.reduce(points)
    return float(min(max(least, low - room), low)), float(min(max(most, high), high + room))
