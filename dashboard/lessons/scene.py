"""The scene that a visitor had before a lesson, which comes back after it."""

from collections.abc import Callable
from functools import partial
from urllib.parse import parse_qsl

from dashboard.lessons.services import LessonServices
from dashboard.state import links


class SceneBefore:
    """The browser holds its address too, so that it outlasts a reload during the lesson."""

    def __init__(self, visit: LessonServices) -> None:
        self._visit = visit
        self._go_back: Callable[[], None] | None = None

    def put_aside(self) -> None:
        """Remember the present scene."""
        self._go_back = self._visit.bookmark()
        self._visit.effect("keep_scene", query=links.to_query(self._visit.state))

    def recall(self, query: str) -> None:
        """Take the address that the browser holds, unless the scene itself is still here."""
        if query and not self._go_back:
            self._go_back = partial(self._open, query)

    def bring_back(self) -> None:
        """Show the scene again, if there was one."""
        go_back, self._go_back = self._go_back, None
        if go_back:
            self._visit.effect("keep_scene", query="")
            go_back()

    def _open(self, query: str) -> None:
        settings = dict(parse_qsl(query))
        digest = settings.pop("own", "")
        own = self._visit.find(digest) if digest else None
        if digest and own is None:
            self._visit.say("Your uploaded stems did not outlast the reload. Load them again.")
        else:
            state, _ = links.from_query(settings, own, self._visit.find)
            self._visit.start_from(state.seen_as(self._visit.state))
