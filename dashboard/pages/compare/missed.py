"""Missed stems: larger zones trade variance for bias, so the total error has a least value."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from cwdcore.errors import InputError
from cwdcore.inference.sweeps import Sweep
from cwdcore.parameters import Number
from cwdcore.survey.design import Rules
from cwdcore.survey.scenario import Scenario
from cwdcore.survey.surface import Progress
from cwdcore.units import percent
from dashboard import figures
from dashboard.pages.base import Screen
from dashboard.pages.compare.topic import (
    Topic,
    apart_from,
    hang,
    kept_sweep,
    move_marker,
    rendered,
    sizes_of,
    values_for,
)
from dashboard.pages.shared.design_controls import design_controls, scenario_fold
from dashboard.pages.shared.latest import Latest
from dashboard.pages.shared.topics import secret
from dashboard.ui import controls
from dashboard.ui.markup import note, stat, stats
from dashboard.ui.plot_card import Key
from dashboard.ui.scales import setting_name, setting_scale

if TYPE_CHECKING:
    from dashboard.pages.compare.page import Compare

_COUNT = 40
_UNDERGROWTH = {"logs": 3.0, "trees": 10.0}
"""σ in metres, while the scenario itself misses nothing."""
_SIGMA = Rules.visibility
_VISIBILITY = Number(
    _SIGMA.label, _SIGMA.resting, _SIGMA.help, symbol=_SIGMA.symbol, unit=_SIGMA.unit,
    key=_SIGMA.key, limits=_SIGMA.limits, span=_SIGMA.span, step=_SIGMA.step,
)  # fmt: skip
_TRADE = (
    "Larger zones lower the standard error, but reach where less is seen: RMSE² = bias² + SD²/n."
)


class _Errors(NamedTuple):
    sweep: Sweep
    root: Any
    n: int
    units: str


def obscured(scenario: Scenario) -> Scenario:
    """The scenario, with some undergrowth if it has none."""
    clear = isinstance(scenario.rules.visibility, str)
    return scenario.change(visibility=_UNDERGROWTH[scenario.kind]) if clear else scenario


def varied(scenario: Scenario, wanted: str) -> str:
    """The parameter to tune: the one wanted, or else the distance limit, or the zones' size."""
    sizes = sizes_of(scenario)
    return next(key for key in (wanted, "limit", *sizes) if key in sizes)


def errors(scenario: Scenario, key: str, units: str, progress: Progress | None = None) -> Sweep:
    """The sweep that the topic shows."""
    return kept_sweep(scenario, key, values_for(scenario, key, _COUNT, units), progress)


class Missed(Topic):
    """RMSE and its two parts against one of the method's parameters."""

    def __init__(self, page: Compare) -> None:
        super().__init__(page)
        self._figure = page.figure("errors")
        self._work: Latest[_Errors] = Latest(page, "missed", "Sweeping")

    def draw(self) -> Screen:
        page, scenario = self.page, obscured(self.page.scenario)
        key, n, units, look = (
            varied(scenario, page.options.vary),
            page.options.n,
            page.units,
            page.visit.look,
        )

        def work(progress: Progress) -> _Errors:
            if not len(scenario.stems):
                raise InputError(f"There are no {scenario.kind} to miss.")
            result = errors(scenario, key, units, progress)
            mark = result.values[0][0]
            root = rendered(lambda: figures.error_curves(result, n, units, look, mark=mark))
            return _Errors(result, root, n, units)

        values = values_for(scenario, key, _COUNT, units)
        self._work.ask((apart_from(scenario, key), key, values, n, units, look), work)
        clear = scenario is not page.scenario
        hint = (
            "Until you move it, other pages miss nothing."
            if clear
            else controls.setter("Miss nothing on other pages", {"visibility": "clear"})
        )
        sidebar = (
            controls.control(_VISIBILITY, scenario.rules.visibility, units, hint=hint),
            page.control("n"),
            self.setting_menu("vary", key, sizes_of(scenario)),
            design_controls(page),
            scenario_fold(page, shown="visibility"),
        )
        return Screen(sidebar, self._work.frame(self._cards))

    def _cards(self, found: _Errors) -> object:
        result, n, (parameter,) = found.sweep, found.n, found.sweep.parameters
        hang(self.page, self._figure, found.root)
        move_marker(self.page, self._figure, parameter, found.units)
        (best,), kind = result.least_rmse(n), result.scenario.kind
        value = setting_scale(parameter, found.units).text(result.values[0][best])
        rmse, error = (
            percent(e[best] / result.truth[best])
            for e in (result.rmse(n), result.standard_error(n))
        )
        bias = percent(result.bias[best], signed=True)
        at_end = best in (0, result.sd.size - 1)
        headlines = stats(
            stat(
                f"Best {parameter.symbol or parameter.label}",
                value,
                "the end of the range" if at_end else f"for n = {n:,}",
                role="probe",
            ),
            stat("Least RMSE", rmse, "of the truth"),
            stat("Standard error", error, "from chance", role="estimate"),
            secret(self.page, "Real bias", bias, "no n removes it", role="miss"),
            stat(
                "Longest search", self.page.quantity(result.search[best], "m", 2), "at that setting"
            ),
            css="cwd-least",
        )
        legend = (
            Key("RMSE", "ink"), Key("standard error", "estimate", "dash"),
            Key("size of bias", "miss", "dotted"), Key("least", "probe", "dot"),
            Key("present", "ghost"),
        )  # fmt: skip
        where = f"{setting_name(parameter)} = {value}"
        card = self._figure.card(
            f"Total error when far {kind} are missed",
            f"With {n:,} points, RMSE is least at {where}: {rmse} of the truth.",
            legend,
            tools=controls.button("Use the best", "use_best", disabled=not self._work.fresh),
        )
        walked = f"This crew steps over the {kind} that it tallies, so it misses none."
        return headlines, card, note(_TRADE if np.nanmax(result.search) else walked)

    def best(self) -> dict[str, float] | None:
        """The setting with the least RMSE."""
        found = self._work.value
        return found and found.sweep.settings(found.sweep.least_rmse(found.n))
