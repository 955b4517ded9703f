"""One statistic over two of the first method's settings."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from cwdcore.inference.sweeps import Sweep, heat_map, sweepable
from cwdcore.survey.surface import Progress
from dashboard import figures
from dashboard.pages.base import Screen
from dashboard.pages.compare.topic import (
    SWEEPS,
    Topic,
    apart_from,
    hang,
    rendered,
    sizes_of,
    values_for,
)
from dashboard.pages.shared.design_controls import design_controls, scenario_fold
from dashboard.pages.shared.latest import Latest
from dashboard.ui.markup import join, tag
from dashboard.ui.plot_card import Key
from dashboard.ui.scales import (
    STATISTICS,
    place,
    range_text,
    setting_name,
    setting_scale,
    statistic,
)

if TYPE_CHECKING:
    from dashboard.pages.compare.page import Compare

_COUNT = 20


class _Heat(NamedTuple):
    sweep: Sweep
    root: Any
    statistic: str
    units: str


class HeatMap(Topic):
    """One statistic over two settings. A click opens that design on the first page."""

    def __init__(self, page: Compare) -> None:
        super().__init__(page)
        self._figure = page.figure("heat-map", tap="pick")
        self._work: Latest[_Heat] = Latest(page, "heat-map", "Mapping designs")

    def draw(self) -> Screen:
        page, scenario, options = self.page, self.page.scenario, self.page.options
        units, look, among, name = (
            page.units,
            page.visit.look,
            sweepable(scenario),
            options.statistic,
        )
        x = options.vary if options.vary in among else next(iter(among))
        others = {key: parameter for key, parameter in among.items() if key != x}
        usual = (key for key in (options.against, *sizes_of(scenario), "slope") if key in others)
        y, search = next(usual), name == "search"
        axes = x, y, values_for(scenario, x, _COUNT, units), values_for(scenario, y, _COUNT, units)
        data = apart_from(scenario, x, y), axes, search

        def work(progress: Progress) -> _Heat:
            result = SWEEPS.get(
                data, lambda: heat_map(scenario, *axes, search=search, progress=progress)
            )
            root = rendered(lambda: figures.sweep_heat_map(result, name, units, look, mark=(0, 0)))
            return _Heat(result, root, name, units)

        self._work.ask((data, name, units, look), work)
        sidebar = (
            self.setting_menu("vary", x, among),
            self.setting_menu("against", y, others),
            page.control("statistic"),
            design_controls(page),
            scenario_fold(page),
        )
        return Screen(sidebar, self._work.frame(self._card))

    def _card(self, heat: _Heat) -> object:
        result, figure, settings = heat.sweep, self._figure, self.page.scenario.settings()
        hang(self.page, figure, heat.root)
        now = [settings.get(p.key) for p in result.parameters]
        at = [
            [place(v, axis)]
            for v, axis in zip(now, result.values, strict=True)
            if isinstance(v, int | float)
        ]
        x, y = at if len(at) == 2 else ([], [])
        for ring in heat.root.renderers[1:]:
            figure.update(ring.data_source, data={"x": x, "y": y})
        values, scale = statistic(result, heat.statistic, heat.units)
        least = result.settings(np.unravel_index(np.nanargmin(values), values.shape))
        where = ", ".join(
            f"{setting_name(p)} = {setting_scale(p, heat.units).text(least[p.key])}"
            for p in result.parameters
        )
        label = STATISTICS[heat.statistic]
        span = range_text(result, heat.statistic, heat.units)
        summary = f"{label} runs from {span}, and is least at {where}."
        foreign = [p for p in result.parameters if p.key not in result.scenario.method.settings()]
        caption = join(
            tag("b", "Click a cell to open that design on the Explore page."),
            [f" {p.label} is no part of the method, and may move truth or bias." for p in foreign],
            (result.notes and f" Blank cells: {result.notes[0]}") or None,
        )
        title = f"{scale.label(label)} of {result.sd.size} designs: {result.scenario.method.title}"
        return figure.card(
            title, summary, [Key("present design", "probe", "ring") if x else None], caption=caption
        )

    def settings_at(self, x: float, y: float) -> dict[str, float] | None:
        """The settings of the cell at a point of the figure, unless the figure is out of date."""
        if self._work.value is None or not self._work.fresh:
            return None
        result = self._work.value.sweep
        return result.settings(
            np.clip(np.round([x, y]), 0, np.subtract(result.sd.shape, 1)).astype(int)
        )
