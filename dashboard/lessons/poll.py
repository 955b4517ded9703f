"""A class's predictions at one step: the student's ballot, and the bar chart."""

from collections.abc import Sequence
from typing import NamedTuple

from markupsafe import Markup

from dashboard.lessons.lesson import Lesson
from dashboard.lessons.panel import step_controls
from dashboard.lessons.prediction_panel import said_note, verdict
from dashboard.lessons.steps import PredictionStep
from dashboard.rooms.room import Poll
from dashboard.ui.controls import button
from dashboard.ui.markup import join, rich, tag


class PollQuestion(NamedTuple):
    """A step as it is asked, with its numbers filled in. `key` names it.

    `first` is the visitor's first prediction, or 0. There is an `explanation` once they have made
    the step's move, with its `controls`.
    """

    key: str
    lesson: Lesson
    step: PredictionStep
    intro: Markup
    text: Markup
    choices: Sequence[Markup]
    first: int
    controls: Markup
    explanation: Markup | None


class Passage(NamedTuple):
    """A reading or a problem, as the teacher has it. A class reads it, and takes no vote."""

    title: str
    text: Markup
    controls: Markup


def _heading(title: str) -> Markup:
    return tag("div.lesson-head", tag("h2", rich(title)))


def followed_passage(passage: Passage) -> Markup:
    """The lesson's panel of a student who follows the teacher through a `passage`."""
    body = tag(
        "div.lesson-body", step_controls(passage.controls), passage.text, data_id=passage.title
    )
    return join(_heading(passage.title), body)


def _bars(question: PollQuestion, poll: Poll) -> Markup:
    votes = list(poll.votes.values())
    rows = (
        tag(
            "li",
            tag("span", choice),
            tag("b", votes.count(number)),
            style=f"--share:{votes.count(number) / max(len(votes), 1):.1%}",
        )
        for number, choice in enumerate(question.choices, 1)
    )
    return tag("ol.votes", rows, aria_label="The class's predictions")


def teachers_poll(question: PollQuestion, poll: Poll, students: int) -> Markup:
    """How many have answered; and once that is uncovered, what."""
    count = tag("span", tag("b", f"{len(poll.votes)} of {students}"), " have predicted")
    switch = button("Cover" if poll.uncovered else "Uncover", "uncover", not poll.uncovered)
    bars = poll.uncovered and _bars(question, poll)
    return tag("div.poll", tag("p", count, switch), bars, data_about=f"poll {question.key}")


def ballot(question: PollQuestion, poll: Poll, vote: int) -> Markup:
    """The lesson's panel of a student who follows the teacher. It marks their own `vote`."""
    asked = tag("p", tag("strong", question.text))
    bars = poll.uncovered and _bars(question, poll)
    controls = poll.teachers_guess > 0 and step_controls(question.controls)
    step, explanation = question.step, question.explanation
    said = said_note(step, question.choices, vote, bool(explanation))
    if explanation:
        why = tag("div.explanation", verdict(step, question.choices, vote), explanation)
        body = join(said, controls, why, bars)
    elif poll.closed:
        body = join(asked, controls, bars, said)
    else:
        choices = (
            button(text, "vote", number, pressed=number == vote)
            for number, text in enumerate(question.choices, 1)
        )
        body = join(question.intro, asked, tag("div.choices", choices), vote > 0 and said)
    head = _heading(step.title)
    return join(head, tag("div.lesson-body.ballot", body, data_about=f"poll {question.key}"))
