"""Small records that a visitor's browser keeps. `assets/js/storage.js` is the other half."""

import json
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

T = TypeVar("T")
Texts = Mapping[str, str | None]
"""Records as the browser holds them, by name. None stands for one that is not there."""

VERSION = 1
_DAMAGED = "Something that this browser kept for cwdlab is damaged, and was left out: {}."
_NEWER = "Something that this browser kept is from a newer cwdlab, and was left out: {}."


class Storage:
    """A session's copy of the browser's local or session storage.

    The records arrive after the first draw and before any event, so write only in an action.
    """

    def __init__(self, say: Callable[[str], None]) -> None:
        self._say = say
        self._texts: dict[str, str] = {}
        self._unreadable: set[str] = set()
        self._unsent: dict[str, str | None] = {}
        self._replaced: dict[str, str | None] = {}

    def get(self, name: str, parse: Callable[[Any], T]) -> T | None:
        """What `parse` makes of a record's value. None if it is absent or cannot be read."""
        if name not in self._texts or name in self._unreadable:
            return None
        complaint = _DAMAGED
        try:
            record = json.loads(self._texts[name])
            if record["version"] == VERSION:
                return parse(record["value"])
            complaint = _NEWER
        except json.JSONDecodeError:
            self.remove(name)
        except (ValueError, TypeError, LookupError, AttributeError, ArithmeticError, RuntimeError):
            pass
        self._unreadable.add(name)
        self._say(complaint.format(name[:60]))
        return None

    def get_all(self, prefix: str, parse: Callable[[Any], T]) -> dict[str, T]:
        """The same for each readable record whose name starts with `prefix`, by name."""
        found = {name: self.get(name, parse) for name in self.names(prefix)}
        return {name: value for name, value in found.items() if value is not None}

    def put(self, name: str, value: object) -> None:
        """Keep a value that JSON can hold."""
        self.write({name: json.dumps({"version": VERSION, "value": value}, separators=(",", ":"))})

    def remove(self, name: str) -> None:
        """Drop a record, if it is there."""
        self.write({name: None})

    def clear(self) -> None:
        """Drop every record."""
        self.write(dict.fromkeys(self._texts))

    def names(self, prefix: str = "") -> list[str]:
        """The names of the records that start with `prefix`, in alphabetical order."""
        return sorted(name for name in self._texts if name.startswith(prefix))

    # What follows is for the session.

    def texts(self) -> Texts:
        """Every record."""
        return dict(self._texts)

    def write(self, texts: Texts) -> None:
        """Change records, here and in the browser."""
        for name, text in texts.items():
            if text != self._texts.get(name):
                self._replaced.setdefault(name, self._texts.get(name))
                self._unsent[name] = text
                self._set(name, text)

    def receive(self, texts: Texts) -> None:
        """Take in what the browser holds, or what another of its tabs has changed."""
        for name, text in texts.items():
            if name not in self._unsent:
                self._set(name, text)

    def take_unsent(self) -> Texts:
        """The changes that the browser has yet to hear."""
        unsent, self._unsent = self._unsent, {}
        return unsent

    def take_replaced(self) -> Texts:
        """What `write` would need to reverse the changes since the last call."""
        replaced, self._replaced = self._replaced, {}
        return {name: text for name, text in replaced.items() if text != self._texts.get(name)}

    def _set(self, name: str, text: str | None) -> None:
        self._unreadable.discard(name)
        if text is None:
            self._texts.pop(name, None)
        else:
            self._texts[name] = str(text)
