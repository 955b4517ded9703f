"""Instructions for the methods that sample logs."""

import math

from cwdcore.methods import (
    critical_length,
    distance_limited,
    lines,
    plots,
    proportional,
    relascope,
)
from cwdcore.tallies.instructions.base import (
    LINE_LENGTH,
    Contribution,
    Instructions,
    Measure,
    Setup,
    Test,
    across_the_tract,
    compass,
    instructions,
)
from cwdcore.tallies.instructions.formula import Product, number, symbol
from cwdcore.tallies.instructions.log_symbols import (
    CURVE,
    LENGTH,
    SHAPE,
    amount_of,
    section_of,
    span_of,
    stretch_sizes,
    vocabulary_of,
)
from cwdcore.units import HECTARE, convert, quantity

_MIDPOINT = "the log's midpoint"


# The perpendicular family

_FOOT = "the foot of the perpendicular"
_AT_FOOT = (
    Measure("s", "from the point to the log's axis, at right angles (none: it is out)", "m"),
    Measure("d", "the diameter at the perpendicular", "cm", "diameter"),
)


@instructions.register(distance_limited.Dls)
@instructions.register(distance_limited.Dlmcs)
def _distance_limited(
    method: distance_limited.Dls | distance_limited.Dlmcs, setup: Setup
) -> Instructions:
    limit, attribute = setup.length(method.limit), setup.measured
    per_length = section_of(attribute, setup) if method.omnibus else amount_of(attribute) / LENGTH
    worth = setup.worth(per_length / (2 * limit))
    return Instructions(
        [Test("s", Product(limit))], [worth], vocabulary_of(setup, *_AT_FOOT), _FOOT
    )


@instructions.register
def _proportional(method: proportional.Proportional, setup: Setup) -> Instructions:
    attribute, cap = setup.measured, setup.length(method.cap)
    k = convert(method.k, "1/m", setup.units) if method.selection == "volume" else method.k
    reach = k * section_of(method.selection, setup)

    def worth(part: int, index: str = "", where: str = "") -> Contribution:
        amount, section = amount_of(attribute, index), section_of(attribute, setup)
        if attribute == "density" and method.halves:
            amount, section = symbol("n"), symbol("n") / symbol(f"L{index}")
        if method.omnibus[part - 1]:
            density = section / (2 * cap if part == 1 else 2 * reach)
        elif part == 1:
            density = amount / (2 * cap * symbol("L_1"))
        else:
            density = amount / (2 * k * amount_of(method.selection, index))
        return setup.worth(density, where, index and f"L{index}")

    tests = [Test("s", reach, cap)]
    if math.isinf(cap):
        return Instructions(tests, [worth(2)], vocabulary_of(setup, *_AT_FOOT), _FOOT)
    at = number(convert(100 * method.transition_diameter, "cm", setup.units))
    transition = quantity(100 * method.transition_diameter, "cm", setup.units, 5)
    pieces = f"0.5 if {transition} is between d_b and d_t, and otherwise 1"
    parts = (
        *stretch_sizes("_1", f"of the part thicker than {transition}", SHAPE),
        *stretch_sizes("_2", f"of the part thinner than {transition}", SHAPE),
        Measure("n", pieces, needs=("d_b", "d_t")),
    )
    worths = [worth(1, "_1", f"d ≥ {at}"), worth(2, "_2", f"d < {at}")]
    return Instructions(tests, worths, vocabulary_of(setup, *_AT_FOOT, *parts), _FOOT)


# Plots and relascopes

_TO_AXIS = Measure("s", "from the point to the nearest part of the log's axis", "m")


def _whole_log(
    setup: Setup, test: Test, area: Product | float, pivot: str, *own: Measure
) -> Instructions:
    worth = setup.worth(amount_of(setup.measured) / area)
    return Instructions([test], [worth], vocabulary_of(setup, *own), pivot)


@instructions.register
def _sausage(method: plots.Sausage, setup: Setup) -> Instructions:
    radius = setup.length(method.radius)
    area = 2 * radius * symbol(f"(L + {number(math.pi * radius / 2)})")
    return _whole_log(setup, Test("s", Product(radius)), area, _MIDPOINT, _TO_AXIS)


