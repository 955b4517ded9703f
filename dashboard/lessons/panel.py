"""The HTML of a lesson's step."""

from collections.abc import Sequence
from typing import NamedTuple

from markupsafe import Markup

from dashboard.lessons.lesson import Lesson, Step, built_in
from dashboard.lessons.readings import Moments
from dashboard.lessons.words import words_in
from dashboard.ui.controls import button, buttons
from dashboard.ui.markup import join, note, rich, tag


class Stage(NamedTuple):
    """How far a student has come in a step. The explanation is `live` while it is still true.

    The `nudge` says what is amiss, if the page is not where the step expects it. `controls` are
    those that the step names, unless the student has asked for the `whole` page.
    """

    guess: int
    explanation: Markup | None
    live: bool
    nudge: Markup | None
    controls: Markup
    whole: bool
    poll: Markup


def frame(above: object, title: str, body: object, foot: object, about: str) -> Markup:
    """The panel: a heading, a body that scrolls, and a foot that stays.

    Its buttons act only while the screen that they are `about` is showing.
    """
    close = tag("button.icon.close", type="button", data_act="close_lesson", aria_label="Close")
    return join(
        tag("div.lesson-head", tag("div", note(above), tag("h2", rich(title), tabindex=-1)), close),
        tag(
            "div.lesson-body",
            body,
            tabindex=0,
            role="group",
            aria_label="Text",
            data_id=title,
            data_about=about,
        ),
        tag("div.lesson-foot", foot, data_about=about),
    )


def _part(heading: str, css: str, *children: object) -> Markup:
    return tag(f"div.{css}", tag("h3", heading), children, tabindex=-1, data_id=css)


def said_note(step: Step, choices: Sequence[Markup], guess: int, explained: bool) -> Markup:
    """A student's prediction, which is marked if it was wrong once the step is `explained`."""
    if not guess:
        return note("You did not vote.")
    return note("You said: ", choices[guess - 1], explained and guess != step.answer and "\xa0✗")


def verdict(step: Step, choices: Sequence[Markup], guess: int) -> Markup:
    """That a prediction was right, or else the answer."""
    answer = "The answer: ", choices[step.answer - 1]
    return tag("p.verdict", "✓ You were right." if guess == step.answer else answer)


def _stages(step: Step, moments: Moments, stage: Stage) -> Markup:
    """Nothing above the controls changes during a drag, so they stay under the pointer."""
    choices = [moments.fill(choice) for choice in step.choices]
    question = tag("p", moments.fill(step.question))
    intro = step.intro and tag("p.intro", moments.fill(step.intro), data_id="intro")
    nudge = tag("p.nudge", stage.nudge, role="status", data_id="nudge")
    controls = stage.controls and tag(
        "fieldset.step-controls", stage.controls, disabled=not stage.guess, data_id="controls"
    )
    if not stage.guess:
        offered = (button(text, "guess", number) for number, text in enumerate(choices, 1))
        asking = _part("Predict", "question", question, tag("div.choices", offered))
        return join(intro, asking, controls, nudge)
    said = said_note(step, choices, stage.guess, bool(stage.explanation))
    asked = _part("Predict", "asked", question, said)
    task = _part("Try it", "task", tag("p", moments.fill(step.do)))
    if not stage.explanation:
        return join(intro, asked, task, controls, nudge, button("Do it for me", "make_move"))
    right = verdict(step, choices, stage.guess)
    why = _part("Why", "explanation", right, tag("p", stage.explanation))
    back = None if stage.live else button("Go back to these numbers", "make_move")
    return join(intro, asked, task, controls, why, back)


def _words(step: Step, explained: bool) -> Markup | None:
    """The meanings of the terms in as much of the step as has been shown."""
    words = words_in(" ".join([step.title, *step.asking, step.explain if explained else ""]))
    entries = ([tag("dt", rich(term)), tag("dd", rich(meaning))] for term, meaning in words)
    names = tag("span", rich(", ".join(term for term, _ in words)))
    folded = tag("summary", "Words: ", names), tag("dl", entries)
    return tag("details.words", folded, data_id="words") if words else None


def _extras(step: Step, stage: Stage) -> Markup:
    label = "Show only this step" if stage.whole else "Show the whole page"
    return tag(
        "div.extras",
        stage.guess > 0 and button("Predict again", "predict_again"),
        stage.guess > 0 and bool(step.views) and button(label, "whole_page", not stage.whole),
        button("Handout", "handout", help="Save this lesson's questions as a page to print."),
        button("File", "lesson_file", help="Save this lesson's file, to edit and make your own."),
        data_id="extras",
    )


def step(lesson: Lesson, number: int, moments: Moments, stage: Stage) -> Markup:
    """One step. `moments` are as they stand before the move."""
    names, css = list(built_in()), "primary" if stage.explanation else ""
    following = names[names.index(lesson.name) + 1 :] if lesson.name in names else []
    if number < len(lesson.step):
        onward = button("Next", "lesson", lesson.name, number + 1, css=css)
    elif following:
        onward = button("Next lesson", "lesson", following[0], css=css)
    else:
        onward = button("Finish", "lessons", css=css)
    back = button("Back", "lesson", lesson.name, number - 1, disabled=number == 1)
    above = rich(f"{lesson.title} · {number} of {len(lesson.step)}")
    present = lesson.step[number - 1]
    body = (
        _stages(present, moments, stage),
        _words(present, bool(stage.explanation)),
        _extras(present, stage),
    )
    foot = stage.poll, buttons(button("All lessons", "lessons"), back, onward)
    return frame(above, present.title, body, foot, f"lesson {lesson.name} {number}")
