"""Tallies against textbook formulas, and against the surface's own points."""

import math

import numpy as np
import pytest
from scipy import stats

import cwdcore as cwd
from cwdcore.files.reading import read_tally
from cwdcore.files.writing.tally_exports import tally_csv, template_csv
from cwdcore.methods.registry import tally_methods
from cwdcore.tallies.estimates import estimate_tally
from cwdcore.tallies.limits import slope_factors
from cwdcore.tallies.sheets import random_points, sheet_columns, simulated_tally

DENSE = {"count": 60, "tract_width": 30, "tract_height": 30, "margin": 0, "cell": 1}


def estimate(content, name, points=None, reading=None, **parameters):
    sheet = content.replace("/ ", "\n").encode()
    return estimate_tally(
        read_tally(sheet, cwd.method(name, **parameters), **reading or {}), points
    )


@pytest.mark.parametrize(
    "settings",
    [{"method": name} for name in tally_methods()]
    + [
        {"method": "odlpds", "selection": "coverage_area", "split": "whole"},
        {"method": "lis2", "shape": "Y", "direction": "random", "edge": "mirage"},
        {"method": "lids", "rays": "Y", "direction": "random"},
        {"method": "cprs", "aim": "both", "slope": 30, "procedure": "level"},
        {"method": "cls", "slope": 30, "procedure": "level", "edge": "walkthrough"},
        {"method": "trs", "direction": "90", "slope": 30, "correction": "per_log"},
        {"method": "chs", "gauged_at": "breast"},
        {"method": "hps", "subsample": "nearest", "database_taper": 2},
        {"method": "ueno", "antithetic": True},
        {"method": "cylinder", "antithetic": True, "b0": 0.05, "b1": 0.45},
        {"method": "lis1", "model": "cone", "edge": "none"},
        {"method": "hdlpds", "edge": "walkthrough", "visibility": 2},
        {"method": "prs", "slope": 30, "procedure": "level", "correction": "per_log"},
        {"method": "chainsaw", "slope": 30, "procedure": "level", "correction": "mean"},
    ],
    ids=lambda settings: "-".join(map(str, settings.values())),
)
def test_a_sheet_from_simulated_points_returns_their_estimate(settings):
    scenario = cwd.Scenario.of(**DENSE, **settings)
    design = scenario.design()
    points = random_points(design, 25)
    units = "us" if len(scenario.method.name) % 2 else "metric"
    sheet = tally_csv(simulated_tally(design, points), units)
    result = estimate_tally(read_tally(sheet.encode(), scenario.method))
    assert result.pieces > 0
    for attribute in scenario.method.attributes:
        surface = scenario.change(attribute=attribute).surface()
        values = surface.values.ravel()[surface.grid.nearest(*points.T)] / scenario.tract.hectares
        np.testing.assert_allclose(result.estimates[attribute].values, values, rtol=1e-6)


def test_van_wagners_formula_with_tilt_and_students_interval():
    result = estimate("line,diameter,tilt/ a,20,0/ a,30,60/ b,10,0", "lis2", 4, transect=50)
    per_square = math.pi**2 / (8 * 50) * 1e4
    values = [per_square * (0.2**2 + 2 * 0.3**2), per_square * 0.1**2, 0, 0]
    volume = result.estimates["volume"]
    assert (volume.mean, volume.se) == pytest.approx((np.mean(values), stats.sem(values)))
    interval = stats.t.interval(0.95, 3, np.mean(values), stats.sem(values))
    assert (volume.low, volume.high) == pytest.approx(interval)
    assert result.needs == {"density": "length"}


def test_canonical_pds_gives_only_its_own_and_omnibus_gives_the_rest():
    content = "point,diameter,length/ 1,20,5/ 2,,"
    canonical = estimate(content, "pds", selection="coverage_area", k=10)
    assert list(canonical.estimates) == ["coverage_area", "surface_area"]  # c = πd
    assert canonical.estimates["coverage_area"].values.tolist() == [500, 0]
    assert canonical.needs["volume"] == "end diameters"
    assert "cannot give volume" in " ".join(canonical.notes)
    omnibus = estimate(content, "opds", selection="coverage_area", k=10)
    assert omnibus.estimates["density"].values[0] == pytest.approx(500 / 0.2 / 5)


def test_the_diameter_says_which_part_of_a_limited_zone_was_met():
    # The limit of 3 m holds from a diameter of 30 cm up.
    result = estimate("point,diameter/ 1,20/ 2,40", "odlpds", selection="coverage_area", k=10)
    assert result.estimates["length"].values.tolist() == pytest.approx([500 / 0.2, 1e4 / 6])


def test_plots_and_the_relascope():
    content = "plot,length,diameter/ 1,4,50/ 2"
    areas = {"standup": math.pi * 25, "sausage": math.pi * 25 + 40, "chainsaw": math.pi * 25}
    for name, area in areas.items():
        found = estimate(content, name, radius=5).estimates["volume"].values
        assert found.tolist() == pytest.approx([1e4 * math.pi / 4 / area, 0])
    assert "density" in estimate(content, "chainsaw", radius=5).needs
    # At 90° the zone is the circle on the log as its diameter.
    found = estimate(content, "prs", angle=90).estimates["density"].values[0]
    assert found == pytest.approx(1e4 / (math.pi * 4))