@instructions.register
def _standup(method: plots.Standup, setup: Setup) -> Instructions:
    radius = setup.length(method.radius)
    distance = Measure("s", "from the point to the centre of the butt", "m")
    return _whole_log(setup, Test("s", Product(radius)), math.pi * radius**2, "the butt", distance)


@instructions.register
def _chainsaw(method: plots.Chainsaw, setup: Setup) -> Instructions:
    radius = setup.length(method.radius)
    own = (
        _TO_AXIS,
        Measure(
            "l_1", "along the log, from the butt to its first part in the plot", "m", "inside_from"
        ),
        Measure(
            "l_2", "along the log, from the butt to its last part in the plot", "m", "inside_to"
        ),
        Measure("L_in", "l_2 − l_1", "m", needs=("l_1", "l_2", "L")),
        *stretch_sizes("_in", f"from l_1 to l_2, {CURVE}", (*SHAPE, "l_1", "l_2"))[1:],
    )
    worth = setup.worth(amount_of(setup.measured, "_in") / (math.pi * radius**2))
    return Instructions(
        [Test("s", Product(radius))], [worth], vocabulary_of(setup, *own), _MIDPOINT
    )


@instructions.register
def _prism(method: plots.Prism, setup: Setup) -> Instructions:
    reach = setup.gauged("d_m", method.baf)
    distance = Measure("s", "from the point to the log's axis at mid-length", "m")
    return _whole_log(setup, Test("s", reach), math.pi * reach**2, _MIDPOINT, distance)


@instructions.register
def _critical_length(method: critical_length.Cls, setup: Setup) -> Instructions:
    test = Test("s", setup.gauged("d", method.baf))
    own = (
        Measure("s", "from the point to the place on the log's axis that looks widest", "m"),
        Measure("d", "the diameter at that place", "cm"),
        Measure(
            "L_c", f"the length of all places on the log at which {test}", "m", "critical_length"
        ),
    )
    worth = setup.worth(method.baf / HECTARE * symbol("L_c"))
    return Instructions([test], [worth], vocabulary_of(setup, *own), _MIDPOINT)


_ENDS = (
    Measure("a", "from the point to the centre of the butt", "m"),
    Measure("b", "from the point to the centre of the top", "m"),
)


def _fills_the_angle(method: relascope.Prs, setup: Setup) -> Test:
    v = math.radians(method.angle)
    # The law of cosines. A narrow angle makes this a small difference of large numbers, so it is
    # written around a − b.
    left = f"(a − b)² + {number(2 - 2 * math.cos(v))} × a × b"
    return Test(left, symbol(span_of(setup)) ** 2)


@instructions.register
def _point_relascope(method: relascope.Prs, setup: Setup) -> Instructions:
    return _whole_log(
        setup, _fills_the_angle(method, setup), method.phi * LENGTH**2, _MIDPOINT, *_ENDS
    )


@instructions.register
def _critical_point(method: relascope.Cprs, setup: Setup) -> Instructions:
    step = (
        f"On a log that is in, hold one side of the {number(method.angle)}° angle on the "
        f"{' and then on the '.join(method.ends)}. The other side meets the log at the critical "
        f"point.{' Each end gets a row.' * (len(method.ends) > 1)}"
    )
    own = (
        Measure("d", "the diameter at the critical point", "cm", "diameter"),
        Measure(
            "l_c", "along the log, from that end to the critical point", "m", "critical_length"
        ),
    )
    width = 2 * len(method.ends) * method.phi * symbol("l_c")
    worth = setup.worth(section_of(setup.measured, setup) / width)
    vocabulary = vocabulary_of(setup, *_ENDS, *own)
    return Instructions([_fills_the_angle(method, setup)], [worth], vocabulary, _MIDPOINT, [step])


