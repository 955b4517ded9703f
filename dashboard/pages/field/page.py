"""The page hands each topic its turn, and answers uploads and buttons."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import PurePath
from typing import TypeVar

from cwdcore.errors import InputError, quoted
from cwdcore.files import scenario_file
from cwdcore.files.tables.document import Document, is_text
from cwdcore.files.tables.maps.geojson import is_geojson
from cwdcore.files.writing.exports import csv_bytes
from cwdcore.files.writing.tally_exports import estimates_csv
from cwdcore.survey.scenario import Scenario
from cwdcore.survey.surface import Progress
from dashboard.documents.field_card import card_document
from dashboard.pages.base import Screen
from dashboard.pages.field import takeaway
from dashboard.pages.field.boundary import Boundary, with_boundary
from dashboard.pages.field.messages import refusing_plainly, without_flags
from dashboard.pages.field.options import Options
from dashboard.pages.field.population import Population, kind_of, on_ground, with_stems
from dashboard.pages.field.tally import Tallies
from dashboard.pages.field.topic import Topic
from dashboard.pages.field.upload import QUICK, Upload
from dashboard.pages.services import Services
from dashboard.pages.shared.corners import MovesCorners
from dashboard.pages.shared.topics import topic_bar
from dashboard.paths import ASSETS, IN_BROWSER
from dashboard.ui.markup import note

T = TypeVar("T")

EXAMPLES = {
    "logs": "class-logs.csv",
    "trees": "stem-map.csv",
    "tally": "line-tally.csv",
    "survey": "two-visits.csv",
}
_EXAMPLE_LINES = {"tally": 30, "survey": 20}


def _opened(name: str, data: bytes, units: str) -> Upload:
    try:
        return Upload(name, Document(data), len(data), units)
    except InputError as error:
        raise InputError(f"{quoted(name)}: {error}") from None


class FieldData(MovesCorners[Options]):
    """Files in, and files out."""

    Options = Options

    def __init__(self, visit: Services) -> None:
        super().__init__(visit)
        self._population, self._tallies = Population(self), Tallies(self)
        self._boundary, self._exports = Boundary(self), takeaway.Exports(self)
        self._desks = {desk.name: desk for desk in (self._population.desk, self._tallies.desk)}

    def draw(self) -> Screen:
        topics: dict[str, Callable[[], Topic]] = {
            "population": self._population.draw,
            "boundary": self._boundary.draw,
            "tally": self._tallies.draw,
            "card": lambda: takeaway.card_screen(self),
            "export": self._exports.draw,
        }
        topic = topics[self.options.topic]()
        private = IN_BROWSER and note("Your files never leave this browser.")
        main = topic.lead, topic_bar(self.tabs("topic")), topic.main, private
        return Screen(topic.sidebar, main, topic.files)

    def forget(self) -> None:
        for desk in self._desks.values():
            desk.put(None)

    # In

    def _open(self, data: bytes, work: Callable[[Progress], T], then: Callable[[T], None]) -> None:
        """Small text is opened at once, and the rest as an errand."""

        def plainly(progress: Progress) -> T:
            with refusing_plainly():
                return work(progress)

        if len(data) < QUICK and is_text(data):
            then(plainly(lambda share: None))
        else:
            self.visit.errand("Opening the file", plainly, then)

    def on_stems_file(self, name: str, data: bytes) -> None:
        if PurePath(name).suffix.lower() == ".json" and not is_geojson(data):
            return self.on_scenario_file(name, data)
        units = self.units

        def work(progress: Progress) -> tuple[Upload, str]:
            upload = _opened(name, data, units)
            return upload, kind_of(upload.document)

        def then(done: tuple[Upload, str]) -> None:
            if done[0].document.is_outline:
                self.on_boundary_file(name, data)
                return
            self._population.desk.put(done[0])
            self._population.kind = done[1]

        return self._open(data, work, then)

    def on_boundary_file(self, name: str, data: bytes) -> None:
        scenario, units = self.scenario, self.units

        def then(done: tuple[Scenario, str]) -> None:
            self.visit.use(done[0])
            self.visit.change(topic="boundary")
            self.visit.say(without_flags(done[1]))

        self._open(data, lambda _: with_boundary(scenario, name, data, units), then)

    def on_tally_file(self, name: str, data: bytes) -> None:
        units = self.units
        if self._tallies.desk.upload is not None:
            # The number of points visited belongs to the file before.
            self.visit.change(points=0)
        self._open(data, lambda _: _opened(name, data, units), self._tallies.desk.put)

    def on_scenario_file(self, name: str, data: bytes) -> None:
        def then(saved: scenario_file.Saved) -> None:
            self.visit.open_scenario(saved.scenario, saved.units)
            self.visit.say(f"Opened {quoted(name)}. Every page now shows this scenario.")

        self._open(data, lambda _: scenario_file.loads(data), then)

    def on_example(self, what: str) -> None:
        name = EXAMPLES[what]
        data = (ASSETS / "examples" / name).read_bytes()
        if is_tally := what in _EXAMPLE_LINES:
            self.visit.change(method="lis2", transect=_EXAMPLE_LINES[what], points=0)
        (self.on_tally_file if is_tally else self.on_stems_file)(name, data)

    def on_simulate(self) -> None:
        scenario, units = self.scenario, self.units
        self.visit.change(points=0)
        if (share := self.visit.state.design.grid.area / scenario.tract.area) > 1.000001:
            self.visit.say(
                f"Points also fall in the buffer, on {share:.3g} times the tract's area. The "
                "sheet's correction makes up for that."
            )

        def work(progress: Progress) -> Upload:
            sheet = takeaway.simulated_sheet(scenario, units)
            return replace(_opened("Simulated tally", sheet.encode(), units), sized=True)

        self.visit.errand("Tallying", work, self._tallies.desk.put)

    def on_choose(self, key: str, value: str) -> None:
        desk, _, choice = key.partition(".")
        self._desks[desk].choose(choice, value)

    def on_answer(self, desk: str, number: int) -> None:
        self._desks[desk].answer(int(number))

    def on_edit_columns(self, desk: str) -> None:
        self._desks[desk].editing = True

    def on_kind(self, key: str, kind: str) -> None:
        self._population.switch(kind)

    def on_close_file(self, desk: str) -> None:
        self._desks[desk].put(None)

    def on_use(self) -> None:
        stems, upload = self._population.ready, self._population.desk.upload
        if stems is not None and upload is not None:
            self.visit.use(with_stems(self.scenario, *on_ground(self.scenario, stems, upload)))

    def on_synthetic(self) -> None:
        tract = self.scenario.tract
        self.visit.use(with_stems(self.scenario, None, tract if tract.bounded else None))

    # Out

    def on_export(self, what: str) -> None:
        scenario, units = self.scenario, self.units
        if what == "estimates":
            if self._tallies.ready is not None:
                self._save("estimates.csv", estimates_csv(self._tallies.ready, units))
            return
        takeaway.check_size(what, self.visit.state.design)
        export = takeaway.EXPORTS[what]
        name = export.name.format(method=scenario.method.name, kind=scenario.kind)
        self.visit.errand(
            f"Writing {name}",
            lambda progress: export.make(scenario, units, progress),
            lambda text: self._save(name, text),
        )

    def _save(self, name: str, text: str) -> None:
        self.visit.download(name, csv_bytes(text) if name.endswith(".csv") else text.encode())

    def on_print_card(self) -> None:
        self.visit.print(card_document(self.scenario, self.units))
