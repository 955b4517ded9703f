"""Stems that were measured twice must not be added up."""

import pytest

import cwdcore as cwd
from cwdcore.files.questions import Question
from tests.cwdcore.files.small_tallies import ready_answers


def twice(header, first, second):
    visits = enumerate((first, second))
    rows = (f"{tag},{10 + 7 * tag + n},{visit}" for n, visit in visits for tag in range(6))
    return "\n".join([f"tag,dbh,{header}", *rows]).encode()


def test_visits_have_ready_answers_only_under_a_header_that_tells_of_time():
    with pytest.raises(Question, match="look like visits") as asked:
        cwd.read_trees(twice("year", 2010, 2015))
    assert asked.value.answers[0].options == {"by": ["year"]}
    with pytest.raises(Question, match="look like visits") as asked:
        cwd.read_trees(twice("zq", "a", "b"))
    assert (asked.value.answers, asked.value.columns) == ([], [3])


@pytest.mark.parametrize(
    ("said", "count"),
    [({"where": "zq=b"}, 6), ({"across": "zq"}, 12), ({"columns": {"unused": "zq"}}, 12)],
)
def test_the_user_can_settle_them(said, count):
    assert len(cwd.read_trees(twice("zq", "a", "b"), **said)) == count


def test_under_strict_an_unknown_column_that_varies_needs_a_role():
    content = b"tag,species,dbh,zq,kx\n1,oak,30,4,a\n2,ash,20,7,a"
    assert len(cwd.read_trees(content)) == 2
    with pytest.raises(Question, match="'zq'") as asked:
        cwd.read_trees(content, strict=True)
    assert (ready_answers(asked.value), asked.value.columns) == ([], [4])
    assert len(cwd.read_trees(content, strict=True, columns={"unused": "zq"})) == 2
