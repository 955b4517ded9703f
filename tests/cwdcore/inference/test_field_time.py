"""Minutes at a point, and equal effort by time."""

import math

import pytest

import cwdcore as cwd
from cwdcore.inference.effort import effort, equal_effort
from cwdcore.inference.field_time import Work

TIMES = cwd.Times(point_time=4, line_time=0.2, search_time=0.01, measure_time=2, walk_time=0.05)
LOG = cwd.Logs(x=50, y=50, angle=30, length=8, butt_diameter=0.4, top_diameter=0.1)
TREE = cwd.Trees(x=50, y=50, dbh=0.4, height=25)


@pytest.mark.parametrize(
    ("stems", "settings", "line", "searched"),
    [
        (LOG, {"method": "sausage", "radius": 5}, 0, 25 * math.pi),
        (LOG, {"method": "pds", "k": 50}, 0, math.pi * (50 * math.pi * 0.04) ** 2),
        (LOG, {"method": "dlpds", "k": 50, "limit": 3}, 0, 9 * math.pi),
        (LOG, {"method": "lis2", "transect": 30, "shape": "Y"}, 30, 0),
        (LOG, {"method": "lis2", "transect": 30, "direction": 60, "slope": 30}, 30, 0),
        (LOG, {"method": "lids", "k": 100}, 100 * math.pi * 0.04, 0),
        (TREE, {"method": "hps", "baf": 4}, 0, 100 * math.pi),
        (TREE, {"method": "hls", "baf": 4, "transect": 20}, 20, 20 * 20),
        (TREE, {"method": "strip", "width": 5}, 100, 500),
    ],
)
def test_a_designs_line_and_search_are_those_of_its_geometry(stems, settings, line, searched):
    work = Work.of(cwd.Scenario.of(stems, **settings).surface())
    assert (work.line, work.searched) == pytest.approx((line, searched))


def test_hours_are_the_sum_worked_by_hand():
    hours = TIMES.hours(Work(line=20, searched=100, tally=1.5), n=25, area=10_000)
    minutes = {"point": 100, "line": 100, "search": 25, "measure": 75, "walk": 25 * 20 * 0.05}
    assert {task: 60 * each for task, each in hours.items()} == pytest.approx(minutes)


def test_a_time_is_assumed_until_it_is_given_even_at_the_usual_value():
    assert "a point 3 min" in cwd.Times().caveat()
    assert "a point" not in cwd.Times(point_time=3).caveat()
    assert TIMES.caveat() == ""
    feet = cwd.Times.from_settings({"line_time": 0.3048, "search_time": 0.3048**2}, "us")
    assert (feet.line_time, feet.search_time) == pytest.approx((1, 1))


def test_the_same_time_gives_the_line_that_algebra_does():
    scenario = cwd.Scenario.of(method="lis2")
    match = equal_effort(scenario, 10, "time", times=TIMES.replace(measure_time=0))
    assert match.value == pytest.approx((10 - 4) / 0.2, rel=0.002)


def test_a_comparison_matches_minutes_even_where_zones_cover_everything():
    scenario = cwd.Scenario.of(method="sausage", radius=12, count=200, margin=0, cell=1)
    result = cwd.compare(scenario, ["sausage", "prs", "dls"], "time", times=TIMES)
    first, *others = (effort(entry.surface, "time", TIMES) for entry in result.entries)
    assert others == pytest.approx([first] * 2, rel=0.01)
    assert not result.saturated
    assert "Assumed" not in " ".join(result.notes())
    assert "Assumed" in " ".join(cwd.compare(cwd.Scenario.of(), ["pds", "dls"], "time").notes())
