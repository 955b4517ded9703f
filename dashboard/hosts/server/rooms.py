"""This server's rooms, and the address and QR code by which phones reach one."""

from collections.abc import Callable
from functools import lru_cache
from threading import Timer
from urllib.parse import urlsplit

import segno
from tornado.process import task_id

from dashboard.rooms.registry import Invitation, Rooms
from dashboard.ui.markup import join, tag

SHARED: list[str] = []
"""The addresses at which other computers reach this server, if it knows of any."""

_ONE_PROCESS = (
    "A room needs a server with one process, since it lives in that process's memory. Run "
    "“cwdlab --host”, or “panel serve” without --num-procs."
)
_ALONE = join(
    "Phones cannot reach this address: it works on this computer alone. Stop the server, start it ",
    ("with ", tag("code", "cwdlab --host"), ", and open a new room. Behind a proxy or "),
    (tag("code", "panel serve"), ", open this page by the name that students use."),
)


def _later(seconds: float, action: Callable[[], None]) -> None:
    timer = Timer(seconds, action)
    timer.daemon = True
    timer.start()


def _is_local(address: str) -> bool:
    name = urlsplit(address).hostname or "localhost"
    return name in ("localhost", "::1", "0.0.0.0", "::") or name.startswith("127.")


@lru_cache(maxsize=64)
def _picture(link: str) -> str:
    code = segno.make_qr(link, error="m")
    return code.svg_inline(omitsize=True, light="#fff", title=f"QR code of {link}")


def invite(code: str, here: str, choice: int) -> Invitation:
    """By the address that the teacher came by, `here`, unless only this computer knows that."""
    addresses = (SHARED if _is_local(here) else []) or [here]
    address = addresses[choice % len(addresses)]
    link = f"{address}?room={code}"
    return Invitation(link, _picture(link), len(addresses), _ALONE if _is_local(address) else "")


_ROOMS = Rooms(_later, invite)


def in_a_room(token: str) -> bool:
    """Whether that browser is in a room, or was and has to be told why it is not."""
    return _ROOMS.knows(token)


def rooms() -> Rooms | str:
    """The rooms, or else why there can be none."""
    return _ROOMS if task_id() is None else _ONE_PROCESS
