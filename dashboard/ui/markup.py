"""HTML from Python. A plain string is always escaped, so users' text stays text."""

import re
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache

from markupsafe import Markup

from dashboard.ui.elements import Columns, Element, PagePart, element, escape

_SUBSCRIPT = re.compile(r"(?<![A-Za-z_])([A-Za-z])_([a-z0-9]{1,2})\b")
_LOWERED = str.maketrans("0123456789aehilmnox", "₀₁₂₃₄₅₆₇₈₉ₐₑₕᵢₗₘₙₒₓ")


def _flat(children: Iterable[object]) -> list[str]:
    pieces: list[str] = []
    for child in children:
        if isinstance(child, Markup):
            pieces.append(child)
        elif isinstance(child, str):
            pieces.append(escape(child))
        elif child is None or child is False:
            continue
        elif hasattr(child, "__iter__"):
            pieces += _flat(child)
        else:
            pieces.append(escape(str(child)))
    return pieces


def join(*children: object) -> Element:
    """Children side by side. None and False are left out, and iterables are flattened."""
    return element("", {}, _flat(children))


def tag(name: str, /, *children: object, **attributes: object) -> Element:
    """An element. `name` may carry classes, and ``_`` in an attribute's name is a hyphen.

    >>> print(tag("p.note", "a < b", aria_live="polite", hidden=False))
    <p class="note" aria-live="polite">a &lt; b</p>
    """
    return element(name, attributes, _flat(children))


@lru_cache(maxsize=2048, typed=True)
def rich(text: str) -> Markup:
    """The product's own text, with D_l and the like set as subscripts. Not for users' text."""
    return text if isinstance(text, Markup) else Markup(_SUBSCRIPT.sub(_sub, escape(text)))


def _sub(match: re.Match[str]) -> str:
    # An upright subscript l is taken for a 1 or an I.
    return f"{match[1]}<sub>{'<var>l</var>' if match[2] == 'l' else match[2]}</sub>"


def plain(text: str) -> str:
    """The same for a canvas or a menu, with Unicode's subscripts.

    >>> plain("L_1 and D_l")
    'L₁ and Dₗ'
    """
    if isinstance(text, Markup):
        return text.striptags()
    if "_" not in text:
        return text
    return _SUBSCRIPT.sub(lambda match: match[1] + lowered(match[2]), text)


def lowered(text: str) -> str:
    """`text` as a subscript, in Unicode's letters."""
    return text.translate(_LOWERED)


def unbroken(text: str) -> str:
    """`text`, such as a number and its unit, with spaces at which no line breaks."""
    return text.replace(" ", "\N{NO-BREAK SPACE}")


def lead(question: str, answer: object) -> Markup:
    """The top of a page: the one question that it asks, and the answer as a sentence."""
    return tag("div.lead", tag("h2", rich(question)), tag("p.answer", answer), data_id="lead")


def stat(
    label: str,
    value: object,
    detail: object = "",
    *,
    role: str = "",
    help: str = "",
    name: str = "",
) -> Markup:
    """One headline figure, for `stats`. `role` names its colour.

    Lessons ask for it by its `name`, which is the label unless given, and which must never change.
    """
    return tag(
        "div.stat",
        tag("dt", rich(label)),
        tag("dd.value", value, style=f"color:var(--{role})" if role else None),
        tag("dd.detail", detail),
        title=plain(help) or None,
        data_stat=name or label,
    ).known_as(PagePart("figure", name or label, label))


def stats(*figures: object, css: str = "") -> Markup:
    """A strip of headline figures."""
    return tag(f"dl.stats.{css}" if css else "dl.stats", figures)


def table(
    header: Sequence[str], rows: Iterable[Sequence[object]], label: str, css: str = ""
) -> Markup:
    """A table whose first column names the rows. It scrolls if it has to. A cell may be a `td`."""
    head = tag("tr", (tag("th", text, scope="col") for text in header))
    body = (tag("tr", tag("th", first, scope="row"), map(_cell, rest)) for first, *rest in rows)
    whole = tag("table", tag("thead", head), tag("tbody", body))
    return tag(f"div.table.{css}".rstrip("."), whole, role="region", aria_label=label, tabindex=0)


def _cell(content: object) -> Markup:
    return content if isinstance(content, Element) and content.tag == "td" else tag("td", content)


def box(
    title: str,
    *children: object,
    css: str = "",
    tools: object = None,
    settings: Callable[[], str] | None = None,
    data: Callable[[], Columns] | None = None,
    rows: Callable[[], list[list[str]]] | None = None,
) -> Markup:
    """A card of text or tables. A class ``cwd-<name>`` in `css` gives it a name for lessons."""
    heading = tag("div.card-head", tag("h2", rich(title)), tag("div.tools", tools))
    names = [name.removeprefix("cwd-") for name in css.split(".") if name.startswith("cwd-")]
    part = PagePart("view", names[-1], title, settings, data, rows) if names else None
    return view_box(part, css, heading, tag("div.card-text", children))


def view_box(part: PagePart | None, css: str, *children: object) -> Markup:
    """The frame of a `box`. One that is a named `part` tells the Share menu what it is."""
    named = {"data_view": part.name, "data_title": plain(part.title)} if part else {}
    return tag(f"section.card.box.{css}".rstrip("."), children, **named).known_as(part)


def grid(*cards: object, columns: str = "1fr 1fr", rows: str = "", css: str = "") -> Markup:
    """Cards that share the room left on the page, and stack on a narrow screen.

    `columns` and `rows` are CSS track lists. Grids nest.
    """
    return tag(f"div.grid.{css}".rstrip("."), cards, style=_tracks(columns, rows))


@lru_cache(maxsize=256)
def _tracks(columns: str, rows: str) -> str:
    tracks = (re.sub(r"([\d.]+fr)", r"minmax(0,\1)", spec) for spec in (columns, rows or "none"))
    return "--columns:{};--rows:{}".format(*tracks)


def note(*children: object) -> Markup:
    """A quiet line of explanation."""
    return tag("p.note", children)


def on_screen(*children: object) -> Markup:
    """Words that a saved picture leaves out, as they are about the screen alone."""
    return tag("span.on-screen", children)


def waiting(text: str) -> Markup:
    """What stands in the place of cards that are not ready."""
    return tag("p.waiting", text).known_as(PagePart("waiting"))


def fraction(over: object, under: object) -> Markup:
    """A built-up fraction, for use inside `formula`."""
    slash = tag("span.unseen", " / ")
    return tag("span.fraction", tag("span", over), slash, tag("span", under))


def formula(*children: object) -> Markup:
    """A typeset line of mathematics."""
    return tag("span.formula", children)
