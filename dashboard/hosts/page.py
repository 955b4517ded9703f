"""The web page around a session, the same for every host. Its styles and scripts are inside it."""

import base64
import json
import posixpath
import re
import tomllib
from collections.abc import Mapping
from functools import cache
from typing import Any, NamedTuple
from urllib.parse import quote

from jinja2 import Environment, Template
from markupsafe import Markup

from dashboard.paths import ASSETS
from dashboard.session.exchange import Exchange
from dashboard.ui.look import style_sheet
from dashboard.ui.markup import join, note, rich, tag

_IMPORT = re.compile(r'((?:from|^import) ")(\.[^"]+)"', re.MULTILINE)


class Opening(NamedTuple):
    """What a page shows before it is connected, so that the plots need not wait for that."""

    slots: Mapping[str, str]
    window: Mapping[str, Any]
    first: tuple[str, str] | None

    @classmethod
    def blank(cls) -> "Opening":
        """Nothing but the window, for a page that is not made for one visitor."""
        return cls({"main": note("Opening cwdlab…")}, {"title": "cwdlab", "data": {}}, None)

    @classmethod
    def of(cls, exchange: Exchange) -> "Opening":
        """The session as it stands. `first` is its first frame, with the block in base 64."""
        slots = exchange.shown()
        text, block = exchange.frame()
        return cls(slots, exchange.session.window(), (text, base64.b64encode(block).decode()))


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
def _import_map(entry: str) -> Markup:
    """A module and all that it imports, as data addresses: a host may have no files to serve."""
    modules: dict[str, str] = {}

    def include(path: str) -> str:
        def linked(found: re.Match[str]) -> str:
            target = posixpath.normpath(posixpath.join(posixpath.dirname(path), found[2]))
            return f'{found[1]}{include(target)}"'

        if (name := f"cwdlab/{path}") not in modules:
            modules[name] = ""
            source = _IMPORT.sub(linked, _read(f"js/{path}")) + f"//# sourceURL={name}"
            escaped = quote(source, safe=" !$&'()*+,/:;=>@[]^`{|}")
            modules[name] = f"data:text/javascript;charset=utf-8,{escaped}"
        return name

    include(entry)
    return Markup(json.dumps({"imports": modules}))


@cache
def _template() -> Template:
    fixed = {"styles": Markup(style_sheet()), "glossary": _glossary()}
    return Environment(autoescape=True).from_string(_read("page.html"), globals=fixed)


def web_page(host: str, opening: Opening, **parts: object) -> Markup:
    """The whole page. It calls ``run(first)`` of ``assets/js/hosts/<host>.js``.

    Parameters
    ----------
    **parts
        HTML for the template: `bokeh`, which loads BokehJS; `unconnected`, which shows if no frame
        has come after some seconds; `starting`, a notice that shows at once; and perhaps more for
        the `head` and `tail`.
    """
    entry = f"hosts/{host}.js"
    parts |= {"modules": _import_map(entry), "entry": f"cwdlab/{entry}"}
    return Markup(_template().render(parts, **opening._asdict()))
