"""A class follows a lesson and votes."""

import re

import pytest
from markupsafe import Markup

from dashboard.lessons.lesson import built_in
from dashboard.rooms.mirror import for_followers
from dashboard.state.state import Display
from tests.classes import a_class, download, text
from tests.tabs import Browser

LESSON = "limit"
STEP = built_in()[LESSON].step[0]
RIGHT, WRONG = STEP.answer, 1 + STEP.answer % len(STEP.choices)


def vote(student, choice):
    return student.refresh().press(STEP.choices[choice - 1])


def bars(tab):
    counts = re.findall(r"<b>(\d)</b></li>", tab.refresh().session.slots["lesson"])
    return {choice: int(count) for choice, count in enumerate(counts, 1) if count != "0"}


def test_a_follower_is_marked_on_their_own_vote():
    teacher, _, (wrong, right, silent) = a_class("abc")
    teacher.act("lesson", LESSON).press("Follow me")
    vote(wrong, WRONG)
    late = vote(right, RIGHT).button(STEP.choices[WRONG - 1])
    teacher.act("guess", RIGHT).press("Do it for me")
    right.send(late)
    assert f"You said: {STEP.choices[WRONG - 1]} ✗" in text(wrong, "lesson")
    assert f"The answer: {STEP.choices[RIGHT - 1]}" in text(wrong, "lesson")
    assert "You did not vote" in text(silent, "lesson")
    was_right = ["You were right" in text(tab, "lesson") for tab in (wrong, right, silent)]
    assert was_right == [False, True, False]


def test_a_vote_stands_over_an_earlier_prediction():
    teacher, _, (student,) = a_class("a")
    student.act("lesson", LESSON).act("guess", RIGHT)
    teacher.act("lesson", LESSON).press("Follow me")
    vote(student, WRONG)
    teacher.press("Let go")
    student.refresh()
    assert bars(teacher.press("Uncover")) == {WRONG: 1}


def test_the_bars_count_the_first_prediction():
    teacher, _, (student,) = a_class("a")
    student.act("lesson", LESSON).act("guess", WRONG).press("Do it for me")
    student.press("Predict again").act("guess", RIGHT)
    assert bars(teacher.act("lesson", LESSON).press("Uncover")) == {WRONG: 1}


@pytest.mark.parametrize("in_the_room", [False, True])
def test_a_rehearsed_step_is_asked_afresh(in_the_room):
    teacher, _, (student,) = a_class("a")
    if not in_the_room:
        teacher.press("Close room")
    teacher.act("lesson", LESSON).act("guess", RIGHT).press("Do it for me")
    if not in_the_room:
        teacher.press("Reopen").act("lesson", LESSON)
    student.refresh()
    teacher.press("Follow me")
    for tab in (teacher, student):
        assert "You said" not in text(tab, "lesson")
        assert tab.button(STEP.choices[RIGHT - 1])
    start = built_in()[LESSON].moments(STEP, Display()).before.state
    assert teacher.session.state.scenario == start.scenario


def test_a_rehearsal_with_nobody_following_closes_no_vote():
    teacher, room, _ = a_class("")
    teacher.act("lesson", LESSON).press("Follow me").act("guess", RIGHT).press("Do it for me")
    teacher.press("Next").press("Back")
    student = Browser(teacher.browser.rooms).open().act("join", room.code)
    vote(student, WRONG)
    assert bars(teacher.press("Uncover")) == {WRONG: 1}


def test_a_vote_names_its_question():
    teacher, room, (student,) = a_class("a")
    teacher.act("lesson", LESSON).press("Follow me")
    late = student.refresh().button(STEP.choices[0])
    teacher.press("Next")
    student.send(late).refresh().send(late)
    assert not room.poll(f"{LESSON} 2").votes


@pytest.mark.parametrize("own", [False, True])
def test_a_followers_votes_are_among_their_answers(own):
    teacher, _, (student,) = a_class("a")
    if own:
        source = f"{built_in()[LESSON].source}\n# A copy.\n"
        teacher.upload("load_lesson", "mine.toml", source.encode())
    else:
        teacher.act("lesson", LESSON)
    teacher.press("Follow me")
    vote(student, WRONG)
    teacher.press("Let go")
    sheet = download(student.reload().press("Lessons"), "Save my answers").decode()
    assert f"<td>{STEP.choices[WRONG - 1]}</td>" in sheet


def test_the_sheet_has_the_vote_that_was_marked_and_counts_its_step_as_done():
    teacher, _, (student,) = a_class("a")
    teacher.act("lesson", LESSON).press("Follow me")
    vote(vote(student, WRONG), RIGHT)
    teacher.act("guess", RIGHT).press("Do it for me")
    assert "You were right" in text(student, "lesson")
    teacher.press("Let go")
    sheet = download(student.reload().press("Lessons"), "Save my answers").decode()
    assert f"<td>{STEP.choices[RIGHT - 1]}</td><td>right</td>" in sheet
    assert ": 1 of " in sheet


def test_a_follower_chooses_their_own_view():
    teacher, _, (student, other) = a_class("ab")
    number = next(n for n, s in enumerate(built_in()[LESSON].step, 1) if len(s.views) > 1)
    teacher.act("lesson", LESSON, number).press("Follow me").act("guess", 1)
    tabs = [c for c in student.refresh().controls("main") if c.get("data-act") == "front"]
    student.press(tabs[1]["label"])
    assert other.refresh().session.slots["main"] == for_followers(teacher.session.slots["main"])
    teacher.press(tabs[1]["label"])
    chosen = for_followers(teacher.session.slots["main"])
    assert student.session.slots["main"] == chosen != other.session.slots["main"]


def test_a_followers_copy_of_the_controls_is_disabled():
    def inputs(tab):
        found = tab.refresh().controls("sidebar", "main", "lesson")
        return [c for c in found if c["tag"] in ("button", "input", "select")]

    teacher, _, (student,) = a_class("a")
    teacher.press("Follow me").more()
    assert inputs(teacher)
    assert not inputs(student)
    teacher.act("lesson", LESSON).act("guess", RIGHT).press("Do it for me")
    assert "Distance limit" in text(student, "lesson")
    assert not inputs(student)


def test_a_followers_page_opens_as_markup():
    teacher, _, (student,) = a_class("a")
    teacher.press("Follow me")
    slots = student.reload().session.slots
    assert slots["main"] == for_followers(teacher.session.slots["main"])
    assert all(isinstance(html, Markup) for html in slots.values())
