import numpy as np
import pytest
import shapely

import cwdcore as cwd
from cwdcore.papers.stahl2002 import DESIGNS, SLOPES, TABLES, entry
from cwdcore.survey.zones import needles
from tests.cwdcore.shapes import DEFAULTS, WORKED_LOG, label, scattered, unbiased

SLOPED = [method for method in DEFAULTS if method.feels_slope]


def fan(count=36, side=30):
    """Equal logs in evenly spaced directions."""
    x, y = np.random.default_rng(0).uniform(side / 2 - 2, side / 2 + 2, (2, count))
    return WORKED_LOG.replace(x=x, y=y, angle=np.arange(count) * 180 / count, length=6, id=None)


def simulated(stems, tract, method, **rules):
    surface = cwd.sampling_surface(stems, tract, method, **rules)
    return surface.mean / surface.truth


GROUPS = [
    pytest.param(*design, id=f"{table}-{group}")
    for table, groups in DESIGNS.items()
    for group, design in groups.items()
]


@pytest.mark.parametrize("slope", SLOPES)
@pytest.mark.parametrize(("name", "procedure", "angle"), GROUPS)
def test_surfaces_show_the_same_ratio_as_the_tables(name, procedure, angle, slope):
    method = cwd.method(name, angle=angle)
    # A surface has one direction of line, where the tables average over all of them.
    for line in [{"direction": 0}, {"direction": 90}] if method.name == "trs" else [{}]:
        tract = cwd.Tract(30, 30, 0.05 if line else 0.2, slope)
        found = simulated(fan(), tract, method.replace(**line), procedure=procedure)
        ratio = cwd.slope_ratio(method, slope, procedure, **line)
        assert found == pytest.approx(ratio.mean, abs=0.003)


@pytest.mark.parametrize("angle", [30, 45, 60, 90])
def test_table_3_from_the_widths_of_polygons_in_every_direction(angle):
    def widths(slope):
        method = cwd.method("prs", angle=angle)
        zones = cwd.sampling_surface(fan(90), cwd.Tract(30, 30, 2, slope), method).zones()
        lines = np.radians(np.arange(0, 180, 2))
        normals = [-np.sin(lines), np.cos(lines)]
        return np.array([np.ptp(shapely.get_coordinates(z) @ normals, axis=0) for z in zones])

    ratios = widths(45) / widths(0)
    ours = [value.median for value in entry(TABLES[2], f"v = {angle}°", 45)]
    assert (ratios.mean(), ratios.min(), ratios.max()) == pytest.approx(ours, abs=0.001)


def test_a_transect_relascope_can_overestimate():
    method = cwd.method("trs", angle=30, direction=90)
    assert simulated(WORKED_LOG.replace(angle=35), cwd.Tract(40, 40, 0.05, 45), method) > 1.07


@pytest.mark.parametrize("procedure", ["ground", "level"])
def test_per_log_also_corrects_a_line_of_fixed_direction(procedure):
    method, tract = cwd.method("kaiser", direction=140), cwd.Tract(40, 40, 0.1, 40)
    log = WORKED_LOG.replace(angle=63)
    assert simulated(log, tract, method, procedure=procedure) < 0.85
    corrected = simulated(log, tract, method, procedure=procedure, correction="per_log")
    assert corrected == pytest.approx(1, abs=0.005)


@pytest.mark.parametrize("procedure", ["ground", "level"])
@pytest.mark.parametrize("direction", [0, 90])
def test_a_stripe_is_as_wide_as_the_point_relascopes_zone(direction, procedure):
    def widths(method):
        surface = cwd.sampling_surface(
            fan(), cwd.Tract(30, 30, slope=40), method, procedure=procedure
        )
        west, south, east, north = shapely.bounds(surface.zones()).T
        return east - west if direction else north - south

    np.testing.assert_allclose(
        widths(cwd.method("trs", direction=direction)), widths(cwd.method("prs")), rtol=1e-4
    )


