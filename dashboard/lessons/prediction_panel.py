"""The body of a prediction's panel: predict, try it, and why."""

from collections.abc import Sequence
from typing import NamedTuple

from markupsafe import Markup

from dashboard.lessons import panel
from dashboard.lessons.readings import Moments
from dashboard.lessons.steps import PredictionStep
from dashboard.ui.controls import button
from dashboard.ui.markup import join, note, tag


class Stage(NamedTuple):
    """How far a student has come in a step. The explanation is `live` while it is still true.

    The `nudge` says what is amiss, if the page is not where the step expects it.
    """

    guess: int
    explanation: Markup | None
    live: bool
    nudge: Markup | None


def said_note(
    step: PredictionStep, choices: Sequence[Markup], guess: int, explained: bool
) -> Markup:
    """A student's prediction, which is marked if it was wrong once the step is `explained`."""
    if not guess:
        return note("You did not vote.")
    return note("You said: ", choices[guess - 1], explained and guess != step.answer and "\xa0✗")


def verdict(step: PredictionStep, choices: Sequence[Markup], guess: int) -> Markup:
    """That a prediction was right, or else the answer."""
    answer = "The answer: ", choices[step.answer - 1]
    return tag("p.verdict", "✓ You were right." if guess == step.answer else answer)


def body(step: PredictionStep, moments: Moments, stage: Stage, named: Markup) -> Markup:
    """Nothing above the `named` controls changes during a drag, so they stay under the pointer."""
    choices = [moments.fill(choice) for choice in step.choices]
    question = moments.paragraphs(step.question)
    intro = panel.intro(moments.paragraphs(step.intro))
    nudge = panel.nudge(stage.nudge)
    controls = panel.step_controls(named, disabled=not stage.guess)
    if not stage.guess:
        offered = (button(text, "guess", number) for number, text in enumerate(choices, 1))
        asking = panel.part("Predict", "question", question, tag("div.choices", offered))
        return join(intro, asking, controls, nudge)
    said = said_note(step, choices, stage.guess, bool(stage.explanation))
    asked = panel.part("Predict", "asked", question, said)
    task = panel.part("Try it", "task", moments.paragraphs(step.do))
    if not stage.explanation:
        return join(intro, asked, task, controls, nudge, button("Do it for me", "make_move"))
    right = verdict(step, choices, stage.guess)
    why = panel.part("Why", "explanation", right, stage.explanation)
    back = None if stage.live else button("Go back to these numbers", "make_move")
    return join(intro, asked, task, controls, why, back)
