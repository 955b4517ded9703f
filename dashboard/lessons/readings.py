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
from cwdcore.units import figure, percent, quantity
from dashboard.pages.base import Quantity
from dashboard.pages.surfaces import quick_surface
from dashboard.state.catalogue import page_class
from dashboard.state.state import State
from dashboard.ui.markup import join, rich, tag, unbroken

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
    """A step's states. A bare name is read `now`; ``before.`` and ``target.`` pick the others.

    `given` holds a problem's own numbers, which have no units and hide any others of their names.
    """

    now: Readings
    before: Readings
    target: Readings
    units: str
    hidden: bool = False
    markdown: bool = False
    given: Mapping[str, float] = {}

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
        if name in self.given:
            return self.given[name]
        if isinstance(reading := self._read(name), str):
            raise InputError(f"{name} is a word here, and cannot be compared.")
        return reading.value

    def _is_setting(self, name: str) -> bool:
        key = name.strip().rpartition(".")[2]
        return any(key in readings.state.controls for readings in self[:3])

    def _withheld(self, name: str) -> bool:
        """Whether the class has hidden the truth, and this number might give it away."""
        is_open = name.strip().rpartition(".")[2] in _OPEN
        return self.hidden and not is_open and not self._is_setting(name)

    def _written(self, name: str) -> str:
        if (value := self.given.get(name.strip())) is not None:
            is_exact = value == float(f"{value:.7g}")
            return figure(value, 7 if is_exact else 4).replace("-", "−")
        if self._withheld(name):
            return "?"
        if isinstance(reading := self._read(name), str):
            return reading
        # A setting is in per cent already, and any other such number is a share.
        if reading.unit.endswith("%") and not self._is_setting(name):
            # A small chance is divided by, so it keeps its digits.
            is_small = reading.unit == "%" and 0 < reading.value < 0.01
            return percent(reading.value, 3 if is_small else 1, signed=reading.unit == "±%")
        return quantity(reading.value, reading.unit, self.units, 3)

    def written(self, text: str) -> str:
        """`text` with its live numbers, or nothing if one of them does not exist now."""
        try:
            return _FIELD.sub(lambda field: self._written(field[1]), text)
        except InputError:
            return ""

    def fill(self, text: str) -> Markup:
        """A line of `text` with its live numbers in bold. Any HTML in it stays text."""
        if self.markdown:
            return self._from_markdown(text, block=False)
        parts = enumerate(_FIELD.split(text.replace(" %", "\xa0%").replace(" = ", "\xa0=\xa0")))
        return join(tag("b", self._written(part)) if i % 2 else rich(part) for i, part in parts)

    def paragraphs(self, text: str) -> Markup:
        """As `fill`, in one paragraph or, from Markdown, in as many as it has."""
        if self.markdown:
            return self._from_markdown(text, block=True)
        return tag("p", self.fill(text)) if text else Markup()

    def _from_markdown(self, text: str, block: bool) -> Markup:
        # Imported late, so that the app and a site start without it.
        from dashboard.lessons.markdown import template

        parts = enumerate(template(text, block))
        return join(unbroken(self._written(part)) if i % 2 else Markup(part) for i, part in parts)
