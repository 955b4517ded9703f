"""Your tally: each point's estimate, and then their mean with its interval."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from markupsafe import Markup

from cwdcore.errors import InputError, Note, quoted
from cwdcore.files.describe.description import INVENTORY
from cwdcore.files.describe.design_headers import design_of
from cwdcore.files.describe.dictionaries import layout_of
from cwdcore.files.describe.roles import design_roles
from cwdcore.files.describe.sheets import table_of
from cwdcore.files.options import ReadOptions
from cwdcore.files.tables.document import Document
from cwdcore.files.writing.tally_exports import template_csv
from cwdcore.methods.base import Method
from cwdcore.methods.registry import METHODS, protocol, tally_methods
from cwdcore.parameters import Choice
from cwdcore.tallies.estimates import TallyResult, estimate_tally
from cwdcore.tallies.wording import piece_noun
from dashboard.pages.base import Page, Screen
from dashboard.pages.field import dialogue
from dashboard.pages.field.columns import columns_card
from dashboard.pages.field.desk import Desk
from dashboard.pages.field.options import Options
from dashboard.pages.field.outcome import MOST_VALUES, ReadResult, read
from dashboard.pages.field.tally_design import TallyDesign, method_menu
from dashboard.pages.field.tally_result import ResultCards, parts_of
from dashboard.pages.field.upload import Upload
from dashboard.pages.shared.design_controls import method_controls
from dashboard.pages.shared.topics import topic_lead
from dashboard.ui import controls
from dashboard.ui.markup import box, grid, join, note, rich, table, tag
from dashboard.views.settings import spelled_out

SIMULATED_POINTS = 20
_QUESTION = "What does your tally say?"
_BY = "Estimate each visit, site, species or class in this column."
_SIZES_IN_FILES = {"transect", "baf", "radius"}
"""The settings that a column can stand in for."""


def _unchecked(upload: Upload) -> list[str]:
    """The sizes that the visitor has neither set for this file, nor given in an answer."""
    answered = {key for each in upload.answers for key in each.options.get("settings", ())}
    return [key for key in upload.design.unstated if key not in answered] if upload.design else []


def _assumed(result: TallyResult) -> set[str]:
    """The method's settings that the estimate needed, and that nothing gave."""
    return {n.facts["setting"] for n in map(Note, result.notes) if n.code == "assumed_size"}


def _estimated(
    upload: Upload, points: int, level: float, units: str, document: Document
) -> ReadResult[TallyResult]:
    named = set()
    with suppress(InputError):
        header = table_of(document, "tally", upload.method, ReadOptions.of(upload.options())).header
        # A column of sizes counts for more than a size that was typed.
        named = {design_of(name).role.replace("area", "radius") for name in header}
    assumed = sorted({*_unchecked(upload), *(named & _SIZES_IN_FILES)})
    estimate = partial(estimate_tally, points=points, level=level)
    given: dict[str, Any] = {"assumed": assumed, "points": points or None, "strict": upload.strict}
    return read(upload, document, estimate, units=units, **given)


