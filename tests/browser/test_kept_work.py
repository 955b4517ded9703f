"""The browser's real stores and clicks, which `tests/tabs.py` only imitates."""

import json
from urllib.parse import parse_qsl

import pytest

from tests.browser.driver import serve
from tests.careless import FILES, Careless, walks

_BY_CHANCE = "new_stand", "new_population", "start_room", "to_room"
_WIRING = "data-act", "data-with", "data-set", "data-key", "data-upload", "type"
_CHANGE = """(input, value) => {
  if (input.type === 'checkbox') input.checked = !input.checked;
  else input.value = value;
  input.dispatchEvent(new Event(input.type === 'range' ? 'input' : 'change', {bubbles: true}));
}"""


class Replayable(Careless):
    """It keeps to what a browser can repeat exactly, and leaves the checks to the replay."""

    def usable(self, control):
        playing = "playing" in control.get("data-set", "") + control.get("data-key", "")
        exact = "data-tap" not in control and control.get("data-act") not in _BY_CHANCE
        return super().usable(control) and exact and not playing

    def no_work_is_lost(self):
        pass

    def the_link_opens_the_same_figures(self):
        pass


def element_of(app, control):
    wiring = (
        f"[{name}={json.dumps(control[name], ensure_ascii=False)}]"
        for name in _WIRING
        if name in control
    )
    found = app.page.locator(f"{control['tag']}{''.join(wiring)}:not([disabled])")
    if "data-with" not in control:
        found = found.and_(app.page.locator(":not([data-with])"))
    return found.first


def replay(app, step):
    if step.kind == "reload":
        app.page.reload()
    elif step.kind == "back":
        app.page.go_back()
    elif step.kind == "upload":
        app.upload(step.control["data-upload"], step.value)
    elif step.kind == "change":
        element_of(app, step.control).evaluate(_CHANGE, step.value)
    elif (button := element_of(app, step.control)).is_visible():
        button.dblclick()
    elif button.count():
        button.dispatch_event("click")
    app.settle()


@pytest.mark.parametrize(
    "query", ["page=cruise&points=random", "page=field&topic=tally", "lesson=1"]
)
def test_a_careless_walk_with_double_clicks_ends_where_single_ones_do(visitor, caplog, query):
    def begin(tab):
        tab.history = [f"count=30&cell=2&{query}"]
        return tab.reload()

    steps = max(walks(Replayable, begin, caplog, count=3, steps=20), key=len)
    assert len(steps) >= 10
    app = visitor(f"count=30&cell=2&{query}")
    app.page.context.add_init_script("window.print = () => {}")
    for number, step in enumerate(steps):
        replay(app, step)
        assert app.query() == dict(parse_qsl(step.address, keep_blank_values=True)), steps[
            : number + 1
        ]


def test_a_third_click_repeats_a_button_and_a_double_tap_does_not(visitor):
    app = visitor("page=cruise&points=random&judge=false", has_touch=True)
    button = app.page.get_by_role("button", name="Next point")
    button.hover()
    for count in range(1, 5):
        app.page.mouse.down(click_count=count)
        app.page.mouse.up(click_count=count)
        app.settle()
    assert app.query()["drawn"] == "3"
    button.evaluate(
        """(button) => {
          const how = {pointerType: 'touch', detail: 1, bubbles: true};
          for (const type of ['pointerdown', 'click', 'pointerdown', 'click']) {
            button.dispatchEvent(new PointerEvent(type, how));
          }
        }"""
    )
    assert app.settle().query()["drawn"] == "4"


def with_own_logs(app):
    app.upload("stems_file", FILES["stems_file"][0]).press("Use on every page").press("Explore")
    assert "own" in app.query()
    return app.stat("Truth")


@pytest.mark.one_host
def test_own_logs_and_their_file_come_from_the_browser_to_a_new_server(visitor, tmp_path):
    with serve(tmp_path / "first") as first:
        app = visitor("page=field", url=first.url)
        truth, address = with_own_logs(app), app.page.url
        app.page.goto("about:blank")
    port = first.url.rstrip("/").rpartition(":")[2]
    with serve(tmp_path / "second", "--port", port) as second:
        app.page.goto(address)
        assert app.settle().stat("Truth") == truth
        assert not app.text("#messages")
        assert "class-logs.csv" in app.press("Field").text("body")
        app.page.goto("about:blank")
    assert "Traceback" not in second.log()


def test_own_logs_outlast_a_reload_and_reset_is_undone(visitor):
    app = visitor("page=field")
    truth = with_own_logs(app)
    app.page.reload()
    assert app.settle().stat("Truth") == truth
    assert app.press("Reset").stat("Truth") != truth
    app.page.locator("#messages").get_by_role("button", name="Undo").click()
    assert app.settle().stat("Truth") == truth


def test_a_full_store_gets_a_message_and_the_work_goes_on(visitor):
    app = visitor("page=cruise&points=random&judge=false")
    app.page.evaluate(
        """() => {
          for (let size = 1 << 22, count = 0; size >= 1; ) {
            try { localStorage.setItem(`filler ${count++}`, 'x'.repeat(size)); }
            catch { size >>= 1; }
          }
        }"""
    )
    assert app.press("10 more").query()["drawn"] == "10"
    assert "storage is full" in app.text("#local")


@pytest.mark.one_host
def test_a_browser_that_withholds_its_stores_still_opens_and_says_so(visitor):
    app = visitor(wait=False)
    app.page.add_init_script(
        """for (const name of ['localStorage', 'sessionStorage', 'indexedDB']) {
          const get = () => { throw new DOMException('', 'SecurityError'); };
          Object.defineProperty(window, name, {get});
        }"""
    )
    assert not app.open("page=field").text("#local")
    assert with_own_logs(app)
    assert "withholds its storage" in app.text("#local")
