"""What a class would conclude from the Compare page is true, and Hide truth holds."""

import csv
import io
import re

import numpy as np
import pytest

import cwdcore as cwd
from cwdcore.survey.surface import Surface
from dashboard.pages.compare import kept_sweeps, lineup
from dashboard.pages.compare.options import Options
from dashboard.session.session import Session
from tests.sessions import in_detail, open_page, text

SMALL = {"page": "compare", "count": "12", "cell": "2", "versus": "pds"}
BIASED = {"method": "lis2", "direction": "75", "orientation": "aligned", "alignment": "0.9"}
SCREENS = [
    *({"topic": topic} for topic in Options.topic.choices),
    {"topic": "heat_map", "statistic": "bias"},
    {"topic": "heat_map", "statistic": "rmse"},
]


def opened(**query):
    return open_page({**SMALL, **query})


def send(session, *events):
    session.handle(events)
    session.settle()
    assert not session.messages


def drawn(view):
    """The data of each of a chart's layers that has any."""
    sources = (renderer.data_source.data for renderer in view.root.renderers)
    return [data for data in sources if len(next(iter(data.values())))]


def chart(session, name):
    return next(view for view in session.views if view.shown and view.name == name)


def everything_shown(session):
    charts = [
        (drawn(view), getattr(view.root.y_range, "end", 0)) for view in session.views if view.shown
    ]
    html = re.sub(r'data-root="\w*"', "", session.slots["main"] + session.slots["sidebar"])
    with np.printoptions(threshold=10**6):
        return html, repr(charts)


@pytest.mark.parametrize("screen", SCREENS, ids=lambda screen: "-".join(screen.values()))
def test_while_it_is_hidden_another_truth_would_look_the_same(screen, monkeypatch):
    def look(hidden):
        session = opened(visibility="4", hide_truth=hidden, **screen)
        return everything_shown(session), everything_shown(in_detail(session))

    # Results are shared between visitors, and would keep the truth that they were made with.
    for cache in (lineup._COMPARISONS, kept_sweeps.SWEEPS):
        monkeypatch.setattr(cache, "get", lambda key, make: make())
    monkeypatch.setattr("dashboard.pages.compare.heat_map._COUNT", 4)
    before = look("true"), look("false")
    truth = property(lambda surface: 1.7 * surface.design.stems.total(surface.attribute))
    monkeypatch.setattr(Surface, "truth", truth)
    monkeypatch.setattr(Surface, "bias_causes", property(lambda surface: {"fog": 1 / 1.7}))
    assert look("true") == before[0]
    # These two topics show no figure that is worked out from the surface's truth.
    assert look("false") != before[1] or screen["topic"] in ("split", "errors")


@pytest.mark.parametrize(("topic", "name"), [("missed", "errors"), ("distributions", "coverages")])
def test_a_pinned_curve_goes_when_the_truth_is_hidden(topic, name):
    session = opened(topic=topic, zero_truncated="false")
    send(session, {"act": "pin", "with": [True]})
    assert chart(session, name).pinned
    send(session, {"set": {"hide_truth": True}})
    assert not chart(session, name).pinned


def test_the_saved_table_keeps_the_secret():
    session = opened(topic="table", hide_truth="true")
    send(session, {"act": "save_table"})
    row = next(csv.DictReader(io.StringIO(session.effects[-1]["data"].decode("utf-8-sig"))))
    assert row["sd"]
    assert not any(row[key] for key in ("truth", "mean", "bias", "grid_error", "rmse", "rank"))


def test_the_unbiased_design_is_marked_best():
    session = opened(**BIASED, count="100")
    best = re.search(r'<tr class="best">.*?</th>', session.slots["main"])[0]
    assert "Perpendicular distance" in best
    assert "too low: it ranks 1 by SD, but 2 by RMSE at n = 200" in text(in_detail(session))


@pytest.mark.parametrize("papers", ["true", "false"])
def test_both_kinds_of_coverage_are_drawn_and_named(papers):
    session = opened(**BIASED, count="100", topic="distributions", versus="", zero_truncated=papers)

    def ends():
        return sorted(data["y"][-1] for data in drawn(chart(session, "coverages")) if "x" in data)

    assert ends() == pytest.approx([95 if papers == "true" else 0], abs=2)
    in_detail(session)
    assert ends() == pytest.approx([0, 95], abs=2)
    assert "all points: holds the truth" in text(session)
    assert "zeros left out: holds their mean" in text(session)


def test_the_tab_opens_at_equal_tally_and_a_link_means_what_it_says():
    session = Session({"count": "12", "cell": "2"})
    send(session, {"set": {"page": "compare"}})
    assert "effort=tally" in session.window()["query"]
    session = opened()
    send(session, {"set": {"page": "explore"}}, {"set": {"page": "compare"}})
    assert session.page.options.effort == "none"
    session.handle([{"act": "reset"}])
    assert session.page.options.effort == "tally"


def test_the_density_topic_opens_on_a_spike_and_leaves_the_scenario_alone():
    def maxima(session):
        found = re.findall(r"largest ([\d,]+)", text(session))
        return [float(number.replace(",", "")) for number in (found[0], found[-1])]

    session = opened(topic="split", count="100", cell="0.5")
    published, cured = maxima(session)
    assert published > 10 * cured
    assert session.state.scenario == cwd.Scenario.of()
    send(session, {"act": "limit", "with": ["limit", "3"]})
    published, cured = maxima(session)
    assert published < 2 * cured


@pytest.mark.parametrize("topic", Options.topic.choices)
def test_every_topic_tells_of_a_buffer_and_names_methods_in_words(topic):
    shown = text(opened(topic=topic, margin="0", count="40"))
    # Crews' errors show only biases, and no SD for a buffer to raise.
    assert "buffer" in shown or topic == "errors"
    assert not re.search(r"\b(dl)?pds\b", shown)


@pytest.mark.parametrize("topic", ["surfaces", "distributions", "table", "sweep"])
def test_every_topic_that_matches_efforts_tells_of_the_mirage(topic):
    shown = text(opened(topic=topic, method="strip", versus="plot", effort="tally"))
    assert "mirage rule" in shown
    assert "pieces" not in shown


def test_a_tract_that_runs_north_is_turned_with_its_logs_in_place():
    session = opened(versus="")
    log = cwd.Logs(x=5, y=180, angle=0, length=4, butt_diameter=0.3, top_diameter=0.3)
    session.use(
        cwd.Scenario.of(log, tract_x=0, tract_y=0, tract_width=30, tract_height=200, cell=1)
    )
    session.settle()
    picture = next(data for data in drawn(chart(session, "map-0")) if "image" in data)
    rows, columns = np.nonzero(picture["image"][0] > 0)
    assert picture["x"][0] + columns.mean() + 0.5 == pytest.approx(180, abs=0.5)
    assert picture["y"][0] + rows.mean() + 0.5 == pytest.approx(-5, abs=0.5)
    assert "north to the right" in text(session)
