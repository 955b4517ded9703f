"""A visitor with no browser: Bokeh's protocol over a real websocket, on loopback."""

import asyncio
import json
import re
from concurrent.futures import ThreadPoolExecutor

from tornado.httpclient import AsyncHTTPClient, HTTPRequest
from tornado.websocket import websocket_connect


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
        await self._read()
        await self._write("PULL-DOC-REQ", {})
        roots = (await self._read())[1]["doc"]["roots"]
        self._wire = next(root["id"] for root in roots if root["name"].endswith("CwdlabWire"))
        hello = {"visit": None, "query": None, "token": cookie, "here": url}
        await self.send(**({"hello": hello} if cookie else {}))
        return self

    async def _write(self, kind, content):
        for part in ({"msgid": str(self._serial), "msgtype": kind}, {}, content):
            await self._socket.write_message(json.dumps(part))

    async def _part(self):
        part = await self._socket.read_message()
        if part is None:
            raise ConnectionError("The server closed the connection.")
        self.received += len(part)
        return part

    async def _read(self):
        header, _, content = [json.loads(await self._part()) for _ in range(3)]
        for _ in range(2 * header.get("num_buffers", 0)):
            await self._part()
        return header["msgtype"], content

    async def frame(self):
        """Wait for the next frame, and return the number of the last message that it answers."""
        while True:
            kind, content = await self._read()
            assert kind != "ERROR", content
            for event in content.get("events", ()):
                if event.get("attr") == "down":
                    frame = json.loads(event["new"][0])
                    self._unshown.append({"slots": frame["slots"]})
                    self.query = frame["window"]["query"]
                    return frame["answers"]

    async def send(self, *events, **more):
        """Send events, and wait for the frame that answers them."""
        self._serial += 1
        text = json.dumps({"serial": self._serial, "events": events, **more})
        change = {"kind": "ModelChanged", "model": {"id": self._wire}, "attr": "up", "new": text}
        await self._write("PATCH-DOC", {"events": [change]})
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
