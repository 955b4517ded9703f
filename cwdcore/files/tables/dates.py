"""Columns of dates and years, and how dates group into visits."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date

import numpy as np

from cwdcore.arrays import Floats, Indices
from cwdcore.files.headers import folded
from cwdcore.files.tables.labels import Labels, combined, first_rows, n_unique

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
_SPREADSHEET_ZERO = date(1899, 12, 30).toordinal()


def _month(word: str) -> int:
    found = (n for n, names in enumerate(_MONTHS, 1) if word.startswith(tuple(names.split())))
    return next(found, 0)


def day_of(cell: str, month_first: bool = False, serial: bool = False) -> float:
    """A date as a count of days, or NaN. A `serial` is a spreadsheet's own count.

    >>> day_of("2021-07-02T09:30") - day_of("1.7.21"), day_of("2 Jul 2021") - day_of("20210702")
    (1.0, 0.0)
    """
    text = _CLOCK.sub("", cell[:40]).casefold()
    if serial and re.fullmatch(r"[2-5]\d{4}(\.\d+)?", text):
        return _SPREADSHEET_ZERO + float(text) // 1
    if re.fullmatch(r"(19|20)\d{6}", text):
        text = f"{text[:4]}-{text[4:6]}-{text[6:]}"
    elif re.fullmatch(r"(19|20)\d\d[-/]\d\d", text):
        text += "-01"
    elif re.fullmatch(r"(\d\d?/|[^\W\d]{3,9}[-. ]+)(19|20)\d\d", text):
        text, month_first = "01 " + text, False
    parts = re.findall(r"[0-9]+|[a-z]{3,}", folded(re.sub("[年月日]", " ", text)))
    if len(parts) != 3:
        return np.nan
    if len(parts[0]) == 4 and parts[0].isdigit():
        year, month, day = parts
    elif parts[0].isalpha() or (month_first and parts[1].isdigit()):
        month, day, year = parts
    else:
        day, month, year = parts
    with suppress(ValueError):
        full = int(year) + (len(year) == 2) * (2000 if int(year) < 50 else 1900)
        if 1850 <= full <= 2100:
            number = int(month) if month.isdigit() else _month(month)
            return float(date(full, number, int(day)).toordinal())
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
