"""The first page's pictures and arithmetic, without a browser."""

import json
import re
from math import prod

import numpy as np
import pytest
from markupsafe import Markup

import cwdcore as cwd
from cwdcore.methods import METHODS
from cwdcore.survey.point import tally_at
from cwdcore.survey.us_units import worked_in
from cwdcore.units import convert, quantity
from dashboard.cli import main
from dashboard.pages.explore import focus
from dashboard.pages.explore.presets import presets
from dashboard.session.session import Session
from dashboard.views.explore.closeup import LogCloseUp
from dashboard.views.explore.tree_closeup import TreeCloseUp
from dashboard.views.symbols import meaning
from tests.sessions import in_detail


def written_sum(html):
    """Work out the arithmetic on the page from its text, as a student with a calculator would."""
    total = 0
    for working, stated in re.findall(r'<td class="working">(.*?)</td><td>= ([-\d.,]+)', html):
        working = Markup(re.sub(r"<span>([^<]*)</span>", r"(\1)", working)).striptags()
        value = eval(working.replace(",", "").replace("×", "*"), {})
        assert value == pytest.approx(float(stated.replace(",", "")), rel=2e-3)
        total += value
    return total


@pytest.mark.parametrize(
    "extra", [{}, {"slope": "25", "correction": "mean", "edge": "walkthrough"}]
)
@pytest.mark.parametrize("method", METHODS)
def test_the_arithmetic_at_a_clicked_point_gives_the_cells_value(method, extra):
    session = Session({"method": method, "margin": "0", **extra})
    surface = session.state.scenario.surface()
    (x,), (y,) = surface.grid.points(np.array([surface.values.argmax()]))
    session.handle([{"act": "stand", "with": [x + 0.1, y - 0.1, 0.2]}])
    assert not session.messages
    assert f'"result">{quantity(surface.max, "m³")}<' in session.slots["main"]
    assert written_sum(session.slots["main"]) == pytest.approx(surface.max, rel=2e-3)


def test_the_formula_waits_for_a_click():
    session = Session()
    assert "cwd-estimator" not in session.slots["main"] + session.slots["sidebar"]
    session.handle([{"act": "stand", "with": [54.2, 59.7, 0.2]}])
    assert "cwd-estimator" in session.slots["main"]


def test_a_click_on_another_log_moves_no_slider():
    session = Session()
    sliders = re.findall(r'<input type="range"[^>]*data-key="taper">', session.slots["sidebar"])
    logs = session.state.scenario.stems
    session.handle([{"act": "stand", "with": [logs.x[0], logs.y[0], 0.2]}])
    assert "Log 1 and its zone" in text_of(session)
    assert len(sliders) == 1
    assert sliders[0] in session.slots["sidebar"]


def test_a_point_far_from_every_log_says_why_it_gives_0():
    text = text_of(Session({"at_x": "1", "at_y": "1"}))
    assert "This point says 0 m³, because no log's zone reaches it." in text
    assert "You are not beside this log." in text


def test_the_sentence_names_the_method_that_trees_bring():
    session = Session()
    session.handle([{"set": {"stems": "trees"}}])
    assert f"need another method: “{session.state.scenario.method.title}”" in text_of(session)


def test_the_arithmetic_lists_every_stem_and_says_what_each_factor_is():
    query = {"method": "prs", "angle": "15", "slope": "25", "correction": "mean"}
    session = Session({**query, "at_x": "50.25", "at_y": "50.25"})
    design = session.state.design
    terms = session.state.scenario.surface().tally_at(50.25, 50.25).terms
    rows = re.findall(r'<th scope="row">Log (\d+)', session.slots["main"])
    assert len(rows) > 10
    assert rows == [str(design.stems.id[term.stem]) for term in terms]
    for symbol in (*terms[0].over, *terms[0].under):
        assert meaning(symbol, design.method) in text_of(session)


DESIGN = {"attribute": "length", "slope": 20, "taper": 3, "edge": "none", "correction": "mean"}


