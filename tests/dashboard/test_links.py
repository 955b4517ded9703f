"""The address holds the whole state."""

from urllib.parse import parse_qsl

import numpy as np
import pytest

import cwdcore as cwd
from cwdcore.methods import METHODS
from cwdcore.parameters import Bounded, Choice, Integer
from dashboard.visit.visit import Visit


def reopened(visit, token=""):
    return Visit(dict(parse_qsl(visit.window()["query"])), token)


def test_the_published_link_opens():
    visit = Visit(dict(parse_qsl("method=odlpds&k=50&limit=3&taper=4&slope=20")))
    assert not visit.messages
    assert visit.state.scenario == cwd.Scenario.of(method="odlpds", taper=4, slope=20)


@pytest.mark.parametrize("units", ["metric", "us"])
@pytest.mark.parametrize("method", METHODS)
def test_a_link_restores_whatever_the_controls_set(method, units):
    rng = np.random.default_rng(list(METHODS).index(method))
    visit = Visit({"method": method, "units": units, "count": "10"})
    assert not visit.messages
    for key in rng.choice(sorted(visit.state.controls.keys() - {"page", "stems", "method"}), 8):
        parameter, _ = visit.state.controls.get(key, (None, None))
        if isinstance(parameter, Choice):
            visit.handle([{"set": {key: rng.choice(list(parameter.choices))}}])
        elif isinstance(parameter, Bounded) and parameter.span:
            value = rng.uniform(*parameter.span)
            value = round(value) if isinstance(parameter, Integer) else value
            visit.handle([{"set": {key: f"{parameter.express(value, units):.4g}"}}])
    again = reopened(visit)
    assert not again.messages
    visit.settle()
    again.settle()
    assert again.slots["main"].split("<section")[0] == visit.slots["main"].split("<section")[0]
    assert again.window()["query"] == visit.window()["query"]


def test_a_bad_value_falls_back_with_a_note_and_the_rest_is_kept():
    visit = Visit({"k": "<b>lots", "method": "odlpds", "limit": "5", "page": "nowhere", "kk": "1"})
    assert visit.state.scenario == cwd.Scenario.of(method="odlpds", limit=5)
    said = visit.slots["messages"]
    assert all(word in said for word in ("&lt;b&gt;lots", "nowhere", "kk"))
    assert "<b>" not in said


def test_values_that_fit_only_together_survive_a_bad_neighbour():
    visit = Visit({"butt_min": "50", "butt_max": "60", "slope": "400"})
    assert visit.state.scenario == cwd.Scenario.of(butt_min=50, butt_max=60)


def test_an_oversized_link_opens_without_the_value_that_made_it_so():
    visit = Visit({"cell": "0.001", "k": "80"})
    assert visit.state.scenario == cwd.Scenario.of(k=80)
    assert "limit" in visit.slots["messages"]


def test_own_stems_come_back_for_their_browser_alone():
    logs = cwd.Logs(x=[500, 520], y=900, angle=0, length=5, butt_diameter=0.3, top_diameter=0.1)
    visit = Visit()
    visit.use(cwd.Scenario.of(logs, k=70, cell=0.25))
    assert reopened(visit, visit.uploads.token).state.scenario == visit.state.scenario
    stranger = reopened(visit)
    stranger.settle()
    assert stranger.state.scenario.own is None
    assert stranger.state.scenario.method.k == 70
    assert "cannot carry" in stranger.slots["messages"]
