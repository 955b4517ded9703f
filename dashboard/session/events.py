"""What the browser says that a visitor did."""

from collections.abc import Mapping
from typing import Any

from dashboard.ui.elements import elements

Event = Mapping[str, Any]
"""The kinds are listed under "Events" in docs/architecture.md."""

_ABOUT_FILES = "file_returned", "file_lost"


def is_about_stores(event: Event) -> bool:
    """Whether it only brings what the browser has stored."""
    return "stored" in event or event.get("act") in _ABOUT_FILES


def names_its_target(event: Event) -> bool:
    """Whether it holds only while what it was aimed at is on the screen."""
    return bool(event.get("button") or event.get("about"))


def is_stale(event: Event, slots: Mapping[str, str]) -> bool:
    """Whether its button, or the question, round or point that it is about, has left the screen."""

    def shows(attribute: str, value: object) -> bool:
        return any(one.attributes.get(attribute) == value for one in elements(*slots.values()))

    if event.get("button") and not shows("data_act", str(event.get("act"))):
        return True
    return bool(event.get("about")) and not shows("data_about", str(event["about"]))
