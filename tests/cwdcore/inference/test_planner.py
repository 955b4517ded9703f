import numpy as np
import pytest
from scipy import stats

import cwdcore as cwd
from cwdcore.inference.planner import plan, size_for_margin
from cwdcore.inference.samples import draw_samples


@pytest.mark.parametrize("level", [0.8, 0.95, 0.99])
@pytest.mark.parametrize(("variation", "margin"), [(0, 0.1), (0.1, 0.2), (1, 0.2), (2.6, 0.05)])
def test_the_size_is_the_first_that_meets_the_margin(variation, margin, level):
    n = np.arange(2, 20_000)
    meets = stats.t.ppf((1 + level) / 2, n - 1) * variation / np.sqrt(n) <= margin
    assert size_for_margin(variation, margin, level) == n[meets][0]


@pytest.mark.parametrize("stems", ["logs", "trees"])
def test_surveys_of_the_planned_size_keep_both_promises(stems):
    surface = cwd.Scenario.of(stems=stems).surface()
    result = plan(surface, margin=0.25)
    samples = draw_samples(surface, result.n, 3000, rng=5)
    assert np.mean(samples.high - samples.mean) / surface.mean == pytest.approx(0.25, rel=0.02)
    assert samples.hit.mean() > result.threshold == pytest.approx(0.92)
    assert result.margin_at(result.for_margin) <= 0.25 < result.margin_at(result.for_margin - 1)
    assert result.flattering < result.for_margin / 2
    assert not result.notes


def test_coverage_stays_up_from_the_planned_size_on():
    result = plan(cwd.Scenario.of(count=10).surface(), margin=5)
    later = result.curve.sizes >= result.n
    assert result.n == result.for_coverage
    assert result.curve.rate[later].min() >= result.threshold > result.curve.rate[~later][-1]
    assert result.curve.sizes[-1] >= 2 * (result.n - 1)


def test_bias_is_not_hidden():
    surface = cwd.Scenario.of(method="sausage", slope=40).surface()
    result = plan(surface)
    assert "23.4 % too low" in result.notes[0]
    met = draw_samples(surface, result.n, 3000).holds_truth.mean()
    assert result.truth_rate(result.n) == pytest.approx(met, abs=0.05)


def test_another_margin_needs_no_new_simulation():
    surface = cwd.Scenario.of(stems="trees").surface()
    assert plan(surface).with_margin(0.05).n == plan(surface, 0.05).n > 1000


def test_coverage_that_never_settles_gives_no_size():
    twig = cwd.Logs(x=50.05, y=50.05, angle=0, length=0.1, butt_diameter=0.02, top_diameter=0.01)
    surface = cwd.Scenario.of(twig, cell=0.1).surface()
    assert surface.covered == 1
    result = plan(surface, replicates=50)
    assert result.n is None
    assert "not settled" in result.notes[0]


def test_bad_requests_name_their_cause():
    surface = cwd.Scenario.of().surface()
    with pytest.raises(cwd.InputError, match="below the confidence level"):
        plan(surface, level=0.9, threshold=0.92)
    with pytest.raises(cwd.InputError, match="margin"):
        plan(surface, margin=0)
    with pytest.raises(cwd.InputError, match="No point tallies"):
        plan(cwd.Scenario.of(count=0).surface())
