"""One entry of a table: its numbers as text, and the strip that shows the spread."""

from typing import NamedTuple

import numpy as np

from cwdcore.papers.printed import CheckedValue


class Cell(NamedTuple):
    """What the page shows of a `CheckedValue`.

    Attributes
    ----------
    ticks, mark
        Where each of our values and the printed one lie on the strip, from 0 to 100. There are
        no ticks if all of ours are the same.
    """

    printed: str
    ours: str
    low: str
    high: str
    outside: str
    ticks: list[float]
    mark: float


def number(value: float, decimals: int) -> str:
    """A number with grouped digits and a true minus sign.

    >>> number(-1234.56, 1), number(-0.001, 2)
    ('−1,234.6', '0.00')
    """
    return f"{value:z,.{decimals}f}".replace("-", "−")


def cell(entry: CheckedValue) -> Cell:
    """Ours get as many decimals as were printed, or one more if they do not vary."""
    printed, decimals = number(entry.printed, entry.decimals), entry.decimals
    if entry.high - entry.low <= 1e-9 * abs(entry.high):
        return Cell(printed, number(entry.median, decimals + 1), "", "", entry.outside, [], 0)
    places = np.append(entry.values, entry.printed)
    if places.min() > 0 and places.max() > 10 * places.min():
        places = np.log(places)
    *ticks, mark = np.round(100 * (places - places.min()) / np.ptp(places), 1).tolist()
    if entry.high - entry.low < 10.0**-decimals:
        decimals += 1
    ours, low, high = (number(value, decimals) for value in (entry.median, entry.low, entry.high))
    return Cell(printed, ours, low, high, entry.outside, sorted(set(ticks)), mark)


def gap(entry: CheckedValue) -> str:
    """Where a printed value lies that is outside our spread.

    >>> gap(CheckedValue((), "46.7", np.array([42.5, 45.9])))
    '46.7 is above our 42.5 to 45.9'
    """
    shown = cell(entry)
    ours = f"{shown.low} to {shown.high}" if shown.ticks else shown.ours
    return f"{shown.printed} is {entry.outside} our {ours}"
