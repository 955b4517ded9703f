"""Students' nicknames: short, visible, and different from each other."""

import re
import unicodedata
from collections.abc import Iterable

LONGEST_NAME = 16
_BLANKS = re.compile(r"[\s\u115f\u1160\u2800\u3164\uffa0]")
"""Spaces, and the Hangul fillers and empty Braille cell, which are letters that show nothing."""
_UNSEEN_MARKS = re.compile(r"[\u034f\u17b4\u17b5\u180b-\u180f\ufe00-\ufe0f\U000e0100-\U000e01ef]")
"""The grapheme joiner, inherent vowels and variation selectors, which change no letter."""


def nickname(text: object) -> str:
    """A short line, without characters that are unseen or that turn other text around.

    >>> nickname("  Ana\\n\\u202eLee, who has a long name")
    'Ana Lee, who has'
    """
    letters = _BLANKS.sub(" ", unicodedata.normalize("NFC", str(text)[:200]))
    seen = "".join(c for c in letters if unicodedata.category(c)[0] != "C")
    name = " ".join(seen.split())[:LONGEST_NAME].strip()
    return name if _as_read(name) else ""


def distinct(name: str, taken: Iterable[str]) -> str:
    """`name`, with a number after it if it reads like one that is `taken`.

    >>> distinct("ana", ["Ana", "Ana (2)"])
    'ana (3)'
    """
    known = {_as_read(other) for other in taken}
    candidate, number = name, 1
    while _as_read(candidate) in known:
        number += 1
        suffix = f" ({number})"
        candidate = name[: LONGEST_NAME - len(suffix)].rstrip() + suffix
    return candidate


def _as_read(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", _UNSEEN_MARKS.sub("", name)).casefold().split())
