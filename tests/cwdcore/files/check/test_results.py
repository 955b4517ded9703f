"""A tally's warnings on its design and on nature, with files that earn them and that do not."""

import math

import numpy as np
import pytest

import cwdcore as cwd
from cwdcore.errors import Note
from cwdcore.files.reading import read_tally
from cwdcore.tallies.estimates import estimate_tally

LINE, PLOT = cwd.method("lis2", transect=25), cwd.method("plot", radius=12)
PRISM = cwd.method("hps", baf=4)


def result_of(sheet, method, **options):
    return estimate_tally(read_tally(sheet.replace("/ ", "\n").encode(), method, **options))


def warning(words, sheet, method, **options):
    """The warning that has these words, or an empty one."""
    return next((w for w in result_of(sheet, method, **options).warnings if words in w), Note())


def remedy_in(note):
    return next(part for part in note.parts if isinstance(part, dict))


@pytest.mark.parametrize(
    ("method", "columns", "row", "inside", "outside"),
    [
        (PLOT, "distance_m", "30,{}", 12, 12.6),
        (PLOT, "distance_ft", "30,{}", 39.3, 41.5),
        # At a factor of 4 the limit is 25 times the dbh, which may be up to 40.5 cm.
        (PRISM, "dist", "40,{}", 10.1, 10.6),
        (cwd.method("nested"), "distance", "25,{}", 6, 6.4),
        (cwd.method("hls", baf=4), "distance", "40,{}", 10.1, 10.6),
        (cwd.method("plot"), "distance,radius_m", "9,{},3", 3, 3.4),
        (cwd.method("hps"), "distance,baf", "40,{},1", 20.1, 21.2),
    ],
)
def test_a_tree_beyond_its_reach_is_named(method, columns, row, inside, outside):
    more = {"radius_m": ",10", "baf": ",4"}.get(columns.partition(",")[2], "")
    others = "".join(f"/ {each}{more}" for each in ("1,33,2.1", "1,47,x", "1,52,3.3", "2,31,1.2"))
    sheet = f"point,dbh_cm,{columns}{others}/ {2 if 'radius' in columns else 3},{row}"
    assert not warning("beyond", sheet.format(inside), method)
    assert warning("beyond", sheet.format(outside), method).facts["rows"].tolist() == [6]


def test_the_filter_for_trees_beyond_the_radius_leaves_them_out():
    sheet = "plot,dbh_cm,distance_m/ 1,20,3.5/ 1,70,13.2/ 2,30,4.4/ 2,25,11.9"
    result = result_of(sheet, PLOT, **remedy_in(warning("beyond", sheet, PLOT)))
    assert result.estimates["density"].mean == pytest.approx(1.5e4 / (math.pi * 144))
    assert not result.warnings
    assert not warning("beyond", sheet, cwd.method("plot"), area=400)


def test_a_lost_decimal_point_is_named_as_it_is_written():
    sheet = "line,diameter_cm/ 1,13.7/ 1,40.6/ 1,9.2/ 2,{}/ 2,17.9/ 2,11.5/ 3,26.1/ 3,8.8/ 3,19"
    assert warning("decimal", sheet.format(283), LINE).startswith("Row 5: '283'")
    assert not warning("decimal", sheet.format(98.3), LINE)


def test_sparse_tallies_seldom_seem_to_have_lost_a_point():
    rng, alarms = np.random.default_rng(0), 0
    for _ in range(200):
        sizes = np.round(7 + rng.lognormal(2.3, 0.8, rng.integers(4, 20)), 1)
        rows = "".join(f"/ {i % 4},{size}" for i, size in enumerate(sizes))
        alarms += bool(warning("decimal", "line,diameter_cm" + rows, LINE))
    assert alarms <= 10


def test_an_impossible_forest_names_its_likely_cause():
    cruise = "point,count/ 1,6/ 2,8/ 3,5"
    assert remedy_in(warning("any forest", cruise, cwd.method("hps", baf=20))) == {"units": "us"}
    assert not warning("any forest", cruise, PRISM)
    sheet = "plot,dbh" + "".join(f"/ {i % 2},{40 + i}" for i in range(50))
    assert remedy_in(warning("any forest", sheet, PLOT)) == {"diameter_unit": "mm"}
    assert not warning("any forest", sheet, PLOT, diameter_unit="mm")
    assert not warning("any forest", sheet, PLOT, points=10)


