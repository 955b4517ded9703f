import re
import subprocess
import sys
from pathlib import Path

import holoviews as hv
import numpy as np
import pytest
import shapely
from bokeh.models import ColorMapper
from pypdf import PdfReader

import cwdcore as cwd
from cwdcore.inference.comparison import compare
from cwdcore.inference.sweeps import heat_map, sweep
from cwdcore.units import FOOT, figure
from dashboard import figures
from dashboard.figures.layers import elements_of
from dashboard.ui.chart import Chart
from dashboard.ui.elements import parts
from dashboard.ui.layers import joined
from dashboard.ui.look import Look
from dashboard.ui.pictures import picture_of
from tests.sessions import in_detail, open_page, topics

ROOT = Path(__file__).parents[3]


def test_the_example_in_the_docs_runs_and_draws_its_figures():
    text = (ROOT / "docs/notebooks.md").read_text(encoding="utf-8")
    cells, names = re.findall(r"```python\n(.*?)\n```", text, re.DOTALL), {}
    for cell in cells:
        body, _, last = cell.rpartition("\n")
        exec(body, names)
        assert hv.render(eval(last, names), backend="bokeh").references()
    assert all(entry.match.reached for entry in names["result"].entries[1:])
    half_width = np.mean(names["samples"].high - names["samples"].mean)
    assert half_width == pytest.approx(0.25 * names["surface"].mean, rel=0.05)


def test_maps_share_a_scale_and_put_values_where_they_belong():
    log = cwd.Logs(x=20, y=70, angle=0, length=10, butt_diameter=0.4, top_diameter=0.4)
    result = compare(cwd.Scenario.of(log), ["pds", "dls"])
    maps = figures.surface_maps(result, units="us")
    for plot, entry in zip(maps, result.entries, strict=True):
        image = plot.get(0)
        assert image[20.1 / FOOT, 70.1 / FOOT] == pytest.approx(entry.surface.max / FOOT**3)
        assert np.isnan(image[20.1 / FOOT, 29.9 / FOOT])
    mappers = hv.render(maps, backend="bokeh").select({"type": ColorMapper})
    assert len({(mapper.low, mapper.high) for mapper in mappers}) == 1


def test_curves_are_in_the_units_asked_for():
    result = sweep(cwd.Scenario.of(method="dls"), "limit", [1, 2])
    curve = figures.sweep_curves(result, "sd", "us").get(0)
    assert curve.array() == pytest.approx(np.transpose([[1 / FOOT, 2 / FOOT], result.sd / FOOT**3]))


def test_a_heat_map_has_x_across_and_y_up():
    result = heat_map(cwd.Scenario.of(count=10), "k", "limit", [20, 80], [1, 2, 4])
    image, cells = figures.sweep_heat_map(result).values()
    colours = image.dimension_values(2, flat=False)
    assert colours.T.ravel().argsort().tolist() == result.sd.ravel().argsort().tolist()
    reading = cells.dframe().set_index(["x0", "y0"]).loc[(0.5, -0.5), "reading"]
    assert reading == f"{figure(result.sd[1, 0])} m³ at K = 80/m, Dₗ = 1 m"


def test_the_wrong_result_is_refused():
    scenario = cwd.Scenario.of(count=5)
    surface = scenario.surface()
    line, grid = sweep(scenario, "k", 2), heat_map(scenario, x_values=2, y_values=2)
    for make, cause in (
        (lambda: figures.sweep_heat_map(line), "heat_map"),
        (lambda: figures.sweep_curves(grid), "sweep"),
        (lambda: figures.sweep_curves(line, "variance"), "statistic"),
        (lambda: figures.sweep_heat_map(grid, "search"), "search=True"),
        (lambda: figures.zone(scenario), "sampling_surface.*not a Scenario"),
        (lambda: figures.zone(surface, stem=5), "from 0 to 4"),
        (lambda: figures.zone(surface, at=(-900, 0)), "No sample point"),
        (lambda: figures.zone(surface, "furlongs"), "units"),
        (lambda: figures.zone(scenario.change(count=0).surface()), "no logs"),
        (lambda: figures.zone(surface, look="dark"), "Look"),
        (lambda: figures.distributions(surface), "compare"),
        (lambda: figures.sample_map(cwd.draw_samples(surface, 5, 3), index=3), "from 0 to 2"),
        (lambda: figures.density_spike(line), '"limit"'),
    ):
        with pytest.raises(cwd.InputError, match=cause):
            make()


@pytest.fixture(scope="module")
def results():
    """The arguments of every figure."""
    scenario = cwd.Scenario.of(count=30, tract_width=50, tract_height=50)
    surface = scenario.surface()
    log = surface.design.stems
    limits = sweep(scenario.change(visibility=3), "limit", 4)
    groups = {
        "zone surface_map solid distribution coverage_curve": [surface],
        "point_table": [surface, (log.x[0], log.y[0])],
        "surface_maps distributions coverage_curves comparison_table attribute_table "
        "crew_error_table": [compare(scenario, ["pds", "sausage"])],
        "sweep_curves density_spike": [limits],
        "error_curves": [limits, 50],
        "sweep_heat_map": [heat_map(scenario, "k", "limit", [20, 80], [1, 2, 4])],
        "interval_stack sample_means hit_rate sample_map sample_values variance_table": [
            cwd.draw_samples(surface, 25, 40, points="systematic")
        ],
        "margin_curve plan_curve": [cwd.plan(surface, 0.3)],
        "trade_off hours_table": [cwd.fastest(scenario, 0.3, methods=["pds", "sausage"])],
    }
    return {name: arguments for names, arguments in groups.items() for name in names.split()}


