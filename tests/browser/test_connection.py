"""No dead page: whatever happens to the connection, the page works or says what is wrong."""

import json
import re
import socket

import psutil
import pytest
from bokeh.util.token import generate_jwt_token, generate_session_id

from tests.browser.driver import App, serve
from tests.crowded_server import CROWDED

SOCKET = re.compile("/ws")
KEEP_SOCKET = """const Real = WebSocket;
window.WebSocket = class extends Real {
  constructor(...all) { super(...all); window.socket = this; }
  send(data) { if (!window.silent) super.send(data); }
};"""
DRAWN = """[...document.querySelectorAll('.plot[data-root]')].map((plot) => Bokeh.index
  .get_by_id(plot.dataset.root).model.renderers.some((layer) => layer.data_source.get_length()))"""


@pytest.fixture
def window(browser):
    """A window that is expected to log errors."""
    context = browser.new_context(viewport={"width": 1366, "height": 768})
    yield context.new_page()
    context.close()


def works(app, k):
    sd = app.settle().stat("SD")
    assert app.query()["k"] == str(k)
    assert app.set("k", k + 20).stat("SD") != sd
    assert app.page.evaluate(DRAWN) == [True] * 4
    assert not app.page.locator("#notices .message:visible").count()


def test_a_page_that_another_visit_drew_is_rebuilt(window, server):
    """As after a slow load, or under several processes: the token names a session that is new."""

    unknown = generate_jwt_token(generate_session_id())
    window.add_init_script(
        KEEP_SOCKET.replace("super(...all)", f"super(all[0], ['bokeh', '{unknown}'])")
    )
    app = App(window, server.url).open("k=70")
    works(app, 70)
    assert not app.errors


@pytest.mark.parametrize("flags", [("--reuse-sessions",), ("--num-procs", "2")])
def test_panel_serve_gives_each_visitor_their_own_scene(browser, tmp_path, flags):
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = str(free.getsockname()[1])
    command = "panel", "serve", "dashboard/app.py", "--address", "localhost", "--port", port
    with serve(tmp_path / "log", *flags, command=command) as server:
        for k in (61, 62, 63):
            with browser.new_context(viewport={"width": 1366, "height": 768}) as context:
                works(App(context.new_page(), server.url).open(f"k={k}"), k)


def test_a_page_whose_worker_dies_comes_back_with_its_settings(window, tmp_path):
    with serve(tmp_path / "log", command=CROWDED) as server:
        app = App(window, server.url).open().set("k", 70)
        with window.expect_event("load"):
            for worker in psutil.Process(server.process.pid).children():
                worker.kill()
        works(app, 70)
        assert "Traceback" not in server.log()


@pytest.mark.parametrize("fault", ["a silent socket", "a closed socket", "no BokehJS"])
def test_a_page_that_never_connects_says_so(window, server, fault):
    if fault == "no BokehJS":
        window.route("**/bokeh.min.js*", lambda route: route.abort())
    else:
        window.route_web_socket(SOCKET, lambda route: "closed" in fault and route.close())
    window.goto(server.url)
    if fault != "no BokehJS":
        waits = "document.getAnimations().map((each) => each.effect.getTiming().duration)"
        assert max(window.evaluate(waits), default=0) < 10_000
        window.evaluate("document.getAnimations().forEach((each) => each.finish())")
    said = window.locator("#notices .message:visible").inner_text()
    assert re.search("reload", said, re.IGNORECASE)


def test_a_dropped_connection_recovers_with_the_scenario(window, server):
    window.add_init_script(KEEP_SOCKET)
    app = App(window, server.url).open()
    figures = app.set("k", 77).text(".cwd-summary")
    with window.expect_navigation(wait_until="load"):
        window.evaluate("socket.close()")
    assert app.settle().text(".cwd-summary") == figures
    works(app, 77)


def test_a_connection_that_falls_silent_is_noticed_and_replaced(window, server):
    window.add_init_script(KEEP_SOCKET)
    window.clock.install()
    app = App(window, server.url).open("k=66")
    window.evaluate("window.silent = true")
    window.clock.fast_forward(16_000)
    window.clock.fast_forward(7_000)
    assert "slow to answer" in app.text("#notices")
    with window.expect_navigation(wait_until="load"):
        window.clock.fast_forward(20_000)
    works(app, 66)


def test_a_message_that_makes_no_sense_is_answered(window, server):
    window.add_init_script(KEEP_SOCKET)
    app = App(window, server.url).open("k=66")
    piece = json.dumps({"act": "stems_file", "piece": "?", "last": True})
    window.evaluate(f"import('cwdlab/exchange.js').then(({{send}}) => send({piece}))")
    assert "could not be read" in app.settle().text("#messages")
    works(app, 66)
