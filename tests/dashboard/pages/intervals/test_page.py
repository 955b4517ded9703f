import re
from dataclasses import replace
from itertools import product

import pytest

import cwdcore as cwd
from cwdcore.inference.planner import plan
from cwdcore.inference.samples import PATTERN, draw_samples
from cwdcore.stereology.draws import DRAW
from cwdcore.units import percent
from tests.sessions import answer, in_detail, open_page, stat


def opened(**query):
    return in_detail(open_page({"page": "intervals", **query}))


def do(session, *acts):
    for act in acts:
        session.handle([{"act": act}])
    session.settle()


def test_a_sample_appears_in_stages_and_counts_only_at_the_last():
    session, seen = opened(), []
    for act in ("draw_one", "tick", "tick"):
        do(session, act)
        main = session.slots["main"]
        seen.append(("its 20 points" in main, "values are 0" in main, stat(session, "Samples")))
    assert seen == [(True, False, "0"), (True, True, "0"), (True, True, "1")]
    assert "data-tick" not in session.slots["main"]


@pytest.mark.parametrize(
    ("points", "interval", "truncated"),
    list(product(["random", "systematic", "nonaligned"], ["t", "bootstrap"], [False, True])),
)
def test_the_score_is_the_cores(points, interval, truncated):
    how = {"points": points, "interval": interval, "zero_truncated": truncated}
    session = opened(drawn="130", level="0.8", **{key: str(value) for key, value in how.items()})
    samples = draw_samples(cwd.Scenario.of().surface(), 20, 130, 0.8, rng=77, **how)
    assert session.page.readings(session.state)["hit_rate"].value == samples.hit.mean()
    if not truncated:
        samples = replace(samples, target=samples.surface.truth)
    assert stat(session, "Hit rate") == percent(samples.hit.mean())
    assert stat(session, "Missed below") == str(samples.below.sum())
    assert stat(session, "Missed above") == str(samples.above.sum())
    assert f" {samples.holds_truth.sum()} of 130 intervals held the truth" in answer(session)
    assert (f"{samples.hit.sum()} held the mean of the non-zero" in answer(session)) == truncated


def test_playing_stops_at_the_limit_and_clearing_brings_other_samples():
    session = opened(drawn="998")
    do(session, "play", "tick", "tick", "tick")
    assert stat(session, "Samples") == "1,000"
    assert "data-tick" not in session.slots["main"]
    do(session, "clear", "draw_hundred")
    assert stat(session, "This sample") != stat(opened(drawn="100"), "This sample")


def test_hiding_the_truth_hides_every_verdict():
    session = opened(drawn="100", hide_truth="true")
    assert {stat(session, label) for label in ("Target", "Hit rate", "Missed below")} == {"?"}
    assert not re.search(r"18\.[56]|: hit|: miss|[Ss]o far", session.slots["main"])


def test_a_biased_design_is_scored_against_the_truth():
    lines = {"method": "lis2", "direction": "75", "orientation": "aligned", "alignment": "0.9"}
    session = opened(drawn="200", n="1000", **lines)
    assert (stat(session, "Hit rate"), stat(session, "Missed below")) == ("0.0 %", "200")
    assert stat(session, "Real bias") == "−58.6 %"
    assert "58.6 % too low" in answer(session)
    planned = opened(topic="planner", **lines)
    assert "but 0 % hold the truth" in planned.slots["main"]
    assert "of surveys, bias aside" in planned.slots["main"]
    assert "only about 0 % of such intervals hold the truth" in answer(planned)
    assert "bias" not in answer(opened(topic="planner", hide_truth="true", **lines))


def test_the_answer_says_which_condition_decides_the_plan():
    found = plan(cwd.Scenario.of().surface(), 0.2, rng=77)
    session = opened(topic="planner")
    assert answer(session).startswith(
        f"{found.n} points, placed at random, give a margin of ± 20 %"
    )
    session.change(error=100)
    session.settle()
    loose = found.with_margin(1).for_margin
    assert answer(session).startswith(f"{found.for_coverage} points: {loose} would give a margin")


@pytest.mark.parametrize(
    ("topic", "tabs"), [("samples", []), ("planner", ["Plan a survey", "Fewest hours"])]
)
def test_each_entry_of_the_top_bar_has_only_its_own_tabs(topic, tabs):
    main = opened(topic=topic, count="0").slots["main"]
    assert re.findall(r"data-set=[^>]*topic[^>]*>([^<]*)", main) == tabs


def test_zero_truncated_intervals_name_their_target_and_are_held_to_the_truth_too():
    session = opened(drawn="100", zero_truncated="true")
    assert "intervals hold the mean of non-zero" in session.slots["main"]
    assert stat(session, "Hold the truth") == "0.0 %"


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
    session = opened(drawn="10", units="us")
    session.use(cwd.Scenario.of(trees))
    session.settle()
    assert stat(session, "Target").endswith("ft³")
    session.change(topic="planner", error=30)
    session.settle()
    assert (
        stat(session, "Points needed")
        == f"{plan(cwd.Scenario.of(trees).surface(), 0.3, rng=77).n:,}"
    )
    assert "Zero-truncation flatters" in session.slots["main"]
    session.handle([{"set": {"error": "10"}}])
    assert not session.jobs.running
    assert not session.messages
