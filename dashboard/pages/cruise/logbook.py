"""A visitor's cruises: those of the present design in the options, and all in the browser."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from markupsafe import Markup

from cwdcore.parameters import Choice
from cwdcore.tallies.cruise import CHOOSING
from cwdcore.units import counted
from dashboard.pages.cruise.designs import design_text, in_words, scenario_of
from dashboard.pages.cruise.options import Options
from dashboard.pages.cruise.record import Record, options_for, records_in
from dashboard.pages.cruise.shelf import Shelf
from dashboard.pages.services import Services
from dashboard.ui.controls import control

_EARLIER = Choice(
    "Earlier cruises",
    "",
    "This browser keeps your cruises. Choosing one brings back its stand and design too.",
    key="earlier",
)
_KEPT = f"Yours is kept under “{_EARLIER.label}”."


class Conditions(NamedTuple):
    """The settings under which the options' cruises were written down."""

    way: str
    planned: int
    judge: bool
    design: str

    @classmethod
    def read(cls, text: str) -> Conditions:
        """The inverse of `written`."""
        way, planned, judge, design = text.split(" ")
        return cls(way, int(planned), judge == "1", design)

    def written(self) -> str:
        """As the option `made_under` holds them."""
        return f"{self.way} {self.planned} {self.judge:d} {self.design}"


class Logbook:
    """Reads and writes cruises. Those of a lesson's step are never stored in the browser."""

    def __init__(self, session: Services) -> None:
        self._session, self._shelf = session, Shelf(session.local_storage)
        self._words: dict[tuple[str, str, str], str] = {}
        """The last menu's words for each design, which are slow to work out."""

    @property
    def record(self) -> Record:
        """The cruise that is showing."""
        return records_in(self._options)[self._options.points]

    def write(self, record: Record) -> None:
        """Make `record` the cruise that is showing, in place of what that was."""
        now = self._conditions()
        if not self._session.lesson_step:
            self._shelf.drop(now.design, self.record)
        self._hold(records_in(self._options) | {record.way: record}, now)
        if not self._session.lesson_step:
            self._shelf.keep(now.design, self.record)

    def catch_up(self) -> None:
        """After a change of tab, grid or design: store the old cruises, and load the new."""
        options, now = self._options, self._conditions()
        if not options.made_under:
            # They have just come from a link, or from a lesson, whose state must stay as it is.
            if not self._session.lesson_step:
                self._session.change(made_under=now.written())
            return
        then = Conditions.read(options.made_under)
        if then == now:
            return
        records = records_in(options.replace(points=then.way, judge=then.judge))
        ways = []
        if then.design != now.design:
            ways = list(records)
        elif then.planned != now.planned:
            ways = ["systematic"]
        for way in ways:
            records[way] = self._exchanged(records[way], then, now)
        self._hold(records, now)

    def _exchanged(self, record: Record, then: Conditions, now: Conditions) -> Record:
        """The cruise that takes the place of `record` under the new conditions."""
        if self._session.lesson_step:
            # A step may show what another design makes of the same points, but nobody judged that.
            return replace(record, scores="")
        on_grid = record.way == "systematic"
        if record.visited:
            self._shelf.keep(then.design, replace(record, planned=then.planned if on_grid else 0))
        if record.visited and record.way == now.way:
            if then.design == now.design:
                self._session.offer_undo(f"Another grid has another cruise. {_KEPT}")
            else:
                self._session.say(f"Another stand or design has another cruise. {_KEPT}")
        return self._shelf.newest(now.design, record.way, now.planned if on_grid else 0)

    def menu(self) -> Markup | None:
        """The browser's other cruises, if any. A choice calls the page's ``on_resume_cruise``."""
        if self._session.lesson_step:
            return None
        state, held = self._session.state, records_in(self._options)
        design, choices, words = design_text(state.scenario), {}, {}
        for name, kept in self._shelf.cruises().items():
            record = kept.record
            if not record.visited or (kept.design == design and held[record.way].includes(record)):
                continue
            key = kept.design, design, state.units
            words[key] = self._words[key] if key in self._words else self._described(kept.design)
            if words[key]:
                way = CHOOSING.choices[record.way].lower()
                choices[name] = f"{counted(record.visited, 'point')} {way} · {words[key]}"
        self._words = words
        if not choices:
            return None
        menu = _EARLIER.but(choices={"": "Go back to…", **choices})
        return control(menu, "", state.units, action="resume_cruise")

    def _described(self, design: str) -> str:
        """A kept design in words. Empty if there is no going back to it from here."""
        state = self._session.state
        scenario = scenario_of(design, state.scenario)
        return in_words(scenario, state.scenario, state.units) if scenario else ""

    def resume(self, name: str) -> None:
        """Go back to a cruise from the `menu`, and to its stand and design."""
        kept = self._shelf.cruises().get(name)
        scenario = kept and scenario_of(kept.design, self._session.state.scenario)
        if self._session.lesson_step or not (kept and scenario):
            return
        way, design = kept.record.way, self._conditions().design
        records = records_in(self._options)
        for record in records.values():
            if record.visited:
                self._shelf.keep(design, record)
        if kept.design != design:
            self._session.use(scenario)
            self._session.change(revealed=False)
            records = {
                other: self._shelf.newest(kept.design, other, record.planned)
                for other, record in records.items()
            }
        self._shelf.keep(kept.design, kept.record)
        self._session.change(**options_for(records | {way: kept.record}, way))
        self._session.change(made_under=self._conditions().written())

    @property
    def _options(self) -> Options:
        return self._session.state.options_of(Options)

    def _conditions(self) -> Conditions:
        options, design = self._options, design_text(self._session.state.scenario)
        return Conditions(options.points, options.planned, options.judge, design)

    def _hold(self, records: dict[str, Record], now: Conditions) -> None:
        self._session.change(**options_for(records, now.way), made_under=now.written())
