"""The page hands each topic its turn, and answers uploads and buttons."""

from collections.abc import Callable
from pathlib import PurePath
from typing import TypeVar

from cwdcore.errors import quoted, within
from cwdcore.files import scenario_file
from cwdcore.files.tables.document import Document
from cwdcore.files.tables.maps.geojson import document_in
from cwdcore.files.writing.exports import csv_bytes
from cwdcore.files.writing.tally_exports import estimates_csv
from cwdcore.methods import method
from cwdcore.stems.base import Stems
from cwdcore.survey.scenario import STEMS, Scenario
from cwdcore.survey.tract import Tract
from dashboard.documents.field_card.layout import card_document
from dashboard.pages.base import Screen
from dashboard.pages.field import ground, takeaway
from dashboard.pages.field.boundary import boundary_screen, with_boundary
from dashboard.pages.field.desk import is_quick
from dashboard.pages.field.options import Options
from dashboard.pages.field.population import Population, kind_of
from dashboard.pages.field.tally import Tallies
from dashboard.pages.field.tally_design import TallyDesign
from dashboard.pages.field.upload import Upload, file_name
from dashboard.pages.services import Services
from dashboard.pages.shared.corners import MovesCorners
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
"""The metres of each line in the example tallies."""


class FieldData(MovesCorners[Options]):
    """Files in, and files out."""

    Options = Options

    def __init__(self, session: Services) -> None:
        super().__init__(session)
        self._population, self._tallies = Population(self), Tallies(self)
        self._desks = {desk.name: desk for desk in (self._population.desk, self._tallies.desk)}

    def draw(self) -> Screen:
        stems = self._population
        topics: dict[str, Callable[[], Screen]] = {
            "population": stems.draw,
            "boundary": lambda: boundary_screen(self, stems.unused()),
            "tally": self._tallies.draw,
            "card": lambda: takeaway.card_screen(self),
            "export": lambda: takeaway.export_screen(self, stems.unused(), stems.file_in_use()),
        }
        for desk in self._desks.values():
            desk.drop_stale()
        screen = topics[self.options.topic]()
        private = IN_BROWSER and note("Your files never leave this browser.")
        return screen._replace(main=(screen.main, private))

    def _set_options(self, **changes: object) -> None:
        """Change this page's options, unless the visitor has left it while a file was opened."""
        if isinstance(self.session.state.page_options, Options):
            self.session.change(**changes)

    # In

    def _open(self, data: bytes, work: Callable[[], T], then: Callable[[T], None]) -> None:
        """Small text is opened at once, and the rest as an errand."""
        if is_quick(data):
            then(work())
        else:
            self.session.errand("Opening the file", lambda _: work(), then)

    def _open_table(
        self, name: str, data: bytes, design: TallyDesign | None = None, made_up: bool = False
    ) -> None:
        """Open a tally by `design`, or else stems. A map of polygons alone is a boundary."""
        units = self.units

        def work() -> tuple[Upload, Document]:
            with within(quoted(name)):
                document = Document(data)
            kind = "tally" if design else kind_of(document)
            return Upload(name, file_name(data), units, kind, design, made_up=made_up), document

        def then(done: tuple[Upload, Document]) -> None:
            if design:
                self._tallies.desk.open(*done, data)
                self._set_options(points=0)
            elif done[1].is_outline:
                self.on_boundary_file(name, data)
            else:
                self._population.desk.open(*done, data)

        self._open(data, work, then)

    def on_stems_file(self, name: str, data: bytes) -> None:
        def then(is_table: bool) -> None:
            (self._open_table if is_table else self.on_scenario_file)(name, data)

        if PurePath(name).suffix.lower() == ".json":
            self._open(data, lambda: document_in(data) is not None, then)
        else:
            self._open_table(name, data)

    def on_boundary_file(self, name: str, data: bytes) -> None:
        scenario, units = self.scenario, self.units

        def then(done: tuple[Scenario, str]) -> None:
            self.session.use(done[0])
            self._set_options(topic="boundary")
            self.session.say(done[1])

        self._open(data, lambda: with_boundary(scenario, name, data, units), then)

    def on_tally_file(self, name: str, data: bytes) -> None:
        points = self.options.points if self._tallies.desk.upload is None else 0
        design = TallyDesign(self.scenario.method, self.scenario.rules.attribute, points)
        self._open_table(name, data, design)

    def on_scenario_file(self, name: str, data: bytes) -> None:
        def then(saved: scenario_file.Saved) -> None:
            self.session.open_scenario(saved.scenario, saved.units)
            self.session.say(f"Opened {quoted(name)}. Every page now shows this scenario.")

        self._open(data, lambda: scenario_file.loads(data), then)

    def on_example(self, what: str) -> None:
        name = EXAMPLES[what]
        data = (ASSETS / "examples" / name).read_bytes()
        design = None
        if what in _EXAMPLE_LINES:
            design = TallyDesign(method("lis2", transect=_EXAMPLE_LINES[what])).confirmed()
        self._open_table(name, data, design, made_up=True)

    def on_simulate(self) -> None:
        scenario, units = self.scenario, self.units
        if (share := self.session.state.design.grid.area / scenario.tract.area) > 1.000001:
            self.session.say(
                f"Points also fall in the buffer, on {share:.3g} times the tract's area. The "
                "sheet's correction makes up for that."
            )
        design = TallyDesign(scenario.method, scenario.rules.attribute).confirmed()
        self.session.errand(
            "Tallying",
            lambda _: takeaway.simulated_sheet(scenario, units).encode(),
            lambda data: self._open_table("Simulated tally", data, design, made_up=True),
        )

    def on_reopen(self, desk: str, file: str) -> None:
        self._desks[desk].reopen(file)
        self._forget_points(desk)

    def on_close_file(self, desk: str) -> None:
        self._desks[desk].close()
        self._forget_points(desk)

    def _forget_points(self, desk: str) -> None:
        if desk == self._tallies.desk.name:
            self.session.change(points=0)

    # What the visitor says about a file

    def on_choose(self, key: str, value: str) -> None:
        desk, _, choice = key.partition(".")
        self._desks[desk].choose(choice, value)

    def on_answer(self, desk: str, number: int) -> None:
        self._desks[desk].answer(int(number))

    def on_edit_columns(self, desk: str) -> None:
        self._desks[desk].change(editing=True)

    def on_kind(self, key: str, kind: str) -> None:
        self._population.desk.change(kind=STEMS.parse(kind), mapping={})

    def on_design(self, key: str, value: object) -> None:
        desk = self._tallies.desk
        if (upload := desk.upload) and upload.design:
            desk.change(design=upload.design.changed(key, value, self.units))
            if key == "points":
                self.session.change(points=0)

    def on_confirm_design(self) -> None:
        desk = self._tallies.desk
        if (upload := desk.upload) and upload.design:
            desk.change(design=upload.design.confirmed())

    # The stems in use

    def on_use(self, how: str = "") -> None:
        """Sample the file's stems on every page: within the visitor's boundary, or ``alone``."""
        desk = self._population.desk
        stems, upload = desk.ready, desk.upload
        if stems is None or upload is None:
            return
        tract = Tract.around(stems)
        if how != "alone":
            stems, tract = ground.on_ground(self.scenario, stems, upload)
        self._use_plainly(stems, tract)

    def on_use_plainly(self) -> None:
        if (own := self.scenario.own) is not None:
            self._use_plainly(own, self.scenario.tract)

    def _use_plainly(self, stems: Stems, tract: Tract) -> None:
        lost = ground.altering_settings(self.scenario, self.units)
        if self.scenario.tract.cornered and not tract.cornered:
            lost.append("your boundary")
        self.session.use(ground.with_own_stems(self.scenario, stems, tract))
        if lost:
            self.session.offer_undo(f"Your {stems.kind} are in use without: {'; '.join(lost)}.")

    def on_synthetic(self) -> None:
        self.session.use(ground.with_synthetic_stems(self.scenario))

    # Out

    def on_export(self, what: str) -> None:
        scenario, units = self.scenario, self.units
        if what == "estimates":
            if result := self._tallies.desk.ready:
                self._save("estimates.csv", estimates_csv(result, units))
            return
        takeaway.check_size(what, self.session.state.design)
        export = takeaway.EXPORTS[what]
        name = export.name_for(scenario)
        self.session.errand(
            f"Writing {name}",
            lambda progress: export.make(scenario, units, progress),
            lambda text: self._save(name, text),
        )

    def _save(self, name: str, text: str) -> None:
        self.session.download(name, csv_bytes(text) if name.endswith(".csv") else text.encode())

    def on_print_card(self) -> None:
        self.session.print(card_document(self.scenario, self.units))
