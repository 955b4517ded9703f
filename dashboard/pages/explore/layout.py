"""Where the first page's cards stand."""

from collections.abc import Sequence
from functools import cache

from markupsafe import Markup

from cwdcore.survey.tract import Tract
from dashboard.ui.controls import button
from dashboard.ui.markup import grid, join, tag
from dashboard.ui.plot_card import icon

VIEWS = {
    "zone": "One {noun}",
    "surface": "All points",
    "distribution": "Spread",
    "coverage": "Surveys",
}
"""The four views, and the words on their tabs."""
_LONG = 2.5
"""The map of a tract that is this many times longer one way gets more than its quarter."""


@cache
def view_tabs(front: str, noun: str) -> Markup:
    """A phone has room for one view beside the sliders, and these choose which."""
    tabs = (
        button(words.format(noun=noun), "show_view", name, pressed=name == front)
        for name, words in VIEWS.items()
    )
    return tag("div.tabs.view-tabs", tabs, role="group", aria_label="Views", data_id="view-tabs")


@cache
def stand_tools(noun: str, chosen: bool, undo: bool, redo: bool) -> Markup:
    """The buttons beside the map. `chosen` is whether there is a stem to delete."""
    return join(
        icon("add", f"Add a {noun}", "add_stem", "A"),
        icon("delete", f"Delete the chosen {noun}", "delete_stem", "Delete", not chosen),
        icon("undo", "Undo", "undo", disabled=not undo, help="Ctrl+Z"),
        icon("redo", "Redo", "redo", disabled=not redo, help="Ctrl+Y"),
    )


def arranged(cards: Sequence[object], tract: Tract, front: str, tools: bool) -> Markup:
    """Two rows of two. The arithmetic joins the second, so that a click does not move the map.

    `cards` are the four `VIEWS`, and then the arithmetic, or None while the crew stands nowhere.
    `front` is the view that comes first on a phone, and `tools` shows those beside the pictures.
    """
    css = f"views.front-{front}.with-tools" if tools else f"views.front-{front}"
    zone, surface, distribution, coverage, arithmetic = cards
    lower = grid(
        distribution, coverage, arithmetic, columns="1fr 1fr 1.35fr" if arithmetic else "1fr 1fr"
    )
    if tract.width > _LONG * tract.height:
        upper = grid(zone, surface, columns="1fr 1.5fr", css="long")
        return grid(upper, lower, columns="1fr", css=css)
    if tract.height > _LONG * tract.width:
        return grid(grid(zone, lower, columns="1fr"), surface, columns="1.7fr 1fr", css=css)
    return grid(grid(zone, surface), lower, columns="1fr", css=css)
