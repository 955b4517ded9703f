"""Crews' errors: the bias that each one gives each method."""

from collections.abc import Mapping
from dataclasses import replace
from math import isnan

from markupsafe import Markup

from cwdcore.errors import InputError
from cwdcore.inference.robustness import TOGETHER
from cwdcore.survey.crew_errors import Errors
from cwdcore.survey.surface import Progress
from cwdcore.units import percent
from dashboard.pages.base import Page, Quantity, Screen
from dashboard.pages.compare.lineup import Lineup
from dashboard.pages.compare.options import Options
from dashboard.pages.compare.topic import Topic
from dashboard.pages.services import Settings
from dashboard.ui import controls
from dashboard.ui.markup import join
from dashboard.views.compare.crew_errors import (
    ErrorBiases,
    assumed,
    errors_card,
    impossible,
    least_harmed,
)
from dashboard.views.compare.remarks import named
from dashboard.views.error_order import SIZED

_ROUGH = {"crook": 25, "branching": 1.5, "sunken": 0.3}


def _found(lineup: Lineup, errors: Errors, progress: Progress | None = None) -> ErrorBiases:
    if not len(lineup.scenario.stems):
        raise InputError(f"There are no {lineup.scenario.kind} to measure.")
    return ErrorBiases.of(lineup.compare(progress).titled(), errors)


def _sentence(found: ErrorBiases) -> object:
    """Which method all the errors together bias least, or their range if none stands out."""
    together = [row[TOGETHER] for row in found.biases]
    entries = zip(found.comparison.entries, together, strict=True)
    if silent := [entry.starred for entry, bias in entries if isnan(bias)]:
        return join(
            "Not known, since nobody has said how a crew decides under ", named(silent), "."
        )
    if best := least_harmed(found, TOGETHER):
        least, most = (percent(end(map(abs, together))) for end in (min, max))
        return join(
            named([found.comparison.entries[i].starred for i in best]),
            f": all these errors together leave a bias of {least}, against {most} at worst.",
        )
    low, high = (percent(end(together), signed=True) for end in (min, max))
    if low == high:
        return f"None stands out: all these errors together leave a bias of {low}."
    return f"It depends on the error: all together, they leave a bias between {low} and {high}."


def _faultless(lineup: Lineup) -> Lineup:
    """Efforts are matched before any error changes the zones."""
    rules = lineup.scenario.rules.replace(**Errors().settings())
    return lineup._replace(scenario=replace(lineup.scenario, rules=rules))


class CrewErrors(Topic[ErrorBiases]):
    """A row for each method, and a column for each error."""

    @classmethod
    def readings(cls, state: Settings, options: Options) -> Mapping[str, Quantity]:
        """For the method at place i, from 0: ``together_i``, and each error's key with ``_i``."""
        found = _found(_faultless(Lineup.of(state, options)), assumed(state.scenario))
        return {
            f"{key}_{i}": Quantity(bias, "±%")
            for i, biases in enumerate(found.biases)
            for key, bias in biases.items()
        }

    @classmethod
    def question(cls, page: Page[Options]) -> str:
        return "Which method best survives a crew's errors?"

    def answer(self) -> object:
        if self.page.hidden:
            return "The bias from each error is hidden with the truth, so make a guess."
        return self.work.sentence(_sentence)

    def draw(self) -> Screen:
        page, lineup, errors = self.page, _faultless(self.lineup), assumed(self.page.scenario)
        self.work.ask((lineup, errors), lambda progress: _found(lineup, errors, progress))
        sizes = (
            controls.control(
                getattr(Errors, key).but(span=(1, getattr(Errors, key).limits[1])),
                getattr(errors, key),
                page.units,
            )
            for key in SIZED
        )
        made = page.scenario.rules.errors.made()
        clear = made and controls.setter("No errors on other pages", Errors().settings())
        sidebar = (
            join(sizes),
            clear or None,
            self.method_menu(),
            self.lineup.controls(page),
            self.more(shown=("sized",)),
        )
        return Screen(sidebar, self.work.frame(self._card))

    def _card(self, found: ErrorBiases) -> Markup:
        page, stems = self.page, found.comparison.entries[0].surface.design.stems
        can_roughen = page.detailed and bool(impossible(stems)) and page.scenario.own is None
        tools = can_roughen and controls.setter("Try crooked, branched and sunken logs", _ROUGH)
        return errors_card(page, found, tools)
