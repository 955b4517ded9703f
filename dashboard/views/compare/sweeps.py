"""Views of one swept setting: any statistic, the total error, and the density spike."""

from collections.abc import Mapping, Sequence

import numpy as np
from markupsafe import Markup

from cwdcore.arrays import Floats
from cwdcore.inference.comparison import POINTS
from cwdcore.inference.sweeps import Sweep
from cwdcore.units import figure, percent
from dashboard.ui import scales
from dashboard.ui.pens import ERROR_PENS, SERIES, series_pens
from dashboard.ui.plot_card import Key
from dashboard.ui.scales import Scale, setting_name
from dashboard.views.canvas import Canvas
from dashboard.views.compare.sweep_chart import Curve, SweepChart, longest
from dashboard.views.prompt import withheld

SPLIT_RULES = {"halves": "Half per part, as published", "whole": "By length"}
"""The ways to count a log that the distance limit cuts in two."""
_ERRORS = "chance (standard error)", "size of bias", "both: typical error (RMSE)"


def sweep_keys(labels: Sequence[str]) -> list[Key]:
    """The legend of some sweeps' curves."""
    pens = zip(series_pens(len(labels)), labels, strict=True)
    return [pen.key(label) for pen, label in pens if label]


def _range(values: Floats, scale: Scale) -> str:
    """The least and greatest of `values`, in words."""
    if np.isnan(values).all():
        return "none"
    low, high = (scale.text(end(values), 3) for end in (np.nanmin, np.nanmax))
    return low if low == high else f"{low} to {high}"


def _is_number(present: object) -> bool:
    return isinstance(present, int | float)


class StatisticCurves:
    """One of `scales.STATISTICS`, for up to `most` sweeps."""

    def __init__(self, canvas: Canvas, name: str, most: int = len(SERIES)) -> None:
        self._canvas, self._name = canvas, name
        self._chart = SweepChart(canvas, f"sweep-{name}", series_pens(most))

    def card(self, sweeps: Mapping[str, Sweep], present: object, n: int = POINTS) -> Markup:
        """The card of `sweeps` by label, with a line at the `present` value. RMSE is for `n`."""
        canvas, name, first = self._canvas, self._name, longest(sweeps.values())
        (parameter,), scale = first.parameters, scales.statistic(first, name, canvas.units)[1]
        title = scales.statistic_name(name, n)
        if name == "bias" and canvas.hidden:
            return withheld(title)
        curves = [
            Curve(label, sweep, scales.statistic(sweep, name, canvas.units, n)[0])
            for label, sweep in sweeps.items()
        ]
        span = scales.curves_span((curve.heights for curve in curves), name)
        card = self._chart.show(curves, scale.axis(title), span, present)
        ranges = "; ".join(f"{curve.label} {_range(curve.heights, scale)}" for curve in curves)
        return card(
            title,
            f"{title} as {setting_name(parameter)} varies: {ranges}.",
            sweep_keys(list(sweeps)),
            note="The upright line is the present setting." if _is_number(present) else "",
        )


class TotalErrorCurves:
    """RMSE and its two parts. Under Hide truth, the part that is chance alone."""

    def __init__(self, canvas: Canvas) -> None:
        self._canvas, self._chart = canvas, SweepChart(canvas, "errors", ERROR_PENS)

    def card(self, result: Sweep, n: int, present: object, tools: object = None) -> Markup:
        """The card for surveys of `n` points, with a line at the `present` value."""
        if self._canvas.hidden:
            return self._chance_alone(result, n, present)
        (parts, top), (best,) = scales.error_parts(result, n), result.least_rmse(n)
        curves = [Curve(name, result, part) for name, part in zip(_ERRORS, parts, strict=True)]
        least, (parameter,) = parts[-1][best], result.parameters
        card = self._chart.show(curves, "error (% of the truth)", (0, top), present, (best, least))
        value = parameter.in_words(result.values[0][best], self._canvas.units)
        keys = [pen.key(name) for pen, name in zip(ERROR_PENS, _ERRORS, strict=True)]
        setting = scales.in_sentence(setting_name(parameter))
        summary = (
            f"With {n:,} points, RMSE is least at {setting} = {value}: "
            f"{percent(least / 100)} of the truth."
        )
        legend = *reversed(keys), Key("best", "probe", "dot"), _yours(present)
        return card(f"Error {_when(result)}", summary, legend, tools=tools, note=summary)

    def _chance_alone(self, result: Sweep, n: int, present: object) -> Markup:
        """The standard error as an amount: as a share, it would tell the truth's size."""
        scale = scales.amount_scale(result.scenario, self._canvas.units)
        error = scale.factor * result.standard_error(n)
        curves, span = [Curve(_ERRORS[0], result, error)], (0, np.nanmax(error))
        card = self._chart.show(curves, scale.axis("standard error"), span, present)
        return card(
            f"Chance error {_when(result)}",
            f"The standard error as {setting_name(result.parameters[0])} varies.",
            [ERROR_PENS[0].key(_ERRORS[0]), _yours(present)],
            caption="Bias and typical error are hidden with the truth.",
        )


def _yours(present: object) -> Key | None:
    return Key("your setting", "ghost") if _is_number(present) else None


def _when(result: Sweep) -> str:
    if result.scenario.rules.visibility == "clear":
        return f"against {scales.in_sentence(setting_name(result.parameters[0]))}"
    return f"when far {result.scenario.kind} are missed"


class SpikeCurves:
    """The spread of the number of logs against the distance limit, under both `SPLIT_RULES`."""

    def __init__(self, canvas: Canvas) -> None:
        self._chart = SweepChart(canvas, "spike", SERIES[:2], tap="limit_at")

    def card(self, sweeps: Sequence[Sweep], limit: object) -> Markup:
        """The card of a sweep for each rule, with a line at the `limit` of some maps."""
        named = dict(zip(SPLIT_RULES.values(), sweeps, strict=True))
        curves = [Curve(label, sweep, sweep.sd) for label, sweep in named.items()]
        span = scales.curves_span((sweep.sd for sweep in sweeps), "sd")
        card = self._chart.show(curves, "spread (SD, logs)", span, limit)
        tallest = (f"{label}: {figure(np.nanmax(sweep.max))}" for label, sweep in named.items())
        line = "The upright line is the limit of the maps."
        return card(
            "Spread (SD) of the number of logs",
            f"The largest estimate at any distance limit. {'. '.join(tallest)}.",
            sweep_keys(list(named)),
            caption=f"{line} Click to move it.",
            note=line if _is_number(limit) else "",
        )
