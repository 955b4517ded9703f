"""Files come in pieces, since one long message would drop the connection."""

import base64
import io

from cwdcore.budget import SMALL, Claim, claim
from cwdcore.errors import InputError
from dashboard.session.events import Event

MAX_UPLOAD = 64 << 20
"""Bytes that one file may bring, whatever limit its own picker has."""
_UNREADABLE = "That file could not be read."
_TO_READ = 8
"""On its way, a large file claims about what reading it will take: so many times its size. Files
that arrive together would otherwise fill the budget, and leave no room to read any of them."""


class Pieces:
    """The file that is on its way."""

    def __init__(self) -> None:
        # A session that has moved to another process may be sent the end of a file alone.
        self._start(_UNREADABLE)

    def _start(self, refusal: str = "") -> None:
        self._file = io.BytesIO()
        self._claims: list[Claim] = []
        self._refusal = refusal

    def joined(self, event: Event) -> Event | None:
        """Any other event as it is. A last piece gives the event that takes or refuses its file."""
        if "piece" not in event:
            return event
        if event.get("first"):
            self._start()
        if not self._refusal:
            try:
                self._add(base64.b64decode(event["piece"], validate=True))
            except InputError as error:
                self._start(str(error))
            except (TypeError, ValueError):
                self._start(_UNREADABLE)
        if not event.get("last"):
            return None
        data, refusal = self._file.getvalue(), self._refusal
        self._start(_UNREADABLE)
        if refusal:
            return {"act": "refuse", "with": [refusal]}
        return {"act": event["act"], "with": [event["name"], data], "unasked": event.get("unasked")}

    def _add(self, piece: bytes) -> None:
        size = self._file.tell() + len(piece)
        if size > MAX_UPLOAD:
            raise InputError(f"A file may hold up to {MAX_UPLOAD >> 20} MB.")
        while (len(self._claims) + 1) * SMALL < size:
            self._claims.append(claim(_TO_READ * SMALL, "The next part of this file"))
        self._file.write(piece)
