"""The crossings that the Bed of nails screen draws are those of its estimate."""

import pytest

from cwdcore.stereology.nails import SOLIDS
from dashboard.pages.stereology.page import Stereology
from tests.pictures import numbers, pictures
from tests.sessions import open_page, stat


def opened(**settings):
    return open_page({"page": "stereology", "topic": "nails", **settings})


def saved_series(session):
    return [row["series"] for row in numbers(pictures(session)["nails"])]


@pytest.mark.parametrize("solid", SOLIDS)
def test_the_dots_in_the_picture_give_this_sample(solid):
    session = opened(nail_solid=solid, nail_spacing="0.2", samples="1234")
    dots = sum(name.startswith("crossing") for name in saved_series(session))
    assert f"2 × (0.2 m)² × {dots} = {stat(session, 'This sample')}" in session.slots["main"]
    assert Stereology.readings(session.state)["this_sample"] == (pytest.approx(0.08 * dots), "m²")


def test_us_units():
    session = opened(nail_solid="sphere", nail_spacing="1", units="us")
    assert stat(session, "Truth") == "48.69 ft²"
    assert "2 × (1 ft)² × " in session.slots["main"]


def test_a_sample_that_misses_altogether_is_drawn():
    settings = {"nail_solid": "cone", "nail_spacing": "0.6"}
    estimates = opened(**settings).state.page_options.bed_of_nails.trials(2000, 0).estimates
    session = opened(**settings, seed="0", samples=str(estimates.argmin() + 1))
    assert stat(session, "This sample") == "0 m²"
    assert "This sample: 0 crossings" in session.slots["main"]


def test_the_outline_is_not_saved_while_the_truth_is_hidden():
    assert "outline" in saved_series(opened())
    assert "outline" not in saved_series(opened(hide_truth="true"))
