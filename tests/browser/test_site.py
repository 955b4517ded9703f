"""What only a static site has. ``pytest --host site`` runs the other browser tests against it."""

import gzip
import re
import shutil
from html import unescape
from urllib.parse import parse_qsl, urlencode

import pytest
from shapely import LineString

import cwdcore as cwd
from cwdcore.files import scenario_file
from cwdcore.methods.plugins import load_plugin
from cwdcore.methods.registry import METHODS
from cwdcore.units import quantity
from dashboard.hosts.site.build import build
from dashboard.hosts.site.folder import FILES, LINKS
from dashboard.session.session import Session
from tests.browser.driver import ROOT
from tests.browser.static_host import publish
from tests.cwdcore.files import made_files as made
from tests.plugins import FAILS_WHEN_LARGE, SQUARE, write_plugin
from tests.sessions import topics

pytestmark = pytest.mark.one_host

DATA = ROOT / "tests/data"
PRIVATE = "Your files never leave this browser."
PAINTED = "Bokeh.index.roots.filter((view) => view.has_finished()).length >= 4"
PROGRESS = "document.querySelector('#progress progress')?.value"


@pytest.fixture
def host(site):
    with publish(site.folder) as own:
        yield own


def sd(**settings):
    return quantity(cwd.Scenario.of(**settings).surface().sd, "m³", digits=3)


def go(app, query):
    """Open another address as the Back button does, without starting Python again."""
    seen = app.page.evaluate("cwdlab.frames()")
    app.page.evaluate(
        "(query) => { history.pushState(null, '', query); dispatchEvent(new Event('popstate')); }",
        f"?{query}",
    )
    app.page.wait_for_function(f"cwdlab.frames() > {seen}")
    return app.settle()


def test_the_first_picture_comes_before_python_and_a_move_made_then_is_kept(visitor, host):
    host.held = "/first-"
    app = visitor(wait=False)
    app.page.goto(host.url)
    app.page.wait_for_function(PAINTED)
    app.page.wait_for_function("document.querySelector('.starting progress').value > 0")
    assert app.stat("SD") == sd()
    box = app.control("k").locator(".number")
    box.fill("80")
    box.press("Enter")
    assert app.page.evaluate("getComputedStyle(document.getElementById('main')).opacity") != "1"
    host.release.set()
    assert app.settle().stat("SD") == sd(k=80)
    assert app.query()["k"] == "80"
    assert sum(size for _, path, size in host.sent if "/later-" not in path) < 10e6


def test_a_move_made_before_any_script_has_arrived_is_kept(visitor, host):
    host.held = "/bokeh-"
    app = visitor(wait=False)
    app.page.goto(host.url, wait_until="commit")
    app.control("k").get_by_role("slider").press("End")
    k = app.control("k").get_by_role("slider").input_value()
    host.release.set()
    assert app.settle().query()["k"] == k != "50"


def test_a_teachers_links_show_their_own_numbers_alone(visitor, host):
    saved = scenario_file.loads((DATA / "scenarios/version-1-own-logs.json").read_bytes())
    host.held = "/first-"
    app = visitor(wait=False)
    app.page.goto(host.url + LINKS)
    links = app.page.get_by_role("link").evaluate_all("(all) => all.map((link) => link.search)")
    app.page.get_by_role("link", name="version-1-own-logs").click()
    box = app.page.wait_for_selector(".starting").bounding_box()
    assert 0 < box["y"] < app.page.viewport_size["height"] - box["height"]
    assert not re.search(r"\d", app.page.inner_text("body"))
    host.release.set()
    expected = Session()
    expected.open_scenario(*saved)
    expected.settle()
    assert words(app.settle().page.inner_html("#main")) == words(expected.slots["main"])
    assert app.query()["own"] == saved.scenario.own.digest
    assert go(app, links[0][1:]).query()["lesson"] == "lesson-format-1"
    assert app.text("#messages") == ""


def test_offline_it_reads_a_workbook_keeps_it_over_a_reload_and_sends_nothing(visitor, host):
    app = visitor("page=field", service_workers="allow")
    assert PRIVATE in app.text()
    app.page.wait_for_selector("[data-offline=ready]", state="attached")
    assert {method for method, _, _ in host.sent} == {"GET"}
    host.down = True
    app.open("page=field").upload("stems_file", DATA / "inputs/workbook.xlsx")
    figures = app.press("Use on every page").press("Explore").text(".cwd-summary")
    app.page.reload()
    assert app.settle().text(".cwd-summary") == figures
    assert "own" in app.query()
    app.more().press("3D").page.wait_for_selector("[data-drawn]")


