"""What a result says about itself. These are plain values, which other modules draw or convert."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from cwdcore.arrays import Floats

SHARE = "share"
"""The `unit` of a fraction, which a notebook shows in per cent."""


class NamedValue(NamedTuple):
    """A number or a text, or a table's column of those, with its name and any unit."""

    name: str
    value: Any
    unit: str = ""


class Sketch(NamedTuple):
    """`lines` on the map, each of shape (points, 2) in metres. If `filled`, they are rings."""

    lines: Sequence[Floats] | Floats
    filled: bool = False


class Raster(NamedTuple):
    """`values` in `unit` by ``[row, column]`` from the south-west, and their `bounds` in metres."""

    values: Floats
    bounds: tuple[float, float, float, float]
    unit: str


class Overview(NamedTuple):
    """What a notebook shows under a result's headline. Of long lists, it shows only the start."""

    facts: Sequence[NamedValue] = ()
    columns: Sequence[NamedValue] = ()
    picture: Sketch | Raster | None = None
    notes: Sequence[str] = ()


def members(result: object, units: Mapping[str, str]) -> list[NamedValue]:
    """The attributes of `result` that `units` names, each with its unit."""
    return [NamedValue(name, getattr(result, name), unit) for name, unit in units.items()]


def columns_of(rows: Sequence[Mapping[str, Any]], units: Mapping[str, str]) -> list[NamedValue]:
    """The entries of `rows` that `units` names, as columns."""
    return [NamedValue(name, [row[name] for row in rows], unit) for name, unit in units.items()]


def shortened(text: str, most: int) -> str:
    """`text` on one line of at most so many letters.

    >>> shortened("a long\\nline of text", 12)
    'a long line…'
    """
    line = " ".join(text.split())
    return line if len(line) <= most else line[: most - 1].rstrip() + "…"
