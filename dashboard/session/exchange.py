"""The seam between a session and its host: messages of events come in, and frames go out.

A whole redraw is one frame, and the browser sends its next events only once that has arrived, so
a drag builds no backlog. `assets/js/exchange.js` is the other half.
"""

import json
import secrets
from typing import Any

from markupsafe import Markup

from dashboard.rooms.mirror import Scene
from dashboard.session.frames import Packed, edits, pack
from dashboard.session.pieces import Pieces
from dashboard.session.session import Session
from dashboard.session.uploads import Uploads


class Exchange:
    """What one browser has heard of a session. A host calls it from one thread at a time."""

    def __init__(self, session: Session) -> None:
        self.session = session
        self._pieces = Pieces()
        self._answered = self._serial = self._followed = 0
        self._sent: dict[str, str] = {}
        self._framed: dict[str, str] = {}
        """What came in frames, and so can be edited. The page's own HTML cannot."""
        self._name = secrets.token_hex(8)

    def answer(self, text: str) -> Packed:
        """The frame that answers a message of events. See docs/architecture.md for both."""
        message = json.loads(text)
        self._answered = message["serial"]
        events = [event for sent in message["events"] if (event := self._pieces.joined(sent))]
        hello = message.get("hello")
        if hello and hello.get("token"):
            self.session.keeper.uploads = Uploads(hello["token"])
        if hello:
            self._framed.clear()
            self.session.classroom.greet(str(hello.get("here", "")))
        if hello and hello["session"] != self._name:
            # Another session drew the page, as when a server has made a second one.
            self._start_again()
            if hello["query"] is not None:
                events.insert(0, {"open": hello["query"]})
        if events:
            self.session.handle(events)
        elif not self.session.drawn or (hello and self.session.classroom.room):
            self.session.redraw()
        return self.frame()

    def news(self, finished: bool) -> Packed:
        """The frame to send when the session's `wake` tells of a job's progress, or of its end."""
        self.session.redraw() if finished else self.session.report()
        return self.frame()

    def frame(self) -> Packed:
        """Everything that the browser has yet to hear."""
        session = self.session
        changed = {
            name: html for name, html in session.slots.items() if self._sent.get(name) != html
        }
        slots = {
            name: (name in self._framed and edits(html, self._framed[name])) or html
            for name, html in changed.items()
        }
        self._sent |= changed
        self._framed |= changed
        self._serial += 1
        effects, session.effects = session.effects, []
        frame = {"session": self._name, "serial": self._serial, "answers": self._answered}
        window = session.window()
        # A follower's frame has no block of its own for files.
        stores = session.keeper.take_news(with_files=session.classroom.scene is None)
        own = frame | {"slots": slots, "window": window, "stores": stores}
        if scene := session.classroom.scene:
            return self._following(own, scene, effects)
        self._followed = 0
        shown = [view for view in session.views if view.shown]
        session.classroom.publish(
            session.slots, window["data"], shown, effects, session.page.settings
        )
        return pack(own | {"effects": effects} | self._plots())

    def _following(self, own: dict[str, Any], scene: Scene, effects: list[Any]) -> Packed:
        """A frame with the teacher's plots, which are packed once for the whole class.

        A follower who is saving a picture has `effects` too, and so needs a block of their own.
        """
        seen, self._followed = self._followed, scene.version
        for view in self.session.views:
            view.built = False
        if effects:
            changes = scene.changes(seen)
            return pack(own | changes | {"effects": [*changes["effects"], *effects]})
        plots, block = scene.since(seen, pack)
        return f"{json.dumps(own)[:-1]}, {plots[1:]}", block

    def shown(self) -> dict[str, str]:
        """The HTML of each part of the window, for a host that puts it in the page itself."""
        self._sent = dict(self.session.slots)
        # A host may send it to another process, which needs only the text.
        return {name: Markup(html) for name, html in self._sent.items()}

    def _start_again(self) -> None:
        self._sent.clear()
        self.session.keeper.files.ask_again()
        self.session.drawn, self._followed = False, 0
        for view in self.session.views:
            view.built = False

    def _plots(self) -> dict[str, Any]:
        """The plots for the browser to build, what changed in the others, and which to keep."""
        views = self.session.views
        build, updates = [], {}
        for view in (view for view in views if view.shown):
            if not view.built:
                build.append(view.item())
            elif view.updates:
                updates[view.root.id] = view.updates
            view.built, view.updates = True, {}
        return {"build": build, "updates": updates, "keep": [view.root.id for view in views]}
