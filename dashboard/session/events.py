"""What the browser says that a visitor did."""

from collections.abc import Mapping
from typing import Any

from dashboard.ui.elements import elements

Event = Mapping[str, Any]
"""One of these, perhaps with ``"dragging": true``:

- ``{"set": {key: value}}``
- ``{"act": name, "with": [arguments]}``. It is marked ``button`` if one was pressed, and is
  ``about`` whatever the nearest ``data-about`` around its control names.
- ``{"open": query}``, or ``{"back": query}`` for a step through the browser's history
- ``{"stored": {"local": records, "session": records}}``

One that the browser sends by itself is marked ``unasked``, and leaves the messages standing."""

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
