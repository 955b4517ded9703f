"""Instructions for the methods that sample standing trees."""

import math
from collections.abc import Sequence

from cwdcore.methods import critical_height, cruising, tree_lines
from cwdcore.tallies.instructions.base import (
    LINE_LENGTH,
    Instructions,
    Measure,
    Setup,
    Test,
    across_the_tract,
    compass,
    instructions,
)
from cwdcore.tallies.instructions.formula import Product, number, symbol, symbols_in
from cwdcore.units import HECTARE, convert, quantity

_FROM_POINT = Measure("s", "from the point to the tree's centre", "m")
_FROM_LINE = Measure("s", "from the line, at right angles, to the tree's centre (none: out)", "m")
_BASE = Measure("d_0", "its diameter at the ground", "cm", "Base diam.")


def _told(
    setup: Setup,
    tests: Sequence[Test],
    density: Product,
    *own: Measure,
    steps: Sequence[str] = (),
) -> Instructions:
    """Instructions with a method's `own` symbols, beside those of every tree."""
    breast = setup.length(setup.breast_height)
    at = quantity(setup.breast_height, "m", setup.units, 5)
    form = f"2 × ln(2 − {number(2 * breast)} ÷ H) ÷ ln(dbh ÷ d_m)"
    shared = [
        Measure("dbh", f"its diameter at a height of {at}", "cm", "dbh"),
        Measure("H", "its height", "m", "height"),
        Measure("d_m", "its diameter at half its height", "cm"),
        Measure("r", f"its form, {form}; 4 if blank", "", "taper", ("dbh", "H", "d_m")),
        *setup.wood(),
        Measure("V", "its volume, from dbh, H and r", "m³", needs=("dbh", "H", "r")),
    ]
    named = {measure.symbol for measure in own}
    vocabulary = [*own, *(measure for measure in shared if measure.symbol not in named)]
    return Instructions(tests, [setup.worth(density)], vocabulary, "the tree", steps)


def _amount(setup: Setup) -> Product:
    """y: how much of the attribute a tree has."""
    return {
        "volume": symbol("V"),
        "density": Product(),
        "basal_area": setup.section("dbh"),
        "height": symbol("H"),
    }[setup.measured]


@instructions.register
def _plot(method: cruising.Plot, setup: Setup) -> Instructions:
    radius = Product(setup.length(method.radius))
    return _told(setup, [Test("s", radius)], _amount(setup) / (math.pi * radius**2), _FROM_POINT)


@instructions.register
def _nested(method: cruising.Nested, setup: Setup) -> Instructions:
    inner, middle, outer = (quantity(radius, "m", setup.units, 5) for _, radius in method.steps)
    _, *limits = (quantity(100 * least, "cm", setup.units, 5) for least, _ in method.steps)
    meaning = f"{inner} if dbh is under {limits[0]}, {middle} if under {limits[1]}, or else {outer}"
    radius, own = symbol("R"), (_FROM_POINT, Measure("R", meaning, "m", needs=("dbh",)))
    return _told(setup, [Test("s", radius)], _amount(setup) / (math.pi * radius**2), *own)


@instructions.register
def _bitterlich(method: cruising.Hps, setup: Setup) -> Instructions:
    reach = setup.gauged("dbh", method.baf)
    whole = ["The sheet has no columns for cuts: this card is for the design without a subsample."]
    steps = whole if method.estimator(setup.attribute) else []
    density = _amount(setup) / (math.pi * reach**2)
    similar = f"the mean volume of the {method.neighbours} database trees nearest in dbh and H"
    own = [Measure("V", similar, "m³", needs=("dbh", "H"))] * (method.subsample == "nearest")
    return _told(setup, [Test("s", reach)], density, _FROM_POINT, *own, steps=steps)


# Lines


@instructions.register
def _strip(method: tree_lines.Strip, setup: Setup) -> Instructions:
    width = setup.length(method.width)
    density, steps = _amount(setup) / (width * symbol("T")), [across_the_tract(method.direction)]
    tests = [Test("s", Product(width / 2))]
    return _told(setup, tests, density, _FROM_LINE, LINE_LENGTH, steps=steps)


def _beside(
    method: tree_lines.Hls | tree_lines.Vls,
    setup: Setup,
    reach: Product,
    per_width: Product,
    *own: Measure,
) -> Instructions:
    length = quantity(method.transect, "m", setup.units, 5)
    step = (
        f"Run a line of {length}, centred on the point, on compass bearing "
        f"{compass(method.direction)}. Look to both sides."
    )
    density = per_width / (2 * setup.length(method.transect))
    return _told(setup, [Test("s", reach)], density, _FROM_LINE, *own, steps=[step])


