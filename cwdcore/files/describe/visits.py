"""Columns that tell of time, as visits in their order."""

import re

import numpy as np

from cwdcore.arrays import Indices
from cwdcore.files.describe.topics import topic_of
from cwdcore.files.headers import folded
from cwdcore.files.questions import Answer
from cwdcore.files.tables import dates
from cwdcore.files.tables.labels import Labels

_MOST_NAMES = 60
_SEASONS = ("spring", "summer", "autumn|fall", "winter")
_BEFORE = r"pre|before|baseline|initial|vorher|avant|antes|prima"
_AFTER = r"post|after|final|nachher|apres|despues|dopo"
_OCCASION = re.compile(
    rf"{_BEFORE}|{_AFTER}|(pre|post)[-_ ]?(burn|fire|harvest|treat|thin|\d).*"
    rf"|(\d{{4}}\W*)?({'|'.join(_SEASONS)})(\W*\d{{4}})?|(visit|census|year|yr|cycle|survey)\W?\d+"
)


def occasions(header: str, labels: Labels, key: Indices) -> Labels | None:
    """The column as visits in their order, if its header or its values tell of time.

    `key` is each row's plot, by whose returns dates are grouped into visits.
    """
    topic = topic_of(header)
    if topic in ("piece", "ground"):
        return None
    if (days := dates.days_of(labels.names, serial=topic == "time")) is not None:
        return dates.visits(np.append(days, np.nan)[labels.codes], key)
    if topic == "time" or (not topic and dates.are_years(labels)) or _name_occasions(labels):
        return in_time_order(labels) or labels
    return None


def _name_occasions(labels: Labels) -> bool:
    few = 0 < len(labels.names) <= _MOST_NAMES
    return few and all(_OCCASION.fullmatch(folded(name)) for name in labels.names)


def in_time_order(labels: Labels) -> Labels | None:
    """The column with its names in order of time, or None if they do not tell their order."""
    if np.isfinite(labels.amounts).all():
        return labels.sorted()
    times = [_time_of(folded(name)) for name in labels.names]
    if len(set(times)) < len(times):
        return None
    return labels.ordered(np.array(sorted(range(len(times)), key=times.__getitem__)))


def _time_of(name: str) -> tuple[int, ...]:
    """What sorts a name such as "Autumn 2023", "pre-burn" or "T2" among its like."""
    numbers = [int(digits) for digits in re.findall(r"[0-9]{1,9}", name)]
    year = next((number for number in numbers if 1850 <= number <= 2100), 0)
    stage = 1
    if re.search(rf"(\b|_)({_BEFORE})", name):
        stage = 0
    elif re.search(rf"(\b|_)({_AFTER})", name):
        stage = 2
    season = next((i for i, words in enumerate(_SEASONS) if re.search(words, name)), 0)
    return year, stage, season, *numbers


def last_visit(column: str, labels: Labels, visits: Labels) -> list[Answer]:
    """The filter that keeps the last of the `visits` that `labels` make, if there is one."""
    name, last = visits.names[-1], visits.codes == len(visits.names) - 1
    if (days := dates.days_of(labels.names)) is None:
        if set(labels.at(last)) <= {name, ""}:
            return [Answer(f"Keep only {name}", where=[f"{column}={name}"])]
        return []
    day = np.append(days, np.nan)[labels.codes]
    start = np.nanmin(day[last])
    if not last[day >= start].all():
        return []
    return [Answer(f"Keep the last visit, {name}", where=[f"{column}>={dates.written(start)}"])]
