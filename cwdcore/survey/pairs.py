"""The (stem, cell) pairs worth probing: the cells inside each stem's reach, row by row."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from cwdcore.arrays import Floats, Indices, batches, runs
from cwdcore.errors import InputError
from cwdcore.methods.layout import Layout
from cwdcore.methods.shapes import Box
from cwdcore.stems.base import Stems
from cwdcore.survey.grid import Grid

MAX_PAIRS = 200_000_000
CHUNK = 32_768
"""Pairs handled at once: few enough for their arrays to stay in the processor's cache."""
# Until it has once freed a block this large, glibc returns each chunk's arrays to the system and
# faults them in again, which doubles the time of a small surface. The block is never touched.
np.empty(8 << 20, dtype=np.uint8)
_SLACK = 1e-6
"""Metres by which a reach is widened, so that the method alone decides borderline cells."""


class Pairs(NamedTuple):
    """Cells near stems, in the stems' order.

    `u` and `v` are each cell's centre in its stem's frame. `cell` is its place in a surface's
    flattened values, when all the cells are known to be on the grid.
    """

    stem: Indices
    row: Indices
    column: Indices
    u: Floats
    v: Floats
    cell: Indices | None = None


def count_pairs(layout: Layout[Any], reach: Box, cell: float) -> float:
    """About how many pairs there are, with each row of each stem counted as one more."""
    length = (reach.front - reach.back) / cell + np.zeros(len(layout.stems))
    width = 2 * reach.side / cell
    return float((length * width * layout.squash + length + width).sum())


def check_pairs(pairs: float, stems: Stems, stands_for: float) -> None:
    """Refuse over `MAX_PAIRS`. A sample is refused only at twice that, to allow for its error."""
    pairs *= stands_for
    if pairs > (MAX_PAIRS if stands_for == 1 else 2 * MAX_PAIRS):
        raise InputError(
            f"These zones span about {pairs:,.0f} {stems.noun}-cell pairs, more than the limit of "
            f"{MAX_PAIRS:,}. Use smaller zones, fewer {stems.kind} or a larger cell."
        )


def _frames(layout: Layout[Any], reach: Box) -> Floats:
    """What every row of a stem's cells has in common, in one array that is repeated at once.

    Along a row, u and v each stay in their range over a stretch of x. Its middle moves from row
    to row, but its length does not. The array holds, with one column a stem: the four axes; the
    origin; du/dx and dv/dx, kept from 0; the u of the reach's middle; half of each stretch.
    """
    rates = np.where(np.abs(layout.axes[::2]) < 1e-14, 1e-14, layout.axes[::2])
    frames = np.empty((11, len(layout.stems)))
    frames[:4], frames[4], frames[5], frames[6:8] = layout.axes, layout.x, layout.y, rates
    frames[8] = (reach.back + reach.front) / 2
    frames[9], frames[10] = (reach.front - reach.back) / 2, reach.side
    frames[9:] = (frames[9:] + _SLACK) / np.abs(rates)
    return frames


def nearby_cells(layout: Layout[Any], reach: Box, northings: Floats, grid: Grid) -> Iterator[Pairs]:
    """Every cell centre within each stem's reach, on the grid or beyond it, in chunks.

    `northings` are the y of the reaches' corners on the map, shape (4, stems).
    """
    lowest = np.ceil((northings.min(axis=0) - grid.y) / grid.cell - 0.5 - _SLACK).astype(np.int64)
    highest = np.floor((northings.max(axis=0) - grid.y) / grid.cell - 0.5 + _SLACK)
    rows = highest.astype(np.int64) - lowest + 1
    beyond = grid.first_column + grid.shape[1]
    frames = _frames(layout, reach)

    for stems in batches(rows, CHUNK):
        stem = np.arange(stems.start, stems.stop).repeat(rows[stems])
        row = runs(lowest[stems], rows[stems])
        frame = frames[:, stems].repeat(rows[stems], axis=1)
        ux, uy, vx, vy, x, y, u_rate, v_rate, middle, u_half, v_half = frame
        dy = grid.y + (row + 0.5) * grid.cell - y
        u0, v0 = uy * dy, vy * dy
        along, across = (middle - u0) / u_rate, -v0 / v_rate
        west = np.maximum(along - u_half, across - v_half)
        east = np.minimum(along + u_half, across + v_half)
        first = np.ceil((x + west - grid.x) / grid.cell - 0.5)
        counts = np.maximum(np.floor((x + east - grid.x) / grid.cell - 0.5) - first + 1, 0)
        first, counts = np.where(counts > 0, first, 0).astype(np.int64), counts.astype(np.int64)
        on_grid = (grid.holds(row, first) & (first + counts <= beyond)) | (counts == 0)
        row_start = (row - grid.first_row) * grid.shape[1] - grid.first_column

        for part in batches(counts, CHUNK):
            n = counts[part]
            column = runs(first[part], n)
            # In place, and rounded as in `Layout.to_frame`, so that a point's tally meets its cell.
            dx = column + 0.5
            dx *= grid.cell
            dx += grid.x
            dx -= x[part].repeat(n)
            u, v = ux[part].repeat(n), vx[part].repeat(n)
            u *= dx
            u += u0[part].repeat(n)
            v *= dx
            v += v0[part].repeat(n)
            cell = row_start[part].repeat(n) + column if on_grid[part].all() else None
            yield Pairs(stem[part].repeat(n), row[part].repeat(n), column, u, v, cell)
