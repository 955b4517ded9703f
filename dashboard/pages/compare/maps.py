"""Small maps of one tract on one colour scale, in cards that take their shape."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from markupsafe import Markup

from cwdcore.arrays import Floats
from cwdcore.inference.distribution import robust_top
from cwdcore.survey.surface import Surface
from cwdcore.survey.tract import Tract
from cwdcore.units import figure
from dashboard.pages.base import Page
from dashboard.ui.axes import StickyLimit
from dashboard.ui.layers import thinned
from dashboard.ui.markup import join, tag
from dashboard.ui.scales import amount_scale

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
    def __init__(self, page: Page[Any], name: str) -> None:
        self.chart = chart = page.chart(name, equal=True, axes="")
        chart.root.update(min_border=2, min_border_top=2, min_border_right=2)
        self.image, self.border = chart.image(bar=False), chart.line("ghost", 1.5)
        self.peak = chart.dots("probe", 24, "circle_dot", hollow=True, alpha=0.85)

    def read_out(self, on: bool) -> None:
        """Whether the pointer reads values. On a turned map it would misname their positions."""
        if (name := "readout" if on else None) != self.image.renderer.name:
            self.chart.update(self.image.renderer, name=name)


class Maps:
    """Any number of surfaces of one tract. One that runs far north is turned to lie across."""

    def __init__(self, page: Page[Any], name: str) -> None:
        self._page, self._name = page, name
        self._maps: list[_Map] = []
        self._top = StickyLimit()
        self._frame: Floats | None = None
        self._key = Markup()

    def show(self, surfaces: Sequence[Surface], peaks: bool = False) -> None:
        """Draw the surfaces, perhaps with a ring on each one's highest cell."""
        page, metre = self._page, self._page.scale("m")
        scale, tract = amount_scale(surfaces[0], page.units), surfaces[0].design.tract
        needed = scale.factor * max(map(robust_top, surfaces))
        top = page.fit(self._top, needed, (surfaces[0].attribute, scale))
        turned = tract.height >= _LONG * tract.width

        def placed(x: Any, y: Any) -> Floats:
            return metre * np.array((y, np.negative(x)) if turned else (x, y))

        corners = (placed(s.bounds[::2], s.bounds[1::2]) for s in surfaces)
        edges = np.array([np.sort(pair).T.ravel() for pair in corners])
        if self._frame is None or not page.dragging:
            self._frame = np.column_stack([edges[:, :2].min(axis=0), edges[:, 2:].max(axis=0)])
        for index, surface in enumerate(surfaces):
            if index == len(self._maps):
                self._maps.append(_Map(page, f"{self._name}-{index}"))
            view, values = self._maps[index], thinned(surface.values, 260 if page.dragging else 400)
            values = np.rot90(values) if turned else values
            view.read_out(not turned)
            view.image.paint(np.where(values, values * scale.factor, np.nan), edges[index], top)
            view.border.show(*placed(*tract.outline()))
            view.chart.limits(*self._frame)
            if peaks and surface.covered:
                peak = surface.grid.points(np.array([surface.values.argmax()]))
                view.peak.show(*placed(*peak))
            else:
                view.peak.clear()
        size = " × ".join(page.quantity(side, "m") for side in (tract.width, tract.height))
        size = page.quantity(tract.hectares, "ha", 3) if tract.bounded else size
        size += ", north to the right" if turned else ""
        self._key = _key(page.session.look.ramp, f"{figure(top)} {scale.unit}", size)

    def card(self, index: int, title: str, summary: str, caption: object = None) -> Markup:
        """The card of one map."""
        return self._maps[index].chart.card(title, summary, caption=caption)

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
