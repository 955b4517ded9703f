"""A visit's connection to its browser, through one model of the Bokeh document.

Bokeh sends a message for every changed property, and the browser may paint between any two. Here
a whole redraw is one frame, and the browser sends its next events only once that has arrived, so
a drag builds no backlog.
"""

import base64
import json
from collections import deque
from collections.abc import Mapping
from functools import cache, partial
from typing import Any

from bokeh.core import properties
from bokeh.model import DataModel
from bokeh.server.views.ws import WSHandler

from dashboard.serving.frames import pack
from dashboard.serving.turns import Turns
from dashboard.serving.visit import Event, Visit

MAX_UPLOAD = 64 << 20
"""Bytes that one file may bring, whatever limit its own picker has."""


class CwdlabWire(DataModel):
    """`up` carries events as JSON, and `down` carries frames."""

    up = properties.String(default="")
    down = properties.Any(default=None)


@cache
def _send_at_once() -> None:
    """Turn off Nagle's algorithm on Bokeh's websockets, for which Bokeh has no setting.

    A message is several small writes, and the last would wait some 40 ms for an acknowledgement.
    """
    opened = WSHandler.open

    def open_without_delay(handler: Any, *args: Any, **kwargs: Any) -> Any:
        handler.set_nodelay(True)
        return opened(handler, *args, **kwargs)

    WSHandler.open = open_without_delay


class Bridge:
    """Runs a `Visit` in a document.

    Its work is done in a worker thread, one piece at a time, so that the server's own thread only
    passes messages and a slow redraw holds up nobody else.
    """

    def __init__(self, document: Any, query: Mapping[str, str], token: str) -> None:
        _send_at_once()
        self._document = document
        self._wire = CwdlabWire(name="wire")
        self._upload = bytearray()
        self._answered = self._serial = 0
        self._turns = Turns()
        self._outbox: deque[list[Any]] = deque()
        self.visit = Visit(query, token, self._wake, draw_if_large=False)
        self._sent = dict(self.visit.slots)
        document.add_root(self._wire)
        self._wire.on_change("up", self._receive)

    def close(self) -> None:
        """The visitor has gone."""
        self._turns.close()
        self.visit.jobs.cancel()

    def _wake(self, finished: bool) -> None:
        self._turns.add(self._redraw if finished else self._report)

    def _redraw(self) -> None:
        self.visit.redraw()
        self._send()

    def _report(self) -> None:
        self.visit.report()
        self._send()

    def _receive(self, attr: str, old: str, new: str) -> None:
        self._turns.add(partial(self._answer, new))
        # Until its first message the browser is still loading, and would hear nothing.
        self._turns.start()

    def _answer(self, text: str) -> None:
        message = json.loads(text)
        self._answered = message["serial"]
        events = [event for sent in message["events"] if (event := self._assembled(sent))]
        if events:
            self.visit.handle(events)
        elif not self.visit.drawn:
            self.visit.redraw()
        self._send()

    def _assembled(self, event: Event) -> Event | None:
        """Files come in pieces, since one long message would drop the connection."""
        if "piece" not in event:
            return event
        if event["first"]:
            self._upload.clear()
        if len(self._upload) <= MAX_UPLOAD:
            self._upload += base64.b64decode(event["piece"])
        if not event["last"]:
            return None
        data, self._upload = bytes(self._upload), bytearray()
        if len(data) > MAX_UPLOAD:
            return {"act": "refuse", "with": [f"A file may hold up to {MAX_UPLOAD >> 20} MB."]}
        return {"act": event["act"], "with": [event["name"], data]}

    def _plots(self) -> dict[str, Any]:
        """The plots for the browser to build, what changed in the others, and which to keep."""
        views = [view for view in self.visit.views if view.root is not None]
        build, updates = [], {}
        for view in (view for view in views if view.shown):
            if not view.built:
                build.append(view.item())
            elif view.updates:
                updates[view.root.id] = view.updates
            view.built, view.updates = True, {}
        return {"build": build, "updates": updates, "keep": [view.root.id for view in views]}

    def frame(self) -> list[Any]:
        """Everything that the browser has yet to hear."""
        visit = self.visit
        slots = {name: html for name, html in visit.slots.items() if self._sent.get(name) != html}
        self._sent |= slots
        self._serial += 1
        effects, visit.effects = visit.effects, []
        frame = {"serial": self._serial, "answers": self._answered, "slots": slots}
        return pack({**frame, "window": visit.window(), "effects": effects, **self._plots()})

    def _send(self) -> None:
        self._outbox.append(self.frame())
        if not self._turns.closed:
            self._document.add_next_tick_callback(self._post)

    def _post(self) -> None:
        self._wire.down = self._outbox.popleft()
