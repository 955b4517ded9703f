"""Headers, units, positions and diameters, each against figures worked by hand."""

import math

import numpy as np
import pytest

from cwdcore import InputError, Tract
from cwdcore.files.reading import read_logs, read_trees


def logs(content, **options):
    return read_logs(content.replace("/ ", "\n").encode(), **options)


def trees(content, **options):
    return read_trees(content.replace("/ ", "\n").encode(), **options)


def notes(stems):
    return " ".join(stems.notes)


@pytest.mark.parametrize(
    "content",
    [
        "x,y,angle,length,butt_diameter,top_diameter/ 13,24,53.13010235,10,30,10",
        "x,y,angle_rad,length,butt_diameter,top_diameter/ 13,24,0.927295218,10,30,10",
        "x,y,bearing,length,butt_diameter,top_diameter/ 13,24,36.86989765,10,30,10",
        "x,y,azimuth,length,butt_diameter,top_diameter/ 13,24,N36.86989765E,10,30,10",
        "butt x,butt y,azimuth (gon),length,d1,d2/ 10,20,40.96655294,10,30,10",
        "x1,y1,x2,y2,d1,d2/ 10,20,16,28,30,10",
        "x1,y1,x2,y2,d1,d2/ 16,28,10,20,10,30",
        "x0,y0,x1,y1,d1,d2/ 10,20,16,28,30,10",
        "Start_E,Start_N,End_E,End_N,DiamA,DiamB/ 10,20,16,28,30,10",
        "x,y,end x,end y,d1,d2/ 10,20,16,28,30,10",
        "x1,y1,bearing,length,d1,d2/ 16,28,216.86989765,10,10,30",
        "x1_cm,y1_cm,x2_cm,y2_cm,d1_m,d2_mm/ 1000,2000,1600,2800,0.3,100",
        "azimuth,distance,bearing,length,d1,d2/ 28.44292862,27.29468813,36.86989765,10,30,10",
    ],
)
def test_every_way_to_place_a_log_gives_the_same_log(content):
    log = logs(content)
    np.testing.assert_allclose(log.ends(), [[[10, 20], [16, 28]]], atol=1e-6)
    assert (log.butt_diameter[0], log.top_diameter[0]) == pytest.approx((0.3, 0.1))


def test_the_tract_is_fitted_to_far_coordinates():
    found = logs("easting,northing,length,diameter/ 512340,-5123400,8,30/ 512520,-5123350,5,20")
    tract = Tract.around(found)
    assert tract.holds(*found.ends().T).all()
    assert tract.area < 20_000
    assert "no direction" in notes(found)


def test_longitude_and_latitude_become_metres():
    # At 45°, a degree is 111,132 m of latitude and 78,847 m of longitude.
    found = trees("lon,lat,dbh/ 10,44.9995,30/ 10.001,45.0005,30")
    assert (np.ptp(found.x), np.ptp(found.y)) == pytest.approx((78.847, 111.132), abs=1e-3)


def test_unmapped_logs_are_scattered_on_the_tract_by_the_seed():
    content = "length,diameter" + "/ 30,40" * 50
    tract = Tract(40, 60)
    found = logs(content, rng=3, tract=tract)
    assert tract.holds(*found.ends().T).all()
    assert found == logs(content, rng=3, tract=tract) != logs(content, rng=4, tract=tract)
    assert "Rows 2-51: no position" in notes(found)
    assert Tract.around(logs(content)) == Tract()


def test_a_middle_diameter_is_met_by_the_taper_curve():
    found = logs("length,d1,d2,d3/ 6,12,17,20/ 6,40,22,10")
    assert found.diameter(0.5).tolist() == pytest.approx([0.17, 0.22])
    assert found.butt_diameter.tolist() == pytest.approx([0.2, 0.4])


def test_gaps_among_the_diameters():
    found = logs("length,butt,mid,top/ 6,30,25,NA/ 6,,25,20/ 6,30,,/ 6,,,/ -999,30,25,20")
    assert found.butt_diameter.tolist() == pytest.approx([0.3] * 3)
    assert found.top_diameter.tolist() == pytest.approx([0.2, 0.2, 0.3])
    for note in ("Rows 2-3: one end", "Row 4: one diameter", "Row 5: no diam", "Row 6: '-999'"):
        assert note in notes(found)


def test_density_and_carbon_for_each_log():
    found = logs("length,diameter,density (g/cm3),carbon %/ 4,50,0.3,48/ 4,50,,")
    volume = math.pi / 4
    assert found.total("carbon") == pytest.approx(volume * (300 * 0.48 + 400 * 0.5))
    assert "Row 3: no bulk density" in notes(found)


def test_columns_without_a_unit_follow_the_others_or_the_switch():
    for found in (
        logs("Length (ft),Diameter/ 10,12"),
        logs("length,diameter/ 10,12", units="us"),
    ):
        assert (found.length[0], found.butt_diameter[0]) == pytest.approx((3.048, 0.3048))
        assert "in for" in notes(found)
    assert logs("length_m,diameter_cm/ 10,12", units="us").length[0] == 10


def test_a_given_unit_overrules_the_header_with_a_note():
    found = logs("length,diameter_cm/ 4,300", diameter_unit="mm")
    assert found.butt_diameter[0] == pytest.approx(0.3)
    assert "says cm" in notes(found)


def test_oddities_are_kept_and_noted():
    assert "very stout" in notes(logs("length,butt_diameter,top_diameter/ 1,70,60"))
    far = "site,x,y,l,d/ Mean Creek,500001,6e6,4,30/ ,0,0,5,20/ ,500003,6e6,6,20"
    assert "Row 3: very far" in notes(logs(far))


