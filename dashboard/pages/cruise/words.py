"""The question that a cruise asks, and its answer so far."""

from typing import Any

from cwdcore.stems.attributes import ATTRIBUTES
from cwdcore.survey.design import Design
from cwdcore.tallies.cruise import Cruise, truth_of, unit_of
from dashboard.pages.base import Page


def asked(design: Design) -> str:
    """What a cruise sets out to find, as a question."""
    attribute, kind = design.rules.attribute, design.stems.kind
    if attribute == "volume":
        return "How much wood is in this stand?"
    if attribute == "density":
        return f"How many {kind} are in this stand?"
    return f"What is the {ATTRIBUTES[attribute].label.lower()} of these {kind}?"


def found(page: Page[Any], cruise: Cruise, revealed: bool) -> str:
    """What the points say, and the truth once it is `revealed`. Empty if there is neither."""
    unit = unit_of(cruise.design)
    says = ""
    if cruise:
        points = "first point says" if len(cruise) == 1 else f"{len(cruise)} points average"
        says = f"{points} {page.quantity(cruise.estimate.mean, unit)}"
    if revealed:
        truth = f"The truth is {page.quantity(truth_of(cruise.design), unit)}"
        return f"{truth}, and your {says}." if says else f"{truth}."
    return f"Your {says}, and the truth is still hidden." if says else ""
