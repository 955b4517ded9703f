"""The readers' messages, as the page says them."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from cwdcore.errors import InputError

_FLAGS = re.compile(r" \(--[\w-]+\)| \((--|pip install ).*?\)(?=[.,;:]( |$)|$)")
_NO_FLAG = re.compile(r"No --[\w-]+ was given, so")


def without_flags(text: str) -> str:
    """A reader's message without its pointers to the command line.

    >>> without_flags('Choose one (--column "length=L (m)").')
    'Choose one.'
    >>> without_flags("Without a form factor (--b1), there is no volume.")
    'Without a form factor, there is no volume.'
    """
    return _NO_FLAG.sub("Check the design beside the file:", _FLAGS.sub("", text))


@contextmanager
def refusing_plainly() -> Iterator[None]:
    """Let a reader's refusal through `without_flags`."""
    try:
        yield
    except InputError as error:
        raise InputError(without_flags(str(error))) from None
