"""HoloViews' two back ends: Bokeh for a screen, and matplotlib for print if it is installed."""

from importlib import import_module
from importlib.util import find_spec
from typing import Any

from cwdcore.errors import InputError
from cwdcore.units import figure
from dashboard.ui.chart import Axis, Chart

CAN_PRINT = find_spec("matplotlib") is not None
POINTS = 8 / 14
"""The printed size of one of a chart's pixels, which makes its 14-pixel type 8 points."""

# Importing a back end registers its options.
import_module("holoviews.plotting.bokeh")
if CAN_PRINT:
    import_module("holoviews.plotting.mpl")


def check_can_print() -> None:
    """Refuse work that needs matplotlib, unless it is there."""
    if not CAN_PRINT:
        raise InputError('This needs matplotlib. Install it with: pip install "cwdlab[figures]"')


def styled(element: Any, on_screen: dict[str, Any], in_print: dict[str, Any]) -> Any:
    """`element` with options for each back end, whichever is the current one."""
    if on_screen:
        element = element.opts(backend="bokeh", **on_screen)
    return element.opts(backend="matplotlib", **in_print) if CAN_PRINT else element


def axis_of(plot: Any, chart: Chart, d: str) -> Axis:
    """A chart's ``"x"`` or ``"y"``, with whatever a user's options have changed on its `plot`."""
    own = chart.axis(d)
    ends = zip(getattr(plot, f"{d}lim"), own.span, strict=True)
    low, high = (old if new is None else new for new, old in ends)
    axis = own._replace(label=getattr(plot, f"{d}label"), span=(low, high))
    if (log := getattr(plot, f"log{d}")) != own.log:
        axis = axis._replace(log=log, ticks=None)
    if isinstance(ticks := getattr(plot, f"{d}ticks"), list):
        named = (tick if isinstance(tick, tuple) else (tick, figure(tick)) for tick in ticks)
        axis = axis._replace(ticks=dict(named))
    return axis
