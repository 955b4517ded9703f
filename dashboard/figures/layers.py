"""A live chart's layers as HoloViews elements, styled for both back ends."""

from collections.abc import Callable, Mapping
from typing import Any

import holoviews as hv
import numpy as np
import shapely

from cwdcore.arrays import Floats
from dashboard.figures.backends import POINTS, styled
from dashboard.ui.chart import DASHES
from dashboard.ui.layers import ImageLayer, Layer
from dashboard.ui.look import Look

Properties = Mapping[str, Any]
"""A Bokeh glyph's, as a layer's `style` gives them."""

MARKERS = {
    "circle": "o",
    "circle_dot": "o",
    "x": "X",
    "cross": "P",
    "triangle": "^",
    "inverted_triangle": "v",
    "square": "s",
    "diamond": "D",
}
"""Matplotlib's markers, by Bokeh's names."""
GREY_MARKERS = {f"series{index}": marker for index, marker in enumerate("os^Dv*")}
"""What tells the methods' curves apart in a print without colour."""
_BASELINES = {"top": "top", "middle": "center", "bottom": "bottom"}


def elements_of(layer: Layer, look: Look, label: str = "") -> list[Any]:
    """The elements that draw what `layer` is showing."""
    if isinstance(layer, ImageLayer):
        blank = np.isnan(layer.data["image"][0]).all()
        return [] if blank else [_image(layer, look), *_readings(layer)]
    make = _MAKERS[layer.renderer.glyph.kind]
    return make(layer, look, label)


def _columns(layer: Layer) -> tuple[Any, ...]:
    return tuple(np.ravel(layer.values[name]).astype(float) for name in layer.columns)


def _style(layer: Layer, look: Look) -> dict[str, Any]:
    """A layer's style, with its dashes by name, as HoloViews takes them."""
    style = layer.style(look)
    if "line_dash" in style:
        style["line_dash"] = next(name for name in DASHES if DASHES[name] == style["line_dash"])
    return style


def _stroke(style: Properties) -> dict[str, Any]:
    """A line's style in matplotlib, whose dashes are in widths of the line."""
    width = style["line_width"]
    dashes = tuple(length / width for length in DASHES[style["line_dash"]])
    return {
        "color": style["line_color"],
        "linewidth": POINTS * width,
        "linestyle": (0, dashes) if dashes else "solid",
        "alpha": style["line_alpha"],
    }


def _fill(style: Properties) -> dict[str, Any]:
    """A fill in matplotlib. A hook sets it, or HoloViews' own cycle of colours would win."""
    colours = {
        "facecolor": style["fill_color"] + f"{round(255 * style['fill_alpha']):02x}",
        "edgecolor": style["line_color"] or "none",
        "linewidth": POINTS * style.get("line_width", 0),
    }
    return {"hooks": [lambda plot, _: plot.handles["artist"].set(**colours)]}


def _line(layer: Layer, look: Look, label: str) -> list[Any]:
    style = _style(layer, look)
    printed = _stroke(style)
    if look.grey and layer.role in GREY_MARKERS:
        marks = {"marker": GREY_MARKERS[layer.role], "markersize": 3.5, "markevery": 0.15}
        printed["hooks"] = [lambda plot, _: plot.handles["artist"].set(**marks)]
    return [styled(hv.Curve(_columns(layer), "x", "y", label=label), style, printed)]


def _segments(layer: Layer, look: Look, label: str) -> list[Any]:
    style = _style(layer, look)
    return [styled(hv.Segments(_columns(layer), label=label), style, _stroke(style))]


def _rules(layer: Layer, look: Look, label: str) -> list[Any]:
    style, kind = _style(layer, look), hv.VLine if layer.columns == ("x",) else hv.HLine
    return [styled(kind(at, label=label), style, _stroke(style)) for at in _columns(layer)[0]]


def _filled(points: Floats) -> list[Any]:
    """The polygons that Bokeh fills, for outlines that NaN parts: those inside an odd number."""
    paths = np.split(points, np.flatnonzero(np.isnan(points).any(axis=1)))
    rings = [ring for path in paths if len(ring := path[~np.isnan(path).any(axis=1)]) > 2]
    if not rings:
        return []
    start = np.concatenate(rings)
    end = np.concatenate([np.roll(ring, -1, axis=0) for ring in rings])

    def is_filled(face: Any) -> bool:
        """Whether a ray that runs east from within it crosses an odd number of sides."""
        x, y = face.point_on_surface().coords[0]
        level = (start[:, 1] > y) != (end[:, 1] > y)
        (x0, y0), (x1, y1) = start[level].T, end[level].T
        return bool(np.count_nonzero(x0 + (y - y0) * (x1 - x0) / (y1 - y0) > x) % 2)

    sides = shapely.union_all([shapely.LineString([*ring, ring[0]]) for ring in rings])
    faces = shapely.get_parts(shapely.polygonize(shapely.get_parts(sides)))
    return list(shapely.get_parts(shapely.union_all([face for face in faces if is_filled(face)])))


