"""Bitterlich sampling with each tree's volume estimated from a few cuts."""

import numpy as np
import pytest

import cwdcore as cwd
from cwdcore.survey.point import pairs_at

TREES = cwd.Trees(x=[18, 22], y=[20, 21], dbh=[0.3, 0.45], height=[14, 28], taper=[2, 5])
TRACT = cwd.Tract(40, 40, cell=0.2)


def surface(attribute="volume", stems=TREES, **settings):
    return cwd.sampling_surface(stems, TRACT, cwd.method("hps", **settings), attribute)


@pytest.mark.parametrize("attribute", ["volume", "carbon"])
@pytest.mark.parametrize(
    "settings",
    [
        {"subsample": "cavalieri"},
        {"subsample": "cavalieri_area"},
        *(
            {"subsample": name, "antithetic": antithetic, "cuts": 3}
            for name in ("crude", "importance", "control")
            for antithetic in (False, True)
        ),
    ],
)
def test_random_subsamples_add_noise_but_no_bias(attribute, settings):
    known, cut = surface(attribute), surface(attribute, **settings)
    noise = (cut.values - known.values)[known.values > 0]
    assert cut.design.method.random
    assert cut.bias == 0
    assert cut.covered == known.covered
    assert abs(noise.mean()) < 4 * noise.std() / np.sqrt(noise.size)


@pytest.mark.parametrize(("name", "ratio"), [("huber", 0.75), ("smalian", 1.5), ("newton", 1)])
def test_the_bias_of_a_sectional_formula_on_cones_is_declared(name, ratio):
    cones = TREES.replace(taper=2)
    cut = surface(stems=cones, subsample=name, cuts=1)
    assert not cut.design.method.random
    assert cut.values == pytest.approx(ratio * surface(stems=cones).values)
    assert cut.bias == pytest.approx(ratio - 1)


@pytest.mark.parametrize("name", ["importance", "control"])
def test_a_perfect_proxy_gives_the_known_volume(name):
    alike = TREES.replace(taper=3)
    cut = surface(stems=alike, subsample=name, proxy_taper=3)
    assert cut.values == pytest.approx(surface(stems=alike).values)


@pytest.mark.parametrize("attribute", ["basal_area", "density", "height"])
def test_other_attributes_need_no_cuts(attribute):
    cut = surface(attribute, subsample="smalian")
    assert np.array_equal(cut.values, surface(attribute).values)
    assert cut.bias == 0


def test_the_sighted_cuts_give_the_points_value_with_a_proxy_through_dbh():
    cut = surface(subsample="control", cuts=3)
    design, point = cut.design, (20.1, 20.1)
    sightings = design.method.sightings(design.layout, design.probe(pairs_at(design, *point)))
    t = 1 - np.array([sighting.height for sighting in sightings]) / TREES.height
    proxy = TREES.replace(taper=4)
    gap = np.pi / 4 * np.mean(TREES.diameter(t) ** 2 - proxy.diameter(t) ** 2, axis=0)
    volumes = proxy.amount("volume") + TREES.height * gap
    by_hand = 4 * np.sum(volumes / TREES.amount("basal_area")) * design.grid.area / 10_000
    assert cut.tally_at(*point).value == pytest.approx(by_hand)
    assert cut.values[100, 100] == pytest.approx(by_hand)


@pytest.mark.parametrize("name", ["newton", "cavalieri", "control"])
def test_a_point_that_tallies_nothing(name):
    assert surface(subsample=name).tally_at(1, 1).value == 0


@pytest.mark.parametrize(
    ("name", "keys"),
    [
        ("none", []),
        ("huber", ["cuts"]),
        ("crude", ["cuts", "antithetic"]),
        ("control", ["cuts", "antithetic", "proxy_taper"]),
    ],
)
def test_only_parameters_with_an_effect_are_offered(name, keys):
    offered = [p.key for p in cwd.method("hps", subsample=name).parameters()]
    assert offered == ["baf", "subsample", *keys]
