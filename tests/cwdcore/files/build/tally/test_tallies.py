"""Each kind of survey, against figures worked by hand."""

import io
import math

import numpy as np
import openpyxl
import pytest
from scipy import stats

import cwdcore as cwd
from cwdcore.files.questions import Question
from cwdcore.files.reading import read_groups
from tests.cwdcore.files.small_tallies import (
    LINE,
    PER_SQUARE,
    question,
    ready_answers,
    sheet,
    tally,
    values,
)


@pytest.mark.parametrize(
    "visits",
    [
        ("2016-06-14", "2016-06-15", "2021-07-02"),
        ("14.06.2016", "15.06.2016", "2.7.2021"),
        ("6/14/16", "6/15/16", "7/2/21"),
        ("14-Jun-2016", "15-Jun-2016", "02-Jul-2021"),
        ("20160614", "20160615", "20210702"),
        ("2016", "2016", "2021"),
    ],
)
def test_dates_group_into_visits_and_the_change_is_paired(visits):
    a, b, c = visits
    content = f"zq,plot,count/ {c},3,9/ {a},1,2/ {a},2,5/ {b},3,6/ {b},4,1/ {c},1,4/ {c},2,6"
    assert "'zq'" in question(content).text
    result = tally(content, by="zq")
    assert not result.estimates
    assert {name: sorted(values(g)) for name, g in result.groups.items()} == {
        "2016": [1, 2, 5, 6],
        "2021": [4, 6, 9],
    }
    change, paired = (
        result.changes["2016 to 2021"].estimates["basal_area"],
        stats.ttest_rel([4, 6, 9], [2, 5, 6]),
    )
    assert (change.low, change.high) == pytest.approx(paired.confidence_interval())
    assert result.understood == "2 visits × 3 to 4 plots with BAF 1 m²/ha; 33 trees"
    assert "both visits" in result.warnings[0]


def test_plots_without_a_row_at_one_visit_are_zeros_if_the_user_says_so():
    result = tally("year,plot,count/ 2010,1,2/ 2010,2,5/ 2020,2,6", points=3, by="year")
    assert sorted(values(result.changes["2010 to 2020"])) == [-2, 0, 1]


@pytest.mark.parametrize(
    "content",
    [
        "plot,date,dbh/ 1,2020-06-01,20/ 1,2020-06-02,30/ 2,2020-06-02,20/ 3,2020-09-02,9",
        "plot,species,dbh/ 1,oak,20/ 2,oak,30/ 3,oak,9/ 1,ash,20",
        "plot,zq,dbh/ 1,Picea abies,20/ 2,Picea abies,30/ 3,Picea abies,9/ 1,Abies alba,20",
        "plot,Zersetzungsgrad,dbh/ 1,1,20/ 2,1,30/ 3,1,9/ 1,2,20",
        "plot,crew,dbh/ 1,A,20/ 1,B,30/ 2,B,20/ 3,A,9",
        "plot,zq,dbh/ 1,1,20/ 1,2,30/ 2,1,20/ 3,1,9",
        "plot,year of death,dbh/ 1,2001,20/ 1,2015,30/ 2,2001,20/ 3,2015,9",
        "plot,tür,count/ 1,meşe,1/ 1,çam,1/ 2,kayın,1/ 3,çam,1",
        "site,elevation,plot,dbh/ A,450,1,20/ A,450,1,30/ A,450,2,20/ B,820,3,9",
    ],
)
def test_what_only_describes_pieces_or_points_raises_no_question(content):
    assert values(tally(content), "basal_area") == pytest.approx([2, 1, 1])


@pytest.mark.parametrize(
    ("header", "first", "second"),
    [
        ("zq", "1", "2"),
        ("burn_status", "preburn", "postburn"),
        ("crew", "A", "B"),
        ("zq", "ek", "do"),
    ],
)
def test_a_second_round_of_the_same_plots_is_never_added(header, first, second):
    rows = [f"{plot},{v},{20 + i}" for v in (first, second) for plot in "123" for i in range(2)]
    assert f"'{header}'" in question("/ ".join([f"plot,{header},dbh", *rows])).text


def test_groups_of_pieces_have_every_point_and_groups_of_points_their_own():
    content = "site,plot,species,dbh/ A,1,oak,20/ A,1,ash,9/ A,2,ash,9/ B,1,oak,9/ B,2,,/ B,3,oak,9"
    result = tally(content, by=["site", "species"])
    found = {name: values(group, "basal_area") for name, group in result.groups.items()}
    assert found == {
        "A / oak": [1, 0],
        "A / ash": [1, 1],
        "B / oak": [1, 0, 1],
        "B / ash": [0, 0, 0],
    }
    assert values(result, "basal_area") == [2, 1, 1, 0, 1]


