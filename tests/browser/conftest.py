"""A real host and a real Chromium. Every test fails on a browser error or an outside request."""

import os
import shutil
from urllib.parse import urlsplit

import pytest

from cwdcore.errors import InputError
from dashboard.hosts.site import runtime
from dashboard.hosts.site.build import build
from tests.browser.driver import ROOT, App, launch_browser, serve
from tests.browser.static_host import publish


def lacking(reason):
    """Skip a test for want of a tool, except in CI, which must have them all."""
    (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


@pytest.fixture(scope="session")
def browser():
    try:
        from playwright.sync_api import sync_playwright
    except ImportError:
        sync_playwright = None
    names = ("chromium", "chromium-browser", "google-chrome", "chrome")
    path = next(filter(None, map(shutil.which, names)), None)
    if not (sync_playwright and path):
        lacking("browser tests need Playwright, and Chromium on PATH")
    with sync_playwright() as playwright:
        chromium = launch_browser(playwright, path)
        yield chromium
        chromium.close()


@pytest.fixture(scope="session")
def server(browser, tmp_path_factory):
    with serve(tmp_path_factory.mktemp("server") / "log") as running:
        yield running


@pytest.fixture(scope="session")
def site(browser, tmp_path_factory):
    """A site with a teacher's lesson and scenarios, on a plain web host."""
    try:
        runtime.fetched()
    except InputError as error:
        lacking(str(error))
    folder, data = tmp_path_factory.mktemp("site"), ROOT / "tests/data"
    build(folder, [data / "lesson-format-1.toml"], sorted(data.glob("scenarios/version-1-*.json")))
    with publish(folder) as running:
        yield running


@pytest.fixture
def host(request):
    """The server, or with ``--host site`` the site."""
    return request.getfixturevalue(request.config.getoption("--host"))


@pytest.fixture
def visitor(browser, host):
    """Makes visitors, each in a browser profile of their own: ``visitor("k=80")``."""
    apps, outside, logged = [], [], len(host.log())

    def blocked(route):
        outside.append(route.request.url)
        route.abort()

    def make(query="", width=1366, height=768, url=host.url, wait=True, **options):
        options.setdefault("service_workers", "block")
        context = browser.new_context(viewport={"width": width, "height": height}, **options)
        context.route(lambda to: urlsplit(to).hostname not in ("localhost", "127.0.0.1"), blocked)
        apps.append(App(context.new_page(), url))
        return apps[-1].open(query) if wait else apps[-1]

    yield make
    errors = [error for app in apps for error in app.errors]
    for app in apps:
        app.page.context.close()
    assert not errors
    assert not outside
    assert "Traceback" not in host.log()[logged:]
