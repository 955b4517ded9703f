"""Layers of a chart: Bokeh glyphs that are built once, and then only fed arrays."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from cwdcore.arrays import Floats
from cwdcore.units import figure
from dashboard.ui.look import Look
from dashboard.ui.markup import plain
from dashboard.ui.specs import Spec, item

Style = Callable[[Look], dict[str, Any]]
Palette = Callable[[Look], Sequence[str]]
_GAP = np.full((1, 2), np.nan)


def joined(paths: Iterable[Floats] | Floats) -> Floats:
    """Paths of shape (vertices, 2) as one x and one y, with NaN between them.

    >>> joined(np.array([[[0, 1], [2, 3]], [[4, 5], [6, 7]]]))[0].tolist()
    [0.0, 2.0, nan, 4.0, 6.0, nan]
    """
    if isinstance(paths, np.ndarray):
        line = np.empty((2, len(paths), paths.shape[1] + 1))
        line[:, :, :-1], line[:, :, -1] = paths.transpose(2, 0, 1), np.nan
        return line.reshape(2, -1)
    return np.concatenate([_GAP[:0], *(part for path in paths for part in (path, _GAP))]).T


def thinned(values: Floats, most: int) -> Floats:
    """At most `most` evenly spaced rows and columns. Each value is still a real cell's."""
    for axis, size in enumerate(values.shape):
        if size > most:
            count = math.ceil(size / math.ceil(size / most))
            values = values.take(((np.arange(count) + 0.5) * size / count).astype(int), axis)
    return values


def _compact(values: Floats) -> Floats:
    """Single precision, unless that would blur map coordinates that are far from 0."""
    return values.astype(np.float32 if abs(values[0]) <= 1e5 else np.float64)


class View:
    """A Bokeh plot, which the browser builds when a page first shows its card.

    Attributes
    ----------
    built
        Whether the browser has `root` as it is, but for `updates`.
    """

    root: Any

    def __init__(self, name: str, look: Look) -> None:
        self.name, self.look = name, look
        self.shown = self.built = False
        self.updates: dict[str, dict[str, Any]] = {}

    def update(self, model: Any, **values: Any) -> None:
        """Set properties of one of the root's models, here and with the next frame."""
        model.update(**values)
        self.updates.setdefault(model.id, {}).update(values)

    def fix_ticks(self, axis: Any, at: Iterable[float], labels: Mapping[float, str]) -> None:
        """Give an axis or a colour bar these ticks, with `labels` in the place of their numbers."""
        if axis.ticker.kind != "FixedTicker":
            axis.ticker, self.built = Spec("FixedTicker"), False
        entries = [[float(tick), plain(text)] for tick, text in labels.items()]
        self.update(axis.ticker, ticks=[float(tick) for tick in at])
        self.update(axis, major_label_overrides={"type": "map", "entries": entries})

    def item(self) -> dict[str, Any]:
        """The whole plot, for ``Bokeh.embed.embed_item``."""
        return item(self.root)


