"""The seam between a visit and its host: messages of events come in, and frames go out.

A whole redraw is one frame, and the browser sends its next events only once that has arrived, so
a drag builds no backlog. `assets/js/exchange.js` is the other half.
"""

import json
import secrets
from typing import Any

from dashboard.visit.frames import Packed, pack
from dashboard.visit.pieces import Pieces
from dashboard.visit.uploads import Uploads
from dashboard.visit.visit import Visit


class Exchange:
    """What one browser has heard of a visit. A host calls it from one thread at a time."""

    def __init__(self, visit: Visit) -> None:
        self.visit = visit
        self._pieces = Pieces()
        self._answered = self._serial = 0
        self._sent: dict[str, str] = {}
        self._name = secrets.token_hex(8)

    def answer(self, text: str) -> Packed:
        """The frame that answers a message: ``{"serial": number, "events": [...]}``.

        The first also has ``"hello": {"visit", "query", "token"}``. A page that was drawn by
        another visit, as when a server made a second one for the connection, is sent everything.
        """
        message = json.loads(text)
        self._answered = message["serial"]
        events = [event for sent in message["events"] if (event := self._pieces.joined(sent))]
        hello = message.get("hello")
        if hello and hello.get("token"):
            self.visit.uploads = Uploads(hello["token"])
        if hello and hello["visit"] != self._name:
            self._start_again()
            if hello["query"] is not None:
                events.insert(0, {"open": hello["query"]})
        if events:
            self.visit.handle(events)
        elif not self.visit.drawn:
            self.visit.redraw()
        return self.frame()

    def news(self, finished: bool) -> Packed:
        """The frame to send when the visit's `wake` tells of a job's progress, or of its end."""
        self.visit.redraw() if finished else self.visit.report()
        return self.frame()

    def frame(self) -> Packed:
        """Everything that the browser has yet to hear."""
        visit = self.visit
        slots = {name: html for name, html in visit.slots.items() if self._sent.get(name) != html}
        self._sent |= slots
        self._serial += 1
        effects, visit.effects = visit.effects, []
        frame = {"visit": self._name, "serial": self._serial, "answers": self._answered}
        window = {"slots": slots, "window": visit.window(), "effects": effects}
        return pack(frame | window | self._plots())

    def shown(self) -> dict[str, str]:
        """The HTML of each part of the window, for a host that puts it in the page itself."""
        self._sent = dict(self.visit.slots)
        return dict(self._sent)

    def _start_again(self) -> None:
        self._sent.clear()
        self.visit.drawn = False
        for view in self.visit.views:
            view.built = False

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
