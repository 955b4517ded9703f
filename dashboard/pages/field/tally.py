"""Your tally: each point's estimate, and then their mean with its interval."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from markupsafe import Markup

from cwdcore.files.describe.design_headers import design_of
from cwdcore.files.describe.roles import design_roles, piece_roles
from cwdcore.files.describe.sheets import table_of
from cwdcore.files.options import ReadOptions
from cwdcore.files.reading import read_tally
from cwdcore.files.tables.document import Document
from cwdcore.files.writing.tally_exports import template_csv
from cwdcore.methods.base import Method
from cwdcore.methods.registry import METHODS, protocol, tally_methods
from cwdcore.parameters import Choice
from cwdcore.tallies.estimates import TallyResult, estimate_tally
from cwdcore.tallies.wording import piece_noun
from dashboard.pages.base import Page, Screen
from dashboard.pages.field import preview
from dashboard.pages.field.desk import Desk
from dashboard.pages.field.options import Options
from dashboard.pages.field.outcome import MOST_VALUES, ReadResult, read
from dashboard.pages.field.tally_design import TallyDesign
from dashboard.pages.field.tally_result import ResultCards, parts_of
from dashboard.pages.field.upload import Upload
from dashboard.pages.shared.design_controls import method_controls
from dashboard.pages.shared.topics import topic_lead
from dashboard.ui import controls
from dashboard.ui.markup import box, grid, join, rich, table, tag

SIMULATED_POINTS = 20
_QUESTION = "What does your tally say?"
_BY = "Estimate each visit, site, species or class in this column."
_SIZES_IN_FILES = {"transect", "baf", "radius"}
"""The settings that a column can stand in for."""


def _roles(method: Method[Any]) -> tuple[str, ...]:
    return *piece_roles(method), *design_roles(method)


def _unchecked(upload: Upload, design: TallyDesign) -> set[str]:
    """The sizes that the visitor has neither set for this file, nor given in an answer."""
    answered = {key for each in upload.answers for key in each.options.get("settings", ())}
    sizes = {p.key for p in protocol(design.method).parameters() if p.unit}
    return sizes - design.stated - answered


def _assumed(upload: Upload, design: TallyDesign, header: Sequence[str]) -> list[str]:
    """The sizes that are unchecked, and those that the file has a column for."""
    named = {design_of(name).role.replace("area", "radius") for name in header}
    return sorted(_unchecked(upload, design) | (named & _SIZES_IN_FILES))


def _estimated(
    upload: Upload, design: TallyDesign, level: float, units: str, document: Document
) -> ReadResult[TallyResult]:
    roles = _roles(design.method)
    read_as: dict[int, str] = {}

    def estimate(document: Document, **reading: Any) -> TallyResult:
        header = table_of(document, "tally", design.method, ReadOptions.of(reading)).header
        assumed = _assumed(upload, design, header)
        tally = read_tally(document, design.method, assumed=assumed, **reading)
        read_as.update(tally.read_as)
        return estimate_tally(tally, design.points, level)

    outcome = read(upload, document, roles, estimate, units)
    return replace(outcome, roles=read_as) if outcome.result else outcome


def _method_choices(method: Method[Any]) -> dict[str, Any]:
    """How the menu of methods differs here from that of other pages."""
    readable = [name for name in tally_methods() if METHODS[name].kind == method.kind]
    titles = {name: METHODS[name].title for name in (*readable, method.name)}
    return {"help": method.rule, "label": "Tallied by", "choices": titles}


class Tallies:
    """The topic."""

    def __init__(self, page: Page[Options]) -> None:
        self._page = page
        self.desk: Desk[TallyResult] = Desk(page, "tally")

    def draw(self) -> Screen:
        """The open file's estimates under its own design, or else an invitation."""
        page, desk, upload = self._page, self.desk, self.desk.upload
        design = upload.design if upload else None
        method = design.method if design else page.scenario.method
        if method.name not in tally_methods():
            text = f"Tallies cannot be read for this method, {method.title}. Choose another."
            return Screen(self._method_menu(design), topic_lead(page, _QUESTION, text))
        if upload is None or design is None:
            answer = "Open the sheet that you filled in at your points, and see its estimate."
            cards = grid(self._invitation(), columns="1fr")
            return Screen(self._first_sidebar(), (topic_lead(page, _QUESTION, answer), cards))
        design = replace(design, points=page.options.points or design.points)
        context = page.options.level, page.units
        desk.refresh((design.points, context), partial(_estimated, upload, design, *context))
        sheet = preview.preview(desk, upload, _roles(method))
        sidebar = self._sidebar(upload, design)
        if (result := desk.outcome.result) is None:
            top = topic_lead(page, _QUESTION, preview.unread(desk))
            return Screen(sidebar, (top, preview.refusal(desk), grid(sheet, columns="1fr")))
        results = ResultCards(page, design, result, _shown(result, upload))
        main = topic_lead(page, _QUESTION, results.answer()), results.draw(sheet)
        save = controls.button("Your tally's estimates", "export", "estimates", help="As CSV.")
        return Screen(sidebar, main, files=save)

    def _first_sidebar(self) -> Markup:
        """Before a file is open: the design that it will start with, which is the scenario's."""
        page, method = self._page, self._page.scenario.method
        idle = set(method.settings()) - {p.key for p in protocol(method).parameters()}
        return join(
            preview.file_buttons(self.desk, "Open a tally…"),
            controls.button("Example tally", "example", "tally"),
            controls.button("Example with two visits", "example", "survey"),
            self._method_menu(None),
            page.options.points > 0 and page.control("points", "For the file that you open next."),
            controls.more(method_controls(page, leave_out=tuple(idle))),
        )

    def _sidebar(self, upload: Upload, design: TallyDesign) -> Markup:
        page, desk, result = self._page, self.desk, self.desk.outcome.result
        parts = parts_of(result).values() if result else ()
        visited = design.points or max((part.points for part in parts), default=0)
        hint = "Raise it if empty points have no row."
        kinds, roles = ("diameter", "length", "angle"), design_roles(design.method)
        rare = join(
            "area" in roles and preview.entry(desk, "area"),
            preview.entry(desk, "stand_area"),
            "sum_squares" in roles and preview.entry(desk, "size_class"),
        )
        return join(
            preview.file_buttons(self.desk, "Open a tally…"),
            self._method_menu(design),
            self._sizes(upload, design),
            controls.control(Options.points, visited, page.units, hint=hint, action="design"),
            self._shown_menu(upload),
            controls.more(
                self._measured(upload, design.method),
                preview.group_menu(desk, _BY, "visit" in desk.outcome.roles.values()),
                design.control("attribute", page.units),
                page.controls(("level", "precision")),
                preview.reading_controls(desk, design.method.kind, kinds, rare),
            ),
        )

    def _method_menu(self, design: TallyDesign | None) -> Markup:
        """The menu of an open file's method, or else of the scenario's."""
        page = self._page
        if design is None:
            menu = page.control("method", **_method_choices(page.scenario.method))
            return join(page.tabs("stems"), menu)
        menu = design.control("method", page.units, **_method_choices(design.method))
        return join(design.control("stems", page.units, label="Tally of"), menu)

    def _sizes(self, upload: Upload, design: TallyDesign) -> Markup:
        """The method's settings that an estimate needs, and that the file does not give."""
        held = set(self.desk.outcome.roles.values())
        if held & {"area", "expansion"} or upload.choice("area"):
            held.add("radius")
        needed = (p.key for p in protocol(design.method).parameters())
        keys = [key for key in needed if key not in held & _SIZES_IN_FILES]
        confirm = controls.button("Yes, that is how I tallied", "confirm_design")
        return join(
            (design.control(key, self._page.units) for key in keys),
            bool(_unchecked(upload, design).intersection(keys))
            and tag("div.buttons", confirm, data_about=upload.identity),
        )

    def _measured(self, upload: Upload, method: Method[Any]) -> Markup | None:
        """Big BAF, where it applies or has to be switched off again."""
        if not (method.allows_big_baf or upload.choice("big_baf")):
            return None
        text = "Under Big BAF, only the trees that are in with a larger gauge have dbh and height."
        choices = {"yes": "Big BAF"}
        return preview.menu(self.desk, "big_baf", "Measured", text, "Every tree", choices)

    def _shown_menu(self, upload: Upload) -> Markup | None:
        """The menu that chooses a group to look at, if there are groups."""
        result = self.desk.outcome.result
        if not (result and result.groups):
            return None
        names = {name: name[:60] for name in list(parts_of(result))[:MOST_VALUES]}
        choice = Choice("Show", "", "Whose figures and points.", key="tally.shown", choices=names)
        return controls.control(choice, _shown(result, upload), "metric", action="choose")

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
            preview.picker(self.desk, "Open your tally…"),
            actions,
            css="field-intro",
        )


def _shown(result: TallyResult, upload: Upload) -> str:
    """The part that the visitor chose, or else the whole, or else the last visit."""
    parts = parts_of(result)
    usual = next(iter(parts)) if result.estimates else list(result.groups)[-1]
    return upload.shown if upload.shown in parts else usual
