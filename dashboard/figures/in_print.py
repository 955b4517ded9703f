"""What stands around a matplotlib plot: its title, legend, colour bar, tables and words.

A picture takes the cell that its axes were given, and the plot gets what the rest leaves. Sizes
are in points.
"""

import textwrap
from typing import Any, NamedTuple

import holoviews as hv
import numpy as np
from holoviews.plotting.mpl import LayoutPlot, MPLRenderer
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.font_manager import FontProperties
from matplotlib.legend import Legend
from matplotlib.lines import Line2D
from matplotlib.textpath import text_to_path
from matplotlib.ticker import MaxNLocator, NullLocator
from matplotlib.transforms import Affine2D, Bbox, ScaledTranslation, offset_copy

from cwdcore.units import figure
from dashboard.figures.layers import GREY_MARKERS, MARKERS
from dashboard.figures.legends import KEY_DASHES, KEY_MARKERS, key_rows
from dashboard.ui.chart import Axis, Chart
from dashboard.ui.layers import ImageLayer
from dashboard.ui.look import Look
from dashboard.ui.pictures import Picture
from dashboard.ui.plot_card import Key
from dashboard.ui.scales import log_ticks

TITLE, TYPE, SMALL = 9.0, 7.5, 6.5
"""The sizes of type."""
_LEADING = 1.3
"""From one line to the next, in sizes of the type."""
_EDGE, _GAP = 4.0, 6.0
_KEY = 3.4 * TYPE
"""The room for a key's sign, and for the spaces beside it."""
_BAR = 6.0
_BESIDE_A_MAP = 9 * TYPE
"""About how wide its axis and its colour bar are together."""
_PLOT = 0.55
"""A plot's usual height, as a share of its cell's width."""
_CELL_LETTERS, _HEADING_LETTERS = 30, 12
"""Longer cells and headings of a table are wrapped."""


class _SizedLayoutPlot(LayoutPlot):
    """Leaves a layout of pictures at its size. HoloViews would measure it again, and squash it."""

    def initialize_plot(self) -> Any:
        hooks = self.traverse(lambda plot: getattr(plot, "hooks", []))
        if any(getattr(hook, "func", None) is dress for own in hooks for hook in own):
            self.v17_layout_format = False
        return super().initialize_plot()


hv.Store.registry["matplotlib"][hv.Layout] = _SizedLayoutPlot


class _Margins(NamedTuple):
    left: float
    bottom: float
    right: float
    top: float


def _width(text: str, size: float, weight: str = "normal") -> float:
    font = FontProperties(size=size, weight=weight)
    lines = text.splitlines() or [""]
    return max(text_to_path.get_text_width_height_descent(line, font, False)[0] for line in lines)


def _lines(text: str, width: float, size: float, weight: str = "normal") -> list[str]:
    """`text` in lines of at most `width`."""
    letters = int(len(text) * width / max(_width(text, size, weight), 1)) + 1
    lines = textwrap.wrap(text, letters)
    while letters > 1 and _width("\n".join(lines), size, weight) > width:
        letters -= 1
        lines = textwrap.wrap(text, letters)
    return lines


class _Words:
    """What stands over and under a picture, broken into lines for a cell of some `width`."""

    def __init__(self, picture: Picture, width: float) -> None:
        self.width = room = width - 2 * _EDGE
        self.title = _lines(picture.title, room, TITLE, "bold")
        self.keys = key_rows(picture.legend, room, lambda label: _KEY + _width(label, TYPE))
        self.foot = [*_lines(picture.note, room, SMALL), *_lines(picture.settings, room, SMALL)]
        self.lead = [line for text in picture.lead for line in _lines(text, room, TYPE)]
        self.under_title = _EDGE + _LEADING * TITLE * len(self.title)
        self.under_lead = self.under_title + _LEADING * TYPE * len(self.lead)
        self.top = self.under_lead + 1.5 * TYPE * len(self.keys) + _GAP
        self.bottom = _EDGE + _LEADING * SMALL * len(self.foot) + _GAP / 2


def height_of(picture: Picture, width: float) -> float:
    """A good height for a picture of some `width`."""
    words = _Words(picture, width)
    if picture.rows:
        inner = _Table(picture.rows, words.width).height
    elif picture.chart and picture.chart.equal:
        across, up = (np.ptp(picture.chart.axis(d).span) for d in "xy")
        plot = words.width - (_SideTable(picture).width or _BESIDE_A_MAP)
        inner = np.clip(plot * up / across + 3 * TYPE, 9 * TYPE, 1.3 * _PLOT * width)
    else:
        inner = _PLOT * width if picture.chart or picture.solid else 0
    return float(words.top + inner + words.bottom)


