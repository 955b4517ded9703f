"""The surface in three dimensions. The browser draws it with Plotly, fetched on first use."""

from typing import Any

import numpy as np
from markupsafe import Markup

from cwdcore.inference.distribution import robust_top
from cwdcore.survey.surface import Surface
from cwdcore.units import conversion
from dashboard.pages.base import Page
from dashboard.ui.axes import StickyLimit, round_up
from dashboard.ui.layers import thinned
from dashboard.ui.look import FONT
from dashboard.ui.markup import tag
from dashboard.ui.offline import plotly_address
from dashboard.ui.plot_card import Card


class Solid:
    """The height axis holds still during a drag, and a one-cell spike is cut off."""

    def __init__(self, page: Page[Any]) -> None:
        self._page = page
        self._top = StickyLimit()

    def card(self, surface: Surface, tools: object) -> Markup:
        """Send the surface to the browser, and return the card that it is drawn in."""
        page, look = self._page, self._page.session.look
        (length, metre), (unit, factor) = (conversion(u, page.units) for u in ("m", surface.unit))
        unit = unit or surface.design.stems.kind
        heights = thinned(surface.values, 110 if page.dragging else 240) * factor
        needed = min(surface.max, 2 * robust_top(surface)) * factor
        top = self._top.fit(needed, page.dragging, unit)
        west, south, east, north = (edge * metre for edge in surface.bounds)
        ramp = look.ramp[:: len(look.ramp) // 8]
        stops = zip(np.linspace(0.005, 1, len(ramp)).tolist(), ramp, strict=True)
        trace = {
            "type": "surface",
            "showscale": False,
            "cmin": 0,
            "cmax": top,
            "x": _centres(west, east, heights.shape[1]),
            "y": _centres(south, north, len(heights)),
            "colorscale": [(0, look.colour("grid")), *stops],
            "hovertemplate": f"%{{z:,.4~r}} {unit}<extra></extra>",
            "lighting": {"ambient": 0.7, "diffuse": 0.6, "specular": 0},
        }

        def axis(title: str, **more: object) -> dict[str, object]:
            lines = {"gridcolor": look.colour("grid"), "zeroline": False, "showspikes": False}
            return {"title": {"text": title}, "nticks": 5, "tickangle": 0, **lines, **more}

        # The lowest heights would be printed over the far end of the y axis.
        step = round_up(top / 3, (1, 2, 2.5, 5, 10))
        levels = [step * i for i in range(1, 4) if step * i <= top * 1.001]
        longer = max(east - west, north - south)
        shape = {"x": (east - west) / longer, "y": (north - south) / longer}
        layout = {
            "margin": dict.fromkeys("lrtb", 0),
            "paper_bgcolor": look.colour("paper"),
            "font": {"family": FONT, "size": 13 * look.weight**0.6, "color": look.colour("ink")},
            "scene": {
                "xaxis": axis(f"x ({length})"),
                "yaxis": axis(f"y ({length})"),
                "zaxis": axis(unit, range=[0, top], tickvals=levels),
                "dragmode": "turntable",
                "aspectratio": {**shape, "z": 0.35},
                "camera": {"eye": {"x": -0.8, "y": -1.35, "z": 1.0}, "center": {"z": -0.15}},
            },
        }
        flat = heights.astype(np.float32).ravel()
        page.session.effect(
            "solid", source=plotly_address(), heights=flat, trace=trace, layout=layout
        )
        summary = f"The surface as a solid, up to {page.quantity(surface.max, surface.unit)} high."
        holder = tag("div.plot.solid", role="img", aria_label=summary, data_id="solid")
        title = f"Every point's estimate ({unit}): drag to turn"
        card = Card(name="surface", title=title, picture=holder, summary=summary, tools=tools)
        return card.html()


def _centres(low: float, high: float, count: int) -> list[float]:
    return (low + (np.arange(count) + 0.5) * (high - low) / count).round(3).tolist()
