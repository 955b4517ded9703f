"""The first page in headless Chromium: python -m tests.benchmarks.bench_page

Times are by the clock. A picture counts as painted when the browser has finished the frame in
which the last stroke on any canvas was made. A slider is moved in turn on today's page, on that of
an earlier release, which is taken from git, and on examples/panel_app.py, whose views are HoloViews
DynamicMaps. An error is one standard error.
"""

import itertools
import shutil
import subprocess
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path
from statistics import mean, median

import numpy as np
from playwright.sync_api import sync_playwright

from dashboard.session.exchange import Exchange
from dashboard.session.session import Session
from tests.benchmarks.measure import milliseconds, processor_time, ratio, report
from tests.browser.driver import ROOT, App, launch_browser, panel_serve, serve

RELEASE = "59ebe44"
STARTS = 3
MOVES = 25
WARM_UP = 5
"""The first moves after each start, which are not counted."""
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
    port1.onmessage = () => {
      waiting = false;
      watch.paints.push(performance.now());
      watch.onpaint?.();
    };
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
    """A page in a new profile, all of whose tabs watch for paints."""
    context = browser.new_context(viewport={"width": 1366, "height": 768})
    context.add_init_script(_WATCH)
    return context.new_page()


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
    return [median(taken[WARM_UP:]) for taken in times]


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
    with panel_serve(log, ROOT / "examples" / "panel_app.py") as server:
        page = window(browser)
        page.goto(server.url, timeout=120_000)
        yield server, page.get_by_role("slider").first
        page.context.close()


@contextmanager
def first_page(browser, log, source=ROOT):
    """Serve the code in the folder `source`, and yield its server and its slider for K."""
    with serve(log, cwd=source) as server:
        app = App(window(browser), server.url).open()
        yield server, app.control("k").get_by_role("slider")
        app.page.context.close()


def unpacked(commit, folder):
    """A new folder inside `folder`, with the files of a commit."""
    archive = folder / f"{commit}.zip"
    subprocess.run(["git", "archive", "--output", archive, commit], cwd=ROOT, check=True)
    shutil.unpack_archive(archive, folder / commit)
    return folder / commit


def timed_move(server, slider):
    """The milliseconds from an arrow key to the paint, and those of the server's processor time."""
    before = processor_time(server)
    slider.press("ArrowRight")
    to_paint = since_input(slider.page)
    return {"to paint": to_paint, "in server": 1000 * (processor_time(server) - before)}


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
    exchange, values = Exchange(Session()), itertools.count(40, 0.1)

    def move():
        exchange.session.handle([{"set": {"k": str(next(values))}}])
        exchange.frame()

    report(
        "Processor time to make a slider move's frame", milliseconds(move, 300), "ms", at_most=15
    )


def moves_in_turn(browser, folder, release):
    """Start the three pages anew, and return a `timed_move` of each, by its name, for each turn."""
    with (
        first_page(browser, folder / "log") as ours,
        first_page(browser, folder / "release-log", release) as earlier,
        yardstick(browser, folder / "yardstick-log") as theirs,
    ):
        pages = {"ours": ours, "earlier": earlier, "theirs": theirs}
        for _, slider in pages.values():
            since_input(slider.page)
        # A page that follows its near twin finds more in the processor's caches.
        orders = itertools.cycle([("ours", "earlier", "theirs"), ("earlier", "ours", "theirs")])
        turns = []
        for order in itertools.islice(orders, MOVES):
            turns.append({name: timed_move(*pages[name]) for name in order})
    return turns[WARM_UP:]


def moving(browser, folder):
    release = unpacked(RELEASE, folder)
    turns = []
    for _ in range(STARTS):
        turns += moves_in_turn(browser, folder, release)

    def times(what):
        return [[turn[name][what] for turn in turns] for name in ("ours", "earlier", "theirs")]

    ours, earlier, _ = times("in server")
    report("The whole server's processor time for a slider move", mean(ours), "ms", at_most=15)
    report(f"  {RELEASE}'s", mean(earlier), "ms")
    share, error = ratio(ours, earlier, np.mean)
    report("  ours, as a share of that", share, "times", at_most=0.7, error=error)

    ours, earlier, theirs = times("to paint")
    report("Slider to paint", median(ours), "ms", at_most=33)
    report(f"  {RELEASE}'s", median(earlier), "ms")
    report("Slider to paint, four HoloViews DynamicMaps", median(theirs), "ms")
    lead, error = ratio(theirs, ours, np.median)
    report("  ours is faster by", lead, "times", at_least=8, error=error)
    lead, error = ratio(theirs, earlier, np.median)
    report(f"  {RELEASE} is faster by", lead, "times", error=error)


def drags(browser, log):
    with serve(log) as server:
        app = App(window(browser), server.url)
        dragging(app, "", "100 logs")
        dragging(app, LARGE, "10,000 logs on 4 million cells")
        app.page.context.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright:
        chromium = launch_browser(playwright)
        starting(chromium, Path(scratch) / "log")
        moving(chromium, Path(scratch))
        drags(chromium, Path(scratch) / "log")
    redrawing()
