import numpy as np
import pytest
from scipy.special import erf
from scipy.stats import kstest

import cwdcore as cwd
from cwdcore.methods import METHODS
from cwdcore.survey import design, pairs
from cwdcore.survey.draws import cell_uniforms
from cwdcore.survey.edges import EDGE
from tests.cwdcore.shapes import DEFAULTS, WORKED_LOG, label, scattered

PDS = cwd.method("pds")


def test_the_figures_are_those_of_the_values():
    surface = cwd.Scenario.of(method="pds").surface()
    values = surface.values
    assert (surface.mean, surface.sd) == pytest.approx((values.mean(), values.std(ddof=1)))
    assert (surface.max, surface.covered) == (values.max(), np.count_nonzero(values))
    np.testing.assert_array_equal(surface.nonzero, np.sort(values[values > 0]))
    assert surface.tally == pytest.approx(surface.mean / 100)
    assert surface.bias + surface.grid_error == pytest.approx(surface.mean / surface.truth - 1)
    assert not values.flags.writeable


def test_negative_estimates_count_like_any_other():
    poor_proxy = {"subsample": "control", "cuts": 1, "taper": 10, "proxy_taper": 1}
    surface = cwd.Scenario.of(method="hps", count=20, **poor_proxy).surface()
    assert surface.nonzero[0] < 0
    assert surface.nonzero.size == surface.covered
    assert surface.nonzero.sum() / surface.grid.size == pytest.approx(surface.mean)


def test_row_zero_is_the_lowest_y():
    tree = cwd.Trees(x=107.5, y=-47.5, dbh=0.3, height=20)
    surface = cwd.sampling_surface(
        tree, cwd.Tract(10, 5, 1, x=100, y=-50), cwd.method("plot", radius=0.4)
    )
    assert (surface.values.shape, np.argwhere(surface.values).tolist()) == ((5, 10), [[2, 7]])


def test_map_coordinates_in_the_millions_lose_nothing():
    logs = scattered("logs")
    far = logs.replace(x=logs.x + 512_340, y=logs.y + 6_712_340)
    tract = cwd.Tract(30, 30, x=512_340, y=6_712_340)
    np.testing.assert_allclose(
        cwd.sampling_surface(far, tract, cwd.method("odlpds")).values,
        cwd.sampling_surface(logs, cwd.Tract(30, 30), cwd.method("odlpds")).values,
        rtol=1e-6,
    )


@pytest.mark.parametrize("method", DEFAULTS, ids=label)
def test_chunks_make_no_difference(method, monkeypatch):
    stems, tract = scattered(method.kind, side=20, margin=0), cwd.Tract(20, 20, slope=25)

    def surfaces():
        rules = {"procedure": "level", "correction": "per_log", "visibility": 5}
        return [
            cwd.sampling_surface(stems, tract, method, edge=edge, **rules).values
            for edge in EDGE.choices
        ]

    at_once = surfaces()
    monkeypatch.setattr(pairs, "CHUNK", 300)
    monkeypatch.setattr(design, "_FEW_STEMS", 0)
    for chunked, whole in zip(surfaces(), at_once, strict=True):
        np.testing.assert_allclose(chunked, whole)


@pytest.mark.parametrize("edge", EDGE.choices)
@pytest.mark.parametrize("direction", [0, 90])
def test_stripes_copied_from_one_cell_equal_those_probed_in_every_cell(direction, edge):
    logs, method = scattered("logs", side=20, margin=0), cwd.method("trs", direction=direction)
    copied, probed = (
        cwd.sampling_surface(logs, cwd.Tract(30, 20), method, edge=edge, visibility=visibility)
        for visibility in (None, 1e6)
    )
    np.testing.assert_allclose(copied.values, probed.values)
    assert (copied.tally, copied.expected) == pytest.approx((probed.tally, probed.expected))


def test_the_seed_decides_the_draws():
    def values(rng):
        method = cwd.method("lis2", direction="random")
        return cwd.sampling_surface(WORKED_LOG, cwd.Tract(40, 40), method, rng=rng).values.tobytes()

    assert values(1) == values(1) != values(2)
    assert values(np.random.default_rng(1)) == values(np.random.default_rng(1))


