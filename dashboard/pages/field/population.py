"""Your logs or trees: read a file, check it on a map, and make it every page's population."""

from functools import partial
from typing import Any

import numpy as np
from markupsafe import Markup

from cwdcore.errors import InputError, quoted
from cwdcore.files.describe.matching import candidates
from cwdcore.files.describe.sheets import table_of
from cwdcore.files.options import FORMATS, LIMITS, ReadOptions
from cwdcore.files.tables.document import Document
from cwdcore.stems.attributes import ATTRIBUTES
from cwdcore.stems.base import Stems
from cwdcore.survey import bodies
from cwdcore.survey.placing import on_tract
from cwdcore.survey.scenario import STEMS
from cwdcore.survey.tract import Tract
from cwdcore.units import counted, figure
from dashboard.pages.base import Page, Screen
from dashboard.pages.field import dialogue
from dashboard.pages.field.columns import columns_card
from dashboard.pages.field.desk import Desk
from dashboard.pages.field.ground import alterations, on_ground
from dashboard.pages.field.outcome import read
from dashboard.pages.field.upload import SCATTER, Upload
from dashboard.pages.shared.topics import topic_lead
from dashboard.ui import controls
from dashboard.ui.axes import axis_label
from dashboard.ui.elements import Columns
from dashboard.ui.layers import joined
from dashboard.ui.markup import box, grid, join, note, stat, stats, table, tag
from dashboard.ui.pictures import series_table
from dashboard.views.prompt import check_not_hidden
from dashboard.views.settings import unusual
from dashboard.views.tract_map import MOST_STEMS

_HEADLINES = {"logs": ("volume", "length", "carbon"), "trees": ("basal_area", "volume", "carbon")}
_QUESTION = "What is in your own stand?"
_BY = "Give totals for each visit, site, species or class in this column."


def kind_of(document: Document) -> str:
    """Trees if the file has a dbh and no length, and otherwise logs."""
    try:
        header = table_of(document, "logs", None, ReadOptions()).header
    except InputError:
        return "logs"
    found = candidates(header, ("dbh", "diameter", "length", "height", "top_x", "top_longitude"))
    standing = found.keys() & {"dbh", "height"} and found.keys() <= {"dbh", "height", "diameter"}
    return "trees" if standing else "logs"


