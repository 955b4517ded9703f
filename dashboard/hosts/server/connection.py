"""A session's connection to its browser, through the websocket of a Bokeh document."""

import json
from collections.abc import Mapping
from functools import partial
from typing import Any
from urllib.parse import parse_qsl

from dashboard.hosts.page import Opening
from dashboard.hosts.server.rooms import in_a_room
from dashboard.hosts.server.running import RECEIPT, Handover, LocalSession
from dashboard.hosts.server.sockets import SharedSocket
from dashboard.hosts.server.workers import WORKERS, Remote
from dashboard.session.uploads import Uploads

_INTO_A_ROOM = "start_room", "join"
_HERE: set["Connection"] = set()
"""Those whose sessions run in this process."""


class Connection:
    """Joins a document to a session, which runs in this process or in a worker.

    Rooms are in this process alone, so a session comes back from its worker to enter one.
    """

    _session: LocalSession | Remote

    def __init__(self, document: Any, token: str) -> None:
        self._document, self._uploads = document, Uploads(token)
        self._socket = SharedSocket(document, self._receive)
        self._hello: dict[str, Any] = {}
        self._closed = False

    def open(self, query: Mapping[str, str], drawn: bool = True) -> Opening:
        """Open the session, and return the page for it: `drawn`, or else blank."""
        token = self._uploads.token
        stays = not drawn or "room" in query or self._belongs_here()
        if not stays and (worker := WORKERS.choose(token, len(_HERE))):
            self._session = remote = Remote(worker, self._socket.send)
            if opening := remote.open(query, token):
                return opening
        running = self._open_here(query)
        return running.opening() if drawn else Opening.blank()

    def close(self) -> None:
        """The visitor has gone."""
        self._closed = True
        _HERE.discard(self)
        self._socket.close()
        self._session.close()

    def _belongs_here(self) -> bool:
        """Whether this process has the browser's room, its uploads or another of its windows."""
        token = self._uploads.token
        windows = (other._uploads.token for other in _HERE.copy())
        return in_a_room(token) or bool(self._uploads.everything()) or token in windows

    def _open_here(self, query: Mapping[str, str]) -> LocalSession:
        self._session = running = LocalSession(query, self._uploads.token, self._socket.send)
        _HERE.add(self)
        return running

    def _receive(self, text: str) -> None:
        if text == RECEIPT:
            self._session.receive(text)
            return
        message = json.loads(text)
        if hello := message.get("hello"):
            # A new browser has no cookie until its page has loaded.
            self._hello, self._uploads = hello, Uploads(hello.get("token") or self._uploads.token)
            if isinstance(self._session, Remote):
                WORKERS.settle(self._uploads.token, self._session.worker)
        session, token = self._session, self._uploads.token
        if not isinstance(session, Remote):
            session.receive(text)
        elif session.worker.ended:
            # It died while the page was loading, when the browser could not be told.
            self._socket.send(None)
        elif in_a_room(token) or any(e.get("act") in _INTO_A_ROOM for e in message["events"]):
            later = self._document.add_next_tick_callback
            session.hand_over(
                lambda left: self._closed or later(partial(self._take_on, left, message))
            )
        else:
            session.receive(text)

    def _take_on(self, left: Handover, message: dict[str, Any]) -> None:
        self._session.close()
        for name, (thing, size) in left.uploads.items():
            self._uploads.keep(name, thing, size)
        running = self._open_here(dict(parse_qsl(left.query, keep_blank_values=True)))
        hello = {**self._hello, "session": None, "query": None}
        message = {"hello": hello, **message}
        message["events"].insert(0, {"stored": left.stored, "unasked": True})
        running.receive(json.dumps(message))
