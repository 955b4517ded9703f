"""One visitor: events from the browser change a state, and a redraw turns it into a frame."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping
from copy import copy
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar
from urllib.parse import parse_qsl

from cwdcore.errors import InputError
from cwdcore.survey.scenario import Scenario
from cwdcore.survey.surface import Progress
from dashboard.lessons.course import Course
from dashboard.lessons.handout import handout
from dashboard.pages.base import Page
from dashboard.pages.surfaces import Live
from dashboard.rooms.registry import NEEDS_A_SERVER, Rooms
from dashboard.state import links
from dashboard.state.catalogue import page_class
from dashboard.state.state import Display, State
from dashboard.ui.chart import Chart
from dashboard.ui.look import Look
from dashboard.ui.markup import join, note
from dashboard.ui.plot_card import View
from dashboard.visit.classroom import Classroom
from dashboard.visit.errands import Errand, Errands
from dashboard.visit.header import header, progress_bar
from dashboard.visit.history import History
from dashboard.visit.jobs import Jobs
from dashboard.visit.memory import Memory
from dashboard.visit.messages import Messages, by_label
from dashboard.visit.uploads import Uploads

T = TypeVar("T")

_MANY_STEMS = 2000
"""With more, even a coarse first picture is too slow to draw in the server's own thread."""

Event = Mapping[str, Any]
"""``{"set": {key: value}}``, ``{"act": name, "with": [arguments]}`` or ``{"open": query}``, each
perhaps with ``"dragging": true``. One that the browser sends by itself is marked ``unasked``, and
leaves the messages standing."""


