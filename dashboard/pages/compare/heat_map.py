"""One statistic over two of the first method's settings."""

import numpy as np
from markupsafe import Markup

from cwdcore.inference.sweeps import Sweep, heat_map, sweepable
from cwdcore.survey.surface import Progress
from cwdcore.units import percent
from dashboard.pages.base import Page, Screen
from dashboard.pages.compare.kept_sweeps import SWEEPS, apart_from, sizes_of, values_for
from dashboard.pages.compare.options import Options
from dashboard.pages.compare.topic import Topic
from dashboard.ui import scales
from dashboard.ui.markup import waiting
from dashboard.views.compare.heat_map import SECRET, HeatMapView
from dashboard.views.compare.remarks import footnote, warnings
from dashboard.views.prompt import withheld

_COUNT = 20
_NOTICEABLE = 0.01
"""A bias that makes the SD a poor guide."""


class HeatMap(Topic[Sweep]):
    """One statistic over two settings. A click opens that design on the first page."""

    doing = "Mapping designs"

    def __init__(self, page: Page[Options]) -> None:
        super().__init__(page)
        self._view = HeatMapView(page)

    @classmethod
    def question(cls, page: Page[Options]) -> str:
        return "How do two settings work together?"

    def sentence(self, result: Sweep) -> str:
        return self._view.sentence(result, self.page.options.statistic, self.page.options.n)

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
        if page.hidden and name in SECRET:
            return withheld(scales.statistic_name(name, n))
        if np.isnan(scales.statistic(result, name, page.units, n)[0]).all():
            return waiting("No design tallies anything." if self.work.fresh else "Working…")
        settings = page.scenario.settings()
        card = self._view.card(result, name, n, [settings.get(p.key) for p in result.parameters])
        foreign = [p for p in result.parameters if p.key not in result.scenario.method.settings()]
        remarks = footnote(
            *(f"{p.label} is no part of the method, and may move truth or bias." for p in foreign),
            result.buffer_note(),
            *(f"Blank cells: {text}" for text in result.notes),
        )
        return card, name == "sd" and not page.hidden and _bias_warning(result), remarks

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
