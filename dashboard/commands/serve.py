"""`cwdlab`: serve the app, and open it in a browser."""

import argparse
import errno
import gc
import ipaddress
import signal
import socket
import threading
import webbrowser
from contextlib import suppress
from typing import Any

from cwdcore.errors import InputError, quoted

PORT = 5006
_EVERYWHERE = ("0.0.0.0", "::")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--port", type=int, default=PORT, help=f"the port to listen on (default {PORT}; 0 for any)"
    )
    parser.add_argument(
        "--host", nargs="?", const=_EVERYWHERE[0], default="127.0.0.1", metavar="ADDRESS",
        help="share the app: alone, on every network of this computer, or else on that address",
    )  # fmt: skip
    parser.add_argument(
        "--origin", action="append", default=[], metavar="NAME[:PORT]",
        help="another name by which browsers reach this computer, such as a proxy's",
    )  # fmt: skip
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")


def _own_addresses() -> list[str]:
    """This computer's IPv4 addresses on the networks that are up."""
    import psutil

    up = {name for name, status in psutil.net_if_stats().items() if status.isup}
    found = (
        ipaddress.ip_address(entry.address)
        for name, entries in psutil.net_if_addrs().items()
        for entry in entries
        if name in up and entry.family == socket.AF_INET
    )
    return [str(address) for address in found if not (address.is_loopback or address.is_link_local)]


def names_for(host: str) -> tuple[list[str], list[str]]:
    """The names by which this computer's own browser, and others', reach a server on `host`."""
    if host in ("127.0.0.1", "localhost"):
        return ["localhost", "127.0.0.1"], []
    if host not in _EVERYWHERE:
        return [host], [] if host.startswith("127.") else [host]
    name = socket.gethostname().lower()
    return ["localhost", "127.0.0.1"], [*_own_addresses(), name, f"{name}.local"]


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


def _server(sockets: list[socket.socket], origins: list[str]) -> Any:
    import panel as pn
    from panel.io.server import get_server

    from dashboard.hosts.server.document import open_visit

    def cwdlab() -> None:
        open_visit(pn.state.curdoc)

    host, port = sockets[0].getsockname()[:2]
    for held in sockets:
        held.close()
    return get_server(
        {"/": cwdlab}, address=host, port=port, websocket_origin=origins, start=False,
        title="cwdlab", check_unused_sessions_milliseconds=5000,
        unused_session_lifetime_milliseconds=30_000,
    )  # fmt: skip


def run(args: argparse.Namespace) -> None:
    # Taking the port first reports a busy one at once, before the slow imports.
    sockets = _listen(args.host, args.port)
    port = sockets[0].getsockname()[1]
    local, shared = names_for(args.host)
    if any("*" in name for name in args.origin):
        raise InputError("--origin needs a name: * would let any web site use this server.")
    # The imports make a few hundred thousand objects that last. Searching them for garbage would
    # slow the start, and later stall every visitor at each full collection.
    gc.disable()
    server = _server(sockets, [f"{name}:{port}" for name in local + shared] + args.origin)
    server.start()
    address = f"http://{local[0]}:{port}/"
    print(f"cwdlab is at {address}")
    for name in [name for name in shared if name[0].isdigit()] or shared[:1]:
        print(f"Give the class: http://{name}:{port}/")
    print("Press Ctrl-C to stop.", flush=True)
    if not args.no_browser:
        threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()

    from dashboard.hosts.server.queue import finish_all
    from dashboard.visit.threads import THREADS
    from dashboard.visit.visit import Visit

    loop = server.io_loop
    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, lambda *_: loop.asyncio_loop.call_soon_threadsafe(loop.stop))
    Visit()  # Loads the first page while the browser opens.
    gc.freeze()
    gc.enable()
    with suppress(KeyboardInterrupt):
        loop.start()
    finish_all()
    THREADS.stop_all()
    server.unlisten()
    print("Stopped.")
