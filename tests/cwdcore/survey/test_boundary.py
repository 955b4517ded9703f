"""Edge rules, populations and settings on tracts of any shape."""

import json

import numpy as np
import pytest
import shapely

import cwdcore as cwd
from cwdcore.files import scenario_file
from cwdcore.methods.logs.lines.base import Crossing
from tests.cwdcore.shapes import (
    DEFAULTS,
    VARIANTS,
    as_shapely,
    concave,
    label,
    placed_on,
    scattered,
    unbiased,
)


def on_the_concave_tract(method, edge, slope=0, cell=0.08):
    tract = concave(16, cell, slope)
    stems = placed_on(tract, scattered(method.kind, 6, seed=4, side=16, margin=0))
    return cwd.sampling_surface(stems, tract, method, edge=edge, correction="per_log")


def chance(surface):
    random = surface.design.method.random
    return 4 * surface.sd / np.sqrt(surface.grid.size) / surface.truth if random else 0


@pytest.mark.parametrize("method", VARIANTS, ids=label)
def test_weights_take_nothing_from_any_method(method):
    # A log that lies nearly along a fixed line has a zone only a few cells wide.
    thin = isinstance(method, Crossing) and not method.random
    surface = on_the_concave_tract(method, "weights", cell=0.04 if thin else 0.08)
    assert "the edge" not in surface.bias_causes
    assert abs(surface.grid_error) < 0.015 + chance(surface)


@pytest.mark.parametrize("method", [unbiased(m) for m in DEFAULTS], ids=label)
def test_a_buffer_and_weights_give_the_truth_on_a_slope_and_no_rule_falls_short(method):
    buffered, weighed, plain = (
        on_the_concave_tract(method, edge, 25) for edge in ("buffer", "weights", "none")
    )
    for surface in (buffered, weighed):
        assert surface.bias == pytest.approx(0, abs=1e-9)
        assert abs(surface.grid_error) < 0.015 + chance(surface)
    assert plain.bias < -0.05
    assert abs(plain.grid_error) < 0.015 + chance(plain)


@pytest.mark.parametrize("name", ["pds", "sausage", "prs", "trs", "lis1", "hps", "hls"])
@pytest.mark.parametrize("boundary", ["pond", "rectangle"])
def test_the_weight_of_an_even_zone_is_the_share_of_its_area_inside(name, boundary):
    scenario = cwd.Scenario.of(method=name, boundary=boundary, edge="weights", margin=0)
    surface = scenario.surface()
    zones = np.array(surface.zones())
    inside = shapely.area(zones & as_shapely(scenario.tract)) / shapely.area(zones)
    errors = surface.design.weight - inside
    assert inside.min() < 0.9 or (name, boundary) == ("trs", "rectangle")
    assert np.abs(errors).max() < 0.02
    assert abs(errors.mean()) < 0.001


@pytest.mark.parametrize("angle", [45, 90, 120, 180, 270])
def test_under_walkthrough_a_stem_at_a_corner_counts_by_its_angle(angle):
    turn = np.radians(np.linspace(0, angle, 12) + 7)
    tract = cwd.Tract.within([(0, 0), *(9 * np.array([np.cos(turn), np.sin(turn)]).T)], 0.04)
    tree = cwd.Trees(x=0, y=0, dbh=0.3, height=20)
    surface = cwd.sampling_surface(tree, tract, cwd.method("plot"), edge="walkthrough")
    share = min(1, 2 * angle / 360)
    assert surface.mean / surface.truth == pytest.approx(share, abs=0.003)
    assert surface.bias + 1 == pytest.approx(share, abs=0.003)


def test_mirage_is_refused_unless_the_boundary_is_a_rectangle():
    with pytest.raises(cwd.InputError, match="exact on rectangles alone"):
        cwd.Scenario.of(boundary="ell", edge="mirage").surface()
    logs, method = scattered("logs", side=12, margin=0), cwd.method("pds")
    boxed, plain = (
        cwd.sampling_surface(logs, tract, method, edge="mirage")
        for tract in (cwd.Tract.within(shapely.box(0, 0, 12, 12)), cwd.Tract(12, 12))
    )
    np.testing.assert_array_equal(boxed.values, plain.values)