LINES = "plot,line,diameter/ A,1,20/ A,2,10/ A,3,10/ B,1,30/ B,3,10"


def test_lines_in_plots_are_each_the_size_or_share_it():
    nested = {"columns": {"point": "plot", "line": "line"}}
    assert [a.options for a in question(LINES, LINE, **nested).answers] == [
        {"lines": 3},
        {"lines": "listed"},
    ]
    squares = np.array([600, 1000]) * PER_SQUARE
    each = tally(LINES, LINE, lines=3, **nested)
    assert values(each) == pytest.approx(squares / 3)
    assert each.understood == "2 plots × 3 lines of 20 m each; 5 pieces"
    assert values(tally(LINES, LINE, lines="listed", **nested)) == pytest.approx(squares / [3, 2])
    shared = tally(LINES, LINE, columns={"point": "plot"})
    assert values(shared) == pytest.approx(squares)
    assert "20 m was taken as their sum" in shared.warnings[0]


def test_a_plots_lines_of_unequal_length_count_as_one_line():
    content = "plot,line,line length (m),diameter/ A,1,30,20/ A,2,10,/ B,1,20,10/ B,2,5,10"
    result = tally(content, cwd.method("lis2"), columns={"point": "plot", "line": "line"})
    assert values(result) == pytest.approx(np.array([400 / 40, 200 / 25]) * math.pi**2 / 8)


def test_lines_with_their_own_names_are_asked_about_if_plots_gather_them():
    rows = [f"{plot},{plot}{line},20" for plot in "ABCDE" for line in "12"]
    assert "SE" in question("/ ".join(["zq,transect,diameter", *rows]), LINE).text


STRATA = (
    "stratum,stratum area (ha),aspect,point,count/ y,90,N,1,3/ y,90,S,2,5/ y,90,N,3,4"
    "/ o,10,N,4,11/ o,10,S,5,15/ o,10,S,6,19"
)


def test_strata_give_cochrans_se_satterthwaites_interval_and_the_total():
    result = tally(STRATA, by="stratum")
    parts = np.array([0.9**2 * 1, 0.1**2 * 16]) / 3
    freedom, found = parts.sum() ** 2 / (parts**2 / 2).sum(), result.estimates["basal_area"]
    assert (found.low, found.high) == pytest.approx(
        stats.t.interval(0.95, freedom, 5.1, parts.sum() ** 0.5)
    )
    assert [part.area for part in (result, *result.groups.values())] == pytest.approx([100, 90, 10])
    assert result.groups["o"].estimates["basal_area"].se == pytest.approx(stats.sem([11, 15, 19]))


def test_a_group_that_cuts_across_strata_weights_its_points():
    north = tally(STRATA, by="aspect").groups["N"]
    assert north.area == pytest.approx(60 + 10 / 3)
    assert north.estimates["basal_area"].mean == pytest.approx((30 * 7 + 110 / 3) / north.area)


def test_the_points_needed_are_the_fewest_that_reach_the_margin():
    found = tally("plot,count/ 1,3/ 2,9/ 3,4/ 4,0").estimates["basal_area"]
    n, spread = found.points_for(0.25, 0.95), np.std([3, 9, 4, 0], ddof=1) / 4
    margins = [stats.t.ppf(0.975, size - 1) * spread / math.sqrt(size) for size in (n, n - 1)]
    assert margins[0] <= 0.25 < margins[1]


@pytest.mark.parametrize(
    ("header", "small", "large", "options"),
    [
        ("plot area (m2)", 100, 400, {}),
        ("Plot size, ha", 0.01, 0.04, {}),
        ("radius (m)", 5.641896, 11.283792, {}),
        ("trees/ha", 100, 25, {}),
        ("TPA", 40.468564, 10.117141, {}),
        ("zq", 100, 400, {"columns": {"area": "zq"}}),
    ],
)
def test_nested_plots_by_their_size_or_their_factor(header, small, large, options):
    content = f"plot,dbh_cm,{header}/ 1,8,{small}/ 1,30,{large}/ 2,40,{large}/ 2,45,{large}"
    found = tally(content, cwd.method("plot"), **options)
    assert values(found, "density") == pytest.approx([125, 50], rel=1e-6)


