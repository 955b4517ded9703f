"""A step shows what it names, and nothing else."""

import re

import pytest

from cwdcore import InputError
from dashboard.lessons.checking import check
from dashboard.lessons.lesson import built_in, parse
from dashboard.lessons.words import words_in
from dashboard.session.session import Session
from dashboard.ui.elements import parts
from tests import leaks
from tests.dashboard.lessons.test_lessons import OWN, act
from tests.lesson_steps import PREDICTIONS

NAMING = """
views = ["surface", "distribution"]
figures = ["SD", "Chance: {chance}"]
controls = ["taper", "New logs", "Undo"]
later = ["distribution", "SD"]
"""
FOCUSED = OWN.replace("format = 1", "format = 2") + NAMING


def loaded(text):
    session = Session()
    act(session, "load_lesson", "mine.toml", text.encode())
    assert not session.messages
    return session


def showing(session):
    views = [view.name for view in session.views if view.shown]
    controls = list(parts(session.slots["lesson"])["control"])
    return sorted(views), list(leaks.figures(session)), controls


def test_a_step_shows_what_it_names_and_keeps_some_for_later():
    session = loaded(FOCUSED)
    assert showing(session) == (["surface"], ["Chance"], ["radius", "taper"])
    assert not session.slots["sidebar"]
    assert "New logs" in act(session, "guess", 1)
    assert showing(session) == (["distribution", "surface"], ["SD", "Chance"], ["radius", "taper"])
    assert list(parts(session.slots["main"])["icon"]) == ["Undo"]
    chance = leaks.figures(session)["Chance"]
    act(session, "make_move")
    assert f"was {chance}" in session.slots["main"]
    assert len(showing(session)[0]) == 2


def test_the_whole_page_shows_on_request_on_other_pages_and_in_format_1():
    whole = loaded(OWN)
    session = loaded(FOCUSED)
    act(session, "whole_page", True)
    assert showing(session)[:2] == showing(whole)[:2]
    assert "cwd-method" in session.slots["sidebar"]
    act(session, "whole_page", False)
    session.handle([{"set": {"page": "slope"}}])
    assert "hillside" in showing(session)[0]


def test_a_menu_offers_only_what_the_step_is_about():
    panel = Session({"lesson": "spikes"}).slots["lesson"]
    assert re.findall('<option value="([^"]*)"', panel) == ["dlpds", "odlpds"]


def test_a_sample_still_appears_in_stages_in_a_step():
    session = Session({"lesson": "coverage"})
    act(session, "guess", 1)
    assert "Now press" in act(session, "draw_one")
    assert "data-tick" in session.slots["main"]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('["surface",', '["surfase",', "Step 1: Unknown view 'surfase'. Did you mean 'surface'"),
        ('"Chance: {chance}"', '"Truht"', "Unknown figure 'Truht'"),
        ("{chance}", "{luck}", "Unknown number 'luck'"),
        ('"New logs"', '"k"', "Unknown control 'k'"),
        ('"distribution", "SD"]', '"zone"]', "later has 'zone'"),
        ('"distribution", "SD"]', '"surface", "distribution"]', "shows from the start"),
        ('["surface",', "[3,", "views must be a list of text"),
        ("views =", "us_move = { radius = 1 }\nviews =", "in US units: The claim"),
    ],
)
def test_a_name_that_leads_nowhere_is_refused(old, new, cause):
    with pytest.raises(InputError, match=cause):
        check(parse(FOCUSED.replace(old, new, 1).encode()), Session.pages_of)


def test_words_are_defined_in_any_form_and_in_order():
    terms = [
        term for term, _ in words_in("Crews tallied {truth} by the butts of a tract. Plotter.")
    ]
    assert terms == ["crew", "tally", "butt", "tract"]
    assert "The piece of land" in Session({"lesson": "1"}).slots["lesson"]


@pytest.mark.parametrize(("name", "number"), PREDICTIONS)
def test_us_units_ask_for_round_values(name, number):
    session = Session({"lesson": name, "step": str(number), "units": "us"})
    panel = act(session, "guess", 1)
    assert built_in()[name].step[number - 1].do.split("{")[0].strip()[:12] in panel
    assert not re.search(r"Try it[^.]*\d\.\d+(/ft| ft| in)\b", panel)
