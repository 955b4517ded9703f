"""Every method against one setting (Gove et al. 2013, Figures 4 and 5)."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

from cwdcore.inference.comparison import Comparison, with_method
from cwdcore.inference.stages import stage
from cwdcore.inference.sweeps import Sweep, sweepable
from cwdcore.survey.scenario import Scenario
from cwdcore.survey.surface import Progress
from dashboard import figures
from dashboard.pages.base import Screen
from dashboard.pages.compare.lineup import legend
from dashboard.pages.compare.table import shortfalls
from dashboard.pages.compare.topic import (
    Topic,
    apart_from,
    hang,
    kept_sweep,
    move_marker,
    rendered,
    values_for,
)
from dashboard.pages.shared.latest import Latest
from dashboard.ui.markup import box, grid, note
from dashboard.ui.plot_card import Key
from dashboard.ui.scales import (
    STATISTICS,
    range_text,
    setting_name,
)

if TYPE_CHECKING:
    from dashboard.pages.compare.page import Compare

_PANELS = ("sd", "bias", "covered", "search")
_COUNT = 20


class _Curves(NamedTuple):
    sweeps: dict[str, Sweep]
    roots: list[Any]
    units: str
    legend: list[Key]
    notes: list[str]


def _shares(scenario: Scenario, first: Scenario, key: str) -> bool:
    """Whether `key` is a setting of both scenarios, and means the same in each."""
    own, wanted = sweepable(scenario).get(key), sweepable(first)[key]
    return own is not None and (own.unit, own.help, own.limits) == (
        wanted.unit,
        wanted.help,
        wanted.limits,
    )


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
        entry.label: _swept(entry.scenario, first, key, values, stage(progress, index, count))
        for index, entry in enumerate(comparison.entries)
    }


class Sweeps(Topic):
    """SD, bias, area and search distance against any setting."""

    def __init__(self, page: Compare) -> None:
        super().__init__(page)
        self._figures = [page.figure(f"sweep-{name}") for name in _PANELS]
        self._work: Latest[_Curves] = Latest(page, "sweep", "Sweeping")

    def draw(self) -> Screen:
        page, scenario = self.page, self.page.scenario
        lineup, units, look, among = page.lineup, page.units, page.visit.look, sweepable(scenario)
        key = page.options.vary if page.options.vary in among else next(iter(among))
        values = values_for(scenario, key, _COUNT, units)

        def work(progress: Progress) -> _Curves:
            comparison = lineup.compare(lambda share: progress(0.1 * share))
            sweeps = _sweep_all(comparison, key, values, lambda share: progress(0.1 + 0.6 * share))
            roots = []
            for index, name in enumerate(_PANELS):
                progress(0.7 + 0.3 * index / len(_PANELS))
                make = partial(figures.sweep_curves, sweeps, name, units, look, mark=values[0])
                roots.append(rendered(make))
            return _Curves(sweeps, roots, units, legend(comparison), comparison.notes(units))

        # The swept setting's own slider only moves a line, unless it sets the effort to match.
        rivals = tuple(_unswept(with_method(scenario, m), scenario, key) for m in lineup.rivals)
        methods = lineup if lineup.equal else (apart_from(scenario, key), rivals)
        self._work.ask((methods, key, values, units, look), work)
        slider = key not in (*scenario.method.settings(), "attribute") and page.control(key)
        sidebar = self.setting_menu("vary", key, among), slider, page.lineup_controls(shown=key)
        return Screen(sidebar, self._work.frame(self._cards))

    def _cards(self, curves: _Curves) -> object:
        page, cards = self.page, []
        parameter = next(iter(curves.sweeps.values())).parameters[0]
        for name, figure, root in zip(_PANELS, self._figures, curves.roots, strict=True):
            if name == "bias" and page.hidden:
                cards.append(box(STATISTICS[name], note("It is hidden with the truth.")))
                continue
            hang(page, figure, root)
            move_marker(page, figure, parameter, curves.units)
            ranges = (
                f"{label} {range_text(s, name, curves.units)}" for label, s in curves.sweeps.items()
            )
            summary = (
                f"{STATISTICS[name]} as {setting_name(parameter)} varies: {'; '.join(ranges)}."
            )
            cards.append(figure.card(STATISTICS[name], summary, curves.legend))
        level = [label for label, result in curves.sweeps.items() if result.sd.size == 1]
        refused = [text for result in curves.sweeps.values() for text in result.notes]
        remarks = (
            "The upright line is the present setting.",
            (level and f" Level lines are methods that it does not touch: {', '.join(level)}.")
            or None,
            (refused and f" Gaps: {refused[0]}") or None,
        )
        return grid(*cards), shortfalls(curves.notes), note(remarks)
