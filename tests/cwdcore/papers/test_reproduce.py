import numpy as np
import pytest

import cwdcore as cwd
from cwdcore.papers import gove2012, gove2013, gove2013_zones, lynch2018, surfaces, williams2005
from cwdcore.papers.printed import CHANCE, LABELS, SLIP, UNEXPLAINED, CheckedValue
from cwdcore.papers.reproduce import PAPERS, reproduce


@pytest.fixture(scope="module")
def results():
    return reproduce(populations=2)


def printed(*tables):
    return {key: float(text) for table in tables for key, text in table.entries()}


def _gove2013(population):
    for selection, surface in gove2013.table_surfaces(population):
        table = gove2013.TABLE_6 if selection == "volume" else gove2013.TABLE_7
        yield table, surface.design.method.name.upper(), surface


def _gove2012(population):
    return ((gove2012.TABLE_3, *found) for found in gove2012.table_surfaces(population))


@pytest.mark.parametrize(("paper", "rows"), [(gove2013, _gove2013), (gove2012, _gove2012)])
def test_twelve_look_alikes_give_the_sd_and_covered_cells_within_15_per_cent(paper, rows):
    theirs, ratios = printed(*paper.PAPER.tables), []
    for index in range(12):
        for table, row, surface in rows(paper.POPULATION.scenario(index)):
            if surface.attribute in ("volume", "coverage_area"):
                ratios.append(surface.sd / theirs[table.name, LABELS[surface.attribute], row, "SD"])
                cells = theirs[table.name, LABELS["volume"], row, "Cells covered"]
                ratios.append(surface.covered / cells)
    assert len(ratios) >= 12 * 16
    assert np.abs(np.array(ratios) - 1).max() <= 0.15


@pytest.mark.parametrize(
    ("paper", "settings", "covered", "sd"),
    [(gove2013, {"method": "pds"}, 6049, 46.7), (gove2012, gove2012.DESIGNS["DLS"], 4893, 48.5)],
)
def test_the_printed_sd_and_cells_are_within_the_look_alikes_spread(paper, settings, covered, sd):
    found = [paper.POPULATION.scenario(i).change(**settings).surface() for i in range(30)]
    assert min(s.covered for s in found) < covered < max(s.covered for s in found)
    assert min(s.sd for s in found) < sd < max(s.sd for s in found)


def test_the_widest_zones_of_gove_2013_stay_inside_the_tract():
    for index in range(5):
        widest = gove2013.POPULATION.scenario(index).change(method="pds", count=50, k=100)
        assert widest.design().grid.bounds == (0, 0, 100, 100)


def test_each_slip_is_named_and_its_other_reading_fits(results):
    for name, count in (("gove2013", 2), ("williams2005", 9), ("lynch2018", 6)):
        result = results[name]
        slips = [e for e in result.compare() if e.known and e.known.kind == SLIP]
        assert any(e.cause == e.known for e in slips)
        (reread,) = (table for table in result.paper.tables if table.repeats)
        entries = result.compare(reread)
        assert len(entries) >= count
        assert not [e.key for e in entries if e.cause and e.cause.kind != CHANCE.kind]


def test_shapes_that_run_to_the_uncut_tip_give_the_printed_means():
    mean_log = cwd.Logs(x=0, y=0, angle=0, length=10.7, butt_diameter=0.32, top_diameter=0.1)
    found = [williams2005.to_the_tip(mean_log, model)[0] for model in ("cone", "paraboloid")]
    assert found == pytest.approx([7.17, 8.64], abs=0.005)


@pytest.mark.parametrize(("power", "rmse"), [(4 / 3, 4.28), (2, 5.24)])
def test_a_step_of_0_0375_gives_lynchs_printed_errors(power, rmse):
    estimates = lynch2018.by_step(0.0375, power, (np.arange(10_000) + 0.5) / 10_000)
    assert estimates.mean() == pytest.approx(0.589 * 30 / (power + 1), rel=1e-6)
    # The printed figures come from 10,493 trials, which leaves a standard error of 0.5 %.
    assert 100 * estimates.std() / estimates.mean() == pytest.approx(rmse, rel=0.01)


def test_chance_is_blamed_for_nearly_every_honest_miss_and_never_for_a_gross_one():
    draws = np.random.default_rng(0).normal(0, 1, (2000, 31))
    causes = [CheckedValue((), f"{row[0]:.4f}", row[1:]).cause for row in draws]
    assert 90 < causes.count(CHANCE) < 170  # 2 in 31 fall outside
    assert len(causes) - causes.count(CHANCE) - causes.count(None) <= 6  # 1 in 1,000
    assert CheckedValue((), "8.0", draws[0]).cause.kind == UNEXPLAINED


@pytest.mark.parametrize(
    ("paper", "table"),
    [(gove2013, gove2013.TABLE_6), (gove2013, gove2013.TABLE_7), (gove2012, gove2012.TABLE_3)],
)
def test_each_printed_bias_follows_from_its_printed_estimate(paper, table):
    totals = {**paper.POPULATION.totals, "density": paper.POPULATION.settings["count"]}
    theirs = printed(table)
    for attribute, total in totals.items():
        for row in table.rows[LABELS[attribute]]:
            estimate, bias = (
                theirs[table.name, LABELS[attribute], row, c] for c in table.columns[:2]
            )
            rounding = 100 * 0.01 / total + 0.011
            assert 100 * (estimate / total - 1) == pytest.approx(bias, abs=rounding)


