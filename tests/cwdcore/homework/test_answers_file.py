from datetime import UTC, datetime

import pytest

from cwdcore.errors import InputError
from cwdcore.homework.answers_file import Submission, read_answers
from tests.cwdcore.homework.handed_in import answers

TEN = datetime(2027, 1, 4, 10, tzinfo=UTC)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_any_form_of_unicode(encoding):
    data = f"\r\n{answers().decode()}\r\n".encode(encoding)
    expected = Submission("a.txt", "pds-cruise", "s1", "abc123", TEN, {"mean": "12,5 m³"})
    assert read_answers(data, "a.txt") == expected


@pytest.mark.parametrize("saved", ["2027-01-04T12:00+02:00", "2027-01-04 10:00"])
def test_times_are_in_utc(saved):
    assert read_answers(answers(saved=saved), "").saved == TEN


def test_edited_answers_are_text_that_can_be_written():
    data = answers(answers={"a": 1.5, "b": None, "c": "LONE"}).replace(b"LONE", rb"\ud800")
    assert read_answers(data, "").answers == {"a": "1.5", "b": "", "c": "?"}


@pytest.mark.parametrize(
    ("data", "reason"),
    [
        (b"", "empty"),
        (b"%PDF-1.4", "a PDF"),
        (b"\xef\xbb\xbf<!DOCTYPE html>" + b" " * 300_000, "the sheet itself"),
        (b"{\\rtf1", "rich text"),
        (b"point,log\n1,2", "some other file"),
        (b'{"cells": []}', "another program's"),
        (answers()[:-5], "damaged"),
        (answers().decode().encode("cp1252"), "damaged"),
        (b'{"a":' * 30_000, "damaged"),
        (answers(cwdlab_answers=2), "newer format '2'"),
        (answers(cwdlab_answers="1"), "'cwdlab_answers'"),
        (answers(student=7), "'student'"),
        (answers(saved="Monday"), "'saved'"),
        (answers(saved="0001-01-01T00:00+10:00"), "'saved'"),
        (answers(answers=[]), "'answers'"),
        (answers(answers={"a": [1]}), "'answers'"),
        (answers(answers={"a": "1" * 200_000}), "limit of 200 kB"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_reasons(data, reason):
    with pytest.raises(InputError, match=reason):
        read_answers(data, "")
