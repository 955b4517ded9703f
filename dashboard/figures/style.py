"""What every figure shares: a canvas that holds still, and safe rendering from any thread."""

from threading import RLock
from typing import Any

from markupsafe import Markup

from cwdcore.errors import InputError, unknown
from cwdcore.units import SYSTEMS
from dashboard.figures.cards import FRAME, figure_of
from dashboard.ui.look import Look
from dashboard.ui.pictures import picture_of
from dashboard.views.canvas import Canvas

LIGHT = Look()
LOCK = RLock()
"""HoloViews keeps options in one global store: a thread holds this to make and render figures."""


class StillCanvas(Canvas):
    """Where a view draws one figure."""

    def __init__(self, units: str, look: Look, detailed: bool = True) -> None:
        super().__init__()
        if units not in SYSTEMS:
            raise unknown("units", str(units), SYSTEMS)
        if not isinstance(look, Look):
            raise InputError(
                "look takes a Look, from dashboard.shell.look, such as Look(dark=True)."
            )
        self._units, self._look, self._detailed = units, look, detailed

    @property
    def units(self) -> str:
        return self._units

    @property
    def look(self) -> Look:
        return self._look

    @property
    def detailed(self) -> bool:
        return self._detailed

    def figure(self, card: Markup, room: tuple[int, int] = FRAME) -> Any:
        """A card that was drawn here, as a HoloViews object."""
        picture = picture_of(card)
        assert picture, "Only a chart or a table can be a figure."
        return figure_of(picture, self.look, room)


def check_result(result: object, kind: type, maker: str) -> None:
    """Refuse a `result` that is not the `kind` which the function `maker` gives."""
    if not isinstance(result, kind):
        raise InputError(f"This figure shows the result of {maker}, not a {type(result).__name__}.")
