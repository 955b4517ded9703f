"""The first page's map: the tract, what the edge rule gives back, and the crew at its point."""

from typing import Any

import numpy as np
from markupsafe import Markup

from cwdcore.survey.design import Design
from cwdcore.survey.point import PointTally
from cwdcore.survey.surface import Surface
from cwdcore.survey.zones import needles
from cwdcore.units import percent
from dashboard.pages.base import Page
from dashboard.pages.shared.surfaces import quick_surface
from dashboard.pages.shared.tract_map import TractMap, as_line, can_outline, outlines
from dashboard.ui.layers import joined, thinned
from dashboard.ui.plot_card import Key

_GIVEN_BACK = {"mirage": "folded back", "walkthrough": "counted twice"}


def sight_lines(design: Design, tally: PointTally, stem: int | None = None) -> list[Any]:
    """Map paths from the crew to where each tallied stem, or just `stem`, is measured."""
    paths = [
        np.array([t.origin, t.foot]) for t in tally.terms if t.times and stem in (None, t.stem)
    ]
    if design.method.from_line:
        along = np.diff(tally.gear[0], axis=0)[0]
        for origin, foot in paths:
            origin += along * ((foot - origin) @ along) / (along @ along)
    return paths


class CrewMap:
    """Clicking it calls the page's ``on_stand``."""

    def __init__(self, page: Page[Any]) -> None:
        self._page = page
        self.tract = TractMap(page, tap="stand")
        chart = self.tract.chart
        self._given_back = chart.wash("folded")
        self._chosen = chart.line("ink", 2)
        self._gear = chart.line("probe", 1.8)
        self._lit_logs = chart.line("probe", 4.5)
        self._lit_trees = chart.dots("probe", 8)
        self._sights = chart.line("probe", 2)
        self._crew = chart.dots("ink", 10, hollow=True)

    def card(
        self, surface: Surface, tally: PointTally | None, stem: int | None, tools: object
    ) -> Markup:
        """Draw the map, and return its card."""
        page, design, metre = self._page, surface.design, self._page.scale("m")
        zones = page.options.zones and can_outline(design)
        self.tract.show(surface, zones)
        one = [] if stem is None else outlines(design, design.layout.take(np.array([stem])))
        self._chosen.show(*as_line(one) * metre)
        self._show_crew(surface, tally, metre)
        given_back = self._show_given_back(surface, metre)
        kind, (west, south, east, north) = design.stems.kind, design.tract.bounds
        rising = " · uphill ↑" if design.incline.slope else ""
        self.tract.chart.labels(f"x ({self.tract.length_unit}){rising}")
        legend = (
            Key(kind, "stem", "line" if kind == "logs" else "dot"),
            Key("zones", "zone") if zones else None,
            Key(given_back, "folded", "fill") if given_back else None,
        )
        summary = (
            f"{len(design.stems):,} {kind} on {page.quantity(east - west, 'm')} by "
            f"{page.quantity(north - south, 'm')}. Their zones cover "
            f"{percent(surface.covered / surface.grid.size)} of the points, and the highest "
            f"estimate is {page.quantity(surface.max, surface.unit)}."
        )
        title = f"Sampling surface ({self.tract.unit})"
        return self.tract.chart.card(title, summary, legend, tools=tools)

    def _show_crew(self, surface: Surface, tally: PointTally | None, metre: float) -> None:
        if tally is None:
            for layer in (self._gear, self._lit_logs, self._lit_trees, self._sights, self._crew):
                layer.clear()
            return
        lit = needles(surface.design)[[term.stem for term in tally.terms if term.times]] * metre
        logs = surface.design.stems.kind == "logs"
        self._lit_logs.show(*joined(lit if logs else []))
        self._lit_trees.show(*(([], []) if logs else lit[:, 0].T))
        self._gear.show(*joined(tally.gear) * metre)
        self._sights.show(*joined(sight_lines(surface.design, tally)) * metre)
        places = {(tally.x, tally.y), *(term.origin for term in tally.terms if term.times)}
        self._crew.show(*np.array(sorted(places)).T * metre)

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
