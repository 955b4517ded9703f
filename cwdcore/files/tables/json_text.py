"""JSON, refused beforehand if its values would fill the memory."""

import json
from typing import Any

from cwdcore.errors import InputError
from cwdcore.files.tables.limits import Allowance

_BYTES = {b"[": 90, b"{": 130, b",": 40, b":": 30, b'"': 10}
"""About how much memory each sign stands for, once it is parsed."""
_MOST = 330 << 20
_MOST_LISTS = 2_000_000


def start_of(data: bytes) -> bytes:
    """A file's first signs, in any form of Unicode, without a byte-order mark or spaces."""
    return data[:2000].translate(None, b"\xef\xbb\xbf\xff\xfe\0 \t\r\n")


def parsed(text: bytes, complaint: str, allowance: Allowance | None = None) -> Any:
    """The value of `text`, which may be in any form of Unicode, or else the `complaint`.

    Its memory stays claimed under `allowance`, if there is one.
    """
    needed = sum(size * text.count(sign) for sign, size in _BYTES.items())
    if needed > _MOST or text.count(b"[") + text.count(b"{") > _MOST_LISTS:
        raise InputError(
            f"This JSON file has more values than fit in the limit of {_MOST >> 20} MB of memory."
        )
    allowance = allowance or Allowance(len(text))
    allowance.hold(needed + len(text))
    try:
        return json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{complaint}: {error}.") from None
