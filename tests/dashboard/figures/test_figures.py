import re
import subprocess
import sys
from pathlib import Path

import holoviews as hv
import numpy as np
import pytest
from bokeh.models import ColorMapper

import cwdcore as cwd
from cwdcore.inference.comparison import compare
from cwdcore.inference.sweeps import heat_map, sweep
from cwdcore.units import FOOT
from dashboard import figures

ROOT = Path(__file__).parents[3]


def test_the_example_in_the_docs_runs_and_draws_every_figure():
    text = (ROOT / "docs/notebooks.md").read_text(encoding="utf-8")
    cells, names = re.findall(r"```python\n(.*?)\n```", text, re.DOTALL), {}
    for cell in cells:
        body, _, last = cell.rpartition("\n")
        exec(body, names)
        assert hv.render(eval(last, names), backend="bokeh").references()
    assert all(f"figures.{name}(" in "".join(cells) for name in figures.__all__)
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
    cells = figures.sweep_heat_map(result).get(0).dframe().set_index(["x0", "y0"])
    assert cells.loc[(0.5, -0.5), "z"] == result.sd[1, 0]
    assert cells.loc[(0.5, -0.5), "y_text"] == "1 m"


def test_the_wrong_result_is_refused():
    scenario = cwd.Scenario.of(count=5)
    line, grid = sweep(scenario, "k", 2), heat_map(scenario, x_values=2, y_values=2)
    for make, cause in (
        (lambda: figures.sweep_heat_map(line), "heat_map"),
        (lambda: figures.sweep_curves(grid), "sweep"),
        (lambda: figures.sweep_curves(line, "variance"), "statistic"),
        (lambda: figures.sweep_heat_map(grid, "search"), "search=True"),
    ):
        with pytest.raises(cwd.InputError, match=cause):
            make()


def test_the_pages_open_without_holoviews():
    code = (
        "import sys; from dashboard.session.session import Session;"
        "assert not any(Session({'page': page}).messages for page in ('compare', 'intervals'));"
        "assert 'holoviews' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", code], check=True, cwd=ROOT)
