"""The symbols and sizes that the instructions for logs share."""

import math

from cwdcore.tallies.instructions.base import (
    Measure,
    Setup,
)
from cwdcore.tallies.instructions.formula import Product, symbol

SHAPE = ("L", "d_b", "d_m", "d_t")
CURVE = "by the taper curve through d_b, d_m and d_t"
LENGTH = symbol("L")


def vocabulary_of(setup: Setup, *own: Measure) -> list[Measure]:
    """A method's `own` symbols, and those of every log that it does not redefine."""
    shared = [
        Measure("L", "the log's length, along it", "m", "length"),
        Measure("L_h", "the level distance between its ends", "m"),
        Measure("d_b", "its diameter at the butt", "cm", "butt_diameter"),
        Measure("d_m", "its diameter at mid-length", "cm", "mid_diameter"),
        Measure("d_t", "its diameter at the top", "cm", "top_diameter"),
        *setup.wood(),
        Measure("V", f"its volume, {CURVE}", "m³", needs=SHAPE),
        Measure("C", f"its coverage area, {CURVE}", "m²", needs=SHAPE),
    ]
    named = {measure.symbol for measure in own}
    first = [measure for measure in own if not measure.needs]
    last = [measure for measure in own if measure.needs]
    return [*first, *(measure for measure in shared if measure.symbol not in named), *last]


def stretch_sizes(index: str, where: str, needs: tuple[str, ...]) -> list[Measure]:
    """The sizes of a stretch of the log, which follow from its shape."""
    sizes = ("L", "length", "m"), ("V", "volume", "m³"), ("C", "coverage area", "m²")
    return [
        Measure(f"{letter}{index}", f"the {name} {where}", unit, needs=needs)
        for letter, name, unit in sizes
    ]


def amount_of(attribute: str, index: str = "") -> Product:
    """y: how much of `attribute` the log has, or its stretch of that `index`."""
    if attribute == "density":
        return symbol(f"L{index}") / LENGTH
    if attribute == "surface_area":
        return math.pi * symbol(f"C{index}")
    return symbol({"volume": "V", "coverage_area": "C", "length": "L"}[attribute] + index)


def section_of(attribute: str, setup: Setup) -> Product:
    """g: how much of `attribute` the log has per unit of length, where its diameter is d."""
    return {
        "density": 1 / LENGTH,
        "length": Product(),
        "coverage_area": setup.diameter("d"),
        "surface_area": math.pi * setup.diameter("d"),
        "volume": setup.section("d"),
    }[attribute]


def span_of(setup: Setup) -> str:
    """The log's length as the crew's instrument sees it."""
    return "L_h" if setup.procedure == "level" else "L"
