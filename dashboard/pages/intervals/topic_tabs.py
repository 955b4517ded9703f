"""The topic tabs of this page, which the top bar lists twice: as Plan and as Intervals."""

from typing import Any

from markupsafe import Markup

from dashboard.pages.base import Page
from dashboard.pages.intervals.options import Options
from dashboard.ui.controls import tabs

_PLANS = Options.topic.but(
    choices={key: name for key, name in Options.topic.choices.items() if key != "samples"}
)


def plan_tabs(page: Page[Any]) -> Markup:
    """The two topics of Plan."""
    return tabs(_PLANS, page.options.topic)


def every_topic(page: Page[Any]) -> Markup | None:
    """All three topics, for the end of an open More. A lesson takes its `topic` from there."""
    return page.tabs("topic") if page.detailed else None
