"""The form that instructions take. Their numbers are in the crew's own units."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from cwdcore.methods.field.formula import Product, number, symbol
from cwdcore.methods.sizes import limiting_distance
from cwdcore.stems.attributes import BULK_DENSITY, CARBON_FRACTION
from cwdcore.stems.trees import BREAST_HEIGHT
from cwdcore.units import HECTARE, convert, figure, quantity


class Measurement(NamedTuple):
    """Something that a crew measures, on a field card.

    Attributes
    ----------
    symbol, meaning, unit : str
        Its letter, what that stands for, and its metric unit.
    column : str
        A role of the tally reader, or else a heading, if it is written on the sheet.
    needs : tuple of str
        The symbols from which it is worked out later, if it is not used on the spot.

    Examples
    --------
    >>> Measurement("s", "to the log's midpoint", "m").unit
    'm'
    """

    symbol: str
    meaning: str
    unit: str = ""
    column: str = ""
    needs: tuple[str, ...] = ()


class Condition:
    """A test that a stem must pass to be in, on a field card.

    Parameters
    ----------
    left : str or Product
        A symbol or a formula.
    limit : float or Product
        The most that it may be, in the crew's units.
    cap : float
        A second limit, which is the same for every stem.

    Examples
    --------
    >>> print(Condition("s", 50 * symbol("d"), cap=3))
    s ≤ 50 × d and s ≤ 3
    """

    def __init__(self, left: Product | str, limit: Product | float, cap: float = math.inf) -> None:
        self.left = symbol(left) if isinstance(left, str) else left
        self.limit, self.cap = Product() * limit, cap

    def __str__(self) -> str:
        capped = f" and {self.left} ≤ {number(self.cap)}" if self.cap < math.inf else ""
        return f"{self.left} ≤ {self.limit}{capped}"


class Contribution(NamedTuple):
    """What a tallied stem `adds` per hectare or acre, in that `part` of it.

    `where` says when, in the symbols of the card's tests.
    """

    adds: Product
    where: str = ""
    part: str = ""


@dataclass(frozen=True)
class Instructions:
    """All that a crew needs to arrive at the sampling surface's value.

    Attributes
    ----------
    tests
        A stem is tallied if it passes them all. The first is the limiting distance.
    vocabulary
        The symbols that the formulas may use, in the order of the sheet's columns.
    pivot
        The place through which the walkthrough rule mirrors the point.
    steps
        What to do first, such as laying out a line.
    """

    tests: Sequence[Condition]
    contributions: Sequence[Contribution]
    vocabulary: Sequence[Measurement]
    pivot: str
    steps: Sequence[str] = ()

    def deciding(self) -> list[Measurement]:
        """What the tests rest on."""
        return self._behind(part for test in self.tests for part in (test.left, test.limit))

    def measurements(self) -> list[Measurement]:
        """What the tests and the sum rest on."""
        needed = [*self.deciding(), *self._behind(each.adds for each in self.contributions)]
        return [measure for measure in self.vocabulary if measure in needed]

    def _behind(self, formulas: Iterable[Product]) -> list[Measurement]:
        known = {measure.symbol: measure for measure in self.vocabulary}
        used = [name for formula in formulas for name in formula.symbols if name in known]
        for name in used:
            used.extend(need for need in known[name].needs if need not in used)
        return [measure for name, measure in known.items() if name in used]


@dataclass(frozen=True)
class Setup:
    """What is estimated, in which units, and how the crew measures on a slope."""

    attribute: str = "volume"
    units: str = "metric"
    procedure: str = "ground"
    breast_height: float = BREAST_HEIGHT.default

    @property
    def by_mass(self) -> bool:
        """Whether the attribute is a volume times what the wood weighs."""
        return self.attribute in ("biomass", "carbon")

    @property
    def measured(self) -> str:
        """The attribute, or volume if it is a mass."""
        return "volume" if self.by_mass else self.attribute

    def length(self, metres: float) -> float:
        """In metres or feet."""
        return convert(metres, "m", self.units)

    def diameter(self, name: str) -> Product:
        """A diameter that is read in centimetres or inches, as metres or feet."""
        return symbol(name) * self.length(0.01) / convert(1.0, "cm", self.units)

    def section(self, name: str) -> Product:
        """The cross-section at a diameter."""
        return math.pi / 4 * self.diameter(name) ** 2

    def gauged(self, name: str, baf: float) -> Product:
        """How far away a diameter is still in, for a gauge of `baf` m²/ha."""
        return self.diameter(name) * float(limiting_distance(1.0, baf))

    def contribution(self, density: Product, where: str = "", part: str = "") -> Contribution:
        """What a stem adds, given that much of `measured` per square metre or foot."""
        adds = density * convert(HECTARE, "m²", self.units) / convert(1.0, "ha", self.units)
        if self.by_mass:
            adds *= symbol("ρ")
        if self.attribute == "carbon":
            adds *= symbol("ψ")
        return Contribution(adds, where, part)

    def wood(self) -> list[Measurement]:
        """The symbols that turn a volume into a mass."""
        usual = quantity(BULK_DENSITY, "kg/m³", self.units)
        return [
            Measurement("ρ", f"dry wood's density; {usual} if blank", "kg/m³", "bulk_density"),
            Measurement(
                "ψ", f"carbon's share of it; {CARBON_FRACTION} if blank", "", "carbon_fraction"
            ),
        ]


LINE_LENGTH = Measurement("T", "the whole line's length on the map", "m", "line_length")


def compass(direction: float) -> str:
    """A map direction as a bearing."""
    return f"{figure((90 - direction) % 360, 5)}°"
