"""`cwdlab`: serve the app, and open it in a browser."""

import argparse
import errno
import gc
import os
import signal
import socket
import sys
import threading
import webbrowser
from contextlib import suppress
from typing import Any

from cwdcore.budget import BUDGET
from cwdcore.errors import InputError, quoted
from cwdcore.methods.plugins import LOADED
from cwdcore.methods.registry import METHODS
from dashboard.commands.flags import defaulted, repeatable
from dashboard.hosts.server import MEMORY
from dashboard.hosts.server.garbage import collect_seldom
from dashboard.hosts.server.names import EVERYWHERE, names_for, origins_of, refuse_other_names

PORT = 5006
_USUAL_WORKERS, _MOST_WORKERS = 4, 64
_OPEN_FILES = 10_240
"""The most that macOS grants. Each visitor takes a few, and its default of 256 fails a class."""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--port", type=int, default=PORT, help=f"the port to listen on (default {PORT}; 0 for any)"
    )
    parser.add_argument(
        "--host",
        nargs="?",
        const=EVERYWHERE[0],
        default="127.0.0.1",
        metavar="ADDRESS",
        help="share the app: alone, on every network of this computer, or else on that address",
    )
    origin = "another name by which browsers reach this computer, such as a proxy's"
    parser.add_argument("--origin", **repeatable("NAME[:PORT]", origin))
    memory = "room for all visitors' large scenes and files"
    parser.add_argument("--memory", type=int, **defaulted("MB", MEMORY >> 20, memory))
    parser.add_argument(
        "--workers",
        type=int,
        metavar="N",
        help=f"processes that share a class's work (default one a core, up to {_USUAL_WORKERS}; "
        "0 for none)",
    )
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")


def _listen(host: str, port: int) -> list[socket.socket]:
    from tornado.netutil import bind_sockets

    if not 0 <= port <= 65535:
        raise InputError(f"--port must be from 0 to 65535, not {port}.")
    try:
        return bind_sockets(port, host)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise InputError(
                f"Port {port} is in use. If cwdlab is running already, open "
                f"http://localhost:{port}/; otherwise try: cwdlab --port {port % 65535 + 1}"
            ) from None
        raise InputError(
            f"Cannot listen on {quoted(host)}, port {port}: {error.strerror}."
        ) from None


def _allow_many_connections() -> None:
    """Raise this process's limit on open files, as far as the system lets it."""
    if sys.platform != "win32":
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        wanted = _OPEN_FILES if hard == resource.RLIM_INFINITY else min(hard, _OPEN_FILES)
        if soft != resource.RLIM_INFINITY and soft < wanted:
            resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, hard))


def _server(sockets: list[socket.socket], origins: list[str]) -> tuple[Any, Any]:
    """Bokeh's server, and the HTTP server that feeds it from `sockets`."""
    import panel as pn
    from panel.io.server import get_server
    from tornado.httpserver import HTTPServer

    from dashboard.hosts.server.document import open_session

    def cwdlab() -> None:
        open_session(pn.state.curdoc)

    # Bokeh insists on opening a port of its own. That one is closed unused, since browsers may
    # already be waiting at ours.
    server = get_server(
        {"/": cwdlab},
        address="127.0.0.1",
        port=0,
        websocket_origin=origins,
        start=False,
        title="cwdlab",
        compress_response=True,
        check_unused_sessions_milliseconds=5000,
        unused_session_lifetime_milliseconds=30_000,
    )
    server.unlisten()
    refuse_other_names(server._tornado, origins)
    listener = HTTPServer(server._tornado)
    listener.add_sockets(sockets)
    return server, listener


def _usual_workers() -> int:
    """None on one core, or if a program has added a method that other processes would lack."""
    cores = os.cpu_count() or 1
    sent = [method for methods in LOADED.values() for method in methods]
    added = any(not (method.built_in or method in sent) for method in METHODS.values())
    return 0 if added or cores == 1 else min(cores, _USUAL_WORKERS)


def run(args: argparse.Namespace) -> None:
    # Taking the port first reports a busy one at once, before the slow imports.
    sockets = _listen(args.host, args.port)
    port = sockets[0].getsockname()[1]
    local, shared = names_for(args.host)
    origins = [f"{name}:{port}" for name in local + shared]
    origins += [origin for given in args.origin for origin in origins_of(given, port)]
    if args.memory < 1:
        raise InputError(f"--memory must be at least 1, not {args.memory}.")
    if not 0 <= (args.workers or 0) <= _MOST_WORKERS:
        raise InputError(f"--workers must be from 0 to {_MOST_WORKERS}, not {args.workers}.")
    BUDGET.limit = args.memory << 20
    _allow_many_connections()
    # The imports make a few hundred thousand objects that last. Searching them for garbage would
    # slow the start, and later stall every visitor at each full collection.
    gc.disable()
    server, listener = _server(sockets, origins)
    server.start()
    from dashboard.hosts.server.rooms import SHARED

    address = f"http://{local[0]}:{port}/"
    print(f"cwdlab is at {address}")
    for name in [name for name in shared if name[0].isdigit()] or shared[:1]:
        SHARED.append(f"http://{name}:{port}/")
        print(f"Give the class: {SHARED[-1]}")
    print("Press Ctrl-C to stop.", flush=True)
    if not args.no_browser:
        threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()

    from dashboard.hosts.server.queue import finish_all
    from dashboard.hosts.server.workers import WORKERS
    from dashboard.session.session import Session
    from dashboard.session.threads import THREADS

    WORKERS.limit = _usual_workers() if args.workers is None else args.workers
    loop = server.io_loop
    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, lambda *_: loop.asyncio_loop.call_soon_threadsafe(loop.stop))
    Session()  # Loads the first page while the browser opens.
    collect_seldom()
    with suppress(KeyboardInterrupt):
        loop.start()
    WORKERS.stop()
    finish_all()
    THREADS.stop_all()
    listener.stop()
    print("Stopped.")
