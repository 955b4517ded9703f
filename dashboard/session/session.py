"""One visitor: events from the browser change a state, and a redraw turns it into a frame."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any
from urllib.parse import parse_qsl

from markupsafe import Markup

from cwdcore.errors import InputError
from cwdcore.survey.scenario import Scenario
from dashboard.lessons.course import Course
from dashboard.lessons.handout import handout
from dashboard.rooms.registry import NEEDS_A_SERVER, Rooms
from dashboard.session.addresses import Addresses
from dashboard.session.classroom import Classroom
from dashboard.session.events import Event, is_about_stores, is_stale, names_its_target
from dashboard.session.header import header, progress_bar
from dashboard.session.history import loss_between
from dashboard.session.keeper import scenario_bytes
from dashboard.session.kept_options import KeptOptions
from dashboard.session.large_scenes import LargeScenes
from dashboard.session.messages import by_label
from dashboard.session.saved_views import save_view
from dashboard.session.set_aside import SetAside
from dashboard.session.workspace import Workspace
from dashboard.state.state import State
from dashboard.ui.elements import parts
from dashboard.ui.markup import join, note

_MANY_STEMS = 2000
"""With more, even a coarse first picture is too slow to draw in the server's own thread."""
_LAYING_OUT = "Laying out the stems…"