def pictures(drawn):
    """What a figure's plots print."""
    options = drawn.traverse(lambda part: part.opts.get(backend="matplotlib").kwargs)
    hooks = (hook for own in options for hook in own.get("hooks", ()))
    return [hook.args[0] for hook in hooks if hasattr(hook, "args")]


@pytest.mark.parametrize("name", figures.__all__)
def test_every_figure_saves_with_its_words(name, results, tmp_path):
    drawn = getattr(figures, name)(*results[name])
    hv.save(drawn, tmp_path / "a.pdf", backend="matplotlib")
    printed = "".join(PdfReader(tmp_path / "a.pdf").pages[0].extract_text().split())
    assert pictures(drawn)
    for picture in pictures(drawn):
        assert picture.settings
        keys = (key.label for key in picture.legend)
        for words in (picture.title, *keys, *picture.table.values()):
            assert re.sub(r"[^ -~]", "", words).replace(" ", "") in re.sub(r"[^ -~]", "", printed)
    if name != "solid":
        hv.save(drawn, tmp_path / "a.html", backend="bokeh")
        assert "Bokeh.embed" in (tmp_path / "a.html").read_text(encoding="utf-8")
    assert f"`{name}`" in (ROOT / "docs/figures.md").read_text(encoding="utf-8")


def test_every_view_of_the_three_pages_has_a_figure(results):
    def kind(name):
        return name.partition("-")[0].replace("split", "map")

    made = (pictures(getattr(figures, name)(*results[name])) for name in figures.__all__)
    known = {kind(picture.name) for own in made for picture in own}
    stand = {"count": "30", "tract_width": "50", "tract_height": "50", "cell": "1"}
    for query in topics():
        if query["page"] in ("explore", "compare", "intervals"):
            views = parts(in_detail(open_page(query | stand)).slots["main"])["view"]
            assert views
            assert {kind(name) for name in views} <= known


def test_a_figure_draws_what_the_page_draws():
    session = in_detail(open_page({"k": "80", "taper": "3"}))
    surface = session.state.scenario.surface()
    for name, make in {"zone": figures.zone, "coverage": figures.coverage_curve}.items():
        page = picture_of(parts(session.slots["main"])["view"][name])
        (own,) = pictures(make(surface))
        assert (own.title, own.legend, own.table) == (page.title, page.legend, page.table)
        assert own.data() == page.data()


def test_more_methods_than_a_page_holds_are_all_drawn():
    methods = [cwd.method("pds", k=k) for k in range(20, 100, 10)]
    result = compare(cwd.Scenario.of(count=10), methods)
    curves = figures.coverage_curves(result, replicates=50, sizes=[10, 40])
    assert len(curves.traverse(specs=[hv.Curve])) == len(methods)
    assert len(figures.distributions(result).traverse(specs=[hv.Polygons])) == len(methods)


def test_a_users_options_count_on_both_back_ends():
    drawn = figures.coverage_curve(cwd.Scenario.of(count=10).surface())
    options = {"title": "Mine", "ylabel": "hits", "ylim": (10, 90), "xticks": [15, 150]}
    shown = hv.render(drawn.opts(backend="bokeh", **options), backend="bokeh")
    assert (shown.title.text, shown.y_range.start, shown.xaxis.ticker.ticks) == (
        "Mine",
        10,
        [15, 150],
    )
    plot, frame = hv.render(drawn.opts(backend="matplotlib", **options), backend="matplotlib").axes
    assert (plot.get_ylabel(), plot.get_ylim()) == ("hits", (10, 90))
    assert plot.get_xticks().tolist() == [15, 150]
    assert frame.texts[0].get_text() == "Mine"


def test_a_table_keeps_its_released_columns(results):
    table = figures.comparison_table(*results["comparison_table"])
    assert table.dframe()["Real bias"].tolist() == table["Bias"].tolist() == ["none", "none"]
    assert pictures(table)


@pytest.mark.parametrize("corner", [(1, 1), (1, 0), (0, 0)])
def test_a_hole_in_an_area_stays_a_hole_even_at_its_edge(corner):
    chart = Chart("ring", Look())
    square = np.array([(0, 0), (1, 0), (1, 1), (0, 1)])
    layer = chart.area("zone")
    layer.show(*joined([4 * square, corner + square]))
    (polygons,) = elements_of(layer, Look())
    ((outline,), ([holes],)) = polygons.split(datatype="array"), polygons.holes()
    assert shapely.Polygon(outline, holes).area == 15


@pytest.mark.parametrize("boundary", ["rectangle", "pond", "ell", "stream"])
def test_a_map_shades_its_buffer_and_not_its_tract(boundary):
    scenario = cwd.Scenario.of(margin=0, boundary=boundary)
    surface = scenario.surface()
    shade = figures.surface_map(surface).get(0)
    outlines = zip(shade.split(datatype="array"), shade.holes(), strict=True)
    shaded = shapely.union_all([shapely.Polygon(ring, holes) for ring, (holes,) in outlines])
    buffer = shapely.box(*surface.bounds) - shapely.geometry.shape(scenario.tract)
    assert buffer.area > 100
    assert (shaded ^ buffer).area == pytest.approx(0, abs=1e-6)


def test_the_pages_open_without_holoviews():
    code = (
        "import sys; from dashboard.session.session import Session;"
        "assert not any(Session({'page': page}).messages for page in ('compare', 'intervals'));"
        "assert 'holoviews' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", code], check=True, cwd=ROOT)
