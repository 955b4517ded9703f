import numpy as np
import pytest

import cwdcore as cwd
from cwdcore.inference.sweeps import heat_map, spread, sweep, sweepable
from cwdcore.methods.logs.perpendicular.base import LIMIT
from cwdcore.units import FOOT

LOG = cwd.Logs(x=50, y=50, angle=0, length=10, butt_diameter=0.4, top_diameter=0.4)


def test_one_rectangle_has_a_bernoulli_sd():
    limits = np.array([1, 2, 5])
    result = sweep(cwd.Scenario.of(LOG, method="dls", attribute="length"), "limit", limits)
    p = 2 * limits * 10 / 10_000
    assert result.covered_share == pytest.approx(p)
    assert result.sd == pytest.approx(10 * np.sqrt((1 - p) / p), rel=1e-4)
    assert result.search == pytest.approx(limits)
    assert not result.bias.any()


def test_look_alike_logs_give_gove_2012_table_5():
    scenario = cwd.Scenario.of(method="dls", count=50, seed=298534)
    result = sweep(scenario, "limit", [2.5, 3, 5, 8, 10])
    assert result.sd == pytest.approx([48.5, 44.4, 34.8, 28.0, 25.1], rel=0.15)
    assert result.covered == pytest.approx([4893, 5755, 8811, 12696, 15146], rel=0.15)


def test_a_growing_limit_ends_at_plain_pds():
    result = sweep(cwd.Scenario.of(), "limit", [2, 4, 8])
    plain = cwd.Scenario.of(method="pds").surface()
    assert (result.sd[-1], result.covered[-1]) == pytest.approx((plain.sd, plain.covered))
    assert result.search == pytest.approx([2, 4, plain.longest_search])


def test_counting_by_length_cures_the_density_spike():
    scenario = cwd.Scenario.of(selection="coverage_area", attribute="density")
    limits = np.linspace(2, 3.5, 16)
    halves, whole = (sweep(scenario.change(split=s), "limit", limits) for s in ("halves", "whole"))
    assert halves.max.max() > 3 * whole.max.max()
    assert np.ptp(halves.sd) > 3 * np.ptp(whole.sd)


def test_missed_logs_bias_a_rectangle_by_the_error_function():
    from scipy.special import erf

    limits = np.array([2, 4, 8])
    result = sweep(cwd.Scenario.of(LOG, method="dls", visibility=4), "limit", limits)
    seen = 4 * np.sqrt(np.pi / 2) * erf(limits / (4 * np.sqrt(2))) / limits
    assert result.bias == pytest.approx(seen - 1, abs=1e-3)


def test_rmse_is_what_repeated_surveys_meet():
    scenario = cwd.Scenario.of(method="dls", limit=6, visibility=4)
    surface = scenario.surface()
    means = np.random.default_rng(0).choice(surface.values.ravel(), (20_000, 50)).mean(axis=1)
    met = np.sqrt(np.mean((means - surface.truth) ** 2))
    assert sweep(scenario, "limit", [6]).rmse(50)[0] == pytest.approx(met, rel=0.03)


def test_more_points_favour_smaller_zones_when_logs_are_missed():
    result = sweep(cwd.Scenario.of(method="dls", visibility=5), "limit")
    few, many = (result.least_rmse(n)[0] for n in (20, 500))
    assert 0 < many < few < result.values[0].size - 1


def test_each_cell_of_a_heat_map_is_its_own_scenario():
    scenario, shares = cwd.Scenario.of(count=30), []
    result = heat_map(scenario, "k", "taper", [20, 90], [1, 2, 6], progress=shares.append)
    assert result.sd.shape == (2, 3)
    for index in np.ndindex(2, 3):
        assert result.sd[index] == scenario.change(**result.settings(index)).surface().sd
    assert shares == sorted(shares)
    assert shares[-1] == 1


@pytest.mark.parametrize("method", ["dlpds", "lis2", "cylinder"])
def test_every_numeric_setting_can_be_swept(method):
    scenario = cwd.Scenario.of(method=method, count=5, cell=2, margin=5)
    for key in sweepable(scenario):
        assert np.isfinite(sweep(scenario, key, 3).sd).sum() >= 2, key


def test_impossible_designs_leave_a_gap_and_a_reason():
    result = sweep(cwd.Scenario.of(), "butt_min", [20, 60])
    assert np.isnan(result.sd).tolist() == [False, True]
    assert "cannot exceed" in result.notes[0]
    assert result.least_rmse(20) == (0,)


def test_values_are_round_in_the_units_shown_and_reach_the_present_one():
    feet = spread(LIMIT, 20, "us") / FOOT
    assert feet.size == 20
    assert feet == pytest.approx(feet.round(1))
    assert spread(LIMIT, 20, around=40)[[0, -1]].tolist() == [0.5, 40]


@pytest.mark.parametrize(
    ("request_", "cause"),
    [
        (lambda s: sweep(s, "radius"), "numeric setting of “Perpendicular, with a limit”"),
        (lambda s: sweep(s, "k", []), "1 to"),
        (lambda s: sweep(s, "k", [-1]), "k must"),
        (lambda s: sweep(s, "taper", ["mixed"]), "numbers only"),
        (lambda s: sweep(s, "butt_min", [60]), "cannot exceed"),
        (lambda s: heat_map(s, "k", "k"), "two different"),
        (lambda s: heat_map(s, x_values=500, y_values=500), "limit"),
        (lambda s: heat_map(s.change(cell=0.025)), "too many"),
    ],
)
def test_bad_requests_name_their_cause(request_, cause):
    with pytest.raises(cwd.InputError, match=cause):
        request_(cwd.Scenario.of())
