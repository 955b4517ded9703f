"""The first page in a browser."""

import io
import socket

import numpy as np
import pytest
from PIL import Image

import cwdcore as cwd
from cwdcore.units import quantity
from dashboard.state.links import to_query
from dashboard.state.state import State
from tests.browser.driver import serve
from tests.browser.layout import SCREENS, controls_in_view, in_view

VIEWS = ("zone", "surface", "distribution", "coverage")


def pictures(app):
    return {name: app.page.locator(f".cwd-{name} .plot").screenshot() for name in VIEWS}


def core(app):
    """The surface of the scenario in the address, straight from the core."""
    settings = {k: v for k, v in app.query().items() if k not in ("at_x", "at_y", "stem")}
    return cwd.Scenario.of(**settings).surface()


def test_it_opens_whole_on_four_equal_views(visitor):
    app = visitor()
    assert not app.scrolls()
    assert len(controls_in_view(app)) <= 30
    assert app.page.locator(".stat").count() == 3
    assert app.stat("Truth") == quantity(cwd.Scenario.of().surface().truth, "m³", digits=3)
    boxes = [app.page.locator(f".cwd-{name}").bounding_box() for name in VIEWS]
    for box in boxes:
        assert box["height"] > 250
        assert box["y"] + box["height"] <= 768
        for side in ("width", "height"):
            assert box[side] == pytest.approx(boxes[0][side], abs=1)
    (x0, y0), (x1, y1) = app.pixel("surface", 0, 0), app.pixel("surface", 100, 100)
    assert x1 - x0 == pytest.approx(y0 - y1, abs=1)


@pytest.mark.parametrize("key", ["k", "limit", "taper", "slope"])
def test_a_slider_redraws_all_four_views_before_it_is_let_go(visitor, key):
    app = visitor()
    before = pictures(app)
    app.drag(key, 0.75, release=False)
    during = pictures(app)
    assert all(during[name] != before[name] for name in VIEWS)
    app.page.mouse.up()
    app.settle()
    assert float(app.query()[key]) == float(app.control(key).get_by_role("slider").input_value())
    surface = core(app)
    assert app.stat("SD") == quantity(surface.sd, "m³", digits=3)
    rate = cwd.coverage(surface, zero_truncated=False).truth_rate[0]
    assert f"{100 * rate:.1f} % at n = 10" in app.text(".cwd-coverage")
    said = app.page.locator("#main").get_by_role("status")
    assert said.text_content().startswith(("Raising", "Setting"))
    assert said.get_attribute("aria-busy") == "false"


def test_more_is_found_as_it_was_left(visitor):
    app = visitor().more()
    detailed = app.page.locator("[data-stat='Grid error']")
    assert detailed.is_visible()
    app.open("k=70")
    assert app.page.locator(".cwd-edge").is_visible()
    assert detailed.is_visible()
    assert "more" not in app.query()
    app.page.locator(".more > summary").dblclick()
    assert app.settle().page.locator(".cwd-edge").is_visible()
    assert detailed.is_visible()
    app.page.locator(".more > summary").click()
    assert not app.open().page.locator(".cwd-edge").is_visible()
    assert not detailed.count()


def test_a_phone_shows_each_view_with_the_sliders(visitor):
    app = visitor(**SCREENS["phone"])
    for name, tab in zip(VIEWS, ("One log", "All points", "Spread", "Surveys"), strict=True):
        plot = app.press(tab).page.locator(f".cwd-{name} .plot")
        before = plot.screenshot()
        app.control("k").get_by_role("slider").press("PageUp")
        assert app.settle().page.evaluate("scrollY") == 0
        assert plot.screenshot() != before
        assert in_view(plot)
        assert in_view(app.page.locator(".last-move"))
        assert in_view(app.control("k"))


def test_clicking_the_map_shows_that_cells_arithmetic(visitor):
    app = visitor()
    surface = core(app)
    (x,), (y,) = surface.grid.points(np.array([surface.values.argmax()]))
    before = app.pixel("surface", x, y)
    assert app.tap("surface", x, y).pixel("surface", x, y) == before
    tally = surface.tally_at(float(app.query()["at_x"]), float(app.query()["at_y"]))
    assert abs(tally.x - x) + abs(tally.y - y) <= 1
    assert app.text(".cwd-estimator .result") == quantity(tally.value, "m³") != "0 m³"
    assert app.text(".readout").startswith(quantity(tally.value, ""))
    logs = surface.design.stems
    app.tap("surface", logs.x[0], logs.y[0])
    assert app.text(".cwd-zone h2") == "Log 1 and its zone"


