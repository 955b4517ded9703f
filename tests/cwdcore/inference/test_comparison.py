import numpy as np
import pytest

import cwdcore as cwd
from cwdcore.inference.comparison import able_methods, compare

FAMILY = ["pds", "opds", "dlpds", "odlpds", "hdlpds"]


def test_the_standard_logs_give_gove_2013_table_6():
    rows = compare(cwd.Scenario.of(), FAMILY).rows()
    assert [row["sd"] for row in rows] == pytest.approx([46.7, 46.7, 50.4, 50.7, 50.7], rel=0.15)
    assert [row["covered"] for row in rows] == pytest.approx([6049] * 2 + [5340] * 3, rel=0.15)
    assert rows[0]["sd"] == pytest.approx(rows[1]["sd"])
    assert rows[2]["relative_efficiency"] > 1


def test_rows_agree_with_surfaces_made_one_by_one():
    scenario = cwd.Scenario.of(k=80, slope=20, attribute="length")
    rows = compare(scenario, ["pds", cwd.method("sausage", radius=4)]).rows()
    tract = cwd.Tract(slope=20)
    first, second = (
        cwd.sampling_surface(scenario.stems, tract, method, "length").values.std(ddof=1)
        for method in (cwd.method("pds", k=80), cwd.method("sausage", radius=4))
    )
    assert [row["sd"] for row in rows] == pytest.approx([first, second])
    assert rows[1]["relative_efficiency"] == pytest.approx(second / first)
    assert rows[1]["points"] == pytest.approx((second / first) ** 2)
    assert rows[1]["bias"] == pytest.approx(np.cos(np.radians(20)) - 1)
    assert [row["setting"] for row in rows] == ["K = 80/m", "R = 4 m"]


def test_equal_effort_resizes_all_but_the_first():
    result = compare(cwd.Scenario.of(), ["pds", "sausage", "prs"], equal="covered")
    first, sausage, _ = result.entries
    assert (first.match, first.scenario.method.k) == (None, 50)
    assert sausage.surface.covered == pytest.approx(first.surface.covered, rel=0.01)
    assert len(result.notes()) == 1
    assert "out of reach for prs" in result.notes()[0]


def test_another_attribute_keeps_the_designs_that_can_estimate_it():
    result = compare(cwd.Scenario.of(stems="trees"), ["hps", "chs", "plot"], equal="tally")
    basal = result.of("basal_area")
    assert [entry.label for entry in basal.entries] == ["hps", "plot"]
    assert basal.entries[1].scenario.method == result.entries[2].scenario.method
    assert basal.entries[1].surface.truth == result.entries[0].scenario.stems.total("basal_area")
    assert "chs" not in able_methods(basal.entries[0].scenario)
    with pytest.raises(cwd.InputError, match="cannot estimate"):
        result.of("coverage_area")


def test_one_method_twice_on_ones_own_logs():
    logs = cwd.Logs(x=[500, 520], y=900, angle=30, length=6, butt_diameter=0.4, top_diameter=0.2)
    result = compare(cwd.Scenario.of(logs), ["pds", cwd.method("pds", k=100)])
    assert [entry.label for entry in result.entries] == ["pds 1", "pds 2"]
    assert result.entries[1].relative_efficiency < 1


def test_no_stems_give_no_efficiency():
    rows = compare(cwd.Scenario.of(count=0), ["pds", "dls"], equal="tally").rows()
    assert [row["relative_efficiency"] for row in rows] == [None, None]


@pytest.mark.parametrize(
    ("settings", "methods", "cause"),
    [
        ({}, [], "at least one"),
        ({}, "pds", "a list"),
        ({"cell": 0.025}, FAMILY, "cells in all"),
        ({}, ["pdss"], "Did you mean 'pds'"),
        ({}, ["pds", "hps"], "Prism point .* samples trees"),
        ({"stems": "trees", "attribute": "density"}, ["chs"], "cannot estimate"),
    ],
)
def test_bad_requests_name_their_cause(settings, methods, cause):
    with pytest.raises(cwd.InputError, match=cause):
        compare(cwd.Scenario.of(**settings), methods)


@pytest.mark.parametrize("equal", [None, "covered", "tally"])
@pytest.mark.parametrize("methods", [["prs", "pds", "sausage", "lis2"], ["hps", "plot", "strip"]])
def test_methods_share_one_buffer_so_that_none_has_more_empty_points(methods, equal):
    result = compare(cwd.Scenario.of(method=methods[0], margin=2), methods, equal)
    for part in (result, result.of("density")):
        assert len({entry.surface.bounds for entry in part.entries}) == 1
    assert "buffer included" in result.buffer_note()
    first, *others = (entry.surface for entry in result.entries)
    if equal:
        efforts = [getattr(surface, equal) for surface in others]
        assert efforts == pytest.approx([getattr(first, equal)] * len(others), rel=0.01)
    assert [surface.mean for surface in others] == pytest.approx([s.expected for s in others], 0.1)


def test_stripes_are_matched_on_the_tract_alone():
    result = compare(cwd.Scenario.of(count=20, cell=1), ["trs", "sausage"], "covered")
    lines, plots = (entry.surface for entry in result.entries)
    assert lines.bounds == plots.bounds == (0, 0, 100, 100)
    assert plots.covered == pytest.approx(lines.covered, rel=0.01)
    assert "mirage" in result.of("length").buffer_note()
