"""What the pages with topics have in common, so that they look and behave alike."""

from typing import Any

from markupsafe import Markup

from cwdcore.units import figure
from dashboard.pages.base import Page
from dashboard.ui.controls import buttons
from dashboard.ui.markup import join, lead, note, tag

LONG_TRACT = 3
"""A tract that is this many times wider than deep gets the page's whole width."""


def topic_bar(tabs: Markup, *actions: object, about: str | None = None) -> Markup:
    """The top of a page: its topics on the left, and the buttons that set it going on the right.

    `about` names what those buttons act on.
    """
    return tag("div.topic-bar", tabs, any(actions) and buttons(actions), data_about=about)


def topic_lead(page: Page[Any], question: str, answer: object) -> Markup:
    """A topic's question and its answer, over the tabs of all the page's topics."""
    return join(lead(question, answer), topic_bar(page.tabs("topic")))


def empty_note(page: Page[Any]) -> Markup | None:
    """Why a page's charts are blank, if the tract has no stems."""
    stems = page.scenario.stems
    words = f"This tract has no {stems.kind}. Add some on Explore, or pick another stand there."
    return None if len(stems) else note(words)


def interval_text(low: float, high: float) -> str:
    """The ends of an interval, which are in the units shown.

    >>> interval_text(-7.561, 21.4)
    '−7.56 to 21.4'
    """
    return f"{figure(low, 3)} to {figure(high, 3)}".replace("-", "−")
