"""The bed of nails, against the areas of the solids and of their shadows."""

import numpy as np
import pytest
from scipy.spatial.distance import pdist
from scipy.stats import qmc

from cwdcore.errors import InputError
from cwdcore.stereology.nails import SOLIDS, BedOfNails
from cwdcore.stereology.repeats import uniforms_of


@pytest.mark.parametrize("spacing", [0.3, 0.6, 3])
@pytest.mark.parametrize("solid", SOLIDS)
def test_the_mean_estimate_is_the_area(solid, spacing):
    trials = BedOfNails(solid=solid, spacing=spacing).trials(10_000)
    assert abs(trials.bias) < 4 * trials.bias_error


@pytest.mark.parametrize("solid", SOLIDS)
def test_evenly_spread_samples_give_the_area_closely(solid):
    uniforms = qmc.Sobol(4, seed=0).random(4096).T
    estimates = BedOfNails(solid=solid, spacing=0.2).estimate(uniforms)
    assert estimates.mean() == pytest.approx(SOLIDS[solid].area, rel=0.003)


def test_close_lines_measure_a_sphere_from_any_direction():
    trials = BedOfNails(solid="sphere", spacing=0.05).trials(50)
    assert trials.estimates == pytest.approx(4 * np.pi * 0.6**2, rel=0.03)


@pytest.mark.parametrize("degrees", [0, 30, 90, 135])
def test_one_direction_gives_four_times_a_cylinders_shadow(degrees):
    angle = np.radians(degrees)
    shadow = 0.6 * 2 * np.sin(angle) + np.pi * 0.3**2 * abs(np.cos(angle))
    uniforms = np.random.default_rng(0).random((4, 200))
    uniforms[0] = (1 + np.cos(angle)) / 2
    estimates = BedOfNails(solid="cylinder", spacing=0.05).estimate(uniforms)
    assert estimates.mean() == pytest.approx(4 * shadow, rel=0.005)


def test_a_samples_lines_are_parallel_and_a_spacing_apart():
    nails = BedOfNails(spacing=0.25).nails(uniforms_of(0, 0, 4))
    assert np.ptp(nails.directions, axis=1) == pytest.approx(0)
    assert nails.directions[:, 0] @ nails.points == pytest.approx(0)
    squares = pdist(nails.points.T / 0.25, "sqeuclidean")
    assert squares == pytest.approx(np.round(squares))
    assert squares.min() == pytest.approx(1)


def test_a_trial_counts_its_samples_points_on_the_sphere():
    bed = BedOfNails(solid="sphere", spacing=0.3)
    points = np.hstack(bed.nails(uniforms_of(5, 1200, bed.draws)).crossings())
    assert np.linalg.norm(points, axis=0) == pytest.approx(0.6)
    assert bed.trials(1201, 5).estimates[-1] == pytest.approx(2 * 0.3**2 * points.shape[1])


@pytest.mark.parametrize("options", [{"spacing": 0}, {"spacing": np.nan}, {"solid": "cube"}])
def test_an_impossible_bed_is_refused(options):
    with pytest.raises(InputError):
        BedOfNails(**options)
