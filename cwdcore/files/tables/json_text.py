"""JSON, refused beforehand if its values would fill the memory."""

import json
from typing import Any

from cwdcore.errors import InputError
from cwdcore.files.tables.limits import Allowance

_BYTES = {"[": 90, "{": 130, ",": 40, ":": 30, '"': 10}
"""About how much memory each sign stands for, once it is parsed."""
_MOST = 330 << 20
_MOST_LISTS = 2_000_000


def _count(text: str | bytes, sign: str) -> int:
    return text.count(sign) if isinstance(text, str) else text.count(sign.encode())


def parsed(text: str | bytes, complaint: str, allowance: Allowance | None = None) -> Any:
    """The value of `text`, which may be in any form of Unicode, or else the `complaint`.

    Its memory stays claimed under `allowance`, if there is one.
    """
    needed = sum(size * _count(text, sign) for sign, size in _BYTES.items())
    if needed > _MOST or _count(text, "[") + _count(text, "{") > _MOST_LISTS:
        raise InputError(
            f"This JSON file has more values than fit in the limit of {_MOST >> 20} MB of memory."
        )
    allowance = allowance or Allowance(len(text))
    allowance.hold(needed + len(text))
    try:
        return json.loads(text.lstrip("\ufeff") if isinstance(text, str) else text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{complaint}: {error}.") from None
