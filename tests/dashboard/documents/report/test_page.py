import numpy as np

from cwdcore.papers.printed import CheckedValue
from dashboard.documents.report import page


def cell(text, *values):
    return page.cell(CheckedValue((), text, np.array(values, float)))


def test_a_strip_spans_our_values_and_the_printed_one():
    assert cell("50.0", 10, 20, 40) == ("50.0", "20.0", "10.0", "40.0", "above", [0, 25, 75], 100)


def test_a_spike_makes_the_strip_logarithmic():
    shown = cell("100", 10, 1000)
    assert (shown.mark, shown.high) == (50, "1,000")


def test_a_value_that_never_varies_gets_a_decimal_more_and_no_strip():
    assert cell("0.98", 0.9848) == ("0.98", "0.985", "", "", "", [], 0)
