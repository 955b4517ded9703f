"""Reads the number that a student typed into a box, in a lesson or on a homework sheet."""

import re
import unicodedata
from contextlib import suppress

from cwdcore.errors import InputError
from cwdcore.parameters import Number

_ANY_NUMBER = Number("Answer", 0.0, "What was typed.", limits=(-1e12, 1e12))
_DECIMALS = 12
"""With those limits, this keeps all that is worked out from an answer finite."""
_MAX_LENGTH = 100
_SIGNS = str.maketrans({"−": "-", "–": "-", "—": "-", "·": ".", "٫": "."})
_POWER_IN_UNIT = re.compile(r"(?<=m)\s?\^?[23]|(?<=ha)\s?\^?-1", re.IGNORECASE)
_NUMBER_AND_UNIT = re.compile(r"([+-]?[\d.,'’ ]+(?:e[+-]?\d+)?)([a-z/][a-z/. ]*)?", re.IGNORECASE)


def typed_numbers(text: str) -> list[float]:
    """What the text can mean: one number, two if its comma can be read both ways, or none.

    >>> typed_numbers("− 1 234,5 m³/ha"), typed_numbers("2,262"), typed_numbers("3 or 4")
    ([-1234.5], [2.262, 2262.0], [])
    """
    if len(text) > _MAX_LENGTH:
        return []
    # In "n = 86", or after some working, the answer is what follows the last equals sign.
    answer = re.split("[=≈]", text)[-1]
    plain = unicodedata.normalize("NFKC", answer).translate(_SIGNS).strip().lstrip("~± ")
    plain = re.sub(r"(?<=[+\-,.]) +", "", _POWER_IN_UNIT.sub("", plain))
    found = _NUMBER_AND_UNIT.fullmatch(plain)
    if not found:
        return []
    number = found[1]
    if numbers := _parsed(number):
        return numbers
    if number.count(",") == 1 and "." not in number:
        # A parameter refuses a number such as 2,262, where a marker gives the benefit of the doubt.
        return _parsed(number.replace(",", ".")) + _parsed(number.replace(",", ""))
    return []


def _parsed(number: str) -> list[float]:
    with suppress(InputError):
        return [round(_ANY_NUMBER.parse(number), _DECIMALS)]
    return []
