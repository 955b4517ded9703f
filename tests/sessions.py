"""Driving a `Session` as a browser would, and reading what it shows."""

import re

from markupsafe import Markup

from dashboard.session.session import Session
from dashboard.state.catalogue import PAGES, page_class


def settled(query, token=""):
    """A session to an address, with its jobs done."""
    session = Session(query, token)
    session.settle()
    return session


def open_page(query):
    """The same, for an address that must bring no message."""
    session = settled(query)
    assert not session.messages
    return session


def in_detail(session):
    """The session, with More open."""
    act(session, "more", True)
    return session


def answer(session):
    """The sentence that answers the page's question."""
    html = re.search('<p class="answer">(.*?)</p>', session.slots["main"])[1]
    return Markup(html).striptags()


def send(session, event):
    session.handle([event])
    session.settle()


def act(session, name, *arguments, dragging=False):
    send(session, {"act": name, "with": list(arguments), "dragging": dragging})


def stems_after(session, name, *arguments, dragging=False):
    """The stems after an action that must bring no message."""
    session.handle([{"act": name, "with": list(arguments), "dragging": dragging}])
    assert not session.messages
    return session.state.scenario.stems


def text(session):
    """The words of the page, without its markup."""
    return " ".join(re.sub("<[^>]*>", " ", session.slots["main"]).split())


def stat(session, label):
    """The value of a headline figure."""
    return re.search(f'data-stat="{label}".*?class="value"[^>]*>([^<]*)', session.slots["main"])[1]


def topics():
    """The query of every page, and of each of its topics and views."""
    for page in PAGES:
        yield {"page": page}
        for option in page_class(page).Options().parameters():
            if option.key in ("topic", "view"):
                others = (value for value in option.choices if value != option.default)
                yield from ({"page": page, option.key: value} for value in others)
