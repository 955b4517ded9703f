"""Metric and US units. The core computes in metric; these convert its input and output."""

import math
from typing import TypeVar

from cwdcore.arrays import Floats

Amount = TypeVar("Amount", float, Floats)

HECTARE = 10_000.0
FOOT = 0.3048
INCH = 0.0254
ACRE = 43_560 * FOOT**2
POUND = 0.45359237

SYSTEMS = {"metric": "Metric", "us": "US"}

_US = {
    "m": ("ft", 1 / FOOT),
    "cm": ("in", 0.01 / INCH),
    "m²": ("ft²", FOOT**-2),
    "m³": ("ft³", FOOT**-3),
    "1/m": ("1/ft", FOOT),
    "min/m": ("min/ft", FOOT),
    "min/m²": ("min/ft²", FOOT**2),
    "kg": ("lb", 1 / POUND),
    "kg/m": ("lb/ft", FOOT / POUND),
    "kg/m³": ("lb/ft³", FOOT**3 / POUND),
    "ha": ("acre", HECTARE / ACRE),
}
_SPELLING = str.maketrans({"²": "2", "³": "3", "/": "_per_", "°": "deg", "%": "percent"})


def conversion(unit: str, system: str) -> tuple[str, float]:
    """The name of a metric `unit` in `system`, and the factor that takes values there.

    >>> name, factor = conversion("m²/ha", "us")
    >>> name, round(factor, 3)
    ('ft²/acre', 4.356)
    """
    if system == "metric":
        return unit, 1.0
    if unit.endswith("/ha"):
        name, factor = conversion(unit.removesuffix("/ha"), system)
        return f"{name}/acre", factor * ACRE / HECTARE
    return _US.get(unit, (unit, 1.0))


def convert(value: Amount, unit: str, system: str) -> Amount:
    """A metric `value` in `system`."""
    return value * conversion(unit, system)[1]


def heading(name: str, unit: str, units: str = "metric") -> str:
    """A column's name with its unit in plain letters, given the metric `unit`.

    >>> heading("volume", "m³/ha", "us"), heading("taper", "")
    ('volume_ft3_per_acre', 'taper')
    """
    spelled = conversion(unit, units)[0].translate(_SPELLING).lstrip("_")
    return f"{name}_{spelled}" if spelled else name


def figure(value: float, digits: int = 4) -> str:
    """`value` to about `digits` significant digits, grouped and without an exponent.

    >>> figure(18.3149), figure(115079.2), figure(0.04), figure(-0.5)
    ('18.31', '115,079', '0.04', '-0.5')
    """
    if value == 0 or not math.isfinite(value):
        return "0" if value == 0 else str(value)
    if not 1e-7 <= abs(value) < 1e15:
        return f"{value:.{digits}g}"
    decimals = max(0, digits - 1 - math.floor(math.log10(abs(value))))
    text = f"{value:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def quantity(value: float, unit: str, system: str = "metric", digits: int = 4) -> str:
    """A metric `value` written out with its unit in `system`.

    >>> quantity(3, "m", "us"), quantity(20, "°"), quantity(50, "1/m")
    ('9.843 ft', '20°', '50/m')
    """
    name, factor = conversion(unit, system)
    name = name.removeprefix("1")
    return figure(value * factor, digits) + ("" if name[:1] in ("", "°", "/") else " ") + name


def counted(number: int, noun: str) -> str:
    """A number with its `noun`, whose plural ends in s.

    >>> counted(1, "log"), counted(1200, "piece")
    ('1 log', '1,200 pieces')
    """
    return f"1 {noun}" if number == 1 else f"{number:,} {noun}s"


def percent(share: float, decimals: int = 1, signed: bool = False) -> str:
    """A share written in per cent.

    >>> percent(0.9503), percent(-0.06, signed=True), percent(-0.00001, signed=True)
    ('95.0 %', '−6.0 %', '0.0 %')
    """
    value = round(100 * share, decimals)
    sign = "−" if value < 0 else "+" if signed and value > 0 else ""
    return f"{sign}{abs(value):,.{decimals}f} %"


def plain_percent(share: float) -> str:
    """A share in per cent without trailing zeros, for settings such as a confidence level.

    >>> plain_percent(0.95), plain_percent(0.025)
    ('95 %', '2.5 %')
    """
    return f"{100 * share:g} %"
