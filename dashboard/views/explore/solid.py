"""The surface in three dimensions."""

from functools import partial

import numpy as np
from markupsafe import Markup

from cwdcore.arrays import Floats
from cwdcore.inference.distribution import robust_top
from cwdcore.survey.surface import Surface
from cwdcore.units import conversion
from dashboard.ui.axes import StickyLimit
from dashboard.ui.layers import thinned
from dashboard.ui.markup import tag
from dashboard.ui.plot_card import Card, Relief
from dashboard.ui.scales import amount_scale
from dashboard.views.canvas import Canvas
from dashboard.views.settings import design_words
from dashboard.views.tract_map import surface_table


class Solid:
    """The height axis holds still during a drag, and a one-cell spike is cut off.

    Attributes
    ----------
    relief : Relief
        What the last card holds, for a page to send to the browser.
    """

    def __init__(self, canvas: Canvas) -> None:
        self._canvas = canvas
        self._top = StickyLimit()

    def card(self, surface: Surface, tools: object = None) -> Markup:
        """The card that the surface is drawn in."""
        canvas, scale = self._canvas, amount_scale(surface, self._canvas.units)
        length, metre = conversion("m", canvas.units)
        heights = thinned(surface.values, 110 if canvas.dragging else 240) * scale.factor
        needed = min(surface.max, 2 * robust_top(surface)) * scale.factor
        top = self._top.fit(needed, canvas.dragging, scale.unit)
        west, south, east, north = (edge * metre for edge in surface.bounds)
        x, y = _centres(west, east, heights.shape[1]), _centres(south, north, len(heights))
        self.relief = Relief(x, y, heights, top, (f"x ({length})", f"y ({length})", scale.unit))
        summary = f"The surface as a solid, up to {scale.text(surface.max)} high."
        return Card(
            name="surface",
            title=f"Every point's estimate ({scale.unit})",
            picture=tag("div.plot.solid", role="img", aria_label=summary, data_id="solid"),
            solid=self.relief,
            summary=summary,
            note=summary if surface.max * scale.factor <= top else f"{summary} Peaks are cut off.",
            data=partial(surface_table, surface, canvas.units, canvas.hidden),
            settings=partial(design_words, canvas, surface.design),
            tools=tools,
        ).html()


def _centres(low: float, high: float, count: int) -> Floats:
    return low + (np.arange(count) + 0.5) * (high - low) / count
