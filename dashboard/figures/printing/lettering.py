"""Measuring, breaking and placing text. Sizes are in points."""

from typing import Any

from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from dashboard.figures.wrapping import wrapped

TITLE, TYPE, SMALL = 9.0, 7.5, 6.5
"""The sizes of type."""
LEADING = 1.3
"""From one line to the next, in sizes of the type."""
EDGE, GAP = 4.0, 6.0


def width_of(text: str, size: float, weight: str = "normal") -> float:
    """That of its longest line."""
    font = FontProperties(size=size, weight=weight)
    lines = text.splitlines() or [""]
    return max(text_to_path.get_text_width_height_descent(line, font, False)[0] for line in lines)


def lines_of(text: str, width: float, size: float, weight: str = "normal") -> list[str]:
    """`text` in lines of at most `width`."""
    letters = int(len(text) * width / max(width_of(text, size, weight), 1)) + 1
    while letters > 1 and width_of("\n".join(wrapped(text, letters)), size, weight) > width:
        letters -= 1
    return wrapped(text, letters)


def write(
    frame: Any, text: str, corner: tuple[float, float], offset: tuple[float, float], **style: Any
) -> None:
    """Write `text` at an `offset` from a `corner` of a frame, which is in shares of its sides."""
    where = {"xycoords": "axes fraction", "textcoords": "offset points"}
    frame.annotate(text, corner, offset, **where, parse_math=False, **style)
