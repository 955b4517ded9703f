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
