"""The fresh numbers of a problem. A draw is a whole number, which always gives the same ones."""

import keyword
import math
import random
from collections.abc import Mapping
from functools import partial
from typing import Any

from cwdcore.errors import InputError, quoted, unknown, within
from dashboard.lessons.arithmetic import value_of

FIRST_DRAW = 1
"""That of a handout, and of a link that names none."""
LAST_DRAW = 99_999
_MOST_GIVENS = 30
_TAKEN = "answer", "pi", "before", "target"


def fresh_draw() -> int:
    """A draw at random."""
    return random.randint(FIRST_DRAW + 1, LAST_DRAW)


def drawn(given: Mapping[str, Any], draw: int) -> dict[str, float]:
    """The value of each name of a step's ``given``. Stored answers rely on these staying the same.

    >>> drawn({"d": {"from": 20, "to": 60, "by": 2}, "F": [2, 4], "twice": "2 * d"}, 1)
    {'d': 24.0, 'F': 4.0, 'twice': 48.0}
    """
    if len(given) > _MOST_GIVENS:
        raise InputError(f"given may have up to {_MOST_GIVENS} names.")
    chance = random.Random(draw)
    values: dict[str, float] = {}
    for name, rule in given.items():
        if not name.isidentifier() or keyword.iskeyword(name) or name in _TAKEN:
            raise InputError(f"given cannot have the name {quoted(name)}.")
        with within(f"given {name}"):
            if isinstance(rule, str):
                values[name] = value_of(rule, partial(_earlier, values))
            else:
                # Only `random()` is promised to stay the same in every Python.
                values[name] = _picked(rule, chance.random())
    return values


def _earlier(values: Mapping[str, float], name: str) -> float:
    if name not in values:
        raise unknown("earlier name", name, values)
    return values[name]


def is_number(value: object) -> bool:
    """Whether a value from a TOML file is a number of a workable size."""
    return type(value) in (int, float) and abs(value) < 1e15  # type: ignore[arg-type]


def _picked(rule: Any, share: float) -> float:
    """The value that lies a `share` of the way through those that `rule` allows."""
    if is_number(rule):
        return float(rule)
    if isinstance(rule, list) and rule and all(map(is_number, rule)):
        return float(rule[int(share * len(rule))])
    is_range = isinstance(rule, dict) and rule.keys() == {"from", "to", "by"}
    if not (is_range and all(map(is_number, rule.values()))):
        raise InputError("Give a number, a list of them, { from, to, by } or arithmetic in quotes.")
    if not (rule["by"] >= 1e-9 and rule["from"] <= rule["to"]):
        raise InputError("by must be above 0, and from must not be above to.")
    count = math.floor(round((rule["to"] - rule["from"]) / rule["by"], 9)) + 1
    return float(round(rule["from"] + int(share * count) * rule["by"], 9))


def filled_in(setting: Any, values: Mapping[str, float]) -> Any:
    """A setting, or a table or list of them, with each ``"{name}"`` replaced by that value."""
    if isinstance(setting, dict):
        return {key: filled_in(inner, values) for key, inner in setting.items()}
    if isinstance(setting, list):
        return [filled_in(inner, values) for inner in setting]
    if isinstance(setting, str) and setting.startswith("{") and setting.endswith("}"):
        return value_of(setting[1:-1], partial(_earlier, values))
    return setting