@pytest.mark.parametrize("name", presets())
def test_choosing_a_stand_changes_only_the_stand(name):
    stand = presets()[name]
    design = {**DESIGN, "method": "pds", "k": 70}
    if stand.kind == "trees":
        design = {**DESIGN, "method": "hps", "attribute": "basal_area", "baf": 2}
    session = Session({"count": "7", "seed": "1", **{key: str(v) for key, v in design.items()}})
    session.handle([{"act": "preset", "with": ["preset", name]}])
    assert not session.messages
    assert session.state.scenario == stand.change(**design)


def test_a_stand_that_replaces_the_visitors_own_offers_to_undo_that():
    logs = cwd.Logs(x=[20, 70], y=50, angle=0, length=8, butt_diameter=0.3, top_diameter=0.1)
    session = Session()
    session.use(cwd.Scenario.of(logs))
    session.redraw()
    session.handle([{"act": "preset", "with": ["preset", "mature"]}])
    assert 'data-act="undo">Undo</button>' in session.slots["messages"]
    session.handle([{"act": "undo"}])
    assert session.state.scenario.own == logs


@pytest.mark.parametrize("name", presets())
def test_presets_open_and_name_themselves(name):
    session = Session()
    session.handle([{"act": "preset", "with": ["preset", name]}])
    assert not session.messages
    assert f'value="{name}" selected' in session.slots["sidebar"]


@pytest.mark.parametrize(
    ("name", "totals"), [("gove2013", (18.31, 525.42, 100.66)), ("gove2012", (13.51, 264.04, 60.5))]
)
def test_the_papers_presets_have_the_papers_totals(name, totals):
    logs = presets()[name].stems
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
    session = Session({**query, "at_x": "50", "at_y": "50"})
    assert not session.messages
    assert "nan" not in Markup(session.slots["main"]).striptags().lower().split()
    assert "100 % of points say 0" in session.slots["main"] or "k" in query


def first_figures(session):
    strip = re.search(r'<dl class="stats cwd-summary">.*?</dl>', session.slots["main"])[0]
    return re.findall(r'data-stat="([^"]*)"', strip)


def test_there_are_three_figures_and_the_bias_when_there_is_one():
    three = ["Truth", "Mean estimate", "SD"]
    assert first_figures(Session()) == three
    assert "On average, yes" in text_of(Session())
    assert "unbiased" in in_detail(Session()).slots["main"]
    sloping = Session({"slope": "20"})
    assert first_figures(sloping) == [*three, "Real bias"]
    assert "No: on average they are 6.0 % too low, because of slope." in text_of(sloping)
    # That there is a bias is part of the truth.
    assert first_figures(Session({"slope": "20", "hide_truth": "true"})) == three


def test_hiding_the_truth_hides_it_everywhere():
    shown, hidden = in_detail(Session()), in_detail(Session({"hide_truth": "true"}))
    for number in ("18.61", "18.56", "18.6 ", "zeros, 127"):
        assert number in shown.slots["main"]
        assert number not in hidden.slots["main"]


@pytest.mark.parametrize(
    "query", [{}, {"method": "pds"}, {"method": "hps"}, {"slope": "35"}, {"units": "us"}]
)
def test_the_bars_balance_on_the_pivot_only_with_the_zeros(query):
    session = Session(query)
    view, scale = session.page._distribution, session.page.scale("m³")
    zeros, others = (
        np.array([layer.data["x"], layer.data["y"]]).reshape(2, -1, 5)
        for layer in (view._zeros, view._bars)
    )
    x, y = np.concatenate([zeros, others], axis=1)
    middles, shares = (x[:, 0] + x[:, 2]) / 2, y[:, 1]
    surface = session.state.scenario.surface()
    assert (middles[0], shares[0]) == pytest.approx((0, 100 * np.mean(surface.sampled == 0)))
    assert shares.sum() == pytest.approx(100, abs=0.5)
    pivot = view._pivot.data["x"][1]
    assert pivot == pytest.approx(surface.mean * scale)
    # A bar stands for values up to half its width to either side, and the zeros' is exact.
    slack = (x[-1, 2] - x[-1, 0]) / 2 * shares[1:].sum() / 100
    assert middles @ shares / 100 == pytest.approx(pivot, abs=float(slack))


