"""A live plot. Make its layers once, in drawing order, and feed them at each redraw."""

import json
from collections.abc import Iterable, Mapping, Sequence
from copy import deepcopy
from typing import Any, NamedTuple

import numpy as np
from markupsafe import Markup

from cwdcore.units import figure
from dashboard.ui.handles import Handles
from dashboard.ui.layers import ImageLayer, Layer, Palette, ShapesLayer, Style, View, joined
from dashboard.ui.look import FONT, Look
from dashboard.ui.markup import join, plain, tag
from dashboard.ui.plot_card import ZOOM_TOOLS, Card, Key
from dashboard.ui.specs import Spec, item

Span = tuple[float, float]
DASHES = {"solid": [], "dashed": [7, 5], "dotted": [2, 4]}
NUMBER_FORMAT = "0,0.[000000]"
_ASIDE = "overlay"
"""The level that has a canvas of its own, which new data does not have painted again."""
_json = json.JSONEncoder(separators=(",", ":"), check_circular=False).encode


class Axis(NamedTuple):
    """How a chart's x or y stands. `ticks` is None unless they are fixed."""

    label: str
    span: Span
    log: bool
    ticks: Mapping[float, str] | None
    shown: bool
    grid: bool


class Chart(View):
    """Colours are given as roles of `dashboard.ui.look.COLOURS`, so both themes just work.

    Parameters
    ----------
    equal
        Whether x and y have one scale. The chart then shows at least its `limits`.
    log
        ``"x"``, ``"y"`` or ``"xy"``: the axes that are logarithmic.
    axes, grid
        Which of x and y have an axis, and grid lines.
    tap
        A click, or Enter after the arrow keys, calls the page's ``on_<tap>(x, y, pixel)``, where
        `pixel` is the width of one pixel in the units of x.
    zoom
        Whether the visitor can zoom and pan. It needs `equal`.

    Attributes
    ----------
    window
        The x and y that the visitor has zoomed in on, or None while all of `limits` shows.
    """

    def __init__(
        self,
        name: str,
        look: Look,
        *,
        equal: bool = False,
        log: str = "",
        axes: str = "xy",
        grid: str = "y",
        tap: str = "",
        zoom: bool = False,
    ) -> None:
        super().__init__(name, look)
        self.tap, self._zoom, self._handles = tap, zoom, list[Handles]()
        self.equal, self._log, self._grid = equal, log, "" if equal else grid
        self._screen_only: list[Layer] = []
        self.window: tuple[Span, Span] | None = None
        self._layers: list[Layer] = []
        self._pinnable: list[Layer] = []
        self._ghost: Layer | None = None
        self._last: dict[str, object] = {}
        self._axes: dict[str, Any] = {}
        self._furniture: list[Spec] = []
        self.root = plot = self._dressed(
            "Plot",
            sizing_mode="stretch_both",
            toolbar_location=None,
            title=None,
            context_menu=None,
            match_aspect=equal,
            min_border=4,
            min_border_top=9,
            min_border_right=14,
            lod_threshold=None,
            renderers=[],
            below=[],
            left=[],
            right=[],
            center=[],
            # The card takes clicks and keys, so the plot need not be a stop for the Tab key.
            html_attributes={"inert": ""},
        )
        self._anchor = self._layer("Scatter", ("x", "y"), lambda _: {"size": 0}) if equal else None
        for dimension, d in enumerate("xy"):
            extent = Spec("Range1d", start=1, end=10)
            if self._anchor:
                extent = Spec("DataRange1d", renderers=[self._anchor.renderer], range_padding=0)
            scale = "Log" if d in log else "Linear"
            plot.update(**{f"{d}_range": extent, f"{d}_scale": Spec(f"{scale}Scale")})
            if d in axes:
                (plot.left if dimension else plot.below).append(self._axis(d, scale))
            if d in axes and d in self._grid:
                plot.center.append(self._dressed("Grid", dimension=dimension, axis=self._axes[d]))
        self.limits((1, 10), (1, 10))

    def _dressed(self, kind: str, **properties: Any) -> Spec:
        self._furniture.append(spec := Spec(kind, **properties))
        spec.update(**self.look.furniture(spec))
        return spec

    def _axis(self, d: str, scale: str) -> Spec:
        ticker = "LogTicker" if scale == "Log" else "BasicTicker"
        self._axes[d] = self._dressed(
            f"{scale}Axis",
            formatter=Spec("NumeralTickFormatter", format=NUMBER_FORMAT),
            ticker=Spec(ticker, desired_num_ticks=5 if d == "x" else 4, num_minor_ticks=0),
            major_tick_in=0,
            major_tick_out=4,
            axis_label_standoff=3,
            major_label_standoff=3,
            major_label_policy=Spec("NoOverlap", min_distance=8),
            level=_ASIDE,
        )
        return self._axes[d]

    def _layer(
        self, glyph: str, columns: tuple[str, ...], style: Style, pin: bool = False
    ) -> Layer:
        if pin and self._ghost is None:
            self._ghost = self.line("ghost", 2, alpha=0.85)
        layer = self._add(Layer(self, glyph, columns, style))
        if pin:
            self._pinnable.append(layer)
        return layer

    def _add(self, layer: Any) -> Any:
        self._layers.append(layer)
        self.root.renderers.append(layer.renderer)
        self.built = False
        return layer

    def line(
        self, role: str, width: float = 2, dash: str = "solid", alpha: float = 1, pin: bool = False
    ) -> Layer:
        """``show(x, y)``. NaN lifts the pen. With `pin`, the Pin button leaves a ghost of it."""
        layer = self._layer("Line", ("x", "y"), _stroke(role, width, dash, alpha), pin)
        layer.role = role
        return layer

    def segments(self, role: str, width: float = 2, dash: str = "solid", alpha: float = 1) -> Layer:
        """``show(x0, y0, x1, y1)``."""
        return self._layer("Segment", ("x0", "y0", "x1", "y1"), _stroke(role, width, dash, alpha))

    def rule(self, role: str, at: str, width: float = 1.5, dash: str = "dashed") -> Layer:
        """Lines right across the chart, `at` values of ``"x"`` or ``"y"``: ``show(values)``."""
        return self._layer("VSpan" if at == "x" else "HSpan", (at,), _stroke(role, width, dash, 1))

    def area(self, role: str, alpha: float = 0.25, edge: float = 0, pin: bool = False) -> Layer:
        """Filled outlines, parted by NaN: ``show(x, y)``. One within another is a hole in it.

        `edge` is the width of a line around them, and `pin` is as for `line`.
        """
        return self._layer("Patch", ("x", "y"), _fill(role, alpha, edge), pin)

    def shapes(self, role: str) -> ShapesLayer:
        """Solid outlines that may overlap: ``fill(outlines)``."""
        return self._add(ShapesLayer(self, "Patches", ("xs", "ys"), _fill(role, 1)))

    def bars(self, role: str, alpha: float = 0.85) -> Layer:
        """``show(left, right, bottom, top)``."""
        return self._layer("Quad", ("left", "right", "bottom", "top"), _fill(role, alpha))

    def dots(
        self,
        role: str,
        size: float = 8,
        marker: str = "circle",
        hollow: bool = False,
        alpha: float = 1,
    ) -> Layer:
        """``show(x, y)``, with any of Bokeh's markers."""

        def style(look: Look) -> dict[str, Any]:
            return {
                "marker": marker,
                "size": size * look.weight**0.6,
                "fill_alpha": alpha,
                "fill_color": look.colour("paper" if hollow else role),
                "line_alpha": alpha,
                "line_color": look.colour(role),
                "line_width": min(2, size / 4) * look.weight,
            }

        return self._layer("Scatter", ("x", "y"), style)

    def text(
        self,
        role: str = "ink",
        align: str = "center",
        baseline: str = "bottom",
        offset: Span = (0, 0),
        size: float = 14,
    ) -> Layer:
        """``show(x, y, text)``. `offset` is in pixels, rightwards and downwards."""

        def style(look: Look) -> dict[str, Any]:
            return {
                "text_color": look.colour(role),
                "text_font": {"value": FONT},
                "text_font_size": look.font_size(size),
                "text_align": align,
                "text_baseline": baseline,
                "x_offset": offset[0],
                "y_offset": offset[1],
                "background_fill_color": look.colour("paper"),
                "background_fill_alpha": 0.7,
            }

        return self._layer("Text", ("x", "y", "text"), style)

    def image(self, bar: bool = True, palette: Palette = lambda look: look.ramp) -> ImageLayer:
        """``paint(values, bounds, high)``, with a colour bar and the value under the pointer."""
        layer = self._image(palette)
        if bar:
            layer.bar = self._dressed("ColorBar", **_bar(layer.mapper))
            self.root.right.append(layer.bar)
        layer.renderer.update(name="readout")
        return layer

    def wash(self, role: str, alpha: float = 0.69) -> ImageLayer:
        """Cells in one colour, wherever ``paint(values, bounds, 1)`` has no NaN."""
        return self._image(lambda look: [f"{look.colour(role)}{round(255 * alpha):02x}"])

    def _image(self, palette: Palette) -> ImageLayer:
        mapper = Spec(
            "LinearColorMapper", palette=palette(self.look), low=0, high=1, nan_color="#00000000"
        )
        columns = "image", "x", "y", "dw", "dh"
        layer = ImageLayer(self, "Image", columns, lambda look: {"color_mapper": mapper})
        layer.mapper, layer.palette = mapper, palette
        layer.renderer.update(level="image")
        return self._add(layer)

    def _changed(self, what: str, value: object) -> bool:
        changed, self._last[what] = self._last.get(what) != value, value
        return changed

    def limits(self, x: Span, y: Span) -> None:
        """Set the ends of both axes."""
        if self._anchor:
            self._whole = _padded(x), _padded(y)
            self._anchor.show(*(self.window or self._whole))
            # Bokeh keeps a map's axis as wide as it was, and would cut a longer number short.
            letters = len(f"{max(y, key=abs):,.0f}") if "y" in self._axes else 0
            border = (30 if letters > 4 else 4) + letters * (10 if self.look.projector else 8)
            if self._changed("left border", border):
                self.update(self.root, min_border_left=border)
            return
        for d, (start, end) in (("x", x), ("y", y)):
            if self._changed(f"{d} range", (start, end)):
                end = end if end != start else start + 1
                self.update(getattr(self.root, f"{d}_range"), start=float(start), end=float(end))

    def zoomed(self, window: tuple[Span, Span] | None) -> None:
        """Take note of the window that the browser has already moved to."""
        if self._anchor:
            self.window = window
            self._anchor.show(*(window or self._whole))
            self.updates.pop(self._anchor.renderer.data_source.id, None)

    def handles(self, action: str, **how: Any) -> Handles:
        """Things to drag, which call the page's ``on_<action>(index, x, y)``. See `Handles`."""
        self._handles.append(handles := Handles(action, **how))
        return handles

    def card(
        self, title: str, summary: str, legend: Iterable[Key | None] = (), **more: Any
    ) -> Markup:
        """The HTML of the `Card` that shows this chart. `more` are that class's other fields."""
        self.shown = True
        hands = self._hands()
        if self._changed("holder", (title, hands)):
            self._picture = self._holder(title, hands)
        if self._zoom:
            more["beside"] = join(more.get("beside"), ZOOM_TOOLS)
        more |= {
            "summary": summary,
            "picture": self._picture,
            "legend": tuple(filter(None, legend)),
        }
        return Card(name=self.name, title=title, chart=self, **more).html()

    def _holder(self, title: str, hands: Mapping[str, object]) -> Markup:
        hint = ". Arrow keys move a cursor, and Enter clicks." if self.tap else ""
        return tag(
            "div.plot",
            data_root=self.root.id,
            data_tap=self.tap or None,
            tabindex=0 if self.tap else None,
            role="application" if self.tap or hands else "img",
            aria_label=plain(title) + hint,
            aria_describedby=f"summary-{self.name}",
            **{name: _json(value) for name, value in hands.items()},
        )

    def _hands(self) -> dict[str, object]:
        """What the browser needs to know of dragging and zooming, by the names of attributes."""
        hands: dict[str, object] = {}
        if shown := [each for handles in self._handles if (each := handles.described())]:
            hands["data_handles"] = shown
        if self._zoom and self._anchor:
            anchor = self._anchor.renderer.id
            hands["data_zoom"] = {"anchor": anchor, "whole": self._whole, "in": bool(self.window)}
        return hands

    def labels(self, x: str = "", y: str = "") -> None:
        """Name the axes. New names mean new quantities, so they drop what was pinned."""
        for d, text in (("x", x), ("y", y)):
            if self._changed(f"{d} label", text) and d in self._axes:
                self.update(self._axes[d], axis_label=plain(text))
                self.pin(False)

    def show_axes(self, shown: bool) -> None:
        """Show the axes, or give their room to the picture."""
        if self._changed("axes shown", shown):
            for axis in self._axes.values():
                self.update(axis, visible=shown)

    def ticks(self, d: str, at: Sequence[float] | Mapping[float, str]) -> None:
        """Fix the ticks of axis ``"x"`` or ``"y"``. A mapping gives their text as well."""
        if self._changed(f"{d} ticks", dict(at) if isinstance(at, Mapping) else list(at)):
            self.fix_ticks(self._axes[d], at, at if isinstance(at, Mapping) else {})

    @property
    def can_pin(self) -> bool:
        """Whether any line was made with `pin`."""
        return self._ghost is not None

    @property
    def pinned(self) -> bool:
        """Whether a ghost is showing."""
        return self._ghost is not None and len(self._ghost.data["x"]) > 0

    def pin(self, on: bool) -> None:
        """Keep the present lines as ghosts, or drop the ghosts."""
        if self._ghost:
            lines = (layer.data for layer in self._pinnable if on and len(layer.data["x"]))
            self._ghost.show(*joined([np.column_stack([d["x"], d["y"]]) for d in lines]))

    def screen_only(self, *layers: Layer) -> None:
        """Leave layers out of a saved picture, as they only show where to click or drag."""
        self._screen_only += layers

    @property
    def drawn(self) -> list[Layer]:
        """The layers of a saved picture, from the lowest up."""
        left_out = [self._anchor, *self._screen_only]
        layers = [layer for layer in self._layers if layer.showing and layer not in left_out]
        return sorted(layers, key=lambda layer: getattr(layer.renderer, "level", "") != "image")

    def axis(self, d: str) -> Axis:
        """Axis ``"x"`` or ``"y"``, as it was last set."""
        last: dict[str, Any] = self._last
        if self.equal:
            span = (self.window or self._whole)["xy".index(d)]
        else:
            span = getattr(self.root, f"{d}_range").start, getattr(self.root, f"{d}_range").end
        ticks = last.get(f"{d} ticks")
        if isinstance(ticks, list):
            ticks = {at: figure(at) for at in ticks}
        shown = d in self._axes and last.get("axes shown", True)
        label = plain(last.get(f"{d} label", ""))
        return Axis(label, span, d in self._log, ticks, shown, shown and d in self._grid)

    def still_item(self) -> dict[str, Any]:
        """As `item`, for a copy that draws the `drawn` layers as SVG, and has a colour bar."""
        kept = {layer.renderer.id for layer in (self._anchor, *self.drawn) if layer}
        plot = deepcopy(self.root)
        plot.update(id=f"{plot.id}-still", output_backend="svg")
        plot.renderers = [renderer for renderer in plot.renderers if renderer.id in kept]
        for layer in self.drawn:
            if isinstance(layer, ImageLayer) and layer.graded and not layer.bar:
                bar = Spec("ColorBar", **_bar(layer.mapper))
                bar.update(**self.look.furniture(bar))
                if layer.scale and (ticks := layer.scale[2]):
                    View(self.name, self.look).fix_ticks(bar, ticks, ticks)
                plot.right.append(bar)
        return item(plot)

    def restyle(self, look: Look) -> None:
        """Take on another look."""
        self.look, self.built = look, False
        for spec in self._furniture:
            spec.update(**look.furniture(spec))
        for layer in self._layers:
            layer.renderer.glyph.update(**layer.style(look))
            if isinstance(layer, ImageLayer):
                layer.mapper.palette = layer.palette(look)


def _bar(mapper: Spec) -> dict[str, Any]:
    """The properties of a slim colour bar."""
    return {
        "color_mapper": mapper,
        "width": 12,
        "padding": 2,
        "margin": 0,
        "major_tick_in": 0,
        "formatter": Spec("NumeralTickFormatter", format=NUMBER_FORMAT),
        "ticker": Spec("BasicTicker", desired_num_ticks=4),
        "level": _ASIDE,
    }


def _padded(span: Span) -> Span:
    """A little wider, so that a line along the edge is seen whole."""
    room = (span[1] - span[0]) / 200
    return float(span[0] - room), float(span[1] + room)


def _stroke(role: str, width: float, dash: str, alpha: float) -> Style:
    return lambda look: {
        "line_color": look.colour(role),
        "line_width": width * look.weight,
        "line_dash": DASHES[dash],
        "line_alpha": alpha,
        "line_join": "bevel",
    }


def _fill(role: str, alpha: float, edge: float = 0) -> Style:
    line = _stroke(role, edge, "solid", 1) if edge else lambda look: {"line_color": None}
    return lambda look: {"fill_color": look.colour(role), "fill_alpha": alpha, **line(look)}
