"""What a session holds, and what pages and lessons may ask of it: see `pages/services.py`."""

from collections.abc import Callable, Mapping
from copy import copy
from functools import partial
from typing import Any, TypeVar

from cwdcore.errors import InputError
from cwdcore.survey.scenario import Scenario
from cwdcore.survey.surface import Progress
from dashboard.lessons.course import Course
from dashboard.lessons.lesson import is_own
from dashboard.pages.base import Page
from dashboard.session.classroom import Classroom
from dashboard.session.history import History
from dashboard.session.jobs import Errand, Errands, Jobs
from dashboard.session.keeper import Keeper, scenario_bytes
from dashboard.session.memory import Memory
from dashboard.session.messages import Messages
from dashboard.session.uploads import Uploads
from dashboard.state import links
from dashboard.state.catalogue import page_class
from dashboard.state.state import State
from dashboard.ui.chart import Chart
from dashboard.ui.look import Look

T = TypeVar("T")

_QUICK_TO_WRITE = 1000
"""More stems than this are written out in a job."""


class Workspace:
    """One visitor's state, pages, jobs and files. `Session` adds events and drawing.

    A member without a docstring has it in `Services` or `LessonServices`.

    Attributes
    ----------
    effects : list
        What the browser is to do once, with the next frame.
    """

    course: Course
    classroom: Classroom
    has_address = True
    """Whether a reload opens it anew from its address, and so needs its stems from the browser."""

    def __init__(self, token: str, wake: Callable[[bool], None]) -> None:
        self.jobs = Jobs(wake)
        self.job = self.jobs.result
        self.dragging = False
        self._more_open = False
        self.effects: list[dict[str, Any]] = []
        self.messages = Messages()
        self.say = self.messages.say
        self.keeper = Keeper(token, self.say)
        self.keep_file = self.keeper.keep_file
        self.local_storage = self.keeper.local_storage
        self.session_storage = self.keeper.session_storage
        self._pages: dict[str, Page[Any]] = {}
        self._memory, self._errands = Memory(), Errands()
        self.state = State(Scenario.of())
        self.history = History(self.state, self.local_storage, self.session_storage)

    @property
    def uploads(self) -> Uploads:
        """This process's copies of the browser's files, which also know the browser's token."""
        return self.keeper.uploads

    @property
    def views(self) -> list[Chart]:
        """The views of every page that has been opened."""
        return [view for page in self._pages.values() for view in page.views]

    @property
    def look(self) -> Look:
        return Look(self.state.display.theme == "dark", self.state.display.projector)

    @property
    def page(self) -> Page[Any]:
        """The page that is showing."""
        name = self.state.display.page
        if name not in self._pages:
            self._pages[name] = page_class(name)(self)
        return self._pages[name]

    @property
    def learning(self) -> bool:
        return self.course.is_open

    @property
    def lesson_step(self) -> str:
        course = self.course
        return f"{course.lesson.name} {course.number}" if course.lesson else ""

    @property
    def detailed(self) -> bool:
        return self._more_open or bool(self.lesson_step)

    @property
    def lesson_target(self) -> State | None:
        """The state that the lesson's step leads to."""
        return self.course.target

    @property
    def cancelled(self) -> bool:
        return self.jobs.stopped

    def change(self, **changes: object) -> None:
        self.adopt(self.state.change(changes))

    def use(self, scenario: Scenario) -> None:
        self.adopt(self.state.with_scenario(scenario))

    def open_scenario(self, scenario: Scenario, units: str) -> None:
        self._replace_scene(self.state.with_scenario(scenario).change({"units": units}))

    def adopt(self, state: State) -> None:
        state.check()
        self.state = state
        if not self.dragging:
            self._keep_parts(state.scenario)

    def _keep_parts(self, scenario: Scenario) -> None:
        """Have the browser keep the stems and the boundary that a link cannot carry."""
        lacking = self.keeper.hold(scenario)
        if not self.has_address:
            return
        for name in lacking:
            self.keeper.files.arrived(name)
            send = partial(self.keeper.files.send, name)
            if scenario.own is None or len(scenario.own) <= _QUICK_TO_WRITE:
                send(scenario_bytes(scenario))
            else:
                self.errand("Keeping a copy", lambda _: scenario_bytes(scenario), send)

    def start_from(self, state: State) -> None:
        """As `adopt`, leaving behind pinned curves, the values of other methods, and Undo."""
        self._replace_scene(state)
        self.history.restart(state)

    def _replace_scene(self, state: State) -> None:
        self.adopt(state)
        self._memory = Memory()
        self.on_pin(False)
        self.tell_of_new_scene()

    def tell_of_new_scene(self) -> None:
        """Let each page know that the scene which follows is nobody's move."""
        for page in self._pages.values():
            page.scene_replaced()

    def bookmark(self) -> Callable[[], None]:
        state, memory, history = self.state, self._memory, copy(self.history)

        def go_back() -> None:
            self._replace_scene(state.seen_as(self.state))
            history.recorded = self.state
            self._memory, self.history = memory, history

        return go_back

    def offer_undo(self, text: str) -> None:
        self.history.erasing = True
        self.say(text, "erased")

    def can_undo(self, by: int = -1) -> bool:
        """Whether there is a step to take back; or, `by` 1, one to take again."""
        moved = not self.dragging and self.state.scenario != self.history.recorded.scenario
        if moved or self.history.erasing:
            return by < 0
        return self.history.can_go(by)

    def errand(self, label: str, work: Callable[[Progress], T], then: Callable[[T], None]) -> None:
        """Do slow `work` once, as a job, and give `then` its result in the session's own turn."""
        self._errands.append(Errand(label, work, then))

    def download(self, name: str, content: str | bytes) -> None:
        data = content.encode() if isinstance(content, str) else content
        self.effects.append({"effect": "download", "name": name, "data": data})

    def print(self, html: str) -> None:
        self.effects.append({"effect": "print", "html": str(html)})

    def effect(self, name: str, /, **values: object) -> None:
        others = [effect for effect in self.effects if effect["effect"] != name]
        self.effects = [*others, {"effect": name, **values}]

    def find(self, name: str) -> Any:
        return self.keeper.part(name)

    def awaits_files(self, query: Mapping[str, str]) -> bool:
        names = links.kept_names(query)
        lacking = [name for name in names if self.find(name) is None]
        lesson = query.get("lesson", "")
        if is_own(lesson) and self.keeper.file(lesson) is None:
            lacking.append(lesson)
        return any(name in self.keeper.files.awaited for name in lacking)

    def kept_file(self, name: str) -> bytes | None:
        data = self.keeper.file(name)
        if data is None and name in self.keeper.files.lost:
            raise InputError("This browser no longer has that file. Open it again.")
        return data

    def on_more(self, is_open: bool) -> None:
        """Take note that the visitor has opened or closed More."""
        self._more_open = bool(is_open)

    def on_pin(self, on: bool) -> None:
        for view in self.views:
            view.pin(on and view.shown)
