"""The one error that cwdlab raises on purpose."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """A request that is impossible or too large. The message names the cause."""


def quoted(value: object) -> str:
    """A user's value, cut short enough to stand in a message."""
    text = str(value)
    return f"'{text if len(text) <= 60 else text[:57] + '...'}'"


def unknown(what: str, value: object, known: Iterable[str]) -> InputError:
    """The error for a name that is not one of `known`, with the nearest match."""
    names = list(known)
    close = get_close_matches(str(value)[:60], names, n=1)
    hint = f" Did you mean '{close[0]}'?" if close else ""
    listing = f" Choose from: {', '.join(names)}." if 0 < len(names) <= 30 else ""
    return InputError(f"Unknown {what} {quoted(value)}.{hint}{listing}")
