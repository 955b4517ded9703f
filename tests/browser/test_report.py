"""The report of `cwdlab reproduce`, opened from a file with no network."""

import numpy as np
import pytest

from cwdcore.papers.reproduce import reproduce
from dashboard.documents.report.page import outside, report_html

METHODS = "pds", "dlpds"


@pytest.fixture(scope="module")
def results():
    return reproduce(populations=2)


@pytest.fixture(scope="module")
def page(browser, results, tmp_path_factory):
    path = tmp_path_factory.mktemp("report") / "report.html"
    path.write_text(report_html(results), encoding="utf-8")
    context = browser.new_context(viewport={"width": 1366, "height": 768}, offline=True)
    page, problems = context.new_page(), []
    page.on("pageerror", lambda error: problems.append(error))
    page.on("console", lambda message: message.type == "error" and problems.append(message.text))
    page.on(
        "request", lambda request: request.url != path.as_uri() and problems.append(request.url)
    )
    page.goto(path.as_uri())
    page.wait_for_selector("body[data-drawn]", timeout=120_000)
    yield page
    context.close()
    assert not problems


def test_every_figure_is_drawn(page):
    names = page.locator("#gove2013 article:has(figure) .tag").all_inner_texts()
    assert names == ["Fig. 1", "Fig. 2", "Fig. 4", "Fig. 5", "Fig. 6"]
    assert page.locator("#gove2012 article:has(figure) .tag").all_inner_texts() == ["Fig. 5"]
    assert page.locator(".panels > div").count() == 27
    assert page.locator(".panels > div:has(canvas)").count() == 27


def test_every_printed_value_is_shown_and_those_outside_are_marked_and_listed(page, results):
    for name, result in results.items():
        entries = [entry for table in result.paper.tables for entry in result.compare(table)]
        section = page.locator(f"#{name}")
        assert section.locator("td.entry").count() == len(entries)
        for marks in ("td.outside .flag", ".verdict li"):
            assert section.locator(marks).count() == len(outside(entries))
    row = page.get_by_role("region", name="Gove 2013, Table 6").locator("tr", has_text="PDS").first
    ours = results["gove2013"].values["Table 6", "Volume (m³)", "PDS", "SD"]
    text = row.locator("td").nth(2).inner_text()
    assert "46.7" in text
    assert f"{ours.min():.1f} to {ours.max():.1f}" in text


def test_a_figures_numbers_open_under_it(page, results):
    article = page.locator("#gove2013 article", has_text="Cells covered against the distance limit")
    article.get_by_text("The numbers").click()
    cells = article.locator("table").first.locator("tr").nth(1).locator("td").all_inner_texts()
    medians = [np.median(results["gove2013"].values["Fig. 5", "volume", m][:, 0]) for m in METHODS]
    assert [float(cell.replace(",", "")) for cell in cells] == pytest.approx([2, *medians], abs=0.5)


def test_it_fits_a_phone(page):
    page.set_viewport_size({"width": 390, "height": 800})
    page.wait_for_function("document.documentElement.scrollWidth <= 390")
