"""From a file's bytes to its text."""

import codecs
import re
import unicodedata
from collections.abc import Iterable

from cwdcore.errors import InputError, quoted, remedy, rows_named
from cwdcore.files.vocabulary import WORDS

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OTHER_FILES = {
    b"%PDF": "a PDF",
    b"\x1f\x8b": "a compressed file",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"{\\rtf": "rich text",
}
_CODE_PAGES = ("cp1252", "cp1250", "mac_roman", "cp850", "cp1251", "cp1253", "cp932", "gb18030")
_ACCENTED = [word for word in WORDS if not word.isascii()]
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")
_INVISIBLE = "\ufeff\u200b\u200e\u200f\u2060\x1a"


def decode(data: bytes, encoding: str | None, expected: Iterable[str]) -> tuple[str, list[str]]:
    """The text with plain line ends, and a note if its encoding had to be guessed.

    A code page under which one of the `expected` names appears is preferred.
    """
    for start, what in _OTHER_FILES.items():
        if data.startswith(start):
            raise InputError(f"This is {what}. Save the table as .xlsx or CSV.")
    notes: list[str] = []
    name = encoding or _unicode_form(data)
    if name is None:
        name = _code_page(data, expected)
        notes.append(
            f"The file is not Unicode, and was read as {name}. If letters look wrong, give the "
            "encoding" + remedy(encoding=...) + "."
        )
    try:
        text = data.decode(name)
    except UnicodeDecodeError as error:
        row = data[: error.start].count(b"\n") + 1
        why = f" is not {name} text. Give the encoding" + remedy(encoding=...) + "."
        raise InputError(rows_named([row]) + why) from None
    except (LookupError, ValueError):
        raise InputError(f"Unknown encoding {quoted(name)}. Try utf-8 or cp1252.") from None
    text = text.rstrip("\0").replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if len(_CONTROL.findall(text, 0, 5000)) > max(min(len(text), 5000) / 100, 1):
        raise InputError("This is not a text file or a workbook. Save the table as .xlsx or CSV.")
    text = text.replace("\0", "\ufffd")
    for character in _INVISIBLE:
        text = text.replace(character, "")
    return unicodedata.normalize("NFC", text), notes


def unicode_text(data: bytes) -> str:
    """The text of a file that people edit, in whichever form of Unicode their editor saved it.

    >>> unicode_text("Ståhl".encode("utf-16"))
    'Ståhl'
    """
    try:
        return data.decode(_unicode_form(data) or "utf-8").removeprefix("\ufeff")
    except UnicodeDecodeError:
        raise InputError("This is not Unicode text. Save the file as UTF-8.") from None


def _unicode_form(data: bytes) -> str | None:
    for mark, name in _MARKS:
        if data.startswith(mark):
            return name
    head = data[:2000].rstrip(b"\0")
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 > 4 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8" if _fits(data, "utf-8") else None


def _fits(data: bytes, name: str) -> bool:
    try:
        data.decode(name)
    except UnicodeDecodeError:
        return False
    return True


def _code_page(data: bytes, expected: Iterable[str]) -> str:
    from charset_normalizer import from_bytes

    sample = b"\n".join([line for line in data[: 1 << 20].splitlines() if not line.isascii()][:200])
    possible = [name for name in _CODE_PAGES if _fits(data, name)]
    words = [word.casefold() for word in (*expected, *_ACCENTED) if not word.isascii()]
    for name in possible:
        text = sample.decode(name, "replace").casefold()
        if any(word in text for word in words):
            return name
    # A few letters fit many code pages equally well, so the commonest of the tidy ones wins.
    matches = from_bytes(sample, cp_isolation=possible)
    chaos = {name: match.chaos for match in matches for name in match.could_be_from_charset}
    least = min(chaos.values(), default=0)
    return next((name for name in possible if chaos.get(name, 1) <= least + 0.05), possible[0])
