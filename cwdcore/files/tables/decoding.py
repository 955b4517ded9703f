"""From a file's bytes to its text."""

import math
import re
import unicodedata
from collections.abc import Iterable

from cwdcore.errors import InputError, quoted, remedy, rows_named

_OTHER_FILES = {
    b"%PDF": "a PDF",
    b"\x1f\x8b": "a compressed file",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"{\\rtf": "rich text",
}
_ENCODINGS = (
    *("utf_8", "utf_16", "utf_16_le", "utf_16_be", "utf_32"),
    *("cp1252", "cp1253", "cp850", "mac_roman"),
)
"""A table has few words to go by, so any further code page is often taken for Windows' Western."""
_GARBLED_SIGN = re.compile(r"\b(c?m|ft|in)[^\0-~²³](?=[)\]/])|(?<![^;,\t\n])[^\0-~Øø] ?[(\[]")
"""Something else where a header would have the ² of a unit, or Ø."""
_ASK = " Give the encoding" + remedy(encoding=...) + "."
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")
_INVISIBLE = "\ufeff\u200b\u200e\u200f\u2060\x1a"


def decode(data: bytes, encoding: str | None, expected: Iterable[str]) -> tuple[str, list[str]]:
    """The text with plain line ends, and a note if its encoding had to be guessed.

    A guess under which the `expected` names and values are garbled is refused.
    """
    for start, what in _OTHER_FILES.items():
        if data.startswith(start):
            raise InputError(f"This is {what}. Save the table as .xlsx or CSV.")
    name = encoding or _encoding_of(data)
    try:
        text = data.decode(name)
    except UnicodeDecodeError as error:
        row = data[: error.start].count(b"\n") + 1
        raise InputError(rows_named([row]) + f" is not {name} text." + _ASK) from None
    except (LookupError, ValueError):
        raise InputError(f"Unknown encoding {quoted(name)}. Try utf-8 or cp1252.") from None
    text = text.rstrip("\0").replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if len(_CONTROL.findall(text, 0, 5000)) > max(min(len(text), 5000) / 100, 1):
        raise InputError("This is not a text file or a workbook. Save the table as .xlsx or CSV.")
    text = text.replace("\0", "\ufffd")
    for character in _INVISIBLE:
        text = text.replace(character, "")
    text = unicodedata.normalize("NFC", text)
    if encoding or name.startswith("utf"):
        return text, []
    guess = f"The file is not Unicode, and was read as {name}"
    if sign := _GARBLED_SIGN.search(text, 0, 5000):
        raise InputError(f"{guess}, which gives {quoted(sign[0])}." + _ASK)
    for word in re.findall(r"\w+", unicodedata.normalize("NFC", " ".join(expected))):
        if not word.isascii() and not re.search(word, text, re.IGNORECASE):
            raise InputError(f"{guess}, in which it has no {quoted(word)}." + _ASK)
    return text, [f"{guess}. If letters look wrong, give the encoding" + remedy(encoding=...) + "."]


def unicode_text(data: bytes) -> str:
    """The text of a file that people edit, in whichever form of Unicode their editor saved it.

    >>> unicode_text("Ståhl".encode("utf-16"))
    'Ståhl'
    """
    if not (name := _encoding_of(data)).startswith("utf"):
        raise InputError("This is not Unicode text. Save the file as UTF-8.")
    return data.decode(name).removeprefix("\ufeff")


def _encoding_of(data: bytes) -> str:
    from charset_normalizer import from_bytes

    has_zeros = b"\0" in data
    # A table is too messy for the usual threshold, and is written in no language.
    matches = from_bytes(
        data,
        cp_isolation=list(_ENCODINGS),
        cp_exclusion=[] if has_zeros else ["utf_16_le", "utf_16_be"],
        threshold=math.inf,
        language_threshold=1,
        preemptive_behaviour=False,
    )
    # Valid UTF-8 is no accident, unless it is UTF-16 without a mark.
    certain = (each for each in matches if each.encoding == "utf_8" and not has_zeros)
    return next(certain, matches[0]).encoding
