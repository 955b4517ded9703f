"""What each shortcut into BokehJS gains: python -m tests.benchmarks.bench_patches --help

A copy of the app is served whose pages can leave shortcuts out. The first page is opened once
without each, and a few times with all, and their sliders are moved in a random order. A gain is
the processor time that leaving a shortcut out adds to the page's main thread. For a move, it is
given as a share of the time of that thread and the server. Its standard error comes from opening
all the pages several times over.
"""

import argparse
import random
import shutil
import tempfile
from pathlib import Path
from statistics import mean, stdev

from playwright.sync_api import sync_playwright

import cwdcore as cwd
from tests.benchmarks.bench_page import WARM_UP, since_input, window
from tests.benchmarks.measure import processor_time
from tests.browser.driver import ROOT, App, launch_browser, serve

CONTROLS = 3
"""Pages with every shortcut. All others are compared with them, so their mean must be precise."""
NEEDED_BY = {"_update_masked_indices": "index_data"}
"""A shortcut, and another that would draw wrongly without it."""

_SWITCHES = {
    "  shortcuts[name] ??= 0;": "  if (without.includes(name)) return;",
    "  if (plots) Object.defineProperty(": '  if (!without.includes("base_font_size"))',
}
"""The start of a line of bokeh-internals.js, and a line to put before it."""
# The address is written after the paint, and is much work that no shortcut touches.
_KEEP_ADDRESS = "history.replaceState = () => {};"
_MOVE = """() => {
  const slider = document.querySelector(".cwd-k [type=range]");
  slider.stepUp();
  slider.dispatchEvent(new Event("input", {bubbles: true}));
  return new Promise((resume) => (watch.onpaint = resume));
}"""


def copy_with_switches(folder):
    for package in ("assets", "cwdcore", "dashboard"):
        shutil.copytree(ROOT / package, folder / package)
    script = folder / "assets/js/bokeh-internals.js"
    text = script.read_text(encoding="utf-8")
    for line, switch in _SWITCHES.items():
        assert text.count(line) == 1, f"{script.name} has changed: {line}"
        text = text.replace(line, f"{switch}\n{line}")
    script.write_text(text, encoding="utf-8")


def pop_up(context):
    """A blank window with a process of its own. A tab behind another would seldom be painted."""
    with context.expect_page() as opened:
        context.pages[0].evaluate("open('about:blank', '_blank', 'popup,noopener')")
    return opened.value


class Trial:
    """The first page without some shortcuts, which are joined by "+".

    Attributes
    ----------
    first_picture
        The seconds of processor time that the page's main thread took to show the plots.
    in_page, in_server
        The same for each move, and the server's.
    """

    def __init__(self, context, server, without):
        self.without, self._server, self._page = without, server, pop_up(context)
        self._page.add_init_script(f"window.without = {without.split('+')}; {_KEEP_ADDRESS}")
        self._app = App(self._page, server.url)
        self._devtools = context.new_cdp_session(self._page)
        self._devtools.send("Performance.enable")
        # A scene of its own, which looks the same, so that no other page has filled the caches.
        limit = cwd.Scenario.of().method.limit + random.randrange(1, 10**6) * 1e-10
        self._page.goto(f"{server.url}?limit={limit}")
        since_input(self._page)
        self._app.settle()
        self.first_picture = self._main_thread()
        self.in_page, self.in_server = [], []

    def shortcuts(self):
        return self._page.evaluate("Object.keys(cwdlab.shortcuts)")

    def _main_thread(self):
        metrics = self._devtools.send("Performance.getMetrics")["metrics"]
        return next(metric["value"] for metric in metrics if metric["name"] == "ThreadTime")

    def move(self):
        page_before, server_before = self._main_thread(), processor_time(self._server)
        self._page.evaluate(_MOVE)
        # A plot that is laid out anew is painted a second time.
        self._page.wait_for_timeout(30)
        self.in_page.append(self._main_thread() - page_before)
        self.in_server.append(processor_time(self._server) - server_before)

    def close(self):
        self._page.close()
        assert not self._app.errors, (self.without, self._app.errors)


def every_shortcut(context, server):
    trial = Trial(context, server, "")
    names = trial.shortcuts()
    trial.close()
    return [f"{name}+{NEEDED_BY[name]}" if name in NEEDED_BY else name for name in names]


def run_trials(context, server, shortcuts, moves):
    """Closed trials: one without each of `shortcuts`, and the controls."""
    names = [*shortcuts, *[""] * CONTROLS]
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
    """The shares of a move and of the first picture that a shortcut gained in one run."""
    trial = next(each for each in trials if each.without == without)
    controls = [each for each in trials if not each.without]
    in_page = mean(mean(each.in_page[WARM_UP:]) for each in controls)
    in_server = mean(mean(each.in_server[WARM_UP:]) for each in controls)
    first_picture = mean(each.first_picture for each in controls)
    return (
        (mean(trial.in_page[WARM_UP:]) - in_page) / (in_page + in_server),
        trial.first_picture / first_picture - 1,
    )


def print_gains(runs, shortcuts):
    print(f"{'Gain, %':<36}{'a move':>14}{'first picture':>14}")
    for without in shortcuts:
        line = f"{without:<36}"
        for values in zip(*(gains(trials, without) for trials in runs), strict=True):
            error = stdev(values) / len(values) ** 0.5
            line += f"{100 * mean(values):7.1f} ± {100 * error:4.1f}"
        print(line)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("shortcuts", nargs="*", help="which to time (default all); a+b is both")
    parser.add_argument("--runs", type=int, default=8, help="how often the pages are opened anew")
    parser.add_argument("--moves", type=int, default=25, help="of each slider, in each run")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright:
        folder, context = Path(scratch), window(launch_browser(playwright)).context
        copy_with_switches(folder)
        with serve(folder / "log", "--workers", "0", cwd=folder) as server:
            # This also fills the browser's cache, so that all trials find the same there.
            known = every_shortcut(context, server)
            shortcuts = args.shortcuts or known
            runs = [run_trials(context, server, shortcuts, args.moves) for _ in range(args.runs)]
    print_gains(runs, shortcuts)


if __name__ == "__main__":
    main()
