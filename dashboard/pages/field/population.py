"""Your logs or trees: read a file, check it on a map, and make it every page's population."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from markupsafe import Markup

from cwdcore.cache import cached_property
from cwdcore.errors import InputError, warnings_first
from cwdcore.files.meaning.matching import candidates
from cwdcore.files.meaning.populations import LOG_ROLES, TREE_ROLES
from cwdcore.files.meaning.positions import SCATTERED
from cwdcore.files.options import FORMATS, LIMITS, MAX_BYTES, Reading
from cwdcore.files.overlay import overlaid
from cwdcore.files.reading import read_logs, read_trees, table_of
from cwdcore.files.tables.document import Document
from cwdcore.stems.attributes import ATTRIBUTES
from cwdcore.stems.base import Stems
from cwdcore.survey import bodies
from cwdcore.survey.placing import on_tract
from cwdcore.survey.scenario import STEMS, Scenario
from cwdcore.survey.tract import Tract
from cwdcore.units import counted, figure
from dashboard.pages.base import Page
from dashboard.pages.field import preview
from dashboard.pages.field.topic import Topic
from dashboard.pages.field.upload import SCATTER, Desk, Upload, read
from dashboard.pages.shared.topics import secret
from dashboard.pages.shared.tract_map import MOST_STEMS
from dashboard.ui import controls
from dashboard.ui.axes import axis_label
from dashboard.ui.layers import joined
from dashboard.ui.markup import box, grid, join, lead, note, stat, stats, table, tag

_READERS: dict[str, tuple[tuple[str, ...], Callable[..., Stems]]] = {
    "logs": (LOG_ROLES, read_logs),
    "trees": (TREE_ROLES, read_trees),
}
_HEADLINES = {"logs": ("volume", "length", "carbon"), "trees": ("basal_area", "volume", "carbon")}
_QUESTION = "What is in your own stand?"
_BY = "Give totals for each visit, site, species or class in this column."


def kind_of(document: Document) -> str:
    """Trees if the file has a dbh and no length, and otherwise logs."""
    try:
        header = table_of(document, "logs", LOG_ROLES, Reading()).header
    except InputError:
        return "logs"
    found = candidates(header, ("dbh", "diameter", "length", "height", "top_x", "top_longitude"))
    standing = found.keys() & {"dbh", "height"} and found.keys() <= {"dbh", "height", "diameter"}
    return "trees" if standing else "logs"


def with_stems(scenario: Scenario, own: Stems | None, tract: Tract | None = None) -> Scenario:
    """The same design, as far as it applies, on `own` stems or on synthetic ones."""
    same_kind = own is None or own.kind == scenario.kind
    design = {"method": scenario.method.name, **scenario.method.settings()} if same_kind else {}
    rules = scenario.rules.settings()
    if not same_kind:
        del rules["attribute"]
    ground = {**(tract.settings() if tract else {}), "slope": scenario.tract.slope}
    return Scenario.of(own, **design, **rules, **ground)


def on_ground(scenario: Scenario, stems: Stems, upload: Upload) -> tuple[Stems, Tract]:
    """New stems and their tract: the one that `upload` asks for, or the visitor's own boundary if
    it holds any of them, or else one that fits them."""
    if (asked := upload.tract) is None and scenario.tract.cornered:
        with suppress(InputError):
            moved, tract = overlaid(stems, scenario.tract, upload.seed)
            if tract.holds(moved.x, moved.y).any():
                return moved, tract
    return stems, asked or Tract.around(stems)


class StemMap:
    """Stems and their tract, without any method."""

    def __init__(self, page: Page[Any]) -> None:
        self._page, self._chart = page, page.chart("stem-map", equal=True)
        self._border = self._chart.line("ghost", 1.5)
        self._logs, self._trees = self._chart.line("stem", 2.2), self._chart.dots("stem", 5)

    def card(self, title: str, stems: Stems, tract: Tract) -> Markup:
        """The map. Of very many stems, an even share is drawn."""
        page, metre = self._page, self._page.scale("m")
        step = len(stems) // MOST_STEMS + 1
        ends = bodies.axes(stems.take(slice(None, None, step))).points * metre
        self._logs.show(*(joined(ends) if stems.kind == "logs" else ([], [])))
        self._trees.show(*(ends[:, 0].T if stems.kind == "trees" else ([], [])))
        west, south, east, north = (edge * metre for edge in tract.bounds)
        self._border.show(*tract.outline() * metre)
        self._chart.limits((west, east), (south, north))
        self._chart.labels(*(axis_label(name, "m", page.units) for name in "xy"))
        summary = f"{counted(len(stems), stems.noun)} within {_sides(page, tract)}."
        return self._chart.card(title, summary, caption=step > 1 and f"One in {step} is drawn.")


def _sides(page: Page[Any], tract: Tract) -> str:
    if tract.bounded:
        return f"a boundary of {len(tract.polygon.corners):,} corners"
    return f"{page.quantity(tract.width, 'm')} × {page.quantity(tract.height, 'm')}"


class Population:
    """The topic. `kind` is what the file is read as."""

    def __init__(self, page: Page[Any]) -> None:
        self._page = page
        self.desk: Desk[Stems] = Desk(page, "stems")
        self.kind = "logs"
        self.ready: Stems | None = None
        self._shown: Stems | None = None

    @cached_property
    def _map(self) -> StemMap:
        return StemMap(self._page)

    def draw(self) -> Topic:
        """The file if there is one, or else an invitation beside the present population."""
        desk, scenario, kind = self.desk, self._page.scenario, self.kind
        roles, reader = _READERS[kind]
        fresh = desk.refresh(kind, partial(read, kind=kind, roles=roles, reader=reader))
        self.ready = desk.outcome.result if fresh else None
        if desk.upload is None:
            if scenario.own is None:
                title = f"In use now: made-up {scenario.kind}"
                answer = "Open a spreadsheet of your logs or trees, and every page can sample them."
            else:
                title = f"Your {scenario.kind}"
                answer = self._answer(scenario.stems, scenario.tract)
            cards = grid(self._invitation(), self._map.card(title, scenario.stems, scenario.tract))
            return Topic(lead(_QUESTION, answer), self._sidebar(), cards)
        if (stems := desk.outcome.result) is None:
            parts, then = desk.outcome.groups.values(), "The population in use has not changed."
            why = preview.refusal(desk, "Keep one to use it on every page." if parts else then)
            doubts = preview.understood("", warnings_first(n for g in parts for n in g.notes))
            cards = grid(preview.preview(desk, roles), self._groups(), columns="1fr")
            return Topic(
                lead(_QUESTION, preview.unread(desk)), self._sidebar(), (why, doubts, cards)
            )
        tract = scenario.tract
        if stems != scenario.own:
            stems, tract = on_ground(scenario, stems, desk.upload)
        self._shown = stems
        below = grid(
            preview.notes_box(stems.notes), self._map.card("Map", stems, tract), columns="3fr 2fr"
        )
        above = preview.preview(desk, roles)
        if groups := self._groups():
            above = grid(above, groups)
        cards = grid(above, below, columns="1fr", rows="4fr 5fr")
        warnings = preview.understood("", stems.notes)
        inside = on_tract(stems, tract)
        main = warnings, self._totals(inside, tract), cards
        return Topic(lead(_QUESTION, self._answer(inside, tract)), self._sidebar(), main)

    def _answer(self, stems: Stems, tract: Tract) -> str:
        page = self._page
        area = page.quantity(tract.hectares, "ha")
        if page.hidden:
            return f"It has {stems.kind} on {area}, and how much is hidden."
        wood = page.quantity(stems.total("volume"), "m³")
        return f"It has {counted(len(stems), stems.noun)} on {area}, with {wood} of wood."

    def _sidebar(self) -> Markup:
        page, own = self._page, self._page.scenario.own
        picker = controls.upload("Open a file…", "stems_file", MAX_BYTES, preview.ACCEPT)
        in_use = own is not None and (
            self.desk.upload is None or (self.ready is not None and self._shown == own)
        )
        tract = join(
            controls.heading("Tract"),
            page.controls(("tract_width", "tract_height")),
            controls.folded("Its corner and cells", page.controls(("tract_x", "tract_y", "cell"))),
        )
        back = own is not None and controls.button("Back to synthetic stems", "synthetic")
        if self.desk.upload is None:
            examples = (controls.button(f"Example {k}", "example", k) for k in _READERS)
            return join(picker, controls.buttons(examples), back, in_use and controls.more(tract))
        holds = STEMS.but(key="kind", label="It holds", help="What the file's rows are.")
        use = controls.button("Use on every page", "use", css="primary", disabled=not self.ready)
        answered = any("by" in answer.options for answer in self.desk.upload.answers)
        unset = "Visit" if answered else "Nothing"
        see = controls.setter("In use: explore it", {"page": "explore"}, css="primary")
        scattering, columns = self._scattering(), preview.columns_of(self.desk)
        return join(
            controls.buttons(picker, controls.button("Close", "close_file", "stems")),
            see if in_use else use,
            controls.control(holds, self.kind, "metric", action="kind"),
            scattering,
            back,
            controls.more(
                preview.menu(self.desk, "by", "Group by", _BY, unset, columns),
                preview.reading_controls(self.desk, self.kind),
                in_use and not scattering and tract,
            ),
        )

    def _scattering(self) -> Markup | None:
        """The area and seed for stems that came without positions, if these did."""
        upload, stems = self.desk.upload, self.desk.outcome.result
        if not (upload and stems and any(SCATTERED in text for text in stems.notes)):
            return None
        boxes = (
            controls.control(
                p.but(key=f"{self.desk.name}.{key}"),
                p.parse(upload.choice(key) or p.default),
                self._page.units,
                action="choose",
            )
            for key, p in SCATTER.items()
        )
        return join(controls.heading("Scattered over"), boxes)

    def _totals(self, stems: Stems, tract: Tract) -> Markup:
        page, figures = self._page, []
        names = _HEADLINES[stems.kind] if page.detailed else ("volume",)
        for name in names:
            label, unit, total = ATTRIBUTES[name].label, ATTRIBUTES[name].unit, stems.total(name)
            both = page.quantity(total, unit), page.quantity(total / tract.hectares, f"{unit}/ha")
            figures.append(secret(page, label, *both))
        return stats(
            stat(stems.kind.capitalize(), f"{len(stems):,}"),
            figures,
            stat("Tract", page.quantity(tract.hectares, "ha"), _sides(page, tract)),
        )

    def _groups(self) -> Markup | None:
        """Each group's totals, if there are groups."""
        page, groups, names = self._page, self.desk.outcome.groups, _HEADLINES[self.kind]
        if not groups:
            return None
        attributes = [ATTRIBUTES[name] for name in names]
        header = ["Group", self.kind.capitalize()]
        header += [axis_label(each.label, each.unit, page.units) for each in attributes]

        def totals(stems: Stems) -> list[str]:
            shown = (stems.total(name) * page.scale(ATTRIBUTES[name].unit) for name in names)
            return ["?" if page.hidden else figure(total) for total in shown]

        rows = ([name[:60], f"{len(stems):,}", *totals(stems)] for name, stems in groups.items())
        return box("Totals by group", table(header, rows, "Totals by group"))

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
            controls.upload("Open your file…", "stems_file", MAX_BYTES, preview.ACCEPT),
            note(f"{FORMATS}, up to {LIMITS}."),
            css="field-intro",
        )

    def switch(self, kind: str) -> None:
        """Read the file as the other kind of stem."""
        self.kind = STEMS.parse(kind)
        if self.desk.upload:
            self.desk.put(replace(self.desk.upload, mapping=()))
