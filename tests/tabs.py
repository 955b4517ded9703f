"""A browser without the browser: tabs that reload, go back and store things as the scripts do."""

import base64
import json
import secrets
from copy import copy
from html.parser import HTMLParser
from urllib.parse import parse_qsl

from cwdcore.cache import ByteCache
from dashboard.rooms.registry import NEEDS_A_SERVER
from dashboard.session import uploads
from dashboard.session.exchange import Exchange
from dashboard.session.session import Session

_VOID = {"input", "br", "hr", "img", "col", "wbr"}
_WIRING = {"data-key", "data-set", "data-act", "data-tap", "data-submit", "data-upload"}


class Controls(HTMLParser):
    """The attributes of each control in `found`, with its `label`, `options` and `about`."""

    def __init__(self, html):
        super().__init__()
        self.found, self._open = [], []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        element = {**dict(attributes), "tag": tag, "label": ""}
        outer = self._open[-1]["about"] if self._open else None
        element["about"] = element.get("data-about", outer)
        if tag == "option":
            self.found[-1].setdefault("options", []).append(element["value"])
        elif element.keys() & _WIRING:
            self.found.append(element)
        if tag not in _VOID:
            self._open.append(element)

    def handle_endtag(self, tag):
        if self._open and self._open[-1]["tag"] == tag:
            self._open.pop()

    def handle_data(self, text):
        for element in self._open:
            if element["tag"] in ("button", "a"):
                element["label"] += text


def pressing(control):
    """The event of a button or a link."""
    if "data-set" in control:
        return {"set": json.loads(control["data-set"])}
    arguments = json.loads(control.get("data-with", "[]"))
    return {
        "act": control["data-act"],
        "with": arguments,
        "button": True,
        "about": control["about"],
    }


class Browser:
    """What tabs share: the cookie, the local storage and the kept files."""

    def __init__(self, rooms=NEEDS_A_SERVER, more=False):
        self.rooms, self.more, self.token = rooms, more, secrets.token_hex(16)
        self.local, self.files, self.tabs = {}, {}, []

    def open(self, query=""):
        """A new tab."""
        return Tab(self, query)

    def restart_server(self, rooms=None):
        """Lose all that the server held, and reload every tab, as the page does by itself."""
        uploads._KEPT = ByteCache(uploads._KEPT.limit, lambda entry: entry[1])
        self.rooms = rooms or self.rooms
        for tab in self.tabs:
            tab.reload()


class Tab:
    """`session` is its present session, and `downloads` has the files that it saved, by name."""

    def __init__(self, browser, query, session_storage=()):
        self.browser, self.session_storage, self.downloads = browser, dict(session_storage), {}
        self.history = [query]
        browser.tabs.append(self)
        self.reload()

    @property
    def address(self):
        return self.history[-1]

    def close(self):
        self.browser.tabs.remove(self)

    def reload(self):
        query = dict(parse_qsl(self.address, keep_blank_values=True))
        self.session = Session(query, self.browser.token, rooms=self.browser.rooms)
        self._exchange, self._place = Exchange(self.session), None
        first = self._store(self._exchange.frame())
        hello = {
            "session": first["session"],
            "query": self.address,
            "token": self.browser.token,
            "here": "",
        }
        stored = {"local": self.browser.local, "session": self.session_storage}
        events = [{"stored": stored, "unasked": True}]
        events += map(self._returning, first["stores"].get("wanted", ()))
        if self.browser.more:
            events.append({"act": "more", "with": [True], "unasked": True})
        return self._post(events, hello=hello)

    def copy(self):
        """The tab after a reload, in a copy of its browser, so that it can be changed freely."""
        browser = copy(self.browser)
        browser.local, browser.files, browser.tabs = dict(browser.local), dict(browser.files), []
        return Tab(browser, self.address, self.session_storage)

    def more(self):
        """Open More, which the browser remembers."""
        self.browser.more = True
        return self.act("more", True)

    def back(self):
        """Press Back, if there is an earlier page."""
        if len(self.history) > 1:
            self.history.pop()
            self._place = None
            self.send({"back": self.address})
        return self

    def send(self, *events):
        """Send events in one message, and wait until all that follows from them is done."""
        return self._post(events)

    def act(self, name, *arguments):
        return self.send({"act": name, "with": list(arguments)})

    def set(self, **changes):
        return self.send({"set": changes})

    def upload(self, action, name, data):
        return self.send(_file_event(action, name, data))

    def refresh(self):
        """Take the news of a room."""
        return self._take(self._exchange.news(True))

    def controls(self, *slots):
        """Every control on the screen, or in some of its `slots`, that can be used."""
        html = "".join(self.session.slots.get(name, "") for name in slots or self.session.slots)
        return [control for control in Controls(html).found if "disabled" not in control]

    def button(self, label):
        """The event of the button that reads `label`. One beside a message comes first."""
        for control in self.controls("messages") + self.controls():
            if label in (" ".join(control["label"].split()), control.get("aria-label")):
                return pressing(control)
        raise LookupError(f"There is no button {label!r} to press.")

    def press(self, label):
        return self.send(self.button(label))

    def _post(self, events, **more):
        return self._take(
            self._exchange.answer(json.dumps({"serial": 1, "events": events, **more}))
        )

    def _store(self, packed):
        """Save and store what a frame brings, and return the frame."""
        frame, block = json.loads(packed[0]), packed[1]

        def bytes_of(entry):
            start, size = entry["at"]
            return block[start : start + size]

        for effect in frame.get("effects", ()):
            if effect["effect"] == "download":
                self.downloads[effect["name"]] = bytes_of(effect["data"])
        stores = frame["stores"]
        for name, data in stores.get("keep", {}).items():
            self.browser.files[name] = bytes_of(data)
        _write(self.session_storage, stores.get("session", {}))
        _write(self.browser.local, stores.get("local", {}))
        for tab in self.browser.tabs:
            if tab is not self and "local" in stores:
                tab.send({"stored": {"local": stores["local"]}, "unasked": True})
        return frame

    def _take(self, packed):
        frame = self._store(packed)
        window = frame["window"]
        if self._place not in (None, window["place"]):
            self.history.append("")
        self.history[-1], self._place = window["query"], window["place"]
        if wanted := frame["stores"].get("wanted"):
            return self.send(*map(self._returning, wanted))
        if self.session.jobs.running:
            self.session.jobs.wait()
            return self.refresh()
        return self

    def _returning(self, name):
        if name in self.browser.files:
            return _file_event("file_returned", name, self.browser.files[name]) | {"unasked": True}
        return {"act": "file_lost", "with": [name], "unasked": True}


def _file_event(action, name, data):
    piece = base64.b64encode(data).decode()
    return {"act": action, "name": name, "piece": piece, "first": True, "last": True}


def _write(storage, changes):
    for name, text in changes.items():
        if text is None:
            storage.pop(name, None)
        else:
            storage[name] = text
