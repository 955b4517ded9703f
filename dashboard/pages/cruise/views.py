"""All the views of one cruise, for a visitor alone and for a student in a room."""

from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from markupsafe import Markup

from cwdcore.survey.surface import Surface
from cwdcore.tallies.cruise import Cruise, Others, Point, held, truth_of, unit_of
from cwdcore.units import conversion, counted, figure, plain_percent
from dashboard.pages.base import Page
from dashboard.pages.cruise.charts import Among, RunningMean
from dashboard.pages.cruise.judging import Judging, PointView
from dashboard.pages.cruise.remembered import remembered
from dashboard.pages.cruise.sheet import sheet_card
from dashboard.pages.cruise.stand_map import StandMap, show_points
from dashboard.pages.cruise.words import asked, found
from dashboard.pages.shared.topics import LONG_TRACT, interval_text
from dashboard.ui.layers import joined
from dashboard.ui.markup import grid, lead, stat, stats
from dashboard.ui.plot_card import Key
from dashboard.ui.scales import amount_name
from dashboard.views.tract_map import MOST_STEMS

INVITATIONS = {
    "hand": "Pick a place on the map, and a crew will sample there.",
    "random": "Press “Next point”, and chance says where to sample.",
    "systematic": "Press “Next point” to visit the crosses on the map.",
}


class Walk(NamedTuple):
    """A cruise under way. It has a `surface` only once the truth is revealed.

    `ahead` are a grid's points that have yet to be visited, and `planned` its size as asked for.
    `awaited` counts the points that a job has yet to tally, which `cruise` lacks.
    """

    cruise: Cruise
    judging: Judging
    pattern: str
    planned: int
    ahead: Sequence[Point] = ()
    surface: Surface | None = None
    awaited: int = 0

    @property
    def recorded(self) -> Cruise:
        """The points that are on the sheet."""
        return self.cruise.first(len(self.cruise) - self.judging.pending)


class CruiseViews:
    """A tap on the map calls the page's ``on_pick``."""

    def __init__(self, page: Page[Any]) -> None:
        self._page, self._map = page, StandMap(page, "pick")
        chart = self._map.chart
        self._ahead, self._gear = chart.dots("ghost", 9, "cross"), chart.line("probe", 1.5)
        self._empty = chart.dots("probe", 9, "square", hollow=True)
        self._full = chart.dots("probe", 9, "square")
        self._here = chart.dots("ink", 13, "x")
        self._point, self._running = PointView(page), RunningMean(page)

    def lead(self, walk: Walk) -> Markup:
        """The cruise's question, and what its points say or else what to do."""
        answer = found(self._page, walk.recorded, walk.surface is not None)
        if walk.awaited:
            answer = f"The crew has yet to tally {counted(walk.awaited, 'point')}."
        elif not answer and walk.judging.pending:
            answer = f"Start with the {walk.cruise.design.stems.kind} near you: which are in?"
        return lead(asked(walk.cruise.design), answer or INVITATIONS[walk.pattern])

    def figures(self, walk: Walk, last: object = None, out_of: int = 0) -> Markup:
        """The headline figures, with one more `last`."""
        cruise, design = walk.recorded, walk.cruise.design
        own, (unit, factor) = cruise.estimate, conversion(unit_of(design), self._page.units)
        truth, interval = ("?", "hidden"), ("–", "takes 2 points")
        if walk.surface:
            verdict = "in your interval" if held(own, truth_of(design)) else "your interval missed"
            amount = f"{figure(factor * truth_of(design))} {unit}"
            truth = amount, verdict if len(cruise) > 1 else ""
        if len(cruise) > 1:
            caution = "no spread seen yet" if own.se <= 1e-9 * own.mean else unit
            interval = interval_text(factor * own.low, factor * own.high), caution
        count = f"{len(cruise)} of {out_of}" if out_of else len(cruise)
        estimate = f"{figure(factor * own.mean)} {unit}" if cruise else "–"
        return stats(
            stat("Points", count, f"{int((cruise.values == 0).sum())} empty" if cruise else ""),
            stat("Estimate", estimate, amount_name(design).lower(), role="estimate"),
            stat(f"{plain_percent(cruise.level)} interval", *interval),
            stat("Truth", *truth),
            last,
            css="cwd-summary",
        )

    def cards(self, walk: Walk, with_sheet: bool) -> Markup:
        """The map, the newest point or the other cruises, and the estimate so far."""
        cruise, surface = walk.recorded, walk.surface
        if surface and len(cruise) > 1 and not walk.judging.pending:
            others = remembered(
                Others.of, surface, walk.pattern, walk.planned, len(cruise), cruise.level
            )
            covered = surface.covered / surface.grid.size
            first = self._page.lazy(Among).card(cruise, others, walk.pattern, covered)
        else:
            first = self._point.card(walk.cruise, walk.judging)
        running = self._running.card(cruise, surface is not None)
        stand, tract = self._stand(walk), cruise.design.tract
        sheet = sheet_card(cruise, self._page.units) if with_sheet else None
        if tract.width > LONG_TRACT * tract.height:
            below = grid(first, grid(running, sheet, columns="1fr"))
            return grid(stand, below, columns="1fr", rows="1fr 1.7fr")
        rows = "1.55fr 1.1fr 0.85fr" if sheet else "1.2fr 1fr"
        return grid(stand, grid(first, running, sheet, columns="1fr", rows=rows))

    def _stand(self, walk: Walk) -> Markup:
        cruise, design, metre = walk.recorded, walk.cruise.design, self._page.scale("m")
        keys = self._map.show(design, walk.surface)
        points, full = np.reshape(cruise.points, (-1, 2)) * metre, cruise.values != 0
        self._empty.show(*points[~full].T)
        self._full.show(*points[full].T)
        show_points(self._ahead, walk.ahead, metre)
        show_points(self._here, walk.cruise.points[-1:], metre)
        self._gear.show(*joined(walk.cruise.tallies[-1].gear if walk.cruise else []) * metre)
        legend = Key("found some", "probe", "fill"), Key("empty", "probe", "square"), *keys
        unit = conversion(unit_of(design), self._page.units)[0]
        title = f"Each point's estimate ({unit})" if walk.surface else "The forest"
        summary = f"The {design.stems.kind}, and {counted(len(cruise), 'point')} visited."
        caption = None
        if len(design.stems) > MOST_STEMS:
            caption = f"Only the {MOST_STEMS:,} thickest {design.stems.kind} are drawn."
        saved_keys = [Key("newest point", "ink", "cross")] if walk.cruise else []
        visits = {"point visited": (cruise.points, cruise.values)}
        note = self._map.note(design, walk.surface)
        if walk.ahead:
            note += " Pale crosses are points that have yet to be visited."
        return self._map.chart.card(
            title,
            summary,
            legend if cruise else keys,
            caption=caption,
            note=note,
            saved_keys=tuple(saved_keys),
            data=partial(self._map.table, design, walk.surface, visits),
        )
