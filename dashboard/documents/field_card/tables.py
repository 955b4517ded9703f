"""The card's look-up tables: limiting distances, what a stem adds, and slope factors."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np
from markupsafe import Markup

from cwdcore.methods.base import Method
from cwdcore.methods.field.instructions import Instructions
from cwdcore.survey.slope import grade
from cwdcore.tallies import limits
from cwdcore.units import conversion, figure, quantity
from dashboard.ui.markup import join, rich, tag

SLOPES = range(5, 50, 5)


def row(cells: Iterable[object], heading: str | None = None) -> Markup:
    """A table's row."""
    return tag("tr", heading and tag("th", heading, scope="row"), (tag("td", c) for c in cells))


def _folded(table: limits.Lookup, heading: str, texts: list[str], units: str) -> Markup:
    """Two long columns, in blocks side by side."""
    labels = [figure(size) for size in table.sizes]
    if table.capped:
        labels[-1] = f"≥ {labels[-1]}"
    pairs = [(tag("th", k, scope="row"), tag("td", v)) for k, v in zip(labels, texts, strict=True)]
    by = rich(f"{table.by.symbol} ({conversion(table.by.unit, units)[0]})")
    head = tag("tr", [tag("th", text, scope="col") for text in (by, heading)] * limits.BLOCKS)
    depth = len(pairs) // limits.BLOCKS
    body = (tag("tr", pairs[i::depth]) for i in range(depth))
    return tag("table.limits", tag("thead", head), tag("tbody", body))


def lookup(card: Instructions, per_area: str, units: str) -> Markup | None:
    """Limiting distances by size or, where they do not need the room, what each size adds."""
    if table := limits.limiting_distances(card, units):
        texts = [f"{far:,.{2 if far < 100 else 1}f}" for far in table.values]
        return _folded(table, f"s ≤ ({conversion('m', units)[0]})", texts, units)
    if table := limits.contributions(card, units):
        texts = [figure(value, 3) for value in table.values]
        title = tag("h3", "What one row adds, without tilt or slope")
        return join(title, _folded(table, per_area, texts, units))
    return None


def needs_factor(method: Method[Any], procedure: str) -> bool:
    """Whether a slope biases the estimate."""
    steep = limits.slope_factors(method, SLOPES[-1], procedure)
    return not np.allclose([steep.min, steep.max], 1)


def slopes(method: Method[Any], procedure: str, by_tilt: bool, units: str) -> Markup:
    """How to measure on a slope, and what a point's estimate is then multiplied by."""
    on_ground = procedure == "ground" and method.feels_slope
    how = "along the ground" if on_ground else "with the tape level"
    title, text = tag("h3", "On a slope"), f"Take distances and angles {how}."
    if by_tilt:
        return join(title, tag("p", f"{text} Each log's tilt corrects for the slope."))
    if not needs_factor(method, procedure):
        return join(title, tag("p", f"{text} No correction is needed."))
    factors = [limits.slope_factors(method, slope, procedure) for slope in SLOPES]
    rows = [
        row((f"{slope}°" for slope in SLOPES), "Slope"),
        row((f"{100 * grade(slope):.0f}" for slope in SLOPES), "%"),
        row((tag("b", f"{factor.mean:.3f}") for factor in factors), "Factor"),
    ]
    text += " Multiply the point's estimate by the factor."
    if not math.isclose(factors[-1].min, factors[-1].max):
        short = limits.slope_factors(method, SLOPES[-1], procedure, length=1)
        text += " It is right on average over the logs' directions"
        if not math.isclose(short.mean, factors[-1].mean):
            text += f", for logs {quantity(limits.TYPICAL_LENGTH, 'm', units, 2)} long"
        text += "."
    return join(title, tag("p", text), tag("table.slopes", tag("tbody", rows)))
