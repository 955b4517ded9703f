"""One visitor: events from the browser change a state, and a redraw turns it into a frame."""

from __future__ import annotations

import logging
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple, TypeVar

from cwdcore.errors import InputError
from cwdcore.parameters import Parameter, Setting
from cwdcore.survey.scenario import Scenario
from cwdcore.survey.surface import Progress
from dashboard.lessons.course import Course
from dashboard.serving import chrome
from dashboard.serving.locker import Locker
from dashboard.shell import links
from dashboard.shell.cards import View
from dashboard.shell.catalogue import PAGES, page_class
from dashboard.shell.chart import Chart
from dashboard.shell.jobs import Jobs
from dashboard.shell.look import Look
from dashboard.shell.markup import join, note
from dashboard.shell.page import Page
from dashboard.shell.state import State, fitted_to_grid
from dashboard.shell.surfaces import Live, live_surface

T = TypeVar("T")

log = logging.getLogger("cwdlab")
_MANY_STEMS = 2000
"""With more, even a coarse first picture is too slow to draw in the server's own thread."""

Event = Mapping[str, Any]
"""``{"set": {key: value}, "dragging": bool}``, or ``{"act": name, "with": [arguments]}``."""


class _Errand(NamedTuple):
    label: str
    work: Callable[[Progress], Any]
    then: Callable[[Any], None]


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
    ) -> None:
        self.locker, self.jobs = Locker(token), Jobs(wake)
        self.dragging = False
        self.slots: dict[str, str] = {}
        self.effects: list[dict[str, Any]] = []
        self.messages: list[tuple[str, str]] = []
        self._pages: dict[str, Page[Any]] = {}
        self._remembered: dict[tuple[object, ...], Setting] = {}
        self._set_aside: dict[str, Scenario] = {}
        self._errands: list[_Errand] = []
        self.course = Course(self)
        self._good = State(Scenario.of())
        self._open(dict(query or {}))
        self.drawn = False
        if draw_if_large or len(self.state.design.stems) <= _MANY_STEMS:
            self.redraw()
        else:
            self.slots |= {"header": chrome.header(self), "main": note("Laying out the stems…")}

    def _open(self, query: dict[str, str]) -> None:
        digest, lesson, step = (query.pop(key, "") for key in ("own", "lesson", "step"))
        own = self.locker.find(digest) if digest else None
        if digest and own is None:
            self.say("A link cannot carry uploaded stems. These are synthetic ones in their place.")
            query = {key: value for key, value in query.items() if not key.startswith("tract_")}
        self.state, notes = links.from_query(query, own)
        if notes:
            self.say(
                f"Part of this link was left out, and defaults stand in. {' '.join(notes[:5])}"
            )
        if lesson:
            self._guarded(lambda: self.course.resume(lesson, step or "1", "method" in query))

    # For pages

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

    def surface(self) -> Live:
        """The scenario's surface, or a coarse one while a large one is dragged or computed."""
        return live_surface(self.state.scenario, self.state.design, self.jobs, self.dragging)

    def change(self, **changes: object) -> None:
        """Change metric settings of the scenario, the display (such as `page`) or the page."""
        self.adopt(self.state.change(changes))

    def use(self, scenario: Scenario) -> None:
        """Replace the scenario, perhaps by one on the visitor's own stems."""
        self.adopt(self.state.with_scenario(scenario))

    def adopt(self, state: State) -> None:
        """Make `state` the present one, unless it is impossible or too large."""
        state.design  # noqa: B018
        self.state = state
        if (own := state.scenario.own) is not None:
            self.locker.keep(own.digest, own, own.nbytes)

    def start_from(self, state: State) -> None:
        """As `adopt`, leaving behind pinned curves and the values of other methods."""
        self.adopt(state)
        self._remembered.clear()
        self._set_aside.clear()
        self.on_pin(False)

    def say(self, text: str, kind: str = "note") -> None:
        """Show a ``note`` or an ``error`` until the visitor's next move."""
        self.messages.append((kind, text))

    def errand(self, label: str, work: Callable[[Progress], T], then: Callable[[T], None]) -> None:
        """Do slow `work` once, as a job, and hand its result to `then` in the visit's own turn."""
        self._errands.append(_Errand(label, work, then))

    def download(self, name: str, content: str | bytes) -> None:
        """Have the browser save a file."""
        data = content.encode() if isinstance(content, str) else content
        self.effects.append({"effect": "download", "name": name, "data": data})

    def print(self, html: str) -> None:
        """Have the browser print a whole HTML document."""
        self.effects.append({"effect": "print", "html": str(html)})

    # For the browser

    def handle(self, events: Iterable[Event]) -> None:
        """Apply what the visitor did, and redraw once."""
        self.messages.clear()
        for event in events:
            self.dragging = bool(event.get("dragging"))
            self._guarded(lambda event=event: self._apply(event))  # type: ignore[misc]
        self.redraw()

    def _apply(self, event: Event) -> None:
        if "set" in event:
            self._set(event["set"])
        elif "act" in event:
            name = f"on_{event['act']}"
            # A click can arrive just after its page has gone.
            owner = next((o for o in (self.page, self.course, self) if hasattr(o, name)), None)
            if owner:
                getattr(owner, name)(*event.get("with", ()))

    def _set(self, changes: Mapping[str, object]) -> None:
        """Settings from controls. A method's parameters come back as the visitor left them."""
        before, units = self.state.scenario, self.state.display.units
        state = self.state.change(fitted_to_grid(before.tract, changes, units), units)
        if state.scenario.kind != before.kind:
            state = state.with_scenario(self._switched(before, state.scenario))
        values = before.method.settings()
        self._remembered |= {_meaning(p): values[p.key] for p in before.method.parameters()}
        earlier = {_meaning(p) for p in before.method.parameters()}
        returning = {
            p.key: self._remembered[_meaning(p)]
            for p in state.scenario.method.parameters()
            if _meaning(p) in self._remembered.keys() - earlier and p.key not in changes
        }
        self.adopt(state.change(returning) if returning else state)

    def _switched(self, before: Scenario, after: Scenario) -> Scenario:
        """Between logs and trees, the visitor's own stems wait to be switched back to."""
        self._set_aside[before.kind] = before
        if before.own is not None:
            self.say(f"Your own {before.kind} come back when you switch to {before.kind} again.")
        waiting = self._set_aside.get(after.kind)
        if waiting is None or waiting.own is None:
            return after
        return replace(after, source=waiting.source, tract=waiting.tract)

    def _guarded(self, work: Callable[[], object]) -> bool:
        try:
            work()
        except InputError as error:
            self.say(str(error), "error")
        except Exception:
            log.exception("A visitor's request failed")
            self.say("That failed because of a fault in cwdlab. Nothing has been lost.", "error")
        else:
            return True
        return False

    def on_reset(self) -> None:
        """Start over, on the same page and in the same look."""
        self.course.on_close_lesson()
        self.start_from(State(Scenario.of(), self.state.display.replace(hide_truth=False)))
        for page in self._pages.values():
            page.forget()

    def on_pin(self, on: bool) -> None:
        """Keep the present curves as ghosts, or drop them."""
        for view in self.views:
            if isinstance(view, Chart):
                view.pin(on and view.shown)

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
        while self._errands and not self._run_errand():
            pass
        if not self._guarded(self._draw):
            self.state = self._good
            if not self._guarded(self._draw):
                self.slots["header"] = chrome.header(self)
            self.messages = list(dict.fromkeys(self.messages))
        self._good, self.drawn = self.state, True
        self.jobs.sweep()
        self.slots["messages"] = chrome.messages(self.messages)
        self.report()

    def _run_errand(self) -> bool:
        """See to the first errand, and say whether it is still under way."""
        errand = self._errands.pop(0)

        def attend() -> None:
            done = self.jobs.result("errand", errand, lambda p: [errand.work(p)], errand.label)
            if done is None:
                self._errands.insert(0, errand)
            else:
                self.jobs.drop("errand")
                errand.then(done[0])

        self._guarded(attend)
        return bool(self._errands) and self._errands[0] is errand

    def _draw(self) -> None:
        page, look = self.page, self.look
        for view in self.views:
            view.shown = False
        for view in page.views:
            if view.look != look:
                view.restyle(look)
        screen = page.draw()
        self.slots |= {"sidebar": join(screen.sidebar), "main": join(screen.main)}
        self.slots |= {"lesson": self.course.panel(), "header": chrome.header(self)}

    def report(self) -> None:
        """Bring the progress bar up to date."""
        self.slots["progress"] = chrome.progress(self.jobs)

    def settle(self) -> None:
        """Redraw until no job is left. For programs that have no browser to wake."""
        self.redraw()
        while self.jobs.running:
            self.jobs.wait()
            self.redraw()

    def window(self) -> dict[str, Any]:
        """The address, the title, and the attributes of the root element."""
        display = self.state.display
        return {
            "query": links.to_query(self.state, **self.course.position()),
            "title": f"{PAGES[display.page]} · cwdlab",
            "data": {
                "page": display.page,
                "theme": display.theme,
                "projector": str(display.projector).lower(),
                "own": str(self.state.scenario.own is not None).lower(),
                "spotlight": self.course.spotlight(),
            },
        }


def _meaning(parameter: Parameter[Any]) -> tuple[object, ...]:
    return parameter.key, parameter.default, parameter.unit, parameter.help