@pytest.mark.parametrize(("key", "values"), [("limit", (0.5, 4, 10)), ("k", (5, 51, 52, 200))])
def test_the_close_up_keeps_its_scale_and_its_person_so_that_the_zone_is_seen_to_grow(key, values):
    session = Session()
    view = session.page.lazy(LogCloseUp)
    before = view._chart._whole, view._crew._person.data["x"].tobytes()
    areas = []
    for value in values:
        session.handle([{"set": {key: str(value)}}])
        assert (view._chart._whole, view._crew._person.data["x"].tobytes()) == before
        x, y = (view._outline.data[axis][:-1].astype(float) for axis in "xy")
        areas.append(abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2)
        assert "</i>before" in session.slots["main"]
    assert areas == sorted(set(areas))
    zone = session.state.scenario.surface().zones()[64]
    assert areas[-1] == pytest.approx(zone.area, rel=0.01)


@pytest.mark.parametrize("method", METHODS)
def test_the_close_up_has_a_person_from_whose_place_the_stem_is_tallied(method):
    session = Session({"method": method})
    page, design = session.page, session.state.design
    stem = focus.chosen_stem(session.state)
    stance = page._example.stance(design, stem)
    assert stem in [term.stem for term in tally_at(design, stance.x, stance.y).terms]
    person = (
        page.lazy(LogCloseUp)._crew._person
        if design.stems.kind == "logs"
        else page.lazy(TreeCloseUp)._person
    )
    assert len(person.data["x"])
    assert "<strong>In</strong>" in session.slots["main"]


def test_axes_hold_still_in_a_drag_and_adapt_after_it():
    session = Session()
    chart = next(view for view in session.views if view.name == "distribution")
    end = chart.root.x_range.end
    session.handle([{"set": {"k": "10"}, "dragging": True}])
    assert chart.root.x_range.end == end
    session.handle([{"set": {"k": "10"}}])
    assert chart.root.x_range.end > 2 * end


def test_a_pinned_curve_stays_in_view():
    session = Session()
    chart = next(view for view in session.views if view.name == "distribution")
    ends = chart.root.x_range.end, chart.root.y_range.end
    session.handle([{"act": "pin", "with": [True]}, {"set": {"k": "200", "limit": "10"}}])
    assert chart.root.x_range.end >= ends[0]
    assert chart.root.y_range.end >= ends[1]


def test_a_place_keeps_its_decimals_in_large_coordinates():
    logs = cwd.Logs(x=[512000], y=5400000, angle=0, length=8, butt_diameter=0.3, top_diameter=0.1)
    session = Session()
    session.use(cwd.Scenario.of(logs))
    session.handle([{"act": "stand", "with": [512000.2, 5400000.2, 0.2]}])
    assert "At (512000.25, 5400000.25)" in session.slots["main"]


@pytest.mark.parametrize("query", [{"k": "5"}, {"limit": "0.01"}])
def test_a_log_with_one_part_has_one_label(query):
    chart = next(view for view in in_detail(Session(query)).views if view.name == "zone")
    texts = [text for r in chart.root.renderers for text in r.data_source.data.get("text", [])]
    assert len([text for text in texts if text.startswith("L")]) == 1


def test_clicking_a_log_shows_it_and_its_name_stays_text():
    logs = cwd.Logs(
        x=[20, 70],
        y=50,
        angle=0,
        length=[8, 4],
        butt_diameter=0.3,
        top_diameter=0.1,
        id=["big", "<i>a_1"],
    )
    session = Session()
    session.use(cwd.Scenario.of(logs))
    session.handle([{"act": "stand", "with": [71, 50.3, 0.2]}])
    assert "Log &lt;i&gt;a_1 and its zone" in session.slots["main"]
    assert "<i>a" not in session.slots["main"]


