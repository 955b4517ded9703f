"""The solids' areas and crossings, against closed forms, quadrature and small steps."""

import numpy as np
import pytest
from scipy.integrate import quad

from cwdcore.stereology.nails import SOLIDS
from cwdcore.stereology.solids import Solid

PI = np.pi


@pytest.mark.parametrize(
    ("solid", "area"),
    [
        (SOLIDS["sphere"], 4 * PI * 0.6**2),
        (SOLIDS["cylinder"], 2 * PI * 0.3 * 2 + 2 * PI * 0.3**2),
        (SOLIDS["cone"], PI * 0.4 * np.hypot(0.4, 2) + PI * 0.4**2),
        (Solid(3, 1, 0.75, 0.5), PI * 0.75 * np.hypot(0.25, 3) + PI * (0.5**2 + 0.25**2)),
        # A paraboloid with a radius and a height of 1.
        (Solid(1, 2, np.sqrt(2), 0), PI / 6 * (5**1.5 - 1) + PI),
    ],
)
def test_areas_have_their_closed_forms(solid, area):
    assert solid.area == pytest.approx(area, rel=1e-10)


def test_the_tapered_stems_area_is_that_of_quadrature():
    squared = np.polynomial.Polynomial.fit([0, 1, 2], np.square([0.4, 0.27, 0.2]), 2)

    def girth_along_the_bark(height):
        radius = np.sqrt(squared(height))
        return 2 * PI * radius * np.hypot(1, squared.deriv()(height) / (2 * radius))

    ends = PI * (0.4**2 + 0.2**2)
    assert SOLIDS["stem"].area == pytest.approx(quad(girth_along_the_bark, 0, 2)[0] + ends)


@pytest.mark.parametrize("solid", SOLIDS.values(), ids=SOLIDS)
def test_crossings_are_where_small_steps_go_in_or_out(solid):
    rng = np.random.default_rng(0)
    points, directions = rng.uniform(-0.5, 0.5, (3, 100)), rng.normal(size=(3, 100))
    directions /= np.linalg.norm(directions, axis=0)
    steps = np.linspace(-2, 2, 4001)
    x, y, z = points[..., None] + steps * directions[..., None]
    inside = (np.abs(z) < solid.length / 2) & (np.hypot(x, y) < solid.radius(z))
    assert 20 < inside.any(axis=1).sum() < 100
    for found, row in zip(solid.crossings(points, directions).T, inside, strict=True):
        expected = steps[np.flatnonzero(np.diff(row))]
        assert np.sort(found[~np.isnan(found)]) == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize(
    ("name", "point", "direction", "count"),
    [
        ("cylinder", (0.1, 0, 0), (0, 0, 1), 2),
        ("cylinder", (0.4, 0, 0), (0, 0, 1), 0),
        ("cylinder", (0, 0.1, 0), (1, 0, 0), 2),
        ("cylinder", (0, 0, 1.5), (1, 0, 0), 0),
        ("cone", (0.1, 0, 0), (-0.2, 0, 1), 2),
        # In at the butt, out under the flare, in again, and out at the top.
        ("stem", (0.285, 0, 0), (-0.1, 0, 1), 4),
    ],
)
def test_lines_along_an_axis_or_a_side(name, point, direction, count):
    unit = np.array([direction]).T / np.linalg.norm(direction)
    found = SOLIDS[name].crossings(np.array([point], dtype=float).T, unit)
    assert np.isfinite(found).sum() == count
