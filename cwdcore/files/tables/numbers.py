"""From cells to numbers: decimal marks, grouped digits, missing values and units in cells."""

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from contextlib import suppress

from cwdcore.files.headers import unit_named

MISSING = frozenset({
    "", ".", "-", "--", "---", "–", "—", "−", "?", "*", "\\n",
    "na", "n/a", "n.a.", "n.a", "#n/a", "#na", "#nv", "<na>", "nan", "null", "none", "nil", "nd",
    "n.d.", "n/d", "k.a.", "nodata", "no data", "missing", "unknown", "not measured", "empty",
    "no logs", "no trees", "no stems", "no tally", "nothing",
})  # fmt: skip
SENTINELS = (-99.0, -99.9, -99.99, -999.0, -999.9, -999.99, -9999.0, -9999.9, -9999.99, -99999.0)
"""Numbers that stand for a missing size."""

_PLAIN = {
    mark: re.compile(rf"[+-]?(?:\d+(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][+-]?\d+)?", re.ASCII)
    for mark in ".,"
}
_DIGITS = {mark: re.compile(rf"[0-9{mark}+-]*") for mark in ".,"}
_GROUPED = {
    mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(?:[{other} '’]\d{{3}})+(?:[{mark}]\d*)?", re.ASCII)
    for mark, other in (".,", ",.")
}
_DIGIT = re.compile(r"\d")
_ALIKE = str.maketrans("23456789", "1" * 8)
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_WITH_UNIT = re.compile(r"([+-]?[\d.,'’ ]*\d(?:[eE][+-]?\d+)?\.?) ?(.*)")
_QUADRANT = re.compile(r"([NS]) ?(\d+(?:[.,]\d+)?) ?°? ?([EW])")
_COMPASS = (
    "N", "NNE", "NE", "ENE", "E", "ESE", "SE", "SSE",
    "S", "SSW", "SW", "WSW", "W", "WNW", "NW", "NNW",
)  # fmt: skip


class Exact(str):
    """A typed number as text, perhaps with a unit. Its point is decimal, whatever others use."""

    __slots__ = ()


def is_missing(cell: str) -> bool:
    """Whether a cell is empty or holds a usual code for a missing value."""
    return cell.casefold() in MISSING


def shape_of(cell: str) -> str:
    """What P1 and P20 have in common."""
    return re.sub(r"\d+", "0", cell)


def _split(cell: str) -> tuple[str, str | None] | None:
    """A cell's digits, and its unit if it has one; None if it is no number."""
    if len(cell) > 60:
        return None
    text = unicodedata.normalize("NFKC", cell.replace("º", "°")) if "½" not in cell else ""
    text = text.replace("−", "-").replace("–", "-").rstrip(",; ")
    if text.startswith('="') or (len(text) > 2 and text[0] == text[-1] and text[0] in "'\""):
        text = text.removeprefix("=")[1:-1]
    match = _WITH_UNIT.fullmatch(text.removeprefix("'").strip())
    if not match:
        return None
    unit = unit_named(match[2]) if match[2] else None
    return None if match[2] and not unit else (match[1], unit)


def _value(digits: str, mark: str) -> float | None:
    if _PLAIN[mark].fullmatch(digits):
        return float(digits.replace(",", "."))
    if _GROUPED[mark].fullmatch(digits):
        return float(re.sub(rf"[^\d{mark}+-]", "", digits).replace(",", "."))
    return None


def number(cell: str, mark: str) -> tuple[float, str | None] | None:
    """A cell's value and its own unit, or None. `mark` settles what ``1,234`` is.

    >>> number("1.234,5", "."), number("1,234", "."), number("−3,5 cm", ",")
    ((1234.5, None), (1234.0, None), (-3.5, 'cm'))
    """
    if isinstance(cell, Exact):
        digits, _, unit = cell.partition(" ")
        return (
            (float(digits.rstrip("%")), "%") if cell[-1] == "%" else (float(digits), unit or None)
        )
    if parts := _split(cell):
        for reading in (mark, "," if mark == "." else "."):
            if (value := _value(parts[0], reading)) is not None:
                return value, parts[1]
    return None


def is_number(cell: str) -> bool:
    """Whether a cell holds a number, however it is written."""
    return bool(_PLAIN["."].fullmatch(cell) or (_DIGIT.search(cell) and number(cell, ".")))


def plain_numbers(cells: Sequence[str], mark: str) -> list[float]:
    """The quick pass: NaN for every cell that is not simply digits around `mark`."""
    if _DIGITS[mark].fullmatch("".join(cells)):
        with suppress(ValueError):
            pointed = cells if mark == "." else [cell.replace(",", ".") for cell in cells]
            return [float(cell or "nan") for cell in pointed]
    plain = _PLAIN[mark].fullmatch
    return [float(cell.replace(",", ".")) if plain(cell) else math.nan for cell in cells]


def decimal_marks(cells: Iterable[str]) -> tuple[set[str], str | None]:
    """The marks that `cells` prove to be decimal, and a cell that could be read either way."""
    proven: set[str] = set()
    doubtful = None
    typed = [cell for cell in cells if not isinstance(cell, Exact)]
    # Cells whose digits fall alike say the same, so a long column has only a few to look at.
    shapes = "\0".join(typed).translate(_ALIKE).split("\0")
    for cell in dict(zip(shapes, typed, strict=False)).values():
        digits = (_split(cell) or ("",))[0]
        if _EITHER.fullmatch(digits):
            doubtful = doubtful or cell
        elif len(fitting := [mark for mark in ".," if _value(digits, mark) is not None]) == 1:
            proven.update(fitting)
    return proven, doubtful


def looks_grouped(doubtful: str, cells: Sequence[str]) -> bool:
    """Whether ``1,234`` is more like the column's other numbers as thousands than as decimals."""
    mark = "." if "," in doubtful else ","
    others = (number(cell, mark) for cell in cells[:2000] if not decimal_marks([cell])[1])
    sizes = [abs(found[0]) for found in others if found]
    thousands = abs((number(doubtful, mark) or (0.0,))[0])
    return not sizes or max(sizes) > thousands / math.sqrt(1000)


def compass(cell: str) -> float | None:
    """Degrees from north of a compass point or a quadrant bearing.

    >>> compass("SW"), compass("N 30° W")
    (225.0, 330.0)
    """
    text = cell.upper()
    if text in _COMPASS:
        return 22.5 * _COMPASS.index(text)
    match = _QUADRANT.fullmatch(text)
    if not match or (turn := float(match[2].replace(",", "."))) > 90:
        return None
    clockwise = (match[1] == "N") == (match[3] == "E")
    return (180 * (match[1] == "S") + (turn if clockwise else -turn)) % 360
