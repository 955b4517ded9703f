"""Critical lengths, points and heights, nested plots and neighbours, against worked cases."""

import numpy as np
import pytest
from scipy.integrate import quad

import cwdcore as cwd
from cwdcore.stems.neighbours import nearest_volumes
from tests.cwdcore.shapes import profiled, scattered

CYLINDER = cwd.Logs(x=20, y=20, angle=0, length=6, butt_diameter=0.3, top_diameter=0.3)
TRACT = cwd.Tract(40, 40, 1)


def per_hectare(stems, x, y, name, attribute="volume", **parameters):
    surface = cwd.sampling_surface(stems, TRACT, cwd.method(name, **parameters), attribute)
    return surface.tally_at(x, y).value / (surface.grid.area / 1e4)


def test_the_worked_critical_length():
    assert per_hectare(CYLINDER, 20, 27.2, "cls", baf=4) == pytest.approx(16.8)


@pytest.mark.parametrize("shape", [lambda logs: logs, profiled], ids=["curves", "profiles"])
def test_a_critical_length_is_the_places_that_are_in(shape):
    logs, rng = shape(scattered("logs", 6, seed=3, side=40, margin=15)), np.random.default_rng(0)
    surface = cwd.sampling_surface(logs, TRACT, cwd.method("cls", baf=9))
    t = (np.arange(20_000)[:, None] + 0.5) / 20_000
    places = logs.x + 1j * logs.y + (0.5 - t) * logs.length * np.exp(1j * np.radians(logs.angle))
    limits = 50 * logs.diameter(t) / 3
    for x, y in rng.uniform(12, 28, (30, 2)):
        length = (np.abs(places - complex(x, y)) < limits).mean(axis=0) @ logs.length
        found = surface.tally_at(x, y).value / (surface.grid.area / 1e4) / 9
        assert found == pytest.approx(length, abs=0.01)


def test_misread_diameters_do_not_touch_a_critical_length():
    exact, erring = (
        cwd.sampling_surface(CYLINDER, TRACT, cwd.method("cls"), diameter_error=error)
        for error in (0, 20)
    )
    assert erring.bias == pytest.approx(0, abs=1e-9)
    np.testing.assert_allclose(erring.values, exact.values, atol=1e-9)


@pytest.mark.parametrize(("aim", "value"), [("top", 105.88), ("butt", 180.0), ("both", 142.94)])
def test_the_worked_critical_point(aim, value):
    found = per_hectare(CYLINDER, 19, 21, "cprs", angle=90, aim=aim)
    assert found == pytest.approx(value, abs=0.005)


def test_a_log_that_is_read_from_both_ends_is_one_tally():
    plain, both = (
        cwd.sampling_surface(CYLINDER, TRACT, method)
        for method in (cwd.method("prs"), cwd.method("cprs", aim="both"))
    )
    assert both.tally == plain.tally


def test_one_tree_in_each_nested_plot():
    trees = cwd.Trees(
        x=[23.9, 27.9, 31.9, 15.9, 11.9], y=20, dbh=[0.1, 0.2, 0.3, 0.1, 0.2], height=15
    )
    radii = {"inner_radius": 4, "middle_radius": 8, "outer_radius": 12}
    found = per_hectare(trees, 20, 20, "nested", "density", **radii)
    assert found == pytest.approx(270.78, abs=0.005)


@pytest.mark.parametrize("shape", [lambda trees: trees, profiled], ids=["curves", "profiles"])
def test_gauging_at_breast_height_loses_the_wood_outside_the_dbh(shape):
    trees = shape(scattered("trees", 3))
    surface = cwd.sampling_surface(trees, TRACT, cwd.method("chs", gauged_at="breast"))

    def kept(i):
        def section(t):
            return np.pi / 4 * min(trees.diameter(t, np.array([i]))[0], trees.dbh[i]) ** 2

        return trees.height[i] * quad(section, 0, 1, epsabs=1e-7, limit=200)[0]

    assert surface.expected == pytest.approx(sum(map(kept, range(3))), rel=1e-4)
    assert surface.bias < 0


def test_neighbours_are_those_of_a_full_search():
    trees, database = scattered("trees", 250, seed=1), scattered("trees", 40, seed=2)
    found = nearest_volumes(trees, database, 3)
    for i in (0, 199, 200, 249):
        apart = np.hypot(
            np.log(database.dbh / trees.dbh[i]), np.log(database.height / trees.height[i])
        )
        assert found[i] == pytest.approx(database.amount("volume")[apart.argsort()[:3]].mean())


def test_neighbours_are_as_unbiased_as_the_database_is_alike():
    stand = cwd.Scenario.of(method="hps", subsample="nearest", taper=4, cell=2)
    assert abs(stand.change(database_taper=4).surface().bias) < 0.02
    # A cone holds two thirds of a paraboloid, and a little more when both share a dbh.
    assert -1 / 3 < stand.change(database_taper=2).surface().bias < -0.25
