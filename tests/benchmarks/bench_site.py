"""A static site beside the server, in headless Chromium: python -m tests.benchmarks.bench_site

Every start is a new visitor's, with an empty cache, on loopback. The slider is moved as soon as the
first picture is painted, and answered once the plots have been painted again.
"""

import tempfile
from pathlib import Path
from statistics import median

from playwright.sync_api import sync_playwright

from dashboard.hosts.site.build import build
from tests.benchmarks.bench_page import since_input, slider_to_paint, window
from tests.benchmarks.measure import report
from tests.browser.driver import App, launch_browser, serve
from tests.browser.static_host import publish

_MOVE = """async () => {
  const holders = document.querySelectorAll(".plot[data-root]");
  const drawn = (holder) => Bokeh.index.get_by_id(holder.dataset.root)?.has_finished();
  while (![...holders].every(drawn)) await new Promise((resume) => setTimeout(resume, 10));
  await new Promise((resume) => requestAnimationFrame(() => setTimeout(resume)));
  const painted = watch.paints.at(-1);
  const slider = document.querySelector(".cwd-k [type=range]");
  slider.value = 80;
  slider.dispatchEvent(new Event("input", {bubbles: true}));
  return painted;
}"""


def arrival(browser, host):
    """Seconds to the first picture and the first answer; MB by then, and for use offline."""
    host.sent.clear()
    page = window(browser)
    page.goto(host.url)
    picture = page.evaluate(_MOVE)
    page.wait_for_function("cwdlab.idle() && location.search.includes('k=80')", polling=100)
    answer = since_input(page)
    page.wait_for_selector("[data-offline=ready]", state="attached")
    sizes = [size / 1e6 for _, _, size in host.sent]
    answered = next(i for i, (_, path, _) in enumerate(host.sent) if "/later-" in path)
    page.context.close()
    return picture / 1000, answer / 1000, sum(sizes[:answered]), sum(sizes)


def slider(browser, url):
    app = App(window(browser), url).open()
    app.page.wait_for_timeout(3000)
    return app.control("k").get_by_role("slider")


def measure(browser, folder):
    build(folder / "site")
    with publish(folder / "site") as host:
        # The host compresses each file once.
        arrivals = [arrival(browser, host) for _ in range(4)][1:]
        with serve(folder / "log") as server:
            ours, theirs = slider_to_paint(slider(browser, host.url), slider(browser, server.url))
    picture, answer, first, whole = map(median, zip(*arrivals, strict=True))
    report("Site: first picture", picture, "s", at_most=1.5)
    report("Site: first answer to a slider", answer, "s", at_most=4)
    report("Site: fetched for the first page, compressed", first, "MB", at_most=10)
    report("  with all that is then kept for use offline", whole, "MB")
    report("Site: slider to paint", ours, "ms")
    report("  the server's", theirs, "ms")
    report("  the site takes", ours / theirs, "times", at_most=1.5)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright:
        measure(launch_browser(playwright), Path(scratch))
