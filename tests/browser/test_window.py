"""What the window does on every page: typed numbers, the Back button, and BokehJS's shortcuts."""

import pytest


def test_a_decimal_comma_is_a_decimal_point(visitor):
    app = visitor()
    box = app.control("limit").locator(".number")
    box.clear()
    box.press_sequentially("2,5")
    box.press("Enter")
    assert app.settle().query()["limit"] == box.input_value() == "2.5"
    assert "could mean" in app.set("limit", "2,500").text("#messages")
    assert box.input_value() == "2.5"


def test_back_and_forward_go_by_pages_and_lesson_steps(visitor):
    def went(step):
        app.page.evaluate(
            f"new Promise((done) => {{ onpopstate = () => done(); history.go({step}); }})"
        )
        query = app.settle().query()
        assert app.page.evaluate("document.documentElement.dataset.page") == query.get(
            "page", "explore"
        )
        return query

    app = visitor()
    entries = app.page.evaluate("history.length")
    app.set("k", 70).press("Intervals").press("Slope").set("slope", 12)
    assert app.page.evaluate("history.length") == entries + 2
    assert went(-1)["page"] == "intervals"
    assert went(-1) == {"method": "dlpds", "k": "70"}
    assert app.control("k").locator(".number").input_value() == "70"
    assert went(2)["slope"] == "12"
    app.open("lesson=limit").press("Next")
    assert went(-1)["step"] == "1"
    assert "1 of" in app.text("#lesson")


def test_every_shortcut_into_bokehjs_still_applies(visitor):
    used = visitor().set("k", 70).page.evaluate("cwdlab.shortcuts")
    assert len(used) == 7
    assert [name for name, count in used.items() if not count] == []


def test_edits_leave_the_page_as_a_new_visitor_gets_it(visitor):
    """Numbers are set in place, and anything more is merged."""
    texts = """() => [...document.querySelectorAll("#sidebar, .top, .cwd-coverage")].map((slot) => [
      slot.textContent,
      [...slot.querySelectorAll("[data-value]")].map((input) => input.dataset.value)])"""
    app = visitor()
    for key, value in [("k", 60), ("k", 61), ("limit", 0.5), ("slope", 20), ("slope", 0), ("k", 9)]:
        app.set(key, value)
    fresh = visitor("k=9&limit=0.5")
    assert app.page.evaluate(texts) == fresh.page.evaluate(texts)


PICTURES = """() => [...document.querySelectorAll(".plot[data-root]")].map((plot) => {
  const {primary, overlays} = Bokeh.index.get_by_id(plot.dataset.root).canvas_view;
  return primary.canvas.toDataURL() + overlays.canvas.toDataURL();
})"""
REPAINT = """() => document.querySelectorAll(".plot[data-root]").forEach((plot) => {
  const view = Bokeh.index.get_by_id(plot.dataset.root);
  view.invalidate_painters();
  view.repaint();
})"""
PAINTED = """async () => {
  const plots = [...document.querySelectorAll(".plot[data-root]")];
  const views = plots.map((plot) => Bokeh.index.get_by_id(plot.dataset.root));
  const due = (view) => view._invalidate_all || view._invalidated_painters.size;
  do await new Promise(requestAnimationFrame); while (views.some(due));
}"""


def stale_plots(app):
    """The plots that painting everything anew would change."""
    app.page.evaluate(PAINTED)
    both = f"() => [({PICTURES})(), (({REPAINT})(), ({PICTURES})())]"
    return [i for i, (a, b) in enumerate(zip(*app.page.evaluate(both), strict=True)) if a != b]


def test_axes_and_colour_bars_keep_up_with_the_data(visitor):
    app = visitor()
    for key, value in [("k", 51), ("k", 200), ("limit", 10), ("k", 5), ("slope", 40)]:
        assert stale_plots(app.set(key, value)) == [], (key, value)


@pytest.mark.one_host
def test_a_held_key_rewrites_the_address_no_more_often_than_safari_allows(visitor):
    """That is 100 times in 10 seconds. The page's clock is stepped, so no machine is too slow."""
    app = visitor("count=10&cell=2")
    app.page.clock.install(time=0)
    app.page.clock.pause_at(3600)
    app.page.evaluate("""() => {
      const replace = history.replaceState.bind(history);
      window.writes = 0;
      history.replaceState = (...all) => { window.writes += 1; replace(...all); };
    }""")
    slider = app.control("k").get_by_role("slider")
    slider.focus()
    for _ in range(20):
        seen = app.page.evaluate("cwdlab.frames()")
        app.page.keyboard.down("ArrowRight")
        while app.page.evaluate("cwdlab.frames()") == seen:
            app.page.wait_for_timeout(5)
        app.page.clock.run_for(50)
    assert 0 < app.page.evaluate("writes") <= 10
    app.page.clock.resume()
    assert app.settle().query()["k"] == slider.input_value()
