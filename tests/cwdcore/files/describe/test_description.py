"""The description as a value: what it shows, and what it does for next year's file."""

import json
import math
import pickle

import pytest

import cwdcore as cwd
from cwdcore.files.describe.roles import roles_on_offer, units_on_offer
from cwdcore.files.reading import attempt
from tests.cwdcore.files.small_tallies import (
    HPS,
    PER_SQUARE,
    question,
    sheet,
    tally,
    values,
)

THIS_YEAR = (
    "K,azimuth,T-len,diam(cm),zq,Species/ 1,12,25,20,3,oak/ 1,12,25,10,1,ash/ 2,80,10,30,2,oak"
)
SAID = {"columns": {"point": 1, "transect": "T-len", "unused": 5}, "where": ["6!=ash"]}
LIS = cwd.method("lis2")


def shown(description):
    return [(column.read_as, column.said_by) for column in description.columns]


def test_unknown_differs_from_unused_and_each_role_says_who_gave_it():
    first = cwd.describe(sheet(THIS_YEAR), LIS)
    assert [column.role for column in first.columns] == [
        "",
        "unused",
        "",
        "diameter",
        "",
        "species",
    ]
    assert first.columns[1].values == "12, 80"
    assert "point" in first.questions[0]
    assert not first.effect
    told = cwd.describe(sheet(THIS_YEAR), LIS, **SAID)
    assert shown(told) == [
        ("point", "user"),
        ("unused", "header"),
        ("transect, m (assumed)", "user"),
        ("diameter, cm", "header"),
        ("unused", "user"),
        ("species, filter", "header"),
    ]
    assert (told.effect, told.questions) == ("2 points with 10 to 25 m of line each; 2 pieces", ())
    assert pickle.loads(pickle.dumps(told)) == told


def test_an_unknown_column_is_an_open_question_though_a_script_gets_its_figure():
    content = "plot,dbh,zq/ 1,20,7.5/ 1,30,9.1/ 2,9,3.3"
    described = cwd.describe(sheet(content), HPS)
    assert "3 trees" in described.effect
    assert ["'zq'" in each for each in described.questions] == [True]
    assert question(content, strict=True).columns == [3]
    assert "zq" not in str(tally(content, strict=True, columns={"unused": "zq"}).notes)


@pytest.mark.parametrize(
    ("content", "kind"),
    [
        ("length,diameter/ 3,20", "logs"),
        ("x,y,dbh/ 1,2,20", "trees"),
        ("plot,dbh/ 1,9/ 1,20", "tally"),
        ("line,diameter/ 1,20/ 2,9", "tally"),
    ],
)
def test_headers_tell_the_kind_of_table(content, kind):
    assert cwd.describe(sheet(content)).kind == kind


def test_a_tally_without_a_method_has_no_figure():
    assert "how this was tallied" in cwd.describe(sheet("line,diameter/ 1,20/ 2,9")).questions[0]
    with pytest.raises(cwd.InputError, match="how this was tallied"):
        cwd.read_tally(sheet("line,diameter/ 1,20/ 2,9"))


@pytest.fixture
def saved(tmp_path):
    cwd.describe(sheet(THIS_YEAR), LIS, **SAID).save(path := tmp_path / "lines.json")
    return path


def test_next_years_file_is_read_by_its_headers_in_any_order(saved):
    content = "SPECIES;diam(cm);t-len;k;Obs/ oak;40;20;7;a/ ash;9;20;7;b/ oak;10;20;8;b"
    result = cwd.estimate_tally(cwd.read_tally(sheet(content), description=saved))
    assert values(result) == pytest.approx([1600 * PER_SQUARE, 100 * PER_SQUARE])
    assert any("was saved: 'Obs'" in warning for warning in result.warnings)
    every = cwd.read_tally(sheet(content), description=saved, where=["species!=elm"])
    assert every.point.size == 3


@pytest.mark.parametrize("header", ["K", "T-len", "diam(cm)", "Species"])
def test_a_description_that_does_not_fit_is_refused_with_the_column(saved, header):
    with pytest.raises(cwd.InputError, match=header.replace("(", r"\(").replace(")", r"\)")):
        cwd.read_tally(sheet(THIS_YEAR.replace(header, "other", 1)), description=saved)


def test_a_description_keeps_its_method_and_units_but_no_cell():
    content = "plot,dbh/ secret,10/ secret,20/ other,30"
    described = cwd.describe(sheet(content), cwd.method("plot", radius=12), units="us")
    assert "secret" not in described.dumps()
    again = cwd.read_tally(sheet(content), description=json.loads(described.dumps()))
    assert again.method == cwd.method("plot", radius=12)
    assert again.pieces["dbh"] == pytest.approx([0.254, 0.508, 0.762])


def test_a_column_can_be_given_another_role_than_the_description_has():
    content = "tag,round/ 1,94.2/ 2,62.8"
    first = cwd.describe(sheet(content), kind="trees", columns={"dbh": "round"})
    girths = cwd.read_trees(sheet(content), description=first, columns={"girth": "round"})
    assert girths.dbh == pytest.approx([0.942 / math.pi, 0.628 / math.pi])
    again = cwd.describe(sheet(content), description=first, columns={"unused": "round"})
    assert again.columns[1].role == "unused"


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        ({"version": 2}, "version '2'"),
        ({"format": "cwdlab scenario"}, "not a description"),
        ({"kind": "logs", "method": None}, "for logs"),
        ({"method": {"name": "nope"}}, "Unknown method"),
        ({"options": {"colour": 1}}, "colour"),
        ({"options": {"columns": {"point": []}}}, "in one text"),
        ({"options": {"points": "many"}}, "many"),
        ({"options": {"assumed": 5}}, "assumed"),
        ({"columns": [5]}, "damaged"),
    ],
)
def test_a_damaged_or_later_description_is_refused(saved, damage, words):
    with pytest.raises(cwd.InputError, match=words):
        cwd.read_tally(sheet(THIS_YEAR), description=json.loads(saved.read_text()) | damage)


@pytest.mark.parametrize(
    ("role", "unit", "expected"),
    [("volume", "ft3/acre", 0.0699725), ("volume", "m3/ha", 1), ("biomass", "t/ha", 1000)],
)
def test_a_column_has_the_unit_that_the_user_gives_it(role, unit, expected):
    result = tally("plot,zq/ 1,1/ 2,3", columns={role: "zq"}, column_units={"zq": unit})
    assert values(result, role) == pytest.approx([expected, 3 * expected], rel=1e-5)


@pytest.mark.parametrize(
    ("kind", "name"),
    [("logs", ""), ("trees", ""), ("tally", "lis2"), ("tally", "hps"), ("tally", "plot")],
)
def test_any_column_with_any_role_and_unit_gives_a_result_or_a_refusal(kind, name):
    content = sheet("plot,length,diameter,zq/ 1,4,20,2/ 1,3,30,3/ 2,5,25,2/ 3,6,12,1/ 3,2,18,")
    method, outcomes = cwd.method(name) if name else None, set()
    for role in roles_on_offer(kind, method):
        for column in ("plot", "diameter", "zq", "zq+length"):
            for units in ({}, *({column: unit} for unit in units_on_offer(role)[-1:])):
                tried = attempt(content, kind, method, columns={role: column}, column_units=units)
                assert (tried.result is None) != (tried.refusal is None)
                assert tried.description.table()
                outcomes.add(tried.result is None)
    assert outcomes == {True, False}
