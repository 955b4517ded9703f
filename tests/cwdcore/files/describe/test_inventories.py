"""Made-up rows in the layouts of FIA and NEON, against a calculation by hand."""

import json
import math
from statistics import mean, stdev

import pytest

from dashboard.cli import main

TREE = """\
CN,PLT_CN,PREV_TRE_CN,INVYR,STATECD,UNITCD,COUNTYCD,PLOT,SUBP,TREE,CONDID,AZIMUTH,DIST,STATUSCD,SPCD,DIA,DIAHTCD,HT,HTCD,ACTUALHT,CR,VOLCFNET,TPA_UNADJ,CARBON_AG,CYCLE
901,247001010661,,2019,23,1,3,17,1,1,1,,,1,12,10.0,1,60,1,60,40,12.1,6.018046,310.2,8
902,247001010661,,2019,23,1,3,17,1,2,1,,,1,316,2.0,1,20,1,20,30,,74.965282,4.1,8
903,247001010661,,2019,23,1,3,17,2,1,1,,,2,12,12.0,1,66,2,41,,14.8,6.018046,350.9,8
904,247001010661,801,2019,23,1,3,17,3,1,2,,,0,12,,,,,,,,,,8
905,247002010661,,2019,23,2,5,17,1,1,1,,,1,97,20.0,1,80,1,80,55,70.3,6.018046,1500.0,8
906,247002010661,802,2019,23,2,5,17,1,2,1,,,2,97,9.0,1,,,,,,,,8
907,247002010661,,2019,23,2,5,17,4,1,1,,,1,97,6.0,1,40,1,40,35,2.9,6.018046,80.5,8
908,247003010661,,2019,23,2,5,44,2,1,1,,,2,12,8.0,1,50,1,50,,6.0,6.018046,150.0,8
"""
COARSE = """\
CN,PLT_CN,INVYR,STATECD,COUNTYCD,PLOT,SUBP,TRANSECT,CWDID,MEASYEAR,CONDID,SLOPDIST,HORIZ_DIST,SPCD,DECAYCD,TRANSDIA,SMALLDIA,LARGEDIA,LENGTH,VOLCF,DRYBIO,CARBON,COVER_PCT,LPA_UNADJ,LPA_PLOT,INCLINATION,VOLCF_AC_UNADJ,VOLCF_AC_PLOT,DRYBIO_AC_PLOT
1,5001,2016,41,3,17,1,90,1,2016,1,4.1,4.0,202,3,10,8,12,20,11.3,250,125,0.7,17.8,17.8,,190,200,4400
2,5001,2016,41,3,17,1,270,1,2016,1,12.5,12.0,202,2,6,3,8,15,3.0,70,35,0.4,23.8,23.8,60,70,200,1600
3,5001,2016,41,3,17,3,135,1,2016,1,20.2,20.0,263,4,14,12,15,9,9.1,150,75,0.9,39.6,39.6,,360,200,5900
4,5002,2016,41,5,17,2,360,1,2016,1,7.0,7.0,202,3,8,5,9,30,8.7,190,95,0.5,11.9,11.9,,100,120,2200
"""
FINE = """\
CN,PLT_CN,INVYR,STATECD,COUNTYCD,PLOT,TRANSECT,SUBP,CONDID,SMALLCT,MEDIUMCT,LARGECT,PILESCD,SMALL_TL_COND,SMALL_TL_PLOT,MEDIUM_TL_PLOT,LARGE_TL_PLOT
1,5001,2016,41,3,17,270,1,1,10,3,1,0,12,12,12,20
2,5001,2016,41,3,17,360,2,1,10,5,0,0,12,12,12,20
3,5002,2016,41,5,17,270,1,1,4,0,2,0,6,6,6,10
"""
NEON = """\
uid,namedLocation,domainID,siteID,plotID,date,yearBoutBegan,eventID,volumeFactor,lidsAzimuth,targetTaxaPresent,logID,taxonID,decayClass,logDistance,logMaxDiameter,logMinorDiameter,equivalentLogDiameter,logLength
a,AAAA_001.basePlot.cdw,D01,AAAA,AAAA_001,2018-07-02,2018,cdw.2018,5,20,Y,1,ACRU,2,3.1,20,,20,4.0
b,AAAA_001.basePlot.cdw,D01,AAAA,AAAA_001,2018-07-02,2018,cdw.2018,5,140,Y,1,ACRU,3,8.0,25,16,20,8.0
c,AAAA_001.basePlot.cdw,D01,AAAA,AAAA_001,2018-07-03,2018,cdw.2018,5,260,Y,1,FAGR,3,1.2,10,,10,2.0
d,AAAA_002.basePlot.cdw,D01,AAAA,AAAA_002,2018-07-05,2018,cdw.2018,5,50,N,,,,,,,,
e,AAAA_002.basePlot.cdw,D01,AAAA,AAAA_002,2018-07-05,2018,cdw.2018,5,170,N,,,,,,,,
f,AAAA_003.basePlot.cdw,D01,AAAA,AAAA_003,2018-07-06,2018,cdw.2018,5,10,Y,1,TSCA,1,9.9,30,,30,10.0
g,AAAA_003.basePlot.cdw,D01,AAAA,AAAA_003,2018-07-06,2018,cdw.2018,5,130,N,,,,,,,,
h,AAAA_004.basePlot.cdw,D01,AAAA,AAAA_004,2018-07-06,2018,cdw.2018,5,80,,,,,,,,,
"""
SUBPLOT, MICROPLOT = 6.018046, 74.965282