def dress(picture: Picture, look: Look, plot: Any, _: Any) -> None:
    """A HoloViews hook, which lays a picture out around its plot."""
    axes = plot.handles["axis"]
    # HoloViews remembers a figure's bounds by its id, which a later figure may be given again.
    MPLRenderer.drawn.pop(id(axes.figure), None)
    if old := plot.handles.get("frame"):
        old.remove()
    frame = plot.handles["frame"] = axes.figure.add_subplot(axes.get_subplotspec())
    plot.handles["bbox_extra_artists"].append(frame)
    words = write_around(frame, picture, look)
    margins = _Margins(_EDGE, words.bottom, _EDGE, words.top)
    if picture.rows:
        axes.set_visible(False)
        _Table(picture.rows, words.width).write(frame, words.top, look)
        return
    if picture.chart:
        margins = _dress_chart(frame, axes, picture, look, margins)
    else:
        _dress_solid(axes, look)
        margins = margins._replace(bottom=margins.bottom + 2 * TYPE)
    axes.set_axes_locator(lambda *_: _inside(frame, margins))


def write_around(frame: Any, picture: Picture, look: Look) -> _Words:
    """Write a picture's title, legend and notes in a `frame`, and return them as they fell."""
    frame.figure.patch.set(facecolor=look.colour("paper"), alpha=1)
    frame.set_axis_off()
    words = _Words(picture, frame.bbox.width * 72 / frame.figure.dpi)
    ink, muted = look.colour("ink"), look.colour("muted")
    title, foot = "\n".join(words.title), "\n".join(words.foot)
    _write(frame, title, (0, 1), (_EDGE, -_EDGE), size=TITLE, color=ink, weight="bold", va="top")
    lead, under = "\n".join(words.lead), (_EDGE, -words.under_title - 1)
    _write(frame, lead, (0, 1), under, size=TYPE, color=ink, va="top")
    _write(frame, foot, (0, 0), (_EDGE, _EDGE), size=SMALL, color=muted, va="bottom")
    for index, keys in enumerate(words.keys):
        _write_keys(frame, keys, words.under_lead + 1.5 * TYPE * index, look)
    return words


def _write(
    frame: Any, text: str, corner: tuple[float, float], offset: tuple[float, float], **style: Any
) -> None:
    where = {"xycoords": "axes fraction", "textcoords": "offset points"}
    frame.annotate(text, corner, offset, **where, parse_math=False, **style)


def _write_keys(frame: Any, keys: list[Key], down: float, look: Look) -> None:
    legend = Legend(
        frame,
        [_sign(key, look) for key in keys],
        [key.label for key in keys],
        loc="upper left",
        bbox_to_anchor=(0, 1),
        bbox_transform=offset_copy(frame.transAxes, frame.figure, _EDGE, -down - 1, "points"),
        ncols=len(keys),
        fontsize=TYPE,
        labelcolor=look.colour("ink"),
        frameon=False,
        borderpad=0,
        borderaxespad=0,
        handlelength=1.9,
        handletextpad=0.4,
        columnspacing=1.1,
    )
    for text in legend.get_texts():
        text.set_parse_math(False)
    frame.add_artist(legend)


def _sign(key: Key, look: Look) -> Line2D:
    sign = Line2D([], [], color=look.colour(key.role), linewidth=1.4, markersize=4.5)
    if key.shape in KEY_DASHES:
        sign.set_linestyle(KEY_DASHES[key.shape])
    else:
        sign.set(linestyle="none", marker=MARKERS[KEY_MARKERS[key.shape]])
    if key.shape == "ring":
        sign.set_markerfacecolor("none")
    if key.shape == "wash" or (look.grey and key.shape == "fill"):
        sign.set(alpha=0.3, markersize=6, markeredgewidth=0)
    if look.grey and key.role in GREY_MARKERS and key.shape not in ("dot", "ring", "cross"):
        sign.set(marker=GREY_MARKERS[key.role], markersize=4, alpha=1)
    return sign


def _inside(frame: Any, margins: _Margins) -> Bbox:
    """The part of the figure that is left in a `frame`, whatever size that has by then."""
    left, bottom, right, top = np.array(margins) * frame.figure.dpi / 72
    box = frame.bbox
    west, south = box.x0 + left, box.y0 + bottom
    inner = Bbox([[west, south], [max(box.x1 - right, west + 1), max(box.y1 - top, south + 1)]])
    return inner.transformed(frame.figure.transSubfigure.inverted())


