"""Files that a visitor's browser keeps. `assets/js/kept-files.js` is the other half."""

from typing import Any


class KeptFiles:
    """What is on its way to the browser or back from it. A name stands for one content."""

    def __init__(self) -> None:
        self._unsent: dict[str, bytes] = {}
        self._to_ask: list[str] = []
        self._stored: set[str] = set()
        self.awaited: set[str] = set()
        self.lost: set[str] = set()

    def has(self, name: str) -> bool:
        """Whether the browser has been given this file, or has given it back."""
        return name in self._stored

    def send(self, name: str, data: bytes) -> None:
        """Have the browser keep a file."""
        self._unsent[name] = data
        self.arrived(name)

    def ask_for(self, name: str) -> None:
        """Have the browser send a file back, unless it is known to lack it."""
        if name not in self.awaited and name not in self.lost:
            self.awaited.add(name)
            self._to_ask.append(name)

    def ask_again(self) -> None:
        """Repeat the requests, for a page that did not hear them."""
        self._to_ask = list(self.awaited)

    def arrived(self, name: str) -> None:
        """Take note that the browser has a file."""
        self._stored.add(name)
        self.awaited.discard(name)
        self.lost.discard(name)

    def give_up(self, name: str) -> None:
        """Take note that a file will not come."""
        self._stored.discard(name)
        self.awaited.discard(name)
        self.lost.add(name)

    def take_news(self) -> dict[str, Any]:
        """For the next frame: the files to `keep`, and the names of those that are `wanted`."""
        keep, wanted = self._unsent, self._to_ask
        self._unsent, self._to_ask = {}, []
        return {"keep": keep, "wanted": wanted}
