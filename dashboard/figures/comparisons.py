"""Figures of several methods on one population."""

import math
from collections.abc import Sequence
from itertools import cycle
from typing import Any

import holoviews as hv
import numpy as np

from cwdcore.inference.comparison import POINTS, Comparison
from cwdcore.inference.coverage import SIZES, coverage
from cwdcore.inference.distribution import distribution
from cwdcore.units import conversion
from dashboard.figures.style import LIGHT, bar_options, framed, log_x, rule, stroke, styled
from dashboard.ui.comparison_cells import AMOUNTS, cells
from dashboard.ui.layers import thinned
from dashboard.ui.look import Look
from dashboard.ui.markup import plain
from dashboard.ui.pens import SERIES
from dashboard.ui.scales import amount_name, amount_scale, shared_top

_PIXELS = 400
"""The most cells that a map's side shows."""


def surface_maps(
    comparison: Comparison, units: str = "metric", look: Look = LIGHT, *, top: float | None = None
) -> Any:
    """A layout of the surfaces on one colour scale, which ends at `top` in the units shown."""
    surfaces = [entry.surface for entry in comparison.entries]
    scale, (unit, metres) = amount_scale(surfaces[0], units), conversion("m", units)
    top = top or shared_top(comparison, units)
    edges = np.array([surface.bounds for surface in surfaces]) * metres
    (west, south), (east, north) = edges[:, :2].min(axis=0), edges[:, 2:].max(axis=0)
    width, height = np.array([east - west, north - south]) / max(east - west, north - south)
    name = hv.Dimension("value", label=scale.label("Estimate"))
    frame = {
        "xlim": (west, east),
        "ylim": (south, north),
        "xlabel": f"x ({unit})",
        "ylabel": f"y ({unit})",
        "frame_width": max(round(240 * width), 1),
        "frame_height": max(round(240 * height), 1),
    }
    maps = []
    for entry in comparison.entries:
        surface = entry.surface
        values = thinned(surface.values, _PIXELS)[::-1]
        painted = np.where(values == 0, np.nan, scale.factor * values).astype(np.float32)
        image = styled(
            hv.Image(painted, vdims=[name], bounds=tuple(np.multiply(surface.bounds, metres))),
            cmap=list(look.ramp),
            clim=(0, top),
            clabel=scale.unit,
            colorbar_opts=bar_options(),
            colorbar=entry is comparison.entries[-1],
        )
        outline = hv.Path([surface.design.tract.outline().T * metres])
        layers = [image, styled(outline, color=look.colour("ghost"))]
        maps.append(framed(layers, look, title=entry.label, show_grid=False, **frame))
    return styled(hv.Layout(maps).cols(3), shared_axes=False)


def distributions(
    comparison: Comparison, units: str = "metric", look: Look = LIGHT, *, top: float | None = None
) -> Any:
    """Each zero-truncated distribution on a row of its own, scaled to its tallest bar."""
    first = comparison.entries[0].surface
    scale, top = amount_scale(first, units), top or shared_top(comparison, units)
    layers, ticks = [], []
    for index, entry in enumerate(comparison.entries):
        base = len(comparison.entries) - 1 - index
        shape = distribution(entry.surface, top / scale.factor)
        middles, half = shape.values * scale.factor, shape.width * scale.factor / 2 or top / 160
        heights = 0.85 * shape.shares / max(shape.shares.max(initial=0), 1e-12)
        bars = hv.Rectangles((middles - half, base + 0 * heights, middles + half, base + heights))
        colour = look.colour(f"series{index % 6}")
        layers += [rule(look, "grid", "y", base, "solid"), styled(bars, color=colour, line_width=0)]
        ticks.append((base + 0.5, entry.label))
    name = scale.axis(f"{amount_name(first)} from one point")
    return framed(
        layers,
        look,
        xlabel=name,
        ylabel="share of covered points",
        yticks=ticks[::-1],
        show_grid=False,
        xlim=(0, 1.01 * top),
        ylim=(0, len(ticks)),
    )


def coverage_curves(
    comparison: Comparison,
    look: Look = LIGHT,
    *,
    sizes: Sequence[int] = SIZES,
    level: float = 0.95,
    replicates: int = 10_000,
    zero_truncated: bool = True,
) -> Any:
    """How often each method's t interval holds its target, which the axis names.

    That is the mean of the non-zero estimates if `zero_truncated`, as in Figure 6 of Gove et al.
    (2013). Otherwise it is the truth, which a biased method's intervals come to miss.
    """
    target = "the mean of non-zero" if zero_truncated else "the truth"
    layers, lowest = [rule(look, "truth", "y", 100 * level)], level
    for entry, pen in zip(comparison.entries, cycle(SERIES)):
        seed = entry.scenario.variation.seed
        result = coverage(entry.surface, sizes, level, replicates, zero_truncated, seed)
        rate = result.rate if result.truth_rate is None else result.truth_rate
        points, line = (result.sizes, 100 * rate), stroke(look, pen)
        curve = hv.Curve(points, "n", "coverage", label=entry.label)
        dots = hv.Scatter(points, "n", "coverage", label=entry.label)
        layers += [styled(curve, **line), styled(dots, color=line["color"], size=7)]
        lowest = min(lowest, float(rate.min()))
    return framed(
        layers,
        look,
        xlabel="points in the sample, n",
        ylabel=f"hold {target} (%)",
        ylim=(max(10 * math.floor(10 * lowest - 0.1), 0), 100),
        legend_position="bottom_right",
        **log_x(min(sizes), max(sizes)) | {"xticks": sorted(sizes)},
    )


def comparison_table(comparison: Comparison, units: str = "metric", *, n: int = POINTS) -> Any:
    """A table like Table 6 of Gove et al. (2013), with ranks by RMSE for `n` points."""
    scale, found = amount_scale(comparison.entries[0].surface, units), cells(comparison, units, n)
    header = [scale.label(name) if name in AMOUNTS else plain(name) for name in found[0]]
    header[-1] = f"Rank at n = {n:,}"
    rows = [tuple(map(plain, row.values())) for row in found]
    table = hv.Table(rows, header[:1], header[1:])
    return styled(table, width=1300, height=40 + 26 * len(rows), index_position=None)
