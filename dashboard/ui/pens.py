"""How curves are drawn, on pages and in notebook figures alike."""

from itertools import cycle, islice
from typing import NamedTuple

from dashboard.ui.plot_card import Key


class Pen(NamedTuple):
    """How a curve is drawn. With `pin`, the Pin button leaves a ghost of it."""

    role: str
    dash: str = "solid"
    width: float = 3
    pin: bool = True

    def key(self, label: str) -> Key:
        """Its entry in a legend."""
        return Key(label, self.role, {"solid": "line", "dashed": "dash"}.get(self.dash, self.dash))


SERIES = tuple(
    Pen(f"series{index}", dash) for index, dash in enumerate(("solid", "dashed", "dotted") * 2)
)
"""A pen for each method. They differ in dashes too, so that curves that coincide can be seen."""


def series_pens(count: int) -> list[Pen]:
    """A pen for each of so many methods. They repeat after the last of `SERIES`."""
    return list(islice(cycle(SERIES), count))


ERROR_PENS = (
    Pen("estimate", "dashed", 2.5),
    Pen("miss", "dotted", 2.5, pin=False),
    Pen("ink", width=3.5),
)
"""A pen for each curve of `scales.error_parts`."""
