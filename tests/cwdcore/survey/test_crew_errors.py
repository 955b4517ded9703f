"""Crews' errors: worked values, and surfaces that come out where `expected` says."""

import numpy as np
import pytest

import cwdcore as cwd
from cwdcore.survey.crew_errors import CAUSES
from cwdcore.tallies.estimates import estimate_tally
from cwdcore.tallies.sheets import random_points, simulated_tally
from tests.cwdcore.shapes import DEFAULTS, SHAPES, concave, label, placed_on, scattered, unbiased

CYLINDER = cwd.Logs(x=15.02, y=15.03, angle=20, length=8, butt_diameter=0.3, top_diameter=0.3)
FORK = cwd.Logs.from_limbs(
    butt_x=[10, 14, 14],
    butt_y=15,
    top_x=[14, 17, 16],
    top_y=[15, 19, 13.5],
    butt_diameter=[0.3, 0.2, 0.1],
    top_diameter=[0.3, 0.2, 0.1],
)
TREE = cwd.Trees(x=15.02, y=15.03, dbh=0.4, height=20)
EVERY_ERROR = {
    "diameter_error": 15,
    "distance_error": 12,
    "tape_to_bark": True,
    "sunken_reading": "mean",
    "forget_cosine": True,
    "forget_branches": True,
}


def chance(surface):
    return 4 * surface.sd / np.sqrt(surface.grid.size) / surface.truth * surface.design.random


def normal_mean(power, sd):
    z = np.linspace(-6, 6, 2001)
    return np.average((1 + sd * z) ** power, weights=np.exp(-(z**2) / 2))


@pytest.mark.parametrize(
    ("stems", "name", "attribute", "errors", "ratio"),
    [
        (CYLINDER, "pds", "volume", {"diameter_error": 20}, 1.04),
        (CYLINDER, "sausage", "volume", {"diameter_error": 20}, 1.04),
        (CYLINDER, "dlmcs", "coverage_area", {"diameter_error": 20}, 1),
        (TREE, "plot", "basal_area", {"diameter_error": 20}, 1.04),
        (TREE, "hps", "basal_area", {"diameter_error": 20}, 1),
        (TREE, "hps", "density", {"diameter_error": 10}, normal_mean(-2, 0.1)),
        (CYLINDER, "pds", "volume", {"distance_error": 10}, normal_mean(-1, 0.1)),
        (CYLINDER, "chainsaw", "volume", {"distance_error": 10}, normal_mean(-2, 0.1)),
        (TREE, "plot", "density", {"distance_error": 10}, normal_mean(-2, 0.1)),
        (CYLINDER, "pds", "volume", {"tape_to_bark": True}, 1.0424),
        (CYLINDER, "dls", "volume", {"tape_to_bark": True}, 3.15 / 3),
        (TREE, "plot", "volume", {"tape_to_bark": True}, (5.2 / 5) ** 2),
        (CYLINDER.replace(depth_ratio=0.5), "pds", "volume", {"sunken_reading": "width"}, 2),
        (CYLINDER.replace(depth_ratio=0.5), "dls", "volume", {"sunken_reading": "mean"}, 1.125),
        (FORK, "dlmcs", "volume", {"forget_cosine": True}, 0.865),
        (CYLINDER.replace(tilt=30), "pds", "volume", {"forget_cosine": True}, np.sqrt(0.75)),
        (FORK, "pds", "volume", {"forget_branches": True}, 1 - 2.5 * np.pi / 400 / 0.459458),
    ],
    ids=lambda value: next(iter(value)) if isinstance(value, dict) else None,
)
def test_worked_values(stems, name, attribute, errors, ratio):
    surface = cwd.sampling_surface(
        stems, cwd.Tract(30, 30, 0.05), cwd.method(name), attribute, **errors
    )
    assert surface.expected / surface.truth == pytest.approx(
        ratio, abs=5e-4 if ratio == 0.865 else 5e-5
    )
    assert list(surface.bias_causes) == [CAUSES[key] for key in errors if ratio != 1]
    assert abs(surface.grid_error) < 0.003 + chance(surface)


@pytest.mark.parametrize(
    ("method", "edge"),
    [(unbiased(method), "buffer") for method in DEFAULTS]
    + [
        (cwd.method(name), edge)
        for name in ("pds", "plot")
        for edge in ("weights", "walkthrough", "none")
    ],
    ids=label,
)
def test_with_every_error_at_once_the_mean_is_what_is_expected(method, edge):
    stems = scattered(method.kind, 8, seed=5, side=20, margin=0)
    if method.kind == "logs" and edge == "buffer":
        stems = SHAPES["logs"]["everything"](stems)
    tract = concave(20, 0.08, slope=20)
    surface = cwd.sampling_surface(placed_on(tract, stems), tract, method, edge=edge, **EVERY_ERROR)
    assert abs(surface.grid_error) < 0.008 + chance(surface)
    cell = surface.values.argmax()
    (x,), (y,) = surface.grid.points(np.array([cell]))
    assert surface.tally_at(x, y).value == pytest.approx(surface.max)


def test_many_stems_are_misread_as_few_are():
    scenario = cwd.Scenario.of(method="pds", count=1500, diameter_error=20, tape_to_bark=True)
    surface = scenario.surface()
    assert surface.bias_causes["misread diameters"] == pytest.approx(1.04)
    assert abs(surface.grid_error) < 0.005
    cell = surface.grid.nearest(50.25, 50.25)
    assert surface.tally_at(50.25, 50.25).value == pytest.approx(surface.values.flat[cell])


def test_an_error_that_has_no_chance_changes_nothing_and_says_why():
    plain = cwd.Scenario.of(method="lis2")
    erring = plain.change(tape_to_bark=True, forget_branches=True).surface()
    np.testing.assert_array_equal(erring.values, plain.surface().values)
    assert erring.notes == [
        "There is no bias from forgotten branches here: no log has a branch.",
        "There is no bias from taping to the bark here: “Line, at the crossing” tapes no "
        "distance to a stem.",
    ]


@pytest.mark.parametrize("name", ["pds", "opds", "dlmcs", "sausage", "lis2", "hps"])
def test_a_simulated_sheet_holds_what_the_crew_misread(name):
    scenario = cwd.Scenario.of(
        method=name, boundary="pond", edge="weights", margin=0, diameter_error=20, distance_error=10
    )
    surface = scenario.surface()
    points = random_points(surface.design, 40)
    estimate = estimate_tally(simulated_tally(surface.design, points)).estimates["volume"]
    values = [surface.tally_at(*point).value for point in points]
    assert estimate.mean == pytest.approx(np.mean(values) / scenario.tract.hectares, rel=1e-6)
