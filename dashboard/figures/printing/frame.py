"""Laying a picture out around its matplotlib plot.

A picture takes the cell that its axes were given, and the plot gets what its words leave. Sizes are
in points.
"""

from dataclasses import replace
from typing import Any, NamedTuple

import holoviews as hv
import numpy as np
from holoviews.plotting.mpl import LayoutPlot, MPLRenderer
from matplotlib.transforms import Bbox

from dashboard.figures.backends import axis_of
from dashboard.figures.printing.axes import colour_bar, dress_axis, dress_solid, holds, overhang
from dashboard.figures.printing.lettering import EDGE, GAP, LEADING, TYPE, width_of
from dashboard.figures.printing.tables import RowsTable, SideTable
from dashboard.figures.printing.words import Words, write_around
from dashboard.ui.look import Look
from dashboard.ui.pictures import Picture

_WIDTH = 130 * 72 / 25.4
_CELL_INCHES = 4.4, 3.7
"""What each picture of a layout gets, unless the layout's ``fig_inches`` is set."""
_BESIDE_A_MAP = 9 * TYPE
"""About how wide its axis and its colour bar are together."""
_PLOT = 0.55
"""A plot's usual height, as a share of its cell's width."""


class _Margins(NamedTuple):
    left: float
    bottom: float
    right: float
    top: float


def size_of(picture: Picture) -> tuple[float, float]:
    """A good width and height for a picture by itself. A wide table gets the room that it needs."""
    width = _WIDTH
    if picture.rows:
        width = max(width, RowsTable(picture.rows, width).full_width + 2 * EDGE)
    return width, height_of(picture, width)


def height_of(picture: Picture, width: float) -> float:
    """A good height for a picture of some `width`."""
    words = Words(picture, width)
    if picture.rows:
        inner = RowsTable(picture.rows, words.width).height
    elif picture.chart and picture.chart.equal:
        across, up = (np.ptp(picture.chart.axis(d).span) for d in "xy")
        plot = words.width - (SideTable(picture).width or _BESIDE_A_MAP)
        inner = np.clip(plot * up / across + 3 * TYPE, 9 * TYPE, 1.3 * _PLOT * width)
    else:
        inner = _PLOT * width if picture.chart or picture.solid else 0
    return float(words.top + inner + words.bottom)


def dress(picture: Picture, look: Look, plot: Any, element: Any) -> None:
    """A HoloViews hook, which lays a picture out around its plot."""
    axes = plot.handles["axis"]
    options = plot.lookup_options(element, "plot").options
    picture = replace(picture, title=options.get("title", picture.title))
    # HoloViews remembers a figure's bounds by its id, which a later figure may be given again.
    MPLRenderer.drawn.pop(id(axes.figure), None)
    if old := plot.handles.get("frame"):
        old.remove()
    frame = plot.handles["frame"] = axes.figure.add_subplot(axes.get_subplotspec())
    plot.handles["bbox_extra_artists"].append(frame)
    words = write_around(frame, picture, look)
    margins = _Margins(EDGE, words.bottom, EDGE, words.top)
    if picture.rows:
        axes.set_visible(False)
        RowsTable(picture.rows, words.width).write(frame, words.top, look)
        return
    if picture.chart:
        margins = _dress_chart(frame, plot, picture, look, margins)
    else:
        dress_solid(axes, look)
        margins = margins._replace(bottom=margins.bottom + 2 * TYPE)
    axes.set_axes_locator(lambda *_: _inside(frame, margins))


def _inside(frame: Any, margins: _Margins) -> Bbox:
    """The part of the figure that is left in a `frame`, whatever size that has by then."""
    left, bottom, right, top = np.array(margins) * frame.figure.dpi / 72
    box = frame.bbox
    west, south = box.x0 + left, box.y0 + bottom
    inner = Bbox([[west, south], [max(box.x1 - right, west + 1), max(box.y1 - top, south + 1)]])
    return inner.transformed(frame.figure.transSubfigure.inverted())


def _dress_chart(frame: Any, plot: Any, picture: Picture, look: Look, free: _Margins) -> _Margins:
    """Draw the axes, any colour bar and the side table. Returns the margins that they leave."""
    chart, axes = picture.chart, plot.handles["axis"]
    assert chart
    x, y = (axis_of(plot, chart, d) for d in "xy")
    axes.set(xlim=x.span, ylim=y.span, facecolor="none", aspect="equal" if chart.equal else "auto")
    axes.spines[:].set(visible=False, color=look.colour("ghost"), linewidth=0.6)
    axes.spines["bottom"].set_visible(x.shown)
    axes.spines["left"].set_visible(y.shown)
    for text in axes.texts:
        across, up = text.get_position()
        text.set_visible(holds(x, across) and holds(y, up))
    table = SideTable(picture)
    left, bottom, right, top = free
    right += table.width + colour_bar(axes, chart, look)
    cell = frame.bbox.size * 72 / frame.figure.dpi
    # The axes' own words are not known until they have their ticks.
    labelled = 4 * TYPE if y.shown else 0, 3 * TYPE if x.shown else 0
    room = cell - (left + right, top + bottom) - labelled
    if chart.equal:
        sides = np.ptp([x.span, y.span], axis=1)
        lengths = sides * (room / sides).min()
    else:
        lengths = room
    if labels := dress_axis(axes.yaxis, y, look, lengths[1]):
        names = len(axes.get_ylabel().splitlines())
        left += GAP + width_of("\n".join(labels), TYPE) + 1.5 * TYPE * names
    across = min(lengths[0], cell[0] - left - right)
    if labels := dress_axis(axes.xaxis, x, look, across):
        tick_lines = max(len(label.splitlines()) for label in labels)
        bottom += GAP + LEADING * TYPE * (tick_lines + len(axes.get_xlabel().splitlines()))
        right += max(width_of(labels[-1], TYPE) / 2, overhang(axes, x, across))
    # A map stands in the middle of its room, and its table keeps beside it.
    table.write(frame, -EDGE - (room[0] - lengths[0]) / 2, (bottom - top) / 2, look)
    return _Margins(left, bottom, right, top)


class _SizedLayoutPlot(LayoutPlot):
    """HoloViews fits a layout to its plots' axes, which would squash the words around ours.

    A layout without any of our pictures is drawn as ever.
    """

    def initialize_plot(self) -> Any:
        hooks = self.traverse(lambda plot: getattr(plot, "hooks", []))
        if any(getattr(hook, "func", None) is dress for own in hooks for hook in own):
            self.v17_layout_format = False
            if "fig_inches" not in self.lookup_options(self.layout, "plot").options:
                self._fill_figure()
        return super().initialize_plot()

    def _fill_figure(self) -> None:
        figure = self.handles["fig"]
        figure.set_size_inches(np.multiply(_CELL_INCHES, (self.cols, self.rows)))
        self.gs.update(left=0, bottom=0, right=1, top=1, wspace=0, hspace=0)
        self.gs.set_width_ratios(None)
        self.gs.set_height_ratios(None)
        for axes in figure.axes:
            axes.set_subplotspec(axes.get_subplotspec())


hv.Store.registry["matplotlib"][hv.Layout] = _SizedLayoutPlot
