"""What every figure shares: the app's look, and safe rendering from any thread."""

from threading import RLock
from typing import Any

import holoviews as hv
import holoviews.plotting.bokeh  # Registers the backend that `styled` names.
from bokeh import models as bk

from cwdcore.units import figure
from dashboard.ui.look import Look
from dashboard.ui.pens import Pen
from dashboard.ui.scales import log_ticks

LIGHT = Look()
LOCK = RLock()
"""HoloViews keeps options in one global store: a thread holds this to make and render figures."""


def styled(element: Any, **options: Any) -> Any:
    """`element` with Bokeh options, whichever backend is the current one."""
    return element.opts(backend="bokeh", **options)


def stroke(look: Look, pen: Pen) -> dict[str, Any]:
    """The options of a line that is drawn with `pen`."""
    width = pen.width * look.weight
    return {"color": look.colour(pen.role), "line_dash": pen.dash, "line_width": width}


def rule(look: Look, role: str, at: str, value: float, dash: str = "dashed") -> Any:
    """A line right across a plot, `at` a value of ``"x"`` or ``"y"``."""
    line = hv.VLine(value) if at == "x" else hv.HLine(value)
    return styled(line, **stroke(look, Pen(role, dash, 1.5)))


def log_x(low: float, high: float) -> dict[str, Any]:
    """Options for a logarithmic x axis with plain, round numbers."""
    ticks = [(tick, figure(tick)) for tick in log_ticks(low, high)]
    return {"logx": True, "xlim": (low / 1.06, high * 1.06), "xticks": ticks or None}


def bar_options(ticks: list[float] | None = None) -> dict[str, Any]:
    """Options for a slim colour bar."""
    ticker = bk.FixedTicker(ticks=ticks) if ticks else bk.BasicTicker(desired_num_ticks=4)
    return {"width": 14, "ticker": ticker, "formatter": _plain_numbers(), "bar_line_color": None}


def framed(layers: list[Any], look: Look, **options: Any) -> Any:
    """Layers as one plot, in the app's type and colours."""

    def dress(plot: Any, _: Any) -> None:
        for model in plot.state.references():
            model.update(**look.furniture(model))
        for axis in (*plot.state.xaxis, *plot.state.yaxis):
            axis.update(major_tick_in=0, major_tick_out=4, formatter=_plain_numbers())
            axis.major_label_policy = bk.NoOverlap(min_distance=7)
            if isinstance(axis.ticker, bk.BasicTicker):
                axis.ticker.desired_num_ticks = 4
        plot.state.xgrid.visible, plot.state.ygrid.visible = False, plot.show_grid

    defaults = {"frame_width": 480, "frame_height": 280, "show_grid": True, "title": ""}
    fixed = {"hooks": [dress], "shared_axes": False, "active_tools": []}
    return styled(hv.Overlay(layers), **defaults | fixed | options)


def _plain_numbers() -> Any:
    return bk.NumeralTickFormatter(format="0,0.[000000]")
