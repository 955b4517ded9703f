"""The list of lessons, with a student's progress and the means to hand it in."""

from collections.abc import Mapping

from markupsafe import Markup

from dashboard.lessons.answers import Answers
from dashboard.lessons.lesson import MAX_BYTES, Lesson, built_in
from dashboard.lessons.panel import frame
from dashboard.ui.controls import button, buttons, upload
from dashboard.ui.markup import note, tag


def _item(number: int, lesson: Lesson, answers: Answers) -> Markup:
    """A lesson, which opens at its first step that is not done."""
    given = answers.of(lesson)
    done, count = sum(answer.done for answer in given), len(given)
    label = f"{number}. {lesson.title}" if lesson.name in built_in() else lesson.title
    marks = (tag("i.done" if answer.done else "i") for answer in given)
    progress = tag(
        "span.progress",
        "✓" if done == count else marks,
        role="img",
        aria_label=f"{done} of {count} steps done",
    )
    start = button(label, "lesson", lesson.name, answers.next_step(lesson), help=lesson.about)
    return tag("li", start, progress)


def _handing_in(answers: Answers, forgetting: bool) -> Markup:
    if forgetting:
        choices = button("Yes, erase them", "forget_answers", True), button("No", "lessons")
        return tag("div.hand-in", tag("p", "Erase your answers to every lesson?"), buttons(choices))
    field = tag(
        "input",
        type="text",
        value=answers.name,
        data_value=answers.name,
        data_key="student",
        data_act="sign",
        maxlength=100,
        autocomplete="name",
    )
    save = button("Save my answers", "save_answers", help="Save a page to hand in or print.")
    erase = button("Erase", "forget_answers", False, help="Have this browser forget them.")
    return tag(
        "div.hand-in", tag("label.row", tag("span", "Your name"), field), buttons(save, erase)
    )


def contents(lessons: Mapping[str, Lesson], answers: Answers, forgetting: bool) -> Markup:
    """The list. While `forgetting`, it asks whether to erase the answers."""
    items = (_item(number, lesson, answers) for number, lesson in enumerate(lessons.values(), 1))
    begun = any(answer.first for lesson in lessons.values() for answer in answers.of(lesson))
    own = upload("Load your own lesson…", "load_lesson", MAX_BYTES, ".toml")
    kept = _handing_in(answers, forgetting) if begun else note("This browser keeps your answers.")
    return frame("Predict, try, and see why", "Lessons", tag("ol.contents", items), [kept, own])
