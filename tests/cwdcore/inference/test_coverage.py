import numpy as np
import pytest
from scipy import stats

import cwdcore as cwd
from cwdcore.inference.coverage import holds, t_quantile
from cwdcore.inference.planner import plan
from cwdcore.inference.samples import draw_samples

REPLICATES = 40_000


def strips(*rectangles, length=20):
    """A surface of length by dls on 20 m × 20 m, from logs at these y, with zones 2 m wide."""
    logs = cwd.Logs(x=10, y=rectangles, angle=0, length=length, butt_diameter=0.3, top_diameter=0.2)
    return cwd.sampling_surface(logs, cwd.Tract(20, 20), cwd.method("dls", limit=1), "length")


def exact(n, p, level=0.95, target=None):
    """The shares of t intervals that hold, lie below and lie above `target`, for 0s and 1s."""
    k, target = np.arange(n + 1), p if target is None else target
    half = stats.t.ppf((1 + level) / 2, n - 1) * np.sqrt(k * (n - k) / (n - 1)) / n
    chance = stats.binom.pmf(k, n, p)
    below, above = chance[k / n + half < target].sum(), chance[k / n - half > target].sum()
    return 1 - below - above, below, above


def agrees(simulated, true, replicates=REPLICATES):
    true = np.clip(true, 0, 1)
    return np.all(np.abs(simulated - true) <= 4 * np.sqrt(true * (1 - true) / replicates) + 1e-4)


@pytest.mark.parametrize("level", [0.8, 0.95, 0.99])
def test_a_two_valued_surface_matches_the_binomial(level):
    surface, sizes = strips(5), [2, 5, 10, 20, 30, 31, 50, 100]
    assert np.unique(surface.values).tolist() == [0, 200]
    result = cwd.coverage(surface, sizes, level, REPLICATES, zero_truncated=False)
    rate, below, above = np.transpose([exact(n, 0.1, level) for n in sizes])
    assert agrees(result.rate, rate)
    assert agrees(result.below, below)
    assert agrees(result.above, above)
    assert result.rate + result.below + result.above == pytest.approx(1)
    assert result.error == pytest.approx(np.sqrt(rate * (1 - rate) / REPLICATES), rel=0.25)


def test_zero_truncation_draws_from_covered_cells_alone():
    surface, sizes = strips(5, 6), [3, 10, 25]
    assert np.unique(surface.nonzero).tolist() == [200, 400]
    result = cwd.coverage(surface, sizes, replicates=REPLICATES)
    assert result.target == pytest.approx(800 / 3)
    assert result.truth_rate is None
    assert agrees(result.rate, np.array([exact(n, 1 / 3)[0] for n in sizes]))


def test_a_biased_design_holds_its_own_mean_but_not_the_truth():
    log = cwd.Logs(x=10, y=0, angle=0, length=20, butt_diameter=0.3, top_diameter=0.2)
    method = cwd.method("dls", limit=4)
    surface = cwd.sampling_surface(log, cwd.Tract(20, 20), method, "length", edge="none")
    result = cwd.coverage(surface, [40], replicates=REPLICATES, zero_truncated=False)
    assert agrees(result.rate, exact(40, 0.2)[0])
    assert agrees(result.truth_rate, exact(40, 0.2, target=0.4)[0])


@pytest.mark.parametrize("zero_truncated", [False, True])
def test_drawn_samples_match_the_binomial_too(zero_truncated):
    surface, p = (strips(5, 6), 1 / 3) if zero_truncated else (strips(5), 0.1)
    samples = draw_samples(surface, 20, REPLICATES, zero_truncated=zero_truncated)
    shares = [mask.mean() for mask in (samples.hit, samples.below, samples.above)]
    assert agrees(np.array(shares), np.array(exact(20, p)))


def test_the_planner_finds_the_last_tooth_of_the_saw():
    sizes = np.arange(2, 401)
    rates = np.array([exact(n, 0.1)[0] for n in sizes])
    result = plan(strips(5), margin=1, threshold=0.9, replicates=REPLICATES // 10)
    slack = 4 * np.sqrt(0.9 * 0.1 / REPLICATES)
    earliest, latest = (sizes[rates < 0.9 + s].max() + 1 for s in (-slack, slack))
    assert sizes[rates >= 0.9].min() < earliest <= result.for_coverage <= latest
    assert result.n == result.for_coverage > result.for_margin


def test_intervals_of_no_width_cover_only_on_the_target():
    assert cwd.coverage(strips(5), [2, 10]).rate.tolist() == [1, 1]
    assert holds(0.1 + 0.2, 0.1 + 0.2, 0.3)
    assert not holds(0.3001, 0.3001, 0.3)


def test_rates_do_not_depend_on_which_other_sizes_are_asked_for():
    surface = cwd.Scenario.of().surface()
    both = cwd.coverage(surface, [50, 10, 50]).rate
    assert both.tolist() == [cwd.coverage(surface, [n]).rate[0] for n in (50, 10, 50)]
    assert cwd.coverage(surface, [50, 10, 50], rng=1).rate.tolist() != both.tolist()


def test_t_quantiles_are_those_of_the_tables():
    assert t_quantile(0.95, np.array([2, 10, 31])) == pytest.approx(
        [12.706, 2.262, 2.042], abs=1e-3
    )


def test_an_empty_surface():
    surface = cwd.Scenario.of(count=0).surface()
    assert cwd.coverage(surface, [10]).rate.tolist() == [0]
    assert cwd.coverage(surface, [10], zero_truncated=False).rate.tolist() == [1]


def test_progress_runs_to_the_end():
    shares = []
    cwd.coverage(strips(5), [10], replicates=3000, progress=shares.append)
    assert shares == sorted(shares)
    assert shares[-1] == 1


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"sizes": []}, "sizes"),
        ({"sizes": [1]}, "n must"),
        ({"sizes": [2.5]}, "whole number"),
        ({"level": 95}, "level"),
        ({"replicates": 0}, "replicates"),
        ({"sizes": [100_000], "replicates": 1_000_000}, "limit"),
    ],
)
def test_bad_requests_name_their_cause(arguments, cause):
    with pytest.raises(cwd.InputError, match=cause):
        cwd.coverage(strips(5), **arguments)


@pytest.mark.parametrize("settings", [{}, {"method": "pds", "k": 5}, {"count": 0}, {"slope": 30}])
def test_the_short_cut_for_a_mostly_empty_surface_counts_the_same_intervals(settings):
    surface = cwd.Scenario.of(**settings).surface()
    quick = cwd.coverage(surface, zero_truncated=False)
    plain = cwd.coverage(surface, [*quick.sizes, 5], zero_truncated=False)
    for name in ("rate", "truth_rate", "below", "above"):
        assert getattr(quick, name).tolist() == getattr(plain, name)[:-1].tolist()
