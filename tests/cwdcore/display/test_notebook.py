"""Every result has a short repr, and shows itself in a notebook."""

import base64
import io
import re
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image

import cwdcore as cwd
from cwdcore.survey import scenario, surface
from tests.cwdcore.display.results import MAKERS, SCENARIO, at_the_peak, result

MARKUP = "<img src=x onerror=alert(1)>"
SVG = "{http://www.w3.org/2000/svg}"


def shown(value):
    """Its HTML as a tree, once that and its repr are known to be short."""
    assert len(repr(value)) < 200
    assert "\n" not in repr(value)
    assert "object at 0x" not in repr(value)
    html = value._repr_html_()
    assert len(html) < 320_000
    return ElementTree.fromstring(html)


def rows_of(tree):
    return [[cell.text for cell in row] for row in tree.iter("tr")]


@pytest.mark.parametrize(
    "name", [pytest.param(n, marks=[pytest.mark.slow] * (n == "findings")) for n in MAKERS]
)
def test_every_result_is_a_line_and_a_small_table(name):
    rows = rows_of(shown(result(name)))
    assert len(rows) <= 26
    assert rows or name in ("no logs", "empty point")


def test_a_table_has_the_figures_with_their_units():
    found = result("surface")
    facts = dict(rows_of(shown(found)))
    assert float(facts["sd (m³)"]) == pytest.approx(found.values.std(ddof=1), rel=1e-3)
    assert facts["cells covered"] == f"{100 * (found.values > 0).mean():.1f} %"


def test_a_surfaces_picture_is_inked_where_it_is_covered_with_north_up():
    found = result("surface")
    address = next(shown(found).iter(f"{SVG}image")).get("href")
    pixels = np.array(Image.open(io.BytesIO(base64.b64decode(address.partition(",")[2]))))
    assert np.array_equal(pixels[::-1, :, 3] > 0, found.values > 0)


def test_a_populations_picture_has_north_up_and_equal_scales():
    logs = cwd.Logs(
        x=[5, 0], y=[0, 2.5], angle=[0, 90], length=[10, 5], butt_diameter=0.3, top_diameter=0
    )
    path = next(shown(logs).iter(f"{SVG}path")).get("d")
    corners = [float(number) for number in re.findall(r"-?[\d.]+", path)]
    assert corners == [0, 120, 240, 120, 0, 120, 0, 0]


def test_a_users_text_stays_text():
    logs = result("logs").take([0]).replace(id=[MARKUP], notes=[MARKUP])
    sheet = f"point,count,{MARKUP}\n{MARKUP},2,{MARKUP}\nB,1,{MARKUP}".encode()
    tally = cwd.read_tally(sheet, "pds", by=MARKUP)
    for value in (logs, tally, cwd.estimate_tally(tally), cwd.describe(sheet, "pds")):
        tree = shown(value)
        assert MARKUP in "".join(tree.itertext())
        assert not list(tree.iter("img"))


def test_showing_builds_no_stems_and_measures_no_bias(monkeypatch):
    class Outsider(type(cwd.method("sausage"))):
        name = "outsider"

    found = SCENARIO.change(method=Outsider()).surface()
    monkeypatch.delattr(scenario, "built")
    monkeypatch.delattr(surface, "measure_bias")
    assert "count=99999" in repr(large := cwd.Scenario.of(count=99_999))
    assert rows_of(shown(large))
    assert rows_of(shown(found))


@pytest.mark.slow
def test_the_largest_results_are_as_short():
    turn = np.linspace(0, 2 * np.pi, 2000, endpoint=False)
    tract = cwd.Tract.within(np.column_stack([np.cos(turn), np.sin(turn)]) * 200)
    many = cwd.Scenario.of(count=100_000, tract_width=2000, tract_height=2000, method="standup")
    wide = many.change(count=20_000).surface()
    sheet = "point,count,site\n" + "\n".join(f"P{i},{i % 3},S{i // 10}" for i in range(3000))
    tally = cwd.read_tally(sheet.encode(), "pds", by="site")
    for value in (
        tract,
        cwd.Scenario.of(many.stems, boundary=tract.boundary),
        many.stems.replace(notes=["a note " * 1000] * 1000),
        wide,
        at_the_peak(SCENARIO.change(count=2000, method="sausage").surface()),
        cwd.draw_samples(wide, count=100_000),
        cwd.stem_trials("cavalieri", replicates=100_000),
        cwd.compare(SCENARIO, ["pds"] * 60),
        tally,
        cwd.estimate_tally(tally),
    ):
        assert 0 < len(rows_of(shown(value))) <= 26
