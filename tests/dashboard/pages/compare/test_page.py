import csv
import io
import re

import pytest

import cwdcore as cwd
from cwdcore.inference.sweeps import sweepable
from cwdcore.methods import METHODS
from cwdcore.units import FOOT, figure, percent
from dashboard.pages.compare.options import Options
from dashboard.session.session import Session
from tests.sessions import act, answer, in_detail, open_page, text

SMALL = {"page": "compare", "count": "12", "cell": "2"}
OWN = cwd.Logs(
    x=[500_010, 500_030], y=4_000_020, angle=[10, 80], length=8, butt_diameter=0.4, top_diameter=0.1
)


def opened(**query):
    cell = repr(2 / FOOT) if query.get("units") == "us" else "2"
    return open_page({**SMALL, "cell": cell, **query})


def methods(session):
    return [entry.scenario.method for entry in session.page.lineup.compare().entries]


@pytest.mark.parametrize("population", ["trees", "own", "none"])
@pytest.mark.parametrize("topic", Options.topic.choices)
def test_every_topic_draws_for_any_population(topic, population):
    query = {"trees": {"stems": "trees", "units": "us"}, "none": {"count": "0"}}
    session = opened(versus="pds,plot", **query.get(population, {}))
    if population == "own":
        session.use(cwd.Scenario.of(OWN, cell=1))
    session.change(topic=topic)
    session.settle()
    assert not session.messages
    assert 'aria-busy="true"' not in session.slots["main"]
    explained = (topic, population) in (("split", "trees"), ("missed", "none"), ("errors", "none"))
    assert ("cwd-refusal" in session.slots["main"]) == explained
    assert not re.search(r"\b(nan|inf)\b", text(session))
    assert answer(session).endswith(".")
    assert not re.search(r"\b(nan|inf)\b", text(in_detail(session)))


def test_rivals_follow_the_first_method_until_they_are_tuned():
    session = opened(k="80", versus="pds,sausage")
    assert methods(session)[1] == cwd.method("pds", k=80)
    act(session, "tune", "0.k", "120")
    session.change(k=30)
    assert [method.k for method in methods(session)[:2]] == [30, 120]
    act(session, "tune", "0.selection", "coverage_area")
    assert methods(session)[1] == cwd.method("pds", selection="coverage_area")
    act(session, "remove", 0)
    act(session, "add", "add", "sausage")
    assert session.page.options.versus == "sausage,sausage:radius=2.5"
    assert "Plot, touching logs (sausage) 2" in text(session)


def test_a_link_carries_rivals_in_its_own_units():
    session = opened(units="us", versus="sausage:radius=10,lis2:shape=Y:direction=random")
    assert methods(session)[1].radius == pytest.approx(10 * FOOT)
    assert "radius%3D10," in session.window()["query"]
    assert methods(session)[2] == cwd.method("lis2", shape="Y", direction="random")


@pytest.mark.parametrize(
    ("versus", "cause"),
    [
        ("<b>", "Unknown method"),
        ("pds:radius=2", "pds parameter"),
        ("pds:k", "entries like"),
        ("pds:k=-1", "k must"),
        ("pds," * 99, "at most"),
    ],
)
def test_a_bad_list_is_refused_and_the_rest_of_the_link_kept(versus, cause):
    session = Session({**SMALL, "versus": versus, "k": "70"})
    assert cause in session.messages[0][1]
    assert "<b>" not in session.slots["messages"]
    assert session.state.scenario.method.k == 70


def test_no_more_than_six_methods():
    session = opened(versus="pds,opds,odlpds,hdlpds,dls")
    act(session, "add", "add", "sausage")
    assert "At most 6" in session.messages[0][1]


def test_methods_that_cannot_estimate_the_attribute_are_named():
    session = opened(stems="trees", attribute="basal_area")
    assert [method.name for method in methods(session)] == ["hps", "plot", "hls"]
    assert "Cannot estimate this: Borderline (critical) height" in session.slots["sidebar"]