@pytest.mark.parametrize(
    "query",
    ["method=prs&angle=15&at_x=50&at_y=50", "method=hps&margin=0&projector=true&at_x=57&at_y=40"],
)
def test_a_long_sum_keeps_its_answer_in_view(visitor, query):
    app = visitor(query)
    card, result = (app.page.locator(s).bounding_box() for s in (".cwd-estimator", ".result"))
    assert result["x"] + result["width"] <= card["x"] + card["width"]
    last = app.page.locator(".terms tr").last
    last.evaluate("(row) => row.scrollIntoView({block: 'center'})")
    assert in_view(last)
    assert in_view(app.page.locator(".result"))


def test_logs_that_cross_are_solid_where_they_overlap(visitor):
    state = State(cwd.Scenario.of(count=2, tract_width=20, tract_height=20, margin=0, taper=10))
    for number, angle in ((1, 0), (2, 90)):
        log = {"stem_x": 10, "stem_y": 10, "stem_length": 16, "stem_diameter": 400}
        state = state.change({"stem": number, "stem_angle": angle, **log})
    app = visitor(to_query(state))
    screen = Image.open(io.BytesIO(app.page.screenshot()))
    both, one, neither = (
        screen.getpixel(app.pixel("surface", x, y)) for x, y in ((11, 11), (6, 11), (6, 6))
    )
    assert both == one != neither


def test_a_colour_bar_makes_room_for_longer_labels(visitor):
    app = visitor().more()
    before = app.pixel("surface", 50, 50)[0]
    assert app.set("attribute", "biomass").pixel("surface", 50, 50)[0] < before - 8


def test_a_refused_value_springs_back_and_the_picture_stays(visitor):
    app = visitor()
    before = app.text()
    app.set("k", -5)
    assert "“Zone factor” must be a number" in app.text("#messages")
    assert app.control("k").locator(".number").input_value() == "50"
    assert app.text() == before


def test_the_taper_switch_returns_to_mixed_forms(visitor):
    app = visitor()
    mixed = app.stat("Truth")
    assert app.set("taper", 1).stat("Truth") != mixed
    assert app.set("taper", True).stat("Truth") == mixed


def test_trees_and_back(visitor):
    app = visitor().press("Trees").set("method", "chs")
    assert app.stat("SD") == quantity(core(app).sd, "m³")
    assert "critical height" in app.text(".cwd-zone")
    assert not app.page.locator(".cwd-k").count()
    assert app.press("Logs").query() == {"method": "dlpds"}


def test_3d_is_fetched_only_when_asked_for_and_stays_as_it_is_turned(visitor):
    app = visitor().more()
    assert not app.page.evaluate("'Plotly' in window")
    app.press("3D").page.wait_for_selector("[data-drawn]")
    highest = app.page.evaluate(
        "Math.max(...document.querySelector('[data-drawn]').data[0].z.flat())"
    )
    assert highest == pytest.approx(cwd.Scenario.of().surface().max)

    scene = "document.querySelector('[data-drawn]')._fullLayout.scene._scene"
    eye = f"Object.values({scene}.getCamera().eye)"
    first = app.page.evaluate(eye)
    box = app.page.locator(".solid").bounding_box()
    middle = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    app.page.mouse.move(*middle)
    app.settle().pull(middle, (30, 0)).page.wait_for_timeout(300)
    # The camera follows the mouse with a lag.
    turned, before = app.settle().page.evaluate(eye), None
    while turned != before:
        turned, before = app.settle().page.evaluate(eye), turned
    assert turned != pytest.approx(first, abs=0.02)
    app.set("k", 25).page.wait_for_function(
        f"Math.max(...document.querySelector('[data-drawn]').data[0].z.flat()) != {highest}"
    )
    assert app.settle().page.evaluate(eye) == pytest.approx(turned, abs=0.01)
    assert app.press("Map").page.locator(".cwd-surface .root").count() == 1


def test_visitors_do_not_share_state(visitor):
    first, second = visitor(), visitor()
    before = second.text()
    first.set("k", 120).press("New logs")
    assert second.set("slope", 0).text() == before != first.text()


def test_panel_serve_runs_it_from_a_checkout(visitor, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = str(free.getsockname()[1])
    command = ("panel", "serve", "dashboard/app.py", "--port", port)
    origin = ("--address", "localhost", "--allow-websocket-origin", f"localhost:{port}")
    with serve(tmp_path / "log", *origin, command=command) as server:
        app = visitor("k=80", url=server.url).set("limit", 2)
        assert app.stat("SD") == quantity(
            cwd.Scenario.of(k=80, limit=2).surface().sd, "m³", digits=3
        )
        app.page.goto("about:blank")
