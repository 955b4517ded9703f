"""Make a Bokeh document one visitor's cwdlab."""

import math
import re
from functools import partial
from typing import Any

from bokeh.events import ConnectionLost
from bokeh.models import CustomJS
from jinja2 import Template
from markupsafe import Markup
from panel import config

from cwdcore.budget import BUDGET
from dashboard.hosts.page import Opening, web_page
from dashboard.hosts.server import MEMORY
from dashboard.hosts.server.connection import Connection
from dashboard.session.uploads import COOKIE

_UNUSED = re.compile(
    r"<script[^>]*(?:bokeh-(?:gl|tables|mathjax|widgets)|panel\.min|es-module-shims)[^>]*>\s*</script>"
)
_TEMPLATE = Template("{{ cwdlab_page(bokeh_js, plot_script) }}")
_UNCONNECTED = (
    "This page has not reached the cwdlab server, so its controls do nothing yet. "
    "If that lasts, reload it. A proxy in between must pass websockets."
)


def _page(opening: Opening, scripts: str, tail: str) -> Markup:
    bokeh = Markup(_UNUSED.sub("", scripts))
    return web_page("server", opening, bokeh=bokeh, unconnected=_UNCONNECTED, tail=Markup(tail))


def open_session(document: Any) -> None:
    """Open the address that the document was asked for, and give it its page."""
    if BUDGET.limit == math.inf:
        BUDGET.limit = MEMORY
    request = document.session_context.request
    query = {
        key: values[-1].decode(errors="replace")
        for key, values in request.arguments.items()
        if values
    }
    cookie = request.cookies.get(COOKIE, "")
    connection = Connection(document, getattr(cookie, "value", cookie))
    document.config.update(reconnect_session=False, notify_connection_status=False)
    document.js_on_event(ConnectionLost, CustomJS(code="dispatchEvent(new Event('cwdlab-lost'))"))
    # With --reuse-sessions, Panel sends the first visitor's page to all who come later.
    opening = connection.open(query, drawn=not config.reuse_sessions)
    document.on_session_destroyed(lambda context: connection.close())
    document.title = opening.window["title"]
    document.template = _TEMPLATE
    document.template_variables["cwdlab_page"] = partial(_page, opening)
