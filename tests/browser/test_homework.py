"""A sheet that is opened from a disk: type, reload, save and mark; on a phone, and on paper."""

import io

import pytest
from axe_playwright_python.sync_playwright import Axe
from pypdf import PdfReader

from cwdcore.homework import record
from tests.cwdcore.homework.classes import BUILT_IN, SECRET, roster_text
from tests.dashboard.commands.running import printed
from tests.dashboard.homework.student import Paper, work

NO_STORAGE = "Object.defineProperty(window, 'localStorage', {get() { throw new Error('No.') }})"


@pytest.fixture
def context(browser):
    errors = []
    with browser.new_context(viewport={"width": 390, "height": 844}, offline=True) as context:
        context.on("weberror", errors.append)
        context.on("request", lambda sent: sent.url.startswith("http") and errors.append(sent.url))
        yield context
    assert not errors


@pytest.fixture
def assigned(tmp_path, monkeypatch):
    """Assigns to two students, and gives their sheets' files."""
    monkeypatch.setattr(record, "new_secret", lambda: SECRET)

    def assign(name="prism-cruise"):
        (roster := tmp_path / "roster.csv").write_text(roster_text("ab"))
        assert printed("assign", name, "--roster", roster, "--save", tmp_path / "hw")[0] == 0
        return sorted(tmp_path.glob("hw/sheets/*.html"))

    return assign


def opened(context, file):
    page = context.new_page()
    page.goto(file.as_uri())
    return page


def fill_in(page, file):
    for name, answer in work(Paper(file.read_text(encoding="utf-8"))).items():
        if name.startswith("call"):
            page.check(f"[name={name}][value={answer}]")
        else:
            page.fill(f"[name={name}]", answer.replace(".", ","))


def saved_and_marked(page, tmp_path):
    with page.expect_download() as download:
        page.get_by_role("button", name="Save my answers").click()
    assert download.value.suggested_filename == "prism-cruise-a-answers.json"
    download.value.save_as(tmp_path / "answers.json")
    return printed("mark", tmp_path / "hw", tmp_path / "answers.json")[1]


def test_answers_outlast_a_reload_and_get_full_marks(context, assigned, tmp_path):
    own, other = assigned()
    page = opened(context, own)
    fill_in(page, own)
    page.press("[name=needed]", "Enter")
    page.reload()
    assert opened(context, other).input_value("[name=mean]") == ""
    assert page.is_hidden("#storage")
    assert "20 out of 20" in saved_and_marked(page, tmp_path)
    assert "blank" not in page.inner_text("#saved")
    page.fill("[name=mean]", "")
    assert "Save again" in page.inner_text("#saved")
    assert "18 out of 20" in saved_and_marked(page, tmp_path)
    assert "is blank" in page.inner_text("#saved")
    [solution] = tmp_path.glob("hw/solutions/*")
    page = opened(context, solution)
    assert page.evaluate("document.documentElement.scrollWidth") == 390
    assert Axe().run(page).violations_count == 0


def test_two_tabs_keep_each_others_answers(context, assigned):
    own, _ = assigned()
    first, second = opened(context, own), opened(context, own)
    first.fill("[name=mean]", "12")
    second.wait_for_function("document.querySelector('[name=mean]').value === '12'")
    second.fill("[name=sd]", "34")
    second.reload()
    assert [second.input_value(f"[name={name}]") for name in ("mean", "sd")] == ["12", "34"]


def test_without_storage_a_sheet_says_so_and_still_saves(context, assigned, tmp_path):
    context.add_init_script(NO_STORAGE)
    own, _ = assigned()
    page = opened(context, own)
    assert "will not keep your answers" in page.inner_text("#storage")
    fill_in(page, own)
    assert "20 out of 20" in saved_and_marked(page, tmp_path)


@pytest.mark.parametrize("name", BUILT_IN)
def test_a_sheet_fits_a_phone_and_prints_on_a_few_pages(context, assigned, name):
    own, _ = assigned(name)
    page, paper = opened(context, own), Paper(own.read_text(encoding="utf-8"))
    assert page.evaluate("document.documentElement.scrollWidth") == 390
    assert Axe().run(page).violations_count == 0
    for size in ("A4", "Letter"):
        pages = PdfReader(io.BytesIO(page.pdf(format=size))).pages
        assert 2 <= len(pages) <= 4
        text = " ".join(each.extract_text() for each in pages)
        assert all(f"{read['s']:.2f}" in text for _, _, read in paper.rows)
