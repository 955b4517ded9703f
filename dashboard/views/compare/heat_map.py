"""One statistic over two settings."""

from collections.abc import Sequence
from functools import partial

import numpy as np
from markupsafe import Markup

from cwdcore.arrays import Floats
from cwdcore.inference.sweeps import Sweep
from cwdcore.units import figure
from dashboard.ui import scales
from dashboard.ui.axes import round_up
from dashboard.ui.elements import Columns
from dashboard.ui.markup import plain, tag
from dashboard.ui.plot_card import Key
from dashboard.ui.scales import Scale, in_sentence
from dashboard.views.canvas import Canvas
from dashboard.views.settings import sweep_words

SECRET = ("bias", "rmse")
"""The statistics that Hide truth keeps back."""
_RING = np.exp(np.linspace(0, 2j * np.pi, 5) + 0.25j * np.pi) / np.sqrt(2)
"""The outline of one cell."""


def _even_ticks(low: float, high: float) -> list[float]:
    step = round_up((high - low) / 6, (1, 2, 5, 10))
    return list(step * np.arange(np.ceil(low / step), np.floor(high / step) + 1) + 0.0)


class HeatMapView:
    """A click calls the page's ``on_pick``."""

    def __init__(self, canvas: Canvas) -> None:
        self._canvas = canvas
        self._chart = chart = canvas.chart("heat-map", grid="", tap="pick")
        self._cells = chart.image()
        self._present = chart.line("paper", 7), chart.line("probe", 3.5)
        self._painted: object = None

    def card(self, result: Sweep, name: str, n: int, present: Sequence[object]) -> Markup:
        """The card of one of `scales.STATISTICS`, with the `present` two values outlined."""
        canvas, label = self._canvas, scales.statistic_name(name, n)
        values, scale = scales.statistic(result, name, canvas.units, n)
        if self._painted != (painted := (values.tobytes(), label, canvas.units, id(result))):
            self._painted = painted
            self._paint(result, values, scale)
        marked, sentence = self._mark(result, present), self.sentence(result, name, n)
        return self._chart.card(
            f"{label} of {values.size} designs, in {scale.unit}: {result.scenario.method.title}",
            sentence,
            [Key("present design", "probe", "ring") if marked else None],
            caption=tag("b", "Click a cell to open that design on the Explore page."),
            note=sentence,
            data=partial(self._table, result, values, scale.axis(label)),
            settings=partial(sweep_words, canvas, [result]),
        )

    def _table(self, result: Sweep, values: Floats, heading: str) -> Columns:
        grids = np.meshgrid(*result.values, indexing="ij")
        settings = {
            scales.setting_axis(p, self._canvas.units): self._canvas.scale(p.unit) * grid.ravel()
            for p, grid in zip(result.parameters, grids, strict=True)
        }
        return {**settings, heading: values.ravel()}

    def sentence(self, result: Sweep, name: str, n: int) -> str:
        """The range of the colours, among the designs that tally something."""
        canvas = self._canvas
        label = in_sentence(scales.statistic_name(name, n))
        if canvas.hidden and name in SECRET:
            return f"The {label} is hidden with the truth: colour by something else."
        values, scale = scales.statistic(result, name, canvas.units, n)
        values = np.where(result.covered > 0, values.round(9), np.nan)
        if np.isnan(values).all():
            return "None of these designs tallies anything."
        ends = np.nanmin(values), np.nanmax(values)
        low, high = (scale.text(end, 3).replace("-", "−") for end in ends)
        if low == high:
            return f"The {label} is {low}, whatever these two settings are."
        least = np.unravel_index(np.nanargmin(values), values.shape)
        where = ", ".join(self._named(result, axis)[i] for axis, i in enumerate(least))
        return f"Across these designs, the {label} runs from {low} (at {where}) up to {high}."

    def _named(self, result: Sweep, axis: int) -> list[str]:
        parameter = result.parameters[axis]
        name, units = parameter.symbol or parameter.label, self._canvas.units
        return [plain(f"{name} = {parameter.in_words(v, units)}") for v in result.values[axis]]

    def _paint(self, result: Sweep, values: Floats, scale: Scale) -> None:
        """Cell ``[i, j]`` is centred on (i, j), whatever its settings."""
        low, high, logarithmic = scales.colour_span(values)
        colour = np.log if logarithmic else np.asarray
        ticks = scales.log_ticks(low, high) if logarithmic else _even_ticks(low, high)
        across, up = self._named(result, 0), self._named(result, 1)
        readings = [
            f"{'nothing' if np.isnan(value) else scale.text(value)} at {across[i]}, {up[j]}"
            for (j, i), value in np.ndenumerate(values.T)
        ]
        east, north = np.subtract(values.shape, 0.5)
        self._cells.paint(
            colour(values.T),
            (-0.5, -0.5, east, north),
            float(colour(high)),
            float(colour(low)),
            ticks={float(colour(tick)): figure(tick) for tick in ticks},
            readings=readings,
        )
        self._chart.limits((-0.5, east), (-0.5, north))
        for d, parameter, axis in zip("xy", result.parameters, result.values, strict=True):
            shown = axis * self._canvas.scale(parameter.unit)
            self._chart.ticks(d, {i: figure(value) for i, value in enumerate(shown)})
        self._chart.labels(*(scales.setting_axis(p, self._canvas.units) for p in result.parameters))

    def _mark(self, result: Sweep, present: Sequence[object]) -> bool:
        """Outline the present design, unless one of its settings is a word."""
        now = zip(present, result.values, strict=False)
        at = [scales.place(value, axis) for value, axis in now if isinstance(value, int | float)]
        outline = complex(*at) + _RING if len(at) == 2 else _RING[:0]
        for layer in self._present:
            layer.show(outline.real, outline.imag)
        return bool(outline.size)
