"""Small maps of one tract on one colour scale, in cards that take their shape."""

import math
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
from markupsafe import Markup

from cwdcore.arrays import Floats
from cwdcore.inference.comparison import Comparison
from cwdcore.inference.distribution import robust_top
from cwdcore.survey.surface import Surface
from cwdcore.survey.tract import Tract
from cwdcore.units import figure, percent
from dashboard.ui.axes import StickyLimit
from dashboard.ui.layers import thinned
from dashboard.ui.markup import join, tag
from dashboard.ui.scales import amount_scale
from dashboard.views.canvas import Canvas
from dashboard.views.compare.remarks import swatch
from dashboard.views.settings import design_words
from dashboard.views.tract_map import colour_ticks, surface_table

_LONG = 2
"""A tract this many times longer than broad is drawn lying across the page."""
_STRIP = 6
"""Many maps that are this many times wider than tall have their titles beside them."""


def lies_across(tract: Tract) -> bool:
    """Whether the tract's map is much wider than tall."""
    return max(tract.width, tract.height) >= _LONG * min(tract.width, tract.height)


def columns_for(count: int, shape: float, room: float) -> int:
    """The number of columns that makes `count` maps largest.

    `shape` and `room` are the width over the height of a map, and of the space for them all.

    >>> columns_for(6, 1, 3.4), columns_for(6, 3, 3.4), columns_for(6, 17, 3.4)
    (6, 3, 1)
    """
    if shape >= 2 * _STRIP:
        return 1
    title = 0.1

    def width(columns: int) -> float:
        return min(room / columns, shape * (1 / math.ceil(count / columns) - title))

    return max(range(1, count + 1), key=width)


class _Map:
    def __init__(self, canvas: Canvas, name: str) -> None:
        self.chart = chart = canvas.chart(name, equal=True, axes="")
        chart.root.update(min_border=2, min_border_top=2, min_border_right=2)
        self.image, self.border = chart.image(bar=False), chart.line("ghost", 1.5)
        self.peak = chart.dots("probe", 24, "circle_dot", hollow=True, alpha=0.85)

    def read_out(self, on: bool) -> None:
        """Whether the pointer reads values. On a turned map it would misname their positions."""
        if (name := "readout" if on else None) != self.image.renderer.name:
            self.chart.update(self.image.renderer, name=name)


class Maps:
    """Any number of surfaces of one tract. One that runs far north is turned to lie across."""

    def __init__(self, canvas: Canvas, name: str) -> None:
        self._canvas, self._name = canvas, name
        self._maps: list[_Map] = []
        self._top = StickyLimit()
        self._frame: Floats | None = None
        self._key, self._note = Markup(), ""

    def show(
        self, surfaces: Sequence[Surface], peaks: bool = False, top: float | None = None
    ) -> None:
        """Draw the surfaces, perhaps with a ring on each one's highest cell.

        `top` fixes the end of the colours, in the units shown.
        """
        canvas, metre = self._canvas, self._canvas.scale("m")
        scale, tract = amount_scale(surfaces[0], canvas.units), surfaces[0].design.tract
        needed = scale.factor * max(map(robust_top, surfaces))
        top = top or canvas.fit(self._top, needed, (surfaces[0].attribute, scale))
        turned = tract.height >= _LONG * tract.width

        def placed(x: Any, y: Any) -> Floats:
            return metre * np.array((y, np.negative(x)) if turned else (x, y))

        corners = (placed(s.bounds[::2], s.bounds[1::2]) for s in surfaces)
        edges = np.array([np.sort(pair).T.ravel() for pair in corners])
        if self._frame is None or not canvas.dragging:
            self._frame = np.column_stack([edges[:, :2].min(axis=0), edges[:, 2:].max(axis=0)])
        for index, surface in enumerate(surfaces):
            if index == len(self._maps):
                self._maps.append(_Map(canvas, f"{self._name}-{index}"))
            view, values = (
                self._maps[index],
                thinned(surface.values, 260 if canvas.dragging else 400),
            )
            values = np.rot90(values) if turned else values
            view.read_out(not turned)
            picture = np.where(values, values * scale.factor, np.nan)
            ticks = colour_ticks(top, surface.max * scale.factor > top * (1 + 1e-9))
            view.image.paint(picture, edges[index], top, ticks=ticks)
            view.border.show(*placed(*tract.outline()))
            view.chart.limits(*self._frame)
            if peaks and surface.covered:
                peak = surface.grid.points(np.array([surface.values.argmax()]))
                view.peak.show(*placed(*peak))
            else:
                view.peak.clear()
        size = " × ".join(canvas.quantity(side, "m") for side in (tract.width, tract.height))
        size = canvas.quantity(tract.hectares, "ha", 3) if tract.bounded else size
        size += ", north to the right" if turned else ""
        self._key = _key(canvas.look.ramp, f"{figure(top)} {scale.unit}", size)
        colour = f"Colour is the estimate from one point ({scale.unit}), and blank is 0."
        self._note = f"{colour} Tract: {size}."

    def card(
        self, index: int, surface: Surface, label: str, summary: str, caption: str = ""
    ) -> Markup:
        """The card of the `surface` that was drawn at `index`."""
        canvas = self._canvas
        return self._maps[index].chart.card(
            join(swatch(index), label),
            summary,
            caption=caption and tag("b", caption),
            note=f"{caption}. {self._note}" if caption else self._note,
            data=partial(surface_table, surface, canvas.units, canvas.hidden),
            settings=partial(design_words, canvas, surface.design),
        )

    def cards(self, comparison: Comparison, top: float | None = None) -> list[Markup]:
        """Draw each method's surface, and return their cards."""
        self.show([entry.surface for entry in comparison.entries], top=top)
        cards = []
        for index, entry in enumerate(comparison.entries):
            surface = entry.surface
            summary = (
                f"{entry.label} covers {percent(surface.covered / surface.grid.size)} of the "
                f"area, with an SD of {amount_scale(surface, self._canvas.units).text(surface.sd)}."
            )
            cards.append(self.card(index, surface, entry.label, summary))
        return cards

    def arranged(self, cards: Sequence[Markup], room: float) -> Markup:
        """The cards over their key, to fill a space about `room` times wider than tall."""
        assert self._frame is not None
        width, height = np.ptp(self._frame, axis=1)
        columns = columns_for(len(cards), shape := width / height, room)
        style = f"--across:{columns};--shape:{shape:.3f}"
        strips = columns == 1 and shape >= _STRIP and len(cards) > 3
        return join(tag("div.maps.strips" if strips else "div.maps", cards, style=style), self._key)


def _key(colours: Sequence[str], top: str, size: str) -> Markup:
    """A map leaves its zeros blank, so the key shows them apart from the palest colour."""
    ramp = tag("i", style=f"background:linear-gradient(90deg,{','.join(colours[::15])})")
    return tag(
        "p.ramp",
        "Estimate from one point:",
        tag("span.zero", tag("i"), "0"),
        tag("span.ends", "above 0", ramp, f"{top} or more"),
        tag("span.size", f"Tract: {size}"),
    )
