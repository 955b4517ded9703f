"""Things on a chart that can be dragged. `assets/js/handles.js` is the other half."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from dashboard.ui.layers import Layer
from dashboard.ui.markup import plain


@dataclass
class Handles:
    """A set of handles, for mouse, touch and keys alike. Make it with `Chart.handles`.

    A drag calls the page's ``on_<action>(index, x, y)`` with the handle's new place in the chart's
    units: many times while `Page.dragging`, newest only, and once more on release. Meanwhile the
    browser itself moves a copy of the paths that follow the handle.

    Parameters
    ----------
    follow
        Line or area layers. Of their paths, which NaN parts, those that belong to the handle follow
        it: path k belongs to handle k modulo their number, unless the layer lists its `owners`.
    motion
        How they follow: they ``shift`` whole, or ``swing`` and stretch about the handle's pivot, or
        only the ``vertex`` under the handle moves, in any path, as with a polygon's corner.
    along
        ``"x"`` or ``"y"``, if the handles move one way only.
    """

    action: str
    role: str = "ink"
    shape: Literal["dot", "pin", "unseen"] = "dot"
    follow: Sequence[Layer] = ()
    motion: Literal["shift", "swing", "vertex"] = "shift"
    along: str = ""
    _shown: dict[str, Any] = field(default_factory=dict, init=False)

    def show(
        self, points: ArrayLike, labels: Sequence[str], pivots: ArrayLike | None = None
    ) -> None:
        """Put a handle at each of a few `points`, shape (handles, 2). Tab stops at each.

        A handle with a pivot stands a little beyond its point, clear of what it swings.
        """
        self._shown = {
            "points": np.reshape(points, (-1, 2)).tolist(),
            "labels": [plain(label) for label in labels],
            "pivots": None if pivots is None else np.reshape(pivots, (-1, 2)).tolist(),
            "count": len(labels),
        }

    def show_paths(self, layer: Layer, count: int) -> None:
        """Let `count` things be grabbed anywhere along their paths in a layer of lines or dots.

        Such a handle's place is its first vertex. Keys reach only the handles of `show`.
        """
        self._shown = {"paths": _reference(layer), "count": count}

    def clear(self) -> None:
        """Show none."""
        self._shown = {}

    def described(self) -> dict[str, Any] | None:
        """What the browser needs to know, if any handle is showing."""
        if not self._shown.get("count"):
            return None
        how = {"role": self.role, "shape": self.shape, "motion": self.motion, "along": self.along}
        return {"act": self.action, **how, **self._shown, "follow": [*map(_reference, self.follow)]}


def _reference(layer: Layer) -> dict[str, Any]:
    return {"id": layer.renderer.id, "owners": layer.owners}
