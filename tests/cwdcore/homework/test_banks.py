import random

import pytest

from cwdcore.errors import InputError
from cwdcore.homework.assignment import read_assignment
from cwdcore.homework.banks import decimals_for, draw_variants, spellings
from cwdcore.homework.questions import Field, printed_key
from dashboard.paths import ASSETS


def test_variants_differ_within_a_bank_and_between_runs():
    text = (ASSETS / "assignments" / "prism-cruise.toml").read_bytes()
    assignment = read_assignment(text, "a")
    first, second = draw_variants(assignment, 3), draw_variants(assignment, 3)
    assert len({printed_key(sheet)["mean"] for sheet in first}) == 3
    assert not any(one.rows == other.rows for one in first for other in second)


def test_the_spellings_are_exactly_the_rounded_numbers_within_the_tolerance():
    draws = random.Random(1)
    for _ in range(200):
        answer = 10 ** draws.uniform(-3, 4)
        field = Field("mean", "Mean", "", answer, answer / 100)
        decimals = decimals_for(field.tolerance)
        texts = spellings(field, decimals)
        assert all(abs(float(text) - answer) <= field.tolerance for text in texts)
        for _ in range(20):
            text = f"{answer * draws.uniform(0.98, 1.02):.{decimals}f}"
            assert (text in texts) == (abs(float(text) - answer) <= field.tolerance)


def test_zero_may_have_decimals_or_none():
    assert {"0", "0.0", "0.00"} <= set(spellings(Field("value-1", "Point 1", "", 0.0, 0.0), 2))


def test_an_answer_with_too_many_spellings_is_refused():
    with pytest.raises(InputError, match="'Mean' is about 90,000"):
        spellings(Field("mean", "Mean", "", 90_000, 900), 0)
