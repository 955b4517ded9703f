"""One sample: its points on the map, and their values."""

from functools import partial

import numpy as np
from markupsafe import Markup

from cwdcore.arrays import Floats
from cwdcore.inference.distribution import robust_top
from cwdcore.inference.samples import Samples
from cwdcore.survey.surface import Surface
from cwdcore.units import figure, plain_percent
from dashboard.ui.axes import StickyLimit, axis_label
from dashboard.ui.elements import Columns
from dashboard.ui.layers import joined
from dashboard.ui.plot_card import Key
from dashboard.ui.scales import amount_scale
from dashboard.views.canvas import Canvas
from dashboard.views.intervals.target import samples_words, target_name
from dashboard.views.prompt import Prompt
from dashboard.views.settings import design_words
from dashboard.views.tract_map import HOW_TO_READ, TractMap, surface_table

POINTS, VALUES, INTERVAL = range(3)
"""The stages in which a sample appears."""
_MOST_LABELS = 30
_BINS = 60


def _labelled(x: Floats, y: Floats, values: Floats) -> list[int]:
    """The points with room for a label, largest first. `x` and `y` are shares of the map's side."""
    count = np.count_nonzero(values)
    kept: list[int] = []
    for i in np.argsort(-np.abs(values))[: count if count <= _MOST_LABELS else 0]:
        beside, rise = np.abs(x - x[i]), y - y[i]
        covers_a_dot = (beside < 0.06) & (rise > 0) & (rise < 0.08)
        if not (covers_a_dot.any() or ((beside < 0.1) & (np.abs(rise) < 0.055))[kept].any()):
            kept.append(int(i))
    return kept


def _points_table(canvas: Canvas, samples: Samples, index: int) -> Columns:
    """One sample's points, and what each estimates."""
    scale, metre = amount_scale(samples.surface, canvas.units), canvas.scale("m")
    x, y = (axis_label(name, "m", canvas.units) for name in "xy")
    east, north = samples.points(index)
    values = scale.factor * samples.values_of(index)
    return {x: metre * east, y: metre * north, scale.label("estimate"): values}


class SampleMap:
    """The surface, with a sample's points on it."""

    def __init__(self, canvas: Canvas) -> None:
        self._canvas, self._map = canvas, TractMap(canvas)
        chart = self._map.chart
        self._empty, self._tallied = chart.dots("probe", 9, hollow=True), chart.dots("probe", 11)
        self._tosses, self._outside = chart.line("ink", 1.5), chart.dots("ink", 9, "square")
        self._above = chart.text("ink", offset=(0, -7))
        self._below = chart.text("ink", baseline="top", offset=(0, 8))

    def card(self, surface: Surface, samples: Samples | None, index: int, stage: int) -> Markup:
        """Draw sample `index`, if there is one, as far as `stage`."""
        canvas, metre = self._canvas, self._canvas.scale("m")
        self._map.show(surface, zones=False)
        x = y = values = np.empty(0)
        if samples:
            (x, y), values = np.multiply(samples.points(index), metre), samples.values_of(index)
        full = (values != 0) & (stage >= VALUES)
        self._empty.show(x[~full], y[~full])
        self._tallied.show(x[full], y[full])
        tossed = self._show_tosses(samples if stage >= VALUES else None, index, metre)
        west, south, east, north = surface.bounds
        room = metre * max(east - west, north - south) * canvas.look.weight**0.6
        scale = amount_scale(surface, canvas.units)
        named = _labelled(x / room, y / room, values * full)
        clipped = y > metre * north - 0.07 * room
        for layer, below in ((self._above, False), (self._below, True)):
            own = [i for i in named if clipped[i] == below]
            layer.show(x[own], y[own], [figure(v * scale.factor, 2) for v in values[own]])
        self._map.chart.labels(f"x ({self._map.length_unit})")
        if not samples:
            title = scale.label("What each point would estimate")
            return self._map.chart.card(
                title,
                "The sampling surface. No sample has been drawn.",
                note=HOW_TO_READ,
                data=partial(surface_table, surface, canvas.units, canvas.hidden),
                settings=partial(design_words, canvas, surface.design),
            )
        summary = f"Sample {index + 1} has {x.size} points"
        summary += f", of which {full.sum()} tally something." if stage >= VALUES else "."
        legend = (
            Key("tallies", "probe", "dot"),
            Key("empty", "probe", "ring"),
            Key("tossed back", "ink", "line") if tossed else None,
            Key("buffer", "grid", "fill") if self._map.buffered else None,
        )
        title = f"Sample {index + 1}: its {x.size:,} points"
        return self._map.chart.card(
            title,
            summary,
            legend if stage >= VALUES else (),
            note=f"{summary} Colours and labels are estimates of the tract's total ({scale.unit}).",
            data=partial(_points_table, canvas, samples, index),
            settings=partial(samples_words, canvas, samples),
        )

    def _show_tosses(self, samples: Samples | None, index: int, metre: float) -> bool:
        """Draw the points outside that tally, each joined to the point that it adds to."""
        paths = np.empty((0, 2, 2))
        if samples and samples.tossed:
            grid = samples.tossed[index]
            ends = np.column_stack([grid.outside, grid.cells[grid.catcher]])
            paths = np.stack(samples.surface.grid.points(ends), axis=-1) * metre
        self._tosses.show(*joined(paths))
        self._outside.show(*paths[:, 0].T)
        return bool(paths.size)


