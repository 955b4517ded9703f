"""The course: which lessons make up each week, in order."""

import tomllib
from functools import cache
from typing import NamedTuple

from dashboard.lessons.lesson import built_in
from dashboard.paths import ASSETS


class Section(NamedTuple):
    """A part of the list of lessons: a week, or the lessons that no week has."""

    title: str
    lessons: list[str]


@cache
def sections() -> list[Section]:
    """The weeks, and last the further lessons."""
    course = tomllib.loads((ASSETS / "course.toml").read_text(encoding="utf-8"))
    return [Section(**section) for section in course["section"]]


def following(name: str) -> str | None:
    """The name of the lesson that comes after `name`, if one does. The course ends at its end."""
    *weeks, further = sections()
    course = [each for week in weeks for each in week.lessons]
    for names in (course, further.lessons, added_by_site()):
        if name in names[:-1]:
            return names[names.index(name) + 1]
    return None


def added_by_site() -> list[str]:
    """The names of the lessons that a teacher has published with this site."""
    listed = {name for section in sections() for name in section.lessons}
    return [name for name in built_in() if name not in listed]
