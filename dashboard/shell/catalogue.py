"""The pages. Each is a package that exports a `Page` subclass as `PAGE`, imported on first use."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from dashboard.shell.page import Page

PAGES = {
    "explore": "Explore",
    "compare": "Compare",
    "intervals": "Intervals",
    "slope": "Slope",
    "bark": "Surface area",
    "stereology": "Stereology",
    "field": "Field data",
}


def page_class(name: str) -> "type[Page[Any]]":
    """The class of one of `PAGES`."""
    return import_module(f"dashboard.pages.{name}").PAGE
