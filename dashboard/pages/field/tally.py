"""Your tally: each point's estimate, and then their mean with its interval."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from markupsafe import Markup

from cwdcore.files.meaning.design_headers import design_of
from cwdcore.files.meaning.tallies import design_roles, tally_roles
from cwdcore.files.options import MAX_BYTES, Reading
from cwdcore.files.reading import read_tally, table_of
from cwdcore.files.tables.document import Document
from cwdcore.files.writing.tally_exports import template_csv
from cwdcore.methods.base import Method
from cwdcore.methods.cruising import Hps
from cwdcore.methods.registry import METHODS
from cwdcore.parameters import Choice
from cwdcore.tallies.estimates import TallyResult, estimate_tally
from cwdcore.tallies.protocols import protocol, tally_methods
from cwdcore.tallies.wording import piece_noun
from dashboard.pages.base import Page
from dashboard.pages.field import preview
from dashboard.pages.field.options import Options
from dashboard.pages.field.tally_result import Results, parts_of
from dashboard.pages.field.topic import Topic
from dashboard.pages.field.upload import MOST_VALUES, Desk, Outcome, Upload, read
from dashboard.pages.shared.design_controls import method_controls
from dashboard.ui import controls
from dashboard.ui.markup import box, grid, join, lead, rich, table, tag

SIMULATED_POINTS = 20
_QUESTION = "What does your tally say?"


class Sheet(NamedTuple):
    """A tally's `result`, and what its columns were `read_as`."""

    result: TallyResult
    read_as: Mapping[int, str]


