import numpy as np
import pytest
from bokeh.embed import json_item

from cwdcore.papers.printed import CheckedValue
from cwdcore.papers.reproduce import reproduce
from dashboard.documents.report import figures, page


def cell(text, *values):
    return page.cell(CheckedValue((), text, np.array(values, float)))


def test_a_strip_spans_our_values_and_the_printed_one():
    assert cell("50.0", 10, 20, 40) == ("50.0", "20.0", "10.0", "40.0", "above", [0, 25, 75], 100)


def test_a_spike_makes_the_strip_logarithmic():
    shown = cell("100", 10, 1000)
    assert (shown.mark, shown.high) == (50, "1,000")


def test_a_value_that_never_varies_gets_a_decimal_more_and_no_strip():
    assert cell("0.98", 0.9848) == ("0.98", "0.985", "", "", "", [], 0)


def test_a_figure_draws_the_medians_of_its_own_panel_and_serialises_for_a_notebook():
    result = reproduce("gove2013", 3)["gove2013"]
    chart = figures.coverage_against_size(result)
    plot = chart.rows[1][2]
    assert (chart.headings[1], plot.title.text) == (
        "Zones follow coverage area, K = 12",
        "Number of pieces",
    )
    data = plot.renderers[-1].data_source.data
    drawn = data["y"][np.array(data["label"]) == "ODLPDS"]
    runs = result.values["Fig. 6", "coverage_area", "density", "odlpds"]
    assert drawn == pytest.approx(np.median(runs, axis=0))
    assert "DLPDS" in str(json_item(figures.effort_against_limit(result).layout()))
