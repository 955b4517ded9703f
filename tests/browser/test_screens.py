"""Every topic of every page fits a laptop, a phone, a projector and a window that is zoomed in."""

from urllib.parse import urlencode

import pytest

from dashboard.state.catalogue import PAGES, TABS, TOPICS
from tests.browser.layout import SCREENS, bars_share, clipped, controls_in_view, in_view
from tests.sessions import topics


def go(app, query):
    """Open a link as Back and Forward do, which spares a site starting Python again."""
    app.page.evaluate(
        "(query) => { history.pushState(null, '', query); dispatchEvent(new Event('popstate')); }",
        f"?{urlencode(query)}",
    )
    return app.settle()


def lacks_on_a_phone(app):
    """What is wrong with a phone's first screen."""
    app.page.evaluate("scrollTo(0, 0)")
    faults = [] if bars_share(app) <= 1 / 5 else ["the bars take more than a fifth"]
    if not in_view(app.page.locator(".lead")):
        faults.append("the question is out of view")
    sliders = app.page.locator("#sidebar > .control [type=range]")
    if sliders.count() and app.page.locator("#main .plot").count():
        if not in_view(sliders.first):
            faults.append("no slider is in view")
        if not any(in_view(view) for view in app.page.locator("#main :is(.plot, table)").all()):
            faults.append("no view is in view")
    return faults


# Every host has the same style sheets, so the site is tried on the first page alone.
OTHERS = [pytest.param(page, marks=pytest.mark.one_host) for page in PAGES if page != "explore"]


@pytest.mark.parametrize("screen", SCREENS)
@pytest.mark.parametrize("page", ["explore", *OTHERS])
def test_each_topic_fits(visitor, page, screen):
    look = {"projector": "true"} if screen == "projector" else {}
    queries = [{**query, **look} for query in topics() if query["page"] == page]
    if page == "explore":
        queries = [look, {**look, "method": "hps", "slope": 20, "at_x": 50, "at_y": 50}]
    app, faults = visitor(urlencode(queries[0]), **SCREENS[screen]), []
    for query in queries:
        found = clipped(go(app, query))
        if screen == "laptop" and len(controls := controls_in_view(app)) > 30:
            found.append(f"{len(controls)} controls are in view")
        if screen == "phone":
            found += lacks_on_a_phone(app)
        faults += [f"{urlencode(query)}: {fault}" for fault in found]
    # More stays open from one topic to the next.
    go(app, queries[0])
    if app.page.locator("details.more").count():
        app.more()
        for query in queries:
            faults += [f"{urlencode(query)}, More: {fault}" for fault in clipped(go(app, query))]
    assert faults == []


def test_five_tabs_and_a_menu_lead_everywhere(visitor):
    app = visitor("count=10&cell=2")
    tabs = app.page.locator("#header nav > a").all_text_contents()
    assert tabs == ["Explore", "Cruise", "Compare", "Plan", "Field"]
    for entry in (*TOPICS, *TABS):
        app.press(entry.title)
        assert app.page.title() == f"{entry.title} · cwdlab"
        assert app.text("#header [aria-current]") == entry.title
        assert not app.page.locator(".menu[open]").count()


def test_the_keyboard_works_the_menus(visitor):
    app = visitor()
    view = app.page.locator(".menu[data-id=view] > summary")
    view.focus()
    assert app.keys("Enter", "Tab", "Enter").stat("Truth") == "?"
    assert view.evaluate("(summary) => summary === document.activeElement")
    assert app.keys("Enter").page.locator(".menu[open]").count() == 1
    assert not app.keys("Tab", "Escape").page.locator(".menu[open]").count()