def test_draws_are_uniform_and_unrelated():
    row, column = np.divmod(np.arange(40_000), 200)
    draws = [
        cell_uniforms(0, 0, row, column),
        cell_uniforms(1, 0, row, column),
        cell_uniforms(0, 1, row, column),
        cell_uniforms(0, -1, row, column),
        cell_uniforms(0, 0, row - 1, column),
        cell_uniforms(0, 0, row, column - 1),
        cell_uniforms(0, 0, row, column, 0 * row),
        cell_uniforms(0, 0, row, column, 0 * row + 1),
    ]
    assert min(kstest(draw, "uniform").pvalue for draw in draws) > 1e-4
    assert np.abs(np.corrcoef(draws) - np.eye(8)).max() < 4 / 200


def test_missed_logs_take_the_half_normal_share():
    surface = cwd.sampling_surface(
        WORKED_LOG.replace(angle=20),
        cwd.Tract(40, 40, 0.05),
        cwd.method("dls", limit=6),
        visibility=3,
    )
    share = np.sqrt(np.pi / 2) * 3 / 6 * erf(6 / 3 / np.sqrt(2))
    assert surface.bias_causes == {"missed logs": pytest.approx(share, rel=1e-3)}
    assert surface.mean / surface.truth == pytest.approx(share, rel=0.01)
    assert surface.longest_search == pytest.approx(6)


def test_progress_rises_and_can_stop_the_job():
    scenario, shares = cwd.Scenario.of(cell=0.1), []
    scenario.surface(shares.append)
    assert shares == sorted(shares)
    assert shares[0] < 0.5 < shares[-1] <= 1
    with pytest.raises(ZeroDivisionError):
        scenario.surface(lambda share: 1 / 0)


def test_ten_thousand_logs_on_four_million_cells_fit():
    surface = cwd.Scenario.of(count=10_000, tract_width=1000, tract_height=1000).surface()
    assert surface.values.shape == (2000, 2000)
    assert surface.mean == pytest.approx(surface.truth, rel=0.002)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"method": cwd.method("pds", k=1e6), "tract": cwd.Tract(cell=0.1)}, "log-cell pairs"),
        ({"stems": WORKED_LOG.replace(x=5e6)}, "check that the stems lie on the tract"),
        ({"method": cwd.method("hps")}, "Prism point .* samples trees, but these are logs"),
        ({"method": "psd"}, "Unknown method"),
        ({"tract": (100, 100)}, "Expected a Tract"),
        ({"stems": "logs.csv"}, "Expected Logs or Trees"),
        ({"attribute": "height"}, "“Perpendicular distance” cannot estimate the attribute height"),
        ({"attribute": "volum"}, "Did you mean 'volume'"),
        ({"edge": "wrap"}, "Unknown edge"),
        ({"correction": "all"}, "Unknown correction"),
        ({"visibility": 0}, "visibility must be a number"),
        ({"rng": 1.5}, "A seed is a whole number"),
    ],
)
def test_refusals(arguments, message):
    with pytest.raises(cwd.InputError, match=message):
        cwd.sampling_surface(
            **{"stems": WORKED_LOG, "tract": cwd.Tract(), "method": PDS} | arguments
        )


@pytest.mark.parametrize("point", [(-1, 20), (20, 40), (np.nan, 20)])
def test_a_point_off_the_sampled_area_is_refused(point):
    with pytest.raises(cwd.InputError, match="outside the sampled area"):
        cwd.sampling_surface(WORKED_LOG, cwd.Tract(40, 40), PDS).tally_at(*point)


@pytest.mark.parametrize("name", METHODS)
def test_the_longest_search_is_that_of_all_the_outlines(name):
    surface = cwd.Scenario.of(method=name, count=1200, cell=5, slope=20).surface()
    method, layout = surface.design.method, surface.design.layout
    rings = method.outline(layout, 33)
    longest = max(method.distance(layout, *ring, np.arange(1200)).max() for ring in rings)
    assert surface.longest_search == pytest.approx(longest, rel=1e-9)


def test_an_sd_that_finer_cells_move_is_mostly_named_and_a_steady_one_seldom():
    moved, steady = [], []
    for name in ("pds", "dlpds", "opds", "sausage", "prs", "cprs", "lis2", "lids"):
        for attribute in ("volume", "density"):
            for seed in range(3):
                scenario = cwd.Scenario.of(method=name, attribute=attribute, seed=seed)
                surface, fine = scenario.surface(), scenario.change(cell=0.1).surface()
                named = any("has not settled" in note for note in surface.notes)
                if abs(surface.sd / fine.sd - 1) > 0.05:
                    moved.append(named)
                elif abs(surface.sd / fine.sd - 1) < 0.02:
                    steady.append(named)
    assert np.mean(moved) > 0.75
    assert np.mean(steady) < 0.2
