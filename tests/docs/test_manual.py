"""The manual's examples run, and its links lead somewhere."""

import re
import shlex

import matplotlib
import pytest
from pypdf import PdfReader

import cwdcore as cwd
from dashboard.cli import main
from dashboard.lessons.checking import check
from dashboard.lessons.lesson import parse
from dashboard.session.session import Session
from tests.browser.driver import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def read(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


def block(name, language):
    return re.search(rf"```{language}\n(.*?)```", read(name), re.DOTALL)[1]


def test_the_api_page_has_every_public_name_and_its_example_runs(capsys):
    assert [name for name in cwd.__all__ if f"`{name}" not in read("api.md")] == []
    exec(block("api.md", "python"), {})
    truth, mean, *_ = map(float, capsys.readouterr().out.splitlines()[0].split())
    assert mean == pytest.approx(truth, rel=0.05)


def test_the_example_of_real_logs_runs():
    exec(block("real-logs.md", "python"), {})


def test_the_example_lesson_loads():
    lesson = parse(block("lessons.md", "toml").encode())
    check(lesson, Session.pages_of)
    assert lesson.title == "Bigger plots"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    text = page.read_text(encoding="utf-8")
    for name, anchor in re.findall(r"\]\((?!http)([^)#\s]*)#?([^)\s]*)\)", text):
        target = page.parent / name if name else page
        assert target.exists(), name
        if anchor:
            titles = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", t).lower().replace(" ", "-") for t in titles]
    assert page.name == "README.md" or f"docs/{page.name}" in PAGES[0].read_text(encoding="utf-8")


def test_the_example_of_a_boundary_runs_and_is_unbiased(capsys):
    exec(block("boundaries.md", "python"), {})
    assert capsys.readouterr().out.split()[1] == "0.0"


def test_the_example_of_a_survey_runs_and_is_understood_as_the_page_says(capsys, monkeypatch):
    monkeypatch.chdir(ROOT)
    exec(block("surveys.md", "python"), {})
    assert f"`{capsys.readouterr().out.splitlines()[0]}`" in read("surveys.md")


@pytest.mark.slow
def test_the_examples_of_figures_write_their_files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(["surface", "--count", "20", "--save", "mine.json"]) == 0
    for line in block("figures.md", "sh").splitlines():
        assert main(shlex.split(line)[1:]) == 0
    with matplotlib.rc_context():
        exec(block("figures.md", "python"), {})
    assert "A distance-limited zone" in PdfReader("zone.pdf").pages[0].extract_text()
    assert {"compare.png", "intervals.svg", "both.png", "both.html"} <= {
        path.name for path in tmp_path.iterdir()
    }
