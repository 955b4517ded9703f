"""The numpy geometry of boundaries, held to shapely."""

import numpy as np
import pytest
import shapely

import cwdcore as cwd
from cwdcore.survey.boundary import SHAPES, checked
from tests.cwdcore.shapes import as_shapely

SQUARE = [(0, 0), (10, 0), (10, 10), (0, 10)]


def star(rng, corners, low, high):
    turn = (np.arange(corners) + rng.uniform(0, 0.9, corners)) * 2 * np.pi / corners
    return (rng.uniform(low, high, corners) * [np.cos(turn), np.sin(turn)]).T.round(3)


@pytest.mark.parametrize("seed", range(12))
def test_area_cells_points_and_distances_are_shapelys(seed):
    rng = np.random.default_rng(seed)
    origin = np.array([500_000, 6_600_000]) * (seed % 2)
    shell, hole = star(rng, [8, 30, 400][seed % 3], 20, 50), star(rng, 6, 3, 9)
    island = star(rng, 5, 5, 9) + np.array([70, 0])
    parts = shapely.Polygon(shell + origin, [hole + origin]), shapely.Polygon(island + origin)
    shape = shapely.MultiPolygon(parts)
    tract = cwd.Tract.within(shape, cell=0.7)
    polygon, grid = tract.polygon, tract.inner_grid
    assert tract.area == pytest.approx(shape.area, rel=1e-9)
    assert polygon.perimeter == pytest.approx(shape.length, rel=1e-9)
    centres = grid.points(np.arange(grid.inside.size))
    np.testing.assert_array_equal(grid.inside.ravel(), shapely.contains_xy(shape, *centres))
    points = rng.uniform(-85, 85, (3000, 2)) + origin
    np.testing.assert_array_equal(tract.holds(*points.T), shapely.contains_xy(shape, *points.T))
    assert tract.holds(*polygon.corners.T).all()
    points = points[:400]
    far = shapely.distance(shape.boundary, shapely.points(points)) >= 4
    np.testing.assert_array_equal(polygon.clear(*points.T, 4), far)
    segments = np.stack([points, points + rng.normal(0, 6, points.shape)], axis=1)
    cut = shapely.intersects(shape.boundary, shapely.linestrings(segments))
    np.testing.assert_array_equal(polygon.cuts(segments), cut)


def test_just_the_rings_that_shapely_finds_invalid_are_refused():
    rng, outcomes = np.random.default_rng(0), []
    for _ in range(600):
        # Whole coordinates make sides that touch, overlap and double back.
        ring = rng.integers(0, 5, (rng.integers(3, 7), 2))
        try:
            outcomes.append(checked([ring]) is not None)
        except cwd.InputError:
            outcomes.append(False)
        assert outcomes[-1] == shapely.Polygon(ring).is_valid, ring
    assert 0.2 < np.mean(outcomes) < 0.8


@pytest.mark.parametrize("name", SHAPES)
def test_a_named_shape_fills_the_tracts_rectangle(name):
    tract = cwd.Tract(60, 40, x=5, boundary=name)
    shape = as_shapely(tract)
    assert shape.is_valid
    assert shape.bounds == (5, 0, 65, 40)
    assert tract.area == pytest.approx(shape.area)


@pytest.mark.parametrize(
    ("corners", "holes", "cause"),
    [
        (
            [(0, 0), (9, 9), (9, 0), (0, 9)],
            [],
            "corner 1 to corner 2 meets .* corner 3 to corner 4",
        ),
        ([(0, 0), (0, 0), (9, 9), (9, 0), (0, 9)], [], "corner 4 to corner 5"),
        (SQUARE, [[(5, 5), (15, 5), (5, 8)]], "of the boundary meets .* of hole 1"),
        (SQUARE, [[(15, 5), (18, 5), (15, 8)]], "Corner 1 of hole 1 lies outside"),
        ([(0, 0), (5, 5), (0, 0)], [], "at least 3 different corners, not 2"),
        ([(0, 0), (5, np.nan), (0, 5)], [], "Corner 2 of the boundary is not a place"),
        ([(0, 0), (5,), (0, 5)], [], "two numbers"),
        (shapely.LineString(SQUARE), [], "no polygon"),
        (7, [], "Expected a polygon"),
    ],
)
def test_a_refusal_names_the_corner(corners, holes, cause):
    with pytest.raises(cwd.InputError, match=cause):
        cwd.Tract.within(corners, holes=holes)
