"""A plain web host on loopback, for a built site. It knows only the types of pages and scripts."""

import gzip
import re
import threading
from contextlib import contextmanager
from dataclasses import dataclass, field
from email.utils import parsedate_to_datetime
from functools import lru_cache
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import unquote, urlsplit

PREFIX = "/~a teacher/forestry/"
_TYPES = {".html": "text/html; charset=utf-8", ".js": "text/javascript"}


@dataclass
class Host:
    """`sent` holds the method, address and bytes of each reply. `held` paths wait for `release`.

    With `pretty_urls` it acts as Cloudflare Pages does: it redirects a page to its name without
    ".html", and answers for a missing file with the index page. With `dated` it validates by
    Last-Modified, in place of an ETag.
    """

    folder: Path
    url: str = ""
    sent: list = field(default_factory=list)
    down: bool = False
    held: str = ""
    pretty_urls: bool = False
    dated: bool = False
    types: dict = field(default_factory=_TYPES.copy)
    release: threading.Event = field(default_factory=threading.Event)

    def log(self):
        return ""


@lru_cache(maxsize=16)
def _zipped(content):
    return gzip.compress(content, 6)


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        host = self.server.host
        if host.down:
            return
        path = unquote(urlsplit(self.path).path)
        if host.held and host.held in path:
            host.release.wait(120)
        file = host.folder / (path.removeprefix(PREFIX) or "index.html")
        if host.pretty_urls and path.endswith(".html"):
            return self._redirect(re.sub(r"(index)?\.html", "", self.path))
        if host.pretty_urls and not file.is_file():
            page = file.with_name(f"{file.name}.html")
            file = page if page.is_file() else host.folder / "index.html"
        if not path.startswith(PREFIX) or ".." in path or not file.is_file():
            return self.send_error(404)
        content, stamp = file.read_bytes(), f'"{file.stat().st_mtime_ns}"'
        same, text = self.headers["If-None-Match"] == stamp, file.suffix in _TYPES
        validator, modified = ("ETag", stamp), int(file.stat().st_mtime)
        if host.dated:
            validator = "Last-Modified", self.date_time_string(modified)
            since = self.headers["If-Modified-Since"]
            same = bool(since) and modified <= parsedate_to_datetime(since).timestamp()
        content = b"" if same else _zipped(content) if text else content
        self.send_response(304 if same else 200)
        self.send_header("Content-Type", host.types.get(file.suffix, "application/octet-stream"))
        self.send_header(*validator)
        # As GitHub Pages does.
        self.send_header("Cache-Control", "max-age=600")
        if not same:
            self.send_header("Content-Length", str(len(content)))
            if text:
                self.send_header("Content-Encoding", "gzip")
        self.end_headers()
        host.sent.append((self.command, self.path, len(content)))
        self.wfile.write(content)

    def _redirect(self, address):
        self.send_response(308)
        self.send_header("Location", address)
        self.end_headers()

    def log_message(self, *arguments):
        pass


@contextmanager
def publish(folder):
    """Serve `folder` under a sub-path until the block ends."""
    with ThreadingHTTPServer(("127.0.0.1", 0), _Handler) as server:
        url = f"http://localhost:{server.server_port}{PREFIX.replace(' ', '%20')}"
        server.host = Host(Path(folder), url)
        server.handle_error = lambda *closed_by_the_browser: None
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield server.host
        finally:
            server.host.release.set()
            server.shutdown()
