"""A point's arithmetic in US units, factor by factor, as a crew there would do it."""

import math
from collections.abc import Mapping
from dataclasses import replace

from cwdcore.parameters import Declared
from cwdcore.stems.attributes import ATTRIBUTES
from cwdcore.survey.design import Design
from cwdcore.survey.point import PointTally
from cwdcore.units import conversion

_UNITS = {
    "a": "m²",
    "πR²": "m²",
    "x(h)": "m²",
    "h": "m",
    "l": "m",
    "T": "m",
    "V̂": "m³",
    "ρ": "kg/m³",
    "ψρ": "kg/m³",
    "10,000": "m²/ha",
    "ΣL": "m",
}
_RENAMED = {"10,000": "43,560"}
"""The square metres in a hectare become the square feet in an acre."""


def symbol_in(symbol: str, units: str) -> str:
    """How a symbol of an estimator is written in `units`."""
    return symbol if units == "metric" else _RENAMED.get(symbol, symbol)


def _factors(method: Declared, units: str) -> dict[str, float]:
    """What each symbol's value is multiplied by. R is always the slope's ratio, not a radius."""
    found = {p.symbol: conversion(p.unit, units)[1] for p in method.parameters() if p.symbol != "R"}
    for attribute in ATTRIBUTES.values():
        whole = conversion(attribute.unit, units)[1]
        per_length = whole / conversion("m", units)[1]
        found |= dict.fromkeys((attribute.integrand, attribute.summed), per_length)
        found[attribute.symbol] = whole
    return found | {symbol: conversion(unit, units)[1] for symbol, unit in _UNITS.items()}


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
    known = _factors(design.method, units)
    total = conversion(ATTRIBUTES[design.rules.attribute].unit, units)[1]
    area = conversion("m²", units)[1]

    def factor(symbol: str) -> float:
        return known.get(symbol, known.get(symbol.partition("_")[0], 1.0))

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
