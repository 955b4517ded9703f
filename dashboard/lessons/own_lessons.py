"""The lessons that a visitor has loaded from files. The browser keeps each file and its title."""

from collections.abc import Collection

from cwdcore.errors import InputError
from dashboard.lessons.lesson import Lesson, is_own, parse
from dashboard.lessons.services import LessonServices

MOST_LESSONS = 50
_PREFIX = "lesson "


class OwnLessons:
    """A record lists each lesson, so that every tab and every later visit finds its file."""

    def __init__(self, session: LessonServices) -> None:
        self._session, self._storage = session, session.local_storage
        self._parsed: dict[str, Lesson] = {}

    def titles(self) -> dict[str, str]:
        """The title of each listed lesson, by its name."""
        records = self._storage.names(_PREFIX)[:MOST_LESSONS]
        titles = {name: self._storage.get(name, str.strip) for name in records}
        return {name.removeprefix(_PREFIX): title or "" for name, title in titles.items()}

    def find(self, name: str) -> Lesson | None:
        """That lesson. None if the browser lacks its file, or has yet to send it."""
        if name not in self._parsed:
            try:
                if (data := self._session.kept_file(name)) is not None:
                    self._parsed[name] = parse(data, name)
            except InputError:
                return None
        return self._parsed.get(name)

    def at_hand(self, answered: Collection[str]) -> dict[str, Lesson]:
        """The listed lessons and those among `answered`, by name, as far as `find` has them."""
        names = dict.fromkeys([*self.titles(), *filter(is_own, sorted(answered))])
        found = filter(None, map(self.find, list(names)[: 2 * MOST_LESSONS]))
        return {lesson.name: lesson for lesson in sorted(found, key=lambda each: each.title)}

    def omissions(self, lacking: Collection[str]) -> str:
        """What to say of answered lessons that are not at hand; empty if there are none."""
        titles = self.titles()
        called = {
            f"“{titles[name]}”" if titles.get(name) else "a teacher's own lesson"
            for name in lacking
        }
        if not called:
            return ""
        return (
            f"Answers to {' and '.join(sorted(called))} are left out, since this browser lacks "
            "the file. Load it, and save them again."
        )

    def keep(self, lesson: Lesson, answered: Collection[str]) -> None:
        """List `lesson`, in place of earlier drafts: those of its title and not `answered`."""
        for name, title in self.titles().items():
            if title == lesson.title.strip() and name != lesson.name and name not in answered:
                self._storage.remove(_PREFIX + name)
        if len(self.titles().keys() - {lesson.name}) >= MOST_LESSONS:
            raise InputError(
                f"This browser keeps up to {MOST_LESSONS} lessons of your own. "
                "Save your answers and press Erase, to make room."
            )
        self._parsed[lesson.name] = lesson
        self._session.keep_file(lesson.name, lesson.source.encode())
        self._storage.put(_PREFIX + lesson.name, lesson.title)

    def erase(self) -> None:
        """Take them all off the list."""
        for name in self._storage.names(_PREFIX):
            self._storage.remove(name)