@pytest.fixture
def run(tmp_path, capsys):
    def run(text, words, command="tally"):
        (path := tmp_path / "table.csv").write_text(text)
        status = main([command, str(path), *words.split(), "--json"])
        out, err = capsys.readouterr()
        return json.loads(out) if status == 0 else err

    return run


def assert_plots(result, values):
    assert isinstance(result, dict), result
    expected = mean(values), stdev(values) / math.sqrt(len(values)), len(values)
    assert (result["mean"], result["se"], result["points"]) == pytest.approx(expected)


def square_feet(inches):
    return math.pi * (inches / 24) ** 2


def test_fia_trees_stand_for_their_trees_per_acre(run):
    words = "--method plot --attribute basal_area --units us"
    live = [
        SUBPLOT * square_feet(10) + MICROPLOT * square_feet(2),
        SUBPLOT * (square_feet(20) + square_feet(6)),
        0,
    ]
    assert_plots(run(TREE, f"{words} --where STATUSCD=1"), live)
    assert_plots(run(TREE, f"{words} --where STATUSCD=1 --points 4"), [*live, 0])
    every = run(TREE, "--method plot --attribute density")
    per_acre = [2 * SUBPLOT + MICROPLOT, 2 * SUBPLOT, SUBPLOT]
    assert_plots(every, [trees / 0.40468564224 for trees in per_acre])
    assert any("STATUSCD" in warning for warning in every["warnings"])
    assert any("--points" in warning for warning in every["warnings"])


def test_a_subplot_as_the_point_does_not_take_the_whole_plots_factor(run):
    words = "--method plot --radius 24 --attribute density --units us --column point=PLT_CN+SUBP"
    rows = [row for row in TREE.splitlines() if "74.96" not in row and not row.endswith(",,,8")]
    assert_plots(run("\n".join(rows), words), [43560 / (math.pi * 24**2)] * 5)


def test_fia_trees_as_stems_are_in_inches_and_feet(run):
    result = run(TREE, "--where STATUSCD=1", "trees")
    assert result["height"] == pytest.approx(200 * 0.3048)
    assert result["basal_area"] == pytest.approx(sum(map(square_feet, (10, 2, 20, 6))) * 0.3048**2)


def test_fia_coarse_debris_by_its_diameters_or_by_its_own_amounts(run):
    per_square_inch = math.pi**2 / (8 * 192) * 43560 / 144
    plots = [per_square_inch * squares for squares in (100 + 2 * 36 + 196, 64)]
    assert_plots(run(COARSE, "--method lis2 --transect 192 --units us"), plots)
    assert_plots(run(COARSE, "--method lis2 --units us"), [600, 120])
    assert_plots(run(COARSE, "--method lis2 --units us --attribute density"), [81.2, 11.9])
    assert "--method lis2" in run(COARSE, "--method pds")


