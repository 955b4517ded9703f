"""Carry cwdlab's messages on the websocket of a Bokeh session, beside Bokeh's own.

This is the one module that patches Bokeh's server. As changes to a model, an event, its receipt
and its frame would be eleven websocket messages; here they are two. Bokeh still checks the origin
and the token, and ends the session. `assets/js/hosts/server.js` is the other half.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import Any

from bokeh.protocol.receiver import Receiver
from bokeh.server.protocol_handler import ProtocolHandler
from tornado.ioloop import IOLoop
from tornado.websocket import WebSocketClosedError, WebSocketHandler

from dashboard.session.frames import Packed

PREFIX = "cwdlab "
"""The start of each of our messages from the browser. Bokeh's own are JSON."""
_BY_DOCUMENT: dict[Any, "SharedSocket"] = {}


class SharedSocket:
    """The websocket of one document. `receive` is called in the event loop with each message."""

    def __init__(self, document: Any, receive: Callable[[str], None]) -> None:
        _patch_bokeh()
        self._document, self._receive = document, receive
        self._websocket: Any = None
        self._loop: IOLoop | None = None
        _BY_DOCUMENT[document] = self

    def send(self, frame: Packed | None) -> None:
        """Send a frame, or None if the session is lost, from any thread.

        It is dropped if the browser has not yet sent a message, or has gone.
        """
        if self._loop is None:
            return
        message = b"" if frame is None else b"\0".join((frame[0].encode(), frame[1]))
        self._loop.add_callback(self._write, message)

    def close(self) -> None:
        """Take no more messages."""
        _BY_DOCUMENT.pop(self._document, None)

    def deliver(self, text: str, websocket: Any) -> None:
        """Pass a message on, and send frames to the `websocket` that it came by."""
        if websocket is not self._websocket:
            self._websocket, self._loop = websocket, IOLoop.current()
            if isinstance(websocket, WebSocketHandler):
                # Nagle's algorithm may hold the end of a frame back for an acknowledgement.
                websocket.set_nodelay(True)
        self._receive(text)

    async def _write(self, message: bytes) -> None:
        with suppress(WebSocketClosedError):
            await self._websocket.write_message(message, binary=True)


@cache
def _patch_bokeh() -> None:
    """Have our messages pass Bokeh's parser as they are, and then go to their `SharedSocket`."""
    bokeh_consume, bokeh_handle = Receiver.consume, ProtocolHandler.handle

    async def consume(receiver: Any, fragment: str | bytes) -> Any:
        if isinstance(fragment, str) and fragment.startswith(PREFIX):
            return fragment
        return await bokeh_consume(receiver, fragment)

    async def handle(handler: Any, message: Any, connection: Any) -> Any:
        if not isinstance(message, str):
            return await bokeh_handle(handler, message, connection)
        if shared := _BY_DOCUMENT.get(connection.session.document):
            shared.deliver(message.removeprefix(PREFIX), connection._socket)
        return None

    Receiver.consume, ProtocolHandler.handle = consume, handle
