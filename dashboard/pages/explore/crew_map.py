"""The first page's map: the tract, what the edge rule gives back, and the crew at its point."""

from functools import cache, lru_cache
from typing import Any

import numpy as np
from markupsafe import Markup

from cwdcore.arrays import Floats
from cwdcore.stems.editing import origin_of
from cwdcore.survey.design import Design
from cwdcore.survey.point import PointTally
from cwdcore.survey.surface import Surface
from cwdcore.survey.zones import needles, on_map, rings_of
from cwdcore.units import counted
from dashboard.pages.base import Page
from dashboard.pages.explore.crew_layers import CrewLayers
from dashboard.pages.explore.summary import share_of_points
from dashboard.pages.shared.topics import Prompt
from dashboard.pages.shared.tract_map import TractMap, as_line, roomy_top
from dashboard.pages.surfaces import quick_surface
from dashboard.ui.layers import thinned
from dashboard.ui.markup import join, tag, unbroken
from dashboard.ui.plot_card import Key, icon

_FEW = 40
"""On the whole of so small a map, the outlines of more zones would only blur their colours."""
_GIVEN_BACK = {"mirage": "folded back", "walkthrough": "counted twice", "weights": "weighted up"}


@cache
def _tools(noun: str, chosen: bool, undo: bool, redo: bool) -> Markup:
    return join(
        icon("add", f"Add a {noun}", "add_stem", "A"),
        icon("delete", f"Delete the chosen {noun}", "delete_stem", "Delete", not chosen),
        icon("undo", "Undo", "undo", disabled=not undo, help="Ctrl+Z"),
        icon("redo", "Redo", "redo", disabled=not redo, help="Ctrl+Y"),
    )


@lru_cache(maxsize=64)
def _caption(size: str, noun: str, colours: bool, sloping: bool) -> Markup:
    """How to read the map, in the place of its axes."""
    ground = f"From above, {unbroken(size)}{', uphill at the top' if sloping else ''}. "
    reading = (
        f"Each {noun} that you count stands for others that you miss. Colour is a point's "
        "estimate for the whole forest (the sampling surface). "
    )
    blank = "Blank points say 0. "
    return join(
        (tag("em", words) for words in (ground, reading if colours else "", blank) if words),
        tag("b", "Click to stand there."),
    )


def _name(design: Design, stem: int) -> str:
    return f"{design.stems.noun} {str(design.stems.id[stem])[:24]}"


def shows_tools(page: Page[Any]) -> bool:
    """Whether to offer the tools that edit a stand. An empty or an edited one is being built."""
    scenario = page.scenario
    return page.detailed or not len(scenario.stems) or origin_of(scenario.own) is not None