def test_filters():
    content = "Site,Year,length,diameter/ A,2020.0,1,20/ a,2021,2,20/ B,2020,4,20/ ,2020,8,20"
    assert logs(content, where={"site": "A"}).total("length") == 3
    assert logs(content, where=["Site=A", "Site=B", "Year=2020"]).total("length") == 4
    assert logs(content, where="Site!=A").total("length") == 12
    assert "Row 5: nothing to test in column 'Site'" in notes(logs(content, where="Site=B"))
    assert "(where=...)" in notes(logs(content))


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        ("length,diameter/ 5,250/ 6,120/ 4,90", {}, "too large for a diameter in cm"),
        ("length,diameter/ 5,0.25/ 6,1.2", {}, "too small for a diameter in cm"),
        ("length,diameter/ 500,25/ 620,12", {}, "Row 2, column 'length'.*length_unit="),
        ("length,diameter/ 5,25/ 0,12", {}, "Row 3, column 'length': '0'"),
        ("length,diameter/ 5,25/ 5,30/ 5,9999", {}, "Row 4, column 'diameter': '9999'"),
        ("Diameters in inches/ length,diameter/ 5,25", {}, "title .* names a unit"),
        ("length,diameter/ 5,25/ 5,30/ 9,650", {}, "Row 4.*diameter_unit="),
        ("length,diameter,units/ 5,25,in", {}, "names the unit 'in'"),
        ("length,Length (ft),diameter/ 5,16,25", {}, "could each be the length"),
        ("length,diameter,top/ 5,30,20", {}, "middle or the other end"),
        ("length,diameter (%)/ 5,30", {}, "no unit for the diameter"),
        ("x,length,diameter/ 1,5,30", {}, "none gives y"),
        ("x,y,angle,l,d/ 1,1,.5,5,30/ 2,2,3.1,5,30/ 3,3,6,5,30/ 4,4,1,5,30", {}, "radians"),
        ("x,y,bearing,l,d/ 1,1,390,5,30", {}, "more than 360"),
        ("x,y,l,d/ 9.001,47.001,5,30/ 9.002,47.002,5,30/ 9.003,47,5,30", {}, "longitude"),
        ("length,diameter,density/ 5,30,5000", {}, "column 'density'"),
        ("dbh,height/ 30,20", {}, "read these as trees"),
        ("length,diameter/ 5,30", {"where": "length=6"}, "holds '5'"),
        ("length,diameter/ 5,30", {"columns": {"lenght": 1}}, "Did you mean 'length'"),
        ("length,diameter/ 5,30", {"columns": {"length": "L"}}, "No column is called 'L'"),
        ("length,diameter/ 5,30", {"diameter_unit": "hands"}, "Unknown diameter unit"),
        ("length,diameter/ 5,30", {"colums": {}}, "Unknown reading option"),
    ],
)
def test_doubtful_and_impossible_logs_are_refused(content, options, cause):
    with pytest.raises(InputError, match=cause):
        logs(content, **options)


def test_codes_for_missing_values_can_be_named():
    found = logs(
        "x,y,length,butt,top/ 0,0,5,30,0/ 1,1,0,30,10/ 2,2,lost,30,10", missing=[0, "lost"]
    )
    assert (len(found), found.x[0], found.top_diameter[0]) == (1, 0, 0)


def test_azimuths_run_clockwise_from_north():
    found = trees("dbh,azimuth,distance/ 30,90,10/ 30,180,5")
    np.testing.assert_allclose([found.x, found.y], [[10, 0], [0, -5]], atol=1e-12)


def test_a_missing_height_follows_the_measured_trees():
    found = trees("dbh,height/ 30,12/ 30,/ 40,")
    assert found.height[1] == pytest.approx(12)
    assert 12 < found.height[2] < 16
    assert "Rows 3-4: no height" in notes(found)


def test_girths_and_us_breast_height():
    assert trees("GBH (cm)/ 100").dbh[0] == pytest.approx(1 / math.pi)
    assert trees("DBH (in),Ht (ft)/ 12,70").breast_height == pytest.approx(1.3716)
    assert trees("DBH (in),Ht (ft)/ 12,70", breast_height=1.3).breast_height == 1.3
    with pytest.raises(InputError, match=r"Row 2, column 'height'.*breast height"):
        trees("dbh,height/ 30,1.2")


@pytest.mark.parametrize("header", ["Status", "Live/dead", "in/out", "Type", "tree_status"])
def test_a_column_that_sorts_the_rows_is_pointed_out(header):
    content = f"dbh,height,{header}/ 30,20,A/ 25,18,B"
    assert f"'{header}' holds 'A', 'B', which all count" in notes(trees(content))
    assert "all count" not in notes(trees(content, where={header: "A"}))


def test_the_us_inventory_is_not_read_as_metric():
    content = "PLT_CN,SMALLDIA,LARGEDIA,LENGTH/ 1,12,12,10"
    with pytest.raises(InputError, match="inches and feet"):
        logs(content)
    assert logs(content, units="us").total("volume") == pytest.approx(math.pi / 4 * 10 * 0.3048**3)


def test_two_places_in_degrees_are_not_read_as_metres():
    with pytest.raises(InputError, match="longitude and latitude"):
        logs("x,y,length,diameter/ -71.1234,44.1234,5,30/ -71.1236,44.1239,8,40")