class Session(Workspace):
    """It knows nothing of the connection, so a test can drive it as a browser would.

    Attributes
    ----------
    slots : dict
        The HTML of each part of the window after the last redraw.
    """

    def __init__(
        self,
        query: Mapping[str, str] | None = None,
        token: str = "",
        wake: Callable[[bool], None] = lambda finished: None,
        draw_if_large: bool = True,
        rooms: Rooms | str = NEEDS_A_SERVER,
    ) -> None:
        super().__init__(token, wake)
        self.slots: dict[str, Markup] = {}
        self._files = Markup()
        self.course = Course(self)
        self.classroom = Classroom(self, rooms, wake)
        self._good = self.state
        self._options = KeptOptions(self.session_storage)
        self._set_aside = SetAside(self)
        self._addresses = Addresses(self)
        self._large_scenes = LargeScenes(self.jobs)
        self.open(query or {})
        self.drawn = False
        if draw_if_large or self.state.awaits_layout or len(self.state.design.stems) <= _MANY_STEMS:
            self.redraw()
        else:
            self._draw_note(_LAYING_OUT)

    @classmethod
    def pages_of(cls, states: Iterable[State]) -> Markup:
        """The HTML of the page of each state, drawn aside. It is slow, so call it in a job."""
        aside, html = cls(), list[Markup]()
        aside.on_more(True)
        for state in states:
            aside.start_from(state)
            aside.settle()
            html += aside.slots["sidebar"], aside.slots["main"]
        return join(html)

    def open(self, query: Mapping[str, str]) -> None:
        """Go to an address. The next redraw shows it."""
        self._addresses.open(query)

    def handle(self, events: Iterable[Event]) -> None:
        """Apply what the visitor did, and redraw."""
        applied = heard = False
        for event in events:
            if not (is_about_stores(event) or self.classroom.admits(event)):
                continue
            if applied and names_its_target(event):
                self.redraw()
            if is_stale(event, self.slots):
                continue
            if not (heard or event.get("unasked")):
                heard = True
                self.classroom.lead()
                self.messages.clear()
            if not is_about_stores(event):
                self.dragging = bool(event.get("dragging"))
            self.messages.attempt(partial(self._apply, event))
            self._catch_up()
            applied = True
        self.redraw()

    def _apply(self, event: Event) -> None:
        if "set" in event:
            shown = self._good if self.state.awaits_layout else self.state
            with by_label(shown.controls):
                self._set(event["set"])
        elif "open" in event:
            self.open(dict(parse_qsl(event["open"], keep_blank_values=True)))
        elif "back" in event:
            self._addresses.go_back(dict(parse_qsl(event["back"], keep_blank_values=True)))
        elif "stored" in event:
            self.keeper.receive(event["stored"])
            self._options.reread()
            self._set_aside.fetch()
        elif "act" in event:
            name = f"on_{event['act']}"
            # A click can arrive just after its page has gone.
            owners = self.page, self.course, self.classroom, self
            owner = next((owner for owner in owners if hasattr(owner, name)), None)
            if owner:
                getattr(owner, name)(*event.get("with", ()))

    def _set(self, changes: Mapping[str, object]) -> None:
        before = self.state.scenario
        state = self._memory.changed(self.state, changes)
        if state.scenario.kind != before.kind and not self.lesson_step:
            state = state.with_scenario(self._set_aside.switch(before, state.scenario))
        self.adopt(state)

    def on_file_returned(self, name: str, data: bytes) -> None:
        """Take a kept file that the browser was asked for."""
        self.keeper.file_returned(name, data)
        self._addresses.open_waiting()

    def on_file_lost(self, name: str) -> None:
        """Take note that the browser lacks a file that it was asked for."""
        self.keeper.files.give_up(name)
        self._addresses.open_waiting()

    def _stop_waiting(self) -> None:
        for name in list(self.keeper.files.awaited):
            self.on_file_lost(name)

    def on_reset(self) -> None:
        """Start over, on the same page and with the same display."""
        self.course.on_close_lesson()
        self._record()
        display = self.state.display
        self._replace_scene(State(Scenario.of(), display).opened(display.page))
        self.session_storage.clear()
        self._options.reread()
        for page in self._pages.values():
            page.forget()
        self.offer_undo("The stand, the design and every page were reset.")

    def on_undo(self, by: int = -1) -> None:
        """Take back the last change of the scenario, or whatever last replaced or erased work."""
        self._record()
        self.adopt(self.history.go(by))

    def on_redo(self) -> None:
        """Take an Undo back."""
        self.on_undo(1)

    def on_handout(self) -> None:
        """Save the open lesson as a page to print. Students press this too, so it has no key."""
        if lesson := self.course.lesson:
            write = partial(handout, lesson, Session, self.state.units, key=False)
            save = partial(self.download, f"{lesson.name}-handout.html")
            self.errand("Writing the handout", write, save)

    def on_save_scenario(self) -> None:
        """Save the scenario as a file."""
        scenario, units = self.state.scenario, self.state.units
        save = partial(self.download, f"{scenario.method.name}-scenario.json")
        self.errand("Writing the file", lambda _: scenario_bytes(scenario, units), save)

    def on_save_view(self, name: str, ending: str) -> None:
        """Save a view that is showing, which for a follower is the teacher's."""
        scene = self.classroom.scene
        save_view(self, self.slots, scene.settings if scene else self.page.settings, name, ending)

    def on_dismiss(self) -> None:
        """Clear the messages, as any event does."""

    def on_refuse(self, reason: str) -> None:
        """Show why a file was not taken."""
        self._stop_waiting()
        raise InputError(reason)

    def on_cancel(self) -> None:
        """Stop the jobs that are under way."""
        self.jobs.cancel()
        self._errands.clear()
        if self.state.awaits_layout:
            self.state = self._good

    def on_resume(self) -> None:
        """Start the cancelled jobs again."""
        self.jobs.resume()

    def redraw(self) -> None:
        """Draw the present state, or else go back to the last one that could be drawn."""
        self._errands.attend(self.jobs, self.messages)
        self.classroom.attend()
        self._catch_up()
        at_rest = not (self.dragging or self._addresses.waiting)
        if at_rest and not self.lesson_step:
            self.state = self._options.synced(self.state)
        self.slots["room-bar"] = self.classroom.bar()
        if scene := self.classroom.scene:
            self.slots |= {**self.classroom.followed(scene), "header": self._header()}
        elif self._addresses.waiting:
            self._draw_note("Opening your files…")
        elif not self.messages.attempt(self._draw):
            self.state = self._good
            if not self.messages.attempt(self._draw):
                self.slots["header"] = self._header()
        self.drawn = True
        if not self.state.awaits_layout:
            self._good = self.state
            if at_rest:
                self._record()
        self.jobs.sweep()
        self.slots["messages"] = self.messages.html()
        self.report()

    def _catch_up(self) -> None:
        if not self._addresses.waiting:
            self.messages.attempt(lambda: self.page.catch_up())

    def _record(self) -> None:
        """Make a step of what has changed. If it has cost the visitor's own stems, say so."""
        before = self.history.recorded.scenario
        loss = loss_between(before, self.state.scenario)
        if loss and not (self.history.erasing or self.lesson_step or self._set_aside.holds(before)):
            self.offer_undo(loss)
        self.history.record(self.state)

    def _draw_note(self, text: str) -> None:
        for view in self.views:
            view.shown = False
        self.slots |= {"header": self._header(), "sidebar": Markup(), "main": note(text)}

    def _draw(self) -> None:
        if self._large_scenes.is_ready(self.state, self.dragging):
            self.draw_page()
        elif self.state.display != self._good.display or "main" not in self.slots:
            # Otherwise the last picture stays under the progress bar, with its sliders.
            self._draw_note(_LAYING_OUT)

    def draw_page(self) -> None:
        """Feed the page's charts and fill the slots, from the present state."""
        page, look = self.page, self.look
        for view in self.views:
            view.shown = False
        for view in page.views:
            if view.look != look:
                view.restyle(look)
        if self._pins_would_mislead():
            self.on_pin(False)
        screen = page.draw()
        self._files = join(screen.files)
        if self.course.unmoved:
            self.on_pin(True)
        drawn = {"sidebar": join(screen.sidebar), "main": join(screen.main)}
        ghosts = [view.name for view in page.views if view.pinned]
        slots = self.course.slots(drawn, ghosts, self.classroom.poll())
        if self.course.focused:
            cards = parts(slots["main"])["view"]
            for view in page.views:
                view.shown = view.shown and view.name in cards
        self.slots |= {**slots, "header": self._header()}

    def _pins_would_mislead(self) -> bool:
        """Whether pinned curves would give a hidden truth away, or are in other units."""
        now, before = self.state, self._good
        if (now.hide_truth and not before.hide_truth) or now.units != before.units:
            return True
        # A lesson's step may compare the zones of two attributes.
        other_attribute = now.scenario.rules.attribute != before.scenario.rules.attribute
        return other_attribute and not self.lesson_step

    def _header(self) -> Markup:
        charts = [view for view in self.views if view.shown]
        pinned = any(c.pinned for c in charts) if any(c.can_pin for c in charts) else None
        state = self.state
        tools = pinned, self.learning, self.can_undo(), self._files
        return header(state.display, state.destination, *tools)

    def report(self) -> None:
        """Bring the progress bar up to date."""
        self.slots["progress"] = progress_bar(self.jobs)

    def settle(self) -> None:
        """Redraw until no job is left. For programs that have no browser to wake."""
        self.redraw()
        if self.keeper.files.awaited:
            self._stop_waiting()
            self.redraw()
        while self.jobs.running:
            self.jobs.wait()
            self.redraw()

    def window(self) -> dict[str, Any]:
        """The address, its place in the history, the title, and the root element's attributes."""
        display, here = self.state.display, self.state.destination
        query = self._addresses.query()
        scene = self.classroom.scene
        followed = {key: scene.data[key] for key in ("page", "theme")} if scene else {}
        return {
            "query": query,
            "place": f"{here.title} {self.lesson_step}",
            "title": f"{here.title} · cwdlab",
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
