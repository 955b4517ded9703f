"""Awkward stems and empty surfaces. A numpy warning is an error in these tests."""

import numpy as np
import pytest

import cwdcore as cwd
from cwdcore.inference.distribution import distribution
from cwdcore.survey.edges import EDGE
from tests.cwdcore.shapes import DEFAULTS, VARIANTS, WORKED_LOG, label, scattered, unbiased

# On 0.1 m cells these lie along rows and columns of centres, with their tips on one.
AWKWARD = {
    "logs": cwd.Logs(
        x=[10.05, 10.05, 5.35, 8.05, 12.15, 3.05, 7.05],
        y=[10.05, 10.05, 4.35, 3.05, 12.15, 15.05, 7.05],
        angle=[0, 90, 0, 180, 0, 270, 45],
        length=[4, 6, 1.4, 3.8, 0.001, 4.2, 5],
        butt_diameter=[0.3, 0.3, 0.3, 0.3, 0.3, 0.3, 1e-4],
        top_diameter=[0.3, 0, 0, 0, 0.1, 0, 0],
        taper=[2, 2, 10, 0.1, 3, 100, 1],
    ),
    "trees": cwd.Trees(
        x=[10.05, 10.05, 5.05, 15.05],
        y=[10.05, 10.05, 5.05, 5.05],
        dbh=[0.2, 0.2, 1e-4, 0.04],
        height=[20, 60, 10, 1.4],
        taper=[100, 0.1, 2, 4],
    ),
}


def assert_finite(surface):
    figures = [surface.mean, surface.sd, surface.max, surface.bias, surface.grid_error]
    assert np.isfinite([*figures, surface.tally, surface.longest_search]).all()
    assert len(surface.zones()) == len(surface.design.stems)
    assert np.isfinite(distribution(surface).shares).all()


@pytest.mark.parametrize("method", VARIANTS, ids=label)
def test_awkward_stems_on_cell_centres(method):
    stems = AWKWARD[method.kind]
    for attribute in method.attributes[:3]:
        surface = cwd.sampling_surface(stems, cwd.Tract(20, 20, 0.1), method, attribute)
        assert np.isfinite(surface.values).all()
    assert_finite(surface)
    cell = surface.grid.nearest(stems.x, stems.y)
    for value, x, y in zip(surface.values.flat[cell], *surface.grid.points(cell), strict=True):
        assert surface.tally_at(x, y).value == pytest.approx(value)


@pytest.mark.parametrize("method", DEFAULTS, ids=label)
def test_no_stems(method):
    nothing = scattered(method.kind, count=0)
    for edge in EDGE.choices:
        surface = cwd.sampling_surface(
            nothing, cwd.Tract(10, 10, slope=20), method, edge=edge, correction="mean"
        )
        assert (surface.truth, surface.mean, surface.sd, surface.covered) == (0, 0, 0, 0)
        assert surface.tally_at(5, 5).terms == []
        assert_finite(surface)


def test_zones_that_miss_every_cell():
    surface = cwd.sampling_surface(WORKED_LOG, cwd.Tract(40, 40, 2), cwd.method("pds", k=0.01))
    assert (surface.covered, surface.max, surface.bias, surface.grid_error) == (0, 0, 0, -1)
    assert_finite(surface)
    assert not cwd.coverage(surface).rate.any()


def test_a_tract_of_one_cell():
    surface = cwd.sampling_surface(WORKED_LOG, cwd.Tract(40, 40, 40), cwd.method("pds", k=50))
    assert (surface.values.tolist(), surface.sd) == ([[16]], 0)


@pytest.mark.parametrize("method", [m for m in DEFAULTS if m.kind == "logs"], ids=label)
@pytest.mark.parametrize(("top", "taper"), [(0.35, 2), (0, 1), (0, 2), (0, 10)])
def test_cylinders_and_pointed_logs_give_the_truth(method, top, taper):
    log = cwd.Logs(
        x=10.01, y=10.02, angle=37, length=5, butt_diameter=0.35, top_diameter=top, taper=taper
    )
    surface = cwd.sampling_surface(log, cwd.Tract(20, 20, 0.04), unbiased(method))
    chance = 4 * surface.sd / np.sqrt(surface.grid.size) if surface.design.method.random else 0
    assert abs(surface.mean - surface.truth) < 0.01 * surface.truth + chance


@pytest.mark.parametrize("x", [4.15, 5.05, 5.35])
def test_a_cell_on_a_pointed_tip_makes_no_spike(x):
    for length in np.arange(1, 30) / 5:
        log = cwd.Logs(
            x=x, y=5.25, angle=0, length=length, butt_diameter=0.3, top_diameter=0, taper=10
        )
        surface = cwd.sampling_surface(log, cwd.Tract(10, 10, 0.1), cwd.method("opds"), "length")
        assert surface.mean < 2 * surface.truth
