"""Filters, summary rows and doubtful headers in crews' sheets, against figures worked by hand."""

import math

import pytest

import cwdcore as cwd
from cwdcore.errors import InputError
from cwdcore.files.reading import read_tally, read_trees
from cwdcore.tallies.estimates import estimate_tally
from tests.cwdcore.files.build.stems.test_populations import logs, notes, trees

HPS = cwd.method("hps", baf=4)


def tally(content, method=HPS, **options):
    return estimate_tally(read_tally(content.replace("/ ", "\n").encode(), method, **options))


def counts(content, **options):
    """How many trees each point is taken to have."""
    return [
        round(value / 4, 6) for value in tally(content, **options).estimates["basal_area"].values
    ]


@pytest.mark.parametrize(
    ("content", "where", "expected"),
    [
        ("Plot,Species,DBH/ 1,oak,30/ 2,ash,20/ 3,oak,30/ 4,,", "Species=oak", [1, 0, 1, 0]),
        ("Plot,Species,DBH/ 1,oak,30/ 2,ash,20/ 3,oak,30/ 4,,", "Species!=ash", [1, 0, 1, 0]),
        ("Plot,Species,DBH/ 1,oak,30/ ,ash,9/ 2,oak,30/ ,ash,25/ ,ash,22", "Species=ash", [1, 2]),
        ("Plot,In/out,DBH/ 1,in,30/ 2,out,20/ 3,in,30", "In/out=in", [1, 0, 1]),
        ("Plot,Vigour,DBH/ 1,good,30/ 1,poor,9/ 2,poor,20/ 3,good,30", "Vigour=good", [1, 0, 1]),
        ("Site,Plot,DBH/ A,1,30/ ,,20/ A,2,/ B,1,20/ B,2,9/ B,3,9", "Site=A", [2, 0]),
        ("Plot,DBH/ 1,30/ 2,20/ ,25/ 3,9", "Plot!=2", [1, 1]),
        (
            "Site,Plot,Species,DBH/ A,1,oak,30/ A,2,ash,9/ B,3,ash,9",
            ["Species=oak", "Site=A"],
            [1, 0],
        ),
    ],
)
def test_a_filter_on_pieces_keeps_every_point_and_one_on_points_does_not(content, where, expected):
    assert counts(content, where=where) == expected


def test_a_filter_that_may_be_on_either_says_how_it_was_taken():
    result = tally("Crew,Plot,DBH/ x,1,30/ x,2,9/ y,3,9", where="Crew=x")
    assert result.points == 2
    assert "(points=3)" in notes(result)


@pytest.mark.parametrize(
    ("content", "expected", "said"),
    [
        ("Plot,Species,Count/ 1,oak,3/ 1,ash,2/ 1,Total,5/ 2,oak,1/ 2,Total,1", [5, 1], "total"),
        ("Plot,count/ 1,3/ 2,2/ 3,4/ ,9", [3, 2, 4], "sum of the rows"),
        ("Plot,Species,Count/ 1,oak,3/ 1,ash,/ 2,oak,2/ 2,ash,-", [3, 2], "Rows 3, 5: no count"),
        ("Plot,DBH,Count/ 1,30,2/ 2,20,", [2, 1], "as many as"),
        ("Plot,Species/ 1,oak/ 2,0/ 3,no tally", [1, 0, 0], "nothing was tallied"),
        (
            "Crew,Plot,DBH/ Ann and Bob,P1,30/ Ann and Bob,P2,/ Seen by us, all",
            [1, 0],
            "text alone",
        ),
        ("Plot,DBH/ 1,30/ -,20/ 2,30/ ditto,9", [2, 2], "row above"),
        ("Plot,DBH/ 1,30/ 1.0,20", [1, 1], "look alike"),
        ("Plot,DBH/ 1,30/ 2,20/ 1,30", [2, 1], "Row 4: the point was named further up"),
    ],
)
def test_rows_that_are_no_pieces_and_points_that_are_hardly_named(content, expected, said):
    assert counts(content) == expected
    assert said in notes(tally(content))


@pytest.mark.parametrize(
    ("content", "said", "columns", "expected"),
    [
        ("Block,Plot,DBH/ A,1,30/ B,1,9", "Block\\+Plot", {"point": "Block+Plot"}, [1, 1]),
        ("Plot,Number/ 1,5/ 2,6", "'count': 'Number'", {"count": "Number"}, [5, 6]),
        ("Plot,DBH,Logs/ 1,34,2.5/ 2,38,3", "height in logs", {"count": ""}, [1, 1]),
    ],
)
def test_a_header_with_two_meanings_is_refused_until_one_is_chosen(
    content, said, columns, expected
):
    with pytest.raises(cwd.InputError, match=said):
        tally(content)
    assert counts(content, columns=columns) == expected


