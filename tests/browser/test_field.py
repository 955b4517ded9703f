import csv
import io
import re
from pathlib import Path

import pytest

import cwdcore as cwd
from cwdcore.files.options import MAX_BYTES
from cwdcore.methods import METHODS
from dashboard.documents.field_card.layout import card_document
from tests.browser.layout import SCREENS, clipped, controls_in_view

INPUTS = Path(__file__).parents[1] / "data" / "inputs"


def saved(app, button):
    return {"name": "saved.json", "mimeType": "application/json", "buffer": app.download(button)}


def test_upload_map_columns_use_download_and_reopen(visitor):
    app = visitor("page=field").upload("stems_file", INPUTS / "quoted-commas.csv")
    assert "No column gives the length" in app.text(".field-refusal")
    app.press("Change columns")
    for header, role in (("Grubość środka [cm]", "mid_diameter"), ("Dł. kłody [m]", "length")):
        app.page.get_by_label(f"What {header} holds").select_option(role)
        app.settle()
    assert app.stat("Volume") == "0.6601 m³"
    assert "taken as a cylinder" in app.text(".field-notes")
    assert not app.scrolls()

    app.press("Use on every page").press("Save and export")
    rows = csv.DictReader(io.StringIO(app.download("Logs as CSV").decode()))
    assert [row["length_m"] for row in rows] == ["11.2", "3.75", "8"]
    assert app.download("ESRI ASCII grid").startswith(b"ncols 200")
    scenario = saved(app, "Save the scenario")
    figures = app.press("Explore").text(".cwd-summary")
    assert "0.66" in figures

    other = visitor("page=field&topic=export").upload("scenario_file", scenario)
    assert other.press("Explore").text(".cwd-summary") == figures


def test_markup_stays_text_on_the_page_and_formulas_stay_text_in_exports(visitor):
    markup = "<b class=stray>bold</b>"
    content = f"id,length,diameter,{markup}\n=1+1,4,30,{markup}\n".encode()
    file = {"name": "<b class=stray>.csv", "mimeType": "text/csv", "buffer": content}
    app = visitor("page=field").upload("stems_file", file).set("stems.column", "4")
    assert app.text().count(markup) >= 2
    assert "<b class=stray>.csv" in app.text()
    app.press("Change columns").page.get_by_label(f"What {markup} holds").select_option("taper")
    assert markup in app.settle().text(".field-refusal")
    assert app.page.locator(".stray").count() == 0
    app.page.get_by_label(f"What {markup} holds").select_option("")
    app.settle().press("Use on every page").press("Save and export")
    assert b"\n'=1+1," in app.download("Logs as CSV")


def test_a_file_over_the_limit_is_refused_and_the_page_lives_on(visitor, tmp_path):
    huge = tmp_path / "huge.csv"
    huge.write_bytes(bytes(MAX_BYTES + 2**20))
    app = visitor("page=field").upload("stems_file", huge)
    assert "over the limit of 50 MB" in app.text("#messages")
    assert app.press("Example logs").stat("Logs") == "60"


def test_a_tally_gives_its_estimate_and_outlasts_a_reload(visitor):
    app = visitor("page=field&topic=tally&method=lis2&transect=40")
    app.upload("tally_file", INPUTS / "line-tally.csv").set("points", 5).more()
    assert (app.stat("Volume"), app.stat("Standard error")) == ("27.69 m³/ha", "13.8 m³/ha")
    assert not app.scrolls()
    app.set("transect", 20).page.reload()
    assert app.settle().stat("Volume") == "55.38 m³/ha"
    assert app.press("Close").press("Undo").stat("Volume") == "55.38 m³/ha"


@pytest.mark.parametrize("size", SCREENS)
def test_an_open_file_fits_every_screen(visitor, size):
    def fits():
        assert not clipped(app)
        assert size != "laptop" or detailed or len(controls_in_view(app)) <= 30

    app = visitor(f"page=field&projector={size == 'projector'}", **SCREENS[size])
    for detailed in (False, True):
        for example in ("Example logs", "Example trees"):
            app.press("Your stems").press(example)
            if detailed:
                app.more()
            fits()
            app.press("Change columns")
            fits()
            app.press("Close")
        app.press("Your tally").press("Example tally")
        fits()
        app.upload("tally_file", INPUTS / "line-tally.csv")
        fits()
        app.set("method", "lis2")
        fits()
        app.set("transect", 40).press("Change columns")
        fits()
        app.press("Close").press("Example with two visits")
        fits()
        app.press("'Plot' names plots, and each line in 'Line' has 20 m")
        app.press("Estimate each visit, and the change")
        fits()
        app.press("Close")


@pytest.mark.parametrize(("paper", "units"), [("A4", "metric"), ("Letter", "us")])
def test_every_card_fits_one_page(browser, paper, units):
    page = browser.new_page()
    overflows = "[...document.querySelectorAll('.field-card, .field-card > *')].some("
    overflows += "(e) => e.scrollHeight > e.clientHeight + 1 || e.scrollWidth > e.clientWidth + 1)"
    for name in METHODS:
        # The longest sums are for carbon, and the longest advice is for the mirage rule.
        scenario = cwd.Scenario.of(method=name, attribute="carbon", edge="mirage")
        page.set_content(card_document(scenario, units))
        assert not page.evaluate(overflows), name
    printed = page.pdf(format=paper, landscape=True)
    page.close()
    assert len(re.findall(rb"/Type\s*/Page\b", printed)) == 1


def test_a_tally_is_described_by_hand_and_then_by_its_file_and_axe_finds_nothing_serious(visitor):
    axe = pytest.importorskip("axe_playwright_python.sync_playwright").Axe()

    def accessible(app):
        found = axe.run(app.page).response["violations"]
        assert not [each["id"] for each in found if each["impact"] in ("serious", "critical")]
        return app

    sheet = b"point,diameter,q7\n1,200,a\n1,100,b\n2,300,a\n3,,\n4,,\n"
    file = {"name": "a.csv", "mimeType": "text/csv", "buffer": sheet}
    app = accessible(visitor("page=field&topic=tally").upload("tally_file", file))
    accessible(app.set("method", "lis2")).set("transect", 10).press("Change columns")
    app.page.get_by_label("The unit of diameter").select_option("mm")
    accessible(app.settle()).page.get_by_label("What q7 holds").select_option("unused")
    assert accessible(app.settle()).stat("Volume") == "43.18 m³/ha"
    description = saved(app, "Your file's description")
    other = visitor("page=field&topic=tally").upload("tally_file", file)
    assert other.upload("tally_description", description).stat("Volume") == "43.18 m³/ha"


def test_a_survey_is_settled_with_buttons_and_its_groups_are_plotted(visitor):
    app = visitor("page=field&topic=tally").press("Example with two visits")
    app.press("'Plot' names plots, and each line in 'Line' has 20 m")
    app.press("Estimate each visit, and the change")
    assert app.text(".field-effect").startswith("2 visits × 12 plots × 3 lines")
    assert app.page.locator(".cwd-tally-groups canvas").first.is_visible()
    more = app.more().stat("Points for ± 20 %")
    assert int(app.set("precision", 10).stat("Points for ± 10 %").split()[0]) > int(more.split()[0])
    assert app.set("tally.shown", "Change, 2016 to 2021").stat("95 % interval").startswith("−")
    assert not app.scrolls()
