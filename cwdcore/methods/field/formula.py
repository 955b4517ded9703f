"""Formulas as a crew reads them, with every constant folded into one number."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from math import prod

from cwdcore.arrays import Real
from cwdcore.units import figure


def number(value: float) -> str:
    """A constant, with enough digits that its rounding is lost in any measurement's."""
    return figure(value, 5)


@dataclass(frozen=True)
class Product:
    """A number times powers of symbols, or of expressions with the symbols `inside`.

    >>> d = symbol("d")
    >>> print(3 * d * d / (2 * symbol("L")), "|", d / d / 4)
    1.5 × d² ÷ L | 0.25
    """

    coefficient: float = 1.0
    powers: Mapping[str, int] = field(default_factory=dict)
    inside: frozenset[str] = frozenset()

    @property
    def symbols(self) -> set[str]:
        """The names that it rests on."""
        return {*self.powers, *self.inside}

    def __mul__(self, other: Product | float) -> Product:
        other = other if isinstance(other, Product) else Product(other)
        names = {**self.powers, **other.powers}
        powers = {name: self.powers.get(name, 0) + other.powers.get(name, 0) for name in names}
        kept = {name: power for name, power in powers.items() if power}
        return Product(self.coefficient * other.coefficient, kept, self.inside | other.inside)

    __rmul__ = __mul__

    def __pow__(self, power: int) -> Product:
        powers = {name: own * power for name, own in self.powers.items()}
        return Product(self.coefficient**power, powers, self.inside)

    def __truediv__(self, other: Product | float) -> Product:
        return self * other**-1

    def __rtruediv__(self, other: float) -> Product:
        return self**-1 * other

    def __str__(self) -> str:
        ordered = sorted(self.powers.items(), key=lambda item: item[1] < 0)
        words = [number(self.coefficient)]
        for name, power in ordered:
            words += ["×" if power > 0 else "÷", name + ["", "²", "³"][abs(power) - 1]]
        return " ".join(words[2:] if words[:2] == ["1", "×"] else words)

    def at(self, values: Mapping[str, Real]) -> Real:
        """Its value, given that of each symbol."""
        return self.coefficient * prod(values[name] ** power for name, power in self.powers.items())


def symbol(name: str, *inside: str) -> Product:
    """A measurement as a factor, or an expression with the measurements that are `inside` it.

    Parameters
    ----------
    name : str
        How the card writes it.
    *inside : str
        The symbols that an expression rests on.

    Returns
    -------
    Product
        A formula, which can be multiplied, divided and raised to whole powers.

    Examples
    --------
    >>> sorted((symbol("d") / symbol("cos(t)", "t")).symbols)
    ['cos(t)', 'd', 't']
    """
    return Product(1.0, {name: 1}, frozenset(inside))
