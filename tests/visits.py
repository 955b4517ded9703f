"""Driving a `Visit` as a browser would, and reading what it shows."""

import re

from markupsafe import Markup

from dashboard.state.catalogue import PAGES, page_class
from dashboard.visit.visit import Visit


def settled(query, token=""):
    """A visit to an address, with its jobs done."""
    visit = Visit(query, token)
    visit.settle()
    return visit


def open_page(query):
    """The same, for an address that must bring no message."""
    visit = settled(query)
    assert not visit.messages
    return visit


def in_detail(visit):
    """The visit, with More open."""
    act(visit, "more", True)
    return visit


def answer(visit):
    """The sentence that answers the page's question."""
    html = re.search('<p class="answer">(.*?)</p>', visit.slots["main"])[1]
    return Markup(html).striptags()


def send(visit, event):
    visit.handle([event])
    visit.settle()


def act(visit, name, *arguments, dragging=False):
    send(visit, {"act": name, "with": list(arguments), "dragging": dragging})


def stems_after(visit, name, *arguments, dragging=False):
    """The stems after an action that must bring no message."""
    visit.handle([{"act": name, "with": list(arguments), "dragging": dragging}])
    assert not visit.messages
    return visit.state.scenario.stems


def text(visit):
    """The words of the page, without its markup."""
    return " ".join(re.sub("<[^>]*>", " ", visit.slots["main"]).split())


def stat(visit, label):
    """The value of a headline figure."""
    return re.search(f'data-stat="{label}".*?class="value"[^>]*>([^<]*)', visit.slots["main"])[1]


def topics():
    """The query of every page, and of each of its topics and views."""
    for page in PAGES:
        yield {"page": page}
        for option in page_class(page).Options().parameters():
            if option.key in ("topic", "view"):
                others = (value for value in option.choices if value != option.default)
                yield from ({"page": page, option.key: value} for value in others)
