"""The density spike of Gove et al. (2013), beside the rule that cures it."""

import numpy as np

from cwdcore.inference.comparison import Comparison
from cwdcore.inference.stages import stage
from cwdcore.inference.sweeps import Sweep
from cwdcore.methods.registry import METHODS
from cwdcore.parameters import declared_on
from cwdcore.survey.surface import Progress
from cwdcore.units import figure
from dashboard.pages.base import Page, Screen
from dashboard.pages.compare.kept_sweeps import apart_from, kept_sweep, values_for
from dashboard.pages.compare.lineup import Lineup
from dashboard.pages.compare.options import Options
from dashboard.pages.compare.topic import Topic
from dashboard.pages.shared.design_controls import scenario_fold
from dashboard.pages.shared.latest import Latest
from dashboard.ui import controls
from dashboard.ui.markup import box, grid, tag
from dashboard.views.compare.maps import Maps, lies_across
from dashboard.views.compare.remarks import footnote
from dashboard.views.compare.sweeps import SPLIT_RULES, SpikeCurves

_COUNT = 60
_BESIDE, _BELOW = 0.6, 4.0
"""About how many times wider than tall the maps' space is, beside the chart and below it."""
_WHY = (
    "A log that the limit cuts in two counts as half a piece in each part, so a very short part "
    "makes a very tall spike. Counting by length is as unbiased, and has no such spike."
)


def _tallest(sweeps: list[Sweep]) -> float:
    """The distance limit at which the published rule's SD most exceeds the other's."""
    published, cured = sweeps
    return float(published.values[0][np.nanargmax(published.sd - cured.sd)])


def _able() -> dict[str, str]:
    """The titles of the methods that count a log in two parts, by name."""
    return {name: m.title for name, m in METHODS.items() if "split" in declared_on(m)}


class Split(Topic[list[Sweep]]):
    """Both ``split`` rules against the distance limit, and their surfaces at one limit.

    That is the tallest spike's until a limit is chosen, since most limits have no spike.
    """

    doing = "Sweeping"

    def __init__(self, page: Page[Options]) -> None:
        super().__init__(page)
        self._curves = SpikeCurves(page)
        self._maps = Maps(page, "split")
        self._pair: Latest[Comparison] = Latest(page, "pair", "Comparing")

    @classmethod
    def question(cls, page: Page[Options]) -> str:
        return "What if the distance limit cuts a log in two?"

    def answer(self) -> object:
        if self.page.scenario.method.name not in _able():
            return "This method never counts a log in two parts, so choose one that does."
        return self.work.sentence(lambda _: self._pair.sentence(self._sentence))

    def _sentence(self, pair: Comparison) -> str:
        halves, whole = pair.entries
        if not halves.surface.covered:
            return "No point tallies a log here, so there is nothing to count."
        limit = self.page.quantity(float(halves.scenario.settings()["limit"]), "m")
        return (
            f"At a limit of {limit}, one point can say up to {figure(halves.surface.max)} logs if "
            f"each part counts as half, and {figure(whole.surface.max)} if parts count by length."
        )

    def draw(self) -> Screen:
        page, able = self.page, _able()
        if page.scenario.method.name not in able:
            return Screen((self.method_menu(), self.more()), self._invitation(able))
        first, second = (
            page.scenario.change(attribute="density", split=rule) for rule in SPLIT_RULES
        )
        limits = values_for(first, "limit", _COUNT, page.units)

        def work(progress: Progress) -> list[Sweep]:
            both = enumerate((first, second))
            return [kept_sweep(each, "limit", limits, stage(progress, i, 2)) for i, each in both]

        sweeps = self.work.ask((apart_from(first, "limit"), limits), work)
        parameter, own = page.session.state.controls["limit"]
        seeking = page.options.on_spike and own == parameter.default
        limit = _tallest(sweeps) if seeking and sweeps else own
        if sweeps or not seeking:
            pair = Lineup(first.change(limit=limit), (second.change(limit=limit).method,))
            self._pair.ask(pair, pair.compare, pair.quick(page))
        hint = limit != own and f"At the spike. Elsewhere it is {page.quantity(float(own), 'm')}."
        sidebar = (
            controls.control(parameter, limit, page.units, hint=hint or None, action="limit"),
            controls.button("Go to the tallest spike", "spike", disabled=not self.work.fresh),
            tag("p", _WHY),
            controls.more(
                page.control("method", choices=able),
                page.controls(("selection", "k")),
                scenario_fold(page),
            ),
        )
        chart = self.work.frame(lambda found: self._curves.card(found, limit))
        maps = not self.work.refusal and self._pair.frame(self._surfaces)
        buffer = footnote(sweeps[0].buffer_note() if sweeps else None)
        across = lies_across(page.scenario.tract)
        both = (chart, maps) if across else grid(chart, maps, columns="2fr 1fr")
        return Screen(sidebar, (both, buffer))

    def _invitation(self, able: dict[str, str]) -> object:
        own = self.page.scenario.own is not None and self.page.scenario.kind == "trees"
        titles, (name, title) = "; ".join(able.values()), next(iter(able.items()))
        text = f"This needs logs, and a method whose limit cuts them in two: {titles}."
        switch = controls.setter(f"Use {title}", {"method": name}, css="primary")
        words = tag("p", text), not own and tag("p", switch)
        return box("The density spike", words, css="cwd-refusal")

    def _surfaces(self, pair: Comparison) -> object:
        surfaces, cards = [entry.surface for entry in pair.entries], []
        self._maps.show(surfaces, peaks=True)
        for index, (label, surface) in enumerate(zip(SPLIT_RULES.values(), surfaces, strict=True)):
            facts = f"Spread {figure(surface.sd)}, largest {figure(surface.max)} logs (ringed)"
            cards.append(self._maps.card(index, surface, label, f"{facts}.", facts))
        if lies_across(self.page.scenario.tract):
            return self._maps.arranged(cards, _BELOW)
        return tag("div.column", self._maps.arranged(cards, _BESIDE))

    def _choose(self, limit: float) -> None:
        usual = limit == self.page.session.state.controls["limit"][0].default
        self.page.session.change(limit=limit, on_spike=not usual)

    def on_limit(self, key: str, value: str) -> None:
        """Set the distance limit from its slider."""
        if found := self.page.session.state.controls.get("limit"):
            self._choose(found[0].parse(value, self.page.units))

    def on_limit_at(self, x: float, y: float, pixel: float) -> None:
        """Set the swept distance limit that is nearest to a click on the chart."""
        if sweeps := self.work.value:
            limits = sweeps[0].values[0]
            self._choose(float(limits[np.abs(limits - x / self.page.scale("m")).argmin()]))

    def on_spike(self) -> None:
        """Set the distance limit that makes the tallest spike."""
        if sweeps := self.work.value:
            self._choose(_tallest(sweeps))
