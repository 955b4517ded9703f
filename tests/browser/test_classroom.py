"""Lessons, links, the keyboard and the tools for the room."""

import pytest

from dashboard.cli import main
from dashboard.lessons.lesson import built_in
from dashboard.state.catalogue import PAGES


def test_a_lesson_from_first_prediction_to_next_step(visitor):
    app = visitor().press("Lessons").press("The distance limit")
    assert app.query()["lesson"] == "limit"
    app.press("It falls below the truth")
    assert app.page.locator(".cwd-limit[data-spotlit]").count() == 1
    assert not app.page.locator(".explanation").count()
    app.drag("limit", 0.16)
    assert "The answer: It stays at the truth" in app.text(".explanation")
    assert not app.scrolls()
    assert app.press("Next").query()["step"] == "2"
    assert app.press("Back").query()["step"] == "1"


@pytest.mark.parametrize("key", [False, True], ids=["the page's", "the command's"])
def test_a_handout_opens_from_disk_with_its_pictures(visitor, tmp_path, key):
    app, path = visitor("lesson=zones"), tmp_path / "handout.html"
    if key:
        main(["handout", "zones", "--save", str(path)])
    else:
        path.write_bytes(app.download("Handout"))
    app.page.context.unroute_all()
    requests = []
    app.page.on("request", lambda request: requests.append(request.url))
    app.page.goto(path.as_uri())
    pictures = (2 if key else 1) * len(built_in()["zones"].step)
    drawn = "Bokeh.index.roots.filter((view) => view.frame && view.has_finished()).length"
    app.page.wait_for_function(f"{drawn} == {pictures}")
    assert [url for url in requests if url.startswith("http")] == []


def test_the_address_follows_without_flooding_history_and_survives_a_reload(visitor):
    app = visitor(permissions=["clipboard-read", "clipboard-write"])
    entries = app.page.evaluate("history.length")
    app.drag("k", 0.8).set("method", "hdlpds").drag("slope", 0.5)
    assert app.page.evaluate("history.length") == entries
    figures = app.text(".cwd-summary")
    link = app.press("Copy link").page.evaluate("navigator.clipboard.readText()")
    assert visitor(link.split("?")[1]).text(".cwd-summary") == figures
    app.page.reload()
    assert app.settle().text(".cwd-summary") == figures
    assert app.press("Reset").query() == {"method": "dlpds"}


def test_a_bad_link_falls_back_in_sight(visitor):
    app = visitor("method=odlpds&k=<img src=x>")
    assert "<img src=x>" in app.text("#messages")
    assert app.query() == {"method": "odlpds"}


def test_the_keyboard_alone_moves_a_slider_and_stands_on_the_map(visitor):
    app = visitor()
    keys = app.page.keyboard

    def tab_to(selector):
        for _ in range(60):
            keys.press("Tab")
            if app.page.evaluate("(s) => document.activeElement.matches(s)", selector):
                return
        pytest.fail(f"Tab never reaches {selector}")

    tab_to(".cwd-k [type=range]")
    for _ in range(3):
        keys.press("ArrowRight")
    assert app.settle().query()["k"] == "53"
    tab_to(".cwd-surface .plot")
    keys.press("ArrowUp")
    keys.press("Enter")
    assert "counted" in app.settle().text(".cwd-estimator h2")


def test_pin_hide_and_enlarge(visitor):
    app = visitor()
    sd = app.stat("SD")
    assert f"was {sd}" in app.press("Pin").set("k", 90).text(".cwd-summary")
    assert "was" not in app.press("Pin").text(".cwd-summary")
    assert app.press("Hide truth").stat("Truth") == "?"
    app.page.locator(".cwd-coverage .enlarge").click()
    assert app.set("k", 70).page.locator(".cwd-coverage").bounding_box()["height"] > 700
    app.page.keyboard.press("Escape")
    assert app.page.locator(".cwd-coverage").bounding_box()["height"] < 300


def test_play_sweeps_and_stops_at_once(visitor):
    app = visitor().more()
    slider, play = (app.control("k").locator(part) for part in ("[type=range]", ".play"))
    play.click()
    app.page.wait_for_function("cwdlab.frames() > 4")
    play.click()
    stopped = slider.input_value()
    assert app.settle().query().get("k", "50") == stopped == slider.input_value()


@pytest.mark.one_host
@pytest.mark.parametrize("theme", ["light", "dark"])
def test_axe_finds_nothing_serious_on_any_page(visitor, theme):
    axe = pytest.importorskip("axe_playwright_python.sync_playwright").Axe()
    app, found = visitor(f"theme={theme}&lesson=counting"), []
    for title in PAGES.values():
        app.press(title).page.evaluate(
            "document.querySelectorAll('#sidebar details').forEach((fold) => (fold.open = true))"
        )
        for violation in axe.run(app.page).response["violations"]:
            if violation["impact"] in ("serious", "critical"):
                found += [(title, violation["id"], node["target"]) for node in violation["nodes"]]
    assert not found


@pytest.mark.parametrize(("width", "height"), [(820, 1180), (390, 844)])
def test_no_page_is_wider_than_a_tablet_or_a_phone(visitor, width, height):
    app = visitor(width=width, height=height, has_touch=True)
    for title in PAGES.values():
        assert app.press(title).page.evaluate("document.documentElement.scrollWidth") <= width, (
            title
        )
