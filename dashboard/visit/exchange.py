"""The seam between a visit and its host: messages of events come in, and frames go out.

A whole redraw is one frame, and the browser sends its next events only once that has arrived, so
a drag builds no backlog. `assets/js/exchange.js` is the other half.
"""

import base64
import json
import secrets
from typing import Any

from dashboard.visit.frames import Packed, pack
from dashboard.visit.visit import Event, Visit

MAX_UPLOAD = 64 << 20
"""Bytes that one file may bring, whatever limit its own picker has."""


class Exchange:
    """What one browser has heard of a visit. A host calls it from one thread at a time."""

    def __init__(self, visit: Visit) -> None:
        self.visit = visit
        self._upload = bytearray()
        self._answered = self._serial = 0
        self._sent: dict[str, str] = {}
        self._name = secrets.token_hex(8)

    def answer(self, text: str) -> Packed:
        """The frame that answers a message: ``{"serial": number, "events": [...]}``.

        The first also has ``"hello": {"visit": name, "query": text}``. A page that was drawn by
        another visit, as when a server made a second one for the connection, is sent everything.
        """
        message = json.loads(text)
        self._answered = message["serial"]
        events = [event for sent in message["events"] if (event := self._assembled(sent))]
        if (hello := message.get("hello")) and hello["visit"] != self._name:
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
