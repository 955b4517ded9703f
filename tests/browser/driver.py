"""Start the app and use it as a person would. Shared by tests, benchmarks and the recorder."""

import re
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

ROOT = Path(__file__).parents[2]
FLAGS = (
    "--disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync"
)


def launch_browser(playwright, path=None):
    path = path or shutil.which("chromium")
    return playwright.chromium.launch(executable_path=path, args=FLAGS.split())


@dataclass
class Server:
    url: str
    process: subprocess.Popen
    path: Path

    def log(self):
        return self.path.read_text(encoding="utf-8", errors="replace")


@contextmanager
def serve(log, *flags, command=("dashboard", "--no-browser", "--port", "0"), cwd=ROOT):
    """Run `python -m COMMAND` on loopback until the block ends, with its output in `log`."""
    with Path(log).open("w") as output:
        words = [sys.executable, "-m", *command, *flags]
        process = subprocess.Popen(words, stdout=output, stderr=subprocess.STDOUT, cwd=cwd)
    server = Server("", process, Path(log))
    try:
        deadline = time.monotonic() + 120
        while not (found := re.search(r"http://localhost:\d+/\w*", server.log())):
            assert process.poll() is None, server.log()
            assert time.monotonic() < deadline, server.log()
            time.sleep(0.02)
        server.url = found[0]
        yield server
    finally:
        # `panel serve --num-procs` leaves its children running.
        children = psutil.Process(process.pid).children() if process.poll() is None else []
        process.terminate()
        try:
            process.wait(20)
        finally:
            for each in (process, *children):
                with suppress(psutil.NoSuchProcess):
                    each.kill()


def panel_serve(log, file):
    """As `serve`, for ``panel serve FILE``."""
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = str(free.getsockname()[1])
    origin = "--address", "localhost", "--allow-websocket-origin", f"localhost:{port}"
    return serve(log, *origin, command=("panel", "serve", str(file), "--port", port))


_AT = """([name, x, y]) => {
  const view = Bokeh.index.get_by_id(document.querySelector(`.cwd-${name} .plot`).dataset.root);
  const plot = view.frame ? view : view.views.query_one((v) => v.frame && v.canvas_view);
  const box = plot.el.getBoundingClientRect();
  return [box.left + plot.frame.x_scale.compute(x), box.top + plot.frame.y_scale.compute(y)];
}"""
_SETTLED = """() => window.cwdlab?.idle() && !document.querySelector('.busy')
  && [...document.querySelectorAll('.plot[data-root]:not([data-root=""])')].every(
       (plot) => !plot.querySelector('.stale')
         && Bokeh.index.get_by_id(plot.dataset.root)?.has_finished())"""


