import re

import numpy as np
import pytest

from cwdcore import InputError, Tract
from tests.cwdcore.shapes import scattered


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((1e5, 1e5, 0.5), "40,000,000,000 cells are more than the limit of 16,000,000"),
        ((100, 100, 0), "cell must be a number"),
        ((-5, 100), "tract_width must be a number"),
        ((100, 100, 200), "does not divide"),
        ((100, 100, 0.5, 90), "slope must be a number from 0° to 85°"),
    ],
)
def test_refusals(arguments, message):
    with pytest.raises(InputError, match=message):
        Tract(*arguments)


@pytest.mark.parametrize("sizes", [(100, 100, 0.3), (120, 50, 0.7), (30.48, 60.96, 0.5)])
def test_the_cell_that_a_refusal_suggests_is_accepted(sizes):
    with pytest.raises(InputError, match="Try a cell") as error:
        Tract(*sizes)
    suggested = float(re.search(r"Try a cell of (\S+) m", str(error.value))[1])
    assert Tract(*sizes[:2], suggested).cell == pytest.approx(sizes[2], rel=0.05)


def test_cells_and_points_convert_both_ways_on_a_grown_grid():
    grid = Tract(6, 4, 0.5, x=10, y=-3).grid.grown((8.9, -3, 16, 1.2))
    assert (grid.bounds, grid.area) == ((8.5, -3, 16, 1.5), 7.5 * 4.5)
    cells = np.arange(grid.size)
    x, y = grid.points(cells)
    assert (x[0], y[0], x[1]) == (8.75, -2.75, 9.25)
    np.testing.assert_array_equal(grid.nearest(x + 0.2, y - 0.2), cells)
    assert grid.holds(*grid.locate(x, y)).all()
    assert grid.nearest(np.array(99.0), np.array(99.0)) == cells[-1]


@pytest.mark.parametrize("side", [30, 400, 50_000])
def test_a_tract_around_mapped_stems_holds_them(side):
    logs = scattered("logs", 50, side=side, margin=0)
    logs = logs.replace(x=logs.x - 431_007.3, y=logs.y + 5_200_001.9)
    tract = Tract.around(logs)
    assert tract.holds(*logs.ends().T).all()
    assert tract.grid.size <= 1_000_000
