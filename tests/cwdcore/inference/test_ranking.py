import numpy as np
import pytest

import cwdcore as cwd
from cwdcore.inference.comparison import compare
from cwdcore.inference.effort import SATURATED, equal_effort
from cwdcore.inference.sweeps import sweep

ALONG_THE_LOGS = cwd.Scenario.of(method="lis2", direction=75, orientation="aligned", alignment=0.9)


def test_a_design_that_is_far_too_low_ranks_last_for_all_its_low_sd():
    result = compare(ALONG_THE_LOGS, ["lis2", "pds", "sausage"])
    assert min(result.entries, key=lambda entry: entry.surface.sd).label == "lis2"
    assert result.ranks()[0] == result.rows()[0]["rank"] == 3
    assert result.notes() == ["lis2 is 58.6 % too low: it ranks 1 by SD, but 3 by RMSE at n = 200."]
    assert result.ranks(n=2)[0] == 1


def test_rmse_is_the_error_of_simulated_surveys():
    for entry in compare(ALONG_THE_LOGS, ["lis2", "pds"]).entries:
        means = np.random.default_rng(0).choice(entry.surface.values.ravel(), (20_000, 50)).mean(1)
        error = np.sqrt(np.mean((means - entry.surface.truth) ** 2))
        assert entry.rmse(50) == pytest.approx(error, rel=0.03)


def test_equals_share_a_rank_and_a_method_that_tallies_nothing_has_none():
    methods = ["pds", "pds", cwd.method("standup", radius=0.1)]
    result = compare(cwd.Scenario.of(count=3, cell=5), methods)
    assert not result.entries[2].surface.covered
    assert result.ranks() == [1, 1, None]


@pytest.mark.parametrize("edge", ["mirage", "buffer"])
def test_the_tally_is_matched_once_the_area_says_nothing(edge):
    dense = cwd.Scenario.of(method="hps", count=500, margin=0, edge=edge, cell=2)
    result = compare(dense, ["hps", cwd.method("plot", radius=15)], "covered")
    first, second = (entry.surface for entry in result.entries)
    assert second.tally == pytest.approx(first.tally, rel=0.01)
    assert result.notes() == [SATURATED]


def test_equal_effort_alone_also_gives_up_an_area_that_says_nothing():
    dense = cwd.Scenario.of(method="hps", count=500, margin=0, edge="mirage", cell=2)
    match = equal_effort(dense.change(method="plot", radius=15), dense.surface())
    assert match.surface.tally == pytest.approx(dense.surface().tally, rel=0.01)
    assert SATURATED in match.describe()


def test_a_sweep_says_whether_it_sampled_a_buffer():
    crowded = cwd.Scenario.of(method="sausage", margin=0, cell=2)
    assert sweep(crowded, "radius", [5]).buffer_note()
    assert not sweep(crowded.change(edge="mirage"), "radius", [5]).buffer_note()


def test_a_method_with_far_more_effort_than_was_asked_has_no_rank():
    result = compare(cwd.Scenario.of(count=30, cell=1), ["pds", "trs", "standup"], "tally")
    first, line, _ = result.entries
    assert line.surface.tally > 10 * first.surface.tally
    assert line.rmse() < first.rmse()
    assert result.ranks() == [1, None, 2]
    assert [bool(row["note"]) for row in result.rows()] == [False, True, False]


def test_the_best_of_a_sweep_is_a_design_that_tallies_something():
    few = cwd.Scenario.of(method="standup", count=3, cell=5)
    result = sweep(few, "radius", [0.1, 5, 10])
    assert result.covered[0] == 0
    assert result.least_rmse(200) == (2,)
    with pytest.raises(cwd.InputError, match="None of these designs tallies"):
        sweep(few, "radius", [0.1]).least_rmse(200)
