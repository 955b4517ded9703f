"""The names by which browsers may reach the server, and the refusal of all others."""

import ipaddress
import re
import socket
from collections.abc import Iterable
from typing import Any
from urllib.parse import urlsplit

from cwdcore.errors import InputError, quoted

EVERYWHERE = ("0.0.0.0", "::")
_OFF_EVERY_NETWORK = ("192.0.2.1", 9)
"""An address that is reserved for examples (RFC 5737), so only the default route leads to it."""


def _default_route_address() -> str | None:
    """This computer's address on its default route, or None if it has no such route.

    Connecting a UDP socket only looks the route up. Nothing is sent.
    """
    try:
        with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as unused:
            unused.connect(_OFF_EVERY_NETWORK)
            return str(unused.getsockname()[0])
    except OSError:
        return None


def _own_addresses() -> list[str]:
    """This computer's IPv4 addresses on the networks that are up, led by the default route's.

    The others may belong to WSL or a virtual machine, which no phone can reach.
    """
    import psutil

    up = {name for name, status in psutil.net_if_stats().items() if status.isup}
    found = (
        ipaddress.ip_address(entry.address)
        for name, entries in psutil.net_if_addrs().items()
        for entry in entries
        if name in up and entry.family == socket.AF_INET
    )
    usable = [str(each) for each in found if not (each.is_loopback or each.is_link_local)]
    if len(usable) > 1:
        default = _default_route_address()
        usable.sort(key=lambda address: address != default)
    return usable


def names_for(host: str) -> tuple[list[str], list[str]]:
    """The names by which this computer's own browser, and others', reach a server on `host`."""
    if host in ("127.0.0.1", "localhost"):
        return ["localhost", "127.0.0.1"], []
    if host not in EVERYWHERE:
        return [host], [] if host.startswith("127.") else [host]
    name = socket.gethostname().lower()
    return ["localhost", "127.0.0.1"], [*_own_addresses(), name, f"{name}.local"]


def origins_of(given: str, own_port: int) -> list[str]:
    """What Bokeh must allow for one `--origin`.

    A browser leaves port 443 out of its origin, and Bokeh reads an origin with no port as port 80.

    >>> origins_of("https://Lab.example.edu:443/cwdlab", 5006), origins_of("lectern", 5006)
    (['lab.example.edu:443', 'lab.example.edu:80'], ['lectern:5006', 'lectern:80'])
    """
    if "*" in given:
        raise InputError("--origin needs a name: * would let any web site use this server.")
    try:
        parts = urlsplit(given if "//" in given else f"//{given}")
        name, port = parts.hostname, parts.port
    except ValueError:
        name = port = None
    if not name or ":" in name:
        raise InputError(f"--origin needs a name, perhaps with a port, not {quoted(given)}.")
    ports = {None: (own_port, 80), 443: (443, 80)}.get(port, (port,))
    return [f"{name}:{each}" for each in ports]


def refuse_other_names(application: Any, origins: Iterable[str]) -> None:
    """Have a Tornado application answer only requests whose Host is one of the `origins`' names.

    Tornado lets in any websocket whose Origin equals its Host, which a foreign site can arrange
    by pointing a name of its own at this computer.
    """
    from tornado.web import RequestHandler

    class Refusal(RequestHandler):
        def prepare(self) -> None:
            name = self.request.host_name
            self.set_status(403)
            self.set_header("Content-Type", "text/plain; charset=utf-8")
            self.set_header("X-Content-Type-Options", "nosniff")
            self.finish(
                f"This cwdlab does not answer to the name {name}. Use the address that it printed, "
                f"or start it with: --origin {name}\n"
            )

    known = "|".join(re.escape(origin.rpartition(":")[0]) for origin in origins)
    application.add_handlers(f"(?!(?:{known})$).*", [(".*", Refusal)])
