"""The live numbers that a lesson can quote in braces, and make claims about."""

import re
from collections.abc import Callable, Mapping
from typing import NamedTuple

from markupsafe import Markup

from cwdcore.cache import cached_property
from cwdcore.errors import InputError, unknown
from cwdcore.inference.coverage import coverage
from cwdcore.parameters import Choice
from cwdcore.stems.attributes import ATTRIBUTES
from cwdcore.survey.surface import Surface
from cwdcore.units import percent, quantity
from dashboard.pages.base import Quantity
from dashboard.pages.surfaces import quick_surface
from dashboard.state.catalogue import page_class
from dashboard.state.state import State
from dashboard.ui.markup import join, rich, tag

_FIELD = re.compile(r"\{([^{}]*)\}")
_COVERAGE = re.compile(r"(whole_|truth_)?coverage_(\d{1,3})")
_OPEN = {
    "sd",
    "max",
    "covered",
    "zeros",
    "tally",
    "search",
    "area",
    "factor",
    "one_tally",
    "here",
    "tallied",
}
"""The numbers that may be quoted while the truth is hidden."""


def _factor(surface: Surface) -> Quantity:
    factor = surface.design.method.factor_on(surface.design.stems)
    if factor is None:
        raise InputError(f"“{surface.design.method.title}” has no factor.")
    return Quantity(factor.per_hectare, f"{ATTRIBUTES[factor.attribute].unit}/ha")


OF_SURFACE: dict[str, Callable[[Surface], Quantity]] = {
    "truth": lambda s: Quantity(s.truth, s.unit),
    "mean": lambda s: Quantity(s.mean, s.unit),
    "sd": lambda s: Quantity(s.sd, s.unit),
    "max": lambda s: Quantity(s.max, s.unit),
    "nonzero_mean": lambda s: Quantity(float(s.nonzero.sum()) / max(s.covered, 1), s.unit),
    "bias": lambda s: Quantity(s.bias, "±%"),
    "grid_error": lambda s: Quantity(s.grid_error, "±%"),
    "covered": lambda s: Quantity(s.covered / s.grid.size, "%"),
    "zeros": lambda s: Quantity(1 - s.covered / s.grid.size, "%"),
    "tally": lambda s: Quantity(s.tally),
    "search": lambda s: Quantity(s.longest_search, "m"),
    "area": lambda s: Quantity(s.grid.area, "m²"),
    "factor": _factor,
    "one_tally": lambda s: Quantity(_factor(s).value * s.grid.area / 10_000, s.unit),
}


class Readings:
    """The numbers of one state, worked out as they are asked for."""

    def __init__(self, state: State) -> None:
        self.state = state

    @cached_property
    def _surface(self) -> Surface:
        return quick_surface(self.state.scenario, self.state.design).surface

    @cached_property
    def _of_page(self) -> Mapping[str, Quantity]:
        return page_class(self.state.display.page).readings(self.state)

    def __getitem__(self, name: str) -> Quantity | str:
        if name in OF_SURFACE:
            return OF_SURFACE[name](self._surface)
        if match := _COVERAGE.fullmatch(name):
            found = coverage(self._surface, [int(match[2])], zero_truncated=not match[1])
            rate = found.truth_rate if match[1] == "truth_" else None
            return Quantity(float((found.rate if rate is None else rate)[0]), "%")
        if name in self.state.controls:
            parameter, value = self.state.controls[name]
            if isinstance(parameter, Choice):
                return parameter.choices.get(str(value), str(value))
            return value if isinstance(value, str) else Quantity(value, parameter.unit)
        if name in self._of_page:
            return self._of_page[name]
        raise unknown("number", name, [*OF_SURFACE, *self._of_page, *self.state.controls])


class Moments(NamedTuple):
    """A step's states. A bare name is read `now`; ``before.`` and ``target.`` pick the others."""

    now: Readings
    before: Readings
    target: Readings
    units: str
    hidden: bool = False

    @property
    def at_start(self) -> "Moments":
        """As things stood before the move."""
        return self._replace(now=self.before)

    def _read(self, name: str) -> Quantity | str:
        moment, _, name = name.strip().rpartition(".")
        if moment not in ("", "before", "target"):
            raise unknown("prefix", moment, ("before", "target"))
        return getattr(self, moment or "now")[name]

    def number(self, name: str) -> float:
        """A metric number by name."""
        if isinstance(reading := self._read(name), str):
            raise InputError(f"{name} is a word here, and cannot be compared.")
        return reading.value

    def _withheld(self, name: str) -> bool:
        """Whether the class has hidden the truth, and this number might give it away."""
        name = name.strip().rpartition(".")[2]
        settings = (readings.state.controls for readings in self[:3])
        return self.hidden and name not in _OPEN and not any(name in keys for keys in settings)

    def _written(self, name: str) -> str:
        if self._withheld(name):
            return "?"
        if isinstance(reading := self._read(name), str):
            return reading
        if reading.unit.endswith("%"):
            return percent(reading.value, signed=reading.unit == "±%")
        return quantity(reading.value, reading.unit, self.units, 3)

    def written(self, text: str) -> str:
        """`text` with its live numbers, or nothing if one of them does not exist now."""
        try:
            return _FIELD.sub(lambda field: self._written(field[1]), text)
        except InputError:
            return ""

    def fill(self, text: str) -> Markup:
        """`text` with its live numbers in bold. Any markup in it stays text."""
        parts = enumerate(_FIELD.split(text.replace(" %", "\xa0%").replace(" = ", "\xa0=\xa0")))
        return join(tag("b", self._written(part)) if i % 2 else rich(part) for i, part in parts)
