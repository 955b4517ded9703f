"""The controls of the crew's times, which every page shares."""

from typing import Any

from markupsafe import Markup

from cwdcore.inference.field_time import Times
from dashboard.pages.base import Page
from dashboard.ui.controls import heading
from dashboard.ui.markup import join


def time_controls(page: Page[Any], walking: bool = True) -> Markup:
    """A slider for each time, which says what is assumed until it is moved."""
    assumed = (
        (p.key, page.quantity(Times().minutes(p.key), p.unit, 2))
        for p in Times().parameters()
        if walking or p.key != "walk_time"
    )
    return join(
        heading("Your crew's times"),
        (page.control(key, word_label=f"Assumed: {time}") for key, time in assumed),
    )
