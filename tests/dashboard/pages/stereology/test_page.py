"""The Stereology page without a browser."""

import re

import numpy as np
import pytest

from cwdcore.parameters import Bounded, declared_on
from cwdcore.stems.sections import ESTIMATORS
from cwdcore.stereology.draws import DRAW
from cwdcore.stereology.nails import SOLIDS
from cwdcore.stereology.probes import PROBES
from cwdcore.stereology.trials import stem_trials
from cwdcore.survey.scenario import all_parameters
from dashboard.pages.stereology.curves import SERIES
from dashboard.pages.stereology.options import Options
from dashboard.pages.stereology.page import Stereology
from tests.sessions import answer, in_detail, open_page, stat

SCREENS = [
    *({"estimator": name} for name in ESTIMATORS),
    {"estimator": "control", "paired": "true"},
    {"topic": "laser"},
    {"topic": "laser", "weighted": "true", "stratified": "true"},
    *({"topic": "plane", "probe": name} for name in PROBES),
    {"topic": "branches"},
    *({"topic": "nails", "nail_solid": name} for name in SOLIDS),
]


def opened(**settings):
    return in_detail(open_page({"page": "stereology", **settings}))


def changed(session, **settings):
    session.handle([{"set": {key: str(value) for key, value in settings.items()}}])
    assert not session.messages
    return session


def test_no_key_is_a_scenarios():
    assert not Options().settings().keys() & all_parameters().keys()


def test_every_estimator_has_its_curves():
    paired = {name for name, cls in ESTIMATORS.items() if "antithetic" in declared_on(cls)}
    assert {series.name for series in SERIES if not series.paired} == set(ESTIMATORS)
    assert {series.name for series in SERIES if series.paired} == paired


@pytest.mark.parametrize("screen", SCREENS, ids=lambda screen: "-".join(screen.values()))
def test_every_slider_works_at_both_ends(screen):
    session = opened(**screen)
    sliders = [p for p in session.state.page_options.parameters() if isinstance(p, Bounded)]
    for end in (0, 1):
        for parameter in sliders:
            changed(session, **{parameter.key: parameter.limits[end]})
            assert not re.search(r"\b(nan|inf)\b", session.slots["main"])


def test_the_figures_are_those_of_stem_trials():
    session = opened(
        estimator="control", paired="true", n="6", stem_form="2", samples="7", seed="3"
    )
    trials = stem_trials("control", taper=2, n=6, antithetic=True, replicates=7, rng=3)
    readings = [reading.value for reading in Stereology.readings(session.state).values()]
    expected = trials.truth, trials.estimates[-1], trials.mean, trials.bias, *trials.exact
    assert readings == pytest.approx(expected)
    assert stat(session, "This sample") == f"{trials.estimates[-1]:.4g} m³"


def test_the_cuts_in_the_picture_give_this_sample():
    session = opened(estimator="crude", stem_form="4", samples="1234")
    heights = re.findall(r"([\d.]+) m", re.search("is cut at (.*?)</p>", session.slots["main"])[1])
    by_hand = np.pi * 0.2**2 * np.mean(30 - np.array(heights, float))
    assert len(heights) == 4
    assert float(stat(session, "This sample").split()[0]) == pytest.approx(by_hand, abs=0.007)


@pytest.mark.parametrize("draw", DRAW.choices)
def test_the_dots_in_the_picture_give_this_sample(draw):
    session = opened(topic="plane", probe="dot_grid", probes="10", draw=draw)
    hits = int(re.search(r"(\d+) hits of 100", session.slots["main"])[1])
    assert stat(session, "This sample") == f"{100 * hits:,} m²"
    assert stat(session, "Bias") == "none"


def test_an_infinite_rmse_is_named():
    assert stat(opened(estimator="importance", proxy_form="1"), "RMSE") == "infinite"


def test_us_units():
    assert stat(opened(stem_form="4", units="us"), "Truth") == "66.57 ft³"


@pytest.mark.parametrize("topic", Options.topic.choices)
def test_the_truth_can_be_hidden(topic):
    session = opened(topic=topic)
    truth = stat(session, "Truth")
    main = changed(session, hide_truth="true").slots["main"]
    assert truth not in main
    assert "% off" not in main


def test_drawing_past_the_last_sample_begins_again():
    session = opened(samples="2000")
    session.handle([{"act": "draw_one"}])
    assert session.state.page_options.samples == 1


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        ({"estimator": "huber", "n": "1", "stem_form": "2"}, "same estimate.* 25.0 % too low"),
        ({"estimator": "smalian", "n": "1", "stem_form": "2"}, "same estimate.* 50.0 % too high"),
        ({"estimator": "importance", "stem_form": "4"}, "exactly the truth"),
        ({"estimator": "importance", "proxy_form": "1"}, "is right, but a rare sample"),
        # One of n even steps along a paraboloid errs by 1/(n√3), however few are drawn.
        ({"n": "2", "stem_form": "4", "samples": "1"}, "is right, .* typically 28.9 % off"),
        ({"topic": "laser", "stem_form": "4", "lobes": "0", "offset": "0"}, "is 20.0 % too high"),
        ({"topic": "laser", "weighted": "true", "favour": "0"}, "% too low"),
        ({"topic": "plane", "probe": "sector"}, "is right, "),
        ({"topic": "branches", "branch_power": "0"}, "is right, "),
        ({"topic": "nails"}, "is right, "),
    ],
)
def test_the_answer_says_what_theory_does(settings, said):
    assert re.search(said, answer(opened(**settings)))


def test_one_cavalieri_cut_has_its_variances():
    assert "Neighbouring cuts" in opened(n="1").slots["main"]
