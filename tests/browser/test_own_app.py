"""A user's own work in a browser: the example app, and figures in DynamicMaps and a notebook."""

import numpy as np
import pytest
from pypdf import PdfReader

import cwdcore as cwd
from tests.browser.driver import ROOT, panel_serve
from tests.browser.jupyter import notebook

SLIDERS = "k", "limit", "taper", "slope"
FIGURES = """
import holoviews as hv
import panel as pn

import cwdcore as cwd
from dashboard import figures

hv.extension("bokeh")
k = pn.widgets.IntSlider(start=5, end=200, value=5)
surface = pn.bind(lambda k: cwd.Scenario.of(k=k).surface(), k)
views = figures.zone, figures.surface_map, figures.distribution
pn.Column(k, *(hv.DynamicMap(pn.bind(view, surface)) for view in views)).servable()
"""
_VIEWS = "[...Bokeh.index.all_views()].filter((view) => view.model.type == 'Figure')"
_PLOTS = f"""() => {_VIEWS}.map((view) => {{
  const {{title, renderers, x_range, y_range, below, right}} = view.model;
  const around = [...below, ...right].filter((model) => model.visible);
  const column = (name) => renderers.filter((r) => r.glyph?.[name]?.field).map(
    (r) => [...r.data_source.get_column(r.glyph[name].field)]);
  const box = view.el.getBoundingClientRect();
  return {{
    title: title.text,
    corner: [box.right, box.bottom],
    east: x_range.end,
    scales: [(x_range.end - x_range.start) / view.frame.bbox.width,
             (y_range.end - y_range.start) / view.frame.bbox.height],
    keys: around.flatMap((model) => model.items ?? []).map((item) => item.label.value),
    colours: around.find((model) => model.color_mapper)?.color_mapper.high,
    bars: column("top")[0],
    curves: column("y"),
  }};
}})"""
_SAYS = f"""([words, count]) => window.Bokeh?.index && {_VIEWS}.filter(
  (view) => view.has_finished()
    && [view.model.title, ...view.model.below].some((m) => words.some(
         (word) => m.text?.replace(/\\s/g, " ").includes(word)))
).length == count"""


@pytest.fixture
def host(request, tmp_path):
    """`panel serve` of the example, or of the source that a test gives."""
    file = ROOT / "examples" / "panel_app.py"
    if hasattr(request, "param"):
        file = tmp_path / "app.py"
        file.write_text(request.param, encoding="utf-8")
    with panel_serve(tmp_path / "log", file) as running:
        yield running


def opened(visitor, host):
    page = visitor(wait=False).page
    page.goto(host.url)
    return page


def check_views(page, **settings):
    """Wait until the example's four views have the core's numbers for these settings."""
    surface = cwd.Scenario.of(**settings).surface()
    whole = cwd.coverage(surface, zero_truncated=False)
    rates = [100 * whole.truth_rate, 100 * cwd.coverage(surface).rate]
    page.wait_for_function(
        f"""(rates) => window.Bokeh?.index && ({_PLOTS})()[3]?.curves[0].every(
              (rate, i) => Math.abs(rate - rates[i]) < 1e-9)""",
        arg=rates[0].tolist(),
    )
    words = [f"mean {surface.mean:.2f}, truth {surface.truth:.2f}", f" {surface.covered:,} of "]
    page.wait_for_function(_SAYS, arg=[words, 2])
    zone, tract, spread, coverage = plots = page.evaluate(_PLOTS)

    log = cwd.Logs(x=50, y=50, angle=0, length=8, butt_diameter=0.4, top_diameter=0.1)
    (shape,) = cwd.Scenario.of(log, **settings).surface().zones()
    assert f" {shape.area:.1f} m²" in zone["title"]
    assert tract["colours"] == pytest.approx(surface.max)
    assert sum(spread["bars"]) == surface.covered
    assert spread["east"] == pytest.approx(surface.max, rel=0.1)
    np.testing.assert_allclose(coverage["curves"][:2], rates)
    for plot in (zone, tract):
        assert plot["scales"][0] == pytest.approx(plot["scales"][1], rel=0.01)
    assert (np.array([plot["corner"] for plot in plots]) <= (1366, 768)).all()


def test_each_slider_takes_the_views_to_the_numbers_of_both_its_ends(visitor, host):
    page = opened(visitor, host)
    settings = {"k": 50, "limit": 3, "taper": 3, "slope": 0}
    check_views(page, **settings)
    for key, end in (("End", "aria-valuemax"), ("Home", "aria-valuemin")):
        for index, name in enumerate(SLIDERS):
            handle = page.get_by_role("slider").nth(index)
            handle.press(key)
            settings[name] = float(handle.get_attribute(end))
            check_views(page, **settings)


def test_a_drag_ends_on_its_last_value_and_the_pdf_is_of_that(visitor, host):
    page = opened(visitor, host)
    check_views(page, k=50, limit=3, taper=3, slope=0)
    page.get_by_role("slider").first.hover()
    page.mouse.down()
    page.mouse.move(600, 100, steps=60)
    page.mouse.up()
    check_views(page, k=200, limit=3, taper=3, slope=0)
    with page.expect_download() as download:
        page.get_by_text("Download map.pdf").click()
    (sheet,) = PdfReader(download.value.path()).pages
    assert "K = 200/m" in " ".join(sheet.extract_text().split())
    page.get_by_role("slider").first.press("Home")
    check_views(page, k=5, limit=3, taper=3, slope=0)


@pytest.mark.parametrize("host", [FIGURES], ids=["figures"], indirect=True)
def test_all_that_stands_around_a_figure_follows_its_dynamic_map(visitor, host):
    page = opened(visitor, host)
    page.wait_for_function(_SAYS, arg=[["K = 5/m"], 3])
    before = page.evaluate(_PLOTS)
    page.get_by_role("slider").press("End")
    page.wait_for_function(_SAYS, arg=[["K = 200/m"], 3])
    zone, tract, spread = page.evaluate(_PLOTS)

    surface = cwd.Scenario.of(k=200).surface()
    shape = surface.zones()[int(zone["title"].split()[1]) - 1]
    keys = [" ".join(key.split()) for key in zone["keys"]]
    assert [key for key in keys if key.endswith("m²")] == [f"zone {shape.area:.3g} m²"]
    assert "limit holds" in set(keys) - set(before[0]["keys"])
    assert zone["scales"][0] == pytest.approx(zone["scales"][1], rel=0.01)
    assert tract["colours"] < before[1]["colours"] / 2
    assert spread["east"] < before[2]["east"] / 2


def test_a_notebook_does_not_stretch_a_figure(browser, tmp_path, monkeypatch):
    cell = (
        "import holoviews as hv, cwdcore as cwd\nfrom dashboard import figures\n"
        'hv.extension("bokeh", inline=True)\nfigures.zone(cwd.Scenario.of().surface())'
    )
    with notebook(browser, [cell], tmp_path, monkeypatch) as (page, run):
        run(0)
        page.wait_for_function(_SAYS, arg=[["its zone"], 1])
        (zone,) = page.evaluate(_PLOTS)
    assert zone["scales"][0] == pytest.approx(zone["scales"][1], rel=0.01)
