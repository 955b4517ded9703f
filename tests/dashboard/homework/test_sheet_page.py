"""What a student is given holds all the readings, and none of the answers."""

import csv
import io
import re

import pytest

from cwdcore.homework import questions
from cwdcore.homework.record import Issued
from cwdcore.homework.roster import Student
from cwdcore.homework.tables import readings_csv
from dashboard.homework.sheet_page import sheet_page
from dashboard.hosts.page import Opening, web_page
from tests.cwdcore.homework.classes import BUILT_IN, SECRET, built_in_record
from tests.dashboard.homework.student import Paper, words

each_built_in = pytest.mark.parametrize("name", BUILT_IN)


@each_built_in
def test_a_sheet_is_the_same_whatever_its_key(name, monkeypatch):
    issued = built_in_record(name).issued[0]
    page, readings = sheet_page(issued), readings_csv(issued.sheet)
    other_key = dict.fromkeys(questions.worked_answers(issued.sheet), 123.0)
    monkeypatch.setattr(questions, "worked_answers", lambda sheet: other_key)
    monkeypatch.setattr(type(issued.sheet.rule), "is_in", lambda rule, readings: False)
    assert (sheet_page(issued), readings_csv(issued.sheet)) == (page, readings)


@each_built_in
def test_a_sheet_has_no_secret_seed_or_link(name):
    record = built_in_record(name)
    for issued in record.issued:
        given, seed = (
            sheet_page(issued) + readings_csv(issued.sheet),
            record.digest("seed", issued.student),
        )
        for hidden in (SECRET, seed.hex(), str(int.from_bytes(seed))):
            assert hidden[:10] not in given
        assert not re.search(r"seed|secret|https?:|href=|src=|url\(", given)


@each_built_in
def test_the_csv_has_the_sheets_readings_and_every_point(name):
    for issued in built_in_record(name).issued:
        paper = Paper(sheet_page(issued))
        _, *rows = csv.reader(io.StringIO(readings_csv(issued.sheet)))
        assert [paper.row(row) for row in rows if row[1]] == paper.rows
        assert {int(row[0]) for row in rows} == set(range(1, paper.points + 1))


def test_a_students_name_and_id_stay_text():
    awkward = '"><script>alert(1)</script>'
    sheet = built_in_record("pds-cruise").issued[0].sheet
    page = sheet_page(Issued(Student(awkward, awkward), "code", sheet))
    assert page.count("<script") == 1
    assert words(page).count(awkward) == 2


def test_the_app_carries_none_of_the_sheets_script_or_styles():
    page = web_page("server", Opening.blank())
    assert "cwdlab_answers" not in page
    assert ".halves" not in page
