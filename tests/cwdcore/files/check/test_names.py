"""Names that are typed in several ways, have lost digits, or are missing."""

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


@pytest.mark.parametrize("later", ["p", "P "])
def test_plots_that_are_typed_otherwise_at_the_next_visit_get_one_question(later):
    content = f"year,plot,count/ 2010,P1,2/ 2010,P2,3/ 2020,{later}1,5/ 2020,{later}2,7"
    same, different = ready_answers(question(content, by="year"))
    assert values(tally(content, by="year", **same).changes["2010 to 2020"]) == [3, 4]
    assert tally(content, **different).points == 4


def test_groups_and_filters_follow_one_rule():
    content = "plot,species,dbh/ 1,beech,20/ 1,Beech,30/ 2,oak,20/ 2,beech,9"
    for options in ready_answers(question(content, by="species")):
        group = tally(content, by="species", **options).groups["beech"]
        kept = tally(content, where={"species": "beech"}, **options)
        expected = [2, 1] if options == {"alike": "same"} else [1, 1]
        assert values(group, "basal_area") == values(kept, "basal_area") == expected
    with pytest.raises(Question, match="'Beech'"):
        read_groups(sheet(content), "trees", by="species")
    assert len(read_groups(sheet(content), "trees", by="species", alike="same")["beech"]) == 3


@pytest.mark.parametrize("name", ["3.71205E+14", "4,2e+11", "1E+12"])
def test_names_that_a_spreadsheet_rounded_are_refused(name):
    assert "rounded" in question(f"plot;count/ {name};2/ 5;3").text


@pytest.mark.parametrize("name", ["1e+05", "3.71205123456789E+14", "2E+3"])
def test_names_with_all_their_digits_are_not(name):
    assert tally(f"plot;count/ {name};2/ 5;3").points == 2


@pytest.mark.parametrize(
    "visits",
    [
        ("After", "Before"),
        ("Autumn 2023", "Spring 2023"),
        ("Spring 2024", "Winter 2023"),
        ("post-fire", "pre-fire"),
        ("T10", "T9"),
    ],
)
def test_visits_go_in_order_of_time(visits):
    late, early = visits
    content = f"visit,plot,count/ {late},1,2/ {late},2,1/ {early},1,5/ {early},2,7"
    assert values(tally(content, by="visit").changes[f"{early} to {late}"]) == [-3, -6]


def test_visits_whose_names_give_no_order_say_so():
    content = "visit,plot,count/ dry,1,2/ dry,2,1/ wet,1,5/ wet,2,7"
    assert any("wrong sign" in warning for warning in tally(content, by="visit").warnings)


def test_a_site_keeps_apart_plots_of_one_name_even_if_it_has_no_trees():
    content = "zq,plot,dbh/ N,1,20/ N,1,30/ N,2,9/ S,1,/ S,2,"
    assert values(tally(content, columns={"site": "zq"}), "basal_area") == [2, 1, 0, 0]
    assert question(content.replace("zq", "site")).columns == [1]


def test_one_point_needs_no_column():
    result = cwd.estimate_tally(cwd.read_tally(sheet("diameter/ 20/ 10"), LINE, points=1))
    assert values(result) == pytest.approx([500 * PER_SQUARE])
    assert ready_answers(question("piece,diameter/ 1,20/ 2,10", LINE)) == []


def test_an_empty_site_whose_point_names_restart_is_pointed_out():
    content = "zone,point,dbh/ E,1,30/ E,1,20/ E,2,25/ E,3,40/ W,1,/ W,2,/ W,3,"
    assert "Nothing was tallied under 'W'" in tally(content, by="zone").warnings[0]
    assert values(tally(content, columns={"site": "zone"}), "basal_area") == [2, 1, 1, 0, 0, 0]


def test_one_column_is_not_both_the_point_and_a_size():
    with pytest.raises(cwd.InputError, match="both point and diameter"):
        tally("a,b/ 1,20/ 2,30", LINE, columns={"point": "a", "diameter": 1})
