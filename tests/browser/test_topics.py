"""Every topic of every page has the same frame, and can be used by everybody."""

from urllib.parse import urlencode

import pytest

from dashboard.state.catalogue import PAGES, TABS, TOPICS, page_class

ENTRIES = {entry.title: entry for entry in (*TABS, *TOPICS) if entry.page != "explore"}

pytestmark = pytest.mark.one_host


def choose_by_keyboard(app, place):
    """Tab from the start of the topic bar to one of its topics, through its menu if it has one."""
    tab = app.page.locator(".topic-bar .tabs button").nth(place)
    start = app.page.locator(".topic-bar :is(summary, button)").first
    start.focus()
    if not tab.is_visible():
        app.keys("Enter", "Tab")
    app.keys(*["Tab"] * place, "Enter")
    assert app.text(".topic-bar [aria-pressed=true]") == tab.text_content()
    assert not app.page.locator(".menu[open]").count()
    assert app.page.locator(".topic-bar :focus").count()


def test_the_top_bar_leads_to_every_page_and_topic():
    assert {entry.page for entry in ENTRIES.values()} == PAGES.keys() - {"explore"}
    behind = [topic for entry in ENTRIES.values() for topic in entry.topics]
    assert sorted(behind) == sorted(page_class("intervals").Options.topic.choices)


@pytest.mark.parametrize("title", ENTRIES)
def test_the_keyboard_reaches_each_topic_and_axe_finds_nothing_serious(visitor, title):
    axe = pytest.importorskip("axe_playwright_python.sync_playwright").Axe()
    entry, found = ENTRIES[title], []
    app = visitor(f"{urlencode(entry.settings)}&count=30&cell=2")
    count = app.page.locator("#main > .topic-bar .tabs button").count()
    alone = len(entry.topics) == 1
    assert count == 0 if alone else count >= 2
    for place in range(count or 1):
        if not alone:
            choose_by_keyboard(app, place)
        assert not app.scrolls(), app.query()
        for violation in axe.run(app.page).response["violations"]:
            if violation["impact"] in ("serious", "critical"):
                found += [(violation["id"], node["target"]) for node in violation["nodes"]]
    assert not found