def test_fia_fine_debris_has_a_length_of_line_for_each_class(run):
    assert "--size-class" in run(FINE, "--method lis2")
    classes = "--size-class SMALLCT=0.1in --size-class MEDIUMCT=0.5in --size-class LARGECT=2in"
    plots = [20 * 0.01 / 12 + 8 * 0.25 / 12 + 4 / 20, 4 * 0.01 / 6 + 2 * 4 / 10]
    per_square_inch = math.pi**2 / 8 * 43560 / 144
    result = run(FINE, f"--method lis2 --units us {classes}")
    assert_plots(result, [per_square_inch * plot for plot in plots])


def test_neon_logs_each_stand_for_the_volume_factor(run):
    assert_plots(run(NEON, "--method lids"), [15, 0, 5])
    assert_plots(run(NEON.replace("volumeFactor", "Volume factor"), "--method lids"), [15, 0, 5])
    assert_plots(run(NEON, "--method lids --rays Y"), [15, 0, 5])
    assert_plots(run(NEON, "--method lids --where decayClass=3"), [10, 0, 0])
    lengths = [5 / (math.pi * r**2) for r in (0.1, 0.05, 0.15)]
    expected = [2 * lengths[0] + lengths[1], 0, lengths[2]]
    assert_plots(run(NEON, "--method lids --attribute length"), expected)
    assert "--method lids" in run(NEON, "--method lis2 --transect 30")


def test_neon_sites_have_their_own_factors_and_bouts_are_not_added(run):
    rows = NEON.partition("\n")[2]
    other = rows.replace("AAAA", "BBBB").replace("2018,5,", "2018,8,")
    groups = run(NEON + other, "--method lids --by siteID")["groups"]
    assert_plots(groups["AAAA"], [15, 0, 5])
    assert_plots(groups["BBBB"], [24, 0, 8])
    again = NEON + rows.replace("2018", "2023")
    assert "yearBoutBegan" in run(again, "--method lids")
    assert_plots(run(again, "--method lids --by yearBoutBegan")["groups"]["2023"], [15, 0, 5])


def test_neon_scales_a_plot_by_the_rays_that_were_searched(run):
    rays = {1: "YYY", 2: "Y--", 3: "YN-", 4: "NNN", 5: "---"}
    text = "plotID,date,volumeFactor,lidsAzimuth,targetTaxaPresent,logMaxDiameter\n" + "\n".join(
        f"A_00{plot},2020,8,{10 + 120 * ray},{found.strip('-')},{'20' if found == 'Y' else ''}"
        for plot, three in rays.items()
        for ray, found in enumerate(three)
    )
    for words in ("--method lids", "--method lids --rays Y"):
        assert_plots(result := run(text, words), [24, 24, 12, 0])
        assert not result["warnings"]
    assert not any("assumes rays" in note for note in run(NEON, "--method lids")["notes"])


def test_a_neon_extract_without_sizes_still_counts_its_logs(run):
    text = "plotID,volumeFactor,logID\nA,8,1\nA,8,2\nB,8,1\nC,8,"
    assert_plots(run(text, "--method lids"), [16, 8, 0])


def test_ground_that_fia_did_not_sample_is_no_zero(run):
    trees = (
        "PLT_CN,SUBP,STATUSCD,RECONCILECD,DIA,TPA_UNADJ\n"
        "1,1,1,,10,6\n2,1,0,9,,\n3,1,1,9,20,6\n4,1,0,7,,"
    )
    result = run(trees, "--method plot --units us --where STATUSCD=1 --attribute density")
    assert_plots(result, [6, 6, 0])
    header, *rows = FINE.splitlines()
    rows = [f"{row},1" for row in rows] + ["4,5003,2016,41,5,18,270,1,1,,,,0,,,,,0"]
    fine = "\n".join([f"{header},FWD_STATUS_CD", *rows])
    words = "--method lis2 --size-class SMALLCT=0.1in"
    assert (run(fine, words)["mean"], run(fine, words)["points"]) == (run(FINE, words)["mean"], 2)


