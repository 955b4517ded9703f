"""Where views draw: it makes their charts, and says how a result is to be shown."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable
from typing import Any, Self, TypeVar

from cwdcore.parameters import Declared
from cwdcore.survey.design import Design
from cwdcore.survey.surface import Surface
from cwdcore.survey.tract import Tract
from cwdcore.units import conversion, quantity
from dashboard.ui.axes import StickyLimit
from dashboard.ui.chart import Chart
from dashboard.ui.look import Look

T = TypeVar("T")


class Canvas(ABC):
    """A page is one, and so is a figure. What is not overridden suits a picture that holds still.

    A view makes its charts here once, and its ``card`` then draws any result in them.
    """

    def __init__(self) -> None:
        self.views: list[Chart] = []
        self._made: dict[object, Any] = {}

    @property
    @abstractmethod
    def units(self) -> str:
        """``"metric"`` or ``"us"``."""

    @property
    @abstractmethod
    def look(self) -> Look:
        """The theme and the size of type."""

    @property
    @abstractmethod
    def detailed(self) -> bool:
        """Whether to add what a newcomer can do without: further figures, views and tools."""

    @property
    def hidden(self) -> bool:
        """Whether the truth, and whatever gives it away, is to be kept from the class."""
        return False

    @property
    def dragging(self) -> bool:
        """Whether a slider or a handle is on the move. Another redraw follows its release."""
        return False

    @property
    def lesson_step(self) -> str:
        """A name for the lesson's step that is showing, or else nothing."""
        return ""

    @property
    def lesson_target(self) -> Design | None:
        """The design that the lesson's step leads to, so that axes can leave room for it."""
        return None

    @property
    def pinned(self) -> bool:
        """Whether any of the charts shows a ghost."""
        return any(view.pinned for view in self.views)

    def tract_of(self, surface: Surface) -> Tract:
        """The tract that a surface stands for. A coarse preview's own is a little larger."""
        return surface.design.tract

    def recipe(self) -> list[Declared]:
        """The settings that made the stems, which no result remembers."""
        return []

    def chart(self, name: str, **options: Any) -> Chart:
        """A new live chart, whose card has the class ``cwd-<name>``. See `Chart` for options."""
        self.views.append(chart := Chart(name, self.look, **options))
        return chart

    def lazy(self, make: Callable[[Self], T]) -> T:
        """The one ``make(self)``, such as a view with its charts, made at first use."""
        if make not in self._made:
            self._made[make] = make(self)
        return self._made[make]

    def fit(
        self, end: StickyLimit, needed: float, subject: Hashable = None, still: bool = False
    ) -> float:
        """`StickyLimit.fit`, with one scale for before and after in a lesson's step or under Pin.

        There it grows if it must, unless it is to hold `still`.
        """
        step = self.lesson_step
        comparing = bool(step) or self.pinned
        return end.fit(needed, self.dragging or (still and comparing), (subject, step), comparing)

    def scale(self, unit: str) -> float:
        """The factor from a metric `unit` to the units shown."""
        return conversion(unit, self.units)[1]

    def quantity(self, value: float, unit: str, digits: int = 4) -> str:
        """A metric value written in the units shown."""
        return quantity(value, unit, self.units, digits)
