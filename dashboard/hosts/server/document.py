"""The web page around a visit. Its styles and scripts are inlined, so it needs no other host."""

import base64
import re
import tomllib
from functools import cache
from typing import Any

from bokeh.events import ConnectionLost
from bokeh.models import CustomJS
from jinja2 import Environment, Template
from markupsafe import Markup

from dashboard.hosts.server.connection import Connection
from dashboard.paths import ASSETS
from dashboard.ui.look import style_sheet
from dashboard.ui.markup import join, rich, tag
from dashboard.visit.uploads import COOKIE

_SCRIPTS = "morph", "wire", "tuning", "plots", "controls", "solid", "window"
_UNUSED = re.compile(
    r"<script[^>]*(?:bokeh-(?:gl|tables|mathjax|widgets)|panel\.min)[^>]*>\s*</script>"
)


def _read(path: str) -> str:
    return (ASSETS / path).read_text(encoding="utf-8")


def _glossary() -> Markup:
    return join(
        tag("section", tag("h3", title), tag("dl", _entries(entries)))
        for title, entries in tomllib.loads(_read("glossary.toml")).items()
    )


def _entries(entries: dict[str, str]) -> Markup:
    return join((tag("dt", rich(term)), tag("dd", rich(text))) for term, text in entries.items())


@cache
def _template() -> Template:
    environment = Environment(autoescape=True)
    environment.filters["needed"] = lambda scripts: Markup(_UNUSED.sub("", scripts))
    fixed = {
        "styles": Markup(style_sheet()),
        "scripts": Markup("\n".join(_read(f"js/{name}.js") for name in _SCRIPTS)),
        "glossary": _glossary(),
    }
    return environment.from_string(_read("page.html"), globals=fixed)


def open_visit(document: Any) -> None:
    """Make a Bokeh document one visitor's cwdlab."""
    request = document.session_context.request
    query = {
        key: values[-1].decode(errors="replace")
        for key, values in request.arguments.items()
        if values and not key.startswith(("bokeh-", "utm_"))
    }
    cookie = request.cookies.get(COOKIE, "")
    connection = Connection(document, query, getattr(cookie, "value", cookie))
    visit = connection.visit
    document.config.update(reconnect_session=False, notify_connection_status=False)
    document.js_on_event("document_ready", CustomJS(code="cwdlab.connect()"))
    document.js_on_event(ConnectionLost, CustomJS(code="cwdlab.lost()"))
    document.on_session_destroyed(lambda context: connection.close())
    document.title = visit.window()["title"]
    document.template = _template()
    # The first frame comes with the page, so the plots need not wait for the connection.
    slots = connection.exchange.shown()
    text, block = connection.exchange.frame()
    document.template_variables.update(
        slots=slots,
        window=visit.window(),
        cookie=f"{COOKIE}={visit.uploads.token}",
        first=[text, base64.b64encode(block).decode()],
    )
