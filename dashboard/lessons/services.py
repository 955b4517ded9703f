"""All that the lessons may know of their visitor, and ask for. The session provides it."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, Protocol

from markupsafe import Markup

from dashboard.pages.services import Services
from dashboard.state.state import State


class LessonServices(Services, Protocol):
    """What a page has, and the means to replace the whole state."""

    @property
    def state(self) -> State:
        """The present state."""

    def adopt(self, state: State) -> None:
        """Make `state` the present one, unless it is impossible or too large."""

    def start_from(self, state: State) -> None:
        """As `adopt`, leaving behind pinned curves and the values of other methods."""

    def on_pin(self, on: bool) -> None:
        """Keep the present curves as ghosts, or drop them."""

    def bookmark(self) -> Callable[[], None]:
        """A function that brings back the present scene, in the units and look of that time."""

    def pages_of(self, states: Iterable[State]) -> Markup:
        """The HTML of the page of each state, drawn aside. It is slow, so call it in a job."""

    def draw_page(self) -> None:
        """Draw the present state now, in the middle of an event."""

    def find(self, name: str) -> Any:
        """The stems or the corners that a link calls `name`; None if they are not here."""

    def awaits_files(self, query: Mapping[str, str]) -> bool:
        """Whether a link names files that have yet to come from the browser, which is asked."""
