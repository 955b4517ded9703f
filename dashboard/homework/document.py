"""The self-contained HTML file around a sheet or a worked solution."""

from functools import cache

from markupsafe import Markup

from cwdcore.homework.record import Issued
from cwdcore.units import figure
from dashboard.paths import ASSETS
from dashboard.ui.markup import tag


@cache
def asset(path: str) -> Markup:
    """A style sheet or a script, to stand inside a page."""
    return Markup((ASSETS / path).read_text(encoding="utf-8"))


def marks_in_words(marks: float) -> str:
    """Such as "1 mark" or "2.5 marks"."""
    return "1 mark" if marks == 1 else f"{figure(marks, 6)} marks"


def document(issued: Issued, title: str, *body: object) -> str:
    """A page that says whose it is under its `title`."""
    student = issued.student
    head = (
        Markup('<meta charset="utf-8">'),
        Markup('<meta name="viewport" content="width=device-width, initial-scale=1">'),
        tag("title", title),
        tag("style", asset("homework.css")),
    )
    name = student.name and (tag("bdi", tag("b", student.name)), " · ")
    whose = tag("p.whose", name, tag("bdi", student.id), f" · sheet {issued.code}")
    main = tag("main", tag("h1", title), whose, body)
    return f"<!DOCTYPE html>\n{tag('html', tag('head', head), tag('body', main), lang='en')}\n"
