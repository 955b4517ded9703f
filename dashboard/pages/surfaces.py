"""Surfaces for live pages: shared between visitors, and coarse while a large one is on its way."""

import math
from typing import NamedTuple

from cwdcore.budget import OverBudgetError
from cwdcore.cache import SharingCache
from cwdcore.survey.design import Design
from cwdcore.survey.scenario import Scenario
from cwdcore.survey.surface import Progress, Surface
from dashboard.pages.services import Services

_BLINK = 400_000
"""The work, in stem-cell pairs, that is done within a redraw, and not as a job."""


def _size(surface: Surface) -> int:
    """At least 2 MB, so that few small ones are kept: fresh memory costs more than they save."""
    held = surface.values.nbytes + surface.nonzero.nbytes + 2 * surface.design.stems.nbytes
    return max(held, 2 << 20)


_SURFACES: SharingCache[Surface] = SharingCache(96 << 20, _size)


class Live(NamedTuple):
    """A surface to draw now, and whether it is a coarse stand-in for the exact one."""

    surface: Surface
    coarse: bool


def _work(design: Design) -> float:
    return design.pairs + design.grid.size / 4


def _coarse(design: Design) -> Design:
    """The design on cells large enough to be quick. The tract grows to a whole number of them."""
    tract = design.tract
    cell = tract.cell * math.ceil(math.sqrt(2 * _work(design) / _BLINK))
    coarse = tract.with_cell(cell)
    return Design(
        design.stems, coarse, design.method, design.rules, design.seed, None, design.left_out
    )


def quick_surface(scenario: Scenario, design: Design) -> Live:
    """The scenario's surface if it is quick or already made, and otherwise a coarse one."""
    if _work(design) <= _BLINK or scenario in _SURFACES:
        return Live(_SURFACES.get(scenario, lambda: Surface(design)), False)
    return Live(_SURFACES.get((scenario, "coarse"), lambda: Surface(_coarse(design))), True)


def live_surface(session: Services) -> Live:
    """As `quick_surface`, with a job for the exact one unless a slider is being dragged."""
    scenario, design = session.state.scenario, session.state.design

    def exact(progress: Progress) -> Surface:
        design.weigh(progress)
        surface = _SURFACES.get(scenario, lambda: Surface(design, progress))
        # Each of these reads every cell or stem, which a redraw would do while others wait.
        for figure in ("nonzero", "covered", "mean", "sd", "max", "longest_search"):
            progress(1)
            getattr(surface, figure)
        return surface

    if _work(design) > _BLINK and scenario not in _SURFACES and not session.dragging:
        try:
            if ready := session.job("surface", scenario, exact, "Exact surface"):
                return Live(ready, False)
        except OverBudgetError as error:
            session.say(f"This is only a coarse preview. {error}", "error")
    return quick_surface(scenario, design)