def test_on_the_ground_the_gauge_sees_the_log_in_three_dimensions():
    tract, log = cwd.Tract(40, 40, slope=35), WORKED_LOG.replace(angle=50)
    surface = cwd.sampling_surface(log, tract, cwd.method("prs"))

    def lifted(x, y):
        return np.stack([x, y, y * np.tan(np.radians(35))], axis=-1)

    butt, top = lifted(*needles(surface.design)[0].T)
    assert np.linalg.norm(top - butt) == pytest.approx(10)
    points = lifted(*surface.grid.points(np.arange(surface.grid.size)))
    sights = [(end - points) / np.linalg.norm(end - points, axis=1)[:, None] for end in (butt, top)]
    fills = (sights[0] * sights[1]).sum(axis=1) <= np.cos(np.radians(45))
    np.testing.assert_array_equal(surface.values.ravel() > 0, fills)


@pytest.mark.parametrize(
    ("name", "power"), [("prs", 2), ("trs", 1), ("lis2", 1), ("dlpds", 1), ("standup", 0)]
)
def test_held_level_the_ratio_is_a_power_of_the_logs_inclination(name, power):
    ratio = cwd.slope_ratio(name, 30, "level")
    assert (ratio.min, ratio.max) == pytest.approx((np.cos(np.radians(30)) ** power, 1))


@pytest.mark.parametrize("procedure", ["ground", "level"])
@pytest.mark.parametrize("method", SLOPED, ids=label)
def test_the_bias_is_as_predicted_and_per_log_removes_it(method, procedure):
    method, stems = unbiased(method), scattered(method.kind, count=10, seed=6)
    tract = cwd.Tract(30, 30, 0.1 if method.stripe_axis is None else 0.025, slope=40)
    for correction in ("none", "per_log"):
        surface = cwd.sampling_surface(
            stems, tract, method, procedure=procedure, correction=correction
        )
        chance = 4 * surface.sd / np.sqrt(surface.grid.size) if method.random else 0
        assert abs(surface.mean - surface.expected) < 0.005 * surface.truth + chance
        if correction == "per_log":
            assert surface.bias == 0
        elif procedure == "ground" and method.stripe_axis is None:
            assert surface.bias == pytest.approx(np.cos(np.radians(40)) - 1)


@pytest.mark.parametrize("name", ["prs", "pds", "sausage", "trs"])
def test_mean_suits_random_directions_and_minimax_the_worst(name):
    def bias(logs, correction):
        tract, method = cwd.Tract(30, 30, slope=40), cwd.method(name)
        return cwd.sampling_surface(
            logs, tract, method, procedure="level", correction=correction
        ).bias

    assert bias(fan(), "none") < -0.05
    assert bias(fan(), "mean") == pytest.approx(0, abs=1e-6)
    along, uphill = (bias(fan().replace(angle=angle), "minimax") for angle in (0, 90))
    assert along == pytest.approx(-uphill)
    assert 0 < along <= max(abs(bias(fan().replace(angle=angle), "mean")) for angle in (0, 90))


def test_each_of_many_sausages_is_corrected_for_its_own_length():
    scenario = cwd.Scenario.of(
        method="sausage", count=2500, slope=30, procedure="level", correction="mean"
    )
    design = scenario.design()
    for i in (0, 1200, 2499):
        ratio = cwd.slope_ratio("sausage", 30, "level", length=design.stems.length[i])
        assert design.divisor[i] == pytest.approx(ratio.mean)


@pytest.mark.parametrize(
    ("settings", "note"),
    [
        ({"method": "vls"}, "slope is left out"),
        ({"method": "minowa", "correction": "mean"}, "slope is left out"),
        ({"method": "standup", "procedure": "level"}, "needs no correction"),
        ({"method": "hps", "procedure": "level"}, "needs no correction"),
    ],
)
def test_it_is_said_where_slope_means_nothing(settings, note):
    surface = cwd.Scenario.of(slope=30, **settings).surface()
    assert surface.bias == 0
    assert note in surface.notes[0]


def test_a_slight_slope_is_still_a_slope():
    surface = cwd.Scenario.of(slope=0.1).surface()
    assert (list(surface.bias_causes), surface.notes) == (["slope"], [])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("prs", 90), "slope must be a number from 0° to 85°"),
        (("prs", 10, "sideways"), "Unknown procedure"),
        ((None, 10), "Unknown method"),
    ],
)
def test_refusals(arguments, message):
    with pytest.raises(cwd.InputError, match=message):
        cwd.slope_ratio(*arguments)
