"""Parameters, declared once. Controls, flags, links, validation and docs all read these."""

import math
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from functools import cache
from typing import Any, Generic, Self, TypeVar, overload

from cwdcore.display.base import Shown
from cwdcore.display.parts import (
    NamedValue,
    Overview,
    shortened,
)
from cwdcore.errors import InputError, quoted, setting_name, unknown
from cwdcore.units import conversion, quantity

T = TypeVar("T")
Setting = float | int | str | bool

_GROUP_SPACE = re.compile(r"(?<=\d)[\s'’](?=\d{3}(?!\d))")
_COMMA_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")
_GROUPED_BY_COMMAS = re.compile(r"[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?")
_GROUPED_BY_POINTS = re.compile(r"[+-]?[1-9]\d{0,2}(\.\d{3})+,\d*")


@dataclass(eq=False)
class Parameter(Generic[T]):
    """One setting of a `Declared` class.

    Attributes
    ----------
    label, help : str
        A short name for a control, and one sentence on what it does.
    symbol, unit : str
        Its letter in formulas (``_`` starts a subscript) and its metric unit.
    key : str
        Its name in flags and links; the attribute's name unless given.
    when : callable, optional
        Given the owner, whether the setting has any effect.
    us_values : mapping
        The round values that crews in the US use, in their units, by label.
    """

    label: str
    default: T
    help: str
    _: KW_ONLY
    symbol: str = ""
    unit: str = ""
    key: str = ""
    when: Callable[[Any], bool] | None = None
    us_values: Mapping[str, float] = field(default_factory=dict)

    @property
    def us_default(self) -> float | None:
        """The middle one of `us_values`, if there are any."""
        values = list(self.us_values.values())
        return values[len(values) // 2] if values else None

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name
        self.key = self.key or name

    @overload
    def __get__(self, instance: None, owner: type) -> Self: ...
    @overload
    def __get__(self, instance: object, owner: type) -> T: ...
    def __get__(self, instance: object, owner: type) -> Self | T:
        # An instance's own value shadows this, so it is reached only before one is set.
        return self if instance is None else self.default

    def but(self, **changes: Any) -> Self:
        """The same parameter with another default, range or wording."""
        other = object.__new__(type(self))
        vars(other).update(vars(self), **changes)
        return other

    def parse(self, value: object, units: str = "metric") -> T:
        """Check `value`, which may be text and is in `units`, and return it in metric."""
        raise NotImplementedError

    def refusal(self, allowed: str, value: object) -> InputError:
        """The error for a `value` that is not what is `allowed`."""
        return InputError(setting_name(self.key) + f" must be {allowed}, not {quoted(value)}.")

    def express(self, value: T, units: str = "metric") -> T:
        """The inverse of `parse`: a metric value in `units`."""
        return value

    def in_words(self, value: Any, units: str = "metric") -> str:
        """A metric value as a reader is shown it: yes or no, a label, or a number and its unit."""
        if isinstance(value, bool):
            return "yes" if value else "no"
        return value if isinstance(value, str) else quantity(value, self.unit, units)


@dataclass(eq=False, kw_only=True)
class Bounded(Parameter[T]):
    """A number that is refused outside `limits`, and whose slider runs over `span`."""

    limits: tuple[float, float]
    span: tuple[float, float] | None = None
    step: float = 1

    def _with_point(self, text: str) -> str:
        """A typed number as `float` reads it, whichever decimal mark and grouping it has."""
        text = _GROUP_SPACE.sub("", text.strip()).replace("−", "-")
        if _COMMA_EITHER_WAY.fullmatch(text) and not isinstance(self, Integer):
            raise InputError(
                f"{quoted(text)} could mean {text.replace(',', '')} or "
                f"{float(text.replace(',', '.')):g}. Write it as one of those."
            )
        if _GROUPED_BY_COMMAS.fullmatch(text):
            return text.replace(",", "")
        if _GROUPED_BY_POINTS.fullmatch(text):
            text = text.replace(".", "")
        return text.replace(",", ".")

    def _number(self, value: object, units: str, otherwise: str = "") -> float:
        if type(value) is float and units == "metric" and self.limits[0] <= value <= self.limits[1]:
            return value
        written = self._with_point(value) if isinstance(value, str) else value
        try:
            number = math.nan if isinstance(value, bool) else float(written)  # type: ignore[arg-type]
        except (TypeError, ValueError, OverflowError):
            number = math.nan
        factor = conversion(self.unit, units)[1]
        if factor != 1:
            number = float(f"{number / factor:.10g}")
        if not self.limits[0] <= number <= self.limits[1]:
            low, high = (quantity(limit, self.unit, units) for limit in self.limits)
            raise self.refusal(f"a number from {low} to {high}{otherwise}", value)
        return number

    def express(self, value: Any, units: str = "metric") -> Any:
        factor = conversion(self.unit, units)[1]
        if factor == 1 or isinstance(value, str):
            return value
        # A number that was given in these units comes back as it was given.
        short = float(f"{value * factor:.8g}")
        return (
            short if float(f"{short / factor:.10g}") == value else float(f"{value * factor:.12g}")
        )


class Number(Bounded[float]):
    """A parameter that is a real number. Declare it in the body of a method's class.

    Parameters
    ----------
    label, help : str
        A short name for its control, and one sentence on what it does.
    default : float
        Its metric value, unless another is given.
    limits : tuple of float
        The least and the greatest value that are accepted.
    span : tuple of float, optional
        The range of its slider.
    step : float
        The step of its slider.
    symbol, unit : str
        Its letter in formulas (``_`` starts a subscript), and its metric unit.
    key : str
        Its name in flags and links, if not that of the attribute.
    when : callable, optional
        Given the method, whether the parameter has any effect.
    us_values : mapping
        The round values that crews in the US use, in their units, by label.

    Examples
    --------
    >>> side = Number("Side", 4.0, "The side of the square.", unit="m", limits=(0.1, 100))
    >>> side.parse("10", "us")
    3.048
    """

    def parse(self, value: object, units: str = "metric") -> float:
        return self._number(value, units)


class Integer(Bounded[int]):
    """A whole number."""

    def parse(self, value: object, units: str = "metric") -> int:
        number = self._number(value, units)
        if not number.is_integer():
            raise self.refusal("a whole number", value)
        return int(number)


@dataclass(eq=False, kw_only=True)
class NumberOr(Bounded[float | str]):
    """A number, or one `word` in its place, such as a direction or ``"random"``.

    `resting` is where the slider waits while the word holds.
    """

    word: str
    word_label: str
    resting: float

    def parse(self, value: object, units: str = "metric") -> float | str:
        if isinstance(value, str) and value.strip().lower() == self.word:
            return self.word
        return self._number(value, units, f", or '{self.word}'")


@dataclass(eq=False, kw_only=True)
class Choice(Parameter[str]):
    """One of a few names; `choices` maps each to its label, and `group` to a menu's heading."""

    choices: Mapping[str, str] = field(default_factory=dict)
    group: Callable[[str], str] | None = None

    def parse(self, value: object, units: str = "metric") -> str:
        if type(value) is str and value in self.choices:
            return value
        text = f"{value:g}" if isinstance(value, float) else str(value).strip()
        for name in self.choices:
            if name.lower() == text.lower():
                return name
        raise unknown(self.key, value, self.choices)

    def in_words(self, value: Any, units: str = "metric") -> str:
        return self.choices.get(value, "your own")


class Choices(Choice):
    """Any few of the names, joined by commas."""

    def parse(self, value: object, units: str = "metric") -> str:
        names = value if isinstance(value, list | tuple) else str(value).split(",")
        return ",".join(dict.fromkeys(Choice.parse(self, name) for name in names if name))


class Switch(Parameter[bool]):
    """On or off."""

    def parse(self, value: object, units: str = "metric") -> bool:
        if type(value) is bool:
            return value
        text = str(value).strip().lower()
        if text not in ("true", "false", "1", "0", "yes", "no", "on", "off"):
            raise self.refusal("true or false", value)
        return text in ("true", "1", "yes", "on")


def _declared_on(cls: type) -> dict[str, Parameter[Any]]:
    members = {name: item for base in cls.__mro__[::-1] for name, item in vars(base).items()}
    return {name: item for name, item in members.items() if isinstance(item, Parameter)}


declared_on: Callable[[type], dict[str, Parameter[Any]]] = cache(_declared_on)
"""Every parameter of a class by attribute name, in order of declaration."""


class Declared(Shown):
    """An immutable, hashable value whose fields are `Parameter` attributes.

    >>> class Plot(Declared):
    ...     radius = Number("Radius", 5.0, "How far the plot reaches.", unit="m", limits=(1, 50))
    >>> Plot(radius="8").replace(radius=9)
    Plot(radius=9.0)
    """

    def __init__(self, **values: object) -> None:
        declared = declared_on(type(self))
        for name in values.keys() - declared.keys():
            owner = getattr(type(self), "name", type(self).__name__)
            raise unknown(f"{owner} parameter", name, declared)
        for name, general in declared.items():
            parameter = self.adapt(general)
            vars(self)[name] = parameter.parse(values.get(name, parameter.default))
        self.check()

    def adapt(self, parameter: Parameter[Any]) -> Parameter[Any]:
        """Fit a parameter's range, unit or default to the values declared before it."""
        return parameter

    def check(self) -> None:
        """Raise `InputError` if the values do not fit together."""

    def parameters(self) -> list[Parameter[Any]]:
        """The parameters that have an effect, given the present values."""
        declared = declared_on(type(self)).values()
        return [self.adapt(p) for p in declared if p.when is None or p.when(self)]

    def settings(self) -> dict[str, Setting]:
        """Every value by its name in flags and links.

        Returns
        -------
        dict
            In metric.

        Examples
        --------
        >>> from cwdcore import method
        >>> method("pds", k=80).settings()
        {'selection': 'volume', 'k': 80.0}
        """
        return {p.key: getattr(self, name) for name, p in declared_on(type(self)).items()}

    @classmethod
    def from_settings(cls, settings: Mapping[str, object], units: str = "metric") -> Self:
        """Build from the entries of `settings` that the class declares, given in `units`."""
        draft = cls.__new__(cls)
        for name, general in declared_on(cls).items():
            if general.key in settings:
                vars(draft)[name] = draft.adapt(general).parse(settings[general.key], units)
        return cls(**vars(draft))

    def replace(self, **changes: object) -> Self:
        """A copy with some values changed.

        Parameters
        ----------
        **changes
            Metric values, by the names of the attributes.

        Returns
        -------
        Declared
            Of the same class.

        Examples
        --------
        >>> from cwdcore import Tract
        >>> Tract().replace(slope=20).slope
        20.0
        """
        return type(self)(**{**self._values(), **changes})

    def _values(self) -> dict[str, Setting]:
        return {name: getattr(self, name) for name in declared_on(type(self))}

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"{type(self).__name__} cannot be changed; use replace().")

    def __eq__(self, other: object) -> bool:
        return other is self or (type(other) is type(self) and other._values() == self._values())

    def __hash__(self) -> int:
        return hash((type(self), *map(vars(self).get, declared_on(type(self)))))

    def _headline(self) -> str:
        return str(getattr(self, "title", type(self).__name__))

    def _overview(self) -> Overview:
        values = self.settings()
        return Overview([NamedValue(p.key, values[p.key], p.unit) for p in self.parameters()])

    def __repr__(self) -> str:
        values = self._values().items()
        fields = ", ".join(f"{name}={shortened(repr(value), 40)}" for name, value in values)
        return f"{type(self).__name__}({fields})"


def off_default(owner: Declared) -> dict[str, Setting]:
    """The values in effect that are not at their defaults, by attribute name.

    >>> from cwdcore import method
    >>> off_default(method("dlpds", k=50, limit=2))
    {'limit': 2.0}
    """
    values = ((p, getattr(owner, p.name)) for p in owner.parameters())
    return {p.name: value for p, value in values if value != p.default}


def described(owner: Declared, parameters: Iterable[Parameter[Any]], units: str = "metric") -> str:
    """The values of some of `owner`'s parameters, written out with their units.

    >>> from cwdcore import method
    >>> described(dls := method("dls", limit=3.048), dls.parameters(), "us")
    'limit 10 ft'
    """
    values = ((p, owner.settings()[p.key]) for p in parameters)
    return ", ".join(
        f"{p.key} {quantity(value, p.unit, units) if isinstance(value, float) else value}"
        for p, value in values
    )
