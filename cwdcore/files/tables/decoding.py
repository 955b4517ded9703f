"""From a file's bytes to its text."""

import math
import re
import unicodedata
from collections.abc import Iterable

from cwdcore.errors import InputError, Note, quoted, remedy, rows_named
from cwdcore.files.vocabulary import WORDS

_OTHER_FILES = {
    b"%PDF": "a PDF",
    b"\x1f\x8b": "a compressed file",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"{\\rtf": "rich text",
}
_ENCODINGS = (
    *("utf_8", "utf_16", "utf_16_le", "utf_16_be", "utf_32"),
    *("cp1252", "cp1250", "mac_roman", "cp850", "cp1251", "cp1253", "cp932", "gb18030"),
)
"""The commonest first. A table's few letters fit many of them about equally well."""
_AS_TIDY = 0.05
"""By how much of the library's measure of mess an encoding must beat a commoner one."""
_SAMPLE = 1 << 20
_ASK = " Give the encoding" + remedy(encoding=...) + "."
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")
_INVISIBLE = "\ufeff\u200b\u200e\u200f\u2060\x1a"


def decode(data: bytes, encoding: str | None, expected: Iterable[str]) -> tuple[str, list[str]]:
    """The text with plain line ends, and a note if its encoding had to be guessed.

    `expected` are the headers and values that the user has named.
    """
    for start, what in _OTHER_FILES.items():
        if data.startswith(start):
            raise InputError(f"This is {what}. Save the table as .xlsx or CSV.")
    name = encoding or _encoding_of(data, expected)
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
    note = f"The file is not Unicode, and was read as {name}. If letters look wrong, give the "
    return text, [Note(note, "encoding", remedy(encoding=...), ".", code="encoding")]


def unicode_text(data: bytes) -> str:
    """The text of a file that people edit, in whichever form of Unicode their editor saved it.

    >>> unicode_text("Ståhl".encode("utf-16"))
    'Ståhl'
    """
    if not (name := _encoding_of(data)).startswith("utf"):
        raise InputError("This is not Unicode text. Save the file as UTF-8.")
    return data.decode(name).removeprefix("\ufeff")


def _encoding_of(data: bytes, expected: Iterable[str] = ()) -> str:
    """The best of the encodings that fit. One that spells a known header or a given name wins."""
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
    mess = {name: match.chaos for match in matches for name in match.could_be_from_charset}
    words = [word.casefold() for word in (*expected, *WORDS) if not word.isascii()]

    def merit(name: str) -> tuple[bool, int, bool]:
        text = data[:_SAMPLE].decode(name, "replace").casefold()
        is_unicode = name.startswith("utf") and "\0" not in text.rstrip("\0")[:2000]
        is_tidy = mess[name] <= min(mess.values()) + _AS_TIDY
        return is_unicode, sum(word in text for word in words), is_tidy

    return max((name for name in _ENCODINGS if name in mess), key=merit)
