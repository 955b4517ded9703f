import json
import pickle
from itertools import product

import numpy as np
import pytest

import cwdcore as cwd
from cwdcore import InputError, Scenario
from cwdcore.methods import METHODS
from cwdcore.parameters import Bounded, Choice, Switch
from cwdcore.survey.scenario import all_parameters

FAR_LOGS = cwd.Logs(
    x=[5010, 5180], y=[7010, 7040], angle=30, length=6, butt_diameter=0.3, top_diameter=0.1
)


def test_the_default_is_the_papers_scene():
    scenario = Scenario.of()
    assert scenario.method == cwd.method("dlpds", selection="volume", k=50, limit=3)
    assert (len(scenario.stems), scenario.tract) == (100, cwd.Tract(100, 100, 0.5))
    assert scenario.differences() == {"method": "dlpds"}


def test_its_surface_is_the_one_from_the_function():
    scenario = Scenario.of(method="lis2", direction="random", slope=20, edge="mirage", seed=5)
    direct = cwd.sampling_surface(
        scenario.stems,
        cwd.Tract(slope=20),
        cwd.method("lis2", direction="random"),
        edge="mirage",
        rng=5,
    )
    np.testing.assert_array_equal(scenario.surface().values, direct.values)


def test_taper_keeps_every_log_in_its_place_with_its_ends():
    mixed = Scenario.of()
    cones = mixed.change(taper=2)
    assert cones.stems == mixed.stems.replace(taper=2)
    assert cones.change(taper="mixed").stems == mixed.stems


def test_any_method_can_follow_any_other():
    for before, after in product(METHODS, repeat=2):
        start = Scenario.of(method=before, attribute="carbon", slope=10, count=7)
        assert start.change(method=after) == Scenario.of(
            method=after, attribute="carbon", slope=10, count=7
        )


@pytest.mark.parametrize(
    ("start", "changes", "expected"),
    [
        ({"k": 80, "limit": 2}, {"method": "odlpds"}, {"k": 80, "limit": 2}),
        ({"k": 80, "limit": 2}, {"method": "dls"}, {"limit": 2}),
        ({"k": 80, "limit": 2}, {"selection": "coverage_area"}, {"k": 12, "limit": 2}),
        ({"k": 80}, {"selection": "coverage_area", "k": 9}, {"k": 9}),
        ({"selection": "surface_area", "k": 7}, {"limit": 1}, {"k": 7, "limit": 1}),
        ({"selection": "surface_area", "k": 7}, {"method": "pds"}, {"k": 7}),
        ({"selection": "surface_area", "k": 7}, {"method": "lids"}, {"k": 100}),
        ({"method": "prs", "angle": 30}, {"method": "trs"}, {"angle": 30}),
        ({"method": "prs", "angle": 30}, {"method": "vls"}, {"angle": 70}),
        ({"method": "lis1", "direction": "random"}, {"method": "lids"}, {"direction": "random"}),
        ({"method": "lis1", "direction": "random"}, {"method": "trs"}, {"direction": "0"}),
        ({"method": "lis1", "direction": "random"}, {"method": "hls"}, {"direction": 0}),
        (
            {"attribute": "length", "slope": 9},
            {"stems": "trees"},
            {"method": "hps", "attribute": "volume", "slope": 9},
        ),
        ({"method": "hps", "attribute": "density"}, {"method": "chs"}, {"attribute": "volume"}),
    ],
)
def test_a_change_keeps_what_still_means_the_same(start, changes, expected):
    settings = Scenario.of(**start).change(**changes).settings()
    assert {key: settings[key] for key in expected} == expected


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"radius": 3}, "radius does not apply to “Perpendicular, with a limit”"),
        ({"limt": 3}, "Did you mean 'limit'"),
        ({"method": "pdss"}, "Did you mean 'pds'"),
        ({"k": -1}, "k must be a number"),
        ({"stems": "trees", "method": "pds"}, "“Perpendicular distance” samples logs"),
        ({"attribute": "basal_area"}, "cannot estimate"),
        ({"butt_min": 50}, "cannot exceed butt_max"),
        ({"cell": 0.3}, "does not divide"),
    ],
)
def test_refusals_are_the_same_when_made_and_when_changed(settings, message):
    with pytest.raises(InputError, match=message):
        Scenario.of(**settings)
    with pytest.raises(InputError, match=message):
        Scenario.of().change(**settings)


def test_own_stems_bring_a_tract_and_stay_through_changes():
    scenario = Scenario.of(FAR_LOGS).change(method="prs", slope=10)
    assert scenario.stems is FAR_LOGS
    assert scenario.tract.holds(FAR_LOGS.x, FAR_LOGS.y).all()
    with pytest.raises(InputError, match=r"count does not apply to “Gauge at .*” on your own logs"):
        scenario.change(count=5)
    with pytest.raises(InputError, match=r"Prism point .* samples trees"):
        Scenario.of(FAR_LOGS, method="hps")
    trees = scenario.change(stems="trees")
    assert (trees.own, trees.tract.bounds) == (None, (0, 0, 100, 100))


def test_a_standard_tract_chosen_for_own_stems_survives_the_round_trip():
    scenario = Scenario.of(FAR_LOGS, tract_width=100, tract_x=0, edge="none")
    assert Scenario.from_settings(scenario.differences(), FAR_LOGS) == scenario


def _any_value(parameter, rng):
    if isinstance(parameter, Choice):
        return str(rng.choice(list(parameter.choices)))
    if isinstance(parameter, Switch):
        return not parameter.default
    if parameter.key == "crs":
        return "local:12.5,60"
    assert isinstance(parameter, Bounded)
    low, high = parameter.span or (-50, 50)
    return round(low + parameter.step * rng.integers((high - low) / parameter.step + 1), 6)


def test_a_random_walk_sets_what_it_asks_and_round_trips():
    rng, scenario, moves = np.random.default_rng(0), Scenario.of(), 0
    for _ in range(400):
        offered = scenario.parameters()
        assert offered.keys() <= all_parameters().keys()
        key = "method" if rng.random() < 0.2 else str(rng.choice(list(offered)))
        value = _any_value(offered[key], rng)
        try:
            scenario = scenario.change(**{key: value})
        except InputError:
            continue
        moves += 1
        assert scenario.settings()[key] == value
        assert scenario.change() == scenario == pickle.loads(pickle.dumps(scenario))
        assert Scenario.from_settings(json.loads(json.dumps(scenario.settings()))) == scenario
        for units in ("metric", "us"):
            link = {key: str(value) for key, value in scenario.differences(units).items()}
            again = Scenario.from_settings(link, units=units)
            assert again.differences() == scenario.differences()
    assert moves > 300
