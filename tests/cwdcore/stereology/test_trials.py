"""The one-stem estimators against Lynch et al. (2018), textbook formulas and quadrature."""

import math

import numpy as np
import pytest
from scipy.integrate import quad

from cwdcore import InputError
from cwdcore.stems.sections import ESTIMATORS
from cwdcore.stereology.exact import accuracy
from cwdcore.stereology.repeats import uniforms_of
from cwdcore.stereology.trials import Stem, stem_trials

PAPER = {"butt_diameter": math.sqrt(4 * 0.589 / math.pi), "length": 30, "n": 15}
RANDOM = [
    ("cavalieri", {}),
    ("cavalieri_area", {}),
    *(
        (name, {"antithetic": antithetic})
        for name in ("crude", "importance", "control")
        for antithetic in (False, True)
    ),
]


@pytest.mark.parametrize(
    ("exponent", "volume", "by_height", "by_area"),
    [(1, 8.84, 3.85, 3.85), (4 / 3, 7.57, 4.49, 4.45), (2, 5.89, 5.77, 5.48), (3, 4.42, 7.7, 6.61)],
)
def test_tables_1_and_2(exponent, volume, by_height, by_area):
    for name, percent in (("cavalieri", by_height), ("cavalieri_area", by_area)):
        trials = stem_trials(name, taper=4 / exponent, replicates=50_000, **PAPER)
        assert trials.truth == pytest.approx(volume, abs=0.0051)
        assert 100 * trials.exact.rmse == pytest.approx(percent, abs=0.005)
        # The RMSE of 50,000 near-uniform errors has a relative standard error of 0.2 %.
        assert trials.rmse == pytest.approx(trials.exact.rmse, rel=0.008)


@pytest.mark.parametrize(("name", "options"), RANDOM)
@pytest.mark.parametrize("seed", range(6))
def test_random_estimators_recover_the_truth_with_the_exact_rmse(name, options, seed):
    rng = np.random.default_rng(seed)
    butt, length, taper = rng.uniform((0.1, 2, 1), (1, 40, 10))
    if name in ("importance", "control"):
        options = {**options, "proxy_taper": rng.uniform(4, 10)}
    if name == "control":
        options["beta"] = rng.uniform(0, 2)
    n, replicates = int(rng.integers(1, 12)), 20_000
    trials = stem_trials(name, butt, length, taper, n, replicates, seed, **options)

    truth = quad(lambda h: math.pi / 4 * butt**2 * (1 - h / length) ** (4 / taper), 0, length)[0]
    assert trials.truth == pytest.approx(truth)
    assert trials.exact.bias == 0
    assert abs(trials.mean - truth) < 4 * trials.sd / math.sqrt(replicates)
    squares = np.square(trials.estimates / truth - 1)
    assert abs(squares.mean() - trials.exact.rmse**2) < 4 * squares.std() / math.sqrt(replicates)


@pytest.mark.parametrize("name", ["huber", "smalian", "newton"])
@pytest.mark.parametrize("n", [1, 2, 7])
def test_sectional_formulas_are_exact_on_a_paraboloid(name, n):
    trials = stem_trials(name, taper=4, n=n, replicates=3)
    assert trials.estimates == pytest.approx(trials.truth, rel=1e-13)
    assert trials.exact == (0, 0)
    assert trials.sd == 0


@pytest.mark.parametrize(
    ("name", "taper", "ratio"),
    [
        ("huber", 2, 3 / 4),
        ("smalian", 2, 3 / 2),
        ("newton", 2, 1),
        ("huber", 4 / 3, 1 / 2),
        ("smalian", 4 / 3, 2),
        ("newton", 4 / 3, 1),
        ("newton", 1, 25 / 24),
    ],
)
def test_one_section_of_a_cone_or_neiloid(name, taper, ratio):
    trials = stem_trials(name, taper=taper, n=1, replicates=1)
    assert trials.estimates[0] / trials.truth == pytest.approx(ratio)
    assert trials.exact.bias == pytest.approx(ratio - 1)


@pytest.mark.parametrize("name", ["importance", "control"])
@pytest.mark.parametrize("taper", [1, 2.7, 10])
def test_a_perfect_proxy_leaves_no_variance(name, taper):
    trials = stem_trials(name, taper=taper, proxy_taper=taper, n=1)
    assert trials.estimates == pytest.approx(trials.truth, rel=1e-13)
    assert trials.exact.rmse == 0


def test_antithetic_pairs_are_exact_on_a_paraboloid():
    trials = stem_trials("crude", taper=4, n=2, antithetic=True)
    assert trials.rmse < 1e-13
    assert trials.exact.rmse == 0


def test_too_thin_a_proxy_has_infinite_variance():
    assert stem_trials("importance", taper=4, proxy_taper=4 / 3).exact.rmse == math.inf
    assert stem_trials("importance", taper=4, proxy_taper=1.4).exact.rmse < math.inf


@pytest.mark.parametrize("name", ["cavalieri", "cavalieri_area"])
@pytest.mark.parametrize("taper", [0.1, 1, 10, 100])
def test_exact_cavalieri_rmse_of_one_cut(name, taper):
    p = 4 / taper if name == "cavalieri" else taper / 4
    sd = math.sqrt(1 / (2 * p + 1) - 1 / (p + 1) ** 2)
    assert accuracy(ESTIMATORS[name](n=1), taper).rmse == pytest.approx(sd * (4 / taper + 1))


def test_the_cuts_shown_give_the_estimate():
    stem, estimator = Stem(taper=3), ESTIMATORS["importance"](n=5, proxy_taper=2)
    t = estimator.places(3, uniforms_of(9, 1234, estimator.draws))
    proxy = stem.replace(taper=2)
    by_hand = proxy.volume * np.mean((stem.diameter(t) / proxy.diameter(t)) ** 2)
    assert stem.trials(estimator, 1500, 9).estimates[1234] == pytest.approx(by_hand)


def test_draws_hold_still():
    few, many = (stem_trials("crude", replicates=count, rng=5) for count in (10, 2500))
    assert np.array_equal(few.estimates, many.estimates[:10])
    assert np.unique(many.estimates).size == 2500
    assert np.array_equal(uniforms_of(5, 7, 3), uniforms_of(5, 7, 8)[:3])
    assert not np.array_equal(few.estimates, stem_trials("crude", replicates=10, rng=6).estimates)


@pytest.mark.parametrize("name", [*ESTIMATORS, "bottle_brush"])
@pytest.mark.parametrize("taper", [0.1, 100])
def test_extreme_forms_give_finite_estimates(name, taper):
    assert np.isfinite(stem_trials(name, taper=taper, replicates=200).estimates).all()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"estimator": "cavaleri"}, "Did you mean 'cavalieri'"),
        ({"n": 0}, "n must be"),
        ({"n": 2.5}, "whole number"),
        ({"length": -1}, "length must be"),
        ({"butt_diameter": math.nan}, "butt_diameter must be"),
        ({"taper": 0}, "taper must be"),
        ({"replicates": 0}, "replicates must be"),
        ({"replicates": 10**7, "n": 1000}, "more than the limit"),
        ({"rng": -1}, "seed"),
        ({"antithetic": True}, "Unknown cavalieri parameter 'antithetic'"),
        ({"estimator": "bottle_brush", "n": 3, "strata": 4}, "4 strata need as many hits"),
    ],
)
def test_bad_requests_name_their_cause(arguments, cause):
    with pytest.raises(InputError, match=cause):
        stem_trials(**{"estimator": "cavalieri", **arguments})
