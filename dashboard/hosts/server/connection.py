"""A visit's connection to its browser, through one model of the Bokeh document.

Bokeh sends a message for every changed property, and the browser may paint between any two. So
one property carries whole frames.
"""

from collections import deque
from collections.abc import Mapping
from typing import Any

from bokeh.core import properties
from bokeh.model import DataModel

from dashboard.hosts.server.queue import Queue
from dashboard.hosts.server.rooms import rooms
from dashboard.hosts.server.sockets import send_at_once
from dashboard.visit.exchange import Exchange
from dashboard.visit.frames import Packed
from dashboard.visit.visit import Visit


class CwdlabWire(DataModel):
    """`up` carries events as JSON, and `down` carries frames."""

    up = properties.String(default="")
    down = properties.Any(default=None)


class Connection:
    """Runs a `Visit` in a document.

    Its work is done in a worker thread, one piece at a time, so that the server's own thread only
    passes messages and a slow redraw holds up nobody else.
    """

    def __init__(self, document: Any, query: Mapping[str, str], token: str) -> None:
        send_at_once()
        self._document = document
        self._wire = CwdlabWire(name="wire")
        self._queue = Queue()
        self._outbox: deque[Packed] = deque()
        self.visit = Visit(query, token, self._wake, draw_if_large=False, rooms=rooms())
        self.exchange = Exchange(self.visit)
        document.add_root(self._wire)
        self._wire.on_change("up", self._receive)

    def close(self) -> None:
        """The visitor has gone."""
        self._queue.close()
        self.visit.jobs.cancel()

    def _wake(self, finished: bool) -> None:
        self._queue.add(self._redraw if finished else self._report)

    def _redraw(self) -> None:
        self._send(self.exchange.news(True))

    def _report(self) -> None:
        self._send(self.exchange.news(False))

    def _receive(self, attr: str, old: str, new: str) -> None:
        self._queue.add(lambda: self._send(self.exchange.answer(new)))
        # Until its first message the browser is still loading, and would hear nothing.
        self._queue.start()

    def _send(self, frame: Packed) -> None:
        self._outbox.append(frame)
        if not self._queue.closed:
            self._document.add_next_tick_callback(self._post)

    def _post(self) -> None:
        self._wire.down = list(self._outbox.popleft())