def _dress_chart(frame: Any, axes: Any, picture: Picture, look: Look, free: _Margins) -> _Margins:
    """Draw the axes, any colour bar and the side table. Returns the margins that they leave."""
    chart = picture.chart
    assert chart
    x, y = chart.axis("x"), chart.axis("y")
    axes.set(xlim=x.span, ylim=y.span, facecolor="none", aspect="equal" if chart.equal else "auto")
    axes.spines[:].set(visible=False, color=look.colour("ghost"), linewidth=0.6)
    axes.spines["bottom"].set_visible(x.shown)
    axes.spines["left"].set_visible(y.shown)
    for text in axes.texts:
        across, up = text.get_position()
        text.set_visible(_holds(x, across) and _holds(y, up))
    table = _SideTable(picture)
    left, bottom, right, top = free
    right += table.width + _colour_bar(axes, chart, look)
    cell = frame.bbox.size * 72 / frame.figure.dpi
    room = cell - (left + right + 4 * TYPE * y.shown, top + bottom + 3 * TYPE * x.shown)
    if chart.equal:
        sides = np.ptp([x.span, y.span], axis=1)
        lengths = sides * (room / sides).min()
    else:
        lengths = room
    if labels := _dress_axis(axes.xaxis, x, look, lengths[0]):
        bottom += _GAP + _LEADING * TYPE * len(["ticks", *axes.get_xlabel().splitlines()])
        right += _width(labels[-1], TYPE) / 2
    if labels := _dress_axis(axes.yaxis, y, look, lengths[1]):
        names = len(axes.get_ylabel().splitlines())
        left += _GAP + _width("\n".join(labels), TYPE) + 1.5 * TYPE * names
    # A map stands in the middle of its room, and its table keeps beside it.
    table.write(frame, -_EDGE - (room[0] - lengths[0]) / 2, (bottom - top) / 2, look)
    return _Margins(left, bottom, right, top)


def _holds(axis: Axis, value: float) -> bool:
    slack = 1e-4 * np.ptp(axis.span)
    return bool(min(axis.span) - slack <= value <= max(axis.span) + slack)


def _dress_axis(drawn: Any, axis: Axis, look: Look, length: float) -> list[str]:
    """Give an axis of about this `length` its ticks and its name. Returns the ticks' labels."""
    drawn.set(visible=axis.shown, zorder=-1)
    if not axis.shown:
        return []
    low, high = sorted(axis.span)
    ticks = axis.ticks
    if ticks is None:
        usual = MaxNLocator(7, steps=[1, 2, 5, 10]).tick_values(low, high)
        places = log_ticks(low, high) if axis.log else usual
        ticks = {at: figure(float(f"{at:.10g}") + 0.0, 10).replace("-", "−") for at in places}
    ticks = {at: text for at, text in ticks.items() if _holds(axis, at)}
    labels = _spaced(ticks, axis, length, upright=drawn.axis_name == "y")
    drawn.set_ticks(list(ticks), labels, parse_math=False)
    drawn.set_minor_locator(NullLocator())
    drawn.set_tick_params(**_tick_style(look))
    name = "\n".join(_lines(axis.label, max(length, 12 * TYPE), TYPE))
    drawn.set_label_text(name, size=TYPE, color=look.colour("ink"), parse_math=False)
    drawn.labelpad = 2
    if axis.grid:
        drawn.grid(True, color=look.colour("grid"), linewidth=0.6, linestyle="solid")
    return labels or [""]


def _spaced(ticks: dict[float, str], axis: Axis, length: float, upright: bool) -> list[str]:
    """The ticks' labels, with those blank that would touch the one before."""
    scale = np.log if axis.log else np.asarray
    start, end = scale(sorted(axis.span))
    labels, reached = {}, -np.inf
    for at in sorted(ticks):
        middle = length * (scale(at) - start) / (end - start)
        half = 0.55 * TYPE if upright else _width(ticks[at], TYPE) / 2 + 1.5
        if middle - half >= reached:
            labels[at], reached = ticks[at], middle + half
    return [labels.get(at, "") for at in ticks]


def _tick_style(look: Look) -> dict[str, Any]:
    lines = {"length": 2.5, "width": 0.6, "color": look.colour("ghost"), "pad": 2}
    return {**lines, "labelsize": TYPE, "labelcolor": look.colour("muted")}


