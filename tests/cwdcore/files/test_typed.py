"""Numbers as students type them."""

import pytest

from cwdcore.files.typed import typed_numbers


@pytest.mark.parametrize(
    "text",
    [
        *("1234.5", "1234,5", " 1 234,5 ", "1\u00a0234.5", "1,234.5", "1.234,5", "1'234.5"),
        *("+1234.50", "= 1234.5", "≈1234.5", "1.2345e3", "１２３４．５", "1234, 5"),
        *("n = 1234.5", "2469/√4 = 1234.5", "±1234.5"),
        *("1234.5 m³/ha", "1234,5m3/ha", "1234.5 m^3 per ha", "1234.5 m³ ha⁻¹", "1234.5 trees/ha"),
    ],
)
def test_a_number_is_read_in_any_usual_spelling(text):
    assert typed_numbers(text) == [1234.5]


@pytest.mark.parametrize("text", ["-3.5", "−3,5", "– 3.5"])
def test_any_dash_is_a_minus(text):
    assert typed_numbers(text) == [-3.5]


def test_a_comma_before_three_digits_is_read_both_ways_unless_it_follows_a_zero():
    assert typed_numbers("2,262") == [2.262, 2262]
    assert typed_numbers("0,262") == [0.262]


@pytest.mark.parametrize(
    "text", ["", ".", "m³/ha", "12 or 13", "12 13", "3+4", "10-12", "1.2.3", "inf", "9" * 400]
)
def test_anything_else_is_no_number(text):
    assert typed_numbers(text) == []
