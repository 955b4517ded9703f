"""Figures of one or two swept parameters."""

from collections.abc import Mapping
from itertools import cycle
from typing import Any

import holoviews as hv
import numpy as np

from cwdcore.arrays import Floats
from cwdcore.errors import InputError
from cwdcore.inference.comparison import POINTS
from cwdcore.inference.sweeps import Sweep
from cwdcore.units import convert, figure
from dashboard.figures.style import LIGHT, bar_options, framed, log_x, rule, stroke, styled
from dashboard.ui import scales
from dashboard.ui.axes import round_up
from dashboard.ui.look import Look
from dashboard.ui.pens import ERROR_PENS, SERIES


def _check(sweep: Sweep, dimensions: int) -> None:
    if len(sweep.parameters) != dimensions:
        maker = "sweep" if dimensions == 1 else "heat_map"
        raise InputError(f"This figure shows the result of {maker}().")


def _x_axis(sweep: Sweep, units: str) -> tuple[Floats, dict[str, Any]]:
    """The swept values as shown, and the options of their axis."""
    _check(sweep, 1)
    x = convert(sweep.values[0], sweep.parameters[0].unit, units)
    options: dict[str, Any] = {"xlabel": scales.setting_axis(sweep.parameters[0], units)}
    return x, options | (log_x(x.min(), x.max()) if scales.logarithmic(x) else {})


def _marker(sweep: Sweep, mark: float | None, units: str, look: Look) -> list[Any]:
    unit = sweep.parameters[0].unit
    return [] if mark is None else [rule(look, "ghost", "x", convert(mark, unit, units), "solid")]


def sweep_curves(
    sweeps: Sweep | Mapping[str, Sweep],
    statistic: str = "sd",
    units: str = "metric",
    look: Look = LIGHT,
    *,
    mark: float | None = None,
    n: int = POINTS,
) -> Any:
    """A statistic against the swept setting, for one sweep or several by name.

    `statistic` is ``"sd"``, ``"bias"``, ``"covered"``, ``"search"``, ``"max"``, ``"tally"``,
    or ``"rmse"`` for `n` points, which alone ranks biased designs fairly.
    A sweep of one value is drawn as a level, as the papers draw PDS beside its limited forms.
    `mark` is a metric value of the setting to draw a line at.
    """
    named = sweeps if isinstance(sweeps, Mapping) else {"": sweeps}
    if not named:
        raise InputError("sweeps must hold at least one sweep.")
    longest = max(named.values(), key=lambda sweep: sweep.sd.size)
    span, options = _x_axis(longest, units)
    layers, curves = _marker(longest, mark, units, look), []
    for (label, sweep), pen in zip(named.items(), cycle(SERIES)):
        y, scale = scales.statistic(sweep, statistic, units, n)
        x = span if y.size == 1 else _x_axis(sweep, units)[0]
        curve = hv.Curve((x, np.broadcast_to(y, x.shape)), "setting", statistic, label=label)
        layers.append(styled(curve, **stroke(look, pen)))
        curves.append(y)
    below, above = scales.curves_span(curves, statistic)
    low, high = -round_up(below) if below else 0, round_up(above)
    slack = 0.02 * (high - low)
    name = scale.axis(scales.statistic_name(statistic, n))
    return framed(layers, look, ylabel=name, ylim=(low - slack, high + slack), **options)


def error_curves(
    sweep: Sweep, n: int, units: str = "metric", look: Look = LIGHT, *, mark: float | None = None
) -> Any:
    """RMSE for `n` points, its two parts, and its least value, as percentages of the truth."""
    x, options = _x_axis(sweep, units)
    (curves, top), (best,) = scales.error_parts(sweep, n), sweep.least_rmse(n)
    layers, labels = _marker(sweep, mark, units, look), ("Standard error", "Size of bias", "RMSE")
    for y, label, pen in zip(curves, labels, ERROR_PENS, strict=True):
        curve = hv.Curve((x, y), "setting", "error", label=label)
        layers.append(styled(curve, **stroke(look, pen)))
    least = hv.Scatter([(x[best], curves[-1][best])], "setting", "error", label="Least RMSE")
    layers.append(styled(least, color=look.colour("probe"), size=16 * look.weight))
    top = round_up(top)
    return framed(layers, look, ylabel="error (% of the truth)", ylim=(-top / 100, top), **options)


def sweep_heat_map(
    sweep: Sweep,
    statistic: str = "sd",
    units: str = "metric",
    look: Look = LIGHT,
    *,
    mark: tuple[float, float] | None = None,
    n: int = POINTS,
) -> Any:
    """A statistic over two settings. Cell ``[i, j]`` is centred on (i, j), whatever its values.

    `mark` is a pair of metric values to ring, and `n` the sample size of ``"rmse"``.
    """
    _check(sweep, 2)
    z, scale = scales.statistic(sweep, statistic, units, n)
    if np.isnan(z).all():
        raise InputError("This heat map has no search distances: make it with search=True.")
    index = np.indices(z.shape).reshape(2, -1)
    columns = dict(zip(("x0", "y0", "x1", "y1"), (*(index - 0.5), *(index + 0.5)), strict=True))
    options: dict[str, Any] = {}
    tips = []
    for d, parameter, values, place in zip(
        "xy", sweep.parameters, sweep.values, index, strict=True
    ):
        options[f"{d}label"] = scales.setting_axis(parameter, units)
        options[f"{d}lim"] = -0.5, values.size - 0.5
        options[f"{d}ticks"] = list(enumerate(map(figure, convert(values, parameter.unit, units))))
        columns[f"{d}_text"] = np.array([parameter.in_words(v, units) for v in values])[place]
        tips.append((parameter.label, f"@{d}_text"))
    columns["z"] = z.ravel()
    columns["reading"] = np.array(["refused" if np.isnan(v) else scale.text(v) for v in z.ravel()])
    (low, high, logarithmic), name = scales.colour_span(z), scales.statistic_name(statistic, n)
    cells = styled(
        hv.Rectangles(columns, vdims=["z", "x_text", "y_text", "reading"]),
        color="z",
        cmap=list(look.ramp),
        clim=(low, high),
        logz=logarithmic,
        colorbar=True,
        clabel=scale.axis(name),
        line_color=look.colour("paper"),
        line_width=0.5,
        colorbar_opts=bar_options(scales.log_ticks(low, high) if logarithmic else None),
        clipping_colors={"NaN": (0, 0, 0, 0)},
        tools=["hover"],
        hover_tooltips=[*tips, (name, "@reading")],
    )
    layers = [cells]
    if mark is not None:
        at = [scales.place(m, v) for m, v in zip(mark, sweep.values, strict=True)]
        for role, width in (("paper", 7), ("probe", 3.5)):
            ring = {"fill_alpha": 0, "line_color": look.colour(role), "line_width": width}
            layers.append(styled(hv.Points([tuple(at)]), size=18, **ring))
    return framed(layers, look, show_grid=False, frame_width=560, frame_height=400, **options)
