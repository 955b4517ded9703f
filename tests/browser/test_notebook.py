"""The manual's notebook examples draw with no internet."""

import re

import holoviews as hv

from tests.browser.driver import ROOT
from tests.browser.jupyter import notebook, offline

TEXT = (ROOT / "docs" / "notebooks.md").read_text(encoding="utf-8")
CELLS = [c for c in re.findall(r"```python\n(.*?)```", TEXT, re.DOTALL) if "figures." in c]
CELLS.append(
    "import panel\nfrom dashboard.report.figures import limited_zone\n"
    "panel.panel(limited_zone().layout())"
)
DRAWN = ".bk-Figure canvas, .slick-cell"


def test_every_figure_draws_in_jupyterlab(browser, tmp_path, monkeypatch):
    with notebook(browser, CELLS, tmp_path, monkeypatch) as (page, run):
        page.set_default_timeout(40_000)
        for number in range(len(CELLS)):
            run(number)
            page.locator(".jp-CodeCell").nth(number).locator(DRAWN).first.wait_for(state="attached")


def test_a_saved_figure_draws(browser, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    hv.extension("bokeh")
    names = {"hv": hv, "figure": hv.Curve([1, 2])}
    exec(re.search(r"`(hv\.save\(.*?\))`", TEXT)[1], names)
    with offline(browser) as page:
        page.set_content((tmp_path / "figure.html").read_text(encoding="utf-8"))
        page.locator(DRAWN).first.wait_for(state="attached", timeout=20_000)