def test_ditto_marks_continue_points_that_are_named_by_two_columns():
    sheet = "Block,Plot,DBH/ A,1,30/ ditto,ditto,20/ -,2,9/ B,1,9/ ,,9"
    assert counts(sheet, columns={"point": "Block+Plot"}) == [2, 1, 2]


def test_a_prism_tally_rests_on_the_measured_middle():
    sheet = "point,butt_diameter,mid_diameter,top_diameter,length/ 1,30,32,20,5/ 2,30,32,20,5"
    found = tally(sheet, cwd.method("prism", baf=4)).estimates["density"].mean
    assert found == pytest.approx(4 / (math.pi * 0.16**2))


def test_statistics_under_a_table_are_no_stems_but_the_same_words_as_data_are():
    assert len(trees("Tree,DBH/ 1,30/ 2,20/ Min,20/ Mean DBH,25/ SD,5/ Max,30")) == 2
    assert len(logs("Plot,Kind,Length,Diameter/ 1,a,4,20/ 1,b,5,30/ 1,Total,9,50")) == 2
    assert len(trees("Crew,DBH/ Ann,30/ Max,20")) == 2
    assert len(trees("Tree,Measured,DBH/ 1,total,30/ 2,total,20/ 3,broken,9")) == 3


def test_units_in_cells_speak_for_their_column_and_its_neighbours():
    stated = logs("Length (ft),Diameter (in)/ 12,14/ 16,10").total("volume")
    for content in ("12 ft,14/ 16 ft,10", "12 ft,14 in/ 16,10"):
        found = logs(f"Length,Diameter/ {content}")
        assert found.total("volume") == pytest.approx(stated)
        assert " in" in notes(found)
    odd_one = logs("Length,Diameter/ 5,300 mm/ 5,30/ 5,30")
    assert odd_one.butt_diameter == pytest.approx([0.3] * 3)
    assert "Rows 3-4: no unit in the cell of 'Diameter', so read in cm" in notes(odd_one)


@pytest.mark.parametrize("title", ["Diameters (in)", "All in ft and in", "LENGTH IN FT"])
def test_a_title_with_other_units_is_refused(title):
    with pytest.raises(cwd.InputError, match="names a unit"):
        logs(f"{title}/ Length,Diameter/ 12,14/ 16,10")


def test_an_unlabelled_us_cruise_and_a_doubtful_cbh_are_refused():
    cruise = "Tree,DBH,Height/ 1,12,65/ 2,14,72/ 3,10,58"
    with pytest.raises(cwd.InputError, match="units='us'"):
        trees(cruise)
    assert trees(cruise, units="us").dbh[0] == pytest.approx(0.3048)
    with pytest.raises(cwd.InputError, match="could each be the dbh"):
        trees("D (cm),H (m),CBH (m)/ 30,20,4")
    assert trees("H (m),CBH (cm)/ 20,100").dbh[0] == pytest.approx(1 / math.pi)


def test_minus_99_is_a_place_only_among_other_negative_ones():
    assert logs("x,y,length,diameter/ 10,10,5,30/ -99,-99,4,20/ 20,20,3,20").x.min() >= 10
    assert logs("x,y,length,diameter/ -10,-10,5,30/ -99,-99,4,20").x.min() == -99


def test_an_azimuth_and_distance_to_the_butt():
    log = logs("Butt azimuth,Butt distance,Bearing,Length,Diameter/ 90,10,90,8,30")
    assert (log.x[0], log.y[0]) == pytest.approx((14, 0))


@pytest.mark.parametrize("slip", ["#DIV/0!", "about 30", "inf"])
def test_one_slip_does_not_hide_a_column_of_the_design(slip):
    rows = [f"{n},{'ab'[n % 2]},{(30, 10)[n % 2] if n else slip},{n + 2}" for n in range(6)]
    text = "\n".join(["point,stratum,stratum_area_ha,count", *rows])
    with pytest.raises(InputError, match="Row 2, column 'stratum_area_ha'"):
        read_tally(text.encode(), cwd.method("hps"))
    cuts = [f"{tree},{at},{40 - 2 * at}" for tree in "ABC" for at in (1, 6, 12, 15)]
    text = "\n".join(["tree,cut_at_m,cut_diameter_cm", *cuts]).replace("A,1,", f"A,{slip},")
    with pytest.raises(InputError, match="Row 2, column 'cut_at_m'"):
        read_trees(text.encode())
