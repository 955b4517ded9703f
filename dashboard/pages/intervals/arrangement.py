"""Where the cards of the samples stand."""

from markupsafe import Markup

from cwdcore.survey.surface import Surface
from dashboard.pages.shared.topics import LONG_TRACT
from dashboard.ui.markup import grid


def arranged(
    surface: Surface, plan: Markup, stack: Markup, further: list[Markup], variances: Markup | None
) -> Markup:
    """The map beside the stack of intervals, over any other cards. A long map lies across."""
    west, south, east, north = surface.bounds
    is_long = east - west > LONG_TRACT * (north - south)
    if variances and (is_long or not further):
        stack = grid(stack, variances, columns="1fr", rows="1fr auto")
    if is_long:
        if further:
            stack = grid(grid(further[0], grid(further[1:]), columns="1fr"), stack)
        return grid(plan, stack, columns="1fr", rows="1fr 2fr")
    if not further:
        return grid(plan, stack, columns="4fr 5fr")
    columns = "4fr 3fr 3fr 5fr" if variances else "8fr 5fr 5fr"
    below = grid(further, variances, columns=columns)
    return grid(grid(plan, stack, columns="4fr 5fr"), below, columns="1fr", rows="1.7fr 1fr")
