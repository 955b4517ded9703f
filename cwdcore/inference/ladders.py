"""The round settings that a crew could use, for each method that can do a scenario's job."""

import math
from collections.abc import Iterator
from itertools import product
from typing import Any, NamedTuple, TypeGuard

from cwdcore.errors import InputError
from cwdcore.methods.base import Method
from cwdcore.methods.registry import method_class
from cwdcore.parameters import Choice, Number, Parameter, declared_on, off_default
from cwdcore.units import conversion

_RUNGS = (1, 1.5, 2, 3, 4, 5, 6, 8)
_RANGES = {"transect": (5.0, 100.0)}
"""Where crews go beyond a slider's range."""
_SEARCHED = ("selection",)
"""The choices that change a method's zones. The others only model a crew's shortcuts or habits."""

Place = tuple[int, ...]


def candidate_values(parameter: Number, units: str = "metric") -> list[float]:
    """The metric values in a parameter's usual range that are round in `units`.

    >>> from cwdcore.methods.sizes import RADIUS
    >>> candidate_values(RADIUS)
    [0.5, 0.6, 0.8, 1.0, 1.5, 2.0, 3.0, 4.0, 5.0, 6.0, 8.0, 10.0, 15.0]
    """
    usual = parameter.span or (parameter.default / 5, parameter.default * 5)
    low, high = _RANGES.get(parameter.key, usual)
    factor = conversion(parameter.unit, units)[1]
    low, high = max(low, parameter.limits[0]) * factor, min(high, parameter.limits[1]) * factor
    powers = range(math.floor(math.log10(low)), math.floor(math.log10(high)) + 1)
    shown = [float(f"{rung}e{power}") for power in powers for rung in _RUNGS]
    if parameter.unit == "°":
        shown = [float(degrees) for degrees in range(10, 91, 10)]
    found = [parameter.parse(value, units) for value in shown if low <= value <= high]
    return found or [parameter.default]


class Ladder(NamedTuple):
    """One form of a method, and the values to try for each size. The first is its `effort`."""

    method: Method[Any]
    sizes: dict[Number, list[float]]

    def at(self, place: Place) -> Method[Any]:
        """The method with each size on the rung that `place` numbers."""
        pairs = zip(self.sizes.items(), place, strict=True)
        return self.method.replace(**{p.name: values[i] for (p, values), i in pairs})

    @property
    def shape(self) -> Place:
        """How many values each size has."""
        return tuple(len(values) for values in self.sizes.values())

    def along(self, place: Place, axis: int = 0) -> list[Place]:
        """Every rung of one size, with the others as at `place`."""
        return [(*place[:axis], i, *place[axis + 1 :]) for i in range(self.shape[axis])]

    def starts(self) -> list[Place]:
        """Every third rung of the effort, with the other sizes nearest to their defaults."""
        usual = tuple(
            min(range(len(values)), key=lambda i: abs(values[i] - p.default))
            for p, values in self.sizes.items()
        )
        return self.along(usual)[::-3]

    def around(self, place: Place) -> Iterator[Place]:
        """The places that are one rung away in one or two sizes."""
        for steps in product((-1, 0, 1), repeat=len(place)):
            near = tuple(i + step for i, step in zip(place, steps, strict=True))
            on = all(0 <= i < count for i, count in zip(near, self.shape, strict=True))
            if on and 0 < sum(map(abs, steps)) <= 2:
                yield near


def _is_size(parameter: Parameter[Any]) -> TypeGuard[Number]:
    return isinstance(parameter, Number) and parameter.limits[0] > 0


def ladders(given: str | Method[Any], attribute: str, units: str = "metric") -> Iterator[Ladder]:
    """The forms of a method that are worth trying.

    Lines take a random direction, so that none gains or loses by how these logs happen to lie.
    Two-part logs are counted by length, which has no spikes. A method that is `given` as an object
    keeps whatever it has off its default, except the sizes, which are what is searched.
    """
    cls = method_class(given)
    declared = declared_on(cls)
    own = off_default(given) if isinstance(given, Method) else {}
    kept = {name: value for name, value in own.items() if not _is_size(declared[name])}
    fixed = {"split": "whole"} if attribute == "density" and "split" in declared else {}
    searched = (name for name in _SEARCHED if name not in kept)
    choices = {n: p.choices for n in searched if isinstance(p := declared.get(n), Choice)}
    for chosen in product(*choices.values()):
        try:
            method = cls(**fixed | kept, **dict(zip(choices, chosen, strict=True)))
            method = method.in_any_direction().replace(**kept)
        except InputError:
            continue
        sizes = [p for p in method.parameters() if _is_size(p)]
        sizes.sort(key=lambda p: p.key != cls.effort)
        if sizes:
            yield Ladder(method, {p: candidate_values(p, units) for p in sizes})
