"""Explore's sentence on the last move. As in a lesson, its words are claims that must hold."""

import re

import pytest
from markupsafe import Markup

import cwdcore as cwd
from cwdcore.methods import METHODS
from cwdcore.parameters import Bounded
from cwdcore.survey.zones import zone_areas
from dashboard.lessons.arithmetic import holds
from dashboard.session.session import Session
from tests import leaks

SCENE = {"count": "12", "tract_width": "60", "tract_height": "60", "cell": "1"}
CLAIMS = {
    "enlarged the zones|their zones grew": ["zones > before.zones"],
    "shrank the zones|their zones shrank": ["zones < before.zones"],
    "left the zones the same size|zones kept their size": ["zones == before.zones"],
    "more often but for less each time": [
        "tally > before.tally",
        "expected / tally < before.expected / before.tally",
    ],
    "less often but for more each time": [
        "tally < before.tally",
        "expected / tally > before.expected / before.tally",
    ],
    "changed the estimates in them": ["abs(sd - before.sd) > 0"],
    "changed nothing|neither their zones nor this total": [
        "zones == before.zones",
        "mean == before.mean",
        "sd == before.sd",
    ],
    "no zone reaches that far": ["search <= limit", "before.search <= before.limit"],
    "limit already cuts every zone off": ["zones == 2 * limit * length"],
    "fuller": ["volume > before.volume"],
    "slimmer": ["volume < before.volume"],
    "the truth rose": ["truth > before.truth"],
    "the truth fell": ["truth < before.truth"],
    "the spread rose": ["sd > before.sd"],
    "the spread fell": ["sd < before.sd"],
    "the formula assumes flat ground": ["abs(zones / flat_zones - 1) > 0"],
    "slope causes no bias": ["abs(slope_bias) < 0.0005"],
    "no longer biased": ["abs(bias) < 0.0005 <= abs(before.bias)"],
    r"takes ([\d.]+) % off": ["abs(100 * slope_bias + {0}) <= 0.05"],
    r"adds ([\d.]+) % to": ["abs(100 * slope_bias - {0}) <= 0.05"],
    r"is now ([\d.]+) % too low": ["abs(100 * bias + {0}) <= 0.05"],
    r"is now ([\d.]+) % too high": ["abs(100 * bias - {0}) <= 0.05"],
    r"([\d.]+) % of points now count": ["abs(100 * covered - {0}) <= 0.05"],
    r"the spread is still ([\d.]+)": ["abs(sd - {0}) <= 0.005 * sd >= abs(before.sd - {0})"],
    r"the spread \w+ from ([\d.]+) ?\S* to ([\d.]+)": [
        "abs(before.sd - {0}) <= 0.005 * before.sd",
        "abs(sd - {1}) <= 0.005 * sd",
    ],
    r"the truth \w+ from ([\d.]+) ?\S* to ([\d.]+)": [
        "abs(before.truth - {0}) <= 0.005 * before.truth",
        "abs(truth - {1}) <= 0.005 * truth",
    ],
}


def zones(scenario):
    design = scenario.design()
    return zone_areas(design).sum()


def number(scenario, name):
    """Worked out afresh, and the slope's part by comparing with flat ground."""
    if name in ("zones", "flat_zones"):
        return zones(scenario if name == "zones" else scenario.change(slope=0))
    if name == "tally":
        return zones(scenario) / scenario.design().grid.area
    if name in ("volume", "length"):
        return scenario.stems.total(name)
    if name == "limit":
        return scenario.method.limit
    surface = scenario.surface()
    if name == "slope_bias":
        return surface.expected / scenario.change(slope=0).surface().expected - 1
    if name == "covered":
        return (surface.sampled > 0).mean()
    return surface.longest_search if name == "search" else getattr(surface, name)


def sentence(session):
    words = re.search(r'<span role="status"[^>]*>(.*?)</span>', session.slots["main"])[1]
    return Markup(words).unescape().replace("\xa0", " ")


def check(session, **changes):
    """Make a move, test every claim of its sentence, and return that."""
    before = session.state.scenario
    session.handle([{"set": {key: str(value) for key, value in changes.items()}}])
    session.settle()
    assert not session.messages
    after, words = session.state.scenario, sentence(session)

    def read(name):
        return number(before if "." in name else after, name.removeprefix("before."))

    plain = re.sub(r"(?<=\d),(?=\d)|(?<=\d)\.$", "", words)
    found = [(re.search(pattern, plain), claims) for pattern, claims in CLAIMS.items()]
    made = [claim.format(*match.groups()) for match, claims in found if match for claim in claims]
    assert len(made) >= 2, words
    assert [claim for claim in made if not holds(claim, read)] == [], words
    assert words.count(". ") == 0
    return words