@instructions.register
def _transect_relascope(method: relascope.Trs, setup: Setup) -> Instructions:
    v = math.radians(method.angle)

    def half_width(length: str, angle: str) -> Product:
        """h/2 = L (1/sin v + cot v cos w)/2."""
        circle, offset = 0.5 / math.sin(v), round(0.5 / math.tan(v), 12)
        bracket = f"({number(circle)} + {number(offset)} × cos({angle}))"
        return symbol(length) * (symbol(bracket) if offset else circle)

    own = (
        Measure("s", "from the line, at right angles, to the log's axis at mid-length", "m"),
        Measure("w", "the acute angle between log and line, by compass", "°", "line_angle"),
        Measure("w_g", "that angle along the ground, which on level ground is w", "°"),
        LINE_LENGTH,
    )
    test = Test("s", half_width(span_of(setup), "w" if setup.procedure == "level" else "w_g"))
    worth = setup.worth(amount_of(setup.measured) / (2 * half_width("L", "w") * symbol("T")))
    steps = [across_the_tract(method.direction)]
    return Instructions([test], [worth], vocabulary_of(setup, *own), _MIDPOINT, steps)


# Lines


def _legs(method: lines.Crossing, each: str) -> str:
    """How to lay out the legs. On a slope they keep their angles, and not their bearings."""
    turns = ", ".join(f"{leg}°" for leg in method.legs[1:])
    if isinstance(method.direction, str):
        first, level = "on a random bearing", ""
    else:
        bearings = ", ".join(compass(method.direction + leg) for leg in method.legs)
        first = f"on compass bearing {compass(method.direction)}"
        level = f" (on level ground, bearings {bearings})"
    if not turns:
        return f"From the point, run one leg {first}."
    return (
        f"From the point, run {len(method.legs)} legs{each}: one {first}, and then "
        f"{turns} anticlockwise from it{level}. Every crossing gets a row."
    )


def _crossings(
    method: lines.Crossing, setup: Setup, reach: Product, density: Product, *own: Measure
) -> Instructions:
    plane = "the horizontal" if setup.procedure == "level" else "the plane of the ground"
    shared = (
        Measure("s", "along a leg, to where it crosses the log's axis (none: it is out)", "m"),
        Measure("d", "the diameter at the crossing", "cm", "diameter"),
        Measure("t", f"the log's tilt from {plane}", "°", "tilt"),
    )
    each = quantity(reach.coefficient / setup.length(1), "m", setup.units, 5)
    each = "" if reach.powers else f" of {each} each"
    worth = setup.worth(density / symbol("cos(t)"))
    vocabulary = vocabulary_of(setup, *shared, *own)
    return Instructions(
        [Test("s", reach)], [worth], vocabulary, "the crossing", [_legs(method, each)]
    )


def _transect(
    method: lines.Transect, setup: Setup, per_length: Product, *own: Measure
) -> Instructions:
    length = setup.length(method.transect)
    return _crossings(method, setup, Product(length / len(method.legs)), per_length / length, *own)


@instructions.register
def _lis1(method: lines.Lis1, setup: Setup) -> Instructions:
    shape, ends = f"as a {method.model} cut off at both ends", ("L", "d_b", "d_t")
    assumed = [
        Measure("V", f"its volume, {shape}", "m³", needs=ends),
        Measure("C", f"its coverage area, {shape}", "m²", needs=ends),
    ]
    per_length = math.pi / 2 * amount_of(setup.measured) / LENGTH
    return _transect(method, setup, per_length, *(assumed if method.model != "true" else ()))


@instructions.register
def _lis2(method: lines.Lis2, setup: Setup) -> Instructions:
    return _transect(method, setup, math.pi / 2 * section_of(setup.measured, setup))


@instructions.register
def _kaiser(method: lines.Kaiser, setup: Setup) -> Instructions:
    angle = Measure("w", "the acute angle between log and leg", "°", "crossing_angle")
    return _transect(method, setup, section_of(setup.measured, setup) / symbol("sin(w)"), angle)


@instructions.register
def _lids(method: lines.Lids, setup: Setup) -> Instructions:
    reach = convert(method.k, "1/m", setup.units) * setup.section("d")
    per_length = math.pi / 2 * section_of(setup.measured, setup)
    return _crossings(method, setup, reach, per_length / (len(method.legs) * reach))
