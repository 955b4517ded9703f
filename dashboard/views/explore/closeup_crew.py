"""The person beside a log in its close-up, with the tape, gauge or line that decides."""

from typing import cast

import numpy as np

from cwdcore.arrays import Floats
from cwdcore.methods.base import LogMethod
from cwdcore.survey.design import Design
from cwdcore.survey.sighting import Sight
from dashboard.ui.chart import Chart, Span
from dashboard.ui.layers import joined
from dashboard.ui.plot_card import Key
from dashboard.views.explore.log_layers import Turn
from dashboard.views.explore.person import person
from dashboard.views.explore.stance import Stance

_HEIGHT = 0.45
"""The person's height, as a share of half the picture's shorter side."""
_TOOLS = {
    "tape": "measuring tape",
    "gauge": "line of sight",
    "angle": "lines of sight",
    "line": "your line",
}


class LogCrew:
    """Dragging the person calls the page's ``on_step``.

    Attributes
    ----------
    key : Key or None
        The legend's entry for what the person is using.
    """

    def __init__(self, chart: Chart) -> None:
        self._critical, self._sights = chart.line("probe", 5), chart.line("probe", 1.5, "dashed")
        self._gear, self._tape = chart.line("probe", 2), chart.line("probe", 3.5)
        self._too_far, self._person = chart.line("muted", 2, "dotted"), chart.area("ink", 1)
        self._feet = chart.handles("step", follow=[self._gear, self._person])
        self.key: Key | None = None

    def show(
        self,
        design: Design,
        stem: int,
        stance: Stance | None,
        half: float,
        frame: Span,
        turned: Turn,
    ) -> Sight | None:
        """Draw the person, and return what they see of the log; nothing if they are far from it.

        `half` is half the log's length in the picture, and `frame` half the picture's size.
        """
        if stance is None:
            self._clear()
            return None
        seen = stance.seen
        here, aim = turned(np.array([seen.origin, seen.aim]))
        if seen.verdict == "out" and (np.abs(here) > 1.6 * np.array(frame)).any():
            self._clear()
            return None
        height = _HEIGHT * min(frame)
        self._person.show(*person(here[0], here[1], height, height))
        self._feet.show(here, ["The crew"])
        shift = 0 if design.method.from_line else seen.origin - (stance.x, stance.y)
        self._gear.show(*joined([turned(path + shift) for path in stance.gear]))
        self.key = Key(_TOOLS[seen.test], "probe") if seen.test in _TOOLS else None
        rays, beyond = _rays(seen, here, aim, half)
        if self._show_critical(design, stem, seen, turned):
            rays, self.key = [], Key("length to measure", "probe")
        self._tape.show(*joined(rays))
        self._too_far.show(*joined(beyond))
        return seen

    def _clear(self) -> None:
        self.key = None
        for part in (self._critical, self._sights, self._gear, self._tape, self._too_far):
            part.clear()
        self._person.clear()
        self._feet.clear()

    def _show_critical(self, design: Design, stem: int, seen: Sight, turned: Turn) -> bool:
        """What a gauge marks off on the log, with the lines of sight to its ends, if anything."""
        one, stretches, sights = design.layout.alone(stem), [], []
        if seen.verdict != "out":
            u, v = (float(at[0]) for at in one.to_frame(seen.origin[0], seen.origin[1]))
            for ends in cast(LogMethod, design.method).critical(one, u, v):
                first, last = turned(np.column_stack(one.to_map(*ends.T)))
                stretches.append(np.array([first, last]))
                sights.append(np.array([first, turned(seen.origin), last]))
        self._critical.show(*joined(stretches))
        self._sights.show(*joined(sights))
        return bool(stretches)


def _rays(seen: Sight, here: Floats, aim: Floats, half: float) -> tuple[list[Floats], list[Floats]]:
    """The paths between the person and the log, as far as the limit; and those beyond it."""
    if seen.test == "angle":
        return [np.array([(-half, 0), here, (half, 0)])], []
    if seen.test in ("tape", "gauge"):
        end = aim + (here - aim) * min(1, seen.limit / max(seen.reading, 1e-12))
        return [np.array([aim, end])], [np.array([end, here])] if seen.reading > seen.limit else []
    return [], []