@instructions.register
def _horizontal_line(method: tree_lines.Hls, setup: Setup) -> Instructions:
    reach = setup.gauged("dbh", method.baf)
    return _beside(method, setup, reach, _amount(setup) / reach)


@instructions.register
def _vertical_line(method: tree_lines.Vls, setup: Setup) -> Instructions:
    reach = symbol("H") / math.tan(math.radians(method.angle))
    return _beside(method, setup, reach, _amount(setup) / reach)


@instructions.register
def _minowa(method: tree_lines.Minowa, setup: Setup) -> Instructions:
    rise = math.tan(math.radians(method.angle))
    meaning = f"its diameter at a height of {number(rise)} × s"
    sighted = Measure("d", meaning, "cm", "sighted_diameter", ("s",))
    return _beside(method, setup, symbol("H") / rise, setup.section("d") * rise, sighted)


# The expanded stem


@instructions.register
def _critical_height(method: critical_height.Chs, setup: Setup) -> Instructions:
    borderline = symbol("s") / setup.gauged("d", method.baf).coefficient
    meaning = f"the height at which its diameter is {borderline}"
    height = Measure("h", meaning, "m", "critical_height", ("s",))
    tests = [Test("s", setup.gauged("d_0" if method.gauged_at == "ground" else "dbh", method.baf))]
    return _told(setup, tests, method.baf / HECTARE * symbol("h"), _FROM_POINT, _BASE, height)


def _sampled_height(name: str, root: str, column: str = "Sampled height") -> Measure:
    """The height at which the cross-section is 1 − `root` of the base's."""
    meaning = f"the height at which its diameter is d_0 × √(1 − {root})"
    return Measure(name, meaning, "m", column, tuple(symbols_in(root)))


def _importance(
    method: critical_height.Ichs, setup: Setup, height: Product, *own: Measure
) -> Instructions:
    reach = setup.gauged("d_0", method.baf)
    closeness = Measure("u", f"(s ÷ ({reach}))²", needs=("s", "d_0"))
    shared = _FROM_POINT._replace(column="Distance"), _BASE, closeness
    return _told(setup, [Test("s", reach)], method.baf / HECTARE * height, *shared, *own)


def _one_height(method: critical_height.Ichs, setup: Setup, root: str) -> Instructions:
    height = symbol("h") / (2 * symbol(root))
    return _importance(method, setup, height, _sampled_height("h", root))


@instructions.register
def _importance_height(method: critical_height.Ichs, setup: Setup) -> Instructions:
    return _one_height(method, setup, "√(1 − u)")


@instructions.register
def _antithetic_height(method: critical_height.Aichs, setup: Setup) -> Instructions:
    return _one_height(method, setup, "√(u)")


@instructions.register
def _paired_heights(method: critical_height.Paichs, setup: Setup) -> Instructions:
    own = (
        Measure("q", "u + 0.5, less 1 if that is 1 or more", needs=("u",)),
        _sampled_height("h_1", "√(1 − q)"),
        _sampled_height("h_2", "√(q)", "paired_height"),
    )
    return _importance(method, setup, symbol("(h_1 ÷ √(1 − q) + h_2 ÷ √(q))") / 4, *own)


def _counted(
    method: critical_height.Ueno | critical_height.Cylinder,
    setup: Setup,
    tests: Sequence[Test],
    form: float,
    *own: Measure,
) -> Instructions:
    top = setup.length(method.max_height)
    meaning = f"a height drawn afresh for each tree, evenly from 0 to {number(top)}"
    drawn = Measure("z", meaning, "m", "drawn_height")
    again = f"Test each tree again with {number(top)} − z in place of z. Each pass gets a row."
    density = Product(form * method.baf / HECTARE * top / (1 + method.antithetic))
    return _told(setup, tests, density, _FROM_POINT, drawn, *own, steps=[again] * method.antithetic)


@instructions.register
def _ueno(method: critical_height.Ueno, setup: Setup) -> Instructions:
    there = Measure("d", "its diameter at a height of z", "cm", "Diam. there", ("z",))
    return _counted(method, setup, [Test("s", setup.gauged("d", method.baf))], 1.0, there)


@instructions.register
def _cylinder(method: critical_height.Cylinder, setup: Setup) -> Instructions:
    b0, b1 = convert(method.b0, "m³", setup.units), float(method.b1)
    second = f" {'+' if b0 > 0 else '−'} {abs(b0) / (b1 * setup.section('dbh'))}" if b0 else ""
    tests = [Test("s", setup.gauged("dbh", method.baf)), Test("z", f"H{second}")]
    return _counted(method, setup, tests, b1)
