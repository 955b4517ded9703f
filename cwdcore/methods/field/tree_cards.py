"""What the field cards for trees share: their symbols, sizes and simplest form."""

from collections.abc import Sequence

from cwdcore.methods.field.formula import Product, number, symbol
from cwdcore.methods.field.instructions import Condition, Instructions, Measurement, Setup
from cwdcore.units import quantity

FROM_POINT = Measurement("s", "from the point to the tree's centre", "m")


def whole_tree_card(
    setup: Setup,
    test: Condition,
    area: Product | float,
    *own: Measurement,
    steps: Sequence[str] = (),
) -> Instructions:
    """The card for y / a: the whole tree, over the area of its zone.

    Parameters
    ----------
    setup : Setup
        What ``field_card`` was given: the attribute, and the crew's units.
    test : Condition
        When a tree is in.
    area : float or Product
        The zone's area, in square metres or feet.
    *own : Measurement
        What the test or the area needs, beside the tree's usual sizes.
    steps : sequence of str
        What to do first, such as laying out a line.

    Returns
    -------
    Instructions
        What ``field_card`` returns.

    Examples
    --------
    >>> distance = Measurement("s", "to the tree", "m")
    >>> card = whole_tree_card(Setup(), Condition("s", 2), 12.5, distance)
    >>> print(card.contributions[0].adds)
    800 × V
    """
    amount = {
        "volume": symbol("V"),
        "density": Product(),
        "basal_area": setup.section("dbh"),
        "height": symbol("H"),
    }[setup.measured]
    return tree_card(setup, [test], amount / area, *own, steps=steps)


def tree_card(
    setup: Setup,
    tests: Sequence[Condition],
    density: Product,
    *own: Measurement,
    steps: Sequence[str] = (),
) -> Instructions:
    """The card on which a tree that passes `tests` adds that `density` per square metre or foot."""
    breast = setup.length(setup.breast_height)
    at = quantity(setup.breast_height, "m", setup.units, 5)
    form = f"2 × ln(2 − {number(2 * breast)} ÷ H) ÷ ln(dbh ÷ d_m)"
    shared = [
        Measurement("dbh", f"its diameter at a height of {at}", "cm", "dbh"),
        Measurement("H", "its height", "m", "height"),
        Measurement("d_m", "its diameter at half its height", "cm"),
        Measurement("r", f"its form, {form}; 4 if blank", "", "taper", ("dbh", "H", "d_m")),
        *setup.wood(),
        Measurement("V", "its volume, from dbh, H and r", "m³", needs=("dbh", "H", "r")),
    ]
    named = {measure.symbol for measure in own}
    vocabulary = [*own, *(measure for measure in shared if measure.symbol not in named)]
    return Instructions(tests, [setup.contribution(density)], vocabulary, "the tree", steps)
