import numpy as np
import pytest

import cwdcore as cwd
from cwdcore.errors import Caution
from cwdcore.files.writing.exports import stems_csv
from cwdcore.papers import gove2012, gove2013, own_logs, surfaces, williams2005
from cwdcore.papers.reproduce import PAPERS, reproduce

LOG = cwd.Logs(x=50, y=50, angle=30, length=3, butt_diameter=0.2, top_diameter=0.1)
THICK = cwd.Scenario.of(count=30, butt_min=60, butt_max=150, margin=0).stems


def on(paper, logs, **options):
    return reproduce(paper, logs=logs, **options)[paper]


@pytest.mark.parametrize(
    ("paper", "names"),
    [
        (gove2013, {"Population", "Table 6", "Table 7", "Fig. 6"}),
        (gove2012, {"Population", "Table 3", "Table 4", "Table 5"}),
    ],
)
def test_a_look_alike_read_from_a_file_gives_that_look_alikes_values(paper, names):
    like = paper.POPULATION.scenario(1)
    logs = cwd.read_logs(stems_csv(like.stems).encode())
    own = on(paper.PAPER.name, logs, rng=like.variation.seed).values
    expected = {key: value for key, value in paper.measure(1).items() if key[0] in names}
    assert len(expected) > 200
    for key, value in expected.items():
        assert own[key][0] == pytest.approx(value, rel=1e-4, abs=1e-4), key


def test_a_look_alike_gives_williams_table():
    like = williams2005.POPULATION.scenario(0)
    own = on("williams2005", like.stems, tract=cwd.Tract(120, 120))
    expected = williams2005.measure(0)
    keys = [key for key, _ in own.paper.tables[1].entries()]
    assert len(keys) == 8
    for table, _, row, column in keys:
        theirs = expected[table, "Logs in any direction", row, column]
        assert own.values[table, "", row, column][0] == pytest.approx(theirs)


@pytest.mark.parametrize(
    ("tract", "edge"),
    [
        (cwd.Tract(100, 100, 1), "mirage"),
        (cwd.Tract.within([(0, 0), (100, 0), (90, 100), (0, 80)], 1), "weights"),
    ],
)
def test_entries_and_curves_are_those_of_surfaces_made_directly(tract, edge):
    values = on("gove2013", THICK, tract=tract).values
    k = values["K", "volume"][0]

    def direct(k, limit):
        method = cwd.method("odlpds", selection="volume", k=k, limit=limit)
        return cwd.sampling_surface(THICK, tract, method, "length", edge=edge)

    surface = direct(k, 3)
    row = [values["Table 6", "Length (m)", "ODLPDS", column][0] for column in surfaces.COLUMNS]
    assert row[:1] + row[2:] == [surface.mean, surface.sd, surface.max, surface.covered]
    rates = 100 * cwd.coverage(surface).rate
    assert values["Fig. 6", "volume", "length", "odlpds"][0] == pytest.approx(rates)
    sds = [direct(2 * k, limit).sd for limit in (2, 4, 6, 8)]
    assert values["Fig. 4", "volume", "length", "odlpds"][0].tolist() == sds


def test_k_gives_thick_logs_zones_as_wide_as_the_papers():
    k = on("gove2013", THICK).values["K", "volume"][0]
    zones = cwd.sampling_surface(THICK, cwd.Tract(), cwd.method("pds", k=k)).zones()
    width = sum(zone.area for zone in zones) / THICK.total("length")
    assert width == pytest.approx(2 * 50 * 18.31 / 525.42, rel=0.05)


def test_short_thick_logs_get_equal_effort_and_bins_that_hold_their_estimates():
    logs = cwd.Scenario.of(count=30, butt_min=150, butt_max=250, length_max=2).stems
    values = on("gove2012", logs).values
    for row in gove2012.DESIGNS:
        cells, of_dls = (values["Table 3", "Volume (m³)", r, "Cells covered"] for r in (row, "DLS"))
        assert cells == pytest.approx(of_dls, rel=0.1)
        shares, beyond = values["Fig. 5", row][0], values["Fig. 5", row, "beyond"][0]
        assert shares.sum() + beyond == pytest.approx(100)
        assert beyond <= 1
        mean = np.average(values["Fig. 5", row, "middles"][0], weights=shares)
        estimate = values["Table 3", "Volume (m³)", row, "Estimate"]
        assert mean == pytest.approx(estimate * 200**2 / cells, rel=0.05)


@pytest.mark.parametrize(
    ("logs", "left_out"),
    [
        (LOG, "Table 2"),
        (cwd.Scenario.of(count=200).stems.replace(angle=0), "Table 2"),
        (cwd.Scenario.of(crook=20, branching=1).stems, "Table 2, assumed shapes"),
    ],
)
def test_every_table_has_its_values_or_a_reason(logs, left_out):
    results = reproduce(logs=logs, tract=cwd.Tract(100, 100, 1))
    assert list(results) == list(PAPERS)
    assert left_out in results["williams2005"].left_out
    for result in results.values():
        assert result.paper.tables or result.left_out
        keys = [key for table in result.paper.tables for key, _ in table.entries()]
        assert all(np.isfinite(result.values[key]).all() for key in keys)


def test_printed_values_are_not_compared_with_other_logs():
    with pytest.raises(cwd.InputError, match="other logs"):
        on("williams2005", LOG).compare()


def test_cells_that_are_too_coarse_are_a_warning():
    def warnings(cell):
        notes = own_logs.remarks(own_logs.scene(LOG, cwd.Tract(100, 100, cell), 0))
        return [note for note in notes if isinstance(note, Caution)]

    assert "too coarse" in warnings(10)[0]
    assert not warnings(0.25)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"logs": cwd.Scenario.of(stems="trees").stems}, "Expected Logs.*not Trees"),
        ({"logs": LOG, "populations": 5}, "one population"),
        ({"logs": LOG, "papers": "stahl2002,lynch2018"}, "Nothing in stahl2002 or lynch2018"),
        ({"logs": LOG.take([0] * 5001)}, "5,001 logs are more than the limit of 5,000"),
        ({"logs": LOG, "tract": cwd.Tract(100, 100, 0.05)}, "4,000,000 cells"),
        ({"logs": LOG.take([0] * 5000), "tract": cwd.Tract(100, 100, 0.1)}, "log-cell pairs"),
        ({"logs": LOG, "tract": cwd.Tract(slope=10)}, "flat"),
        ({"logs": LOG, "tract": cwd.Tract(x=500)}, "None of the logs"),
        ({"logs": LOG, "tract": cwd.Tract(100, 100, 25)}, "no sample point tallies"),
        ({"tract": cwd.Tract()}, "none are given"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(cwd.InputError, match=message):
        reproduce(**options)
