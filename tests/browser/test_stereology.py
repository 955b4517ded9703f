"""The Stereology page in Chromium."""

import pytest

from cwdcore.stereology.probes import PROBES


def number(text):
    return float(text.split()[0].replace("−", "-").replace(",", ""))


def painted(app, chart):
    return app.page.locator(f".cwd-{chart} .plot").screenshot()


def test_one_stem_is_live_under_its_sliders(visitor):
    app = visitor().press("Stereology").more()
    assert not app.scrolls()
    before = {chart: painted(app, chart) for chart in ("cuts", "estimates", "bias", "rmse")}
    app.drag("n", 1, release=False)
    assert number(app.stat("RMSE")) == pytest.approx(3.4, abs=0.05)
    assert all(painted(app, chart) != picture for chart, picture in before.items())
    app.page.mouse.up()

    app.set("estimator", "huber").set("n", 1).set("stem_form", 2)
    assert app.stat("Bias") == "−25.0 %"
    assert app.set("stem_form", 4).stat("Bias") == "none"
    assert app.set("estimator", "importance").stat("RMSE") == "none"
    assert app.set("proxy_form", 1).stat("RMSE") == "infinite"


def test_one_draw_and_then_many(visitor):
    app = visitor("page=stereology").press("Clear")
    first, cuts = app.stat("This sample"), painted(app, "cuts")
    assert app.stat("Mean estimate") == first
    app.press("Draw 1")
    assert app.text(".cwd-estimates h2") == "2 samples"
    assert app.stat("This sample") != first
    assert painted(app, "cuts") != cuts
    app.press("Draw 1,000")
    assert number(app.stat("Mean estimate")) == pytest.approx(number(app.stat("Truth")), rel=0.022)


def test_weights_and_strata_mend_the_lasers_bias(visitor):
    app = visitor("page=stereology").set("topic", "laser").more()
    assert not app.scrolls()
    plain = number(app.stat("Bias"))
    stratified = number(app.set("stratified", True).stat("Bias"))
    both = number(app.set("weighted", True).stat("Bias"))
    assert plain > stratified > abs(both)
    assert app.set("weighted", False).drag("favour", 0).stat("Bias") == "none"


def test_every_probe_in_the_plane_and_its_link(visitor):
    app, scenes = visitor("page=stereology&topic=plane").more(), set()
    for name in PROBES:
        loose = number(app.set("probe", name).set("draw", "independent").stat("RMSE"))
        assert number(app.set("draw", "systematic").stat("RMSE")) < loose
        assert not app.scrolls()
        scenes.add(painted(app, "scene"))
    assert len(scenes) == len(PROBES)
    app.press("Draw 1").page.wait_for_function("location.search.includes('samples=1001')")
    again = visitor("&".join(f"{key}={value}" for key, value in app.query().items()))
    assert again.more().text(".cwd-summary") == app.text(".cwd-summary")


def test_branches_and_nails_are_live_under_their_sliders(visitor):
    app = visitor("page=stereology").press("Branches").more()
    one, piece = number(app.stat("RMSE")), painted(app, "piece")
    assert number(app.set("branch_paths", 4).stat("RMSE")) == pytest.approx(one / 2, abs=0.1)
    assert painted(app, "piece") != piece
    assert not app.scrolls()

    app.press("Bed of nails").set("nail_solid", "sphere")
    wide, lines = number(app.stat("RMSE")), painted(app, "nails")
    assert number(app.drag("nail_spacing", 0).stat("RMSE")) < wide / 2
    assert painted(app, "nails") != lines
    assert not app.scrolls()


def test_the_topics_keep_to_one_row_on_a_phone(visitor):
    tabs = visitor("page=stereology", width=360, height=740).page.locator(".topic-bar button")
    boxes = [tab.bounding_box() for tab in tabs.all()]
    assert len({box["y"] for box in boxes}) == 1
    assert boxes[-1]["x"] + boxes[-1]["width"] <= 360
