"""A map of stems and their tract, without any method."""

from typing import Any

from markupsafe import Markup

from cwdcore.stems.base import Stems
from cwdcore.survey import bodies
from cwdcore.survey.tract import Tract
from cwdcore.units import counted
from dashboard.pages.base import Page
from dashboard.pages.shared.tract_map import MOST_STEMS
from dashboard.ui.axes import axis_label
from dashboard.ui.layers import joined


class StemMap:
    """The chart."""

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
        summary = f"{counted(len(stems), stems.noun)} within {sides(page, tract)}."
        return self._chart.card(title, summary, caption=step > 1 and f"One in {step} is drawn.")


def sides(page: Page[Any], tract: Tract) -> str:
    """The tract's size or its boundary, in words."""
    if tract.bounded:
        return f"a boundary of {len(tract.polygon.corners):,} corners"
    return f"{page.quantity(tract.width, 'm')} × {page.quantity(tract.height, 'm')}"
