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


def _handing_in(answers: Answers) -> Markup:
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
    erase = button(
        "Erase", "erase_answers", help="Have this browser forget your answers and lessons."
    )
    return tag(
        "div.hand-in", tag("label.row", tag("span", "Your name"), field), buttons(save, erase)
    )


def contents(lessons: Mapping[str, Lesson], answers: Answers) -> Markup:
    """The list; and once the browser holds anything of the student's, Save and Erase."""
    items = (_item(number, lesson, answers) for number, lesson in enumerate(lessons.values(), 1))
    begun = answers.lessons_begun() or lessons.keys() - built_in().keys()
    own = upload("Load your own lesson…", "load_lesson", MAX_BYTES, ".toml")
    kept = _handing_in(answers) if begun else note("This browser keeps your answers.")
    listed = tag("ol.contents", items)
    return frame("Predict, try, and see why", "Lessons", listed, [kept, own], "list of lessons")
