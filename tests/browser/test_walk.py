"""A random walk in the browser. The `visitor` fixture fails on any error there or on the server."""

import random

import pytest

from dashboard.state.catalogue import PAGES

_CONTROLS = (
    ":is(#sidebar, #main, .header-tools) "
    ":is([data-key], [data-set], [data-act], .plot[data-tap], .enlarge)"
)
_USE = """([selector, which, pick]) => {
  const all = [...document.querySelectorAll(selector)].filter((control) => !control.disabled);
  const control = all[Math.floor(which * all.length)];
  const fire = (name) => control.dispatchEvent(new Event(name, {bubbles: true}));
  if (control.matches("select")) {
    control.selectedIndex = Math.floor(pick * control.length);
    fire("change");
  } else if (control.matches("[type=range]")) {
    control.value = pick < 0.5 ? control.min : control.max;
    fire("input");
  } else if (control.matches("[type=text]")) {
    control.value = ["", "0", "-3", "2", "1e308"][Math.floor(pick * 5)];
    fire("change");
  } else {
    const box = control.getBoundingClientRect();
    const at = {clientX: box.left + pick * box.width, clientY: box.top + box.height / 2};
    control.dispatchEvent(new MouseEvent("click", {bubbles: true, cancelable: true, ...at}));
  }
}"""


@pytest.mark.parametrize("page", PAGES)
def test_a_random_walk_raises_nothing(visitor, page):
    app, rng = visitor(f"page={page}&count=30&cell=1"), random.Random(page)
    app.page.add_init_script("window.print = () => {}")
    for step in range(60):
        app.page.evaluate(_USE, [_CONTROLS, rng.random(), rng.random()])
        # Two moves in three do not wait for the page, as a hurried visitor's would not.
        if step % 3 == 0:
            app.page.wait_for_function("cwdlab.idle()")
            assert "fault in cwdlab" not in app.text("#messages")
    assert app.press("Reset").query()["method"] == "dlpds"
