"""A worked solution's arithmetic is true, and it says what went wrong."""

import math
import re

import pytest

from cwdcore.homework.marking import mark_sheet
from dashboard.homework.sheet_page import sheet_page
from dashboard.homework.solution import solution_page
from tests.cwdcore.homework.classes import BUILT_IN, built_in_record
from tests.dashboard.homework.student import Paper, words, work

AS_PYTHON = str.maketrans({"×": "*", "÷": "/", "−": "-", "²": "**2", ",": ""})


def solution(name, *slips, **typed):
    issued = built_in_record(name).issued[0]
    answers = work(Paper(sheet_page(issued)), *slips) | typed
    return solution_page(issued, mark_sheet(issued.sheet, answers))


@pytest.mark.parametrize("name", BUILT_IN)
def test_every_line_of_arithmetic_comes_out_on_a_calculator(name):
    cells = " ; ".join(map(words, re.findall("<td>(.*?)</td>", solution(name))))
    sums = re.findall(r"([√(\d](?:[\d,√()²+−×÷ ]|\.\d)*) = ([\d,]+(?:\.\d+)?)(?![\d.,]* \+)", cells)
    assert len(sums) > 12
    for left, right in sums:
        python = re.sub(r"√(\d+|\([^)]*\))", r"sqrt(\1)", left.translate(AS_PYTHON))
        result = eval(python, {"sqrt": math.sqrt})
        assert result == pytest.approx(float(right.replace(",", "")), rel=3e-3, abs=0.006), left


@pytest.mark.parametrize(
    ("slip", "told"),
    [
        ("zeros", "You left out the points whose value is 0"),
        ("sd", "You used the SD in place of the SE"),
        ("z", "in place of t"),
        ("n", "You divided by n"),
        ("cm", "divide each by 100"),
    ],
)
def test_a_slip_is_told_in_plain_words_and_marked_once(slip, told):
    text = words(solution("prism-cruise", slip))
    assert told in text
    assert text.count("✗") == 1
    assert "follows from your earlier work" in text


def test_what_was_typed_stays_text():
    page = solution("pds-cruise", mean="<img src=x>")
    assert "<img" not in page
    assert "<img src=x> ✗ could not be read" in words(page)
    assert "You have 18 of 20 marks." in page
