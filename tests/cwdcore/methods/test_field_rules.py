"""Tallies against what a crew would do, worked out on the map without the methods' frames."""

import numpy as np
import pytest
import shapely

import cwdcore as cwd
from cwdcore.methods.sizes import equivalent_baf, limiting_distance
from tests.cwdcore.shapes import WORKED_LOG

LOG = WORKED_LOG.replace(angle=33)
TREE = cwd.Trees(x=20, y=20, dbh=0.3, height=20, taper=3)
TRACT = cwd.Tract(40, 40)
X, Y = TRACT.grid.points(np.arange(TRACT.grid.size))
BUTT, TOP = LOG.ends()[0]


def values(stems, name, attribute="volume", **parameters):
    method = cwd.method(name, **parameters)
    return cwd.sampling_surface(stems, TRACT, method, attribute, edge="none").values.ravel()


def subtended(x, y):
    return np.abs(np.angle((complex(*BUTT) - x - 1j * y) / (complex(*TOP) - x - 1j * y), deg=True))


def section(height):
    """The tree's cross-section, from its dbh."""
    return np.pi / 4 * 0.3**2 * (np.maximum(20 - height, 0) / 18.7) ** (4 / 3)


@pytest.mark.parametrize("angle", [30, 60, 90])
def test_the_point_relascope_tallies_a_log_that_fills_its_angle(angle):
    np.testing.assert_array_equal(values(LOG, "prs", angle=angle) > 0, subtended(X, Y) >= angle)


@pytest.mark.parametrize("direction", [0, 90])
def test_the_transect_relascope_tallies_from_anywhere_on_the_line(direction):
    along, lines = np.linspace(0, 40, 2001)[:, None], np.arange(0.25, 40, 0.5)
    widest = (subtended(lines, along) if direction else subtended(along, lines)).max(axis=0)
    found = values(LOG, "trs", direction=direction).reshape(80, 80) > 0
    assert ((found if direction else found.T) == (widest >= 45)).all()


def test_the_chainsaw_takes_the_needle_inside_the_plot():
    near = np.hypot(X - 20, Y - 20) < 8
    plots = shapely.buffer(shapely.points(X[near], Y[near]), 2.5, quad_segs=128)
    inside = shapely.length(shapely.intersection(plots, shapely.linestrings([BUTT, TOP])))
    found = values(LOG, "chainsaw", "length")[near] * np.pi * 2.5**2 / 1600
    np.testing.assert_allclose(found, inside, atol=0.005)


def test_the_prism_sights_the_middle():
    middle = 0.1 + 0.4 * 0.5 ** (2 / 3)
    np.testing.assert_array_equal(
        values(LOG, "prism", baf=9) > 0, np.hypot(X - 20, Y - 20) <= 50 * middle / 3
    )


def test_a_gauge_reaches_as_far_as_its_k():
    assert limiting_distance(0.3, equivalent_baf(4.0)) == pytest.approx(4 * np.pi * 0.3)


@pytest.mark.parametrize(
    ("name", "parameters", "along", "across"),
    [
        ("strip", {"width": 6}, 20, 3),
        ("hls", {"transect": 12, "baf": 4}, 6, 7.5),
        ("vls", {"transect": 12, "angle": 60}, 6, 20 / np.sqrt(3)),
    ],
)
def test_trees_beside_a_line(name, parameters, along, across):
    for direction, (a, b) in ((0, (X, Y)), (90, (Y, X))):
        inside = (np.abs(a - 20) <= along) & (np.abs(b - 20) <= across)
        found = values(TREE, name, "density", direction=direction, **parameters)
        np.testing.assert_allclose(found, inside * 1600 / (4 * along * across))


def test_minowa_measures_where_the_sight_meets_the_stem():
    by_hand = (np.abs(X - 20) <= 5) * 1600 * section(np.abs(Y - 20) * np.sqrt(3)) * np.sqrt(3) / 20
    np.testing.assert_allclose(values(TREE, "minowa", angle=60), by_hand)


def test_the_stem_is_borderline_at_its_critical_height():
    height = values(TREE, "chs") / (4 * 0.16)
    reach = 50 * np.sqrt(4 / np.pi * section(height)) / 2
    np.testing.assert_allclose(reach[height > 0], np.hypot(X - 20, Y - 20)[height > 0])


@pytest.mark.parametrize("name", ["ichs", "aichs"])
def test_importance_heights_are_exact_on_a_paraboloid(name):
    found = values(TREE.replace(taper=4), name)
    np.testing.assert_allclose(found[found > 0], 4 * 0.16 * 20 / 2)


@pytest.mark.parametrize(("name", "sd"), [("ueno", 206), ("cylinder", 147)])
def test_each_tree_at_a_point_has_its_own_height(name, sd):
    stand = cwd.Scenario.of(method=name, count=500, margin=0, edge="mirage")
    assert stand.surface().sd == pytest.approx(sd, rel=0.01)
    assert np.unique(values(TREE.take([0, 0]), name)).size == 3
    assert values(TREE, name, antithetic=True).std() < values(TREE, name).std()


def test_ueno_misses_what_stands_above_the_greatest_height():
    surface = cwd.sampling_surface(TREE, cwd.Tract(40, 40, 0.1), cwd.method("ueno", max_height=8))
    below = section(np.linspace(0.002, 7.998, 2000)).mean() * 8
    assert surface.expected == pytest.approx(below)
    assert surface.mean == pytest.approx(below, rel=0.02)


@pytest.mark.parametrize("b0", [-0.2, 0, 0.2])
def test_cylinders_give_the_volume_equation(b0):
    method = cwd.method("cylinder", b0=b0, b1=0.4)
    surface = cwd.sampling_surface(TREE, cwd.Tract(40, 40, 0.05), method)
    equation = b0 + 0.4 * section(1.3) * 20
    assert surface.expected == pytest.approx(equation)
    assert surface.mean == pytest.approx(equation, rel=0.02)


def test_a_constant_above_the_mean_volume_cannot_be_fitted():
    with pytest.raises(cwd.InputError, match="more than the mean volume"):
        values(TREE, "cylinder", b0=5)
