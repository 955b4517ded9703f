"""What each of the page's topics draws."""

from typing import NamedTuple

from markupsafe import Markup


class TopicScreen(NamedTuple):
    """As a `Screen`, with the `lead` apart, since the topics' tabs follow it."""

    lead: Markup
    sidebar: object
    main: object
    files: object = None
