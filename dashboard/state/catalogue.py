"""The pages. Each is a package that exports a `Page` subclass as `PAGE`, imported on first use."""

from importlib import import_module
from typing import Any

from dashboard.pages.base import Page

PAGES = {
    "explore": "Explore",
    "cruise": "Cruise",
    "compare": "Compare",
    "intervals": "Intervals",
    "slope": "Slope",
    "bark": "Surface area",
    "stereology": "Stereology",
    "field": "Field data",
}
UNLISTED = {"room": "Room"}
"""Pages that have no tab."""
OPENINGS = {"compare": {"effort": "tally", "zero_truncated": "false"}}
"""The options that a page's tab opens it with. A link that leaves them out has their defaults."""
_PACKAGES = {"bark": "surface_area"}
"""Where a page's package is not named as it is in links."""


def page_class(name: str) -> type[Page[Any]]:
    """The class of one of `PAGES` or `UNLISTED`."""
    return import_module(f"dashboard.pages.{_PACKAGES.get(name, name)}").PAGE
