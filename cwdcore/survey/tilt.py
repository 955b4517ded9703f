"""One log on a tilted plane: its zone, and the ratio R that the zone's size gives."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from cwdcore.arrays import Floats
from cwdcore.cache import cached_property
from cwdcore.methods.base import Method
from cwdcore.methods.layout import Incline, Layout
from cwdcore.stems.logs import Logs
from cwdcore.survey.slope import SlopeRatio, grade, slope_ratio
from cwdcore.survey.zones import on_map

LOG = Logs(x=0, y=0, angle=0, length=6, butt_diameter=0.35, top_diameter=0.15, taper=3)
_DETAIL = 64


@dataclass(frozen=True)
class TiltedLog:
    """`LOG`, with its midpoint at the origin of the map.

    Attributes
    ----------
    direction, line
        Map directions in degrees: of the log, and of the line if the method has stripes. A
        surface's lines follow its grid, but this one can run any way.

    Examples
    --------
    >>> import cwdcore as cwd
    >>> log = TiltedLog(cwd.method("prs"), Incline(45, "level"), direction=90)
    >>> round(log.ratio, 3), round(log.size / log.flat.size, 3)
    (0.5, 0.5)
    """

    method: Method[Any]
    incline: Incline
    direction: float
    line: float = 0.0

    @cached_property
    def flat(self) -> "TiltedLog":
        """The same log on level ground."""
        return replace(self, incline=Incline())

    @property
    def striped(self) -> bool:
        """Whether the log is tallied from any line that meets its zone."""
        return self.method.stripe_axis is not None

    @cached_property
    def _layout(self) -> Layout[Logs]:
        return self.method.lay_out(LOG.replace(angle=self.direction), self.incline, (-1, -1, 1, 1))

    @cached_property
    def outline(self) -> Floats:
        """Where the log is tallied from, as a closed path on the map, shape (vertices, 2)."""
        rings = self.method.guides if self.striped else self.method.outline
        return on_map(self._layout, rings(self._layout, _DETAIL))[0][0]

    @property
    def shadow(self) -> float:
        """cos z: the share of the log's length that shows on the map."""
        return float(self.incline.shadow(np.radians(self.direction)))

    @property
    def inclination(self) -> float:
        """z: how steeply the log itself lies, in degrees."""
        return float(np.degrees(np.arccos(self.shadow)))

    @property
    def needle(self) -> Floats:
        """Butt and top on the map, shape (2, 2)."""
        return self._layout.stems.ends()[0] * self.shadow

    @property
    def across(self) -> Floats:
        """The unit vector on the map that is square to the line."""
        line = np.radians(self.line)
        return np.array([-np.sin(line), np.cos(line)])

    @property
    def size(self) -> float:
        """What the chance of a tally follows: the zone's area on the map, in m², or its width
        across the line, in metres."""
        if self.striped:
            return float(np.ptp(self.outline @ self.across))
        return float(self.method.area(self._layout)[0]) * self._layout.squash

    def height(self, points: Floats) -> Floats:
        """How far the ground at map `points` is above the log's midpoint."""
        return points[..., 1] * grade(self.incline.slope)

    def face_on(self, points: Floats) -> Floats:
        """Map `points` as they lie in the plane of the ground."""
        return points / [1, np.cos(np.radians(self.incline.slope))]

    def corrected(self, correction: str) -> float:
        """This log's R after a slope correction."""
        return self.ratio / self.overall.divisor(correction, self.ratio)

    def ratios(self, directions: Floats, lines: Floats) -> Floats:
        """R with the log and the line turned to other directions, which broadcast."""
        directions, lines = np.radians(directions), np.radians(lines)
        if self.striped:
            return self.method.line_ratio(directions, lines, self.incline)
        return self.method.slope_ratio(LOG.length[0], directions + 0 * lines, self.incline)

    @property
    def ratio(self) -> float:
        """R for this log, uncorrected."""
        return float(self.ratios(np.array([self.direction]), np.array([self.line]))[0])

    @cached_property
    def overall(self) -> SlopeRatio:
        """R over all directions."""
        slope, procedure = self.incline.slope, self.incline.procedure
        # Lines at their default direction count as lying in every one.
        method = self.method.replace(direction="0") if self.striped else self.method
        return slope_ratio(method, slope, procedure, length=float(LOG.length[0]))
