"""The form that instructions take. Their numbers are in the crew's own units."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import singledispatch
from typing import Any, NamedTuple

from cwdcore.methods.base import Method
from cwdcore.methods.gauge import limiting_distance
from cwdcore.stems.attributes import BULK_DENSITY, CARBON_FRACTION
from cwdcore.stems.trees import BREAST_HEIGHT
from cwdcore.tallies.instructions.formula import Product, number, symbol, symbols_in
from cwdcore.units import HECTARE, convert, figure, quantity


class Measure(NamedTuple):
    """What a `symbol` stands for, and its metric `unit`.

    One with a `column`, which is a role of the tally reader or else a heading, is written on the
    sheet. One without is used on the spot, or worked out later from the symbols that it `needs`.
    """

    symbol: str
    meaning: str
    unit: str = ""
    column: str = ""
    needs: tuple[str, ...] = ()


class Test(NamedTuple):
    """A stem is in only if `left` is at most `limit`, and at most `cap`."""

    left: str
    limit: Product | str
    cap: float = math.inf

    def __str__(self) -> str:
        capped = f" and {self.left} ≤ {number(self.cap)}" if self.cap < math.inf else ""
        return f"{self.left} ≤ {self.limit}{capped}"


class Contribution(NamedTuple):
    """What a tallied stem `adds` per hectare or acre, `where` a condition holds, in that `part`."""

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

    tests: Sequence[Test]
    worths: Sequence[Contribution]
    vocabulary: Sequence[Measure]
    pivot: str
    steps: Sequence[str] = ()

    def measures(self, formulas: Iterable[object] | None = None) -> list[Measure]:
        """What `formulas` rest on, or else what all of these instructions do."""
        if formulas is None:
            formulas = [*self.tests, *(part for worth in self.worths for part in worth[:2])]
        known = {measure.symbol: measure for measure in self.vocabulary}
        used = [name for formula in formulas for name in symbols_in(formula) if name in known]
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

    def worth(self, density: Product, where: str = "", part: str = "") -> Contribution:
        """What a stem adds, given that much of `measured` per square metre or foot."""
        adds = density * convert(HECTARE, "m²", self.units) / convert(1.0, "ha", self.units)
        adds *= symbol("ρ") if self.by_mass else 1
        adds *= symbol("ψ") if self.attribute == "carbon" else 1
        return Contribution(adds, where, part)

    def wood(self) -> list[Measure]:
        """The symbols that turn a volume into a mass."""
        usual = quantity(BULK_DENSITY, "kg/m³", self.units)
        return [
            Measure("ρ", f"dry wood's density; {usual} if blank", "kg/m³", "bulk_density"),
            Measure(
                "ψ", f"carbon's share of it; {CARBON_FRACTION} if blank", "", "carbon_fraction"
            ),
        ]


LINE_LENGTH = Measure("T", "the whole line's length on the map", "m", "line_length")


def compass(direction: float) -> str:
    """A map direction as a bearing."""
    return f"{figure((90 - direction) % 360, 5)}°"


def across_the_tract(direction: str) -> str:
    """How to lay out a line whose zones are stripes."""
    way = "east-west" if direction == "0" else "north-south"
    return f"Run a line {way} through the point, right across the tract."


@singledispatch
def instructions(method: Method[Any], setup: Setup) -> Instructions | None:
    """How a crew applies `method`, or None if nobody has written that down.

    >>> import cwdcore as cwd
    >>> told = instructions(cwd.method("hps", baf=4), Setup("density"))
    >>> print(told.tests[0], "|", told.worths[0].adds)
    s ≤ 0.25 × dbh | 50,930 ÷ dbh²
    """
    return None
