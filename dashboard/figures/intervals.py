"""Figures of drawn samples and of a plan."""

from typing import Any

import holoviews as hv
import numpy as np

from cwdcore.inference.planner import Plan
from cwdcore.inference.samples import Samples
from dashboard.figures.style import LIGHT, framed, log_x, rule, styled
from dashboard.ui.look import Look
from dashboard.ui.scales import amount_name, amount_scale


def interval_stack(samples: Samples, units: str = "metric", look: Look = LIGHT) -> Any:
    """Every sample's interval and the target. Hits carry a dot, and misses a cross."""
    scale, number = amount_scale(samples.surface, units), np.arange(1, len(samples) + 1)
    layers = []
    for label, which, role, marker, size in (
        ("Hit", samples.hit, "estimate", "circle", 4),
        ("Miss", ~samples.hit, "miss", "x", 10),
    ):
        ends = (samples.low, samples.mean, samples.high)
        (low, mean, high), y = (scale.factor * values[which] for values in ends), number[which]
        pen = {"color": look.colour(role), "line_width": 1.5 * look.weight}
        layers.append(styled(hv.Segments((low, y, high, y)), **pen))
        layers.append(styled(hv.Points((mean, y), label=label), marker=marker, size=size, **pen))
    layers.append(rule(look, "truth", "x", scale.factor * samples.target))
    name = scale.axis(amount_name(samples.surface))
    return framed(layers, look, xlabel=name, ylabel="sample", frame_height=420)


def plan_curve(plan: Plan, look: Look = LIGHT) -> Any:
    """Coverage against n, with the threshold and the planned n."""
    curve = plan.curve
    line = hv.Curve((curve.sizes, 100 * curve.rate), "n", "coverage")
    layers = [
        styled(line, color=look.colour("estimate"), line_width=2 * look.weight),
        rule(look, "truth", "y", 100 * curve.level),
        rule(look, "miss", "y", 100 * plan.threshold, "dotted"),
    ]
    if plan.n:
        layers.append(rule(look, "probe", "x", plan.n, "solid"))
    x_axis = log_x(2, max(curve.sizes[-1], plan.n or 0))
    return framed(layers, look, xlabel="points in the sample, n", ylabel="coverage (%)", **x_axis)
