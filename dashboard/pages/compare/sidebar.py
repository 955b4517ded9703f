"""The scenario's controls, for pages whose own come first."""

from typing import Any

from markupsafe import Markup

from dashboard.shell.controls import folded
from dashboard.shell.markup import join
from dashboard.shell.page import Page
from dashboard.views.design_controls import method_controls, population_controls


def design_controls(page: Page[Any]) -> Markup:
    """The scenario's method, which the first page shares, and what it estimates."""
    splits = page.scenario.rules.attribute == "density"
    return join(
        page.control("method", help=page.scenario.method.rule),
        page.control("attribute"),
        method_controls(page, leave_out=() if splits else ("split",)),
    )


def scenario_fold(page: Page[Any], shown: str = "") -> Markup:
    """The population, the tract and the crew's rules, without a rule that is `shown` already."""
    sloping = ("procedure", "correction") if page.scenario.tract.slope else ()
    keys = (key for key in ("taper", "slope", *sloping, "edge", "visibility") if key != shown)
    return folded(
        "Population and rules", page.tabs("stems"), page.controls(keys), population_controls(page)
    )
