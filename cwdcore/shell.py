"""Words of a command, spelt so that they can be typed in cmd, PowerShell or a Unix shell."""

import os
import re
import shlex
from collections.abc import Iterable

_BARE = re.compile(r"[\w+./:=-]+")
_SPECIAL_IN_DOUBLE_QUOTES = re.compile(r'["$`!\\]')
"""What a Unix shell does not take literally there."""


def shell_word(word: str) -> str:
    """`word`, in quotes if a shell needs them: double ones, since cmd knows no others.

    >>> print(shell_word("point=plot"), shell_word("dbh>=10"))
    point=plot "dbh>=10"
    """
    if _BARE.fullmatch(word):
        return word
    if os.name == "nt":
        # Backslashes are doubled only before a quote, and a doubled quote stands for itself.
        escaped = re.sub(r'(\\+)(?="|$)', r"\1\1", word).replace('"', '""')
        return f'"{escaped}"'
    return shlex.quote(word) if _SPECIAL_IN_DOUBLE_QUOTES.search(word) else f'"{word}"'


def shell_line(words: Iterable[str]) -> str:
    """The `words` as one line to type."""
    return " ".join(map(shell_word, words))
