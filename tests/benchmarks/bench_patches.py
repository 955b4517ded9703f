"""What each patch of Bokeh gains, on Linux: python -m tests.benchmarks.bench_patches --help

A copy of the app is served in which a cookie names the patches to leave out. The first page is
opened once without each patch, and a few times with all, and their sliders are moved in a random
order. A gain is the time that leaving a patch out adds, as a share of the time with all patches.
Its standard error comes from doing all that several times over.
"""

import argparse
import random
import shutil
import tempfile
from pathlib import Path
from statistics import mean, median, stdev

import psutil
from playwright.sync_api import sync_playwright

import cwdcore as cwd
from tests.benchmarks.bench_page import WARM_UP, since_input, window
from tests.benchmarks.measure import processor_time, seconds_used
from tests.browser.driver import ROOT, App, launch_browser, serve

CONTROLS = 3
"""Pages with every patch. All others are compared with them, so their mean must be precise."""
SOCKET_PATCHES = ["nodelay", "cork"]
NEEDED_BY = {"_update_masked_indices": "index_data"}
"""A patch, and another that would draw wrongly without it."""

_SWITCHES = [
    (
        "assets/js/bokeh-internals.js",
        "  shortcuts[name] ??= 0;",
        "  if (without.includes(name)) return;",
    ),
    (
        "assets/js/bokeh-internals.js",
        "  if (plots) Object.defineProperty(",
        '  if (!without.includes("base_font_size"))',
    ),
    (
        "dashboard/hosts/server/sockets.py",
        "        handler.set_nodelay(True)",
        '        if "nodelay" in handler.get_cookie("without"): return opened(handler)',
    ),
    (
        "dashboard/hosts/server/sockets.py",
        "        _cork(handler, True)",
        '        if "cork" in handler.get_cookie("without"): return await send(handler, message)',
    ),
]
"""A file, the start of one of its lines, and a line to put before that."""

_BEFORE_THE_PAGE = """
if (location.protocol === "http:") {
  window.without = document.cookie.match(/without=([^;]*)/)[1].split("+");
}
// The address is written after the paint, and is much work that no patch touches.
history.replaceState = () => {};
"""
_MOVE = """async () => {
  const slider = document.querySelector(".cwd-k [type=range]");
  const start = performance.now();
  slider.stepUp();
  slider.dispatchEvent(new Event("input", {bubbles: true}));
  await new Promise((resume) => (watch.onpaint = resume));
  return performance.now() - start;
}"""


def copy_with_switches(folder):
    for package in ("assets", "cwdcore", "dashboard"):
        shutil.copytree(ROOT / package, folder / package)
    for name, line, switch in _SWITCHES:
        text = (folder / name).read_text(encoding="utf-8")
        assert text.count(line) == 1, f"{name} has changed: {line}"
        (folder / name).write_text(text.replace(line, f"{switch}\n{line}"), encoding="utf-8")


def pop_up(context):
    """A blank window with a process of its own. A tab behind another would seldom be painted."""
    with context.expect_page() as opened:
        context.pages[0].evaluate("open('about:blank', '_blank', 'popup,noopener')")
    return opened.value


def network_process(browser):
    found = browser.new_browser_cdp_session().send("SystemInfo.getProcessInfo")["processInfo"]
    return next(psutil.Process(each["id"]) for each in found if "Network" in each["type"])


