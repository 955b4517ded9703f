"""What a page's elements remember is what an HTML parser finds in its text."""

from html.parser import HTMLParser
from urllib.parse import urlencode

import pytest

from dashboard.session.session import Session
from dashboard.ui.elements import elements, parts, rewritten
from dashboard.ui.markup import join, tag
from tests.released.student import marks
from tests.sessions import in_detail, settled, topics


class Wiring(HTMLParser):
    """The tags that can send an event, or that say what one is about."""

    def __init__(self, html):
        super().__init__()
        self.found = []
        self.feed(str(html))

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        if tag in ("button", "input", "select") or "data-about" in given:
            self.found.append((tag, given.get("data-act"), given.get("data-about")))


@pytest.mark.parametrize("query", list(topics()), ids=urlencode)
def test_no_part_of_any_page_is_lost_in_text(query):
    session = in_detail(settled({"count": "10", "cell": "1", **query}))
    html = join(session.slots.values())
    found = parts(html)
    kinds = "view", "figure", "control"
    named = {f"{kind} {name}" for kind in kinds for name in found[kind]}
    assert named == {mark for mark in marks(html) if mark.startswith(kinds)}
    assert {view.name for view in session.views if view.shown} <= found["view"].keys()
    wired = [
        (one.tag, one.attributes.get("data_act"), one.attributes.get("data_about"))
        for one in elements(html)
        if one.tag in ("button", "input", "select") or one.attributes.get("data_about") is not None
    ]
    assert wired == Wiring(html).found


def test_a_card_is_a_value():
    session = Session()
    html = parts(session.slots["main"])["view"]["zone"]
    card = html.part
    assert card.chart is next(view for view in session.views if view.name == "zone")
    assert f"<h2>{card.title}</h2>" in html
    assert all(key.label in html for key in card.legend)
    assert f"zone area <b>{card.table['zone area']}</b>" in card.caption
    assert card.html() == html


def test_rewriting_escapes_nothing_twice_and_leaves_the_original():
    html = tag("p", "a < b", tag("b", "&", title='"'), tag("i", "gone"))

    def change(one):
        return {"b": one.but(hidden=True), "i": join()}.get(one.tag)

    assert rewritten(html, change) == '<p>a &lt; b<b title="&quot;" hidden="">&amp;</b></p>'
    assert html == '<p>a &lt; b<b title="&quot;">&amp;</b><i>gone</i></p>'
