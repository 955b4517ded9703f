"""A visitor with no browser: a real websocket to a Bokeh session, on loopback."""

import asyncio
import json
import re
from concurrent.futures import ThreadPoolExecutor

from tornado.httpclient import AsyncHTTPClient, HTTPRequest
from tornado.websocket import websocket_connect

from dashboard.hosts.server.running import FRAMES_A_RECEIPT, RECEIPT
from dashboard.hosts.server.sockets import PREFIX


def run(coroutine):
    """In a thread of its own, since Playwright may be running an event loop in this one."""
    with ThreadPoolExecutor(1) as pool:
        return pool.submit(asyncio.run, asyncio.wait_for(coroutine, 240)).result()


def show(slots, frame):
    """Bring `slots` up to date, as assets/js/slots.js does."""
    for name, content in frame["slots"].items():
        if isinstance(content, list):
            pieces = slots[name].split("<")
            for i, piece in content:
                pieces[i] = piece
            content = "<".join(pieces)
        slots[name] = content


class Client:
    """`slots` and `query` are what a browser would now show, over the `page` that it loaded."""

    def __init__(self):
        self.query, self.received = "", 0
        self._slots, self._unshown, self._serial = {}, [], 0
        self._unacknowledged = 0
        self._wanted = []

    @property
    def slots(self):
        """Put together only when asked for, since clients share the server's cores."""
        while self._unshown:
            show(self._slots, self._unshown.pop(0))
        return self._slots

    async def open(self, url, query="", origin=None, cookie=""):
        asked = {"request_timeout": 120, "headers": {"Cookie": f"cwdlab={cookie}"}}
        page = await AsyncHTTPClient().fetch(f"{url}?{query}", **asked)
        self.page = page.body.decode()
        token = re.search(r'"token":\s*"([^"]+)"', self.page)[1]
        headers = {"Origin": origin or url.rstrip("/")}
        request = HTTPRequest(f"{url.replace('http', 'ws')}ws", headers=headers)
        self._socket = await websocket_connect(
            request, subprotocols=["bokeh", token], max_message_size=1 << 26
        )
        # As a browser does. Otherwise each message waits 40 ms for an acknowledgement.
        self._socket.protocol.set_nodelay(True)
        # Bokeh's greeting, in three parts.
        for _ in range(3):
            await self._read()
        hello = {"session": None, "query": None, "token": cookie, "here": url}
        await self.send(**({"hello": hello} if cookie else {}))
        # This client keeps no files.
        for name in self._wanted:
            await self.send({"act": "file_lost", "with": [name], "unasked": True})
        return self

    async def _read(self):
        message = await self._socket.read_message()
        if message is None:
            raise ConnectionError("The server closed the connection.")
        self.received += len(message)
        return message

    async def _write(self, text):
        self._unacknowledged = 0
        await self._socket.write_message(PREFIX + text)

    async def frame(self):
        """Wait for the next frame, and return the number of the last message that it answers."""
        text, _, _ = (await self._read()).partition(b"\0")
        frame = json.loads(text)
        self._unshown.append({"slots": frame["slots"]})
        self.query = frame["window"]["query"]
        self._unacknowledged += 1
        if self._unacknowledged == FRAMES_A_RECEIPT:
            await self._write(RECEIPT)
        self._wanted += frame["stores"].get("wanted", [])
        return frame["answers"]

    async def send(self, *events, **more):
        """Send events, and wait for the frame that answers them."""
        self._serial += 1
        text = json.dumps({"serial": self._serial, "events": events, **more})
        await self._write(text)
        while await self.frame() != self._serial:
            pass

    async def set(self, **changes):
        await self.send({"set": {key: str(value) for key, value in changes.items()}})

    async def settle(self):
        """Wait until no job is left."""
        while "busy" in self.slots.get("progress", ""):
            await self.frame()
        return self

    def close(self):
        self._socket.close()
