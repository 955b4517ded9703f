"""A printed plot's axes and colour bar."""

from typing import Any

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.ticker import MaxNLocator, NullLocator
from matplotlib.transforms import Bbox

from cwdcore.units import figure
from dashboard.figures.printing.lettering import (
    GAP,
    TYPE,
    lines_of,
    width_of,
)
from dashboard.ui.chart import Axis, Chart
from dashboard.ui.layers import ImageLayer
from dashboard.ui.look import Look
from dashboard.ui.scales import log_ticks

_BAR = 6.0


def holds(axis: Axis, value: float) -> bool:
    """Whether a value lies between the ends of an axis."""
    slack = 1e-4 * np.ptp(axis.span)
    return bool(min(axis.span) - slack <= value <= max(axis.span) + slack)


def dress_axis(drawn: Any, axis: Axis, look: Look, length: float) -> list[str]:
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
    ticks = {at: text for at, text in ticks.items() if holds(axis, at)}
    labels = _spaced(ticks, axis, length, upright=drawn.axis_name == "y")
    drawn.set_ticks(list(ticks), labels, parse_math=False)
    drawn.set_minor_locator(NullLocator())
    drawn.set_tick_params(**_tick_style(look))
    name = "\n".join(lines_of(axis.label, max(length, 12 * TYPE), TYPE))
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
        half = 0.55 * TYPE if upright else width_of(ticks[at], TYPE) / 2 + 1.5
        if middle - half >= reached:
            labels[at], reached = ticks[at], middle + half
    return [labels.get(at, "") for at in ticks]


def overhang(axes: Any, x: Axis, length: float) -> float:
    """How much shorter an x axis must be, for the words that start on the plot to end beside it."""
    scale = np.log if x.log else np.asarray
    start, end = scale(x.span)
    needed = [0.0]
    for text in axes.texts:
        if text.get_visible() and text.get_horizontalalignment() == "left":
            share = (scale(text.get_position()[0]) - start) / (end - start)
            over = GAP + width_of(text.get_text(), text.get_size()) - (1 - share) * length
            needed.append(over / max(share, 0.5))
    return float(max(needed))


def _tick_style(look: Look) -> dict[str, Any]:
    lines = {"length": 2.5, "width": 0.6, "color": look.colour("ghost"), "pad": 2}
    return {**lines, "labelsize": TYPE, "labelcolor": look.colour("muted")}


def colour_bar(axes: Any, chart: Chart, look: Look) -> float:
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
        strip = Bbox.from_bounds(box.x1 + GAP * point, box.y0, _BAR * point, box.height)
        return strip.transformed(axes.figure.transSubfigure.inverted())

    place.set_axes_locator(beside)
    bar.outline.set_visible(False)
    if ticks:
        bar.set_ticks(list(ticks), labels=list(ticks.values()))
    place.tick_params(**_tick_style(look))
    labels = "\n".join(label.get_text() for label in place.get_yticklabels())
    return 2 * GAP + _BAR + width_of(labels, TYPE)


def dress_solid(axes: Any, look: Look) -> None:
    """Give three-dimensional axes the shape of the ground, and the type of the others."""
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
        axis.line.set(color=look.colour("ghost"), linewidth=0.6)