class CrewMap:
    """Its clicks, handles and buttons call the methods of `EditHandlers`."""

    def __init__(self, page: Page[Any]) -> None:
        self._page = page
        self.tract = tract = TractMap(page, tap="stand", zoom=True, corners="boundary")
        chart = tract.chart
        self._given_back = chart.wash("folded")
        self._chosen = chart.line("ink", 2)
        self._peak = chart.dots("miss", 9, "triangle")
        self._crew, self._prompt = CrewLayers(chart), Prompt(chart)
        self._stems = chart.handles("move_stem", follow=[tract.zones, tract.logs, tract.trees])
        self._middle = chart.handles("move_chosen", shape="unseen", follow=[self._chosen])
        self._ends = {
            end: chart.handles(f"move_{end}", follow=[self._chosen], motion="swing")
            for end in ("butt", "top")
        }
        self._needles: tuple[object, Floats] = None, np.empty(0)

    def card(
        self, surface: Surface, tally: PointTally | None, stem: int | None, tools: object
    ) -> Markup:
        """Draw the map, and return its card."""
        page, design, metre = self._page, surface.design, self._page.scale("m")
        chart, colours = self.tract.chart, page.options.colours
        apart = len(design.stems) <= _FEW or chart.window is not None
        self.tract.show(surface, page.options.zones and (apart or page.detailed), colours)
        axes = page.options.axes or bool(page.session.lesson_step)
        chart.show_axes(axes)
        self._show_handles(design, stem, metre)
        crew = self._crew.show(design, tally, metre)
        given_back = self._show_given_back(surface, metre)
        west, south, east, north = design.tract.bounds
        invitation = f"Press + on the left to add a {design.stems.noun}" if stem is None else ""
        self._prompt.show((west + east) / 2 * metre, (south + north) / 2 * metre, invitation)
        rising = " · uphill ↑" if design.incline.slope else ""
        chart.labels(f"x ({self.tract.length_unit}){rising}")
        unusual = [*crew, Key(given_back, "folded", "fill")] if given_back else list(crew)
        legend = self._legend(design, stem, [*unusual, *self._show_peak(surface, metre)])
        size = f"{page.quantity(east - west, 'm')} by {page.quantity(north - south, 'm')}"
        size = page.quantity(design.tract.hectares, "ha") if design.tract.bounded else size
        summary = (
            f"{counted(len(design.stems), design.stems.noun)} on {size}. Their "
            f"zones cover {share_of_points(surface.covered / surface.grid.size)} of the points, "
            f"and the highest estimate is {page.quantity(surface.max, surface.unit)}."
        )
        title = (
            f"Every point's estimate ({self.tract.unit})" if colours else "The tract, from above"
        )
        caption = None
        if not axes:
            caption = _caption(size, design.stems.noun, colours, design.incline.slope > 0)
        can_undo, can_redo = page.session.can_undo(), page.session.can_undo(1)
        beside = _tools(design.stems.noun, stem is not None, can_undo, can_redo)
        return chart.card(title, summary, legend, tools=tools, caption=caption, beside=beside)

    def _legend(self, design: Design, stem: int | None, unusual: list[Key]) -> list[Key]:
        """The head has room for three keys, so the `unusual` ones push the usual ones out."""
        page, kind, outlined = self._page, design.stems.kind, self.tract.outlined
        if self.tract.buffered:
            unusual = [*unusual, Key("buffer", "ghost", "wash")]
        if len(unusual) > 1:
            return unusual
        usual = [Key(kind, "stem", "line" if kind == "logs" else "dot")]
        if outlined and page.options.colours and not unusual:
            usual.append(Key("zones", "zone"))
        if stem is not None and not (outlined or page.detailed):
            usual.append(Key(join(_name(design, stem), "'s zone"), "ink"))
        return usual + unusual

    def _show_peak(self, surface: Surface, metre: float) -> list[Key]:
        """Point at a spike, which is too few cells to be seen by its colour."""
        if surface.max < 2 * roomy_top(surface):
            self._peak.clear()
            return []
        x, y = surface.grid.points(np.array([surface.values.argmax()]))
        self._peak.show(x * metre, y * metre)
        return [Key("spike", "miss", "triangle")]

    def _show_handles(self, design: Design, stem: int | None, metre: float) -> None:
        logs = design.stems.kind == "logs"
        self._stems.show_paths(self.tract.logs if logs else self.tract.trees, len(design.stems))
        for handles in (self._middle, *self._ends.values()):
            handles.clear()
        if stem is None:
            self._chosen.clear()
            return
        zone = on_map(design.layout.alone(stem), rings_of(design, stem))
        self._chosen.show(*as_line(zone) * metre)
        if self._needles[0] != (lying := (id(design.stems), design.stems, design.incline)):
            self._needles = lying, needles(design)
        ends = self._needles[1][stem] * metre
        name = _name(design, stem)
        middle = design.stems.x[stem] * metre, design.stems.y[stem] * metre
        self._middle.show(middle, [f"Move {name}"])
        if not (logs and shows_tools(self._page)):
            return
        for i, (end, handles) in enumerate(self._ends.items()):
            handles.show(ends[i], [f"Turn or stretch {name} by its {end}"], ends[1 - i])

    def _show_given_back(self, surface: Surface, metre: float) -> str:
        """Wash the cells that are higher than they would be with no edge rule."""
        label = _GIVEN_BACK.get(surface.design.rules.edge, "")
        if label:
            ignoring = self._page.scenario.change(edge="none")
            plain = quick_surface(ignoring, ignoring.design()).surface
            if (
                plain.grid == surface.grid
                and (more := surface.values > plain.values * 1.000001).any()
            ):
                west, south, east, north = (edge * metre for edge in surface.bounds)
                cells = np.where(thinned(more, 720), 1, np.nan)
                self._given_back.paint(cells, (west, south, east, north), 1)
                return label
        self._given_back.clear()
        return ""
