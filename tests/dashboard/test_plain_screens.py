"""Every screen opens on a question with its answer, in words that a student can read."""

import re

import pytest
from markupsafe import Markup

from cwdcore.methods import METHODS
from tests import leaks
from tests.sessions import answer, in_detail, settled, topics

SCENE = {"count": "12", "tract_width": "40", "tract_height": "40", "margin": "2", "cell": "1"}
WORDS = {"plot", "prism", "strip", "nested", "sausage", "chainsaw", "cylinder"}
"""Codes that are also plain words."""
CODES = "|".join(name for name in METHODS if name not in WORDS)
JARGON = re.compile(
    rf"\b({CODES}|PDS|DLPDS)\b|cwdlab (surface|tally|plan|card|logs|trees)|(?<![\w-])--[a-z]"
)


def jargon(session):
    return [text for text in leaks.texts(session) if JARGON.search(text)]


@pytest.mark.parametrize("scene", [{}, {"stems": "trees", "hide_truth": "true"}], ids=str)
@pytest.mark.parametrize("query", list(topics()), ids=str)
def test_a_screen_asks_one_question_and_answers_it(query, scene):
    session = settled({**query, **SCENE, **scene})
    assert not session.messages
    (question,) = re.findall('class="lead"[^>]*><h2>(.*?)</h2>', session.slots["main"])
    assert Markup(question).striptags().endswith("?")
    assert answer(session).endswith(".")
    assert not jargon(session)
    assert not jargon(in_detail(session))


@pytest.mark.parametrize("page", ["explore", "cruise"])
@pytest.mark.parametrize("method", METHODS)
def test_no_method_shows_its_code(method, page):
    rules = {"slope": "20", "edge": "walkthrough", "distance_error": "5"}
    place = (
        {"at_x": "20", "at_y": "20"} if page == "explore" else {"points": "random", "drawn": "3"}
    )
    session = in_detail(settled({"page": page, "method": method, **SCENE, **rules, **place}))
    assert not session.messages
    assert not jargon(session)
