"""Variance estimators for systematic samples, and Big BAF."""

import numpy as np
import pytest

import cwdcore as cwd
from cwdcore.inference.big_baf import big_baf
from cwdcore.inference.systematic import block_variance, cavalieri_variance
from cwdcore.stems.sections import ESTIMATORS
from cwdcore.stereology.cavalieri import cavalieri_variances
from cwdcore.stereology.trials import Stem

FOREST = cwd.Scenario.of(method="hps", count=300, cell=1)


def test_three_sections_two_metres_apart_have_a_standard_error_of_0_2082():
    assert cavalieri_variance(np.array([0.3, 0.2, 0.1]), 2) ** 0.5 == pytest.approx(
        0.2082, abs=5e-5
    )


@pytest.mark.parametrize("name", ["cavalieri", "cavalieri_area"])
@pytest.mark.parametrize("taper", [2, 3, 4])
def test_cavalieris_estimator_is_near_the_simulated_variance(name, taper):
    found = cavalieri_variances(Stem(taper=taper), ESTIMATORS[name](n=12))
    simulated = cwd.stem_trials(name, taper=taper, n=12, replicates=20_000).sd ** 2
    assert found.true == pytest.approx(simulated, rel=0.03)
    assert found.neighbours == pytest.approx(simulated, rel=0.15)
    assert found.independent > 5 * simulated


@pytest.mark.parametrize("shape", [(4, 5), (1, 9), (9, 1)])
def test_blocks_are_unbiased_for_independent_values(shape):
    values = np.random.default_rng(0).normal(10, 3, (20_000, *shape))
    assert block_variance(values).mean() == pytest.approx(9 / np.prod(shape), rel=0.02)


def test_blocks_ignore_trends_along_rows_and_columns():
    assert block_variance(np.arange(4.0)[:, None] ** 2 + np.arange(5.0)) == 0


def test_on_a_patchy_stand_blocks_come_nearer_the_truth_but_still_run_high():
    surface = FOREST.change(clusters=3, spread=25).surface()
    samples = cwd.draw_samples(surface, 100, 2000, points="systematic", interval="blocks")
    found = samples.variances()
    # Every start of a 10 × 10 grid on 100 × 100 cells.
    assert surface.values.shape == (100, 100)
    exact = surface.values.reshape(10, 10, 10, 10).mean(axis=(0, 2)).var()
    assert found.true == pytest.approx(exact, rel=0.1)
    assert found.true < found.neighbours < found.independent / 2
    assert samples.hit.mean() > 0.95
    with pytest.raises(cwd.InputError, match="grid"):
        cwd.draw_samples(surface, interval="blocks")


def test_counts_of_5_7_and_6_with_ratios_of_10_11_and_12_give_264():
    measured = np.full(3, 20.0)
    found = big_baf(4 * np.array([5.0, 7, 6]), measured, measured * [10, 11, 12])
    assert found.mean() == pytest.approx(264)
    assert found.std(ddof=1) == pytest.approx(np.std([196, 308, 288], ddof=1))


def test_big_baf_is_nearly_unbiased_keeps_its_coverage_and_beats_the_big_gauge_alone():
    surface = FOREST.surface()
    samples = cwd.draw_samples(surface, 40, 4000, big_baf=20)
    assert samples.mean.mean() == pytest.approx(surface.truth, rel=0.01)
    assert samples.holds_truth.mean() == pytest.approx(0.95, abs=0.015)
    alone = FOREST.change(baf=20).surface().sd / 40**0.5
    assert 0.97 * surface.sd / 40**0.5 < samples.mean.std() < 0.75 * alone


def test_big_baf_with_the_counting_gauge_is_the_plain_sample():
    surface = FOREST.change(margin=0).surface()
    plain, same = (cwd.draw_samples(surface, 10, 50, big_baf=baf) for baf in (None, 4))
    assert same.values == pytest.approx(plain.values)


def test_big_baf_names_the_samples_that_measure_nothing_and_what_it_refuses():
    samples = cwd.draw_samples(FOREST.surface(), 2, 200, big_baf=80)
    assert any(samples.unmeasured)
    assert (samples.mean == 0).tolist() == list(samples.unmeasured)
    for change, baf, words in [({}, 2, "at least"), ({"method": "plot"}, 20, "Prism point")]:
        with pytest.raises(cwd.InputError, match=words):
            cwd.draw_samples(FOREST.change(**change).surface(), big_baf=baf)
