"""A class's predictions at one step: the student's ballot, and the bar chart."""

from collections.abc import Sequence
from typing import NamedTuple

from markupsafe import Markup

from dashboard.rooms.room import Poll
from dashboard.ui.controls import button
from dashboard.ui.markup import join, note, rich, tag


class Question(NamedTuple):
    """A step as it is asked. `key` names it, and `guess` is the visitor's own prediction, or 0."""

    key: str
    title: str
    intro: Markup
    text: Markup
    choices: Sequence[Markup]
    guess: int
    explained: bool


def _bars(question: Question, poll: Poll) -> Markup:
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


def teachers_poll(question: Question, poll: Poll, students: int) -> Markup:
    """How many have answered; and once that is uncovered, what."""
    count = tag("span", tag("b", f"{len(poll.votes)} of {students}"), " have predicted")
    switch = button("Cover" if poll.uncovered else "Uncover", "uncover", not poll.uncovered)
    return tag("div.poll", tag("p", count, switch), poll.uncovered and _bars(question, poll))


def ballot(question: Question, poll: Poll, vote: int) -> Markup:
    """The lesson's panel of a student who follows the teacher."""
    choices = (
        button(text, "vote", number, pressed=number == vote)
        for number, text in enumerate(question.choices, 1)
    )
    body = (
        not poll.uncovered and tag("p", question.intro),
        tag("p", tag("strong", question.text)),
        _bars(question, poll) if poll.uncovered else tag("div.choices", choices),
        vote > 0 and note("You said: ", question.choices[vote - 1]),
    )
    head = tag("div.lesson-head", tag("h2", rich(question.title)))
    return join(head, tag("div.lesson-body.ballot", body))
