"""HTML that remembers what it was made of, so that nothing has to read it back as text."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from html import escape as _escape
from typing import Literal, TypeVar

from markupsafe import Markup
from numpy.typing import ArrayLike

from cwdcore.cache import cached_property

Text = TypeVar("Text", bound=str)
Kind = Literal["view", "figure", "control", "button", "icon", "ticker", "waiting", "frames"]
Columns = Mapping[str, ArrayLike]
"""A table, under headings that state its units. A single value fills its column."""

_VOID = {"input", "br", "hr"}
_short = lru_cache(maxsize=4096)(_escape)


@dataclass(frozen=True, eq=False)
class PagePart:
    """What a piece of a page is. Lessons ask for it by `name`, and `title` is the words over it.

    A view's `settings` gives what it was made from, in words, for a saved picture. Its `data` gives
    its numbers in full, for a CSV, and may refuse, to keep a truth hidden. `rows` gives a table as
    it is saved, with its headings first, if the cells on the screen are too full for one line.
    """

    kind: Kind
    name: str = ""
    title: str = ""
    settings: Callable[[], str] | None = None
    data: Callable[[], Columns] | None = None
    rows: Callable[[], list[list[str]]] | None = None


class Element(Markup):
    """What `markup.tag` and `markup.join` return. String methods and ``+`` keep only the text.

    Attributes
    ----------
    selector, attributes
        As they were given to `tag`. Children side by side have neither.
    children
        Elements, and text that is already escaped.
    """

    selector = ""
    attributes: Mapping[str, object] = {}
    children: Sequence[str] = ()
    part: PagePart | None = None

    @property
    def tag(self) -> str:
        """Such as ``button``."""
        return self.selector.partition(".")[0]

    @cached_property
    def inner_parts(self) -> "list[Element]":
        """The elements inside this one that have a `part`. Most outlast a redraw, and know it."""
        found = []
        for child in self.children:
            if isinstance(child, Element):
                found += [child, *child.inner_parts] if child.part else child.inner_parts
        return found

    def known_as(self, part: PagePart | None) -> "Element":
        """This newly made element, marked as a `part` of its page."""
        self.part = part
        return self

    def but(self, children: Sequence[str] | None = None, **attributes: object) -> "Element":
        """A copy with other `children`, or some other attributes."""
        children = self.children if children is None else children
        copy = element(self.selector, {**self.attributes, **attributes}, children)
        return copy.known_as(self.part)


def escape(text: str) -> str:
    """As `html.escape`. Most short texts come again at every redraw."""
    return _short(text) if len(text) < 200 else _escape(text)


def element(selector: str, attributes: Mapping[str, object], children: Sequence[str]) -> Element:
    """The `Element` that has these three."""
    html = "".join(children)
    if selector:
        start, end = _ends(selector)
        for key, value in attributes.items():
            if value is not None and value is not False:
                text = "" if value is True else escape(str(value))
                start += f' {_attribute(key)}="{text}"'
        html = f"{start}>{html}{end}"
    # Markup's own constructor first asks whether the text is markup already.
    made = str.__new__(Element, html)
    made.selector, made.attributes, made.children = selector, attributes, children
    return made


@lru_cache(maxsize=512)
def _attribute(name: str) -> str:
    return name.rstrip("_").replace("_", "-")


@lru_cache(maxsize=1024)
def _ends(selector: str) -> tuple[str, str]:
    """The start tag, left open for attributes, and the end tag."""
    name, _, classes = selector.partition(".")
    start = f'<{name} class="{escape(classes.replace(".", " "))}"' if classes else f"<{name}"
    return start, "" if name in _VOID else f"</{name}>"


def elements(*html: str) -> Iterator[Element]:
    """Every element in `html`, in the order of the page."""
    due = list(html[::-1])
    while due:
        if isinstance(one := due.pop(), Element):
            yield one
            due += one.children[::-1]


def parts(html: str) -> Mapping[Kind, dict[str, Element]]:
    """The parts of `html`, by kind and then by name. Of two with one name, the first counts."""
    found = defaultdict[Kind, dict[str, Element]](dict)
    for one in element("", {}, [html]).inner_parts:
        if one.part:
            found[one.part.kind].setdefault(one.part.name, one)
    return found


def rewritten(html: Text, change: Callable[[Element], Markup | None]) -> Text | Markup:
    """`html` with each element replaced by its `change`. None keeps it, and looks inside it."""
    if not isinstance(html, Element):
        return html
    if (changed := change(html)) is not None:
        return changed
    children = [rewritten(c, change) if isinstance(c, Element) else c for c in html.children]
    return html if children == list(html.children) else html.but(children)
