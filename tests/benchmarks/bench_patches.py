"""What each shortcut into BokehJS gains: python -m tests.benchmarks.bench_patches --help

A copy of the app is served whose pages can leave shortcuts out. The first page is opened once
without each, and a few times with all. All these load at once, and move their sliders at once, so
that they meet the same pace of the machine.

A gain is the processor time that leaving a shortcut out adds to the page's main thread. For a move,
it is a share of the time of that thread and the server together. Its standard error comes from
opening all the pages several times over.
"""

import argparse
import itertools
import random
import shutil
import tempfile
from contextlib import ExitStack
from pathlib import Path
from statistics import mean, stdev

import numpy as np
from playwright.sync_api import sync_playwright

import cwdcore as cwd
from tests.benchmarks.bench_page import WARM_UP, since_input, window
from tests.benchmarks.measure import processor_time
from tests.browser.driver import ROOT, App, launch_browser, serve

SERVERS = 4
"""With one, the pages would spend most of the run waiting for it."""
CONTROLS = 4
"""Pages with every shortcut. All others are compared with them, so their mean must be precise."""

_REPLACING = "function replaceMethod(owner, name, make) {"
_SWITCH = "if (without.includes(name)) return;"
# The address is written after the paint, and is much work that no shortcut touches.
_KEEP_ADDRESS = "history.replaceState = () => {};"
_START_MOVING = """(moves) => {
  const slider = document.querySelector(".cwd-k [type=range]");
  window.moved = (async () => {
    for (let move = 0; move < moves; move++) {
      slider.stepUp();
      slider.dispatchEvent(new Event("input", {bubbles: true}));
      await new Promise((resume) => (watch.onpaint = resume));
      // A plot that is laid out anew is painted a second time.
      await new Promise((resume) => setTimeout(resume, 30));
    }
  })();
}"""


def copy_with_switches(folder):
    for package in ("assets", "cwdcore", "dashboard"):
        shutil.copytree(ROOT / package, folder / package)
    script = folder / "assets/js/bokeh-internals.js"
    text = script.read_text(encoding="utf-8")
    assert _REPLACING in text, f"{script.name} has changed"
    script.write_text(text.replace(_REPLACING, _REPLACING + _SWITCH), encoding="utf-8")


def pop_up(context):
    """A blank window with a process of its own. A tab behind another would seldom be painted."""
    with context.expect_page() as opened:
        context.pages[0].evaluate("open('about:blank', '_blank', 'popup,noopener')")
    return opened.value


class Trial:
    """A window for the first page without some shortcuts, which are joined by "+"."""

    def __init__(self, context, server, without):
        self.without, self.app = without, App(pop_up(context), server.url)
        self.page = self.app.page
        self.page.set_default_timeout(300_000)
        self.page.add_init_script(f"window.without = {without.split('+')}; {_KEEP_ADDRESS}")
        self._devtools = context.new_cdp_session(self.page)
        self._devtools.send("Performance.enable")

    def start_loading(self):
        # A scene of its own, which looks the same, so that no other page has filled the caches.
        limit = cwd.Scenario.of().method.limit + random.randrange(1, 10**6) * 1e-10
        self.page.goto(f"{self.app.url}?limit={limit}", wait_until="commit")

    def seconds_used(self):
        """The processor time of the page's main thread so far."""
        metrics = self._devtools.send("Performance.getMetrics")["metrics"]
        return next(metric["value"] for metric in metrics if metric["name"] == "ThreadTime")

    def close(self):
        self.page.close()
        assert not self.app.errors, (self.without, self.app.errors)


def load_all(trials):
    """Open the first page in each, and return the seconds that each one's main thread took."""
    for trial in trials:
        trial.start_loading()
    for trial in trials:
        since_input(trial.page)
        trial.app.settle()
    return np.array([trial.seconds_used() for trial in trials])


def move_all(trials, moves):
    """Move each one's slider, and return the seconds that each one's main thread took."""
    before = np.array([trial.seconds_used() for trial in trials])
    for trial in trials:
        trial.page.evaluate(_START_MOVING, moves)
    for trial in trials:
        trial.page.evaluate("moved")
    return np.array([trial.seconds_used() for trial in trials]) - before


def every_shortcut(context, server):
    trial = Trial(context, server, "")
    load_all([trial])
    names = trial.page.evaluate("Object.keys(cwdlab.shortcuts)")
    trial.close()
    return names


def gains(context, servers, shortcuts, moves):
    """One run: for each shortcut, the shares that it gains of a move and of the first picture."""
    names = [*shortcuts, *[""] * CONTROLS]
    random.shuffle(names)
    trials = [Trial(context, *pair) for pair in zip(itertools.cycle(servers), names, strict=False)]
    loading = load_all(trials)
    move_all(trials, WARM_UP)
    before = sum(map(processor_time, servers))
    moving = move_all(trials, moves)
    in_server = (sum(map(processor_time, servers)) - before) / len(trials)
    for trial in trials:
        trial.close()
    controls = [not name for name in names]
    on_a_move = (moving - moving[controls].mean()) / (moving[controls].mean() + in_server)
    at_the_start = loading / loading[controls].mean() - 1
    return dict(zip(names, zip(on_a_move, at_the_start, strict=True), strict=True))


def print_gains(runs, shortcuts):
    print(f"{'Gain, %':<36}{'a move':>14}{'first picture':>14}")
    for without in shortcuts:
        line = f"{without:<36}"
        for values in zip(*(run[without] for run in runs), strict=True):
            error = stdev(values) / len(values) ** 0.5
            line += f"{100 * mean(values):7.1f} ± {100 * error:4.1f}"
        print(line)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("shortcuts", nargs="*", help="which to time (default all); a+b is both")
    parser.add_argument("--runs", type=int, default=4, help="how often the pages are opened anew")
    parser.add_argument("--moves", type=int, default=50, help="of each slider, in each run")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright:
        folder, context = Path(scratch), window(launch_browser(playwright)).context
        copy_with_switches(folder)
        with ExitStack() as stack:
            servers = [
                stack.enter_context(serve(folder / f"log-{number}", "--workers", "0", cwd=folder))
                for number in range(SERVERS)
            ]
            # This also fills the browser's cache, so that all trials find the same there.
            for server in servers:
                known = every_shortcut(context, server)
            shortcuts = args.shortcuts or known
            runs = [gains(context, servers, shortcuts, args.moves) for _ in range(args.runs)]
    print_gains(runs, shortcuts)


if __name__ == "__main__":
    main()