def test_a_long_job_goes_on_while_the_page_answers_and_can_be_cancelled(visitor, host):
    app = visitor(wait=False)
    app.page.goto(f"{host.url}?page=compare&topic=heat_map&count=4000&cell=0.25&versus=")
    app.page.wait_for_function(f"{PROGRESS} > 0.02")
    before = app.page.evaluate(PROGRESS)
    app.page.locator("[data-id=view] > summary").click()
    app.page.get_by_role("button", name="Hide truth").click()
    app.page.wait_for_function("location.search.includes('hide_truth=true')")
    assert before <= app.page.evaluate(PROGRESS) < 1
    assert "Cancelled" in app.press("Cancel").text("#progress")


def test_from_disk_it_shows_the_first_picture_and_says_why_it_stops_there(browser, site):
    page = browser.new_page()
    page.goto((site.folder / "index.html").as_uri())
    page.wait_for_function(PAINTED)
    assert "cwdlab site --serve" in page.inner_text("#notices")
    page.close()


def test_every_kind_of_file_is_read(visitor):
    rows = [["length_m", "butt_cm", "top_cm"], [5, 30, 20]]
    line = LineString([(510_000, 6_650_000), (510_003, 6_650_004)])
    layer = ["butt_cm", "top_cm"], [([30, 20], line)], 32633
    text = "Länge;Butt (cm);Top (cm);Anmerkung\n5;30;20;größer, übermäßig\n"
    files = [make({"Logs": rows}) for make in (made.xlsx, made.xls, made.ods)]
    files += [*(make(*layer) for make in made.MAPS), text.encode("cp1252"), text.encode("utf-16")]
    app = visitor("page=field")
    for number, content in enumerate(files):
        name = f"file-{number}"
        app.upload("stems_file", {"name": name, "mimeType": "text/plain", "buffer": content})
        replaced = f"'{name}' has replaced 'file-{number - 1}'.Undo"
        assert app.text("#messages") == (replaced if number else "")
        assert name in app.text("#body")
        assert app.stat("Volume") == quantity(cwd.read_logs(content).total("volume"), "m³")


def words(html):
    return unescape(re.sub(r"<[^>]*>", " ", html)).split()


def test_every_method_and_topic_gives_the_servers_figures(visitor):
    large = "count=20000&tract_width=1000&tract_height=1000&cell=0.5&seed=4294967295"
    queries = [f"method={name}&slope=20" for name in METHODS]
    queries += [large, "sizes=ponderosa&edge=mirage", *map(urlencode, topics())]
    app = visitor("k=51")
    for query in (query for query in queries if "view=3d" not in query):
        expected = Session(dict(parse_qsl(query)))
        expected.settle()
        shown = go(app, query).page.inner_html("#main")
        assert words(shown.replace(PRIVATE, "")) == words(expected.slots["main"]), query


def test_a_python_that_cannot_run_is_reported(browser, site, tmp_path):
    shutil.copytree(site.folder, folder := tmp_path / "site")
    next((folder / FILES).glob("pyodide-*.bin")).write_bytes(
        gzip.compress(b"\0asm from the future")
    )
    with publish(folder) as host, browser.new_context() as context:
        (page := context.new_page()).goto(host.url)
        assert "Python could not start" in page.locator("#notices .error").inner_text()


def test_a_rebuilt_site_replaces_the_kept_one(visitor, site, tmp_path):
    shutil.copytree(site.folder, folder := tmp_path / "site")
    kept = "caches.keys()"
    with publish(folder) as host:
        app = visitor("lesson=lesson-format-1", url=host.url, service_workers="allow")
        app.page.wait_for_selector("[data-offline=ready]", state="attached")
        [old] = app.page.evaluate(kept)
        build(folder, [shutil.copy(DATA / "lesson-format-1.toml", tmp_path / "week 2.toml")])
        assert len(list((folder / FILES).glob("first-*"))) == 1
        assert app.open("lesson=week-2").text("#messages") == ""
        for _ in range(600):
            if old not in app.page.evaluate(kept):
                break
            app.page.wait_for_timeout(100)
        assert len(app.page.evaluate(kept)) == 1
        host.down = True
        assert app.open("lesson=week-2").query()["lesson"] == "week-2"


def test_a_plugin_runs_in_the_browser(visitor, tmp_path, forget_plugins):
    load_plugin(write_plugin(tmp_path, SQUARE + "import shapely"))
    with pytest.raises(cwd.InputError, match=r"in a browser. square.py, line 23: .*shapely"):
        build(tmp_path / "site")
    load_plugin(write_plugin(tmp_path, FAILS_WHEN_LARGE))
    build(tmp_path / "site")
    with publish(tmp_path / "site") as own:
        app = visitor("method=square&side=6", url=own.url)
        assert app.stat("SD") == sd(method="square", side=6)
        app.drag("side", 1)
        assert "square.py, line 22: ZeroDivisionError" in app.page.inner_text("#messages")
