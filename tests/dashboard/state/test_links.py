"""The address holds the whole state."""

from urllib.parse import parse_qsl

import numpy as np
import pytest

import cwdcore as cwd
from cwdcore.methods import METHODS
from cwdcore.parameters import Bounded, Choice, Integer
from dashboard.session.session import Session


def reopened(session, token=""):
    return Session(dict(parse_qsl(session.window()["query"])), token)


def test_the_published_link_opens():
    session = Session(dict(parse_qsl("method=odlpds&k=50&limit=3&taper=4&slope=20")))
    assert not session.messages
    assert session.state.scenario == cwd.Scenario.of(method="odlpds", taper=4, slope=20)


@pytest.mark.parametrize("units", ["metric", "us"])
@pytest.mark.parametrize("method", METHODS)
def test_a_link_restores_whatever_the_controls_set(method, units):
    rng = np.random.default_rng(list(METHODS).index(method))
    session = Session({"method": method, "units": units, "count": "10"})
    assert not session.messages
    for key in rng.choice(sorted(session.state.controls.keys() - {"page", "stems", "method"}), 8):
        parameter, _ = session.state.controls.get(key, (None, None))
        if isinstance(parameter, Choice):
            session.handle([{"set": {key: rng.choice(list(parameter.choices))}}])
        elif isinstance(parameter, Bounded) and parameter.span:
            value = rng.uniform(*parameter.span)
            value = round(value) if isinstance(parameter, Integer) else value
            session.handle([{"set": {key: f"{parameter.express(value, units):.4g}"}}])
    again = reopened(session)
    assert not again.messages
    session.settle()
    again.settle()
    assert again.slots["main"].split("<section")[0] == session.slots["main"].split("<section")[0]
    assert again.window()["query"] == session.window()["query"]


def test_a_bad_value_falls_back_with_a_note_and_the_rest_is_kept():
    session = Session(
        {"k": "<b>lots", "method": "odlpds", "limit": "5", "page": "nowhere", "kk": "1"}
    )
    assert session.state.scenario == cwd.Scenario.of(method="odlpds", limit=5)
    said = session.slots["messages"]
    assert all(word in said for word in ("&lt;b&gt;lots", "nowhere", "kk"))
    assert "<b>" not in said


def test_values_that_fit_only_together_survive_a_bad_neighbour():
    session = Session({"butt_min": "50", "butt_max": "60", "slope": "400"})
    assert session.state.scenario == cwd.Scenario.of(butt_min=50, butt_max=60)


def test_an_oversized_link_opens_without_the_value_that_made_it_so():
    session = Session({"cell": "0.001", "k": "80"})
    assert session.state.scenario == cwd.Scenario.of(k=80)
    assert "limit" in session.slots["messages"]


def test_own_stems_come_back_for_their_browser_alone():
    logs = cwd.Logs(x=[500, 520], y=900, angle=0, length=5, butt_diameter=0.3, top_diameter=0.1)
    session = Session()
    session.use(cwd.Scenario.of(logs, k=70, cell=0.25))
    assert reopened(session, session.uploads.token).state.scenario == session.state.scenario
    stranger = reopened(session)
    stranger.settle()
    assert stranger.state.scenario.own is None
    assert stranger.state.scenario.method.k == 70
    assert "cannot carry" in stranger.slots["messages"]