def test_an_se_of_0_is_doubted_from_three_points():
    assert warning("SE of 0", "point,count/ 1,4/ 2,4/ 3,4", PRISM)
    assert not warning("SE of 0", "point,count/ 1,4/ 2,4", PRISM)
    assert not warning("SE of 0", "point,count/ 1,4/ 2,4/ 3,4", PRISM, points=4)


def test_unequal_lines_also_get_the_mean_weighted_by_length():
    sheet = "plot,transect_length_m,diameter_cm/ 1,{0},30/ 1,{0},10/ 2,100,20/ 2,100,40/ 3,90,"
    pooled = math.pi**2 * (900 + 100 + 400 + 1600) / (8 * 200)
    assert f"is {pooled:.2f} m³/ha" in warning("weighted", sheet.format(10), cwd.method("lis2"))
    assert not warning("weighted", sheet.format(60), cwd.method("lis2"))


@pytest.mark.parametrize(
    ("header", "usual", "cell"),
    [
        ("remarks", "", "Not visited (flooded)"),
        ("status", "ok", "inaccessible"),
        ("sampled", "yes", "no"),
        ("Bemerkung", "", "nicht aufgenommen"),
    ],
)
def test_a_plot_that_nobody_visited_gets_the_filter_that_drops_it(header, usual, cell):
    sheet = f"plot,dbh_cm,{header}/ 1,20,{usual}/ 1,31,{usual}/ 2,,{usual}/ 3,25,{usual}"
    assert not warning("not visited", sheet, PLOT)
    sheet += "".join(f"/ {4 + i},,{cell}" for i in range(2))
    result = result_of(sheet, PLOT, **remedy_in(warning("not visited", sheet, PLOT)))
    assert result.points == 3


def test_a_line_that_was_not_sampled_leaves_its_plot_the_other_line():
    sheet = "plot,line,diameter_cm,note/ 1,a,20,/ 1,b,,not sampled/ 2,a,30,/ 2,b,10,"
    columns = {"point": "plot", "line": "line"}
    drop = remedy_in(warning("not visited", sheet, LINE, columns=columns))
    values = result_of(sheet, LINE, columns=columns, **drop).estimates["volume"].values
    assert values == pytest.approx(math.pi**2 / 200 * np.array([400, 500]))


def test_a_filter_on_subplots_warns_if_the_factor_is_the_whole_plots():
    rows = "".join(f"/ {i // 4},{i % 4 + 1},{20 + i},25" for i in range(12))
    sheet = "plot,subplot,dbh_cm,trees_per_ha" + rows
    options = {"columns": {"point": "plot", "expansion": 4}, "across": "subplot"}
    assert "1 of the 4" in warning("whole plot", sheet, PLOT, where={"subplot": 1}, **options)
    assert not warning("whole plot", sheet, PLOT, where=["dbh_cm>22"], **options)


@pytest.mark.parametrize(
    ("counts", "sign"),
    [
        ({1: 5, 2: 7, 3: 4, 4: 6}, ""),
        ({101: 5, 205: 7, 310: 4}, ""),
        ({1: 5, 2: 7, 4: 4, 6: 6}, "skip '3', '5'"),
        ({1: 1, 2: 2, 3: 1, 4: 1, 5: 3}, "3 have only one"),
    ],
)
def test_missing_empty_points_are_a_warning_only_on_a_sign(counts, sign):
    rows = (f"/ {point},{10 + point % 7 + 3 * i}" for point, n in counts.items() for i in range(n))
    tally = read_tally(("line,diameter_cm" + "".join(rows)).replace("/ ", "\n").encode(), LINE)
    result = estimate_tally(tally)
    assert [sign in each for each in result.warnings] == ([True] if sign else [])
    assert sum("number visited" in note for note in result.notes) == 1
    assert not estimate_tally(tally, points=9).warnings


def test_one_point_has_an_estimate_if_the_user_says_that_it_is_the_only_one():
    volume = result_of("line,diameter_cm/ 1,20/ 1,30", LINE, points=1).estimates["volume"]
    assert volume.mean == pytest.approx(math.pi**2 * 1300 / 200)
    assert math.isnan(volume.se)