@pytest.mark.parametrize(
    ("edge", "label"), [("mirage", "folded back"), ("walkthrough", "counted twice")]
)
def test_the_map_shows_what_an_edge_rule_gives_back(edge, label):
    query = {"method": "sausage", "edge": edge}
    assert label in Session({**query, "margin": "0"}).slots["main"]
    assert label not in Session({**query, "margin": "20"}).slots["main"]


def text_of(session):
    return " ".join(session.slots["main"].striptags().split())


def drawn(session, name, role, glyph="Line"):
    """The data of the layers of one colour in a chart that draw anything."""
    chart = next(view for view in session.views if view.name == name and view.shown)
    colour = session.look.colour(role)
    layers = (r for r in chart.root.renderers if r.glyph.kind == glyph)
    found = (r.data_source.data for r in layers if vars(r.glyph).get("line_color") == colour)
    return [data for data in found if len(data["x"])]


@pytest.mark.parametrize("method", METHODS)
def test_the_sum_is_done_in_us_units_and_each_symbol_has_a_meaning(method):
    for attribute in METHODS[method].attributes:
        query = {"method": method, "attribute": attribute, "count": 8, "margin": 42, "cell": 1}
        surface = cwd.Scenario.of(**query).surface()
        (x,), (y,) = surface.grid.points(np.array([surface.values.argmax()]))
        worked = worked_in(surface.design, surface.tally_at(x, y), "us")
        terms = (t.times * prod(t.over.values()) / prod(t.under.values()) for t in worked.terms)
        assert worked.area * sum(terms) == pytest.approx(convert(surface.max, surface.unit, "us"))
        for symbol in (s for term in worked.terms for s in (*term.over, *term.under)):
            assert symbol in ("1", "2", "4", "π") or meaning(symbol, surface.design.method)


def test_the_buffer_is_drawn_and_named_in_the_sum():
    query = {"method": "hps", "attribute": "basal_area", "margin": "0", "at_x": "50", "at_y": "50"}
    session = Session({**query, "baf": "2"})
    assert "13,449.8 × " in text_of(session)
    assert "tract, 10,000 m², and of the buffer in which points fall too, 3,449.8" in text_of(
        session
    )
    assert "</i>buffer" in session.slots["main"]
    assert "buffer<" not in Session().slots["main"]
    us = Session(
        {**query, "units": "us", "baf": "10", "at_x": "164", "at_y": "164", "edge": "none"}
    )
    count = int(re.search(r"(\d+) trees counted", text_of(us))[1])
    assert written_sum(us.slots["main"]) == pytest.approx(count * 10 * 2.47105, rel=1e-5)
    assert "Lengths are in feet" in text_of(us)


def test_a_biased_design_does_not_seem_to_cover_the_truth():
    query = {"method": "lis2", "direction": "75", "orientation": "aligned", "alignment": "0.9"}
    assert not drawn(Session(query), "coverage", "muted")
    session = in_detail(Session(query))
    (crews,), (papers,) = (drawn(session, "coverage", role) for role in ("estimate", "muted"))
    assert crews["y"][-1] < 5
    assert papers["y"].min() > 90
    assert "interval holds the truth" in text_of(session)
    assert "zeros left out: holds their mean" in text_of(session)
    assert not drawn(in_detail(Session({**query, "zero_truncated": "false"})), "coverage", "muted")
    (hidden,) = drawn(Session({**query, "hide_truth": "true"}), "coverage", "estimate")
    assert hidden["y"][-1] > 90


def test_a_hidden_mean_is_neither_drawn_nor_left_to_one_multiplication():
    query = {"method": "hps", "attribute": "basal_area"}
    shown, hidden = in_detail(Session(query)), in_detail(Session({**query, "hide_truth": "true"}))
    assert not len(hidden.page._distribution._pivot.data["x"])
    assert len(drawn(hidden, "distribution", "estimate")) == 1
    assert len(drawn(shown, "distribution", "estimate")) == 2
    tally = f"Trees per point{shown.state.scenario.surface().tally:.3g}"
    assert tally in text_of(shown)
    assert tally not in text_of(hidden)


