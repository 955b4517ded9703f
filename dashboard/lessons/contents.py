"""The list of lessons, with a student's progress and the means to hand it in."""

from collections.abc import Iterable, Mapping

from markupsafe import Markup

from dashboard.lessons import syllabus
from dashboard.lessons.answers import Answers
from dashboard.lessons.lesson import MAX_BYTES, Lesson, built_in, is_own
from dashboard.lessons.panel import frame
from dashboard.ui.controls import button, buttons, upload
from dashboard.ui.markup import join, note, tag


def _item(lesson: Lesson, answers: Answers) -> Markup:
    """A lesson, which opens at its first step that is not done."""
    steps = answers.progress(lesson)
    marks = (tag("i.done" if done else "i") for done in steps)
    progress = tag(
        "span.progress",
        "✓" if all(steps) else marks,
        role="img",
        aria_label=f"{sum(steps)} of {len(steps)} steps done",
    )
    number = 1 if all(steps) else steps.index(False) + 1
    return tag(
        "li", button(lesson.title, "lesson", lesson.name, number, help=lesson.about), progress
    )


def _listed(lessons: Mapping[str, Lesson], answers: Answers) -> Markup:
    """A teacher's own lessons, the weeks of the course, and the further lessons in a fold."""

    def items(names: Iterable[str]) -> Markup:
        return tag("ol.contents", (_item(lessons[name], answers) for name in names))

    *weeks, further = syllabus.sections()
    own = [*syllabus.added_by_site(), *filter(is_own, lessons)]
    shown = [syllabus.Section("From your teacher", own), *weeks] if own else weeks
    return join(
        (tag("div", tag("h3", title), items(names), data_id=title) for title, names in shown),
        tag(
            "details.further",
            tag("summary", further.title),
            items(further.lessons),
            data_id="further",
        ),
    )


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
    begun = answers.lessons_begun() or lessons.keys() - built_in().keys()
    own = upload("Load your own lesson…", "load_lesson", MAX_BYTES, ".toml")
    kept = _handing_in(answers) if begun else note("This browser keeps your answers.")
    listed = _listed(lessons, answers)
    return frame("Predict, try, and see why", "Lessons", listed, [kept, own], "list of lessons")
