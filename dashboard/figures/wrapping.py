"""Breaking text into lines, for both back ends."""

import re
import textwrap

_BOUND = re.compile(r"(?<=[\d=]) (?=\S)| (?==)")
"""Spaces at which no line breaks: between a number and its unit, and around an equals sign."""


def wrapped(text: str, letters: int) -> list[str]:
    """`text` in lines of at most so many `letters`."""
    bound = _BOUND.sub("\N{NO-BREAK SPACE}", text)
    return [line.replace("\N{NO-BREAK SPACE}", " ") for line in textwrap.wrap(bound, letters)]
