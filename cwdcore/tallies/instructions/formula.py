"""Formulas as a crew reads them, with every constant folded into one number."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from math import prod

from cwdcore.arrays import Real
from cwdcore.units import figure


def number(value: float) -> str:
    """A constant, with enough digits that its rounding is lost in any measurement's."""
    return figure(value, 5)


def symbols_in(formula: object) -> list[str]:
    """The names in a formula, those of functions too.

    >>> symbols_in("2.5 × d_m² ÷ cos(t)")
    ['d_m', 'cos', 't']
    """
    return re.findall(r"[A-Za-zρψ][A-Za-z0-9_]*", str(formula))


@dataclass(frozen=True)
class Product:
    """A number times powers of symbols, or of expressions in brackets.

    >>> d = symbol("d")
    >>> print(3 * d * d / (2 * symbol("L")), "|", d / d / 4)
    1.5 × d² ÷ L | 0.25
    """

    coefficient: float = 1.0
    powers: Mapping[str, int] = field(default_factory=dict)

    def __mul__(self, other: Product | float) -> Product:
        other = other if isinstance(other, Product) else Product(other)
        names = {**self.powers, **other.powers}
        powers = {name: self.powers.get(name, 0) + other.powers.get(name, 0) for name in names}
        kept = {name: power for name, power in powers.items() if power}
        return Product(self.coefficient * other.coefficient, kept)

    __rmul__ = __mul__

    def __pow__(self, power: int) -> Product:
        powers = {name: own * power for name, own in self.powers.items()}
        return Product(self.coefficient**power, powers)

    def __truediv__(self, other: Product | float) -> Product:
        return self * other**-1

    def __rtruediv__(self, other: float) -> Product:
        return self**-1 * other

    def __str__(self) -> str:
        ordered = sorted(self.powers.items(), key=lambda item: item[1] < 0)
        factors = (
            f" {'×' if power > 0 else '÷'} {name}{['', '²', '³'][abs(power) - 1]}"
            for name, power in ordered
        )
        return (number(self.coefficient) + "".join(factors)).removeprefix("1 × ")

    def at(self, values: Mapping[str, Real]) -> Real:
        """Its value, given that of each symbol."""
        return self.coefficient * prod(values[name] ** power for name, power in self.powers.items())


def symbol(name: str) -> Product:
    """A measurement, or an expression in brackets, as a factor."""
    return Product(1.0, {name: 1})
