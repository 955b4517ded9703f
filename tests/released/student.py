"""Taking a lesson through a `Visit`, and seeing what it shows by structure, never by wording.

A *mark* says what an element is: ``view surface``, ``figure SD`` or ``control k``. A button's says
what it does, as in ``button go_on [10]``, so it outlasts a new label.
"""

import json
from html.parser import HTMLParser
from unittest.mock import patch
from urllib.parse import parse_qsl

from dashboard.visit.visit import Visit
from tests.released.observe import act

_FORMERLY = {"button save_scenario": 'button export ["scenario"]'}
"""Buttons that do what they did, by another action."""


class _Marks(HTMLParser):
    def __init__(self):
        super().__init__()
        self.found = []

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        classes = given.get("class", "").split()
        if "card" in classes:
            # A card of text has its name only as a class.
            self.found += [f"view {name[4:]}" for name in classes[::-1] if name.startswith("cwd-")]
        elif "data-stat" in given:
            self.found.append(f"figure {given['data-stat']}")
        elif "control" in classes:
            self.found.append(f"control {given.get('data-id')}")
        elif tag == "button":
            does = (given[key] for key in ("data-act", "data-with", "data-set") if key in given)
            mark = " ".join(["button", *does])
            self.found += [mark, _FORMERLY[mark]] if mark in _FORMERLY else [mark]


def marks(html):
    """The marks of the views, figures, controls and buttons in `html`, in order."""
    parser = _Marks()
    parser.feed(str(html))
    return parser.found


def shown(visit):
    """The marks on the page and in the lesson's panel, once the long work is done."""
    visit.settle()
    assert not visit.messages, visit.slots["messages"]
    return {mark for slot in ("sidebar", "main", "lesson") for mark in marks(visit.slots[slot])}


def effect(visit, name):
    """The last thing of that name that the browser was told to do."""
    return [effect for effect in visit.effects if effect["effect"] == name][-1]


def downloaded(visit, action, *arguments):
    """The text of the file that a button saves."""
    act(visit, action, *arguments)
    visit.settle()
    return effect(visit, "download")["data"].decode()


def load(visit, source):
    """Load a lesson's file, as a teacher's own."""
    act(visit, "load_lesson", "mine.toml", source)
    visit.settle()
    assert not visit.messages, visit.slots["messages"]


def _steps(source):
    """A visit at each step of a lesson's file in turn, with a prediction made."""
    load(visit := Visit({"count": "0"}), source)
    lesson = visit.course.lesson
    for number in range(1, len(lesson.step) + 1):
        act(visit, "lesson", lesson.name, number)
        act(visit, "guess", 1)
        yield visit


def taken(source):
    """For each step, the marks before its move and after. The move must bring the explanation."""
    for visit in _steps(source):
        before = shown(visit)
        act(visit, "make_move")
        after = shown(visit)
        assert visit.course.question.explanation, f"step {visit.course.number} is not explained"
        yield before, after


def lesson_naming(link, names):
    """A file whose one step sets up `link`'s scene, and has all of `names`.

    Those are its ``views``, ``figures`` and ``controls``, and the ``numbers`` that it quotes.
    """
    setup = dict(parse_qsl(link))
    step = {
        **dict.fromkeys(("title", "question", "do"), "Look"),
        **{f"setup.{key}": value for key, value in setup.items()},
        **{kind: names[kind] for kind in ("views", "figures", "controls")},
        "choices": ["Yes", "No"],
        "answer": 1,
        "move.theme": "dark",
        "explain": " ".join(f"{{{name}}}" for name in names["numbers"]),
    }
    lines = (f"{key} = {json.dumps(value, ensure_ascii=False)}" for key, value in step.items())
    return "\n".join(["format = 2", 'title = "Names"', "[[step]]", *lines]).encode()


def named(link, names):
    """The marks that such a lesson gets. It must be accepted."""
    # Steps of eight names each would draw the same page many times over.
    with patch("dashboard.lessons.lesson._MOST_SHOWN", 1000):
        visit = next(_steps(lesson_naming(link, names)))
    assert visit.course.focused
    return shown(visit)
