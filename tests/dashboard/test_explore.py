"""The first page's pictures and arithmetic, without a browser."""

import re

import numpy as np
import pytest
from markupsafe import Markup

import cwdcore as cwd
from cwdcore.methods import METHODS
from cwdcore.units import quantity
from dashboard.pages.explore.presets import presets
from dashboard.visit.visit import Visit


def written_sum(html):
    """Work out the arithmetic on the page from its text, as a student with a calculator would."""
    line = re.findall(r'<span class="formula">(= .*?)<span class="answer">', html)[0]
    line = re.sub(r"<small>.*?</small>", "", line)
    line = re.sub(r"<span>([^<]*)</span>", r"(\1)", line)
    text = Markup(line).striptags().strip("= ").replace(",", "")
    return eval(text.translate(str.maketrans("×[]", "*()")), {})


@pytest.mark.parametrize(
    "extra", [{}, {"slope": "25", "correction": "mean", "edge": "walkthrough"}]
)
@pytest.mark.parametrize("method", METHODS)
def test_the_arithmetic_at_a_clicked_point_gives_the_cells_value(method, extra):
    visit = Visit({"method": method, "margin": "0", **extra})
    surface = visit.state.scenario.surface()
    (x,), (y,) = surface.grid.points(np.array([surface.values.argmax()]))
    visit.handle([{"act": "stand", "with": [x + 0.1, y - 0.1, 0.2]}])
    assert not visit.messages
    assert f'"result">{quantity(surface.max, "m³")}<' in visit.slots["main"]
    assert written_sum(visit.slots["main"]) == pytest.approx(surface.max, rel=2e-3)


@pytest.mark.parametrize("name", presets())
def test_presets_open_and_name_themselves(name):
    visit = Visit()
    visit.handle([{"act": "preset", "with": ["preset", name]}])
    assert not visit.messages
    assert f'value="{name}" selected' in visit.slots["sidebar"]


@pytest.mark.parametrize(
    ("name", "totals"), [("gove2013", (18.31, 525.42, 100.66)), ("gove2012", (13.51, 264.04, 60.5))]
)
def test_the_papers_presets_have_the_papers_totals(name, totals):
    logs = presets()[name].scenario.stems
    ours = [logs.total(attribute) for attribute in ("volume", "length", "coverage_area")]
    assert ours == pytest.approx(totals, rel=0.03)


@pytest.mark.parametrize(
    "query",
    [
        {"count": "0"},
        {"count": "0", "method": "hps", "view": "3d"},
        {"k": "0.001"},
        {"method": "lis2", "orientation": "aligned", "alignment": "1", "log_direction": "0"},
    ],
)
def test_an_empty_surface_is_drawn_without_nan(query):
    visit = Visit({**query, "at_x": "50", "at_y": "50"})
    assert not visit.messages
    assert "nan" not in Markup(visit.slots["main"]).striptags().lower().split()
    assert "100.0 % of points are 0" in visit.slots["main"] or "k" in query


def test_grid_error_is_not_called_bias():
    assert "unbiased" in Visit().slots["main"]
    assert "−6.0 %" in Visit({"slope": "20"}).slots["main"]


def test_hiding_the_truth_hides_it_everywhere():
    shown, hidden = Visit(), Visit({"hide_truth": "true"})
    for number in ("18.61", "18.56", "18.6 ", "non-zero 127"):
        assert number in shown.slots["main"]
        assert number not in hidden.slots["main"]


def test_axes_hold_still_in_a_drag_and_adapt_after_it():
    visit = Visit()
    chart = next(view for view in visit.views if view.name == "distribution")
    end = chart.root.x_range.end
    visit.handle([{"set": {"k": "10"}, "dragging": True}])
    assert chart.root.x_range.end == end
    visit.handle([{"set": {"k": "10"}}])
    assert chart.root.x_range.end > 2 * end


def test_a_pinned_curve_stays_in_view():
    visit = Visit()
    chart = next(view for view in visit.views if view.name == "distribution")
    ends = chart.root.x_range.end, chart.root.y_range.end
    visit.handle([{"act": "pin", "with": [True]}, {"set": {"k": "200", "limit": "10"}}])
    assert chart.root.x_range.end >= ends[0]
    assert chart.root.y_range.end >= ends[1]


def test_a_place_keeps_its_decimals_in_large_coordinates():
    logs = cwd.Logs(x=[512000], y=5400000, angle=0, length=8, butt_diameter=0.3, top_diameter=0.1)
    visit = Visit()
    visit.use(cwd.Scenario.of(logs))
    visit.handle([{"act": "stand", "with": [512000.2, 5400000.2, 0.2]}])
    assert "At (512000.25, 5400000.25)" in visit.slots["main"]


@pytest.mark.parametrize("query", [{"k": "5"}, {"limit": "0.01"}])
def test_a_log_with_one_part_has_one_label(query):
    chart = next(view for view in Visit(query).views if view.name == "zone")
    texts = [text for r in chart.root.renderers for text in r.data_source.data.get("text", [])]
    assert len([text for text in texts if text.startswith("L")]) == 1


def test_clicking_a_log_shows_it_and_its_name_stays_text():
    logs = cwd.Logs(
        x=[20, 70], y=50, angle=0, length=[8, 4], butt_diameter=0.3, top_diameter=0.1,
        id=["big", "<i>a_1"],
    )  # fmt: skip
    visit = Visit()
    visit.use(cwd.Scenario.of(logs))
    visit.handle([{"act": "stand", "with": [71, 50.3, 0.2]}])
    assert "Zone of log &lt;i&gt;a_1" in visit.slots["main"]
    assert "<i>a" not in visit.slots["main"]


@pytest.mark.parametrize(("edge", "label"), [("mirage", "folded back"), ("walkthrough", "twice")])
def test_the_map_shows_what_an_edge_rule_gives_back(edge, label):
    query = {"method": "sausage", "edge": edge}
    assert label in Visit({**query, "margin": "0"}).slots["main"]
    assert label not in Visit({**query, "margin": "20"}).slots["main"]
