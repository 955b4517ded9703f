import holoviews as hv
import numpy as np
import pytest
from bokeh.core.validation import check_integrity
from bokeh.embed import json_item
from pypdf import PdfReader

import cwdcore as cwd
from cwdcore.papers.reproduce import reproduce
from dashboard.report import figures

LOG = cwd.Logs(x=50, y=50, angle=30, length=3, butt_diameter=0.2, top_diameter=0.1)


@pytest.fixture(scope="module")
def results():
    return reproduce("gove2013,gove2012", 3)


def every_figure(results):
    placed = (figures.charts_of(result).values() for result in results.values())
    return [figure for groups in placed for group in groups for figure in group]


def test_a_panel_draws_and_lists_the_medians_of_its_own_selection_and_attribute(results):
    figure = figures.coverage_against_size(results["gove2013"])
    card = figure.cards[6]
    assert figure.headings[1] == "Zones follow coverage area, K = 12"
    assert card.title == "Number of pieces"
    runs = results["gove2013"].values["Fig. 6", "coverage_area", "density", "odlpds"]
    (role,) = (key.role for key in figure.legend if key.label == "ODLPDS")
    (line,) = (layer for layer in card.chart.drawn if layer.role == role)
    assert line.values["y"] == pytest.approx(np.median(runs, axis=0))
    assert card.data()["ODLPDS"] == pytest.approx(np.median(runs, axis=0))


@pytest.mark.parametrize("logs", [LOG, cwd.Scenario.of(count=20, butt_max=200, margin=0).stems])
def test_the_axes_hold_all_that_is_drawn_of_other_logs(logs):
    drawn = every_figure(reproduce("gove2013,gove2012", logs=logs))
    assert [figure.name for figure in drawn] == ["Fig. 4", "Fig. 5", "Fig. 6", "Fig. 5"]
    for card in (card for figure in drawn for card in figure.cards):
        for layer in card.chart.drawn:
            for column, values in layer.values.items():
                low, high = card.chart.axis("x" if column in ("x", "left", "right") else "y").span
                assert low <= values.min() <= values.max() <= high, card.name


@pytest.mark.slow
def test_a_layout_is_sound_bokeh_with_the_legend_and_headings(results):
    layout = figures.sd_against_limit(results["gove2013"]).layout()
    issues = check_integrity(layout.references())
    assert not issues.error + issues.warning
    for words in ("Fig. 4", "HDLPDS", "Zones follow coverage area, K = 24"):
        assert words in str(json_item(layout))


@pytest.mark.slow
def test_every_figure_prints_with_all_its_words(results, tmp_path):
    for figure in every_figure(results):
        hv.save(figure.to_holoviews(), tmp_path / "figure.pdf", backend="matplotlib")
        (page,) = PdfReader(tmp_path / "figure.pdf").pages
        text = "".join(page.extract_text().split())
        labels = [key.label for key in figure.legend] + [card.title for card in figure.cards]
        for words in (figure.title, *figure.headings, *labels):
            assert "".join(words.split()) in text
        assert page.mediabox.height > 150 * len(figure.rows)
