"""A real server and a real Chromium. Every test fails on a browser error or an outside request."""

import os
import shutil
from urllib.parse import urlsplit

import pytest

from tests.browser.driver import App, launch_browser, serve


@pytest.fixture(scope="session")
def browser():
    try:
        from playwright.sync_api import sync_playwright
    except ImportError:
        sync_playwright = None
    names = ("chromium", "chromium-browser", "google-chrome", "chrome")
    path = next(filter(None, map(shutil.which, names)), None)
    if not (sync_playwright and path):
        reason = "browser tests need Playwright, and Chromium on PATH"
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
    with sync_playwright() as playwright:
        chromium = launch_browser(playwright, path)
        yield chromium
        chromium.close()


@pytest.fixture(scope="session")
def server(browser, tmp_path_factory):
    with serve(tmp_path_factory.mktemp("server") / "log") as running:
        yield running


@pytest.fixture
def visitor(browser, server):
    """Makes visitors, each in a browser profile of their own: ``visitor("k=80")``."""
    apps, outside, logged = [], [], len(server.log())

    def blocked(route):
        outside.append(route.request.url)
        route.abort()

    def make(query="", width=1366, height=768, url=server.url, **options):
        context = browser.new_context(viewport={"width": width, "height": height}, **options)
        context.route(lambda to: urlsplit(to).hostname not in ("localhost", "127.0.0.1"), blocked)
        apps.append(App(context.new_page(), url))
        return apps[-1].open(query)

    yield make
    errors = [error for app in apps for error in app.errors]
    for app in apps:
        app.page.context.close()
    assert not errors
    assert not outside
    assert "Traceback" not in server.log()[logged:]
