"""What the field cards for logs share: their symbols, sizes and simplest form."""

import math
from collections.abc import Sequence

from cwdcore.methods.field.formula import Product, symbol
from cwdcore.methods.field.instructions import Condition, Instructions, Measurement, Setup

SHAPE = ("L", "d_b", "d_m", "d_t")
CURVE = "by the taper curve through d_b, d_m and d_t"
LENGTH = symbol("L")
MIDPOINT = "the log's midpoint"


def whole_log_card(
    setup: Setup, test: Condition, area: Product | float, *own: Measurement, pivot: str = MIDPOINT
) -> Instructions:
    """The card for y / a: the whole log, over the area of its zone.

    Parameters
    ----------
    setup : Setup
        What ``field_card`` was given: the attribute, and the crew's units.
    test : Condition
        When a log is in.
    area : float or Product
        The zone's area, in square metres or feet.
    *own : Measurement
        What the test or the area needs, beside the log's usual sizes.
    pivot : str
        The place through which the walkthrough rule mirrors the point.

    Returns
    -------
    Instructions
        What ``field_card`` returns.

    Examples
    --------
    >>> distance = Measurement("s", "to the log", "m")
    >>> card = whole_log_card(Setup(), Condition("s", 2), 12.5, distance)
    >>> print(card.contributions[0].adds)
    800 × V
    """
    return log_card(setup, test, amount_of(setup.measured) / area, *own, pivot=pivot)


def log_card(
    setup: Setup,
    test: Condition,
    density: Product,
    *own: Measurement,
    pivot: str = MIDPOINT,
    steps: Sequence[str] = (),
) -> Instructions:
    """The card on which a log that passes `test` adds that `density` per square metre or foot."""
    adds = setup.contribution(density)
    return Instructions([test], [adds], vocabulary_of(setup, *own), pivot, steps)


def vocabulary_of(setup: Setup, *own: Measurement) -> list[Measurement]:
    """A method's `own` symbols, and those of every log that it does not redefine."""
    shared = [
        Measurement("L", "the log's length, along it", "m", "length"),
        Measurement("L_h", "the level distance between its ends", "m"),
        Measurement("d_b", "its diameter at the butt", "cm", "butt_diameter"),
        Measurement("d_m", "its diameter at mid-length", "cm", "mid_diameter"),
        Measurement("d_t", "its diameter at the top", "cm", "top_diameter"),
        *setup.wood(),
        Measurement("V", f"its volume, {CURVE}", "m³", needs=SHAPE),
        Measurement("C", f"its coverage area, {CURVE}", "m²", needs=SHAPE),
    ]
    named = {measure.symbol for measure in own}
    first = [measure for measure in own if not measure.needs]
    last = [measure for measure in own if measure.needs]
    return [*first, *(measure for measure in shared if measure.symbol not in named), *last]


def stretch_sizes(index: str, where: str, needs: tuple[str, ...]) -> list[Measurement]:
    """The sizes of a stretch of the log, which follow from its shape."""
    sizes = ("L", "length", "m"), ("V", "volume", "m³"), ("C", "coverage area", "m²")
    return [
        Measurement(f"{letter}{index}", f"the {name} {where}", unit, needs=needs)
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
