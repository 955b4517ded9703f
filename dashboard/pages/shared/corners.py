"""A boundary under the visitor's hands: its menu, and corners that are dragged on a map."""

from typing import Any

import numpy as np
from markupsafe import Markup

from cwdcore.arrays import Floats
from cwdcore.survey.boundary import written
from cwdcore.survey.polygons import Polygon
from cwdcore.survey.tract import Tract
from dashboard.pages.base import O, Page
from dashboard.ui import controls

_MERGE = 0.015
"""A corner that is dropped this near to its neighbour, as a share of the tract's size, goes."""


def boundary_control(page: Page[Any]) -> Markup:
    """The menu of shapes, which names the visitor's own corners too."""
    tract = page.scenario.tract
    if not tract.cornered:
        return page.control("boundary")
    own = {"own": f"Your own, {len(tract.polygon.corners):,} corners"}
    return controls.control(
        Tract.boundary.but(choices={**Tract.boundary.choices, **own}), "own", page.units
    )


class MovesCorners(Page[O]):
    """Answers `Corners`. A move that is refused leaves the last sound boundary standing."""

    _grabbed: tuple[tuple[bool, int], Polygon] | None = None
    """What is being dragged, and the boundary as it was before."""

    def on_corner(self, index: int, x: float, y: float) -> None:
        self._drag(False, index, x, y)

    def on_side(self, index: int, x: float, y: float) -> None:
        self._drag(True, index, x, y)

    def _drag(self, new: bool, index: int, x: float, y: float) -> None:
        same = self._grabbed is not None and self._grabbed[0] == (new, index)
        before = self._grabbed[1] if same and self._grabbed else self.scenario.tract.polygon
        self._grabbed = ((new, index), before) if self.dragging else None
        if not 0 <= index < len(before.corners):
            return
        size = float(np.ptp(before.corners, axis=0).max())
        digits = 3 - round(np.log10(size))
        point = np.round([x, y], digits) / self.scale("m")
        rings, ring = list(before.rings), before.ring_of[index]
        at = index - int(before.ring_of.searchsorted(ring))
        rings[ring] = _edited(rings[ring], at, point, new, 0 if self.dragging else _MERGE * size)
        self.session.change(boundary=written(rings))


def _edited(ring: Floats, at: int, point: Floats, new: bool, merge: float) -> Floats:
    """The ring with a corner moved to `point`, or a `new` one there; or without it, if that is
    within `merge` of a neighbour."""
    others, at = (ring, at + 1) if new else (np.delete(ring, at, axis=0), at)
    neighbours = others[[at - 1, at % len(others)]]
    merge = min(merge, float(np.hypot(*np.diff(neighbours, axis=0)[0])) / 8)
    if len(others) >= 3 and np.hypot(*(neighbours - point).T).min() < merge:
        return others
    return np.insert(others, at, point, axis=0)