def test_an_oversized_rival_is_explained_and_can_be_removed():
    session = opened(versus="sausage:radius=9000")
    assert "more than the limit" in text(session)
    act(session, "remove", 0)
    assert "cwd-map-0" in session.slots["main"]


def test_the_saved_table_has_the_numbers_shown():
    session = in_detail(opened(topic="table", versus="dls", units="us"))
    act(session, "save_table")
    rows = list(csv.DictReader(io.StringIO(session.effects[-1]["data"].decode("utf-8-sig"))))
    row = next(r for r in rows if (r["attribute"], r["method"]) == ("length", "dls"))
    sd = session.state.scenario.change(method="dls", attribute="length").surface().sd / FOOT
    assert (float(row["sd"]), row["unit"]) == (pytest.approx(sd), "ft")
    assert figure(sd) in text(session)


def test_the_saved_table_is_marked_so_that_excel_reads_its_units():
    session = opened(topic="table", versus="dls")
    act(session, "save_table")
    saved = session.effects[-1]["data"].decode()
    assert saved.startswith("\ufeff")
    assert "m³" in saved


def test_hiding_the_truth_hides_it_in_the_tables():
    for topic in ("surfaces", "table"):
        shown, hidden = opened(topic=topic), opened(topic=topic, hide_truth="true")
        truth = f" {figure(shown.state.scenario.surface().truth)} "
        assert truth in text(shown)
        assert truth not in text(hidden)


@pytest.mark.parametrize("topic", ["sweep", "heat_map", "split", "missed"])
def test_the_swept_slider_moves_a_marker_and_computes_nothing(topic):
    session = opened(topic=topic, vary="limit", against="k", versus="dls")
    figure = next(view for view in session.views if view.shown)
    before = repr(figure.updates)
    root = figure.root
    session.handle([{"set": {"limit": "5"}}])
    assert not session.jobs.running
    assert figure.root is root
    assert repr(figure.updates) != before


def test_the_best_setting_has_the_least_rmse():
    session = opened(topic="missed", method="dls", visibility="4", n="300", cell="1", count="60")
    act(session, "use_best")
    scenario = session.state.scenario

    def error(limit):
        surface = scenario.change(limit=limit).surface()
        return (surface.expected - surface.truth) ** 2 + surface.sd**2 / 300

    best = scenario.method.limit
    assert error(best) < min(error(best / 1.5), error(best * 1.5))
    assert session.page.readings(session.state)["best"].value == best


def test_a_drag_shows_each_finished_result_and_ends_on_the_last_value():
    session = in_detail(opened(versus="dls", effort="tally"))
    for k in ("60", "70", "80"):
        session.handle([{"set": {"k": k}, "dragging": True}])
    session.jobs.wait()
    session.redraw()
    assert "K = 50/m" not in text(session)
    assert not session.jobs.stopped
    session.handle([{"set": {"k": "90"}}])
    session.settle()
    assert "K = 90/m" in text(session)


def test_every_numeric_setting_can_be_named_in_a_link():
    for name in METHODS:
        assert sweepable(cwd.Scenario.of(method=name)).keys() <= Options.vary.choices.keys()


def test_a_shared_rank_is_called_a_tie():
    html = opened(method="pds", versus="pds:k=50.1,sausage:radius=0.5").slots["main"]
    assert re.findall('<td data-column="Rank">([^<]*)', html) == ["1 (tie)", "1 (tie)", "3"]


@pytest.mark.parametrize(("method", "heading"), [("pds", "Logs counted"), ("hps", "Trees counted")])
def test_the_tally_column_names_what_is_counted(method, heading):
    assert f"{heading} per point" in text(opened(method=method))


def test_a_mean_that_is_off_the_truth_is_explained():
    assert "Bias is from log directions (Line, at the crossing)." in text(opened(versus="lis2"))
    assert "Bias is" not in text(opened(versus="pds"))
    assert "Bias is" not in text(opened(versus="lis2", hide_truth="true"))
    coarse = opened(versus="", cell="10")
    error = coarse.state.scenario.surface().grid_error
    assert (
        f"Grid error and chance: Perpendicular, with a limit {percent(error, signed=True)}"
        in text(coarse)
    )
