"""Settings that take several values: a list, or a range written as a table."""

import math
from collections.abc import Mapping

from cwdcore.errors import InputError, quoted, within

MAX_ROWS = 100_000
Sweep = dict[str, list[object]]
"""The values that each setting takes."""

_RANGE = "{ from = 1, to = 9, step = 2 }"


def check_size(rows: float) -> None:
    """Refuse a study that is over the limit."""
    if rows > MAX_ROWS:
        raise InputError(
            f"This asks for more than the limit of {MAX_ROWS:,} rows. "
            "Sweep fewer values, or split the study."
        )


def values(key: str, given: object) -> list[object]:
    """One value, a list, or a range that includes both ends, as a list.

    >>> values("limit", {"from": 0.1, "to": 0.3, "step": 0.1})
    [0.1, 0.2, 0.3]
    """
    if isinstance(given, Mapping):
        with within(key):
            return _range(given)
    listed = given if isinstance(given, list) else [given]
    if not listed:
        raise InputError(f"{key} is an empty list.")
    for value in listed:
        if not isinstance(value, str | int | float):
            raise InputError(
                f"{key} takes a value, a list of values or a range such as {_RANGE}, "
                f"not {quoted(given)}."
            )
    return listed


def _range(given: Mapping[str, object]) -> list[object]:
    parts = {"step": 1, **given}
    if parts.keys() != {"from", "to", "step"}:
        raise InputError(f"A range is written {_RANGE}; step is 1 if left out.")
    first, last, step = (_number(name, parts[name]) for name in ("from", "to", "step"))
    if step <= 0 or last < first:
        raise InputError("A range runs upwards: step must be above 0, and to at least from.")
    steps = (last - first) / step + 1e-9
    check_size(steps)
    return [float(f"{first + i * step:.12g}") for i in range(math.floor(steps) + 1)]


def _number(name: str, value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float) or not abs(value) < 1e15:
        raise InputError(f"{name} must be a number, not {quoted(value)}.")
    return value