def sliders(session):
    """Each slider of the method, the taper and the slope, with two places on its track."""
    scenario = session.state.scenario
    keys = [p.key for p in scenario.method.parameters() if isinstance(p, Bounded)]
    keys += ["taper", "slope"] if scenario.method.feels_slope else ["taper"]
    for key in keys:
        low, high = session.state.controls[key][0].span
        yield key, low + 0.8 * (high - low), low + 0.55 * (high - low)


@pytest.mark.parametrize("method", METHODS)
def test_every_claim_holds_for_every_slider(method):
    session = Session({**SCENE, "method": method})
    for key, high, low in sliders(session):
        assert check(session, **{key: high}).startswith(("Raising", "Setting"))
        assert check(session, **{key: low}).startswith("Lowering")


@pytest.mark.parametrize(
    ("query", "move", "words"),
    [
        ({}, {"k": 80}, "enlarged the zones, so logs are counted more often but for less"),
        ({"limit": "9"}, {"limit": 10}, "changed nothing, because no zone reaches that far"),
        ({}, {"slope": 20}, "the formula assumes flat ground, so that takes 6.0 % off"),
        ({"correction": "per_log"}, {"slope": 20}, "with the correction the slope causes no bias"),
        ({"procedure": "level", "correction": "mean"}, {"slope": 40}, "even when corrected"),
        ({"method": "hps", "procedure": "level"}, {"slope": 20}, "the same size on the map"),
        ({"method": "hps", "attribute": "basal_area"}, {"taper": 2}, "neither their zones nor"),
        ({"attribute": "length", "taper": "2"}, {"taper": 8}, "fuller, their zones grew"),
        ({}, {"visibility": 1}, "too low, because of missed logs"),
        ({"visibility": "1"}, {"visibility": "clear"}, "no longer biased"),
        ({}, {"method": "prs"}, "Choosing “"),
        ({}, {"count": 20}, "changed the logs, so the truth rose"),
        ({}, {"stem_length": 12}, "The forest has changed"),
    ],
)
def test_it_gives_the_reason(query, move, words):
    assert words in check(Session({**SCENE, **query}), **move)


def test_it_says_when_the_limit_leaves_k_nothing_to_do():
    logs = cwd.Logs(x=[20, 40], y=30, angle=0, length=8, butt_diameter=0.4, top_diameter=0.3)
    session = Session()
    session.use(cwd.Scenario.of(logs))
    session.redraw()
    assert "because the distance limit already cuts every zone off" in check(session, k=90)


def test_a_whole_drag_is_one_move_and_is_spoken_when_it_ends():
    session, start = Session(), cwd.Scenario.of().surface()
    assert "Move a slider" in session.slots["main"]
    for k in (120, 90, 70):
        session.handle([{"set": {"k": str(k)}, "dragging": True}])
        assert 'role="status" aria-busy="true"' in session.slots["main"]
    session.handle([{"set": {"k": "70"}}])
    assert 'role="status" aria-busy="false"' in session.slots["main"]
    words = sentence(session)
    assert words.startswith("Raising the zone factor K to 70")
    assert f"from {start.sd:.1f} m³" in words
    session.handle([{"set": {"at_x": "50", "at_y": "50"}}])
    assert sentence(session) == words
    session.handle([{"act": "reset"}])
    assert "Move a slider" in session.slots["main"]


def test_it_speaks_in_the_units_shown():
    session = Session({"units": "us"})
    session.handle([{"set": {"limit": "15"}}])
    sd = cwd.Scenario.of(limit=15 * 0.3048).surface().sd / 0.3048**3
    assert "to 15 ft " in sentence(session)
    assert sentence(session).endswith(f"to {sd:,.0f} ft³.")


@pytest.mark.parametrize("method", ["dlpds", "lis2", "cylinder"])
def test_it_keeps_a_hidden_truth(method):
    session = Session({**SCENE, "method": method, "hide_truth": "true"})
    for key, high, _ in sliders(session):
        words, surface = check(session, **{key: high}), session.state.scenario.surface()
        assert not re.search("bias|mean|too |each time", words)
        said = [amount for amount in leaks.amounts(words) if amount.unit == "m³"]
        assert not [a for a in said if abs(a.value - surface.truth) <= a.slack]
