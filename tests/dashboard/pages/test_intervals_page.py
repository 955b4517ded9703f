import re
from dataclasses import replace
from itertools import product

import pytest

import cwdcore as cwd
from cwdcore.inference.planner import plan
from cwdcore.inference.samples import PATTERN, draw_samples
from cwdcore.stereology.draws import DRAW
from cwdcore.units import percent
from tests.visits import answer, in_detail, open_page, stat


def opened(**query):
    return in_detail(open_page({"page": "intervals", **query}))


def do(visit, *acts):
    for act in acts:
        visit.handle([{"act": act}])
    visit.settle()


def test_a_sample_appears_in_stages_and_counts_only_at_the_last():
    visit, seen = opened(), []
    for act in ("draw_one", "tick", "tick"):
        do(visit, act)
        main = visit.slots["main"]
        seen.append(("its 20 points" in main, "values are 0" in main, stat(visit, "Samples")))
    assert seen == [(True, False, "0"), (True, True, "0"), (True, True, "1")]
    assert "data-tick" not in visit.slots["main"]


@pytest.mark.parametrize(
    ("points", "interval", "truncated"),
    list(product(["random", "systematic", "nonaligned"], ["t", "bootstrap"], [False, True])),
)
def test_the_score_is_the_cores(points, interval, truncated):
    how = {"points": points, "interval": interval, "zero_truncated": truncated}
    visit = opened(drawn="130", level="0.8", **{key: str(value) for key, value in how.items()})
    samples = draw_samples(cwd.Scenario.of().surface(), 20, 130, 0.8, rng=77, **how)
    assert visit.page.readings(visit.state)["hit_rate"].value == samples.hit.mean()
    if not truncated:
        samples = replace(samples, target=samples.surface.truth)
    assert stat(visit, "Hit rate") == percent(samples.hit.mean())
    assert stat(visit, "Missed below") == str(samples.below.sum())
    assert stat(visit, "Missed above") == str(samples.above.sum())
    assert f" {samples.holds_truth.sum()} of 130 intervals held the truth" in answer(visit)
    assert (f"{samples.hit.sum()} held the mean of the non-zero" in answer(visit)) == truncated


def test_playing_stops_at_the_limit_and_clearing_brings_other_samples():
    visit = opened(drawn="998")
    do(visit, "play", "tick", "tick", "tick")
    assert stat(visit, "Samples") == "1,000"
    assert "data-tick" not in visit.slots["main"]
    do(visit, "clear", "draw_hundred")
    assert stat(visit, "This sample") != stat(opened(drawn="100"), "This sample")


def test_hiding_the_truth_hides_every_verdict():
    visit = opened(drawn="100", hide_truth="true")
    assert {stat(visit, label) for label in ("Target", "Hit rate", "Missed below")} == {"?"}
    assert not re.search(r"18\.[56]|: hit|: miss|[Ss]o far", visit.slots["main"])


def test_a_biased_design_is_scored_against_the_truth():
    lines = {"method": "lis2", "direction": "75", "orientation": "aligned", "alignment": "0.9"}
    visit = opened(drawn="200", n="1000", **lines)
    assert (stat(visit, "Hit rate"), stat(visit, "Missed below")) == ("0.0 %", "200")
    assert stat(visit, "Real bias") == "−58.6 %"
    assert "58.6 % too low" in answer(visit)
    planned = opened(topic="planner", **lines)
    assert "but 0 % hold the truth" in planned.slots["main"]
    assert "of surveys, bias aside" in planned.slots["main"]
    assert "only about 0 % of such intervals hold the truth" in answer(planned)
    assert "bias" not in answer(opened(topic="planner", hide_truth="true", **lines))


def test_the_answer_says_which_condition_decides_the_plan():
    found = plan(cwd.Scenario.of().surface(), 0.2, rng=77)
    visit = opened(topic="planner")
    assert answer(visit).startswith(f"{found.n} points, placed at random, give a margin of ± 20 %")
    visit.change(error=100)
    visit.settle()
    loose = found.with_margin(1).for_margin
    assert answer(visit).startswith(f"{found.for_coverage} points: {loose} would give a margin")


@pytest.mark.parametrize(
    ("topic", "tabs"), [("samples", []), ("planner", ["Plan a survey", "Fewest hours"])]
)
def test_each_entry_of_the_top_bar_has_only_its_own_tabs(topic, tabs):
    main = opened(topic=topic, count="0").slots["main"]
    assert re.findall(r"data-set=[^>]*topic[^>]*>([^<]*)", main) == tabs


def test_zero_truncated_intervals_name_their_target_and_are_held_to_the_truth_too():
    visit = opened(drawn="100", zero_truncated="true")
    assert "intervals hold the mean of non-zero" in visit.slots["main"]
    assert stat(visit, "Hold the truth") == "0.0 %"


@pytest.mark.parametrize("topic", ["samples", "planner"])
def test_cells_that_are_too_coarse_bring_advice(topic):
    coarse = opened(topic=topic, k="5", limit="0.5", cell="2", count="1", threshold="50")
    assert "smaller cell size" in coarse.slots["main"]
    assert "smaller cell size" not in opened(topic=topic).slots["main"]


def test_no_two_kinds_of_draw_share_a_name():
    assert set(PATTERN.choices.values()).isdisjoint(DRAW.choices.values())


def test_a_grid_says_when_it_changes_n():
    assert "has 24 points" in opened(points="systematic", n="23").slots["sidebar"]


@pytest.mark.parametrize(
    ("query", "said"),
    [
        ({"count": "0", "drawn": "5"}, "5 of 5 intervals"),
        ({"count": "0", "zero_truncated": "true"}, "No point tallies"),
        ({"count": "0", "topic": "planner"}, "no survey to plan"),
        ({"topic": "planner", "threshold": "96"}, "below the confidence level"),
        ({"drawn": "3", "sample": "900"}, "Sample 3:"),
    ],
)
def test_odd_requests_are_answered_on_the_page(query, said):
    assert said in opened(**query).slots["main"]


@pytest.mark.parametrize(("method", "zigzags"), [("pds", True), ("sausage", False)])
def test_the_planner_explains_a_zigzag_only_where_there_is_one(method, zigzags):
    html = opened(topic="planner", method=method).slots["main"]
    assert ("The zigzag is real: logs" in html) == zigzags


def test_both_topics_work_on_ones_own_trees():
    trees = cwd.Trees(x=[700_005, 700_012], y=5_000_008, dbh=0.4, height=25)
    visit = opened(drawn="10", units="us")
    visit.use(cwd.Scenario.of(trees))
    visit.settle()
    assert stat(visit, "Target").endswith("ft³")
    visit.change(topic="planner", error=30)
    visit.settle()
    assert (
        stat(visit, "Points needed") == f"{plan(cwd.Scenario.of(trees).surface(), 0.3, rng=77).n:,}"
    )
    assert "Zero-truncation flatters" in visit.slots["main"]
    visit.handle([{"set": {"error": "10"}}])
    assert not visit.jobs.running
    assert not visit.messages
