"""Columns side by side give what the same pieces give with a row each."""

import numpy as np
import pytest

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

PLOT = cwd.method("plot", radius=10)
CENSUSES = (
    "plot,tag,dbh_2008,dbh_2015,species/ 1,1,30,,ash/ 1,2,10,20,oak/ 2,3,,10,oak/ 2,4,20,20,ash"
)


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("gap", ["", "0", "NA"])
def test_a_piece_in_each_column(seed, gap):
    rng = np.random.default_rng(seed)
    sizes = rng.integers(8, 50, (7, 4)) * (rng.random((7, 4)) < 0.5)
    rows = [f"{i},oak," + ",".join(str(d or gap) for d in row) for i, row in enumerate(sizes)]
    content = "/ ".join(["line,species,a,b,c,e", *rows])
    result = tally(content, LINE, columns={"diameter": "a+b+c+e"})
    assert values(result) == pytest.approx((sizes**2).sum(axis=1) * PER_SQUARE)
    assert result.pieces == np.count_nonzero(sizes)
    second = tally(content, LINE, columns={"diameter": "a+b+c+e"}, where="column!=a")
    assert values(second) == pytest.approx((sizes[:, 1:] ** 2).sum(axis=1) * PER_SQUARE)


def test_a_census_in_each_column_is_offered_first_and_a_blank_tree_is_not_there():
    options = ready_answers(question(CENSUSES, PLOT))[0]
    result = tally(CENSUSES, PLOT, **options)
    found = {name: values(group, "basal_area") for name, group in result.groups.items()}
    assert found == {"dbh_2008": pytest.approx([2.5, 1]), "dbh_2015": pytest.approx([1, 1.25])}
    assert result.changes["dbh_2008 to dbh_2015"].estimates["density"].mean == pytest.approx(0)
    roles = [column.role for column in cwd.describe(sheet(CENSUSES), PLOT, **options).columns]
    assert roles == ["point", "id", "dbh", "dbh", "species", "visit"]


def test_one_census_of_several_warns_of_the_trees_that_are_blank_in_it():
    content = CENSUSES.replace("dbh_", "zq")
    assert "(where=['zq2015>0'])" in tally(content, PLOT, columns={"dbh": "zq2015"}).warnings[0]


def test_censuses_of_a_stem_map_are_never_one_stand():
    options = {"columns": {"dbh": "dbh_2008+dbh_2015"}}
    with pytest.raises(Question, match="visits"):
        cwd.read_trees(sheet(CENSUSES), **options)
    groups = read_groups(sheet(CENSUSES), "trees", by="column", **options)
    assert [trees.dbh.tolist() for trees in groups.values()] == [[0.3, 0.1, 0.2], [0.2, 0.1, 0.2]]


def test_measurements_of_one_piece_stay_together():
    content = "la,da,lb,db/ 2,20,4,40/ 3,30,,"
    logs = cwd.read_logs(sheet(content), columns={"length": "la+lb", "diameter": "da+db"})
    assert logs.length / logs.butt_diameter == pytest.approx([10, 10, 10])
    with pytest.raises(cwd.InputError, match="as many"):
        cwd.read_logs(sheet(content), columns={"length": "la+lb+db", "diameter": "da+db"})


def test_a_stratum_in_each_column_is_weighted_by_its_area():
    content = "plot,young,old/ 1,3,11/ 2,5,15/ 3,4,19/ 4,0,"
    options = {"columns": {"count": "young+old"}, "side_by_side": "strata"}
    result = tally(content, stratum_areas={"Young": 90, "old": "100000m2"}, **options)
    found = result.estimates["basal_area"]
    variance = 0.81 * np.var([3, 5, 4, 0], ddof=1) / 4 + 0.01 * 16 / 3
    assert (found.mean, found.se, result.area) == pytest.approx((4.2, variance**0.5, 100))
    with pytest.raises(cwd.InputError, match="'old'"):
        tally(content, stratum_areas={"young": 90}, **options)


def test_two_readings_of_a_named_stem_are_not_two_stems():
    content = "plot,tree,a,b/ 1,1,20,21/ 1,2,30,29/ 2,3,15,15"
    (first,) = ready_answers(question(content, columns={"dbh": "a+b"}))
    assert values(tally(content, **first), "basal_area") == [2, 1]
    both = tally(content, columns={"dbh": "a+b"}, side_by_side="pieces")
    assert values(both, "basal_area") == [4, 2]


def test_columns_of_different_years_do_not_pair_up():
    content = "plot,d_2015,d_2020,h_2015,h_2020/ 1,20,22,15,17/ 2,25,28,19,21"
    with pytest.raises(cwd.InputError, match="differ in their years"):
        tally(content, columns={"dbh": "d_2015+d_2020", "height": "h_2020+h_2015"})


def test_a_plot_that_is_blank_at_one_census_gets_a_warning():
    content = "plot,d_2015,d_2020/ 1,20,22/ 1,30,33/ 2,25,28/ 3,18,/ 3,35,"
    result = tally(content, columns={"dbh": "d_2015+d_2020"})
    assert any("'d_2020 / 3'" in warning for warning in result.warnings)


def test_one_row_to_a_point_points_at_the_other_columns():
    content = "transect,diameter,next,last/ 1,38,11,25/ 2,25,20,/ 3,35,38,21/ 4,33,,"
    assert "Nothing says what is in 'next', 'last'" in tally(content, LINE).warnings[0]
    assert question(content, LINE, strict=True).columns == [3, 4]
    assert question(content, LINE, strict=True, columns={"diameter": "2+3"}).columns == [4]
