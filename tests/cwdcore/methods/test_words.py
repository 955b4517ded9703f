"""Titles, notes and refusals reach students' screens, so none shows a method's code."""

import re

import pytest

import cwdcore as cwd
from cwdcore.inference.comparison import with_method
from cwdcore.methods import METHODS
from cwdcore.survey.crew_errors import CAUSES, immunity

WORDS = {"plot", "nested", "strip", "prism", "sausage", "chainsaw", "cylinder", "minowa", "ueno"}
"""Codes that are also a word or a person's name."""
CODE = re.compile(rf"\b({'|'.join(METHODS.keys() - WORDS)})\b|\w\w_\w|--\w", re.IGNORECASE)
MENU_WIDTH = 28


def test_titles_are_words_and_differ_within_a_narrow_menu():
    titles = [method.title for method in METHODS.values()]
    assert [title for title in titles if CODE.search(title)] == []
    assert len({title[:MENU_WIDTH] for title in titles}) == len(titles)


@pytest.mark.parametrize("name", METHODS)
def test_notes_and_refusals_call_a_method_by_its_title(name):
    scenario = cwd.Scenario.of(method=name, count=5, cell=2, slope=20, edge="walkthrough")
    method = scenario.method
    other_kind = cwd.Scenario.of(stems="trees" if method.kind == "logs" else "logs")
    with pytest.raises(cwd.InputError, match=re.escape(method.title)) as refusal:
        with_method(other_kind, name)
    texts = [str(refusal.value), method.bias_cause, *scenario.design().notes()]
    texts += [immunity(error, method) for error in CAUSES]
    assert [text for text in texts if CODE.search(text)] == []
