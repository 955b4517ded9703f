"""Cruise by mouse, by touch and by keys, and find the core's numbers."""

import pytest

import cwdcore as cwd
from cwdcore.files.reading import read_tally
from cwdcore.tallies.estimates import estimate_tally
from cwdcore.units import figure
from dashboard.pages.cruise.options import Points
from tests.browser.layout import clipped, controls_in_view, in_view

SURFACE = cwd.Scenario.of(method="hps").surface()
QUERY = "page=cruise&method=hps"


def core_mean(app, count):
    points = Points.read(app.query()["picked"])
    assert len(points) == count
    return sum(SURFACE.tally_at(*point).value for point in points) / count


def test_by_mouse_from_the_first_point_to_the_sheet_and_the_link(visitor):
    app = visitor(QUERY)
    assert app.page.locator("#header").bounding_box()["height"] < 50
    app.tap("stand", 56, 33)
    assert len(controls_in_view(app)) <= 30
    distance, limit = (float(b.split()[0]) for b in app.page.locator(".fact b").all_text_contents())
    app.press("In" if distance <= limit else "Out")
    assert "✓ Right" in app.text(".judging")
    app.set("judge", False).tap("stand", 52, 77).tap("stand", 29, 55)
    mean = core_mean(app, 3)
    assert (app.stat("Estimate"), app.stat("Truth")) == (f"{figure(mean)} m³/ha", "?")
    sheet = read_tally(app.download("Your tally sheet"), SURFACE.design.method)
    assert estimate_tally(sheet).estimates["volume"].mean == pytest.approx(mean)
    app.press("Reveal")
    assert app.stat("Truth") == f"{figure(SURFACE.truth)} m³/ha"
    assert not app.scrolls()
    before = app.text()
    app.page.reload()
    assert app.settle().text() == before


def test_by_touch_on_a_phone(visitor):
    app = visitor(QUERY, 390, 844, has_touch=True, is_mobile=True)
    for x, y in ((56, 33), (30, 56)):
        app.page.locator(".cwd-stand").scroll_into_view_if_needed()
        app.page.touchscreen.tap(*app.pixel("stand", x, y))
        app.settle().page.get_by_role("button", name="Skip").tap()
        app.settle()
    assert app.stat("Estimate") == f"{figure(core_mean(app, 2))} m³/ha"
    assert app.page.evaluate("document.documentElement.scrollWidth") <= 390


def answer_in_view(app):
    """Answer a point's questions by touch, and check that none of them needs scrolling to."""
    card, pressed = app.page.locator(".cwd-point"), []
    while (buttons := card.locator(".buttons button")).count():
        assert in_view(card)
        assert all(in_view(button) for button in buttons.all())
        assert not clipped(app)
        pressed.append(buttons.first.text_content())
        buttons.first.tap()
        app.settle()
    assert (pressed[0], pressed[-1]) == ("In", "Done")


@pytest.mark.parametrize("height", [740, 664])
@pytest.mark.parametrize("method", ["dlpds", "hps"])
def test_a_question_opens_in_view_on_a_phone(visitor, method, height):
    app = visitor(f"page=cruise&method={method}", 390, height, has_touch=True, is_mobile=True)
    app.page.touchscreen.tap(*app.pixel("stand", 56, 33))
    answer_in_view(app.settle())
    answer_in_view(app.press("At random").press("Next point"))


def test_the_figures_are_on_a_phones_first_screen(visitor):
    app = visitor("page=cruise&method=hps&points=random", 390, 740, has_touch=True, is_mobile=True)
    for button in ("10 more", "Reveal"):
        app.press(button)
        assert in_view(app.page.locator(".cwd-stand"))
        assert in_view(app.page.locator(".cwd-summary"))


def test_by_keys(visitor):
    app = visitor(QUERY)
    keys = app.page.keyboard
    app.page.locator(".cwd-stand .plot").focus()
    for key in ("Enter", "ArrowUp", "ArrowRight", "Enter"):
        keys.press(key)
        app.settle()
    for _ in range(12):
        if app.page.evaluate("document.activeElement.textContent") != "In":
            keys.press("Tab")
    # The focus stays with the buttons from one question to the next.
    for _ in range(9):
        if app.stat("Points") == "1":
            keys.press("Enter")
            app.settle()
    assert app.stat("Estimate") == f"{figure(core_mean(app, 2))} m³/ha"


def test_double_clicks_act_once_and_an_earlier_cruise_outlasts_the_page(visitor):
    app = visitor(QUERY)
    app.page.mouse.dblclick(*app.pixel("stand", 56, 33), delay=80)
    app.settle().press("In")
    app.page.get_by_role("button", name="Next tree").dblclick(delay=150)
    assert "question 2 of" in app.settle().text(".cwd-point")
    assert (len(Points.read(app.query()["picked"])), app.query()["judged"]) == (1, "1")
    before = app.text()
    app.open("page=cruise").control("earlier").locator("select").select_option(index=1)
    assert app.settle().text() == before
