import math

import pytest

import cwdcore as cwd
from cwdcore.papers.stahl2002 import SLOPES, TABLES, entry

_FILLED = """(name) => {
  const root = document.querySelector(`.cwd-${name} .plot`).dataset.root;
  const { data } = Bokeh.index.get_by_id(root).model.renderers
    .find((r) => r.glyph.type === 'Patch' && r.data_source.data.x.length).data_source;
  return [data.x, data.y].map((values) => Math.max(...values) - Math.min(...values));
}"""


def filled_size(app, chart):
    """The width and height of a chart's first filled shape."""
    return app.page.evaluate(_FILLED, chart)


def test_tilting_turns_circles_into_ellipses(visitor):
    app = visitor("page=slope&gauge_angle=90").more()
    assert app.stat("R, this log") == "1.000"
    assert filled_size(app, "plan") == pytest.approx([6, 6], abs=0.01)
    app.press("Tilt the ground to 30°")
    assert (app.stat("R, this log"), app.stat("Bias, this log")) == ("0.866", "−13.4 %")
    assert filled_size(app, "ground") == pytest.approx([6, 6], abs=0.01)
    assert filled_size(app, "plan") == pytest.approx([6, 6 * math.cos(math.pi / 6)], abs=0.01)
    app.drag("slope", 1)
    assert app.text("[data-stat=Slope]") == "Slope45°a grade of 100 %"
    assert app.query()["slope"] == "45"
    assert not app.scrolls()


def test_held_level_the_direction_matters_until_it_is_corrected_for(visitor):
    app = visitor("page=slope&slope=45").more().set("procedure", "level")
    assert app.drag("log_angle", 0).stat("R, this log") == "1.000"
    assert app.set("log_angle", 90).stat("R, this log") == "0.500"
    assert "from 0.50 to 1.00" in app.text("#summary-ratio")
    assert filled_size(app, "ratio") == pytest.approx([45, 0.5])
    assert app.set("correction", "minimax").stat("Bias, this log") == "−33.3 %"
    assert app.set("correction", "per_log").stat("Bias, this log") == "none"
    assert app.set("zone", "standup").stat("R, all directions") == "1.000"


def test_a_click_finds_directions_that_overestimate(visitor):
    app = visitor("page=slope&slope=45").set("view", "lines").set("gauge_angle", 30)
    assert app.stat("R, all directions") == f"{cwd.slope_ratio('trs', 45, angle=30).mean:.3f}"
    app.tap("directions", 35, 90)
    assert [float(app.query()[key]) for key in ("log_angle", "line_angle")] == pytest.approx(
        [35, 90], abs=1
    )
    assert app.stat("Bias, this log").startswith("+7.")
    assert not app.scrolls()
    assert "no pair overestimates" in app.set("procedure", "level").text(".cwd-directions")


def test_the_tables_show_computed_and_printed_figures(visitor):
    app = visitor("page=slope").set("view", "tables")
    means = [entry(t, group, slope)[0] for t in TABLES for slope in SLOPES for group in t.rows]
    computed, printed = (
        app.page.locator(f"td .{kind} b").all_text_contents() for kind in ("computed", "printed")
    )
    assert computed == [f"{mean.median:.4f}" for mean in means]
    assert printed == [mean.text for mean in means]
    assert "28 of 28 entries" in app.text(".lead")
    assert not app.scrolls()
