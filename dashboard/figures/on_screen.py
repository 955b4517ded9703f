"""What stands around a Bokeh plot: axes in the app's look, a colour bar, the legend and words."""

from typing import Any

from bokeh import models as bk

from dashboard.figures.backends import axis_of
from dashboard.figures.legends import KEY_DASHES, KEY_MARKERS, key_rows
from dashboard.figures.wrapping import wrapped
from dashboard.ui.chart import NUMBER_FORMAT, Axis
from dashboard.ui.layers import ImageLayer
from dashboard.ui.look import Look
from dashboard.ui.pictures import Picture
from dashboard.ui.plot_card import Key

_LETTER, _SIGN = 6.6, 46
"""About how many pixels wide a letter is, and a key's sign with its spaces."""
_KEY_ROWS = 4
"""The rows that a legend has ready, so that a `DynamicMap`'s later keys stay above its note."""


def dress(picture: Picture, look: Look, plot: Any, _: Any) -> None:
    """A HoloViews hook. It runs again for each new frame of a `DynamicMap`."""
    figure, chart = plot.state, picture.chart
    assert chart
    if figure.sizing_mode == "fixed" and figure.width is None:
        # Bokeh warns of a fixed size that only the frame has, and a notebook stretches a free one.
        figure.update(sizing_mode=None, width_policy="min", height_policy="min")
    if chart.equal and figure.frame_width and figure.frame_height and "around" in plot.handles:
        _fit_to_first_frame(figure, axis_of(plot, chart, "x"), axis_of(plot, chart, "y"))
    width = max(figure.frame_width or figure.width or 0, 250)
    rows = key_rows(picture.legend, width, lambda label: _SIGN + _LETTER * len(label))
    rows += [[] for _ in range(len(rows), _KEY_ROWS)]
    around = {f"keys {i}": ("below", _legend(plot, row, look)) for i, row in enumerate(rows)}
    for layer in chart.drawn:
        if isinstance(layer, ImageLayer) and layer.graded:
            around["colour bar"] = "right", _colour_bar(layer, look)
    around["table"] = "right", _side_table(picture)
    around["note"] = "below", _words(picture.note, width)
    around["settings"] = "below", _words(picture.settings, width)
    placed = _place(plot, around)
    for model in figure.references():
        model.update(**look.furniture(model))
    for model in placed:
        if isinstance(model, bk.Title):
            model.update(text_color=look.colour("muted"), text_font_size=look.font_size(13))
    figure.title.update(text=_wrapped(figure.title.text, 0.8 * width), text_font_style="bold")
    _dress_axis(figure.xaxis[0], figure.xgrid[0], axis_of(plot, chart, "x"))
    _dress_axis(figure.yaxis[0], figure.ygrid[0], axis_of(plot, chart, "y"))


def _fit_to_first_frame(figure: Any, x: Axis, y: Axis) -> None:
    """Widen one axis, so that a later map is not stretched to the shape of the first."""
    (west, east), (south, north) = x.span, y.span
    pixel = max((east - west) / figure.frame_width, (north - south) / figure.frame_height)
    across, up = pixel * figure.frame_width, pixel * figure.frame_height
    figure.x_range.update(start=(west + east - across) / 2, end=(west + east + across) / 2)
    figure.y_range.update(start=(south + north - up) / 2, end=(south + north + up) / 2)


def _place(plot: Any, around: dict[str, tuple[str, Any]]) -> list[Any]:
    """Put each model on its side of the plot, and return all that have been put there.

    BokehJS fails if such a model is swapped for another, so later frames update the first's.
    """
    placed = plot.handles.setdefault("around", {})
    for name, (side, model) in around.items():
        if name in placed:
            placed[name].update(**model.properties_with_values(include_defaults=False))
        else:
            placed[name] = model
            plot.state.add_layout(model, side)
    for name, model in placed.items():
        model.visible = name in around and around[name][1].visible
    return list(placed.values())


def _numbers() -> Any:
    return bk.NumeralTickFormatter(format=NUMBER_FORMAT)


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


def _sign(figure: Any, key: Key, look: Look) -> Any:
    """The renderer that draws a key's sign. It has no points to show in the plot."""
    colour = look.colour(key.role)
    if key.shape in KEY_DASHES:
        glyph = bk.Line(line_color=colour, line_width=2.5, line_dash=KEY_DASHES[key.shape])
    else:
        opacity = {"ring": 0, "square": 0, "wash": 0.4}.get(key.shape, 1)
        marker = KEY_MARKERS[key.shape]
        glyph = bk.Scatter(marker=marker, fill_color=colour, fill_alpha=opacity, size=10)
        glyph.update(line_color=None if key.shape == "wash" else colour, line_width=2)
    nothing = bk.ColumnDataSource({"x": [float("nan")], "y": [float("nan")]})
    return figure.add_glyph(nothing, glyph)


def _legend(plot: Any, keys: list[Key], look: Look) -> Any:
    """One row of keys. The frames of a `DynamicMap` share their signs."""
    items, signs = [], plot.handles.setdefault("signs", {})
    for key in keys:
        kind = key.role, key.shape
        if kind not in signs:
            signs[kind] = _sign(plot.state, key, look)
        items.append(bk.LegendItem(label={"value": key.label}, renderers=[signs[kind]]))
    row = {
        "orientation": "horizontal",
        "location": "left",
        "padding": 0,
        "margin": 2,
        "spacing": 14,
    }
    return bk.Legend(items=items, visible=bool(items), **row)


def _side_table(picture: Picture) -> Any:
    items = [bk.LegendItem(label={"value": f"{k}  {v}"}) for k, v in picture.table.items()]
    column = {"location": "center", "glyph_width": 0, "label_standoff": 0}
    return bk.Legend(items=items, visible=bool(items), **column)


def _wrapped(text: str, width: float) -> str:
    return "\n".join(wrapped(text, round(width / _LETTER)))


def _words(text: str, width: float) -> Any:
    return bk.Title(text=_wrapped(text, width), standoff=4, visible=bool(text))
