"""The sentence at the top of each Compare topic says only what the core's figures support."""

import csv
import io

import numpy as np
import pytest

import cwdcore as cwd
from cwdcore.inference.comparison import compare
from cwdcore.inference.coverage import SIZES, coverage
from cwdcore.inference.robustness import TOGETHER, error_biases
from cwdcore.methods import METHODS
from cwdcore.units import FOOT, figure, percent
from dashboard.session.session import Session
from tests.sessions import act, answer, in_detail, open_page

STAND = {"count": 30, "cell": 1, "method": "pds"}
SCENARIO = cwd.Scenario.of(**STAND)
PDS, SAUSAGE, LINE = (METHODS[name].title for name in ("pds", "sausage", "lis2"))


def opened(**query):
    settings = {"page": "compare", "effort": "tally", "versus": "sausage", **STAND, **query}
    return open_page({key: str(value) for key, value in settings.items()})


def marked_best(session):
    return session.slots["main"].count('<tr class="best">')


def test_the_winner_has_the_least_error_at_equal_effort():
    first, second = compare(SCENARIO, ["pds", "sausage"], "tally").entries
    assert first.rmse(50) < 0.99 * second.rmse(50)
    session = opened(n=50)
    assert answer(session) == (
        f"{PDS} has the least typical error in volume: "
        f"about {figure(first.rmse(50), 2)} m³ from 50 points."
    )
    session.change(units="us")
    session.settle()
    assert f"about {figure(first.rmse(50) / FOOT**3, 2)} ft³" in answer(session)


def test_a_tie_is_called_a_tie():
    session = opened(versus="pds:k=80,sausage")
    assert answer(session).startswith(f"{PDS} 1 and {PDS} 2 tie for")
    assert marked_best(session) == 2


def test_a_winner_at_unequal_effort_is_not_called_best():
    session = opened(effort="none", versus="sausage:radius=8")
    assert "same effort" not in session.slots["main"].split("</h2>")[0]
    assert answer(session).startswith(SAUSAGE)
    assert answer(session).endswith("but efforts are not matched.")


def test_the_saved_table_says_why_a_method_has_no_rank():
    session = opened(topic="table", k=5, versus="prs")
    assert '<td data-column="Rank">–</td>' in session.slots["main"]
    act(session, "save_table")
    first, short, *_ = csv.DictReader(io.StringIO(session.effects[-1]["data"].decode("utf-8-sig")))
    assert (first["rank"], first["note"], short["rank"]) == ("1", "", "")
    assert "out of reach" in short["note"]


def test_a_comparison_says_that_no_zone_reaches_the_edge():
    assert "No zone reaches the edge" in opened(edge="none", k=10).slots["main"]
    assert "No zone reaches the edge" not in opened(edge="none", margin=0).slots["main"]


def test_a_method_whose_effort_is_out_of_reach_cannot_win():
    unfair = opened(k=5, versus="prs")
    assert unfair.page.lineup.compare().ranks() == [1, None]
    assert answer(unfair).startswith("There is no fair winner")
    assert not marked_best(unfair)
    rest = answer(opened(k=5, versus="prs,sausage"))
    assert METHODS["prs"].title not in rest
    assert "could not be matched" in rest


@pytest.mark.parametrize("topic", ["surfaces", "table"])
@pytest.mark.parametrize(
    ("query", "said"),
    [
        ({"hide_truth": "true"}, "truth is hidden"),
        ({"versus": ""}, "only one method"),
        ({"count": 0}, "No method tallies"),
        ({"versus": "sausage:radius=9000", "effort": "none"}, "no answer"),
    ],
)
def test_without_a_contest_no_method_is_named(topic, query, said):
    session = opened(topic=topic, **query)
    assert said in answer(session)
    assert not marked_best(session)


def test_there_is_an_answer_while_the_work_runs():
    session = Session({"page": "compare", "topic": "table", "count": "29", "cell": "2"})
    assert answer(session) == "Working it out…"
    session.settle()


