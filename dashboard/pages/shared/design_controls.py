"""The controls of a scenario, in groups."""

from typing import Any

from markupsafe import Markup

from cwdcore.inference.field_time import Times
from cwdcore.parameters import declared_on
from cwdcore.units import counted
from dashboard.pages.base import Page
from dashboard.pages.shared.corners import boundary_control
from dashboard.pages.shared.error_controls import error_controls
from dashboard.ui.controls import folded, heading
from dashboard.ui.factor import factor_sentence
from dashboard.ui.markup import join, note

_SHAPES = ("crook", "branching", "sunken", "hollow", "elevated", "least_diameter")


def factor_hint(page: Page[Any]) -> Markup | None:
    """What one tallied stem stands for, if the method estimates by counting these stems."""
    design = page.session.state.design
    if not design.method.factor_on(design.stems):
        return None
    who = f"One {design.stems.noun}"
    return factor_sentence(design.method, page.units, who, design.rules.attribute)


def method_controls(page: Page[Any], leave_out: tuple[str, ...] = ()) -> Markup:
    """The method's parameters, with the factor under the one that sets the zones' size."""
    method = page.scenario.method
    keys = (p.key for p in method.parameters() if p.key not in leave_out)
    return join(
        page.control(key, factor_hint(page) if key == method.effort else None) for key in keys
    )


def population_controls(page: Page[Any]) -> Markup:
    """How the stems are made, and the tract."""
    source, design = page.scenario.source, page.session.state.design
    left_out = f"Left out: {counted(design.left_out, design.stems.noun)} outside the tract."
    recipe = [p.key for p in declared_on(type(source)).values()]
    return join(
        recipe and heading(page.scenario.kind),
        page.controls(key for key in recipe if key not in _SHAPES),
        page.scenario.kind == "logs" and [heading("Real logs"), page.controls(_SHAPES)],
        heading("Tract"),
        boundary_control(page),
        page.controls(("tract_width", "tract_height")),
        design.left_out > 0 and note(left_out),
        page.controls(("cell", "seed")),
    )


def main_design_controls(page: Page[Any]) -> Markup:
    """The method, and the one slider that sets the size of its zones."""
    method = page.scenario.method
    return join(page.control("method", help=method.rule), page.control(method.effort))


def further_design_controls(page: Page[Any], *shown: str) -> Markup:
    """The design for More, without `main_design_controls` and the keys that are `shown`."""
    leave_out = [page.scenario.method.effort, *shown]
    if page.scenario.rules.attribute != "density":
        leave_out.append("split")
    return join(page.control("attribute"), method_controls(page, tuple(leave_out)))


def scenario_fold(page: Page[Any], shown: str = "") -> Markup:
    """The population, the tract and the crew's rules, without a rule that is `shown` already."""
    sloping = ("procedure", "correction") if page.scenario.tract.slope else ()
    keys = (key for key in ("taper", "slope", *sloping, "edge") if key != shown)
    rules = page.tabs("stems"), page.controls(keys), population_controls(page)
    errors = folded("Crews' errors", error_controls(page, shown), occasion=page.session.lesson_step)
    return join(folded("Population and rules", rules), errors)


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
