"""Just enough of Marionette, Firefox's own protocol, since Playwright cannot drive its releases."""

import json
import socket
import subprocess
import time
from contextlib import contextmanager

_PREFERENCES = {"marionette.port": 0, "network.dns.disabled": True}


def _until(found, what, seconds=120):
    deadline = time.monotonic() + seconds
    while not (value := found()):
        assert time.monotonic() < deadline, f"Still waiting for {what}"
        time.sleep(0.05)
    return value


class Firefox:
    def __init__(self, connection):
        self._stream = connection.makefile("rwb")
        self._read()
        self.call("NewSession")
        self.call("SetWindowRect", width=1366, height=860)

    def _read(self):
        size = b""
        while (byte := self._stream.read(1)) not in (b":", b""):
            size += byte
        return json.loads(self._stream.read(int(size)))

    def call(self, command, **arguments):
        message = json.dumps([0, 1, f"WebDriver:{command}", arguments]).encode()
        self._stream.write(b"%d:%s" % (len(message), message))
        self._stream.flush()
        _, _, error, result = self._read()
        assert not error, error
        return result.get("value", result)

    def value(self, expression):
        return self.call("ExecuteScript", script=f"return {expression}", args=[], sandbox=None)

    def wait(self, expression):
        return _until(lambda: self.value(expression), expression)

    def text(self, selector):
        return " ".join(self.value(f"document.querySelector({selector!r}).textContent").split())

    def _element(self, selector):
        return next(iter(self.call("FindElement", using="css selector", value=selector).values()))

    def click(self, selector):
        self.call("ElementClick", id=self._element(selector))

    def type(self, selector, keys):
        self.call("ElementSendKeys", id=self._element(selector), text=keys)


@contextmanager
def firefox(path, profile, **preferences):
    """A headless Firefox with a new `profile` folder. Write a preference's dots as ``__``."""
    chosen = _PREFERENCES | {name.replace("__", "."): v for name, v in preferences.items()}
    lines = (f"user_pref({json.dumps(name)}, {json.dumps(v)});\n" for name, v in chosen.items())
    (profile / "user.js").write_text("".join(lines))
    words = [path, "--headless", "--marionette", "--no-remote", "--profile", profile]
    with subprocess.Popen(words, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        try:
            told = profile / "MarionetteActivePort"
            port = int(_until(lambda: told.exists() and told.read_text(), "Firefox to start"))
            with socket.create_connection(("127.0.0.1", port), timeout=180) as connection:
                yield Firefox(connection)
        finally:
            process.terminate()