def _colour_bar(axes: Any, chart: Chart, look: Look) -> float:
    """Draw one beside the plot, if it has colours to read. Returns the width that it takes."""
    images = [layer for layer in chart.drawn if isinstance(layer, ImageLayer) and layer.graded]
    if not images:
        return 0
    low, high, ticks = images[0].scale or (0, 1, None)
    colours = ScalarMappable(Normalize(low, high), ListedColormap(images[0].palette(look)))
    place = axes.inset_axes((1, 0, 0.05, 1))
    bar = axes.figure.colorbar(colours, cax=place)

    def beside(*_: Any) -> Bbox:
        box, point = axes.bbox, axes.figure.dpi / 72
        strip = Bbox.from_bounds(box.x1 + _GAP * point, box.y0, _BAR * point, box.height)
        return strip.transformed(axes.figure.transSubfigure.inverted())

    place.set_axes_locator(beside)
    bar.outline.set_visible(False)
    if ticks:
        bar.set_ticks(list(ticks), labels=list(ticks.values()))
    place.tick_params(**_tick_style(look))
    labels = "\n".join(label.get_text() for label in place.get_yticklabels())
    return 2 * _GAP + _BAR + _width(labels, TYPE)


class _SideTable:
    """A picture's figures by name, which take no `width` if it has none."""

    def __init__(self, picture: Picture) -> None:
        self._rows = [(name, textwrap.wrap(value, 16)) for name, value in picture.table.items()]
        widths = (
            _width(name, TYPE) + _width("\n".join(lines), TYPE, "bold") + 3 * _GAP
            for name, lines in self._rows
        )
        self.width = max(widths, default=0.0)

    def write(self, frame: Any, right: float, middle: float, look: Look) -> None:
        """Write it with its `right` end and its `middle` so far from the middle of the frame's."""
        step = 1.5 * TYPE
        up = middle + step * sum(len(lines) for _, lines in self._rows) / 2 - TYPE
        style = {"size": TYPE, "color": look.colour("ink"), "va": "baseline"}
        for name, lines in self._rows:
            _write(frame, name, (1, 0.5), (right - self.width + 2 * _GAP, up), **style)
            for line in lines:
                _write(frame, line, (1, 0.5), (right, up), **style, weight="bold", ha="right")
                up -= step


def _dress_solid(axes: Any, look: Look) -> None:
    across, up = np.ptp([axes.get_xlim(), axes.get_ylim()], axis=1)
    axes.set_box_aspect((across, up, 0.35 * max(across, up)), zoom=1.15)
    axes.view_init(elev=32, azim=-120)
    axes.set_facecolor("none")
    for collection in axes.collections:
        collection.set(rasterized=True, clip_on=False)
    for axis in (axes.xaxis, axes.yaxis, axes.zaxis):
        axis.set_major_locator(MaxNLocator(4))
        axis.set_tick_params(labelsize=TYPE, labelcolor=look.colour("muted"), pad=0)
        axis.label.set(size=TYPE, color=look.colour("ink"))
        axis.labelpad = -1


class _Table:
    """Rows of cells under their headings, in type that is small enough for a `width`."""

    def __init__(self, rows: list[list[str]], width: float) -> None:
        headings, *body = rows
        self._cells = [[textwrap.fill(text, _HEADING_LETTERS) for text in headings]]
        for row in body:
            # A row with one cell names the rows under it, and may run across the columns.
            letters = _CELL_LETTERS if any(row[1:]) else 1000
            self._cells.append([textwrap.fill(text, letters) for text in row])
        full = [row for row in self._cells if any(row[1:])] or self._cells
        widths = np.max([[_width(text, TYPE, "bold") + _GAP for text in row] for row in full], 0)
        self._size = TYPE * min(1, width / widths.sum())
        self._ends = np.cumsum(widths) * min(width / widths.sum(), 1.5)
        lines = [max(text.count("\n") + 1 for text in row) for row in self._cells]
        self._heights = self._size * (_LEADING * np.array(lines) + 0.5)
        self.height = float(self._heights.sum())

    def write(self, frame: Any, down: float, look: Look) -> None:
        """Write it in a `frame`, starting so far `down` from the top."""
        style = {"size": self._size, "color": look.colour("ink"), "va": "center"}
        for index, (row, height) in enumerate(zip(self._cells, self._heights, strict=True)):
            weight = "normal" if index and any(row[1:]) else "bold"
            middle = -down - height / 2
            _write(frame, row[0], (0, 1), (_EDGE, middle), **style, weight=weight)
            for text, end in zip(row[1:], self._ends[1:], strict=True):
                offset = _EDGE + end, middle
                _write(frame, text, (0, 1), offset, **style, weight=weight, ha="right")
            down += height
            self._rule(frame, down, look.colour("grid" if index else "ink"))

    def _rule(self, frame: Any, down: float, colour: str) -> None:
        points = Affine2D().scale(1 / 72) + frame.figure.dpi_scale_trans
        corner = points + ScaledTranslation(0, 1, frame.transAxes)
        ends = [_EDGE, _EDGE + self._ends[-1]]
        frame.add_artist(Line2D(ends, [-down] * 2, transform=corner, color=colour, linewidth=0.5))