def test_statistics_are_those_of_the_points_inside():
    scenario = cwd.Scenario.of(method="pds", boundary="pond", edge="none")
    surface, tract = scenario.surface(), scenario.tract
    x, y = surface.grid.points(np.arange(surface.values.size))
    values = surface.values.ravel()[tract.polygon.holds(x, y)]
    assert (surface.mean, surface.sd) == pytest.approx((values.mean(), values.std(ddof=1)))
    assert surface.nonzero[0] / (as_shapely(tract).area / 10_000) == pytest.approx(100)
    with pytest.raises(cwd.InputError, match="outside the boundary"):
        surface.tally_at(42, 45)


@pytest.mark.parametrize("settings", [{}, {"margin": 0}, {"clusters": 3}, {"stems": "trees"}])
@pytest.mark.parametrize("boundary", ["pond", "stream", "triangle"])
def test_synthetic_stems_lie_inside_and_clear_of_the_margin(boundary, settings):
    scenario = cwd.Scenario.of(boundary=boundary, count=300, **settings)
    stems, shape = scenario.stems, as_shapely(scenario.tract)
    assert len(stems) == 300
    assert shapely.contains_xy(shape, *stems.ends().T).all()
    assert not shapely.intersects(shape.boundary, shapely.linestrings(stems.ends())).any()
    gaps = shapely.distance(shape.boundary, shapely.points(stems.x, stems.y))
    assert gaps.min() >= scenario.source.margin - 1e-9


def test_synthetic_stems_are_spread_evenly_and_hold_still():
    scenario = cwd.Scenario.of(stems="trees", boundary="ell", margin=0, count=5000)
    stems, share = scenario.stems, 45 * 55 / scenario.tract.area
    assert (stems.y > 45).mean() == pytest.approx(share, abs=4 * np.sqrt(0.25 / 5000))
    np.testing.assert_array_equal(scenario.change(count=50, cell=2).stems.x, stems.x[:50])


def test_a_margin_that_leaves_no_room_is_refused():
    with pytest.raises(cwd.InputError, match="margin of 30 m leaves no room"):
        cwd.Scenario.of(boundary="stream", margin=30).surface()


def test_mapped_stems_outside_are_left_out_of_the_truth():
    trees = cwd.Trees(x=[10, 80, 0], y=[10, 80, 20], dbh=0.3, height=20)
    scenario = cwd.Scenario.of(trees, boundary="ell", attribute="density")
    direct = cwd.sampling_surface(trees, scenario.tract, scenario.method, "density")
    for surface in (scenario.surface(), direct):
        assert (surface.truth, surface.notes) == (2, ["Left out: 1 tree outside the boundary."])
    with pytest.raises(cwd.InputError, match="None of the 3 trees is inside"):
        scenario.change(boundary="200,0_300,0_200,90").surface()


def test_corners_are_in_the_units_given_and_any_cell_fits():
    settings = {"boundary": "0,0 660,0 0,660", "cell": 7}
    scenario = cwd.Scenario.from_settings(settings, units="us")
    assert scenario.tract.area == pytest.approx(5 * 4046.8564224)
    assert scenario.differences("us")["boundary"] == "0,0_660,0_0,660"
    assert "tract_width" not in scenario.differences()
    assert scenario.change_in("us", {"cell": 3}).tract.area == scenario.tract.area


@pytest.mark.parametrize(
    "settings", [{"boundary": "0,0_90.5,3_40,77"}, {"edge": "weights"}, {"crs": "EPSG:32633"}]
)
def test_a_scenario_file_that_needs_it_is_version_2(settings):
    scenario = cwd.Scenario.of(**settings)
    text = scenario_file.dumps(scenario)
    assert json.loads(text)["version"] == 2
    assert scenario_file.loads(text).scenario == scenario