def test_a_prism_count_gives_basal_area_and_heights_give_volume():
    counted = estimate("point,count/ 1,5/ 2,7.5/ 3,0", "hps", baf=2)
    assert counted.estimates["basal_area"].values.tolist() == pytest.approx([10, 15, 0])
    assert counted.needs["density"] == "dbh"
    measured = estimate("point,dbh,height/ 1,30,21.3/ 2,30,", "hps", baf=2)
    paraboloid = 21.3 / 2 * 21.3 / 20
    assert measured.estimates["volume"].values.tolist() == pytest.approx([2 * paraboloid] * 2)
    assert "Row 3: no height" in " ".join(measured.notes)


@pytest.mark.parametrize(
    "content",
    [
        "point,diameter/ 1,20/ 1,30/ 2,/ 3,10",
        "point,diameter/ 1,20/ ,30/ 2,NA/ 3,10",
        "point,diameter/ 1,20/ 1,30/ 2,0/ 3,10/ END",
        "point,crew,diameter/ 1,B,20/ 2,B,no logs/ 3,B,10/ 1,B,30",
        "id,point,diameter/ 1,1,20/ 2,1,30/ 3,2,/ 4,3,10",
        "point,species,diameter/ 1,oak,20/ 1,oak,/ 2,none,/ 3,ash,10",
        "point,log/ 1,1/ 1,2/ 2,/ 3,1",
        "Point;Number of logs/ 1;2/ 2;0/ 3;1/ Total;3",
    ],
)
def test_ways_to_write_pieces_and_empty_points(content):
    assert estimate(content, "pds").estimates["volume"].values.tolist() == [200, 0, 100]


def test_a_piece_without_a_measurement_is_left_out_only_where_that_is_needed():
    result = estimate("point,diameter,length/ 1,20,/ 1,20,4/ 2,,", "dlmcs", limit=5)
    assert result.estimates["length"].values[0] == 2000
    assert result.estimates["density"].values[0] == 250
    assert "Row 2: no length, so left out of, and lowering, number of pieces." in result.notes


def test_columns_that_might_matter_are_pointed_out():
    notes = estimate("line,slope,angle,diameter/ 1,20,5,30/ 2,40,0,30", "lis2").notes
    assert sum("changes nothing" in note for note in notes) == 2


def test_points_can_be_named_by_two_columns():
    content = "plot,transect,diameter/ A,1,20/ A,2,20/ B,1,20"
    with pytest.raises(cwd.InputError, match=r"plot\+transect"):
        estimate(content, "lis2")
    assert estimate(content, "lis2", reading={"columns": {"point": "plot+transect"}}).points == 3


@pytest.mark.parametrize(
    ("content", "name", "points", "cause"),
    [
        ("point,diameter/ 1,20/ 2,20/ 3,20", "lis2", 2, "names 3 points"),
        ("point,diameter/ 1,20", "lis2", None, "two points"),
        ("diameter,length/ 20,4", "lis2", 3, "No column gives the point"),
        ("point,thickness/ 1,20", "pds", 3, "No column gives the pieces' diameter"),
        ("point,diameter,tilt/ 1,20,90", "lis2", 3, "Row 2, column 'tilt': '90'"),
        ("point,diameter/ 1,-20", "lis2", 3, "Row 2, column 'diameter': '-20'"),
        ("point,diameter/ 1,310/ 1,225", "lis2", 3, "too large for a diameter in cm"),
        ("point,count/ 1,2.3", "pds", 3, "is no count"),
        ("site,point,diameter/ A,1,20/ B,1,20", "pds", None, "different values of 'site'"),
        ("point,diameter/ 1,20", "prs", 3, "no estimate.*length"),
        ("point,length,diameter/ 1,9,20", "chainsaw", 3, "longer than the plot is wide"),
        ("point,dbh/ 1,20", "chs", 3, "Without each tree's critical height"),
        ("point,count/ 1,2", "cylinder", 3, "form factor .b1="),
        ("point,dbh/ 1,20", "strip", 3, "Without each tree's.* length of line"),
        ("point,dbh,line length/ 1,20,0", "strip", 3, "Row 2, column 'line length': '0'"),
        ("point,distance,base diam,sampled height/ 1,9,30,5", "ichs", 3, "the tree is out"),
        ("point,diameter,critical length,length/ 1,20,5,4", "cprs", 3, "more than the log's"),
        ("point,crew/ 1,A", "ueno", 3, "a count of the trees"),
    ],
)
def test_refusals(content, name, points, cause):
    with pytest.raises(cwd.InputError, match=cause):
        estimate(content, name, points)


@pytest.mark.parametrize("units", ["metric", "us"])
@pytest.mark.parametrize("name", tally_methods())
def test_a_filled_template_gives_every_attribute(name, units):
    method = cwd.method(name)
    entries = {"diameter": 25, "butt_diameter": 40, "top_diameter": 10, "dbh": 30, "length": 4}
    entries |= {"height": 20, "tilt": 0, "crossing_angle": 60, "inside_from": 1, "inside_to": 3}
    entries |= {"mid_diameter": 30, "taper": 3, "distance": 2, "line_length": 200}
    entries |= {"critical_length": 3, "critical_height": 9, "paired_height": 12}
    entries |= {"sighted_diameter": 20, "line_angle": 0, "form_factor": 0.5}
    row = ",".join(["A", *(str(entries[column]) for column in sheet_columns(method)), "1"])
    sheet = f"{template_csv(method, units)}{row}\n"
    result = estimate_tally(read_tally(sheet.encode(), method), points=2)
    assert list(result.estimates) == list(method.attributes)
    assert all(found.mean > 0 for found in result.estimates.values())


def test_slope_factors():
    assert slope_factors(cwd.method("pds"), 60, "ground").mean == pytest.approx(2)
    level = slope_factors(cwd.method("prs"), 45, "level")
    assert (level.min, level.max) == pytest.approx((1, 2))
