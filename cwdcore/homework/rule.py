"""A method's field card, cut down to what a student can work with a calculator."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from cwdcore.errors import InputError
from cwdcore.methods.base import Method
from cwdcore.methods.field.formula import Product, symbol
from cwdcore.methods.field.instructions import Instructions, Measurement, Setup
from cwdcore.methods.registry import METHODS
from cwdcore.stems.attributes import ATTRIBUTES
from cwdcore.stems.trees import BREAST_HEIGHT
from cwdcore.survey.scenario import Scenario

CM_PER_M = 100
DISTANCE = "s"
AT_CUT = "d"
"""The card's symbols for the distance that decides, and for the diameter where it is taped to."""

_READINGS = {
    DISTANCE: ("distance", 2),
    AT_CUT: ("diameter", 1),
    "dbh": ("dbh", 1),
    "H": ("height", 1),
    "L": ("length", 1),
    "V": ("volume", 3),
}
"""What a simulated crew can write down: by symbol, a column's name and its decimals."""
_TILT = "cos(t)"
"""This factor is 1, since a homework's logs lie flat."""


class Column(NamedTuple):
    """One kind of reading. Its `name` is a plain word, and its `meaning` ends a sentence."""

    symbol: str
    name: str
    meaning: str
    unit: str
    decimals: int


@dataclass(frozen=True)
class Rule:
    """When a stem is in, and what it then adds to its point's value.

    Attributes
    ----------
    method, setting, steps
        In words: the method, the size of its gauge, plot or line, and what the crew does first.
    noun
        "tree" or "log".
    quantity, unit
        What is estimated, such as "volume" in "m³/ha".
    limit, adds
        Formulas that take diameters in metres, although the readings have them in centimetres.
        A stem is in if its distance is no more than `limit`.
    least_diameter
        In centimetres. Unless it is 0, a log that is thinner at the cut is out.
    """

    method: str
    setting: str
    steps: tuple[str, ...]
    noun: str
    quantity: str
    unit: str
    columns: tuple[Column, ...]
    limit: Product
    adds: Product
    least_diameter: float = 0.0

    def in_metres(self, readings: Mapping[str, float]) -> dict[str, float]:
        """`readings`, by symbol, as the formulas take them."""
        return {
            column.symbol: readings[column.symbol] / (CM_PER_M if column.unit == "cm" else 1)
            for column in self.columns
        }

    def limit_for(self, readings: Mapping[str, float]) -> float:
        """How far away a stem with these readings is still in, in metres."""
        return float(self.limit.at(self.in_metres(readings)))

    def added_by(self, readings: Mapping[str, float]) -> float:
        """What a stem with these readings adds per hectare, if it is in."""
        return float(self.adds.at(self.in_metres(readings)))

    def is_too_thin(self, readings: Mapping[str, float]) -> bool:
        """Whether a stem is under the least diameter."""
        return bool(self.least_diameter) and readings[AT_CUT] < self.least_diameter

    def is_in(self, readings: Mapping[str, float]) -> bool:
        """Whether a stem with these readings is tallied."""
        return readings[DISTANCE] <= self.limit_for(readings) and not self.is_too_thin(readings)


def rule_of(scenario: Scenario) -> Rule:
    """The rule of a scenario's method. One that cannot be worked by hand is refused."""
    method, attribute = scenario.method, ATTRIBUTES[scenario.rules.attribute]
    settings = scenario.settings()
    breast_height = float(settings.get("breast_height", BREAST_HEIGHT.default))
    card = _workable_card(method, Setup(scenario.rules.attribute, breast_height=breast_height))
    if card is None:
        raise _not_workable(method, scenario.rules.attribute)
    limit, adds = _formulas(card)
    symbols = {DISTANCE, *limit.powers, *adds.powers}
    least_diameter = float(settings.get("least_diameter", 0))
    if least_diameter:
        if not (symbols <= {DISTANCE, AT_CUT} and method.facts.at_cut):
            raise InputError(
                "least_diameter needs a method that measures nothing but one diameter of a log."
            )
        symbols.add(AT_CUT)
    columns = tuple(_column(each) for each in card.vocabulary if each.symbol in symbols)
    effort = scenario.parameters()[method.effort]
    kind = method.kind
    return Rule(
        method=method.title,
        setting=f"{effort.label} {effort.symbol} = {effort.in_words(settings[effort.key])}",
        steps=tuple(card.steps),
        noun=kind.removesuffix("s"),
        quantity=attribute.label.lower() if attribute.unit else f"number of {kind}",
        unit=f"{attribute.unit or kind}/ha",
        columns=columns,
        limit=_for_metres(limit, columns),
        adds=_for_metres(adds, columns),
        least_diameter=least_diameter,
    )


def workable_methods(attribute: str) -> list[str]:
    """The names of the methods with which a sheet can estimate `attribute`."""
    return [
        name
        for name, method in METHODS.items()
        if attribute in method.attributes and _workable_card(method(), Setup(attribute))
    ]


def _not_workable(method: Method[Any], attribute: str) -> InputError:
    message = f"“{method.title}” needs more to estimate {attribute} than a sheet's readings hold."
    if others := workable_methods(attribute):
        return InputError(f"{message} These methods work: {', '.join(others)}.")
    others = workable_methods("volume")
    return InputError(
        f"{message} So does every method. For volume these work: {', '.join(others)}."
    )


def _workable_card(method: Method[Any], setup: Setup) -> Instructions | None:
    """The method's card, if one distance decides and one product of plain readings is added."""
    facts = method.facts
    if not (facts.tape or facts.gauge or facts.crossing) or facts.by_stretch:
        return None
    if method.random and not facts.crossing:
        return None
    try:
        card = method.field_card(setup)
    except ValueError:
        # A parameter that is fitted to the stand has no value yet.
        return None
    if card is None or len(card.tests) != 1 or len(card.contributions) != 1:
        return None
    if card.tests[0].left != symbol(DISTANCE) or math.isfinite(card.tests[0].cap):
        return None
    limit, adds = _formulas(card)
    symbols = {*limit.powers, *adds.powers}
    if not symbols <= _READINGS.keys() or (AT_CUT in symbols and not facts.at_cut):
        return None
    return card


def _formulas(card: Instructions) -> tuple[Product, Product]:
    """The limit, and what a stem without tilt adds."""
    adds = card.contributions[0].adds
    powers = {name: power for name, power in adds.powers.items() if name != _TILT}
    return card.tests[0].limit, Product(adds.coefficient, powers)


def _column(measure: Measurement) -> Column:
    name, decimals = _READINGS[measure.symbol]
    meaning = measure.meaning
    if measure.symbol == DISTANCE:
        # A stem to which there is no such distance gets no row.
        meaning = "the distance " + meaning.removesuffix(" (none: it is out)")
    if measure.needs:
        meaning = f"its {name}, already worked out for you"
    return Column(measure.symbol, name, meaning, measure.unit, decimals)


def _for_metres(formula: Product, columns: tuple[Column, ...]) -> Product:
    """A card's formula, which takes centimetres, as one that takes metres."""
    power = sum(formula.powers.get(each.symbol, 0) for each in columns if each.unit == "cm")
    return Product(formula.coefficient * float(CM_PER_M) ** power, dict(formula.powers))
