"""The density spike of Gove et al. (2013), beside the rule that cures it."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from cwdcore.inference.comparison import Comparison
from cwdcore.inference.stages import stage
from cwdcore.inference.sweeps import Sweep
from cwdcore.methods.registry import METHODS
from cwdcore.parameters import declared_on
from cwdcore.survey.surface import Progress
from cwdcore.units import figure
from dashboard import figures
from dashboard.pages.base import Screen
from dashboard.pages.compare.lineup import Lineup, series_keys, swatch
from dashboard.pages.compare.maps import Maps
from dashboard.pages.compare.topic import (
    Topic,
    apart_from,
    hang,
    kept_sweep,
    move_marker,
    rendered,
    values_for,
)
from dashboard.pages.shared.design_controls import design_controls, scenario_fold
from dashboard.pages.shared.latest import Latest
from dashboard.ui.controls import button, setter
from dashboard.ui.markup import box, grid, join, rich, tag

if TYPE_CHECKING:
    from dashboard.pages.compare.page import Compare

_RULES = {"halves": "Half per part, as published", "whole": "By length"}
_COUNT = 60
_WHY = (
    "A log that the limit cuts in two counts as half a piece in each part, so a very short part "
    "makes a very tall spike. Counting by length is as unbiased, and has no such spike."
)


class _Curves(NamedTuple):
    sweeps: dict[str, Sweep]
    root: Any
    units: str


class Split(Topic):
    """Both ``split`` rules against the distance limit, and their surfaces at the present one."""

    def __init__(self, page: Compare) -> None:
        super().__init__(page)
        self._figure, self._maps = page.figure("spike", tap="limit"), Maps(page, "split")
        self._curves: Latest[_Curves] = Latest(page, "spike", "Sweeping")
        self._pair: Latest[Comparison] = Latest(page, "split", "Comparing")

    def draw(self) -> Screen:
        page = self.page
        able = {name: m.title for name, m in METHODS.items() if "split" in declared_on(m)}
        if page.scenario.method.name not in able:
            return Screen((design_controls(page), scenario_fold(page)), self._invitation(able))
        scenario = page.scenario.change(attribute="density")
        first, second = (scenario.change(split=rule) for rule in _RULES)
        units, look, limits = (
            page.units,
            page.visit.look,
            values_for(scenario, "limit", _COUNT, page.units),
        )
        data = apart_from(first, "limit"), limits

        def work(progress: Progress) -> _Curves:
            sweeps = {
                label: kept_sweep(
                    scenario.change(split=rule), "limit", limits, stage(progress, i, 2)
                )
                for i, (rule, label) in enumerate(_RULES.items())
            }
            root = rendered(lambda: figures.sweep_curves(sweeps, "sd", units, look, mark=limits[0]))
            return _Curves(sweeps, root, units)

        self._curves.ask((data, units, look), work)
        pair = Lineup(first, (second.method,), (), (), None)
        self._pair.ask(pair, pair.compare, pair.quick(page))
        sidebar = (
            page.control("method", choices=able),
            page.controls(("selection", "k", "limit")),
            button(
                "Go to the tallest spike", "spike", css="primary", disabled=not self._curves.fresh
            ),
            tag("p", _WHY),
            scenario_fold(page),
        )
        halves = self._curves.frame(self._chart), self._pair.frame(self._surfaces)
        return Screen(sidebar, grid(*halves, columns="3fr 2fr"))

    def _invitation(self, able: dict[str, str]) -> object:
        own = self.page.scenario.own is not None and self.page.scenario.kind == "trees"
        text = f"This needs logs, and a method whose limit cuts them in two: {', '.join(able)}."
        switch = setter(f"Use {next(iter(able))}", {"method": next(iter(able))}, css="primary")
        return box(
            "The density spike", tag("p", text), not own and tag("p", switch), css="cwd-refusal"
        )

    def _chart(self, curves: _Curves) -> object:
        hang(self.page, self._figure, curves.root)
        parameter = next(iter(curves.sweeps.values())).parameters[0]
        move_marker(self.page, self._figure, parameter, curves.units)
        tallest = (f"{label}: {figure(np.nanmax(s.max))}" for label, s in curves.sweeps.items())
        return self._figure.card(
            "SD of the number of pieces",
            f"The largest estimate at any distance limit. {'. '.join(tallest)}.",
            series_keys(curves.sweeps),
            caption=rich("The upright line is the present D_l. Click to move it."),
        )

    def _surfaces(self, pair: Comparison) -> object:
        surfaces = [entry.surface for entry in pair.entries]
        key, cards = self._maps.show(surfaces, peaks=True), []
        for index, (label, surface) in enumerate(zip(_RULES.values(), surfaces, strict=True)):
            facts = f"SD {figure(surface.sd)}, maximum {figure(surface.max)} (ringed)"
            cards.append(
                self._maps.card(index, join(swatch(index), label), f"{facts}.", tag("b", facts))
            )
        return tag("div.column", grid(*cards, columns="1fr"), key)

    def tallest(self) -> float | None:
        """The distance limit at which the published rule's SD most exceeds the other's."""
        if self._curves.value is None:
            return None
        published, cured = self._curves.value.sweeps.values()
        return float(published.values[0][np.nanargmax(published.sd - cured.sd)])

    def nearest(self, limit: float) -> float | None:
        """The swept distance limit that is nearest to one in the units shown."""
        if self._curves.value is None:
            return None
        limits = next(iter(self._curves.value.sweeps.values())).values[0]
        return float(limits[np.abs(limits - limit / self.page.scale("m")).argmin()])