def _area(layer: Layer, look: Look, label: str) -> list[Any]:
    """One outline within another is a hole in it, which HoloViews has to be told."""
    parts = _filled(np.column_stack(_columns(layer)))
    shapes = [
        {
            ("x", "y"): np.array(part.exterior.coords),
            "holes": [[np.array(hole.coords) for hole in part.interiors]],
        }
        for part in shapely.normalize(parts)
    ]
    style = _style(layer, look)
    return [styled(hv.Polygons(shapes, label=label), style, _fill(style))] if shapes else []


def _shapes(layer: Layer, look: Look, label: str) -> list[Any]:
    outlines = zip(layer.data["xs"], layer.data["ys"], strict=True)
    shapes, style = [{"x": x, "y": y} for x, y in outlines], _style(layer, look)
    return [styled(hv.Polygons(shapes, label=label), style, _fill(style))]


def _bars(layer: Layer, look: Look, label: str) -> list[Any]:
    (left, right, bottom, top), style = _columns(layer), _style(layer, look)
    return [styled(hv.Rectangles((left, bottom, right, top), label=label), style, _fill(style))]


def _dots(layer: Layer, look: Look, label: str) -> list[Any]:
    style = _style(layer, look)
    printed = {
        "marker": MARKERS[style["marker"]],
        "s": (POINTS * style["size"]) ** 2,
        "color": style["fill_color"],
        "linewidth": POINTS * style["line_width"],
        "edgecolors": style["line_color"],
        "alpha": style["fill_alpha"],
    }
    if style["marker"] in ("x", "cross"):
        printed |= {"s": 0.7 * printed["s"], "linewidth": 0}
    if style["marker"] == "circle_dot":
        # It rings something, which has to show through.
        printed["color"] = "none"
    return [styled(hv.Scatter(_columns(layer), "x", "y", label=label), style, printed)]


def _text(layer: Layer, look: Look, label: str) -> list[Any]:
    """HoloViews has no option for an offset in pixels or for a backing, so hooks set those."""
    style = _style(layer, look)

    def on_screen(plot: Any, _: Any) -> None:
        plot.handles["glyph"].update(**style)

    def in_print(plot: Any, _: Any) -> None:
        from matplotlib.transforms import offset_copy

        axes = plot.handles["axis"]
        right, up = POINTS * style["x_offset"], -POINTS * style["y_offset"]
        moved = offset_copy(axes.transData, axes.figure, right, up, "points")
        backing = {"facecolor": look.colour("paper"), "alpha": 0.7, "linewidth": 0, "pad": 0.5}
        for text in plot.handles["artist"]:
            text.set(transform=moved, bbox=backing, parse_math=False, clip_on=False)

    printed = {
        "color": style["text_color"],
        "size": POINTS * float(style["text_font_size"].removesuffix("px")),
        "horizontalalignment": style["text_align"],
        "verticalalignment": _BASELINES[style["text_baseline"]],
        "hooks": [in_print],
    }
    rows = [row for row in zip(*layer.data.values(), strict=True) if row[2]]
    return [styled(hv.Labels(rows), {"hooks": [on_screen]}, printed)] if rows else []


def _cells(layer: ImageLayer) -> tuple[Floats, Floats, tuple[float, float]]:
    """The x and y of the middles of a grid's cells, and their width and height."""
    (cells,), (west,), (south,), (across,), (up,) = (layer.data[c] for c in layer.columns)
    rows, columns = cells.shape
    width, height = across / columns, up / rows
    x, y = west + width * (np.arange(columns) + 0.5), south + height * (np.arange(rows) + 0.5)
    return x, y, (width, height)


def _image(layer: ImageLayer, look: Look) -> Any:
    x, y, (width, height) = _cells(layer)
    bounds = x[0] - width / 2, y[0] - height / 2, x[-1] + width / 2, y[-1] + height / 2
    # With readings, the values may be on another scale, such as a logarithmic one.
    name = "colour" if "readings" in layer.data else "value"
    image = hv.Image((x, y, layer.data["image"][0]), vdims=[name], bounds=bounds, rtol=1)
    low, high, _ = layer.scale or (0, 1, None)
    colours = list(layer.palette(look))
    if not layer.graded:
        # A wash has one colour, and a colour map needs two ends.
        colours += colours
    shared = {"cmap": colours, "clim": (low, high), "colorbar": False}
    return styled(image, shared, shared | {"interpolation": "none"})


def _readings(layer: ImageLayer) -> list[Any]:
    """Unseen cells that show their words under the pointer, if the layer has such words."""
    if "readings" not in layer.data:
        return []
    x, y, (width, height) = _cells(layer)
    west, south = (edges.ravel() for edges in np.meshgrid(x - width / 2, y - height / 2))
    columns = west, south, west + width, south + height, layer.data["readings"][0]
    shown = {"alpha": 0, "tools": ["hover"], "hover_tooltips": "@reading"}
    return [styled(hv.Rectangles(columns, vdims=["reading"]), shown, {"alpha": 0})]


_MAKERS: dict[str, Callable[[Layer, Look, str], list[Any]]] = {
    "Line": _line,
    "Segment": _segments,
    "VSpan": _rules,
    "HSpan": _rules,
    "Patch": _area,
    "Patches": _shapes,
    "Quad": _bars,
    "Scatter": _dots,
    "Text": _text,
}
