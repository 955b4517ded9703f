"""Saving a view from the Share menu."""

import base64
import io
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from PIL import Image

import cwdcore as cwd
from cwdcore.units import figure

SVG = "{http://www.w3.org/2000/svg}"


def texts(svg):
    return ["".join(text.itertext()) for text in ElementTree.fromstring(svg).iter(f"{SVG}text")]


def test_an_svg_has_real_text_once_with_its_table_and_settings_and_no_handles(visitor):
    app = visitor("k=80&stem=65")
    app.page.locator("details.more > summary").click()
    found = texts(app.settle().picture("zone", "svg"))
    area = cwd.Scenario.of(k=80).surface().zones()[64].area
    for words in ("Log 65 and its zone", "limit holds", f"{figure(area, 3)} m²"):
        assert found.count(words) == 1
    assert "K = 80/m" in found[-1]
    assert not any("butt" in words for words in found)
    coverage = texts(app.picture("coverage", "svg"))
    assert coverage.count("points in one survey, n") == 1


def test_a_map_keeps_its_cells_and_has_its_colour_bar_on_a_phone_too(visitor):
    app = visitor("page=compare&cell=0.25", width=390, height=844)
    svg = app.picture("map-1", "svg")
    assert {"> 0", "Perpendicular distance"} <= set(texts(svg))
    images = [image.get("href") for image in ElementTree.fromstring(svg).iter(f"{SVG}image")]
    sizes = [Image.open(io.BytesIO(base64.b64decode(one.partition(",")[2]))).size for one in images]
    assert max(sizes)[0] >= 2 * 400
    picture = Image.open(io.BytesIO(app.picture("map-1", "png")))
    assert picture.width >= 2000
    pixels = np.asarray(picture.convert("RGB"))
    assert 0.02 < np.mean(np.ptp(pixels, axis=2) > 30) < 0.3
    assert "Typical error" in " ".join(texts(app.picture("figures", "svg")))


def test_a_csv_is_the_cores_surface_and_the_page_goes_on(visitor):
    app = visitor("k=80")
    app.picture("surface", "png")
    table = pd.read_csv(io.BytesIO(app.set("k", 30).picture("surface", "csv")))
    surface = cwd.Scenario.of(k=30).surface()
    assert table["estimate (m³)"].to_numpy() == pytest.approx(surface.sampled)
    assert app.stat("SD").startswith(figure(surface.sd, 3))
    assert not app.page.locator("#backstage .saved-picture").count()


@pytest.mark.one_host
def test_the_solid_is_saved_as_it_is_drawn(visitor):
    app = visitor("view=3d")
    app.page.wait_for_selector("[data-drawn]")
    pixels = np.asarray(Image.open(io.BytesIO(app.picture("surface"))).convert("RGB"))
    assert pixels.shape[1] >= 2000
    assert np.mean(np.ptp(pixels, axis=2) > 30) > 0.005
