"""Crews' errors: the bias that each one gives each method."""

from collections.abc import Mapping
from dataclasses import replace
from math import isnan
from typing import NamedTuple

from markupsafe import Markup

from cwdcore.errors import InputError
from cwdcore.inference.comparison import Comparison
from cwdcore.inference.robustness import TOGETHER, TYPICAL, error_biases
from cwdcore.survey.crew_errors import CAUSES, Errors, immunity, lacking
from cwdcore.survey.scenario import Scenario
from cwdcore.survey.surface import Progress
from cwdcore.units import percent
from dashboard.pages.base import Page, Quantity, Screen
from dashboard.pages.compare.lineup import Lineup, swatch
from dashboard.pages.compare.options import Options
from dashboard.pages.compare.remarks import effort_warnings, footnote, named
from dashboard.pages.compare.topic import Topic
from dashboard.pages.services import Settings
from dashboard.pages.shared.error_controls import ORDER, SIZED
from dashboard.ui import controls
from dashboard.ui.markup import box, join, rich, table, tag
from dashboard.ui.scales import amount_name

_ROUGH = {"crook": 25, "branching": 1.5, "sunken": 0.3}
_TIE = 5e-4
"""Biases that are this close are written alike, and share a place."""


def assumed(scenario: Scenario) -> Errors:
    """Every error: as the scenario has it, or else at its typical size."""
    own = scenario.rules.errors
    return TYPICAL.replace(**{key: getattr(own, key) for key in own.made()})


class _Found(NamedTuple):
    comparison: Comparison
    errors: Errors
    biases: list[dict[str, float]]


def _found(lineup: Lineup, errors: Errors, progress: Progress | None = None) -> _Found:
    if not len(lineup.scenario.stems):
        raise InputError(f"There are no {lineup.scenario.kind} to measure.")
    comparison = lineup.compare(progress).titled()
    return _Found(
        comparison, errors, [error_biases(e.surface.design, errors) for e in comparison.entries]
    )


def _least_harmed(found: _Found, key: str) -> list[int]:
    """The places of the methods that an error biases least; none if it treats them all alike, or if
    that is not known of one.

    Errors that cancel together are luck, so there a method must also have the least of them.
    """
    sizes = [abs(row[key]) for row in found.biases]
    if any(map(isnan, sizes)):
        return []
    bound = min(sizes) + _TIE
    places = [i for i, size in enumerate(sizes) if size < bound < max(sizes)]
    if key != TOGETHER:
        return places
    gross = [sum(abs(row[k]) for k in row if k != TOGETHER) for row in found.biases]
    return [i for i in places if gross[i] < min(gross) + _TIE]


def _sentence(found: _Found) -> object:
    """Which method all the errors together bias least, or their range if none stands out."""
    together = [row[TOGETHER] for row in found.biases]
    entries = zip(found.comparison.entries, together, strict=True)
    if silent := [entry.starred for entry, bias in entries if isnan(bias)]:
        return join(
            "Not known, since nobody has said how a crew decides under ", named(silent), "."
        )
    if best := _least_harmed(found, TOGETHER):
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


def _heading(key: str, errors: Errors) -> str:
    if key == TOGETHER:
        return "All together"
    name = CAUSES[key].removeprefix("the ").capitalize()
    return f"{name}, SD\u00a0{getattr(errors, key):g}\u00a0%" if key in SIZED else name


class CrewErrors(Topic[_Found]):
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

    def _table(self, found: _Found) -> Markup:
        comparison, errors, biases = found
        stems, units = comparison.entries[0].surface.design.stems, self.page.units
        keys = [*(key for key in ORDER if not lacking(key, stems)), TOGETHER]
        least = {key: _least_harmed(found, key) for key in keys}
        most = max(abs(row[key]) for row in biases for key in keys if not isnan(row[key])) or 1

        def cell(row: int, key: str) -> Markup:
            bias, method = biases[row][key], comparison.entries[row].surface.design.method
            if self.page.hidden or isnan(bias):
                text = "?" if self.page.hidden else "not known"
                return tag("td", text, data_heading=_heading(key, errors))
            best, why = row in least[key], immunity(key, method)
            return tag(
                "td.least" if best else "td",
                tag("b" if best else "span", percent(bias, signed=True) if bias else "none"),
                tag("i.bar", style=f"--share:{abs(bias) / most:.3f}"),
                title=f"{why}." if why else None,
                data_heading=_heading(key, errors),
            )

        rows, detailed = [], self.page.detailed
        for i, entry in enumerate(comparison.entries):
            setting = detailed and tag("small", rich(entry.setting(units, labelled=True)))
            rows.append([join(swatch(i), entry.starred, setting), *(cell(i, key) for key in keys)])
        header = "Method", *(_heading(key, errors) for key in keys)
        return table(header, rows, "Bias from errors", css="many" if detailed else "")

    def _card(self, found: _Found) -> Markup:
        comparison, _, biases = found
        stems, detailed = comparison.entries[0].surface.design.stems, self.page.detailed
        idle = ", ".join(
            CAUSES[key] for key in ORDER if stems.kind == "logs" and lacking(key, stems)
        )
        name = amount_name(comparison.entries[0].surface).lower()
        mixed = not self.page.hidden and any(min(r.values()) < 0 < max(r.values()) for r in biases)
        can_roughen = detailed and bool(idle) and self.page.scenario.own is None
        return box(
            f"Bias in {name} from a crew's errors",
            self._table(found),
            effort_warnings(comparison, self.page.units),
            footnote(
                "Green suffers least. More points remove none of this.",
                mixed and "Errors of opposite sign can cancel. That is luck, and is not marked.",
                detailed and idle and f"Not possible on these logs: {idle}.",
            ),
            css="cwd-crew-errors",
            tools=can_roughen and controls.setter("Try crooked, branched and sunken logs", _ROUGH),
        )