class SampleValues:
    """A dot for each point's value, and then the interval that they give."""

    def __init__(self, canvas: Canvas) -> None:
        self._canvas = canvas
        self._chart = chart = canvas.chart("values", axes="x", grid="")
        self._targets = {
            "truth": chart.rule("truth", "x"),
            "probe": chart.rule("probe", "x", 2.5, "dotted"),
        }
        self._empty, self._dots = chart.dots("probe", 8, hollow=True), chart.dots("probe", 8)
        self._bars = {role: chart.segments(role, 5) for role in ("estimate", "miss")}
        self._mean = chart.dots("ink", 11, "diamond")
        self._prompt, self._wide = Prompt(chart), StickyLimit()

    def card(self, surface: Surface, samples: Samples | None, index: int, stage: int) -> Markup:
        """Draw sample `index`, if there is one, as far as `stage`."""
        canvas, scale = self._canvas, amount_scale(surface, self._canvas.units)
        values = ends = np.empty(0)
        if samples and stage >= VALUES:
            values = np.sort(samples.values_of(index)) * scale.factor
        if samples and stage >= INTERVAL:
            ends = scale.factor * np.array([samples.low[index], samples.high[index]])
        usual = self._wide.fit(0.6 * robust_top(surface) * scale.factor, canvas.dragging, scale)
        high = 1.03 * max(usual, values.max(initial=0), ends.max(initial=0))
        low = min(-0.06 * high, 1.2 * min(values.min(initial=0), ends.min(initial=0)))
        self._chart.limits((low, high), (-0.4, 1.1))
        self._chart.labels(scale.label("estimate from one point"))
        self._prompt.show((low + high) / 2, 0.4, "" if samples else "One dot for each point")
        self._stack_dots(values, high)
        if not ends.size:
            for layer in (*self._bars.values(), *self._targets.values(), self._mean):
                layer.clear()
        if not (samples and values.size):
            return self._chart.card("Its values", "No values yet.")
        largest = scale.text(samples.values_of(index).max())
        summary = f"{(values == 0).sum()} of {values.size} values are 0. The largest is {largest}."
        legend = self._show_interval(samples, index, scale.factor) if ends.size else []
        return self._chart.card(
            "Its values",
            summary,
            legend,
            note=f"Sample {index + 1}: {summary}",
            data=partial(_points_table, canvas, samples, index),
            settings=partial(samples_words, canvas, samples),
        )

    def _stack_dots(self, values: Floats, high: float) -> None:
        """Draw the sorted `values` as a dot plot whose bins run from 0 to `high`."""
        bins = np.round(values / high * _BINS)
        rank = np.arange(values.size) - np.searchsorted(bins, bins)
        heights = 0.05 + rank / max(rank.max(initial=0), 7)
        self._empty.show(values[values == 0], heights[values == 0])
        self._dots.show(values[values != 0], heights[values != 0])

    def _show_interval(self, samples: Samples, index: int, factor: float) -> list[Key]:
        """Draw a sample's interval and, unless it is hidden, its target. Return their legend."""
        canvas, y = self._canvas, -0.22
        role = "estimate" if samples.hit[index] or canvas.hidden else "miss"
        target, shape = (
            ("truth", "dash") if target_name(samples) == "truth" else ("probe", "dotted")
        )
        low, high = factor * samples.low[index], factor * samples.high[index]
        for name, bar in self._bars.items():
            bar.show(low if name == role else [], y, high, y)
        for name, line in self._targets.items():
            line.show(factor * samples.target if name == target and not canvas.hidden else [])
        self._mean.show(factor * samples.mean[index], y)
        interval = Key(f"{plain_percent(samples.level)} interval", role)
        return [interval] if canvas.hidden else [interval, Key(target_name(samples), target, shape)]
