"""Both pages without a browser: every control at its extremes, and the lessons' readings."""

import re

import numpy as np
import pytest

import cwdcore as cwd
from cwdcore.parameters import Choice
from cwdcore.survey.slope import CORRECTION, PROCEDURE
from dashboard.pages.slope.options import Options
from dashboard.session.session import Session
from dashboard.state.catalogue import page_class
from tests.sessions import act, answer, in_detail, open_page

SHARED = {"slope": ("slope", "procedure", "correction", "units"), "bark": ("units", "stems")}


def answer_at(query):
    return answer(open_page(query))


@pytest.mark.parametrize("more", [False, True])
@pytest.mark.parametrize("page", SHARED)
def test_a_walk_over_the_extremes_draws_every_time(page, more):
    rng, session = np.random.default_rng(0), Session({"page": page})
    act(session, "more", more)
    for _ in range(60):
        key = str(rng.choice([*SHARED[page], *(p.key for p in session.page.options.parameters())]))
        parameter, _ = session.state.controls[key]
        values = list(parameter.choices) if isinstance(parameter, Choice) else parameter.limits
        session.change(**{key: values[rng.integers(len(values))]})
        session.handle([])
        assert not session.messages
        assert not re.search(r"\b(nan|inf)\b", session.slots["main"])
        assert np.isfinite([r.value for r in session.page.readings(session.state).values()]).all()


def test_the_slope_page_reads_out_the_published_ratios():
    session = Session({"page": "slope", "view": "lines", "slope": "45", "gauge_angle": "30"})
    found = page_class("slope").readings(session.state)
    ratios = [round(found[f"ratio_{name}"].value, 2) for name in ("mean", "min", "max")]
    assert ratios == [0.87, 0.60, 1.17]


def test_a_click_beside_the_picture_takes_the_nearest_directions():
    session = Session({"page": "slope", "view": "lines"})
    session.handle([{"act": "directions", "with": [-3.2, 181.7, 0.4]}])
    assert (session.page.options.log_angle, session.page.options.line_angle) == (0, 180)


def test_the_shortfall_of_many_logs_comes_from_a_job():
    session = in_detail(open_page({"page": "bark", "count": "2500"}))
    logs = session.state.scenario.stems
    share = 1 - logs.total("surface_area") / logs.true_surface_area().sum()
    assert f"{100 * share:.3f} %" in session.slots["main"]
    session.handle([{"set": {"count": "0"}}])
    assert "on the tract" not in session.slots["main"]


@pytest.mark.parametrize(
    ("query", "reading", "form"),
    [
        ({"page": "slope", "slope": "30"}, "ratio", "{:.3f}"),
        ({"page": "slope", "slope": "30", "view": "lines"}, "ratio_max", "{:.2f}"),
        ({"page": "bark"}, "true_area", "{:.4f}"),
    ],
)
def test_hiding_the_truth_keeps_the_answer_back(query, reading, form):
    session = in_detail(open_page(query))
    secret = form.format(session.page.readings(session.state)[reading].value)
    assert secret in session.slots["main"]
    session.handle([{"set": {"hide_truth": True}}])
    assert secret not in session.slots["main"]


@pytest.mark.parametrize("correction", CORRECTION.choices)
@pytest.mark.parametrize("procedure", PROCEDURE.choices)
@pytest.mark.parametrize("zone", Options.zone.choices)
def test_the_slopes_answer_gives_the_change_in_the_zone_and_the_bias(zone, procedure, correction):
    rules = {"procedure": procedure, "correction": correction}
    query = {"page": "slope", "slope": "35", "zone": zone, **rules}
    found = page_class("slope").readings(Session(query).state)
    change, bias = found["map_zone"].value / found["flat_zone"].value - 1, found["log_bias"].value
    of_zone, of_estimates = answer_at(query).split(" estimates ")
    if change == pytest.approx(0):
        assert "keeps its" in of_zone
    else:
        way = "smaller|narrower" if change < 0 else "larger|wider"
        assert re.search(f"is {100 * abs(change):.1f} % ({way})", of_zone)
    verdict = f"{100 * abs(bias):.1f} % too {'low' if bias < 0 else 'high'}"
    assert of_estimates == f"are {'right' if bias == pytest.approx(0) else verdict} on average."


def test_the_answer_on_directions_gives_the_extremes_until_each_log_is_corrected():
    query = {"page": "slope", "view": "lines", "slope": "45", "gauge_angle": "30"}
    assert "the bias is −39.7 % to +17.3 %" in answer_at(query)
    assert answer_at(query | {"correction": "per_log"}).startswith("Not here")


def test_a_gentle_slope_is_not_said_to_be_0_per_cent_too_low():
    assert "under 0.1 % too low" in answer_at({"page": "slope", "slope": "1"})


def test_the_tapes_answer_on_a_cone_a_cylinder_and_nearly_one():
    cone = {"page": "bark", "log_length": "1", "log_butt": "100", "log_taper": "2", "log_top": "0"}
    assert re.match("Not all of it.* misses 10.6 %", answer_at(cone))
    assert answer_at(cone | {"log_top": "1"}).startswith("Yes")
    assert "misses under 0.001 %" in answer_at({"page": "bark", "log_top": "0.99"})


def test_each_counted_log_adds_what_the_answer_says():
    surface = cwd.Scenario.of(
        method="pds", selection="surface_area", attribute="surface_area", k=5, count=1
    ).surface()
    per_hectare = surface.max / (surface.grid.area / 10_000)
    said = answer_at({"page": "bark", "view": "zone", "zone_k": "5"})
    assert re.search(f"is 10 times .* adds {per_hectare:,.0f} m²/ha", said)


@pytest.mark.parametrize(
    ("zone", "words"),
    [("prs", "more than 30° apart"), ("trs", "fills 30° from"), ("pds", "a set multiple of its")],
)
def test_the_rule_names_no_setting_that_is_out_of_view(zone, words):
    assert words in open_page({"page": "slope", "zone": zone, "gauge_angle": "30"}).slots["sidebar"]
