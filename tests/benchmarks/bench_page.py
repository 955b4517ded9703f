"""The first page in headless Chromium: python -m tests.benchmarks.bench_page

Times are by the clock. A picture counts as painted when the browser has finished the frame in
which the last stroke on any canvas was made.
"""

import itertools
import socket
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path
from statistics import median

from playwright.sync_api import sync_playwright

from dashboard.visit.exchange import Exchange
from dashboard.visit.visit import Visit
from tests.benchmarks.measure import milliseconds, processor_time, report
from tests.browser.driver import App, launch_browser, serve

MOVES = 25
LARGE = "count=10000&tract_width=1000&tract_height=1000"
_WATCH = """
window.watch = {paints: [], input: 0};
for (const name of ["keydown", "pointerup"]) {
  addEventListener(name, () => (watch.input = performance.now()), true);
}
let waiting = false;
const restore = CanvasRenderingContext2D.prototype.restore;
CanvasRenderingContext2D.prototype.restore = function () {
  if (!waiting) {
    waiting = true;
    const {port1, port2} = new MessageChannel();
    port1.onmessage = () => { waiting = false; watch.paints.push(performance.now()); };
    port2.postMessage(0);
  }
  return restore.call(this);
};
"""
_QUIET = "watch.paints.at(-1) > watch.input && performance.now() - watch.paints.at(-1) > 600"
_DRAG = """async () => {
  const slider = document.querySelector(".cwd-k [type=range]");
  const fire = (name) => slider.dispatchEvent(new Event(name, {bubbles: true}));
  const [start, painted, frames] = [performance.now(), watch.paints.length, cwdlab.frames()];
  fire("pointerdown");
  while (performance.now() - start < 2000) {
    slider.value = 30 + (performance.now() - start) / 15;
    fire("input");
    await new Promise(requestAnimationFrame);
  }
  const redraws = Math.min(watch.paints.length - painted, cwdlab.frames() - frames);
  fire("pointerup");
  return redraws / 2;
}"""


def window(browser):
    page = browser.new_context(viewport={"width": 1366, "height": 768}).new_page()
    page.add_init_script(_WATCH)
    return page


def since_input(page):
    page.wait_for_function(_QUIET, polling=200)
    return page.evaluate("watch.paints.at(-1) - watch.input")


def slider_to_paint(*handles, keys=("ArrowRight", "ArrowRight")):
    """The median for each of two handles, moved in turn so that both meet the machine's pace."""
    times = [[] for _ in handles]
    for handle in handles:
        since_input(handle.page)
    for _ in range(MOVES):
        for handle, key, taken in zip(handles, keys, times, strict=True):
            handle.press(key)
            taken.append(since_input(handle.page))
    return [median(taken[5:]) for taken in times]


def first_picture(browser, url):
    """The clock's time at which a new visitor's four plots are painted."""
    page = window(browser)
    started = time.time()
    page.goto(url)
    since_input(page)
    painted = page.evaluate("(performance.timeOrigin + watch.paints.at(-1)) / 1000")
    page.context.close()
    return started, painted


@contextmanager
def yardstick(browser, log):
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = str(free.getsockname()[1])
    command = "panel", "serve", str(Path(__file__).with_name("dynamic_maps.py")), "--port", port
    origin = "--address", "localhost", "--allow-websocket-origin", f"localhost:{port}"
    with serve(log, *origin, command=command) as server:
        page = window(browser)
        page.goto(server.url, timeout=120_000)
        yield page.get_by_role("slider")
        page.context.close()


def starting(browser, log):
    cold, warm = [], []
    for _ in range(3):
        began = time.time()
        with serve(log) as server:
            cold.append(first_picture(browser, server.url)[1] - began)
            started, painted = first_picture(browser, server.url)
            warm.append(painted - started)
    report("cwdlab to first picture", median(cold), "s", at_most=4)
    report("A new visitor, with an empty browser cache", median(warm), "s", at_most=1.5)


def dragging(app, query, label):
    rates, lags = [], []
    for _ in range(3):
        app.open(query)
        rates.append(app.page.evaluate(_DRAG))
        app.page.wait_for_timeout(1000)
        app.settle()
        lags.append(since_input(app.page))
    small = not query
    report(f"{label}: redraws in a drag", median(rates), "/s", at_least=15 if small else None)
    report("  release to the final picture", median(lags), "ms", at_most=150 if small else None)


def redrawing():
    """A move from its event to its packed frame, in this process and with no connection."""
    exchange, values = Exchange(Visit()), itertools.count(40, 0.1)

    def move():
        exchange.visit.handle([{"set": {"k": str(next(values))}}])
        exchange.frame()

    report(
        "Processor time to make a slider move's frame", milliseconds(move, 300), "ms", at_most=15
    )


def moving(browser, log):
    with serve(log) as server:
        app = App(window(browser), server.url).open()
        with yardstick(browser, log.with_name("yardstick")) as their_slider:
            before = processor_time(server)
            ours, theirs = slider_to_paint(app.control("k").get_by_role("slider"), their_slider)
            used = 1000 * (processor_time(server) - before) / MOVES
        report("The whole server's processor time for a slider move", used, "ms", at_most=15)
        report("Slider to paint", ours, "ms", at_most=33)
        report("Slider to paint, four HoloViews DynamicMaps", theirs, "ms")
        report("  ours is faster by", theirs / ours, "times", at_least=6)
        dragging(app, "", "100 logs")
        dragging(app, LARGE, "10,000 logs on 4 million cells")
        app.page.context.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        chromium = launch_browser(playwright)
        starting(chromium, Path(folder) / "log")
        moving(chromium, Path(folder) / "log")
    redrawing()
