"""Taking a lesson through a `Session`, and seeing what it shows by structure, never by wording.

A *mark* says what an element is: ``view surface``, ``figure SD`` or ``control k``. A button's says
what it does, as in ``button go_on [10]``, so it outlasts a new label.
"""

import json
from html.parser import HTMLParser
from unittest.mock import patch
from urllib.parse import parse_qsl

from dashboard.session.session import Session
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


def shown(session):
    """The marks on the page and in the lesson's panel, once the long work is done."""
    session.settle()
    assert not session.messages, session.slots["messages"]
    return {mark for slot in ("sidebar", "main", "lesson") for mark in marks(session.slots[slot])}


def effect(session, name):
    """The last thing of that name that the browser was told to do."""
    return [effect for effect in session.effects if effect["effect"] == name][-1]


def downloaded(session, action, *arguments):
    """The text of the file that a button saves."""
    act(session, action, *arguments)
    session.settle()
    return effect(session, "download")["data"].decode()


def load(session, source):
    """Load a lesson's file, as a teacher's own."""
    act(session, "load_lesson", "mine.toml", source)
    session.settle()
    assert not session.messages, session.slots["messages"]


def _steps(source):
    """A session at each step of a lesson's file in turn, with a prediction made."""
    load(session := Session({"count": "0"}), source)
    lesson = session.course.lesson
    for number in range(1, len(lesson.step) + 1):
        act(session, "lesson", lesson.name, number)
        act(session, "guess", 1)
        yield session


def taken(source):
    """For each step, the marks before its move and after. The move must bring the explanation."""
    for session in _steps(source):
        before = shown(session)
        act(session, "make_move")
        after = shown(session)
        assert session.course.question.explanation, f"step {session.course.number} is not explained"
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
    with patch("dashboard.lessons.steps._MOST_SHOWN", 1000):
        session = next(_steps(lesson_naming(link, names)))
    assert session.course.focused
    return shown(session)