class App:
    """One visitor's window. Each action waits until the page has caught up."""

    def __init__(self, page, url):
        self.page, self.url, self.errors = page, url, []
        page.set_default_timeout(60_000)
        page.on("pageerror", lambda error: self.errors.append(str(error)))
        page.on("console", lambda said: said.type == "error" and self.errors.append(said.text))

    def open(self, query=""):
        self.page.goto(f"{self.url}?{query}" if query else self.url)
        return self.settle()

    def settle(self):
        self.page.wait_for_function(_SETTLED)
        self.page.evaluate(
            "new Promise((r) => requestAnimationFrame(() => requestAnimationFrame(r)))"
        )
        return self

    def control(self, key):
        """The control of a setting, unfolded if need be."""
        found = self.page.locator(f".control[data-id='{key}']").first
        return self._unfolded(found)

    def _unfolded(self, element):
        """Open the folds and the menu that `element` is in, as a person would."""
        closed = element.locator("xpath=ancestor::details[not(@open)]/summary")
        while closed.count():
            closed.first.click()
            self.settle()
        return element

    def more(self):
        """Open More."""
        self._unfolded(self.page.locator("details.more > div"))
        return self

    def set(self, key, value):
        """Type a number, pick from a menu or tabs, or tick a box."""
        control = self.control(key)
        if isinstance(value, bool):
            control.locator("[type=checkbox]").set_checked(value)
        elif control.locator("select").count():
            control.locator("select").select_option(value)
        elif control.locator(".tabs").count():
            control.locator(f"[data-set*='\"{value}\"']").click()
        else:
            box = control.locator("[type=text]")
            box.fill(str(value))
            box.press("Enter")
        return self.settle()

    def drag(self, key, share, release=True, steps=6):
        """Drag a slider's handle to a share of its track."""
        slider = self.control(key).locator("[type=range]")
        slider.scroll_into_view_if_needed()
        box = slider.bounding_box()
        now = slider.evaluate("(s) => (s.value - s.min) / (s.max - s.min)")
        y = box["y"] + box["height"] / 2
        self.page.mouse.move(box["x"] + 8 + now * (box["width"] - 16), y)
        self.page.mouse.down()
        self.page.mouse.move(box["x"] + 8 + share * (box["width"] - 16), y, steps=steps)
        if release:
            self.page.mouse.up()
        return self.settle()

    def press(self, name):
        """Click the button or link with exactly that name, in a menu or a fold if need be."""

        def named(hidden):
            how = {"name": name, "exact": True, "include_hidden": hidden}
            return self.page.get_by_role("button", **how).or_(self.page.get_by_role("link", **how))

        named(hidden=True).first.wait_for(state="attached")
        if not named(hidden=False).count():
            self._unfolded(named(hidden=True).first)
        named(hidden=False).first.click()
        return self.settle()

    def picture(self, card, ending="png"):
        """Save a view from the Share menu, and return the file's bytes."""
        self.page.locator(".menu[data-id=share] > summary").click()
        with self.page.expect_download() as saved:
            self.page.locator(f".pictures [data-card='{card}'][data-ending={ending}]").click()
        return Path(saved.value.path()).read_bytes()

    def pixel(self, chart, x, y):
        """Where a point of a chart's data is in the window."""
        return self.page.evaluate(_AT, [chart, x, y])

    def tap(self, chart, x, y):
        """Click a point of a chart's data."""
        self.page.mouse.click(*self.pixel(chart, x, y))
        return self.settle()

    def handle(self, action):
        """The handle on a plot that calls ``on_<action>``."""
        return self.page.locator(f".handle[data-handle='{action}']").first

    def middle(self, action):
        """Where a handle is in the window."""
        box = self.handle(action).bounding_box()
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    def pull(self, start, by, release=True):
        """Drag with the mouse from a place in the window, by some pixels."""
        self.page.mouse.move(*start)
        self.page.mouse.down()
        self.page.mouse.move(start[0] + by[0], start[1] + by[1], steps=4)
        if release:
            self.page.mouse.up()
        return self.settle()

    def swipe(self, *fingers):
        """Touch and move. Each finger is a place in the window, and the pixels that it moves by."""
        screen = self.page.context.new_cdp_session(self.page)
        for step in range(5):
            points = [
                {"x": x + dx * step / 4, "y": y + dy * step / 4, "id": finger}
                for finger, ((x, y), (dx, dy)) in enumerate(fingers)
            ]
            kind = "touchMove" if step else "touchStart"
            screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
        screen.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
        screen.detach()
        return self.settle().settle()

    def keys(self, *keys):
        """Press keys, one after another."""
        for key in keys:
            self.page.keyboard.press(key)
            self.settle()
        return self

    def upload(self, action, file):
        """Pick a file: a path, or Playwright's dict of name, mimeType and buffer."""
        seen = self.page.evaluate("cwdlab.frames()")
        self.page.locator(f"[data-upload={action}]").first.set_input_files(file)
        self.page.wait_for_function(f"cwdlab.frames() > {seen}")
        return self.settle()

    def download(self, name):
        """Press a button, and return the bytes of the file that it saves."""
        with self.page.expect_download() as saved:
            self.press(name)
        return Path(saved.value.path()).read_bytes()

    def text(self, selector="#main"):
        return " ".join(self.page.locator(selector).first.text_content().split())

    def stat(self, label):
        """The value of a headline figure."""
        return self.text(f"[data-stat='{label}'] .value")

    def query(self):
        """The settings in the address."""
        return self.page.evaluate("Object.fromEntries(new URLSearchParams(location.search))")

    def scrolls(self):
        """Whether the window or its main area has more than it shows."""
        return self.page.evaluate(
            "[document.documentElement, document.getElementById('main')].some((e) =>"
            " e.scrollHeight > e.clientHeight + 1 || e.scrollWidth > e.clientWidth + 1)"
        )
