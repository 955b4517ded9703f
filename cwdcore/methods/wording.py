"""A method's settings in words."""

from collections.abc import Collection
from typing import Any

from cwdcore.methods.base import Method
from cwdcore.parameters import Number, Parameter
from cwdcore.units import quantity


def setting_of(
    method: Method[Any],
    units: str = "metric",
    labelled: bool = False,
    leave_out: Collection[str] = (),
) -> str:
    """The method's sizes and unusual choices, such as ``K = 50/m, D_l = 3 m``.

    They are named as in links, or as on their controls if `labelled`. `leave_out` has keys.
    """
    values = method.settings()
    words = []
    for p in method.parameters():
        if p.key in leave_out:
            continue
        value = values[p.key]
        sized = isinstance(p, Number) and (p.default or value)
        if labelled and (sized or value != p.default):
            words.append(labelled_setting(p, value, units))
        elif sized:
            words.append(f"{p.symbol or p.key} = {quantity(float(value), p.unit, units)}")
        elif value != p.default:
            text = value if isinstance(value, str | bool) else quantity(value, p.unit, units)
            words.append(p.key if value is True else f"{p.symbol or p.key} = {text}")
    return ", ".join(words)


def labelled_setting(parameter: Parameter[Any], value: Any, units: str) -> str:
    """One setting as its control names it, such as ``D_l = 3 m``."""
    if value is True:
        return parameter.label
    text = parameter.in_words(value, units)
    if isinstance(value, str | bool):
        return f"{parameter.label}: {text}"
    return f"{parameter.symbol or parameter.label} = {text}"
