import numpy as np
import pytest
import shapely

import cwdcore as cwd
from cwdcore.stems.synthetic import LogRecipe
from tests.cwdcore.shapes import WORKED_LOG, scattered

TRACT = cwd.Tract(40, 40, 0.1)


@pytest.mark.parametrize("shape", ["straight", "L", "X", "Y"])
@pytest.mark.parametrize("direction", [25, "random"])
def test_the_tally_counts_where_the_drawn_transect_crosses_needles(shape, direction):
    logs = scattered("logs", count=15, seed=5)
    method = cwd.method("lis2", transect=16, shape=shape, direction=direction)
    surface = cwd.sampling_surface(logs, cwd.Tract(30, 30), method, "length")
    needles, total = shapely.linestrings(logs.ends()), 0
    for x, y in np.random.default_rng(0).uniform(8, 22, (25, 2)):
        tally = surface.tally_at(x, y)
        legs = shapely.linestrings(tally.gear)
        assert shapely.length(legs).sum() == pytest.approx(16)
        crossed = np.nonzero(shapely.intersects(needles[:, None], legs))[0]
        assert [term.stem for term in tally.terms] == crossed.tolist()
        assert tally.value == pytest.approx(crossed.size * np.pi * tally.area / 32)
        for term in tally.terms:
            assert shapely.distance(legs, shapely.Point(term.foot)).min() < 1e-9
        total += crossed.size
    assert total > 25


@pytest.mark.parametrize("name", ["lis1", "lis2", "lids"])
@pytest.mark.parametrize("angle", [20, 55, 100])
def test_a_fixed_line_expects_half_pi_times_the_sine(name, angle):
    surface = cwd.sampling_surface(
        WORKED_LOG.replace(angle=angle + 13), TRACT, cwd.method(name, direction=13)
    )
    ratio = np.pi / 2 * np.sin(np.radians(angle))
    assert surface.mean / surface.truth == pytest.approx(ratio, rel=0.005)
    assert surface.bias == pytest.approx(ratio - 1)


@pytest.mark.parametrize("angle", [1, 20, 90])
def test_kaiser_needs_no_random_direction_even_for_a_log_that_nearly_follows_the_line(angle):
    log = WORKED_LOG.replace(y=10, angle=angle + 13)
    tract = cwd.Tract(40, 20, 0.02)
    surface = cwd.sampling_surface(log, tract, cwd.method("kaiser", direction=13))
    assert (surface.mean / surface.truth, surface.bias) == (pytest.approx(1, abs=0.005), 0)


def test_a_log_parallel_to_the_line_is_never_crossed():
    on_a_row = WORKED_LOG.replace(y=20.25, angle=180)
    surface = cwd.sampling_surface(on_a_row, cwd.Tract(40, 40), cwd.method("kaiser"))
    assert (surface.covered, surface.bias_causes) == (0, {"logs parallel to the line": 0})
    assert surface.zones()[0].area < 1e-9


@pytest.mark.parametrize(
    ("model", "volume"),
    [
        ("cone", np.pi * 10 * (0.5**2 + 0.5 * 0.1 + 0.1**2) / 12),
        ("paraboloid", np.pi / 4 * 10 * (0.5**2 + 0.1**2) / 2),
    ],
)
def test_an_assumed_shape_adds_its_own_bias(model, volume):
    method = cwd.method("lis1", model=model, direction="random")
    surface = cwd.sampling_surface(WORKED_LOG, TRACT, method)
    assert surface.expected == pytest.approx(volume)
    assert set(surface.bias_causes) <= {"the assumed shape"}


@pytest.mark.parametrize("attribute", ["length", "coverage_area", "surface_area", "biomass"])
def test_an_assumed_paraboloid_has_a_cross_section_that_is_linear(attribute):
    diameters = np.sqrt(0.1**2 + (0.5**2 - 0.1**2) * (np.arange(10_000) + 0.5) / 10_000)
    per_metre = {
        "length": 1,
        "coverage_area": diameters,
        "surface_area": np.pi * diameters,
        "biomass": 400 * np.pi / 4 * diameters**2,
    }
    summed = 10 * np.mean(per_metre[attribute])
    assert WORKED_LOG.assumed(attribute, "paraboloid") == pytest.approx([summed])


def test_assumed_paraboloids_fall_short_of_the_standard_logs():
    surface = cwd.Scenario.of(method="lis1", model="paraboloid", direction="random").surface()
    assert surface.bias == pytest.approx(-0.114, abs=5e-4)


class TestNorthSouthMix:
    """Williams et al. (2005): an east-west line meets too many logs that lie north-south."""

    LOGS = LogRecipe(count=20_000, orientation="north_south").build((0, 0, 400, 400), 0)

    def ratio(self, name, **parameters):
        method = cwd.method(name, **parameters)
        surface = cwd.sampling_surface(self.LOGS, cwd.Tract(400, 400, 1), method, "surface_area")
        return surface.mean / surface.truth, surface.expected / surface.truth

    def test_the_expectation_over_the_mix_is_133_9_per_cent(self):
        shares = (np.arange(600) + 0.5) / 600, (np.arange(400) + 0.5) / 400
        quantiles = WORKED_LOG.replace(angle=[*(81 + 9 * shares[0]), *(90 * shares[1])], id=None)
        surface = cwd.sampling_surface(quantiles, cwd.Tract(40, 40, 1), cwd.method("lis2"))
        assert round(100 * surface.expected / surface.truth, 1) == 133.9

    @pytest.mark.parametrize("name", ["lis1", "lis2"])
    def test_a_fixed_line_overestimates(self, name):
        # One draw of 20,000 logs has a standard error of about 0.004.
        assert self.ratio(name, direction=0) == pytest.approx((1.339, 1.339), abs=0.012)

    @pytest.mark.parametrize(
        ("name", "parameters"),
        [("kaiser", {}), ("lis2", {"direction": "random"}), ("pds", {"selection": "surface_area"})],
    )
    def test_these_stay_unbiased(self, name, parameters):
        assert self.ratio(name, **parameters) == (pytest.approx(1, abs=0.012), 1)