class Trial:
    """The first page without some patches, which are joined by "+". Times are in milliseconds.

    Attributes
    ----------
    first_picture
        The processor time of the page's main thread until the plots are there.
    patched
        For each move, the processor time of what a patch can change: the page's main thread, the
        browser's network process and the server's event loop.
    drawing
        The same for the rest of the server.
    to_paint
        For each move, the time by the clock.
    """

    def __init__(self, context, server, without):
        self.without, self._server, self._page = without, server, pop_up(context)
        context.add_cookies([{"name": "without", "value": without, "url": server.url}])
        self._app = App(self._page, server.url)
        self._devtools = context.new_cdp_session(self._page)
        self._devtools.send("Performance.enable")
        # A scene of its own, which looks the same, so that no other page has filled the caches.
        limit = cwd.Scenario.of().method.limit + random.randrange(1, 10**6) * 1e-10
        self._page.goto(f"{server.url}?limit={limit}")
        since_input(self._page)
        self._app.settle()
        self.first_picture = 1000 * self._main_thread()
        self._network = network_process(context.browser)
        self.patched, self.drawing, self.to_paint = [], [], []

    def shortcuts(self):
        return self._page.evaluate("Object.keys(cwdlab.shortcuts)")

    def _main_thread(self):
        metrics = self._devtools.send("Performance.getMetrics")["metrics"]
        return next(metric["value"] for metric in metrics if metric["name"] == "ThreadTime")

    def _used(self):
        """The seconds of `patched` and of `drawing` so far."""
        loop = int(Path(f"/proc/{self._server.process.pid}/schedstat").read_text().split()[0]) / 1e9
        patched = self._main_thread() + seconds_used(self._network) + loop
        return patched, processor_time(self._server) - loop

    def move(self):
        before = self._used()
        self.to_paint.append(self._page.evaluate(_MOVE))
        # A plot that is laid out anew is painted a second time.
        self._page.wait_for_timeout(30)
        after = self._used()
        self.patched.append(1000 * (after[0] - before[0]))
        self.drawing.append(1000 * (after[1] - before[1]))

    def close(self):
        self._page.close()
        assert not self._app.errors, (self.without, self._app.errors)


def every_patch(context, server):
    trial = Trial(context, server, "")
    names = trial.shortcuts() + SOCKET_PATCHES
    trial.close()
    return [f"{name}+{NEEDED_BY[name]}" if name in NEEDED_BY else name for name in names]


def run_trials(context, server, patches, moves):
    """Closed trials: one without each of `patches`, and the controls."""
    names = [*patches, *[""] * CONTROLS]
    random.shuffle(names)
    trials = [Trial(context, server, without) for without in names]
    for _ in range(moves):
        random.shuffle(trials)
        for trial in trials:
            trial.move()
    for trial in trials:
        trial.close()
    return trials


def gains(trials, without):
    """The gains of a patch in one run of trials: on a move, the same by the clock, on the start."""
    trial = next(each for each in trials if each.without == without)
    controls = [each for each in trials if not each.without]
    patched = mean(mean(each.patched[WARM_UP:]) for each in controls)
    drawing = mean(mean(each.drawing[WARM_UP:]) for each in controls)
    to_paint = mean(median(each.to_paint[WARM_UP:]) for each in controls)
    first_picture = mean(each.first_picture for each in controls)
    return (
        (mean(trial.patched[WARM_UP:]) - patched) / (patched + drawing),
        median(trial.to_paint[WARM_UP:]) / to_paint - 1,
        trial.first_picture / first_picture - 1,
    )


def print_gains(runs, patches):
    print(f"{'Gain, %':<36}{'a move':>14}{'by the clock':>14}{'first picture':>14}")
    for without in patches:
        line = f"{without:<36}"
        for values in zip(*(gains(trials, without) for trials in runs), strict=True):
            error = stdev(values) / len(values) ** 0.5
            line += f"{100 * mean(values):7.1f} ± {100 * error:4.1f}"
        print(line)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("patches", nargs="*", help="which to time (default all); a+b is both")
    parser.add_argument("--runs", type=int, default=8, help="how often the pages are opened anew")
    parser.add_argument("--moves", type=int, default=25, help="of each slider, in each run")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright:
        folder, context = Path(scratch), window(launch_browser(playwright)).context
        context.add_init_script(_BEFORE_THE_PAGE)
        copy_with_switches(folder)
        with serve(folder / "log", "--workers", "0", cwd=folder) as server:
            # This also fills the browser's cache, so that all trials find the same there.
            known = every_patch(context, server)
            patches = args.patches or known
            runs = [run_trials(context, server, patches, args.moves) for _ in range(args.runs)]
    print_gains(runs, patches)


if __name__ == "__main__":
    main()
