import numpy as np
import pytest
from scipy import stats

import cwdcore as cwd
from cwdcore.inference.intervals import bootstrap_interval
from cwdcore.inference.patterns import grid_shape
from cwdcore.inference.samples import draw_samples


@pytest.fixture(scope="module")
def surface():
    return cwd.Scenario.of(method="sausage").surface()


def test_values_are_what_a_crew_tallies_at_the_points(surface):
    samples = draw_samples(surface, 12, 3)
    tallied = [surface.tally_at(x, y).value for x, y in zip(*samples.points(2), strict=True)]
    assert samples.values[2] == pytest.approx(tallied)


def test_t_intervals_are_scipys(surface):
    samples = draw_samples(surface, 30, 5, level=0.9)
    low, high = stats.ttest_1samp(samples.values, 0, axis=1).confidence_interval(0.9)
    assert samples.low == pytest.approx(low)
    assert samples.high == pytest.approx(high)


def test_bootstrap_intervals_are_scipys_within_resampling_error(surface):
    samples = draw_samples(surface, 40, 5, interval="bootstrap")
    ends = stats.bootstrap(
        (samples.values,),
        np.mean,
        axis=1,
        method="percentile",
        n_resamples=20_000,
        random_state=np.random.default_rng(0),
    )
    # A 2.5 % quantile of 1,999 draws has an SD of 0.06 standard errors.
    slack = 4 * 0.063 * ends.standard_error
    assert (np.abs(samples.low - ends.confidence_interval.low) < slack).all()
    assert (np.abs(samples.high - ends.confidence_interval.high) < slack).all()
    assert bootstrap_interval(np.full(7, 0.3)) == pytest.approx((0.3, 0.3))


@pytest.mark.parametrize("zero_truncated", [False, True])
@pytest.mark.parametrize("points", ["random", "systematic", "nonaligned"])
def test_every_cell_has_the_same_chance(points, zero_truncated):
    small = cwd.Scenario.of(method="sausage", count=12, cell=2, tract_width=60, tract_height=40)
    surface, count = small.surface(), 20_000
    samples = draw_samples(surface, 6, count, zero_truncated=zero_truncated, points=points)
    allowed = surface.values.ravel() > 0 if zero_truncated else np.full(surface.grid.size, True)
    # One point from each sample, so that those counted are independent.
    one = samples.cells[np.arange(count), np.random.default_rng(0).integers(6, size=count)]
    assert allowed[samples.cells].all()
    assert stats.chisquare(np.bincount(one, minlength=allowed.size)[allowed]).pvalue > 1e-4
    assert samples.target == pytest.approx(surface.values.ravel()[allowed].mean())


def test_a_systematic_sample_is_a_grid(surface):
    x, y = draw_samples(surface, 20, 1, points="systematic").points(0)
    assert np.diff(np.unique(x)) == pytest.approx([20] * 4)
    assert np.diff(np.unique(y)) == pytest.approx([25] * 3)


def test_a_non_aligned_sample_shares_offsets_along_rows_and_columns(surface):
    x, y = (a.reshape(4, 5) for a in draw_samples(surface, 20, 1, points="nonaligned").points(0))
    assert np.diff(x, axis=1) == pytest.approx(20)
    assert np.diff(y, axis=0) == pytest.approx(25)
    assert np.unique(x % 20).size > 1
    assert np.unique(y % 25).size > 1


@pytest.mark.parametrize("aspect", [0.01, 0.4, 1, 3, 500])
def test_grids_have_about_n_points(aspect):
    for n in (*range(2, 120), 997, 5000):
        assert abs(np.prod(grid_shape(n, aspect)) - n) <= max(1, 0.15 * n)


def test_randomness_is_held_still(surface):
    few, many = draw_samples(surface, 10, 3), draw_samples(surface, 25, 700)
    assert (many.cells[:3, :10] == few.cells).all()
    other = cwd.Scenario.of(method="dls").surface()
    assert (draw_samples(other, 10, 3).cells == few.cells).all()
    assert (draw_samples(surface, 10, 3, rng=1).cells != few.cells).any()


def test_each_interval_is_a_hit_or_one_kind_of_miss(surface):
    samples = draw_samples(surface, 5, 600)
    assert (1 * samples.hit + samples.below + samples.above == 1).all()
    assert samples.running_rate[[9, -1]].tolist() == [samples.hit[:10].mean(), samples.hit.mean()]
    assert samples.below.sum() > samples.above.sum()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"n": 1}, "n must"),
        ({"count": 0}, "count must"),
        ({"points": "hexagonal"}, "points"),
        ({"interval": "z"}, "interval"),
        ({"n": 100_000, "count": 1000}, "limit"),
        ({"n": 6000, "interval": "bootstrap"}, "bootstrap"),
        ({"zero_truncated": True}, "No point tallies"),
    ],
)
def test_bad_requests_name_their_cause(arguments, cause):
    with pytest.raises(cwd.InputError, match=cause):
        draw_samples(cwd.Scenario.of(count=0).surface(), **arguments)
