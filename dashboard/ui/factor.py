"""What one tallied stem stands for, in words."""

from typing import Any

from markupsafe import Markup

from cwdcore.methods.base import Method
from cwdcore.stems.attributes import ATTRIBUTES
from cwdcore.units import conversion, figure
from dashboard.ui.markup import join, rich, tag


def factor_sentence(method: Method[Any], units: str, who: str, implied: str = "") -> Markup | None:
    """As in "One log = 100 m³/ha of volume", or None if the method cannot estimate by counting.

    An attribute that is `implied` by what is around the sentence goes unnamed.
    """
    factor = method.factor()
    if factor is None:
        return None
    attribute = ATTRIBUTES[factor.attribute]
    unit, scale = conversion(f"{attribute.unit}/ha", units)
    amount = f"{figure(factor.per_hectare * scale)} {'' if attribute.unit else method.kind}{unit}"
    named = attribute.unit and factor.attribute != implied
    what = f" of {attribute.label.lower()}" if named else ""
    return join(rich(f"{who} {factor.proviso}".strip()), " = ", tag("b", amount), what)