@pytest.mark.parametrize(("small", "large"), [(100, 400), (100, 25), (5.64, 11.28)])
def test_nested_plots_under_any_header_are_asked_about(small, large):
    content = f"plot,dbh,zq/ 1,8,{small}/ 1,30,{large}/ 2,40,{large}/ 2,5,{small}"
    asked = question(content, cwd.method("plot"), area=400, assumed=["radius"])
    role = {400: "area", 25: "expansion", 11.28: "radius"}[large]
    assert (asked.columns, ready_answers(asked)) == ([3], [])
    assert role in asked.roles
    found = tally(content, cwd.method("plot"), area=400, columns={role: "zq"})
    assert values(found, "density") == pytest.approx([125, 125], rel=1e-3)


def test_a_size_in_the_file_that_varies_is_not_overruled_in_silence():
    content = "point,diameter,transect length/ A,20,50/ B,10,25"
    assert "'50', '25'" in question(content, LINE).text
    assert "every point is taken to have" in tally(content.replace("50", "25"), LINE).warnings[1]
    assert "No baf was given" in tally("plot,count/ 1,3/ 2,0", assumed=["baf"]).warnings[0]


def test_a_fuel_sheet_by_browns_formula():
    content = (
        "line,slope %,1hr,10hr,sum d2 sound (in2),sum d2 rotten (in2)/ 1,30,12,4,50,20/ 2,0,3,0,0,0"
    )
    options = {"units": "us", "columns": {"slope": "slope %"}}
    method = cwd.method("lis2", transect=50 * 0.3048)
    assert "'1hr', '10hr' are not included" in " ".join(tally(content, method, **options).warnings)
    result = tally(content, method, size_class=["1hr=0.125@6", "10hr=0.5@6"], **options)
    squares = np.array([(12 * 0.125**2 + 4 * 0.5**2) / 6 + 70 / 50, 3 * 0.125**2 / 6])
    # In Brown's units, tons per acre = 11.64 Σd² s c / L, and a cubic foot of water is 62.4 lb.
    per_acre = 11.64 * squares * [math.hypot(1, 0.3), 1] * 2000 / 62.4
    assert np.array(values(result)) * 14.29134 == pytest.approx(per_acre, rel=1e-3)
    assert "length" in result.needs


def test_counts_by_size_class_in_rows():
    content = "line,zq,count/ 1,fine,10/ 1,mid,2/ 2,fine,5/ 2,mid,0"
    result = tally(content, LINE, size_class=["fine=0.5@2", "mid=4"])
    assert values(result) == pytest.approx(np.array([25 + 32, 12.5]) * PER_SQUARE)


def test_totals_per_unit_area_or_per_plot():
    result = tally("plot,Vol (ft3/ac),Biomass (Mg/ha)/ 1,1429.134,80/ 2,NA,5/ 3,0,0")
    assert values(result) == pytest.approx([100, 0], rel=1e-6)
    assert values(result, "biomass") == [80_000, 0]
    per_plot = tally("plot,volume_m3/ 1,2/ 1,1/ 2,4", cwd.method("standup"), area="0.04 ha")
    assert values(per_plot) == pytest.approx([75, 100])


def test_sections_are_one_piece_with_their_summed_volume():
    content = "plot,log,length,d1,d2/ 1,1,2,40,30/ 1,1,4,30,30/ 2,1,3,20,20"
    result = tally(content, cwd.method("sausage", radius=5), volume_rule="smalian")
    zones = 10 * np.array([6, 3]) + 25 * math.pi
    assert values(result, "density") == pytest.approx(1e4 / zones)
    volumes = math.pi / 4 * np.array([2 * 0.125 + 4 * 0.09, 3 * 0.04])
    assert values(result) == pytest.approx(1e4 * volumes / zones)
    assert tally(content, cwd.method("sausage"), rows="pieces").pieces == 3


def test_a_trees_cuts_are_one_tree_under_any_header():
    rows = [f"{p},{t},{20 + t + p},{h},{25 - h}" for p in (1, 2) for t in (1, 2) for h in (1, 5, 9)]
    assert tally("/ ".join(["plot,tree,dbh,qa,qb", *rows])).pieces == 4
    content = "/ ".join(["plot,zq,dbh,qa,qb", *rows])
    assert (question(content).columns, question(content).roles[0]) == ([2], "id")
    assert tally(content, columns={"id": "zq"}).pieces == 4


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("plot,dbh,count/ 1,20,2/ 1,30,2/ 2,20,1", "number of rows"),
        ("plot,species,zq/ 1,oak,4/ 1,ash,2/ 2,oak,7", "'zq' counted"),
    ],
)
def test_counts_that_are_not_what_they_seem(content, cause):
    assert cause in question(content).text


