"""The question that a cruise asks, and its answer so far."""

from collections import Counter
from typing import Any

from cwdcore.stems.attributes import ATTRIBUTES
from cwdcore.survey.design import Design
from cwdcore.survey.point import PointTally
from cwdcore.tallies.cruise import Cruise, buffer_factor, times_counted, truth_of, unit_of
from cwdcore.units import counted, figure
from dashboard.pages.base import Page


def asked(design: Design) -> str:
    """What a cruise sets out to find, as a question."""
    attribute, kind = design.rules.attribute, design.stems.kind
    if attribute == "volume":
        return "How much wood is in this forest?"
    if attribute == "density":
        return f"How many {kind} are in this forest?"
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


def tallied(design: Design, tally: PointTally) -> str:
    """How many stems a point tallies, and how many of them count more than once."""
    times = times_counted(tally)
    if not times:
        return "nothing"
    repeats = [
        f"{stems} counted {'twice' if often == 2 else f'{often} times'}"
        for often, stems in sorted(Counter(times.values()).items())
        if often > 1
    ]
    words = counted(len(times), design.stems.noun)
    return f"{words} ({', '.join(repeats)})" if repeats else words


def adjustments(design: Design, tally: PointTally) -> str:
    """A sentence on the buffer, edge and slope factors in a point's value; empty if none."""
    stems, parts = list(times_counted(tally)), []
    if stems and design.buffered:
        parts.append(f"a factor of {figure(buffer_factor(design), 4)} for the buffer")
    if stems and design.rules.edge == "weights" and (design.weight[stems] != 1).any():
        parts.append(f"extra weight for {design.stems.kind} near the edge")
    if (abs(design.divisor[stems] - 1) > 1e-9).any():
        parts.append("a correction for slope")
    return f"That includes {', and '.join(parts)}." if parts else ""