class Visit:
    """It knows nothing of the connection, so a test can drive it as a browser would.

    Attributes
    ----------
    slots : dict
        The HTML of each part of the window after the last redraw.
    effects : list
        What the browser is to do once, with the next frame.
    """

    def __init__(
        self,
        query: Mapping[str, str] | None = None,
        token: str = "",
        wake: Callable[[bool], None] = lambda finished: None,
        draw_if_large: bool = True,
        rooms: Rooms | str = NEEDS_A_SERVER,
    ) -> None:
        self.uploads, self.jobs = Uploads(token), Jobs(wake)
        self.dragging = False
        self.slots: dict[str, str] = {}
        self.effects: list[dict[str, Any]] = []
        self.messages = Messages()
        self._pages: dict[str, Page[Any]] = {}
        self._memory, self._errands = Memory(self.say), Errands()
        self._history, self._query = History(), ""
        self.course = Course(self)
        self.classroom = Classroom(self, rooms, wake)
        self._good = State(Scenario.of())
        self.state = self._good
        self._open(query or {})
        self.drawn = False
        if draw_if_large or len(self.state.design.stems) <= _MANY_STEMS:
            self.redraw()
        else:
            self.slots |= {"header": self._header(), "main": note("Laying out the stems…")}

    def _open(self, address: Mapping[str, str]) -> None:
        """Show what an address holds. Other pages keep their options."""
        query = {k: v for k, v in address.items() if not k.startswith(("bokeh-", "utm_"))}
        if "room" in query:
            query.setdefault("page", "room")
        self.course.suspend()
        digest, lesson, step = (query.pop(key, "") for key in ("own", "lesson", "step"))
        own = self.find(digest) if digest else None
        if digest and own is None:
            self.say("A link cannot carry uploaded stems. These are synthetic ones in their place.")
            query = {key: value for key, value in query.items() if not key.startswith("tract_")}
        state, notes = links.from_query(query, own, self.find)
        options = {**self.state.options, type(state.page_options): state.page_options}
        self.state = replace(state, options=options)
        if notes:
            self.say(
                f"Part of this link was left out, and defaults stand in. {' '.join(notes[:5])}"
            )
        if lesson:
            self.messages.attempt(
                lambda: self.course.resume(lesson, step or "1", "method" in query)
            )

    # For pages and lessons: `Services` and `LessonServices`

    @property
    def look(self) -> Look:
        """The theme and size in force."""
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
        """Whether the lesson panel is open."""
        return self.course.is_open

    @property
    def lesson_step(self) -> str:
        """A name for the lesson's step that is showing, or else nothing."""
        return " ".join(map(str, self.course.position().values()))

    @property
    def lesson_target(self) -> State | None:
        """The state that the lesson's step leads to."""
        return self.course.target

    @property
    def cancelled(self) -> bool:
        """Whether the page lacks something because the visitor cancelled it."""
        return self.jobs.stopped

    def job(
        self, name: str, key: Hashable, work: Callable[[Progress], T], label: str = "Computing"
    ) -> T | None:
        """See `Jobs.result`."""
        return self.jobs.result(name, key, work, label)

    def surface(self) -> Live:
        """The surface that the page is showing."""
        return self.page.surface()

    def change(self, **changes: object) -> None:
        """Change metric settings of the scenario, the display (such as `page`) or the page."""
        self.adopt(self.state.change(changes))

    def use(self, scenario: Scenario) -> None:
        """Replace the scenario, perhaps by one on the visitor's own stems."""
        self.adopt(self.state.with_scenario(scenario))

    def open_scenario(self, scenario: Scenario, units: str) -> None:
        """As `use`, leaving behind pinned curves and the values of other methods."""
        self.start_from(self.state.with_scenario(scenario).change({"units": units}))

    def adopt(self, state: State) -> None:
        """Make `state` the present one, unless it is impossible or too large."""
        state.design  # noqa: B018
        self.state = state
        if (own := state.scenario.own) is not None and not self.dragging:
            self.keep(own.digest, own, own.nbytes)
        if not self.dragging and (name := links.kept_boundary(state.scenario)):
            self.keep(name, corners := state.scenario.tract.boundary, len(corners))

    def start_from(self, state: State) -> None:
        """As `adopt`, leaving behind pinned curves and the values of other methods."""
        self.adopt(state)
        self._memory.clear()
        self._history.clear()
        self.on_pin(False)

    def bookmark(self) -> Callable[[], None]:
        """A function that brings back the present scene, in the units and look of that time."""
        state, memory = self.state, copy(self._memory)

        def go_back() -> None:
            self.start_from(state.seen_as(self.state))
            self._memory = memory

        return go_back

    @classmethod
    def pages_of(cls, states: Iterable[State]) -> str:
        """The HTML of the page of each state, drawn aside. It is slow, so call it in a job."""
        aside, html = cls(), ""
        for state in states:
            aside.adopt(state)
            aside.settle()
            html += str(aside.slots["sidebar"] + aside.slots["main"])
        return html

    def can_undo(self, by: int = -1) -> bool:
        """Whether there is a scenario to go back to; or, `by` 1, forward to."""
        if self.dragging or self._history.is_at(self.state.scenario):
            return self._history.can_go(by)
        return by < 0 and self._history.can_go(0)

    def say(self, text: str, kind: str = "note") -> None:
        """Show a ``note`` or an ``error`` until the visitor's next move."""
        self.messages.say(text, kind)

    def errand(self, label: str, work: Callable[[Progress], T], then: Callable[[T], None]) -> None:
        """Do slow `work` once, as a job, and hand its result to `then` in the visit's own turn."""
        self._errands.append(Errand(label, work, then))

    def download(self, name: str, content: str | bytes) -> None:
        """Have the browser save a file."""
        data = content.encode() if isinstance(content, str) else content
        self.effects.append({"effect": "download", "name": name, "data": data})

    def print(self, html: str) -> None:
        """Have the browser print a whole HTML document."""
        self.effects.append({"effect": "print", "html": str(html)})

    def effect(self, name: str, /, **values: object) -> None:
        """Have the browser run one of its `EFFECTS`. Of one name, a frame carries the last."""
        others = [effect for effect in self.effects if effect["effect"] != name]
        self.effects = [*others, {"effect": name, **values}]

    def keep(self, name: str, thing: object, size: int) -> None:
        """Keep `thing`, of about `size` bytes, for this browser, so that a reload has it back."""
        self.uploads.keep(name, thing, size)

    def find(self, name: str) -> Any:
        """What was kept under `name`, or None."""
        return self.uploads.find(name)

    # For the browser

    def handle(self, events: Iterable[Event]) -> None:
        """Apply what the visitor did, and redraw once."""
        events = list(filter(self.classroom.admits, events))
        self.classroom.lead()
        if not all(event.get("unasked") for event in events):
            self.messages.clear()
        for event in events:
            self.dragging = bool(event.get("dragging"))
            self.messages.attempt(lambda event=event: self._apply(event))  # type: ignore[misc]
        self.redraw()

    def _apply(self, event: Event) -> None:
        if "set" in event:
            with by_label(self.state.controls):
                self.adopt(self._memory.changed(self.state, event["set"]))
        elif "open" in event:
            self._open(dict(parse_qsl(event["open"], keep_blank_values=True)))
        elif "act" in event:
            name = f"on_{event['act']}"
            # A click can arrive just after its page has gone.
            owners = self.page, self.course, self.classroom, self
            owner = next((owner for owner in owners if hasattr(owner, name)), None)
            if owner:
                getattr(owner, name)(*event.get("with", ()))

    def on_reset(self) -> None:
        """Start over, on the same page and in the same look."""
        self.course.on_close_lesson()
        display = self.state.display.replace(hide_truth=False)
        self.start_from(State(Scenario.of(), display).opened(display.page))
        for page in self._pages.values():
            page.forget()

    def on_undo(self, by: int = -1) -> None:
        """Go back to the scenario before this one."""
        self._history.record(self.state.scenario)
        self.use(self._history.go(by))

    def on_redo(self) -> None:
        """Take an Undo back."""
        self.on_undo(1)

    def on_pin(self, on: bool) -> None:
        """Keep the present curves as ghosts, or drop them."""
        for view in self.views:
            if isinstance(view, Chart):
                view.pin(on and view.shown)

    def on_handout(self) -> None:
        """Save the open lesson as a page to print."""
        if lesson := self.course.lesson:
            write = partial(handout, lesson, Visit, self.state.units)
            save = partial(self.download, f"{lesson.name}-handout.html")
            self.errand("Writing the handout", write, save)

    def on_dismiss(self) -> None:
        """Clear the messages, as any event does."""

    def on_refuse(self, reason: str) -> None:
        """Show why a file was not taken."""
        raise InputError(reason)

    def on_cancel(self) -> None:
        """Stop the jobs that are under way."""
        self.jobs.cancel()
        self._errands.clear()

    def on_resume(self) -> None:
        """Start the cancelled jobs again."""
        self.jobs.resume()

    @property
    def views(self) -> list[View]:
        """The views of every page that has been opened."""
        return [view for page in self._pages.values() for view in page.views]

    def redraw(self) -> None:
        """Draw the present state, or else go back to the last one that could be drawn."""
        self._errands.attend(self.jobs, self.messages)
        self.classroom.attend()
        self.slots["room-bar"] = self.classroom.bar()
        if scene := self.classroom.scene:
            self.slots |= {**self.classroom.followed(scene), "header": self._header()}
        elif not self.messages.attempt(self._draw):
            self.state = self._good
            if not self.messages.attempt(self._draw):
                self.slots["header"] = self._header()
        self._good, self.drawn = self.state, True
        if not self.dragging:
            self._history.record(self.state.scenario)
        self.jobs.sweep()
        self.slots["messages"] = self.messages.html()
        self.report()

    def _draw(self) -> None:
        page, look = self.page, self.look
        for view in self.views:
            view.shown = False
        for view in page.views:
            if view.look != look:
                view.restyle(look)
        if self.state.hide_truth and not self._good.hide_truth:
            self.on_pin(False)
        screen = page.draw()
        if self.course.unmoved:
            self.on_pin(True)
        drawn = {"sidebar": join(screen.sidebar), "main": join(screen.main)}
        ghosts = [view.name for view in page.views if isinstance(view, Chart) and view.pinned]
        slots = self.course.slots(drawn, ghosts, self.classroom.poll())
        if self.course.focused:
            for view in page.views:
                view.shown = view.shown and f'data-id="{view.name}"' in slots["main"]
        self.slots |= {**slots, "header": self._header()}

    def _header(self) -> str:
        charts = [view for view in self.views if isinstance(view, Chart) and view.shown]
        pinned = any(c.pinned for c in charts) if any(c.can_pin for c in charts) else None
        return header(self.state.display, pinned, self.learning)

    def report(self) -> None:
        """Bring the progress bar up to date."""
        self.slots["progress"] = progress_bar(self.jobs)

    def settle(self) -> None:
        """Redraw until no job is left. For programs that have no browser to wake."""
        self.redraw()
        while self.jobs.running:
            self.jobs.wait()
            self.redraw()

    def window(self) -> dict[str, Any]:
        """The address, its place in the history, the title, and the root element's attributes."""
        display = self.state.display
        # Writing out an edited stand can wait until it is let go.
        if not (self.dragging and self.state.scenario.own is not None and self._query):
            self._query = links.to_query(self.state, **self.course.position())
        query = self._query
        scene = self.classroom.scene
        followed = {key: scene.data[key] for key in ("page", "theme")} if scene else {}
        return {
            "query": query,
            "place": f"{display.page} {self.lesson_step}",
            "title": f"{Display.page.choices[display.page]} · cwdlab",
            "data": {
                "page": display.page,
                "theme": display.theme,
                "projector": str(display.projector).lower(),
                "own": str("&own=" in query or "&own_boundary=" in query).lower(),
                "spotlight": self.course.spotlight(),
                "following": str(bool(scene)).lower(),
                **followed,
            },
        }
