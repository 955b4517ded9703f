"""From a file's bytes to its text."""

import json
import re
import unicodedata

from cwdcore.errors import InputError, Note, quoted, remedy, rows_named

_OTHER_FILES = {
    b"%PDF": "a PDF",
    b"\x1f\x8b": "a compressed file",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"{\\rtf": "rich text",
}
_CODE_PAGES = ["cp1252", "cp1250", "mac_roman", "cp850", "cp1251", "cp1253", "cp932", "gb18030"]
"""With the commonest first."""
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")
_INVISIBLE = "\ufeff\u200b\u200e\u200f\u2060\x1a"


def decode(data: bytes, encoding: str | None) -> tuple[str, list[str]]:
    """The text with plain line ends, and a note if its encoding had to be guessed."""
    for start, what in _OTHER_FILES.items():
        if data.startswith(start):
            raise InputError(f"This is {what}. Save the table as .xlsx or CSV.")
    notes: list[str] = []
    name = encoding or json.detect_encoding(data)
    try:
        text = data.decode(name)
    except UnicodeDecodeError as error:
        advice = "the encoding" + remedy(encoding=...) + "."
        if encoding or name != "utf-8":
            row = data[: error.start].count(b"\n") + 1
            raise InputError(rows_named([row]) + f" is not {name} text. Give " + advice) from None
        name = _code_page(data)
        text = data.decode(name, "replace")
        guess = f"The file is not Unicode, and was read as {name}. If letters look wrong, give "
        notes.append(Note(guess, advice, code="encoding"))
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
        return data.decode(json.detect_encoding(data))
    except UnicodeDecodeError:
        raise InputError("This is not Unicode text. Save the file as UTF-8.") from None


def _code_page(data: bytes) -> str:
    """The commonest that gives tidy text. A table has too few words to tell which is likeliest."""
    from charset_normalizer import from_bytes

    matches = from_bytes(data, cp_isolation=_CODE_PAGES, steps=1)
    tidy = [name for match in matches for name in match.could_be_from_charset]
    return min(tidy or _CODE_PAGES, key=_CODE_PAGES.index)
