"""Boundaries and crews' errors, as a visitor meets them."""

import json
import re
from urllib.parse import parse_qsl

import numpy as np
import pytest

from cwdcore.survey.boundary import written
from dashboard.state.catalogue import PAGES, page_class
from tests.sessions import act, settled

STAND = [[15.0, 60.0], [15.002, 60.0], [15.002, 60.001], [15.001, 60.0006], [15.0, 60.001]]
GEOJSON = json.dumps({"type": "Polygon", "coordinates": [STAND]}).encode()
TREES = b"lon,lat,dbh,height\n15.0002,60.0007,30,20\n15.0015,60.0003,35,22\n15.001,60.0009,30,20"


def opened(token="", **query):
    return settled(query, token)


def errors(session):
    return [text for kind, text in session.messages if kind == "error"]


@pytest.mark.parametrize("page", PAGES)
def test_every_topic_draws_with_a_boundary_and_errors(page):
    scene = {"boundary": "pond", "edge": "weights", "margin": "0", "count": "12", "cell": "2"}
    session = opened(page=page, tape_to_bark="true", **scene)
    topics = getattr(page_class(page).Options, "topic", None)
    for change in [{"topic": topic} for topic in topics.choices] if topics else [{}]:
        session.handle([{"set": change}])
        session.settle()
        assert not errors(session), change
        assert session.state.scenario.tract.boundary == "pond"


def test_corners_are_moved_added_and_taken_away():
    session = opened(page="field", topic="boundary")
    act(session, "corner", 2, 80.04, 70)
    assert session.state.scenario.tract.boundary == "0,0_100,0_80,70_0,100"
    for y in (5, 10):
        act(session, "side", 0, 50, y, dragging=True)
    act(session, "side", 0, 50, 20)
    assert session.state.scenario.tract.boundary == "0,0_50,20_100,0_80,70_0,100"
    act(session, "corner", 1, 99.5, 0.5)
    assert session.state.scenario.tract.boundary == "0,0_100,0_80,70_0,100"
    assert "0.75 ha" in session.slots["main"]


@pytest.mark.parametrize(
    ("action", "cause"),
    [
        (("corner", 0, 100, 100), "corner 1 to corner 2 meets"),
        (
            ("boundary_file", "x.csv", b"x,y\n0,0\n90,90\n90,0\n0,90"),
            "'x.csv': The boundary crosses",
        ),
    ],
)
def test_a_refused_boundary_leaves_the_scene_standing(action, cause):
    session = opened(page="field", topic="boundary", boundary="0,0_100,0_90,50_120,60_0,100")
    before = session.state.scenario
    act(session, *action)
    assert cause in errors(session)[0]
    assert session.state.scenario == before


def test_mirage_is_refused_on_a_shape_with_the_reason():
    session = opened(boundary="ell")
    session.handle([{"set": {"edge": "mirage"}}])
    assert "exact on rectangles alone" in errors(session)[0]
    assert session.state.scenario.rules.edge == "buffer"


@pytest.mark.parametrize("boundary_first", [True, False])
@pytest.mark.parametrize(("stems", "inside"), [(TREES, 2), (b"dbh,height" + b"\n30,20" * 40, 40)])
def test_stems_and_a_boundary_meet_in_either_order(boundary_first, stems, inside):
    session = opened(page="field")
    steps = [
        [("boundary_file", "stand.geojson", GEOJSON)],
        [("stems_file", "t.csv", stems), ("use",)],
    ]
    for step in steps if boundary_first else steps[::-1]:
        session.handle([{"set": {"topic": "population"}}])
        for action in step:
            act(session, *action)
            assert not errors(session)
    scenario = session.state.scenario
    assert len(scenario.stems) == inside
    corners = np.column_stack(
        scenario.tract.reference.to_degrees(*scenario.tract.polygon.corners.T)
    )
    np.testing.assert_allclose(corners, STAND, rtol=0, atol=1e-8)


@pytest.mark.parametrize("units", ["metric", "us"])
@pytest.mark.parametrize("corners", [12, 300])
def test_a_link_carries_a_small_boundary_and_a_reload_keeps_a_large_one(corners, units):
    turn = np.linspace(0, 2 * np.pi, corners, endpoint=False)
    session = opened(units=units)
    session.change(boundary=written([60 * np.column_stack([np.cos(turn), np.sin(turn)])]))
    window = session.window()
    assert len(window["query"]) < 500
    link, tract = dict(parse_qsl(window["query"])), session.state.scenario.tract
    assert opened(session.uploads.token, **link).state.scenario.tract == tract
    other = opened(**link)
    assert (
        (other.state.scenario.tract == tract)
        == (corners == 12)
        == (window["data"]["own"] == "false")
    )
    assert corners == 12 or "so many corners" in other.messages[0][1]


def test_errors_that_cancel_do_not_make_a_design_the_best():
    session = opened(page="compare", topic="errors", branching="2", crook="30", versus="sausage")
    rows = session.slots["main"].split("<tbody>")[1].split("</tr>")[:2]
    together = [row.rsplit("<td", 1)[1] for row in rows]
    sizes = [float(re.search(r"([\d.]+)\s%", cell)[1]) for cell in together]
    assert sizes[0] < sizes[1]
    assert "least" not in together[0]


@pytest.mark.parametrize("page", ["cruise", "compare", "intervals"])
def test_an_empty_tract_says_why_a_page_is_blank(page):
    assert "This tract has no logs." in opened(page=page, count="0").slots["main"]


def test_compare_marks_the_design_that_suffers_least_and_hides_it_with_the_truth():
    session = opened(page="compare", topic="errors", method="pds", versus="lis2", sunken="1")
    main = session.slots["main"]
    assert "One diameter on sunken logs" in main
    assert "Forgotten branches" not in main
    pds, line = main.split("<tbody>")[1].split("</tr>")[:2]
    assert (pds.count("least"), line.count("least")) == (0, 3)
    session.handle([{"set": {"hide_truth": "true"}}])
    assert "%" not in re.sub('data-heading="[^"]*"', "", session.slots["main"].split("<tbody>")[1])


def test_explore_names_each_error_in_the_real_bias():
    main = opened(method="pds", diameter_error="20", tape_to_bark="true").slots["main"]
    assert "misread diameters +4.0" in main
    assert "taping to the bark" in main


def test_another_seed_scatters_unmapped_stems_anew_inside_a_boundary():
    session = opened(page="field", boundary="0,0_100,0_90,50_120,60_0,100")
    act(session, "stems_file", "t.csv", b"dbh,height" + b"\n30,20" * 40)
    places = []
    for seed in ("1", "2"):
        act(session, "choose", "stems.seed", seed)
        act(session, "use")
        places.append(session.state.scenario.stems.x)
    assert session.state.scenario.tract.bounded
    assert not np.allclose(*places)
