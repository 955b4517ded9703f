"""A surface in three dimensions as Plotly takes it, which the browser fetches on first use."""

from typing import Any

import numpy as np

from dashboard.ui.axes import round_up
from dashboard.ui.look import FONT, Look
from dashboard.ui.offline import plotly_address
from dashboard.ui.plot_card import Relief


def solid_effect(relief: Relief, look: Look) -> dict[str, Any]:
    """The values of the browser's ``solid`` effect."""
    top, (x_name, y_name, unit) = relief.top, relief.labels
    ramp = look.ramp[:: len(look.ramp) // 8]
    stops = zip(np.linspace(0.005, 1, len(ramp)).tolist(), ramp, strict=True)
    trace = {
        "type": "surface",
        "showscale": False,
        "cmin": 0,
        "cmax": top,
        "x": relief.x.round(3).tolist(),
        "y": relief.y.round(3).tolist(),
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
    across, up = (float(np.ptp(centres)) or 1.0 for centres in (relief.x, relief.y))
    longer = max(across, up)
    layout = {
        "margin": dict.fromkeys("lrtb", 0),
        "paper_bgcolor": look.colour("paper"),
        "font": {"family": FONT, "size": 13 * look.weight**0.6, "color": look.colour("ink")},
        "scene": {
            "xaxis": axis(x_name),
            "yaxis": axis(y_name),
            "zaxis": axis(unit, range=[0, top], tickvals=levels),
            "dragmode": "turntable",
            "aspectratio": {"x": across / longer, "y": up / longer, "z": 0.35},
            "camera": {"eye": {"x": -0.8, "y": -1.35, "z": 1.0}, "center": {"z": -0.15}},
        },
    }
    heights = relief.z.astype(np.float32).ravel()
    return {"source": plotly_address(), "heights": heights, "trace": trace, "layout": layout}