class Tallies:
    """The topic."""

    def __init__(self, page: Page[Options]) -> None:
        self._page = page
        self.desk: Desk[TallyResult] = Desk(page, "tally")

    def draw(self) -> Screen:
        """The open file's estimates under its own design, or else an invitation."""
        page, desk, upload = self._page, self.desk, self.desk.upload
        if upload is None:
            return self._without_file()
        design = upload.design
        points = page.options.points or (design.points if design else 0)
        context = points, page.options.level, page.units
        desk.refresh(context, partial(_estimated, upload, *context))
        result, save = self._result(upload), dialogue.description_saver(desk)
        if design is None or self._lacking(upload):
            return self._asking(upload)
        sidebar = self._sidebar(upload, replace(design, points=points))
        if result is None:
            top = topic_lead(page, _QUESTION, dialogue.unread(desk))
            cards = grid(columns_card(desk.outcome, upload), columns="1fr")
            return Screen(sidebar, (top, dialogue.refusal(desk), cards), save)
        results = ResultCards(page, design, result, _shown(result, upload))
        cards = results.draw(columns_card(desk.outcome, upload, result.understood, result.notes))
        main = topic_lead(page, _QUESTION, results.answer()), dialogue.warnings(result.notes), cards
        export = controls.button("Your tally's estimates", "export", "estimates", help="As CSV.")
        return Screen(sidebar, main, (export, save))

    def settings(self) -> str:
        """The open file and how it was tallied, without any size that had no part in the result."""
        upload = self.desk.upload
        if not (upload and upload.design and (result := self._result(upload))):
            return ""
        method, unused = upload.design.method, self._in_file(upload)
        unused |= set(_unchecked(upload)) - _assumed(result)
        values = method.settings()
        sizes = [
            spelled_out(p, values[p.key], self._page.units)
            for p in protocol(method).parameters()
            if p.key not in unused and p.key in values
        ]
        design = "; ".join([method.title, *sizes])
        return f"{quoted(upload.name)}, read as {design}. {result.understood}"

    def _result(self, upload: Upload) -> TallyResult | None:
        """The result. While a file is read anew, the last stands if its design had been said."""
        outcome = self.desk.outcome
        if self.desk.ready or not (outcome.result and outcome.description):
            return outcome.result
        is_same = type(outcome.description.method) is type(upload.method)
        return outcome.result if is_same and not _assumed(outcome.result) else None

    def _in_file(self, upload: Upload) -> set[str]:
        """The sizes that a column or a plot's area stands in for."""
        held = {column.role for column in self.desk.outcome.columns}
        if held & {"area", "expansion"} or upload.choice("area"):
            held.add("radius")
        return held & _SIZES_IN_FILES

    def _lacking(self, upload: Upload) -> list[str]:
        """The sizes without which no figure is shown."""
        outcome, unchecked = self.desk.outcome, _unchecked(upload) if upload.strict else []
        if result := self._result(upload):
            return [key for key in unchecked if key in _assumed(result)]
        if any(column.said_by == INVENTORY for column in outcome.columns):
            return []
        return [key for key in unchecked if key not in self._in_file(upload)]

    def _asking(self, upload: Upload) -> Screen:
        """The question of how the file was tallied, and then that of the method's sizes."""
        page, desk, design = self._page, self.desk, upload.design
        text, fields = "How was it tallied?", [method_menu(upload.method)]
        if design:
            text = "What sizes did your crew use? Type each, or say which column holds it."
            fields += [design.asking(key, page.units) for key in self._lacking(upload)]
            if "area" in design_roles(design.method):
                fields.append(dialogue.entry(desk, "area", "Or its area"))
            fields.append(note(rich(design.method.rule)))
        else:
            if (layout := layout_of(list(desk.outcome.header))) and layout.methods:
                text, name = f"This is {layout.title}. {text}", layout.methods[0]
                fields.insert(0, controls.button(METHODS[name].title, "design", "method", name))
            fields.append(dialogue.description_picker(desk))
        # A file that gives no table is refused whatever the method is.
        why = dialogue.refusal(desk) if not desk.outcome.columns else None
        lead = "That depends on how it was tallied: say so below."
        top = topic_lead(page, _QUESTION, "No table was read yet: see below." if why else lead)
        why = why or dialogue.question(text, fields, upload.file)
        more = controls.more(dialogue.reading_controls(desk, design.method.kind if design else ""))
        sidebar = dialogue.file_buttons(desk, "Open a tally…"), more
        sheet = columns_card(replace(desk.outcome, refusal="", doubted=()), upload)
        return Screen(sidebar, (top, why, grid(sheet, columns="1fr")))

    def _without_file(self) -> Screen:
        """The blank sheet of the scenario's method."""
        page, method = self._page, self._page.scenario.method
        readable = [name for name in tally_methods() if METHODS[name].kind == method.kind]
        titles = {name: METHODS[name].title for name in (*readable, method.name)}
        menu = page.control("method", help=method.rule, label="Blank sheet for", choices=titles)
        if method.name not in readable:
            text = f"Tallies cannot be read for this method, {method.title}. Choose another."
            return Screen((page.tabs("stems"), menu), topic_lead(page, _QUESTION, text))
        idle = set(method.settings()) - {p.key for p in protocol(method).parameters()}
        sidebar = join(
            dialogue.file_buttons(self.desk, "Open a tally…"),
            controls.button("Example tally", "example", "tally"),
            controls.button("Example with two visits", "example", "survey"),
            page.tabs("stems"),
            menu,
            page.options.points > 0 and page.control("points", "For the file that you open next."),
            controls.more(method_controls(page, leave_out=tuple(idle))),
        )
        answer = "Open the sheet that you filled in at your points, and see its estimate."
        cards = grid(self._invitation(), columns="1fr")
        return Screen(sidebar, (topic_lead(page, _QUESTION, answer), cards))

    def _sidebar(self, upload: Upload, design: TallyDesign) -> Markup:
        page, desk, result = self._page, self.desk, self.desk.outcome.result
        parts = parts_of(result).values() if result else ()
        visited = design.points or max((part.points for part in parts), default=0)
        hint = "Raise it if empty points have no row."
        roles, in_file = design_roles(design.method), self._in_file(upload)
        keys = [p.key for p in protocol(design.method).parameters() if p.key not in in_file]
        confirm = controls.button("Yes, that is how I tallied", "confirm_design")
        usual = (
            method_menu(design.method),
            [design.control(key, page.units) for key in keys],
            not upload.strict
            and not set(keys).isdisjoint(_unchecked(upload))
            and tag("div.buttons", confirm, data_about=upload.identity),
            controls.control(Options.points, visited, page.units, hint=hint, action="design"),
            self._shown_menu(upload),
        )
        can_nest = design.method.kind == "trees" and "baf" in roles
        rare = join(
            can_nest and dialogue.entry(desk, "plot_below"),
            (can_nest or "area" in roles) and dialogue.entry(desk, "area"),
            dialogue.entry(desk, "stand_area"),
            dialogue.entry(desk, "stratum_areas"),
            "sum_squares" in roles and dialogue.entry(desk, "size_class"),
        )
        by_visit = any(column.role == "visit" for column in desk.outcome.columns)
        return join(
            dialogue.file_buttons(self.desk, "Open a tally…"),
            not upload.editing and usual,
            controls.more(
                upload.editing and usual,
                self._measured(upload, design.method),
                dialogue.group_menu(desk, _BY, by_visit),
                design.control("attribute", page.units),
                page.controls(("level", "precision")),
                dialogue.reading_controls(desk, design.method.kind, rare),
            ),
        )

    def _measured(self, upload: Upload, method: Method[Any]) -> Markup | None:
        """Big BAF, where it applies or has to be switched off again."""
        if not (method.allows_big_baf or upload.choice("big_baf")):
            return None
        text = "Under Big BAF, only the trees that are in with a larger gauge have dbh and height."
        choices = {"yes": "Big BAF"}
        return dialogue.menu(self.desk, "big_baf", "Measured", text, "Every tree", choices)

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
            dialogue.picker(self.desk, "Open your tally…"),
            actions,
            css="field-intro",
        )


def _shown(result: TallyResult, upload: Upload) -> str:
    """The part that the visitor chose, or else the whole, or else the last visit."""
    parts = parts_of(result)
    usual = next(iter(parts)) if result.estimates else list(result.groups)[-1]
    return upload.shown if upload.shown in parts else usual
