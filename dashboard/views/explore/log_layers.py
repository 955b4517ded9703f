"""A log in its close-up: limbs, needle, a perpendicular's cuts, and handles to shape it."""

from collections.abc import Callable

import numpy as np

from cwdcore.arrays import Floats
from cwdcore.methods.layout import Incline
from cwdcore.stems.bending import Skeleton
from cwdcore.stems.logs import Logs
from cwdcore.survey import bodies
from cwdcore.units import figure, percent
from dashboard.ui.chart import Chart
from dashboard.ui.layers import joined
from dashboard.views.canvas import Canvas
from dashboard.views.explore.closeup_parts import THICKENED
from dashboard.views.tract_map import Bodies

_MOST_HANDLES = 8
Turn = Callable[[Floats], Floats]
"""Takes map points into the close-up."""


def shape_facts(log: Logs) -> dict[str, str]:
    """What the picture from above cannot show of one log."""
    odd = {
        "depth": percent(float(log.depth_ratio[0]), 0) if log.depth_ratio[0] < 1 else "",
        "bore": percent(float(log.bore_ratio[0]), 0) if log.bore_ratio[0] else "",
        "tilt": f"{log.tilt[0]:.0f}°" if log.tilt[0] else "",
    }
    found = {name: text for name, text in odd.items() if text}
    return found if found or log.limbs.stem.size else {"r": figure(log.taper[0], 2)}


class LogLayers:
    """Dragging calls the page's ``on_bend`` and ``on_move_branch``."""

    def __init__(self, canvas: Canvas, chart: Chart) -> None:
        self._canvas = canvas
        self._body, self._axes = Bodies(chart), chart.line("stem", 1.5)
        self._face, self._rings = chart.area("sawn", 1), chart.line("stem", 1)
        self._bore, self._needle = chart.area("paper", 0.8), chart.line("ink", 1.2, "dashed")
        self._across, self._cuts = chart.line("probe", 1.2), chart.dots("probe", 9)
        self._knee = chart.handles("bend", role="stem", along="y")
        self._tips = chart.handles("move_branch", role="stem")
        self._picture: object = None

    def show(self, log: Logs, incline: Incline, turned: Turn) -> Floats:
        """Draw one log, and return the ends of its limbs."""
        self._log, self._incline, self._turned = log, incline, turned
        # Most sliders leave the log itself alone.
        picture = log, incline, turned(np.eye(2)).tobytes(), self._canvas.detailed
        if picture != self._picture:
            self._picture, self._ends = picture, self._draw(log, incline, turned)
        return self._ends

    def _draw(self, log: Logs, incline: Incline, turned: Turn) -> Floats:
        axes, layout = turned(bodies.axes(log, incline).points), bodies.lying(log, incline)
        across = 1 if log.bent[0] else THICKENED

        def thickened(points: Floats) -> Floats:
            return turned(points) * [1, across]

        self._body.show(log, incline, thickened, 25)
        self._show_face(axes[0, 0], 0 if log.bent[0] else across * float(log.butt_diameter[0]))
        hollows = bodies.outlines(log, incline, 25, bore=True).points if log.bore_ratio[0] else None
        self._bore.show(*joined([] if hollows is None else thickened(hollows)))
        # An axis would bridge a gap in the wood, which only the needle does.
        whole = log.bent[0] or log.wooded[0] > 0.999 * log.needle[0]
        self._axes.show(*joined(axes if whole else []))
        needle = np.column_stack(layout.to_map(layout.span * [-0.5, 0.5], 0.0))
        self._needle.show(*joined([turned(needle)] if log.bent[0] or not whole else []))
        self._show_handles(log)
        return axes.reshape(-1, 2)

    def _show_face(self, butt: Floats, width: float) -> None:
        """The sawn end, with growth rings, by which the log is known for one."""
        around = np.linspace(0, 2 * np.pi, 21)
        oval = width / 2 * np.column_stack([0.5 * np.cos(around), np.sin(around)])
        rings = [butt + share * oval for share in (1, 0.55, 0.15)] if width else []
        self._face.show(*joined(rings[:1]))
        self._rings.show(*joined(rings))

    def _show_handles(self, log: Logs) -> None:
        if not self._canvas.detailed:
            self._knee.clear()
            self._tips.clear()
            return
        skeleton = Skeleton(log)
        self._knee.show(self._shown(np.array([skeleton.knee])), ["Bend the log"])
        tips = skeleton.branches.end[:_MOST_HANDLES]
        self._tips.show(self._shown(tips), [f"Move branch {i + 1}" for i in range(tips.size)])

    def _shown(self, points: Floats) -> Floats:
        return self._turned(bodies.to_map(self._log, self._incline, points))

    def show_cuts(self, t: float | None) -> list[str]:
        """Draw the perpendicular at `t` through a piece's limbs, and describe each cut."""
        log = self._log
        if t is None or not log.bent[0]:
            self._across.clear()
            self._cuts.clear()
            return []
        cuts = bodies.cuts(log, self._incline, t)
        points = self._turned(cuts.points)
        foot = self._shown(np.array([(1 - t) * log.length[0] + 0j]))
        self._across.show(*joined([np.array([foot[0], point]) for point in points]))
        self._cuts.show(*points.T)
        sizes = zip(cuts.diameter.tolist(), cuts.angle.tolist(), strict=True)
        return [f"{self._canvas.quantity(100 * d, 'cm', 2)} at {angle:.0f}°" for d, angle in sizes]