class Population:
    """The topic."""

    def __init__(self, page: Page[Any]) -> None:
        self._page = page
        self.desk: Desk[Stems] = Desk(page, "stems")

    def _read(self, upload: Upload) -> Stems | None:
        """The file's stems, if it gives any. While it is being read anew, the last that it gave."""
        units = self._page.units
        self.desk.refresh(units, partial(read, upload, finish=lambda stems: stems, units=units))
        return self.desk.outcome.result

    def draw(self) -> Screen:
        """The file if there is one, or else an invitation beside the present population."""
        if (upload := self.desk.upload) is None:
            return self._without_file()
        if (stems := self._read(upload)) is None:
            return self._refused(upload)
        page, desk, scenario = self._page, self.desk, self._page.scenario
        tract, misfit = scenario.tract, None
        if stems != scenario.own:
            try:
                stems, tract = on_ground(scenario, stems, upload)
            except InputError as error:
                tract = Tract.around(stems)
                alone = controls.button("Use them without the boundary", "use", "alone")
                misfit = dialogue.question(str(error), [alone], upload.identity)
        picture = page.lazy(StemMap).card("Map", stems, tract, upload.name)
        sheet = columns_card(desk.outcome, upload, counted(len(stems), stems.noun), stems.notes)
        cards = grid(sheet, grid(picture, self._groups(upload), columns="1fr"))
        inside = on_tract(stems, tract)
        in_use = desk.ready is not None and stems == scenario.own
        warnings = dialogue.warnings(stems.notes)
        main = misfit, warnings, in_use and alterations(page), self._totals(inside, tract)
        answer = self._answer(inside, tract, left_out=len(stems) - len(inside))
        if stems.scattered and upload.tract is None and not tract.cornered:
            answer += " That area is only assumed."
        top = topic_lead(page, _QUESTION, answer)
        return Screen(
            self._sidebar(upload, in_use), (top, main, cards), dialogue.description_saver(desk)
        )

    def _without_file(self) -> Screen:
        page, scenario = self._page, self._page.scenario
        if scenario.own is None:
            title = f"In use now: made-up {scenario.kind}"
            answer = "Open a spreadsheet of your logs or trees, and every page can sample them."
        else:
            title = f"Your {scenario.kind}"
            left_out = page.session.state.design.left_out
            answer = self._answer(scenario.stems, scenario.tract, left_out)
        picture = page.lazy(StemMap).card(title, scenario.stems, scenario.tract)
        cards = grid(self._invitation(), picture)
        examples = (controls.button(f"Example {kind}", "example", kind) for kind in _HEADLINES)
        sidebar = join(
            dialogue.file_buttons(self.desk, "Open a file…"),
            controls.buttons(examples),
            self._back_button(),
            scenario.own is not None and controls.more(self._tract_controls()),
        )
        return Screen(sidebar, (topic_lead(page, _QUESTION, answer), alterations(page), cards))

    def _refused(self, upload: Upload) -> Screen:
        desk = self.desk
        parts, then = desk.outcome.groups.values(), "The population in use has not changed."
        why = dialogue.refusal(desk, "Keep one to use it on every page." if parts else then)
        notes = [text for part in parts for text in part.notes]
        sheet = columns_card(desk.outcome, upload, notes=notes)
        cards = grid(sheet, self._groups(upload), columns="1fr")
        top = topic_lead(self._page, _QUESTION, dialogue.unread(desk))
        main = top, why, dialogue.warnings(notes), cards
        return Screen(self._sidebar(upload, in_use=False), main, dialogue.description_saver(desk))

    def file_in_use(self) -> str:
        """The name of the open file if its stems are those in use, and otherwise nothing."""
        if (upload := self.desk.upload) is None or (stems := self._read(upload)) is None:
            return ""
        own = self._page.scenario.own
        # A boundary may have scattered them anew, so their places tell nothing.
        same = own is not None and np.array_equal(stems.amount("volume"), own.amount("volume"))
        return upload.name if same else ""

    def unused(self) -> Markup | None:
        """For the other topics: a warning if a file is open, and its stems are not those in use."""
        if (upload := self.desk.upload) is None or self.file_in_use():
            return None
        stems, scenario = self._read(upload), self._page.scenario
        if stems is None and not self.desk.outcome.refusal:
            return None
        whose = "made-up" if scenario.own is None else "other"
        text = f"{quoted(upload.name)} is open, but not in use. These are {whose} {scenario.kind}."
        answer = controls.setter("See what the file needs", {"topic": "population"})
        if stems is not None:
            answer = controls.button(f"Use the file's {stems.kind}", "use")
        return dialogue.question(text, [answer], upload.identity)

    def _answer(self, stems: Stems, tract: Tract, left_out: int) -> str:
        page = self._page
        area = page.quantity(tract.hectares, "ha")
        rest = f" Left out: {counted(left_out, stems.noun)} outside it." if left_out else ""
        if page.hidden:
            return f"It has {stems.kind} on {area}, and how much is hidden.{rest}"
        wood = page.quantity(stems.total("volume"), "m³")
        return f"It has {counted(len(stems), stems.noun)} on {area}, with {wood} of wood.{rest}"

    def _back_button(self) -> Markup | None:
        if self._page.scenario.own is None:
            return None
        return controls.button("Back to synthetic stems", "synthetic")

    def _tract_controls(self) -> Markup:
        page = self._page
        return join(
            controls.heading("Tract"),
            page.controls(("tract_width", "tract_height")),
            controls.folded("Its corner and cells", page.controls(("tract_x", "tract_y", "cell"))),
        )

    def _sidebar(self, upload: Upload, in_use: bool) -> Markup:
        desk = self.desk
        holds = STEMS.but(key="kind", label="It holds", help="What the file's rows are.")
        use = controls.button("Use on every page", "use", css="primary", disabled=not desk.ready)
        see = controls.setter("In use: explore it", {"page": "explore"}, css="primary")
        answered = any("by" in answer.options for answer in upload.answers)
        scattering = self._scattering()
        usual = controls.control(holds, upload.kind, "metric", action="kind"), scattering
        return join(
            dialogue.file_buttons(self.desk, "Open a file…"),
            tag("div.buttons", see if in_use else use, data_about=upload.file),
            not upload.editing and usual,
            self._back_button(),
            controls.more(
                upload.editing and usual,
                dialogue.group_menu(desk, _BY, answered),
                dialogue.reading_controls(desk, upload.kind),
                in_use and not scattering and self._tract_controls(),
            ),
        )

    def _scattering(self) -> Markup | None:
        """The area and seed for stems that came without positions, if these did."""
        desk, boxes = self.desk, []
        if not (desk.outcome.result and desk.outcome.result.scattered):
            return None
        for key, p in SCATTER.items():
            field, value = p.but(key=f"{desk.name}.{key}"), p.parse(desk.choice(key) or p.default)
            boxes.append(controls.control(field, value, self._page.units, action="choose"))
        return join(controls.heading("Scattered over"), boxes)

    def _totals(self, stems: Stems, tract: Tract) -> Markup:
        page, figures = self._page, []
        names = _HEADLINES[stems.kind] if page.detailed else ("volume",)
        for name in names:
            label, unit, total = ATTRIBUTES[name].label, ATTRIBUTES[name].unit, stems.total(name)
            both = page.quantity(total, unit), page.quantity(total / tract.hectares, f"{unit}/ha")
            figures.append(page.secret(label, *both))
        return stats(
            stat(stems.kind.capitalize(), f"{len(stems):,}"),
            figures,
            stat("Tract", page.quantity(tract.hectares, "ha"), sides(page, tract)),
        )

    def _groups(self, upload: Upload) -> Markup | None:
        """Each group's totals, if there are groups."""
        page, groups, names = self._page, self.desk.outcome.groups, _HEADLINES[upload.kind]
        if not groups:
            return None
        attributes = [ATTRIBUTES[name] for name in names]
        header = ["Group", upload.kind.capitalize()]
        header += [axis_label(each.label, each.unit, page.units) for each in attributes]

        def totals(stems: Stems) -> list[float]:
            return [stems.total(name) * page.scale(ATTRIBUTES[name].unit) for name in names]

        def shown(stems: Stems) -> list[str]:
            return ["?" if page.hidden else figure(total) for total in totals(stems)]

        def data() -> Columns:
            check_not_hidden(page.hidden)
            full = ([name, len(stems), *totals(stems)] for name, stems in groups.items())
            return dict(zip(header, zip(*full, strict=True), strict=True))

        rows = ([name[:60], f"{len(stems):,}", *shown(stems)] for name, stems in groups.items())
        return box(
            "Totals by group",
            table(header, rows, "Totals by group"),
            css="cwd-group-totals",
            settings=lambda: f"The {upload.kind} of {quoted(upload.name)}.",
            data=data,
        )

    def _invitation(self) -> Markup:
        unit = {key: axis_label("", key, self._page.units) for key in ("m", "cm")}
        sizes = [("1", "6.5", "31", "22"), ("2", "4.0", "20", "12")]
        if self._page.units == "us":
            sizes = [("1", "21", "12", "9"), ("2", "13", "8", "5")]
        header = "Log", f"Length{unit['m']}", f"Butt{unit['cm']}", f"Top{unit['cm']}"
        habits = (
            "Logs need a length and a diameter. Trees need a diameter at breast height (dbh).",
            "Positions are welcome. Without them, the stems are scattered at random.",
            "You see what was assumed, row by row, before anything changes.",
        )
        return box(
            "Try every method on your own stand",
            tag("p", "Open a spreadsheet with one row for each log or tree, such as:"),
            table(header, sizes, "A small example"),
            tag("ul", (tag("li", text) for text in habits)),
            dialogue.picker(self.desk, "Open your file…"),
            note(f"{FORMATS}, up to {LIMITS}."),
            css="field-intro",
        )


