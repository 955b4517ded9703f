"""Copies of a browser's files and stems, so that a reload need not fetch and read them again.

A browser is known by a random cookie. Nothing is written to disk.
"""

import secrets
from typing import Any

from cwdcore.cache import ByteCache

COOKIE = "cwdlab"

Kept = dict[str, tuple[Any, int]]
"""Things and their sizes, by name."""

_KEPT: ByteCache[tuple[Any, int]] = ByteCache(128 << 20, lambda entry: entry[1])


class Uploads:
    """One browser's uploads, by their fingerprints."""

    def __init__(self, token: str = "") -> None:
        self.token = token if len(token) == 32 and token.isalnum() else secrets.token_hex(16)

    def keep(self, name: str, thing: object, size: int) -> None:
        """Keep `thing`, which takes about `size` bytes, until newer things need the room."""
        _KEPT.get((self.token, name), lambda: (thing, size))

    def find(self, name: str) -> Any:
        """What was kept under `name`, or None."""
        key = self.token, name
        return _KEPT.get(key, lambda: (None, 0))[0] if key in _KEPT else None

    def everything(self) -> Kept:
        """All that is kept for this browser."""
        return {name: entry for (token, name), entry in _KEPT.items() if token == self.token}
