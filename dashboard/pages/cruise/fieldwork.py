"""Tallying a cruise's points: at once, or as a job where that would hold up a redraw."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from cwdcore.survey.design import Design
from cwdcore.tallies.cruise import Cruise, Point
from dashboard.pages.base import Page

_QUICK_POINTS = 20_000_000
"""New points × the design's stem-cell pairs. Up to this they take about a tenth of a second."""
_QUICK_WEIGHTS = 400_000
"""The stem-cell pairs up to which the edge's weights, which the first point needs, are as quick."""


class Fieldwork:
    """Caches the tallies of the last cruise, so that each point is tallied once."""

    def __init__(self, page: Page[Any]) -> None:
        self._page = page
        self._known: Cruise | None = None

    def cruise(self, points: Sequence[Point], level: float) -> Cruise:
        """The cruise of `points`; or of the first few alone, while a job tallies the others."""
        design = self._page.session.state.design
        known = self._known if self._known and self._known.design is design else Cruise(design)
        tallied = set(known.points)
        new = [point for point in points if point not in tallied]
        if not _is_slow(design, len(new)):
            known = known.along(points)
        elif done := self._page.job(
            "points", (design, tuple(points)), partial(known.along, points), "Visiting the points"
        ):
            known = done
        else:
            return replace(known.along(points[: points.index(new[0])]), level=level)
        self._known = known
        return replace(known, level=level)


def _is_slow(design: Design, new_points: int) -> bool:
    if new_points and not design.weighed and design.pairs > _QUICK_WEIGHTS:
        return True
    return new_points * design.pairs > _QUICK_POINTS
