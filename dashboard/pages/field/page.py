"""The page hands each topic its turn, and answers uploads and buttons."""

from collections.abc import Callable
from pathlib import PurePath
from typing import Any, TypeVar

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
from dashboard.pages.field.descriptions import described
from dashboard.pages.field.desk import Desk, is_quick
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
_LINK_SPENT = "tally_link_spent"
"""A tab's record that the method in its address is not, or no longer, that of a link to a tally."""


class FieldData(MovesCorners[Options]):
    """Files in, and files out."""

    Options = Options

    def __init__(self, session: Services) -> None:
        super().__init__(session)
        self._population, self._tallies = Population(self), Tallies(self)
        self._desks = {desk.name: desk for desk in (self._population.desk, self._tallies.desk)}
        self._linked = self.scenario.method if self.options.topic == "tally" else None
        """The method with which a link opened Your tally, unless that was only a reload."""

    def catch_up(self) -> None:
        usual = self._linked, Scenario.of().method
        if self.scenario.method not in usual or self._tallies.desk.upload:
            self.session.session_storage.put(_LINK_SPENT, True)

    def _named_design(self) -> TallyDesign | None:
        """The design that a link or a lesson names for the next tally. Defaults name nothing."""
        scenario, session = self.scenario, self.session
        is_spent = session.session_storage.get(_LINK_SPENT, bool) and not session.lesson_step
        if is_spent or scenario.method == Scenario.of().method:
            return None
        settings = scenario.method.settings()
        stated = (p.key for p in scenario.method.parameters() if settings[p.key] != p.default)
        return TallyDesign(
            scenario.method, scenario.rules.attribute, self.options.points, frozenset(stated)
        )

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

    def settings(self) -> str:
        """A tally has its own design, whatever the scenario's is."""
        return self._tallies.settings() if self.options.topic == "tally" else super().settings()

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

    def _open_table(self, name: str, data: bytes, kind: str = "", **known: Any) -> None:
        """Open a tally, or else stems or a map's outline, with what is `known` of it."""
        units = self.units

        def work() -> tuple[Upload, Document]:
            with within(quoted(name)):
                document = Document(data)
            return Upload(
                name, file_name(data), units, kind or kind_of(document), **known
            ), document

        def then(done: tuple[Upload, Document]) -> None:
            if kind == "tally":
                self._tallies.desk.open(*done, data)
                if done[0].design:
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
        if self._tallies.desk.upload:
            self.session.change(points=0)
        design = self._named_design()
        self._open_table(name, data, "tally", design=design)
        if design and not self.session.lesson_step:
            self.session.say("The link chose how this was tallied. Check that your crew did so.")

    def on_stems_description(self, name: str, data: bytes) -> None:
        self._open_description(self._population.desk, name, data)

    def on_tally_description(self, name: str, data: bytes) -> None:
        self._open_description(self._tallies.desk, name, data)

    def _open_description(self, desk: Desk[Any], name: str, data: bytes) -> None:
        if (upload := desk.upload) and (document := desk.document):
            self.session.errand(
                "Opening the description",
                lambda _: described(upload, document, data),
                lambda done: desk.describe(done, name),
            )

    def on_scenario_file(self, name: str, data: bytes) -> None:
        def then(saved: scenario_file.Saved) -> None:
            self.session.open_scenario(saved.scenario, saved.units)
            self.session.say(f"Opened {quoted(name)}. Every page now shows this scenario.")

        self._open(data, lambda: scenario_file.loads(data), then)

    def on_example(self, what: str) -> None:
        name = EXAMPLES[what]
        data = (ASSETS / "examples" / name).read_bytes()
        if what in _EXAMPLE_LINES:
            design = TallyDesign(method("lis2", transect=_EXAMPLE_LINES[what])).confirmed()
            self._open_table(name, data, "tally", design=design, made_up=True)
        else:
            self._open_table(name, data, made_up=True)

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
            lambda data: self._open_table(
                "Simulated tally", data, "tally", design=design, made_up=True
            ),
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
        if upload := self._desks[desk].upload:
            self._desks[desk].change(editing=not upload.editing)
            # On a phone the table moves up or down the page.
            self.session.effect("focus", selector=".field-scroll")

    def on_kind(self, key: str, kind: str) -> None:
        self._population.desk.change(kind=STEMS.parse(kind), mapping={})

    def on_design(self, key: str, value: object) -> None:
        desk = self._tallies.desk
        if (upload := desk.upload) and (upload.design or key == "method"):
            design = upload.design or TallyDesign(Scenario.of().method, points=self.options.points)
            desk.change(design=design.changed(key, value, self.units))
            if key == "points" or not upload.design:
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

    def on_save_description(self, name: str) -> None:
        desk = self._desks[name]
        if desk.upload and (description := desk.outcome.description):
            self._save(f"{PurePath(desk.upload.name).stem}-description.json", description.dumps())

    def _save(self, name: str, text: str) -> None:
        self.session.download(name, csv_bytes(text) if name.endswith(".csv") else text.encode())

    def on_print_card(self) -> None:
        self.session.print(card_document(self.scenario, self.units))