def test_every_printed_value_has_one_of_ours_from_every_run(results):
    assert list(results) == list(PAPERS)
    for result in results.values():
        assert result.runs == (2 if result.paper.runs else 1)
        for table in result.paper.tables:
            entries = result.compare(table)
            assert entries
            assert all(e.values.shape == (result.runs,) for e in entries)
            assert all(np.isfinite(e.values).all() for e in entries)


def test_an_entry_is_what_its_seed_gives_through_the_public_names(results):
    result = results["gove2013"]
    logs = cwd.Scenario.of(margin=15, seed=result.seeds[1]).stems
    method = cwd.method("hdlpds", selection="coverage_area", k=12, limit=3)
    surface = cwd.sampling_surface(logs, cwd.Tract(100, 100), method, "length")
    ours = [result.values["Table 7", "Length (m)", "HDLPDS", c][1] for c in surfaces.COLUMNS]
    assert ours[:1] + ours[2:] == [surface.mean, surface.sd, surface.max, surface.covered]


def test_figures_without_chance_round_to_the_printed_ones(results):
    entries = results["stahl2002"].compare() + results["gove2013"].compare(gove2013_zones.TABLE)
    assert len(entries) == 81
    assert not [entry.key for entry in entries if entry.outside]


def test_a_growing_limit_brings_the_limited_methods_to_the_unlimited(results):
    values = results["gove2013"].values
    for selection in gove2013.K:
        share = values["Fig. 5", selection, "dlpds"] / values["Fig. 5", selection, "pds"]
        assert (np.diff(share) > 0).all()
        assert (share[:, -1] > 0.9).all()
        for limited, free in (("dlpds", "pds"), ("odlpds", "opds")):
            near, far = (values["Fig. 4", selection, "volume", m] for m in (limited, free))
            assert (near[:, 0] > 1.3 * far[:, 0]).all()
            assert near[:, -1] == pytest.approx(far[:, -1], rel=0.05)


def test_the_distribution_of_a_count_lies_on_multiples_of_its_factor(results):
    shares = results["gove2012"].values["Fig. 5", "PDS"]
    assert shares.sum(axis=1) == pytest.approx(100)
    assert set(gove2012.BINS[1:][shares.any(axis=0)]) <= {100, 200, 300, 400, 500}


@pytest.mark.parametrize("method", ["lis1", "lis2", "pds"])
@pytest.mark.parametrize("orientation", williams2005.ORIENTATIONS)
def test_williams_methods_tally_two_logs_a_point(method, orientation):
    design = williams2005.POPULATION.scenario(0).change(method=method, orientation=orientation)
    assert williams2005.at_equal_tally(design).tally == pytest.approx(2, rel=0.01)


def test_williams_lines_overestimate_north_south_logs_and_pds_does_not(results):
    values, group = results["williams2005"].values, "Logs mostly north-south"
    row = "Table 2", group, "Mean estimate (% of truth)"
    # 133.9 % is the expectation over all populations, and one of 183 logs has an SD of 4.
    assert values[(*row, "LIS2")] == pytest.approx(133.9, abs=12)
    assert values[(*row, "PDS")] == pytest.approx(100, abs=0.3)
    cone, paraboloid = (
        values["Table 2", group, f"Assuming {shape} (%)", "LIS1"]
        for shape in ("cones", "paraboloids")
    )
    assert (cone < paraboloid).all()
    # The paper's paraboloids have 130.6/137.9 of what LIS1 finds, or the inverse of that.
    assert paraboloid / values[(*row, "LIS1")] == pytest.approx(1, abs=0.056)


@pytest.mark.parametrize(
    ("table", "exact"),
    [("Table 1", (3.85, 4.49, 5.77, 7.70)), ("Table 2", (3.85, 4.45, 5.48, 6.61))],
)
def test_lynch_tables_have_the_printed_volumes_and_the_exact_errors(results, table, exact):
    entries = [e for e in results["lynch2018"].compare() if e.key[0] == table]
    assert not any(e.outside for e in entries if e.key[-1] == "Volume (m³)")
    assert [e.median for e in entries if e.key[-1] == "RMSE (%)"] == pytest.approx(exact, rel=0.015)


def test_the_order_in_which_runs_finish_makes_no_difference(results):
    shares = []
    backwards = reproduce(
        ["lynch2018"], 2, mapper=lambda f, runs: map(f, runs[::-1]), progress=shares.append
    )
    for key, values in results["lynch2018"].values.items():
        assert (backwards["lynch2018"].values[key] == values).all()
    assert shares == [0.5, 1]


@pytest.mark.parametrize(
    ("text", "side"),
    [("1.0", ""), ("0.9", "below"), ("2.0", ""), ("2.00", "above"), ("2", ""), ("-3", "below")],
)
def test_outside_allows_for_the_printed_rounding_and_no_more(text, side):
    assert CheckedValue((), text, np.array([1.04, 1.5, 1.96])).outside == side


@pytest.mark.parametrize(
    ("arguments", "message"),
    [(("gove2031",), "gove2013"), (("",), "at least one"), (("gove2013", 10**6), "populations")],
)
def test_refusals(arguments, message):
    with pytest.raises(cwd.InputError, match=message):
        reproduce(*arguments)
