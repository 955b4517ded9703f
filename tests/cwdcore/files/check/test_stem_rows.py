"""Who is said to have grouped rows into stems, and what is asked where only values speak."""

import pytest

import cwdcore as cwd
from cwdcore.errors import Caution
from cwdcore.files.questions import Question
from tests.cwdcore.files.build.stems.test_whole_stems import STATIONS, logs


def warnings(stems):
    return [note for note in stems.notes if isinstance(note, Caution)]


def test_roles_that_only_values_give_are_shown_and_warned_of():
    described = cwd.describe(f"zq,wv,diameter_cm\n{STATIONS}".encode(), kind="logs")
    assert [(column.role, column.said_by) for column in described.columns] == [
        ("id", "values"),
        ("station", "values"),
        ("station_diameter", "header"),
    ]
    (warning,) = warnings(logs("zq,wv,diameter_cm", STATIONS))
    assert "'zq' as id, 'wv' as station" in warning
    assert not warnings(logs("log,distance,diameter", STATIONS, strict=True))


def test_under_strict_they_are_asked_about():
    with pytest.raises(Question) as asked:
        logs("zq,wv,diameter_cm", STATIONS, strict=True)
    assert (asked.value.answers, asked.value.columns) == ([], [1, 2])
    told = logs("zq,wv,diameter_cm", STATIONS, strict=True, columns={"id": 1, "station": 2})
    assert (len(told), warnings(told)) == (2, [])


@pytest.mark.parametrize(
    ("header", "rows", "columns"),
    [
        ("id,aa,bb,diameter", "1,0,0,40\n1,3,4,34\n1,6,7,28\n2,0,0,25\n2,4,5,17", [2, 3]),
        ("zq,wv,length,diameter", "A,1,2,35\nA,2,3,25\nA,3,1,21\nB,1,4,20\nB,2,1,15", [1]),
    ],
)
def test_no_answer_is_ready_where_only_values_raise_the_doubt(header, rows, columns):
    with pytest.raises(Question) as asked:
        logs(header, rows)
    assert (asked.value.answers, asked.value.columns) == ([], columns)


def test_a_blank_station_is_warned_of():
    (warning,) = warnings(logs("log,distance,diameter", STATIONS.replace("1,3,", "1,,")))
    assert warning.startswith("Row 3: no station")
