import numpy as np
import pytest

import cwdcore as cwd
from cwdcore.inference.effort import effort, equal_effort
from cwdcore.methods import METHODS

SMALL = {"count": 30, "tract_width": 70, "tract_height": 70}
YARDSTICK = {"logs": {"method": "sausage", "radius": 1.5}, "trees": {"method": "plot", "radius": 4}}


@pytest.mark.parametrize("by", ["covered", "tally"])
@pytest.mark.parametrize("name", METHODS)
def test_every_method_lands_within_one_percent_or_says_why_not(name, by):
    yardstick = cwd.Scenario.of(**SMALL, **YARDSTICK[METHODS[name].kind]).surface()
    match = equal_effort(cwd.Scenario.of(**SMALL, method=name), yardstick, by)
    afresh = cwd.Scenario.of(**SMALL, method=name, **{match.parameter.key: match.value}).surface()
    counted = np.count_nonzero(afresh.values) if by == "covered" else afresh.tally
    assert counted == match.achieved
    assert match.reached == (abs(counted / effort(yardstick, by) - 1) <= 0.01)
    assert match.reached != ("out of reach" in match.describe())
    # Relascopes cannot open past 90°, and a strip grows by whole rows of cells.
    assert match.reached or name in ("prs", "cprs", "trs", "strip")


def test_equal_tally_has_a_closed_form_for_plots_and_pds():
    """PDS tallies 2KV/|A| logs a point and the stand-up rule NπR²/|A|."""
    pds = cwd.Scenario.of(method="pds", k=60)
    match = equal_effort(pds.change(method="standup"), pds.surface(), "tally")
    radius = np.sqrt(2 * 60 * pds.stems.total("volume") / (100 * np.pi))
    assert match.value == pytest.approx(radius, rel=0.01)


@pytest.mark.parametrize(
    ("settings", "target", "reason"),
    [
        ({"method": "prs"}, 500, "v can go no higher"),
        ({"method": "dlpds", "limit": 1}, 10_000, "levels off as K grows"),
        ({"method": "strip", "count": 1}, 500, "between two steps"),
        ({"method": "standup", "count": 3, "edge": "none"}, 50_000, "every cell is covered"),
        ({"method": "standup", "count": 3}, 1e9, "too large to compute"),
        ({"count": 0}, 100, "can go no higher"),
    ],
)
def test_a_target_out_of_reach_is_explained(settings, target, reason):
    match = equal_effort(cwd.Scenario.of(**settings), target)
    assert not match.reached
    assert reason in match.describe()


def test_another_parameter_can_be_solved_for():
    match = equal_effort(cwd.Scenario.of(method="dlpds", k=200), 9000, parameter="limit")
    assert match.reached
    assert match.scenario.method.k == 200
    assert " ft" in match.describe("us")


def test_a_surface_on_other_cells_is_matched_by_area():
    match = equal_effort(cwd.Scenario.of(method="dls"), cwd.Scenario.of(cell=1).surface())
    assert match.achieved == pytest.approx(cwd.Scenario.of().surface().covered, rel=0.03)


def test_progress_only_rises():
    shares = []
    equal_effort(cwd.Scenario.of(method="sausage"), 3000, progress=shares.append)
    assert len(shares) > 2
    assert shares == sorted(shares)
    assert shares[-1] == 1


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"target": -1}, "target"),
        ({"target": float("nan")}, "target"),
        ({"target": 10, "by": "money"}, "effort"),
        ({"target": 10, "parameter": "selection"}, "k, limit"),
    ],
)
def test_bad_requests_name_their_cause(arguments, cause):
    with pytest.raises(cwd.InputError, match=cause):
        equal_effort(cwd.Scenario.of(), **arguments)
