"""Small maps on one colour scale. Sliders drive them, so they are fed and not redrawn."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from markupsafe import Markup

from cwdcore.inference.distribution import robust_top
from cwdcore.survey.surface import Surface
from cwdcore.units import figure
from dashboard.pages.base import Page
from dashboard.ui.axes import Steady
from dashboard.ui.layers import thinned
from dashboard.ui.markup import tag
from dashboard.ui.scales import amount_scale

_TURN = np.linspace(0, 2 * np.pi, 33)
_RING = np.array([np.cos(_TURN), np.sin(_TURN)])


class _Map:
    def __init__(self, page: Page[Any], name: str) -> None:
        self.chart = page.chart(name, equal=True, axes="")
        self.image, self.border = self.chart.image(bar=False), self.chart.line("ghost", 1.5)
        self.peak = self.chart.line("probe", 3)


class Maps:
    """Any number of surfaces of one tract, in the same frame and colours."""

    def __init__(self, page: Page[Any], name: str) -> None:
        self._page, self._name = page, name
        self._maps: list[_Map] = []
        self._top = Steady()

    def show(self, surfaces: Sequence[Surface], peaks: bool = False) -> Markup:
        """Draw the surfaces, perhaps with a ring on each one's highest cell. Returns the key."""
        page, metre = self._page, self._page.scale("m")
        scale, tract = amount_scale(surfaces[0], page.units), surfaces[0].design.tract
        needed = scale.factor * max(map(robust_top, surfaces))
        top = page.fit(self._top, needed, (surfaces[0].attribute, scale))
        edges = metre * np.array([surface.bounds for surface in surfaces])
        (west, south), (east, north) = edges[:, :2].min(axis=0), edges[:, 2:].max(axis=0)
        x0, y0, x1, y1 = (metre * edge for edge in tract.bounds)
        for index, surface in enumerate(surfaces):
            if new := index == len(self._maps):
                self._maps.append(_Map(page, f"{self._name}-{index}"))
            view, values = self._maps[index], thinned(surface.values, 260 if page.dragging else 400)
            view.image.paint(np.where(values, values * scale.factor, np.nan), edges[index], top)
            view.border.show([x0, x1, x1, x0, x0], [y0, y0, y1, y1, y0])
            if new or not page.dragging:
                view.chart.limits((west, east), (south, north))
            if peaks and surface.covered:
                peak = metre * np.array(surface.grid.points(np.array([surface.values.argmax()])))
                view.peak.show(*peak + 0.05 * max(east - west, north - south) * _RING)
            else:
                view.peak.clear()
        colours = ",".join(page.visit.look.ramp[::15])
        size = " × ".join(page.quantity(side, "m") for side in (tract.width, tract.height))
        ramp = tag("i", style=f"background:linear-gradient(90deg,{colours})")
        ends = tag("span.ends", "0", ramp, f"{figure(top)} {scale.unit} or more")
        return tag("p.ramp", "Estimate from one point:", ends, tag("span.size", f"Tract: {size}"))

    def card(self, index: int, title: str, summary: str, caption: object = None) -> Markup:
        """The card of one map."""
        return self._maps[index].chart.card(title, summary, caption=caption)
