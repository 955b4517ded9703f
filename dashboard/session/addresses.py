"""Opening an address: a link, a reload, or a step through the browser's history."""

from collections.abc import Mapping
from dataclasses import replace
from urllib.parse import urlencode

from dashboard.session.workspace import Workspace
from dashboard.state import links


class Addresses:
    """Brings a session to an address, and writes the address of where it is.

    Attributes
    ----------
    waiting
        An address that names files which have yet to come from the browser.
    """

    def __init__(self, session: Workspace) -> None:
        self._session = session
        self._query = ""
        self.waiting: Mapping[str, str] | None = None
        self._retry = self.open

    def open(self, address: Mapping[str, str]) -> None:
        """Show what an address holds, with nothing to undo. Other pages keep their options."""
        self._retry = self.open
        self._show(address)
        self._session.history.restart(self._session.state)

    def open_waiting(self) -> None:
        """Try again, now that there is news of a file."""
        if self.waiting:
            self._retry(self.waiting)

    def go_back(self, address: Mapping[str, str]) -> None:
        """As `open`, but the display stays as it is, and Undo brings back what this replaces."""
        session, self._retry = self._session, self.go_back
        before, from_lesson = session.state, bool(session.lesson_step)
        keys = ["units", "theme", "projector"]
        if "lesson" in address:
            session.course.put_scene_aside()
        elif not from_lesson:
            # A lesson's step decides this for itself.
            keys.append("hide_truth")
        self._show(address)
        kept, opened = before.display.settings(), session.state.display.settings()
        if changes := {key: kept[key] for key in keys if kept[key] != opened[key]}:
            session.change(**changes)
        if from_lesson or session.lesson_step:
            return
        own, options = before.scenario.own, session.state.page_options
        if own is not None and own != session.state.scenario.own:
            session.offer_undo(f"This is an earlier page, without your newest {own.kind}.")
        elif before.options.get(type(options), options) != options:
            session.history.erasing = True

    def query(self) -> str:
        """The query of the address that would open what is showing."""
        session = self._session
        # Writing out an edited stand can wait until it is let go.
        being_edited = session.dragging and session.state.scenario.own is not None
        if self.waiting:
            self._query = urlencode(self.waiting, safe=",")
        elif not (being_edited and self._query):
            self._query = links.to_query(session.state, **session.course.position())
        return self._query

    def _show(self, address: Mapping[str, str]) -> None:
        session = self._session
        query = {k: v for k, v in address.items() if not k.startswith(("bokeh-", "utm_"))}
        if "room" in query:
            query.setdefault("page", "room")
        session.course.suspend()
        self.waiting = address if session.awaits_files(query) else None
        if self.waiting:
            return
        lesson, step = query.pop("lesson", ""), query.pop("step", "")
        state, notes = links.from_query(query, session.find)
        options = {**session.state.options, type(state.page_options): state.page_options}
        session.state = replace(state, options=options)
        session.tell_of_new_scene()
        if notes:
            reasons = " ".join(notes[:5])
            session.say(f"{links.LEFT_OUT} {reasons}")
        if lesson:
            has_scene = "method" in query
            session.messages.attempt(lambda: session.course.resume(lesson, step or "1", has_scene))
