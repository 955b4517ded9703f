"""Round numbers for axes, and axes that hold still while a slider is dragged."""

import math
from collections.abc import Hashable

from cwdcore.units import conversion

_ROUND = (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10)


def round_up(value: float, steps: tuple[float, ...] = _ROUND) -> float:
    """The smallest round number that is at least `value`; 1 if that is not positive.

    >>> round_up(0.27), round_up(300)
    (0.3, 300.0)
    """
    if not 1e-300 < value < math.inf:
        return 1.0
    power = 10.0 ** math.floor(math.log10(value))
    return float(f"{next(s for s in steps if s * power >= value * (1 - 1e-9)) * power:.3g}")


def axis_label(name: str, unit: str, units: str) -> str:
    """`name`, with a metric `unit` as it is called in `units`."""
    return f"{name} ({conversion(unit, units)[0]})" if unit else name


class StickyLimit:
    """The upper end of an axis. It never moves during a drag, and afterwards only if it must."""

    def __init__(self, rounded: bool = True) -> None:
        self._rounded = rounded
        self._top = self._earlier = 0.0
        self._subject: Hashable = None

    def fit(
        self, needed: float, dragging: bool, subject: Hashable = None, comparing: bool = False
    ) -> float:
        """An end that holds `needed`. A new `subject`, such as another unit, starts afresh.

        While `comparing` with an earlier picture, the axis is never shorter than it was then.
        """
        fresh = not self._top or subject != self._subject
        if comparing and not fresh:
            needed = max(needed, self._earlier)
        if fresh or not (dragging or 0.55 * self._top <= needed <= self._top):
            self._top, self._subject = (round_up(needed) if self._rounded else needed), subject
        if fresh or not comparing:
            self._earlier = self._top
        return self._top
