"""The pages. Each is a package with a `Page` subclass in its ``page.py``, imported on first use."""

from functools import cache
from pkgutil import resolve_name
from typing import Any, NamedTuple

from cwdcore.parameters import Declared
from dashboard.pages.base import Page

PAGES = {
    "explore": "Explore",
    "cruise": "Cruise",
    "compare": "Compare",
    "intervals": "Intervals",
    "slope": "Slope",
    "bark": "Surface area",
    "stereology": "Stereology",
    "field": "Field",
}
UNLISTED = {"room": "Room"}
"""Pages that have no tab."""
OPENINGS = {"compare": {"effort": "tally", "zero_truncated": "false"}}
"""The options that a page's tab opens it with. A link that leaves them out has their defaults."""
_CLASSES = {
    "explore": "explore.page:Explore",
    "cruise": "cruise.page:CruisePage",
    "compare": "compare.page:Compare",
    "intervals": "intervals.page:Intervals",
    "slope": "slope.page:Slope",
    "bark": "surface_area.page:Bark",
    "stereology": "stereology.page:Stereology",
    "field": "field.page:FieldData",
    "room": "room.page:RoomPage",
}


class Destination(NamedTuple):
    """An entry of the top bar: a page, or some of its `topics`. It opens on the first of them."""

    title: str
    page: str
    topics: tuple[str, ...] = ()

    @property
    def settings(self) -> dict[str, str]:
        """The changes that lead there."""
        if self.topics:
            return {"page": self.page, "topic": self.topics[0]}
        return {"page": self.page}


def _whole(page: str) -> Destination:
    return Destination(PAGES[page], page)


TABS = (
    _whole("explore"),
    _whole("cruise"),
    _whole("compare"),
    Destination("Plan", "intervals", ("planner", "hours")),
    _whole("field"),
)
TOPICS = (
    Destination("Intervals", "intervals", ("samples",)),
    _whole("slope"),
    _whole("bark"),
    _whole("stereology"),
)
"""The entries of the Topics menu."""


def destination(page: str, topic: str | None) -> Destination:
    """The entry of the top bar that leads to a page's topic. An unlisted page is its own."""
    for entry in (*TABS, *TOPICS):
        if entry.page == page and (not entry.topics or topic in entry.topics):
            return entry
    return Destination(UNLISTED[page], page)


@cache
def page_class(name: str) -> type[Page[Any]]:
    """The class of one of `PAGES` or `UNLISTED`."""
    return resolve_name(f"dashboard.pages.{_CLASSES[name]}")


def page_with(options: type[Declared]) -> str:
    """The page whose package declares these `options`."""
    package = options.__module__.split(".")[2]
    return next(name for name, place in _CLASSES.items() if place.startswith(f"{package}."))
