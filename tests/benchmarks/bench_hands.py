"""Dragging a log in headless Chromium: python -m tests.benchmarks.bench_hands

A copy of the log and its zone is moved in the pointer's own event, so it is painted with the next
frame if that event takes less than a frame.
"""

import itertools
import tempfile
from pathlib import Path
from statistics import median

from playwright.sync_api import sync_playwright

import cwdcore as cwd
from dashboard.session.exchange import Exchange
from dashboard.session.session import Session
from tests.benchmarks.bench_page import slider_to_paint, window
from tests.benchmarks.measure import milliseconds, report
from tests.browser.driver import App, launch_browser, serve

_FOLLOW = """async ([x, y]) => {
  const holder = document.querySelector(".cwd-surface .plot");
  const fire = (name, at) => holder.dispatchEvent(new PointerEvent(name,
    {bubbles: true, isPrimary: true, pointerId: 1, clientX: x + at, clientY: y}));
  const copy = () => holder.querySelector(".following")?.innerHTML;
  const [times, start, frames] = [[], performance.now(), cwdlab.frames()];
  let late = 0;
  fire("pointerdown", 0);
  for (let step = 5; performance.now() - start < 2000; step++) {
    const [before, began] = [copy(), performance.now()];
    fire("pointermove", 5 + step % 60);
    times.push(performance.now() - began);
    late += copy() === before;
    await new Promise(requestAnimationFrame);
  }
  const redraws = (cwdlab.frames() - frames) / 2;
  fire("pointerup", 0);
  return {times, late, redraws};
}"""


def in_the_browser(app):
    logs = cwd.Scenario.of().stems
    drag = app.open().page.evaluate(_FOLLOW, app.pixel("surface", logs.x[0], logs.y[0]))
    report("Pointer to the log and its zone moved", median(drag["times"]), "ms", at_most=2)
    report("  at the slowest", max(drag["times"]), "ms", at_most=16)
    report("  moves that they did not follow at once", drag["late"], "", at_most=0)
    report("Redraws while a log is dragged", drag["redraws"], "/s", at_least=15)
    handles = app.open().control("k").get_by_role("slider"), app.handle("move_chosen")
    handles[0].press("ArrowRight")
    slider, log = slider_to_paint(*handles, keys=("ArrowRight", "Shift+ArrowRight"))
    report("A log's move to paint", log, "ms", at_most=33)
    report("  as a share of a slider's", log / slider, "times", at_most=1.15)


def in_this_process():
    def timed(event):
        exchange, values = Exchange(Session()), itertools.count(40, 0.1)

        def move():
            exchange.session.handle([{**event(next(values)), "dragging": True}])
            exchange.frame()

        return milliseconds(move, 300)

    slider = timed(lambda k: {"set": {"k": str(k)}})
    log = timed(lambda x: {"act": "move_stem", "with": [0, x, 50]})
    report("Processor time to make a dragged log's frame", log, "ms", at_most=15)
    report("  as a share of a slider's", log / slider, "times", at_most=1.15)


if __name__ == "__main__":
    with (
        tempfile.TemporaryDirectory() as folder,
        sync_playwright() as playwright,
        serve(Path(folder) / "log") as server,
    ):
        in_the_browser(App(window(launch_browser(playwright)), server.url))
    in_this_process()
