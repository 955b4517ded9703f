"""The named parts of a page, lifted out of the HTML that it drew.

All of that HTML comes from `markup.tag`, which escapes every ``<`` and ``>`` in text and in
attributes. So patterns find its tags exactly, in a fraction of a parser's time.
"""

import re
from collections.abc import Collection, Iterator, Mapping
from html import unescape

from markupsafe import Markup

_TAGS = {name: re.compile(f"<(/?){name}[ >]") for name in ("section", "div", "button", "span", "p")}

VIEW = re.compile(r'<(?P<tag>section) class="card (?:[^"]* )?cwd-(?P<name>[^" ]+)')
FIGURE = re.compile(r'<(?P<tag>div) class="stat[ "][^>]*?data-stat="(?P<name>[^"]*)"')
FIGURE_LABEL = re.compile(r'<(?P<tag>div) class="stat[ "][^>]*><dt>(?P<name>[^<]*)</dt>')
"""A figure by the words over it, which may differ from its name."""
CONTROL = re.compile(r'<(?P<tag>div) class="control[ "][^>]*?data-id="(?P<name>[^"]*)"')
BUTTON = re.compile(r"<(?P<tag>button) [^>]*?data-(?:act|set)=[^>]*>(?P<name>[^<]+)</button>")
ICON = re.compile(r'<(?P<tag>button) class="icon [^>]*?data-act=[^>]*?aria-label="(?P<name>[^"]*)"')
"""A card's own small button, such as Delete."""
UNSEEN = re.compile(r'<(?P<tag>span) hidden="" (?P<name>[^>]*)>')
"""What a page leaves for the browser, such as a ticker."""
WAITING = re.compile(r'<(?P<tag>p) class="(?P<name>waiting)"')


class Parts(Mapping[str, Markup]):
    """The elements of some kinds in `html`, by name. Of two with one name, the first counts."""

    def __init__(self, html: str, *kinds: re.Pattern[str]) -> None:
        self._html = str(html)
        self._starts: dict[str, re.Match[str]] = {}
        for kind in kinds:
            for start in kind.finditer(self._html):
                self._starts.setdefault(unescape(start["name"]), start)

    def __getitem__(self, name: str) -> Markup:
        start, depth = self._starts[name], 0
        for found in _TAGS[start["tag"]].finditer(self._html, start.start()):
            depth += -1 if found[1] else 1
            if not depth:
                return Markup(self._html[start.start() : found.end()])
        raise KeyError(name)

    def __iter__(self) -> Iterator[str]:
        return iter(self._starts)

    def __len__(self) -> int:
        return len(self._starts)


def title_of(card: str) -> str:
    """The heading of a card."""
    heading = re.search("<h2>(.*?)</h2>", card)
    return Markup(heading[1]).striptags() if heading else ""


def with_choices(control: Markup, values: set[str]) -> Markup:
    """`control` with only those `values` in its menu, if it has one, and whatever is chosen."""

    def kept(option: re.Match[str]) -> str:
        return option[0] if unescape(option[1]) in values or "selected" in option[2] else ""

    fewer = re.sub(r'<option value="([^"]*)"([^>]*)>[^<]*</option>', kept, str(control))
    return Markup(re.sub("<optgroup[^>]*></optgroup>", "", fewer))


def with_icons(card: Markup, names: Collection[str]) -> Markup:
    """`card` without its own small buttons, but for those with one of `names`."""
    icons, html = Parts(card, ICON), str(card)
    for name in icons.keys() - set(names):
        html = html.replace(icons[name], "")
    return Markup(html)


def with_key(card: Markup, key: Markup) -> Markup:
    """`card` with one more entry in its legend."""
    html = str(card)
    if '<ul class="legend">' not in html:
        html = html.replace("</h2>", '</h2><ul class="legend"></ul>', 1)
    return Markup(html.replace("</ul>", f"{key}</ul>", 1))
