import cwdcore as cwd
from cwdcore.inference.samples import draw_samples
from cwdcore.units import percent, quantity

WATCH = """() => {
  window.stages = new Set();
  const says = (name) => document.getElementById(`summary-${name}`).textContent;
  new MutationObserver(() => stages.add([
    says("surface").includes("points"), says("values").includes("largest"),
    says("intervals").includes("of 1 "),
  ].join())).observe(document.getElementById("main"), {subtree: true, childList: true,
                                                        characterData: true});
}"""


def count(app):
    return int(app.stat("Samples"))


def test_one_sample_shows_its_points_then_its_values_then_its_interval(visitor):
    app = visitor("page=intervals").more()
    app.page.evaluate(WATCH)
    app.press("Draw 1").page.wait_for_function("stages.has('true,true,true')")
    stages = app.page.evaluate("[...stages]")
    assert stages == ["true,false,false", "true,true,false", "true,true,true"]
    assert not app.scrolls()


def test_a_hundred_are_scored_and_one_can_be_picked(visitor):
    app = visitor("page=intervals&stems=trees").press("Draw 100").set("points", "nonaligned")
    surface = cwd.Scenario.of(stems="trees").surface()
    samples = draw_samples(surface, points="nonaligned", rng=77)
    assert app.stat("Hit rate") == percent(samples.holds_truth.mean())
    app.tap("intervals", surface.mean, 37)
    assert "Sample 37" in app.text(".cwd-surface h2")
    assert app.stat("This sample") == quantity(samples.mean[36], "m³", digits=3)


def test_play_runs_until_it_is_stopped(visitor):
    app = visitor("page=intervals").more()
    app.page.get_by_role("button", name="Play", exact=True).click()
    app.page.wait_for_function(
        "document.querySelector('[data-stat=Samples] .value').textContent >= 5"
    )
    stopped = count(app.press("Stop"))
    app.page.wait_for_timeout(400)
    assert count(app) == stopped >= 5
    assert count(app.press("Clear")) == 0


def test_a_plan_can_be_tried(visitor):
    app = visitor("page=intervals&topic=planner").more()
    loose = int(app.set("error", 40).stat("Points needed"))
    needed = int(app.set("error", 25).stat("Points needed"))
    assert int(app.stat("Zero-truncated")) < loose < needed
    assert "Zero-truncation flatters" in app.text()
    assert not app.scrolls()
    app.press(f"Try n = {needed}")
    assert f"its {needed} points" in app.text(".cwd-surface h2")
    assert count(app) == 100


def test_the_quickest_design_follows_the_crews_times_and_can_be_tried(visitor):
    app = visitor("page=intervals&topic=hours&stems=trees&attribute=basal_area")
    scenario = cwd.Scenario.of(stems="trees", attribute="basal_area")
    assert app.stat("Points") == f"{cwd.fastest(scenario).best.n:,}"
    best = cwd.fastest(scenario, times=cwd.Times(measure_time=9)).best
    assert app.set("measure_time", 9).stat("Quickest") == best.scenario.method.title
    assert "measuring 1.5" not in app.text(".note:has-text('Assumed times')")
    assert not app.scrolls()
    assert f"its {best.n:,} points" in app.press("Try it").text(".cwd-surface h2")
