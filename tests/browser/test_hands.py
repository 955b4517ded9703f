"""The stand and the crew under a mouse, a finger and the keys."""

import numpy as np
import pytest

import cwdcore as cwd
from cwdcore.units import quantity
from dashboard.state.links import from_query

EMPTY = "count=0&margin=5&tract_width=40&tract_height=40&cell=0.25"


def stand(app):
    """The stems in the address, once the page is seen to show the core's numbers for them."""
    state, notes = from_query(app.query())
    assert not notes
    scenario = state.scenario
    surface = cwd.sampling_surface(scenario.stems, scenario.tract, scenario.method)
    digits = 4 if app.page.locator(".more[open]").count() else 3
    assert app.stat("Truth") == quantity(surface.truth, "m³", digits=digits)
    assert app.stat("SD") == quantity(surface.sd, "m³", digits=digits)
    return scenario.stems


def scale(app):
    """Pixels to a metre."""
    return app.pixel("surface", 21, 0)[0] - app.pixel("surface", 20, 0)[0]


def test_a_mouse_drags_turns_thickens_and_undoes(visitor):
    app = visitor().more()
    first, metre = stand(app), scale(app)
    views = [app.page.locator(f".cwd-{name} .plot") for name in ("surface", "distribution")]
    before = [view.screenshot() for view in views]
    big = int(np.argmax(first.amount("volume")))
    grip = app.pixel("surface", first.x[big], first.y[big])
    app.pull(grip, (4 * metre, 10 * metre), release=False)
    assert app.page.locator(".following path[d^=M]").count() == 2
    assert all(view.screenshot() != old for view, old in zip(views, before, strict=True))
    app.page.mouse.up()
    moved = stand(app.settle())
    assert (moved.x - first.x)[big] == pytest.approx(4, abs=0.02)
    assert (moved.y - first.y)[big] == pytest.approx(-10, abs=0.02)
    assert np.flatnonzero(moved.x != first.x).tolist() == [big]
    assert "at_x" not in app.query()

    turned = stand(app.pull(app.middle("move_top"), (-6 * metre, 0)))
    butt, top = turned.ends()[big] - moved.ends()[big]
    assert [*butt, *top] == pytest.approx([0, 0, -6, 0], abs=0.05)
    thicker = stand(app.pull(app.middle("thicken"), (0, -20)))
    assert thicker.butt_diameter[big] > 1.2 * first.butt_diameter[big]

    assert stand(app.press("Undo")) == turned
    assert stand(app.keys("Control+z", "Control+z")) == first
    assert stand(app.press("Redo")) == moved
    app.page.reload()
    assert stand(app.settle()) == moved


def test_a_mouse_zooms_pans_and_drags_the_crew(visitor):
    app = visitor(f"method=hps&{EMPTY}").more().press("Add a tree")
    whole, (x, y) = scale(app), np.round(app.pixel("surface", 22, 20))
    app.page.mouse.move(x, y)
    app.page.mouse.wheel(0, -150)
    assert scale(app.settle().settle()) > 1.4 * whole
    assert app.pixel("surface", 22, 20) == pytest.approx([x, y], abs=1.5)
    app.pull((x + 60, y + 60), (-30, 20))
    assert app.pixel("surface", 22, 20) == pytest.approx([x - 30, y + 20], abs=1.5)
    assert scale(app.press("See all")) == pytest.approx(whole)

    # With a factor of 4, a tree of 40 cm is in out to 10 m.
    assert app.tap("surface", 28.1, 20.1).text(".verdict") == "In: wider than the gauge"
    assert "1 tree counted" in app.text(".cwd-estimator")
    app.pull(app.middle("move_crew"), (3 * whole, 0))
    assert app.text(".verdict") == "Out: too narrow"
    assert "tape 11.1 mlimit here 10 m" in app.text(".crew-view")
    assert "no trees counted" in app.text(".cwd-estimator")
    tree = stand(app.pull(app.pixel("surface", 20, 20), (5 * whole, 0)))
    assert tree.x == pytest.approx([25], abs=0.02)
    assert app.text(".verdict").startswith("In")
    assert stand(app.pull(app.middle("move_tip"), (0, 15))).height[0] < 24


