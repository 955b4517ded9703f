"""The seam between a visit and its host: messages of events come in, and frames go out.

A whole redraw is one frame, and the browser sends its next events only once that has arrived, so
a drag builds no backlog. `assets/js/exchange.js` is the other half.
"""

import json
import secrets
from typing import Any

from dashboard.rooms.mirror import Scene
from dashboard.visit.frames import Packed, edits, pack
from dashboard.visit.pieces import Pieces
from dashboard.visit.uploads import Uploads
from dashboard.visit.visit import Visit


class Exchange:
    """What one browser has heard of a visit. A host calls it from one thread at a time."""

    def __init__(self, visit: Visit) -> None:
        self.visit = visit
        self._pieces = Pieces()
        self._answered = self._serial = self._followed = 0
        self._sent: dict[str, str] = {}
        self._framed: dict[str, str] = {}
        """What came in frames, and so can be edited. The page's own HTML cannot."""
        self._name = secrets.token_hex(8)

    def answer(self, text: str) -> Packed:
        """The frame that answers a message: ``{"serial": number, "events": [...]}``.

        The first also has ``"hello": {"visit", "query", "token", "here"}``. A page that was
        drawn by another visit, as when a server made a second one, is sent everything.
        """
        message = json.loads(text)
        self._answered = message["serial"]
        events = [event for sent in message["events"] if (event := self._pieces.joined(sent))]
        hello = message.get("hello")
        if hello and hello.get("token"):
            self.visit.keeper.uploads = Uploads(hello["token"])
        if hello:
            self._framed.clear()
            self.visit.classroom.greet(str(hello.get("here", "")))
        if hello and hello["visit"] != self._name:
            self._start_again()
            if hello["query"] is not None:
                events.insert(0, {"open": hello["query"]})
        if events:
            self.visit.handle(events)
        elif not self.visit.drawn or (hello and self.visit.classroom.room):
            self.visit.redraw()
        return self.frame()

    def news(self, finished: bool) -> Packed:
        """The frame to send when the visit's `wake` tells of a job's progress, or of its end."""
        self.visit.redraw() if finished else self.visit.report()
        return self.frame()

    def frame(self) -> Packed:
        """Everything that the browser has yet to hear."""
        visit = self.visit
        changed = {name: html for name, html in visit.slots.items() if self._sent.get(name) != html}
        slots = {
            name: (name in self._framed and edits(html, self._framed[name])) or html
            for name, html in changed.items()
        }
        self._sent |= changed
        self._framed |= changed
        self._serial += 1
        effects, visit.effects = visit.effects, []
        frame = {"visit": self._name, "serial": self._serial, "answers": self._answered}
        window = visit.window()
        # A follower's frame has no block of its own for files.
        stores = visit.keeper.take_news(with_files=visit.classroom.scene is None)
        own = frame | {"slots": slots, "window": window, "stores": stores}
        if scene := visit.classroom.scene:
            return self._following(own, scene)
        self._followed = 0
        shown = [view for view in visit.views if view.shown]
        visit.classroom.publish(visit.slots, window["data"], shown, effects)
        return pack(own | {"effects": effects} | self._plots())

    def _following(self, own: dict[str, Any], scene: Scene) -> Packed:
        """A frame with the teacher's plots, which are packed once for the whole class."""
        plots, block = scene.since(self._followed, pack)
        self._followed = scene.version
        for view in self.visit.views:
            view.built = False
        return f"{json.dumps(own)[:-1]}, {plots[1:]}", block

    def shown(self) -> dict[str, str]:
        """The HTML of each part of the window, for a host that puts it in the page itself."""
        self._sent = dict(self.visit.slots)
        return dict(self._sent)

    def _start_again(self) -> None:
        self._sent.clear()
        self.visit.keeper.files.ask_again()
        self.visit.drawn, self._followed = False, 0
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
