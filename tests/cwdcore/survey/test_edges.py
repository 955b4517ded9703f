import numpy as np
import pytest
import shapely

import cwdcore as cwd
from cwdcore.survey.edges import EDGE, fold
from tests.cwdcore.shapes import DEFAULTS, WORKED_LOG, label, scattered, unbiased


def assert_near_the_truth(surface, within):
    chance = 4 * surface.sd / np.sqrt(surface.grid.size) if surface.design.method.random else 0
    assert abs(surface.mean - surface.truth) < within * surface.truth + chance


def fine(width, height, method, slope=0):
    return cwd.Tract(width, height, 0.1 if method.stripe_axis is None else 0.025, slope)


@pytest.mark.parametrize("slope", [0, 30])
@pytest.mark.parametrize("method", DEFAULTS, ids=label)
def test_mirage_brings_the_mean_back_to_the_truth(method, slope):
    method, stems = unbiased(method), scattered(method.kind, 12, seed=slope, side=8, margin=0)
    tract = fine(8, 8, method, slope)
    lost, folded = (
        cwd.sampling_surface(stems, tract, method, edge=edge, correction="per_log")
        for edge in ("none", "mirage")
    )
    assert lost.mean < 0.97 * lost.truth
    assert_near_the_truth(folded, 0.01)
    assert (folded.bias, folded.bounds) == (0, tract.bounds)


def along_one_side(kind):
    """Stems that touch the south side of a 60 m by 30 m tract, far from its corners."""
    stems = scattered(kind, 12, seed=7)
    return stems.replace(x=stems.x + 15, y=stems.y - stems.ends()[..., 1].min(axis=1) + 0.113)


@pytest.mark.parametrize("method", [m for m in map(unbiased, DEFAULTS) if m.symmetric], ids=label)
def test_walkthrough_does_too_away_from_corners(method):
    stems, tract = along_one_side(method.kind), fine(60, 30, method)
    assert cwd.sampling_surface(stems, tract, method, edge="none").bias < -0.03
    surface = cwd.sampling_surface(stems, tract, method, edge="walkthrough")
    assert_near_the_truth(surface, 0.015)
    assert (surface.bias, surface.design.notes()) == (0, [])


@pytest.mark.parametrize("name", ["pds", "sausage", "prs"])
def test_with_no_rule_the_loss_is_the_area_outside(name):
    logs, tract = scattered("logs", side=12, margin=0), cwd.Tract(12, 12, 0.05)
    surface = cwd.sampling_surface(logs, tract, cwd.method(name), edge="none")
    zones = surface.zones()
    inside = shapely.area(shapely.clip_by_rect(zones, *tract.bounds)) / shapely.area(zones)
    assert surface.mean == pytest.approx(inside @ logs.amount("volume"), rel=0.003)
    assert surface.bias_causes == {"the edge": pytest.approx(surface.mean / surface.truth, 0.003)}


def test_walkthrough_stays_low_in_a_corner():
    tree = cwd.Trees(x=1, y=1, dbh=0.3, height=20)
    surface = cwd.sampling_surface(
        tree, cwd.Tract(20, 20, 0.05), cwd.method("plot"), edge="walkthrough"
    )
    zone = shapely.Point(1, 1).buffer(5, quad_segs=256)
    kept = zone & (shapely.box(0, 0, 20, 20) | shapely.box(-18, -18, 2, 2))
    assert surface.mean / surface.truth == pytest.approx(kept.area / zone.area, rel=0.003)
    assert surface.bias == pytest.approx(kept.area / zone.area - 1, abs=0.003)


@pytest.mark.parametrize(
    "method", [cwd.method("chainsaw"), cwd.method("lis2", shape="Y")], ids=label
)
def test_walkthrough_owns_up_to_lopsided_zones(method):
    surface = cwd.sampling_surface(
        along_one_side("logs"), cwd.Tract(60, 30, 0.1), method, edge="walkthrough"
    )
    assert "only approximate" in surface.notes[0]
    assert abs(surface.grid_error) < 0.005


def test_stems_outside_the_tract_are_mentioned():
    for edge, note in (("walkthrough", "needs stems inside"), ("none", "reaching off the tract")):
        surface = cwd.sampling_surface(WORKED_LOG, cwd.Tract(22, 40), cwd.method("pds"), edge=edge)
        assert note in surface.notes[0]


def test_the_buffer_grows_by_whole_cells_and_only_where_needed():
    tree, tract = cwd.Trees(x=1.2, y=18, dbh=0.3, height=20), cwd.Tract(20, 20)
    surface = cwd.sampling_surface(tree, tract, cwd.method("plot", radius=5), "density")
    assert surface.bounds == (-4, 0, 20, 23)
    assert surface.max == pytest.approx(24 * 23 / (25 * np.pi))
    assert surface.mean == pytest.approx(1, abs=0.01)


def test_a_cell_keeps_its_draws_when_the_buffer_grows():
    logs, method = along_one_side("logs"), cwd.method("lis2", direction="random")
    grown, plain = (
        cwd.sampling_surface(logs, cwd.Tract(60, 30), method, edge=edge)
        for edge in ("buffer", "none")
    )
    assert grown.grid.first_row < 0
    np.testing.assert_allclose(grown.values[-60:] / grown.grid.area, plain.values / 1800)


def test_mirage_folds_a_zone_far_larger_than_the_tract():
    tree = cwd.Trees(x=1, y=1.5, dbh=0.3, height=20)
    surface = cwd.sampling_surface(
        tree, cwd.Tract(3, 2, 0.25), cwd.method("plot", radius=20), edge="mirage"
    )
    assert surface.mean == pytest.approx(surface.truth, rel=0.002)
    assert surface.tally_at(0.125, 1.875).value == pytest.approx(surface.values[-1, 0])


def test_a_mistyped_coordinate_does_not_swamp_a_mirage_tally():
    logs = WORKED_LOG.replace(x=[20, 5e7], y=[20, 6e8], id=None)
    surface = cwd.sampling_surface(logs, cwd.Tract(40, 40), cwd.method("pds"), edge="mirage")
    assert surface.tally_at(20.25, 20.25).value == pytest.approx(surface.values[40, 40])


def test_folding():
    assert fold(np.arange(-4, 8), 3).tolist() == [2, 2, 1, 0, 0, 1, 2, 2, 1, 0, 0, 1]


@pytest.mark.parametrize("edge", list(EDGE.choices))
@pytest.mark.parametrize("name", ["standup", "sausage", "prs", "dlpds", "plot", "hls"])
def test_what_misses_take_beside_an_edge_is_real_bias_and_not_grid_error(name, edge):
    method = cwd.method(name, **({"radius": 5} if name == "standup" else {}))
    stems = scattered(method.kind, 12, seed=3, side=12, margin=0)
    surface = cwd.sampling_surface(stems, cwd.Tract(12, 12, 0.05), method, edge=edge, visibility=2)
    chance = 4 * surface.sd / np.sqrt(surface.grid.size) / surface.truth
    assert surface.bias < -0.05
    assert abs(surface.grid_error) < 0.001 + chance
