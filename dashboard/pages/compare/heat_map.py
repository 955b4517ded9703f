"""One statistic over two of the first method's settings."""

import numpy as np
from markupsafe import Markup

from cwdcore.arrays import Floats
from cwdcore.inference.sweeps import Sweep, heat_map, sweepable
from cwdcore.survey.surface import Progress
from cwdcore.units import figure, percent
from dashboard.pages.base import Page, Screen
from dashboard.pages.compare.kept_sweeps import SWEEPS, apart_from, sizes_of, values_for
from dashboard.pages.compare.options import Options
from dashboard.pages.compare.remarks import footnote, warnings
from dashboard.pages.compare.topic import Topic
from dashboard.pages.shared.topics import withheld
from dashboard.ui import scales
from dashboard.ui.axes import round_up
from dashboard.ui.markup import plain, tag, waiting
from dashboard.ui.plot_card import Key
from dashboard.ui.scales import Scale, in_sentence

_COUNT = 20
_SECRET = ("bias", "rmse")
_NOTICEABLE = 0.01
"""A bias that makes the SD a poor guide."""
_RING = np.exp(np.linspace(0, 2j * np.pi, 5) + 0.25j * np.pi) / np.sqrt(2)
"""The outline of one cell."""


def _even_ticks(low: float, high: float) -> list[float]:
    step = round_up((high - low) / 6, (1, 2, 5, 10))
    return list(step * np.arange(np.ceil(low / step), np.floor(high / step) + 1) + 0.0)


class HeatMap(Topic[Sweep]):
    """One statistic over two settings. A click opens that design on the first page."""

    doing = "Mapping designs"

    def __init__(self, page: Page[Options]) -> None:
        super().__init__(page)
        self._chart = chart = page.chart("heat-map", grid="", tap="pick")
        self._cells = chart.image()
        self._present = chart.line("paper", 7), chart.line("probe", 3.5)
        self._painted: object = None

    @classmethod
    def question(cls, page: Page[Options]) -> str:
        return "How do two settings work together?"

    def sentence(self, result: Sweep) -> str:
        """The range of the colours, among the designs that tally something."""
        page, name, n = self.page, self.page.options.statistic, self.page.options.n
        label = in_sentence(scales.statistic_name(name, n))
        if page.hidden and name in _SECRET:
            return f"The {label} is hidden with the truth: colour by something else."
        values, scale = scales.statistic(result, name, page.units, n)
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

    def draw(self) -> Screen:
        page, scenario, options = self.page, self.page.scenario, self.page.options
        units, among = page.units, sweepable(scenario)
        x = options.vary if options.vary in among else next(iter(among))
        others = {key: parameter for key, parameter in among.items() if key != x}
        usual = (key for key in (options.against, *sizes_of(scenario), "slope") if key in others)
        y, search = next(usual), options.statistic == "search"
        axes = x, y, values_for(scenario, x, _COUNT, units), values_for(scenario, y, _COUNT, units)
        key = apart_from(scenario, x, y), axes, search

        def work(progress: Progress) -> Sweep:
            return SWEEPS.get(
                key, lambda: heat_map(scenario, *axes, search=search, progress=progress)
            )

        self.work.ask(key, work, key in SWEEPS)
        sidebar = (
            page.controls((x, y)),
            self.setting_menu("vary", x, among),
            self.setting_menu("against", y, others),
            page.control("statistic"),
            options.statistic == "rmse" and page.control("n"),
            self.method_menu(),
            self.more(shown=(x, y)),
        )
        return Screen(sidebar, self.work.frame(self._card))

    def _card(self, result: Sweep) -> object:
        page, name, n = self.page, self.page.options.statistic, self.page.options.n
        label = scales.statistic_name(name, n)
        if page.hidden and name in _SECRET:
            return withheld(label)
        values, scale = scales.statistic(result, name, page.units, n)
        if np.isnan(values).all():
            return waiting("No design tallies anything." if self.work.fresh else "Working…")
        if self._painted != (painted := (values.tobytes(), label, page.units, id(result))):
            self._painted = painted
            self._paint(result, values, scale)
        marked = self._mark(result)
        foreign = [p for p in result.parameters if p.key not in result.scenario.method.settings()]
        card = self._chart.card(
            f"{label} of {values.size} designs, in {scale.unit}: {result.scenario.method.title}",
            self.sentence(result),
            [Key("present design", "probe", "ring") if marked else None],
            caption=tag("b", "Click a cell to open that design on the Explore page."),
        )
        remarks = footnote(
            *(f"{p.label} is no part of the method, and may move truth or bias." for p in foreign),
            result.buffer_note(),
            *(f"Blank cells: {text}" for text in result.notes),
        )
        return card, name == "sd" and not page.hidden and _bias_warning(result), remarks

    def _named(self, result: Sweep, axis: int) -> list[str]:
        parameter = result.parameters[axis]
        name, units = parameter.symbol or parameter.label, self.page.units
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
            shown = axis * self.page.scale(parameter.unit)
            self._chart.ticks(d, {i: figure(value) for i, value in enumerate(shown)})
        self._chart.labels(*(scales.setting_axis(p, self.page.units) for p in result.parameters))

    def _mark(self, result: Sweep) -> bool:
        """Outline the present design, unless one of its settings is a word."""
        settings = self.page.scenario.settings()
        now = zip((settings.get(p.key) for p in result.parameters), result.values, strict=True)
        at = [scales.place(value, axis) for value, axis in now if isinstance(value, int | float)]
        outline = complex(*at) + _RING if len(at) == 2 else _RING[:0]
        for layer in self._present:
            layer.show(outline.real, outline.imag)
        return bool(outline.size)

    def on_pick(self, x: float, y: float, pixel: float) -> None:
        """Open a cell's design on the first page, unless the picture is out of date."""
        if (result := self.work.value) and self.work.fresh:
            cell = np.clip(np.round([x, y]), 0, np.subtract(result.sd.shape, 1)).astype(int)
            self.page.session.change(page="explore", **result.settings(cell))


def _bias_warning(result: Sweep) -> Markup:
    worst = result.bias.flat[np.nanargmax(np.abs(result.bias))]
    size = percent(worst, signed=True)
    text = f"Spread ignores bias, which reaches {size} here. Colour by typical error to count both."
    return warnings([text] if abs(worst) > _NOTICEABLE else [])
