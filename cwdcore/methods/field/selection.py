"""How a crew decides whether a stem is in."""

import math
from dataclasses import dataclass
from typing import NamedTuple


@dataclass(frozen=True, kw_only=True)
class Selection:
    """Independent facts about the decision. A ray, for one, is both taped and crossed.

    Attributes
    ----------
    tape
        A distance that is read off a tape decides, so it can be misread.
    to_side
        That tape runs square to the stem's side, so it can stop at the bark.
    gauge
        An angle gauge on a diameter decides. It sees the true one, however that is then read.
    angle
        The angle that the log fills, seen from the point, decides.
    crossing
        A line has to cross the log.
    perpendicular
        The perpendicular from the point has to meet the log's needle.
    each_limb
        Each limb of a crooked or branched piece is decided apart, and has its own zone.
    at_cut
        The log is measured where it is cut, so a slanting limb needs its cosine.
    by_stretch
        Only the stretch of a log that is in counts, so the estimator divides by no zone's area.

    Examples
    --------
    >>> Selection(tape=True, crossing=True).gauge
    False
    """

    tape: bool = False
    to_side: bool = False
    gauge: bool = False
    angle: bool = False
    crossing: bool = False
    perpendicular: bool = False
    each_limb: bool = False
    at_cut: bool = False
    by_stretch: bool = False


class Reading(NamedTuple):
    """What the crew checks on one stem, from one point.

    Attributes
    ----------
    test : str
        ``tape``: `value` is a distance, and the stem is in up to `limit`. ``gauge``: the same, but
        judged by eye: the stem looks `limit` / `value` gauges wide. ``angle``: the stem fills
        `value` degrees, and is in from `limit` up. ``line``: a line has to cross it. ``beyond``:
        the crew is past its end.
    value, limit : float
        In metres, or for an angle in degrees.
    aim : tuple of float
        The `u` and `v` of the place that the crew tapes to, or looks at.

    Examples
    --------
    >>> reading = Reading("tape", 1.5, limit=2)
    >>> reading.value <= reading.limit
    True
    """

    test: str
    value: float = math.inf
    limit: float = 0.0
    aim: tuple[float, float] = (0.0, 0.0)
