"""The panel around a lesson's step: its heading, words, small buttons and way onward."""

from markupsafe import Markup

from dashboard.lessons import syllabus
from dashboard.lessons.lesson import Lesson
from dashboard.lessons.steps import Step
from dashboard.lessons.words import words_in
from dashboard.ui.controls import button, buttons
from dashboard.ui.markup import join, note, rich, tag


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


def part(heading: str, css: str, *children: object) -> Markup:
    """A headed part of a step, which can take the focus."""
    return tag(f"div.{css}", tag("h3", heading), children, tabindex=-1, data_id=css)


def intro(text: Markup) -> Markup | None:
    """What a step says first, if anything."""
    return tag("div.intro", text, data_id="intro") if text else None


def step_controls(controls: Markup, disabled: bool = False) -> Markup | None:
    """The controls that a step names, if any."""
    if not controls:
        return None
    return tag("fieldset.step-controls", controls, disabled=disabled, data_id="controls")


def nudge(text: object) -> Markup:
    """What is amiss. It is always there, so that a screen reader says it when it changes."""
    return tag("p.nudge", text, role="status", data_id="nudge")


def words(step: Step, explained: bool) -> Markup | None:
    """The meanings of the terms in as much of the step as has been shown."""
    found = words_in(" ".join([step.title, *step.asking, *(step.explaining if explained else [])]))
    entries = ([tag("dt", rich(term)), tag("dd", rich(meaning))] for term, meaning in found)
    names = tag("span", rich(", ".join(term for term, _ in found)))
    folded = tag("summary", "Words: ", names), tag("dl", entries)
    return tag("details.words", folded, data_id="words") if found else None


def whole_page_button(whole: bool) -> Markup:
    """The switch between a step's own views and the `whole` page."""
    return button(
        "Show only this step" if whole else "Show the whole page", "whole_page", not whole
    )


def extras(*own: object) -> Markup:
    """The small buttons: a step's `own`, and those of every step."""
    return tag(
        "div.extras",
        own,
        button("Handout", "handout", help="Save this lesson's questions as a page to print."),
        button("File", "lesson_file", help="Save this lesson's file, to edit and make your own."),
        data_id="extras",
    )


def step(
    lesson: Lesson, number: int, body: object, finished: bool, poll: Markup, about: str
) -> Markup:
    """The panel of a step. The way onward stands out once the step is `finished`."""
    css = "primary" if finished else ""
    if number < len(lesson.step):
        label = "Next"
    else:
        label = "Next lesson" if syllabus.following(lesson.name) else "Finish"
    back = button("Back", "lesson", lesson.name, number - 1, disabled=number == 1)
    above = rich(f"{lesson.title} · {number} of {len(lesson.step)}")
    foot = poll, buttons(button("All lessons", "lessons"), back, button(label, "onward", css=css))
    return frame(above, lesson.step[number - 1].title, body, foot, about)
