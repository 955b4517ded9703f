"""Cards: the titled frames in which Bokeh plots stand on a page."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from markupsafe import Markup

from cwdcore.arrays import Floats
from dashboard.ui.elements import Element, Kind, PagePart
from dashboard.ui.layers import Layer, View
from dashboard.ui.markup import join, plain, rich, tag


def _icon(name: str, label: str, title: str, **attributes: object) -> Element:
    return tag(f"button.icon.{name}", type="button", aria_label=label, title=title, **attributes)


ENLARGE = _icon("enlarge", "Enlarge", "Enlarge", data_local="enlarge")
_ZOOMS = ("in", "Zoom in", "+"), ("out", "Zoom out", "-"), ("all", "See all", "0")
ZOOM_TOOLS = join(
    _icon(f"zoom-{way}", text, f"{text} ({key})", data_zoom_to=way, aria_keyshortcuts=key)
    for way, text, key in _ZOOMS
)


def icon(
    name: str, label: str, action: str, key: str = "", disabled: bool = False, help: str = ""
) -> Element:
    """A small button, drawn as the CSS class `name`, that calls the page's ``on_<action>()``.

    `key`, such as ``Delete``, presses it while the focus is in its card.
    """
    return _icon(
        name,
        label,
        f"{label} ({help or key})" if key or help else label,
        data_act=action,
        aria_keyshortcuts=key or None,
        aria_disabled="true" if disabled else None,
    ).known_as(PagePart("icon", label))


class Key(NamedTuple):
    """An entry of a legend. `shape` is line, dash, dotted, dot, ring, square, cross, triangle,
    fill or wash; or, in the papers' figures, diamond or inverted_triangle.

    A `switch`, the key and value of a setting, makes it a box that turns its curve on and off.
    """

    label: str
    role: str
    shape: str = "line"
    help: str = ""
    switch: tuple[str, bool] | None = None


@lru_cache(maxsize=512)
def _entry(key: Key) -> Markup:
    entry = join(tag(f"i.{key.shape}", style=f"color:var(--{key.role})"), rich(key.label))
    if key.switch:
        name, on = key.switch
        box = tag("input", type="checkbox", checked=on, data_key=name, data_value=str(on).lower())
        entry = tag("label", box, entry)
    return tag("li", entry, data_means=key.help or None)


def key_list(keys: Iterable[Key], css: str = "") -> Markup:
    """A legend. `css` is a further class for it."""
    return tag(f"ul.legend.{css}".rstrip("."), map(_entry, keys))


@lru_cache(maxsize=256)
def _head(title: Markup, legend: tuple[Key, ...], tools: Markup | None) -> Markup:
    keys = key_list(legend) if legend else None
    return tag("div.card-head", tag("h2", title), keys, tag("div.tools", tools, ENLARGE))


class Relief(NamedTuple):
    """Heights ``z[row, column]`` over `x` and `y`, cut off at `top`, and the three axes' names."""

    x: Floats
    y: Floats
    z: Floats
    top: float
    labels: tuple[str, str, str]


@dataclass(frozen=True, eq=False, kw_only=True)
class Card(PagePart):
    """A picture, and all that is needed to read it.

    Attributes
    ----------
    picture, chart
        The element that the browser draws in, and the plot that it draws, if that is Bokeh's.
    solid
        In the place of a chart, a surface in three dimensions.
    summary
        What the picture shows, in words.
    table
        The figures that the `caption` lists beside the picture, by name.
    note
        What a saved picture says in the place of the `caption`, if that is only for a screen.
    saved_keys
        What a saved picture adds to the `legend`, since the page around the card explains it.
    series
        In the place of `data`: its layers by name, if their x and y are what the axes say.
    tools, beside
        Buttons for its head, and a column of `icon` buttons to its left.
    """

    kind: Kind = "view"
    picture: Markup
    chart: View | None = None
    solid: Relief | None = None
    summary: str
    legend: tuple[Key, ...] = ()
    caption: object = None
    table: Mapping[str, str] | None = None
    note: str | None = None
    saved_keys: tuple[Key, ...] = ()
    series: Mapping[str, Layer] | None = None
    tools: object = None
    beside: object = None

    def html(self) -> Element:
        """The card for a page, with a button to enlarge it. Its `part` is this value."""
        return tag(
            f"section.card.cwd-{self.name}",
            _head(rich(self.title), self.legend, join(self.tools) if self.tools else None),
            self.picture,
            self.beside and tag("div.beside", self.beside, role="group", aria_label="Tools"),
            self.caption and tag("p.caption", self.caption),
            tag("p.summary", plain(self.summary), id=f"summary-{self.name}"),
            data_id=self.name,
            aria_label=plain(self.title),
        ).known_as(self)