def test_fia_woodland_trees_count_although_they_are_under_breast_height(run):
    text = "PLT_CN,SUBP,DIA,DIAHTCD,HT,TPA_UNADJ\n1,1,6,2,4,6\n1,2,9,2,15,6\n2,1,12,2,20,6"
    result = run(text, "--method plot --units us --attribute basal_area")
    assert_plots(result, [6 * (square_feet(6) + square_feet(9)), 6 * square_feet(12)])
    assert run(text, "", "trees")["count"] == 3
    assert "breast height" in run("dbh_in,height_ft\n6,4\n9,15\n12,20", "", "trees")


def test_one_length_of_line_for_two_protocols_gets_a_warning(run):
    text = "PLT_CN,TRANSDIA,CWD_SAMPLE_METHOD\n1,10,6\n2,12,6\n3,9,11"
    words = "--method lis2 --transect 192 --units us"
    assert "CWD_SAMPLE_METHOD" in run(text, words)["warnings"][0]
    assert "protocols" not in str(run(text, f"{words} --where CWD_SAMPLE_METHOD=6")["warnings"])


def test_a_year_called_invyr_does_not_make_a_table_american(run):
    rows = "\n1,2019,20\n1,2019,31\n2,2019,25"
    assert run("plot,INVYR,DBH" + rows, "--method plot --area 400")["points"] == 2
    assert "US forest inventory" in run("plot,INVYR,DIA" + rows, "--method plot --area 400")


STEMS = [(12, "A"), (35, "A"), (410, "A"), (88, "D"), (640, "A"), (15, "A"), (230, "A"), (51, "A")]
LIVING_AREA = sum(math.pi * (mm / 2000) ** 2 for mm, status in STEMS if status == "A")
CENSUS = "treeID,stemID,sp,quadrat,gx,gy,CensusID,dbh,hom,ExactDate,status"


def census(header=CENSUS, scale=1, number=3):
    rows = (
        f"{i},{100 + i},litu,0{1 + i // 3}01,{7 * i + 1},{i * 7 % 19},{number},{mm / scale:g},1.3,"
        f"{2003 + 5 * number}-0{5 + i % 3}-1{i},{status}"
        for i, (mm, status) in enumerate(STEMS)
    )
    return "\n".join([header, *rows])


@pytest.mark.parametrize(
    "text",
    [
        census(),
        census(CENSUS.upper()),
        census("TreeID,StemID,Mnemonic,QuadratName,PX,PY,CensusID,DBH,HOM,ExactDate,Status"),
        census(scale=10),
        census(CENSUS.replace("dbh", "dbh.cm"), scale=10),
    ],
    ids=["stem table", "capitals", "full table", "in cm", "says cm"],
)
def test_a_forestgeo_census_gives_its_stand_and_its_quadrats(run, text):
    stand = run(text, "--where status=A", "trees")
    assert (stand["count"], stand["basal_area"]) == pytest.approx((7, LIVING_AREA))
    assert not stand["warnings"]
    assert "=A" in run(text, "", "trees")["warnings"][0]
    tally = run(text, "--method plot --area 400 --where status=A --attribute basal_area")
    assert (tally["mean"], tally["points"]) == pytest.approx((LIVING_AREA / 0.12, 3))


def test_forestgeo_censuses_are_not_added_and_added_columns_are_read(run):
    both = census() + census("", number=4)
    assert "CensusID" in run(both, "--where status=A", "trees")
    assert "CensusID" in run(both, "--method plot --area 400 --where status=A")
    tall = census(CENSUS.replace("hom", "height")).replace(",1.3,", ",20,")
    assert run(tall, "--where status=A", "trees")["height"] == pytest.approx(140)


def test_a_census_that_could_be_in_either_unit_says_so(run):
    text = "quadrat,gx,gy,dbh\n1,1,2,12\n1,15,9,31\n2,35,18,45\n3,52,40,18"
    result = run(text, "", "trees")
    assert result["basal_area"] == pytest.approx(
        sum(math.pi * (d / 200) ** 2 for d in (12, 31, 45, 18))
    )
    assert "--diameter-unit mm" in result["warnings"][0]