class StemMap:
    """The chart."""

    def __init__(self, page: Page[Any]) -> None:
        self._page, self._chart = page, page.chart("stem-map", equal=True)
        self._border = self._chart.line("ghost", 1.5)
        self._logs, self._trees = self._chart.line("stem", 2.2), self._chart.dots("stem", 5)

    def card(self, title: str, stems: Stems, tract: Tract, file: str = "") -> Markup:
        """The map of a `file`'s stems, or else the scenario's. Of very many, a share is drawn."""
        page, metre = self._page, self._page.scale("m")
        step = len(stems) // MOST_STEMS + 1
        ends = bodies.axes(stems.take(slice(None, None, step))).points * metre
        self._logs.show(*(joined(ends) if stems.kind == "logs" else ([], [])))
        self._trees.show(*(ends[:, 0].T if stems.kind == "trees" else ([], [])))
        west, south, east, north = (edge * metre for edge in tract.bounds)
        self._border.show(*tract.outline() * metre)
        self._chart.limits((west, east), (south, north))
        self._chart.labels(*(axis_label(name, "m", page.units) for name in "xy"))
        summary = f"{counted(len(stems), stems.noun)} within {sides(page, tract)}."
        return self._chart.card(
            title,
            summary,
            caption=step > 1 and f"One in {step} is drawn.",
            settings=partial(self._settings, stems, tract, file),
            data=partial(self._table, page.hidden),
        )

    def _settings(self, stems: Stems, tract: Tract, file: str) -> str:
        page = self._page
        which = stems.kind.capitalize() if page.hidden else counted(len(stems), stems.noun)
        source = f" from {quoted(file)}" if file else ""
        parts = [f"{which}{source}, within {sides(page, tract)}"]
        if stems.scattered:
            parts.append("they were not mapped, and lie at random")
        if not file:
            for recipe in page.recipe():
                parts += unusual(recipe, page.units, leave_out=["count"])
        return "; ".join(parts) + "."

    def _table(self, hidden: bool) -> Columns:
        check_not_hidden(hidden)
        series = {"log": self._logs, "tree": self._trees, "boundary": self._border}
        return series_table(series, self._chart.axis("x").label, self._chart.axis("y").label)


def sides(page: Page[Any], tract: Tract) -> str:
    """The tract's size or its boundary, in words."""
    if tract.bounded:
        return f"a boundary of {len(tract.polygon.corners):,} corners"
    return f"{page.quantity(tract.width, 'm')} × {page.quantity(tract.height, 'm')}"