class Layer:
    """One glyph. `show` takes its `columns` in order; numbers broadcast against arrays.

    Attributes
    ----------
    data
        What is showing, by column, as the browser has it.
    """

    role = ""
    """A line's colour, by which a grey print gives it a marker."""

    owners: list[int] | None = None
    """For `Handles`: the one that each path belongs to. The list repeats if there are more."""

    def __init__(self, view: View, glyph: str, columns: tuple[str, ...], style: Style) -> None:
        self._view, self.columns, self.style = view, columns, style
        self.data: dict[str, Any] = {name: [] for name in columns}
        self._given: list[Any] = []
        self._sent: object = None
        fields = {name: {"field": name} for name in columns}
        # Bokeh would make copies for selections.
        shape = Spec(glyph, **fields, **style(view.look))
        self.renderer = Spec(
            "GlyphRenderer",
            glyph=shape,
            data_source=Spec("ColumnDataSource", data=self.data),
            selection_glyph=shape,
            nonselection_glyph=shape,
            muted_glyph=shape,
        )

    def show(self, *columns: Any) -> None:
        """Draw these values. A layer that is not shown in a redraw keeps what it had."""
        arrays, given = list(map(np.asarray, columns)), []
        for a in arrays:
            if not a.size:
                return self.clear()
            given.append((a.shape, a.tobytes()) if a.dtype.kind == "f" else a.tolist())
        if given == self._sent:
            return None
        if len({a.shape for a in arrays}) > 1:
            shape = np.broadcast(*arrays).shape
            arrays = [a if a.shape == shape else np.full(shape, a) for a in arrays]
        data = {
            name: [plain(str(text)) for text in array.flat]
            if name == "text"
            else _compact(array.ravel())
            for name, array in zip(self.columns, arrays, strict=True)
        }
        self._send(data, given)
        self._given = arrays

    def clear(self) -> None:
        """Draw nothing."""
        if self._sent is not None:
            self._send({name: [] for name in self.columns}, None)

    @property
    def values(self) -> dict[str, Any]:
        """What `show` was last given, by column, with all its digits."""
        return dict(zip(self.columns, self._given, strict=True))

    @property
    def showing(self) -> bool:
        """Whether it draws anything."""
        return len(self.data[self.columns[0]]) > 0

    def _send(self, data: dict[str, Any], fingerprint: object) -> None:
        if fingerprint != self._sent:
            self.data, self._sent = data, fingerprint
            self._view.update(self.renderer.data_source, data=data)


class ShapesLayer(Layer):
    """Outlines that are each filled by themselves, so that they can overlap."""

    def fill(self, outlines: Floats) -> None:
        """Draw `outlines`, of shape (outlines, vertices, 2)."""
        xs, ys = outlines.transpose(2, 0, 1)
        data = {"xs": [_compact(x) for x in xs], "ys": [_compact(y) for y in ys]}
        self._send(data, (outlines.shape, outlines.tobytes()))


class ImageLayer(Layer):
    """A grid of values in the colours of its `palette`. Cells that are NaN are left blank.

    Attributes
    ----------
    scale
        The values at the ends of the palette, and any ticks for a colour bar.
    """

    mapper: Any
    palette: Palette
    bar: Any = None
    scale: tuple[float, float, Mapping[float, str] | None] | None = None

    def paint(
        self,
        values: Floats,
        bounds: tuple[float, float, float, float],
        high: float,
        low: float = 0.0,
        *,
        ticks: Mapping[float, str] | None = None,
        readings: Sequence[str] = (),
    ) -> None:
        """Draw ``values[row, column]``, row 0 lowest, over west, south, east and north.

        `ticks` fixes the colour bar's ticks and their text. `readings` has a text for each cell,
        row by row, to show under the pointer in place of its value and position.
        """
        west, south, east, north = (float(edge) for edge in bounds)
        image = np.ascontiguousarray(values, dtype=np.float32)
        box = {"x": [west], "y": [south], "dw": [east - west], "dh": [north - south]}
        rest = {**box, "readings": [list(readings)]} if readings else box
        self._send({"image": [image], **rest}, (rest, image.shape, image.tobytes()))
        if self.scale != (low, high, ticks):
            self.scale = low, high, ticks
            self._view.update(self.mapper, low=float(low), high=float(high))
            if self.bar:
                # Setting anything has the bar made again.
                self._view.update(self.bar, title="")
                usual = (figure(value, 2) for value in (low, high, (high - low) / 4))
                self._make_room(ticks.values() if ticks else usual)
                if ticks:
                    self._view.fix_ticks(self.bar, ticks, ticks)

    @property
    def graded(self) -> bool:
        """Whether it shows values by their colours, and so needs a colour bar to be read."""
        return self.showing and len(self.mapper.palette) > 1

    def _make_room(self, labels: Iterable[str]) -> None:
        """Bokeh does not widen a colour bar for new labels, and would cut 40,000 to "40,0"."""
        view = self._view
        letters = max(map(len, labels))
        border = 24 + letters * (10 if view.look.projector else 8)
        if border != view.root.min_border_right:
            view.update(view.root, min_border_right=border)
