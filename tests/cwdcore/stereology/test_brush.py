"""The bottle-brush estimators against quadrature and a polygon's area."""

import numpy as np
import pytest
import shapely

from cwdcore.stereology.brush import BottleBrush
from cwdcore.stereology.outline import Outline
from cwdcore.stereology.trials import stem_trials

ROUGH = {"lobes": 0.8, "offset": 0.5}


def limit_on_a_grid(brush, taper):
    """The large-sample estimate over the truth, by the midpoint rule in height and azimuth."""
    t = (np.arange(6000) + 0.5) / 6000
    shape = brush.outline.radius(np.arange(90) * np.pi / 45)
    radii = (t[:, None] ** (2 / taper) * shape).reshape(brush.strata, -1)
    density = radii**brush.favour
    over, under = (radii, 1 / radii) if brush.weighted else (radii**2, 1)
    return np.mean((density * over).sum(1) / (density * under).sum(1)) / np.mean(radii**2)


@pytest.mark.parametrize(("lobes", "offset"), [(0, 0), (1, 0), (0.4, 0.7), (1, 1)])
def test_every_outline_has_the_area_of_the_unit_circle(lobes, offset):
    polygon = shapely.Polygon(Outline(lobes, offset).ring(5001))
    assert polygon.is_valid
    assert polygon.area == pytest.approx(np.pi, rel=1e-5)


@pytest.mark.parametrize("seed", range(5))
def test_even_hits_recover_the_truth(seed):
    rng = np.random.default_rng(seed)
    options = {"lobes": rng.random(), "offset": rng.random(), "strata": rng.integers(1, 8)}
    trials = stem_trials(
        "bottle_brush", taper=rng.uniform(1, 10), n=20, replicates=10_000, rng=seed, **options
    )
    assert trials.exact.bias == 0
    assert abs(trials.mean - trials.truth) < 4 * trials.sd / 100


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize(("favour", "strata"), [(0.8, 1), (1, 4), (2, 3)])
def test_lasting_bias_matches_quadrature_and_many_hits(favour, strata, weighted):
    options = {"favour": favour, "strata": strata, "weighted": weighted, **ROUGH}
    brush = BottleBrush(**options)
    assert 1 + brush.lasting_bias(3) == pytest.approx(limit_on_a_grid(brush, 3), rel=2e-4)
    trials = stem_trials("bottle_brush", taper=3, n=3000, replicates=100, **options)
    assert abs(trials.bias - brush.lasting_bias(3)) < 4 * trials.sd / trials.truth / 10


def test_exact_rmse_with_unequal_strata():
    options = {"favour": 1, "strata": 3, **ROUGH}
    trials = stem_trials("bottle_brush", taper=2, n=10, replicates=40_000, **options)
    squares = np.square(trials.estimates / trials.truth - 1)
    assert abs(squares.mean() - trials.exact.rmse**2) < 4 * squares.std() / 200


def test_strata_cure_the_taper_but_only_weights_cure_the_lobes():
    thick = BottleBrush(n=1000, favour=1)
    assert thick.lasting_bias(4) == pytest.approx(0.2)
    assert thick.replace(strata=1000).lasting_bias(4) < 1e-4
    assert thick.replace(strata=1000, **ROUGH).lasting_bias(4) > 0.05
    assert thick.replace(weighted=True, **ROUGH).lasting_bias(4) == 0


def test_weighting_even_hits_runs_low():
    assert BottleBrush(weighted=True).lasting_bias(4) == pytest.approx(-1 / 3)
    assert BottleBrush(weighted=True).lasting_bias(2) == -1
    assert BottleBrush(weighted=True).lasting_bias(1) == -1
