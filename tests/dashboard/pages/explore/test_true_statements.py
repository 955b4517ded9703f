"""What Explore and the lessons say of edges, slopes and estimators holds in the core."""

import numpy as np
import pytest
from shapely import Polygon, box

import cwdcore as cwd
from cwdcore.survey.surface import CLEAR_OF_EDGE
from dashboard.lessons.lesson import built_in
from dashboard.lessons.words import words_in
from tests.dashboard.lessons.test_lessons import act
from tests.sessions import answer, in_detail, open_page, send

LOG = {"x": 50, "y": 5, "angle": 0, "length": 4, "butt_diameter": 0.3, "top_diameter": 0.2}


@pytest.mark.parametrize("boundary", ["rectangle", "pond"])
@pytest.mark.parametrize("edge", ["none", "walkthrough"])
def test_a_surface_knows_whether_a_zone_reaches_the_edge(boundary, edge):
    for margin in (10, 0):
        scenario = cwd.Scenario.of(method="sausage", edge=edge, boundary=boundary, margin=margin)
        surface, tract = scenario.surface(), scenario.tract
        rings = tract.polygon.rings
        outline = box(*tract.bounds) if tract.rectangular else Polygon(rings[0], rings[1:])
        inside = all(outline.contains(zone) for zone in surface.zones())
        assert (CLEAR_OF_EDGE in surface.notes) == inside == bool(margin)


def test_explore_says_that_no_zone_reaches_the_edge_and_offers_to_change_that():
    session = in_detail(open_page({"boundary": "pond", "edge": "none", "method": "sausage"}))
    assert answer(session) == "Here, yes, but no zone reaches the edge. Put logs there"
    assert "unbiased" not in session.slots["main"]
    send(session, {"set": {"hide_truth": True}})
    assert "reaches the edge" not in session.slots["main"]
    send(session, {"set": {"hide_truth": False, "margin": 0}})
    assert "too low, because of the edge" in answer(session)


@pytest.mark.parametrize(
    ("method", "attribute", "limbs_matter"),
    [
        ("lis2", "volume", True),
        ("pds", "volume", True),
        ("lis2", "density", False),
        ("sausage", "volume", False),
    ],
)
def test_a_branched_log_on_the_contour_is_not_said_to_be_free_of_slope(
    method, attribute, limbs_matter
):
    rough = cwd.Scenario.of(count=1, crook=30, branching=3).stems.replace(angle=0)
    assert rough.bent.all()
    settings = {"method": method, "attribute": attribute, "slope": 35, "procedure": "level"}
    notes = " ".join(cwd.Scenario.of(rough, **settings).design().notes())
    assert ("needs no correction" in notes) != limbs_matter
    assert ("bias from slope will differ" in notes) == limbs_matter
    straight = cwd.Scenario.of(cwd.Logs(**LOG), **settings).design()
    assert "needs no correction" in straight.notes()[0]


def test_the_walkthrough_fails_in_a_narrow_place_as_its_lesson_says():
    strip, method = cwd.Tract(100, 10), cwd.method("sausage", radius=10)
    far_from_corners = cwd.sampling_surface(cwd.Logs(**LOG), strip, method, edge="walkthrough")
    assert far_from_corners.bias < -0.3
    step = built_in()["edge"].step[2]
    assert "narrower than a zone" in step.explain
    assert "would end outside" in step.intro


def test_pds_needs_a_round_log_as_its_lesson_says():
    sunken = cwd.Scenario.of(count=10, sunken=1, sunken_reading="width").surface()
    assert sunken.bias > 0.05
    assert "PDS takes a log to be round" in built_in()["taper"].step[2].explain


def test_a_canonical_estimator_can_be_a_count_as_the_glossary_says():
    surface = cwd.Scenario.of(method="pds", k=50).surface()
    assert np.allclose(surface.nonzero / 100, np.round(surface.nonzero / 100))
    assert "a count is enough" in dict(words_in("canonical"))["canonical"]


def test_the_hint_to_a_log_that_is_too_long_does_not_ask_for_a_longer_one():
    session = open_page({"lesson": "zones", "step": "2"})
    act(session, "guess", 1)
    send(session, {"set": {"stem_length": 16}})
    panel = act(session, "dismiss")
    assert "lie wholly inside the tract" in panel
    assert "longer still" not in panel


def test_the_hint_to_seven_poor_points_does_not_ask_for_six():
    session = open_page({"lesson": "cruise", "step": "2"})
    act(session, "guess", 2)
    send(session, {"set": {"picked": "_".join(f"{x},2" for x in range(5, 75, 10))}})
    assert "six points or more, and most of them close to" in act(session, "dismiss")