def test_the_table_tells_whether_one_method_wins_everything():
    both = compare(SCENARIO, ["pds", "sausage"], "tally")
    assert (both.ranks(), both.of("density").ranks()) == ([1, 2], [2, 1])
    assert answer(opened(topic="table")) == (
        f"No: {PDS} is unbeaten for volume, but the lead for number of logs goes to {SAUSAGE}."
    )
    larger = opened(topic="table", versus="pds:k=200", effort="none")
    assert answer(larger).endswith(f"none beats {PDS} 2, but efforts are not matched.")


@pytest.mark.parametrize("zeros_left_out", [False, True])
def test_the_coverage_quoted_is_of_the_kind_shown(zeros_left_out):
    entries, seed = compare(SCENARIO, ["pds", "sausage"], "tally").entries, SCENARIO.variation.seed
    curves = [coverage(e.surface, SIZES, 0.95, 10_000, zeros_left_out, seed) for e in entries]
    rates = [100 * (c.rate if zeros_left_out else c.truth_rate)[SIZES.index(20)] for c in curves]
    said = answer(opened(topic="distributions", zero_truncated=zeros_left_out))
    assert f"{min(rates):.0f} to {max(rates):.0f} times in 100" in said
    assert said.endswith(f"least often for {(PDS, SAUSAGE)[np.argmin(rates)]}.")
    assert ("not the truth" in said) == zeros_left_out


def test_a_sweep_tells_its_ends_and_shows_any_bias_with_more_closed():
    low, high = (figure(SCENARIO.change(k=k).surface().sd, 3) for k in (5, 200))
    session = opened(topic="sweep", versus="")
    assert f"From 5/m to 200/m, for {PDS}, spread (SD) goes from {low} m³ to {high}" in answer(
        session
    )
    assert "cwd-sweep-bias" not in session.slots["main"]
    misty = opened(topic="sweep", versus="", visibility=3)
    assert "bias goes from" in answer(misty)
    assert "cwd-sweep-bias" in misty.slots["main"]


def test_the_heat_map_tells_where_its_colours_end():
    least = figure(SCENARIO.change(method="dlpds", k=200, limit=10, cell=2).surface().sd, 3)
    session = opened(topic="heat_map", method="dlpds", cell=2)
    assert f"from {least} m³ (at K = 200/m, Dₗ = 10 m)" in answer(session)
    session.change(statistic="bias")
    session.settle()
    assert "is 0 %, whatever" in answer(session)


def test_the_spike_is_told_by_the_largest_estimate_under_each_rule():
    cut = SCENARIO.change(method="dlpds", attribute="density", limit=2)
    halves, whole = (figure(cut.change(split=rule).surface().max) for rule in ("halves", "whole"))
    said = answer(opened(topic="split", method="dlpds", limit=2))
    assert f"2 m, one point can say up to {halves} logs if each part counts as half" in said
    assert f"{whole} if parts count by length" in said


def test_the_search_that_is_advised_is_the_best_settings():
    session = opened(topic="missed", method="dls", visibility=4)
    best = figure(session.page.readings(session.state)["best"].value)
    assert f"= {best} m" in answer(session)
    assert "misses none" in answer(opened(topic="missed", method="lis2"))


def test_the_method_that_errors_harm_least_is_named_unless_by_luck():
    designs = (SCENARIO.change(method=name).design() for name in ("lis2", "pds"))
    least, most = (percent(error_biases(design)[TOGETHER]) for design in designs)
    assert answer(opened(topic="errors", versus="lis2")) == (
        f"{LINE}: all these errors together leave a bias of {least}, against {most} at worst."
    )
    rough = {"method": "dlpds", "count": 100, "branching": 2, "crook": 30, "effort": "none"}
    assert answer(opened(topic="errors", **rough)).startswith("It depends on the error")


def test_the_table_has_few_columns_until_more_is_open():
    session = opened()
    assert session.slots["main"].count('scope="col"') == 5
    assert in_detail(session).slots["main"].count('scope="col"') == 10
