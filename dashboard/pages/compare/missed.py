"""Missed stems: larger zones trade variance for bias, so the total error has a least value."""

from collections.abc import Mapping

import numpy as np
from markupsafe import Markup

from cwdcore.errors import InputError
from cwdcore.inference.sweeps import NO_TALLY, Sweep
from cwdcore.survey.design import Rules
from cwdcore.survey.scenario import Scenario
from cwdcore.survey.surface import Progress
from cwdcore.units import percent
from dashboard.pages.base import Page, Quantity, Screen
from dashboard.pages.compare.kept_sweeps import apart_from, kept_sweep, sizes_of, values_for
from dashboard.pages.compare.options import Options
from dashboard.pages.compare.topic import Topic
from dashboard.pages.services import Settings
from dashboard.ui import controls
from dashboard.ui.markup import rich, stats
from dashboard.ui.scales import in_sentence, setting_name
from dashboard.views.compare.remarks import footnote
from dashboard.views.compare.sweeps import TotalErrorCurves

_COUNT = 40
_UNDERGROWTH = {"logs": 3.0, "trees": 10.0}
"""σ in metres, while the scenario itself misses nothing."""
_VISIBILITY = Rules.visibility.but(word_label="")
"""The slider, without the box that clears the undergrowth."""
_TRADE = "Larger zones lower the chance error, but reach where less is seen."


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


class Missed(Topic[Sweep]):
    """RMSE and its two parts against one of the method's parameters."""

    doing = "Sweeping"

    def __init__(self, page: Page[Options]) -> None:
        super().__init__(page)
        self._curves = TotalErrorCurves(page)

    @classmethod
    def readings(cls, state: Settings, options: Options) -> Mapping[str, Quantity]:
        """``best`` and ``least_rmse``."""
        scenario = obscured(state.scenario)
        result = errors(scenario, varied(scenario, options.vary), state.units)
        (best,) = result.least_rmse(options.n)
        share = result.rmse(options.n)[best] / (result.truth[best] or 1)
        value = Quantity(result.values[0][best], result.parameters[0].unit)
        return {"best": value, "least_rmse": Quantity(share, "%")}

    @classmethod
    def question(cls, page: Page[Options]) -> str:
        return f"How far to search, if far {page.scenario.kind} are missed?"

    def sentence(self, result: Sweep) -> object:
        page, n, (parameter,) = self.page, self.page.options.n, result.parameters
        if not np.nanmax(result.search):
            kind = result.scenario.kind
            return f"This crew steps over the {kind} that it tallies, so it misses none."
        if page.hidden:
            return "The best setting is hidden with the truth, as it depends on what is missed."
        (best,) = result.least_rmse(n)
        value = parameter.in_words(result.values[0][best], page.units)
        search = page.quantity(result.search[best], "m", 2)
        ending = ", the last one tried." if best in (0, result.sd.size - 1) else "."
        return rich(
            f"Up to {search}: with {n:,} points, the typical error is least at "
            f"{in_sentence(setting_name(parameter))} = {value}{ending}"
        )

    def draw(self) -> Screen:
        page, scenario = self.page, obscured(self.page.scenario)
        key, units = varied(scenario, page.options.vary), page.units

        def work(progress: Progress) -> Sweep:
            if not len(scenario.stems):
                raise InputError(f"There are no {scenario.kind} to miss.")
            result = errors(scenario, key, units, progress)
            if not (result.covered > 0).any():
                raise InputError(NO_TALLY)
            return result

        values = values_for(scenario, key, _COUNT, units)
        self.work.ask((apart_from(scenario, key), key, values), work)
        hint: object = "Until you move it, other pages miss nothing."
        if scenario is page.scenario:
            hint = controls.setter("Miss nothing on other pages", {"visibility": "clear"})
        menu = self.setting_menu("vary", key, sizes_of(scenario))
        sidebar = (
            controls.control(_VISIBILITY, scenario.rules.visibility, units, hint=hint),
            page.control("n"),
            self.method_menu(),
            page.control(key),
            self.more(menu, shown=("visibility", key)),
        )
        return Screen(sidebar, self.work.frame(self._cards))

    def _cards(self, result: Sweep) -> object:
        searches = bool(np.nanmax(result.search))
        present = self.page.scenario.settings().get(result.parameters[0].key)
        use_best = controls.button("Use the best", "use_best", disabled=not self.work.fresh)
        card = self._curves.card(result, self.page.options.n, present, use_best)
        return self._headlines(result), card, footnote(searches and _TRADE, result.buffer_note())

    def _headlines(self, result: Sweep) -> Markup:
        """Where the least error lies tells how large the bias is, so all of these are secret."""
        page, n, (parameter,) = self.page, self.page.options.n, result.parameters
        (best,) = result.least_rmse(n)
        value = parameter.in_words(result.values[0][best], page.units)
        rmse = percent(result.rmse(n)[best] / result.truth[best])
        error = percent(result.standard_error(n)[best] / result.truth[best])
        bias = percent(result.bias[best], signed=True)
        search = page.quantity(result.search[best], "m", 2)
        why = "the last one tried" if best in (0, result.sd.size - 1) else f"for {n:,} points"
        further = (
            page.secret("Standard error", error, "from chance", role="estimate"),
            page.secret("Longest search", search, "at that setting"),
        )
        label, name = in_sentence(parameter.label), parameter.symbol or parameter.label
        return stats(
            page.secret(f"Best {label}", value, why, role="probe", name=f"Best {name}"),
            page.secret("Typical error", rmse, "of the truth", name="Least RMSE"),
            page.secret("Bias", bias, "at that setting", role="miss", name="Real bias"),
            page.detailed and further,
            css="cwd-least",
        )

    def on_use_best(self) -> None:
        """Take the setting with the least RMSE."""
        if result := self.work.value:
            self.page.session.change(**result.settings(result.least_rmse(self.page.options.n)))
