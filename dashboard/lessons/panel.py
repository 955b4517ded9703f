"""The lesson panel's HTML."""

from collections.abc import Mapping
from typing import NamedTuple

from markupsafe import Markup

from dashboard.lessons.lesson import MAX_BYTES, Lesson, Step, built_in
from dashboard.lessons.readings import Moments
from dashboard.ui.controls import button, buttons, upload
from dashboard.ui.markup import join, note, rich, tag


class Stage(NamedTuple):
    """How far a student has come in a step. The explanation is `live` while it is still true.

    The `nudge` says what is amiss, if the page is not where the step expects it.
    """

    guess: int | None
    explanation: Markup | None
    live: bool
    nudge: Markup | None


def _frame(above: object, title: str, body: object, foot: object) -> Markup:
    close = tag("button.icon.close", type="button", data_act="close_lesson", aria_label="Close")
    return join(
        tag("div.lesson-head", tag("div", note(above), tag("h2", rich(title), tabindex=-1)), close),
        tag("div.lesson-body", body, tabindex=0, role="group", aria_label="Text", data_id=title),
        tag("div.lesson-foot", foot),
    )


def contents(lessons: Mapping[str, Lesson]) -> Markup:
    """The list of lessons."""
    items = (
        tag("li", button(f"{number}. {lesson.title}", "lesson", name, help=lesson.about))
        for number, (name, lesson) in enumerate(lessons.items(), 1)
    )
    own = upload("Load your own lesson…", "load_lesson", MAX_BYTES, ".toml")
    return _frame("Predict, try, and see why", "Lessons", tag("ol.contents", items), own)


def _part(heading: str, css: str, *children: object) -> Markup:
    return tag(f"div.{css}", tag("h3", heading), children, tabindex=-1, data_id=css)


def _stages(step: Step, moments: Moments, stage: Stage) -> Markup:
    choices = [moments.fill(choice) for choice in step.choices]
    question = tag("p", moments.fill(step.question))
    intro = step.intro and tag("p.intro", moments.fill(step.intro))
    nudge = tag("p.nudge", stage.nudge, role="status")
    if stage.guess is None:
        offered = (button(text, "guess", number) for number, text in enumerate(choices, 1))
        asking = _part("Predict", "question", question, tag("div.choices", offered))
        return join(intro, asking, nudge)
    right = stage.guess == step.answer
    mark = "\N{NO-BREAK SPACE}✗" if stage.explanation and not right else ""
    said = note("You said: ", choices[stage.guess - 1], mark)
    asked = _part("Predict", "question", question, said)
    task = tag("p", moments.fill(step.do))
    if not stage.explanation:
        helper = button("Do it for me", "make_move")
        return join(intro, asked, _part("Try it", "task", task, nudge, helper))
    verdict = "✓ You were right." if right else join("The answer: ", choices[step.answer - 1])
    why = _part("Why", "explanation", tag("p.verdict", verdict), tag("p", stage.explanation))
    back = None if stage.live else button("Go back to these numbers", "make_move")
    return join(intro, asked, why, back)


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
    extras = buttons(
        button("All lessons", "lessons"),
        button("Handout", "handout", help="Save this lesson as a page to print."),
        button(
            "File", "lesson_file", help="Save this lesson's file, to edit and load as your own."
        ),
    )
    above = rich(f"{lesson.title} · {number} of {len(lesson.step)}")
    present = lesson.step[number - 1]
    return _frame(
        above, present.title, _stages(present, moments, stage), [buttons(back, onward), extras]
    )
