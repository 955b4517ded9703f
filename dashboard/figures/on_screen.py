"""What stands around a Bokeh plot: axes in the app's look, a colour bar, the legend and words."""

import textwrap
from typing import Any

from bokeh import models as bk

from dashboard.figures.backends import axis_of
from dashboard.figures.legends import KEY_DASHES, KEY_MARKERS, key_rows
from dashboard.ui.chart import Axis
from dashboard.ui.layers import ImageLayer
from dashboard.ui.look import Look
from dashboard.ui.pictures import Picture
from dashboard.ui.plot_card import Key

_LETTER, _SIGN = 6.6, 46
"""About how many pixels wide a letter is, and a key's sign with its spaces."""


def dress(picture: Picture, look: Look, plot: Any, _: Any) -> None:
    """A HoloViews hook. Each new frame of a `DynamicMap` replaces what the last one added."""
    figure, chart = plot.state, picture.chart
    assert chart
    for side, model in plot.handles.get("around", ()):
        getattr(figure, side).remove(model)
    if figure.sizing_mode == "fixed" and figure.width is None:
        # Bokeh warns of a fixed size that only the frame has.
        figure.sizing_mode = None
    width = max(figure.frame_width or figure.width or 0, 250)
    rows = key_rows(picture.legend, width, lambda label: _SIGN + _LETTER * len(label))
    around = [("below", _legend(figure, row, look)) for row in rows]
    for layer in chart.drawn:
        if isinstance(layer, ImageLayer) and layer.graded:
            around.append(("right", _colour_bar(layer, look)))
    if picture.table:
        around.append(("right", _side_table(picture)))
    around += [("below", _words(text, width)) for text in (picture.note, picture.settings) if text]
    for side, model in around:
        figure.add_layout(model, side)
    plot.handles["around"] = around
    for model in figure.references():
        model.update(**look.furniture(model))
    for _side, model in around:
        if isinstance(model, bk.Title):
            model.update(text_color=look.colour("muted"), text_font_size=look.font_size(13))
    figure.title.update(text=_wrapped(figure.title.text, 0.8 * width), text_font_style="bold")
    _dress_axis(figure.xaxis[0], figure.xgrid[0], axis_of(plot, chart, "x"))
    _dress_axis(figure.yaxis[0], figure.ygrid[0], axis_of(plot, chart, "y"))


def _numbers() -> Any:
    return bk.NumeralTickFormatter(format="0,0.[000000]")


def _dress_axis(model: Any, grid: Any, axis: Axis) -> None:
    model.update(visible=axis.shown, major_tick_in=0, major_tick_out=4, formatter=_numbers())
    model.major_label_policy = bk.NoOverlap(min_distance=7)
    if axis.ticks:
        model.update(ticker=list(axis.ticks), major_label_overrides=dict(axis.ticks))
    grid.update(visible=axis.grid, ticker=model.ticker)


def _colour_bar(layer: ImageLayer, look: Look) -> Any:
    low, high, ticks = layer.scale or (0, 1, None)
    mapper = bk.LinearColorMapper(palette=list(layer.palette(look)), low=low, high=high)
    bar = bk.ColorBar(color_mapper=mapper, width=14, formatter=_numbers(), major_tick_in=0)
    if ticks:
        bar.update(ticker=bk.FixedTicker(ticks=list(ticks)), major_label_overrides=dict(ticks))
    return bar


def _legend(figure: Any, keys: list[Key], look: Look) -> Any:
    """Each key is drawn by a glyph of its own, which has no points to show in the plot."""
    items, nothing = [], bk.ColumnDataSource({"x": [float("nan")], "y": [float("nan")]})
    for key in keys:
        colour = look.colour(key.role)
        if key.shape in KEY_DASHES:
            glyph = bk.Line(line_color=colour, line_width=2.5, line_dash=KEY_DASHES[key.shape])
        else:
            opacity = {"ring": 0, "square": 0, "wash": 0.4}.get(key.shape, 1)
            marker = KEY_MARKERS[key.shape]
            glyph = bk.Scatter(marker=marker, fill_color=colour, fill_alpha=opacity, size=10)
            glyph.update(line_color=None if key.shape == "wash" else colour, line_width=2)
        renderer = figure.add_glyph(nothing, glyph)
        items.append(bk.LegendItem(label={"value": key.label}, renderers=[renderer]))
    return bk.Legend(
        items=items, orientation="horizontal", location="left", padding=0, margin=2, spacing=14
    )


def _side_table(picture: Picture) -> Any:
    items = [bk.LegendItem(label={"value": f"{k}  {v}"}) for k, v in picture.table.items()]
    return bk.Legend(items=items, location="center", glyph_width=0, label_standoff=0)


def _wrapped(text: str, width: float) -> str:
    return textwrap.fill(text, round(width / _LETTER))


def _words(text: str, width: float) -> Any:
    return bk.Title(text=_wrapped(text, width), standoff=4)
