"""A site on awkward web hosts, and pages in browsers that cannot run them: each says the cause."""

import os
import shutil

import pytest

from dashboard.hosts.site.contents import libraries, own_files
from dashboard.hosts.site.folder import FILES, LICENCES, LINKS, SERVICE_WORKER
from tests.browser.static_host import publish

pytestmark = pytest.mark.one_host

INSTALL = """async (script) => {
  const {installing} = await navigator.serviceWorker.register(script);
  while (!["activated", "redundant"].includes(installing.state)) {
    await new Promise((resume) => (installing.onstatechange = resume));
  }
  return installing.state;
}"""


@pytest.fixture
def host(site, tmp_path):
    """A copy of the site, which a test may damage."""
    with publish(shutil.copytree(site.folder, tmp_path / "site")) as own:
        yield own


@pytest.fixture
def page(browser):
    """A page that is expected to have errors."""
    with browser.new_context() as context:
        yield context.new_page()


def only_notice(page):
    """The text of the message that shows, once it does. Nothing may show beside it."""
    error = page.locator("#notices .message:visible").inner_text()
    assert page.inner_text("#notices").strip() == error.strip()
    return error


def test_progress_shows_before_any_script_has_arrived(page, host):
    host.held = "/bokeh-"
    page.goto(host.url, wait_until="commit")
    page.wait_for_function("document.querySelector('.starting progress')?.value > 0", polling=50)
    assert page.inner_text("#notices").strip() == "Starting Python in your browser…"


@pytest.mark.parametrize("dated", [False, True])
def test_an_index_page_sent_for_a_missing_file_is_not_kept(page, host, dated):
    host.pretty_urls, host.dated = True, dated
    script = next((host.folder / FILES).glob("plotly-*"))
    content = script.read_bytes()
    script.unlink()
    page.goto(host.url + LINKS)
    assert page.evaluate(INSTALL, SERVICE_WORKER) == "redundant"
    script.write_bytes(content)
    # A restored file keeps its date, which is no later than the index page's.
    os.utime(script, (0, (host.folder / "index.html").stat().st_mtime))
    assert page.evaluate(INSTALL, SERVICE_WORKER) == "activated"
    host.down = True
    size = "async (path) => (await (await fetch(path)).blob()).size"
    assert page.evaluate(size, f"{FILES}/{script.name}") == len(content)


def test_a_first_visit_asks_for_each_file_once(page, host):
    page.goto(host.url)
    page.wait_for_selector("[data-offline=ready]", state="attached", timeout=90_000)
    asked = [path for _, path, _ in host.sent if f"/{FILES}/" in path]
    assert len(asked) == len(set(asked)) > 0


def test_redirected_pages_keep_their_settings_and_open_offline(page, host):
    host.pretty_urls = True
    page.goto(host.url + LINKS)
    bookmark = page.url
    assert page.evaluate(INSTALL, SERVICE_WORKER) == "activated"
    page.goto(f"{host.url}index.html?k=80", wait_until="commit")
    assert page.url.endswith("?k=80")
    host.down = True
    for address in (host.url + LINKS, bookmark):
        page.goto(address)
        assert page.inner_text("h1") == "For this course"


@pytest.mark.parametrize("missing", ["worker-*/worker.js", "first-*"])
def test_a_file_that_the_host_lacks_is_named(page, host, missing):
    host.pretty_urls = True
    (path := next((host.folder / FILES).glob(missing))).unlink()
    page.goto(host.url)
    assert f"{path.name}. The site's whole folder" in only_notice(page)


@pytest.mark.parametrize(("missing", "stale"), [("worker-*/worker.js", True), ("first-*", False)])
def test_python_starts_once_a_missing_file_is_back(page, host, missing, stale):
    host.pretty_urls = host.dated = True
    path = next((host.folder / FILES).glob(missing))
    aside = path.rename(host.folder / "aside")
    page.goto(host.url)
    assert path.name in only_notice(page)
    aside.rename(path)
    if stale:
        page.reload()
        assert "Reload the page" in only_notice(page)
    page.reload()
    page.wait_for_selector("html[data-live]", state="attached", timeout=90_000)


def test_a_host_that_calls_scripts_plain_text_is_named_as_the_cause(page, host):
    host.types[".js"] = "text/plain"
    page.goto(host.url)
    assert "sends scripts as text/plain" in only_notice(page)


def test_a_sandboxed_frame_is_named_as_the_cause(page, host):
    (host.folder / "course.html").write_text(
        '<iframe sandbox="allow-scripts" src="./" width="900" height="600"></iframe>'
    )
    page.goto(f"{host.url}course.html")
    notice = only_notice(page.frames[1])
    assert "sandboxed frame" in notice
    assert host.url in notice


def test_a_browser_without_webassembly_is_told_so(page, host):
    page.add_init_script("delete globalThis.WebAssembly")
    page.goto(host.url)
    assert "Lockdown Mode" in only_notice(page)


@pytest.mark.parametrize("name", ["server", "site"])
def test_a_browser_without_import_maps_is_told_that_it_is_too_old(page, request, name):
    def without_import_map(route):
        reply = route.fetch()
        route.fulfill(response=reply, body=reply.text().replace('type="importmap"', 'type="x"'))

    url = request.getfixturevalue(name).url
    page.add_init_script("delete HTMLScriptElement.supports")
    page.route(lambda address: address == url, without_import_map)
    page.goto(url)
    page.evaluate("document.getAnimations().forEach((animation) => animation.finish())")
    assert "Safari 16.4" in only_notice(page)


def test_a_browser_without_scripts_is_told_so(browser, site):
    with browser.new_context(java_script_enabled=False) as context:
        (page := context.new_page()).goto(site.url)
        assert page.inner_text("#notices").strip() == "cwdlab needs JavaScript, which is off."


@pytest.mark.parametrize("touch", [True, False])
def test_a_phones_file_picker_greys_out_nothing(browser, server, touch):
    with browser.new_context(has_touch=touch) as context:
        (page := context.new_page()).goto(f"{server.url}?page=field")
        page.wait_for_function("window.cwdlab?.idle()")
        with page.expect_file_chooser() as opened:
            page.locator("label.upload:visible").first.click()
        assert (opened.value.element.get_attribute("accept") is None) == touch


def test_a_site_has_the_licence_of_all_that_it_carries(site):
    text = (site.folder / LICENCES).read_text(encoding="utf-8")
    for library in ["bokeh", "numpy", *(each.name for each in libraries(own_files())[0])]:
        # A package that holds no licence has a notice of ours.
        own_file, notice = f"== {library.replace('-', '_')}-", f"\n{library}: Copyright"
        assert own_file.lower() in text.lower() or notice in text
    unpackaged = text.partition(".dist-info/")[0]
    for notice in (
        "mozilla.org/MPL",
        "PSF hereby\ngrants",
        "Plotly Technologies",
        "Emscripten",
        "Preact",
        "SIL Open Font License",
    ):
        assert notice in unpackaged