def test_coarse_cells_get_advice(capsys):
    query = {"k": "5", "limit": "0.5", "cell": "2", "count": "1"}
    text = text_of(Session(query))
    assert "+105.0 %use finer cells" in re.sub(r"105\.\d", "105.0", text)
    assert not re.search(r"not a flaw|\b1 cells|100\.0 % of points", text)
    main(["surface", *(f"--{key}={value}" for key, value in query.items())])
    cell = float(re.search(r"--cell ([\d.]*\d)", capsys.readouterr().out)[1])
    assert abs(cwd.Scenario.of(**{**query, "cell": cell}).surface().grid_error) < 0.2


def test_a_spike_is_marked_on_the_map_and_in_the_distribution():
    query = {"attribute": "density", "selection": "coverage_area", "limit": "2.5", "cell": "0.2"}
    session = Session(query)
    session.settle()
    surface = session.state.scenario.surface()
    (peak,) = drawn(session, "surface", "miss", "Scatter")
    assert surface.values.flat[surface.grid.nearest(peak["x"], peak["y"])] == surface.max
    assert drawn(session, "distribution", "miss", "Scatter")
    assert f"up to {quantity(surface.max, '', digits=3)}" in text_of(session)


def test_the_mirror_point_and_missed_logs_are_drawn():
    query = {"method": "sausage", "radius": "12", "margin": "0", "at_x": "2.25", "at_y": "40.25"}
    (mirror,) = drawn(Session({**query, "edge": "mirage"}), "surface", "folded", "Scatter")
    assert (mirror["x"].tolist(), mirror["y"].tolist()) == ([-2.25], [40.25])
    session = Session({**query, "at_x": "50", "visibility": "2"})
    (crosses,) = drawn(session, "surface", "miss", "Scatter")
    assert f", {len(crosses['x'])} missed" in text_of(session)


def test_the_colours_and_the_close_up_hold_still_under_pin():
    session = Session({"method": "pds"})
    zone = next(view for view in session.views if view.name == "zone")
    before = session.page._map.tract.top, zone._whole
    session.handle([{"act": "pin", "with": [True]}, {"set": {"k": "85"}}])
    assert (session.page._map.tract.top, zone._whole) == before
    session.handle([{"set": {"k": "20"}}])
    assert (session.page._map.tract.top, zone._whole) == before


def test_us_crews_are_offered_their_round_values():
    session = Session({"units": "us", "k": "20"})
    assert "k=20&" in session.window()["query"] + "&"
    session.handle([{"set": {"stems": "trees"}}])
    assert "baf=20&breast_height=4.5" in session.window()["query"]
    session.handle([{"set": {"method": "plot"}}])
    tenth = re.search(r'data-set="([^"]*)"[^>]*>1/10 acre', session.slots["sidebar"])[1]
    session.handle([{"set": json.loads(Markup(tenth).unescape())}])
    assert np.pi * session.state.scenario.method.radius**2 == pytest.approx(404.68564224)
    assert Session({"units": "us", "method": "hps"}).state.scenario.method.baf == 4


@pytest.mark.parametrize(
    ("method", "moved", "value", "other"),
    [("pds", "butt_min", 55, "butt_max"), ("hps", "dbh_max", 9, "dbh_min")],
)
def test_one_end_of_a_range_pushes_the_other(method, moved, value, other):
    session = Session({"method": method})
    session.handle([{"set": {moved: str(value)}}])
    assert not session.messages
    assert session.state.scenario.settings()[other] == value


@pytest.mark.parametrize("name", ["plantation", "mature", "old_trees"])
def test_the_realistic_stands_are_fully_stocked(name):
    scenario = presets()[name]
    assert 25 < scenario.stems.total("basal_area") / scenario.tract.hectares < 70


@pytest.mark.parametrize(
    ("change", "stays"),
    [({"k": "80"}, True), ({"units": "us"}, False), ({"attribute": "length"}, False)],
)
def test_pinned_figures_are_never_compared_with_others_in_other_units(change, stays):
    session = Session()
    session.handle([{"act": "pin", "with": [True]}])
    session.handle([{"set": change}])
    assert ("was 18.6 m³" in session.slots["main"]) == session.page.pinned == stays
