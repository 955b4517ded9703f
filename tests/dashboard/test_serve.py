"""The server: where it listens, whom it lets in, and how it stops."""

import asyncio
import re
import signal
import socket
import sys
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import urlsplit
from urllib.request import ProxyHandler, build_opener

import psutil
import pytest
from tornado.httpclient import HTTPClientError, HTTPRequest
from tornado.websocket import websocket_connect

from dashboard.cli import main
from dashboard.commands import serve as command
from tests.browser.driver import serve


async def _joins(url, origin):
    page = build_opener(ProxyHandler({})).open(url).read().decode()
    token = re.search(r'"token":\s*"([^"]+)"', page)[1]
    request = HTTPRequest(f"{url.replace('http', 'ws')}ws", headers={"Origin": origin})
    try:
        connection = await websocket_connect(request, subprotocols=["bokeh", token])
    except HTTPClientError:
        return False
    connection.close()
    return True


def joins(url, origin):
    """In a thread of its own, since Playwright may be running an event loop in this one."""
    with ThreadPoolExecutor(1) as pool:
        return pool.submit(asyncio.run, _joins(url, origin)).result()


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
def test_loopback_only_with_tight_origins_and_a_clean_stop(tmp_path):
    with serve(tmp_path / "log", "--origin", "class.test:80") as server:
        sockets = psutil.Process(server.process.pid).net_connections()
        assert {s.laddr.ip for s in sockets if s.status == "LISTEN"} == {"127.0.0.1"}
        assert joins(server.url, server.url.rstrip("/"))
        assert joins(server.url, "http://class.test")
        assert not joins(server.url, f"http://other.test:{urlsplit(server.url).port}")
        server.process.send_signal(signal.SIGINT)
        assert server.process.wait(60) == 0
        assert server.log().endswith("Stopped.\n")
        assert "Traceback" not in server.log()


def test_a_busy_port_gets_advice(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert main(["--port", str(port), "--no-browser"]) == 2
    assert f"Port {port} is in use" in capsys.readouterr().err


def test_sharing_allows_this_computers_own_names_alone(monkeypatch):
    monkeypatch.setattr(command, "_own_addresses", lambda: ["192.0.2.7"])
    monkeypatch.setattr(socket, "gethostname", lambda: "Lectern")
    assert command.names_for("0.0.0.0")[1] == ["192.0.2.7", "lectern", "lectern.local"]
    assert command.names_for("192.0.2.7") == (["192.0.2.7"], ["192.0.2.7"])
    assert command.names_for("127.0.0.1")[1] == []


def test_a_wildcard_origin_is_refused(capsys):
    assert main(["--port", "0", "--no-browser", "--origin", "*"]) == 2
    assert "any web site" in capsys.readouterr().err
