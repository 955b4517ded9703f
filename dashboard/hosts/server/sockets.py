"""Tuning of Bokeh's websockets, for which Bokeh has no setting."""

import socket
from contextlib import suppress
from functools import cache
from typing import Any

from bokeh.server.views.ws import WSHandler

_CORK = getattr(socket, "TCP_CORK", None)


def _cork(handler: Any, on: bool) -> None:
    # A connection that has closed has no socket.
    with suppress(AttributeError, OSError):
        handler.ws_connection.stream.socket.setsockopt(socket.IPPROTO_TCP, _CORK, on)


@cache
def send_at_once() -> None:
    """Have each message leave without delay, and on Linux in one piece.

    A message is several small writes. Under Nagle's algorithm the last would wait some 40 ms for an
    acknowledgement, and without it each wakes the browser.
    """
    opened, send = WSHandler.open, WSHandler.send_message

    def open_without_delay(handler: Any, *args: Any, **kwargs: Any) -> Any:
        handler.set_nodelay(True)
        return opened(handler, *args, **kwargs)

    async def send_whole(handler: Any, message: Any) -> None:
        _cork(handler, True)
        try:
            await send(handler, message)
        finally:
            # Nobody waits for a receipt, so it leaves with the answer, or by itself after 0.2 s.
            if message.msgtype != "OK":
                _cork(handler, False)

    WSHandler.open = open_without_delay
    if _CORK is not None:
        WSHandler.send_message = send_whole
