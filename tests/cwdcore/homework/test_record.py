"""A sheet comes from an id and the secret, and stays as it was given."""

import json
from pathlib import Path

import pytest

from cwdcore.errors import InputError
from cwdcore.homework.marking import mark_sheet
from cwdcore.homework.record import read_record, record_json
from dashboard.homework.assignments import load_assignment
from tests.cwdcore.homework.classes import BUILT_IN, built_in_record, record_of

FORMAT_1 = Path(__file__).parents[2] / "data" / "homework"


@pytest.mark.parametrize("name", BUILT_IN)
def test_a_record_reads_back_as_it_was(name):
    record = built_in_record(name)
    assert read_record(record_json(record).encode()) == record


def test_the_secret_and_the_id_decide_a_sheet_and_the_rosters_order_does_not():
    def sheets(ids, **secret):
        issued = record_of(load_assignment("pds-cruise"), ids, **secret).issued
        return {each.student.id.lower(): (each.code, each.sheet) for each in issued}

    first = sheets("ab")
    assert first == sheets("BA")
    assert first["a"][1].rows != first["b"][1].rows
    assert first["a"][1].rows != sheets("a", secret="another")["a"][1].rows


def test_file_names_are_safe_and_all_differ():
    ids = ["a/b", "a_b", "a:b", "../x", "é", "è", "x" * 200, "x" * 201, "Q@example.org"]
    names = [each.file_name for each in record_of(load_assignment("pds-cruise"), ids).issued]
    assert len(set(names)) == len(ids)
    assert all(name.isascii() and len(name) < 90 and not set(name) & set("/\\:") for name in names)
    assert names[-1] == "pds-cruise-q@example.org"


def test_a_record_of_format_1_is_marked_as_it_always_was():
    [issued] = read_record((FORMAT_1 / "record.json").read_bytes()).issued
    for case in json.loads((FORMAT_1 / "marks.json").read_text()):
        marked = mark_sheet(issued.sheet, case["answers"])
        assert (marked.total, marked.slips) == (case["total"], case["slips"])


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        *((data, "damaged") for data in (b"", b"[]", b"{}", b"\xff", b'{"cwdlab_homework": 1}')),
        (b'{"cwdlab_homework": 2}', "newer format"),
    ],
)
def test_a_record_that_cannot_be_read_is_refused(data, cause):
    with pytest.raises(InputError, match=cause):
        read_record(data)
