"""A view's card as a HoloViews object, which Bokeh shows and matplotlib prints."""

from functools import partial
from typing import Any

import holoviews as hv
import numpy as np

from dashboard.figures import on_screen
from dashboard.figures.backends import CAN_PRINT, check_can_print, styled
from dashboard.figures.layers import elements_of
from dashboard.ui.chart import Chart
from dashboard.ui.look import Look
from dashboard.ui.pictures import Picture
from dashboard.ui.plot_card import Relief

if CAN_PRINT:
    from dashboard.figures.printing import frame

FRAME = 480, 300
"""A plot's width and height on a screen, in pixels."""


def figure_of(picture: Picture, look: Look, room: tuple[int, int] = FRAME) -> Any:
    """A picture as an `Overlay`, a `Surface` or a `Table`. A plot takes this `room` on a screen."""
    if picture.chart:
        figure, shown = _overlay(picture, picture.chart, look, room)
    elif picture.solid:
        figure, shown = _solid(picture.solid, look), {}
    else:
        figure, shown = _table(picture.rows)
    if not CAN_PRINT:
        return styled(figure, shown, {})
    printed = {
        "hooks": [partial(frame.dress, picture, look)],
        "fig_inches": tuple(points / 72 for points in frame.size_of(picture)),
        "fig_bounds": (0, 0, 1, 1),
        "show_title": False,
        "sublabel_format": "",
    }
    if picture.chart:
        printed |= _axes(picture.chart) | {"aspect": "auto", "show_legend": False}
        figure = figure.opts(backend="matplotlib", axiswise=True)
    return styled(figure, shown, printed)


def layout_of(figures: list[Any], columns: int) -> Any:
    """Figures side by side, each with its own axes."""
    layout = hv.Layout(figures).cols(columns)
    return styled(layout, {"shared_axes": False}, {"sublabel_format": "", "show_title": False})


def _axes(chart: Chart) -> dict[str, Any]:
    """The options of both axes that the back ends have in common."""
    options: dict[str, Any] = {}
    for d in "xy":
        axis = chart.axis(d)
        options |= {f"{d}label": axis.label, f"{d}lim": axis.span, f"log{d}": axis.log}
    return options


def _overlay(
    picture: Picture, chart: Chart, look: Look, room: tuple[int, int]
) -> tuple[Any, dict[str, Any]]:
    """The chart's layers as one plot, and its options for a screen."""
    names = {id(layer): name for name, layer in picture.series.items()}
    # `framewise` lets the axes follow the frames of a DynamicMap.
    layers = [
        element.opts(backend="bokeh", framewise=True)
        for layer in chart.drawn
        for element in elements_of(layer, look, names.get(id(layer), ""))
    ]
    width, height = room
    if chart.equal:
        across, up = (np.ptp(chart.axis(d).span) for d in "xy")
        pixels = min(width / across, height / up)
        width, height = (max(round(pixels * side), 1) for side in (across, up))
    shown = {
        **_axes(chart),
        "title": picture.title.replace("{", "{{").replace("}", "}}"),
        "frame_width": width,
        "frame_height": height,
        "hooks": [partial(on_screen.dress, picture, look)],
        "show_legend": False,
        "shared_axes": False,
        "active_tools": [],
    }
    return hv.Overlay(layers or [hv.Curve([])]), shown


def _solid(relief: Relief, look: Look) -> Any:
    """Bokeh draws nothing in three dimensions."""
    check_can_print()
    x, y, z = relief.labels
    surface = hv.Surface((relief.x, relief.y, np.minimum(relief.z, relief.top)), vdims=["z"])
    colours = [look.colour("grid"), *look.ramp]
    printed: dict[str, Any] = {"cmap": colours, "clim": (0, relief.top), "zlim": (0, relief.top)}
    printed |= {"xlabel": x, "ylabel": y, "zlabel": z, "rstride": 1, "cstride": 1}
    return styled(surface, {}, printed | {"linewidth": 0, "antialiased": False})


def _table(rows: list[list[str]]) -> tuple[Any, dict[str, Any]]:
    headings, *body = rows
    # HoloViews needs a name for each column, and a different one.
    names: list[str] = []
    for name in headings:
        while not name or name in names:
            name += " "
        names.append(name)
    table = hv.Table([tuple(row) for row in body], names[:1], names[1:])
    letters = sum(max(map(len, column)) for column in zip(*rows, strict=True))
    width = min(7 * letters + 16 * len(headings), 1400)
    return table, {"width": width, "height": 40 + 26 * len(body), "index_position": None}
