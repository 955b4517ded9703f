"""Toss-back (Iles 2003): a grid of points that runs on beyond the tract's edge.

The grid starts at a random point inside. Points outside tally the stems that are inside, and what
they find is tossed back to the nearest point inside, so only those count as points.
"""

import math
from typing import NamedTuple

import numpy as np

from cwdcore.arrays import Floats, Indices, Mask
from cwdcore.cache import cached_property
from cwdcore.errors import InputError
from cwdcore.survey.design import Design
from cwdcore.survey.surface import Surface

_STARTS = 1000
_STRIDES = np.sqrt([2, 3, 5]) % 1


class Tossed(NamedTuple):
    """One grid. Cells are places in the buffered surface's flattened values.

    Attributes
    ----------
    cells, values
        The points inside, and their estimates of the total, with what was tossed to them.
    outside, catcher
        The points outside that tally something, and the index among `cells` that each adds to.
    """

    cells: Indices
    values: Floats
    outside: Indices
    catcher: Indices


class TossBack:
    """Square grids that have `n` points inside the tract on average.

    Their `surface` has what points outside would tally too: toss-back needs no other edge rule.
    """

    def __init__(self, surface: Surface, n: int) -> None:
        design = surface.design
        if design.rules.edge != "buffer":
            rules = design.rules.replace(edge="buffer")
            surface = Surface(Design(design.stems, design.tract, design.method, rules, design.seed))
        self.surface, self._inner = surface, design.tract.inner_grid
        if not self._inner.size:
            raise InputError("No cell has its centre inside this boundary: use a smaller cell.")
        self._spacing = math.sqrt(self._inner.size / n)
        self.points = math.prod(math.ceil(side / self._spacing) for side in surface.grid.shape)

    def _placed(self, pick: float, across: float, up: float) -> tuple[Indices, Indices, Mask]:
        """The row and column of each point of a grid, and whether it is inside."""
        grid, inner = self.surface.grid, self._inner
        start = inner.sample_cells(np.array([int(pick * inner.size)]))[0]
        first_row, first_column = divmod(int(start), inner.shape[1])
        rows = self._line(first_row + up, grid.first_row, grid.shape[0])
        columns = self._line(first_column + across, grid.first_column, grid.shape[1])
        row, column = rows.repeat(columns.size), np.tile(columns, rows.size)
        inside = inner.holds(row, column)
        if inner.inside is not None:
            inside[inside] = inner.inside[row[inside], column[inside]]
        return row, column, inside

    @cached_property
    def count_variance(self) -> float:
        """The relative variance that the number of points inside gives the estimate.

        The estimate is a sum over that number, which jumps as a whole row falls in or out. No one
        grid shows this, but the boundary and the spacing decide it, so it is found from starts
        that are spread evenly. The sum is taken not to follow the number, which errs on the high
        side where stems stand right up to the edge.
        """
        starts = (0.5 + np.arange(_STARTS)[:, None] * _STRIDES) % 1
        shares = 1 / np.array([self._placed(*start)[2].sum() for start in starts])
        return float(shares.var() / shares.mean() ** 2)

    def laid(self, pick: float, across: float, up: float) -> Tossed:
        """The grid whose start three uniforms give: a cell inside, and a place in that cell."""
        grid, inner = self.surface.grid, self._inner
        row, column, inside = self._placed(pick, across, up)
        cells = grid.flat(row, column)
        found = self.surface.values.take(cells) * (inner.size / grid.size)
        values, beyond = found[inside], np.flatnonzero(~inside & (found != 0))
        places = column + 1j * row
        catcher = np.abs(places[beyond, None] - places[inside]).argmin(axis=1)
        np.add.at(values, catcher, found[beyond])
        return Tossed(cells[inside], values, cells[beyond], catcher)

    def _line(self, start: float, first: int, count: int) -> Indices:
        """The rows or columns of the grid's points, from `first` on and through `start`."""
        back, on = (
            math.floor(gap / self._spacing) for gap in (start - first, first + count - start)
        )
        lines = np.floor(start + self._spacing * np.arange(-back, on + 1)).astype(np.intp)
        return lines[(lines >= first) & (lines < first + count)]
