"""Every method against one setting (Gove et al. 2013, Figures 4 and 5)."""

from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np

from cwdcore.inference.comparison import Comparison, with_method
from cwdcore.inference.stages import stage
from cwdcore.inference.sweeps import Sweep, sweepable
from cwdcore.survey.scenario import Scenario
from cwdcore.survey.surface import Progress
from dashboard.pages.base import Page, Screen
from dashboard.pages.compare.kept_sweeps import apart_from, kept_sweep, values_for
from dashboard.pages.compare.options import Options
from dashboard.pages.compare.topic import Topic
from dashboard.ui.markup import grid, join, tag
from dashboard.ui.plot_card import key_list
from dashboard.ui.scales import STATISTICS, in_sentence, setting_name, statistic
from dashboard.views.compare.remarks import effort_warnings, footnote
from dashboard.views.compare.sweeps import StatisticCurves, sweep_keys

_PANELS = ("sd", "bias", "covered", "search")
_COUNT = 20
_NOTICEABLE = 0.01
"""A bias that makes the SD a poor guide."""


class _Curves(NamedTuple):
    comparison: Comparison
    sweeps: dict[str, Sweep]


def _shares(scenario: Scenario, first: Scenario, key: str) -> bool:
    """Whether `key` is a setting of both scenarios, and means the same in each."""
    own, wanted = sweepable(scenario).get(key), sweepable(first)[key]
    meaning = attrgetter("unit", "help", "limits")
    return own is not None and meaning(own) == meaning(wanted)


def _unswept(scenario: Scenario, first: Scenario, key: str) -> object:
    return apart_from(scenario, key) if _shares(scenario, first, key) else scenario


def _swept(scenario: Scenario, first: Scenario, key: str, values: Any, progress: Any) -> Sweep:
    """A sweep, or one level for a method that does not share the setting."""
    if not _shares(scenario, first, key):
        key = scenario.method.effort
        values = (scenario.settings()[key],)
    return kept_sweep(scenario, key, values, progress)


def _sweep_all(comparison: Comparison, key: str, values: Any, progress: Any) -> dict[str, Sweep]:
    first, count = comparison.entries[0].scenario, len(comparison.entries)
    return {
        entry.starred: _swept(entry.scenario, first, key, values, stage(progress, index, count))
        for index, entry in enumerate(comparison.entries)
    }


def _varied(page: Page[Options]) -> str:
    """The key of the setting to sweep: the one wanted, or else the size of the zones."""
    among = sweepable(page.scenario)
    return page.options.vary if page.options.vary in among else next(iter(among))


def _change(result: Sweep, name: str, ends: list[int], units: str) -> str:
    """How one of `STATISTICS` differs between the designs at two indices, in words."""
    values, scale = statistic(result, name, units)
    start, end = (scale.text(round(values[i], 9), 3).replace("-", "−") for i in ends)
    change = f"is {start} at both" if start == end else f"goes from {start} to {end}"
    return f"{in_sentence(STATISTICS[name])} {change}"


class Sweeps(Topic[_Curves]):
    """SD, bias, area and search distance against any setting."""

    doing = "Sweeping"

    def __init__(self, page: Page[Options]) -> None:
        super().__init__(page)
        self._views = {name: StatisticCurves(page, name) for name in _PANELS}

    @classmethod
    def question(cls, page: Page[Options]) -> str:
        parameter = sweepable(page.scenario)[_varied(page)]
        return f"What does changing {in_sentence(setting_name(parameter))} do?"

    def sentence(self, curves: _Curves) -> object:
        label, result = next(iter(curves.sweeps.items()))
        tallying, units = np.flatnonzero(result.covered > 0), self.page.units
        if tallying.size < 2:
            return join(tag("b", label), " tallies too little here to tell.")
        ends = [int(tallying[0]), int(tallying[-1])]
        low, high = (result.parameters[0].in_words(result.values[0][i], units) for i in ends)
        first, second = (_change(result, name, ends, units) for name in self._two_panels(curves))
        return join(f"From {low} to {high}, for ", tag("b", label), f", {first}, and {second}.")

    def _two_panels(self, curves: _Curves) -> tuple[str, str]:
        """The spread, and its price: a bias if there is one to tell, or else the search."""
        biased = any((abs(result.bias) > _NOTICEABLE).any() for result in curves.sweeps.values())
        return "sd", "bias" if biased and not self.page.hidden else "search"

    def draw(self) -> Screen:
        page, scenario = self.page, self.page.scenario
        lineup, key = self.lineup, _varied(page)
        values = values_for(scenario, key, _COUNT, page.units)

        def work(progress: Progress) -> _Curves:
            comparison = lineup.compare(lambda share: progress(0.1 * share)).titled()
            sweeps = _sweep_all(comparison, key, values, lambda share: progress(0.1 + 0.9 * share))
            return _Curves(comparison, sweeps)

        # The swept setting's own slider only moves a line, unless it sets the effort to match.
        rivals = tuple(_unswept(with_method(scenario, m), scenario, key) for m in lineup.rivals)
        methods = lineup if lineup.equal else (apart_from(scenario, key), rivals)
        self.work.ask((methods, key, values), work)
        sidebar = (
            page.control(key),
            self.setting_menu("vary", key, sweepable(scenario)),
            self.method_menu(),
            lineup.controls(page),
            self.more(shown=(key,)),
        )
        return Screen(sidebar, self.work.frame(self._cards))

    def _cards(self, curves: _Curves) -> object:
        (comparison, sweeps), units = curves, self.page.units
        level = "; ".join(label for label, result in sweeps.items() if result.sd.size == 1)
        refused = [text for result in sweeps.values() for text in result.notes]
        key = next(iter(sweeps.values())).parameters[0].key
        matched = [entry for entry in comparison.entries if entry.match]
        resized = "; ".join(
            entry.label
            for entry in matched
            if entry.scenario.method.effort == key and sweeps[entry.starred].sd.size > 1
        )
        panels = _PANELS if self.page.detailed else self._two_panels(curves)
        present = self.page.scenario.settings().get(key)
        return (
            key_list(sweep_keys(list(sweeps)), "shared"),
            grid(*(self._views[name].card(sweeps, present) for name in panels)),
            effort_warnings(comparison, units),
            footnote(
                "The upright line is the present setting.",
                bool(matched) and "Efforts are matched only there.",
                resized and f"Not matched, since the setting is their size: {resized}.",
                level and f"Level lines are methods that it does not touch: {level}.",
                comparison.mirrored and comparison.buffer_note(units),
                max(result.buffer_note() for result in sweeps.values()),
                bool(refused) and f"Gaps: {refused[0]}",
            ),
        )