class Tallies:
    """The topic. `ready` is the estimate of the file as it is now set up."""

    def __init__(self, page: Page[Options]) -> None:
        self._page, self._results = page, Results(page)
        self.desk: Desk[Sheet] = Desk(page, "tally")
        self.ready: TallyResult | None = None

    def draw(self) -> Topic:
        """The file's estimates under the scenario's method."""
        desk, method, options = self.desk, self._page.scenario.method, self._page.options
        self.ready = None
        if method.name not in tally_methods():
            text = f"Tallies cannot be read for this method, {method.title}. Choose another."
            return Topic(lead(_QUESTION, text), self._method_menu(), None)
        roles = (*tally_roles(method), *design_roles(method))

        def work(upload: Upload) -> Outcome[Sheet]:
            def estimate(document: Document, **reading: Any) -> Sheet:
                header = table_of(document, "tally", roles, Reading.of(reading)).header
                assumed = _assumed(method, header, upload.sized)
                tally = read_tally(document, method, assumed=assumed, **reading)
                return Sheet(estimate_tally(tally, options.points, options.level), tally.read_as)

            outcome = read(upload, "tally", roles, estimate)
            return (
                replace(outcome, roles=dict(outcome.result.read_as)) if outcome.result else outcome
            )

        fresh = desk.refresh((method, options.points, options.level), work)
        if desk.upload is None:
            answer = "Open the sheet that you filled in at your points, and see its estimate."
            cards = grid(self._invitation(), columns="1fr")
            return Topic(lead(_QUESTION, answer), self._sidebar(), cards)
        sheet = preview.preview(desk, roles)
        if desk.outcome.result is None:
            main = preview.refusal(desk), grid(sheet, columns="1fr")
            return Topic(lead(_QUESTION, preview.unread(desk)), self._sidebar(), main)
        result = desk.outcome.result.result
        self.ready = result if fresh else None
        shown = self._shown(result)
        return Topic(
            lead(_QUESTION, self._results.answer(result, shown)),
            self._sidebar(),
            self._results.draw(result, shown, sheet),
            files=controls.button("Your tally's estimates", "export", "estimates", help="As CSV."),
        )

    def _shown(self, result: TallyResult) -> str:
        """The part that the visitor chose, or else the whole, or else the last visit."""
        parts = parts_of(result)
        usual = next(iter(parts)) if result.estimates else list(result.groups)[-1]
        return self.desk.shown if self.desk.shown in parts else usual

    def _measured(self) -> Markup | None:
        """Big BAF, where it applies or has to be switched off again."""
        upload = self.desk.upload
        if not (
            isinstance(self._page.scenario.method, Hps) or (upload and upload.choice("big_baf"))
        ):
            return None
        text = "Under Big BAF, only the trees that are in with a larger gauge have dbh and height."
        return preview.menu(
            self.desk, "big_baf", "Measured", text, "Every tree", {"yes": "Big BAF"}
        )

    def _group_menu(self) -> Markup:
        """The menu that groups the estimates."""
        desk = self.desk
        text = "Estimate each visit, site, species or class in this column."
        unset = "Visit" if "visit" in desk.outcome.roles.values() else "Nothing"
        return preview.menu(desk, "by", "Group by", text, unset, preview.columns_of(desk))

    def _shown_menu(self) -> Markup | None:
        """The menu that chooses a group to look at, if there are groups."""
        sheet = self.desk.outcome.result
        if not (sheet and sheet.result.groups):
            return None
        names = {name: name[:60] for name in list(parts_of(sheet.result))[:MOST_VALUES]}
        choice = Choice("Show", "", "Whose figures and points.", key="tally.shown", choices=names)
        return controls.control(choice, self._shown(sheet.result), "metric", action="choose")

    def _method_menu(self) -> Markup:
        page, method = self._page, self._page.scenario.method
        readable = [name for name in tally_methods() if METHODS[name].kind == method.kind]
        titles = {name: METHODS[name].title for name in (*readable, method.name)}
        menu = page.control("method", help=method.rule, label="Tallied by", choices=titles)
        return join(page.tabs("stems"), menu)

    def _sizes(self) -> Markup:
        """The method's settings that an estimate needs, and that the file does not give."""
        page, method = self._page, self._page.scenario.method
        idle = set(method.settings()) - {p.key for p in protocol(method).parameters()}
        upload, held = self.desk.upload, set(self.desk.outcome.roles.values())
        if held & {"area", "expansion"} or (upload and upload.choice("area")):
            held.add("radius")
        idle |= held & {"transect", "baf", "radius"}
        return method_controls(page, leave_out=tuple(idle))

    def _sidebar(self) -> Markup:
        page, has_file = self._page, self.desk.upload is not None
        picker = controls.upload("Open a tally…", "tally_file", MAX_BYTES, preview.ACCEPT)
        if not has_file:
            return join(
                picker,
                controls.button("Example tally", "example", "tally"),
                controls.button("Example with two visits", "example", "survey"),
                self._method_menu(),
                controls.more(self._sizes()),
            )
        sheet, hint = self.desk.outcome.result, "Raise it if empty points have no row."
        parts = parts_of(sheet.result).values() if sheet else ()
        visited = page.options.points or max((part.points for part in parts), default=0)
        return join(
            controls.buttons(picker, controls.button("Close", "close_file", "tally")),
            self._method_menu(),
            self._sizes(),
            controls.control(Options.points, visited, page.units, hint=hint),
            self._shown_menu(),
            controls.more(
                self._measured(),
                self._group_menu(),
                page.controls(("attribute", "level", "precision")),
                preview.reading_controls(
                    self.desk, page.scenario.kind, ("diameter", "length", "angle"), self._rare()
                ),
            ),
        )

    def _rare(self) -> Markup:
        """What few surveys need."""
        desk, roles = self.desk, design_roles(self._page.scenario.method)
        return join(
            "area" in roles
            and preview.entry(
                desk, "area", "Plot area", "For a plot of any shape, such as 400 m2 or 0.1 acre."
            ),
            preview.entry(
                desk, "stand_area", "Stand area", "For totals, such as 25 ha or 60 acre."
            ),
            "sum_squares" in roles
            and preview.entry(
                desk,
                "size_class",
                "Size classes",
                "Each class's header, mean diameter and length of line: 1hr=0.3@2; 10hr=1.4@2",
            ),
        )

    def _invitation(self) -> Markup:
        page, method = self._page, self._page.scenario.method
        header = template_csv(method, page.units).strip().split(",")
        place = protocol(method).place
        habits = (
            f"One row for each tallied {piece_noun(method)}, or a count or total for each point.",
            "Visits, lines in plots and strata can each have a column. You are asked if in doubt.",
            "Give an empty point a row with its name alone: it counts as 0.",
            any(name.startswith("diameter") for name in header)
            and f"Measure the diameter {place}.",
            not protocol(method).needs_form and "The field card says how to take each measurement.",
            "Leave out what you did not measure. You are told which estimates that rules out.",
        )
        actions = controls.buttons(
            controls.button("Save this blank sheet", "export", "template"),
            controls.button(f"Simulate {SIMULATED_POINTS} points", "simulate"),
        )
        return box(
            "Estimate from your tally",
            tag("p", tag("b", f"{method.title}. "), rich(method.rule)),
            table(header, [[name] + [""] * (len(header) - 1) for name in "112"], "Blank sheet"),
            tag("ul", (tag("li", text) for text in habits if text)),
            controls.upload("Open your tally…", "tally_file", MAX_BYTES, preview.ACCEPT),
            actions,
            css="field-intro",
        )


def _assumed(method: Method[Any], header: Sequence[str], sized: bool) -> list[str]:
    """The sizes that the visitor has not set, and those that the file has a column for."""
    named = {design_of(name).role.replace("area", "radius") for name in header}
    sizes = (p for p in protocol(method).parameters() if p.unit)
    untouched = {p.key for p in sizes if method.settings()[p.key] == p.default and not sized}
    return sorted(untouched | (named & {"transect", "baf", "radius"}))
