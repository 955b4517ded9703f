import pytest

import cwdcore as cwd
from cwdcore.units import figure

TOPICS = {
    "distributions": "coverages",
    "table": "figures",
    "sweep": "sweep-sd",
    "heat_map": "heat-map",
    "split": "spike",
    "missed": "errors",
    "surfaces": "map-3",
}


def column(app, name):
    return app.page.locator(f".cwd-figures tbody [data-column='{name}']").all_text_contents()


def test_every_topic_fits_the_window_and_is_summed_up(visitor):
    app = visitor("page=compare&cell=1")
    for topic, card in TOPICS.items():
        app.set("topic", topic)
        assert app.page.locator(f".cwd-{card}").is_visible()
        assert all(app.page.locator(".card .summary").all_text_contents())
        assert not app.scrolls(), topic


def test_the_table_is_saved_from_share(visitor):
    app = visitor("page=compare&topic=table&cell=2")
    assert b"relative_efficiency" in app.picture("figures", "csv")


def test_methods_are_added_tuned_and_brought_to_equal_effort(visitor):
    app = visitor("page=compare&method=pds&versus=sausage").more()
    app.set("0.radius", 4).set("add", "prs").drag("k", 0.1)
    sausage = cwd.Scenario.of(method="sausage", radius=4).surface()
    assert column(app, "SD")[1] == figure(sausage.sd)
    app.set("effort", "tally")
    first, matched, _ = map(float, column(app, "Tally"))
    assert matched == pytest.approx(first, rel=0.01)
    assert "out of reach for Gauge at a point (relascope)" in app.text()
    app.press("Remove Gauge at a point (relascope)")
    assert column(app, "Method") == ["Perpendicular distance", "Plot, touching logs (sausage)"]


def test_a_click_on_the_heat_map_sets_the_first_page(visitor):
    app = visitor("page=compare&topic=heat_map&cell=1")
    app.page.mouse.move(*app.pixel("heat-map", 19, 0))
    sd = cwd.Scenario.of(k=200, limit=0.5, cell=1).surface().sd
    assert app.text(".readout") == f"{figure(sd)} m³ at K = 200/m, Dₗ = 0.5 m"
    app.tap("heat-map", 19, 0)
    app.page.wait_for_url(lambda url: "k=200" in url)
    assert app.query() == {"method": "dlpds", "k": "200", "limit": "0.5", "cell": "1"}
    assert app.stat("SD") == f"{figure(sd, 3)} m³"


def test_the_spike_stands_beside_its_cure(visitor):
    usual = cwd.Scenario.of(attribute="density").surface()
    app = visitor("page=compare&topic=split")
    published, cured = (
        float(app.text(f".cwd-split-{i} .caption").split()[3].replace(",", "")) for i in (0, 1)
    )
    assert published > 10 * cured
    assert (
        app.set("limit", 3).text(".cwd-split-0 .caption").startswith(f"Spread {figure(usual.sd)},")
    )
    assert app.drag("limit", 0.5).query()["limit"] != "3"


def test_thinner_undergrowth_favours_a_longer_limit(visitor):
    app = visitor("page=compare&topic=missed&method=dls&cell=1")
    before = float(app.stat("Best D_l").split()[0])
    assert float(app.drag("visibility", 0.3).stat("Best D_l").split()[0]) > before


def test_slow_work_can_be_cancelled_and_holds_nobody_up(visitor):
    slow, other = visitor("page=compare&count=2000&cell=0.25&versus="), visitor("page=compare")
    slow.page.get_by_text("Other questions").click()
    slow.page.get_by_role("button", name="Heat map").click()
    slow.page.wait_for_function("document.querySelector('.busy progress')?.value > 0")
    assert column(other.more().set("k", 80), "Setting")[1] == "K = 80/m"
    slow.press("Cancel")
    assert "Cancelled" in slow.text()
    assert slow.set("topic", "surfaces").page.locator(".cwd-map-0").is_visible()
