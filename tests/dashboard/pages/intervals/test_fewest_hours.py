"""Field time on the pages and the command line; Big BAF and grids on Intervals."""

import json
from urllib.parse import parse_qsl

import pytest

import cwdcore as cwd
from dashboard.cli import main
from dashboard.session.session import Session
from dashboard.state.links import from_query, to_query
from tests.sessions import answer

HOURS = {"page": "intervals", "topic": "hours", "method": "hps"}
MORE = {"act": "more", "with": [True]}
GIVEN = dict.fromkeys(cwd.Times().settings(), "0.05")


def shown(query, *events):
    session = Session(query)
    session.settle()
    for event in events:
        session.handle([event])
        session.settle()
    assert not session.messages
    return session, session.slots["main"]


def test_the_page_names_the_cores_winner_and_tries_it():
    found = cwd.fastest(cwd.Scenario.of(method="hps"))
    best, (session, main_text) = found.best, shown(HOURS)
    assert answer(session).startswith(best.scenario.method.title)
    assert f"about {best.hours:.1f} hours" in answer(session)
    ties = sum(offer.hours <= 1.05 * best.hours for offer in found.offers) - 1
    assert (f"or {ties} other" in answer(session)) == (ties > 0)
    assert f"{best.hours:.1f} h" in main_text
    session, _ = shown(HOURS, {"act": "try_winner"})
    assert (session.state.scenario, session.page.options.n) == (best.scenario, best.n)


def test_times_are_marked_as_assumed_until_all_are_given():
    assert "with assumed times" in shown(HOURS)[1]
    assert "ssumed" not in shown(HOURS | GIVEN)[1]
    compare = {"page": "compare", "effort": "time", "versus": "sausage"}
    assert "Assumed times" in shown(compare)[1]
    assert "ssumed" not in shown(compare | GIVEN)[1]


def test_times_follow_the_visitor_between_pages_and_through_links_in_us_units():
    session, _ = shown({"units": "us", "line_time": "0.1"}, {"set": {"page": "intervals"}})
    assert session.state.times.line_time == pytest.approx(0.1 / 0.3048)
    state, notes = from_query(dict(parse_qsl(to_query(session.state))))
    assert (state.times, notes) == (session.state.times, [])


def test_hidden_truth_keeps_back_biases_and_tallies():
    query = HOURS | {"visibility": "1.5", "error": "5"}
    assert all(words in shown(query, MORE)[1] for words in ("Bias", "measuring", "bias alone"))
    hidden = shown(query | {"hide_truth": "true"} | GIVEN, MORE)[1].lower()
    assert not any(words in hidden for words in ("bias", "too low", "measuring"))


@pytest.mark.parametrize("change", [{"count": "0"}, {"visibility": "0.01"}, {"count": "1"}])
def test_a_hopeless_stand_gets_an_answer_in_words(change):
    assert any(words in shown(HOURS | change)[1] for words in ("no trees", "Left out", "Quickest"))


def test_grids_show_their_true_variance_and_big_baf_its_share():
    query = {"page": "intervals", "method": "hps", "drawn": "5", "interval": "blocks"}
    assert "cwd-variances" not in shown(query)[1]
    session, main_text = shown(query | {"points": "systematic", "big_baf": "20"})
    assert "As if random" in main_text
    assert "1 in 5 counted" in session.slots["sidebar"]
    assert "Big BAF" not in shown(query | {"method": "plot", "big_baf": "20"})[0].slots["sidebar"]


def test_the_command_prints_json_and_the_winners_card(capsys, tmp_path):
    logs = tmp_path / "logs.csv"
    rows = [f"{10 + 4 * i},{10 + 37 * i % 80},{31 * i},{3 + i % 5},{20 + i},10" for i in range(20)]
    logs.write_text("\n".join(["x,y,angle,length,butt_diameter_cm,top_diameter_cm", *rows]))
    card = tmp_path / "card.html"
    flags = ["plan", "--logs", str(logs), "--error", "30", "--methods", "pds,sausage"]
    assert main([*flags, "--point-time", "8", "--json", "--save", str(card)]) == 0
    result = json.loads(capsys.readouterr().out)
    scenario, times = cwd.Scenario.of(cwd.read_logs(logs)), cwd.Times(point_time=8)
    best = cwd.fastest(scenario, 0.3, times=times, methods=["pds", "sausage"]).best
    assert (result["best"]["n"], result["best"]["hours"]) == (best.n, best.hours)
    assert [time["assumed"] for time in result["times"].values()] == [False, *[True] * 4]
    assert f"{best.n:,} random points" in card.read_text(encoding="utf-8")
    assert "assumed times" in card.read_text(encoding="utf-8")
    assert main(flags) == 0
    assert "with assumed times" in capsys.readouterr().out


def test_the_command_refuses_a_setting_that_it_chooses_and_fails_without_a_winner(capsys):
    assert main(["plan", "--k", "80"]) == 2
    assert "chooses k itself" in capsys.readouterr().err
    assert main(["plan", "--method", "prs", "--visibility", "0.5"]) == 1
    assert "bias alone" in capsys.readouterr().out
