"""Serve a built site to this computer alone, so that it can be tried before it is published."""

import sys
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any

from cwdcore.errors import InputError


class _Handler(SimpleHTTPRequestHandler):
    # Windows' registry may call a script plain text, which browsers refuse to run.
    extensions_map = {".html": "text/html", ".js": "text/javascript"}  # noqa: RUF012

    def log_message(self, format: str, *args: Any) -> None:
        """Print nothing for each request."""


class _Server(ThreadingHTTPServer):
    # On Windows this would let a second server take a port that is in use.
    allow_reuse_address = sys.platform != "win32"

    def handle_error(self, request: Any, client_address: Any) -> None:
        """A browser drops its downloads at a reload, which is no error."""
        if not isinstance(sys.exception(), ConnectionError):
            super().handle_error(request, client_address)


def listen(folder: Path, port: int) -> ThreadingHTTPServer:
    """A server of `folder` that has taken `port`, and answers once `serve_forever` is called."""
    if not 0 <= port <= 65535:
        raise InputError(f"--port must be from 0 to 65535, not {port}.")
    try:
        return _Server(("127.0.0.1", port), partial(_Handler, directory=str(folder)))
    except OSError as error:
        raise InputError(
            f"Cannot listen on port {port}: {error.strerror}. Give another --port."
        ) from None
