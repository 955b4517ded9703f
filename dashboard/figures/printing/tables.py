"""Printed tables: the figures beside a plot, and a table that is a picture by itself."""

from typing import Any

import numpy as np
from matplotlib.lines import Line2D
from matplotlib.transforms import Affine2D, ScaledTranslation

from dashboard.figures.printing.lettering import (
    EDGE,
    GAP,
    LEADING,
    TYPE,
    width_of,
    write,
)
from dashboard.figures.wrapping import wrapped
from dashboard.ui.look import Look
from dashboard.ui.pictures import Picture

_CELL_LETTERS, _HEADING_LETTERS = 40, 12
"""Longer cells and headings of a table are wrapped."""


class SideTable:
    """A picture's figures by name, which take no `width` if it has none."""

    def __init__(self, picture: Picture) -> None:
        self._rows = [(name, wrapped(value, 16)) for name, value in picture.table.items()]
        widths = (
            width_of(name, TYPE) + width_of("\n".join(lines), TYPE, "bold") + 3 * GAP
            for name, lines in self._rows
        )
        self.width = max(widths, default=0.0)

    def write(self, frame: Any, right: float, middle: float, look: Look) -> None:
        """Write it with its `right` end and its `middle` so far from the middle of the frame's."""
        step = 1.5 * TYPE
        up = middle + step * sum(len(lines) for _, lines in self._rows) / 2 - TYPE
        style = {"size": TYPE, "color": look.colour("ink"), "va": "baseline"}
        for name, lines in self._rows:
            write(frame, name, (1, 0.5), (right - self.width + 2 * GAP, up), **style)
            for line in lines:
                write(frame, line, (1, 0.5), (right, up), **style, weight="bold", ha="right")
                up -= step


class RowsTable:
    """Rows of cells under their headings, in type that is small enough for a `width`.

    Attributes
    ----------
    full_width, height
        The width that it needs in the usual type, and the height that it has.
    """

    def __init__(self, rows: list[list[str]], width: float) -> None:
        headings, *body = rows
        self._cells = [["\n".join(wrapped(text, _HEADING_LETTERS)) for text in headings]]
        for row in body:
            # A row with one cell names the rows under it, and may run across the columns.
            letters = _CELL_LETTERS if any(row[1:]) else 1000
            self._cells.append(["\n".join(wrapped(text, letters)) for text in row])
        full = [row for row in self._cells if any(row[1:])] or self._cells
        widths = np.max([[width_of(text, TYPE, "bold") + GAP for text in row] for row in full], 0)
        self.full_width = float(widths.sum())
        self._size = TYPE * min(1, width / widths.sum())
        self._ends = np.cumsum(widths) * min(width / widths.sum(), 1.5)
        lines = [max(text.count("\n") + 1 for text in row) for row in self._cells]
        self._heights = self._size * (LEADING * np.array(lines) + 0.5)
        self.height = float(self._heights.sum())

    def write(self, frame: Any, down: float, look: Look) -> None:
        """Write it in a `frame`, starting so far `down` from the top."""
        style = {"size": self._size, "color": look.colour("ink"), "va": "center"}
        for index, (row, height) in enumerate(zip(self._cells, self._heights, strict=True)):
            weight = "normal" if index and any(row[1:]) else "bold"
            middle = -down - height / 2
            write(frame, row[0], (0, 1), (EDGE, middle), **style, weight=weight)
            for text, end in zip(row[1:], self._ends[1:], strict=True):
                offset = EDGE + end, middle
                write(frame, text, (0, 1), offset, **style, weight=weight, ha="right")
            down += height
            self._rule(frame, down, look.colour("grid" if index else "ink"))

    def _rule(self, frame: Any, down: float, colour: str) -> None:
        points = Affine2D().scale(1 / 72) + frame.figure.dpi_scale_trans
        corner = points + ScaledTranslation(0, 1, frame.transAxes)
        ends = [EDGE, EDGE + self._ends[-1]]
        frame.add_artist(Line2D(ends, [-down] * 2, transform=corner, color=colour, linewidth=0.5))
