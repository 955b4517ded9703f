"""Samples on a tract with a boundary, and toss-back."""

import numpy as np
import pytest

import cwdcore as cwd
from cwdcore.inference.samples import draw_samples
from cwdcore.inference.toss_back import TossBack


def test_tallies_of_3_2_4_and_1_inside_and_2_outside_give_149_trees_a_hectare():
    # Points at 5 and 25 m each way on a 40 m square, and one at (45, 5) outside it.
    places = [(5, 5)] * 3 + [(25, 5)] * 2 + [(5, 25)] * 4 + [(25, 25)] + [(39, 5)] * 2
    trees = cwd.Trees(x=[x for x, _ in places], y=[y for _, y in places], dbh=0.3, height=20)
    tract = cwd.Tract(40, 40, 1)
    surface = cwd.sampling_surface(trees, tract, cwd.method("plot", radius=8), "density")
    grid = TossBack(surface, 4).laid((5 * 40 + 5.5) / 1600, 0.5, 0.5)
    assert grid.values / tract.hectares * (np.pi * 64 / 10_000) == pytest.approx([3, 4, 4, 1])
    assert grid.values.mean() / tract.hectares == pytest.approx(149.2, abs=0.05)


@pytest.mark.parametrize("n", [2, 9])
@pytest.mark.parametrize("boundary", ["rectangle", "pond", "stream"])
def test_toss_back_is_unbiased_where_no_rule_falls_short(boundary, n):
    scenario = cwd.Scenario.of(method="plot", radius=14, boundary=boundary, margin=0, edge="none")
    surface = scenario.change(cell=1).surface()
    samples = draw_samples(surface, n, 3000, points="tossback")
    error = samples.mean.std() / np.sqrt(len(samples))
    assert surface.mean < surface.truth - 8 * error
    assert samples.mean.mean() == pytest.approx(surface.truth, abs=4 * error)
    assert ((samples.low <= samples.mean + 1e-9) & (samples.mean <= samples.high + 1e-9)).all()
    assert scenario.tract.holds(*samples.points(7)).all()
    assert samples.values_of(7).mean() == pytest.approx(samples.mean[7])


@pytest.mark.parametrize("points", ["random", "systematic", "nonaligned"])
def test_points_fall_evenly_inside_a_boundary(points):
    surface = cwd.Scenario.of(boundary="pond", edge="weights", margin=0).surface()
    samples = draw_samples(surface, 20, 2000, points=points)
    assert surface.grid.inside.take(samples.cells).all()
    error = samples.mean.std() / np.sqrt(len(samples))
    assert samples.mean.mean() == pytest.approx(surface.mean, abs=4 * error)


@pytest.mark.parametrize(
    ("settings", "n"),
    [
        ({"boundary": "ell", "margin": 0}, 50),
        ({"boundary": "ell", "margin": 0}, 20),
        ({"boundary": "ell"}, 20),
        ({"baf": 2}, 12),
    ],
)
def test_the_interval_allows_for_rows_that_fall_in_or_out(settings, n):
    surface = cwd.Scenario.of(method="hps", count=300, cell=1, **settings).surface()
    samples = draw_samples(surface, n, 600, points="tossback")
    assert samples.holds_truth.mean() > 0.9


def test_the_counts_variance_is_that_of_a_square_worked_by_hand():
    # Lines 40 m apart cross 100 m two or three times, and a start inside favours three: 0.6.
    grids = TossBack(cwd.Scenario.of(method="hps").surface(), 6.25)
    mean, square = 0.4 / 2 + 0.6 / 3, 0.4 / 4 + 0.6 / 9
    assert grids.count_variance == pytest.approx((square / mean**2) ** 2 - 1, rel=0.05)
