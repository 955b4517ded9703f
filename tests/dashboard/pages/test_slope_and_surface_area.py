"""Both pages without a browser: every control at its extremes, and the lessons' readings."""

import re

import numpy as np
import pytest

from cwdcore.parameters import Choice
from dashboard.state.catalogue import page_class
from dashboard.visit.visit import Visit

SHARED = {"slope": ("slope", "procedure", "correction", "units"), "bark": ("units", "stems")}


@pytest.mark.parametrize("page", SHARED)
def test_a_walk_over_the_extremes_draws_every_time(page):
    rng, visit = np.random.default_rng(0), Visit({"page": page})
    for _ in range(60):
        key = str(rng.choice([*SHARED[page], *(p.key for p in visit.page.options.parameters())]))
        parameter, _ = visit.state.controls[key]
        values = list(parameter.choices) if isinstance(parameter, Choice) else parameter.limits
        visit.change(**{key: values[rng.integers(len(values))]})
        visit.handle([])
        assert not visit.messages
        assert not re.search(r"\b(nan|inf)\b", visit.slots["main"])
        assert np.isfinite([r.value for r in visit.page.readings(visit.state).values()]).all()


def test_the_slope_page_reads_out_the_published_ratios():
    visit = Visit({"page": "slope", "view": "lines", "slope": "45", "gauge_angle": "30"})
    found = page_class("slope").readings(visit.state)
    ratios = [round(found[f"ratio_{name}"].value, 2) for name in ("mean", "min", "max")]
    assert ratios == [0.87, 0.60, 1.17]


def test_a_click_beside_the_picture_takes_the_nearest_directions():
    visit = Visit({"page": "slope", "view": "lines"})
    visit.handle([{"act": "directions", "with": [-3.2, 181.7, 0.4]}])
    assert (visit.page.options.log_angle, visit.page.options.line_angle) == (0, 180)


def test_the_shortfall_of_many_logs_comes_from_a_job():
    visit = Visit({"page": "bark", "count": "2500"})
    visit.settle()
    logs = visit.state.scenario.stems
    share = 1 - logs.total("surface_area") / logs.true_surface_area().sum()
    assert f"{100 * share:.3f} %" in visit.slots["main"]
    visit.handle([{"set": {"count": "0"}}])
    assert "on the tract" not in visit.slots["main"]


@pytest.mark.parametrize(
    ("query", "reading", "form"),
    [
        ({"page": "slope", "slope": "30"}, "ratio", "{:.3f}"),
        ({"page": "slope", "slope": "30", "view": "lines"}, "ratio_max", "{:.2f}"),
        ({"page": "bark"}, "true_area", "{:.4f}"),
    ],
)
def test_hiding_the_truth_keeps_the_answer_back(query, reading, form):
    visit = Visit(query)
    answer = form.format(visit.page.readings(visit.state)[reading].value)
    assert answer in visit.slots["main"]
    visit.handle([{"set": {"hide_truth": True}}])
    assert answer not in visit.slots["main"]
