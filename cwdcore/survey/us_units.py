"""A point's arithmetic in US units, factor by factor, as a crew there would do it."""

import math
from collections.abc import Mapping
from dataclasses import replace

from cwdcore.stems.attributes import ATTRIBUTES
from cwdcore.survey.design import Design
from cwdcore.survey.point import PointTally
from cwdcore.units import conversion

_RENAMED = {"10,000": "43,560"}
"""The square metres in a hectare become the square feet in an acre."""


def symbol_in(symbol: str, units: str) -> str:
    """How a symbol of an estimator is written in `units`."""
    return symbol if units == "metric" else _RENAMED.get(symbol, symbol)


def worked_in(design: Design, tally: PointTally, units: str) -> PointTally | None:
    """`tally` with its area, factors and values in `units`; its places stay in metres.

    None if a method has a symbol whose unit is not known, so that the sum would not come out.

    >>> import cwdcore as cwd
    >>> log = cwd.Logs(x=50, y=50, angle=0, length=8, butt_diameter=0.4, top_diameter=0.1)
    >>> surface = cwd.Scenario.of(log, method="dls", limit=3.048, attribute="length").surface()
    >>> round(worked_in(surface.design, surface.tally_at(50, 51), "us").terms[0].under["D_l"], 9)
    10.0
    """
    if units == "metric":
        return tally
    total = conversion(ATTRIBUTES[design.rules.attribute].unit, units)[1]
    area = conversion("m²", units)[1]

    def factor(symbol: str) -> float:
        # R is always the slope's ratio here, and never a plot's radius.
        known = None if symbol == "R" else design.method.explain(symbol)
        return conversion(known.unit, units)[1] if known else 1.0

    def converted(side: Mapping[str, float]) -> dict[str, float]:
        return {symbol_in(symbol, units): value * factor(symbol) for symbol, value in side.items()}

    for term in tally.terms:
        ratio = math.prod(map(factor, term.over)) / math.prod(map(factor, term.under))
        if not math.isclose(area * ratio, total):
            return None
    terms = [
        replace(t, over=converted(t.over), under=converted(t.under), value=t.value * total)
        for t in tally.terms
    ]
    return replace(tally, area=tally.area * area, terms=terms)
