"""The scene that a visitor had before a lesson, which comes back after it."""

from collections.abc import Callable
from urllib.parse import parse_qsl

from cwdcore.errors import InputError
from dashboard.lessons.services import LessonServices
from dashboard.state import links

_RECORD = "scene before the lesson"


class SceneBefore:
    """Its address is a record of the tab's, so that it outlasts a reload during the lesson."""

    def __init__(self, session: LessonServices) -> None:
        self._session, self._storage = session, session.session_storage
        self._go_back: Callable[[], None] | None = None

    def put_aside(self) -> None:
        """Remember the present scene."""
        self._go_back = self._session.bookmark()
        self._storage.put(_RECORD, links.to_query(self._session.state))

    def fetch(self) -> bool:
        """After a reload, ask the browser for the scene's files. Returns whether all have come."""
        return bool(self._go_back) or not self._session.awaits_files(self._query())

    def bring_back(self) -> None:
        """Show the scene again, if there was one."""
        if not self.fetch():
            raise InputError("Your own stand is still being opened. Try again in a moment.")
        go_back, query = self._go_back, self._query()
        self._go_back = None
        self._storage.remove(_RECORD)
        if go_back:
            go_back()
        elif query:
            self._open(query)

    def _query(self) -> dict[str, str]:
        return self._storage.get(_RECORD, lambda text: dict(parse_qsl(text.strip()))) or {}

    def _open(self, query: dict[str, str]) -> None:
        state, notes = links.from_query(query, self._session.find)
        self._session.start_from(state.seen_as(self._session.state))
        if notes:
            self._session.say(f"Part of your scene was left out. {' '.join(notes[:5])}")
