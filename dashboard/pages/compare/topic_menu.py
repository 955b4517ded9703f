"""The menu that leads from one of the page's questions to the others."""

from collections.abc import Mapping

from markupsafe import Markup

from dashboard.ui.controls import setter
from dashboard.ui.elements import Part
from dashboard.ui.markup import tag


def topic_menu(topics: Mapping[str, tuple[str, str]], chosen: str) -> Markup:
    """A button for each of `topics`, which are each a name and a question, by their keys.

    Lessons know a button by the name, so the style sheet shows the question from its tooltip.
    """
    buttons = (
        setter(name, {"topic": key}, help=question, pressed=key == chosen)
        for key, (name, question) in topics.items()
    )
    tabs = tag("div.tabs", buttons, role="group", aria_label="Topic")
    control = tag("div.control.cwd-topic", tabs, data_id="topic").known_as(Part("control", "topic"))
    summary = tag("summary.button", "Other questions")
    return tag("details.menu.questions", summary, tag("div", control), data_id="questions")