def test_a_finger_drags_pinches_and_still_scrolls(visitor):
    app = visitor(EMPTY, 390, 760, has_touch=True, is_mobile=True).press("Add a log")
    app.page.locator(".cwd-surface").evaluate("(card) => card.scrollIntoView()")
    whole, top = scale(app.settle()), app.page.evaluate("scrollY")
    log = stand(app.swipe((app.pixel("surface", 20, 20), (0, 8 * whole))))
    assert [log.x[0], log.y[0]] == pytest.approx([20, 12], abs=0.2)
    log = stand(app.swipe((app.middle("move_top"), (0, -8 * whole))))
    assert log.angle[0] == pytest.approx(45, abs=2)
    app.page.touchscreen.tap(*app.pixel("surface", 30.1, 30.1))
    app.page.wait_for_selector(".handle.as-pin")
    app.settle().swipe((app.middle("move_crew"), (-12 * whole, 15 * whole)))
    assert "1 log counted" in app.text(".cwd-estimator")
    x, y = app.pixel("surface", 20, 30)
    app.swipe(((x - 20, y), (-20, 0)), ((x + 20, y), (20, 0)))
    assert scale(app) == pytest.approx(2 * whole, rel=0.05)
    assert app.page.evaluate("[scrollY, visualViewport.scale]") == [top, 1]
    app.page.get_by_role("button", name="See all").tap()
    app.settle().swipe((app.pixel("surface", 35, 5), (0, -100)))
    assert app.page.evaluate("scrollY") > top


def test_the_keys_do_it_all(visitor):
    app = visitor(EMPTY).more()
    app.page.locator(".cwd-surface .plot").focus()
    step = 8 / scale(app)
    assert len(stand(app.keys("a", "a", "Delete"))) == 1
    log = stand(app.keys("Tab", "ArrowRight", "ArrowRight", "ArrowUp"))
    assert [log.x[0], log.y[0]] == pytest.approx([20 + 2 * step, 20 + step], abs=0.03)
    longer = stand(app.keys("Tab", "ArrowLeft"))
    assert longer.length[0] == pytest.approx(8 + step, abs=0.03)
    app.handle("thicken").focus()
    assert stand(app.keys("ArrowUp")).butt_diameter[0] > longer.butt_diameter[0]
    assert stand(app.keys("Control+z", "Control+z", "Control+y")) == longer

    app.page.locator(".cwd-surface .plot").focus()
    assert scale(app.keys("+")) == pytest.approx(1.6 * 8 / step, rel=0.01)
    assert scale(app.keys("0", "Enter")) == pytest.approx(8 / step)
    at = float(app.query()["at_x"])
    app.handle("move_crew").focus()
    assert float(app.keys("ArrowRight").query()["at_x"]) == pytest.approx(at + step, abs=0.13)


def test_symbols_explain_themselves_and_a_newcomer_is_led_to_a_lesson(visitor):
    app = visitor("axes=true").more()
    app.page.locator(".cwd-estimator abbr", has_text="K").hover()
    assert app.text(".meaning").startswith("Zone factor")
    app.page.get_by_label("zeros left out: holds their mean").uncheck()
    assert app.settle().query()["zero_truncated"] == "false"

    label = "Bokeh.index.get_by_id(document.querySelector('.cwd-surface .plot').dataset.root)"
    label += ".model.below[0].axis_label_text_font_size"
    app.page.locator(".cwd-surface .enlarge").click()
    app.page.wait_for_function(f"parseFloat({label}) > 19")
    assert app.settle().page.evaluate(label) == "20px"
    app.keys("Escape").page.wait_for_function(f"{label} == '14px'")

    assert app.press("Start lesson 1").query()["step"] == "1"


def test_a_symbol_that_the_keyboard_scrolls_to_keeps_its_meaning(visitor):
    app = visitor("", 1366, 600).more().keys("Tab")
    app.control("preset").scroll_into_view_if_needed()
    symbol = app.page.locator(".cwd-estimator abbr", has_text="K")
    assert symbol.bounding_box()["y"] > 600
    symbol.focus()
    assert app.settle().text(".meaning").startswith("Zone factor")
