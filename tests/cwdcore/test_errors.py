"""A note is a string, and keeps its data wherever it goes."""

import ast
import copy
import json
import pickle
import re
from pathlib import Path

import pytest

import cwdcore
from cwdcore.errors import Caution, InputError, Note, remedy, within, worded
from dashboard.commands.output import with_flags

NOTE = Note("Row 7 is odd. Name it", code="odd", rows=[7]) + remedy(columns={"id": "Log no"}) + "."


def test_each_front_end_words_a_remedy_in_its_own_way():
    assert NOTE == "Row 7 is odd. Name it (columns={'id': 'Log no'})."
    assert json.loads(json.dumps(NOTE)) == NOTE
    assert with_flags(NOTE) == 'Row 7 is odd. Name it (--column "id=Log no").'
    assert worded(NOTE) == "Row 7 is odd. Name it."


def test_a_users_text_that_looks_like_a_remedy_stays():
    text = "Column 'size (--rows)' or 'size (rows=...)' is unused."
    assert worded(text) == with_flags(text) == text


@pytest.mark.parametrize("copied", [copy.deepcopy, lambda it: pickle.loads(pickle.dumps(it))])
def test_data_survive_joining_a_place_and_copying(copied):
    with pytest.raises(InputError) as raised, within("a.csv"), within("Sheet 2"):
        raise InputError(NOTE)
    note = copied(raised.value).note
    assert with_flags(note) == 'a.csv: Sheet 2: Row 7 is odd. Name it (--column "id=Log no").'
    assert (note.code, note.facts) == ("odd", {"rows": [7]})
    caution = copied(Caution(NOTE))
    assert isinstance(caution, Caution)
    assert caution.parts == NOTE.parts


def test_the_core_names_no_flag_and_no_command():
    flag = re.compile(r"(?<![\w-])--([a-z]|$)|cwdlab (tally|logs|trees|surface|study|plan|card)\b")
    root, found = Path(cwdcore.__file__).parent, set()
    for path in root.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Constant) and flag.search(str(node.value)):
                found.add((path.name, node.value))
    assert found == {("numbers.py", "--")}, "the one exception is a code for a missing value"
