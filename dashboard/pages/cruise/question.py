"""The words in which a student is asked whether a stem is in.

A method has one rule for all of its stems, so the wording never tells the answer.
"""

from typing import Any

from markupsafe import Markup

from cwdcore.methods.base import Method
from cwdcore.survey.design import Design
from cwdcore.survey.point import PointTally
from cwdcore.tallies.judging import Call, Candidate, comparison
from dashboard.pages.base import Page
from dashboard.ui.markup import join, tag

_WITHIN = "It is in if its distance is within its limit."
_BY_EYE = "No one measurement settles this one. Judge it from the picture."


def question(page: Page[Any], design: Design, tally: PointTally, case: Candidate) -> Markup:
    """The question, the rule, and the two numbers to compare, if two numbers decide."""
    name = f"{design.stems.noun} #{design.stems.id[case.stem]!s:.16}"
    compared = comparison(design, tally, case)
    facts = _facts(page, design, compared) if compared else []
    return join(
        tag("strong", f"Is {name} in?"),
        tag("span.rule", _rule(design.method) if case.sight.test else _BY_EYE),
        (tag("span.fact", label, " ", tag("b", number)) for label, number in facts),
    )


def _rule(method: Method[Any]) -> str:
    if method.facts.crossing and method.facts.tape:
        return "It is in if your line crosses it, and its distance is within its limit."
    if method.facts.crossing:
        return "It is in if your line crosses it."
    if method.facts.angle:
        return "It is in if it looks at least as wide as your gauge."
    if method.facts.perpendicular:
        return f"{_WITHIN} If you stand past its end, the limit is 0."
    if method.from_line and method.stripe_axis is None:
        return f"{_WITHIN} If it is past your line's end, the limit is 0."
    return _WITHIN


def _facts(page: Page[Any], design: Design, compared: Call) -> list[tuple[str, str]]:
    """A label and a number for the reading, and the same for its limit."""
    if compared.unit == "°":
        labels = "Angle between its ends", "Your gauge's angle"
    else:
        distance = "Distance from your line" if design.method.from_line else "Distance from you"
        limit = "Its limit"
        if compared.diameter is not None:
            limit = f"Its limit, at {page.quantity(100 * compared.diameter, 'cm', 3)} thick"
        labels = distance, limit
    # A close call gets as many digits as it takes to tell the two apart.
    values = compared.reading, compared.limit
    for digits in range(3, 8):
        numbers = [page.quantity(value, compared.unit, digits) for value in values]
        if numbers[0] != numbers[1]:
            break
    return list(zip(labels, numbers, strict=True))
