"""What the first page does when the visitor clicks, drags, adds or deletes."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from cwdcore.parameters import Parameter, Setting
from cwdcore.survey import bodies
from cwdcore.survey.point import tally_at
from cwdcore.survey.scenario import Scenario
from cwdcore.survey.zones import needles
from dashboard.pages.explore import focus, stand
from dashboard.pages.explore.options import Options
from dashboard.pages.services import Settings
from dashboard.pages.shared.corners import MovesCorners
from dashboard.views.explore.crew_map import CrewMap
from dashboard.views.explore.stance import cell_centre

_CLICK = 5
"""Pixels by which a click may miss a stem."""


class EditHandlers(MovesCorners[Options]):
    """Places from the browser are in the units shown."""

    _map: CrewMap

    derived_keys = frozenset(stand.KEYS)

    @classmethod
    def derived(cls, state: Settings) -> Mapping[str, tuple[Parameter[Any], Setting]]:
        stem = focus.chosen_stem(state)
        return {} if stem is None else stand.settings(state.scenario.stems.alone(stem))

    @classmethod
    def edited(
        cls, state: Settings, changes: Mapping[str, Any]
    ) -> tuple[Scenario, dict[str, object]]:
        stem = focus.chosen_stem(state) or 0
        return stand.changed(state.scenario, stem, changes), {"stem": stem + 1}

    def _metres(self, x: float, y: float) -> tuple[float, float]:
        return x / self.scale("m"), y / self.scale("m")

    def _edit(self, index: int | None = None, **wanted: float) -> None:
        """Change the stem with that index, or the chosen one, if it is still there."""
        index = focus.chosen_stem(self.session.state) if index is None else index
        if index is not None and 0 <= index < len(self.scenario.stems):
            self.session.change(stem=index + 1, **stand.within_limits(self.scenario.kind, **wanted))

    # The crew

    def on_stand(self, x: float, y: float, pixel: float) -> None:
        """Stand where the map was clicked, and look at the stem clicked or at one tallied."""
        design, (x, y) = self.session.state.design, self._metres(x, y)
        if (point := cell_centre(design, x, y)) is None:
            self.session.change(at_x="none", at_y="none")
        else:
            self._stand(point, focus.stem_near(design, x, y, _CLICK * pixel / self.scale("m")))

    def on_move_crew(self, _: int, x: float, y: float) -> None:
        design, (x, y) = self.session.state.design, self._metres(x, y)
        west, south, east, north = design.grid.bounds
        if point := cell_centre(design, min(max(x, west), east), min(max(y, south), north)):
            self._stand(point, None)

    def _stand(self, point: tuple[float, float], stem: int | None) -> None:
        tallied = [term.stem for term in tally_at(self.session.state.design, *point).terms]
        if stem is None and tallied and focus.chosen_stem(self.session.state) not in tallied:
            stem = tallied[0]
        number = self.options.stem if stem is None else stem + 1
        self.session.change(at_x=point[0], at_y=point[1], stem=number)

    # The stems

    def on_move_stem(self, index: int, x: float, y: float) -> None:
        """Shift a stem so that the first point of its first path is at (x, y)."""
        design = self.session.state.design
        if 0 <= index < len(design.stems):
            held = bodies.axes(design.stems, design.incline).of([index]).points[0, 0]
            shift = self._metres(x, y) - held
            self._place(index, design.stems.x[index] + shift[0], design.stems.y[index] + shift[1])

    def on_move_chosen(self, _: int, x: float, y: float) -> None:
        self._place(None, *self._metres(x, y))

    def _place(self, index: int | None, x: float, y: float, **more: float) -> None:
        x, y = stand.on_tract(self.session.state.design, x, y)
        if self.scenario.tract.holds(x, y):
            self._edit(index, stem_x=x, stem_y=y, **more)

    def on_move_butt(self, _: int, x: float, y: float) -> None:
        self._move_end(0, x, y)

    def on_move_top(self, _: int, x: float, y: float) -> None:
        self._move_end(1, x, y)

    def _move_end(self, end: int, x: float, y: float) -> None:
        """Turn and stretch the chosen log about its other end."""
        design, stem = self.session.state.design, focus.chosen_stem(self.session.state)
        if stem is None or design.stems.kind != "logs":
            return
        if not self._held or self._held[0] != (end, stem):
            # Rounding at every move would let the far end creep.
            self._held = (end, stem), needles(design)[stem]
        ends = self._held[1]
        ends[end] = stand.on_tract(design, *self._metres(x, y))
        self._held = self._held if self.dragging else None
        east, north = ends[1] - ends[0]
        heading = np.arctan2(north, east)
        length = float(np.hypot(east, north) / design.incline.shadow(heading))
        length *= design.stems.length[stem] / design.stems.needle[stem]
        middle = ends.mean(axis=0)
        angle = np.degrees(heading) % 360
        self._place(stem, middle[0], middle[1], stem_angle=angle, stem_length=length)

    _held: tuple[tuple[int, int], Any] | None = None
    """The end and the log that are being dragged, and where both its ends are."""

    def on_add_stem(self) -> None:
        design, window = self.session.state.design, self._map.tract.chart.window
        box = np.reshape(design.tract.bounds, (2, 2)).T
        box = box if window is None else np.array(window) / self.scale("m")
        self.session.use(stand.with_another(self.scenario, *stand.clearing(design, box)))
        self.session.change(stem=len(self.scenario.stems))

    def on_delete_stem(self) -> None:
        if (stem := focus.chosen_stem(self.session.state)) is not None:
            self.session.use(stand.without(self.scenario, stem))
            self.session.change(stem=min(stem + 1, len(self.scenario.stems)))
