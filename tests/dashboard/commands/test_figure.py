import subprocess
import sys
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image
from pypdf import PdfReader

import cwdcore as cwd
from cwdcore.files import scenario_file
from cwdcore.units import figure
from tests.dashboard.commands.running import printed
from tests.sessions import topics

MILLIMETRE = 72 / 25.4


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def drawn(*words):
    status, out, errors = printed("figure", *words)
    assert status == 0, errors
    return out


def svg_words(path):
    texts = ElementTree.parse(path).iter("{http://www.w3.org/2000/svg}text")
    return " ".join("".join(text.itertext()) for text in texts)


def test_a_zone_has_real_text_with_its_table_and_settings_and_no_handles():
    drawn("http://localhost:5006/?k=80&stem=65", "--view", "zone", "--more", "--save", "a.svg")
    words, area = svg_words("a.svg"), cwd.Scenario.of(k=80).surface().zones()[64].area
    for wanted in ("Log 65 and its zone", "limit holds", f"{figure(area, 3)} m²", "K = 80/m"):
        assert wanted in words
    assert "butt" not in words


@pytest.mark.parametrize(("size", "width"), [("column", 85), ("page", 175), ("slide", 160)])
def test_a_pdf_has_the_width_asked_for_and_no_type_3_font(size, width):
    drawn("k=80", "--view", "coverage", "--size", size, "--save", "a.pdf")
    (page,) = PdfReader("a.pdf").pages
    assert float(page.mediabox.width) == pytest.approx(width * MILLIMETRE)
    assert {font.get_object()["/Subtype"] for font in page["/Resources"]["/Font"].values()} == {
        "/Type0"
    }


def test_a_whole_page_in_grey_fills_a_slide_and_has_no_colour():
    assert "zone, surface, distribution, coverage" in drawn("?", "--grey", "--save", "a.png")
    image = np.asarray(Image.open("a.png").convert("RGB"))
    assert image.shape[1] >= 2000
    assert image.shape[0] == pytest.approx(image.shape[1] * 9 / 16, abs=1)
    assert not np.ptp(image, axis=2).any()
    assert image.min() == 0


@pytest.mark.parametrize("query", list(topics()), ids=lambda query: "-".join(query.values()))
def test_every_page_prints_or_says_that_it_has_no_picture(query):
    stand = {"count": "20", "tract_width": "40", "tract_height": "40", "cell": "1"}
    link = "&".join(f"{key}={value}" for key, value in (query | stand).items())
    status, out, errors = printed("figure", link, "--more", "--save", "a.svg")
    if status:
        assert query["page"] == "field"
        assert "no picture" in errors
    else:
        assert out.startswith("Wrote a.svg")
        assert "?" in svg_words("a.svg")


@pytest.mark.parametrize("link", ["theme=dark&view=3d", "theme=dark&count=0"])
def test_a_picture_has_its_own_ground(link):
    drawn(link, "--save", "a.png")
    assert Image.open("a.png").convert("RGBA").getpixel((1, 1)) == (0x1A, 0x21, 0x28, 255)


def test_a_scenario_file_opens_on_any_page_and_its_names_stay_text(tmp_path):
    name = "$x_1$ <b>&"
    log = cwd.Logs(id=name, x=9, y=9, angle=0, length=6, butt_diameter=0.4, top_diameter=0.2)
    (tmp_path / "mine.json").write_text(scenario_file.dumps(cwd.Scenario.of(log), "us"))
    drawn("mine.json", "--view", "zone", "--save", "a.svg")
    assert f"Log {name} and its zone" in svg_words("a.svg")
    assert "ft²" in svg_words("a.svg")
    changes = "--set", "page=intervals", "--set", "drawn=10"
    drawn("mine.json", *changes, "--view", "means", "--save", "a.csv")
    assert len((tmp_path / "a.csv").read_text(encoding="utf-8").splitlines()) == 1 + 10


def test_a_hidden_truth_stays_hidden():
    truth = figure(cwd.Scenario.of().surface().truth, 3)
    for hidden in (False, True):
        drawn(f"hide_truth={hidden}", "--save", "a.svg")
        assert (truth in svg_words("a.svg")) != hidden


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("k=80 --save a.jpg", ".svg or .pdf"),
        ("k=80 --save a.csv", "--view"),
        ("k=80 --view zoen --save a.svg", "It has: zone, surface"),
        ("k=-4 --save a.svg", "This link has a fault"),
        ("kk=4 --save a.svg", "kk"),
        ("k=80 --set k --save a.svg", "KEY=VALUE"),
        ("k=80 --set k=x --save a.svg", "k"),
        ("own=0123 --save a.svg", "kept in a browser"),
        ("count=0 --view coverage --save a.csv", "no numbers"),
        ("room=ABCD --save a.svg", "room"),
        ("none.json --save a.svg", "none.json"),
        ("hide_truth=true --view surface --save a.csv", "hidden truth"),
    ],
)
def test_a_refusal_names_its_cause_and_writes_nothing(words, cause, tmp_path):
    status, _, errors = printed("figure", *words.split())
    assert status == 2
    assert cause in errors
    assert not list(tmp_path.iterdir())


def test_without_matplotlib_it_says_what_to_install_and_notebooks_still_draw():
    code = (
        "import sys; sys.modules['matplotlib'] = None\n"
        "import holoviews as hv, cwdcore as cwd\n"
        "from dashboard import cli, figures\n"
        "assert hv.render(figures.zone(cwd.Scenario.of().surface()), backend='bokeh')\n"
        "sys.exit(cli.main(['figure', 'k=80', '--save', 'a.pdf']))"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert done.returncode == 2
    assert 'pip install "cwdlab[figures]"' in done.stderr
