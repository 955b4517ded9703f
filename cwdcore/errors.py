"""Notes, the one error that cwdlab raises on purpose, and how both name what a user gave."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from difflib import get_close_matches
from typing import Any, Self

import numpy as np

Remedy = dict[str, Any]
"""Options by their Python names. A value of ``...`` is for the user to choose."""


class Note(str):
    """A message that is also data. As a string, it is worded for Python.

    ``+`` and ``Note(" ").join`` keep the data of notes. An f-string keeps only their words.

    Attributes
    ----------
    parts
        Its words, and among them any remedies, which each front end words in its own way.
    code, facts
        For a program that acts on it: which kind of note it is, and such things as its ``rows``.
    """

    parts: tuple[str | Remedy, ...]
    code: str
    facts: dict[str, Any]

    def __new__(cls, *parts: str | Remedy, code: str = "", **facts: Any) -> Self:
        flat: list[str | Remedy] = []
        for part in parts:
            if isinstance(part, Note):
                flat += part.parts
                code, facts = code or part.code, part.facts | facts
            else:
                flat.append(part)
        words = (part if isinstance(part, str) else _as_keywords(part) for part in flat)
        note = super().__new__(cls, "".join(words))
        note.parts, note.code, note.facts = tuple(flat), code, facts
        return note

    def __add__(self, other: str) -> "Note":
        return Note(self, other)

    def __radd__(self, other: str) -> "Note":
        return Note(other, self)

    def join(self, texts: Iterable[str]) -> "Note":
        return Note(*[part for text in texts for part in (self, text)][1:])


class Caution(Note):
    """A note on something that can change the figure. It is shown first, as a warning.

    The fact ``gravity`` ranks it among others: `GRAVE`, or `SLIGHT`, or else between them.
    """


GRAVE, SLIGHT = 1, -1
"""The figure is probably far off; or it is probably right, unless something is amiss."""
MOST_WARNINGS = 3
"""How many a screen shows. JSON has them all."""


def remedy(**options: Any) -> Note:
    """An aside, in brackets, that names the options which put something right.

    >>> "Give the encoding" + remedy(encoding=...) + "."
    'Give the encoding (encoding=...).'
    """
    return Note(options)


class _SettingName(str):
    __slots__ = ()


def setting_name(key: str) -> Note:
    """A setting's name in a sentence, where a page can put the label of its control."""
    return Note(_SettingName(key))


def _as_keywords(options: Remedy) -> str:
    pairs = (f"{name}={'...' if value is ... else repr(value)}" for name, value in options.items())
    return f" ({', '.join(pairs)})"


def worded(
    text: str, spell: Callable[[Remedy], str] | None = None, labels: Mapping[str, str] | None = None
) -> str:
    """A message as a front end says it: with its remedies if it can `spell` them, and with any
    `labels` that it has in place of the names of settings."""
    words = []
    for part in Note(text).parts:
        if isinstance(part, _SettingName) and labels:
            words.append(labels.get(part, part))
        elif isinstance(part, str):
            words.append(part)
        elif spell:
            words.append(spell(part))
    return "".join(words)


class InputError(ValueError):
    """A request that is impossible or too large. The message names the cause.

    Parameters
    ----------
    *args
        The message.

    Examples
    --------
    >>> import cwdcore as cwd
    >>> try:
    ...     cwd.Tract(100, 100, cell=3)
    ... except cwd.InputError as error:
    ...     print(error)
    A cell of 3 m does not divide a side of 100 m evenly. Try a cell of 3.030303 m.
    """

    @property
    def note(self) -> Note:
        """The message, with the remedies and facts that ``str(error)`` leaves behind."""
        given = self.args[0] if self.args else None
        return given if isinstance(given, Note) else Note(str(self))


@contextmanager
def within(place: str) -> Iterator[None]:
    """Put the `place` that a refusal comes from, such as a file's name, before its message."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: " + error.note) from None


def quoted(value: object) -> str:
    """A user's value, cut short enough to stand in a message."""
    text = str(value)
    return f"'{text if len(text) <= 60 else text[:57] + '...'}'"


def listed(names: Iterable[str], most: int = 12) -> str:
    """A user's names in quotes, cut short if they are many."""
    shown = [quoted(name) for name in names]
    more = f" and {len(shown) - most:,} more" if len(shown) > most else ""
    return ", ".join(shown[:most]) + more


def rows_named(rows: Iterable[int], most: int = 12) -> Note:
    """Row numbers, as the start of a note that has them as its ``rows``.

    >>> rows_named([7]), rows_named([2, 3, 4, 9])
    ('Row 7', 'Rows 2-4, 9')
    """
    numbers = np.unique(np.fromiter(rows, dtype=np.int64))
    starts = np.flatnonzero(np.diff(numbers, prepend=-1) != 1)[: most + 1]
    stops = np.append(starts[1:], numbers.size)[:most]
    spans = zip(numbers[starts[:most]], numbers[stops - 1], strict=True)
    text = ", ".join(f"{first}" if first == last else f"{first}-{last}" for first, last in spans)
    more = f" and {numbers.size - stops[-1]:,} more" if len(starts) > most else ""
    return Note(f"{'Rows' if numbers.size > 1 else 'Row'} {text}{more}", rows=numbers)


def expect(value: object, kind: type, what: str) -> None:
    """Refuse an argument that is not of that `kind`, which a user knows as `what`."""
    if not isinstance(value, kind):
        raise InputError(f"Expected {what}, not {type(value).__name__}.")


def unknown(what: str, value: object, known: Iterable[str]) -> InputError:
    """The error for a name that is not one of `known`, with the nearest match."""
    names = list(known)
    close = get_close_matches(str(value)[:60], names, n=1)
    hint = f" Did you mean '{close[0]}'?" if close else ""
    listing = f" Choose from: {', '.join(names)}." if 0 < len(names) <= 30 else ""
    return InputError(f"Unknown {what} {quoted(value)}.{hint}{listing}")


def warnings_first(notes: Iterable[str]) -> list[str]:
    """`notes` without repeats, led by the cautions, the gravest first."""

    def rank(note: str) -> int:
        return note.facts.get("gravity", 0) if isinstance(note, Caution) else SLIGHT - 1

    return sorted(dict.fromkeys(notes), key=rank, reverse=True)


def check_limit(count: int, things: str, limit: int, advice: str = "") -> None:
    """Refuse a `count` of `things` that is over the `limit`."""
    if count > limit:
        text = f"{count:,} {things} are more than the limit of {limit:,}. {advice}"
        raise InputError(text.rstrip())
