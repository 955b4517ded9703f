"""The server: where it listens, whom it lets in, and how it stops."""

import gzip
import re
import signal
import socket
import sys
from contextlib import ExitStack, closing, nullcontext
from http.client import HTTPConnection
from types import SimpleNamespace
from unittest.mock import Mock
from urllib.parse import urlsplit

import psutil
import pytest
from tornado.httpclient import HTTPClientError

from dashboard.cli import main
from dashboard.hosts.server import names
from tests.browser.driver import serve
from tests.cramped_server import OPEN_FILES
from tests.socket_client import Client, run


def status(url, name):
    """The answer of the server at `url` to a browser that knows it by `name`."""
    parts = urlsplit(url)
    with closing(HTTPConnection(parts.netloc)) as connection:
        connection.request("GET", parts.path, headers={"Host": name, "Origin": f"http://{name}"})
        return connection.getresponse().status


def joins(url, origin):
    async def attempt():
        try:
            (await Client().open(url, origin=origin)).close()
        except HTTPClientError:
            return False
        return True

    return run(attempt())


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
def test_one_visitors_huge_job_or_bad_input_does_not_hold_up_another(tmp_path):
    async def lecture(server):
        hog, other = [await Client().open(server.url) for _ in range(2)]
        tract = {"tract_width": 1140, "tract_height": 1140, "cell": 0.3, "margin": 30}
        await hog.set(method="sausage", radius=19, count=10_000, **tract)
        assert "Exact surface" in hog.slots["progress"]
        await other.set(k=61)
        assert other.query == "method=dlpds&k=61"
        await hog.send({"act": "cancel"})
        assert "Cancelled" in hog.slots["progress"]
        piece = {"act": "load_lesson", "name": "x.toml", "piece": "/w==", "first": 1, "last": 1}
        await hog.send(piece)
        while "as UTF-8" not in hog.slots.get("messages", ""):
            await hog.frame()
        await other.set(k=62)
        assert other.query == "method=dlpds&k=62"
        assert not other.slots.get("messages")
        await hog.send({"act": "resume"})
        server.process.terminate()

    with serve(tmp_path / "log") as server:
        run(lecture(server))
        assert server.process.wait(60) == 0
        assert "Traceback" not in server.log()


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
def test_loopback_only_with_tight_origins_and_a_clean_stop(tmp_path):
    with serve(tmp_path / "log", "--origin", "class.test:80", "--origin", "lab.test:443") as server:
        sockets = psutil.Process(server.process.pid).net_connections()
        assert {s.laddr.ip for s in sockets if s.status == "LISTEN"} == {"127.0.0.1"}
        assert joins(server.url, server.url.rstrip("/"))
        assert joins(server.url, "http://class.test")
        assert joins(server.url, "https://lab.test")
        assert status(server.url, "lab.test") == status(server.url, "LOCALHOST:8000") == 200
        for path in ("", "ws", "static/js/bokeh.min.js"):
            assert status(server.url + path, "other.test") == 403
        assert status(server.url, "lab.test.other.test") == 403
        assert not joins(server.url, f"http://other.test:{urlsplit(server.url).port}")
        server.process.send_signal(signal.SIGINT)
        assert server.process.wait(60) == 0
        assert server.log().endswith("Stopped.\n")
        assert "Traceback" not in server.log()


@pytest.fixture(scope="module")
def cramped(tmp_path_factory):
    if sys.platform == "win32":
        pytest.skip("sets a POSIX limit")
    with serve(tmp_path_factory.mktemp("cramped") / "log", command=["tests.cramped_server"]) as it:
        yield it
        assert "Traceback" not in it.log()


def fetch(url, path, **headers):
    with closing(HTTPConnection(urlsplit(url).netloc, timeout=60)) as connection:
        connection.request("GET", f"/{path}", headers=headers)
        return connection.getresponse().read()


def test_a_visitor_who_comes_while_the_server_starts_is_answered(cramped):
    fetch(cramped.url, "")
    while "The early visitor got" not in cramped.log():
        assert cramped.process.poll() is None
        fetch(cramped.url, "favicon.ico")
    assert "The early visitor got 200" in cramped.log()


def test_a_class_connects_under_a_low_limit_on_open_files(cramped):
    address = "127.0.0.1", urlsplit(cramped.url).port
    with ExitStack() as connections:
        for _ in range(OPEN_FILES + 10):
            connections.enter_context(socket.create_connection(address))
        assert b"cwdlab" in fetch(cramped.url, "")
    assert "Too many open files" not in cramped.log()


def test_the_page_and_its_script_are_compressed_for_a_browser_that_asks(cramped):
    script = re.search(r'src="([^"]*bokeh\.min\.js[^"]*)"', fetch(cramped.url, "").decode())[1]
    for path in ("", script):
        packed = fetch(cramped.url, path, **{"Accept-Encoding": "gzip"})
        assert len(packed) < len(gzip.decompress(packed)) / 2
    assert gzip.decompress(packed) == fetch(cramped.url, script)


@pytest.mark.parametrize(
    ("route", "first"), [("198.51.100.7", "198.51.100.7"), (None, "203.0.113.1")]
)
def test_the_class_is_given_the_default_routes_address_first(monkeypatch, route, first):
    adapters = {"WSL": "203.0.113.1", "VirtualBox": "203.0.113.129", "Wi-Fi": "198.51.100.7"}
    entries = {n: [SimpleNamespace(family=socket.AF_INET, address=a)] for n, a in adapters.items()}
    # No real socket is made, and this one has no way to send.
    udp = Mock(spec=["connect", "getsockname"])
    udp.connect.side_effect = None if route else OSError("Network is unreachable")
    udp.getsockname.return_value = route, 50000
    monkeypatch.setattr(socket, "socket", make := Mock(return_value=nullcontext(udp)))
    monkeypatch.setattr(psutil, "net_if_addrs", lambda: entries)
    monkeypatch.setattr(psutil, "net_if_stats", lambda: dict.fromkeys(adapters, Mock(isup=True)))
    shared = names.names_for("0.0.0.0")[1]
    assert shared[0] == first
    assert set(shared) > set(adapters.values())
    make.assert_called_once_with(socket.AF_INET, socket.SOCK_DGRAM)


def test_a_busy_port_gets_advice(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert main(["--port", str(port), "--no-browser"]) == 2
    assert f"Port {port} is in use" in capsys.readouterr().err


def test_sharing_allows_this_computers_own_names_alone(monkeypatch):
    monkeypatch.setattr(names, "_own_addresses", lambda: ["192.0.2.7"])
    monkeypatch.setattr(socket, "gethostname", lambda: "Lectern")
    assert names.names_for("0.0.0.0")[1] == ["192.0.2.7", "lectern", "lectern.local"]
    assert names.names_for("192.0.2.7") == (["192.0.2.7"], ["192.0.2.7"])
    assert names.names_for("127.0.0.1")[1] == []


def test_a_wildcard_origin_is_refused(capsys):
    assert main(["--port", "0", "--no-browser", "--origin", "*"]) == 2
    assert "any web site" in capsys.readouterr().err
