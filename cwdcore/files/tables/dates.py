"""Columns of dates and years, and how dates group into visits."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date, datetime
from functools import cache, lru_cache
from typing import TYPE_CHECKING

import numpy as np

from cwdcore.arrays import Floats, Indices
from cwdcore.files.headers import folded
from cwdcore.files.tables.labels import Labels, combined, first_rows, n_unique

if TYPE_CHECKING:
    from dateutil import parser

LONGEST_VISIT = 30
"""Days that one point's dates can be apart, and still be one visit."""
_MONTHS = (
    "jan ene gen",
    "feb fev",
    "mar mrz",
    "apr avr abr",
    "may mai maj mag mei",
    "jun juin giu",
    "jul juil lug",
    "aug aou ago",
    "sep set",
    "oct okt out ott",
    "nov",
    "dec dez dic des",
)
_CLOCK = re.compile(r"(?<=\d)[T ]\d\d?:\d\d.*")
_DAY = re.compile(r"\d{4} \w+ \d\d?|(19|20)\d{6}|\w+ \w+ (\d\d){1,2}")
_MONTH = re.compile(r"(19|20)\d\d[-/]\d\d|(\d\d?/|[^\W\d]{3,9}[-. ]+)(19|20)\d\d")
"""What is handed to dateutil, which would make a date of 12.5 or 1-2 as well."""
_SPREADSHEET_ZERO = date(1899, 12, 30).toordinal()


@cache
def _date_parser() -> "parser.parser":
    """Made when first needed, so that a site's first page need not fetch dateutil."""
    from dateutil import parser

    class Months(parser.parserinfo):
        """Months by how they start in several languages, and no other words."""

        JUMP = (" ",)
        WEEKDAYS = HMS = ()

        def month(self, name: str) -> int | None:
            starts = (tuple(names.split()) for names in _MONTHS)
            return next((n for n, some in enumerate(starts, 1) if name.startswith(some)), None)

        def convertyear(self, year: int, century_specified: bool = False) -> int:
            """From 1950 to 2049, whatever today's date is."""
            return year if century_specified or year > 99 else 1950 + (year - 50) % 100

    return parser.parser(Months())


def day_of(cell: str, month_first: bool = False, serial: bool = False) -> float:
    """A date as a count of days, or NaN. A `serial` is a spreadsheet's own count.

    >>> day_of("2021-07-02T09:30") - day_of("1.7.21"), day_of("2 Jul 2021") - day_of("20210702")
    (1.0, 0.0)
    """
    if serial and re.fullmatch(r"[2-5]\d{4}(\.\d+)?", cell):
        return _SPREADSHEET_ZERO + float(cell) // 1
    return _parsed(_CLOCK.sub("", cell[:40]), month_first)


@lru_cache(8192)
def _parsed(text: str, month_first: bool) -> float:
    parts = re.findall(r"[0-9]+|[a-z]{3,}", folded(re.sub("[年月日]", " ", text)))
    if _MONTH.fullmatch(text):
        parts = [*sorted(parts, key=lambda part: not part.isdigit() or len(part) < 4), "1"]
    if not _DAY.fullmatch(" ".join(parts)) or (len(parts) == 1 and not text.isdigit()):
        return np.nan
    day_first = len(parts[0]) <= 2 and not (month_first and parts[1].isdigit())
    with suppress(ValueError, OverflowError):
        found = _date_parser().parse(" ".join(parts), datetime.min, dayfirst=day_first)
        # dateutil tries other orders too, but a column keeps to one.
        first = found.day if day_first else found.month
        if 1850 <= found.year <= 2100 and (len(parts[0]) > 2 or int(parts[0]) == first):
            return float(found.toordinal())
    return np.nan


def days_of(names: Sequence[str], serial: bool = False) -> Floats | None:
    """`names` as days, if they are dates. Day and month are taken so that they fall closest."""
    if not names or all(
        np.isnan(day_of(n, way, serial)) for n in names[:3] for way in (False, True)
    ):
        return None
    ways = [np.array([day_of(name, way, serial) for name in names]) for way in (False, True)]
    best = min(ways, key=lambda days: (np.isnan(days).sum(), np.unique(days // 45).size))
    return best if np.isfinite(best).mean() >= 0.8 else None


def are_years(labels: Labels) -> bool:
    """Whether every name is a recent year."""
    years = labels.amounts
    return bool(years.size and ((years >= 1950) & (years <= 2060) & (years % 1 == 0)).all())


def written(day: float) -> str:
    """A count of days as 2021-07-02."""
    return date.fromordinal(int(day)).isoformat()


def returns(days: Floats, key: Indices) -> Indices:
    """For each row, how many earlier visits its point had."""
    order = np.lexsort((days, key))
    same, gap = np.diff(key[order], prepend=-1) == 0, np.diff(days[order], prepend=0)
    again = same & (gap > LONGEST_VISIT)
    # Most points seen on two days of one month were not simply finished late.
    for least in (7, 1):
        if 2 * n_unique(key[order][same & (gap > least)]) > n_unique(key) and not again.any():
            again = same & (gap > least)
    count = np.cumsum(again)
    found = np.empty_like(key)
    found[order] = count - np.maximum.accumulate(np.where(same, 0, count))
    return found


def visits(days: Floats, key: Indices) -> Labels:
    """Rows by campaign: dates without a long pause between them, in which no point recurs."""
    known = np.isfinite(days)
    days, key, codes = days[known], key[known], np.full(days.size, -1, dtype=np.intp)
    nth = returns(days, key)
    stays = combined(key, nth)
    dates = np.unique(days)
    for pause in (120, 60, LONGEST_VISIT, 7, 1):
        begins = dates[np.diff(dates, prepend=-np.inf) > pause]
        campaign = np.searchsorted(begins, days, side="right") - 1
        if (
            n_unique(combined(key, campaign))
            == n_unique(stays)
            == n_unique(combined(stays, campaign))
        ):
            codes[known] = campaign
            spelt = [written(day) for day in begins]
            size = next(n for n in (4, 7, 10) if len({text[:n] for text in spelt}) == len(spelt))
            return Labels([text[:size] for text in spelt], codes)
    codes[known] = nth
    return Labels([f"visit {n + 1}" for n in range(first_rows(nth).size)], codes)