def test_numbered_diameters_are_asked_about_and_can_each_be_a_piece():
    content = "line,d1,d2,d3,d4/ 1,9,20,12,30/ 2,14,,,"
    [options] = ready_answers(question(content, LINE))
    assert values(tally(content, LINE, **options)) == pytest.approx(
        np.array([1525, 196]) * PER_SQUARE
    )


def test_skipping_a_bad_piece_keeps_its_point_but_skipping_a_bad_count_does_not():
    content = "plot,dbh/ 1,20/ 1,30/ 2,-5/ 3,x/ 3,20"
    assert question(content).answers[0].options == {"skip_bad_rows": True}
    result = tally(content, skip_bad_rows=True)
    assert values(result, "basal_area") == [2, 0, 1]
    assert [note[:9] for note in result.warnings if "skipped" in note] == ["Rows 4-5:"]
    assert values(tally("plot,count/ 1,2/ 2,x/ 3,4", skip_bad_rows=True)) == [2, 4]
    with pytest.raises(cwd.InputError, match="Row 2"):
        tally("plot,dbh/ 1,x/ 1,y/ 2,z/ 3,20", skip_bad_rows=True)


@pytest.mark.parametrize(
    ("where", "expected"),
    [
        ("dbh>10", [1, 0]),
        ("dbh<=10", [0, 2]),
        ("date>=2020", [1, 2]),
        (["dbh≥9,5", "dbh<30"], [1, 1]),
    ],
)
def test_comparisons(where, expected):
    content = "date;plot;dbh/ 2020-05-01;1;20,5/ 2020-05-02;2;10/ 2020-05-02;2;9,4/ 2020-05-02;2;"
    assert values(tally(content, where=where), "basal_area") == expected


def test_a_sheet_for_each_plot():
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["About this survey"])
    for name, sizes in {"P1": [20, 30], "P2": [], "P3": [9]}.items():
        page = book.create_sheet(name)
        for row in [["Species", "DBH"], *(["oak", size] for size in sizes)]:
            page.append(row)
    book.save(file)
    assert values(tally(file.getvalue()), "basal_area") == [2, 0, 1]


def test_a_measurement_is_not_called_absent_beside_a_column_that_could_be_it():
    assert "If that is in 'zq'" in str(tally("plot,dbh,zq/ 1,20,17.5/ 2,30,21/ 3,,").notes)
    assert "'zq'" in cwd.read_trees(sheet("x,y,dbh,zq/ 1,1,20,17.5/ 9,4,30,21")).notes[0]


@pytest.mark.parametrize(("header", "a", "b"), [("year", 2010, 2015), ("zq", 1, 2)])
def test_a_stem_map_of_two_censuses_is_not_one_population(header, a, b):
    rows = [f"{t},{v},{10 * t + (v == b)}" for t in range(1, 6) for v in (a, b)]
    content = sheet("/ ".join([f"tag,{header},dbh", *rows]))
    with pytest.raises(Question, match=header):
        cwd.read_trees(content)
    groups = read_groups(content, "trees", by=header)
    assert [round(100 * trees.dbh.sum()) for trees in groups.values()] == [150, 155]


def test_a_slip_in_a_column_of_the_design_does_not_hide_that_column():
    with pytest.raises(cwd.InputError, match=r"Row 2.*#DIV/0!"):
        tally(STRATA.replace("90", "#DIV/0!", 1))


@pytest.mark.parametrize(
    ("content", "options", "column"),
    [
        ("plot,zq,diameter/ 1,1,20/ 1,1,30/ 1,2,21/ 2,1,15/ 3,1,22/ 3,2,23/ 3,2,11", {}, "zq"),
        ("line,d2/ 1,130/ 2,0/ 3,185", {}, "d2"),
        ("plot,line,line length,diameter/ 1,1,20,9/ 1,2,20,9/ 2,1,20,9", {"point": "plot"}, "line"),
    ],
)
def test_small_files_that_could_be_read_in_two_ways(content, options, column):
    assert f"'{column}'" in question(content, cwd.method("lis2"), columns=options).text
