"""Every topic of every page has the same frame, and can be used by everybody."""

import pytest

from dashboard.state.catalogue import PAGES

WITH_TOPICS = [page for page in PAGES if page != "explore"]

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("page", WITH_TOPICS)
def test_the_keyboard_reaches_each_topic_and_axe_finds_nothing_serious(visitor, page):
    axe = pytest.importorskip("axe_playwright_python.sync_playwright").Axe()
    app, found = visitor(f"page={page}&count=30&cell=2"), []
    tabs = app.page.locator("#main > .topic-bar .tabs button")
    assert tabs.count() >= 2
    tabs.first.focus()
    for tab in tabs.all():
        app.page.keyboard.press("Enter")
        assert app.settle().text(".topic-bar [aria-pressed=true]") == tab.text_content()
        assert not app.scrolls(), tab.text_content()
        for violation in axe.run(app.page).response["violations"]:
            if violation["impact"] in ("serious", "critical"):
                found += [(violation["id"], node["target"]) for node in violation["nodes"]]
        app.page.keyboard.press("Tab")
    assert not found
